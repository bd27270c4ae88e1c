"""What a block's cells, and the values given for every row, state of each item."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from engine.arrays import Bools
from engine.model import RANGES
from profiles.errors import Message, Option, quoted
from profiles.importers.price_list import packs
from profiles.importers.price_list.columns import case_price, has_tax
from profiles.importers.price_list.offers import less_discount
from profiles.importers.price_list.prices import (
    counted_in,
    is_open,
    names_a_unit,
    price_words,
    priced_by,
    unit_in_headers,
    whole_units,
)
from profiles.importers.price_list.schema import NOTES
from profiles.importers.price_list.series import averaged
from profiles.importers.price_list.values import (
    CellValue,
    FieldValues,
    read_cell,
    unmarked_percentages,
)
from profiles.tables.blocks import OVERFLOWS
from profiles.tables.cells import (
    NOT_PLAIN,
    has_letters,
    plain_numbers,
    rough_number,
    unit_in,
    yes_or_no,
)
from profiles.tables.columns import mapping
from profiles.tables.scales import Scale, is_counted
from profiles.tables.schema import Column
from profiles.tables.sheet import Block, Sheet
from profiles.tables.words import has_word, says, says_only, words_of
from profiles.values.fields import FIELDS, ITEM_FIELDS, ITEM_WORDS, SALE_FIELDS
from profiles.values.relative import PACK_WORDS, Relative, is_measure, is_pack

_RATES = ("holding_cost", "capital_rate", "earned_rate", "decay_rate")
_ONE_BY_ONE = ("selling_price", "tax_rate")


class StatedBlock:
    """Rows go by their positions in the block. `known` gives a field's saved value for each.

    Unless it must be `exact`, a number that its header scales may be off in the last bit.
    """

    def __init__(
        self, sheet: Sheet, block: Block, known: Callable[[str], Sequence[Any]], exact: bool = False
    ) -> None:
        self.sheet, self.block, self.size = sheet, block, len(block.numbers)
        self._known, self._exact, self._mark = cache(known), exact, sheet.decimal
        self.problems = defaultdict[int, list[str]](list, {n: [OVERFLOWS] for n in block.overflow})
        self.empty: dict[str, Bools] = {}  # where nothing is stated, well or badly
        self.implied_units: dict[int, str] = {}  # taken from a cell such as 12 lb, or a case price
        has_words = "price_unit" in sheet.columns or "unit_cost" in sheet.answers.columns
        self._price_words = price_words(sheet, block, self.pack_texts) if has_words else None
        self.own_units = self.units = self._own_units()
        if any(saved := self._known("unit")):
            self.units = [own or unit or "" for own, unit in zip(self.units, saved, strict=True)]
        self.values: dict[str, FieldValues] = {}
        for key in dict.fromkeys(("tax_rate", *ITEM_FIELDS, *SALE_FIELDS)):
            self.values[key] = self._field(key)

    @cached_property
    def pack_texts(self) -> Sequence[str]:
        column = self.sheet.columns.get("pack_size")
        positions = column.positions if column else (None,)
        return packs.pack_texts(*(self.sheet.cells(self.block, "pack_size", n) for n in positions))

    @cached_property
    def case_price(self) -> Column | None:
        return case_price(self.sheet.columns, self.sheet.sample, self.sheet.schema)

    def complain(self, row: int, key: str, fault: str) -> None:
        column = self.sheet.columns.get(key)
        place = f"column {quoted(column.header)}" if column else key
        self.problems[row].append(Message(f"{place}: ", fault))

    def price_in(self, cell: str, row: int) -> CellValue:
        """A cell that is priced as the row's unit cost is."""
        column, decimal = self.sheet.columns.get("unit_cost"), self.sheet.decimal
        price = read_cell("unit_cost", cell, column.scale if column else Scale(), decimal)
        if (off := self.sheet.columns.get("discount")) and isinstance(price, float | Relative):
            number, word = price if isinstance(price, Relative) else (price, "")
            left = less_discount(number, self.block.cells[off.position][row], off.scale, decimal)
            price = Relative(left, word) if word and not isinstance(left, str) else left
        if words := self._price_words:
            price = priced_by(words[row], price, self.units[row], self.pack_texts[row], decimal)
        return self._without_tax("unit_cost", price, row)

    def case_contents(self, row: int, unit: str) -> CellValue:
        """How many of an item's units the row's case holds, if the sheet says."""
        text, saved = self.pack_texts[row], self._known("pack_size")[row]
        if packs.says_no_size(text):
            return None
        assumed = not packs.is_measure_word(unit) and packs.units_assumed(text, saved, self._mark)
        return assumed or packs.units_in_pack(text, unit, True, self._mark)

    def activity(self) -> list[bool | None]:
        """Whether each row's item can be ordered. None where it does not say: Out of stock."""
        sheet, setting = self.sheet, self.sheet.settings.get("active", "").strip()
        given = ITEM_WORDS["active"].read(setting) if setting else None
        cells, column = sheet.cells(self.block, "active"), sheet.columns.get("active")
        said = {cell: _is_active(cell, column.header) if column else None for cell in set(cells)}
        return [given if said[cell] is None else said[cell] for cell in cells]

    def _own_units(self) -> Sequence[str]:
        """The row's, or the one given; for an item with none, a header's: "Demand (kg)"."""
        sheet, known = self.sheet, self._known
        units = [unit_in(sheet.settings.get("unit", ""))] * self.size
        if column := sheet.columns.get("unit"):
            cells = list(map(unit_in, self.block.cells[column.position]))
            for sizes in (self.block.cells[n] for n in column.others):  # 500 beside g
                cells = list(map(_with_size, cells, sizes))
            units = [cell or units[0] for cell in cells]
        if word := unit_in_headers(sheet):
            has_pack = known("pack_size") if word in PACK_WORDS else [None] * self.size
            rows = zip(units, known("unit"), has_pack, strict=True)
            units = [own or ("" if unit or pack else word) for own, unit, pack in rows]
        for row, word in self._implied_units() if "pack_size" not in sheet.settings else ():
            is_said = units[row] or any(known(key)[row] for key in ("name", "unit", "pack_size"))
            if not is_said and packs.says_no_size(self.pack_texts[row]):
                units[row] = self.implied_units[row] = word
        return units

    def _implied_units(self) -> Iterator[tuple[int, str]]:
        """What its price is for; or what its demand counts."""
        sheet, demand = self.sheet, self.sheet.columns.get("annual_demand")
        if demand is None:
            word = counted_in(sheet, "unit_cost")
            words = (own or word for own in self._price_words or [""] * self.size)
            yield from ((row, each) for row, each in enumerate(words) if names_a_unit(each))
        elif has_letters("".join(cells := sheet.cells(self.block, "annual_demand"))):
            is_bare = is_open(sheet)
            for row, cell in enumerate(cells):
                value = read_cell("annual_demand", cell, demand.scale, sheet.decimal)
                word = " ".join(words_of(value.word)) if isinstance(value, Relative) else ""
                # A unit's cost is not a case's, though it may well be a pound's.
                if word and is_counted(word) and (is_bare or not is_pack(word)):
                    yield row, word

    def _field(self, key: str) -> FieldValues:
        column, faults = self.sheet.columns.get(key), dict[int, str]()
        values = FieldValues(np.full(self.size, np.nan))
        if column and column.others and key == "annual_demand":
            values = averaged(self.sheet, self.block, faults)
        elif column:
            values = self._column(key, column, faults)
        setting = self.sheet.settings.get(key, "").strip()
        if key == "unit_cost" and faults:  # a till writes 0 where it has none
            cells, saved = self.sheet.cells(self.block, key), self._known(key)
            unset = {n for n in faults if (setting or saved[n]) and rough_number(cells[n]) == 0}
            faults = {row: fault for row, fault in faults.items() if row not in unset}
        empty = np.isnan(values.numbers)
        empty[list(faults)] = False
        if setting:
            values.put(empty, FieldValues.of([FIELDS[key].read(setting)]))
            empty[:] = False
        self.empty[key] = empty
        for row, fault in faults.items():
            self.complain(row, key, fault)
        return values

    def _column(self, key: str, column: Column, faults: dict[int, str]) -> FieldValues:
        """Plain cells are read all at once, and the others one by one."""
        field, cells = FIELDS[key], self.sheet.cells(self.block, key)
        values = FieldValues(numbers := np.full(self.size, NOT_PLAIN))
        if self._is_linear(key, column):
            values = FieldValues(numbers := plain_numbers(cells, self._mark, money=field.is_money))
            if column.scale:
                values = FieldValues.multiples(numbers, read_cell(key, "1", column.scale, "."))
        fine = RANGES[key].admits(values.numbers) & ((numbers <= 1) | (not field.is_share))
        if (rows := np.flatnonzero(~(fine | np.isnan(numbers)))).size:
            readings = self._readings(key, column, cells, rows.tolist())
            values.put(rows, FieldValues.of(readings))
            if not {str, Message}.isdisjoint(map(type, readings)):
                pairs = zip(rows.tolist(), readings, strict=True)
                faults |= {row: reading for row, reading in pairs if isinstance(reading, str)}
        # A header's unit leaves no doubt of money or λ, and nor do our own exports.
        if key in _RATES and (field.is_share or not (column.scale or self.sheet.is_own_export)):
            cost = self.values["unit_cost"].numbers
            faults |= unmarked_percentages(key, cells, values.numbers, faults, cost)
        return values

    def _is_linear(self, key: str, column: Column) -> bool:
        """Whether a bare number's value is that many times a bare 1's."""
        if key == "pack_size":
            units = map(str.lower, set(self.units))
            return not column.others and set(whole_units(self.sheet)).isdisjoint(units)
        if self._is_adjusted(key, column):
            return False
        is_share = (key in _RATES and key != "holding_cost") or column.scale.share
        return not (key in _ONE_BY_ONE or (column.scale and (self._exact or is_share)))

    def _is_adjusted(self, key: str, column: Column) -> bool:
        has_more = self._price_words or "discount" in self.sheet.columns
        return key == "unit_cost" and bool(has_more or has_tax(column.wording))

    def _readings(
        self, key: str, column: Column, cells: Sequence[str], rows: list[int]
    ) -> list[CellValue]:
        if key == "pack_size":
            return self._packs(cells, rows)
        if self._is_adjusted(key, column):
            return [self.price_in(cells[row], row) for row in rows]
        scale, decimal = column.scale, self.sheet.decimal
        found = [read_cell(key, cells[row], scale, decimal) for row in rows]
        if key == "selling_price":
            return [self._without_tax(key, *each) for each in zip(found, rows, strict=True)]
        return found

    def _without_tax(self, key: str, price: CellValue, row: int) -> CellValue:
        column = self.sheet.columns.get(key)
        if price is None or isinstance(price, str) or not (column and has_tax(column.wording)):
            return price
        rate = self.values["tax_rate"].value(row)
        if not isinstance(rate := self._known("tax_rate")[row] if rate is None else rate, float):
            as_it_is = mapping(key, column, self.sheet.sample, "net")
            mend = Message("give ", Option("value", None, "tax_rate"), ", or ", as_it_is)
            fault = Message("has tax in it, at no known rate: ", mend, " to take it as it is")
            return price if column.mapped else fault if key == "unit_cost" else None
        if isinstance(price, Relative):
            return price._replace(number=round(price.number / (1 + rate), 4))
        return round(price / (1 + rate), 4)

    def _packs(self, cells: Sequence[str], rows: list[int]) -> list[CellValue]:
        sheet, decimal, whole = self.sheet, self.sheet.decimal, whole_units(self.sheet)
        cost, words = sheet.columns.get("unit_cost"), self._price_words or [""] * self.size
        by_the_piece = bool(cost and cost.described.endswith("(per unit)"))
        other = self.case_price

        def read(row: int) -> CellValue:
            cell, text, unit = cells[row], self.pack_texts[row], self.units[row]
            if unit.lower() in whole:  # where the unit is a case, any whole number will do
                return None if row in self.implied_units else 1.0
            if packs.says_no_size(text):
                return None
            by_the_case = bool(cost and cost.unit in PACK_WORDS) or names_a_unit(words[row])
            # With no demand in the sheet, nothing else depends on what a unit is.
            is_free = (by_the_case or by_the_piece) and "annual_demand" not in sheet.columns
            saved = self._known("pack_size")[row]
            if is_free and not unit and (units := packs.units_assumed(text, saved, decimal)):
                return units
            written = text if packs.is_measure_word(unit) else cell
            reading = packs.units_in_pack(written, unit, by_the_case, decimal)
            if isinstance(reading, str) and cost and other and not unit:
                prices = (sheet.cells(self.block, "unit_cost", c.position) for c in (other, cost))
                case, one = (read_cell("unit_cost", each[row], Scale(), decimal) for each in prices)
                ratio = case / one if type(case) is type(one) is float else math.nan
                return packs.units_by_prices(cell, ratio, decimal) or reading
            return reading

        return list(map(read, rows))


def _with_size(unit: str, size: str) -> str:
    return f"{size.strip()} {unit}" if size.strip() not in ("", "1") and is_measure(unit) else unit


def _is_active(cell: str, header: str) -> bool | None:
    if has_word(header, NOTES):  # which may be of another item
        return False if says_only(cell, "discontinued") else None
    if says_only(cell, "inactive", "discontinued") or says(cell, "discontinued"):
        return False
    if says_only(cell, "active"):
        return True
    is_yes = None if has_word(header, "status") else yes_or_no(cell)  # or the supplier's own code
    return is_yes if is_yes is None else is_yes != says(header, "discontinued", "inactive")
