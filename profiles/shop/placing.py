"""Choosing the order that goes to the supplier, and exporting it."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date

from profiles.errors import InputError, Option
from profiles.shop import actions
from profiles.shop.orders import BookedOrder
from profiles.shop.shop import Account
from profiles.shop.supplier_plan import SupplierPlan


class NotRecorded(InputError):
    """The purchase order was written, but the journal could not be changed."""


def order_to_send(
    planned: SupplierPlan, stem: str, delivery: date | None, *, replan: bool = False
) -> BookedOrder:
    """The order for that day: as it was placed, else as it was sent, else as it is planned.

    With no day, it is the plan's next. `replan` puts the plan before what was sent, and an order
    that then differs in anything has a new number.
    """
    book = planned.book
    if delivery and (placed := book.placed_for(delivery)):
        return placed
    sent = book.sent_for(delivery) if delivery else None
    if sent and not replan:
        return sent
    order = _planned_for(planned, stem, delivery)
    sent = book.sent_for(order.delivery)
    is_same = sent and replace(order, number=sent.number, ordered=sent.ordered) == sent
    return sent if sent and is_same else order


def is_overruled(planned: SupplierPlan, delivery: date, budget: float | None) -> bool:
    """Whether the order that was exported goes against the plan's own options."""
    request = planned.plan.request
    if (sent := planned.book.sent_for(delivery)) is None:
        return bool(request.fixes)
    units = {line.item: line.quantity for line in sent.lines}
    limits = [each.amount for each in planned.plan.shown if each.delivery == delivery]
    limits = limits * (not request.top_up) + ([] if budget is None else [budget])
    is_fixed_otherwise = any(units.get(name, 0) != size for name, size in request.fixes.items())
    return is_fixed_otherwise or any(sent.agreed.total > limit for limit in limits)


def is_planned(planned: SupplierPlan, order: BookedOrder) -> bool:
    same_day = (each for each in planned.plan.shown if each.delivery == order.delivery)
    lines = [(line.item.name, line.quantity) for each in same_day for line in each.lines]
    return lines == [(line.item, line.quantity) for line in order.lines]


def export(
    recording: AbstractContextManager[Account],
    planned: SupplierPlan,
    order: BookedOrder,
    write: Callable[[BookedOrder], None],
) -> None:
    """Write the purchase order, and keep it as sent. The lock keeps its number its own."""
    if order.key in planned.book.by_key:
        write(order)
        return
    is_reached = False
    try:
        with recording as account:
            is_reached = True
            actions.send(account, order)
            write(order)
    except InputError as error:
        if is_reached:
            raise
        write(order)  # someone who may only read the library can still export
        raise NotRecorded(f"{order.number} is written, but not kept as sent: ", error) from None


def _planned_for(planned: SupplierPlan, stem: str, delivery: date | None) -> BookedOrder:
    orders = planned.plan.shown
    for order in orders:
        if delivery in (None, order.delivery):
            return planned.booked(order, stem)
    lacking = f"the plan has no order for {delivery}" if delivery else "the plan has no order"
    if not orders:
        raise InputError(f"{lacking}: nothing needs ordering")
    others = f"{lacking}: the next are for {', '.join(str(each.delivery) for each in orders[:6])}"
    if delivery and delivery < orders[0].delivery:
        hint = ". For one that was sent on an earlier day, give that day as "
        raise InputError(others, hint, Option("today"))
    raise InputError(others)
