"""Finding a file's header, and taking a sample of the rows under it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple, TypeVar

from profiles.errors import InputError, Option
from profiles.tables.cells import has_figure
from profiles.tables.files.grid import Cells, Grid, check_size
from profiles.tables.files.text import text_grids
from profiles.tables.scales import Scale
from profiles.tables.schema import Sample, Schema
from profiles.values.units import time_words

Cell = TypeVar("Cell")

_HEADER_WITHIN = 50
_SAMPLE_ROWS = 200
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class TableTop(NamedTuple):
    grid: Grid
    number: int  # of the header's row; with no header, of the row above the table
    header: Cells
    old_results: Sequence[int]  # where the file has an earlier run's columns, which `header` lacks
    sample: Sample
    has_header: bool = True
    has_figures_above: bool = False  # the rows above the header are more than a title


def find_top(grids: Iterable[Grid], score: Callable[[Cells], int], schema: Schema) -> TableTop:
    grid, number, titles = _find_header(grids, score)
    check_size(0, len(titles))
    number, titles = _with_second_line(grid, number, titles, schema)
    old = _old_results(titles, schema.result_headers)
    top = TableTop(grid, number, without(old, titles), old, _sample(grid, number, titles, old))
    if _is_data(top, score, schema):
        return _headerless(grid, titles)
    above = (row for row in islice(grid.rows(), number - 1) if _filled(row) > 1)
    return top._replace(has_figures_above=any(any(map(has_figure, row)) for row in above))


def _with_second_line(grid: Grid, number: int, titles: Cells, schema: Schema) -> tuple[int, Cells]:
    """A header may be split over two rows. They are joined if that names a further column."""

    def known(row: Cells) -> dict[int, tuple[str, Scale]]:
        matches = ((n, schema.match(cell)) for n, cell in enumerate(row) if cell.strip()[1:])
        return {n: (match.key, match.column.scale) for n, match in matches if match}

    rows, own = dict(enumerate(islice(grid.rows(), number + 1), 1)), known(titles)
    for other in (number + 1, number - 1) if own else ():
        line = rows.get(other, [])
        if _filled(line) < 1 + (other < number) or any(
            has_figure(cell) for n, cell in enumerate(line) if n in own
        ):
            continue
        if _is_units(line, titles):  # which stays a row of its own
            continue
        lines = (titles, line) if other > number else (line, titles)
        joined = [_joined(*cells) for cells in zip_longest(*lines, fillvalue="")]
        together = known(joined)
        is_richer = together.keys() - own.keys() or set(together.values()) - set(own.values())
        if is_richer and dict(together.values()).keys() >= dict(own.values()).keys():
            return max(number, other), joined
    return number, titles


def _joined(upper: str, lower: str) -> str:
    """
    >>> _joined("Artikel-", "nummer"), _joined("Case", "price"), _joined("Item", "Item")
    ('Artikelnummer', 'Case price', 'Item')
    """
    upper, lower = upper.strip(), lower.strip()
    if upper.endswith("-"):
        return upper[:-1] + lower
    return upper if upper == lower else f"{upper} {lower}".strip()


def _is_data(top: TableTop, score: Callable[[Cells], int], schema: Schema) -> bool:
    """Whether the likeliest header is only one more row: it has figures where the others do."""
    words = [cell if cell.strip()[1:] else "" for cell in top.header]  # D may be a code
    matches = filter(None, map(schema.match, words))
    if score(words) > 1 or any(not schema.fields[each.key].is_number for each in matches):
        return False
    figures = [cell for n, cell in enumerate(top.header) if top.sample.has_figures(n) and cell]
    if not top.sample.rows:
        return any(map(has_figure, top.header))
    return 4 * sum(map(has_figure, figures)) > 3 * len(figures)


def _headerless(grid: Grid, typical: Cells) -> TableTop:
    """The table starts at the first row with over half as many cells as a typical one."""
    top = list(islice(grid.rows(), _HEADER_WITHIN))
    start = next(n for n, row in enumerate(top) if 2 * _filled(row) > _filled(typical))
    titles = [f"Column {n + 1}" for n in range(max(map(len, top[start:])))]
    return TableTop(grid, start, titles, (), _sample(grid, start, titles, ()), has_header=False)


def _filled(row: Cells) -> int:
    return sum(bool(cell.strip()) for cell in row)


def grids_of(path: Path, worksheet: str | None, encoding: str | None) -> Iterator[Grid]:
    with path.open("rb") as file:
        is_workbook = file.read(4) in _WORKBOOK_STARTS
    if is_workbook:
        from profiles.tables.files.workbook import workbook_grids  # no CSV waits for it

        return workbook_grids(path, worksheet)
    if worksheet:
        raise InputError("this is a text file, with no worksheets: leave out ", Option("worksheet"))
    return text_grids(path, encoding)


def _find_header(
    grids: Iterable[Grid], known_in: Callable[[Cells], int]
) -> tuple[Grid, int, Cells]:
    """The row near the top with the most known headers, or failing that the most cells."""
    best, best_score, refusal = None, (0, 0), None
    for grid in grids:
        try:
            for number, row in enumerate(islice(grid.rows(), _HEADER_WITHIN), 1):
                numbers = (cell.replace(".", "").isdigit() for cell in row)
                if _filled(row) <= best_score[0] and (not row[1:] or any(numbers)):
                    continue  # matching is slow, and this row cannot win
                known = known_in(row)
                score = (known, 0 if known else _filled(row))
                if score > best_score:
                    best, best_score = (grid, number, row), score
        except InputError as error:
            refusal = refusal or error  # it may be only the wrong separator
        if best_score[0] >= 3:
            break
    if best is None:
        raise refusal or InputError("this has no rows")
    return best


def _old_results(titles: Cells, results: Sequence[str]) -> list[int]:
    """An earlier run's columns. A planner may have moved or deleted some, or added others."""
    last = {text: n for n, text in enumerate(titles) if text in results}
    is_plan = len(titles) > len(last) > len(results) // 2
    return [last[text] for text in results if text in last] if is_plan else []


def without(positions: Sequence[int], cells: list[Cell]) -> list[Cell]:
    return [cell for n, cell in enumerate(cells) if n not in positions] if positions else cells


def _sample(grid: Grid, number: int, titles: Cells, old_results: Sequence[int]) -> Sample:
    width, header = len(titles), without(old_results, titles)
    top = list(islice(grid.rows(), number, number + _SAMPLE_ROWS))
    filled = (row for row in top if "".join(row).strip())
    rows = [without(old_results, (row + [""] * width)[:width]) for row in filled]
    if rows and _is_units(rows[0], header):
        pairs = zip(header, rows.pop(0), strict=True)
        header = [f"{text} ({unit.strip('() ')})" if unit not in ("", text) else text
                  for text, unit in pairs]  # fmt: skip
    return Sample(header, rows, is_whole=len(top) < _SAMPLE_ROWS)


def _is_units(row: Cells, header: Cells) -> bool:
    """Whether a header goes on in a second row, such as: , units/week, $, %."""
    has_unit = any(time_words(cell) or cell.strip("() ") in ("%", "$", "€", "£") for cell in row)
    return has_unit and row[0] in ("", header[0]) and not any(map(has_figure, row))
