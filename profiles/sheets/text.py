"""CSV and TSV files."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from profiles.decoding import detect
from profiles.errors import InputError
from profiles.sheets.grid import LONGEST_CELL, Grid, Row, check_size

_CHUNK = 1 << 20
_LONGEST_LINE = 4 * _CHUNK
_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)


def text_grids(path: Path, encoding: str | None) -> Iterator[Grid]:
    """The file as each likely separator splits it."""

    def chunks() -> Iterator[bytes]:
        with path.open("rb") as file:
            yield from iter(partial(file.read, _CHUNK), b"")

    name, notice = detect(chunks, encoding)
    height = _count_lines(path, name)
    with path.open(encoding=name) as file:
        top = [file.readline() for _ in range(5)]
    declared = _DECLARED.match(top[0])
    for separator in declared[1] if declared else _SEPARATORS:
        # In `a, "b, c"` the space must go for the quotes to count.
        padded = any(f'{separator} "' in line for line in top) or any(
            1 < line.count(separator) == line.count(f"{separator} ") for line in top[:1]
        )
        yield Grid(partial(_rows, path, name, separator, padded), height, separator, notice)


def _count_lines(path: Path, encoding: str) -> int:
    lines = unbroken = 0
    with path.open(encoding=encoding) as file:
        while chunk := file.read(_CHUNK):
            breaks = chunk.count("\n")
            lines += breaks
            unbroken = 0 if breaks else unbroken + len(chunk)
            if unbroken >= _LONGEST_LINE:
                raise InputError(f"line {lines + 1:,} is over {_LONGEST_LINE:,} characters long")
            check_size(lines)
    return lines + 1


def _rows(path: Path, encoding: str, separator: str, padded: bool) -> Iterator[Row]:
    csv.field_size_limit(LONGEST_CELL)
    with path.open(encoding=encoding, newline="") as file:
        # Strict, because an unclosed quote would otherwise swallow the rows after it.
        reader = csv.reader(file, delimiter=separator, skipinitialspace=padded, strict=True)
        try:
            yield from reader
        except csv.Error as error:
            if "field limit" in str(error):
                why = f"a cell is over {LONGEST_CELL:,} characters, the most for one"
                mend = "shorten it, or close an open quote"
            else:
                why, mend = 'a quote (") is unclosed or out of place', "close it, or double it"
            raise InputError(f"at or before line {reader.line_num:,}, {why}: {mend}") from None
