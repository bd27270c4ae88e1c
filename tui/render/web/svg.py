"""Charts as SVG. Lines differ in dash and fills in shade, to be read in black and white."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle

import numpy as np
from rich.cells import cell_len

from engine.arrays import Floats
from tui.render import figures
from tui.render.charts import CHOSEN, Bars, Chart, span_of
from tui.render.text import shortened, visible
from tui.render.web.markup import Html, joined, tag

_WIDTH, _TOP, _BOTTOM, _RIGHT = 700, 10.0, 270.0, 680.0
_LETTER, _ROW = 6.6, 16.0  # the room that text takes, at the most
_LONGEST_NAME = 48
_INKS = ("#1d4e89", "#b4400a", "#1a7340", "#7a3b96", "#444")
_DASHES = ("", "7 3", "2 3", "10 3 2 3")
_FILLS = ("#bcd9f2", "#d98c4f", "#2f6f4f", "#999")
# Where a point's label may go, best first: in its own widths across, and in rows down.
_PLACES = [(side, down) for far in (1, 2, 3) for down in (-far, far) for side in (0, 0.5, -0.5)]


class _Frame:
    """The axes, and the way from a chart's values to the picture's."""

    def __init__(self, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        self._x_range, self._y_range = x_range, y_range
        self._y_ticks = _ticks(*y_range)
        self.left = 10 + _LETTER * max(len(label) for _, label in self._y_ticks)

    def x(self, values: Floats | float) -> Floats:
        low, high = self._x_range
        return np.asarray(self.left + (values - low) / (high - low) * (_RIGHT - self.left))

    def y(self, values: Floats | float) -> Floats:
        low, high = self._y_range
        return np.asarray(_BOTTOM - (values - low) / (high - low) * (_BOTTOM - _TOP))

    def points(self, xs: Floats, ys: Floats) -> str:
        across, down = self.x(xs), self.y(ys).clip(-1e6, 1e6)
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, down, strict=True))

    def clipped(self, shapes: Iterable[Html]) -> Html:
        """An inner picture cuts off what leaves it, and needs no id that two charts could share."""
        box = {"x": self.left, "y": _TOP, "width": _RIGHT - self.left, "height": _BOTTOM - _TOP}
        return tag("svg", *shapes, viewBox=" ".join(f"{n:.1f}" for n in box.values()), **box)

    def axes(self, x_ticks: Iterable[tuple[float, str]]) -> Iterator[Html]:
        for tick, label in self._y_ticks:
            y = float(self.y(tick))
            yield _rule(self.left, y, _RIGHT, y, "#e2e2e2" if tick else "#000")
            yield _text(self.left - 6, y, label, "end")
        yield _rule(self.left, _TOP, self.left, _BOTTOM)
        yield _rule(self.left, _BOTTOM, _RIGHT, _BOTTOM)
        for tick, label in x_ticks:
            x = float(self.x(tick))
            yield joined(_rule(x, _BOTTOM, x, _BOTTOM + 4), _text(x, _BOTTOM + 13, label))


def line_chart(chart: Chart) -> Html:
    frame = _Frame(chart.x_range, chart.y_range)
    names = dict.fromkeys(line.name for line in chart.lines)
    pens = {
        name: {"stroke": ink, "stroke_dasharray": dash, "stroke_width": "1.8", "fill": "none"}
        for name, ink, dash in zip(names, cycle(_INKS), cycle(_DASHES))
    }
    shapes, legend = [], []
    for area, fill in zip(chart.areas, cycle(_FILLS)):
        outline = frame.points(np.append(area.x, area.x[::-1]), np.append(area.y, area.y * 0))
        shapes.append(tag("polygon", points=outline, fill=fill, opacity="0.75"))
        legend.append((_swatch(fill, "0.75"), area.name))
    shapes += [_rule(x, _TOP, x, _BOTTOM, "#888", "2 3") for x in frame.x(np.array(chart.dividers))]
    for xs, ys, name in chart.lines:
        shapes.append(tag("polyline", points=frame.points(xs, ys), **pens[name]))
    legend += [(tag("path", d="M0 0h22", **pens[name]), name) for name in names if name]
    drawn = [*frame.axes(_ticks(*chart.x_range)), frame.clipped(shapes), *_marks(chart, frame)]
    return _picture(chart.title, drawn, chart.x_label, legend)


def _marks(chart: Chart, frame: _Frame) -> Iterator[Html]:
    """A mark with a label is a point, and the label goes where it covers least."""
    placed = [(float(frame.x(mark.x)), float(frame.y(mark.y)), mark) for mark in chart.marks]
    placed = [
        (x, y, mark)
        for x, y, mark in placed
        if frame.left - 1 <= x <= _RIGHT + 1 and _TOP - 1 <= y <= _BOTTOM + 1
    ]
    ink = np.empty((0, 2))
    for xs, ys, _ in chart.lines:
        across = np.linspace(frame.x(xs[0]), frame.x(xs[-1]), 200)
        ink = np.vstack([ink, np.c_[across, np.interp(across, frame.x(xs), frame.y(ys))]])
    for x in frame.x(np.array(chart.dividers)):
        ink = np.vstack([ink, [(x, y) for y in np.arange(_TOP, _BOTTOM, _ROW)]])
    taken = [(x, y, 5.0) for x, y, _ in placed]  # each a centre, and half its width
    for x, y, mark in sorted(placed, key=lambda each: bool(each[2].label)):
        half = cell_len(mark.label or mark.sign) * _LETTER / 2
        if not mark.label:
            taken.append((x, max(y, _TOP + 6), half))
            yield _text(*taken[-1][:2], mark.sign)
            continue
        places = [
            (
                min(max(x + side * (2 * half + 8), frame.left + half + 3), _WIDTH - half),
                y + down * (_ROW - 2),
            )
            for side, down in _PLACES
        ]
        covered = [
            sum(abs(a - u) < half + w and abs(b - v) < _ROW - 3 for u, v, w in taken) * 100
            + (abs(ink - (a, b)) < (half, _ROW / 2)).all(axis=1).sum()
            + (not _TOP < b < _BOTTOM - 5) * 1000
            for a, b in places
        ]
        taken.append((*places[int(np.argmin(covered))], half))
        chosen = mark.style == CHOSEN
        yield tag("circle", cx=x, cy=y, r=4, stroke="#000", fill="#000" if chosen else "#fff")
        yield _text(*taken[-1][:2], mark.label, weight="bold" if chosen else "")


def bar_chart(bars: Bars) -> Html:
    """A group of bars for each label, with a bar for each series."""
    values = [0.0, *(value for series in bars.series.values() for value in series)]
    count, low = max(len(bars.labels), 1), min(values)
    frame = _Frame((0, count), span_of(low, max(values), 0.05 if low else 0, 0.05))
    slot = (_RIGHT - frame.left) / count
    every = math.ceil((max(map(cell_len, bars.labels), default=0) + 1) * _LETTER / slot)
    drawn = list(frame.axes([(n + 0.5, label) for n, label in enumerate(bars.labels)][::every]))
    width, legend = min(0.8 * slot / max(len(bars.series), 1), 40.0), []
    for place, ((name, series), fill) in enumerate(zip(bars.series.items(), cycle(_FILLS))):
        legend.append((_swatch(fill), name))
        for n, value in enumerate(series):
            x = float(frame.x(n + 0.5)) + (place - len(bars.series) / 2) * width
            top, foot = sorted((float(frame.y(value)), float(frame.y(0))))
            box = {"x": x, "y": top, "width": width, "height": foot - top}
            drawn.append(tag("rect", fill=fill, stroke="#333", stroke_width="0.5", **box))
    return _picture(bars.title, drawn, bars.x_label, legend)


def _picture(
    title: str, drawn: list[Html], x_label: str, legend: Sequence[tuple[Html, str]]
) -> Html:
    y = _BOTTOM + 13 + (_ROW + 2 if x_label else 0)
    drawn.append(_text(_WIDTH / 2, y, x_label))
    x = float(_WIDTH)
    for sample, whole_name in legend:
        name = shortened(whole_name, _LONGEST_NAME)
        room = 46 + cell_len(name) * _LETTER
        if x + room > _WIDTH:
            x, y = 10.0, y + _ROW + 2
        drawn.append(tag("g", sample, _text(28, 0, name, "start"), transform=f"translate({x} {y})"))
        x = round(x + room)
    box = f"0 0 {_WIDTH} {y + _ROW / 2:.0f}"
    return tag("svg", *drawn, viewBox=box, role="img", aria_label=visible(title), font_size=11)


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Four to eight round values, each with its label."""
    power = 10 ** math.floor(math.log10((high - low) / 4))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 8)
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(n * step, figures.exactly(n * step)) for n in counts]


def _swatch(fill: str, opacity: str = "") -> Html:
    return tag("rect", y=-5, width=22, height=10, fill=fill, opacity=opacity)


def _rule(x1: float, y1: float, x2: float, y2: float, ink: str = "#000", dash: str = "") -> Html:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=ink, stroke_dasharray=dash)


def _text(x: float, y: float, text: str, anchor: str = "middle", weight: str = "") -> Html:
    return tag("text", visible(text), x=x, y=y + 4, text_anchor=anchor, font_weight=weight)
