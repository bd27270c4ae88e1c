"""One supplier's orders as they now stand, and which of them a planner means."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import chain, count
from typing import TypeAlias

from engine.billing import Payment
from profiles.errors import InputError
from profiles.shop.orders import BookedOrder

Owed: TypeAlias = tuple[BookedOrder, Payment]

TIME_TO_CORRECT = timedelta(14)  # after its delivery, for an order that is paid at once
_STILL_AWAITED = timedelta(7)  # after its day, for an order that nobody has received or placed


@dataclass(frozen=True)
class Book:
    orders: tuple[BookedOrder, ...] = ()  # as they were placed, with those since cancelled
    sent: tuple[BookedOrder, ...] = ()  # exported and not placed; cancelled where replaced
    placements: int = 0  # how many orders have ever been placed
    listings: Mapping[str, int] = field(default_factory=dict, compare=False)  # by item

    @cached_property
    def placed(self) -> list[BookedOrder]:
        """The orders and backorders that stand, by their arrival."""
        standing = (order for order in self.orders if not order.cancelled)
        return sorted(standing, key=lambda order: order.arrival)

    @cached_property
    def by_key(self) -> dict[str, BookedOrder]:
        return {order.key: order for order in self.orders}

    def still_open(self, today: date) -> list[BookedOrder]:
        """Those that are on their way, have just come, or are within their credit."""
        return [
            order
            for order in self.placed
            if not order.is_summary
            and max(order.due_at_term, order.arrival + TIME_TO_CORRECT) >= today
        ]

    def awaited(self, today: date) -> list[BookedOrder]:
        """Those that were due today or lately, and that nobody has received: the latest first."""
        lately = today - _STILL_AWAITED
        return [o for o in self.placed[::-1] if not o.received and lately <= o.delivery <= today]

    def due_with(self, order: BookedOrder) -> list[BookedOrder]:
        """What is to come on its truck, the oldest order first."""
        due = [o for o in self.placed if o.delivery == order.delivery and not o.received]
        return sorted(due, key=lambda each: each.ordered) if order in due else [order]

    def awaiting_placing(self, today: date) -> list[BookedOrder]:
        sent = (o for o in self.sent if not o.cancelled and o.delivery >= today - _STILL_AWAITED)
        return sorted(sent, key=lambda order: order.delivery)

    def owed(self, today: date) -> list[Owed]:
        """Every payment that has not been made, by its day."""
        owed = [(order, payment) for order in self.placed for payment in order.bill(today).owed]
        return sorted(owed, key=lambda pair: pair[1].pay_by)

    def placed_for(self, delivery: date) -> BookedOrder | None:
        """A backorder takes no day of its own, since it comes with the next truck."""
        return next((o for o in self.placed if o.delivery == delivery and o.part == 1), None)

    def sent_for(self, delivery: date) -> BookedOrder | None:
        return next((o for o in self.sent if o.delivery == delivery and not o.cancelled), None)

    def current(self, order: BookedOrder) -> BookedOrder:
        """The same delivery, as it now stands."""
        return self.by_key.get(order.key, order)

    def backorder_of(self, order: BookedOrder) -> BookedOrder | None:
        return self.by_key.get(f"{order.number}/{order.part + 1}")

    def number_for(self, delivery: date, stem: str) -> str:
        """One that no order has been sent or placed under."""
        taken = {order.number for order in (*self.orders, *self.sent)}
        first = f"{stem.upper()}-{delivery:%Y%m%d}"
        numbers = chain([first], (f"{first}-{n}" for n in count(2)))
        return next(number for number in numbers if number not in taken)

    def require_free(self, delivery: date) -> None:
        if order := self.placed_for(delivery):
            raise InputError(
                f"the order for {delivery} is placed already, as {order.number} on {order.ordered}"
            )

    def deliveries_on(self, day: date, *, cancelled: bool = False) -> list[BookedOrder]:
        """Those that are due on it or came on it. Failing those, any that was moved from it."""
        orders = [order for order in self.orders if order.cancelled == cancelled]
        found = [order for order in orders if day in (order.delivery, order.received)]
        found = found or [order for order in orders if day in order.moved_from]
        if found:
            return sorted(found, key=lambda order: (order.delivery != day, order.ordered))
        state = "cancelled" if cancelled else "placed"
        dates = ", ".join(map(str, sorted({order.delivery for order in orders})[-5:]))
        others = f"the latest are for {dates}" if dates else f"none has been {state}"
        raise InputError(f"no order is {state} for delivery on {day}: {others}")

    def goods_around(self, day: date) -> list[object]:
        """What a plan made on that day takes from the recent orders."""
        return [
            (order.key, order.arrival, [line.quantity for line in order.came])
            for order in self.placed
            if order.arrival >= day - TIME_TO_CORRECT
        ]
