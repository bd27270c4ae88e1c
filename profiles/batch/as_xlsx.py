"""Planned rows as a formatted workbook."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, BinaryIO

from profiles.batch.planner import PlannedBlock
from profiles.errors import InputError
from profiles.tables.files.grid import MOST_COLUMNS, Native
from profiles.tables.files.xlsx_file import new_workbook
from profiles.tables.sheet import Sheet

_MOST_ROWS = 1_048_576
_PAY_EARLY = 3


def write_xlsx(file: BinaryIO, sheet: Sheet, plans: Iterable[PlannedBlock]) -> None:
    header = [*sheet.header, *sheet.schema.result_headers]
    if len(header) > MOST_COLUMNS or not _rows_fit(sheet):
        raise InputError(
            f"a worksheet holds {_MOST_ROWS - 1:,} rows under its header and {MOST_COLUMNS:,} "
            "columns at most: write this plan as .csv"
        )
    with new_workbook(file) as book:
        writer = _Writer(book, sheet, header)
        for planned in plans:
            writer.add(planned)
        writer.page.autofilter(0, 0, writer.row, len(header) - 1)


@cache
def _result_formats(decimals: int) -> tuple[str, ...]:
    money = f"#,##0.{'0' * decimals}".rstrip(".")
    return ("", "#,##0.0", "0", "", money, money, "#,##0.0")


def _rows_fit(sheet: Sheet) -> bool:
    """Settled before writing, which takes minutes. The grid's height counts empty rows too."""
    return (
        sheet.grid.height - sheet.top.number < _MOST_ROWS
        or sum(len(block.numbers) for block in sheet.blocks()) < _MOST_ROWS
    )


class _Writer:
    """Text goes in through write_string alone, so none of it can become a formula or a link."""

    def __init__(self, book: Any, sheet: Sheet, header: Sequence[str]) -> None:
        self.page = book.add_worksheet("Plan")
        self.row = 0
        self._header = header
        self._styled = cache(lambda code: book.add_format({"num_format": code}) if code else None)
        self._alarm = book.add_format({"font_color": "#C00000"})
        self._numeric = set(sheet.schema.number_positions(sheet.header, sheet.columns))
        self._plain = re.compile(rf"(?:0|[1-9]\d{{0,14}})(?:[{sheet.decimal}]\d+)?").fullmatch
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        for position, text in enumerate(header):
            self.page.write_string(0, position, text, bold)
        self.page.freeze_panes(1, 0)
        self._fit([])

    def add(self, planned: PlannedBlock) -> None:
        cells, first = planned.block.cells, len(planned.block.cells)
        if not self.row:
            self._fit(cells)
        results = zip(*(column.tolist() for column in planned.results), strict=True)
        remarks = planned.remarks
        for index, (row, numbers) in enumerate(zip(zip(*cells, strict=True), results, strict=True)):
            self.row += 1
            for position, cell in enumerate(row):
                self._copy(position, cell)
            if remark := remarks.get(index):
                style = self._alarm if index in planned.problems else None
                self.page.write_string(self.row, first + len(numbers), remark, style)
                continue
            codes = _result_formats(planned.decimals[index])
            for offset, (number, code) in enumerate(zip(numbers, codes, strict=True)):
                if offset == _PAY_EARLY:
                    self.page.write_string(self.row, first + offset, "yes" if number else "no")
                else:
                    self.page.write_number(self.row, first + offset, number, self._styled(code))

    def _copy(self, position: int, cell: str) -> None:
        if isinstance(cell, Native):
            self.page.write(self.row, position, cell.value, self._styled(cell.number_format))
        elif position in self._numeric and self._plain(cell):
            self.page.write_number(self.row, position, float(cell.replace(",", ".")))
        elif cell:
            self.page.write_string(self.row, position, cell, self._styled("@"))

    def _fit(self, cells: Sequence[Sequence[str]]) -> None:
        for position, text in enumerate(self._header):
            longest = max(map(len, cells[position])) if position < len(cells) else 14
            self.page.set_column(position, position, min(max(longest, len(text) + 2) + 2, 50))
        self.page.set_column(len(self._header) - 1, len(self._header) - 1, 80)
