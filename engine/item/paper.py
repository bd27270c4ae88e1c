"""Shinn's (2002) Steps 1-4, on the approximate costs of equations 11 to 14."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import ROUNDING, quietly
from engine.item import steps
from engine.item.steps import Candidate, Kind, RuledOut, Step
from engine.model import DAYS_A_YEAR, Item
from engine.stock import cycle_for, quantity_for
from engine.supplier import Tier


@dataclass(frozen=True)
class PaperAnswer:
    """Step 4's choice, and the steps that led to it."""

    cycle_years: float
    quantity: float | None  # equation 6; None where it is too large to state
    taylor_quantity: float  # D(T + λT²/2), as Table 1 prints it
    tier: int
    annual_cost: float
    steps: tuple[Step, ...]
    candidates: tuple[Candidate, ...]


def solve_paper(item: Item, tiers: Sequence[Tier]) -> PaperAnswer | None:
    """The paper's answer, or None where I > R, which it assumes away."""
    if item.earned_rate > item.capital_rate:
        return None
    taken = list(_search(_Approximation(item, tiers)))
    found = tuple(candidate for step in taken for candidate in step.found)
    least = min(candidate.annual_cost for candidate in found)
    tied = [candidate for candidate in found if not _less(least, candidate.annual_cost)]
    winner = max(tied, key=lambda candidate: candidate.tier)
    cycle = winner.cycle_years
    return PaperAnswer(
        cycle_years=cycle,
        quantity=winner.quantity,
        taylor_quantity=item.annual_demand * cycle * (1 + item.decay_rate * cycle / 2),
        tier=winner.tier,
        annual_cost=winner.annual_cost,
        steps=(*taken, steps.Choose(found, winner)),
        candidates=found,
    )


def approximate_addends(
    item: Item, credit: float, cycle: float
) -> tuple[Literal[11, 12], tuple[float, ...]]:
    """Which equation prices this cycle, and the terms that it sums."""
    purchases = item.unit_cost * item.annual_demand
    shared = (item.order_cost / cycle, purchases, item.annual_demand * cycle * keeping(item) / 2)
    if _less(cycle, credit):
        return 12, (*shared, purchases * item.earned_rate * (cycle / 2 - credit))
    spread = purchases * (item.capital_rate - item.earned_rate) * credit * credit / (2 * cycle)
    return 11, (*shared, spread, purchases * item.capital_rate * (cycle / 2 - credit))


def keeping(item: Item) -> float:
    """H + Cλ: what keeping a unit for a year costs, before interest."""
    return item.holding_cost + item.unit_cost * item.decay_rate


def t1_fraction(item: Item, credit: float) -> tuple[float, float]:
    """The numerator and denominator under the root of equation 13."""
    spread = item.unit_cost * (item.capital_rate - item.earned_rate) * item.annual_demand
    return (
        2 * item.order_cost + spread * credit * credit,
        item.annual_demand * (keeping(item) + item.unit_cost * item.capital_rate),
    )


def t2_fraction(item: Item) -> tuple[float, float]:
    """The numerator and denominator under the root of equation 14."""
    carrying = keeping(item) + item.unit_cost * item.earned_rate
    return 2 * item.order_cost, item.annual_demand * carrying


def _root(numerator: float, denominator: float) -> float:
    return math.sqrt(numerator / denominator) if denominator else math.inf


def _less(a: float, b: float) -> bool:
    """a < b, as someone checking by hand would judge it: rounding makes no difference."""
    return a < b and not math.isclose(a, b, rel_tol=ROUNDING)


class _Approximation:
    """The paper's symbols for one item and schedule, indexed as it indexes them."""

    def __init__(self, item: Item, tiers: Sequence[Tier]) -> None:
        self.item = item
        self.m = len(tiers)
        self.credit = {j: tier.credit_days / DAYS_A_YEAR for j, tier in enumerate(tiers, 1)}
        self._units = [tier.min_amount / item.unit_cost for tier in tiers]
        breaks = cycle_for(np.array(self._units), item.annual_demand, item.decay_rate)
        self.breaks: tuple[float, ...] = (*breaks.tolist(), math.inf)  # equation 7

    def break_into(self, tier: int) -> Candidate:
        return self._priced("break", tier, self.breaks[tier - 1], self._units[tier - 1])

    def top_of(self, tier: int) -> Candidate:
        return self._priced("below_break", tier, self.breaks[tier], self._units[tier])

    @quietly
    def at(self, kind: Kind, tier: int, cycle: float) -> Candidate:
        quantity = float(quantity_for(cycle, self.item.annual_demand, self.item.decay_rate))
        stateable = math.isfinite(quantity * self.item.unit_cost * 100)
        return self._priced(kind, tier, cycle, quantity if stateable else None)

    def _priced(self, kind: Kind, tier: int, cycle: float, quantity: float | None) -> Candidate:
        equation, addends = approximate_addends(self.item, self.credit[tier], cycle)
        return Candidate(kind, tier, cycle, quantity, equation, addends, math.fsum(addends))


def _search(model: _Approximation) -> Iterator[Step]:
    """Steps 1 to 3, as they are taken."""
    m, tiers = model.m, range(1, model.m + 1)
    t2 = _root(*t2_fraction(model.item))
    k = next((j for j in tiers if _less(t2, model.credit[j])), m + 1)
    n = next(j for j in tiers if _less(t2, model.breaks[j])) if k <= m else None
    yield steps.FindT2(t2, model.breaks, k, n)
    if n is not None:
        yield steps.CompareKWithN(k, n)
        if k > n:
            yield steps.PriceTierStarts(k, found=tuple(map(model.break_into, range(k, m + 1))))
        else:
            found = (model.at("T2", n, t2), *map(model.break_into, range(n + 1, m + 1)))
            passed = RuledOut(range(k, n), "1(iii)") if k < n else None
            yield steps.PriceT2AndBreaks(n, found=found, ruled_out=passed)
    yield steps.StartBelowK(k - 1)
    yield from _descend(model, k - 1)


def _descend(model: _Approximation, start: int) -> Iterator[Step]:
    """Steps 3.2 to 3.4. The paper gives no stop at j = 0; there is nothing left there."""
    for j in range(start, 0, -1):
        credit, lower, upper = model.credit[j], model.breaks[j - 1], model.breaks[j]
        if not _less(credit, upper):
            yield steps.CheckCredit(j, credit, upper, ruled_out=RuledOut(range(j, j + 1), "2(iv)"))
            yield steps.StepDown(j - 1)
            continue
        yield steps.CheckCredit(j, credit, upper)
        t1 = _root(*t1_fraction(model.item, credit))
        if _less(t1, lower):
            yield steps.PlaceT1(j, t1, lower, upper, "i", found=(model.break_into(j),))
            yield steps.StepDown(j - 1)
            continue
        inside = _less(t1, upper) or j == model.m
        yield steps.PlaceT1(
            j,
            t1,
            lower,
            upper,
            "ii" if inside else "iii",
            found=(model.at("T1", j, t1) if inside else model.top_of(j),),
            ruled_out=RuledOut(range(1, j), "3(i)" if inside else "3(ii)") if j > 1 else None,
        )
        return
