"""The walkthrough's pages: one for each step taken, then the check."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import Group, RenderableType
from rich.text import Text

from engine import Solution
from engine.item.steps import Candidate, Choose, Step
from tui.render import figures
from tui.render.figures import Money
from tui.render.tables import FigureTable
from tui.render.text import ACCENT, GOOD, QUIET, breadcrumbs, indented, say
from tui.render.walkthrough import formulas
from tui.render.walkthrough.closing_check import closing_check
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
        return Page("Check", question, closing_check(solution, money))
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
