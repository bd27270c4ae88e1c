"""What an order book holds, and each change that can be made to it.

It records what happened. The stock (position.py) and the bills (orders.py) follow from that.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import chain, count
from typing import NamedTuple, Self

from engine.billing import Payment
from profiles.errors import InputError
from profiles.shop.counts import Counted
from profiles.shop.orders import BookedLine, BookedOrder, Paid

TIME_TO_CORRECT = timedelta(14)  # after its delivery, for an order that is paid at once
_STILL_AWAITED = timedelta(7)  # after its day, for an order that nobody has received or placed
_MISTYPED_DAY = timedelta(31)  # a count that is further ahead than this


class ArchiveNote(NamedTuple):
    """What the book keeps of the orders that it has moved to its archive."""

    file: str  # in the folder `archive`, beside the book
    until: date  # no later delivery is among them
    receipts: tuple[tuple[date, BookedLine], ...]  # each item's last few


@dataclass(frozen=True)
class Book:
    counts: tuple[Counted, ...] = ()  # each item's latest
    orders: tuple[BookedOrder, ...] = ()  # as they were placed, with those since cancelled
    sent: tuple[BookedOrder, ...] = ()  # exported and not placed; cancelled where replaced
    placements: int = 0  # how many orders have ever been placed
    archived: ArchiveNote | None = None

    @property
    def placed(self) -> list[BookedOrder]:
        """The orders and backorders that stand, by their arrival."""
        standing = (order for order in self.orders if not order.cancelled)
        return sorted(standing, key=lambda order: order.arrival)

    @property
    def closed_until(self) -> date:
        return self.archived.until if self.archived else date.min

    def still_open(self, today: date) -> list[BookedOrder]:
        """Those that are on their way, have just come, or are within their credit."""
        return [
            order
            for order in self.placed
            if not order.is_summary
            and max(order.due_at_term, order.arrival + TIME_TO_CORRECT) >= today
        ]

    def awaited(self, today: date) -> list[BookedOrder]:
        """Those that were due today or lately, and that nobody has received."""
        lately = today - _STILL_AWAITED
        return [o for o in self.placed if not o.received and lately <= o.delivery <= today]

    def awaiting_placing(self, today: date) -> list[BookedOrder]:
        sent = (o for o in self.sent if not o.cancelled and o.delivery >= today - _STILL_AWAITED)
        return sorted(sent, key=lambda order: order.delivery)

    def owed(self, today: date) -> list[tuple[BookedOrder, Payment]]:
        """Every payment that has not been made, by its day."""
        owed = [(order, payment) for order in self.placed for payment in order.bill(today).owed]
        return sorted(owed, key=lambda pair: pair[1].pay_by)

    def placed_for(self, delivery: date) -> BookedOrder | None:
        """A backorder takes no day of its own, since it comes with the next truck."""
        return next((o for o in self.placed if o.delivery == delivery and o.part == 1), None)

    def is_taken(self, delivery: date) -> bool:
        """Whether the day has its order, or is past taking one."""
        return delivery <= self.closed_until or self.placed_for(delivery) is not None

    def sent_for(self, delivery: date) -> BookedOrder | None:
        return next((o for o in self.sent if o.delivery == delivery and not o.cancelled), None)

    def current(self, order: BookedOrder) -> BookedOrder:
        """The same delivery, as it now stands."""
        return next((each for each in self.orders if each.key == order.key), order)

    def backorder_of(self, order: BookedOrder) -> BookedOrder | None:
        wanted = order.number, order.part + 1
        return next((each for each in self.orders if (each.number, each.part) == wanted), None)

    def number_for(self, delivery: date, stem: str) -> str:
        """One that no order has been sent or placed under."""
        if delivery <= self.closed_until:
            raise InputError(f"the order book is closed up to {self.closed_until}")
        taken = {order.number for order in (*self.orders, *self.sent)}
        first = f"{stem.upper()}-{delivery:%Y%m%d}"
        numbers = chain([first], (f"{first}-{n}" for n in count(2)))
        return next(number for number in numbers if number not in taken)

    def require_free(self, delivery: date) -> None:
        if order := self.placed_for(delivery):
            raise InputError(
                f"the order for {delivery} is placed already, as {order.number} on {order.ordered}"
            )

    def counting(self, counts: Iterable[Counted], today: date = date.max) -> Self:
        """Each item keeps its latest count up to today, and any of the days just ahead."""
        new = {each.item: each._replace(coming=each.coming or ()) for each in counts}
        kept = []
        for old in self.counts:
            if old.item not in new or timedelta() < old.day - today <= _MISTYPED_DAY:
                kept.append(old)
            elif new[old.item].day < old.day <= today:
                new[old.item] = old
        return replace(self, counts=(*kept, *new.values()))

    def sending(self, order: BookedOrder) -> Self:
        """It replaces what was sent for its day, whose number stays taken."""
        if order == self.sent_for(order.delivery):
            return self
        self.require_free(order.delivery)
        if any(each.number == order.number for each in (*self.orders, *self.sent)):
            raise InputError(
                f"someone has just sent another {order.number}: look at the plan again"
            )
        sent = (
            replace(o, cancelled=True) if o.delivery == order.delivery else o for o in self.sent
        )
        return replace(self, sent=(*sent, order))

    def withdrawing(self, order: BookedOrder) -> Self:
        """An exported order that is not to be placed. Its number stays taken."""
        sent = (replace(o, cancelled=True) if o.number == order.number else o for o in self.sent)
        return replace(self, sent=tuple(sent))

    def placing(self, order: BookedOrder, planned_on: "Book") -> Self:
        """Refused if a colleague has changed the orders that the plan took as given."""
        self.require_free(order.delivery)
        if self._goods(order.ordered) != planned_on._goods(order.ordered):
            raise InputError(
                "someone has just placed or changed an order with this supplier, so nothing was "
                "placed: look at the plan again"
            )
        sent = tuple(each for each in self.sending(order).sent if each.number != order.number)
        return replace(
            self, orders=(*self.orders, order), sent=sent, placements=self.placements + 1
        )

    def correcting(self, was: BookedOrder, now: BookedOrder) -> Self:
        if was not in self.orders:
            raise InputError(f"someone has just changed order {was.key}: look at it again")
        if not now.came:
            raise InputError(f"that would leave order {was.key} empty: cancel it instead")
        if now.cancelled and was.paid:
            raise InputError(f"order {was.key} is marked as paid: undo its payment first")
        if was.cancelled and not now.cancelled and now.part == 1:
            self.require_free(now.delivery)
        counts = self.counts
        if now.delivery != was.delivery:
            counts = tuple(each.forgetting(was.key) for each in counts)
        orders = tuple(now if each.key == was.key else each for each in self.orders)
        return replace(self, counts=counts, orders=orders)

    def moving(self, order: BookedOrder, day: date) -> Self:
        _require_awaited(order)
        if day < order.ordered:
            raise InputError(f"{order.key} was ordered on {order.ordered}, which is after {day}")
        earlier = (*order.moved_from, order.delivery)
        return self.correcting(order, replace(order, delivery=day, moved_from=earlier))

    def receiving(
        self,
        order: BookedOrder,
        day: date,
        got: Mapping[str, float] | None = None,
        rest: date | None = None,
    ) -> Self:
        """It came whole, but for the lines in `got`. What is missing is due on `rest`, or never."""
        _require_awaited(order)
        if day < order.ordered:
            raise InputError(f"{order.key} was ordered on {order.ordered}, which is after {day}")
        lines, missing = [], []
        for line in order.lines:
            units = (got or {}).get(line.item, line.quantity)
            lines.append(line if units == line.quantity else line._replace(received=units))
            if units < line.quantity:
                missing.append(line._replace(quantity=float(f"{line.quantity - units:.12g}")))
        received = replace(order, lines=tuple(lines), received=day)
        if not received.came:
            raise InputError(f"then nothing of {order.key} came: move it, or cancel it")
        book = self.correcting(order, received)
        if rest is None:
            return book
        if not missing:
            raise InputError(f"nothing of {order.key} is missing, so nothing can follow on {rest}")
        if rest < day:
            raise InputError(f"the rest cannot come on {rest}, which is before {day}")
        backorder = replace(
            order, delivery=rest, lines=tuple(missing), part=order.part + 1, moved_from=(), paid=()
        )
        return replace(book, orders=(*book.orders, backorder))

    def undoing_receipt(self, order: BookedOrder) -> Self:
        """Its backorder goes with it. Where it has not been received, its last move is undone."""
        if not order.received and order.moved_from:
            *earlier, day = order.moved_from
            return self.correcting(order, replace(order, delivery=day, moved_from=tuple(earlier)))
        if not order.received:
            raise InputError(
                f"{order.key} has not been received or moved: there is nothing to undo"
            )
        rest = self.backorder_of(order)
        if rest and (rest.received or rest.paid):
            raise InputError(
                f"its backorder of {rest.arrival} is received or paid: undo that first"
            )
        book = self.correcting(order, order.as_ordered())
        return replace(book, orders=tuple(each for each in book.orders if each != rest))

    def paying(self, order: BookedOrder, day: date) -> Self:
        """The next payment of its bill."""
        if not (owed := order.bill(day).owed):
            raise InputError(f"{order.key} is paid already")
        paid = (*(order.paid or ()), Paid(day, owed[0].amount))
        return self.correcting(order, replace(order, paid=paid))

    def undoing_payment(self, order: BookedOrder) -> Self:
        if not order.paid:
            raise InputError(f"{order.key} has no payment to undo")
        return self.correcting(order, replace(order, paid=order.paid[:-1]))

    def undoing(self, order: BookedOrder) -> Self:
        """Whichever came last: a payment, its receipt or a move."""
        if order.paid and order.paid[-1].day >= (order.received or date.min):
            return self.undoing_payment(order)
        return self.undoing_receipt(order)

    def renaming(self, names: Mapping[str, str]) -> Self:
        """Follow items that were renamed in the profile."""

        def renamed(line: BookedLine) -> BookedLine:
            return line._replace(item=names[line.item]) if line.item in names else line

        def each_renamed(orders: Iterable[BookedOrder]) -> tuple[BookedOrder, ...]:
            return tuple(replace(o, lines=tuple(map(renamed, o.lines))) for o in orders)

        archived = self.archived and self.archived._replace(
            receipts=tuple((day, renamed(line)) for day, line in self.archived.receipts)
        )
        counts = tuple(each._replace(item=names.get(each.item, each.item)) for each in self.counts)
        orders, sent = each_renamed(self.orders), each_renamed(self.sent)
        return replace(self, counts=counts, orders=orders, sent=sent, archived=archived)

    def _goods(self, day: date) -> list[object]:
        """What a plan made on that day takes from the recent orders."""
        return [
            (order.key, order.arrival, [line.quantity for line in order.came])
            for order in self.placed
            if order.arrival >= day - TIME_TO_CORRECT
        ]


def _require_awaited(order: BookedOrder) -> None:
    if order.received:
        raise InputError(f"{order.key} was received on {order.received}")
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled")
    if order.is_summary:
        raise InputError(f"{order.key} is archived, and counts as having come on {order.delivery}")
