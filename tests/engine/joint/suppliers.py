"""Suppliers for the calendar's tests and benchmark: the reference cases, and seeded ones."""

import json
import math
import random
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from engine.joint import Count, Lot, Request, plan_calendar
from engine.joint.needs import Needs
from engine.joint.pricing import price
from engine.joint.problem_data import ProblemData
from engine.joint.projection import Purchase, project_stock
from engine.model import Item
from engine.supplier import Supplier, Tier

CASES = json.loads((Path(__file__).parents[2] / "data" / "orders.json").read_text())
MONDAY = date(2027, 1, 4)
NET_30 = Tier(0, 30)
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
CALENDARS = [(2,), (0, 3), (1, 4), (0, 2, 4), (0, 1, 2, 3, 4, 5)]
HOLIDAYS = frozenset({date(2027, 3, 29), date(2027, 5, 27), date(2027, 12, 24)})
# The shared cost, then each item's line cost, holding cost and demand, as stockpyl lists them.
TEXTBOOK = [
    (40, [15] * 4, [0.24] * 4, [86_000, 12_500, 1400, 3000]),  # Silver, Pyke and Peterson (1998)
    (10, [1.87, 5.27, 7.94, 8.19, 8.87], [0.2] * 5, [1736, 656, 558, 170, 142]),  # Silver (1976)
]


def request_of(case):
    profile = case["profile"]
    supplier = Supplier(
        [Item(**item) for item in profile["items"]],
        [Tier(**tier) for tier in profile["tiers"]],
        delivery_cost=profile["delivery_cost"],
        min_order_value=profile.get("min_order_value", 0),
        delivery_days=frozenset(map(WEEKDAYS.index, profile["delivery_days"])),
        closed_dates=frozenset(map(date.fromisoformat, profile.get("closed_dates", []))),
    )
    return Request(supplier, date.fromisoformat(case["today"]), case["days"])


def priced(request, orders):
    """The engine's price for anyone's orders: each a date, a tier, whether early, and units."""
    data = ProblemData(request)
    offers = [(offer.tier, offer.pay_early) for offer in data.offers]
    purchases = [
        Purchase(
            data.calendar.day_of(delivery),
            offers.index((tier, early)),
            np.array([lines.get(name, 0.0) for name in data.column]),
        )
        for delivery, tier, early, lines in orders
    ]
    with np.errstate(all="ignore"):
        return price(Needs(data), purchases, project_stock(data, purchases))


def made_up(seed, size, weekdays=None):
    """A supplier like those of the reference cases, for which a plan can keep every rule."""
    rng = random.Random(seed)
    weekdays = rng.choice(CALENDARS) if weekdays is None else weekdays
    closed = HOLIDAYS if len(weekdays) != 1 and rng.random() < 0.3 else frozenset()
    gap = {1: 7, 2: 4, 3: 3, 6: 2}.get(len(weekdays), 1)
    gap = {4: 7, 3: 5}.get(gap, gap + 1) if closed else gap
    delivery_cost = rng.randint(20, 150)
    shared = {
        "capital_rate": round(rng.uniform(0.08, 0.2), 3),
        "earned_rate": round(rng.uniform(0, 0.07), 3),
        "lead_time_days": rng.choice([1, 2, 2, 5]),
    }
    items = [_item(rng, number + 1, delivery_cost, gap, shared) for number in range(size)]
    weekly = sum(item.annual_demand * item.unit_cost for item in items) / 52
    return Supplier(
        items,
        _tiers(rng, weekly),
        delivery_cost=delivery_cost,
        min_order_value=round(weekly * rng.uniform(0.2, 0.5), -1) if rng.random() < 0.2 else 0,
        delivery_days=frozenset(weekdays),
        closed_dates=closed,
    )


def _spread(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _item(rng, number, delivery_cost, gap, shared):
    cost = round(_spread(rng, 0.8, 40), 2)
    demand = round(_spread(rng, 3_000, 150_000) / cost)
    decay, life = rng.choice(
        [
            (0, None),
            (rng.uniform(0.05, 0.5), None),
            (rng.uniform(1, 5), rng.choice([None, 14, 21, 35])),
            (rng.uniform(1, 5), rng.choice([None, 14, 21, 35])),
            (rng.uniform(5, 18), rng.choice([5, 6, 7])) if gap < 4 else (rng.uniform(3, 8), 35),
        ]
    )
    pack = max(
        size for size in (1, 4, 6, 12, 24, 48) if size <= max(demand / _spread(rng, 40, 400), 1)
    )
    return Item(
        name=f"item {number}",
        annual_demand=demand,
        order_cost=delivery_cost + rng.choice([0, 0, 1, 1, 3, 8]),
        unit_cost=cost,
        holding_cost=round(cost * rng.uniform(0.1, 0.38), 3),
        decay_rate=round(decay, 3),
        pack_size=pack,
        min_order=2 * pack if rng.random() < 0.15 else None,
        shelf_life_days=life,
        safety_days=min(rng.choice([0, 0, 0, 1, 1, 2, 3]), ((life or 99) - gap) / 2),
        **shared,
    )


def _tiers(rng, weekly):
    count = rng.choice([2, 3, 3])
    amounts = sorted(rng.sample(range(45, 350), count - 1))
    credits = sorted(rng.sample([0, 7, 14, 30, 45, 60], count))
    tiers = [Tier(0, credits[0], freight=rng.choice([None, rng.randint(20, 65)]))]
    for amount, credit in zip(amounts, credits[1:], strict=True):
        terms = {}
        if amount == amounts[-1]:
            terms["price_discount"] = rng.choice([None, None, 0.01, 0.01, 0.02, 0.03])
            if credit > 10 and rng.random() < 0.4:
                terms |= {"early_discount": rng.choice([0.005, 0.02]), "early_days": 10}
        tiers.append(Tier(round(weekly * amount / 100), credit, **terms))
    return tiers


def awkward(seed):
    """A request with mixed lead times, tight limits, closures, counts and lots on their way."""
    rng = random.Random(seed)
    supplier = made_up(seed, rng.choice([1, 2, 3, 6]), rng.choice([*CALENDARS, ()]))
    items = [_limited(rng, item) for item in supplier.items]
    start = rng.randint(0, 30)
    closed = {MONDAY + timedelta(start + n) for n in range(rng.choice([0, 0, 1, 3, 16]))}
    counts, lots = [], []
    for item in items:
        daily, counted = item.annual_demand / 365, MONDAY - timedelta(rng.choice([0, 0, 3]))
        for _ in range(rng.choice([0, 1, 1, 2])):
            expires = rng.choice([None, None, counted + timedelta(rng.randint(0, 20))])
            counts.append(Count(item.name, round(daily * rng.uniform(0, 15)), counted, expires))
        for _ in range(rng.choice([0, 0, 1, 2])):
            delivery = MONDAY + timedelta(rng.randint(-4, 20))
            lots.append(Lot(item.name, delivery, round(daily * rng.uniform(1, 12))))
    return Request(
        replace(supplier, items=items, closed_dates=frozenset(closed)),
        MONDAY,
        rng.choice([14, 28, 45]),
        counts=counts,
        lots=lots,
        placed={lot.delivery for lot in lots if rng.random() < 0.3},
    )


def _limited(rng, item):
    pack = rng.choice([item.pack_size, item.pack_size, 0.1, 2.5])
    most = max(item.annual_demand / 365 * rng.uniform(2, 15), pack, (item.min_order or 0) + pack)
    return replace(
        item,
        pack_size=pack,
        lead_time_days=rng.choice([None, 1, 2.5, 9]),
        max_order=rng.choice([None, None, most]),
    )


def textbook(shared_cost, line_costs, holding_costs, demands):
    """A joint-replenishment problem: no decay, no interest, one tier and any day."""
    items = [
        Item(
            name=f"item {number}",
            annual_demand=demand,
            order_cost=shared_cost + line_cost,
            unit_cost=1,
            holding_cost=holding,
            capital_rate=0,
            earned_rate=0,
            decay_rate=0,
        )
        for number, (line_cost, holding, demand) in enumerate(
            zip(line_costs, holding_costs, demands, strict=True), 1
        )
    ]
    return Supplier(items, [Tier(0, 0)], delivery_cost=shared_cost)


def best_textbook_cost(shared_cost, line_costs, holding_costs, demands):
    """The least cost a year when each item is on every so many orders of one even cycle."""

    def cost_at(cycle):
        return shared_cost / cycle + sum(
            min(line / (k * cycle) + holding * demand * k * cycle / 2 for k in range(1, 40))
            for line, holding, demand in zip(line_costs, holding_costs, demands, strict=True)
        )

    return min(cost_at(quarter_days / 4 / 365) for quarter_days in range(4, 600))


def seeded_textbook(seed):
    """A problem of that kind whose best cycle is from about 5 to 90 days."""
    rng = random.Random(seed)
    size, cycle = rng.randint(2, 10), _spread(rng, 7, 85) / 365
    shared_cost = round(_spread(rng, 20, 2000))
    line_costs = [round(shared_cost * _spread(rng, 0.05, 1.5), 2) for _ in range(size)]
    demands = [round(_spread(rng, 500, 80_000)) for _ in range(size)]
    holding = 2 * (shared_cost + sum(line_costs) / 2) / cycle**2 / sum(demands)
    return shared_cost, line_costs, [holding * rng.uniform(0.6, 1.4) for _ in demands], demands


def good(name="Milk", **values):
    """An item that sells 10 units a day at 2 each, and does not decay."""
    usual = {"annual_demand": 3650, "order_cost": 20, "unit_cost": 2, "holding_cost": 1}
    rates = {"capital_rate": 0.1, "earned_rate": 0.04, "decay_rate": 0}
    return Item(name=name, **usual | rates | values)


def day(number):
    return MONDAY + timedelta(number)


def plan_for(*items, tiers=(NET_30,), days=28, stock=None, terms=None, **more):
    """A plan from Monday, with `stock` counted that day by name."""
    counts = [Count(name, units, MONDAY) for name, units in (stock or {}).items()]
    supplier = Supplier(items, tiers, **terms or {})
    return plan_calendar(Request(supplier, MONDAY, days, **{"counts": counts} | more))
