"""4 Steps: the walkthrough, with the cost curve or the outline beside it where there is room."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.segment import SegmentLines
from textual.app import ComposeResult

from engine import Solution
from tui.app.views.base import NO_ANSWER, View
from tui.app.widgets.lines import Lines
from tui.app.widgets.size_aware import SizeAware
from tui.render import figures
from tui.render.charts import cost_chart, figure_3
from tui.render.text import WARNING, heading, say
from tui.render.walkthrough import algorithm, pages
from tui.render.walkthrough.formulas import steps_of

if TYPE_CHECKING:
    from tui.app.widgets.plot import Plot

_FAR = 1000  # steps or lines: more than there are


class _Sheet(Lines, SizeAware):
    """A body that scrolls between a head and a foot, and says how much of it is out of sight.

    Its own size never changes, so turning a page needs no layout and sends only changed lines.
    """

    top = rows = 0  # the first line of the body that is in view, and how many are
    _parts: tuple[RenderableType, RenderableType, RenderableType] = ("", "", "")

    def put(self, head: RenderableType, body: RenderableType, foot: RenderableType = "") -> None:
        self._parts = head, body, foot
        self.fit()

    def by_lines(self, lines: int) -> None:
        self.top += lines
        self.fit()

    def on_mouse_scroll_down(self) -> None:
        self.by_lines(1)

    def on_mouse_scroll_up(self) -> None:
        self.by_lines(-1)

    def fit(self) -> None:
        self.show(lambda width: Group(*self._in_view(width, self.size.height)))

    def _in_view(self, width: int, height: int) -> Iterator[RenderableType]:
        console = self.app.console
        options = console.options.update(width=width).reset_height()
        head, body, foot = (
            console.render_lines(part, options, pad=False) if part else [] for part in self._parts
        )
        if len(foot) > height // 2:  # too tall to keep in view
            body, foot = [*body, [], *foot], []
        room = height - len(head) - len(foot)
        self.rows = len(body) if len(body) + bool(foot) <= room else max(room - 1, 1)
        self.top = max(min(self.top, len(body) - self.rows), 0)
        hidden = {"above (pgup)": self.top, "below (pgdn)": len(body) - self.top - self.rows}
        more = [f"{figures.counted(n, 'more line')} {side}" for side, n in hidden.items() if n]
        yield SegmentLines(head + body[self.top :][: self.rows], new_lines=True)
        yield say(f"… {', '.join(more)}" if more else "", style=WARNING)
        yield SegmentLines(foot, new_lines=True)


class StepsView(View):
    HINTS = ("←→", "v", "l", "p", "home", "end")

    def compose(self) -> ComposeResult:
        self._index, self._shape, self._outlined = 0, self.editor.shape, False
        self._page, self._outline = _Sheet(classes="main"), _Sheet(classes="aside")
        self._plot: Plot | None = None
        yield from (self._page, self._outline)

    def redraw(self) -> None:
        solution, money, is_wide = self.editor.solution, self.editor.money, self.host.is_wide
        if self._shape != self.editor.shape:
            self._index, self._shape, self._page.top = 0, self.editor.shape, 0
        outlined = self._outlined and solution is not None
        self._outline.display = outlined and is_wide
        if solution is None:
            self._page.put("", say(NO_ANSWER))
        else:
            self._index = index = min(self._index, len(steps_of(solution)))
            trail = pages.trail(solution, index, min(self.app.size.width - 1, 80))
            if outlined and not is_wide:
                self._page.put(trail, algorithm.outline(solution, index))
            else:
                page = pages.page(solution, index, money)
                self._page.put(trail, page, pages.candidate_table(solution, index, money))
            if outlined and is_wide:
                is_late = any(step.step >= "3.2" for step in steps_of(solution)[: index + 1])
                self._outline.top = _FAR if is_late else 0  # to keep this step in view
                self._outline.put(heading("The algorithm"), algorithm.outline(solution, index))
        if is_wide and not outlined:
            self._draw_chart(solution)
        if self._plot:
            self._plot.display = is_wide and not outlined

    def action_move(self, steps: int) -> None:
        self._index, self._page.top = max(self._index + steps, 0), 0
        self.redraw()

    def action_outline(self) -> None:
        self._outlined, self._page.top = not self._outlined, 0
        self.redraw()

    def action_vertical(self, step: int) -> None:
        for sheet in (self._page, self._outline):
            sheet.by_lines(step)

    def action_page(self, step: int) -> None:
        self.action_vertical(step * max(self._page.rows - 1, 1))

    def _draw_chart(self, solution: Solution | None) -> None:
        from tui.app.widgets.plot import Plot  # slow to import, and only wide terminals need it

        if self._plot is None:
            self._plot = Plot(classes="aside")
            self.mount(self._plot)
        if solution is None:
            self._plot.show(None)
            return
        found, money = pages.found_by(solution, self._index), self.editor.money
        if self._index < len(steps_of(solution)):
            self._plot.show(figure_3(solution, money, found))
        else:
            self._plot.show(cost_chart(solution, money, found, "years", both=True))


VIEW = StepsView
