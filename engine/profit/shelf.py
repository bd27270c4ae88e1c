"""The stock that is here or on order, followed through each future. Days count from today.

Tables are by stretch of days, item and future. Stock sells oldest first, and a sale that finds
none is lost.
"""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand import Forecast
from engine.demand.futures import draw_futures
from engine.joint.days import NEVER
from engine.joint.lots import stock_for, surviving
from engine.joint.problem_data import ProblemData
from engine.joint.projection import Projection
from engine.model import DAYS_A_YEAR

_DRAWS = 300_000  # in all, which sets the number of futures between these two
_FEWEST_FUTURES, _MOST_FUTURES = 40, 2000
_LONGEST_LIFE = 730  # days: what is unsold by then is written off
_ALL_DECAYED = 8  # λ times the age; later sales call for too many units to add up exactly
_NEGLIGIBLE = 1e-6
_GROWTH = 1.6  # of each stretch over the last, past the days that matter one by one


class Shelf:
    def __init__(
        self,
        data: ProblemData,
        known: Projection,
        forecast: Forecast,
        days: int,
        stops: Floats | float = 0,
    ) -> None:
        """`days` are followed one by one, and then ever longer stretches to the end of all life.

        A stretch also ends at each arrival, and at any other `stops`.
        """
        items = data.items
        decayed = _ALL_DECAYED * DAYS_A_YEAR / items.decay_rate
        self.life: Floats = np.minimum(np.minimum(items.shelf_life_days, decayed), _LONGEST_LIFE)
        self.spoils: Bools = self.life < _LONGEST_LIFE
        # With one sale a day, Q and F give the units and the cost of each unit that is sold.
        self.unit_items = items._replace(annual_demand=np.full(items.size, DAYS_A_YEAR * 1.0))
        self.edges = _edges(days, days + float(self.life.max()), np.append(known.day, stops))
        count = np.clip(_DRAWS // (len(self.edges) * items.size), _FEWEST_FUTURES, _MOST_FUTURES)
        futures = int(count) if forecast.dispersion.any() else 1
        demand = draw_futures(forecast, self.edges + data.request.today.toordinal(), futures)
        self.unmet, self.expired = self._sell(demand, *self._lots(data, known))
        self._demand, self._short = (_running(each.mean(axis=2)) for each in (demand, self.unmet))

    def demand(self, day: float, until: Floats | float) -> Floats:
        """Expected, by item, from one day until another."""
        return self._between(self._demand, day, until)

    def short(self, day: float, until: Floats | float) -> Floats:
        """The part of it that finds no stock, without a new order."""
        return self._between(self._short, day, until)

    def runs_out(self, since: Floats | float) -> Floats:
        """When each item's expected sales first find no stock, from its day on."""
        demand, short = np.diff(self._demand, axis=0), np.diff(self._short, axis=0)
        lacks = (short > _NEGLIGIBLE * demand) & (self.edges[:-1, None] >= since)
        first = lacks.argmax(axis=0), np.arange(lacks.shape[1])
        times = self.edges[first[0] + 1] - np.diff(self.edges)[first[0]] * (short / demand)[first]
        return np.where(lacks[first], times, NEVER)

    def _between(self, totals: Floats, day: float, until: Floats | float) -> Floats:
        part: Floats = totals[np.searchsorted(self.edges, until)] - totals[int(day)]
        return part

    def _lots(self, data: ProblemData, known: Projection) -> tuple[Floats, Floats]:
        """At the start of each stretch: what arrives, and what would be there had nothing sold."""
        entries = np.flatnonzero((known.day > 0) | (known.day + known.lots.ends > 0))
        column, comes = known.column[entries], np.maximum(known.day[entries], 0)
        units = np.where(comes > 0, known.units[entries], known.left(data, entries, 0))
        starts, middles = self.edges[:-1, None], (self.edges[:-1] + self.edges[1:])[:, None] / 2
        here = (comes <= starts) & (middles <= (known.day + known.life)[entries])
        unsold = np.where(here, units * surviving(data.items.take(column), starts * 1.0 - comes), 0)
        cells, size = np.arange(len(starts))[:, None] * data.items.size + column, data.items.size
        arriving, keeping = (
            np.bincount(cells.ravel(), each.ravel(), len(starts) * size).astype(float)
            for each in (unsold * (comes == starts), unsold)
        )
        return arriving.reshape(-1, size, 1), keeping.reshape(-1, size, 1)

    def _sell(self, demand: Floats, arriving: Floats, keeping: Floats) -> tuple[Floats, Floats]:
        """The demand that finds no stock, and the mean units that expire as each stretch begins."""
        days = np.diff(self.edges)[:, None] * 1.0
        with_decay = stock_for(self.unit_items, np.minimum(days, self.life))
        with_decay = (with_decay / np.minimum(days, self.life))[..., None]
        survives = surviving(self.unit_items, days)[..., None]
        unmet, stock = demand.copy(), np.zeros(demand.shape[1:])
        expired, is_stocked = np.zeros(demand.shape[:2]), keeping.any(axis=(1, 2))
        for row in np.flatnonzero(is_stocked | np.roll(is_stocked, 1)):
            held = stock + arriving[row]
            stock = np.minimum(held, keeping[row])  # what is left is the newest
            expired[row] = (held - stock).mean(axis=1)
            sold = np.minimum(demand[row], stock / with_decay[row])
            unmet[row] -= sold
            stock = (stock - sold * with_decay[row]) * survives[row]
        return unmet, expired


def _edges(days: int, end: float, stops: Floats) -> Ints:
    later = days + np.ceil(_GROWTH ** np.arange(np.log(end - days + 1) / np.log(_GROWTH) + 1))
    edges = {*range(days + 1), *np.minimum(later, np.ceil(end)).tolist()}
    edges.update(stops[(stops > 0) & (stops < end)].tolist())
    return np.array(sorted(edges), dtype=np.intp)


def _running(figures: Floats) -> Floats:
    return np.concatenate([np.zeros_like(figures[:1]), figures.cumsum(axis=0)])
