"""Planned rows as CSV, and the choice of format for a file."""

from collections.abc import Iterable, Iterator, Sequence
from operator import add
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints
from profiles.batch.planner import PlannedBlock
from profiles.errors import InputError, file_errors
from profiles.storage.disk.atomic import replacing
from profiles.tables.files.csv_file import BYTE_ORDER_MARK, csv_lines
from profiles.tables.sheet import Sheet
from profiles.values.numbers import plain

Bytes = NDArray[np.uint8]  # a row of characters for each cell, padded with zeros
_EXACT_INTEGERS = 1e15
_EUROPEAN = str.maketrans(",.", ";,")


def write_file(path: Path, sheet: Sheet, plans: Iterable[PlannedBlock]) -> None:
    """CSV, TSV or xlsx, by the extension. The file appears whole or not at all."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".tsv", ".txt", ".xlsx"):
        raise InputError(f"cannot write {path}: end its name with .csv, .tsv or .xlsx")
    with file_errors("write", path), replacing(path) as file:
        if suffix == ".xlsx":
            from profiles.batch.as_xlsx import write_xlsx  # XlsxWriter is slow to import

            write_xlsx(file, sheet, plans)
            return
        separator = "\t" if suffix == ".tsv" else sheet.grid.separator or ","
        decimal = sheet.decimal if sheet.grid.separator else "."
        file.write(BYTE_ORDER_MARK)
        for text in csv_text(sheet, plans, separator, decimal, line_end="\r\n"):
            file.write(text.encode("utf-8", "replace"))


def csv_text(
    sheet: Sheet,
    plans: Iterable[PlannedBlock],
    separator: str = ",",
    decimal: str = ".",
    line_end: str = "\n",
) -> Iterator[str]:
    """The header, then a piece for each block."""
    (header,) = csv_lines(
        ([text] for text in (*sheet.header, *sheet.schema.result_headers)), separator
    )
    yield header + line_end
    for planned in plans:
        results = _result_texts(planned, separator, decimal)
        remarks = planned.remarks
        for row, text in zip(remarks, csv_lines([list(remarks.values())], separator), strict=True):
            results[row] = separator * len(sheet.schema.result_headers) + text
        yield line_end.join(map(add, csv_lines(planned.block.cells, separator), results)) + line_end


def _result_texts(planned: PlannedBlock, separator: str, decimal: str) -> list[str]:
    """Each row's added cells, laid out as bytes side by side and then rid of their padding."""
    results, decimals = planned.results, planned.decimals
    cells = [
        _exactly(results.order_quantity),
        _fixed(results.cycle_days),
        _exactly(results.tier),
        _bytes_of(["no", "yes"])[results.pay_early.astype(int)],
        _fixed(results.order_value, decimals),
        _fixed(results.annual_cost, decimals),
        _fixed(results.reorder_point),
    ]
    gap, end = (np.tile(_bytes_of([text]), (len(results.tier), 1)) for text in (",", ",\n"))
    table = np.hstack([*(part for cell in cells for part in (gap, cell)), end])
    text = table.tobytes().translate(None, b"\0").decode()
    if decimal == separator:  # so the numbers need quotes
        rows = [line.split(";") for line in text.translate(_EUROPEAN).splitlines()]
        return list(csv_lines(zip(*rows, strict=True), separator))
    return text.translate(str.maketrans(",.", separator + decimal)).split("\n")[:-1]


def _bytes_of(texts: Sequence[str]) -> Bytes:
    return np.array(texts, dtype=bytes).view(np.uint8).reshape(len(texts), -1)


def _exactly(numbers: Floats) -> Bytes:
    if (numbers == np.floor(numbers)).all() and numbers.max() < _EXACT_INTEGERS:
        return _digits(numbers, least=1)
    return _bytes_of(list(map(plain, numbers.tolist())))


def _fixed(numbers: Floats, decimals: int | Ints = 2) -> Bytes:
    most = int(np.max(decimals))
    in_range = numbers.min() >= 0 and numbers.max() * 10**most < _EXACT_INTEGERS
    if in_range and np.min(decimals) == most:
        digits = _digits(np.rint(numbers * 10**most), least=most + 1)
        return np.insert(digits, -most, ord("."), axis=1) if most else digits
    each = zip(numbers.tolist(), np.broadcast_to(decimals, numbers.shape).tolist(), strict=True)
    return _bytes_of([f"{number:.{places}f}" for number, places in each])


def _digits(whole: Floats, least: int) -> Bytes:
    places = 10.0 ** np.arange(max(len(plain(whole.max().item())), least), -1, -1)
    leading = np.floor(whole / places[:, None])
    digits: Bytes = (leading[1:] - 10 * leading[:-1] + ord("0")).astype(np.uint8)
    digits[:-least] *= leading[1:-least] > 0
    return digits.T
