"""The periods in which no list price changes, and what a delivery in each would pay.

The day of ordering sets the price. Arrays are by period and item, and the first period is today's.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint.days import NEVER
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR
from engine.profit.unit_values import UnitValues


class DatedPrices:
    def __init__(self, data: ProblemData, rate: Floats, priced: Bools) -> None:
        """`rate` is of sales a day, and the `priced` items may be bought until they do not pay."""
        request, calendar, leads = data.request, data.calendar, data.lead_times
        dates = sorted({each.day for x in request.supplier.items for each in x.price_changes})
        self.changes = np.array([*map(calendar.day_of, dates)])
        self.values = [UnitValues(data, rate)]
        for day in dates:
            supplier = replace(request.supplier, items=[x.on(day) for x in request.supplier.items])
            then = ProblemData(replace(request, supplier=supplier)).allowing_waste(priced)
            then.calendar = calendar  # which is large
            self.values.append(UnitValues(then, rate))
        self._cost = np.array([each.floor for each in self.values])
        items = data.items
        rates = items.decay_rate + items.capital_rate
        self.keeping: Floats = (items.holding_cost + items.unit_cost * rates) / DAYS_A_YEAR

        # Before a rise, an order may be placed sooner than it must, for the first delivery it can.
        self._last_days = np.array([leads.order_day_by(day - 1) for day in self.changes])
        is_early = (np.diff(self._cost @ rate) > 0) & (self._last_days >= 0)
        ends = [
            calendar.first_after(leads.earliest(last) - 1)
            if early
            else calendar.last_by(leads.earliest(day) - 1)
            for day, last, early in zip(self.changes, self._last_days, is_early, strict=True)
        ]
        never = np.full(items.size, NEVER)
        self._ends: Floats = np.maximum.accumulate([*ends, never])  # the last delivery
        self._starts: Floats = calendar.first_after(np.vstack([-never, self._ends[:-1]]))

    def period_of(self, placed: float) -> int:
        return int(np.searchsorted(self.changes, placed, "right"))

    def in_time(self, day: float, placed: Floats) -> Floats:
        """The days on which lines for a delivery are placed, given the last on which they can."""
        lasts = np.where(day <= self._ends[:-1], self._last_days[:, None], NEVER)
        days: Floats = np.minimum(placed, lasts.min(axis=0, initial=NEVER, where=lasts >= 0))
        return days

    def last_chance(self, day: float) -> Bools:
        """The items that are dearer on the delivery after this one."""
        periods = np.sum([self._ends[:-1] < day, self._ends[:-1] <= day], axis=1)
        now, then = np.take_along_axis(self._cost, periods, axis=0)
        is_dearer: Bools = then > now
        return is_dearer

    def last_delivery(self, period: int) -> Floats:
        """Before each item is dearer than in this period."""
        is_dearer = self._cost[period + 1 :] > self._cost[period]
        days: Floats = self._ends[period:-1].min(axis=0, initial=NEVER, where=is_dearer)
        return days

    def falls(self, period: int) -> list[float]:
        """The first delivery days on which something is cheaper than in this period."""
        return sorted({*self._starts[period:][self._cost[period:] < self._cost[period]].tolist()})

    def premium(self, period: int, first: Floats | float, sold: Floats) -> Floats:
        """What more than in this period a unit would cost, by the day on which it is `sold`.

        It comes on the cheapest delivery from the day `first` on, and is kept from then.
        """
        least = np.full(1, np.inf)
        for cost, start, end in zip(self._cost, self._starts, self._ends, strict=True):
            is_open = (start <= np.maximum(sold, first)) & (np.maximum(first, start) <= end)
            kept = cost + self.keeping * np.maximum(sold - end, 0)
            least = np.minimum(least, np.where(is_open, kept, np.inf))
        return np.where(least < np.inf, least - self._cost[period], 0)
