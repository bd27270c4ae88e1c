"""The shop's sales, waste and closing stock, by the till's own labels.

Sales records format 2. Each sheet that was learned from is kept whole, and the tables, a file a
year, are what those that stand come to. docs/formats.md describes the files.
"""

import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints
from engine.demand.records import WEEK, Entries, Period, Records, weekday_of
from profiles.errors import InputError
from profiles.storage.transaction import Files

FORMAT = 2
# `trade` is all that the sheet sold in a period, under each label that the sheet speaks for.
MEASURES = ("sold", "refunded", "wasted", "stock", "takings", "trade")
ALL_DAY = (0, 86_400)
_WHOLE_DAY, _FEWEST_OF_A_WHOLE_DAY = 0.75, 3  # of the goods that sold on it; labels
_MOST_HOURS = 0.9  # of those that are kept
_DAMAGE = (ValueError, LookupError, TypeError, EOFError, OSError, RuntimeError, zlib.error)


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


ALL_PERIODS = (str(Period.DAY), *(f"{Period.WEEK}-{n}" for n in range(WEEK)), str(Period.MONTH))


class SalesFiles:
    def __init__(self, files: Files, folder: Path) -> None:
        self._files, self._tables, self._sheets = files, folder / "sales", folder / "sheets"
        self._read: dict[Path, Table] = {}
        self._joined: dict[object, Table] = {}
        self._changed: dict[Path, tuple[Table, Mapping[str, bytes]]] = {}

    def years(self) -> dict[str, list[int]]:
        """That each kind of period has a table for."""
        found: dict[str, list[int]] = {}
        for path in sorted(
            {*self._files.within(self._tables, "*-[0-9][0-9][0-9][0-9].npz"), *self._read}
        ):
            found.setdefault(path.stem[:-5], []).append(int(path.stem[-4:]))
        return {periods: found[periods] for periods in ALL_PERIODS if periods in found}

    def table(self, periods: str, years: Iterable[int], width: int) -> Table:
        paths = [self._path(periods, year) for year in years]
        for path in paths:
            if path not in self._read and (data := self._files.read(path)) is not None:
                self._read[path] = _table(arrays_in(data, path), path, width)
        return Table.joining((self._read[path] for path in paths if path in self._read), width)

    def by_period(self, periods: str, years: tuple[int, ...], width: int) -> Table:
        if (key := (periods, years, width)) not in self._joined:
            self._joined[key] = self.table(*key).by_period()
        return self._joined[key]

    def put(self, periods: str, year: int, table: Table) -> None:
        self._read[path := self._path(periods, year)] = table
        self._changed[path], self._joined = (table, {}), {}

    def sheet(self, entry: int, width: int) -> tuple[Table, Mapping[str, bytes]]:
        """What an entry learned from, and the attachments that it was kept with."""
        path = self._sheets / f"{entry}.npz"
        if path in self._changed:
            return self._changed[path]
        arrays = arrays_in(self._files.read(path) or b"", path)
        attached = {key: each.tobytes() for key, each in arrays.items() if each.dtype == np.uint8}
        return _table(arrays, path, width), attached

    def put_sheet(self, entry: int, table: Table, attached: Mapping[str, bytes]) -> None:
        self._changed[self._sheets / f"{entry}.npz"] = table, attached

    def forget(self) -> None:
        """All that was read, and all that was put."""
        self._read, self._joined, self._changed = {}, {}, {}

    def stage(self) -> None:
        for path, (table, attached) in self._changed.items():
            self._files.write(path, _dump(table, attached) if table.rows.size else None)

    def _path(self, periods: str, year: int) -> Path:
        return self._tables / f"{periods}-{year:04}.npz"


def by_year(table: Table) -> Iterator[tuple[int, Table]]:
    years = np.array([date.fromordinal(day).year for day in table.days.tolist()])
    return ((year, table.take(years == year)) for year in sorted(set(years.tolist())))


def arrays_in(data: bytes, path: Path) -> dict[str, NDArray[Any]]:
    try:
        with np.lib.npyio.NpzFile(BytesIO(data)) as file:
            return dict(file)
    except (*_DAMAGE, zipfile.BadZipFile):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    return InputError(
        f"the sales records {path} are damaged. They are left as they are: "
        "restore them from a backup"
    )


def _table(arrays: Mapping[str, NDArray[Any]], path: Path, width: int) -> Table:
    if "format" in arrays and arrays["format"] > FORMAT:
        raise InputError(f"the sales records {path} are from a later creditlot: upgrade")
    figures = {measure: arrays[measure] for measure in MEASURES if measure in arrays}
    shapes: Sequence[tuple[int, ...]] = list({each.shape for each in figures.values()})
    rows = arrays.get("rows", np.zeros(0))
    if len(shapes) != 1 or rows.shape != (shapes[0][0], 3) or shapes[0][-1] > width:
        raise damaged(path)
    return Table(rows, figures).widened(width)


def _dump(table: Table, attached: Mapping[str, bytes]) -> bytes:
    arrays = {"format": np.array(FORMAT), "rows": table.rows, **table.figures}
    arrays |= {key: np.frombuffer(data, np.uint8) for key, data in attached.items()}
    with zipfile.ZipFile(file := BytesIO(), "w") as archive:
        for name, array in sorted(arrays.items()):
            np.save(content := BytesIO(), array)
            # np.savez_compressed takes several times as long as the lightest compression.
            info = zipfile.ZipInfo(f"{name}.npy")
            archive.writestr(info, content.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return file.getvalue()
