"""What each chart shows, apart from how a terminal or a page draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from engine import Solution
from engine.arrays import Floats
from engine.item import curves
from engine.item.limits import without
from engine.item.solution import ItemOrder
from engine.item.steps import Candidate
from engine.item.whatif import Knob, Outcome
from engine.model import DAYS_A_YEAR
from profiles.values.fields import FIELDS
from tui.render import figures
from tui.render.figures import Money
from tui.render.walkthrough.formulas import credit_of, name_of
from tui.render.whatif import knob_label

Axis = Literal["units", "days", "years"]
_AXES = {"days": "days between orders", "years": "cycle T (years)"}

CURVE, CHOSEN, CANDIDATE, FAINT = "cyan", "bold reverse green", "bold yellow", "bright_black"
_HAIR = 1 + 1e-9


class Mark(NamedTuple):
    x: float
    y: float
    sign: str
    style: str = "bold"
    label: str = ""  # written beside an "o". On a page, any mark that has one is a point


class Line(NamedTuple):
    x: Floats
    y: Floats
    name: str = ""  # on a page, lines of one name share a pen and an entry in the legend


class Area(NamedTuple):
    """Shading from 0 up to a line."""

    x: Floats
    y: Floats
    name: str
    sign: str = "░"  # that a terminal shades it with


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
    axis: Axis = "units",
    *,
    both: bool = False,
) -> Chart:
    """The exact cost, perhaps with the paper's, on whose curve the candidates then sit."""
    span, item = curves.decision_span(solution), solution.item
    pieces = curves.cost_pieces(solution, *span)
    lines = [_Curve(piece.tier, _across(piece, axis), piece.exact) for piece in pieces]
    marked = _approximate(solution, span, axis) if both else lines
    order = solution.order
    costs = _costs_to_frame(lines) + _costs_to_frame(marked)
    legend = {
        "@ order": order,
        "o candidates" if both else "o the paper's sizes": candidates,
        "· the paper's costs": both,
    }
    chart = _cost_frame(
        _titled("Cost a year", money, _AXES.get(axis) or f"{figures.plural(item.unit)} ordered"),
        [entry for entry, applies in legend.items() if applies],
        lines,
        costs + ([order.annual_cost] if order else []),
    )
    chart.lines = [Line(line.x, line.y) for line in lines]
    for piece, line in zip(pieces, lines, strict=True):
        name = str(piece.tier)
        if piece.terms_of != piece.tier:
            name += f" (terms of {piece.terms_of})"
        if piece.unit_cost != item.unit_cost:
            name += f" at {money.brief(piece.unit_cost)}"
        chart.marks.append(Mark((line.x[0] + line.x[-1]) / 2, chart.y_range[1], name))
    for _, xs, ys in marked if both else ():
        chart.dots += [Mark(x, y, "·", "magenta") for x, y in zip(xs, ys, strict=True)]
    for found in candidates:
        x = _across(found, axis) if found.quantity else np.inf
        # At a tier's edge two pieces hold the size, and the candidate's own tier settles which.
        holding = [each for each in marked if each.x[0] / _HAIR <= x <= each.x[-1] * _HAIR]
        if curve := max(holding, key=lambda each: each.tier == found.tier, default=None):
            y = float(np.interp(x, curve.x, curve.y))
            chart.marks.append(Mark(x, y, "o", CANDIDATE, name_of(found)))
    if order:
        chart.marks.append(Mark(_across(order, axis), order.annual_cost, "@", CHOSEN))
    return chart


def figure_3(solution: Solution, money: Money, candidates: Sequence[Candidate]) -> Chart:
    """The approximate cost by cycle, with a line for each tier and case."""
    pieces = list(map(_Curve._make, curves.approximate_by_cycle(solution)))
    title = _titled("Figure 3: approximate cost", money, "cycle T (years)")
    chart = _cost_frame(title, ["o candidates"] * bool(candidates), pieces, _costs_to_frame(pieces))
    chart.x_label = "Cycle T in years. Dotted lines are the breaks; the tiers are numbered above."
    for tier, xs, ys in pieces:
        credit = np.clip(credit_of(solution, tier), xs[0], xs[-1])
        for case, part in ((2, xs.clip(max=credit)), (1, xs.clip(min=credit))):
            if part[0] < part[-1]:
                name = f"Case {case}: TC{case},j by equation ({10 + case})"
                chart.lines.append(Line(part, np.interp(part, xs, ys), name))
        chart.marks.append(Mark((xs[0] + xs[-1]) / 2, chart.y_range[1], str(tier)))
    for found in candidates:
        chart.marks.append(
            Mark(found.cycle_years, found.annual_cost, "o", CANDIDATE, name_of(found))
        )
    return chart


def _titled(what: str, money: Money, by: str) -> str:
    return f"{what}{f' ({money.label})' if money.label else ''} by {by}"


def _across(sized: Any, axis: Axis) -> Any:
    """Where an order, a candidate or each point of a piece lies."""
    scale = DAYS_A_YEAR if axis == "days" else 1
    return sized.quantity if axis == "units" else sized.cycle_years * scale


def _approximate(solution: Solution, span: tuple[float, float], axis: Axis) -> list[_Curve]:
    bare = replace(solution, item=without(solution.item, "price_breaks"), min_order_value=0.0)
    pieces = curves.cost_pieces(bare, *span)
    return [_Curve(piece.tier, _across(piece, axis), piece.approximate) for piece in pieces]


def _cost_frame(title: str, legend: list[str], lines: list[_Curve], costs: list[float]) -> Chart:
    return Chart(
        title,
        [*legend, "┊ breaks", "digits: tiers"],
        (float(lines[0].x[0]), float(lines[-1].x[-1])),
        span_of(min(costs), max(costs), 0.12, 0.15),
        dividers=[float(line.x[0]) for line in lines[1:]],
    )


def _costs_to_frame(pieces: Sequence[_Curve]) -> list[float]:
    """The least of each piece and the top of each jump: a frame in which small jumps show."""
    curve = [piece.y for piece in pieces]
    ends = [piece[-1] for piece in curve[:-1]] + [min(curve[0][0], curve[-1][-1])]
    return ends + [piece.min() for piece in curve]


def span_of(low: float, high: float, below: float, above: float) -> tuple[float, float]:
    span = max(high - low, abs(high) * 1e-9) or 1.0
    return float(low - below * span), float(high + above * span)


def case_of(order: ItemOrder) -> int:
    """The paper's case, and the number of its figure."""
    return 1 if order.pay_days <= order.cycle_years * DAYS_A_YEAR else 2


def stock_chart(solution: Solution, order: ItemOrder, money: Money) -> Chart:
    """The paper's Figure 1 or 2, with the units that earn interest and those that cost it."""
    item, case, due = solution.item, case_of(order), order.pay_days
    days, stock = curves.stock_over_cycle(item, order)
    when = f"on day {figures.number(due)}" if due >= 0 else f"{figures.days(-due)} before delivery"
    paid = f"pay {when}{' on average' if order.instalments[1:] else ''}"
    day = curves.reorder_day(item, order)
    reorder = f"reorder on day {figures.number(day, 3)}"
    reorder += f", at {figures.countable(order.reorder_point, item)}"
    earned, owed = "interest earned", "interest paid"
    if not order.instalments[1:]:  # else the areas are only those of the mean day
        earned += f", {money(-order.costs.interest_earned)} a year"
        owed += f", {money(order.costs.interest_paid)} a year"
    areas = [Area(*curves.banked_over_cycle(item, order), earned, "░")] if due > 0 else []
    if case == 1:
        areas.append(Area(*curves.financed_over_cycle(item, order), owed, "▓"))
    return Chart(
        f"Figure {case}, Case {case}: stock from {figures.units(order.quantity, item.unit)}, "
        "by days since delivery",
        [f"P {paid}", f"R {reorder}", *(f"{area.sign} {area.name}" for area in areas)],
        span_of(min(due, 0), max(days[-1], due), 0.02 if due < 0 else 0, 0.03),
        span_of(0, float(stock[0]), 0, 0.03),
        lines=[Line(days, stock, "in stock")],
        marks=[
            Mark(due, float(np.interp(due, days, stock)), "P", CANDIDATE, "pay"),
            Mark(day, order.reorder_point, "R", CHOSEN, "reorder"),
        ],
        dividers=[due],
        areas=areas,
        x_label=f"Days since delivery: {paid}; {reorder}",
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
