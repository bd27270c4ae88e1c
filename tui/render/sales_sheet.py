"""How a sales sheet was read, and what became of each row that is not used."""

from collections.abc import Iterator
from datetime import date

from engine.demand import Period
from profiles.importers.sales.outcomes import RowOutcome
from profiles.importers.sales.reading import Sales
from tui.render.figures import counted, full_day
from tui.render.sheets import reading_lines, sheet_notices
from tui.render.text import some

_MOST_REASONS = 10


def how_read(sales: Sales) -> Iterator[str]:
    periods = sales.periods
    yield from sheet_notices(sales.sheet)
    yield from reading_lines(_meanings(sales))
    if sales.layout.counts_rows:
        yield "there is no column of units sold, so each row counts as one"
    if periods.order:
        yield f"dates are {periods.order}"
    if periods.period is not Period.DAY:
        yield f"each figure is a {periods.period}'s total, so safety days are rougher than by day"
    if periods.undated:
        yield f"the {periods.period}s have no year, so they are taken as the latest there can be"
    if not sales.layout.dates and periods.faults:
        yield f"a column is not used: {next(iter(periods.faults.values()))}"
    if sales.returns:
        yield f"took {counted(sales.returns, 'return')} off the sales"
    if sales.gaps:
        gaps = counted(sales.gaps, periods.period)
        yield f"an item's figure cannot be read for {gaps}, so its average is taken instead"
    yield from sales.notices


def left_out_notes(sales: Sales, today: date, *, is_for_all: bool = False) -> Iterator[str]:
    """With the rows that are used, their counts come to the whole sheet."""
    outcomes, is_wide = sales.outcomes, bool(sales.layout.across)
    reasons = [f"{rows:,} {reason}" for reason, rows in sales.not_sales.most_common()]
    yield from sales.faults
    for rows, why in (
        (outcomes[RowOutcome.BAD], "that could not be read"),
        (sales.not_sales.total(), f"with no sale: {some(reasons, _MOST_REASONS)}"),
        (outcomes[RowOutcome.NO_ITEM], "of totals or with no item"),
        (0 if is_wide else outcomes[RowOutcome.EMPTY], "with no figures"),
        (outcomes[RowOutcome.KEPT], "from hours that are on record already"),
        (outcomes[RowOutcome.LATE], f"dated after today, {full_day(today)}"),
        (
            0 if is_for_all else outcomes[RowOutcome.UNMATCHED],
            "of goods that are not among this supplier's items",
        ),
    ):
        if rows:
            yield f"left out {counted(rows, 'figure' if is_wide else 'row')} {why}"


def _meanings(sales: Sales) -> Iterator[tuple[str, str]]:
    sheet, layout = sales.sheet, sales.layout
    yield from ((sheet.header[position], "the date") for position in layout.dates)
    for key, column in layout.columns.items():
        yield column.header, sheet.schema.meaning(key, column)
    if layout.across:
        ends = dict.fromkeys(sheet.header[layout.across[n].position] for n in (0, -1))
        yield '" to "'.join(ends), f"units, a column {'an item' if layout.dates else 'a period'}"
