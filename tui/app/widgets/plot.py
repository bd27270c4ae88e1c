"""Draws a Chart with textual-plot."""

from collections.abc import Sequence

import numpy as np
from textual.containers import Vertical
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from tui.app.widgets.bars import all_key_hints
from tui.app.widgets.lines import Lines
from tui.app.widgets.size_aware import SizeAware
from tui.render import figures
from tui.render.charts import CURVE, FAINT, Chart, Mark
from tui.render.text import heading, say

# Rows up, and sides. Below comes first, since a candidate is at the foot of its curve.
_LABEL_PLACES = [(rows, side) for rows in (-1, 0, 1, -2, 2, -3, 3) for side in (0, 1, -1)]


class _Axis(NumericAxisFormatter):
    """Round ticks with thousands separators, as few as the room needs."""

    def __init__(self, low: float, high: float, room: int, *, across: bool) -> None:
        ticks = [tick for tick in super().get_ticks(low, high) if low <= tick <= high]
        self.widest = max(map(len, self.get_labels_for_ticks(ticks)), default=1)
        if across:  # a label is centred on its tick, and must not run off the edge
            last = high - (high - low) * (self.widest / 2) / max(room - 3, 1)
            ticks = [tick for tick in ticks if tick <= last]
        needed = self.widest + 2 if across else 1.3
        apart = (ticks[1] - ticks[0]) / (high - low) * max(room - 2, 1) if ticks[1:] else needed
        self._ticks = ticks[:: int(np.ceil(needed / apart))]

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        return self._ticks

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        rounding = max(map(abs, ticks), default=0) * 1e-12
        return [figures.exactly(tick if abs(tick) > rounding else 0) for tick in ticks]


class _Canvas(PlotWidget, can_focus=False, inherit_bindings=False):
    pass


class Plot(Vertical, SizeAware):
    def __init__(self, classes: str = "") -> None:
        self._title, self._legend = Lines(), Lines()
        self._canvas = _Canvas(allow_pan_and_zoom=False)
        self._chart: Chart | None = None
        super().__init__(self._title, self._canvas, self._legend, classes=classes)

    def show(self, chart: Chart | None, otherwise: str = "") -> None:
        self._chart = chart
        self._title.show(heading(chart.title) if chart else say(otherwise))
        self._legend.show(lambda width: all_key_hints(chart.legend if chart else [], width))
        self._canvas.visible = chart is not None
        self._draw()

    def fit(self) -> None:
        self._draw()

    def _draw(self) -> None:
        chart, canvas = self._chart, self._canvas
        if chart is None or not canvas.is_mounted or not self.size:
            return
        y_axis = _Axis(*chart.y_range, self.size.height - 3, across=False)
        canvas.margin_top, canvas.margin_bottom, canvas.margin_left = 0, 1, y_axis.widest + 1
        canvas.set_y_formatter(y_axis)
        canvas.set_x_formatter(_Axis(*chart.x_range, self.size.width - y_axis.widest, across=True))
        canvas.clear()
        canvas.set_xlimits(*chart.x_range)
        canvas.set_ylimits(*chart.y_range)
        heights = np.linspace(*chart.y_range, 2 * self.size.height).tolist()
        across = np.linspace(*chart.x_range, 2 * self.size.width)
        for area in chart.areas:
            tops = zip(across, np.interp(across, area.x, area.y, -np.inf, -np.inf), strict=True)
            shade = [Mark(x, y, area.sign, FAINT) for x, top in tops for y in heights if y <= top]
            self._scatter(chart, shade)
        self._scatter(chart, [Mark(x, y, "┊", FAINT) for x in chart.dividers for y in heights])
        for xs, ys, _ in chart.lines:
            shown = (ys >= chart.y_range[0]) & (ys <= chart.y_range[1])
            if shown.sum() > 1:
                canvas.plot(xs[shown], ys[shown], CURVE, HiResMode.BRAILLE)
        self._scatter(chart, chart.dots + chart.marks)
        self._label_points(chart)
        canvas.refresh(layout=True)

    def _cell_width(self, chart: Chart) -> float:
        left, right = chart.x_range
        return (right - left) / max(self.size.width - self._canvas.margin_left - 2, 1)

    def _label_points(self, chart: Chart) -> None:
        """Each label goes in the nearest place that no mark or other label has."""
        (left, right), (bottom, top) = chart.x_range, chart.y_range
        cell = self._cell_width(chart)
        row = (top - bottom) / max(self.size.height - 6, 1)  # at the least, one row
        taken = [(mark.x, mark.y, cell * len(mark.sign) / 2) for mark in chart.marks]
        for x, y, sign, style, label in chart.marks:
            half = cell * (len(label) + 1) / 2
            places = [
                (min(max(x + side * (half + cell), left + half), right - half), y + rows * row)
                for rows, side in _LABEL_PLACES
            ]
            free = [
                (a, b)
                for a, b in places
                if bottom <= b < top
                and all(abs(a - u) > half + w or abs(b - v) > 0.99 * row for u, v, w in taken)
            ]
            if sign == "o" and label and free and left <= x <= right:
                taken.append((*free[0], half))
                self._scatter(chart, [Mark(*free[0], label, style)], whole=True)

    def _scatter(self, chart: Chart, marks: Sequence[Mark], *, whole: bool = False) -> None:
        (left, right), (bottom, top) = chart.x_range, chart.y_range
        cell = self._cell_width(chart)
        groups: dict[tuple[str, str], list[tuple[float, float]]] = {}
        for x, y, text, style, _ in marks:
            sign = text if whole or len(text) * cell < (right - left) / 4 else text.split()[0]
            if left <= x <= right and bottom <= y <= top:
                # The far edges belong to the frame, so stay just inside them.
                y = min(y, top - (top - bottom) / 1000)
                x = left + ((x - left) // cell + 0.5) * cell  # or two letters might share a cell
                for place, char in enumerate(sign):
                    across = min(max(x + (place - len(sign) // 2) * cell, left), right - cell / 10)
                    groups.setdefault((char, style), []).append((across, y))
        for (char, style), points in groups.items():
            xs, ys = zip(*points, strict=True)
            self._canvas.scatter(xs, ys, marker=char, marker_style=style)
