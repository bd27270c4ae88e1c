"""What each chart shows, apart from how a terminal draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from engine import Solution
from engine.arrays import Floats
from engine.curves import Piece, cost_pieces, decision_span, reorder_day, stock_curve
from engine.model import DAYS_A_YEAR
from engine.solution import Order
from engine.steps import Candidate
from engine.whatif import Knob, Outcome
from profiles.fields import FIELDS
from tui.render import figures
from tui.render.figures import Money
from tui.render.whatif import knob_label

CURVE, CHOSEN, CANDIDATE, FAINT = "cyan", "bold reverse green", "bold yellow", "bright_black"


class Mark(NamedTuple):
    x: float
    y: float
    sign: str
    style: str = "bold"


@dataclass
class Chart:
    """Every kind of mark has its own sign, so that none depends on colour."""

    title: str
    legend: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    lines: list[tuple[Floats, Floats]] = field(default_factory=list)
    dots: list[Mark] = field(default_factory=list)  # under the lines
    marks: list[Mark] = field(default_factory=list)  # over them
    dividers: list[float] = field(default_factory=list)


def cost_chart(
    solution: Solution,
    money: Money,
    candidates: Sequence[Candidate],
    *,
    by_days: bool = False,
    approximate: bool = False,
    with_order: bool = True,
) -> Chart:
    """The paper's Figure 3. Candidates sit on the approximate curve while that is shown."""
    pieces = cost_pieces(solution, *decision_span(solution))
    across = [piece.cycle_years * DAYS_A_YEAR if by_days else piece.quantity for piece in pieces]
    x_range = (float(across[0][0]), float(across[-1][-1]))
    y_range = _frame(pieces, (solution.order or solution.exact).annual_cost, approximate)

    def x_of(point: Candidate | Order) -> float:
        return point.cycle_years * DAYS_A_YEAR if by_days else point.quantity or np.inf

    legend = ["@ the order"] * bool(with_order and solution.order)
    legend += ["o the paper's candidates"] * bool(candidates) + ["┊ tier breaks"] * (
        len(pieces) > 1
    )
    legend += ["digits: tiers"] + ["· approximate"] * approximate
    chart = Chart(
        f"Cost a year{f' ({money.label})' * bool(money.label)} by "
        f"{'days between orders' if by_days else 'units ordered'}",
        "   ".join(legend),
        x_range,
        y_range,
        lines=[(xs, piece.exact) for xs, piece in zip(across, pieces, strict=True)],
        dividers=[float(xs[0]) for xs in across[1:]],
    )
    for xs, piece in zip(across, pieces, strict=True):
        chart.marks.append(Mark(float(xs.mean()), y_range[1], str(piece.tier)))
        curve = piece.approximate if approximate else piece.exact
        if approximate:
            chart.dots += [Mark(x, y, "·", "magenta") for x, y in zip(xs, curve, strict=True)]
        for x in (x_of(found) for found in candidates if found.tier == piece.tier):
            chart.marks.append(Mark(x, float(np.interp(x, xs, curve)), "o", CANDIDATE))
    if with_order and (order := solution.order):
        chart.marks.append(Mark(x_of(order), order.annual_cost, "@", CHOSEN))
    return chart


def _frame(pieces: Sequence[Piece], chosen: float, approximate: bool) -> tuple[float, float]:
    """From the least cost up to just past every jump, so that small jumps still show."""
    costs = [chosen, min(pieces[0].exact[0], pieces[-1].exact[-1])]
    costs += [piece.exact.min() for piece in pieces] + [piece.exact[-1] for piece in pieces[:-1]]
    if approximate:
        costs.append(min(piece.approximate.min() for piece in pieces))
    return _padded(min(costs), max(costs), 0.04, 0.15)


def _padded(low: float, high: float, below: float, above: float) -> tuple[float, float]:
    span = max(high - low, abs(high) * 1e-9) or 1.0
    return float(low - below * span), float(high + above * span)


def stock_chart(solution: Solution, order: Order) -> Chart:
    """The paper's Figures 1 and 2."""
    days, stock = stock_curve(solution.item, order)
    paid = f"P pay on day {figures.number(order.pay_days)}"
    paid += ", after it has sold out" if order.pay_days > days[-1] else ""
    marks = [Mark(order.pay_days, float(np.interp(order.pay_days, days, stock)), "P", CANDIDATE)]
    day = reorder_day(solution.item, order)
    marks.append(Mark(day, order.reorder_point, "R", CHOSEN))
    reorder = (
        f"R reorder on day {figures.number(day, 3)}, at {figures.about_units(order.reorder_point)}"
    )
    return Chart(
        "Units in stock by days since delivery",
        f"{paid}   {reorder}",
        _padded(0, max(days[-1], order.pay_days), 0, 0.03),
        _padded(0, order.quantity, 0, 0.03),
        lines=[(days, stock)],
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
    costs = [point.y for point in points + dots]
    return Chart(
        f"Cost a year by {knob_label(knob).lower()}",
        "digits: tiers" + "   ┊ it changes" * (len(runs) > 1) + "   · paper" * bool(dots),
        _padded(points[0].x, points[-1].x, 0.03, 0.05),
        _padded(min(costs), max(costs), 0.05, 0.05),
        lines=[(np.array([p.x for p in run]), np.array([p.y for p in run])) for run in runs],
        dots=dots,
        marks=points,
        dividers=[(a[-1].x + b[0].x) / 2 for a, b in pairwise(runs)],
    )
