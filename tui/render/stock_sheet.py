"""How a stock sheet was read."""

from collections.abc import Iterator
from dataclasses import replace

from profiles.importers.stock.reading import Stocktake
from profiles.tables.sheet import Sheet
from tui.render.figures import counted
from tui.render.sheets import column_lines, sheet_notices
from tui.render.text import some

_MOST_ROWS_NAMED = 10


def stock_sheet_notes(sheet: Sheet, taken: Stocktake) -> Iterator[str]:
    """Which column fed what, and the rows that were left out with no need to worry."""
    yield from (*sheet_notices(sheet), *column_lines(replace(sheet, columns=taken.columns)))
    for rows, why in (
        (taken.earlier, "with a count that a later one replaces"),
        (taken.blank, "with no count"),
        (taken.non_data, "of totals or notes"),
    ):
        if rows:
            numbers = some(list(map(str, sorted(rows))), _MOST_ROWS_NAMED)
            which = f"rows {numbers}" if rows[1:] else f"row {numbers}"
            yield f"left out {counted(len(rows), 'row')} {why}: {which}"
