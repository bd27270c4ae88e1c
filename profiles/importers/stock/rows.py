"""A stock sheet's rows, each with the label of the item that it is of."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from profiles.importers.stock.schema import COUNTS, STOCK
from profiles.supplier.matching import Label, label_of
from profiles.supplier.profile import Profile
from profiles.tables.figures import has_figure, is_blank
from profiles.tables.files.csv_file import unguarded
from profiles.tables.files.grid import Native, is_merged_copy
from profiles.tables.non_data.scan import OTHER_TABLE
from profiles.tables.sheet import Sheet
from profiles.tables.totals import is_total
from profiles.values.dates import time_of_day

_EVERYWHERE = re.compile(r"all(?: (?:location|store|shop|site|warehouse)s)?", re.IGNORECASE)
_NONE_LEFT = {"sold out", "out of stock", "nil", "ausverkauft", "épuisé", "agotado", "품절"}
_NO_COUNT = {"not stocked", "not tracked", "untracked", "not counted", "unlimited", "parent"}


class StockRow(NamedTuple):
    number: int
    label: Label | None  # None for a total, a heading or a note
    cells: dict[str, str]  # for every field; empty where it has nothing to say
    overflows: bool

    @property
    def has_count(self) -> bool:
        return bool(self.cells["on_hand"] or self.cells["loose"])

    @property
    def is_of_all_locations(self) -> bool:
        location = self.cells["location"]
        return is_total(location) or _EVERYWHERE.fullmatch(location) is not None

    @property
    def hour(self) -> float:
        """Of the count, or 0."""
        return (time_of_day(self.cells["counted"]) or 0) / 3600

    def __str__(self) -> str:
        return f"{(self.label and self.label.full_name) or 'no name'} (row {self.number})"


def rows_of(sheet: Sheet, profile: Profile) -> Iterator[StockRow]:
    """A further variant or lot may leave its name to the row above."""
    names, variant = {item.name for item in profile.items}, sheet.columns.get("variant")
    options_at = (variant.position, *variant.others) if variant else ()
    above: Label | None = None
    for block in sheet.blocks():
        for n, number in enumerate(block.numbers):
            cells = dict.fromkeys(STOCK.fields, "")
            for key, column in sheet.columns.items():
                cells[key] = _content(key, block.cells[column.position][n])
            options = [block.cells[position][n].strip() for position in options_at]
            name = cells["name"] or (above.name if above and any(options) else "")
            label = label_of(unguarded(name), cells["code"], *options, vendor=cells["supplier"])
            if not label.full_name and above and (cells["expires"] or cells["arrives"]):
                label = above
            is_known = label.name in names or label is above  # even an item that is called Total
            kind = block.non_data.get(n)
            is_data = kind is None or (is_known and kind != OTHER_TABLE)
            has_data = label.full_name or any(has_figure(cells[key]) for key in COUNTS)
            above = label if is_data and has_data else None
            yield StockRow(number, above, cells, n in block.overflow)


def _content(key: str, cell: str) -> str:
    """A quantity that is merged over several rows is there once."""
    if key in COUNTS and (is_merged_copy(cell) or cell.strip().casefold() in _NO_COUNT):
        return ""
    if key == "on_hand" and cell.strip().casefold() in _NONE_LEFT:
        return "0"
    if key != "name" and is_blank(cell):
        return ""
    return cell if isinstance(cell, Native) else cell.strip()
