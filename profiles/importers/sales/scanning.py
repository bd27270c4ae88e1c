"""One pass over a sales sheet, which turns its rows into arrays. There may be millions."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ints
from profiles.importers.sales.cells import (
    NOT_PLAIN,
    Numbering,
    bare_numbers,
    grouped,
    in_file_style,
    without_times,
)
from profiles.importers.sales.layout import Layout
from profiles.importers.sales.schema import FIGURES
from profiles.tables.sheet import Block, Sheet

_MONEY = frozenset({"unit_cost", "selling_price", "takings"})
_NEGATIVE = re.compile(r"\D*-\D*[0.,]*[1-9]")
_TIME_ALONE = re.compile(r"(?:오[전후] )?\d\d?:\d\d[:.\d]*\s?[AaPp]?\.?[Mm]?\.?")
_SEPARATOR = "\x1f"


class Scan:
    """Arrays have an entry for each row, or in a wide layout, for each cell that has a figure.

    Those of FIGURES hold the figures. A text is kept once, and `date` and `subject` hold its
    number. Only the latest money is needed, so it stays as text: one string for each block.
    """

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.layout, self.decimal = layout, sheet.decimal
        self.dates, self.times, self.texts = Numbering[str](), Numbering[str](), Numbering[str]()
        clocks = (n for n in range(len(sheet.header)) if _are_times(sheet.sample.filled(n)))
        self._clock = next(clocks, None)  # a column of times, beside that of the dates
        self.overflowing: list[int] = []  # the rows that have more cells than the header
        self._subjects = Numbering[str | tuple[str, ...]]()  # a lone text is quicker to look up
        self._subject_keys: list[str] = []
        self._arrays: defaultdict[str, list[NDArray[Any]]] = defaultdict(list)
        self._money: defaultdict[str, list[str]] = defaultdict(list)
        self._block_starts = [0]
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
        self._block_starts.append(self._block_starts[-1] + rows.size)
        self._arrays["date"].append(self.dates.numbers(cells.pop("date")))
        if times := cells.pop("time", None):
            self._arrays["time"].append(self.times.numbers(times))
        paid_back = _paid_back(cells)
        for key in cells.keys() & _MONEY:
            self._add_money(key, in_file_style(cells.pop(key), self.decimal))
        for key in cells.keys() & FIGURES:
            self._add_figures(key, in_file_style(cells.pop(key), self.decimal))
        if paid_back:
            units = self._arrays["quantity"][-1]
            plain = [n for n in paid_back if units[n] != NOT_PLAIN]
            units[plain] = -np.abs(units[plain])
        self._subject_keys = list(cells)
        first, *others = cells.values() or [[""] * rows.size]
        subjects = zip(first, *others, strict=True) if others else first
        self._arrays["subject"].append(self._subjects.numbers(subjects))

    def keys(self) -> set[str]:
        return set(self._arrays)

    def take(self, key: str) -> NDArray[Any]:
        """A whole column, which is then let go."""
        return np.concatenate(self._arrays.pop(key))

    def money(self, key: str, entries: Ints) -> list[str]:
        """The cells of some entries, which are in rising order."""
        blocks, found = np.searchsorted(self._block_starts, entries, "right") - 1, list[str]()
        for block, its in grouped(entries, blocks):
            cells = self._money[key][block].split(_SEPARATOR)
            found += map(cells.__getitem__, (its - self._block_starts[block]).tolist())
        return found

    def subjects(self) -> list[dict[str, str]]:
        """What rows are about: each distinct set of name, code, unit, type and the like."""
        keys = self._subject_keys or ["name"]
        rows = ([each] if isinstance(each, str) else each for each in self._subjects)
        return [dict(zip(keys, cells, strict=True)) for cells in rows]

    def _add_figures(self, key: str, cells: Sequence[str]) -> None:
        numbers = bare_numbers(cells, self.decimal)
        worded = np.flatnonzero(numbers == NOT_PLAIN).tolist()
        self._arrays[key].append(numbers)
        self._arrays[f"{key} texts"].append(self.texts.numbers(cells[n] for n in worded))

    def _add_money(self, key: str, cells: Sequence[str]) -> None:
        text = _SEPARATOR.join(cells)
        if text.count(_SEPARATOR) >= len(cells):
            text = _SEPARATOR.join(cell.replace(_SEPARATOR, " ") for cell in cells)
        self._money[key].append(text)

    def _long_form(self, block: Block) -> dict[str, Sequence[str]]:
        """The cells by field. A wide layout is unpivoted, to a row for each of its figures."""
        layout, cells = self.layout, dict[str, Sequence[str]]()
        for key, column in layout.columns.items():
            parts = [block.cells[position] for position in (column.position, *column.others)]
            cells[key] = list(map(" / ".join, zip(*parts, strict=True))) if parts[1:] else parts[0]
        if layout.date_form == "{}":
            stamps = block.cells[layout.dates[0]]
            cells["date"] = days = without_times(stamps)
            if self._clock is not None:
                cells["time"] = block.cells[self._clock]
            elif days is not stamps:
                cells["time"] = list(map(str.removeprefix, stamps, days))
        elif layout.dates:
            parts = [block.cells[position] for position in layout.dates]
            cells["date"] = list(map(layout.date_form.format, *parts))
        if keys := [key for key in layout.once_an_order if key in cells]:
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
            "quantity": list(chain.from_iterable(block.cells[n] for n in positions)),
        }

    def _of_the_order(self, cells: Sequence[str]) -> Sequence[str]:
        if "".join(cells).strip(" /") or not self._order:
            self._order = cells
        return self._order


def _are_times(cells: Sequence[str]) -> bool:
    return bool(cells) and all(map(_TIME_ALONE.fullmatch, cells))


def _paid_back(cells: Mapping[str, Sequence[str]]) -> list[int]:
    """The refunds of a till that shows them only by the minus on their takings."""
    takings = cells.get("takings", ())
    if "quantity" not in cells or cells.keys() & {"type", "void"} or "-" not in "".join(takings):
        return []
    return [n for n, cell in enumerate(takings) if "-" in cell and _NEGATIVE.match(cell)]


def _repeated(texts: Sequence[str], times: int) -> list[str]:
    return list(chain.from_iterable([text] * times for text in texts))
