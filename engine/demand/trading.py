"""Which days the records speak for: the shop's calendar, told from the sales of all its goods."""

from dataclasses import dataclass
from datetime import date
from statistics import median

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.outliers import without_outliers
from engine.demand.records import WEEK, YEAR, Period, weekday_of
from engine.demand.tables import MOST_DAYS, Tables

_RECENT_WEEKS = 8
_UNFINISHED = 0.8  # of the lowest of the periods like it
_OFTEN = 0.1  # empty periods that come more often are slow trade, not closures
_NEARLY_EMPTY = 0.15  # of a usual period: where such come, so may empty ones
_UNLIKELY = 0.01
_LONGEST_HOLIDAY = 2 * WEEK


@dataclass(frozen=True)
class TradingCalendar:
    """Whole periods before today."""

    period: Period
    edges: Ints  # each period's first day, and the day after the last
    trade: Floats  # units sold in each period
    shut: Bools  # for each period: closed out of the ordinary, so it tells nothing of demand
    weekdays: Floats  # each weekday's trade over the mean: a Saturday may be 1.5
    closed_weekdays: tuple[int, ...]  # part of a usual week, and so of demand; Monday is 0
    unfinished: date | None  # the start of a last period that was left out

    @property
    def first(self) -> date:
        return date.fromordinal(self.edges[0])

    @property
    def last(self) -> date:
        return date.fromordinal(self.edges[-1] - 1)

    @property
    def lengths(self) -> Ints:
        return np.diff(self.edges)

    def weekdays_of(self, rows: slice) -> Ints | None:
        """Of some periods, if they are days."""
        return weekday_of(self.edges[rows]) if self.period is Period.DAY else None


def trading_calendar(tables: Tables, today: date) -> TradingCalendar | None:
    """None if no whole period before today has a record."""
    period, trade = tables.period, tables.trade
    recorded = np.flatnonzero(~np.isnan(trade) & (tables.edges[:-1] <= today.toordinal()))
    if not recorded.size:
        return None
    edges = tables.edges[recorded[0] : recorded[-1] + 2]
    totals = np.nan_to_num(trade[rows := slice(recorded[0], recorded[-1] + 1)])
    # A sheet of these goods alone is set beside their own earlier sales.
    is_theirs_alone = tables.has_sales and not tables.other_goods[recorded[-1]] > 0
    judged = totals - np.nan_to_num(tables.other_goods[rows]) if is_theirs_alone else totals
    whole = len(totals) - _last_is_unfinished(period, edges, judged, today)
    unfinished = date.fromordinal(edges[whole]) if whole < len(totals) else None
    if not whole:
        return None
    first = int(np.searchsorted(edges, edges[whole] - MOST_DAYS))
    edges, totals = edges[first : whole + 1], totals[first:whole]
    trade, totals = totals, without_outliers(totals[:, None], period, leeway=2)[0][:, 0]
    if period is not Period.DAY:
        shut = _closures(totals) & ~_ceased(totals, edges)
        return TradingCalendar(period, edges, trade, shut, np.ones(WEEK), (), unfinished)
    weekday = weekday_of(edges[:-1])
    closed = _closed_weekdays(totals, weekday)
    usual = ~np.isin(weekday, closed)
    shut = np.zeros(len(totals), dtype=bool)
    shut[usual] = _closures(totals[usual])
    shut &= ~_ceased(totals, edges)
    weekdays = _weekday_weights(totals[totals > 0], weekday[totals > 0])
    return TradingCalendar(period, edges, trade, shut, weekdays, closed, unfinished)


def _last_is_unfinished(period: Period, edges: Ints, totals: Floats, today: date) -> bool:
    """It reaches today, or sold so little that the export must have been made during it."""
    if edges[-1] > today.toordinal():
        return True
    alike = (totals / np.diff(edges))[:: -WEEK if period is Period.DAY else -1]
    earlier = alike[1 : _RECENT_WEEKS + 1]
    earlier = earlier[earlier > 0]
    return len(earlier) > 1 and bool(0 < alike[0] < _UNFINISHED * earlier.min())


def _closed_weekdays(totals: Floats, weekday: Ints) -> tuple[int, ...]:
    """Those without a sale in most of the latest weeks that had any."""
    whole = len(totals) // WEEK * WEEK
    weeks = totals[len(totals) - whole :].reshape(-1, WEEK) > 0
    weeks = weeks[weeks.any(axis=1)][-_RECENT_WEEKS:]
    if len(weeks) < 2:
        return ()
    closed = weeks.mean(axis=0) < 0.5
    if closed.all() or (weeks[:, ~closed].mean() < 1 - 2 * _OFTEN):  # slow trade, on any day
        closed = ~weeks.any(axis=0) & (weeks.sum() > 3 * WEEK)
    return tuple(sorted(weekday[-WEEK:][closed].tolist()))


def _closures(totals: Floats) -> Bools:
    """Periods without a sale, where chance would not explain that."""
    empty = totals <= 0
    if empty.all():
        return ~empty
    begins = empty & np.append(True, ~empty[:-1])
    chance = begins.sum() / (~empty).sum()
    too_few_customers = np.exp(-totals.mean()) > chance / 4
    usual = median(totals[~empty].tolist())  # NumPy's would import numpy.ma, which is slow
    nearly_empty = np.mean(totals[~empty] < _NEARLY_EMPTY * usual)
    if chance < _OFTEN and not too_few_customers and nearly_empty < chance / 2:
        return empty
    run = np.cumsum(begins) * empty
    length = np.bincount(run)[run]
    closures: Bools = empty & (min(chance, 1.0) ** length * len(totals) < _UNLIKELY)
    return closures


def _ceased(totals: Floats, edges: Ints) -> Bools:
    """The empty periods at the end, where they have gone on too long for a holiday."""
    last = np.logical_and.accumulate(totals[::-1] <= 0)[::-1]
    ceased: Bools = last & (np.diff(edges)[last].sum() >= _LONGEST_HOLIDAY)
    return ceased


def _weekday_weights(totals: Floats, weekday: Ints) -> Floats:
    """With these, a week that lacks its Saturday is not taken for a bad week."""
    totals, weekday = totals[-YEAR:], weekday[-YEAR:]
    seen = np.bincount(weekday, minlength=WEEK)
    if not seen.any():
        return np.ones(WEEK)
    means = np.bincount(weekday, totals, WEEK) / np.maximum(seen, 1)
    return np.where(seen > 0, means / means[seen > 0].mean(), 1)
