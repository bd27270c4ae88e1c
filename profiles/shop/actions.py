"""All that a planner can record, with its rules. The app and the commands both call these.

Each works on a shop from `ShopFolder.recording`, which saves what they record, or else nothing.
Learning is in till.py, and taking back in undoing.py.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from msgspec.structs import replace

from engine.money import to_coin
from profiles.errors import InputError, Task
from profiles.shop import entries
from profiles.shop.book import Book, Owed
from profiles.shop.counting import Doubt, completed
from profiles.shop.entries import Amount, Batch, Count
from profiles.shop.orders import BookedLine, BookedOrder, Refund
from profiles.shop.products import units_now
from profiles.shop.receiving import AS_ORDERED, Billing, share_of
from profiles.shop.shop import Account, Goods
from profiles.values.numbers import plain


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
        shop.record(entries.Wasted(tuple(amounts), from_log), day)
    return taken


def send(account: Account, order: BookedOrder) -> None:
    """It replaces what was sent for its day."""
    if order != account.book.sent_for(order.delivery):
        account.shop.record(entries.Sent(account.number, _to_be_sent(account, order)))


def withdraw(account: Account, order: BookedOrder) -> None:
    """An exported order that is not to be placed. Its number stays taken."""
    account.shop.record(entries.Withdrawn(account.number, order.key))


def place(account: Account, order: BookedOrder, planned_on: Book) -> None:
    """Refused if a colleague has changed the orders that the plan took as given."""
    listed = _to_be_sent(account, order)
    if account.book.goods_around(order.ordered) != planned_on.goods_around(order.ordered):
        raise InputError(
            "someone has just placed or changed an order with this supplier, so nothing was "
            "placed: look at the plan again"
        )
    account.shop.record(entries.Placed(account.number, listed))


def cancel(account: Account, order: BookedOrder) -> None:
    _require_unchanged(account, order)
    if order.received:
        raise InputError(
            f"{order.key} was received on {order.received}, so it cannot be cancelled. "
            "First take its receipt back, with ",
            Task("undo"),
        )
    account.shop.record(entries.Cancelled(account.number, order.key))


def correct(account: Account, order: BookedOrder, line: BookedLine, units: float) -> None:
    """What was ordered or, once it is received, what came."""
    _require_unchanged(account, order)
    if account.book.backorder_of(order):
        raise InputError(f"{order.key} has a backorder: undo its receipt, and receive it again")
    if order.received and line in order.lines:
        line = line._replace(received=None if units == line.quantity else units)
    else:
        line = line._replace(
            quantity=units, listing=account.book.listings.get(line.item, line.listing)
        )
    if not order.with_line(line).came:
        raise InputError(f"that would leave order {order.key} empty: cancel it instead")
    account.shop.record(entries.Corrected(account.number, order.key, line))


def move(account: Account, orders: Iterable[BookedOrder], day: date) -> None:
    for order in orders:
        _require_awaited(account, order, day)
        account.shop.record(entries.Moved(account.number, order.key, day))


def receive(
    account: Account,
    orders: Sequence[BookedOrder],
    day: date,
    got: Mapping[BookedLine, float] | None = None,
    rest: date | None = None,
    billed: Billing = AS_ORDERED,
) -> None:
    """Orders on one truck came whole, but for `got`. What is missing is due on `rest`, or never.

    `got` has all that came of an item, under its first line. It fills the oldest order first.
    A bill that is due on delivery is paid with it.
    """
    if day > account.shop.today:
        raise InputError(f"{day} is after today: for an order that is yet to come, move its day")
    shares: dict[str, dict[int, float]] = {order.key: {} for order in orders}
    short = set()
    for first, units in (got or {}).items():
        lines = [(o, line) for o in orders for line in o.lines if line.listing == first.listing]
        for order, line in lines:
            size = units_now(line, first) or 1.0
            share = units if order is lines[-1][0] else min(units, line.quantity * size)
            shares[order.key][line.listing] = came = float(f"{share / size:.12g}")
            short |= {order.key} if came < line.quantity else set()
            units -= share
    if rest and not short:
        raise InputError(
            f"nothing of {' or '.join(shares)} is missing, so nothing can follow on {rest}"
        )
    if rest and rest < day:
        raise InputError(f"the rest cannot come on {rest}, which is before {day}")
    for order in orders:
        _require_awaited(account, order, day)
        if any(shares[order.key].get(line.listing, 1) for line in order.lines):
            its_rest = rest if order.key in short else None
            its_bill = share_of(billed, account, order, day) or None
            billed = billed._replace(charges={})
            fact = entries.Received(
                account.number, order.key, shares[order.key], its_rest, its_bill
            )
            _pay_on_the_spot(account, _record_bill(account, fact, day))
        elif rest:
            move(account, [order], rest)
        else:
            raise InputError(f"then nothing of {order.key} came: move it, or cancel it")


def bill(account: Account, orders: Sequence[BookedOrder], billed: Billing) -> None:
    """For the orders of one truck, which are received already."""
    for order in orders:
        _require_unchanged(account, order)
        if its_bill := share_of(billed, account, order, order.arrival):
            _record_bill(account, entries.Billed(account.number, order.key, its_bill))
        billed = billed._replace(charges={})


def refund(
    account: Account,
    orders: Sequence[BookedOrder],
    returned: Mapping[BookedLine, float],
    amount: float | None = None,
) -> BookedOrder:
    """A credit note, on the first of a truck's orders that has these units. It gives that order.

    `amount` is the whole note's, with tax. Else the units are credited as they were billed.
    """
    today, returned = account.shop.today, {line: n for line, n in returned.items() if n}
    if not (returned or amount):
        raise InputError("give the units that went back, or the amount of the credit note")
    problems = []
    for order in orders:
        _require_unchanged(account, order)
        kept, units = {n.listing: n for n in order.kept(order.refunds)}, dict[int, float]()
        problem = f"{order.key} has not come yet" if order.arrival > today else ""
        for first, back in returned.items():
            line = kept.get(first.listing, first._replace(quantity=0))
            units[line.listing] = float(f"{back / (units_now(line, first) or 1):.12g}")
            if units[line.listing] > line.quantity:
                problem = f"only {plain(line.quantity)} of {line.item} can go back from {order.key}"
        fact = entries.Refunded(
            account.number, order.key, units, None if amount is None else _coins(amount, order)
        )
        if not problem:
            note = Refund(0, today, tuple(units.items()), fact.amount)
            after = dataclasses.replace(order, refunds=(*order.refunds, note)).bill(today)
            if (over := to_coin(after.refunded - after.total, order.decimals)) <= 0:
                account.shop.record(fact)
                return account.book.current(order)
            problem = f"that would credit {plain(over)} more than was billed for {order.key}"
        problems.append(problem)
    raise InputError(", and ".join(problems))


def pay_part(account: Account, orders: Sequence[BookedOrder], amount: float) -> list[BookedOrder]:
    """So much of these orders' bills, the earliest due first. It gives those that it went to."""
    today, keys = account.shop.today, [order.key for order in orders]
    owed = [(o, n) for o, (_, n) in account.book.owed(today) if o.key in keys and n > 0]
    left, shares = _coins(amount, orders[0]), defaultdict[BookedOrder, float](float)
    if not owed:
        raise InputError(f"{keys[0]} is paid already")
    if left > (most := _coins(sum(n for _, n in owed), orders[0])):
        raise InputError(f"that is more than the {plain(most)} owed for {' and '.join(keys)}")
    for order, due in owed:
        if share := min(due, left):
            shares[order] += share
            left = to_coin(left - share, order.decimals)
    return [_record_payment(account, o, _coins(share, o), today) for o, share in shares.items()]


def payments_for(account: Account, days: Sequence[date]) -> list[Owed]:
    """The next payment of each day's deliveries. What was paid on delivery is passed over."""
    known = {day for order in account.book.placed for day in (order.delivery, order.received)}
    account.shop.reach(min(set(days) - known, default=date.max))
    book, chosen = account.book, []
    owed = book.owed(account.shop.today)
    for day in days:
        orders = book.deliveries_on(day)
        keys = {order.key for order in orders}
        if (place := next((n for n, (o, _) in enumerate(owed) if o.key in keys), None)) is not None:
            chosen.append(owed.pop(place))
        elif not orders[0].is_cash_on_delivery:
            raise InputError(f"{orders[0].key} is paid already")
    return chosen


def pay(account: Account, payments: Iterable[Owed]) -> list[BookedOrder]:
    """Refused unless each is its order's next, as it was listed. It gives each order after it."""
    today, paid = account.shop.today, []
    for order, payment in payments:
        now = account.dealings.orders.get(order.key)
        if payment not in (owed := now.bill(today).owed if now else ()):
            raise InputError(f"someone has just changed or paid {order.key}: look at it again")
        if payment != owed[0]:
            raise InputError(f"{order.key} has an earlier instalment to pay first")
        paid.append(_record_payment(account, account.dealings.orders[order.key], payment[1], today))
    return paid


def _pay_on_the_spot(account: Account, order: BookedOrder) -> None:
    owed = order.bill(order.arrival).owed
    if order.is_cash_on_delivery and len(owed) == 1 and owed[0].amount > 0:
        _record_payment(account, order, owed[0].amount, order.arrival)


def _record_payment(account: Account, order: BookedOrder, amount: float, day: date) -> BookedOrder:
    if day < order.ordered:
        raise InputError(f"{order.key} was ordered on {order.ordered}: it cannot be paid before")
    now = order.bill(day)
    is_part = not amount == now.owed[0].amount == now.payments[now.settled].amount
    account.shop.record(entries.Paid(account.number, order.key, amount, is_part), day)
    return account.dealings.orders[order.key]


def _record_bill(
    account: Account, fact: entries.Received | entries.Billed, day: date | None = None
) -> BookedOrder:
    account.shop.record(fact, day)
    if (order := account.dealings.orders[fact.key]).invoice.total < 0:
        raise InputError(f"that would bring the bill for {order.key} below 0")
    return order


def _coins(amount: float, order: BookedOrder) -> float:
    if (coins := to_coin(amount, order.decimals)) <= 0:
        raise InputError("the amount must be more than 0")
    return coins


def _ingredients(goods: Goods, count: Count) -> list[Count]:
    menu = goods.shop.menu
    if count.item in goods.by_name or (dish := menu.dish_named(count.item, loosely=True)) is None:
        return [count]
    uses = ((menu.items[product], units) for product, units in menu.uses(dish).items())
    return [Count.of(item, count.day, [Batch(units * count.quantity)]) for item, units in uses]


def _to_be_sent(account: Account, order: BookedOrder) -> BookedOrder:
    """With each line tied to its listing."""
    account.shop.reach(order.delivery)
    book = account.book
    book.require_free(order.delivery)
    taken = {each.number for each in (*book.orders, *book.sent)}
    if order.number in taken and order != book.sent_for(order.delivery):
        raise InputError(f"someone has just sent another {order.number}: look at the plan again")
    lines = [
        line._replace(listing=book.listings.get(line.item, line.listing)) for line in order.lines
    ]
    for line in (line for line in lines if not 0 <= line.listing < len(account.listings.items)):
        raise InputError(
            f"{account.profile.name} no longer lists {line.item}: look at the plan again"
        )
    return dataclasses.replace(order, lines=tuple(lines))


def _require_unchanged(account: Account, order: BookedOrder) -> None:
    account.shop.reach(min(order.arrival, order.delivery))
    if account.book.by_key.get(order.key) != order:
        raise InputError(f"someone has just changed order {order.key}: look at it again")


def _require_awaited(account: Account, order: BookedOrder, day: date) -> None:
    _require_unchanged(account, order)
    account.shop.reach(day)
    if day < order.ordered and not order.received:
        raise InputError(f"{order.key} was ordered on {order.ordered}, which is after {day}")


def _require_past(day: date, today: date, what: str) -> None:
    if day > today:
        raise InputError(f"{what} cannot be dated {day}, which is after today, {today}")
