"""One product on the shelf, followed from day to day. It is the only account of the past.

A day goes: expiry, a count, deliveries, waste, sales and decay, and a closing count.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple, Self

from engine import Item
from engine.model import DAYS_A_YEAR
from profiles.shop.entries import Arrival, Batch, Count
from profiles.shop.lots import LATELY, Delivery, Gap, Lots, Moment, Past, Sign, as_date

_LEAST_USE_DAYS, _USE_DAYS = 3, 56


class Stock(NamedTuple):
    """A product on some day, with that day's deliveries and waste."""

    lots: Sequence[Batch] = ()
    coming: Sequence[Arrival] = ()
    counted: date | None = None
    is_closed: bool = False  # it was counted at that day's close, so that day's sales are past
    expected: float | None = None  # by its last count; None at a first one
    oversold: float = 0.0  # lately, beyond all that is on record as having come
    signs: Sequence[tuple[str, Sign]] = ()  # of its last count, by order
    closing: Sequence[tuple[int, float]] = ()  # on days with sales on record, where it adds up
    gaps: Sequence[Gap] = ()
    use: float | None = None  # a day, by its counts, of a product that no till sees
    # All that was oversold since its last count, and whether the records add up again.
    tally: tuple[float, bool] = (0.0, True)

    @property
    def on_hand(self) -> float:
        return sum(lot.quantity for lot in self.lots)

    @property
    def on_order(self) -> float:
        return sum(each.quantity for each in self.coming)

    def scaled(self, size: float) -> Self:
        """In another unit."""
        if size == 1:
            return self
        return self._replace(
            lots=[Batch(units * size, expires) for units, expires in self.lots],
            coming=[each._replace(quantity=each.quantity * size) for each in self.coming],
            expected=self.expected and self.expected * size,
            oversold=self.oversold * size,
            tally=(self.tally[0] * size, self.tally[1]),
            use=self.use and self.use * size,
            closing=[(day, units * size) for day, units in self.closing],
            gaps=[gap._replace(units=gap.units * size) for gap in self.gaps],
        )


def stock_on(day: date, item: Item, past: Past, *, at_dawn: bool = False) -> Stock:
    """`at_dawn` is before anything has happened on that day."""
    today = day.toordinal()
    counts = sorted((each for each in past.counts if each.day <= day), key=_moment_of)
    events: list[tuple[int, Moment, object]]
    events = [(*_moment_of(count), count) for count in counts if count.batches]
    events += _arrivals(past.deliveries, counts)
    events += ((when, Moment.RETURN, batch) for when, batch in past.returns)
    events += ((when, Moment.WASTE, units) for when, units in past.waste)
    events += ((when, Moment.TILL_CLOSE, units) for when, units in past.closing)
    if past.carried:
        since = past.carried[0].toordinal()
        events = [(since, Moment.CARRIED, None), *(each for each in events if each[0] >= since)]
    events.sort(key=lambda event: event[:2])
    usual = item.annual_demand / DAYS_A_YEAR
    use = _use_a_day(events, usual, past.earlier_use) if past.is_unseen else None
    walk = Lots(item, past, events[0][0] if events else today, usual if use is None else use)
    coming = []
    for when, moment, what in events:
        if when < today or (when == today and (moment is Moment.CARRIED or not at_dawn)):
            walk.until(when + (moment >= Moment.TILL_CLOSE))
            walk.take(when, moment, what)
        elif isinstance(what, Delivery):
            coming.append(Arrival(*what[:3]))
    walk.until(today)
    walk.expire(today)
    return Stock(
        [Batch(units, as_date(expires)) for expires, units in walk.lots],
        coming,
        as_date(walk.counted),
        walk.day > today,
        walk.expected,
        walk.oversold * (walk.last_oversold >= today - LATELY and walk.oversold > usual / 2),
        list(walk.signs.items()),
        list(walk.closing.items()),
        [gap for gap in walk.gaps if round(gap.units, 6)],
        use,
        (walk.oversold, walk.adds_up),
    )


def _use_a_day(
    events: Iterable[tuple[int, Moment, object]], usual: float, earlier: float | None
) -> float | None:
    """Lately: each count, plus what came, less waste and the next count.

    Where that next count is 0, more may have been wanted, so it is only a lower bound.
    """
    spans, since, units = [], None, 0.0
    for day, moment, what in events:
        if isinstance(what, Count):
            if (
                since is not None
                and (days := day + what.closing - since)
                and units >= what.quantity
            ):
                spans.append((day, days, units - what.quantity, what.quantity > 0))
            since, units = day + what.closing, what.quantity
        elif isinstance(what, Delivery):
            units += what.quantity
        elif isinstance(what, Batch):
            units -= what.quantity
        elif moment is Moment.WASTE and isinstance(what, float | int):
            units -= what
    spans = [span for span in spans if span[0] > spans[-1][0] - _USE_DAYS]

    def rate(chosen: list[tuple[int, int, float, bool]]) -> float | None:
        days = sum(span[1] for span in chosen)
        return sum(span[2] for span in chosen) / days if days >= _LEAST_USE_DAYS else None

    exact, at_least = rate([span for span in spans if span[3]]), rate(spans)
    if at_least is None:
        return earlier
    return max(at_least, (usual if earlier is None else earlier) if exact is None else exact)


def _moment_of(count: Count) -> tuple[int, Moment]:
    return count.day.toordinal(), Moment.CLOSE if count.closing else Moment.COUNT


def _arrivals(
    deliveries: list[Delivery], counts: list[Count]
) -> Iterable[tuple[int, Moment, Delivery]]:
    """With what stock sheets showed as on order. One that a count holds had come by that count."""
    latest = {count.day: count for count in counts if count.batches and not count.closing}
    held = {order: day for day, count in reversed(latest.items()) for order in count.holds}
    scheduled: list[Delivery] = []
    for count in counts:
        if count.coming is not None:
            # Goods on a sheet give way to their order, once the journal says what became of that.
            overdue = {each.order for each in deliveries if each.day < count.day}
            scheduled = [each for each in scheduled if each.day < count.day]
            scheduled += (
                Delivery(units, day, "", day, is_received=True)
                for units, day, order in count.coming
                if not order or order in overdue
            )
    for each in (*deliveries, *scheduled):
        held_on = held.get((each.order, each.due), date.max)
        if each.day in latest and latest[each.day].after_delivery:
            held_on = min(held_on, each.day)
        moment = Moment.EARLY_DELIVERY if held_on <= each.day else Moment.DELIVERY
        yield min(held_on, each.day).toordinal(), moment, each
