"""One pass over a sales sheet, which turns its rows into arrays. There may be millions."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, compress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints
from engine.model import LARGEST
from profiles.errors import InputError
from profiles.importers.sales.layout import Layout
from profiles.importers.sales.schema import FIGURES, says_nothing
from profiles.tables.cells import NOT_PLAIN, in_file_style, plain_numbers
from profiles.tables.sheet import Block, Sheet
from profiles.values.dates import time_of_day
from profiles.values.numbers import Mark
from profiles.values.units import money

Key = TypeVar("Key", bound=Hashable)

_TIME = re.compile(r"[ T,](?: |- |오[전후] )?\d\d?:\d\d[^\n]*")
_TIME_ALONE = re.compile(r"(?:오[전후] )?\d\d?:\d\d[:.\d]*\s?[AaPp]?\.?[Mm]?\.?")


class Numbering(dict[Key, int]):
    """Numbers its keys in the order in which they first come."""

    def __missing__(self, key: Key) -> int:
        self[key] = number = len(self)
        return number

    def numbers(self, keys: Iterable[Key]) -> NDArray[np.int32]:
        return np.fromiter(map(self.__getitem__, keys), np.int32)


def grouped(entries: Ints, keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each key, with the entries that have it, in their order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(entries[order], starts[1:]), strict=False)


class Scan:
    """Arrays have an entry for each row, or in a wide layout, for each cell that has a figure.

    Those of FIGURES and of money hold numbers. A text is kept once, and the others hold its number.
    """

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout, self.decimal = sheet, layout, sheet.decimal
        self.dates, self.times, self.texts = Numbering[str](), Numbering[str](), Numbering[str]()
        clocks = (n for n in range(len(sheet.header)) if _are_times(sheet.sample.filled(n)))
        self._clock = next(clocks, None)  # a column of times, beside that of the dates
        self.overflowing: list[int] = []  # the rows that have more cells than the header
        self._subjects = Numbering[str | tuple[str, ...]]()  # a lone text is quicker to look up
        self._subject_keys: list[str] = []
        self._arrays: defaultdict[str, list[NDArray[Any]]] = defaultdict(list)
        self._order: Sequence[str] = ()  # the cells that the latest order's first line gave

    def add(self, block: Block) -> None:
        self.overflowing += (block.numbers[n] for n in block.overflow)
        cells = self._long_form(block)
        rows = np.resize(np.fromiter(block.numbers, np.int32), len(cells["date"]))
        if self.layout.across:  # most of a wide sheet may be empty
            self.dates.numbers(dict.fromkeys(cells["date"]))
            filled = list(map(bool, cells["quantity"]))
            cells = {key: list(compress(column, filled)) for key, column in cells.items()}
            rows = rows[filled]
        self._arrays["row"].append(rows)
        self._arrays["date"].append(self.dates.numbers(cells.pop("date")))
        if times := cells.pop("time", None):
            self._arrays["time"].append(self.times.numbers(times))
        if "unit_cost" in cells:
            self._arrays["unit_cost"].append(self.texts.numbers(cells.pop("unit_cost")))
        for key in cells.keys() & {"selling_price", "takings"}:
            self._arrays[key].append(_amounts(cells.pop(key), self.decimal))
        for key in cells.keys() & FIGURES:
            self._add_figures(key, cells.pop(key))
        self._subject_keys = list(cells)
        first, *others = cells.values() or [[""] * rows.size]
        subjects = zip(first, *others, strict=True) if others else first
        self._arrays["subject"].append(self._subjects.numbers(subjects))

    def keys(self) -> set[str]:
        return set(self._arrays)

    def take(self, key: str) -> NDArray[Any]:
        """A whole column, which is then let go."""
        return np.concatenate(self._arrays.pop(key))

    def subjects(self) -> list[dict[str, str]]:
        """What rows are about: each distinct set of name, code, unit, type and the like."""
        keys = self._subject_keys or ["name"]
        rows = ([each] if isinstance(each, str) else each for each in self._subjects)
        return [dict(zip(keys, cells, strict=True)) for cells in rows]

    def seconds(self, size: int) -> Ints | None:
        """Each entry's time of day, if they all have one."""
        if not self.times or (times := self.take("time")).size != size:
            return None
        seconds: Ints = np.array([time_of_day(text) or 0 for text in self.times], np.int32)[times]
        return seconds

    def _add_figures(self, key: str, cells: Sequence[str]) -> None:
        numbers = plain_numbers(cells, self.decimal)
        odd = np.flatnonzero(np.abs(numbers) >= LARGEST).tolist()
        numbers[odd] = [np.nan if says_nothing(cells[n]) else NOT_PLAIN for n in odd]
        self._arrays[key].append(numbers)
        worded = (cells[n] for n in odd if numbers[n] == NOT_PLAIN)
        self._arrays[f"{key} texts"].append(self.texts.numbers(worded))

    def _long_form(self, block: Block) -> dict[str, Sequence[str]]:
        """The cells by field. A wide layout is unpivoted, to a row for each of its figures."""
        layout, cells = self.layout, dict[str, Sequence[str]]()
        for key, column in layout.columns.items():
            parts = [self.sheet.cells(block, key, position) for position in column.positions]
            cells[key] = list(map(" / ".join, zip(*parts, strict=True))) if parts[1:] else parts[0]
        for key in cells.keys() & {"type", "status"}:  # a repeated header or a shifted row has none
            title, strays = layout.columns[key].header, set(block.overflow)
            if strays or title in cells[key]:
                rows = enumerate(cells[key])
                cells[key] = ["" if cell == title or n in strays else cell for n, cell in rows]
        if layout.date_form == "{}":
            stamps = block.cells[layout.dates[0]]
            cells["date"] = days = _without_times(stamps)
            if self._clock is not None:
                cells["time"] = block.cells[self._clock]
            elif days is not stamps:
                cells["time"] = list(map(str.removeprefix, stamps, days))
        elif layout.dates:
            parts = [block.cells[position] for position in layout.dates]
            cells["date"] = list(map(layout.date_form.format, *parts))
        once_an_order = self.sheet.export.once_an_order if self.sheet.export else ()
        if keys := [key for key in once_an_order if key in cells]:
            lines = map(self._of_the_order, zip(*(cells[key] for key in keys), strict=True))
            cells.update(zip(keys, zip(*lines, strict=True), strict=True))
        if not layout.across:
            return cells
        height = len(block.numbers)
        positions, headings, measures = zip(*layout.across, strict=True)
        return {
            **{key: tuple(column) * len(positions) for key, column in cells.items()},
            "name" if layout.dates else "date": _repeated(headings, height),
            "measure": _repeated(measures, height),
            "quantity": in_file_style([c for n in positions for c in block.cells[n]], self.decimal),
        }

    def _of_the_order(self, cells: Sequence[str]) -> Sequence[str]:
        if "".join(cells).strip(" /") or not self._order:
            self._order = cells
        return self._order


def _are_times(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(_TIME_ALONE.fullmatch, cells))


def _without_times(cells: Sequence[str]) -> Sequence[str]:
    """So that a day's sales share one text."""
    joined = "\n".join(cells)
    days = _TIME.sub("", joined).split("\n") if ":" in joined else cells
    return days if len(days) == len(cells) else cells


def _amounts(cells: Sequence[str], decimal: Mark) -> Floats:
    """NaN where a cell is no amount. That is no fault, since its units can still be used."""
    amounts = plain_numbers(cells, decimal, money=True)
    odd = np.flatnonzero(amounts == NOT_PLAIN).tolist()
    amounts[odd] = [_amount(cells[n], decimal) for n in odd]
    return amounts


@lru_cache(maxsize=50_000)
def _amount(cell: str, decimal: Mark) -> float:
    for mark in (decimal, None):  # the columns of units may not have shown the mark
        with suppress(InputError):
            return money(re.sub(r"^\((.*)\)$", r"-\1", cell), mark)
    return np.nan


def _repeated(texts: Sequence[str], times: int) -> list[str]:
    return list(chain.from_iterable([text] * times for text in texts))
