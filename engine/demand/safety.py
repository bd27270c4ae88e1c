"""Safety days for the steady model: the fewest whose fill rate on the forecast is the one asked.

This is the fill rate of a periodic order-up-to policy with gamma demand (Silver, Pyke and Thomas,
2016), taken over each weekday on which a delivery can come.
"""

import numpy as np

from engine.arrays import Floats, Items
from engine.demand.cadence import Cadence
from engine.demand.forecasts import Forecast
from engine.demand.gamma import Gamma
from engine.demand.records import WEEK
from engine.demand.results import Limit, Safety

_STEP = 0.1  # of a day: safety days are rounded up to it
_MOST_DAYS, _MOST_COVERS = 60, 2  # past both, more stock is no answer to erratic sales
_TINY = 1e-9


def safety_for(forecast: Forecast, items: Items, cadence: Cadence, service: float) -> list[Safety]:
    """Where a shelf life leaves too little room, the plan delivers sooner, and so does this."""
    soonest, usual = cadence.gaps(1)[:, None], cadence.gaps(cadence.every)[:, None]
    rate = forecast.rate + _TINY
    week = np.vstack([np.zeros(items.size), (forecast.weekdays * forecast.level).cumsum(axis=0)])
    comes = np.array(cadence.weekdays)[:, None] + np.zeros(items.size, dtype=np.intp)
    placed = comes - cadence.lead
    spare = np.maximum(items.pack_size - 1, 0) / 2 + cadence.extra * rate

    largest_order_serves: Floats = items.max_order / (rate * soonest.mean())

    def mean_until(until: Floats) -> Floats:
        ends = np.array([placed, until], dtype=np.intp)
        totals = ends // WEEK * week[-1] + week[ends % WEEK, np.arange(items.size)]
        mean: Floats = totals[1] - totals[0]
        return mean

    def demand(until: Floats) -> Gamma:
        """From placing the order: by weekday of delivery and item."""
        mean = mean_until(until)
        drift = forecast.doubt + forecast.drift * (until - placed) / 2
        return Gamma(mean, mean * (forecast.dispersion + mean * drift))

    def gaps(safety: Floats) -> Floats:
        return np.clip(np.floor(items.shelf_life_days - safety + _TINY), soonest, usual)

    def served(safety: Floats) -> Floats:
        gap = gaps(safety)
        level = rate * (cadence.lead + gap + safety) + spare
        carried = np.roll(level - mean_until(placed + gap), cadence.every, axis=0)
        level = np.maximum(level, carried)
        by_next = usual_demand if (gap == usual).all() else demand(comes + gap)
        short = by_next.excess(level) - lead_demand.excess(level)
        share: Floats = 1 - short.sum(axis=0) / (rate * gap.sum(axis=0))
        return np.minimum(share, largest_order_serves)

    lead_demand, usual_demand = demand(comes), demand(comes + usual)
    fresh = np.maximum(items.shelf_life_days - soonest.max(), 0)
    most = np.minimum(fresh, np.maximum(_MOST_COVERS * (cadence.lead + cadence.gap), _MOST_DAYS))
    low, high = np.full(items.size, -1.0), np.floor(most / _STEP + _TINY)
    aim = np.minimum(service, served(high * _STEP))
    while (high - low > 1).any():
        middle = np.where(high - low > 1, (low + high) // 2, high)
        enough = served(middle * _STEP) >= aim - _TINY
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    days = (high * _STEP).round(1)
    limits = [
        None if share >= service else _limit(by_life, by_order)
        for share, by_life, by_order in zip(
            aim, fresh == most, largest_order_serves < service, strict=True
        )
    ]
    cover = cadence.lead + gaps(days).mean(axis=0)
    return list(map(Safety, days.tolist(), aim.tolist(), cover.tolist(), limits))


def _limit(by_shelf_life: bool, by_max_order: bool) -> Limit:
    if by_max_order:
        return Limit.MAX_ORDER
    return Limit.SHELF_LIFE if by_shelf_life else Limit.ERRATIC
