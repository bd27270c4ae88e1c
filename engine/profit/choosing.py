"""The next order's day: it waits while a day without it loses less than a day with it."""

from functools import cached_property

import numpy as np

from engine.arrays import Bools, Floats
from engine.demand import Forecast
from engine.joint.days import NEVER, WEEK, whole_numbers
from engine.joint.needs import Needs
from engine.model import DAYS_A_YEAR
from engine.profit.lines import LineProfits
from engine.profit.new_lot import NewLot
from engine.profit.results import Waiting
from engine.profit.shelf import Shelf
from engine.profit.sizing import Sizer, Trial
from engine.profit.unit_values import TRACE, keeping_cost

FURTHEST = 400  # days: an order that is further off is left to the steady model
_COVERS = 8  # that are tried
_MOST_LOST = 0.5  # of the margin: a shop that loses more by waiting orders, though it does not pay


class Chooser:
    def __init__(self, needs: Needs, forecast: Forecast, steady: Bools, service: float) -> None:
        self._needs, self._forecast, self.data = needs, forecast, needs.data
        self.sizer = sizer = Sizer(needs, forecast, steady, service)
        self._rate, self._first_day = sizer.prices.rate, sizer.first_day
        # What a lost sale costs while the order waits. With no selling price, the cost stands in.
        margin = np.fmax(sizer.prices.selling - sizer.prices.floor, 0)
        self._margin: Floats = np.where(sizer.by_fill_rate, needs.items.unit_cost, margin)
        self._latest = float(needs.due(needs.today, -1).min(initial=NEVER, where=steady))
        self._longest = self._longest_cover()
        self.last_day = self._last_day()

    def _longest_cover(self) -> float:
        """Well past both the economic order interval and the days that fill the top tier."""
        data, items = self.data, self.data.items
        ordering = data.delivery_cost + data.terms.freight.max()
        economic = np.sqrt(2 * ordering * DAYS_A_YEAR / (self._rate @ keeping_cost(items) + TRACE))
        to_fill = data.least_value.max() / (self._rate @ items.unit_cost + TRACE)
        life = items.shelf_life_days.max(initial=1, where=self._rate > 0)
        return float(np.ceil(np.min([1.5 * np.maximum(economic, to_fill), life, FURTHEST / 2])))

    def _last_day(self) -> float:
        """On which the order is looked for: a while after the first item should run out."""
        runs_out = self._needs.stock_ends(self._needs.today, 0)
        lasts = runs_out * self.data.items.annual_demand / DAYS_A_YEAR / self._rate
        first = np.maximum(np.fmin(lasts, 2 * runs_out), self._first_day).min(initial=NEVER)
        days = max(self._longest, WEEK)
        if self._forecast.events and first < FURTHEST:  # shut days do not count
            start = self.data.request.today.toordinal() + int(first)
            trades = self._forecast.means(start + np.arange(FURTHEST)).any(axis=1)
            days = float(np.searchsorted(trades.cumsum(), days) + 1)
        day = self.data.calendar.first_after(first + days - 1)
        return min(float(day), self._latest)

    @cached_property
    def shelf(self) -> Shelf:
        days = int(self.covers(self.last_day)[-1])
        return Shelf(self.data, self._needs.known, self._forecast, days)

    def covers(self, day: float) -> Floats:
        """The days on which the delivery after this one might come."""
        calendar = self.data.calendar
        first = float(calendar.first_after(day))
        spread = np.geomspace(first - day, max(self._longest, first - day), _COVERS)
        days = np.append(
            calendar.first_after(day + np.rint(spread) - 1), calendar.first_after(first)
        )
        return whole_numbers(np.minimum(days, day + FURTHEST))

    def next_order(self, after: float = -1) -> list[Trial]:
        """The trials of the first day that is worth an order, the best first."""
        calendar = self.data.calendar
        day = float(np.maximum(self._first_day.min(), calendar.first_after(after)))
        while day <= self.last_day:
            trials = self.trials(day)
            best, must = trials[0], day >= self._latest
            if best.packs.any() and (must or not self._can_wait(day, best)):
                return trials
            day = float(calendar.first_after(day))
            while day < self.last_day and self._can_wait(day, best):
                day = float(calendar.first_after(day))
        return []

    def waiting(self, day: float, order: Trial) -> Waiting:
        until = float(self.data.calendar.first_after(day))
        lost = self.shelf.short(day, until) @ (self._margin * (self._first_day <= day))
        saved = order.loss * float(self.sizer.days_of_trade(self.shelf, day, until))
        return Waiting(self.data.calendar.date_of(until), float(lost), saved)

    def _can_wait(self, day: float, order: Trial) -> bool:
        when, lost, saved = self.waiting(day, order)
        until = self.data.calendar.day_of(when)
        shelf, can_come = self.shelf, self._first_day <= day
        at_stake = float(shelf.demand(day, until) @ (self._margin * can_come))
        cost = self.data.items.unit_cost * self.sizer.by_fill_rate * can_come
        allowed = (1 - self.sizer.service) * shelf.demand(order.day, order.until) @ cost
        served = shelf.short(self._first_day.min(), until) @ cost <= allowed
        return bool(served and lost <= min(saved, _MOST_LOST * at_stake))

    def trials(self, day: float, fixed: Floats | None = None) -> list[Trial]:
        return self.sizer.trials(NewLot(self.shelf, day, self.covers(day)), fixed)

    def lines_until(self, day: float, until: float, offer: int) -> LineProfits:
        """For an order that was chosen some other way."""
        shelf = Shelf(self.data, self._needs.known, self._forecast, int(until))
        return LineProfits(
            self.data, self.sizer.prices, NewLot(shelf, day, np.array([until])), offer
        )
