"""Invoices, credit notes and payments."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from engine.money import to_coin
from profiles.errors import InputError
from profiles.shop import entries
from profiles.shop.book import Owed
from profiles.shop.orders import BookedLine, BookedOrder, Refund
from profiles.shop.products import units_now
from profiles.shop.receiving import Billing, share_of
from profiles.shop.shop import Account
from profiles.values.numbers import plain


def bill(account: Account, orders: Sequence[BookedOrder], billed: Billing) -> None:
    """For the orders of one truck, which are received already."""
    for order in orders:
        require_unchanged(account, order)
        if its_bill := share_of(billed, account, order, order.arrival):
            record_bill(account, entries.Billed(account.number, order.key, its_bill))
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
        require_unchanged(account, order)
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


def pay_on_the_spot(account: Account, order: BookedOrder) -> None:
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


def record_bill(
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


def require_unchanged(account: Account, order: BookedOrder) -> None:
    account.shop.reach(min(order.arrival, order.delivery))
    if account.book.by_key.get(order.key) != order:
        raise InputError(f"someone has just changed order {order.key}: look at it again")
