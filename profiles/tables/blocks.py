"""A table's rows a block at a time, so that memory stays flat; and the decimal mark they show."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, islice
from typing import NamedTuple

from profiles.errors import InputError, Message, Option, quoted
from profiles.tables.files.grid import Native
from profiles.tables.header import TableTop, without
from profiles.values.numbers import Mark, decimal_mark_in

OVERFLOWS = "has more cells than the header: put quotes around any value with a separator in it"

_BLOCK_CELLS = 26_000
_FOOTER_ROWS = 60
_WITH_CENTS = re.compile(r"\W*\d+([.,])\d\d?\W*")


class Block(NamedTuple):
    """Some rows, without the empty ones, turned into columns."""

    numbers: Sequence[int]  # as a spreadsheet counts rows
    cells: list[Sequence[str]]
    overflow: list[int]  # by position in the block: rows with cells beyond the last header
    non_data: dict[int, str]  # by position in the block: rows that are no items, and what they are
    old_plans: Sequence[str]  # the first column that an earlier run added, if there is one
    is_last: bool


def blocks_of(top: TableTop, *, at_once: bool = False) -> Iterator[Block]:
    width = len(top.header) + len(top.old_results)
    first, size = top.number + 1, None if at_once else max(_BLOCK_CELLS // width, 1)
    source = islice(top.grid.rows(), top.number, None)
    following = list(islice(source, _FOOTER_ROWS))
    while following:
        rows = following + list(islice(source, size))
        following = list(islice(source, _FOOTER_ROWS))
        if len(following) < _FOOTER_ROWS:  # so that a footer has the rows above it
            rows, following = rows + following, []
        numbers: Sequence[int] = range(first, first := first + len(rows))
        if not all(filled := list(map(str.strip, map("".join, rows)))):
            numbers, rows = list(compress(numbers, filled)), list(compress(rows, filled))
        overflow = []
        if set(map(len, rows)) != {width}:
            overflow = [n for n, row in enumerate(rows) if "".join(row[width:]).strip()]
            rows = [row[:width] + [""] * (width - len(row)) for row in rows]
        if rows:
            cells: list[Sequence[str]] = list(zip(*rows, strict=True))
            plans = cells[top.old_results[0]] if top.old_results else ()
            cells = without(top.old_results, cells)
            yield Block(numbers, cells, overflow, {}, plans, is_last=not following)


def decimal_mark_of(top: TableTop, numeric: Sequence[int], within: int | None) -> Mark:
    """Decided once for the file, by most of the first cells that show it in `numeric` columns."""
    grid, doubt = top.grid, ""
    for block in blocks_of(top):
        votes: Counter[object] = Counter()
        for position in numeric:
            cells = block.cells[position]
            for cell in _texts_with_marks(cells):
                votes[shown := decimal_mark_in(cell)] += 1
                # Between commas, 1.125 is how programs write a fraction.
                is_fraction = grid.separator == "," and cell.strip().replace(".", "").isdigit()
                if shown == "either" and not is_fraction and not doubt:
                    row, header = block.numbers[cells.index(cell)], top.sample.header[position]
                    doubt = f"row {row}, column {quoted(header)}: {quoted(cell)}"
        if votes["."] != votes[","]:
            return "." if votes["."] > votes[","] else ","
        if block.numbers[-1] > (within or grid.height) and not doubt:
            break
    if not doubt:
        return "," if grid.separator == ";" else "."
    others = (cell for row in top.sample.rows for cell in _texts_with_marks(row))
    if len(marks := {found[1] for found in map(_WITH_CENTS.fullmatch, others) if found}) == 1:
        return "." if "." in marks else ","
    if re.search("[가-힣]", "".join(top.header)):  # Korean has no decimal comma
        return "."
    raise InputError(
        f"{doubt} could be thousands or a decimal, and the other cells do not settle it. ",
        Message("Add ", Option("decimal", "point"), " if 1,500.00 is this file's style, "),
        Message("or ", Option("decimal", "comma"), " if 1.500,00 is."),
    )


def _texts_with_marks(cells: Sequence[str]) -> Iterable[str]:
    joined = "".join(cells)
    if "." not in joined and "," not in joined:
        return ()
    return dict.fromkeys(cell for cell in cells if not isinstance(cell, Native))
