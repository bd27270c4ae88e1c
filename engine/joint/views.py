"""Other looks at a plan: beside the items' separate plans, and one item through time."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from engine.arrays import Floats, quietly
from engine.item.orders import plan_orders
from engine.joint.pricing import floor_of
from engine.joint.problem_data import ProblemData
from engine.joint.projection import COUNTED, Purchase, project_stock
from engine.joint.results import Plan
from engine.model import Item

_POINTS = 200
_JUST_BEFORE = 1e-6  # days


@dataclass(frozen=True)
class SeparatePlans:
    """The items' own orders, each alone on its truck, and what those plans leave out."""

    annual_cost: float  # of the items that have an order alone
    deliveries_a_year: float
    saving: float | None  # of the joint plan, a year; None if they differ in items or prices
    share_saved: float | None  # of the separate plans' cost above the floor
    without_order: tuple[Item, ...]  # no quantity fits their limits alone
    not_in_plan: tuple[Item, ...]  # on none of the joint plan's orders
    ignores_delivery_days: bool
    ignores_closed_dates: bool
    ignores_safety_stock: bool  # it costs them nothing to hold
    ignores_stock_on_hand: bool


@dataclass(frozen=True)
class StockCurve:
    """Units on hand by days from today. A delivery or an expiry is a step between two points."""

    days: Floats
    units: Floats
    delivery_days: Floats
    planned: tuple[bool, ...]  # for each delivery: a line of the plan, not one already ordered


@quietly
def separate_plans(plan: Plan) -> SeparatePlans:
    request, data = plan.request, ProblemData(plan.request)
    supplier = request.supplier
    alone = plan_orders(data.items, supplier.tiers, supplier.min_order_value, data.breaks)
    fits = alone.tier > 0
    cost = float(alone.annual_cost[fits].sum())
    ordered = {line.item.name for order in plan.orders for line in order.lines}
    not_in_plan = tuple(item for item in supplier.items if item.name not in ordered)
    comparable = fits.all() and not (not_in_plan or any(x.price_changes for x in supplier.items))
    saving = cost - plan.annual_cost if comparable and plan.annual_cost is not None else None
    above_floor = cost - float(floor_of(data).sum())
    return SeparatePlans(
        annual_cost=cost,
        deliveries_a_year=float((1 / alone.cycle_years[fits]).sum()),
        saving=saving,
        share_saved=saving / above_floor if saving is not None and above_floor > 0 else None,
        without_order=tuple(compress(supplier.items, ~fits)),
        not_in_plan=not_in_plan,
        ignores_delivery_days=len(data.calendar.weekdays) < 7,
        ignores_closed_dates=any(day >= request.today for day in supplier.closed_dates),
        ignores_safety_stock=bool(data.items.safety_days.any()),
        ignores_stock_on_hand=any(each.on_hand or each.on_order for each in plan.stock),
    )


@quietly
def stock_curve(plan: Plan, item: str) -> StockCurve:
    """An item's stock, by its name, from today until the delivery after the plan's last."""
    data = ProblemData(plan.request)
    column, day_of = data.column[item], data.calendar.day_of
    last = plan.shown[-1].next_delivery if plan.shown else None
    end = day_of(last) if last else plan.request.days
    ordered = np.arange(data.items.size) == column
    purchases = [
        Purchase(day_of(order.delivery), 0, line.quantity * ordered)
        for order in plan.shown
        for line in order.lines
        if line.item.name == item
    ]
    projection = project_stock(data, purchases)
    entries = np.flatnonzero(projection.column == column)
    comes, goes = projection.day[entries], projection.day[entries] + projection.lots.ends[entries]
    if plan.stock_by_day is None:
        steps = np.concatenate([comes, goes])
        days = np.concatenate([np.linspace(0, end, _POINTS), steps, steps - _JUST_BEFORE])
        days = np.unique(days[(days >= 0) & (days <= end)])
        held = (comes <= days[:, None]) & (days[:, None] < goes)
        units = np.where(held, projection.left(data, entries, days[:, None]), 0).sum(axis=1)
    else:
        units = plan.stock_by_day[: int(end) + 1, :, column].ravel()[:-1]
        days = np.add.outer(np.arange(end + 1), [0, 1 - _JUST_BEFORE]).ravel()[: len(units)]
    shown = entries[(comes >= 0) & (comes <= days[-1]) & (projection.source[entries] != COUNTED)]
    planned = tuple((projection.source[shown] >= 0).tolist())
    return StockCurve(days, units, projection.day[shown], planned)
