"""A stock sheet's rows, each with the label of the item that it is of."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from profiles.importers.labels import labels_in, without_shared_codes
from profiles.importers.stock.schema import COUNTS, STOCK
from profiles.supplier.matching import Label, Matcher
from profiles.tables.cells import has_figure, text_in, unit_in, yes_or_no
from profiles.tables.files.grid import is_merged_copy
from profiles.tables.non_data import OTHER_TABLE, is_total
from profiles.tables.sheet import Sheet
from profiles.tables.words import says_only
from profiles.values.dates import time_of_day

_EVERYWHERE = re.compile(r"all(?: (?:location|store|shop|site|warehouse)s)?", re.IGNORECASE)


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


def rows_of(sheet: Sheet, matcher: Matcher) -> Iterator[StockRow]:
    """A further lot may leave its name to the row above."""
    above: Label | None = None
    for block in sheet.blocks(at_once=True):
        columns = {key: sheet.cells(block, key) for key in sheet.columns}
        labels = labels_in(sheet, block)
        meant = without_shared_codes(labels, matcher)
        for n, label in enumerate(map(meant.__getitem__, labels)):
            cells = dict.fromkeys(STOCK.fields, "")
            cells |= {key: _content(key, column[n]) for key, column in columns.items()}
            if "tracked" in columns and yes_or_no(cells["tracked"] or "no") is False:
                cells["on_hand"] = ""
            if not label.full_name and above and (cells["expires"] or cells["arrives"]):
                label = above
            kind = block.non_data.get(n)  # which may be an item that is called Total
            is_known = label is above or matcher.has_name(label.name)
            is_data = not kind or (is_known and kind != OTHER_TABLE)
            has_data = label.full_name or any(has_figure(cells[key]) for key in COUNTS)
            above = label if is_data and has_data else None
            yield StockRow(block.numbers[n], above, cells, n in block.overflow)


def _content(key: str, cell: str) -> str:
    """A quantity that is merged over several rows is there once."""
    if key in COUNTS and not has_figure(cell) and says_only(cell, "none_left", "no_count"):
        return "0" if says_only(cell, "none_left") else ""
    if key in COUNTS and is_merged_copy(cell):
        return ""
    return unit_in(cell) if key == "unit" else text_in(cell)
