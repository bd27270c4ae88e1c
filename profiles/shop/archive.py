"""Old orders leave the book for its archive, so that years of them do not slow the day."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from profiles.shop.book import TIME_TO_CORRECT, ArchiveNote, Book
from profiles.shop.orders import BookedLine, BookedOrder, Paid

KEPT_DAYS = timedelta(92)  # of whole orders: they give stock its ages, and may be corrected
_KEPT_ORDERS = 10  # however old, so that a mistyped year archives no open order
_KEPT_RECEIPTS = 6  # of an item that has not been counted since


def with_payments(book: Book, today: date) -> Book:
    """Format 1 kept no payments. Its bills whose last day has passed count as paid on time."""

    def settled(order: BookedOrder) -> BookedOrder:
        if order.paid is not None:
            return order
        is_paid = not order.cancelled and order.due_at_term < today
        payments = order.agreed.payments if is_paid else ()
        return replace(order, paid=tuple(Paid(*payment) for payment in payments))

    return replace(book, orders=tuple(map(settled, book.orders)))


def without_old_orders(book: Book, today: date, file: str) -> tuple[Book, list[BookedOrder]]:
    """The book, and the orders that leave it. Of one that is still unpaid, a summary stays."""
    by_age = sorted(book.orders, key=lambda order: order.arrival)
    old = [order for order in by_age[:-_KEPT_ORDERS] if _is_done(order, today)]
    if not old:
        return book, []
    gone = {order.key for order in old}
    summaries = [_summary(order) for order in old if not order.cancelled and _is_owed(order, today)]
    before = book.archived or ArchiveNote(file, date.min, ())
    until = max(before.until, *(order.arrival for order in old))
    receipts = _last_receipts(book, before, old)
    return replace(
        book,
        orders=(*summaries, *(order for order in book.orders if order.key not in gone)),
        sent=tuple(order for order in book.sent if order.delivery > until),
        archived=ArchiveNote(before.file, until, receipts),
    ), old


def _is_done(order: BookedOrder, today: date) -> bool:
    if max(order.arrival, order.delivery) >= today - KEPT_DAYS:
        return False
    if order.is_summary:
        return order.cancelled or (bool(order.paid) and not _is_owed(order, today))
    return order.due_at_term < today


def _is_owed(order: BookedOrder, today: date) -> bool:
    """Or paid so lately that this may yet be undone."""
    is_just_paid = any(each.day >= today - TIME_TO_CORRECT for each in order.paid or ())
    return is_just_paid or bool(order.bill(today).owed)


def _summary(order: BookedOrder) -> BookedOrder:
    """One line for each rate of tax."""
    by_rate = defaultdict(list)
    for line in order.came:
        by_rate[line.tax_rate].append(line)
    lines = []
    for rate, alike in by_rate.items():
        bill = replace(order, lines=tuple(alike)).agreed
        lines.append(BookedLine("", "", "", 1.0, 1.0, bill.invoice.order_value, rate, bill.deposit))
    return replace(order, lines=tuple(lines), is_summary=True)


def _last_receipts(
    book: Book, before: ArchiveNote, old: Iterable[BookedOrder]
) -> tuple[tuple[date, BookedLine], ...]:
    """Each item's last one, which dates its stock, and a few more where it has no later count."""
    counted = {each.item: each.day for each in book.counts if each.batches}
    groups: list[tuple[date, tuple[BookedLine, ...]]]
    groups = [(day, (line,)) for day, line in before.receipts]
    groups += [(o.arrival, o.came) for o in old if not (o.cancelled or o.is_summary)]
    kept, seen = [], Counter[str]()
    for day, lines in sorted(groups, key=lambda group: group[0], reverse=True):
        for line in lines:
            is_counted = day < counted.get(line.item, date.min)
            if seen[line.item] < (1 if is_counted else _KEPT_RECEIPTS):
                seen[line.item] += 1
                kept.append((day, line))
    return tuple(reversed(kept))
