"""Each item's price breaks, from its row's further prices or from its further rows."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np

from profiles.errors import InputError, quoted
from profiles.importers.price_list.columns import identities
from profiles.importers.price_list.offers import DATES
from profiles.importers.price_list.prices import counted_in
from profiles.importers.price_list.series import least_quantity, number_of
from profiles.importers.price_list.stated import StatedBlock
from profiles.importers.price_list.values import FieldValues, read_cell
from profiles.tables.cells import in_file_style, is_blank
from profiles.values.breaks import StatedBreak, read_breaks
from profiles.values.prices import as_of, read_prices
from profiles.values.relative import PACK_WORDS, Relative, Value


class BlockBreaks:
    """By position in the block. What cannot be read joins the block's problems."""

    def __init__(self, stated: StatedBlock) -> None:
        self._stated, self._sheet, self._cells = stated, stated.sheet, stated.block.cells
        self.of_item: defaultdict[int, list[StatedBreak]] = defaultdict(list)
        self.item_rows: dict[int, int] = {}  # for a row that is only a break, its item's row
        if "unit_cost" in self._sheet.columns and "break_quantity" in self._sheet.columns:
            for rows in self._repeated_rows():
                self._join(rows)
        if column := self._sheet.columns.get("price_breaks"):
            for position in column.positions:
                self._read_column(position)

    def take_prices_of(self, today: date) -> None:
        """In place of each row's own price and breaks, where it has one by date."""
        for row, cell in enumerate(self._sheet.cells(self._stated.block, "prices")):
            try:
                now = as_of({"prices": read_prices(cell)}, today)
            except InputError as error:
                self._stated.complain(row, "prices", str(error))
                continue
            if now:
                price = FieldValues.of([now["unit_cost"]])
                self._stated.values["unit_cost"].put(np.array([row]), price)
                self.of_item[row] = list(now.get("price_breaks", ()))

    def _read_column(self, position: int) -> None:
        header = self._sheet.header[position]
        least = least_quantity(header)
        for row, cell in enumerate(in_file_style(self._cells[position], self._sheet.decimal)):
            if is_blank(cell) or not cell.strip(" 0.,") or row in self._stated.block.non_data:
                continue
            try:
                if least is None:
                    self.of_item[row] += read_breaks(cell)
                elif isinstance(price := self._stated.price_in(cell, row), str):
                    raise InputError(price)
                elif price is not None and price != self._price_so_far(row):
                    self.of_item[row].append(StatedBreak(self._as_priced(least), price))
            except InputError as error:
                self._stated.problems[row].append(f"column {quoted(header)}: {error}")

    def _price_so_far(self, row: int) -> Value | None:
        breaks = self.of_item.get(row)
        return breaks[-1].unit_cost if breaks else self._stated.values["unit_cost"].value(row)

    def _as_priced(self, least: Value) -> Value:
        """Beside a case's price, a bare quantity counts cases."""
        word = counted_in(self._sheet, "unit_cost")
        return Relative(least, word) if isinstance(least, float) and word in PACK_WORDS else least

    def _repeated_rows(self) -> Iterator[list[int]]:
        by_item, days = defaultdict(list), ["", ""]
        dates = [self._sheet.cells(self._stated.block, key) for key in DATES]
        for row, item in enumerate(identities(self._sheet.columns, self._cells)):
            own = [cells[row].strip() for cells in dates]
            days = own if any(own) or self._is_named(row) else days
            if row not in self._stated.block.non_data:
                by_item[item, *days].append(row)
        return (rows for rows in by_item.values() if rows[1:])

    def _join(self, rows: list[int]) -> None:
        """Only where the price falls as the quantity rises. The lowest's row is the item."""
        found = {row: each for row in rows if (each := self._break_in(row))}
        ordered = sorted(found, key=lambda row: number_of(found[row].min_quantity))
        steps = [(found[a], found[b]) for a, b in pairwise(ordered)]
        if not steps or not all(_is_step_down(*step) for step in steps):
            return
        item = ordered[0] if self._is_named(ordered[0]) else rows[0]
        self.of_item[item] += [found[row] for row in ordered[1:]]
        if item == ordered[0]:
            self.item_rows |= dict.fromkeys(ordered[1:], item)
        else:
            self._stated.complain(item, "break_quantity", "must be its lowest: sort its rows")

    def _is_named(self, row: int) -> bool:
        columns = (self._sheet.columns.get(key) for key in ("name", "code"))
        return any(self._cells[column.position][row].strip() for column in columns if column)

    def _break_in(self, row: int) -> StatedBreak | None:
        column = self._sheet.columns["break_quantity"]
        (cell,) = in_file_style(self._cells[column.position][row : row + 1], self._sheet.decimal)
        text = cell.replace("+", " ").partition("-")[0].strip() or "1"  # 10+, 10-49
        scale = self._sheet.schema.scale_in("min_order", column.header)
        least = read_cell("min_order", text, scale, self._sheet.decimal)
        price = self._stated.values["unit_cost"].value(row)
        if isinstance(least, str):
            self._stated.complain(row, "break_quantity", least)
        elif least is not None and price is not None:
            return StatedBreak(self._as_priced(least), price)
        return None


def _is_step_down(one: StatedBreak, following: StatedBreak) -> bool:
    is_more = number_of(following.min_quantity) > number_of(one.min_quantity)
    return is_more and number_of(following.unit_cost) < number_of(one.unit_cost)
