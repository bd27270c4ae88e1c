"""The paper's formulas, first in symbols and then with one item's numbers."""

import math
from collections.abc import Iterator, Sequence

from engine import Item, Solution
from engine.item.paper import keeping, t1_fraction, t2_fraction
from engine.item.steps import Candidate, Step
from engine.model import DAYS_A_YEAR
from engine.money import to_coin
from tui.render import figures
from tui.render.figures import Money
from tui.render.text import Formula

_EXACT = "S/T + CD(e^(λT) - 1)/(λT) + HD(e^(λT) - λT - 1)/(λ^2 T)"
# By the paper's numbers. It gives (9), (11) and (12) with the last bracket multiplied out.
EQUATIONS = {
    6: "D(e^(λT) - 1)/λ",
    7: "ln(1 + λv/(CD))/λ",
    8: f"{_EXACT} + CRD(e^(λ(T - tc)) - λ(T - tc) - 1)/(λ^2 T) - CID tc^2/(2T)",
    9: f"{_EXACT} + CID(T/2 - tc)",
    10: "1 + λT + λ^2 T^2/2",
    11: "S/T + CD + DT(H + Cλ)/2 + C(R-I)D tc^2/(2T) + CRD(T/2 - tc)",
    12: "S/T + CD + DT(H + Cλ)/2 + CID(T/2 - tc)",
    13: "sqrt((2S + C(R-I)D tc^2) / (D(H + Cλ + CR)))",
    14: "sqrt(2S / (D(H + Cλ + CI)))",
}
_MOST_PLACES = 8


def _n(value: float) -> str:
    return figures.number(value, 7)


def steps_of(solution: Solution) -> Sequence[Step]:
    return solution.paper.steps if solution.paper else ()


def credit_of(solution: Solution, tier: int) -> float:
    return solution.paper_tiers[tier - 1].credit_days / DAYS_A_YEAR


def left_out(solution: Solution) -> str:
    """What the steps know nothing of."""
    uses = {
        ", price breaks": solution.item.price_breaks,
        ", instalments": any(tier.instalments[1:] for tier in solution.tiers),
        ", paying in advance": any(tier.has_advance for tier in solution.tiers),
        ", freight": any(tier.freight for tier in solution.tiers),
    }
    return f"discounts{''.join(words for words in uses if uses[words])}, packs and limits"


def name_of(candidate: Candidate) -> str:
    j = candidate.tier
    names = {"T1": f"T1,{j}", "T2": "T2", "break": f"break l{j - 1}", "below_break": f"below l{j}"}
    return names[candidate.kind]


def in_years_and_days(cycle: float) -> str:
    if math.isinf(cycle):
        return "infinity"
    return f"{figures.years(cycle)} y ({figures.cycle(cycle)})"


def _carrying(item: Item, rate: float) -> str:
    price = _n(item.unit_cost)
    terms = f"{_n(item.holding_cost)} + {price}×{_n(item.decay_rate)} + {price}×{_n(rate)}"
    return f"({_n(item.annual_demand)}×({terms}))"


def t2(item: Item, cycle: float) -> Formula:
    top, bottom = t2_fraction(item)
    given = f"sqrt(2×{_n(item.order_cost)} / {_carrying(item, item.earned_rate)})"
    lines = (EQUATIONS[14], given, f"sqrt({_n(top)} / {_n(bottom)})")
    return Formula("T2", lines, "14", in_years_and_days(cycle))


def t1(item: Item, tier: int, credit: float, cycle: float) -> Formula:
    top, bottom = t1_fraction(item, credit)
    factors = (item.unit_cost, item.capital_rate - item.earned_rate, item.annual_demand, credit)
    given = (
        f"sqrt((2×{_n(item.order_cost)} + {'×'.join(map(_n, factors))}^2) / "
        f"{_carrying(item, item.capital_rate)})"
    )
    lines = (EQUATIONS[13], given, f"sqrt({_n(top)} / {_n(bottom)})")
    return Formula(f"T1,{tier}", lines, "13", in_years_and_days(cycle))


def breaks(item: Item) -> Formula:
    purchases, decay = _n(item.unit_cost * item.annual_demand), _n(item.decay_rate)
    if not item.decay_rate:
        return Formula("l", [f"v/(CD) = v/{purchases}"], "7, with λ = 0")
    return Formula("l", [f"{EQUATIONS[7]} = ln(1 + {decay}×v/{purchases})/{decay}"], "7")


def units(item: Item, candidate: Candidate) -> Formula:
    demand, decay, cycle = map(_n, (item.annual_demand, item.decay_rate, candidate.cycle_years))
    size = "too many to state"
    if candidate.quantity:
        size = figures.about_units(candidate.quantity, item.unit)
    if not item.decay_rate:
        return Formula("Q", ["DT", f"{demand}×{cycle}"], "6, with λ = 0", size)
    return Formula("Q", [EQUATIONS[6], f"{demand}×(e^({decay}×{cycle}) - 1)/{decay}"], "6", size)


def pricing(
    solution: Solution, found: Sequence[Candidate], money: Money
) -> Iterator[str | Formula]:
    """Each candidate's cost, term by term. An equation is spelled out at its first use."""
    spelled = set()
    for candidate in found:
        j, equation = candidate.tier, candidate.equation
        credit = credit_of(solution, j)
        yield (
            f"Cost of {name_of(candidate)} in tier {j}. Case {candidate.case}, as "
            f"T = {_n(candidate.cycle_years)} {'<' if equation == 12 else '>='} "
            f"tc{j} = {_n(credit)}:"
        )
        lines = [_substituted(solution.item, credit, equation), _summed(candidate, money)]
        number = "" if equation in spelled else str(equation)
        lines[:0] = [EQUATIONS[equation]] if number else []
        spelled.add(equation)
        yield Formula(f"TC{candidate.case},{j}", lines, number, money(candidate.annual_cost))


def _summed(candidate: Candidate, money: Money) -> str:
    """Each term rounded by itself, to as few places as let the terms add up to the cost."""
    cost = money.rounded(candidate.annual_cost)
    for places in range(money.decimals, _MOST_PLACES):
        terms = [to_coin(addend, places) for addend in candidate.addends]
        if money.rounded(round(math.fsum(terms), places)) == cost:
            break
    return " + ".join(figures.fixed(term, places) for term in terms).replace("+ -", "- ")


def _substituted(item: Item, credit: float, equation: int) -> str:
    purchases = item.unit_cost * item.annual_demand
    carrying = item.annual_demand * keeping(item) / 2
    terms = [f"{_n(item.order_cost)}/T", figures.exactly(purchases), f"{_n(carrying)}×T"]
    if equation == 11:
        spread = purchases * (item.capital_rate - item.earned_rate) * credit * credit / 2
        terms.append(f"{_n(spread)}/T")
    rate = item.capital_rate if equation == 11 else item.earned_rate
    return " + ".join([*terms, f"{_n(purchases * rate)}×(T/2 - {_n(credit)})"])
