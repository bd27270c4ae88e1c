"""What each chart shows, apart from how a terminal or a page draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine import Solution
from engine.arrays import Floats
from engine.item.curves import Piece, cost_pieces, decision_span, reorder_day, stock_over_cycle
from engine.item.limits import without
from engine.item.solution import ItemOrder
from engine.item.steps import Candidate
from engine.item.whatif import Knob, Outcome
from engine.model import DAYS_A_YEAR
from profiles.values.fields import FIELDS
from tui.render import figures
from tui.render.figures import Money
from tui.render.whatif import knob_label

Curves = Literal["exact", "paper", "both"]

CURVE, CHOSEN, CANDIDATE, FAINT = "cyan", "bold reverse green", "bold yellow", "bright_black"
_HAIR = 1 + 1e-9


class Mark(NamedTuple):
    x: float
    y: float
    sign: str
    style: str = "bold"
    label: str = ""  # with one, a page draws a point and its label in place of the sign


class Line(NamedTuple):
    x: Floats
    y: Floats
    name: str = ""  # on a page, lines of one name share a pen and an entry in the legend


class Area(NamedTuple):
    """Shading from 0 up to a line."""

    x: Floats
    y: Floats
    name: str


class Bars(NamedTuple):
    title: str
    labels: Sequence[str]  # along the bottom
    series: dict[str, Sequence[float]]  # by name, a value for each label
    x_label: str = ""


class _Curve(NamedTuple):
    tier: int
    x: Floats
    y: Floats


@dataclass
class Chart:
    """Every kind of mark has its own sign, so that none depends on colour."""

    title: str
    legend: list[str]  # for a terminal: each a sign, a space and its meaning
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    lines: list[Line] = field(default_factory=list)
    dots: list[Mark] = field(default_factory=list)  # under the lines
    marks: list[Mark] = field(default_factory=list)  # over them
    dividers: list[float] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    x_label: str = ""  # for a page; a terminal has room for the title alone


def cost_chart(
    solution: Solution,
    money: Money,
    candidates: Sequence[Candidate],
    curves: Curves,
    *,
    by_days: bool = False,
) -> Chart:
    """The paper's Figure 3. Candidates sit on its curve where that is drawn."""
    span, item = decision_span(solution), solution.item
    papers = cost_pieces(replace(solution, item=without(item, "price_breaks")), *span)
    pieces = cost_pieces(solution, *span) if item.price_breaks and curves != "paper" else papers

    def across(piece: Piece) -> Floats:
        return piece.cycle_years * DAYS_A_YEAR if by_days else piece.quantity

    exact = [_Curve(piece.tier, across(piece), piece.exact) for piece in pieces]
    approximate = [_Curve(piece.tier, across(piece), piece.approximate) for piece in papers]
    lines = approximate if curves == "paper" else exact
    marked = exact if curves == "exact" else approximate
    order = None if curves == "paper" else solution.order
    costs = _costs_to_frame(lines) + _costs_to_frame(marked)
    costs += [order.annual_cost] if order else []

    def x_of(point: Candidate | ItemOrder) -> float:
        return point.cycle_years * DAYS_A_YEAR if by_days else point.quantity or np.inf

    legend = ["@ order"] if order else []
    if candidates:
        legend.append("o the paper's sizes" if curves == "exact" else "o candidates")
    if curves == "both":
        legend.append("· the paper's costs")
    units = figures.plural(solution.item.unit)
    label = f" ({money.label})" if money.label else ""
    chart = Chart(
        f"{'Approximate cost' if curves == 'paper' else 'Cost'} a year{label} by "
        f"{'days between orders' if by_days else units + ' ordered'}",
        [*legend, "┊ breaks", "digits: tiers"],
        (float(lines[0].x[0]), float(lines[-1].x[-1])),
        span_of(min(costs), max(costs), 0.04, 0.15),
        lines=[Line(line.x, line.y) for line in lines],
        dividers=[float(line.x[0]) for line in lines[1:]],
    )
    for piece in pieces:
        name = str(piece.tier)
        if curves != "paper" and piece.terms_of != piece.tier:
            name += f" (terms of {piece.terms_of})"
        if piece.unit_cost != item.unit_cost:
            name += f" at {money.brief(piece.unit_cost)}"
        chart.marks.append(Mark(float(across(piece).mean()), chart.y_range[1], name))
    for _, xs, ys in approximate if curves == "both" else ():
        chart.dots += [Mark(x, y, "·", "magenta") for x, y in zip(xs, ys, strict=True)]
    for found in candidates:
        x = x_of(found)
        # At a tier's edge two pieces hold the size, and the candidate's own tier settles which.
        holding = [each for each in marked if each.x[0] / _HAIR <= x <= each.x[-1] * _HAIR]
        if curve := max(holding, key=lambda each: each.tier == found.tier, default=None):
            chart.marks.append(Mark(x, float(np.interp(x, curve.x, curve.y)), "o", CANDIDATE))
    if order:
        chart.marks.append(Mark(x_of(order), order.annual_cost, "@", CHOSEN))
    return chart


def _costs_to_frame(pieces: Sequence[_Curve]) -> list[float]:
    """The least of each piece and the top of each jump: a frame in which small jumps show."""
    curve = [piece.y for piece in pieces]
    ends = [piece[-1] for piece in curve[:-1]] + [min(curve[0][0], curve[-1][-1])]
    return ends + [piece.min() for piece in curve]


def span_of(low: float, high: float, below: float, above: float) -> tuple[float, float]:
    span = max(high - low, abs(high) * 1e-9) or 1.0
    return float(low - below * span), float(high + above * span)


def stock_chart(solution: Solution, order: ItemOrder) -> Chart:
    """The paper's Figures 1 and 2."""
    days, stock = stock_over_cycle(solution.item, order)
    paid = f"P pay on day {figures.number(order.pay_days)}"
    paid += " on average" if order.instalments else ""
    paid += ", after it has sold out" if order.pay_days > days[-1] else ""
    marks = [Mark(order.pay_days, float(np.interp(order.pay_days, days, stock)), "P", CANDIDATE)]
    day = reorder_day(solution.item, order)
    marks.append(Mark(day, order.reorder_point, "R", CHOSEN))
    point = figures.countable(order.reorder_point, solution.item)
    reorder = f"R reorder on day {figures.number(day, 3)}, at {point}"
    return Chart(
        f"Stock ({figures.plural(solution.item.unit)}) by days since delivery",
        [paid, reorder],
        span_of(0, max(days[-1], order.pay_days), 0, 0.03),
        span_of(0, float(stock[0]), 0, 0.03),
        lines=[Line(days, stock)],
        marks=marks,
        dividers=[order.pay_days],
    )


def sweep_chart(knob: Knob, outcomes: Sequence[Outcome], *, paper: bool) -> Chart | None:
    """Cost against the swept value: a line for each run of one tier."""
    scale = 100 if FIELDS[knob.field].is_share else 1
    solved = [(o.value * scale, o.solution) for o in outcomes if o.solution]
    solved.sort(key=lambda pair: pair[0])
    points = [Mark(x, s.order.annual_cost, str(s.order.tier)) for x, s in solved if s.order]
    if not points:
        return None
    dots = [Mark(x, s.paper.annual_cost, "·", "magenta") for x, s in solved if paper and s.paper]
    runs = [list(run) for _, run in groupby(points, key=lambda point: point.sign)]
    legend = {"digits: tiers": True, "┊ it changes": len(runs) > 1, "· paper": bool(dots)}
    costs = [point.y for point in points + dots]
    return Chart(
        f"Cost a year by {knob_label(knob).lower()}",
        [entry for entry, applies in legend.items() if applies],
        span_of(points[0].x, points[-1].x, 0.03, 0.05),
        span_of(min(costs), max(costs), 0.05, 0.05),
        lines=[Line(np.array([p.x for p in run]), np.array([p.y for p in run])) for run in runs],
        dots=dots,
        marks=points,
        dividers=[(a[-1].x + b[0].x) / 2 for a, b in pairwise(runs)],
    )
