"""A supplier's plan on its kept sales."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress

import numpy as np

from engine import Count, Item, Request
from engine.demand import Tables, forecast, smooth
from engine.joint import Uncounted
from engine.model import DAYS_A_YEAR
from engine.profit import ProfitPlan, plan_for_profit
from profiles.shop.kept_sales import KeptSales
from profiles.shop.position import InventoryPosition
from profiles.shop.sales_history import events_for, history_for
from profiles.supplier.profile import Profile

_LATELY = timedelta(28)


def plan_on_sales(
    request: Request, profile: Profile, position: InventoryPosition, kept: KeptSales
) -> ProfitPlan | None:
    """None where no item that is ordered has a forecast."""
    rows, tables = profile.ordered_rows, kept.of_items(profile)
    history = history_for(profile, rows, tables, position, request.today) if rows else None
    if history is None or not history.has_rows.any():
        return None
    found = forecast(history, smooth(history), events_for(profile, rows))
    recorded = {profile.items[row].name: row for row in compress(rows, history.has_rows)}
    followed = _after_real_sales(request, position, tables.between(history.trading.edges), recorded)
    profit = plan_for_profit(followed, history, found, kept.service)
    # Stock that has followed the sales is still only as sure as its last count.
    stock = [replace(x, counted=position.items[x.item.name].counted) for x in profit.plan.stock]
    warnings = [each for each in profit.plan.warnings if not isinstance(each, Uncounted)]
    uncounted = tuple(each.item for each in stock if each.counted is None)
    alerts = (*warnings, Uncounted(uncounted)) if uncounted else tuple(warnings)
    plan = replace(profit.plan, stock=tuple(stock), warnings=alerts)
    counted = min(each.counted or date.min for each in stock if each.item.name in recorded)
    trading, since = history.trading, max(counted, request.today - _LATELY)
    shut = trading.edges[0] + np.flatnonzero(np.repeat(trading.shut, trading.lengths))
    days = map(date.fromordinal, shut[shut >= since.toordinal()].tolist())
    return replace(profit, plan=plan, shut_since_count=tuple(days))


def _after_real_sales(
    request: Request, position: InventoryPosition, tables: Tables, rows: Mapping[str, int]
) -> Request:
    """With each recorded item's stock brought forward to the end of these whole periods."""
    begins, day = date.fromordinal(tables.edges[0]), date.fromordinal(tables.edges[-1])
    stocks = {name: position.items[name] for name in rows}
    stocks = {name: each for name, each in stocks.items() if (each.counted or date.min) < day}
    counts = [count for count in request.counts if count.item not in stocks]
    for name, stock in stocks.items():

        def sold(first: date, until: date, item: Item = stock.item) -> float:
            unrecorded = max((min(until, begins) - first).days, 0) / DAYS_A_YEAR
            return (
                max(tables.sales(rows[item.name], first, until), 0)
                + item.annual_demand * unrecorded
            )

        lots = stock.lots_on(day, sold)
        counts += [Count(name, lot.units, day, lot.expires) for lot in lots] or [
            Count(name, 0, day)
        ]
    to_come = [lot for lot in request.lots if lot.item not in stocks or lot.delivery > day]
    return replace(request, counts=counts, lots=to_come)
