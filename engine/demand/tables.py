"""Records in tables, with a row for each period and a column for each item."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand.records import WEEK, Entries, Period, Records, period_edges

MOST_DAYS = 104 * WEEK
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

    @classmethod
    def of(cls, records: Records, size: int) -> Self:
        """Of the last two years. There must be at least one entry."""
        measures = [getattr(records, measure) for measure in MEASURES]
        days = [
            day for each in measures if each.day.size for day in (each.day.min(), each.day.max())
        ]
        edges = _latest(period_edges(records.period, int(min(days)), int(max(days))))

        def table(entries: Entries) -> Floats:
            rows = np.searchsorted(edges, np.arange(edges[0], edges[-1]), "right") - 1
            item, day, units = entries.take(entries.day >= edges[0])
            return Entries(item + 1, rows[day - edges[0]], units).sums(len(edges) - 1, size + 1)

        sold, wasted, stock = map(table, measures)
        return cls(records.period, edges, sold[:, 1:], wasted[:, 1:], stock[:, 1:], sold[:, 0])

    @property
    def has_sales(self) -> bool:
        """A waste log may come on its own."""
        return not (np.isnan(self.other_goods).all() and np.isnan(self.sold).all())

    @property
    def trade(self) -> Floats:
        """Units sold in each period. A waste log says nothing of trade: its periods are alike."""
        if not self.has_sales:
            return np.where(np.isnan(self.wasted).all(axis=1), np.nan, np.diff(self.edges))
        every = np.column_stack([self.sold, self.other_goods])
        return np.where(np.isnan(every).all(axis=1), np.nan, np.fmax(every, 0).sum(axis=1))

    @property
    def last(self) -> date:
        return date.fromordinal(self.edges[-1] - 1)

    def mapped(self, change: Callable[[Floats], Floats]) -> Self:
        sold, wasted, stock = (change(getattr(self, measure)) for measure in MEASURES)
        return replace(self, sold=sold, wasted=wasted, stock=stock)

    def take(self, columns: Ints, scales: Floats | float = 1.0) -> Self:
        """These columns, in other units. A column of -1 is empty."""
        factors = np.where(columns < 0, np.nan, scales)
        if np.array_equal(columns, range(self.sold.shape[1])) and (factors == 1).all():
            return self
        return self.mapped(lambda table: table.take(columns, axis=1) * factors)

    def between(self, edges: Ints) -> Self:
        """With these periods, which are empty where they are new."""
        if np.array_equal(edges, self.edges):
            return self
        rows = np.searchsorted(self.edges[:-1], edges[:-1]).clip(max=len(self.sold) - 1)
        factors = np.where(self.edges[rows] == edges[:-1], 1, np.nan)
        moved = self.mapped(lambda table: table[rows] * factors[:, None])
        return replace(moved, edges=edges, other_goods=self.other_goods[rows] * factors)


def _latest(edges: Ints) -> Ints:
    """With room for a part period at the end."""
    return edges[np.searchsorted(edges, edges[-2] - MOST_DAYS) :]
