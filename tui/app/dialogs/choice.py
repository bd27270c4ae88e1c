"""Something to read, and perhaps a choice to make."""

from collections.abc import Iterator, Mapping, Sequence

from rich.console import Group, RenderableType
from textual import events
from textual.widget import Widget

from tui.app.dialogs.base import Dialog
from tui.app.widgets.lines import Lines, Scroller
from tui.app.widgets.rows import RowList
from tui.render.text import say


class Choice(Dialog[str]):
    """Each option has a letter, which is its key and the result. Enter takes the marked one.

    The text is one paragraph or a list of them. Strings go through `say`.
    """

    def __init__(
        self,
        title: str,
        text: RenderableType | Sequence[RenderableType],
        options: Mapping[str, str] | None = None,
        escape: str = "cancel",
    ):
        self._options = dict(options or {})
        choosing = ("up/down move", "enter or a letter chooses", "pgdn scroll", f"esc {escape}")
        super().__init__(title, choosing if options else ("up/down scroll", "esc close"))
        parts = [text] if isinstance(text, str) or not isinstance(text, Sequence) else text
        self._text = Scroller(Lines(Group(*(say(p) if isinstance(p, str) else p for p in parts))))
        self._list = RowList(self.action_accept)

    def body(self) -> Iterator[Widget]:
        yield self._text

    def foot(self) -> Iterator[Widget]:
        self._list.styles.height = len(self._options)
        yield self._list

    def on_mount(self) -> None:
        self._list.fill([(f"{key}  {label}",) for key, label in self._options.items()])

    def on_key(self, event: events.Key) -> None:
        closes = event.character in ("q", "?") and not self._options
        if closes or event.key in self._options:
            event.stop()  # or the main screen would take the letter for one of its keys
            self.finish(None if closes else event.key)

    def action_accept(self) -> None:
        self.finish(list(self._options)[self._list.cursor] if self._options else None)

    def action_move(self, step: int) -> None:
        if self._options:
            self._list.move(step)
        else:
            self._text.by_lines(step)

    def action_page(self, step: int) -> None:
        self._text.by_pages(step)
