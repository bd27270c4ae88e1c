"""Buying before a rise or during an offer, against the textbook and a plain count of costs."""

import math
from dataclasses import replace

import numpy as np
import pytest

from engine import Item, Request, Supplier, Tier
from engine.billing import Payment
from engine.demand import Forecast
from engine.joint import Reason
from engine.model import PriceChange
from engine.profit import Problem, plan_orders
from engine.profit.budget import plan_within, share_budget
from tests.engine.profit import shops
from tests.engine.profit.shops import TODAY, day


def goods(*changes, name="Tea", **values):
    usual = {"annual_demand": 3650, "order_cost": 2, "unit_cost": 2, "holding_cost": 0}
    usual |= {"capital_rate": 0.3, "earned_rate": 0, "decay_rate": 0} | values
    dated = (PriceChange(day(n), price, (), usual["holding_cost"]) for n, price in changes)
    return Item(name=name, **usual, price_changes=tuple(dated))


def steady(*items, days=28, ask=None, tiers=(Tier(0, 0),), **terms):  # noqa: B008
    request = Request(Supplier(items, tiers, **terms), TODAY, days, **ask or {})
    return Problem(request, Forecast.unknown(len(items), TODAY, []))


def first_line(*items, **terms):
    return plan_orders(steady(*items, **terms)).next_order.lines[0]


def test_chopra_and_meindls_forward_buy():
    offer = goods((1, 3), annual_demand=120_000, order_cost=100, unit_cost=2.85, capital_rate=0.2)
    first, second = plan_orders(steady(offer, days=130)).orders
    assert first.lines[0].quantity == pytest.approx(38_236, rel=0.03)
    assert first.lines[0].reason is Reason.CHEAPER_NOW
    assert (second.lines[0].unit_cost, second.lines[0].saving) == (3, 0)
    # Each unit past the usual order saves from 0.15 down to nothing.
    assert first.lines[0].saving == pytest.approx(0.15 * (38_236 - 6_325) / 2, rel=0.06)


def test_a_tenth_more_at_a_carrying_rate_of_30_percent_is_worth_122_days():
    more = first_line(goods((1, 2.2))).quantity - first_line(goods()).quantity
    assert more / 10 == pytest.approx(122, rel=0.03)


def test_decay_shelf_life_and_the_largest_order_cut_it_short():
    assert 500 < first_line(goods((1, 2.2), decay_rate=0.3)).quantity < 750
    assert first_line(goods((1, 2.2), shelf_life_days=45)).quantity == 450
    assert first_line(goods((1, 2.2), max_order=300)).quantity == 300


def test_the_credit_limit_caps_what_is_bought_ahead_but_not_what_is_needed():
    def amount(limit, owed):
        ask = {"owed": [Payment(day(9), owed)]}
        problem = steady(goods((1, 2.2)), credit_limit=limit, tiers=[Tier(0, 30)], ask=ask)
        return plan_orders(problem).next_order.amount

    assert 990 <= amount(1500, 500) <= 1000
    assert 400 < amount(1500, 1499) == amount(1, 0) < 700  # about the month of credit


def test_a_budget_cuts_what_is_bought_ahead_first():
    problem = steady(goods((1, 2.2)), goods(name="Jam"))
    usual = plan_orders(problem).next_order.lines[1].quantity
    capped, (shared,) = plan_within(problem, 1200), share_budget([problem], 1200, 1, lambda _: None)
    assert capped.next_order.lines[1].quantity == usual
    for plan in (capped, shared):
        assert 1150 <= plan.next_order.amount <= 1200
        assert min(plan.next_order.lines[0].saving, plan.cut.cost.in_all) > 10


def test_a_budget_below_the_usual_order_buys_nothing_ahead():
    problem = steady(goods((1, 2.2)), goods(name="Jam"))
    order = plan_within(problem, 100).next_order
    assert 0 < order.amount <= 100
    assert not any(line.saving for line in order.lines)


def test_an_order_is_placed_early_to_have_the_old_price():
    thursdays = {"delivery_days": frozenset({day(3).weekday()})}
    order = plan_orders(steady(goods((1, 2.2), lead_time_days=1), **thursdays)).next_order
    assert (order.place_by, order.delivery, order.lines[0].unit_cost) == (TODAY, day(3), 2)


def test_little_is_bought_just_before_an_offer_and_much_on_its_last_day():
    plan = plan_orders(steady(goods((5, 1.8), (12, 2), order_cost=4), days=100))
    assert plan.orders[0].lines[0].quantity == 50
    largest = max(plan.orders, key=lambda order: order.order_value)
    assert largest.place_by <= day(11)
    assert largest.lines[0].runs_out > day(130)


def test_sales_on_record_are_bought_ahead_as_far_as_they_keep():
    sold = np.random.default_rng(1).poisson(20, (120, 2))
    rise = (PriceChange(day(1), 1.1, (), 0.3),)
    keeps = shops.item("Tea", holding_cost=0.3, price_changes=rise)
    fresh = replace(keeps, name="Milk", shelf_life_days=10)
    milk, tea = shops.planned(shops.supplier(fresh, keeps), sold).next_order.lines
    assert 100 < milk.quantity < 200
    assert 1800 < tea.quantity < 2600
    assert min(tea.saving, milk.saving) > 0


def random_supplier(seed):
    rng = np.random.default_rng(seed)
    items = []
    for n in range(rng.integers(1, 6)):
        cost, start = round(rng.uniform(1, 20), 2), int(rng.integers(3, 40))
        rise = [(start, round(cost * rng.uniform(1.02, 1.15), 2))]
        offer = [(start, round(cost * rng.uniform(0.8, 0.97), 2)), (start + 10, cost)]
        values = {
            "annual_demand": rng.uniform(500, 20_000),
            "order_cost": 30 + rng.choice([0, 0, 5]),
            "unit_cost": cost,
            "holding_cost": cost * rng.uniform(0.1, 0.4),
            "capital_rate": 0.1,
            "decay_rate": rng.choice([0, 0, 0.5, 2]),
            "pack_size": rng.choice([1.0, 6, 24]),
            "lead_time_days": float(rng.integers(0, 4)),
            "shelf_life_days": [None, None, 30, 90][rng.integers(4)],
        }
        items.append(goods(*[rise, offer, []][rng.integers(3 if n else 2)], name=f"I{n}", **values))
    weekdays = frozenset([(), (0, 3), (2,)][rng.integers(3)])
    return items, {"delivery_days": weekdays, "delivery_cost": 30}


def counted_cost(plan, items, days):
    """Day by day, at the prices of each order's day. What is left is worth the last price."""
    total = 30.0 * len(plan.orders)
    for item in items:
        lots, decay = [], math.exp(-item.decay_rate / 365)
        for n in range(days):
            for order in (each for each in plan.orders if each.delivery == day(n)):
                for line in (each for each in order.lines if each.item.name == item.name):
                    price = item.on(order.place_by).unit_cost
                    lots.append([line.quantity, price, n + (item.shelf_life_days or days)])
                    total += line.quantity * price + item.order_cost - 30
            lots, wanted = [lot for lot in lots if lot[2] > n and lot[0]], item.annual_demand / 365
            for lot in lots:
                sold = min(lot[0], wanted)
                total += (lot[0] - sold / 2) * (item.holding_cost + 0.1 * lot[1]) / 365
                lot[0], wanted = (lot[0] - sold) * decay, wanted - sold
            total += wanted * 2 * item.unit_cost
        total -= sum(lot[0] for lot in lots) * item.on(day(days)).unit_cost
    return total


@pytest.mark.parametrize("seed", range(6))
def test_seeded_plans_cost_less_than_those_that_ignore_the_dates(seed):
    items, terms = random_supplier(seed)
    plan = plan_orders(steady(*items, days=300, **terms))
    blind = [replace(item, price_changes=()) for item in items]
    usual = plan_orders(steady(*blind, days=300, **terms))
    for order in plan.orders:
        prices = {item.name: item.on(order.place_by).unit_cost for item in items}
        assert all(line.unit_cost == prices[line.item.name] for line in order.lines)
    assert counted_cost(plan, items, 300) < counted_cost(usual, items, 300)
