"""Sending, placing, changing and receiving orders."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from profiles.errors import InputError, Task
from profiles.shop import entries
from profiles.shop.actions.bills import (
    pay_on_the_spot,
    record_bill,
    require_unchanged,
)
from profiles.shop.book import Book
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.products import units_now
from profiles.shop.receiving import AS_ORDERED, Billing, share_of
from profiles.shop.shop import Account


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
    require_unchanged(account, order)
    if order.received:
        raise InputError(
            f"{order.key} was received on {order.received}, so it cannot be cancelled. "
            "First take its receipt back, with ",
            Task("undo"),
        )
    account.shop.record(entries.Cancelled(account.number, order.key))


def correct(account: Account, order: BookedOrder, line: BookedLine, units: float) -> None:
    """What was ordered or, once it is received, what came."""
    require_unchanged(account, order)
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
            pay_on_the_spot(account, record_bill(account, fact, day))
        elif rest:
            move(account, [order], rest)
        else:
            raise InputError(f"then nothing of {order.key} came: move it, or cancel it")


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


def _require_awaited(account: Account, order: BookedOrder, day: date) -> None:
    require_unchanged(account, order)
    account.shop.reach(day)
    if day < order.ordered and not order.received:
        raise InputError(f"{order.key} was ordered on {order.ordered}, which is after {day}")
