"""Which of the book's deliveries a planner means by a day, and which line by an item."""

from collections.abc import Mapping, Sequence
from datetime import date

from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.orders import BookedOrder
from profiles.shop.position import units_now
from profiles.supplier.profile import Profile


def deliveries_on(book: Book, day: date, *, cancelled: bool = False) -> list[BookedOrder]:
    """Those that are due on it or came on it. Failing those, any that was moved from it."""
    orders = [order for order in book.orders if order.cancelled == cancelled]
    found = [order for order in orders if day in (order.delivery, order.received)]
    found = found or [order for order in orders if day in order.moved_from]
    if found:
        return sorted(found, key=lambda order: (order.delivery != day, order.ordered))
    if day <= book.closed_until:
        raise InputError(
            f"no order is open for {day}: those up to {book.closed_until} are archived"
        )
    state = "cancelled" if cancelled else "placed"
    dates = ", ".join(map(str, sorted({order.delivery for order in orders})[-5:]))
    others = f"the latest are for {dates}" if dates else f"none has been {state}"
    raise InputError(f"no order is {state} for delivery on {day}: {others}")


def receiving_all(
    book: Book,
    profile: Profile,
    orders: Sequence[BookedOrder],
    day: date,
    got: Mapping[int, float],
    rest: date | None,
) -> Book:
    """Orders that came on one truck. `got` is by row of the profile, in the item's present unit.

    What came of an item fills the oldest order first.
    """
    shares: dict[str, dict[str, float]] = {order.key: {} for order in orders}
    for row, units in got.items():
        item = profile.items[row]
        lines = [
            (order, line)
            for order in orders
            for line in order.lines
            if profile.matcher.find(line.item, line.code) == row
        ]
        if not lines:
            raise InputError(f"{item.name} is not on {' or '.join(shares)}")
        for order, line in lines:
            if (size := units_now(line.unit, line.pack_size, item)) is None:
                raise InputError(f"{item.name} was ordered in another unit, {line.unit}")
            share = units if order is lines[-1][0] else min(units, line.quantity * size)
            shares[order.key][line.item] = float(f"{share / size:.12g}")
            units -= share
    short = [
        order
        for order in orders
        if any(shares[order.key].get(n.item, n.quantity) < n.quantity for n in order.lines)
    ]
    for order in orders:
        its_rest = rest if order in short or not short else None
        has_come = any(shares[order.key].get(line.item, 1) for line in order.lines)
        if its_rest and not has_come:
            book = book.moving(order, its_rest)
        else:
            book = book.receiving(order, day, shares[order.key], its_rest)
    return book


def to_pay(book: Book, days: Sequence[date], until: date | None, today: date) -> list[BookedOrder]:
    """An order for each payment: the next of each day's deliveries, or all that are due `until`."""
    owed = book.owed(today)
    if until:
        return [order for order, payment in owed if payment.pay_by <= until]
    chosen = []
    for day in days:
        orders = deliveries_on(book, day)
        next_one = next((pair for pair in owed if pair[0] in orders), None)
        if next_one is None:
            raise InputError(f"{orders[0].key} is paid already")
        owed.remove(next_one)
        chosen.append(next_one[0])
    return chosen


def to_undo(book: Book, days: Sequence[date], today: date) -> list[BookedOrder]:
    """An order for each payment: the last of each day's deliveries, or else all of today's."""

    def last_paid(order: BookedOrder) -> tuple[date, date]:
        if not order.paid:
            return date.min, date.min
        return order.paid[-1].day, order.agreed.payments[: len(order.paid)][-1].pay_by

    if days:
        return [max(reversed(deliveries_on(book, day)), key=last_paid) for day in days]
    orders = [order for order in book.placed for paid in order.paid or () if paid.day == today]
    if not orders:
        raise InputError("no payment was marked today: give the delivery date of an earlier one")
    return orders
