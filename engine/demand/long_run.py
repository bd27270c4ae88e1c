"""The one level that the steady model plans on, which should not move with every week's noise.

It is the smoother's longest memory that is as good as any. But where one step between two levels
explains all but the noise, it is the plain mean since that step.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.demand.forecasts import Forecast
from engine.demand.records import WEEK
from engine.demand.smoothing import TINY, Smoother

_AS_GOOD = 0.02  # a share of the squared error, and so much over the periods tried
_BY_CHANCE = 15
_LEAST_DAYS = 2 * WEEK  # on each side of a step
_SEARCHED = 70 * WEEK  # periods; an earlier step is left to the smoother
_AT_ONCE = 100  # items, since the search takes ten tables
_CLEAR = 25  # what the step must explain, in variances of a week's sales
_UNRELATED = 0.25  # the most that one week's leftover may follow the last one's


def long_run(smoother: Smoother, found: Forecast) -> tuple[Forecast, Floats]:
    """At that level, and with the days back that hold half of each item's weight."""
    seen, errors, period = smoother.seen.latest(_SEARCHED), smoother.errors, found.period
    tried = np.maximum((seen.exposure > 0).sum(axis=0), 1)
    best = (errors <= (errors.min(axis=0) + TINY) * (1 + _AS_GOOD + _BY_CHANCE / tried)).argmax(0)
    level = smoother.levels[best, np.arange(len(best))]
    half_life = np.log(0.5) / np.log1p(-smoother.smoothing[best, 0]) * period.days
    week, blocks = WEEK if period.days == 1 else 1, np.arange(_AT_ONCE, len(best), _AT_ONCE)
    parts = zip(np.hsplit(seen.demand, blocks), np.hsplit(seen.exposure, blocks), strict=True)
    since_step, periods = np.hstack([_after_a_step(*part, week) for part in parts])
    stepped = since_step > 0
    level = np.where(found.dispersion > 0, np.where(stepped, since_step, level), found.level)
    return replace(found, level=level), np.where(stepped, periods * period.days / 2, abs(half_life))


def _after_a_step(demand: Floats, exposure: Floats, week: int) -> tuple[Floats, Floats]:
    """The mean since each item's step, or NaN, and the periods that it is the mean of."""
    sold, weight = (np.pad(each.cumsum(axis=0), ((1, 0), (0, 0))) for each in (demand, exposure))
    later_sold, later_weight = sold[-1] - sold, weight[-1] - weight
    before, after = sold / weight, later_sold / later_weight
    gain = (after - before) ** 2 * weight * later_weight / weight[-1]
    gain[~(np.minimum(weight, later_weight) >= _LEAST_DAYS)] = 0
    row, items = gain.argmax(axis=0), np.arange(sold.shape[1])
    split = weight[row, items]
    fitted = before[row, items] * np.minimum(weight, split)
    fitted += after[row, items] * np.maximum(weight - split, 0)
    left_over = np.diff((sold - fitted)[::-week], axis=0)
    unexplained = np.square(left_over).sum(axis=0)
    # A few weeks' totals can fit two levels by chance, though their days do not.
    by_day = np.square(demand - exposure * before[-1]).sum(axis=0) - gain[row, items]
    clear = gain[row, items] > _CLEAR * np.maximum(unexplained, by_day / 4) / weight[-1] + TINY
    related = (left_over[1:] * left_over[:-1]).sum(axis=0) > _UNRELATED * unexplained + TINY
    since = (len(sold) - 1 - row) // week * week
    return np.where(clear & ~related, after[-1 - since, items], np.nan), since * 1.0
