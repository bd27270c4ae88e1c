"""5 Charts: annual cost, and stock over a cycle."""

from typing import get_args

from textual.app import ComposeResult

from tui.app.views.base import NO_ANSWER, View
from tui.app.widgets.plot import Plot
from tui.render.charts import Axis, cost_chart, figure_3, stock_chart

_ROWS_FOR_BOTH = 40


class ChartsView(View):
    HINTS = ("←→", "f", "x", "p")

    def compose(self) -> ComposeResult:
        self._on: set[str] = set()
        self._axis: Axis = "units"
        self._first, self._second = Plot(), Plot(classes="gap")
        with self.scroller:
            yield from (self._first, self._second)

    def redraw(self) -> None:
        solution = self.editor.solution
        self._second.display = solution is not None and self.app.size.height >= _ROWS_FOR_BOTH
        if solution is None:
            self._first.show(None, NO_ANSWER)
            return
        money, found = self.editor.money, solution.paper.candidates if solution.paper else ()
        if "figure" in self._on:
            cost = figure_3(solution, money, found)
        else:
            cost = cost_chart(solution, money, found, self._axis, both="approximate" in self._on)
        stock = stock_chart(solution, solution.order, money) if solution.order else None
        charts = (stock, cost) if "stock" in self._on else (cost, stock)
        for plot, chart in zip((self._first, self._second), charts, strict=True):
            plot.show(chart, "No order fits this item's limits, so there is no stock to draw.")

    def action_switch(self, option: str) -> None:
        """A key that changes the cost chart also brings that chart into view."""
        self._on ^= {option}
        self._on -= {"figure": {"stock"}, "approximate": {"stock", "figure"}}.get(option, set())
        self.redraw()

    def action_next_axis(self) -> None:
        axes = get_args(Axis)
        self._axis = axes[axes.index(self._axis) - len(axes) + 1]
        self._on -= {"stock", "figure"}
        self.redraw()


VIEW = ChartsView
