"""Counting and wasting."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace

from profiles.errors import InputError
from profiles.shop import entries
from profiles.shop.counting import Doubt, completed
from profiles.shop.entries import Amount, Batch, Count
from profiles.shop.products import units_now
from profiles.shop.shop import Account, Goods


def count(goods: Goods, counts: Sequence[Count], after_delivery: bool | None = None) -> list[Count]:
    """Each as it is kept, with what was expected. One that is on record already is not again.

    `after_delivery` is what the planner says of a delivery on the day of the count.
    """
    shop, by_day = goods.shop, defaultdict[date, dict[int, Count]](dict)
    if not counts:
        return []
    shop.reach(min(each.day for each in counts))
    for each in counts:
        _require_past(each.day, shop.today, "a count")
        product = goods.product_named(each.item)
        each = replace(each, product=product, after_delivery=after_delivery)
        if same := by_day[each.day].get(product):  # two names of one product add up
            size = units_now(each, same) or 1.0
            more = (Batch(units * size, expires) for units, expires in each.batches)
            each = replace(same, batches=(*same.batches, *more))
        by_day[each.day][product] = each
    kept = {(each.product, each.day): replace(each, expected=None) for each in shop.ledger.counts}
    done = [each for day in sorted(by_day) for each in completed(goods, [*by_day[day].values()])]
    if new := [c for c in done if kept.get((c.product, c.day)) != replace(c, expected=None)]:
        shop.record(entries.Counted(tuple(new)), new[-1].day)
    return done


def say_if_counted(account: Account, doubt: Doubt, *, is_counted: bool) -> None:
    """Whether the delivery on the day of a count was in that count."""
    shop, listings = account.shop, account.listings.items
    shop.reach(doubt.counted)
    products = {listings[line.listing].product for line in doubt.order.came}
    latest = {c.product: c for c in shop.ledger.counts if c.day == doubt.counted and c.batches}
    counts = (replace(c, after_delivery=is_counted) for n, c in latest.items() if n in products)
    shop.record(entries.Counted(tuple(counts)), doubt.counted)


def waste(goods: Goods, wasted: Sequence[Count], *, from_log: bool = False) -> list[Count]:
    """Each is so much of an item, or of a dish, on a day. It gives those that were recorded.

    A log may be given again with more in it, so only what it adds to earlier logs is recorded.
    """
    shop, by_day, taken = goods.shop, defaultdict(list), []
    shop.reach(min((each.day for each in wasted), default=date.max))
    logged = defaultdict[tuple[date, int], list[Amount]](list)
    for day, amount, was_logged in shop.ledger.waste:
        if from_log and was_logged:
            logged[day, shop.catalogue.whole(amount.product)].append(amount)
    for each in wasted:
        _require_past(each.day, shop.today, "waste")
        for part in _ingredients(goods, each):
            product = goods.product_named(part.item)
            earlier = logged.pop((part.day, product), [])
            units = round(
                part.quantity - sum(n.figure * (units_now(n, part) or 0) for n in earlier), 9
            )
            amount = Amount(product, part.item, abs(units), part.unit, part.pack_size)
            if units > 0:
                by_day[part.day].append(amount)
                taken.append(replace(part, batches=(Batch(units),)))
            else:  # the rest may be of another dish
                logged[part.day, product].append(amount)
    for day, amounts in sorted(by_day.items()):
        dishes = {
            each.item: 0 for each in wasted if each.day == day and each.item not in goods.by_name
        }
        shop.record(entries.Wasted(tuple(amounts), from_log, tuple(dishes)), day)
    return taken


def _ingredients(goods: Goods, count: Count) -> list[Count]:
    menu = goods.shop.menu
    if count.item in goods.by_name or (dish := menu.dish_named(count.item, loosely=True)) is None:
        return [count]
    uses = ((menu.items[product], units) for product, units in menu.uses(dish).items())
    return [Count.of(item, count.day, [Batch(units * count.quantity)]) for item, units in uses]


def _require_past(day: date, today: date, what: str) -> None:
    if day > today:
        raise InputError(f"{what} cannot be dated {day}, which is after today, {today}")
