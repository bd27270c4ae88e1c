"""Records in tables, with a row for each period and a column for each item."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand.records import YEAR, Period

MOST_DAYS = 2 * YEAR
MEASURES = ("sold", "wasted", "stock")


@dataclass(frozen=True)
class Tables:
    """A cell is NaN where there is no entry."""

    period: Period
    edges: Ints  # each period's first day, and the day after the last
    sold: Floats
    wasted: Floats
    stock: Floats  # at the close
    other_goods: Floats  # their sales in each period, which show when the shop was open

    @property
    def has_sales(self) -> bool:
        """A waste log may come on its own."""
        return not (np.isnan(self.other_goods).all() and np.isnan(self.sold).all())

    @property
    def trade(self) -> Floats:
        """Units sold in each period. A waste log says nothing of trade: its periods are alike."""
        if not self.has_sales:
            return np.where(np.isnan(self.wasted).all(axis=1), np.nan, np.diff(self.edges))
        is_unknown = np.isnan(self.sold).all(axis=1) & np.isnan(self.other_goods)
        units = self.sold.sum(axis=1, where=self.sold > 0) + np.fmax(self.other_goods, 0)
        return np.where(is_unknown, np.nan, units)

    @property
    def last(self) -> date:
        return date.fromordinal(self.edges[-1] - 1)

    def mapped(self, change: Callable[[Floats], Floats]) -> Self:
        sold, wasted, stock = (change(getattr(self, measure)) for measure in MEASURES)
        return replace(self, sold=sold, wasted=wasted, stock=stock)

    def take(self, columns: Ints) -> Self:
        if np.array_equal(columns, range(self.sold.shape[1])):
            return self
        return self.mapped(lambda table: table.take(columns, axis=1))

    def between(self, edges: Ints) -> Self:
        """With these periods, which are empty where they are new."""
        if np.array_equal(edges, self.edges):
            return self
        rows = np.searchsorted(self.edges[:-1], edges[:-1]).clip(max=len(self.sold) - 1)
        factors = np.where(self.edges[rows] == edges[:-1], 1, np.nan)
        if (factors == 1).all() and rows.size and (np.diff(rows) == 1).all():  # it needs no copy
            moved = self.mapped(lambda table: table[rows[0] : rows[-1] + 1])
        else:
            moved = self.mapped(lambda table: table[rows] * factors[:, None])
        return replace(moved, edges=edges, other_goods=self.other_goods[rows] * factors)
