"""Records in tables, with a row for each period and a column for each item."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.records import WEEK, Entries, Period, Records, period_edges

MOST_DAYS = 104 * WEEK
MEASURES = ("sold", "wasted", "stock")
_SURELY_LISTED = 3  # periods with a sale, over which a file of all the goods would name an item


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

    def sales(self, column: int, first: date, until: date) -> float:
        """From one day until another. A week's total is spread evenly over its days."""
        days = np.diff(np.clip(self.edges, first.toordinal(), until.toordinal()))
        return float(np.nansum(self.sold[:, column] * days / np.diff(self.edges)))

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

    def with_empty_shelves(self, edges: Ints, is_empty: Bools) -> Self:
        """With a closing stock of 0 where it is, in those of these periods that the tables have."""
        marks = np.where(is_empty, 0.0, np.nan)
        marked = Tables(self.period, edges, marks, marks, marks, marks[:, 0]).between(self.edges)
        return replace(self, stock=marked.stock)

    def lines_up_with(self, other: "Tables") -> bool:
        same_weekday = (self.edges[0] - other.edges[0]) % WEEK == 0
        return self.period is other.period and (
            self.period is not Period.WEEK or bool(same_weekday)
        )

    def updated(self, new: Self) -> Self:
        """A period that is given again replaces the old, in the measures that it is given for."""
        first, last = min(self.edges[0], new.edges[0]), max(self.edges[-2], new.edges[-2])
        edges = _latest(period_edges(self.period, int(first), int(last)))
        old, new = self.between(edges), new.between(edges)
        has_entry = {measure: ~np.isnan(getattr(new, measure)) for measure in MEASURES}
        anything: Bools = np.logical_or.reduce(list(has_entry.values()))
        given = anything.any(axis=1) | ~np.isnan(new.other_goods)
        replaced = given[:, None] & _speaks_for(old.sold[given], np.asarray(anything.any(axis=0)))
        sold, wasted, stock = (
            np.where(replaced & has_entry[key].any(), getattr(new, key), getattr(old, key))
            for key in MEASURES
        )
        others = np.where(given & new.has_sales, new.other_goods, old.other_goods)
        return replace(old, sold=sold, wasted=wasted, stock=stock, other_goods=others)


def _speaks_for(old_sales: Floats, named: Bools) -> Bools:
    """Every item, unless the new records are plainly of only some of the goods."""
    periods = (old_sales > 0).sum(axis=0)
    is_other_goods = not (named & (periods > 0)).any()
    return named if is_other_goods else np.logical_or(named, periods < _SURELY_LISTED)


def _latest(edges: Ints) -> Ints:
    """With room for a part period at the end."""
    return edges[np.searchsorted(edges, edges[-2] - MOST_DAYS) :]
