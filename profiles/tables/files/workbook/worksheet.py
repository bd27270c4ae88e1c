"""A worksheet's cells as its reader finds them, and the grid that they make."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import repeat
from typing import NamedTuple

from profiles.errors import InputError, Message
from profiles.tables.files.grid import MOST_ROWS, Cells, Grid, check_size, merged_copy

MOST_CELLS = 30_000_000
NOT_CALCULATED = "#formula not calculated"
NOT_A_WORKBOOK = "this is an archive or a document, not a workbook: give an xlsx, ods, xls or CSV"
PASSWORD = "this workbook has a password: open it in a spreadsheet, and save a copy with none"

_MOST_LISTED = 5


class Area(NamedTuple):
    """Rows and columns count from 0."""

    rows: range
    columns: range


class Worksheet:
    """Only rows that hold something are kept, so a blank cell costs nothing however far it is."""

    def __init__(self, from_1904: bool = False) -> None:
        self._from_1904 = from_1904
        self.merged: list[Area] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []
        self._rows: dict[int, Cells] = {}
        self._cells = 0
        self._lowest = self._rightmost = (-1, -1)

    def add(self, rows: range, cells: Cells) -> None:
        """The same cells for each of these rows. The last cell, if any, is not empty."""
        if not (cells and rows):
            return
        last = (rows[-1], len(cells) - 1)
        self._lowest = max(self._lowest, last)
        if last[1] > self._rightmost[1]:
            self._rightmost = last
        self._cells += len(rows) * len(cells)
        if self._cells <= MOST_CELLS and rows[-1] <= MOST_ROWS:  # or else `grid` refuses it
            for number in rows:
                self._rows[number] = cells

    def grid(self, notices: Sequence[str]) -> Grid | None:
        """None if the worksheet is empty. Each notice is a sentence after "It is"."""
        height, width = self._lowest[0] + 1, self._rightmost[1] + 1
        if max(height * width, self._cells) > MOST_CELLS:
            farthest = dict.fromkeys(address(*cell) for cell in (self._rightmost, self._lowest))
            raise InputError(
                f"this spans over {MOST_CELLS:,} cells, the most for a workbook, to reach "
                f"{' and '.join(farthest)}: delete any stray cell far from the table, "
                "or save it as CSV"
            )
        check_size(height, width)
        if not self._rows:
            return None
        numbers = sorted(self._rows)
        for area in self.merged:
            self._fill_down(area, _within(area.rows, numbers))
        left = next(n for n in range(width) if n == width - 1 or self._is_used(n))
        notices = [*notices, *self._hidden(numbers), *self._uncalculated(numbers)]
        rows = partial(self._table, numbers, left, width)
        return Grid(rows, height, None, Message.joined(" It is ", notices) or None, self._from_1904)

    def _table(self, numbers: Sequence[int], left: int, width: int) -> Iterator[Cells]:
        """Every row from the top, but only the columns from the first one in use."""
        following = 0
        for number in numbers:
            if number > following:
                yield from map(list, repeat((), number - following))
            cells = self._rows[number]
            yield (cells + [""] * (width - len(cells)))[left:]
            following = number + 1

    def _fill_down(self, area: Area, numbers: Sequence[int]) -> None:
        """A merged cell holds for each of its rows, but for those with nothing of their own.

        It is not spread across, where it would turn a title into a row of headers.
        """
        left = area.columns.start
        top = self._rows.get(area.rows.start, [])
        value = top[left] if left < len(top) else ""
        for number in numbers:
            cells = self._rows[number]
            covered = [""] * (min(area.columns.stop, len(cells)) - left - 1)
            cell = value if number == area.rows.start else merged_copy(value)
            if value or left < len(cells):
                before = cells[:left] + [""] * (left - len(cells))
                self._rows[number] = [*before, cell, *covered, *cells[area.columns.stop :]]

    def _is_used(self, column: int) -> bool:
        return any(column < len(cells) and cells[column] for cells in self._rows.values())

    def _hidden(self, numbers: Sequence[int]) -> Iterator[str]:
        rows = [f"{row + 1}" for span in self.hidden_rows for row in _within(span, numbers)]
        in_reach = range(self._rightmost[1] + 1)
        columns = (column for span in self.hidden_columns for column in _within(span, in_reach))
        letters = [column_name(column) for column in columns if self._is_used(column)]
        found = [_listed(*each) for each in (("row", rows), ("column", letters)) if each[1]]
        if found:
            yield f"read whole, with its hidden {' and '.join(found)}."

    def _uncalculated(self, numbers: Sequence[int]) -> Iterator[str]:
        cells = [
            address(number, column)
            for number in numbers
            if NOT_CALCULATED in self._rows[number]
            for column, cell in enumerate(self._rows[number])
            if cell == NOT_CALCULATED
        ]
        if cells:
            yield (
                f"missing the result of the formula in {_listed('cell', cells)}: "
                "open it in a spreadsheet, recalculate and save."
            )


class WorksheetTab(NamedTuple):
    """A worksheet that may not have been read yet."""

    name: str
    is_hidden: bool
    read: Callable[[], Worksheet]


def place(cells: Cells, column: int, cell: str) -> None:
    """Put a cell in a row that is being read, unless it is blank."""
    if not cell or cell.isspace():
        return
    if column == len(cells):
        cells.append(cell)
    else:
        check_size(0, column + 1)
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell


def column_name(column: int) -> str:
    """A column's letters.

    >>> column_name(0), column_name(26), column_name(16_383)
    ('A', 'AA', 'XFD')
    """
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def address(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def _within(span: range, ordered: Sequence[int]) -> Sequence[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]


def _listed(noun: str, places: Sequence[str]) -> str:
    more = f" and {len(places) - _MOST_LISTED:,} more" if len(places) > _MOST_LISTED else ""
    return f"{noun}{'s' if places[1:] else ''} {', '.join(places[:_MOST_LISTED])}{more}"
