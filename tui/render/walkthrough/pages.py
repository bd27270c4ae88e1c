"""The walkthrough's pages: one for each step taken, then the check."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import Group, RenderableType
from rich.text import Text

from engine import Solution
from engine.item.explain import check_approximation, moves_from_paper
from engine.item.paper import PaperAnswer
from engine.item.solution import ItemOrder, Optimum
from engine.item.steps import Candidate, Choose, Step
from engine.model import DAYS_A_YEAR
from tui.render import figures
from tui.render.answer import OUTSIDE_THE_PAPER, approximation_sentence, mean_days_note
from tui.render.figures import Money
from tui.render.readings import label_of
from tui.render.tables import FigureTable
from tui.render.text import ACCENT, GOOD, QUIET, WARNING, breadcrumbs, indented, say
from tui.render.walkthrough import formulas
from tui.render.walkthrough.formulas import steps_of
from tui.render.walkthrough.step_words import describe, tiers_named

_REASONS = {
    "1(iii)": "T2 lies above, in a tier that is cheaper",
    "2(iv)": "cost still falls at the top of it",
    "3(i)": "a higher tier's own best is cheaper",
    "3(ii)": "the top of a higher tier is cheaper",
}


@dataclass(frozen=True)
class Page:
    name: str
    question: str
    body: list[RenderableType]

    def __rich__(self) -> Group:
        return Group(say((self.name, ACCENT), "  ", (self.question, "bold")), *self.body)


def found_by(solution: Solution, index: int) -> list[Candidate]:
    return [found for step in steps_of(solution)[: index + 1] for found in step.found]


def trail(solution: Solution, index: int, width: int) -> Text:
    """The steps taken."""
    names = [*(step.step for step in steps_of(solution)), "check"]
    return breadcrumbs(names, index, (width - 8) // 6)


def page(solution: Solution, index: int, money: Money) -> Page:
    taken = steps_of(solution)
    if index >= len(taken):
        question = "Does the answer hold on the exact costs?"
        return Page("Check", question, _closing_check(solution, money))
    step = taken[index]
    words = describe(step, solution, money)
    verdicts = (say(v, style="bold") if isinstance(v, str) else v for v in words.verdicts)
    lines = (*words.working, *verdicts, *formulas.pricing(solution, step.found, money))
    following = f"Step {taken[index + 1].step}" if index + 1 < len(taken) else "the check"
    working = indented(Group(*(say(line) if isinstance(line, str) else line for line in lines)))
    why = say(words.why, " ", (f"Next: {following}.", QUIET))
    return Page(f"Step {step.step}", words.question, [working, why])


def step_text(solution: Solution, step: Step, money: Money) -> str:
    words = describe(step, solution, money)
    priced = formulas.pricing(solution, step.found, money)
    return "\n".join(
        map(str, [words.question, *words.working, *words.verdicts, *priced, words.why])
    )


def candidate_table(solution: Solution, index: int, money: Money) -> Group:
    """The candidates so far, and the tiers that need none. It is empty until there are some."""
    taken = steps_of(solution)[: index + 1]
    table = FigureTable(
        "<Candidate", "Tier", "Credit", "Cycle T", "Units (6)", "Order value", "Cost a year"
    )
    for found in found_by(solution, index):
        mark, style = (" (new)", ACCENT) if found in taken[-1].found else ("", "")
        if isinstance(taken[-1], Choose) and found is taken[-1].winner:
            mark, style = " (best)", GOOD
        units, under = found.quantity, "<" if found.kind == "below_break" else ""
        table.add(
            formulas.name_of(found) + mark,
            str(found.tier),
            f"{figures.number(solution.paper_tiers[found.tier - 1].credit_days)} d",
            under + figures.years(found.cycle_years),
            under + figures.fixed(units, 1) if units else "too large",
            under + money(units * solution.item.unit_cost) if units else "to state",
            money(found.annual_cost),
            style=style,
        )
    unpriced = [
        say(
            f"{tiers_named(rule.tiers).capitalize()} ruled out by Property {rule.by_property}: "
            f"{_REASONS[rule.by_property]}.",
            style=QUIET,
        )
        for rule in (each.ruled_out for each in taken)
        if rule
    ]
    return Group(*([table] if table.rows else []), *unpriced)


def every_page(solution: Solution, money: Money) -> Iterator[Page]:
    """To be read in turn, so with the table only where it changes."""
    for index, step in enumerate(steps_of(solution)):
        shown = page(solution, index, money)
        if step.found or isinstance(step, Choose):
            shown.body.extend(("", candidate_table(solution, index, money)))
        yield shown
    yield page(solution, len(steps_of(solution)), money)


def _closing_check(solution: Solution, money: Money) -> list[RenderableType]:
    """The paper's answer beside the exact one and the order."""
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
            f"which takes e^(λT) as {formulas.EQUATIONS[10]} and needs a small λT: here it is "
            f"{figures.number(solution.item.decay_rate * paper.cycle_years, 2)}. "
            f"They also leave out {formulas.left_out(solution)}."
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
