"""A field's value in words, which shows how the typed text was read."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from engine import Item, Tier
from profiles.values import units
from profiles.values.due_rules import write_schedule
from profiles.values.field import AnyField, Field
from profiles.values.fields import ALL_OF_ITEM, ALL_OF_SUPPLIER, FIELDS
from profiles.values.relative import OF_UNIT_COST, Relative, Value
from profiles.values.stated import Stated
from profiles.values.terms import MOST_LIKELY_DISCOUNT
from tui.render import figures
from tui.render.figures import Money


def label_of(key: str) -> str:
    field = FIELDS.get(key) or ALL_OF_ITEM.get(key) or ALL_OF_SUPPLIER.get(key)
    return field.label.lower() if field and key != "name" else key


def help_for(field: AnyField) -> str:
    return f"{field.help} For example: {field.examples}" if isinstance(field, Field) else field.help


def unit_of(field: Field, money: Money, unit: str = "") -> str:
    """What a field's number counts, in the supplier's currency and the item's unit."""
    words = field.unit.replace("money", money.label or "money")
    if words.startswith("units"):
        return figures.plural(unit) + words.removeprefix("units")
    return words.replace(" a unit", f" a {unit}") if unit else words


def value_of(key: str, value: float, money: Money, unit: str = "") -> str:
    """Short, for a table or the middle of a sentence."""
    field = FIELDS[key]
    if field.is_share:
        return figures.percent(value, 6)
    if field.is_money:
        return money.brief(float(f"{value:.12g}" if value > 1e4 else f"{value:.6g}"))
    if field.unit == "days":
        return figures.counted(figures.number(value, 6), "day")
    if field.unit.startswith("units") and field.reader is not units.demand:
        return figures.units(value, unit)
    return figures.number(value, 6)


@lru_cache(maxsize=256)  # a form reads every field again at each key
def reading_of(field: Field, value: Value, money: Money, unit: str = "") -> str:
    """With the unit in full, for a form."""
    if isinstance(value, Relative):
        text = field.write(value)
        return f"{text} of the unit cost a year" if value.word == OF_UNIT_COST else text
    if field.reader is units.decay:
        return f"{figures.number(value)} a year: {loss_of(value)}"
    if field.reader is units.demand:
        return f"{figures.in_unit(figures.number(value, 6), unit)} a year"
    rest = field.unit.split(" ", 1)[1:]
    words = " ".join([value_of(field.key, value, money, unit), *rest])
    return words.replace(" a unit", f" a {unit}") if unit else words


def loss_of(decay: float) -> str:
    if not decay:
        return "nothing spoils"
    period, a_year = (
        ("day", 365) if decay > 10 else ("week", 365 / 7) if decay > 0.12 else ("year", 1)
    )
    return f"loses {figures.percent(-math.expm1(-decay / a_year), 3)} a {period}"


def stated_values(values: Stated) -> str:
    """
    >>> stated_values({"order_cost": 55.0, "capital_rate": 0.12})
    'cost per order 55; cost of capital 12%'
    """
    return "; ".join(f"{label_of(key)} {ALL_OF_ITEM[key].write(values[key])}" for key in values)


def lead_time_of(item: Item) -> str:
    day = "working day" if item.lead_in_working_days else "day"
    return figures.counted(figures.number(item.lead_time_days or 0), day)


def with_labels(problem: str) -> str:
    """For a form, which shows no field's key. What the user typed is in quotes, and stays.

    >>> with_labels('"unit_cost" is too small: give it as min_order_value')
    '"unit_cost" is too small: give it as minimum value'
    """
    return re.sub(r'".*?"|\b[a-z]+(?:_[a-z]+)+\b', lambda found: label_of(found[0]), problem)


def pay_within(days: float) -> str:
    return f"in {figures.days(days)}" if days else "on delivery"


def tier_reading(tier: Tier, money: Money) -> str:
    """A tier's terms in words.

    >>> tier_reading(Tier(0, 30, early_discount=0.02, early_days=10), Money("$"))
    'pay in 30 days, or 2% off in 10 days'
    """
    words = write_schedule(tier.instalments) if tier.instalments else ""
    words = words or f"pay {pay_within(tier.credit_days)}"
    if tier.early_discount:
        when = "on order" if tier.early_on_order else pay_within(tier.early_days or 0)
        words += f", or {figures.percent(tier.early_discount)} off {when}"
    if tier.price_discount:
        words += f"; {figures.percent(tier.price_discount)} off list"
    if tier.freight:
        words += f"; freight {money.brief(tier.freight)}"
    return words


def doubtful_terms(tiers: Sequence[Tier]) -> list[str]:
    """Early discounts so large that the terms may have meant something else."""
    return [
        f"Tier {number}'s early discount of {figures.percent(tier.early_discount or 0)} is "
        "unusually large: check it. Write instalments as 30/60/90."
        for number, tier in enumerate(tiers, 1)
        if (tier.early_discount or 0) > MOST_LIKELY_DISCOUNT
    ]
