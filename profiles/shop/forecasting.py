"""A supplier's plan on its kept sales."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress

import numpy as np

from engine import Request
from engine.demand import DEFAULT_SERVICE, Tables, forecast, smooth
from engine.profit import ProfitPlan, plan_for_profit
from profiles.shop.sales_history import events_for, history_for
from profiles.shop.shelf import Stock
from profiles.supplier.profile import Profile

_LATELY = timedelta(28)


def plan_on_sales(
    request: Request,
    profile: Profile,
    stocks: Sequence[Stock],
    tables: Tables,
    service: float | None,
) -> ProfitPlan | None:
    """None where no item that is ordered has a forecast."""
    rows = profile.ordered_rows
    history = history_for(profile, rows, tables, stocks, request.today) if rows else None
    if history is None or not history.has_rows.any():
        return None
    found = forecast(history, smooth(history), events_for(profile, rows))
    profit = plan_for_profit(request, history, found, service or DEFAULT_SERVICE)
    counted = min(stocks[row].counted or date.min for row in compress(rows, history.has_rows))
    trading, since = history.trading, max(counted, request.today - _LATELY)
    shut = trading.edges[0] + np.flatnonzero(np.repeat(trading.shut, trading.lengths))
    days = map(date.fromordinal, shut[shut >= since.toordinal()].tolist())
    return replace(profit, shut_since_count=tuple(days))
