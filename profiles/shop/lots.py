"""A product's lots, as each thing on record changes them. What expires first sells first."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from msgspec import Struct

from engine.model import DAYS_A_YEAR, SMALLEST
from engine.stock import LARGEST_EXPONENT
from profiles.shop.entries import Batch, Count
from profiles.shop.past import NEVER, Delivery, Gap, Moment, Past, Sign, life_of

_NEXT_TO_NONE = 0.02  # of a day's stock
LATELY = 7  # days
_A_SLIP = 10  # times both a usual day and all the stock
_MOST_LOTS = 60
_LEAST_USE_DAYS, _USE_DAYS = 3, 56
_ANY = 1e300  # JSON has no infinity
# As shares of a delivery. Demand is uncertain, so a count has to be well to one side.
_MISSING_BELOW = 0.25  # of what should be left of it
_PRESENT_ABOVE = 0.6
_TELLING = 0.5  # with less than this left, a count cannot tell whether it came


class Lots(Struct, array_like=True):
    """The shelf at the start of `day`, with all that later days need to know of earlier ones."""

    day: int
    life: int = NEVER
    decay: float = 0.0  # a day, as `usual` and `use` are, on the days last followed
    usual: float = 0.0
    use: float | None = None  # by its counts, of a product that no till sees
    lots: list[tuple[int, float]] = []  # expiry and units, the soonest first
    dated: list[tuple[int, float]] = []  # the last count's, where it gave their expiry
    came: list[tuple[int, int, float]] = []  # each delivery's day, any given expiry, and units
    latest: list[tuple[int, float, str, bool]] = []  # day, units, order, and if it was received
    spoiled: float = 0.0  # by decay since the last count, and not yet logged as waste
    expired: tuple[int, float] = (0, 0.0)  # when, and how much of that is not yet logged
    last_waste: int = 0
    overwasted: float = 0.0  # by how much that day's waste was more than there was
    adds_up: bool = False
    counted: int | None = None
    last: tuple[int, int] = (0, 0)  # the day and moment of the last count
    last_units: float = _ANY
    came_since: float = 0.0  # the start of that day
    before: tuple[float, float] = (0.0, _ANY)  # the stock before it: likely, and at most
    expected: float | None = None
    oversold: float = 0.0
    last_oversold: int = 0
    signs: dict[str, Sign] = {}
    on_paper: float = 0.0  # by the records alone: nothing spoils
    is_estimate: bool = False
    counts: list[
        tuple[int, float, float]
    ] = []  # lately: when, the units, and the net inflow so far
    inflow: float = 0.0
    closing: dict[int, float] = {}
    gaps: list[Gap] = []

    @property
    def units(self) -> float:
        return sum(units for _, units in self.lots)

    def go_by(self, past: Past) -> None:
        item = past.item
        self.life = life_of(item)
        self.usual, self.use = (
            item.annual_demand / DAYS_A_YEAR,
            self.use if past.is_unseen else None,
        )

    def shed(self) -> None:
        """What no later day needs."""
        self.came = self.came[-_MOST_LOTS:]
        self.latest = [each for each in self.latest if each[0] >= self.day - LATELY - 1]

    def until(self, end: int, past: Past) -> None:
        first, sales, events, kept = past.first_sale, past.sales, past.events, past.waste_kept
        while (day := self.day) < end:
            self.expire(day)
            stop = min(end, self.lots[0][0]) if self.lots else end
            turn = bisect_right(kept, day)
            stop = min(stop, kept[turn]) if turn < len(kept) else stop
            self.decay = 0.0 if turn % 2 else past.item.decay_rate / DAYS_A_YEAR
            if 0 <= day - first < len(sales):
                self._sell_recorded(sales[day - first : stop - first].tolist())
                if self.day > day:
                    continue
                stop = day + 1
            edges = (first, *(edge for event in events for edge in event[:2]))
            stop = min([stop, *(edge for edge in edges if edge > day)])
            factor = math.prod(each for begins, ends, each in events if begins <= day < ends)
            demand = self.usual if self.use is None else self.use
            self._sell_steadily(demand * factor, stop - day)

    def expire(self, day: int) -> None:
        while self.lots and self.lots[0][0] <= day:
            when, units = self.lots.pop(0)
            self.expired = when, units + self.expired[1] * (self.expired[0] == when)

    def take(self, day: int, moment: Moment, what: object, past: Past) -> None:
        self.expire(day)
        if isinstance(what, Delivery):
            self._receive(day, what)
        elif isinstance(what, Batch):
            self._send_back(day, what)
        elif isinstance(what, Count):
            self._weigh(day, moment, what, past.deliveries)
            self._count(day, moment, what.batches)
            self._note_use(day + what.closing, is_wanted=past.is_unseen)
        elif isinstance(what, float | int) and moment is Moment.WASTE:
            self._waste(day, what)
        elif isinstance(what, float | int):
            self._count(day, moment, [Batch(max(what, 0.0))])
            self.signs = {}

    def _receive(self, day: int, delivery: Delivery) -> None:
        units, lots = delivery.quantity, self.lots
        given = delivery.expires.toordinal() if delivery.expires else 0
        expires = given or min(day + self.life, NEVER)
        place = bisect_left(lots, (expires,))
        if place < len(lots) and lots[place][0] == expires:
            lots[place] = expires, lots[place][1] + units
        else:
            lots.insert(place, (expires, units))
        self.came.append((day, given, units))
        self.latest.append((day, units, delivery.order, delivery.is_received))
        self.came_since += units
        self.adds_up = True
        self._book(units)

    def _book(self, units: float) -> None:
        self.on_paper += units
        self.inflow += units

    def _send_back(self, day: int, batch: Batch) -> None:
        """From their own lot first. If that has expired, they are off the shelf already."""
        self._book(-batch.quantity)
        if (own := batch.expires.toordinal() if batch.expires else NEVER) > day:
            self.lots.sort(key=lambda lot: lot[0] != own)
            self._remove(batch.quantity)
            self.lots.sort()

    def _waste(self, day: int, units: float) -> None:
        """What has just expired, or has decayed, is off the shelf already."""
        when, expired = self.expired
        expired = min(expired, units) if when >= day - 1 else 0.0
        self.expired, self.last_waste = (when, self.expired[1] - expired), day
        self.overwasted = self._remove(units - expired - min(self.spoiled, units - expired))
        self.spoiled = 0.0
        self._book(-units)

    def _growth(self, days: int) -> tuple[float, float]:
        """By equation 6: what must be there for one to be left, and for one a day to sell."""
        growth = math.expm1(min(self.decay * days, LARGEST_EXPONENT))
        return 1 + growth, growth / self.decay if growth else days

    def _sell_steadily(self, rate: float, days: int) -> None:
        (growth, for_one), units = self._growth(days), self.units
        self._remove(rate * for_one, growth)
        sold = rate * days if self.lots else min(units, rate * days)
        if self.decay:
            if rate and not self.lots:  # it ran out, sooner for its decay
                sold = rate * math.log1p(units * self.decay / rate) / self.decay
            self.spoiled += units - sold - self.units
        self.day, self.on_paper = self.day + days, self.on_paper - sold
        self.is_estimate |= sold > 0

    def _sell_recorded(self, sales: Sequence[float]) -> None:
        """Up to the first that is NaN, or is a slip, such as a barcode typed as a quantity.

        No lot expires on these days, so only the total is followed, and the lots catch up after.
        """
        (growth, for_one), day, units = self._growth(1), self.day, self.units
        most = _A_SLIP * (self.usual + 1) if self.usual > SMALLEST else math.inf
        total, taken, grown, spoiled = 0.0, 0.0, 1.0, 0.0
        for sold in sales:
            if not sold <= most and (math.isnan(sold) or 0 < units < sold / _A_SLIP):
                break
            left, slack = units - sold * for_one, _NEXT_TO_NONE * units + 1e-6
            if left < -slack:
                self.adds_up = False
                if self.counted:
                    self.oversold, self.last_oversold = self.oversold - left, day
            elif self.adds_up and left > slack * growth:
                self.closing[day] = left / growth
            elif self.adds_up and self.last_waste != day:  # a shelf that was binned has not sold
                self.closing[day] = 0.0
            total, day = total + sold, day + 1
            if left > 0:
                spoiled += units - sold - left / growth
                units, taken, grown = left / growth, taken + sold * for_one * grown, grown * growth
            else:
                units = 0.0
        self._remove(taken if units else math.inf, grown)
        self.spoiled += spoiled if self.decay else 0.0
        self.day, self.on_paper = day, self.on_paper - total

    def _remove(self, units: float, growth: float = 1) -> float:
        """It gives those that were short. What is left then decays."""
        lots = self.lots
        while lots and units >= lots[0][1]:
            units -= lots.pop(0)[1]
        if not lots:
            return units
        lots[0] = lots[0][0], lots[0][1] - units
        if growth > 1:
            self.lots = [(expires, each / growth) for expires, each in lots]
        return 0.0

    def _count(self, day: int, moment: Moment, batches: Sequence[Batch]) -> None:
        """What is counted can still be sold, so a lot that is past its life gets one more day."""
        dated = [(expires.toordinal(), units) for units, expires in batches if expires]
        units = sum(units for units, expires in batches if not expires)
        self._note_gap(day, moment, units + sum(size for _, size in dated))
        # Stock with no date is what came last. Older goods than these are surely gone.
        self.came, life = self.came[-_MOST_LOTS:], self.life
        came = [
            (min(expires, NEVER), size)
            for when, given, size in self.came
            if day < (expires := given or when + life) + life
        ]
        self.dated = dated or [lot for lot in self.dated if lot[0] > day]
        known, lots = came if dated else came + self.dated, []
        if not came and units > sum(size for _, size in known):
            known = []  # more than there was, so nothing is known of it
        for expires, size in sorted(known, reverse=True):
            if units <= 0:
                break
            lots.append((expires if expires > day else self.day + 1, min(units, size)))
            units -= size
        if units > 0:
            lots.append((lots[-1][0] if lots else min(day + life, NEVER), units))
        self.lots = sorted(lot for lot in dated + lots if lot[1])
        if not self.lots and (self.day > day or (self.expired[0] != day and self.life > 1)):
            self.closing[self.day - 1] = 0.0
        self.latest = [each for each in self.latest if each[0] >= day - LATELY]
        self.came_since = sum(each[1] for each in self.latest if each[0] == day)
        self.spoiled = self.oversold = 0.0
        self.expired, self.adds_up, self.counted = (0, 0.0), True, day

    def _note_gap(self, day: int, moment: Moment, units: float) -> None:
        if self.counted and self.last != (day, moment):
            self.gaps.append(Gap(day, self.on_paper - units, self.is_estimate))
        elif self.gaps:  # this count puts the last one right
            last = self.gaps[-1]
            self.gaps[-1] = last._replace(units=last.units + self.on_paper - units)
        self.last, self.last_units = (day, moment), units
        self.on_paper, self.is_estimate = units, False

    def _note_use(self, when: int, *, is_wanted: bool) -> None:
        """Lately: each count, plus what came, less waste and the next count.

        Where that next count is 0, more may have been wanted, so it is only a lower bound.
        """
        counts = [each for each in self.counts if each[0] < when]
        first = sum(each[0] <= when - _USE_DAYS for each in counts[1:])
        self.counts = [*counts[first:], (when, self.last_units, self.inflow)]
        if not is_wanted:
            return
        spans = [
            (end - start, used, left > 0)
            for (start, had, inflow), (end, left, inflow_now) in pairwise(self.counts)
            if (used := had + inflow_now - inflow - left) >= 0
        ]
        exact, at_least = _rate([span for span in spans if span[2]]), _rate(spans)
        if at_least is not None:
            before = self.usual if self.use is None else self.use
            self.use = max(at_least, before if exact is None else exact)

    def _weigh(self, day: int, moment: Moment, count: Count, orders: Sequence[Delivery]) -> None:
        """What the count says of its own day's deliveries, and of the last that nobody received."""
        self.expected = self.units if self.counted else None
        if self.last != (day, moment):  # else this count puts that one right
            self.before = self.units, self.last_units + self.came_since
            missing = (key for key, sign in self.signs.items() if sign is Sign.MISSING)
            is_still_low = count.quantity <= self.last_units
            self.signs = dict.fromkeys(missing if is_still_low else (), Sign.MISSING)
        (expected, most), last_day = self.before, self.last[0]
        early = {order for when, _, order, _ in self.latest if when == day}
        due = [each for each in orders if each.day == count.day and each.order not in early]
        is_there = count.quantity - expected >= _PRESENT_ABOVE * sum(e.quantity for e in due)
        is_there &= count.after_delivery is None and not count.closing
        self.signs = {key: sign for key, sign in self.signs.items() if key not in early}
        self.signs |= {each.order: Sign.COUNTED if is_there else Sign.AS_BOOKED for each in due}
        since = max(day - LATELY, last_day * (last_day < day))
        if not (earlier := [each for each in self.latest[-3:] if since <= each[0] < self.day]):
            return
        _, units, order, is_received = earlier[-1]
        without = max(expected - units, 0)
        if is_received:
            return
        if count.quantity - (most - units) >= _MISSING_BELOW * units:
            self.signs[order] = Sign.PROVEN
        elif expected - without >= _TELLING * units:
            is_missing = count.quantity - without <= _MISSING_BELOW * (expected - without)
            self.signs[order] = Sign.MISSING if is_missing else Sign.AS_BOOKED


def _rate(spans: Sequence[tuple[int, float, bool]]) -> float | None:
    days = sum(span[0] for span in spans)
    return sum(span[1] for span in spans) / days if days >= _LEAST_USE_DAYS else None
