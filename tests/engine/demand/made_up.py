"""Made-up records whose answers are known."""

from datetime import date, timedelta

import numpy as np

from engine.demand import Entries, Period, Records, Tables, estimate, history_of, trading_calendar
from engine.demand.records import period_edges
from engine.model import Item
from engine.supplier import Supplier, Tier

TODAY = date(2027, 1, 4)  # a Monday
WEEKDAY_PATTERN = np.array([0.7, 0.7, 0.8, 0.9, 1.2, 1.7, 1.0])


def supplier_of(count=1, weekdays=(0,), **values):
    """Deliveries are so cheap that it orders on every day that it can."""
    usual = {"annual_demand": 1000, "order_cost": 0.01, "unit_cost": 2, "holding_cost": 1}
    usual |= {"capital_rate": 0.1, "earned_rate": 0, "decay_rate": 1, "lead_time_days": 1}
    items = [Item(name=f"item {n}", **(usual | values)) for n in range(count)]
    return Supplier(items, [Tier(0, 30)], delivery_days=frozenset(weekdays))


def records_of(sold=None, *, period=Period.DAY, end=TODAY, **others):
    """From arrays of periods, or of periods by items, that end just before `end`."""

    def entries(figures):
        table = np.asarray(figures, float).reshape(len(figures), -1)
        row, item = np.nonzero(~np.isnan(table))
        day = end.toordinal() + (row - len(table)) * int(period.days)
        return Entries(item, day, table[row, item])

    measures = {"sold": sold, **others}
    return Records(period, **{key: entries(of) for key, of in measures.items() if of is not None})


def laid_out(records, size):
    """As tables, with item -1 as the shop's other goods."""
    measures = records.sold, records.wasted, records.stock
    days = np.concatenate([each.day for each in measures])
    edges = period_edges(records.period, int(days.min()), int(days.max()))
    sold, wasted, stock = (
        Entries(item + 1, np.searchsorted(edges, day), units).sums(len(edges) - 1, size + 1)
        for item, day, units in measures
    )
    return Tables(records.period, edges, sold[:, 1:], wasted[:, 1:], stock[:, 1:], sold[:, 0])


def learned(records, supplier=None, service=0.97, today=TODAY):
    supplier = supplier or supplier_of(records.sold.item.max() + 1)
    tables = laid_out(records, len(supplier.items))
    return estimate(supplier, history_of(tables, trading_calendar(tables, today)), today, service)


def calendar_of(records):
    return trading_calendar(laid_out(records, records.sold.item.max() + 1), TODAY)


def a_day(estimates):
    return np.array([each.demand.annual / 365 for each in estimates])


def noisy(mean, days, items=1, spread=0.0, seed=0):
    """Poisson sales about a mean that may itself vary, by `spread`, from day to day."""
    rng = np.random.default_rng(seed)
    mean = np.resize(mean, days)[:, None] * np.ones(items)
    return (
        rng.poisson(mean * rng.gamma(spread**-2, spread**2, mean.shape) if spread else mean) * 1.0
    )


def days_ago(days):
    return TODAY - timedelta(days)


def tables_of(sold, **others):
    records = records_of(sold, **others)
    return laid_out(records, records.sold.item.max() + 1)
