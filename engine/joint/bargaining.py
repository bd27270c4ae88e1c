"""What to ask a supplier for, valued on the plan for all of its items together.

Each ask is planned as the present terms are, from empty shelves, and the two costs are compared.
The search is a heuristic, so two plans differ a little even where the terms do not.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from itertools import islice
from statistics import fmean
from typing import NamedTuple

import numpy as np

from engine.arrays import quietly
from engine.credit import Instalment
from engine.joint.days import WEEK
from engine.joint.needs import Needs
from engine.joint.order_lines import sized_by_search
from engine.joint.planning import decisions_for, purchases_of
from engine.joint.pricing import floor_of, price
from engine.joint.problem_data import ProblemData
from engine.joint.projection import project_stock
from engine.joint.request import MOST_DAYS, Request
from engine.model import ModelError
from engine.supplier import Supplier, Tier

_MORE_DAYS = 30
_LOWER_AMOUNT = 0.75  # of the present one
_ORDERS = 48  # planned for each set of terms
_STARTS = (0, 10, 19)  # days from today; the present terms are planned from each
_LEAST_NOISE = 0.015  # of the cost above the floor


class Concession(StrEnum):
    LONGER_CREDIT = "longer_credit"  # by `value` days, on every tier
    LOWER_AMOUNT = "lower_amount"  # `tier` starts at `value`
    FREE_FREIGHT = "free_freight"
    DELIVERY_DAY = "delivery_day"  # on the weekday `value` as well


class JointAsk(NamedTuple):
    concession: Concession
    value: float | None = None
    tier: int | None = None
    saving: float | None = None  # a year; None where it is within the noise


@dataclass(frozen=True)
class JointTerms:
    annual_cost: float  # on the present terms
    noise: float  # a year: a smaller saving cannot be told from chance
    asks: tuple[JointAsk, ...]  # the greatest saving first


class _LongRun(NamedTuple):
    annual_cost: float
    floor: float
    usual_tier: int


def weigh_terms(supplier: Supplier, today: date) -> JointTerms | None:
    """None where the supplier has nothing that can be ordered."""
    supplier = replace(supplier, closed_dates=frozenset())  # they are no part of the long run
    runs = [run for start in _STARTS if (run := _long_run(supplier, today + timedelta(start)))]
    if not runs:
        return None
    costs = [run.annual_cost for run in runs]
    present = fmean(costs)
    noise = max(2 * (max(costs) - min(costs)), _LEAST_NOISE * (present - runs[0].floor))
    asks = []
    for ask, changed in _asks(supplier, runs[0].usual_tier):
        run = _long_run(changed, today)
        saving = present - run.annual_cost if run else 0.0
        asks.append(ask._replace(saving=saving if saving > noise else None))
    return JointTerms(present, noise, tuple(sorted(asks, key=lambda ask: -(ask.saving or 0))))


@quietly
def _long_run(supplier: Supplier, today: date) -> _LongRun | None:
    """A plan's cost a year depends on the order at which it is cut, so several are averaged."""
    data = ProblemData(Request(supplier, today, MOST_DAYS))
    needs = Needs(data)
    decisions = islice(decisions_for(needs), _ORDERS)
    purchases = purchases_of(data, [sized_by_search(needs, each) for each in decisions])
    if not purchases:
        return None
    cuts = (purchases[:count] for count in range(len(purchases), len(purchases) // 2, -3))
    costs = [price(needs, cut, project_stock(data, cut)).annual_cost or 0.0 for cut in cuts]
    tiers = Counter(data.offers[purchase.offer].tier for purchase in purchases)
    return _LongRun(fmean(costs), float(floor_of(data).sum()), tiers.most_common(1)[0][0])


def _asks(supplier: Supplier, usual_tier: int) -> Iterator[tuple[JointAsk, Supplier]]:
    """Each ask, and the supplier that has granted it."""
    tiers = supplier.tiers
    with suppress(ModelError):  # tiers of nearly equal credit, one by the calendar, may cross
        longer = replace(supplier, tiers=[_with_longer_credit(tier) for tier in tiers])
        yield JointAsk(Concession.LONGER_CREDIT, _MORE_DAYS), longer
    # The usual tier's own amount may be costing top-ups, so it is tried as well as the next.
    for number in range(max(usual_tier, 2), min(usual_tier + 1, len(tiers)) + 1):
        below, tier = tiers[number - 2 : number]
        amount = float(f"{tier.min_amount * _LOWER_AMOUNT:.2g}")
        if amount <= below.min_amount:
            amount = (below.min_amount + tier.min_amount) / 2
        lowered = [*tiers[: number - 1], replace(tier, min_amount=amount), *tiers[number:]]
        yield JointAsk(Concession.LOWER_AMOUNT, amount, number), replace(supplier, tiers=lowered)
    if tiers[0].freight:
        free = [replace(tier, freight=None) for tier in tiers]
        yield JointAsk(Concession.FREE_FREIGHT), replace(supplier, tiers=free)
    if (weekday := _best_spread_weekday(supplier.delivery_days)) is not None:
        more = replace(supplier, delivery_days=frozenset({*supplier.delivery_days, weekday}))
        yield JointAsk(Concession.DELIVERY_DAY, weekday), more


def _with_longer_credit(tier: Tier) -> Tier:
    later = tuple(Instalment(share, due.a_month_later()) for share, due in tier.instalments)
    return replace(tier, credit_days=tier.credit_days + _MORE_DAYS, instalments=later)


def _best_spread_weekday(delivery_days: frozenset[int]) -> int | None:
    """Of Monday to Friday, the day that is farthest from any delivery."""
    free = sorted(set(range(5)) - set(delivery_days)) if delivery_days else []
    apart = np.subtract.outer(free, list(delivery_days)) % WEEK
    return free[np.minimum(apart, WEEK - apart).min(axis=1).argmax()] if free else None
