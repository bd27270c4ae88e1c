"""Choosing the order that goes to the supplier, and recording it as sent or placed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from profiles.errors import InputError, Option
from profiles.shop.book import Book
from profiles.shop.book_file import BookFile
from profiles.shop.counting import record_counts
from profiles.shop.counts import Counted
from profiles.shop.orders import BookedOrder
from profiles.shop.planning import SupplierPlan


class NotRecorded(InputError):
    """The purchase order was written, but the book could not be changed."""


def order_to_send(
    file: BookFile, planned: SupplierPlan, delivery: date | None, *, replan: bool = False
) -> BookedOrder:
    """The order for that day: as it was placed, else as it was sent, else as it is planned.

    With no day, it is the plan's next. `replan` puts the plan before what was sent, and an order
    that then differs in anything has a new number.
    """
    book = planned.book
    if delivery and (placed := book.placed_for(delivery)) and not placed.is_summary:
        return placed
    if delivery and (archived := file.archived_for(book, delivery)):
        return archived
    sent = book.sent_for(delivery) if delivery else None
    if sent and not replan:
        return sent
    order = _planned_for(file, planned, delivery)
    sent = book.sent_for(order.delivery)
    is_same = sent and replace(order, number=sent.number, ordered=sent.ordered) == sent
    return sent if sent and is_same else order


def export(
    file: BookFile, planned: SupplierPlan, order: BookedOrder, write: Callable[[BookedOrder], None]
) -> BookedOrder:
    """Write its purchase order, and keep it as sent. The lock keeps its number its own."""
    if planned.book.is_taken(order.delivery):
        write(order)
        return order
    is_reached = False

    def sending(book: Book) -> Book:
        nonlocal is_reached
        is_reached = True
        book = book.sending(order)
        write(order)
        return book

    try:
        file.change(sending, planned.today)
    except InputError as error:
        if is_reached:
            raise
        write(order)  # someone who may only read the library can still export
        raise NotRecorded(f"{order.number} is written, but not kept as sent: ", error) from None
    return order


def place(
    file: BookFile,
    planned: SupplierPlan,
    order: BookedOrder,
    counts: Sequence[Counted] = (),
    after_delivery: bool | None = None,
) -> Book:
    """Record the order together with the counts that it rests on, or neither."""

    def placing(book: Book) -> Book:
        book = record_counts(book, planned.profile, counts, planned.today, after_delivery)
        return book.placing(order, planned.book)

    return file.change(placing, planned.today)


def _planned_for(file: BookFile, planned: SupplierPlan, delivery: date | None) -> BookedOrder:
    orders = planned.plan.shown
    for order in orders:
        if delivery in (None, order.delivery):
            return planned.booked(order, file.profile.stem)
    lacking = f"the plan has no order for {delivery}" if delivery else "the plan has no order"
    if not orders:
        raise InputError(f"{lacking}: nothing needs ordering")
    others = f"{lacking}: the next are for {', '.join(str(each.delivery) for each in orders[:6])}"
    if delivery and delivery < orders[0].delivery:
        hint = ". For one that was sent on an earlier day, give that day as "
        raise InputError(others, hint, Option("today"))
    raise InputError(others)
