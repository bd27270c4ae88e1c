"""Each item's demand from the end of its records on: its mean by day, and how far off it may be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise, starmap

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.history import History
from engine.demand.parameters import PARAMETERS
from engine.demand.records import WEEK, DemandEvent, Period, event_factors, weekday_of
from engine.demand.season import season_ahead
from engine.demand.smoothing import TINY, Observed, Smoother
from engine.demand.tables import MOST_DAYS
from engine.demand.trading import TradingCalendar

# For speed, earlier days are smoothed several at a time: those before the last 14 by the week.
_DAYS_BACK = (*range(14), *range(14, 112, WEEK), *range(112, MOST_DAYS, 4 * WEEK))
_LEAST_DAYS = WEEK
_RECENT = 26  # stretches, over which drift is measured
_STOPPED = 0.95  # the chance from which an item is taken to have stopped
_MOST_DRIFT = 1.0
_BACK_FOR = 8 * WEEK  # days


@dataclass(frozen=True)
class Forecast:
    """Arrays have a column for each item. Levels are units on an average day of trade."""

    period: Period
    last: date  # of the records
    known: Bools  # whether there are records enough
    level: Floats  # as the records end; 0 for an item that has stopped selling
    settled: Floats  # that it fades toward
    weekdays: Floats  # each one's sales over the level; 0 where the shop is shut
    dispersion: Floats  # a day's variance over its mean; 0 where sales never vary
    doubt: Floats  # the level's variance as the records end, over its square
    drift: Floats  # what each later day adds to that
    season: Floats  # a factor for each period from the end of the records
    events: Sequence[DemandEvent] = ()

    @classmethod
    def unknown(cls, size: int, today: date, events: Sequence[DemandEvent] = ()) -> "Forecast":
        """Of items with no records."""
        zero, one = np.zeros(size), np.ones((WEEK, size))
        return cls(Period.DAY, today, zero > 0, zero, zero, one, zero, zero, zero, one, events)

    @property
    def rate(self) -> Floats:
        """Of sales a day, over a whole week."""
        rate: Floats = self.level * self.weekdays.mean(axis=0)
        return rate

    @property
    def settled_rate(self) -> Floats:
        rate: Floats = self.settled * self.weekdays.mean(axis=0)
        return rate

    def means(self, days: Ints) -> Floats:
        """Expected demand on each of a run of days, counted as `date.toordinal` does."""
        ahead = np.maximum(days - self.last.toordinal() - 1, 0)[:, None] / self.period.days
        faded = 1 - PARAMETERS.fading**ahead
        means: Floats = self.level + faded * (self.settled - self.level)
        means *= self.weekdays[weekday_of(days)]
        periods = ahead[:, 0].astype(np.intp)
        factors = self.season.take(periods, axis=0, mode="clip")
        if self.events:  # they replace the season, which may hold the same holiday
            known = event_factors(self.events, np.append(days, days[-1] + 1), len(self.level))
            factors = np.where(known == 1, factors, known)
        return means * factors

    def level_variance(self, today: date, ahead: Floats) -> Floats:
        """Over the level's square, so many days after an order, on records as old as today's."""
        days = np.maximum(ahead + (today - self.last).days, 0)
        return np.minimum(self.doubt + self.drift * days, _MOST_DRIFT)

    def steady_for(self, chosen: Bools, rate: Floats) -> "Forecast":
        """With these items certain to sell so many a day, but for events."""
        return replace(
            self,
            level=np.where(chosen, rate, self.level),
            settled=np.where(chosen, rate, self.settled),
            weekdays=np.where(chosen, 1, self.weekdays),
            dispersion=self.dispersion * ~chosen,
            doubt=self.doubt * ~chosen,
            drift=self.drift * ~chosen,
            season=np.where(chosen, 1, self.season),
        )

    def take(self, columns: Ints) -> "Forecast":
        arrays = {key: value for key, value in vars(self).items() if isinstance(value, np.ndarray)}
        events = [e._replace(items=np.flatnonzero(np.isin(columns, e.items))) for e in self.events]
        taken = {key: value[..., columns] for key, value in arrays.items()}
        return replace(self, events=events, **taken)  # type: ignore[arg-type]


def smooth(history: History, until: int | None = None) -> Smoother:
    """A smoother that has seen the history, or its periods before this one."""
    trading, end = history.trading, until or len(history.sold)
    smoother = Smoother(history.sold.shape[1], trading.weekdays)
    back = _DAYS_BACK if trading.period is Period.DAY else range(end)
    for rows in starmap(slice, pairwise([0, *(end - n for n in reversed(back) if n < end)])):
        figures = history.sold[rows], history.days_on_sale[rows], history.sold_out[rows]
        smoother.observe(*figures, trading.weekdays_of(rows))
    return smoother


def forecast(history: History, smoother: Smoother, events: Sequence[DemandEvent] = ()) -> Forecast:
    """With the items that the records name and that never sold, as having no demand."""
    found = forecast_from(smoother, history.trading, events)
    never_sold = history.has_rows & ~history.sold.any(axis=0)
    known = found.known | (never_sold & (history.trading.lengths.sum() >= _LEAST_DAYS))
    return replace(found, known=known)


def forecast_from(
    smoother: Smoother, trading: TradingCalendar, events: Sequence[DemandEvent] = ()
) -> Forecast:
    period, weights = trading.period, smoother.weights()
    stretch = WEEK if period is Period.DAY else 4
    seen = smoother.seen.latest(_RECENT * stretch)
    selling = 1 / (1 + PARAMETERS.stopping_odds * np.expm1(np.minimum(smoother.silence, 50)))
    selling *= selling > 1 - _STOPPED
    level = (weights * smoother.levels).sum(axis=0)
    # Nothing fades toward a memory that is shorter than the one trusted.
    longer = np.minimum(np.arange(len(weights)), PARAMETERS.settled)
    settled = (weights * smoother.levels[longer]).sum(axis=0)
    # A line that sells again after a gap need not sell as it did before.
    sold, days = smoother.since_gap
    is_back = (days > 0) & (days < _BACK_FOR)
    most = np.divide(PARAMETERS.after_gap * sold, days, np.full_like(level, np.inf), where=is_back)
    level, settled = np.minimum([level, settled], most)
    is_flat = _never_varies(seen.demand, seen.days)
    varies = ~(is_flat | _never_varies(seen.demand, seen.exposure))
    flat = seen.demand.sum(axis=0) / np.maximum(seen.days.sum(axis=0), TINY)
    level, settled = np.where(is_flat, flat, [level, settled])
    dispersion = smoother.dispersion * varies
    drift = PARAMETERS.drift_share * _drift(seen, dispersion, stretch) * varies
    drift /= (stretch / 2 + PARAMETERS.drift_start) * period.days
    noise = (weights / np.maximum(smoother.days, 1)).sum(axis=0) * dispersion
    weekdays = np.where(is_flat, 1, smoother.weekdays)
    weekdays[list(trading.closed_weekdays)] = 0
    return Forecast(
        period=period,
        last=trading.last,
        known=smoother.days[0] >= _LEAST_DAYS - TINY,
        level=level * selling,
        settled=settled * selling,
        weekdays=weekdays,
        dispersion=dispersion,
        doubt=PARAMETERS.level_doubt * noise / np.maximum(level, TINY)
        + drift * PARAMETERS.drift_start * period.days,
        drift=drift,
        season=season_ahead(smoother.seen, dispersion, period),
        events=events,
    )


def _never_varies(demand: Floats, days: Floats) -> Bools:
    rates = np.where(days > 0, demand / np.maximum(days, TINY), np.nan)
    highest: Floats = np.fmax.reduce(rates)
    lowest: Floats = np.fmin.reduce(rates)
    return highest - lowest <= TINY * highest


def totals_ahead(seen: Observed, periods: Ints | int) -> tuple[Floats, Floats]:
    """From each period on, for so many: the demand that was forecast, and the demand that came."""
    rows = np.arange(len(seen.demand))[:, None]
    ends = np.broadcast_to(rows + periods, seen.demand.shape)
    whole = (ends <= len(rows)) & (seen.level > 0)

    def ahead(figures: Floats) -> Floats:
        totals = np.concatenate([np.zeros_like(figures[:1]), figures.cumsum(axis=0)])
        return np.where(whole, np.take_along_axis(totals, ends * whole, axis=0) - totals[:-1], 0)

    return seen.level * ahead(seen.exposure), ahead(seen.demand)


def _drift(seen: Observed, dispersion: Floats, stretch: int) -> Floats:
    """How much more a stretch's total was missed by than its periods' own noise explains."""
    expected, came = totals_ahead(seen, stretch)
    size = np.maximum((expected + came) / 2, TINY)
    noise = dispersion / size
    excess = np.square((came - expected) / size) - noise
    weight = (expected > 0) / np.square(noise + 0.1) / stretch
    sums, weights = (weight * excess).sum(axis=0), weight.sum(axis=0)
    prior = PARAMETERS.drift_prior
    shop = sums.sum() / (weights.sum() + prior)
    drift: Floats = np.maximum((sums + prior * shop) / (weights + prior), 0)
    return drift
