"""What becomes of a new lot of each item, in every future, for any size of lot."""

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.joint.lots import stock_for
from engine.profit.shelf import Shelf

_GROWTH = 2  # of each age at which sales are added up, over the one before


class NewLot:
    """By each of a few ages, the units as bought that demand would have called for.

    These are sorted, so the mean over futures for a lot of any size takes one binary search.
    """

    def __init__(self, shelf: Shelf, day: float, next_days: Floats) -> None:
        """The lot comes on `day`, and the delivery after it on any of `next_days`."""
        self.shelf, self.day, self.next_days = shelf, day, next_days
        ages = shelf.edges[int(day) :] - day
        ages = ages[: np.searchsorted(ages, max(shelf.life.max(), next_days[-1] - day)) + 1]
        bought = np.diff(stock_for(shelf.unit_items, np.minimum(ages[:, None], shelf.life)), axis=0)
        called_for = (
            shelf.unmet[int(day) :][: len(bought)] * (bought.T / np.diff(ages)).T[..., None]
        )
        for row in range(1, len(called_for)):  # several times as fast as cumsum on this axis
            called_for[row] += called_for[row - 1]

        ages = ages[1:]
        first_of_kind = np.diff(np.floor(np.log(ages) / np.log(_GROWTH)), prepend=-1) > 0
        kept = first_of_kind | (ages == ages[-1]) | (ages[:, None] == next_days - day).any(axis=1)
        self.ages: Floats = np.minimum(np.append(0, ages[kept])[:, None], shelf.life)
        self.in_cover = (ages[kept] <= next_days[:, None] - day)[..., None]  # by next day and age
        self._index(called_for[kept].swapaxes(0, 1))

    def _index(self, called_for: Floats) -> None:
        """From a table by item, age and future."""
        size, ages, self._futures = called_for.shape
        self._sums = np.zeros((size, ages, self._futures + 1))
        np.cumsum(np.sort(called_for), axis=2, out=self._sums[..., 1:])
        self._starts = np.arange(size * ages).reshape(size, ages) * (self._futures + 1)
        merged = called_for.reshape(size, -1)
        order = merged.argsort()
        merged = np.take_along_axis(merged, order, axis=1)
        self.most: Floats = merged[:, -1]  # that any future calls for
        # At each place in an item's sorted figures: how many of each age's come before it.
        self._before = np.zeros((size, order.shape[1] + 1, ages), dtype=np.int16)
        np.put_along_axis(self._before[:, 1:], order[..., None] // self._futures, 1, axis=2)
        np.cumsum(self._before, axis=1, out=self._before)
        # Each item's figures are scaled into a band of their own, so that one search serves all.
        self._bands, self._scale = np.arange(size), 0.5 / (self.most + 1)
        self._keys = (merged * self._scale[:, None] + self._bands[:, None]).ravel()

    def used(self, units: Floats) -> Floats:
        """The expected units that are sold, or decay on the way to a sale, by item and age."""
        under = self._futures_under(units)
        sums = self._sums.take(under + self._starts)
        used: Floats = (sums + units[..., None] * (self._futures - under)) / self._futures
        return used

    def chance_of_using(self, units: Floats) -> Floats:
        """That the last of so many units is used, by item and age."""
        chance: Floats = 1 - self._futures_under(units) / self._futures
        return chance

    def sell_out_chance(self, units: Floats, cover: int) -> Floats:
        """Before the delivery on `next_days[cover]`. With no lot, that any sale is lost."""
        nearly = np.maximum(units * (1 - 1e-6), 1e-10 * (self.most + 1))
        return self.chance_of_using(nearly)[..., int(self.in_cover[cover].sum()) - 1]

    def _futures_under(self, units: Floats) -> NDArray[np.int16]:
        places = np.searchsorted(self._keys, np.minimum(units * self._scale, 0.75) + self._bands)
        return self._before.reshape(-1, self._before.shape[2]).take(places + self._bands, axis=0)
