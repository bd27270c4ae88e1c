"""Which kind of sheet a file is: as one with its header was, or else as its columns show."""

from collections.abc import Sequence
from pathlib import Path

from profiles.errors import at, file_errors
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.recipes import RECIPES, names_recipes
from profiles.importers.remembered import Entry
from profiles.importers.sales.periods import is_period
from profiles.importers.sales.schema import SALES, periods_across
from profiles.importers.stock import STOCK
from profiles.tables.columns import known_export
from profiles.tables.header import find_top, grids_of
from profiles.tables.schema import Column, Sample, Schema
from profiles.tables.words import words_of

KINDS = (PRICE_LIST, SALES, STOCK)


def sheet_kind(
    path: Path, encoding: str | None = None, remembered: Sequence[Entry] = ()
) -> Schema | None:
    """None where it could be two of them, as a list with both costs and counts could, or none."""

    def kinds_before(row: Sequence[str]) -> list[Schema]:
        names = [entry.kind for entry in remembered if entry.answers.is_for(row)]
        return [kind for name in names for kind in KINDS if kind.name == name]

    def score(row: Sequence[str]) -> int:
        return sum(kind.score(row) for kind in KINDS) + 100 * bool(kinds_before(row))

    with file_errors("read", path), at(path):
        top = find_top(grids_of(path, None, encoding), score, SALES)
    if before := kinds_before(top.header) if top.has_header else []:
        is_both = {PRICE_LIST, STOCK} == set(before) and not _by_columns(top.sample)
        return None if is_both else before[-1]
    return _by_columns(top.sample)


def _by_columns(sample: Sample) -> Schema | None:
    prices, sales, stock = (_columns(kind, sample) for kind in KINDS)
    counts, sold = stock.get("on_hand"), sales.get("quantity")
    words = {*words_of(counts.header)} if counts and not counts.is_guess else set()
    is_bare = counts and words <= {"net", "total", "quantity"}
    has_stock = counts and not is_bare  # a bare Quantity may be of anything
    has_sold = sold and not (has_stock and counts and counts.position == sold.position)
    dates = [sales[key].position for key in ("date", "day", "week", "month") if key in sales]
    if not dates and sample.mostly(0, lambda cell: not cell.isdigit() and is_period(cell)):
        dates = [0]
    has_days = any(len(set(sample.filled(position))) > 1 for position in dates)
    if known_export(SALES, sample.header):
        return SALES
    if not dates and names_recipes(sample):
        return RECIPES
    if dates and has_sold and not known_export(STOCK, sample.header):
        # One date all the way down may be that of a count, or of a price list.
        is_other = has_stock or {"expires", "on_order"} & stock.keys() or "pack_size" in prices
        return SALES if has_days or not (is_other and is_bare) else None
    if dates and not (has_stock or "unit_cost" in prices):
        return SALES
    if known_export(PRICE_LIST, sample.header):
        return PRICE_LIST
    if "unit_cost" in prices:
        return None if has_stock or known_export(STOCK, sample.header) else PRICE_LIST
    if periods_across(sample.header):
        return SALES
    return STOCK if counts or known_export(STOCK, sample.header) else None


def _columns(schema: Schema, sample: Sample) -> dict[str, Column]:
    ranked = sorted(schema.candidates(sample), key=lambda each: -each.rank)
    return {key: column for key, _, column in ranked if sample.filled(column.position)}
