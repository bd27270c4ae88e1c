"""Exponential smoothing of every item's demand, a few periods at a time.

Demand is a level times a weekday's share. Several memories are smoothed side by side, and are
combined by their recent errors (Bates and Granger, 1969). A period that sold out is censored: it
counts as the mean of demand above what sold, as in Tobit smoothing (Pedregal and Trapero, 2024).
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.parameters import PARAMETERS
from engine.demand.records import WEEK

TINY = 1e-9
_LEAST_SPREAD = 0.25  # of a sold-out period's demand, as a share of its mean
_LEAST_SALE = 1e-4  # units; less is rounding
_LEAST_SHARE = 0.02
_FEW_SALES = 20  # a day with no more than these says little of its weekday
_Z = np.linspace(-8, 8, 161)
_INVERSE_MILLS = np.exp(-_Z * _Z / 2) / [math.erfc(z / 2**0.5) for z in _Z] * (2 / math.pi) ** 0.5


class Observed(NamedTuple):
    """Periods as the smoother saw them, with a row for each."""

    demand: Floats  # sales, and what would have sold
    days: Floats  # on sale
    exposure: Floats  # the average days of trade that it was worth
    level: Floats  # that was forecast for it

    def latest(self, periods: int) -> "Observed":
        return Observed._make(each[-periods:] for each in self)


class Smoother:
    def __init__(self, size: int, shop_weekdays: Floats) -> None:
        self.smoothing = np.array(PARAMETERS.smoothing)[:, None]
        self.levels, self.days, self._sums, self.errors = np.zeros((4, len(self.smoothing), size))
        self.dispersion = np.full(size, 2.0)  # variance over mean
        self.silence = np.zeros(size)  # how unlikely the empty periods since the last sale were
        self.since_gap = np.full((2, size), np.inf)  # the demand and the days, after such a run
        self._periods = 0
        self._one_sale = np.ones(size)  # or less, where goods sell in parts of their unit
        self._observed: list[Observed] = []
        self._weights = self.weights()
        self._squares, self._means = np.zeros((2, size))
        self._shop_sums, self._shop_counts = shop_weekdays.copy(), np.ones(WEEK)
        self._own_sums = np.zeros((2, WEEK, size))  # of sales, and of those expected
        self._own = np.ones((WEEK, size))

    @property
    def weekdays(self) -> Floats:
        """Each weekday's sales over the level: the shop's pattern, times the item's own."""
        sales = self._shop_counts * float((self.levels[1] / self.dispersion).sum())
        shares: Floats = _shrunk(sales * self._shop, sales)[:, None] * self._own
        return shares

    @property
    def _shop(self) -> Floats:
        shares: Floats = self._shop_sums / self._shop_counts
        return shares * (WEEK / float(shares.sum()))

    @property
    def seen(self) -> Observed:
        if len(self._observed) > 1:
            columns = zip(*self._observed, strict=True)
            self._observed = [Observed._make(map(np.concatenate, columns))]
        return self._observed[0]

    def weights(self) -> Floats:
        """How far each memory is trusted."""
        worse = np.log((self.errors + TINY) / (self.errors.min(axis=0) + TINY))
        if (selling := self.levels[1] > self.levels[1].mean() / 10).any():
            worse += PARAMETERS.pooling * (worse[:, selling].mean(axis=1)[:, None] - worse)
        weights: Floats = np.exp(-PARAMETERS.sharpness * (worse - worse.min(axis=0)))
        weights /= weights.sum(axis=0)
        return weights

    def observe(self, sold: Floats, days: Floats, sold_out: Bools, weekdays: Ints | None) -> None:
        """A row for each period. Those longer than a day have no weekday.

        `days` are those on which each item was on sale. What would have sold is judged by the level
        before the first row.
        """
        shop = np.ones((1, 1)) if weekdays is None else self._shop[weekdays, None]
        exposure = days if weekdays is None else days * (shop * self._own[weekdays])
        usual, on_sale = (self._weights * self.levels).sum(axis=0) * exposure, exposure > 0
        demand, unseen = self._uncensored(sold * on_sale, usual, sold_out)

        tried, levels = self._smooth(demand, exposure)
        level = (self._weights * levels).sum(axis=1)
        self._observed.append(Observed(demand, days, exposure, level))
        self._periods += len(sold)

        misses = (levels * exposure[:, None] - demand[:, None]) * tried[:, None]
        self.errors = self.errors * PARAMETERS.error_memory ** len(sold) + np.square(misses).sum(0)
        least_sale = sold.min(axis=0, initial=1, where=sold > _LEAST_SALE)
        self._one_sale = np.minimum(self._one_sale, least_sale)
        is_back = np.logical_or.accumulate(sold > 0) | (self.silence < PARAMETERS.gap)
        self.since_gap[:, self.silence >= PARAMETERS.gap] = 0
        self.since_gap += demand.sum(axis=0), (exposure * is_back).sum(axis=0)
        self._learn_silence(sold <= 0, levels[:, 0] * exposure * ~sold_out)
        if weekdays is not None:
            self._learn_weekdays(weekdays, demand * tried, level * days, shop)
        self._learn_dispersion(demand, level * exposure, unseen, tried)
        if weekdays is None or self._periods % WEEK < len(sold):
            self._weights = self.weights()
            self._own = _shrunk(*self._own_sums / self.dispersion)

    def _smooth(self, demand: Floats, exposure: Floats) -> tuple[Bools, Floats]:
        """For each period: the items that had a forecast to try, and the levels before it."""
        fades = 1 - self.smoothing * (exposure > 0)[:, None]
        totals = np.empty((len(demand) + 1, 2, *self.levels.shape))
        totals[0] = self._sums, self.days
        totals[1:, 0], totals[1:, 1] = demand[:, None], exposure[:, None]
        for before, fade, after in zip(totals, fades, totals[1:], strict=False):
            after += fade * before
        levels = np.maximum(totals[:, 0], 0) / np.maximum(totals[:, 1], TINY)
        (self._sums, self.days), self.levels = totals[-1], levels[-1]
        return (exposure > 0) & (totals[:-1, 1, 0] > 0), levels[:-1]

    def _uncensored(self, sold: Floats, mean: Floats, sold_out: Bools) -> tuple[Floats, Floats]:
        """Demand as expected given what sold, and its variance given that."""
        if not sold_out.any():
            return sold, np.zeros_like(sold)
        # Sales that never varied may only have been held down by the stock.
        dispersion = np.maximum(self.dispersion, np.minimum(_LEAST_SPREAD**2 * mean, 1))
        deviation = np.sqrt(dispersion * mean) + TINY
        z = (sold - np.minimum(dispersion, 1) / 2 - mean) / deviation  # half a sale, for continuity
        above = np.maximum(np.interp(z, _Z, _INVERSE_MILLS), z)
        demand = np.where(sold_out, np.maximum(mean + deviation * above, sold), sold)
        return demand, deviation**2 * (1 + (z - above) * above) * sold_out

    def _learn_dispersion(self, demand: Floats, mean: Floats, unseen: Floats, tried: Bools) -> None:
        fades = 1 - (1 - PARAMETERS.dispersion_memory) * tried
        self._squares = _faded(self._squares, fades, (np.square(demand - mean) + unseen) * tried)
        self._means = _faded(self._means, fades, np.maximum(demand + mean, 0) / 2 * tried)
        self.dispersion = (self._squares + 2 * self._one_sale**2) / (self._means + self._one_sale)

    def _learn_silence(self, is_empty: Bools, expected: Floats) -> None:
        lump = np.maximum(self.dispersion, self._one_sale)
        surprise = np.minimum(expected / np.minimum(np.sqrt(lump), lump), PARAMETERS.empty_surprise)
        self.silence = _faded(self.silence, is_empty.astype(float), surprise * is_empty)

    def _learn_weekdays(self, weekdays: Ints, demand: Floats, usual: Floats, shop: Floats) -> None:
        by_weekday = (weekdays == np.arange(WEEK)[:, None]) * 1.0
        weeks = by_weekday.sum(axis=1)
        self._own_sums *= PARAMETERS.item_weekday_memory ** weeks[:, None]
        # A step in the level must not be put down to the weekdays on which it was first seen.
        most = PARAMETERS.weekday_surprise * usual * shop * self._own[weekdays] + self.dispersion
        self._own_sums += by_weekday @ np.array([np.minimum(demand, most), usual * shop])
        # In dispersions, so that no item counts for more because it is sold by the gram.
        sales, expected = np.array([demand, usual * self._own[weekdays]]) @ (1 / self.dispersion)
        share = np.maximum(sales + _FEW_SALES, TINY) / (expected + _FEW_SALES / shop[:, 0])
        fade = PARAMETERS.shop_weekday_memory**weeks
        self._shop_sums = fade * self._shop_sums + by_weekday @ np.minimum(share, 3 * shop[:, 0])
        self._shop_counts = fade * self._shop_counts + weeks


def _faded(start: Floats, fades: Floats, additions: Floats) -> Floats:
    """A sum after some periods, in each of which it fades and is then added to."""
    left = np.cumprod(fades[::-1], axis=0)[::-1]
    total: Floats = start * left[0] + (additions[:-1] * left[1:]).sum(axis=0) + additions[-1]
    return total


def _shrunk(sales: Floats, expected: Floats) -> Floats:
    """Each weekday's sales over those expected, drawn toward 1 as far as chance explains the rest.

    This is James and Stein's estimator, on counts whose variance is their mean.
    """
    expected = expected + TINY
    chance, weights = PARAMETERS.weekday_chance / expected, expected / expected.sum(axis=0)
    excess = np.maximum(sales + TINY, 0) / expected
    excess -= (weights * excess).sum(axis=0)
    real = np.maximum((weights * (np.square(excess) - chance)).sum(axis=0), 0)
    shares: Floats = np.maximum(1 + excess * real / (real + chance), _LEAST_SHARE)
    shares *= WEEK / shares.sum(axis=0)
    return shares
