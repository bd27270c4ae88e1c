"""A supplier's items as a sheet, which can be planned, exported and imported again."""

from profiles.importers.price_list.schema import PRICE_LIST
from profiles.supplier.profile import Profile
from profiles.tables.columns import match_columns
from profiles.tables.files.grid import Grid, Native
from profiles.tables.header import TableTop
from profiles.tables.options import SheetAnswers, SheetOptions
from profiles.tables.schema import Sample
from profiles.tables.sheet import Sheet
from profiles.values.fields import ALL_OF_ITEM, FIELDS, ITEM_FIELDS, SALE_FIELDS
from profiles.values.stated import Stated

_WHERE_USED = ("safety_days", "code", "unit", "price_breaks", "prices", *SALE_FIELDS, "active")


def sheet_of(profile: Profile) -> Sheet:
    """Values are as stated, with the defaults written out so that the sheet stands alone."""
    items = [{**profile.inherited, **own} for own in profile.listed]
    header = ["name", *(key for key in ITEM_FIELDS if key not in _WHERE_USED)]
    header += [key for key in _WHERE_USED if any(key in item for item in items)]
    rows = [header, *([_cell(key, item) for key in header] for item in items)]
    sample = Sample(header, rows[1:])
    columns = match_columns(PRICE_LIST, sample, {key: key for key in header})
    grid = Grid(lambda: iter(rows), len(rows))
    top, options = TableTop(grid, 1, header, (), sample), SheetOptions(PRICE_LIST)
    return Sheet(profile.name, top, options, SheetAnswers(header), columns, only_items=True)


def _cell(key: str, item: Stated) -> str:
    value = item.get(key)
    text = ALL_OF_ITEM[key].write(value)
    if key not in FIELDS or not isinstance(value, float | int) or " " in text or "/" in text:
        return text
    return Native(text, value, "0.00%" if FIELDS[key].is_share else "")
