"""All of the forecast's tuning. docs/profit.md says on which sales it was tuned and tried.

A memory is the share of the past that each new period leaves standing.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ForecastParameters:
    smoothing: tuple[float, ...] = (0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)  # of the blended levels
    error_memory: float = 0.995  # of the errors by which they are weighed
    sharpness: float = 12  # a level's weight is its error to minus this power
    pooling: float = 0.5  # how far the whole shop's errors count beside the item's own
    dispersion_memory: float = 0.955
    shop_weekday_memory: float = 0.93  # by the week
    item_weekday_memory: float = 0.98
    weekday_chance: float = 1.5  # a count's variance over its mean, with room for odd days
    weekday_surprise: float = 3  # the most that a day counts for in them, over its forecast
    settled: int = 1  # the level, by its place, toward which a forecast fades
    fading: float = 0.95  # a period
    stopping_odds: float = 0.003  # that an item has stopped, before a run of empty periods
    empty_surprise: float = 1.0  # the most that one empty period multiplies them, as a logarithm
    gap: float = 6  # the logarithm, from which the sales before such a run are of another season
    after_gap: float = 1.3  # the most that a level may then be, over the sales since
    level_doubt: float = 0.5  # the level's variance, as a share of that of one smoothing step
    drift_share: float = 0.5  # of the drift in past errors; the rest is in the dispersion already
    drift_prior: float = 500  # the weight of the shop's drift beside an item's own
    drift_start: float = 3  # periods of drift by which the level is already off
    own_season: float = 0.1  # the variance of an item's true seasonal rise about the shop's
    season_least: float = 0.1  # the share of last year's misses that must be shown to come again
    season_doubt: float = 2  # by so many standard errors
    season_pooling: float = 200  # the weight of the shop's share beside an item's own


PARAMETERS = ForecastParameters()
