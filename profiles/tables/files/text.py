"""CSV and TSV files."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from profiles.errors import InputError
from profiles.storage.disk.decoding import detect
from profiles.tables.files.csv_file import FORMULA_STARTS, unguarded
from profiles.tables.files.grid import LONGEST_CELL, Cells, Grid, check_size

_CHUNK = 1 << 20
_LONGEST_LINE = 4 * _CHUNK
_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
_NO_SEPARATOR = re.compile(r"""[^\W_]|["'.+\-\0]""")  # these belong to cells
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|meta|head|style)\b", re.IGNORECASE)
_QUOTED_WHOLE = re.compile(r'"(?:[^"]|"")+"\s*')
_GUARD = re.compile(f"'[{re.escape(FORMULA_STARTS)}]")


class _Survey(NamedTuple):
    lines: int
    has_guards: bool  # apostrophes that an export may have put before formula-like text


def text_grids(path: Path, encoding: str | None) -> Iterator[Grid]:
    """The file as each likely separator splits it."""

    def chunks() -> Iterator[bytes]:
        with path.open("rb") as file:
            yield from iter(partial(file.read, _CHUNK), b"")

    name, notice = detect(chunks, encoding)
    survey = _survey(path, name)
    with path.open(encoding=name) as file:
        top = [file.readline() for _ in range(5)]
    if _MARKUP.match("".join(top)):
        raise InputError(
            "this is a web page or XML, whatever its name: "
            "open it in a spreadsheet, and save it as xlsx or CSV"
        )
    for separator in _separators(top[0]):
        # In `a, "b, c"` the space must go for the quotes to count.
        padded = any(f'{separator} "' in line for line in top) or any(
            1 < line.count(separator) == line.count(f"{separator} ") for line in top[:1]
        )
        rows = partial(_rows, path, name, separator, padded)
        if survey.has_guards:
            rows = partial(_without_guards, rows)
        if all(_QUOTED_WHOLE.fullmatch(line) and separator in line for line in top if line):
            rows = partial(_split_again, rows, separator)
        yield Grid(rows, survey.lines, separator, notice)


def _separators(first_line: str) -> str:
    if not (declared := _DECLARED.match(first_line)):
        return _SEPARATORS
    if _NO_SEPARATOR.match(declared[1]):
        raise InputError(
            f"line 1, {first_line.strip()}, names a separator that cannot be one: "
            "make it a comma, semicolon, tab or bar, or delete the line"
        )
    return declared[1]


def _survey(path: Path, encoding: str) -> _Survey:
    lines = unbroken = 0
    has_guards, last = False, ""
    with path.open(encoding=encoding) as file:
        while chunk := file.read(_CHUNK):
            breaks = chunk.count("\n")
            lines += breaks
            unbroken = 0 if breaks else unbroken + len(chunk)
            if unbroken >= _LONGEST_LINE:
                raise InputError(f"line {lines + 1:,} is over {_LONGEST_LINE:,} characters long")
            check_size(lines)
            text = last + chunk
            has_guards = has_guards or ("'" in text and bool(_GUARD.search(text)))
            last = chunk[-1]
    return _Survey(lines + 1, has_guards)


def _without_guards(rows: Callable[[], Iterator[Cells]]) -> Iterator[Cells]:
    return (list(map(unguarded, row)) if "'" in "".join(row) else row for row in rows())


def _split_again(rows: Callable[[], Iterator[Cells]], separator: str) -> Iterator[Cells]:
    """A spreadsheet that expects another separator saves each line as one cell."""
    return csv.reader(("".join(row) for row in rows()), delimiter=separator)


def _rows(path: Path, encoding: str, separator: str, padded: bool) -> Iterator[Cells]:
    csv.field_size_limit(LONGEST_CELL)
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=padded)
    with path.open(encoding=encoding, newline="") as file:
        line, finished = "", 0
        # Strict, because an unclosed quote would otherwise swallow the rows after it.
        reader = parse((line := each for each in file), strict=True)
        while True:
            try:
                for row in reader:
                    finished = reader.line_num
                    yield row
                return
            except csv.Error as error:
                if "expected after" not in str(error) or reader.line_num > finished + 1:
                    raise _unreadable(finished + 1, error) from None
            finished += 1
            yield next(parse([line.rstrip("\r\n")]))  # a stray quote, as in "Big" eggs


def _unreadable(line: int, error: csv.Error) -> InputError:
    if "field limit" in str(error):
        why = f"has a cell of over {LONGEST_CELL:,} characters: shorten it, or close its quote"
    else:
        why = 'has a quote (") that is never closed: close it, or double it'
    return InputError(f"line {line:,} {why}")
