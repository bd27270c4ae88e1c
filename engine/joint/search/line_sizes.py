"""The packs on each line of a trial order. Arrays are trials by items.

Lines are sized on a quick model, and priced properly afterwards. In the model, the cost of one
more pack, less what it is worth, rises in a straight line with the stock, from 0 at an *ideal*
level. There are two ideals. An *early* pack, sold before the next main order, saves buying it on
a small order; a *late* one saves only the main order's lower cost.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.joint.lot_bounds import PACK_ROUNDING, LotBounds
from engine.joint.lots import stock_for
from engine.joint.search.cyclic_policy import CyclicPolicy
from engine.joint.search.steady_costs import AGES, SteadyCosts

_LEAST_SLOPE = 1e-12  # of a pack's value


class MarginalCosts(NamedTuple):
    """The straight line, by offer and item."""

    age: Floats  # the days that the ideal level lasts
    level: Floats  # in packs
    slope: Floats


class UnsizedOrders(NamedTuple):
    """Orders to be sized: each has an offer, and days for which it must and may provide."""

    bounds: LotBounds
    offer: Ints
    needed: Floats  # packs
    to_next: Floats  # days until the next delivery, with safety stock
    to_main: Floats  # the same, until the next main order

    def take(self, rows: Ints) -> "UnsizedOrders":
        return UnsizedOrders._make([self.bounds.take(rows), *(part[rows] for part in self[1:])])


class LineSizer:
    def __init__(self, steady: SteadyCosts, policy: CyclicPolicy) -> None:
        self.data, self._policy = steady.data, policy
        # The table has each item's first price, so the days are valued at that price too.
        main, small = (steady.saved_by_breaks(*each[:2]) for each in (policy.main, policy.small))
        self.late = _marginal_costs(steady, policy.main.cycle, policy.main_rates + main)
        early_values, least = policy.small_rates + small, steady.data.least_value
        if least[policy.small.offer] == least[-1]:
            # Small orders have no lower offer, so what a main order takes they must make up.
            harder = max(policy.small.multiplier - policy.main.multiplier, 0)
            early_values = early_values - harder * steady.daily_value
        self.early = _marginal_costs(steady, policy.main.cycle, early_values)
        # Each offer's row in those. One that is not in the table is sized as the next below it is.
        self.row: Ints = np.argmax(least[steady.table.offers] <= least[:, None], axis=1)

    def economical(self, unsized: UnsizedOrders) -> Floats:
        """What is needed, and whole cycles more where they pay for themselves."""
        data, bounds, row = self.data, unsized.bounds, self.row[unsized.offer]
        more = self._whole_cycles(self.late.age[row], unsized.to_main, self._policy.main.cycle)
        cover, ideal = unsized.to_main + more, self.late.level[row]
        if not self._policy.is_even:
            cover = np.where(more > 0, cover, self._toward_main(unsized, row))
            ideal = np.where(more > 0, ideal, self.early.level[row])
        packs = np.minimum(
            bounds.packs_to_last(data, cover), np.floor(bounds.fresh + PACK_ROUNDING)
        )
        packs = np.maximum(packs, unsized.needed)

        # An item that could wait is taken only if its line pays.
        cost = self.late.slope[row] * packs * (bounds.level - ideal + packs / 2) + data.line_cost
        wanting = stock_for(data.items, cover) > bounds.level * data.items.pack_size
        pays = wanting & (cost < 0) & (packs >= data.fewest_packs)
        sized: Floats = packs * ((unsized.needed > 0) | pays)
        return sized

    def _toward_main(self, unsized: UnsizedOrders, row: Ints) -> Floats:
        """The days to cover: until the main order, or the small one that is nearer the ideal."""
        ideal = np.minimum(self.early.age[row], self.data.items.shelf_life_days)
        days = unsized.to_next + self._whole_cycles(
            ideal, unsized.to_next, self._policy.small.cycle
        )
        nearer_main = (days >= unsized.to_main) | (2 * ideal > days + unsized.to_main)
        return np.where(nearer_main, unsized.to_main, days)

    def _whole_cycles(self, ideal: Floats, days: Floats, cycle: float) -> Floats:
        """The days to add, in whole cycles, to come nearest the ideal within the shelf life."""
        limit = np.minimum(ideal + cycle / 2, self.data.items.shelf_life_days)
        more: Floats = cycle * np.floor(np.maximum(limit - days, 0) / cycle)
        return more


def _marginal_costs(steady: SteadyCosts, cycle: float, daily_values: Floats) -> MarginalCosts:
    """Draw the line through the ideal level, or half a cycle, and the level 1.5 cycles later."""
    data, ages = steady.data, (AGES[1:] + AGES[:-1]) / 2
    packs = stock_for(data.items, AGES[:, None]) / data.items.pack_size
    net_costs = steady.table.slopes - daily_values
    age = ages[(net_costs >= 0).argmax(axis=1)]
    near = np.maximum(age, cycle / 2)
    pieces = np.minimum(np.searchsorted(ages, [near, near + 1.5 * cycle]), len(ages) - 1)
    offers, columns = np.arange(len(net_costs))[:, None], np.arange(data.items.size)
    start, end = packs[pieces, columns], packs[pieces + 1, columns]
    cost = net_costs[offers, pieces, columns] * np.diff(AGES)[pieces] / (end - start)
    level = (start + end) / 2
    slope = np.fmax((cost[1] - cost[0]) / (level[1] - level[0]), _LEAST_SLOPE * data.pack_value)
    return MarginalCosts(age, np.nan_to_num(level[0] - cost[0] / slope, posinf=0, neginf=0), slope)
