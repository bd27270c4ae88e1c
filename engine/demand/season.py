"""The season: how last year's forecasts missed at this time, as far as such misses come again.

A miss is what came less what was forecast, over the mean of the two.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand.parameters import PARAMETERS
from engine.demand.records import WEEK, YEAR, Period
from engine.demand.smoothing import TINY, Observed

_AHEAD = 26 * WEEK
_SETTLING, _LEAST_TRIED = 3, 4  # weeks, or longer periods
_MOST_RISE = np.log(4)
_LEAST_NOISE = 0.005  # in a miss's variance, however large the sales


def season_ahead(seen: Observed, dispersion: Floats, period: Period) -> Floats:
    """Each item's demand over its level, in each coming period. The last row holds from then on."""
    year, week = round(YEAR / period.days), WEEK if period is Period.DAY else 1
    now, none = len(seen.demand), np.zeros((1, len(dispersion)))
    tried = np.arange(now - week, year + _SETTLING * week - 1, -week)
    if len(tried) < _LEAST_TRIED:
        return none + 1
    demand, exposure = (np.vstack([none, x.cumsum(axis=0)]) for x in (seen.demand, seen.exposure))

    def misses(made: Ints | int, starts: Ints) -> tuple[Floats, Floats]:
        """Of the forecasts made in these periods, for the week from each start; and their noise."""
        expected = seen.level[made] * (exposure[starts + week] - exposure[starts])
        came = np.maximum(demand[starts + week] - demand[starts], 0)
        size = np.where(expected > 0, (expected + came) / 2, 0) + TINY
        return (came - expected) / size * (expected > 0), np.maximum(dispersion, 1) / size

    share = _share_repeated(_pooled(*misses(tried - year, tried - year)), *misses(tried, tried))
    starts = now - year - week // 2 + np.arange(round(_AHEAD / period.days))
    rises = share * _pooled(*misses(now - year, starts)) * (dispersion > 0)
    factors: Floats = np.exp(np.vstack([np.clip(rises, -_MOST_RISE, _MOST_RISE), none]))
    return factors


def _pooled(misses: Floats, noise: Floats) -> Floats:
    """Each item's miss, drawn toward the shop's as far as chance explains the rest."""
    weights = 1 / (noise + _LEAST_NOISE)
    shop = (weights * misses).sum(axis=1, keepdims=True) / (weights.sum(axis=1)[:, None] + 1e-3)
    pooled: Floats = shop + (misses - shop) / (1 + noise / PARAMETERS.own_season)
    return pooled


def _share_repeated(last_year: Floats, this_year: Floats, noise: Floats) -> Floats:
    """The back-test: each item's regression slope, drawn toward the shop's if that is clear."""
    weighted = last_year / (noise + _LEAST_NOISE)
    products, squares = weighted * this_year, weighted * last_year
    shop = products.sum() / (squares.sum() + TINY)
    # By the week, since all items share a week's weather.
    error = np.linalg.norm((products - shop * squares).sum(axis=1)) / (squares.sum() + TINY)
    if shop - PARAMETERS.season_doubt * error < PARAMETERS.season_least:
        return np.zeros(1)
    weight = PARAMETERS.season_pooling
    own: Floats = (products.sum(axis=0) + weight * shop) / (squares.sum(axis=0) + weight)
    return own.clip(0, 1)
