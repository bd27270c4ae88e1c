"""An item's prices by date, as typed: 2.35 from 2027-03-01; 1.99 from 2027-01-11 to 2027-01-24.

Both days count, and are days of ordering. Where several hold, the one that began last does.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from profiles.errors import InputError, quoted
from profiles.values import breaks
from profiles.values.breaks import StatedBreak, read_breaks, write_breaks
from profiles.values.dates import date_near, typed_date
from profiles.values.numbers import tidy
from profiles.values.relative import Value

MOST_PRICES = 60
EXAMPLE = "2.35 from 2027-03-01; 1.99 from 2027-01-11 to 2027-01-24"

_PRICE = replace(breaks.PRICE, examples=EXAMPLE)
_BETWEEN = r";(?![^(]*\))"  # but not between a price's breaks, which are in brackets
_TYPED = r"(?i)(?P<unit_cost>.+?)(?: from (?P<from>.+?))?(?: (?:to|until|till|-|–) (?P<until>.+?))?"
_TYPED += r"(?: ?\((?P<price_breaks>.*)\))?"


class DatedPrice(NamedTuple):
    first: date  # the earliest of all, if it has only an end
    last: date  # the latest of all, if it has none
    unit_cost: Value
    price_breaks: tuple[StatedBreak, ...] = ()

    @property
    def days(self) -> dict[str, date]:
        """Those that it states, by their keys in a file."""
        days = {"from": self.first, "until": self.last}
        return {key: day for key, day in days.items() if date.min < day < date.max}

    def put_in(self, stated: Mapping[str, Any]) -> dict[str, Any]:
        """In place of an item's own price and breaks, and of all its prices by date."""
        rest = {key: stated[key] for key in stated if key not in ("prices", "price_breaks")}
        own = {"price_breaks": self.price_breaks} if self.price_breaks else {}
        return {**rest, "unit_cost": self.unit_cost, **own}


def read_prices(raw: object) -> tuple[DatedPrice, ...]:
    """From text, or from a file's list of tables.

    >>> write_prices(read_prices("$2.35 from 1 Mar 2027 (2.20 from 40); 24/case until 2027-01-31"))
    '24/case until 2027-01-31; 2.35 from 2027-03-01 (2.2 from 40)'
    """
    if isinstance(raw, str):
        raw = [part.strip() for part in re.split(_BETWEEN, tidy(raw)) if part.strip()]
    prices = in_turn(map(_read, raw if isinstance(raw, list) else [raw]))
    if len(prices) > MOST_PRICES:
        raise InputError(f"must be {MOST_PRICES} at most")
    if len({each[:2] for each in prices}) < len(prices):
        raise InputError("must not give the same days two prices")
    return prices


def write_prices(prices: Iterable[DatedPrice]) -> str:
    def written(each: DatedPrice) -> str:
        days = "".join(f" {key} {day}" for key, day in each.days.items())
        own = f" ({write_breaks(each.price_breaks)})" if each.price_breaks else ""
        return _PRICE.write(each.unit_cost) + days + own

    return "; ".join(map(written, prices))


def prices_with_years(text: str, today: date) -> str:
    """As typed in a form, where 1 Mar is the nearest such day. What is no date is left."""

    def written(part: str) -> str:
        found = re.fullmatch(_TYPED, part := part.strip())
        for key in ("until", "from"):
            with suppress(InputError):
                if found and found[key]:
                    day = date_near(found[key], today)
                    part = f"{part[: found.start(key)]}{day}{part[found.end(key) :]}"
        return part

    return "; ".join(map(written, re.split(_BETWEEN, text)))


def in_turn(prices: Iterable[DatedPrice]) -> tuple[DatedPrice, ...]:
    """Each overrules those before it. Of two that begin together, the shorter does."""
    return tuple(sorted(prices, key=lambda each: (each.first, date.max - each.last)))


def as_of(stated: Mapping[str, Any], day: date) -> dict[str, Any]:
    """An item with just the price of that day."""
    holding = [each for each in stated.get("prices", ()) if each.first <= day <= each.last]
    undated = {key: value for key, value in stated.items() if key != "prices"}
    return holding[-1].put_in(stated) if holding else undated


def brought_up_to(stated: Mapping[str, Any], today: date) -> dict[str, Any]:
    """An item without the prices that are past. One that has begun and has no end is its own."""
    own, left = as_of({**stated, "prices": ()}, today), list[DatedPrice]()
    for each in stated.get("prices", ()):
        if each.first <= today and each.last == date.max:
            own, left = each.put_in(own), []
        elif each.last >= today:
            left.append(each)
    return {**own, "prices": tuple(left)} if left else own


def _read(part: object) -> DatedPrice:
    if isinstance(part, Mapping):
        table = {key.casefold(): value for key, value in part.items()}
        if "unit_cost" not in table or table.keys() - re.compile(_TYPED).groupindex.keys():
            raise InputError("must each be a table such as {from = 2027-03-01, unit_cost = 2.35}")
    else:
        table = found.groupdict() if (found := re.fullmatch(_TYPED, str(part))) else {}
    first, last = table.get("from"), table.get("until")
    if not (first or last):
        raise InputError(f"{quoted(table.get('unit_cost', ''))} has no date: try {EXAMPLE}")
    days = typed_date(first) if first else date.min, typed_date(last) if last else date.max
    if days[1] < days[0]:
        raise InputError(f"must not end on {days[1]}, before it begins on {days[0]}")
    own = read_breaks(table.get("price_breaks") or ())
    return DatedPrice(*days, _PRICE.read(table["unit_cost"]), own)
