"""Net requirements: when each item needs a delivery, and how much lasts until a later one.

This is rule 3 of docs/calendar.md: each lot arrives with the safety stock still in hand.
Arrays have a row for each trial and a column for each item; days are columns, one a trial.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint.days import INSTANT, NEVER, WEEK
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import Lots, days_for, receive, stock_for
from engine.joint.problem_data import ProblemData
from engine.joint.projection import in_turns, project_stock
from engine.joint.request import MOST_DAYS

_DELIVERIES_AHEAD = 30
_DAYS_COVERED = 1.5 * MOST_DAYS


class Arrivals(NamedTuple):
    """At most one lot of each item that is on its way. An item without one has it on day -1."""

    day: Floats
    units: Floats


class State(NamedTuple):
    """A delivery day, and when each item runs out on what has come by then."""

    day: float
    runs_out: Floats


class Needs:
    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self.known = known = project_stock(data)  # what is counted or already ordered
        self.items, self.calendar = data.items, data.calendar
        self.today: Floats = known.runs_out(data, 0)
        self._anticipation = AnticipationStock(data)
        self._arrivals: list[Arrivals] = []
        coming = np.flatnonzero(known.day > 0)
        for turn in in_turns(known.column[coming]):
            entries = coming[turn]
            arrivals = Arrivals(np.full(self.items.size, -1.0), np.zeros(self.items.size))
            arrivals.day[known.column[entries]] = known.day[entries]
            arrivals.units[known.column[entries]] = known.units[entries]
            self._arrivals.append(arrivals)

    def due(self, runs_out: Floats, day: Floats | float) -> Floats:
        """The last open day after `day` on which each item can have its next line.

        A delivery that would expire no later than the stock does not help, and is not asked for.
        """
        runs_out = self.with_timely_lots(runs_out, day)
        in_time = self.calendar.last_by(runs_out - self.items.safety_days)
        self._anticipation.bring_forward(in_time, runs_out)
        of_use = self.calendar.first_after(np.maximum(runs_out - self.items.shelf_life_days, day))
        due: Floats = np.maximum(np.maximum(in_time, of_use), self.data.first_day)
        return due

    def next_delivery(self, runs_out: Floats, day: Floats | float) -> Floats:
        days: Floats = self.due(runs_out, day).min(axis=-1, initial=NEVER)
        return days

    def start(self, day: float | None = None) -> State:
        """The first delivery: on this day, or on the last that every item can wait for."""
        day = float(self.next_delivery(self.today, -1) if day is None else day)
        return self.once_allowed(State(day, self.carried(self.today, 0, day)))

    def once_allowed(self, state: State) -> State:
        """Put a delivery off a few days, if only then can it reach the supplier's minimum.

        That may use up safety stock, or keep an empty item waiting for the others' lead times,
        but nothing may run out because of it.
        """
        data, (day, runs_out) = self.data, state
        if not (least := data.least_value[-1]):
            return state
        ends = self.stock_ends(runs_out, day)
        empty = (ends <= data.first_day) & (data.first_day >= day)
        limit = min(ends.min(initial=NEVER, where=~empty) + INSTANT, day + WEEK, NEVER - 1)
        later = state
        while data.value_of(LotBounds.of(data, later.runs_out, later.day).most) < least:
            if (next_day := float(self.calendar.first_after(later.day))) > limit:
                return state
            later = State(next_day, self.carried(runs_out, day, next_day))
        return later

    def to_last_until(self, next_day: Floats, day: Floats) -> Floats:
        """When each item may run out, after the order on `day`, and not be due before then."""
        time = self._on_arrival(next_day)
        self._anticipation.raise_to(time, next_day)
        for lot in reversed(self._after(day)):
            rest = stock_for(self.items, np.maximum(time - lot.day, 0)) - lot.units
            sooner = lot.day + days_for(self.items, np.maximum(rest, 0))
            sooner = np.maximum(np.where(rest > 0, sooner, 0), self._on_arrival(lot.day))
            keeps = time <= lot.day + self.items.shelf_life_days + INSTANT
            helps = (day < lot.day) & (lot.day <= next_day) & keeps
            time = np.where(helps, np.minimum(sooner, time), time)
        return time

    def with_timely_lots(self, runs_out: Floats, day: Floats | float) -> Floats:
        """Add the lots that come after `day`, as far as none needs a new line ahead of it."""
        going: Bools | bool = True
        for lot in self._after(day):
            soonest = np.maximum(self.data.first_day, self.calendar.first_after(day))
            timely = (runs_out >= self._on_arrival(lot.day) - INSTANT) | (soonest >= lot.day)
            going = going & (timely | (lot.day <= day))
            units = lot.units * (going & (lot.day > day))
            runs_out = receive(self.items, runs_out, lot.day, units).runs_out
        return runs_out

    def stock_ends(self, runs_out: Floats, day: float) -> Floats:
        """When each item is first without stock, if nothing new is ordered after `day`."""
        for lot in self._after(day):
            units = lot.units * ((day < lot.day) & (lot.day <= runs_out + INSTANT))
            runs_out = receive(self.items, runs_out, lot.day, units).runs_out
        return runs_out

    def lots_between(
        self, runs_out: Floats, day: Floats | float, until: Floats | float
    ) -> list[Lots]:
        """What becomes of the lots that come after `day`, up to and including `until`."""
        received = []
        for lot in self._after(day):
            units = lot.units * ((day < lot.day) & (lot.day <= until))
            received.append(receive(self.items, runs_out, lot.day, units))
            runs_out = received[-1].runs_out
        return received

    def carried(self, runs_out: Floats, day: Floats | float, until: Floats | float) -> Floats:
        """When each item runs out once the lots up to `until` have come."""
        received = self.lots_between(runs_out, day, until)
        return received[-1].runs_out if received else runs_out

    def _on_arrival(self, day: Floats) -> Floats:
        """The safety stock past a day, or all of it that the delivery before can keep fresh."""
        freshest = self.calendar.last_by(day - 1) + self.items.shelf_life_days
        time: Floats = np.minimum(day + self.items.safety_days, freshest)
        return time

    def _after(self, day: Floats | float) -> list[Arrivals]:
        return [lots for lots in self._arrivals if (lots.day > day).any()]


class AnticipationStock:
    """Stock that is built up ahead of a long gap, which one largest order cannot bridge.

    For each such item and open day, it holds when the stock that a delivery finds may run out.
    """

    def __init__(self, data: ProblemData) -> None:
        self._calendar, items = data.calendar, data.items
        open_days = self._calendar.open_days
        self._days = open_days[: np.searchsorted(open_days, _DAYS_COVERED) + 1]
        largest, safety = data.most_packs * items.pack_size, items.safety_days
        gap = np.diff(self._days).max()
        too_small = stock_for(items, safety + gap) - stock_for(items, safety) > largest
        self._columns = np.flatnonzero(too_small & (data.first_day < NEVER))

        items, largest = items.take(self._columns), largest[self._columns]
        before, days = self._days[:-1, None], self._days[1:, None]
        freshest = before + items.shelf_life_days
        times = np.minimum(days + items.safety_days, freshest)
        for _ in range(_DELIVERIES_AHEAD):
            rest = stock_for(items, times[1:] - days[:-1]) - largest
            sooner = np.minimum(days[:-1] + days_for(items, rest), freshest[:-1])
            raised = (rest > 0) & (sooner > times[:-1])
            if not raised.any():
                break
            times[:-1][raised] = sooner[raised]
        # Day -1, and the days past those covered, ask for nothing.
        self._times = np.pad(times, ((1, 1), (0, 0)), constant_values=-np.inf)

    def raise_to(self, times: Floats, day: Floats) -> None:
        """Put off each time at which stock may run out, for a delivery on this open day."""
        if self._columns.size:
            asked = np.maximum(times[..., self._columns], self._asked(day))
            times[..., self._columns] = asked

    def bring_forward(self, due: Floats, runs_out: Floats) -> None:
        """Move each due day back to the last one for which the stock is enough."""
        for _ in range(_DELIVERIES_AHEAD if self._columns.size else 0):
            days = due[..., self._columns]
            late = runs_out[..., self._columns] < self._asked(days) - INSTANT
            if not late.any():
                return
            due[..., self._columns] = np.where(late, self._calendar.last_by(days - 1), days)

    def _asked(self, day: Floats) -> Floats:
        times: Floats = self._times[np.searchsorted(self._days, day), np.arange(self._columns.size)]
        return times
