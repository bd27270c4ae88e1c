"""What was sold, wasted and in stock, entry by entry, and the periods that the entries cover."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints

WEEK = 7
YEAR = 52 * WEEK  # in whole weeks, so that a day has its own weekday a year on
_EPOCH = date(1970, 1, 1).toordinal()


class Period(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"

    @property
    def days(self) -> float:
        return {Period.DAY: 1, Period.WEEK: WEEK, Period.MONTH: 365 / 12}[self]


class Entries(NamedTuple):
    """Figures of one kind, in any order. Those of one item and period add up."""

    item: Ints  # its place among the supplier's items; -1 for the shop's other goods
    day: Ints  # the first of its period, as `date.toordinal` counts
    units: Floats

    def take(self, chosen: Bools | Ints) -> "Entries":
        return Entries(self.item[chosen], self.day[chosen], self.units[chosen])

    def sums(self, rows: int, columns: int) -> Floats:
        """Where days are rows from 0. A cell with no entry is NaN."""
        table, cells = np.full((rows, columns), np.nan), self.day * columns + self.item
        table.ravel()[cells] = np.bincount(cells, self.units)[cells]
        return table


NO_ENTRIES = Entries(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True)
class Records:
    period: Period
    sold: Entries = NO_ENTRIES  # a return is negative
    wasted: Entries = NO_ENTRIES
    stock: Entries = NO_ENTRIES


class DemandEvent(NamedTuple):
    """Days on which the planner knows that demand is so many times the usual."""

    first: date
    last: date
    factor: float
    items: Ints


def event_factors(events: Sequence[DemandEvent], edges: Ints, size: int) -> Floats:
    """Demand over the usual, for each item between each of these days and the next."""
    factors = np.ones((len(edges) - 1, size))
    for first, last, factor, items in events:
        share = np.diff(np.clip(edges, first.toordinal(), last.toordinal() + 1)) / np.diff(edges)
        factors[:, items] *= 1 + (factor - 1) * share[:, None]
    return factors


def weekday_of(days: Ints) -> Ints:
    """Monday is 0."""
    return (days - 1) % WEEK


def period_edges(period: Period, first: int, last: int) -> Ints:
    """The first day of each period from one to another, and of the period after them.

    >>> np.diff(period_edges(Period.MONTH, date(2024, 1, 1).toordinal(), 738_950)).tolist()
    [31, 29, 31]
    """
    if period is not Period.MONTH:
        return np.arange(first, last + period.days + 1, period.days, dtype=np.intp)
    months = (np.array([first, last]) - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")
    edges = np.arange(months[0], months[1] + np.timedelta64(2, "M")).astype("datetime64[D]")
    return edges.astype(np.intp) + _EPOCH
