"""Beam search (Ow and Morton, 1988) over later deliveries, to find the best first order.

The plans whose next delivery is soonest are each extended by every trial order. Of the plans
that reach one stage, only the best few go on, and none that is far behind. The search ends when
all that are left began with the same order, or all have passed the horizon.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import NEVER
from engine.joint.pricing import floor_of
from engine.joint.search.cyclic_policy import CyclicPolicy
from engine.joint.search.generator import OrderGenerator, PartialPlans
from engine.joint.search.scorer import Scorer
from engine.joint.search.steady_costs import SteadyCosts
from engine.model import DAYS_A_YEAR

_SAME_SCORE = 1e-7


class BeamResult(NamedTuple):
    winner: int
    behind: Floats  # for each first order: the least by which a plan of it trailed when pruned
    followed: Bools  # whether later orders were tried after it

    @property
    def ranking(self) -> list[int]:
        rows: list[int] = np.argsort(self.behind, kind="stable").tolist()
        return sorted(rows, key=lambda row: row != self.winner)


class BeamSearch:
    def __init__(
        self, steady: SteadyCosts, policy: CyclicPolicy, generator: OrderGenerator, scorer: Scorer
    ) -> None:
        self._generator, self._scorer, self._offers = generator, scorer, steady.table.offers
        data, cycle = steady.data, policy.small.cycle
        self._parameters = parameters = steady.parameters
        self._days_ahead = parameters.horizon * cycle
        self._days_in_stage = max(round(parameters.stage * cycle), 1)
        above_floor = policy.daily_cost - floor_of(data).sum() / DAYS_A_YEAR
        self._margin = parameters.margin * np.fmax(above_floor * cycle, data.delivery_cost)

    def run(self, roots: PartialPlans, day: float) -> BeamResult:
        """Compare plans of one order each, delivered on this day."""
        horizon, size = min(day + self._days_ahead, NEVER), len(roots.day)
        behind, followed = np.full(size, np.inf), np.zeros(size, dtype=bool)
        plans = roots._replace(first=np.arange(size))
        while True:
            lag = plans.score - plans.score.min()
            stage = np.minimum((plans.day - horizon) // self._days_in_stage, 0)
            kept = _survivors(stage, plans, self._parameters.width)
            kept = kept[lag[kept] <= self._margin]
            if stage[kept[0]] == 0 or np.ptp(plans.first[kept]) == 0:
                np.minimum.at(behind, plans.first, lag)
                return BeamResult(int(plans.first[lag.argmin()]), behind, followed)
            lag[kept] = np.inf
            np.minimum.at(behind, plans.first, lag)

            is_soonest = stage[kept] == stage[kept[0]]
            soonest = plans.take(kept[is_soonest])
            followed[soonest.first] = True
            plans = plans.take(kept[~is_soonest]).joined(self._extended(soonest))

    def _extended(self, plans: PartialPlans) -> PartialPlans:
        targets = self._generator.targets(plans, self._parameters)
        orders = self._generator.orders(plans, targets, self._offers, self._parameters)
        return self._scorer.with_later(plans, orders)


def _survivors(stage: Floats, plans: PartialPlans, width: int) -> Ints:
    """The rows of each stage's best few plans, and of its best on each offer, by rising stage.

    The terminal value errs alike for plans that ended on one offer, so the best few are often all
    of one kind. Keeping another kind lets the later orders show which is really cheaper.
    """
    kept, rank, last_stage, last_score = [], 0, None, 0.0
    offers: set[int] = set()
    rows = np.lexsort((plans.score, stage))
    columns = (part[rows].tolist() for part in (stage, plans.score, plans.offer))
    for row, in_stage, score, offer in zip(rows.tolist(), *columns, strict=True):
        if in_stage != last_stage:
            rank, offers = 0, set()
        elif score - last_score <= _SAME_SCORE:
            continue
        if rank < width or offer not in offers:
            kept.append(row)
        offers.add(offer)
        rank, last_stage, last_score = rank + 1, in_stage, score
    return np.array(kept)
