"""Planned rows as CSV, and the choice of format for a file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from profiles.atomic import replacing
from profiles.errors import InputError, file_errors
from profiles.numbers import plain
from profiles.sheets.planning import Planned, Results
from profiles.sheets.sheet import Sheet

ADDED_HEADERS = (*Results._fields, "problem")
_FORMULA_STARTS = "=+-@\t\r"
_SIGNED_NUMBER = re.compile(r"[-+][\d.,]+(?:[eE][-+]?\d+)?%?")


def write_file(path: Path, sheet: Sheet, plans: Iterable[Planned]) -> None:
    """CSV, TSV or xlsx, by the extension. The file appears whole or not at all."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".tsv", ".txt", ".xlsx"):
        raise InputError(f"cannot write {path}: end its name with .csv, .tsv or .xlsx")
    with file_errors("write", path), replacing(path) as file:
        if suffix == ".xlsx":
            from profiles.sheets.xlsx import write_xlsx

            write_xlsx(file, sheet, ADDED_HEADERS, plans)
            return
        separator = "\t" if suffix == ".tsv" else sheet.grid.separator or ","
        decimal = sheet.decimal if sheet.grid.separator else "."
        file.write(b"\xef\xbb\xbf")  # without this mark, Excel does not take a file for UTF-8
        for text in csv_text(sheet, plans, separator, decimal, line_end="\r\n"):
            file.write(text.encode("utf-8", "replace"))


def csv_text(
    sheet: Sheet,
    plans: Iterable[Planned],
    separator: str = ",",
    decimal: str = ".",
    line_end: str = "\n",
) -> Iterator[str]:
    """A piece for each block. Few columns need quoting, so this outruns `csv.writer`."""

    def lines(columns: Iterable[Sequence[str]]) -> str:
        safe = [_made_safe(column, separator) for column in columns]
        return line_end.join(map(separator.join, zip(*safe, strict=True))) + line_end

    yield lines([text] for text in (*sheet.header, *ADDED_HEADERS))
    for planned in plans:
        yield lines([*planned.block.cells, *_result_texts(planned, decimal)])


def _result_texts(planned: Planned, decimal: str) -> list[list[str]]:
    results = planned.results
    columns = [
        _exactly(results.order_quantity),
        _to_hundredths(results.cycle_days),
        _exactly(results.tier),
        ["yes" if early else "no" for early in results.pay_early.tolist()],
        _to_hundredths(results.order_value),
        _to_hundredths(results.annual_cost),
        _to_hundredths(results.reorder_point),
    ]
    if decimal != ".":
        columns = ["\n".join(column).replace(".", decimal).split("\n") for column in columns]
    problems = [""] * len(results.tier)
    for row, problem in planned.problems.items():
        problems[row] = problem
        for column in columns:
            column[row] = ""
    return [*columns, problems]


def _exactly(numbers: Floats) -> list[str]:
    distinct, places = np.unique(numbers, return_inverse=True)
    texts: list[str] = np.array(list(map(plain, distinct.tolist())), dtype=object)[places].tolist()
    return texts


def _to_hundredths(numbers: Floats) -> list[str]:
    return ("%.2f " * len(numbers) % tuple(numbers.tolist())).split()


def _made_safe(cells: Sequence[str], separator: str) -> Sequence[str]:
    """Quoted where CSV needs it, and with an apostrophe before what would run as a formula."""
    joined = "\0" + "\0".join(cells)
    if any(start in joined and f"\0{start}" in joined for start in _FORMULA_STARTS):
        cells = [f"'{cell}" if _is_formula(cell) else cell for cell in cells]
    special = f'{separator}"\r\n'
    if any(char in joined for char in special):
        needs_quotes = re.compile(f"[{re.escape(special)}]").search
        cells = ['"' + c.replace('"', '""') + '"' if c and needs_quotes(c) else c for c in cells]
    return cells


def _is_formula(cell: str) -> bool:
    return len(cell) > 1 and cell[0] in _FORMULA_STARTS and not _SIGNED_NUMBER.fullmatch(cell)
