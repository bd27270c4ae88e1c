"""Rows of cells, whatever kind of file they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

from profiles.errors import InputError

MOST_ROWS = 5_000_000
MOST_COLUMNS = 16_384
LONGEST_CELL = 32_767
MADE_BY = "Made by creditlot"  # a property of each workbook that is written

Cells: TypeAlias = list[str]


class Native(str):
    """A workbook's number or date. Its text has a decimal point, whatever text cells have."""

    __slots__ = ("is_copy", "number_format", "value")
    is_copy: bool
    value: object
    number_format: str

    def __new__(cls, text: str, value: object, number_format: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.number_format, cell.is_copy = value, number_format, False
        return cell

    def with_comma(self) -> str:
        return (_CopiedText if self.is_copy else str)(self.replace(".", ","))


class _CopiedText(str):
    __slots__ = ()


def merged_copy(cell: str) -> str:
    """For the rows of a merged cell after its first, so that a sum counts it once."""
    if not isinstance(cell, Native):
        return _CopiedText(cell)
    copy = Native(cell, cell.value, cell.number_format)
    copy.is_copy = True
    return copy


def is_merged_copy(cell: str) -> bool:
    return cell.is_copy if isinstance(cell, Native) else isinstance(cell, _CopiedText)


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a worksheet, or text split at one separator."""

    rows: Callable[[], Iterator[Cells]]  # from the top, afresh at each call
    height: int  # at most; a quoted line break counts as a row
    separator: str | None = None  # None for a worksheet
    notice: str | None = None
    from_1904: bool = False  # whether a date that is a bare number counts its days from 1904


def check_size(rows: int, columns: int = 0) -> None:
    if rows > MOST_ROWS + 1:
        raise InputError(f"this has over {MOST_ROWS:,} rows, the most for one run: split it")
    if columns > MOST_COLUMNS:
        raise InputError(f"this has over {MOST_COLUMNS:,} columns, the most for a sheet")
