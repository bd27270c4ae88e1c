"""The demand that would reach a new lot of each item, by the lot's age.

Until an item's line must be placed, its stock sells as expected. From then on, the demand made on
that stock is a gamma variable. Each expiry takes some of it away, and each sale that finds nothing
is lost; after either, the variable is fitted again to its mean and variance. What it
exceeds the stock by falls to the new lot. Nothing is drawn at random, and items are kept apart.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand.gamma import Gamma
from engine.demand.smoothing import TINY
from engine.profit.stock import ExpectedStock

_EXACT_DAYS = 15  # after the delivery, in which older lots expire on their own day
_SURELY = 4  # standard deviations


class NewLot:
    """Arrays are by age or by gap, perhaps by trial, and by item. Units are as bought."""

    def __init__(
        self,
        stock: ExpectedStock,
        day: float,
        placed: Floats,
        gaps: Ints,
        ages: Ints | None,
        safety: Floats,
    ) -> None:
        """The next delivery is any of `gaps` days later, and must find `safety` days' stock."""
        self.day, self.gaps, self.placed, self._safety = day, gaps, placed, safety
        days = {*placed.tolist(), day, *(day + gaps).tolist()}
        days.update(() if ages is None else (day + ages).ravel().tolist())
        if safety.any():
            reach = day + gaps[:, None] + safety
            days.update(np.floor(reach).ravel().tolist(), np.ceil(reach).ravel().tolist())
        edges = stock.edges(placed.min(), days, day + _EXACT_DAYS)
        first = int(np.searchsorted(edges, day))
        demand, weight, arriving, expiring, held = stock.between(edges, day)

        # The mean, the variance of chance sales, and how far an error in the level moves it.
        forecast, wanted, is_open = stock.forecast, demand * weight, edges[:-1, None] >= placed
        ahead = (edges[1:] + edges[:-1])[:, None] / 2 - placed
        error = np.sqrt(forecast.level_variance(stock.data.request.today, ahead))
        steps = np.array([wanted, wanted * weight * forecast.dispersion, wanted * error])
        steps[1:] *= is_open
        moments = steps.cumsum(axis=1)
        self.is_expiring = np.zeros(len(placed), dtype=bool)
        has_expiry, has_arrival = expiring.max(axis=1) > 0, arriving.max(axis=1) > 0
        has_arrival[first], has_arrival[first + 1 :] = first > 0, False
        for row in np.flatnonzero(has_expiry | has_arrival).tolist():
            before = after = moments[:, row - 1]
            if has_expiry[row]:
                self.is_expiring |= (row > first) & (expiring[row] > 1.001 * before[0])
                after = _less(after, expiring[row])
            if has_arrival[row]:
                after = _at_most(after, held[row] - arriving[row])
            moments[:, row:] += (after - before)[:, None]

        self._ages, self._columns = edges[first + 1 :] - day, np.arange(len(placed))
        mean, chance, level = np.maximum(moments[:, first:], 0)
        variance, held = chance + level * level, held[first:]
        shift = _less_skewed(mean, variance)
        mean, held = mean + shift, held + shift
        unmet = Gamma(mean, variance).excess(held)
        # A later delivery does not undo what was wanted before it.
        most = np.maximum.accumulate(unmet)
        peak = np.maximum.accumulate(np.arange(len(unmet))[:, None] * (unmet >= most))
        added = most - np.concatenate([np.zeros_like(most[:1]), most[:-1]])
        self._lacking, self._wanted, self._most = mean - held, wanted[first:], most

        rows = np.searchsorted(self._ages, gaps)
        self.demand: Floats = demand[first:].cumsum(axis=0)[rows]
        self.short: Floats = np.minimum(added / weight[first:], demand[first:]).cumsum(axis=0)[rows]
        self.beyond_stock: Floats = self._lacking[rows]  # on average; below 0 if stock is left
        if ages is None:
            return
        cells = peak[np.searchsorted(self._ages, ages), self._columns][:, None], self._columns
        self._held, self._unmet = held[cells], unmet[cells]
        self._demanded = Gamma(mean[cells], variance[cells])

    @property
    def most(self) -> Floats:
        """That could be used."""
        return np.maximum(self._demanded.most - self._held, 0)

    def used(self, units: Floats) -> Floats:
        """The expected units that are sold, or decay on the way to a sale."""
        return self._unmet - self._demanded.excess(self._held + units)

    def chance_of_using(self, units: Floats) -> Floats:
        """That the last of so many units is used."""
        return self._demanded.above(self._held + units)

    def needed(self, life: Floats | float, *, safely: bool) -> Floats:
        """For a certain demand: the units that last for each gap, or for all of their life."""
        days = np.minimum(self.gaps[:, None] + self._safety * safely, life)
        rows = np.minimum(np.searchsorted(self._ages, days), len(self._ages) - 1)
        cells, lengths = (rows, self._columns), np.diff(self._ages, prepend=0)[rows]
        lacking = self._lacking[cells] - self._wanted[cells] * (self._ages[rows] - days) / lengths
        earlier = self._most[rows - 1, self._columns] * (rows > 0)
        units: Floats = np.maximum(lacking, earlier)
        return units


def _less_skewed(mean: Floats, variance: Floats) -> Floats:
    """Counts are less skewed than a gamma variable, by half where they are Poisson's.

    Adding this to both demand and stock allows for that, where demand is well clear of 0.
    """
    spread = (variance + TINY) / (mean + TINY)
    clear = np.clip(np.sqrt(mean / spread) - 2, 0, 1)
    shift: Floats = clear * mean / np.maximum(2 * spread - 1, 1)
    return shift


def _less(moments: Floats, expiring: Floats) -> Floats:
    """The demand that is left on newer stock, once a lot that was so large has expired."""
    mean, chance, level = moments
    variance = np.maximum(chance, 0) + level * level
    if not (expiring > np.maximum(mean - _SURELY * np.sqrt(variance), 0)).any():
        return np.array([mean - expiring, chance, level])
    demand = Gamma(mean, variance)
    return _moments(demand.excess(expiring), variance, level, *demand.cut_at(expiring, over=True))


def _at_most(moments: Floats, held: Floats) -> Floats:
    """The demand that found stock."""
    mean, chance, level = moments
    demand = Gamma(mean, variance := np.maximum(chance, 0) + level * level)
    return _moments(mean - demand.excess(held), variance, level, *demand.cut_at(held, over=False))


def _moments(mean: Floats, variance: Floats, level: Floats, kept: Floats, slope: Floats) -> Floats:
    level = level * slope
    return np.array([mean, np.maximum(variance * kept - level * level, 0), level])
