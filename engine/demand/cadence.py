"""How a supplier's items are really ordered: read from the first orders of the calendar plan."""

from dataclasses import dataclass, replace
from datetime import date
from statistics import median
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Items, quietly
from engine.demand.records import WEEK
from engine.joint import MOST_DAYS, Line, Order, Request, first_orders
from engine.model import DAYS_A_YEAR
from engine.stock import cycle_for
from engine.supplier import Supplier

_ORDERS, _ORDERS_OF_MANY, _MANY_ITEMS = 5, 3, 40  # many items order steadily, and plan slowly


@dataclass(frozen=True)
class Cadence:
    """Arrays have an entry for each item."""

    weekdays: tuple[int, ...]  # on which the supplier delivers
    gap: float  # the mean days from one delivery to the next
    lead: Ints  # days from placing an order to its delivery
    quantity: Floats  # on a usual line; NaN if the item can never be ordered
    cycle: Floats  # the days from one such line to the next
    extra: Floats  # days of sales in a usual line's top-up

    @property
    def every(self) -> int:
        """An order comes on one delivery day in so many."""
        return max(round(self.gap * len(self.weekdays) / WEEK), 1)

    def gaps(self, every: int) -> Ints:
        """The days from each weekday's delivery to the one so many delivery days later."""
        weeks, places = np.divmod(np.arange(len(self.weekdays)) + every, len(self.weekdays))
        days: Ints = weeks * WEEK + np.take(self.weekdays, places) - self.weekdays
        return days


@quietly
def find_cadence(supplier: Supplier, today: date) -> Cadence:
    """From empty shelves, in weeks with no closed dates."""
    request = Request(replace(supplier, closed_dates=frozenset()), today, MOST_DAYS)
    orders = first_orders(request, _ORDERS_OF_MANY if supplier.items[_MANY_ITEMS:] else _ORDERS)
    items = Items.of(*supplier.items)
    quantity, spare, gap = np.reshape(_usual_lines(supplier, orders), (-1, 3)).T
    lasts = cycle_for(quantity, items.annual_demand, items.decay_rate) * DAYS_A_YEAR
    # All of an order's lines are placed together, in time for the slowest.
    leads = [(order.delivery - order.place_by).days for order in orders]
    lead = np.maximum(np.ceil(items.lead_time_days), median(leads or [0]))
    return Cadence(
        weekdays=tuple(sorted(supplier.delivery_days or range(WEEK))),
        gap=_mean_gap(orders),
        lead=np.minimum(lead, MOST_DAYS).astype(np.intp),
        quantity=np.rint(quantity / items.pack_size) * items.pack_size,
        cycle=np.where(np.isnan(gap), np.minimum(lasts, items.shelf_life_days), gap),
        extra=spare / items.annual_demand * DAYS_A_YEAR,
    )


def _mean_gap(orders: tuple[Order, ...]) -> float:
    """The first gap is left out, as it may only wait for a slow item's first line."""
    gaps = [
        (order.next_delivery - order.delivery).days if order.next_delivery else MOST_DAYS
        for order in orders[len(orders) > 1 :]
    ]
    return float(np.mean(gaps or [MOST_DAYS]))


class _Usual(NamedTuple):
    quantity: float = np.nan
    spare: float = 0.0  # the part that is a top-up
    gap: float = np.nan


def _usual_lines(supplier: Supplier, orders: tuple[Order, ...]) -> list[_Usual]:
    lines: dict[str, list[tuple[date, Line]]] = {item.name: [] for item in supplier.items}
    for order in orders:
        for line in order.lines:
            lines[line.item.name].append((order.delivery, line))
    return [_usual(each) if each else _Usual() for each in lines.values()]


def _usual(lines: list[tuple[date, Line]]) -> _Usual:
    """The first line also fills the safety stock, so it counts only where there is no other."""
    later = [line for _, line in lines[1:] or lines]
    quantity = sum(line.quantity for line in later) / len(later)
    needed = sum(line.needed for line in later) / len(later)
    days = (lines[-1][0] - lines[0][0]).days
    return _Usual(quantity, quantity - needed, days / len(later) or np.nan)
