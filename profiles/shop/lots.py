"""A product's lots, as each thing on record changes them. What expires first sells first.

Days are ordinals here, and all is in the item's present unit.
"""

import math
from bisect import insort
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, IntEnum, auto
from operator import itemgetter
from typing import NamedTuple

from engine import Item
from engine.model import CENTURY, DAYS_A_YEAR, SMALLEST
from engine.stock import LARGEST_EXPONENT
from profiles.shop.entries import Batch, Count
from profiles.shop.ledger import Carried

_NEVER = date.max.toordinal()
_NEXT_TO_NONE = 0.02  # of a day's stock
LATELY = 7  # days
_A_SLIP = 10  # times both a usual day and all the stock
_MOST_LOTS = 60
# As shares of a delivery. Demand is uncertain, so a count has to be well to one side.
_MISSING_BELOW = 0.25  # of what should be left of it
_PRESENT_ABOVE = 0.6
_TELLING = 0.5  # with less than this left, a count cannot tell whether it came
_units_of: Callable[[tuple[int, float]], float] = itemgetter(1)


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

    carried: tuple[date, Carried] | None = None  # and the day that it is carried to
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


class Moment(IntEnum):
    CARRIED = auto()
    EARLY_DELIVERY = auto()  # one that the morning's count holds
    COUNT = auto()
    DELIVERY = auto()
    RETURN = auto()
    WASTE = auto()
    TILL_CLOSE = auto()
    CLOSE = auto()


def expiry(item: Item, arrived: date) -> date | None:
    return as_date(min(arrived.toordinal() + _life(item), _NEVER))


def _life(item: Item) -> int:
    life = item.shelf_life_days
    return math.ceil(life) if life and life < CENTURY else _NEVER


def as_date(day: int | None) -> date | None:
    return date.fromordinal(day) if day and day < _NEVER else None


class Lots:
    """The shelf at the start of `day`."""

    def __init__(self, item: Item, past: Past, day: int, demand: float) -> None:
        self.day, self._past, self._life = day, past, _life(item)
        self._demand, self._decay = demand, item.decay_rate / DAYS_A_YEAR
        self.lots: list[tuple[int, float]] = []  # expiry and units, the soonest first
        self._dated: list[tuple[int, float]] = []  # the last count's, where it gave their expiry
        self._came: list[tuple[int, Delivery, int]] = []  # with its day and its expiry
        self._spoiled = 0.0  # by decay since the last count, and not yet logged as waste
        self._expired = (0, 0.0)  # when, and how much of that is not yet logged
        self._last_waste = 0
        self.adds_up = False
        self.counted: int | None = None
        self._last = (0, Moment.CARRIED, math.inf)  # the last count, and its units
        self._before: tuple[float, float] = (0.0, math.inf)  # the stock before it: likely, and most
        self.expected: float | None = None
        self.oversold, self.last_oversold = 0.0, 0
        self.signs: dict[str, Sign] = {}
        self.closing: dict[int, float] = {}
        self._on_paper, self._is_estimate = 0.0, False  # by the records alone: nothing spoils
        self.gaps: list[Gap] = []

    @property
    def units(self) -> float:
        return sum(map(_units_of, self.lots))

    def until(self, end: int) -> None:
        first, sales = self._past.first_sale, self._past.sales
        while (day := self.day) < end:
            self.expire(day)
            if 0 <= day - first < len(sales):
                sold = sales[day - first]
                if sold > _A_SLIP * (self._demand + 1) and self._cannot_have_sold(sold):
                    sold, self._is_estimate = self._demand, True
                self._sell_recorded(sold)
                self._on_paper -= sold
            else:
                stops = (end, first if day < first else end, *(lot[0] for lot in self.lots[:1]))
                events = self._past.events
                edges = (edge for event in events for edge in event[:2] if edge > day)
                factor = math.prod(each for begins, ends, each in events if begins <= day < ends)
                rate, days = self._demand * factor, min(*stops, *edges) - day
                sold = max(rate * days - self._sell(rate, days, self.units)[0], 0)
                self._on_paper -= sold
                self._is_estimate |= sold > 0

    def expire(self, day: int) -> None:
        while self.lots and self.lots[0][0] <= day:
            when, units = self.lots.pop(0)
            self._expired = when, units + self._expired[1] * (self._expired[0] == when)

    def take(self, day: int, moment: Moment, what: object) -> None:
        self.expire(day)
        if isinstance(what, Delivery):
            self._came.append((day, what, expires := self._expiry(day, what)))
            insort(self.lots, (expires, what.quantity))
            self.adds_up, self._on_paper = True, self._on_paper + what.quantity
        elif isinstance(what, Batch):
            self._send_back(day, *what)
        elif isinstance(what, Count):
            self._note_gap(day, moment, what.quantity)
            self._weigh(day, moment, what)
            self._count(day, what.batches)
            self.counted = day
        elif isinstance(what, float | int) and moment is Moment.WASTE:
            self._waste(day, what)
            self._on_paper -= what
        elif isinstance(what, float | int):
            self._note_gap(day, moment, max(what, 0.0))
            self._count(day, [Batch(max(what, 0.0))])
            self.counted, self.signs, self._last = day, {}, (day, moment, what)
        elif self._past.carried:
            _, carried = self._past.carried
            self._count(day, carried.lots)
            self.counted = carried.counted.toordinal() if carried.counted else None
            self.closing, (self.oversold, self.adds_up) = {}, carried.tally

    def _expiry(self, day: int, delivery: Delivery) -> int:
        return delivery.expires.toordinal() if delivery.expires else min(day + self._life, _NEVER)

    def _send_back(self, day: int, units: float, expires: date | None) -> None:
        """From their own lot first. If that has expired, they are off the shelf already."""
        self._on_paper -= units
        if (own := (expires or date.max).toordinal()) > day:
            self.lots.sort(key=lambda lot: lot[0] != own)
            self._remove(units)
            self.lots.sort()

    def _note_gap(self, day: int, moment: Moment, units: float) -> None:
        if self._last[0] and self._last[:2] != (day, moment):
            self.gaps.append(Gap(day, self._on_paper - units, self._is_estimate))
        elif self.gaps:  # this count puts the last one right
            self.gaps[-1] = self.gaps[-1]._replace(
                units=self.gaps[-1].units + self._on_paper - units
            )
        self._on_paper, self._is_estimate = units, False

    def _sell(self, rate: float, days: int, units: float) -> tuple[float, float]:
        """By equation 6, from all the `units`. It gives those that were short, and those left."""
        self.day += days
        growth = math.expm1(min(self._decay * days, LARGEST_EXPONENT))
        needed = rate * (growth / self._decay if growth else days)
        short = self._remove(needed)
        left = units - needed if self.lots else 0.0
        if growth and self.lots:
            self._spoiled += left - left / (1 + growth) + needed - rate * days
            self.lots = [(expires, each / (1 + growth)) for expires, each in self.lots]
        return short, left / (1 + growth)

    def _cannot_have_sold(self, sold: float) -> bool:
        """Such as a barcode typed as a quantity. With no demand known, any figure may be true."""
        return self._demand > SMALLEST and 0 < self.units < sold / _A_SLIP

    def _sell_recorded(self, sold: float) -> None:
        day, units = self.day, self.units
        (short, left), slack = self._sell(max(sold, 0), 1, units), _NEXT_TO_NONE * units + 1e-6
        if short > slack:
            self.adds_up = False
            if self.counted:
                self.oversold, self.last_oversold = self.oversold + short, day
        elif self.adds_up and self._last_waste != day:  # a shelf cleared into the bin has not sold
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
        self._came = [each for each in self._came[-_MOST_LOTS:] if day < each[2] + self._life]
        came = [(expires, each.quantity) for _, each, expires in self._came]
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
        self._expired, self.adds_up = (0, 0.0), True

    def _weigh(self, day: int, moment: Moment, count: Count) -> None:
        """What the count says of its own day's deliveries, and of the last that nobody received."""
        last_day, last_moment, last_units = self._last
        self.expected = self.units if self.counted else None
        if (last_day, last_moment) != (day, moment):  # else this count puts that one right
            since = (each.quantity for when, each, _ in self._came if when >= last_day)
            self._before = self.units, last_units + sum(since)
            missing = (key for key, sign in self.signs.items() if sign is Sign.MISSING)
            self.signs = dict.fromkeys(
                missing if count.quantity <= last_units else (), Sign.MISSING
            )
        self._last, (expected, most) = (day, moment, count.quantity), self._before
        early = {each.order for when, each, _ in self._came if when == day}
        due = [e for e in self._past.deliveries if e.day == count.day and e.order not in early]
        is_there = count.quantity - expected >= _PRESENT_ABOVE * sum(e.quantity for e in due)
        is_there &= count.after_delivery is None and not count.closing
        self.signs = {key: sign for key, sign in self.signs.items() if key not in early}
        self.signs |= {each.order: Sign.COUNTED if is_there else Sign.AS_BOOKED for each in due}
        earlier = [(when, each) for when, each, _ in self._came[-3:] if when < self.day]
        if not earlier or earlier[-1][0] < max(day - LATELY, last_day * (last_day < day)):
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
