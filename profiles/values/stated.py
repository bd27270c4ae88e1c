"""An item as its profile states it, and the plain numbers that this comes to.

A profile keeps what the planner meant: holding as 20%, demand in cases, a rate left to the
supplier's defaults. The engine gets an `Item`, with all of that worked out.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from engine import Item, ModelError, Tier
from engine.arrays import quietly
from engine.model import CENTURY, DAYS_A_YEAR, SMALLEST, PriceBreak, PriceChange, checked
from engine.stock import cycle_for
from profiles.errors import InputError
from profiles.values.breaks import StatedBreak
from profiles.values.due_rules import write_schedule
from profiles.values.fields import FIELDS, ITEM_FIELDS, REQUIRED, SALE_FIELDS
from profiles.values.prices import as_of, write_prices
from profiles.values.relative import (
    KEEPS,
    MARGIN,
    MARKUP,
    OF_UNIT_COST,
    WORKING_DAYS,
    Relative,
    Value,
    units_in_one,
)
from profiles.values.terms import write_terms

Stated: TypeAlias = Mapping[str, Any]  # by field: as its field reads it; no blank is kept

MISSING = "is missing"
_NEEDED = ("name", *(key for key in REQUIRED if key != "annual_demand"))
_NOT_THE_ENGINES = ("active", "stocked_as")
_RESOLVED_IN_TURN = tuple(dict.fromkeys(("pack_size", *ITEM_FIELDS, *SALE_FIELDS)))


class WaitingItem(Item):
    """An item with no demand yet, to be counted but not ordered. Its demand is a stand-in."""


class Resolved(NamedTuple):
    numbers: Mapping[str, Any]  # those that could be worked out
    problems: Mapping[str, str]
    item: Item | None  # None where there are problems


def stated_of(record: Item | Tier) -> Stated:
    stated = {key: value for key, value in vars(record).items() if value not in (None, "", ())}
    stated.pop("price_changes", None)
    if schedule := stated.pop("instalments", None):
        stated["credit_days"] = write_schedule(schedule)
    if stated.pop("early_on_order", False) and isinstance(record, Tier):
        del stated["early_discount"], stated["early_days"]
        stated["credit_days"] = write_terms(record)
    if stated.pop("lead_in_working_days", False) and "lead_time_days" in stated:
        stated["lead_time_days"] = Relative(stated["lead_time_days"], WORKING_DAYS)
    if isinstance(record, WaitingItem):
        del stated["annual_demand"]
    return stated


def inherited_from(defaults: Stated, delivery_cost: float | None) -> Stated:
    """What an item takes where it states nothing."""
    return {"order_cost": delivery_cost, **defaults} if delivery_cost else defaults


def resolve(own: Stated, inherited: Stated, today: date | None = None) -> Resolved:
    """The item is priced as it is today, and holds the changes to come."""
    if "prices" not in own:
        return _resolved(own, inherited)
    undated = _resolved({key: own[key] for key in own if key != "prices"}, inherited)
    if undated.item is None:
        return undated
    today = today or date.today()
    for each in own["prices"]:
        for problem in _resolved(each.put_in(own), inherited).problems.values():
            return Resolved(undated.numbers, {"prices": f"{write_prices([each])}: {problem}"}, None)
    ends = (each.last + timedelta(1) for each in own["prices"] if each.last < date.max)
    days = sorted({today, *(max(day, today) for day in (*ends, *(x.first for x in own["prices"])))})
    items = [_resolved(as_of(own, day), inherited).item or undated.item for day in days]
    changes = tuple(
        PriceChange(day, then.unit_cost, then.price_breaks, then.holding_cost)
        for day, before, then in zip(days[1:], items, items[1:], strict=False)
        if then != before
    )
    item = replace(items[0], price_changes=changes)
    return Resolved(
        {**undated.numbers, "holding_cost": item.holding_cost, "prices": item}, {}, item
    )


def _resolved(own: Stated, inherited: Stated) -> Resolved:
    numbers = {**inherited, **own}
    for key in _NOT_THE_ENGINES:
        numbers.pop(key, None)
    problems = {key: MISSING for key in _NEEDED if key not in numbers}
    waits = "annual_demand" not in numbers
    keys = _RESOLVED_IN_TURN if Relative in map(type, numbers.values()) else ()
    relative = {key: numbers.pop(key) for key in keys if type(numbers.get(key)) is Relative}
    for key, value in relative.items():
        try:
            if value.word == WORKING_DAYS and key == "lead_time_days":
                numbers |= {key: value.number, "lead_in_working_days": True}
            elif (key, value.word) != ("shelf_life_days", KEEPS.word):
                numbers[key] = absolute(key, value, numbers)
        except InputError as error:
            problems[key] = str(error)
        except KeyError:
            continue  # it follows a value that is missing, or has a problem of its own
    # The default spoilage is not for goods that keep, unless nothing else holds their orders back.
    is_dear_to_keep = numbers.get("holding_cost") or numbers.get("capital_rate")
    if own.get("shelf_life_days") == KEEPS and "decay_rate" not in own and is_dear_to_keep:
        numbers["decay_rate"] = 0.0
    if "price_breaks" in numbers:
        try:
            numbers["price_breaks"] = _price_breaks(numbers.pop("price_breaks"), numbers)
        except InputError as error:
            problems["price_breaks"] = str(error)
    if problems:
        return Resolved(numbers, problems, None)
    try:
        item = WaitingItem(**numbers, annual_demand=SMALLEST) if waits else Item(**numbers)
    except ModelError as error:
        return Resolved(numbers, {str(error.field): error.problem}, None)
    return Resolved(numbers, {}, item)


def restated(stated: Stated, key: str, value: float) -> Item:
    """The item with one value changed, and all that is stated relative to it."""
    values = {**stated, key: value}
    if key == "unit_cost":  # a sweep moves the breaks itself, in proportion
        values.pop("price_breaks", None)
    _, problems, item = resolve(values, {})
    if item is None:
        field, problem = next(iter(problems.items()))
        raise ModelError(problem, field)
    return item


def absolute(key: str, value: Value, numbers: Mapping[str, Any]) -> float:
    """A value in its field's own unit, given the item's other numbers and its unit."""
    if not isinstance(value, Relative):
        return value
    if value.word == OF_UNIT_COST:
        # In decimals, so that 20% of 4.35 is 0.87 and no hair more.
        return float(Decimal(repr(float(value.number))) * Decimal(repr(numbers["unit_cost"])))
    if key == "selling_price" and value.word in (MARKUP, MARGIN):
        share, cost = Decimal(repr(value.number)), Decimal(repr(numbers["unit_cost"]))
        return float(cost * (1 + share) if value.word == MARKUP else cost / (1 - share))
    if key == "lead_time_days":
        return value.number * 7 / 5  # working days, with no dates to count them on
    if key == "shelf_life_days":
        return CENTURY  # it keeps
    field = FIELDS[key]
    with field.refusing(field.write(value)):
        if key == "pack_size" and units_in_one(value.word, numbers.get("unit", ""), 0.0) == 0:
            raise InputError("is not a number of units")
        size = units_in_one(value.word, numbers.get("unit", ""), numbers.get("pack_size"))
        number = Decimal(repr(value.number))
        amount = float(number / size if field.is_money else number * size)
        return checked(key, _days_of(amount, numbers) if key == "safety_days" else amount)


def _price_breaks(breaks: Iterable[StatedBreak], numbers: Stated) -> tuple[PriceBreak, ...]:
    return tuple(
        PriceBreak(absolute("max_order", least, numbers), absolute("unit_cost", price, numbers))
        for least, price in breaks
    )


@quietly
def _days_of(stock: float, numbers: Mapping[str, Any]) -> float:
    return float(cycle_for(stock, numbers["annual_demand"], numbers["decay_rate"])) * DAYS_A_YEAR
