"""One product on the shelf, followed from day to day. It is the only account of the past.

A day goes: expiry, a count, deliveries, waste, sales and decay, and a closing count.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from math import isclose
from operator import itemgetter
from typing import NamedTuple, Self
from zlib import crc32

import msgspec
import numpy as np

from engine.demand.records import YEAR
from engine.demand.tables import MOST_DAYS
from engine.model import DAYS_A_YEAR
from profiles.shop.entries import Arrival, Batch, Count
from profiles.shop.ledger import Carried
from profiles.shop.lots import LATELY, Lots
from profiles.shop.past import Delivery, Gap, Moment, Past, Sign, as_date, life_of

_DRIFT = 0.1  # of a learned demand or spoilage, which changes a little with each sheet


class Stock(NamedTuple):
    """A product on some day, with that day's deliveries and waste."""

    lots: Sequence[Batch] = ()
    coming: Sequence[Arrival] = ()
    counted: date | None = None
    is_closed: bool = False  # it was counted at that day's close, so that day's sales are past
    expected: float | None = None  # by its last count; None at a first one
    oversold: float = 0.0  # lately, beyond all that is on record as having come
    signs: Sequence[tuple[str, Sign]] = ()  # of its last count, by order
    # As float32, for each day up to this one. NaN but on days with sales on record that add up.
    closing: bytes = b""
    gaps: Sequence[Gap] = ()
    overwasted: tuple[date | None, float] = (None, 0.0)  # its last waste, beyond what was there
    is_joined: bool = False  # with another product, since its last count
    use: float | None = None  # a day, by its counts, of a product that no till sees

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
            overwasted=(self.overwasted[0], self.overwasted[1] * size),
            use=self.use and self.use * size,
            closing=(np.frombuffer(self.closing, np.float32) * np.float32(size)).tobytes(),
            gaps=[gap._replace(units=gap.units * size) for gap in self.gaps],
        )


def stock_on(day: date, past: Past) -> Stock:
    today, (lots, coming) = day.toordinal(), _followed(past, day, at_dawn=False)
    lots.expire(today)
    is_oversold = lots.last_oversold >= today - LATELY and lots.oversold > lots.usual / 2
    return Stock(
        lots=[Batch(units, as_date(expires)) for expires, units in lots.lots],
        coming=coming,
        counted=as_date(lots.counted),
        is_closed=lots.day > today,
        expected=lots.expected,
        oversold=lots.oversold * is_oversold,
        signs=list(lots.signs.items()),
        closing=_closing(past, lots, today),
        gaps=[gap for gap in lots.gaps if round(gap.units, 6)],
        overwasted=(as_date(lots.last_waste), lots.overwasted),
        is_joined=0 < (lots.counted or 0) < past.joined_on.toordinal(),
        use=lots.use,
    )


def carried_to(day: date, past: Past) -> Carried | None:
    """To be followed from that day's start, in place of all that came before, if anything did."""
    if not (past.carried or past.unconverted or past.first_day < day.toordinal()):
        return None
    lots, _ = _followed(past, day, at_dawn=True)
    closing, counted = _closing(past, lots, day.toordinal()), as_date(lots.counted)
    lots.shed()
    lots.closing, lots.gaps = {}, []
    unconverted = past.unconverted
    if unconverted and (unconverted >= day or (counted and counted >= unconverted)):
        unconverted = None
    return Carried(
        day,
        past.item.unit,
        counted,
        unconverted,
        _checksum(past, counted, day),
        lots.usual if lots.is_estimate else None,
        past.item.decay_rate / DAYS_A_YEAR,
        msgspec.Raw(msgspec.json.encode(lots)),
        closing,
    )


def outdated_from(past: Past, today: date) -> date | None:
    """The day to go back to, if its carried lots were worked out from something that has changed.

    A drift in what was learned is let be, and so is any change of rate after a year.
    """
    if (carried := past.carried) is None:
        return None
    item, counted = past.item, carried.counted or date.min
    if carried.checksum != _checksum(past, carried.counted, carried.day):
        return counted
    leeway, usual = _DRIFT if past.sales.size else 0, item.annual_demand / DAYS_A_YEAR
    rates = (carried.decay, item.decay_rate / DAYS_A_YEAR), (carried.demand or usual, usual)
    a_year_ago = as_date(max(today.toordinal() - YEAR, 1)) or date.min
    if carried.day > a_year_ago and not all(isclose(*pair, rel_tol=leeway) for pair in rates):
        return max(counted, a_year_ago)
    return None


def _checksum(past: Past, counted: date | None, day: date) -> int:
    """Of its shelf life, and of its sales and events in the last year since its count."""
    end = day.toordinal()
    start = max(end - YEAR, counted.toordinal() if counted else 0)
    sales = past.sales[max(start - past.first_sale, 0) : max(end - past.first_sale, 0)]
    events = [each for each in past.events if each[0] < end and each[1] > start]
    logged = int(np.diff(np.clip(past.waste_kept, start, end))[::2].sum())  # days
    rules = repr((life_of(past.item), past.is_unseen, events, logged)).encode()
    return crc32(sales[~np.isnan(sales)].astype(np.float32).tobytes(), crc32(rules))


def _followed(past: Past, day: date, *, at_dawn: bool) -> tuple[Lots, list[Arrival]]:
    """With what is still to come."""
    today = day.toordinal()
    counts = sorted((each for each in past.counts if each.day <= day), key=_moment_of)
    events: list[tuple[int, Moment, object]]
    events = [(*_moment_of(count), count) for count in counts if count.batches]
    events += _arrivals(past.deliveries, counts)
    events += ((when, Moment.RETURN, batch) for when, batch in past.returns)
    events += ((when, Moment.WASTE, units) for when, units in past.waste.items())
    events += ((when, Moment.TILL_CLOSE, units) for when, units in past.closing)
    events.sort(key=itemgetter(0, 1))
    if past.carried:
        lots = msgspec.json.decode(past.carried.lots, type=Lots)
    else:
        lots = Lots(min(events[0][0], today) if events else today)
    lots.go_by(past)
    first, coming = lots.day, []
    for when, moment, what in events:
        if when > today - at_dawn:
            coming += [Arrival(*what[:3])] if isinstance(what, Delivery) else []
        elif when >= first:
            lots.until(when + (moment >= Moment.TILL_CLOSE), past)
            lots.take(when, moment, what, past)
    lots.until(today, past)
    return lots, coming


def _closing(past: Past, lots: Lots, today: int) -> bytes:
    if not (past.emptied or past.carried or lots.closing):
        return b""
    figures, first = np.full(MOST_DAYS + 1, np.nan, np.float32), today - MOST_DAYS
    figures[[n for day in past.emptied if 0 <= (n := day.toordinal() - first) <= MOST_DAYS]] = 0
    if (carried := past.carried) and (end := carried.day.toordinal() + 1 - first) > 0:
        earlier = np.frombuffer(carried.closing, np.float32)[-end:]
        np.copyto(figures[end - earlier.size : end], earlier, where=~np.isnan(earlier))
    days = [day for day in lots.closing if day >= first]
    figures[np.array(days, np.intp) - first] = [lots.closing[day] for day in days]
    is_known = ~np.isnan(figures)
    return figures[is_known.argmax() :].tobytes() if is_known.any() else b""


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
