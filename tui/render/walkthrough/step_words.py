"""Each of the paper's steps in words: its question, its working, its branch and its reason."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import singledispatch

from engine import Solution
from engine.item import steps
from engine.item.explain import moves_from_paper
from tui.render import figures
from tui.render.figures import Money
from tui.render.tables import FigureTable
from tui.render.text import Formula
from tui.render.walkthrough import formulas

_MEAN_DAYS = "tc is the mean time from delivery to payment, and at least 0 or a lower tier's."


@dataclass(frozen=True)
class StepText:
    question: str
    working: Sequence[str | Formula | FigureTable]
    why: str
    verdicts: Sequence[str | Formula] = ()  # the paper's test, and what follows from it


@singledispatch
def describe(step: steps.Step, solution: Solution, money: Money) -> StepText:
    raise TypeError(f"no words for {type(step).__name__}")


def tiers_named(tiers: range) -> str:
    if len(tiers) == 1:
        return f"tier {tiers[0]}"
    return f"tiers {tiers[0]} {'and' if len(tiers) == 2 else 'to'} {tiers[-1]}"


@describe.register
def _(step: steps.FindT2, solution: Solution, money: Money) -> StepText:
    table = FigureTable("Tier", "Orders from v", "<Starts at l", "<Credit tc", "<T2 < tc?")
    for j, tier in enumerate(solution.paper_tiers, 1):
        credit = figures.years_apart(formulas.credit_of(solution, j), step.t2)[0]
        table.add(
            str(j),
            money.brief(tier.min_amount),
            f"l{j - 1} = {figures.years(step.breaks[j - 1])} y",
            f"{credit} y ({figures.days(tier.credit_days)})",
            "yes" if j >= step.k else "no",
        )
    if step.n is None:
        verdicts = [f"No tier's credit outlasts T2, so k = m + 1 = {step.k} and Step 2 is skipped."]
    else:
        placed = _placed(step.t2, step.n, step.breaks[step.n - 1], step.breaks[step.n])
        verdicts = [
            f"k = {step.k}: the first tier whose credit outlasts T2.",
            f"n = {step.n}: the tier that T2 falls in, as {placed}.",
        ]
    return StepText(
        "How long should an order last, if it sells out before the bill is due?",
        [
            formulas.t2(solution.item, step.t2),
            "An order worth a tier's amount v lasts l years, the tier's break:",
            formulas.breaks(solution.item),
            table,
            *([_MEAN_DAYS] if any(tier.instalments for tier in solution.tiers) else []),
        ],
        "A cycle is the time from one order to the next. T2 is the cheapest cycle in Case 2, "
        "where the supplier's credit outlasts the stock.",
        verdicts,
    )


def _placed(cycle: float, tier: int, lower: float, upper: float) -> str:
    low, middle, high = figures.years_apart(lower, cycle, upper)
    return f"l{tier - 1} = {low} <= {middle}" + (
        "" if math.isinf(upper) else f" < l{tier} = {high}"
    )


@describe.register
def _(step: steps.CompareKWithN, solution: Solution, money: Money) -> StepText:
    if step.k > step.n:
        verdict = f"Is k > n? Yes: k = {step.k} and n = {step.n}."
        why = (
            f"An order that lasts T2 earns only tier {step.n}'s credit, which ends before the "
            f"stock does. For credit that lasts, the order must grow into tier {step.k} or above."
        )
    else:
        verdict = f"Is k > n? No: k = {step.k} and n = {step.n}."
        why = (
            f"An order that lasts T2 earns tier {step.n}'s credit, which outlasts the stock. "
            "So T2 can really be had on those terms."
        )
    lines = ["Compare k, the first tier with credit enough, and n, T2's tier."]
    return StepText(
        "Is an order that lasts T2 too small for credit that outlasts it?", lines, why, [verdict]
    )


@describe.register
def _(step: steps.PriceT2AndBreaks, solution: Solution, money: Money) -> StepText:
    why = f"T2 is the best cycle in tier {step.n}"
    if len(step.found) > 1:
        why += "; in a higher tier, the smallest order that qualifies is best (Property 1)."
    else:
        why += ", and there is no higher tier to reach for (Property 1)."
    return StepText(
        "What does T2 cost, and what does stretching to each higher tier cost?", [], why
    )


@describe.register
def _(step: steps.PriceTierStarts, solution: Solution, money: Money) -> StepText:
    tiers = tiers_named(range(step.k, len(solution.tiers) + 1))
    return StepText(
        "What does it cost to order just enough for the longer credit?",
        [],
        f"Every order in {tiers} lasts longer than the ideal T2, so the smallest order that "
        "qualifies, at the break, is the cheapest there (Property 1).",
    )


@describe.register
def _(step: steps.StartBelowK, solution: Solution, money: Money) -> StepText:
    if step.j:
        verdict = f"Start at tier {step.j}."
        why = (
            f"In {tiers_named(range(1, step.j + 1))} the bill comes due before T2 is over, so "
            "your own money finances part of the stock (Case 1). Search from the longest credit "
            "down."
        )
    else:
        verdict = "No tier is left. The paper does not say so, but Step 3 ends here."
        why = "Every tier's credit outlasts T2, so Step 2 has dealt with them all."
    formula = f"The tier to look at is j = k - 1 = {step.j + 1} - 1 = {step.j}"
    return StepText("Which tiers with shorter credit are left to try?", [formula], why, [verdict])


@describe.register
def _(step: steps.CheckCredit, solution: Solution, money: Money) -> StepText:
    j = step.j
    credit, upper = figures.years_apart(step.credit, step.upper)
    if step.ruled_out:
        verdict = f"Is tc{j} >= l{j}? Yes: {credit} >= {upper}, so skip this tier."
        why = (
            f"Every order in tier {j} sells out within its credit and is shorter than T2. A larger "
            "order is cheaper and earns at least as much credit, so this tier cannot win "
            "(Property 2(iv))."
        )
    else:
        verdict = f"Is tc{j} >= l{j}? No: {credit} < {upper}."
        why = (
            f"The larger orders in tier {j} are still on the shelf when the bill is due "
            "(Case 1). Financing them changes the best cycle, so this tier needs its own."
        )
    return StepText(
        f"Does tier {j}'s credit outlast every order in that tier?",
        [f"Compare its credit tc{j} with l{j}, the cycle at which the tier ends."],
        why,
        [verdict],
    )


@describe.register
def _(step: steps.PlaceT1, solution: Solution, money: Money) -> StepText:
    j = step.j
    lower, t1, upper = figures.years_apart(step.lower, step.t1, step.upper)
    no_lower = ", and no lower tier can beat it (Property 3)." if j > 1 else "."
    verdict, why = {
        "i": (
            f"(i) Below the tier: {t1} < l{j - 1} = {lower}.",
            f"So small an order would not earn tier {j}; the smallest one that does is its best.",
        ),
        "ii": (
            f"(ii) Inside the tier: {_placed(step.t1, j, step.lower, step.upper)}.",
            f"So it is a candidate{no_lower}",
        ),
        "iii": (
            f"(iii) Above the tier: {t1} >= l{j} = {upper}.",
            f"Cost falls all through tier {j}, so its largest order is its best{no_lower}",
        ),
    }[step.case]
    return StepText(
        f"Where does tier {j}'s best cycle in Case 1 lie?",
        [formulas.t1(solution.item, j, formulas.credit_of(solution, j), step.t1)],
        why,
        [verdict],
    )


@describe.register
def _(step: steps.StepDown, solution: Solution, money: Money) -> StepText:
    if step.j:
        verdict = f"Yes: tier {step.j}."
        why = "Its credit is no longer, but it allows smaller orders, which may be cheaper to keep."
    else:
        verdict = "No. The paper does not say so, but Step 3 ends at j = 0."
        why = "Every tier has now been priced or ruled out."
    formula = f"Lower j by 1, from {step.j + 1} to {step.j}."
    return StepText("Is there a lower tier to try?", [formula], why, [verdict])


@describe.register
def _(step: steps.Choose, solution: Solution, money: Money) -> StepText:
    winner = step.winner
    costs = ", ".join(money(found.annual_cost) for found in step.candidates)
    size = "too many units to state"
    if winner.quantity:
        size = figures.about_units(winner.quantity, solution.item.unit)
    why = f"The paper's answer is to order {size} in tier {winner.tier}."
    others = [found for found in step.candidates if found is not winner]
    if others:
        second = min(others, key=lambda found: found.annual_cost)
        least, next_least = (money.rounded(c.annual_cost) for c in (winner, second))
        lead = f"is {money(next_least - least)} a year cheaper than"
        lead = lead if least < next_least else "costs the same as"
        why += f" That {lead} the next best, in tier {second.tier}."
    if moves_from_paper(solution):
        why += f" The plan differs, since these steps leave out {formulas.left_out(solution)}."
    return StepText(
        "Which candidate is cheapest?",
        [f"min({costs}) = {money(winner.annual_cost)}"],
        why,
        [
            f"T* = {formulas.name_of(winner)} = {formulas.in_years_and_days(winner.cycle_years)}.",
            formulas.units(solution.item, winner),
        ],
    )
