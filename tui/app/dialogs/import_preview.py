"""What an import would do, over a list of the fields and the columns that feed them."""

from collections.abc import Iterator, Mapping

from rich.console import RenderableType
from textual import events
from textual.widget import Widget

from tui.app.dialogs.base import Dialog
from tui.app.widgets.lines import Lines, Scroller
from tui.app.widgets.rows import Row, RowList
from tui.render.importing import VALUES_WIDTH
from tui.render.text import padded, shortened

_HEADINGS = ("Column", "Read as", "First values")
_MEANING_WIDTH = 34


class ImportPreview(Dialog[str]):
    """The result is a row's key, such as a field to change, or the letter of an action."""

    def __init__(
        self,
        title: str,
        summary: RenderableType,
        fields: Mapping[str, Row],
        actions: Mapping[str, str],
        marked: str,
    ) -> None:
        hints = [f"{letter} {action}" for letter, action in actions.items()]
        super().__init__(title, ["enter choose", *hints, "esc cancel"])
        self._fields, self._actions = fields, actions
        self._marked = list(fields).index(marked) if marked in fields else 0
        self._summary = Scroller(Lines(summary))
        self._list = RowList(self.action_accept, words_last=True)
        self._rows = list(map(_fitted, fields.values()))
        self._list.measure([_fitted(_HEADINGS), *self._rows])

    def body(self) -> Iterator[Widget]:
        yield self._summary
        yield Lines(self._list.heading(_fitted(_HEADINGS)))
        yield self._list

    def on_mount(self) -> None:
        self._list.fill(self._rows, self._marked)

    def on_key(self, event: events.Key) -> None:
        if event.key in self._actions:
            event.stop()  # or the main screen would take the letter for one of its keys
            self.finish(event.key)

    def action_accept(self) -> None:
        self.finish(list(self._fields)[self._list.cursor])

    def action_move(self, step: int) -> None:
        self._list.move(step)

    def action_page(self, step: int) -> None:
        self._summary.by_pages(step)


def _fitted(row: Row) -> Row:
    column, meaning, values = row
    meaning = padded(shortened(meaning, _MEANING_WIDTH), _MEANING_WIDTH, to_the_left=True)
    return column, meaning, shortened(values, VALUES_WIDTH)
