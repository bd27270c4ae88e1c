"""Made-up suppliers with sales on record."""

import pickle
from datetime import timedelta

import numpy as np

from engine import Count, Item, Request, Supplier, Tier
from engine.demand import forecast, history_of, smooth, trading_calendar
from engine.profit import Outlook, Problem, plan_orders
from tests.engine.demand.made_up import TODAY, tables_of

FREE = {"order_cost": 0.001, "holding_cost": 0.01, "capital_rate": 0, "earned_rate": 0}


def item(name="Loaf", **values):
    usual = {"annual_demand": 7300, "unit_cost": 1, "selling_price": 2.5, "decay_rate": 0}
    return Item(name=name, **(usual | FREE | {"lead_time_days": 1} | values))


def supplier(*items, tiers=None, **terms):
    return Supplier(items or [item()], tiers or [Tier(0, 0)], **terms)


def history(sold, events=(), **others):
    tables = tables_of(sold, **others)
    return history_of(tables, trading_calendar(tables, TODAY), events)


def problem(seller, sold, on_hand=0, *, today=TODAY, events=(), service=0.97, ask=None, **others):
    units = np.resize(on_hand, len(seller.items)).tolist()
    counts = [Count(each.name, n, today) for each, n in zip(seller.items, units, strict=True)]
    past = history(sold, events, **others)
    request = Request(seller, today, **{"days": 14, "counts": counts} | (ask or {}))
    return Problem(request, forecast(past, smooth(past), events), service)


def planned(*arguments, **options):
    return plan_orders(problem(*arguments, **options))


def explained(name, seller, sold, **options):
    asked = problem(seller, sold, **options)
    past = history(sold, period=asked.forecast.period)
    outlook, plan = pickle.loads(
        pickle.dumps((Outlook.of(asked, past, smooth(past)), plan_orders(asked)))
    )
    return outlook.explain(plan, name)


def units(plan):
    order = plan.next_order
    return {line.item.name: line.quantity for line in order.lines} if order else {}


def day(number):
    return TODAY + timedelta(number)
