"""What our orders would have earned on a shop's own records, beside a par rule's.

Each buyer knows the records from before the replay, and from then on only what its own shop sold.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np

from engine.arrays import Bools, Floats, Ints, quietly
from engine.demand import (
    DemandEvent,
    History,
    Tables,
    forecast,
    history_of,
    smooth,
    trading_calendar,
)
from engine.demand.records import WEEK
from engine.joint import Request
from engine.joint.problem_data import ProblemData
from engine.model import ModelError
from engine.profit.planning import Problem, planned
from engine.profit.shop import Shop, Takings
from engine.supplier import Supplier

DEFAULT_REPLAY_DAYS = 13 * WEEK
PAR_WEEKS, PAR_EXTRA = 4, 0.2
_SOLD_OUT_EXTRA = 0.25  # that the par rule adds to a day that sold out
_SETTLING_DAYS = 2 * WEEK  # after the lead time, in which empty shelves fill; they do not count
_PAR_CYCLES = (1, 2, 3, 4, 6, 8, 12, 18, 26)  # delivery days from one order to the next


@dataclass(frozen=True)
class Replay:
    first: date
    last: date
    ours: Takings
    par: Takings
    sold_out_periods: int  # of an item, in the records; their demand is an estimate
    decimals: int

    @property
    def ahead(self) -> float:
        return round(
            round(self.ours.profit, self.decimals) - round(self.par.profit, self.decimals), 6
        )


@quietly
def replay(
    supplier: Supplier,
    history: History,
    events: Sequence[DemandEvent] = (),
    days: int = DEFAULT_REPLAY_DAYS,
    advance: Callable[[float], None] = lambda _share: None,
) -> Replay:
    """Over the last days on record, or as many as leave four weeks to learn from."""
    supplier = replace(supplier, items=[replace(x, price_changes=()) for x in supplier.items])
    edges = history.trading.edges
    lead = int(ProblemData(Request(supplier, history.trading.last)).lead_times.earliest().max())
    spent = _SETTLING_DAYS + lead
    start = max(edges[-1] - days - spent, edges[0] + PAR_WEEKS * WEEK, edges[-1] - 48 * WEEK)
    first = int(np.searchsorted(edges, start, "right")) - 1
    asked, days = days, min(days, int(edges[-1] - edges[min(first, len(edges) - 1)]) - spent)
    if days < min(asked, WEEK):
        weeks = PAR_WEEKS + -(-spent // WEEK) + 1
        raise ModelError(f"a replay needs {weeks} weeks of sales on record")

    past = _Past(supplier, history, first)
    ours = past.on_forecasts(events, advance).takings(days)
    pars = [past.on_par(every).takings(days) for every in past.par_cycles()]
    return Replay(
        first=date.fromordinal(edges[-1] - days),
        last=history.trading.last,
        ours=ours,
        par=max(pars, key=lambda takings: takings.profit),
        sold_out_periods=int(history.sold_out[edges[:-1] >= edges[-1] - days].sum()),
        decimals=supplier.decimals,
    )


class _Past:
    """The records from a period on, as demand by day. Day 0 is that period's first."""

    def __init__(self, supplier: Supplier, history: History, first: int) -> None:
        self._history, self._first = history, first
        self._edges: Ints = history.trading.edges[first:] - history.trading.edges[first]
        request = Request(supplier, date.fromordinal(history.trading.edges[first]))
        self._data = ProblemData(request).allowing_waste(np.ones(len(supplier.items), dtype=bool))
        lengths = np.diff(self._edges)
        demand = smooth(history).seen.latest(len(lengths)).demand.clip(0)
        self._demand = np.repeat(demand / lengths[:, None], lengths, axis=0)
        # An order is placed in time for its slowest item.
        open_days = self._data.calendar.open_days[1:]
        self._deliveries: Ints = open_days[
            : np.searchsorted(open_days, self._edges[-1]) + _PAR_CYCLES[-1]
        ].astype(int)
        place_by = [self._data.lead_times.place_by(day).min() for day in self._deliveries]
        self._place_by = np.where(self._deliveries < self._edges[-1], place_by, -1)

    def _days(self, shop: Shop, order: Callable[[int], None]) -> Iterator[tuple[Floats, Bools]]:
        """Live through each period, and give what its records would say: sales, and sell-outs."""
        for start, end in pairwise(self._edges.tolist()):
            sold = np.zeros(self._data.items.size)
            for day in range(start, end):
                order(day)
                units, sold_out = shop.trade(day, self._demand[day])
                sold += units
            yield sold, sold_out

    def on_forecasts(self, events: Sequence[DemandEvent], advance: Callable[[float], None]) -> Shop:
        """As a buyer would: learn the sales so far, plan, and place what must be placed today."""
        data, history = self._data, self._history
        shop, edges = Shop(data, len(self._demand)), history.trading.edges
        sold, stock = history.sold.copy(), np.where(history.sold_out, 0, np.nan)
        others = np.maximum(history.trading.trade - sold.sum(axis=1), 0)
        place_by = np.array([data.lead_times.place_by(day) for day in self._deliveries])
        row, found = self._first, None

        def order(day: int) -> None:
            nonlocal found
            due = self._deliveries[
                (place_by == day).any(axis=1) & (self._deliveries < len(shop.lots))
            ]
            if not due.size:
                return
            request = shop.request(day, int(due.max()) - day + 1)
            if found is None:
                past = sold[:row], sold[:row] * np.nan, stock[:row], others[:row]
                tables = Tables(history.trading.period, edges[: row + 1], *past)
                trading = trading_calendar(tables, request.today)
                assert trading is not None
                seen = history_of(tables, trading, events)
                found = forecast(seen, smooth(seen), events)
            planner = planned(Problem(request, found))
            for each, _ in planner.steps:
                if each.placed == 0 and each.day < request.days:
                    shop.order(day + int(each.day), each.packs)
            advance(day / len(self._demand))

        for sold[row], sold_out in self._days(shop, order):
            stock[row] = np.where(sold_out, 0, 1)
            row, found = row + 1, None
        return shop

    def par_cycles(self) -> list[int]:
        """Where deliveries cost money or sizes earn terms, it gets the best cycle in hindsight."""
        return [
            every
            for every in _PAR_CYCLES
            if every == 1 or 3 * every < (self._deliveries < self._edges[-1]).sum()
        ]

    def on_par(self, every: int) -> Shop:
        """Up to the last weeks' mean for the weekdays that a delivery must last, and some more."""
        data, history, weeks = self._data, self._history, PAR_WEEKS * WEEK
        shop, lengths = Shop(data, len(self._demand)), history.trading.lengths
        before = history.sold[: self._first] * (
            1 + _SOLD_OUT_EXTRA * history.sold_out[: self._first]
        )
        sales = list(
            np.repeat(before / lengths[: self._first, None], lengths[: self._first], axis=0)
        )
        known_days = len(sales)

        def order(day: int) -> None:
            for delivery in self._deliveries[self._place_by == day].tolist():
                order_for(day, delivery)

        def order_for(day: int, delivery: int) -> None:
            place = int(np.searchsorted(self._deliveries, delivery))
            if place % every:
                return
            by_weekday = np.reshape(sales[-weeks:], (PAR_WEEKS, WEEK, -1)).mean(axis=0)
            ahead = np.arange(day, self._deliveries[place + every]) + known_days - len(sales)
            usual, lead = (1 + PAR_EXTRA) * by_weekday[ahead % WEEK], delivery - day
            in_life = np.arange(len(usual) - lead)[:, None] < shop.life
            wanted = (usual[lead:] * in_life).sum(axis=0) - shop.left_after(day, usual[:lead])
            packs = np.maximum(wanted, 0) / data.items.pack_size
            if 0 < (value := data.value_of(packs)) < data.least_value[-1]:
                packs = np.ceil(packs * data.least_value[-1] / value)
            packs = np.where(packs >= 0.5, np.maximum(np.rint(packs), data.fewest_packs), 0)
            shop.order(delivery, np.minimum(packs, data.most_packs) * data.fits)

        for (sold, sold_out), days in zip(
            self._days(shop, order), lengths[self._first :], strict=True
        ):
            usual = np.mean(sales[-weeks:], axis=0)
            raised = (1 + _SOLD_OUT_EXTRA) * np.maximum(sold / days, usual)
            sales += [np.where(sold_out, raised, sold / days)] * days
        return shop
