"""What-if: a sweep's table, a typed order's price, and how safe the plan is."""

from collections.abc import Sequence

from rich.console import Group, RenderableType

from engine import Solution
from engine.item.limits import broken_limits
from engine.item.solution import ItemOrder
from engine.item.whatif import Knob, Outcome, SafeRange
from engine.model import DAYS_A_YEAR
from profiles.values.fields import FIELDS
from tui.render import figures
from tui.render.answer import tier_words
from tui.render.figures import Money
from tui.render.readings import label_of, value_of
from tui.render.tables import Cell, FigureTable
from tui.render.text import ACCENT, QUIET, WARNING, listed, say

_OF_A_TIER = {"min_amount": "amount", "credit_days": "days", "freight": "freight"}


def knob_label(knob: Knob) -> str:
    if knob.tier:
        return f"Tier {knob.tier} {_OF_A_TIER[knob.field]}"
    return FIELDS[knob.field].label


def sweep_table(
    knob: Knob, outcomes: Sequence[Outcome], money: Money, *, paper: bool
) -> tuple[FigureTable, RenderableType]:
    """The table, and the notes that go under it."""
    theirs = ("Paper T", "Size", "Tier", "Paper cost") if paper else ()
    table = FigureTable(knob_label(knob), "Order", "Tier", "Cost a year", *theirs)
    notes, before, any_change = [], None, False
    for outcome in outcomes:
        solution = outcome.solution
        value = value_of(knob.field, outcome.value, money, solution.item.unit if solution else "")
        if solution is None:
            table.add(value, "none")
            notes.append(say(f"At {value}: {outcome.problem}.", style=WARNING))
            continue
        cells, changed = ["none fits", "", ""], False
        if order := solution.order:
            changed, before = before not in (None, order.tier), order.tier
            tier = f"* {order.tier}" if changed else str(order.tier)
            cells = [figures.exactly(order.quantity), tier, money(order.annual_cost)]
        if paper and (answer := solution.paper):
            cells += [figures.years(answer.cycle_years), figures.fixed(answer.taylor_quantity, 2)]
            cells += [str(answer.tier), money(answer.annual_cost)]
        table.add(value, *cells, style=ACCENT if changed else "")
        any_change |= changed
    legend = ["* the best tier changes here."] if any_change else []
    if paper:
        legend.append("Size is D(T + λT^2/2), as in the paper's Table 1.")
    return table, Group(*([say(" ".join(legend), style=QUIET)] if legend else []), *notes)


def sweep_sheet(knob: Knob, outcomes: Sequence[Outcome], money: Money) -> list[list[Cell]]:
    """A header, and a row a value. The order's columns are named as `batch` names them."""
    header = (
        f"{f'tier{knob.tier}.' if knob.tier else ''}{knob.field} "
        "order_quantity cycle_days tier pay_early order_value annual_cost reorder_point "
        "paper_cycle_years paper_quantity paper_taylor_quantity paper_tier paper_annual_cost "
        "problem"
    )
    rows: list[list[Cell]] = [[*header.split()]]
    for outcome in outcomes:
        solution = outcome.solution
        ours: list[Cell] = [None] * 7
        theirs: list[Cell] = [None] * 5
        if solution and (order := solution.order):
            days, early = order.cycle_years * DAYS_A_YEAR, "yes" if order.pay_early else "no"
            ours = [order.quantity, round(days, 2), order.tier, early]
            ours += [money.rounded(order.order_value), money.rounded(order.annual_cost)]
            ours.append(round(order.reorder_point, 2))
        if solution and (paper := solution.paper):
            sizes = (size and round(size, 2) for size in (paper.quantity, paper.taylor_quantity))
            theirs = [round(paper.cycle_years, 6), *sizes, paper.tier]
            theirs.append(money.rounded(paper.annual_cost))
        rows.append([outcome.value, *ours, *theirs, problem_of(outcome)])
    return rows


def problem_of(outcome: Outcome) -> str | None:
    return (
        None if outcome.solution and outcome.solution.order else outcome.problem or "no order fits"
    )


def my_order_sentence(solution: Solution, mine: ItemOrder, money: Money) -> str:
    what = f"{figures.units(mine.quantity, solution.item.unit)} {tier_words(solution, mine)}"
    words = f"{what}: {money(mine.annual_cost)} a year"
    if planned := solution.order:
        extra = money.rounded(mine.annual_cost) - money.rounded(planned.annual_cost)
        theirs = f"the plan's {money(planned.annual_cost)}"
        if not extra:
            words += ", the same as the plan"
        elif extra > 0:
            words += f", against {theirs}. The plan saves {money(extra)} a year"
        else:
            words += f", {money(-extra)} less than {theirs}"
    if broken := broken_limits(solution, mine.quantity):
        words += f". It does not keep to the {listed([label_of(key) for key in broken])}"
    return f"{words}."


def safety_sentence(solution: Solution, ranges: Sequence[SafeRange]) -> str:
    assert solution.order is not None
    spans = []
    for safe in ranges:
        low, high = (edge and figures.number(edge) for edge in (safe.low, safe.high))
        if safe.low is None:
            span = "at any level tried" if safe.high is None else f"up to {high} a year"
        else:
            span = f"from {low} {'a year up' if safe.high is None else f'to {high} a year'}"
        spans.append(f"{label_of(safe.field)} {span}")
    return f"Tier {solution.order.tier} stays best for {', and for '.join(spans)}."
