"""One product on the shelf, followed from day to day. It is the only account of the past.

A day goes: expiry, a count, deliveries, waste, sales and decay, and a closing count. What expires
first sells first. Days are ordinals here, and all is in the item's present unit.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, IntEnum, auto
from typing import NamedTuple, Self

from engine import Item
from engine.model import CENTURY, DAYS_A_YEAR
from engine.stock import LARGEST_EXPONENT
from profiles.shop.entries import Arrival, Batch, Count

_NEVER = date.max.toordinal()
_NEXT_TO_NONE = 0.02  # of a day's stock
_LATELY = 7  # days
_MOST_LOTS = 60
_LEAST_USE_DAYS, _USE_DAYS = 3, 56
# As shares of a delivery. Demand is uncertain, so a count has to be well to one side.
_MISSING_BELOW = 0.25  # of what should be left of it
_PRESENT_ABOVE = 0.6
_TELLING = 0.5  # with less than this left, a count cannot tell whether it came


class Sign(Enum):
    """What one product's count suggests of a delivery."""

    AS_BOOKED = auto()
    MISSING = auto()  # it was due before the count, and is not there
    PROVEN = auto()  # it was due before the count, and nothing else can explain so much stock
    COUNTED = auto()  # it is due on the day of the count, and is there already


class Delivery(NamedTuple):
    """A product's part of an order."""

    quantity: float
    day: date
    order: str
    due: date
    is_received: bool
    expires: date | None = None  # where that was given; else its shelf life runs from its day


class Gap(NamedTuple):
    """By how much a count is below the one before it, with all that came and went in between."""

    day: int
    units: float
    is_estimate: bool  # on some of those days, its demand stood in for its sales


@dataclass
class Past:
    """All that is on record of a product."""

    carried: tuple[date, Sequence[Batch], date | None] | None = None  # day, lots and last count
    counts: list[Count] = field(default_factory=list)  # as they were entered
    deliveries: list[Delivery] = field(default_factory=list)
    waste: list[tuple[int, float]] = field(default_factory=list)
    returns: list[tuple[int, Batch]] = field(default_factory=list)  # to the supplier
    closing: list[tuple[int, float]] = field(default_factory=list)  # as the till has it
    first_sale: int = 0
    sales: Sequence[float] = ()  # each day's, from `first_sale`. Elsewhere its demand stands in
    events: list[tuple[int, int, float]] = field(default_factory=list)  # from, until, and factor
    is_unseen: bool = False  # by any till, so that its counts show its use
    earlier_use: float | None = None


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
            use=self.use and self.use * size,
            closing=[(day, units * size) for day, units in self.closing],
            gaps=[gap._replace(units=gap.units * size) for gap in self.gaps],
        )


class _Moment(IntEnum):
    CARRIED = auto()
    EARLY_DELIVERY = auto()  # one that the morning's count holds
    COUNT = auto()
    DELIVERY = auto()
    RETURN = auto()
    WASTE = auto()
    TILL_CLOSE = auto()
    CLOSE = auto()


def stock_on(day: date, item: Item, past: Past, *, at_dawn: bool = False) -> Stock:
    """`at_dawn` is before anything has happened on that day."""
    today = day.toordinal()
    counts = sorted((each for each in past.counts if each.day <= day), key=_moment_of)
    events: list[tuple[int, _Moment, object]]
    events = [(*_moment_of(count), count) for count in counts if count.batches]
    events += _arrivals(past.deliveries, counts)
    events += ((when, _Moment.RETURN, batch) for when, batch in past.returns)
    events += ((when, _Moment.WASTE, units) for when, units in past.waste)
    events += ((when, _Moment.TILL_CLOSE, units) for when, units in past.closing)
    if past.carried:
        since = past.carried[0].toordinal()
        events = [(since, _Moment.CARRIED, None), *(each for each in events if each[0] >= since)]
    events.sort(key=lambda event: event[:2])
    usual = item.annual_demand / DAYS_A_YEAR
    use = _use_a_day(events, usual, past.earlier_use) if past.is_unseen else None
    walk, coming = (
        _Walk(item, past, events[0][0] if events else today, usual if use is None else use),
        [],
    )
    for when, moment, what in events:
        if when < today or (when == today and (moment is _Moment.CARRIED or not at_dawn)):
            walk.until(when + (moment >= _Moment.TILL_CLOSE))
            walk.take(when, moment, what)
        elif isinstance(what, Delivery):
            coming.append(Arrival(*what[:3]))
    walk.until(today)
    walk.expire(today)
    return Stock(
        [Batch(units, _date(expires)) for expires, units in walk.lots],
        coming,
        _date(walk.counted),
        walk.day > today,
        walk.expected,
        walk.oversold * (walk.last_oversold >= today - _LATELY and walk.oversold > usual / 2),
        list(walk.signs.items()),
        list(walk.closing.items()),
        [gap for gap in walk.gaps if round(gap.units, 6)],
        use,
    )


def _use_a_day(
    events: Iterable[tuple[int, _Moment, object]], usual: float, earlier: float | None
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
        elif moment is _Moment.WASTE and isinstance(what, float | int):
            units -= what
    spans = [span for span in spans if span[0] > spans[-1][0] - _USE_DAYS]

    def rate(chosen: list[tuple[int, int, float, bool]]) -> float | None:
        days = sum(span[1] for span in chosen)
        return sum(span[2] for span in chosen) / days if days >= _LEAST_USE_DAYS else None

    exact, at_least = rate([span for span in spans if span[3]]), rate(spans)
    if at_least is None:
        return earlier
    return max(at_least, (usual if earlier is None else earlier) if exact is None else exact)


def expiry(item: Item, arrived: date) -> date | None:
    return _date(min(arrived.toordinal() + _life(item), _NEVER))


def _life(item: Item) -> int:
    life = item.shelf_life_days
    return math.ceil(life) if life and life < CENTURY else _NEVER


def _date(day: int | None) -> date | None:
    return date.fromordinal(day) if day and day < _NEVER else None


def _moment_of(count: Count) -> tuple[int, _Moment]:
    return count.day.toordinal(), _Moment.CLOSE if count.closing else _Moment.COUNT


def _arrivals(
    deliveries: list[Delivery], counts: list[Count]
) -> Iterable[tuple[int, _Moment, Delivery]]:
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
        moment = _Moment.EARLY_DELIVERY if held_on <= each.day else _Moment.DELIVERY
        yield min(held_on, each.day).toordinal(), moment, each


class _Walk:
    """The shelf at the start of `day`."""

    def __init__(self, item: Item, past: Past, day: int, demand: float) -> None:
        self.day, self._past, self._life = day, past, _life(item)
        self._demand, self._decay = demand, item.decay_rate / DAYS_A_YEAR
        self.lots: list[tuple[int, float]] = []  # expiry and units, the soonest first
        self._dated: list[tuple[int, float]] = []  # the last count's, where it gave their expiry
        self._came: list[tuple[int, Delivery]] = []
        self._spoiled = 0.0  # by decay since the last count, and not yet logged as waste
        self._expired = (0, 0.0)  # when, and how much of that is not yet logged
        self._last_waste = 0
        self._adds_up = False
        self.counted: int | None = None
        self._last = (0, _Moment.CARRIED, math.inf)  # the last count, and its units
        self._before: tuple[float, float] = (0.0, math.inf)  # the stock before it: likely, and most
        self.expected: float | None = None
        self.oversold, self.last_oversold = 0.0, 0
        self.signs: dict[str, Sign] = {}
        self.closing: dict[int, float] = {}
        self._on_paper, self._is_estimate = 0.0, False  # by the records alone: nothing spoils
        self.gaps: list[Gap] = []

    @property
    def units(self) -> float:
        return sum(units for _, units in self.lots)

    def until(self, end: int) -> None:
        first, sales = self._past.first_sale, self._past.sales
        while (day := self.day) < end:
            self.expire(day)
            if 0 <= day - first < len(sales):
                self._sell_recorded(sales[day - first])
                self._on_paper -= sales[day - first]
            else:
                stops = (end, first if day < first else end, *(lot[0] for lot in self.lots[:1]))
                events = self._past.events
                edges = (edge for event in events for edge in event[:2] if edge > day)
                factor = math.prod(each for begins, ends, each in events if begins <= day < ends)
                rate, days = self._demand * factor, min(*stops, *edges) - day
                sold = max(rate * days - self._sell(rate, days), 0)
                self._on_paper -= sold
                self._is_estimate |= sold > 0

    def expire(self, day: int) -> None:
        while self.lots and self.lots[0][0] <= day:
            when, units = self.lots.pop(0)
            self._expired = when, units + self._expired[1] * (self._expired[0] == when)

    def take(self, day: int, moment: _Moment, what: object) -> None:
        self.expire(day)
        if isinstance(what, Delivery):
            self._came.append((day, what))
            self.lots = sorted([*self.lots, (self._expiry(day, what), what.quantity)])
            self._adds_up, self._on_paper = True, self._on_paper + what.quantity
        elif isinstance(what, Batch):
            self._send_back(day, *what)
        elif isinstance(what, Count):
            self._note_gap(day, moment, what.quantity)
            self._weigh(day, moment, what)
            self._count(day, what.batches)
            self.counted = day
        elif isinstance(what, float | int) and moment is _Moment.WASTE:
            self._waste(day, what)
            self._on_paper -= what
        elif isinstance(what, float | int):
            self._note_gap(day, moment, max(what, 0.0))
            self._count(day, [Batch(max(what, 0.0))])
            self.counted, self.signs, self._last = day, {}, (day, moment, what)
        elif self._past.carried:
            _, lots, counted = self._past.carried
            self._count(day, lots)
            self.counted = counted.toordinal() if counted else None

    def _expiry(self, day: int, delivery: Delivery) -> int:
        return delivery.expires.toordinal() if delivery.expires else min(day + self._life, _NEVER)

    def _send_back(self, day: int, units: float, expires: date | None) -> None:
        """From their own lot first. If that has expired, they are off the shelf already."""
        self._on_paper -= units
        if (own := (expires or date.max).toordinal()) > day:
            self.lots.sort(key=lambda lot: lot[0] != own)
            self._remove(units)
            self.lots.sort()

    def _note_gap(self, day: int, moment: _Moment, units: float) -> None:
        if self._last[0] and self._last[:2] != (day, moment):
            self.gaps.append(Gap(day, self._on_paper - units, self._is_estimate))
        elif self.gaps:  # this count puts the last one right
            self.gaps[-1] = self.gaps[-1]._replace(
                units=self.gaps[-1].units + self._on_paper - units
            )
        self._on_paper, self._is_estimate = units, False

    def _sell(self, rate: float, days: int) -> float:
        """By equation 6. It gives the units that were asked for and not there."""
        self.day += days
        growth = math.expm1(min(self._decay * days, LARGEST_EXPONENT))
        needed = rate * (growth / self._decay if growth else days)
        short = self._remove(needed)
        if growth and self.lots:
            left = self.units
            self._spoiled += left - left / (1 + growth) + needed - rate * days
            self.lots = [(expires, units / (1 + growth)) for expires, units in self.lots]
        return short

    def _sell_recorded(self, sold: float) -> None:
        day, slack = self.day, _NEXT_TO_NONE * self.units + 1e-6
        if (short := self._sell(max(sold, 0), 1)) > slack:
            self._adds_up = False
            if self.counted:
                self.oversold, self.last_oversold = self.oversold + short, day
        elif self._adds_up and self._last_waste != day:  # a shelf cleared into the bin has not sold
            left = self.units
            self.closing[day] = left if left > slack else 0.0

    def _remove(self, units: float) -> float:
        lots = self.lots
        while lots and units >= lots[0][1]:
            units -= lots.pop(0)[1]
        if not lots:
            return units
        lots[0] = lots[0][0], lots[0][1] - units
        return 0.0

    def _waste(self, day: int, units: float) -> None:
        """What has just expired, or has decayed, is off the shelf already."""
        when, expired = self._expired
        expired = min(expired, units) if when >= day - 1 else 0.0
        spoiled = min(self._spoiled, units - expired)
        self._expired, self._last_waste = (when, self._expired[1] - expired), day
        self._spoiled = 0.0
        self._remove(units - expired - spoiled)

    def _count(self, day: int, batches: Sequence[Batch]) -> None:
        """What is counted can still be sold, so a lot that is past its life gets one more day."""
        dated = [(expires.toordinal(), units) for units, expires in batches if expires]
        units = sum(units for units, expires in batches if not expires)
        # Stock with no date is what came last. Older goods than these are surely gone.
        self._came = [e for e in self._came[-_MOST_LOTS:] if day < self._expiry(*e) + self._life]
        came = [(self._expiry(when, each), each.quantity) for when, each in self._came]
        self._dated = dated or [lot for lot in self._dated if lot[0] > day]
        known, lots = came if dated else came + self._dated, []
        if not came and units > sum(size for _, size in known):
            known = []  # more than there was, so nothing is known of it
        for expires, size in sorted(known, reverse=True):
            if units > 0:
                lots.append((expires if expires > day else self.day + 1, min(units, size)))
                units -= size
        if units > 0:
            lots.append((lots[-1][0] if lots else min(day + self._life, _NEVER), units))
        self.lots = sorted(lot for lot in dated + lots if lot[1])
        if not self.lots and (self.day > day or (self._expired[0] != day and self._life > 1)):
            self.closing[self.day - 1] = 0.0
        self._spoiled = self.oversold = 0.0
        self._expired, self._adds_up = (0, 0.0), True

    def _weigh(self, day: int, moment: _Moment, count: Count) -> None:
        """What the count says of its own day's deliveries, and of the last that nobody received."""
        last_day, last_moment, last_units = self._last
        self.expected = self.units if self.counted else None
        if (last_day, last_moment) != (day, moment):  # else this count puts that one right
            since = (each.quantity for when, each in self._came if when >= last_day)
            self._before = self.units, last_units + sum(since)
            missing = (key for key, sign in self.signs.items() if sign is Sign.MISSING)
            self.signs = dict.fromkeys(
                missing if count.quantity <= last_units else (), Sign.MISSING
            )
        self._last, (expected, most) = (day, moment, count.quantity), self._before
        early = {each.order for when, each in self._came if when == day}
        due = [e for e in self._past.deliveries if e.day == count.day and e.order not in early]
        is_there = count.quantity - expected >= _PRESENT_ABOVE * sum(e.quantity for e in due)
        is_there &= count.after_delivery is None and not count.closing
        self.signs = {key: sign for key, sign in self.signs.items() if key not in early}
        self.signs |= {each.order: Sign.COUNTED if is_there else Sign.AS_BOOKED for each in due}
        earlier = [(when, each) for when, each in self._came[-3:] if when < self.day]
        if not earlier or earlier[-1][0] < max(day - _LATELY, last_day * (last_day < day)):
            return
        last = earlier[-1][1]
        without = max(expected - last.quantity, 0)
        if last.is_received:
            return
        if count.quantity - (most - last.quantity) >= _MISSING_BELOW * last.quantity:
            self.signs[last.order] = Sign.PROVEN
        elif expected - without >= _TELLING * last.quantity:
            is_missing = count.quantity - without <= _MISSING_BELOW * (expected - without)
            self.signs[last.order] = Sign.MISSING if is_missing else Sign.AS_BOOKED
