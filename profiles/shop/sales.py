"""The shop's sales, waste and closing stock, by the till's own labels."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.records import Entries, Period, Records, weekday_of

# `trade` is all that the sheet sold in a period, under each label that the sheet speaks for.
MEASURES = ("sold", "refunded", "wasted", "stock", "takings", "trade")
ALL_DAY = (0, 86_400)
_WHOLE_DAY, _FEWEST_OF_A_WHOLE_DAY = 0.75, 3  # of the goods that sold on it; labels
_MOST_HOURS = 0.9  # of those that are kept


class Kinship(NamedTuple):
    """For each label."""

    goods: Ints  # the same number for the labels of one product
    is_variant: Bools


@dataclass(frozen=True)
class Table:
    """A cell is NaN where nothing is known. A measure with no cell at all is left out."""

    rows: Ints  # each is a period's first day, then the seconds of its first and last sale
    figures: Mapping[str, Floats]  # with a column for each label

    @classmethod
    def of(
        cls,
        records: Records,
        hours: Mapping[int, tuple[int, int]],
        spoken_for: Bools,
        takings: Entries,
        columns: Ints,
        sizes: Floats,
    ) -> Self:
        """Each entry's item has a column, with so many of that column's units in one of its own."""
        given = records.sold, records.sold, records.wasted, records.stock, takings
        first = min(each.day.min() for each in given if each.day.size)
        last = max(each.day.max(initial=0) for each in given)
        is_given, figures = np.zeros(last + 1 - first, bool), {}
        for each in given:
            is_given[each.day - first] = True
        days, row_of = np.flatnonzero(is_given) + first, np.cumsum(is_given) - 1
        for measure, each in zip(MEASURES, given, strict=False):
            if measure in ("sold", "refunded"):
                each = each.take((each.units < 0) == (measure == "refunded"))
            if each.day.size:
                factors = {"takings": np.ones_like(sizes), "refunded": -sizes}.get(measure, sizes)
                cells = columns[each.item], row_of[each.day - first]
                placed = Entries(*cells, each.units * factors[each.item])
                figures[measure] = placed.sums(days.size, spoken_for.size)
        table = cls(np.array([(day, *hours.get(day, ALL_DAY)) for day in days.tolist()]), figures)
        if records.sold.day.size:
            is_open = spoken_for & ~np.isnan(table.net).all(axis=1, keepdims=True)
            figures["trade"] = np.where(
                is_open, np.fmax(table.net, 0).sum(1, keepdims=True), np.nan
            )
        return table

    @classmethod
    def joining(cls, tables: Iterable[Self], width: int) -> Self:
        parts = [table.widened(width) for table in tables]
        if len(parts) == 1:
            return parts[0]
        rows = np.concatenate([np.zeros((0, 3), np.intp), *(part.rows for part in parts)])
        measures = {measure for part in parts for measure in part.figures}
        return cls(rows, {m: np.concatenate([p.get(m, width) for p in parts]) for m in measures})

    @property
    def days(self) -> Ints:
        return self.rows[:, 0]

    @property
    def net(self) -> Floats:
        sold = self.get("sold")
        return plus(sold, -self.figures["refunded"]) if "refunded" in self.figures else sold

    @cached_property
    def with_sales(self) -> list[int]:
        """The columns that have a figure for any."""
        return np.flatnonzero(~np.isnan(self.get("sold")).all(axis=0)).tolist()

    def get(self, measure: str, width: int = 0) -> Floats:
        width = max((each.shape[1] for each in self.figures.values()), default=width)
        return self.figures.get(measure, np.broadcast_to(np.nan, (len(self.rows), width)))

    def take(self, rows: Bools | Ints) -> Self:
        return type(self)(self.rows[rows], {m: each[rows] for m, each in self.figures.items()})

    def widened(self, width: int) -> Self:
        """For the labels that have come since."""

        def padded(cells: Floats) -> Floats:
            more = np.full((len(cells), width - cells.shape[1]), np.nan)
            return np.hstack([cells, more]) if more.shape[1] else cells

        return type(self)(self.rows, {m: padded(each) for m, each in self.figures.items()})

    def by_period(self) -> Self:
        """With the parts of a day added up."""
        return self._folded(np.diff(self.days, prepend=0) != 0)

    def updated(self, new: Self, kin: Kinship) -> Self:
        """Rows that are timed outside the hours already kept are added. The others replace."""
        both = self.joining([self, new], kin.goods.size)
        kept, (days, starts, ends) = len(self.rows), self.rows.T
        for row in np.flatnonzero(np.isin(new.days, days, kind="table")).tolist():
            day, start, end = new.rows[row]
            within = ((starts <= start) & (end <= ends)) | ((start <= starts) & (ends <= end))
            old = np.flatnonzero((days == day) & (within | ((start < ends) & (starts < end))))
            if (is_part := new._is_part_of(self, row)).any():
                for cells in both.figures.values():
                    cells[kept + row, is_part] = np.nan
            if old.size:
                both._replace(old, kept + row, kin)
        is_known = np.logical_or.reduce([~np.isnan(e).all(axis=1) for e in both.figures.values()])
        order = np.lexsort(both.rows.T[::-1])
        both = both.take(order[is_known[order]])
        return both._folded(np.abs(np.diff(both.rows, axis=0, prepend=-1)).sum(axis=1) > 0)

    def days_within(self, kept: Self) -> list[int]:
        """Those of which it has only some of the hours that are kept."""
        edges = sorted({0, len(self.rows) - 1})
        return [int(self.days[row]) for row in edges if self._is_part_of(kept, row).any()]

    def _is_part_of(self, kept: Self, row: int) -> Bools:
        """For each label. Only a first or last day can be cut short, and one label is a mend."""
        (day, start, end), (days, starts, ends) = self.rows[row], kept.rows.T
        sold = ~np.isnan(self.get("sold")[row])
        is_longer = (
            (starts <= start) & (end <= ends) & (end - start < _MOST_HOURS * (ends - starts))
        )
        is_longer &= (days == day) & (kept.rows[:, 1:] != ALL_DAY).any(axis=1)
        is_cut = row in (0, len(self.rows) - 1) and start < end and sold.sum() > 1
        found: Bools = np.isfinite(kept.get("trade", sold.size)[is_longer & is_cut]).sum(axis=0) > 0
        return found

    def first_change(self, other: Self) -> int | None:
        """The first day on which the two differ."""
        size = min(len(self.rows), len(other.rows))
        is_same = (self.rows[:size] == other.rows[:size]).all(axis=1)
        for measure in {*self.figures, *other.figures} if size else ():
            ours, theirs = self.get(measure)[:size], other.get(measure)[:size]
            is_same &= ((ours == theirs) | (np.isnan(ours) & np.isnan(theirs))).all(axis=1)
        row = int(np.append(is_same, False).argmin())
        return min(
            [*self.days[row : row + 1].tolist(), *other.days[row : row + 1].tolist()], default=None
        )

    def _replace(self, old: Ints, new: int, kin: Kinship) -> None:
        """A row replaces its own label's figure, and a sheet a day only if it holds it whole."""
        given = {measure: ~np.isnan(self.get(measure)[new]) for measure in MEASURES}
        sold, spoken_for, goods = given["sold"], given["trade"], kin.goods
        had_sold = (self.get("sold")[old] > 0).any(axis=0)
        then, now = set(goods[had_sold & spoken_for].tolist()), set(goods[sold].tolist())
        is_whole = len(then & now) >= max(_WHOLE_DAY * len(then), _FEWEST_OF_A_WHOLE_DAY)
        # Or the same goods under another label would count twice.
        respelled = list(now.difference(goods[sold & had_sold].tolist()))
        gone = spoken_for if is_whole else sold | (np.isin(goods, respelled) & ~kin.is_variant)
        for measure, cells in self.figures.items():
            if measure == "trade" and not is_whole:
                before = np.nansum(cells[old], axis=0)
                cells[new, spoken_for] = np.fmax(cells[new], before)[spoken_for]
            replaced = given[measure]
            if measure in ("sold", "refunded", "takings") or (is_whole and replaced.any()):
                replaced = replaced | gone
            cells[np.ix_(old, replaced)] = np.nan

    def _folded(self, is_first: Bools) -> Self:
        """Each row that is not a first one is added to the last that is. Of stock, the later."""
        if is_first.all():
            return self
        table, into = self.take(is_first), np.cumsum(is_first) - 1
        for measure, cells in table.figures.items():
            for row in np.flatnonzero(~is_first).tolist():
                was, more = cells[into[row]], self.figures[measure][row]
                later = np.where(np.isnan(more), was, more)
                cells[into[row]] = later if measure == "stock" else plus(was, more)
        return table


def plus(some: Floats, more: Floats) -> Floats:
    """NaN only where both are."""
    return np.where(np.isnan(some), more, np.where(np.isnan(more), some, some + more))


def periods_named(period: Period, first_day: int) -> str:
    """Days, months, and weeks from each weekday are kept in tables of their own."""
    return f"{period}-{weekday_of(np.array(first_day))}" if period is Period.WEEK else str(period)


def period_of(periods: str) -> Period:
    return Period(periods.partition("-")[0])


def by_year(table: Table) -> Iterator[tuple[int, Table]]:
    years = np.array([date.fromordinal(day).year for day in table.days.tolist()])
    return ((year, table.take(years == year)) for year in sorted(set(years.tolist())))
