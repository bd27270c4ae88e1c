"""A supplier's plan on a forecast. `order`, `due`, the app and the replay all make theirs here."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, quietly
from engine.demand import DEFAULT_SERVICE, Forecast
from engine.item.orders import units_in
from engine.joint import Plan, Request
from engine.joint.alerts import Foreseen, Waits
from engine.joint.days import INSTANT
from engine.joint.lots import receive
from engine.joint.needs import Needs
from engine.joint.order_lines import sized_by_search
from engine.joint.planning import decisions_for, write_plan
from engine.joint.problem_data import ProblemData
from engine.joint.results import Flagged
from engine.joint.search.decisions import Decision
from engine.model import DAYS_A_YEAR, Item
from engine.profit.choosing import Planner, Step


class Problem(NamedTuple):
    """All that a plan depends on. `service` is the fill rate of items with no selling price."""

    request: Request
    forecast: Forecast
    service: float = DEFAULT_SERVICE

    def planner(self) -> Planner:
        return Planner(*self)


@quietly
def plan_orders(problem: Problem) -> Plan:
    """Raises FixRefused for a fix that the next order cannot take."""
    planner = planned(problem)
    planner.plan_one()
    return written(planner)


def planned(problem: Problem) -> Planner:
    """With the orders of the request's days.

    Where all demand is steady the search finds cheaper ones, so it goes as far as the first event
    or change of price.
    """
    planner = problem.planner()
    if planner.steady.all():
        needs, forecast = planner.needs, problem.forecast
        ahead = [each.first for each in forecast.events if each.last >= problem.request.today]
        first = min([*map(needs.calendar.day_of, ahead), *planner.prices.changes - 1, np.inf])
        for decision in decisions_for(needs):
            if decision.then.day + needs.items.safety_days.max() > first:
                break
            planner.add(_by_search(needs, decision, forecast))
        else:
            planner.finish()
    planner.plan(problem.request.days)
    return planner


def written(planner: Planner) -> Plan:
    data, stock, steps = planner.data, planner.stock, planner.steps
    steps = [x for n, x in enumerate(steps) if not n or x.order.day < data.request.days]
    orders, reasons = [step.order for step in steps], tuple(step.why for step in steps)
    if planner.is_finished:
        return write_plan(planner.needs, orders, reasons)
    end = max(data.request.days, orders[0].day + 1 if orders else 0)
    on_forecast = ~planner.steady & data.fits
    waits = Waits._make(map(np.concatenate, zip(*_waits(planner, steps, end), strict=True)))
    expiries = stock.expiries(planner.steady, end)
    foreseen = Foreseen(planner.runs_out, waits, expiries, on_forecast, on_forecast | True)
    plan = write_plan(planner.needs, orders, reasons, foreseen)
    sizer, unordered = planner.sizer, orders[0].packs == 0 if orders else True
    flags = (
        Flagged("unpriced", _items(data, sizer.by_fill_rate & ~sizer.not_bought)),
        Flagged("not_bought", _items(data, sizer.not_bought & unordered)),
        Flagged("going_short", _items(data, planner.going_short)),
    )
    return replace(
        plan,
        warnings=(*plan.warnings, *(flag for flag in flags if flag.items)),
        stock_by_day=stock.by_day(max(end, orders[-1].next_day) if orders else end),
    )


def _by_search(needs: Needs, decision: Decision, forecast: Forecast) -> Step:
    order, items = sized_by_search(needs, decision), needs.items
    units = units_in(order.packs, items)
    lots = receive(items, decision.state.runs_out, order.day, units)
    waste = np.maximum(units - (lots.ends - lots.begins) * items.annual_demand / DAYS_A_YEAR, 0)
    risks = [order.runs_out < order.next_day - INSTANT, waste.round(6)]
    chance, waste = np.where(forecast.known, risks, np.nan)
    return Step(order._replace(risks=(chance, waste)), decision)


def _waits(planner: Planner, steps: list[Step], end: float) -> Iterator[Waits]:
    """An item on a forecast may be meant to run short, so only its first wait is warned of.

    That is for an order that is placed, or for the first that it can be on.
    """
    data, known, on_forecast = (
        planner.data,
        planner.needs.known,
        ~planner.steady & planner.data.fits,
    )
    column, runs_out, until = planner.stock.shortages(max(end, known.day.max(initial=0)))
    days = np.array([*(step.order.day for step in steps), 0])
    soonest = days[np.searchsorted(days[:-1], data.first_day)]
    np.maximum.at(soonest, known.column, known.day)
    is_first = runs_out <= planner.runs_out[column] + INSTANT
    said = ~on_forecast[column] | (is_first & (until <= soonest[column]))
    yield Waits(column[said], runs_out[said], until[said])
    for order, _ in steps:  # these only use up safety stock
        column = np.flatnonzero(
            (order.packs > 0) & ~on_forecast & (order.runs_out_before >= order.day)
        )
        yield Waits(column, order.runs_out_before[column], np.full(len(column), order.day))
    last, coming = planner.stock.runs_out(end - 1), known.column[known.day >= end]
    column = np.flatnonzero(~on_forecast & (last < end) & ~np.isin(np.arange(len(last)), coming))
    until = np.maximum(data.first_day, data.calendar.first_after(end - 1))
    yield Waits(column, last[column], until[column])


def _items(data: ProblemData, chosen: Bools) -> tuple[Item, ...]:
    return tuple(compress(data.request.supplier.items, chosen))
