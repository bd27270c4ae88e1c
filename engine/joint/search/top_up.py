"""Raising trial orders: a line to a price break where that pays, and the whole to a value.

A top-up takes the packs that cost least for each unit of money. On the model in `line_sizes`, an
item adds packs until the next would cost more than a Lagrange multiplier times its value. Bisection
finds the multiplier at which the items add enough.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.joint.lot_bounds import PACK_ROUNDING, LotBounds
from engine.joint.lots import days_for, receive, stock_for
from engine.joint.search.line_sizes import LineSizer, UnsizedOrders
from engine.joint.search.steady_costs import SteadyCosts

_LOWEST, _HIGHEST = 1e-4, 3.0  # the multiplier's bounds


def raised_to_breaks(
    steady: SteadyCosts, bounds: LotBounds, offer: Ints, packs: Floats, daily_values: Floats
) -> Floats:
    """Each line as it is, or at a break: whichever costs least, less the value of its days.

    As in all sizing, the costs are estimates: these leave out the interest on what a break saves.
    """
    data, items = steady.data, steady.data.items
    runs_out = days_for(items, bounds.level * items.pack_size)

    def net_cost(lines: Floats) -> Floats:
        lots = receive(items, runs_out, 0.0, lines * items.pack_size)
        saved = lines * data.pack_value - data.line_values(lines)
        cost = steady.table.lot_cost(offer, lots) - saved * data.terms.offers.price_share[offer]
        return cost - (lots.ends - lots.begins) * daily_values

    best, least = packs, net_cost(packs)
    for break_packs in data.break_packs:
        allowed = (packs > 0) & (packs < break_packs) & (break_packs <= bounds.most)
        if allowed.any():
            lines = np.where(allowed, break_packs, packs)
            cost = net_cost(lines)
            best, least = np.where(cost < least, lines, best), np.fmin(cost, least)
    return best


class TopUp:
    def __init__(self, sizer: LineSizer, unsized: UnsizedOrders, packs: Floats) -> None:
        data, bounds, row = sizer.data, unsized.bounds, sizer.row[unsized.offer]
        items, fewest = data.items, data.fewest_packs
        self._data, self._bounds, self._packs = data, bounds, packs
        self._slope = sizer.late.slope[row]
        self._pack_value = items.pack_size * data.priced(packs).unit_cost
        self._packs_a_multiplier = self._pack_value / self._slope
        self._wanted = sizer.late.level[row] - bounds.level
        self._wanted_early = np.maximum(sizer.early.level[row] - bounds.level, self._wanted)
        until_main = stock_for(items, unsized.to_main) / items.pack_size
        self._early = np.maximum(until_main - bounds.level, 0)
        self._early_packs = np.ceil(self._early)

        unwasted = np.minimum(np.floor(bounds.fresh + PACK_ROUNDING), bounds.most)
        self._least = np.maximum(packs, fewest)
        self._most = np.maximum(unwasted * (unwasted >= fewest), packs)
        # A new line joins at the multiplier that repays its line cost, on the best size for that.
        size = np.minimum(np.sqrt(2 * data.line_cost / self._slope), self._most)
        size = np.maximum(size, fewest)
        joins_at = self._cost(size) / (size * self._pack_value)
        self._joins_at = np.where(packs > 0, -np.inf, joins_at)

    def to(self, value: Floats, bisections: int) -> Floats:
        low, step = np.full(len(value), _LOWEST), _HIGHEST / _LOWEST
        for _ in range(bisections):
            step **= 0.5
            middle = low * step
            low = np.where(self._value(self._at(middle)) < value, middle, low)
        under = self._at(low)
        under = np.where((self._value(under) < value)[:, None], under, self._packs)
        return self._finished(under, self._at(low * step), value)

    def _finished(self, under: Floats, over: Floats, value: Floats) -> Floats:
        """The lines at the higher multiplier, or those at the lower with one raised, if cheaper."""
        raised, cost = self._each_raised(under, value), self._cost(under)
        alone = np.where(raised <= self._bounds.most, self._cost(raised) - cost, np.inf)
        together = (self._cost(over) - cost).sum(axis=1)
        together[self._value(over) < value] = np.inf
        cheapest = np.arange(len(value)), alone.argmin(axis=1)
        under[cheapest] = raised[cheapest]
        best = np.where((alone[cheapest] <= together)[:, None], under, over)
        if (stuck := ~np.isfinite(np.minimum(alone[cheapest], together))).any():
            best[stuck] = self._with_waste(over, value)[stuck]
        return best

    def _value(self, packs: Floats) -> Floats:
        """At the prices that the lines had before the top-up."""
        prices = self._pack_value
        value: Floats = packs @ prices if prices.ndim == 1 else (packs * prices).sum(axis=1)
        return value

    def _at(self, multiplier: Floats) -> Floats:
        more = multiplier[:, None] * self._packs_a_multiplier + 0.5
        early = np.minimum(self._wanted_early + more, self._early_packs)
        packs = np.floor(np.maximum(self._wanted + more, early))
        allowed = np.minimum(np.maximum(packs, self._least), self._most)
        lines: Floats = allowed * (multiplier[:, None] >= self._joins_at)
        return lines

    def _cost(self, packs: Floats) -> Floats:
        early = np.minimum(packs, self._early) * (self._wanted_early - self._wanted)
        wasted = np.maximum(packs - self._bounds.fresh, 0) * self._pack_value
        keeping = self._slope * (packs * (packs / 2 - self._wanted) - early)
        cost: Floats = keeping + wasted + self._data.line_cost * (packs > 0)
        return cost

    def _each_raised(self, packs: Floats, value: Floats) -> Floats:
        """Each line, as it would be if it alone brought the order to its value."""
        missing = (value - self._value(packs))[:, None]
        raised: Floats = np.maximum(
            packs + np.ceil(missing / self._pack_value - PACK_ROUNDING), self._least
        )
        return raised

    def _with_waste(self, packs: Floats, value: Floats) -> Floats:
        """Fill lines until part of a pack expires, those that waste the least share first."""
        full = np.minimum(self._each_raised(packs, value), self._bounds.most)
        wasted = np.maximum(full - self._bounds.fresh, 0) / (full - packs)
        order = np.argsort(wasted, axis=1, kind="stable")
        added = np.take_along_axis((full - packs) * self._pack_value, order, axis=1)
        reached = self._value(packs)[:, None] + added.cumsum(axis=1) - added
        taken = np.empty(packs.shape, dtype=bool)
        np.put_along_axis(taken, order, reached < value[:, None], axis=1)
        return np.where(taken, full, packs)
