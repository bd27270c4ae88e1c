"""The walkthrough's last page: the paper's answer beside the exact one and the order."""

from rich.console import RenderableType

from engine import Solution
from engine.item.explain import check_approximation, moves_from_paper
from engine.item.paper import PaperAnswer
from engine.item.solution import ItemOrder, Optimum
from engine.item.steps import Choose
from engine.model import DAYS_A_YEAR
from tui.render import figures
from tui.render.answer import OUTSIDE_THE_PAPER, approximation_sentence, mean_days_note
from tui.render.figures import Money
from tui.render.readings import label_of
from tui.render.tables import FigureTable
from tui.render.text import GOOD, WARNING, indented, say
from tui.render.walkthrough.formulas import EQUATIONS, left_out


def closing_check(solution: Solution, money: Money) -> list[RenderableType]:
    paper, check = solution.paper, check_approximation(solution)
    table = FigureTable("<Answer", "Tier", "Days", "Units", "Cost a year")

    def add(
        name: str, answer: PaperAnswer | Optimum | ItemOrder, cost: float | None, style: str = ""
    ) -> None:
        table.add(
            name,
            str(answer.tier),
            figures.fixed(answer.cycle_years * DAYS_A_YEAR, 1),
            figures.fixed(answer.quantity, 1) if answer.quantity else "too large",
            "too large" if cost is None else money(cost),
            style=style,
        )

    if paper and check:
        last = paper.steps[-1]
        assert isinstance(last, Choose)
        exact = 8 if last.winner.case == 1 else 9
        add(f"Step 4, approximate cost ({last.winner.equation})", paper, paper.annual_cost)
        add(f"Step 4, exact cost ({exact})", paper, check.true_cost)
        if check.optimum != solution.exact:
            add("Exact optimum, credit alone", check.optimum, check.optimum.annual_cost)
        opening = (
            "The exact costs are equations (8) and (9). Steps 1-4 approximate them by (10), "
            f"which takes e^(λT) as {EQUATIONS[10]} and needs a small λT: here it is "
            f"{figures.number(solution.item.decay_rate * paper.cycle_years, 2)}. "
            f"They also leave out {left_out(solution)}."
        )
        verdict = say(approximation_sentence(check, money), style=WARNING if check.matters else "")
    else:
        opening, verdict = OUTSIDE_THE_PAPER, say()
    add("Exact optimum", solution.exact, solution.exact.annual_cost)
    if solution.order:
        add("The order to place", solution.order, solution.order.annual_cost, GOOD)
    return [
        say(opening),
        indented(table),
        verdict,
        *([say(note)] if (note := mean_days_note(solution.tiers)) else []),
        *(_moves(solution, money) if paper else ()),
    ]


def _moves(solution: Solution, money: Money) -> list[RenderableType]:
    moves = moves_from_paper(solution)
    if not moves:
        return [
            say("No discount, pack or limit moves the order: it is the optimum in whole units.")
        ]
    table = FigureTable("<", "<")
    has_advance = any(tier.has_advance for tier in solution.tiers)
    payments = "paying in advance" if has_advance else "instalments, not their mean"
    for key, order in moves:
        outcome = "no order fits"
        if order:
            early = ", paid early" if order.pay_early else ""
            size = figures.units(order.quantity, solution.item.unit)
            outcome = f"{size} in tier {order.tier}{early}, {money(order.annual_cost)} a year"
        name = payments if key == "instalments" else label_of(key)
        table.add(name.capitalize(), outcome)
    return [say("These fields, added in turn, move the order away from Step 4's:"), indented(table)]
