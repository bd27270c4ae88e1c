"""How each of an item's values was read, for the form and the list that they are typed in."""

from profiles.supplier.shelf_lives import KindOfGoods
from profiles.values.fields import FIELDS
from profiles.values.relative import KEEPS, WORKING_DAYS, Relative
from profiles.values.stated import Stated
from tui.render import figures
from tui.render.figures import Money
from tui.render.readings import reading_of

BLANK_MEANS = {
    "annual_demand": "none yet: counted, not ordered",
    "shelf_life_days": "not known: type days, or keeps",
    "active": "yes",
    "stocked_as": "its own name",
}


def item_reading(key: str, stated: Stated, numbers: Stated, money: Money) -> str | None:
    """`numbers` are the `stated` values that could be worked out."""
    value, unit = stated.get(key), stated.get("unit", "")
    word = value.word if isinstance(value, Relative) else ""
    if key == "active" and value is not None:
        return "ordered here" if value else "never ordered here"
    if word == KEEPS.word:
        return "sets no limit on an order"
    if key not in numbers:
        return None
    if word == WORKING_DAYS:
        return figures.counted(figures.number(numbers[key]), "working day")
    if key == "unit_cost" and "prices" in numbers and numbers["prices"].unit_cost != numbers[key]:
        return f"by date, it is {_price(numbers['prices'].unit_cost, money)} today"
    if key == "prices":
        item = numbers[key]
        steps = [
            ("today", item),
            *((f"from {x.day.day} {x.day:%b %Y}", x) for x in item.price_changes),
        ]
        return "; ".join(f"{_price(x.unit_cost, money)} {when}" for when, x in steps)
    if key == "price_breaks":
        return "; ".join(
            f"{_price(price, money)} from {figures.units(least, unit)}"
            for least, price in sorted(numbers[key])
        )
    return reading_of(FIELDS[key], numbers[key], money, unit) if key in FIELDS else None


def _price(price: float, money: Money) -> str:
    return money.brief(float(f"{price:.6g}"))


def suggestion_reading(kind: KindOfGoods) -> str:
    span = " to ".join(map(str, dict.fromkeys((kind.least_days, kind.most_days))))
    keeps = f"{span} days" if kind.most_days else "no limit"
    source = "USDA FoodKeeper" if kind.foodkeeper_id else "a rough estimate"
    opening = "Only if this is" if kind.doubtful else "Suggested for"
    return f"{opening} {kind.name}: {keeps} ({source})."
