"""So many of one item, as counted or ordered: 410, 17 cases, 46 x 24, 2x + 3."""

import re
from dataclasses import replace
from typing import Protocol

from engine import Item, Tier, solve
from engine.item.limits import broken_limits
from profiles.errors import InputError
from profiles.values.fields import ITEM_FIELDS
from profiles.values.numbers import Mark, plain, tidy
from profiles.values.relative import is_measure, is_pack, units_in_one
from profiles.values.stated import absolute

_COUNT = replace(ITEM_FIELDS["min_order"], examples="120, 5 cases or 5 x 24", required=True)
_NEGATIVE = re.compile(r"-(.+)|(.+)-|\((.+)\)")
_DOZEN = re.compile(r"(?i)(?:dozen|doz|dz|dutzend|douzaine|docena|d[uú]zia|dozzina|dozijn)s?\.?")
_PRODUCT = re.compile(r"(.*\d) ?[x×*] ?(\d.*)?", re.IGNORECASE)


class Countable(Protocol):
    """An item, or its line on an order."""

    @property
    def unit(self) -> str: ...

    @property
    def pack_size(self) -> float | None: ...


def read_count(text: str, item: Countable, decimal: Mark | None = None, unit: str = "") -> float:
    """In the item's units; 0 is allowed. A closing x stands for its packs.

    `unit` is what a bare number counts, where a header or a column of units says so.
    """
    if unit and not re.search(r"[^\d\W]|[×*]", re.sub(r"(?<=\d)[eE](?=[-+]?\d)", "", text)):
        return read_count(text, item, decimal) * unit_size(unit, item)
    parts = re.split(r"(?<=\S)(?<!\d[eE]) ?\+", text)
    if not parts[1:] and not _PRODUCT.fullmatch(text.strip()):
        return _single(text, item, decimal)
    return _single(f"{sum(_term(part, item, decimal) for part in parts):.15g}", item, ".")


def read_signed_count(text: str, item: Countable, decimal: Mark, unit: str = "") -> float:
    """A sheet's cell, which may be below 0: accounts write -3 as (3) or 3- too."""
    text = tidy(text)
    if negative := _NEGATIVE.fullmatch(text):
        return -read_count(next(filter(None, negative.groups())), item, decimal, unit)
    return read_count(text, item, decimal, unit)


def unit_size(word: str, item: Countable) -> float:
    """The item's units in one of a sheet's: a case, a kg, or just another name for the unit."""
    if is_pack(word) and item.pack_size is None and is_pack(item.unit):
        return 1.0
    if _DOZEN.fullmatch(word) and item.unit and not _DOZEN.search(item.unit):
        return 12.0
    if is_pack(word) or is_measure(item.unit) or (is_measure(word) and item.unit):
        return float(units_in_one(word, item.unit, item.pack_size))
    return 1.0


def read_line(text: str, item: Item) -> float:
    """A line's units, if the item can be ordered so; 0 drops the line."""
    units, pack = read_count(text, item), plain(item.pack_size or 1.0)
    mends = {
        "pack_size": f"must be whole packs of {pack}: for 3 packs, type 3x",
        "min_order": f"must be {plain(item.min_order or 0.0)} or more, or 0",
        "max_order": f"must be {plain(item.max_order or 0.0)} at most",
    }
    for limit in broken_limits(solve(item, [Tier(0, 0)]), units) if units else ():
        if limit in mends:
            raise InputError(mends[limit])
    return units


def _term(text: str, item: Countable, decimal: Mark | None) -> float:
    if product := _PRODUCT.fullmatch(text.strip()):
        each = _single(product[2], item, decimal) if product[2] else item.pack_size or 1
        return _single(product[1], item, decimal) * each
    return _single(text, item, decimal)


def _single(text: str, item: Countable, decimal: Mark | None) -> float:
    value = _COUNT.read(text, decimal)
    return absolute(_COUNT.key, value, {"unit": item.unit, "pack_size": item.pack_size})
