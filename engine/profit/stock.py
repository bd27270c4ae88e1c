"""The stock that is here, on order or planned, if sales are just as forecast. Today is day 0.

Stock sells oldest first, so what is left is the newest, and a sale that finds none is lost.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand import Forecast
from engine.joint import Expiry
from engine.joint.alerts import Waits
from engine.joint.days import INSTANT, NEVER
from engine.joint.lots import stock_for, surviving
from engine.joint.needs import Needs
from engine.joint.projection import COUNTED
from engine.model import DAYS_A_YEAR

_ALL_DECAYED = 8  # λ times the age; later sales call for too many units to add up exactly
_YEAR, _AHEAD = 364, 200  # days: demand is tabled a year at a time, and at least so far ahead
_NEGLIGIBLE = 1e-6
_OUTLOOK = np.append(np.arange(28), np.geomspace(28, NEVER, 24)).astype(np.intp)  # days ahead


class _Lots(NamedTuple):
    column: Ints
    comes: Floats
    ends: Floats  # the day at whose start it expires
    units: Floats  # as it comes
    delivered: Floats  # its day, which may be past; NaN for a count
    gone: Floats  # when it is sold, if it is planned

    def take(self, rows: Bools) -> "_Lots":
        return _Lots._make(part[rows] for part in self)


class _Day(NamedTuple):
    opening: Floats  # after the day's delivery and expiry
    closing: Floats
    expired: Floats
    ran_out: Floats  # since its last delivery, by the close; NEVER if it has not
    came: Bools


class Stretches(NamedTuple):
    """By stretch of days and item. Units are those of one day, before or after their decay."""

    demand: Floats  # in plain units
    weight: Floats  # the units that each sale calls for
    arriving: Floats  # as the stretch begins
    expiring: Floats  # the same, had nothing sold since the first
    held: Floats  # during it, had nothing sold


class ExpectedStock:
    def __init__(self, needs: Needs, forecast: Forecast) -> None:
        self.data, self.forecast = needs.data, forecast
        items, known = needs.items, needs.known
        self._decayed = np.minimum(_ALL_DECAYED * DAYS_A_YEAR / items.decay_rate, NEVER)
        self.life: Floats = np.maximum(np.floor(np.fmin(items.shelf_life_days, self._decayed)), 1)
        # With one sale a day, Q and F give the units and the cost of each unit that is sold.
        self.unit_items = items._replace(annual_demand=np.full(items.size, DAYS_A_YEAR * 1.0))
        self._decay = items.decay_rate / DAYS_A_YEAR
        self._for_a_sale, self._lasting = (
            stock_for(self.unit_items, 1),
            surviving(items, np.ones(1)),
        )
        self._sold_by = np.zeros((1, items.size))
        self._days: list[_Day] = []
        self._latest: tuple[float, Floats] | None = None  # the last order's day, and the run-outs

        rows = np.flatnonzero((known.day > 0) | (known.day + known.lots.ends > -INSTANT))
        day, life = known.day[rows], np.maximum(known.life[rows], known.life[rows] > 0)
        self._lots = _Lots(
            known.column[rows],
            np.maximum(day, 0),
            np.floor(day + life + INSTANT),
            np.where(day > 0, known.units[rows], known.left(self.data, rows, 0)),
            np.where(known.source[rows] == COUNTED, np.nan, day),
            np.full(len(rows), np.inf),
        )

    def add(self, day: float, units: Floats) -> Floats:
        """A planned order. Gives when each item then runs out."""
        column = np.flatnonzero(units)
        comes, ends = np.full(len(column), day), day + self.data.items.shelf_life_days[column]
        new = column, comes, np.maximum(np.floor(ends), day + 1), units[column], comes, comes
        self._lots = _Lots._make(map(np.append, self._lots, new))
        del self._days[int(day) :]
        self._latest = None
        self._latest = day, (runs_out := self.runs_out(day))
        self._lots.gone[len(self._lots.gone) - len(column) :] = runs_out[column]
        return runs_out

    def forget(self, day: float) -> None:
        """The planned lots that are all sold before this day, which a long plan has many of."""
        self.on(day)
        lots = self._lots
        self._lots = lots.take((lots.gone >= day) | (lots.gone >= lots.ends - _NEGLIGIBLE))

    def on(self, day: float) -> _Day:
        while len(self._days) <= day:
            self._days.append(self._next_day())
        return self._days[int(day)]

    def by_day(self, days: float) -> Floats:
        """Each day's first and last stock."""
        self.on(days)
        return np.array([each[:2] for each in self._days])

    def sold_by(self, days: Ints) -> Floats:
        """Expected demand from today until each of these rising days."""
        if (tabled := len(self._sold_by) - 1) < days[0] + _AHEAD:
            tabled = -(-(days[0] + _AHEAD) // _YEAR) * _YEAR
            means = self.forecast.means(self.data.request.today.toordinal() + np.arange(tabled))
            self._sold_by = np.concatenate([self._sold_by[:1], means.cumsum(axis=0)])
        totals: Floats = self._sold_by[np.minimum(days, tabled)]
        if days[-1] > tabled:
            totals += np.maximum(days - tabled, 0)[:, None] * self.forecast.settled_rate
        return totals

    def edges(self, first: float, days: Iterable[float], exact_until: float) -> Ints:
        """These days, with each arrival among them, and each expiry until a day."""
        wanted, lots = {int(first), *days}, self._lots
        stops = np.concatenate([lots.comes, lots.ends[lots.ends < exact_until]])
        wanted.update(stops[(stops > first) & (stops < max(wanted))].tolist())
        return np.array(sorted(wanted), dtype=np.intp)

    def between(self, edges: Ints, day: float) -> Stretches:
        """From each edge to the next, in units of `day`. An expiry goes to its nearest edge."""
        lots, size = self._lots, self.data.items.size
        lots, middles = lots.take(lots.ends > edges[0]), (edges[1:] + edges[:-1]) / 2
        limit, decay = self._decayed, self._decay

        def worth(when: Floats | float, columns: Ints | slice = slice(None)) -> Floats:
            return np.exp(decay[columns] * np.maximum(np.minimum(when - day, limit[columns]), -1e3))

        def table(rows: Ints) -> Floats:
            sums = np.bincount(rows * size + lots.column, units, len(edges) * size)
            return sums.reshape(len(edges), size)[:-1].astype(float, copy=False)

        units = lots.units * worth(lots.comes, lots.column)
        arriving = table(np.searchsorted(edges[:-1], lots.comes))
        expired = table(np.maximum(np.searchsorted(middles, lots.ends), 1)).cumsum(axis=0)
        opening = self.on(edges[0]).opening * worth(float(edges[0]))
        left = np.minimum(opening, arriving[0] - expired)
        arriving[0] = 0
        half = decay * np.minimum((middles - edges[:-1])[:, None], limit) + 1e-100
        totals = self.sold_by(edges)
        return Stretches(
            demand=totals[1:] - totals[:-1],
            weight=worth(middles[:, None]) * np.sinh(half) / half,
            arriving=arriving,
            expiring=np.concatenate([left[:1], left[:-1]]) - left,
            held=np.maximum(left + arriving.cumsum(axis=0), 0),
        )

    def runs_out(self, day: float) -> Floats:
        """When each item is first without stock, after its last delivery up to this day."""
        if self._latest and self._latest[0] <= day:
            since, times = self._latest
            if not ((since < self._lots.comes) & (self._lots.comes <= day)).any():
                return times
        edges = self.edges(day, (int(day) + _OUTLOOK).tolist(), NEVER)
        demand, weight, _, expiring, held = self.between(edges, day)
        wanted = demand * weight
        taken = (wanted - expiring).cumsum(axis=0)
        taken += np.maximum.accumulate(np.maximum(wanted - taken, 0))  # what expires is not sold
        lacking = np.minimum(taken - held, wanted)
        is_short = lacking > INSTANT * (held + wanted)
        row, columns = is_short.argmax(axis=0), np.arange(demand.shape[1])
        share = (lacking / wanted)[row, columns]
        times = edges[row + 1] - (edges[row + 1] - edges[row]) * share
        times = np.where(is_short[row, columns], np.minimum(times, NEVER), NEVER)
        return np.minimum(times, self.on(day).ran_out)

    def shortages(self, until: float) -> Waits:
        """Each time that an item is out when a delivery of it comes, before a day."""
        self.on(until)
        ran_out, came = (np.array(x) for x in zip(*(day[3:] for day in self._days), strict=True))
        day, column = np.nonzero(came[1:] & (ran_out[:-1] < NEVER))
        return Waits(column, ran_out[day, column], (day + 1).astype(float))

    def expiries(self, of_planned: Bools, until: float) -> Iterator[Expiry]:
        """Of all that is here or on order, and of some items' planned lots."""
        lots, calendar, items = self._lots, self.data.calendar, self.data.request.supplier.items
        is_planned, last = np.isfinite(lots.gone), self.runs_out(until)[lots.column]
        in_doubt = lots.ends <= np.minimum(lots.gone, np.maximum(last, until)) + _NEGLIGIBLE
        rows = np.flatnonzero(in_doubt & (~is_planned | of_planned[lots.column]))
        cells = zip(lots.ends[rows].tolist(), lots.column[rows].tolist(), strict=True)
        for (day, column), row in dict(zip(cells, rows.tolist(), strict=True)).items():
            if day < until + 2 * _YEAR and (units := self.on(day).expired[column]) > _NEGLIGIBLE:
                came = lots.delivered[row]
                delivery = None if np.isnan(came) else calendar.any_date(came)
                when = calendar.date_of(day)
                yield Expiry(items[column], float(units), when, delivery, bool(is_planned[row]))

    def _next_day(self) -> _Day:
        day, lots, size = len(self._days), self._lots, self.data.items.size
        arriving = np.bincount(lots.column, lots.units * (lots.comes == day), size)
        fresh = lots.units * np.exp(self._decay[lots.column] * np.minimum(lots.comes - day, 0))
        fresh *= (lots.comes <= day) & (day < lots.ends)
        left, ran_out = (self._days[-1].closing, self._days[-1].ran_out) if day else (0.0, NEVER)
        opening = np.minimum(left + arriving, np.bincount(lots.column, fresh, size))
        before, after = self.sold_by(np.array([day, day + 1]))
        wanted = (after - before) * self._for_a_sale
        ends = np.where(wanted > opening + _NEGLIGIBLE * wanted, day + opening / wanted, NEVER)
        ran_out = np.minimum(np.where(arriving > 0, NEVER, ran_out), ends)
        closing = np.maximum(opening - wanted, 0) * self._lasting
        return _Day(opening, closing, left + arriving - opening, ran_out, arriving > 0)
