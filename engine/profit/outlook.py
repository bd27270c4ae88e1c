"""When the stock that is here or on order runs out or expires, if sales are just as forecast."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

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
        runs_out, line_comes = self._shelf.runs_out(0), np.full(self._data.items.size, NEVER)
        dates = self._dates(runs_out, (each.runs_out for each in plan.stock))
        stock = tuple(replace(x, runs_out=day) for x, day in zip(plan.stock, dates, strict=True))
        alerts = [*plan.warnings, *self._expiries()]
        if order := plan.next_order:
            day = self._data.calendar.day_of(order.delivery)
            line_comes[[self._data.column[line.item.name] for line in order.lines]] = day
            before = self._shelf.runs_out(self._last_lot_by(day))
            alerts += self._shortages(before, line_comes)
            dates = self._dates(before, order.runs_out_before)
            plan = with_next_order(plan, replace(order, runs_out_before=dates))
        lot_comes = self._first_lot_after(runs_out)
        alerts += self._shortages(runs_out, np.where(lot_comes <= line_comes, lot_comes, NEVER))
        return replace(plan, stock=stock, warnings=tuple(alerts))

    def _last_lot_by(self, day: float) -> Floats:
        known, days = self._known, np.zeros(self._data.items.size)
        np.maximum.at(days, known.column, np.where(known.day <= day, known.day, 0))
        return days

    def _first_lot_after(self, times: Floats) -> Floats:
        known, days = self._known, np.full(self._data.items.size, NEVER)
        later = known.day > times[known.column]
        np.minimum.at(days, known.column[later], known.day[later])
        return days

    def _dates(self, times: Floats, steady: Iterable[date | None]) -> tuple[date | None, ...]:
        both = zip(self._data.calendar.dates_if_ever(times), steady, self._on_forecast, strict=True)
        return tuple(forecast if chosen else other for forecast, other, chosen in both)

    def _shortages(self, starts: Floats, until: Floats) -> Iterator[Shortage]:
        """An item may be meant to run short, so only a wait for a lot or its line is warned of."""
        items, date_of = self._data.request.supplier.items, self._data.calendar.date_of
        waits = self._on_forecast & (until < NEVER) & (until > starts + _NEGLIGIBLE)
        for n in np.flatnonzero(waits).tolist():
            start, end = float(starts[n]), float(until[n])
            yield Shortage(items[n], date_of(start), date_of(end), end - start)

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
