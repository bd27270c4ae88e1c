"""From a request to a plan: search, then price and write out what was found."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from engine.arrays import quietly
from engine.item.orders import units_in
from engine.joint.alerts import Foreseen, at_steady_rates, find_alerts
from engine.joint.choices import Weighed
from engine.joint.days import NEVER
from engine.joint.fixes import first_delivery
from engine.joint.needs import Needs
from engine.joint.order_lines import SizedOrder, sized_by_search, write_order
from engine.joint.pricing import floor_of, price
from engine.joint.problem_data import ProblemData
from engine.joint.projection import Purchase, counted_on, project_stock
from engine.joint.request import Request
from engine.joint.results import Order, Plan, Stock
from engine.joint.search.decisions import Decision, Search
from engine.joint.search.parameters import SearchParameters
from engine.model import check_type


@quietly
def plan_calendar(request: Request) -> Plan:
    """Plan dated orders for all of a supplier's items together.

    Raises FixRefused for a fix that the next order cannot take.
    """
    check_type("request", request, Request)
    needs = Needs(ProblemData(request))
    decisions = tuple(decisions_for(needs))
    return write_plan(needs, [sized_by_search(needs, each) for each in decisions], decisions)


def write_plan(
    needs: Needs,
    sized: Sequence[SizedOrder],
    decisions: tuple[Decision | Weighed, ...],
    foreseen: Foreseen | None = None,
) -> Plan:
    """Unless something else is `foreseen`, stock sells at the items' yearly rates."""
    data, request = needs.data, needs.data.request
    purchases = purchases_of(data, sized)
    projection = project_stock(data, purchases)
    pricing = price(needs, purchases, projection)
    orders = tuple(map(write_order, sized, pricing.costs))
    end = max(request.days, purchases[0].day + 1 if purchases else 0)
    listed = bool(orders) and end == request.days
    foreseen = foreseen or at_steady_rates(needs, projection, end)
    return Plan(
        request=request,
        orders=orders if listed else (),
        next_order=orders[0] if orders else None,
        annual_cost=pricing.annual_cost if listed else None,
        floor=float(floor_of(data).sum()),
        delivery_cost=data.delivery_cost,
        delivery_cost_assumed=request.supplier.delivery_cost is None,
        stock=_stock(needs, foreseen),
        warnings=find_alerts(data, purchases, foreseen, end),
        decisions=decisions,
    )


@quietly
def first_orders(request: Request, count: int) -> tuple[Order, ...]:
    """A sketch of the plan's first few orders, without planning the rest."""
    data = ProblemData(request)
    needs = Needs(data)
    decisions = decisions_for(needs, SearchParameters.for_sketch(needs.items.size))
    sized = [sized_by_search(needs, each) for each in islice(decisions, count)]
    purchases = purchases_of(data, sized)
    costs = price(needs, purchases, project_stock(data, purchases)).costs
    return tuple(map(write_order, sized, costs))


def purchases_of(data: ProblemData, orders: Sequence[SizedOrder]) -> list[Purchase]:
    return [Purchase(x.day, x.offer, units_in(x.packs, data.items), x.data) for x in orders]


def decisions_for(needs: Needs, parameters: SearchParameters | None = None) -> Iterator[Decision]:
    """Each order before the last day, and the first one whenever it comes."""
    state, fixed = first_delivery(needs)
    if state.day == NEVER:
        return
    search = Search(needs, parameters)
    yield (decision := search.decide(state, fixed))
    while decision.then.day < needs.data.request.days:
        yield (decision := search.decide(decision.then))


def _stock(needs: Needs, foreseen: Foreseen) -> tuple[Stock, ...]:
    data, known, calendar, size = needs.data, needs.known, needs.calendar, needs.items.size
    here = np.flatnonzero((known.day <= 0) & (known.day + known.lots.ends > 0))
    columns = (
        data.request.supplier.items,
        [calendar.any_date(day) if day > -np.inf else None for day in counted_on(data).tolist()],
        np.bincount(known.column[here], known.left(data, here, 0), size).astype(float).tolist(),
        np.bincount(known.column, known.units * (known.day > 0), size).astype(float).tolist(),
        calendar.dates_if_ever(foreseen.runs_out),
        foreseen.on_forecast.tolist(),
    )
    return tuple(map(Stock, *columns))
