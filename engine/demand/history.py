"""What the tables mean, period by period: whether each item was on sale, and sold out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.demand.outliers import cells_of, without_outliers
from engine.demand.records import DemandEvent, Entries, event_factors, weekday_of
from engine.demand.tables import Tables
from engine.demand.trading import TradingCalendar

_LUMPY = 5  # waste and stock may be so many times further from the usual than sales


@dataclass(frozen=True)
class History:
    trading: TradingCalendar
    sold: Floats  # net of returns, and with a usual figure in place of an odd one
    days_on_sale: Floats  # since its first sale, with the shop open; an event's count for more
    sold_out: Bools  # so demand was at least what sold
    wasted: Floats  # NaN for an item with no waste figure, and before the log began
    stock: Floats  # at the close; NaN where it is not known
    has_rows: Bools  # for each item: whether the records of sales name it
    has_sales: bool  # a waste log may come on its own
    odd: Entries  # the figures of sales or waste that were replaced


def history_of(
    tables: Tables, trading: TradingCalendar, events: Sequence[DemandEvent] = ()
) -> History:
    tables = tables.between(trading.edges)
    sold = _or_zero(tables.sold)
    launched = np.logical_or.accumulate(sold > 0)
    sold *= launched
    closed = np.isin(weekday_of(trading.edges[:-1]), trading.closed_weekdays) & ~sold.any(axis=1)
    days = launched * (trading.lengths * ~(trading.shut | closed) * 1.0)[:, None]
    pace = trading.lengths[:, None] / trading.period.days
    if (weekdays := trading.weekdays_of(slice(-1))) is not None:
        pace = trading.weekdays[weekdays, None]
    if events:
        factors = event_factors(events, trading.edges, sold.shape[1])
        days, pace = days * factors, pace * factors
    sold, is_odd = without_outliers(sold, trading.period, pace)
    odd = [_entries(tables.sold, is_odd, trading)]
    stock, wasted = tables.stock, tables.wasted
    if not np.isnan(stock).all():
        stock = np.maximum(_carried_forward(stock, sold > 0), 0)
    if (logged := ~np.isnan(wasted)).any():
        begun = np.logical_or.accumulate(logged.any(axis=1))[:, None]
        logged = logged.any(axis=0) & begun & (launched | ~launched[-1])
        cut, is_odd = without_outliers(_or_zero(wasted), trading.period, leeway=_LUMPY)
        odd.append(_entries(wasted, is_odd, trading))
        wasted = np.where(logged, cut, np.nan)
        stock = np.minimum(
            stock, without_outliers(_or_zero(stock), trading.period, leeway=_LUMPY)[0]
        )
    # A shelf that was cleared into the bin did not sell out.
    sold_out = (stock == 0) & (days > 0) & ~(wasted > 0)
    has_rows = np.isfinite(tables.sold).sum(axis=0) > 0
    replaced = Entries._make(map(np.concatenate, zip(*odd, strict=True)))
    return History(
        trading, sold, days, sold_out, wasted, stock, has_rows, tables.has_sales, replaced
    )


def _or_zero(figures: Floats) -> Floats:
    return np.where(np.isnan(figures), 0, figures)


def _entries(figures: Floats, chosen: Bools, trading: TradingCalendar) -> Entries:
    rows, columns = cells_of(chosen)
    return Entries(columns, trading.edges[rows], figures[rows, columns])


def _carried_forward(counted: Floats, sells: Bools) -> Floats:
    """A count stands until the next, or until a sale makes it out of date.

    But where records give an item's stock even on days with no sale, a gap in them says nothing.
    """
    is_idle = ~np.isnan(counted) & ~sells
    news = ~np.isnan(counted) | sells
    news[2:] |= is_idle[1:-1] & is_idle[:-2]
    carried = counted.copy()
    for row in np.flatnonzero(~news[1:].all(axis=1)).tolist():
        np.copyto(carried[row + 1], carried[row], where=~news[row + 1])
    return carried
