"""What the two forms share: a line of help, and the plan beside them where there is room."""

from collections.abc import Callable, Iterable, Mapping
from typing import ClassVar

from textual.app import ComposeResult
from textual.widget import Widget

from profiles.values.field import AnyField, Field
from tui.app.views.base import View
from tui.app.views.plan import plan_of
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.fields import FieldRow, TextField
from tui.app.widgets.lines import Lines, Scroller
from tui.render.readings import help_for
from tui.render.text import QUIET, say


def row_for(field: AnyField, typed: Callable[[TextField], None]) -> FieldRow:
    symbol = field.symbol if isinstance(field, Field) else ""
    is_long = field.key in ("name", "notes", "closed_dates", "price_breaks", "prices")
    return FieldRow(TextField(field.key, typed), field.label, symbol, long=is_long)


def note(words: str, classes: str = "") -> Lines:
    """A quiet line between a form's rows."""
    return Lines(say(" ", words, style=QUIET), classes=classes)


class Form(View):
    OPENING = ""
    FIELDS: ClassVar[Mapping[str, AnyField]]

    def rows(self) -> Iterable[Widget]:
        raise NotImplementedError

    def fill(self) -> None:
        """Put the editor's texts in the fields."""
        raise NotImplementedError

    def explain(self) -> None:
        """Say beside each field how it was read, or what is wrong."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        self._shape, self._aside_is_due = 0, False
        self._help, self._aside = Lines(say(self.OPENING, style=QUIET), classes="help"), Lines()
        with CachedWidget(classes="main"):
            with self.scroller:
                yield from self.rows()
            yield self._help
        yield Scroller(self._aside, classes="aside")

    def redraw(self) -> None:
        if self._shape != self.editor.shape:
            self._shape, self.last_field = self.editor.shape, None
            self.fill()
        self.explain()
        if self.host.is_wide and not self._aside_is_due:
            self._aside_is_due = True
            self.call_after_refresh(self._redraw_aside)  # the key and the answer go out first

    def _redraw_aside(self) -> None:
        self._aside_is_due = False
        self._aside.show(plan_of(self.editor))

    def on_descendant_focus(self) -> None:
        if isinstance(field := self.screen.focused, TextField):
            self.last_field = field
            self.editor.settle()
            self._help.show(say(help_for(self.FIELDS[field.key])))

    def on_focus(self) -> None:
        self._help.show(say(self.OPENING, style=QUIET))

    def action_vertical(self, step: int) -> None:
        self.action_field(step)
