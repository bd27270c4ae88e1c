"""The report on a period, a table at a time."""

from collections.abc import Iterator
from functools import cache, partial
from typing import ClassVar

from rich.console import Group
from textual.binding import Binding, BindingType
from textual.widget import Widget

from profiles.shop.report import Report
from tui.app.dialogs.base import Dialog
from tui.app.widgets.lines import Lines, Scroller
from tui.render import period
from tui.render.text import WARNING, breadcrumbs, say

_HINTS = ("←→ table", "[ ] month", "d other days", "e export", "↑↓ scroll", "esc close")


class ReportDialog(Dialog[str]):
    """The result is what is wanted next: earlier, later, days or export."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)"),
        Binding("right", "turn(1)"),
        Binding("left_square_bracket", "want('earlier')"),
        Binding("right_square_bracket", "want('later')"),
        Binding("d", "want('days')"),
        Binding("e", "want('export')"),
        Binding("q", "close"),
    ]

    def __init__(self, report: Report, page: int = 0, news: str = "") -> None:
        super().__init__(period.title_of(report), _HINTS)
        self.page, self._report, self._news = page, report, news
        self._pages = cache(partial(period.pages, report))
        self._names, self._table = Lines(), Lines()
        self._scroller = Scroller(self._table)

    def body(self) -> Iterator[Widget]:
        yield from (Lines(Group(*period.summary(self._report))), self._names, self._scroller)

    def foot(self) -> Iterator[Widget]:
        yield from [Lines(say(self._news, style=WARNING))] if self._news else []

    def on_mount(self) -> None:
        self.action_turn(0)

    def action_turn(self, step: int) -> None:
        if names := list(self._pages(None)):
            self.page = (self.page + step) % len(names)
            self._names.show(breadcrumbs(names, self.page, len(names)))
            name, notes = names[self.page], list(period.footnotes(self._report))
            self._table.show(lambda width: Group(self._pages(width)[name], "", *notes))
            self._scroller.scroll_home(animate=False)

    def action_want(self, what: str) -> None:
        self.finish(what)

    def action_move(self, step: int) -> None:
        self._scroller.by_lines(step)

    def action_page(self, step: int) -> None:
        self._scroller.by_pages(step)
