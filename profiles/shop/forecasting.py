"""What a supplier's sales and events say of its demand, for the planner."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress

import numpy as np

from engine import Request
from engine.demand import DEFAULT_SERVICE, DemandEvent, Forecast, Tables, forecast, smooth
from engine.joint.request import SoldToday
from engine.profit import Outlook, Problem
from profiles.shop.sales_history import events_for, history_for
from profiles.shop.shelf import Stock
from profiles.supplier.profile import Profile

_LATELY = timedelta(28)


def problem_of(
    request: Request,
    profile: Profile,
    stocks: Sequence[Stock],
    tables: Tables | None,
    service: float | None,
) -> tuple[Problem, Outlook | None]:
    """There is no outlook where no item that is ordered has sales on record."""
    rows, today = profile.ordered_rows, request.today
    events = [event for event in events_for(profile, rows) if event.last >= today]
    history = history_for(profile, rows, tables, stocks, today) if rows and tables else None
    if history is None or not history.has_rows.any():
        return Problem(request, Forecast.unknown(len(rows), today, events)), None
    smoother = smooth(history)
    found = forecast(history, smoother, events)
    problem = Problem(request, found, service or DEFAULT_SERVICE)
    counted = min(stocks[row].counted or date.min for row in compress(rows, history.has_rows))
    trading, since = history.trading, max(counted, today - _LATELY)
    shut = trading.edges[0] + np.flatnonzero(np.repeat(trading.shut, trading.lengths))
    days = tuple(map(date.fromordinal, shut[shut >= since.toordinal()].tolist()))
    outlook = replace(Outlook.of(problem, history, smoother), shut_since_count=days)
    # An item that was counted at today's close has none of today's sales still to come.
    is_over = (found.dispersion > 0) & found.known & [stocks[row].is_closed for row in rows]
    if is_over.any():
        names = {item.name for item in compress(request.supplier.items, is_over)}
        counts = [x for x in request.counts if not (isinstance(x, SoldToday) and x.item in names)]
        found = replace(found, events=[*events, DemandEvent(today, today, 0, is_over.nonzero()[0])])
        problem = Problem(replace(request, counts=counts), found, problem.service)
    return problem, outlook
