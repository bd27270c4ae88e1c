"""A shop that lives through given days of demand, and keeps its accounts.

A day goes: order, delivery, sales (oldest first; what is not there is lost), then decay and expiry.
"""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint import Count, Lot, Request
from engine.joint.lots import surviving
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR
from engine.profit.unit_values import TRACE, UnitValues, fresh_cost

_UNTIL_ASKED_FOR = 14  # days


class Takings(NamedTuple):
    """Over the days that count."""

    profit: float
    lost_margin: float  # on sales that found no stock
    waste: float  # at the best price, less salvage
    deliveries: int
    share_served: float  # by value
    possible: float  # the margin on all demand, at the best price

    @property
    def other_costs(self) -> float:
        return self.possible - self.profit - self.lost_margin - self.waste


class Shop:
    def __init__(self, data: ProblemData, days: int) -> None:
        """Day 0 is the request's today. Every item must have a selling price."""
        self._data, values = data, UnitValues(data, data.items.annual_demand / DAYS_A_YEAR)
        self._price, self._salvage, self._floor = values.selling, values.salvage, values.floor
        self.life = np.maximum(np.floor(np.minimum(data.items.shelf_life_days, days + 1)), 1)
        self.lots = np.zeros((days, data.items.size))  # by day of delivery: what is left, or is due
        self._extra_costs = np.zeros(days)  # of each day's delivery, over its goods at the floor
        self._stocked_on = np.full(data.items.size, -np.inf)
        self._accounts: list[Floats] = []

    def order(self, day: int, packs: Floats) -> None:
        """On the cheapest offer that it reaches."""
        data = self._data
        if not packs.any():
            return
        self.lots[day] = packs * data.items.pack_size
        reached = data.least_value <= max(data.value_of(packs), data.least_value[-1])
        shares = fresh_cost(data, data.terms.on(float(day))) / data.items.unit_cost
        goods = (shares @ data.line_values(packs) + data.terms.freight)[reached].min()
        ordering = data.delivery_cost + (packs > 0) @ data.line_cost
        self._extra_costs[day] = goods + ordering - self.lots[day] @ self._floor

    def trade(self, day: int, demand: Floats) -> tuple[Floats, Bools]:
        """The day's records: what sold, and whether it sold out."""
        items, here = self._data.items, self.lots[: day + 1]
        delivered, reach = here[day].any(), here.cumsum(axis=0)
        sold, left = np.minimum(demand, reach[-1]), np.maximum(reach[-1] - demand, 0)
        here[:] = np.clip(reach - demand, 0, here) * surviving(items, np.ones(1))
        expiring = day + 1 - np.arange(day + 1)[:, None] >= self.life
        salvage = (here * expiring).sum(axis=0) @ self._salvage
        here *= ~expiring
        stock, margin = here.sum(axis=0), self._price - self._floor
        keeping = stock @ (items.holding_cost + items.unit_cost * items.capital_rate) / DAYS_A_YEAR
        waste = (left - stock) @ self._floor - salvage
        costs = waste + keeping + self._extra_costs[day]
        lost = (demand - sold) @ margin
        takings = sold @ self._price, demand @ self._price
        self._accounts.append(
            np.array([sold @ margin - costs, lost, waste, delivered, *takings, demand @ margin])
        )
        # Customers ask for a line that is long off the shelf, so its demand is seen again.
        self._stocked_on[reach[-1] > 0] = day
        is_carried = day - self._stocked_on < _UNTIL_ASKED_FOR
        return np.where(is_carried, sold, demand), is_carried & (left <= 0)

    def left_after(self, day: int, demand: Floats) -> Floats:
        """Of the stock that is here or on order, if the days from this one had this demand."""
        came, gone = self.lots.cumsum(axis=0), np.zeros(len(self.life))
        for today, units in enumerate(demand, day):
            oldest = (today + 1 - self.life).astype(int)  # the day of the lot that expires tonight
            expired = came[oldest.clip(0), np.arange(len(gone))] * (oldest >= 0)
            gone = np.maximum(np.minimum(gone + units, came[today]), expired)
        left: Floats = came[-1] - gone
        return left

    def takings(self, days: int) -> Takings:
        totals = np.sum(self._accounts[-days:], axis=0).tolist()
        profit, lost, waste, deliveries, sold, wanted, possible = totals
        return Takings(profit, lost, waste, int(deliveries), sold / max(wanted, TRACE), possible)

    def request(self, day: int, days: int) -> Request:
        """All that a buyer knows of the stock that morning."""
        supplier, first = self._data.request.supplier, self._data.request.today

        def when(day: float) -> date:
            return first + timedelta(day)

        counts, lots = [], []
        for came, column in np.argwhere(self.lots > TRACE).tolist():
            item, units = supplier.items[column], float(self.lots[came, column])
            if came < day:
                expires = when(came + self.life[column]) if item.shelf_life_days else None
                counts.append(Count(item.name, units, when(day), expires))
            else:
                lots.append(Lot(item.name, when(came), units))
        return Request(
            supplier, when(day), days, counts=counts, lots=lots, placed={x.delivery for x in lots}
        )
