"""When the stock that is here or on order runs out or expires, if sales are just as forecast."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.demand import Forecast
from engine.joint import Expiry, Order, Plan, Shortage
from engine.joint.days import NEVER
from engine.joint.needs import Needs
from engine.joint.projection import COUNTED
from engine.profit.shelf import Shelf

_DAYS = 42  # that are followed one by one
_NEGLIGIBLE = 1e-6


def with_next_order(plan: Plan, order: Order) -> Plan:
    return replace(plan, next_order=order, orders=(order, *plan.orders[1:])[: len(plan.orders)])


class Outlook:
    def __init__(self, needs: Needs, forecast: Forecast, on_forecast: Bools) -> None:
        """The other items keep the steady model's dates."""
        self._data, self._known, self._on_forecast = needs.data, needs.known, on_forecast
        self._expires = np.rint(needs.known.day + needs.known.life)
        self._shelf = Shelf(needs.data, needs.known, forecast.certain(), _DAYS, self._expires)

    def dated(self, plan: Plan) -> Plan:
        """With these dates for the stock and the next order, and the warnings that they give."""
        dates = self._data.calendar.dates_if_ever(self._shelf.runs_out(0))
        stock = tuple(
            replace(each, runs_out=day) if chosen else each
            for each, day, chosen in zip(plan.stock, dates, self._on_forecast, strict=True)
        )
        plan = replace(plan, stock=stock, warnings=(*plan.warnings, *self._expiries()))
        if not (order := plan.next_order):
            return plan
        runs_out = self._runs_out_before(order)
        dates = self._data.calendar.dates_if_ever(runs_out)
        both = zip(dates, order.runs_out_before, self._on_forecast, strict=True)
        before = tuple(forecast if chosen else steady for forecast, steady, chosen in both)
        plan = with_next_order(plan, replace(order, runs_out_before=before))
        return replace(plan, warnings=(*plan.warnings, *self._shortages(order, runs_out)))

    def _runs_out_before(self, order: Order) -> Floats:
        """After the last lot that comes by the order's day."""
        known, since = self._known, np.zeros(self._data.items.size)
        come = known.day <= self._data.calendar.day_of(order.delivery)
        np.maximum.at(since, known.column[come], known.day[come])
        return self._shelf.runs_out(since)

    def _shortages(self, order: Order, runs_out: Floats) -> Iterator[Shortage]:
        """An item may be meant to run short, so it is warned of only until its line."""
        calendar = self._data.calendar
        for line in order.lines:
            start = float(runs_out[column := self._data.column[line.item.name]])
            days = calendar.day_of(order.delivery) - start
            if self._on_forecast[column] and days > _NEGLIGIBLE:
                yield Shortage(line.item, calendar.date_of(start), order.delivery, days)

    def _expiries(self) -> Iterator[Expiry]:
        known, shelf, calendar = self._known, self._shelf, self._data.calendar
        ahead = (self._expires > 0) & (self._expires < min(shelf.edges[-1], NEVER))
        entries = np.flatnonzero(ahead & self._on_forecast[known.column]).tolist()
        rows = np.searchsorted(shelf.edges, self._expires[entries]).tolist()
        cells = zip(rows, known.column[entries].tolist(), strict=True)
        for (row, column), entry in dict(zip(cells, entries, strict=True)).items():
            if (units := float(shelf.expired[row, column])) > _NEGLIGIBLE:
                item, day = self._data.request.supplier.items[column], known.day[entry]
                delivery = None if known.source[entry] == COUNTED else calendar.any_date(day)
                yield Expiry(item, units, calendar.date_of(shelf.edges[row]), delivery, False)
