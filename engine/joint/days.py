"""The days on which a new order can be placed, and delivered. Today is day 0."""

from collections.abc import Collection
from datetime import date, timedelta

import numpy as np

from engine.arrays import Floats, Ints
from engine.model import CENTURY
from engine.supplier import Supplier

# Times this close, in days, differ only by binary rounding.
INSTANT = 1e-9
NEVER = float(CENTURY)
WEEK, LONGEST_MONTH = 7, 31


def whole_numbers(values: Floats) -> Floats:
    """Rounded, rising and without repeats. (np.unique would import numpy.ma, which is slow.)"""
    return np.array(sorted(set(np.rint(values).tolist())))


class Calendar:
    """Open days, as floats. Day -1 stands before them all, and NEVER after."""

    def __init__(self, supplier: Supplier, today: date, taken: Collection[date] = ()) -> None:
        self.today = today
        self.weekdays = sorted(supplier.delivery_days or range(WEEK))
        week = [(today.weekday() + day) % WEEK in self.weekdays for day in range(WEEK)]
        is_open = np.tile(week, CENTURY // WEEK + 1)[:CENTURY]
        shut = [(closed - today).days for closed in (*supplier.closed_dates, *taken)]
        is_open[[day for day in shut if 0 <= day < CENTURY]] = False
        is_open = np.concatenate([[True], is_open, [True]])
        self.open_days: Floats = np.append(np.flatnonzero(is_open) - 1.0, NEVER)
        self._place = np.cumsum(is_open) - 1

    def last_by(self, time: Floats | float) -> Floats:
        """The last open day that is not after each time."""
        return self.counting_from(time, 0)

    def first_after(self, time: Floats | float) -> Floats:
        return self.counting_from(time, 1)

    def counting_from(self, time: Floats | float, steps: Ints | int) -> Floats:
        slot = np.minimum(np.maximum(time + (1 + INSTANT), 0), NEVER + 1).astype(np.intp)
        days: Floats = self.open_days.take(self._place.take(slot) + steps, mode="clip")
        return days

    def day_of(self, when: date) -> float:
        return float((when - self.today).days)

    def any_date(self, day: float) -> date:
        """The date of a whole day, past ones included."""
        return self.today + timedelta(day)

    def date_of(self, time: float) -> date:
        """The date during which a time falls, from today to a century on."""
        return self.today + timedelta(int(min(max(time + INSTANT, 0), NEVER)))

    def date_if_ever(self, time: float) -> date | None:
        return self.date_of(time) if time < NEVER else None

    def dates_if_ever(self, times: Floats) -> list[date | None]:
        days = np.floor(times + INSTANT).tolist()
        dates = {day: self.date_if_ever(day) for day in set(days)}
        return [dates[day] for day in days]


class LeadTimes:
    """Between the day on which an order is placed and its delivery, for each item."""

    def __init__(self, supplier: Supplier, today: date) -> None:
        self._today = np.datetime64(today)
        days = [min(item.lead_time_days or 0, NEVER) for item in supplier.items]
        self._days = np.ceil(days).astype(np.intp)
        self._spans = self._days.astype("timedelta64[D]")
        working = [item.lead_in_working_days for item in supplier.items]
        self._in_working_days = np.array(working, dtype=bool) & (self._days > 0)
        self._ordering, self._working = (
            np.busdaycalendar([day in weekdays for day in range(WEEK)], list(supplier.closed_dates))
            for weekdays in (supplier.order_days or range(WEEK), supplier.order_days or range(5))
        )

    def order_day_by(self, day: float) -> float:
        last = np.busday_offset(self._today + int(day), 0, "backward", busdaycal=self._ordering)
        return float((last - self._today).astype(float))

    def earliest(self, placed: float = 0) -> Floats:
        """The first day on which each item could come, whether or not it is a delivery day."""
        day = self._today + int(placed)
        plain = np.busday_offset(day, 0, "forward", busdaycal=self._ordering) + self._spans
        working = np.busday_offset(day, self._days, "forward", busdaycal=self._working)
        return (np.where(self._in_working_days, working, plain) - self._today).astype(float)

    def place_by(self, delivery: float) -> Floats:
        """The last day on which each item can be ordered for a delivery."""
        day = self._today + np.timedelta64(int(delivery), "D")
        plain = np.busday_offset(day - self._spans, 0, "backward", busdaycal=self._ordering)
        working = np.busday_offset(day, -self._days, "backward", busdaycal=self._working)
        return (np.where(self._in_working_days, working, plain) - self._today).astype(float)
