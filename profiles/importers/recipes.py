"""A sheet of recipes: a row an ingredient, or dishes down and ingredients across."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from profiles.errors import InputError, Message, at, quoted
from profiles.shop.learning import Revision
from profiles.shop.recipe_actions import faults_in, set_recipes
from profiles.shop.recipes import Recipe
from profiles.shop.shop import Shop
from profiles.supplier.matching import folded
from profiles.tables.blocks import OVERFLOWS
from profiles.tables.cells import (
    has_figure,
    has_letters,
    in_file_style,
    rough_number,
    text_in,
    yes_or_no,
)
from profiles.tables.fields import fields_of
from profiles.tables.non_data import is_total
from profiles.tables.schema import LAST_RESORT, Column, Match, Sample, Schema
from profiles.tables.sheet import MissingColumns, Sheet
from profiles.tables.words import has_word
from profiles.values.numbers import read_figure, tidy
from profiles.values.relative import is_measure
from profiles.values.units import money

_WITH_UNIT = re.compile(r"(.+?) ?(?:[(\[]([^()\[\]]+)[)\]]|[ _,/-](?:in )?(\w+))")
_OF_A_LIST = "code id no number sku unit category type cost price"
_NUMBER = re.compile(r"(?:\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)(?:[eE][-+]?\d+)?")
_EACH = frozenset({"count", "qty", "no", "nos", "un", "und"})
_OF_THE_DISH = "price cost total margin profit id code sku category calories kcal"


class _RecipeSchema(Schema):
    def settle(self, columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
        """A Yield in percent is an ingredient's usable share."""
        column = columns.get("yield")
        if column and not column.mapped and "usable" not in columns:
            cells = "".join(sample.filled(column.position))
            if "%" in column.header + cells or has_word(column.header, "pct percent percentage"):
                return {"usable" if key == "yield" else key: each for key, each in columns.items()}
        return columns

    def weighed(self, match: Match, sample: Sample) -> Match | None:
        """An id serves where there is no name. A Sub recipe may be only a yes."""
        column = match.column
        if match.key in ("dish", "ingredient") and sample.mostly(column.position, _is_yes_or_no):
            return None
        return match.lowered(LAST_RESORT * has_word(column.header, "id"))

    def number_positions(self, header: Sequence[str], columns: Mapping[str, Column]) -> list[int]:
        """Where the ingredients run across, any column may show the decimal mark."""
        if "ingredient" in columns:
            return super().number_positions(header, columns)
        return [n for n, each in enumerate(header) if n and not has_word(each, "id code sku")]

    def score(self, row: Sequence[str]) -> int:
        return super().score(row) + sum(is_measure(_heading(cell)[1]) for cell in row)


RECIPES = _RecipeSchema("recipes", fields_of("recipes"))


@dataclass
class RecipeSheet:
    dishes: dict[str, Recipe] = field(default_factory=dict)
    across: list[str] = field(default_factory=list)  # the headers that are ingredients
    bad_rows: list[str] = field(default_factory=list)  # their dishes are left as they were


class _Row(NamedTuple):
    number: int
    dish: str
    uses: list[tuple[str, str]]
    makes: str
    price: str
    fault: str


def names_recipes(sample: Sample) -> bool:
    """An Item may be of any sheet, and an Ingredient or a Recipe unit of a stock sheet."""
    names = [header for header in sample.header if not has_word(header, _OF_A_LIST)]
    return any(has_word(header, "dish recipe") for header in names[:2]) or any(
        has_word(first, "menu product item drink") and has_word(second, "ingredient")
        for first, second in pairwise(names)
    )


def read_recipe_sheet(sheet: Sheet) -> RecipeSheet:
    """A dish's name, yield and price may be on its first row alone, or on every one."""
    found, spellings, faulty = RecipeSheet(), dict[str, str](), set()
    across = _ingredients_across(sheet)
    found.across = [sheet.header[position] for position in across]
    for row in _rows(sheet, across):
        dish = spellings.setdefault(folded(row.dish), row.dish)
        try:
            _add(found.dishes.setdefault(dish, Recipe({}, "")), row, sheet)
        except InputError as error:
            found.bad_rows.append(Message(f"row {row.number}: {dish} is left as it was: ", error))
            faulty.add(dish)
    for recipe in found.dishes.values():
        recipe.makes = 1 if recipe.makes in ("", "1") else recipe.makes
    found.dishes = {
        name: each for name, each in found.dishes.items() if each.uses and name not in faulty
    }
    if not (found.dishes or found.bad_rows):
        raise InputError(f"{sheet.name}: no row has both a dish and an amount")
    return found


def take_recipes(shop: Shop, found: RecipeSheet) -> list[Revision]:
    """A dish that cannot stand joins the bad rows, and so do those that use it."""
    while faults := faults_in(shop, found.dishes):
        for name, fault in faults.items():
            del found.dishes[name]
            why = str(fault).removeprefix(f"recipe {quoted(name)}: ")
            found.bad_rows.append(f"{name} is left as it was: {why}")
    return set_recipes(shop, found.dishes, all_known=False) if found.dishes else []


def _ingredients_across(sheet: Sheet) -> list[int]:
    if sheet.columns.keys() >= {"dish", "ingredient", "amount"}:
        return []
    others = {each.position for key, each in sheet.columns.items() if key in ("yield", "price")}
    across = [
        position
        for position, header in enumerate(sheet.header)
        if position not in others | sheet.ignored and has_letters(header)
        if sheet.sample.mostly(position, lambda cell: cell[0].isdigit() or cell[0] in ".,")
        if not has_word(header, _OF_THE_DISH)
    ]
    is_long = "amount" in sheet.columns and (not across[1:] or "ingredient" in sheet.columns)
    if is_long or not across or (0 in across and "dish" not in sheet.columns):
        raise MissingColumns(
            sheet, [k for k in ("dish", "ingredient", "amount") if k not in sheet.columns]
        )
    return across


def _is_yes_or_no(cell: str) -> bool:
    return yes_or_no(cell) is not None


def _heading(header: str) -> tuple[str, str]:
    """An ingredient, and the unit of its column.

    >>> _heading("Milk (ml)"), _heading("coffee_g"), _heading("Oat milk")
    (('Milk', 'ml'), ('coffee', 'g'), ('Oat milk', ''))
    """
    parts = _WITH_UNIT.fullmatch(header := tidy(header))
    if parts and (parts[2] or is_measure(parts[3])):
        return parts[1].replace("_", " "), (parts[2] or parts[3]).strip()
    last = header.replace("_", " ").rpartition(" ")
    return (last[0], last[2]) if last[0] and is_measure(last[2]) else (header, "")


def _rows(sheet: Sheet, across: Sequence[int]) -> Iterator[_Row]:
    dish, columns = "", sheet.columns
    for block in replace(sheet, only_items=True).blocks(at_once=True):
        cells = {key: list(map(text_in, sheet.cells(block, key))) for key in RECIPES.fields}
        names = cells["dish"] if "dish" in columns else list(map(text_in, block.cells[0]))
        matrix = [
            (*_heading(sheet.header[n]), in_file_style(block.cells[n], sheet.decimal))
            for n in across
        ]
        for n, number in enumerate(block.numbers):
            dish, row = names[n] or ("" if across else dish), {key: cells[key][n] for key in cells}
            fault = OVERFLOWS if n in block.overflow else ""
            if across:
                uses = [(name, _amount(text_in(its[n]), unit, sheet)) for name, unit, its in matrix]
            else:
                name = row["ingredient"]
                amount = _amount(row["amount"], row["unit"] or columns["amount"].unit, sheet)
                uses = [(name, amount and amount + _usable(row["usable"], row["waste"]))]
                if name and not (row["amount"] or is_total(name)):
                    fault = f"{quoted(name)} has no amount"
            uses = [(name, much) for name, much in uses if name and much and not is_total(name)]
            unit = row["yield_unit"] or (columns["yield"].unit if "yield" in columns else "")
            makes = _amount(row["yield"], unit, sheet)
            if dish and not is_total(dish):
                yield _Row(number, dish, uses, makes, row["price"], fault)


def _amount(cell: str, unit: str, sheet: Sheet) -> str:
    """With a decimal point and its unit. Empty for none."""
    if not cell or (has_figure(cell) and rough_number(cell) == 0):
        return ""

    def with_a_point(found: re.Match[str]) -> str:
        with suppress(InputError):  # else it says its own mark, or is refused later
            return f"{read_figure(found[0], sheet.decimal).number.normalize():f}"
        return found[0]

    cell, unit = _NUMBER.sub(with_a_point, cell), "each" if folded(unit) in _EACH else unit
    return cell if has_letters(cell) else f"{cell} {unit}".strip()


def _usable(usable: str, lost: str) -> str:
    if not has_figure(cell := usable or lost):
        return ""
    share = rough_number(cell.replace("%", ""))
    share *= 100 if share <= 1 and "%" not in cell and (usable or share < 1) else 1
    share = share if usable else 100 - share
    return "" if share == 100 else f" at {share:g}%"


def _add(recipe: Recipe, row: _Row, sheet: Sheet) -> None:
    if row.fault:
        raise InputError(row.fault)
    if row.makes and recipe.makes not in ("", row.makes):
        raise InputError(f"its yield is {row.makes} here, and {recipe.makes} above")
    recipe.makes = row.makes or recipe.makes
    if row.price:
        with at("its price"):
            recipe.price = money(row.price, sheet.decimal) or None
    for name, amount in row.uses:
        earlier = recipe.uses.get(name)
        if earlier and " at " in f"{earlier}{amount}":
            raise InputError(f"{quoted(name)} is in it twice: give it one row")
        recipe.uses[name] = f"{earlier} + {amount}" if earlier else amount
