"""Every order of a plan comes from one planner."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Count, Lot, Request, Tier, plan_calendar
from engine.credit import DueRule, Instalment
from engine.demand import DemandEvent, Forecast
from engine.joint import Expiry, Reason, Shortage, stock_curve
from engine.profit import Problem, plan_orders
from engine.profit.replay import replay
from tests.engine.demand.made_up import TODAY, noisy
from tests.engine.joint.checking import broken_rules
from tests.engine.joint.suppliers import made_up
from tests.engine.profit.shops import day, history, item, planned, problem, supplier, units

WEEK = [10, 10, 10, 10, 10, 40, 10]


def schedule(plan, name="Loaf"):
    """Units by the day of delivery."""
    lines = ((order, line) for order in plan.orders for line in order.lines)
    return {(o.delivery - TODAY).days: x.quantity for o, x in lines if x.item.name == name}


def without_records(seller, events, days=28, on_hand=0):
    counts = [Count(each.name, on_hand, TODAY) for each in seller.items]
    found = Forecast.unknown(len(seller.items), TODAY, events)
    return plan_orders(Problem(Request(seller, TODAY, days, counts=counts), found))


def test_every_order_knows_the_weekdays_and_the_days_shut():
    sold = noisy([10, 10, 10, 10, 10, 40, 0], 140)
    sizes = schedule(planned(supplier(item(shelf_life_days=1)), sold, ask={"days": 100}))
    assert {n % 7 for n in sizes} == set(range(6))
    assert [sizes[n] for n in range(5, 100, 7)] == pytest.approx([41] * 14, rel=0.1)
    assert max(size for n, size in sizes.items() if n % 7 != 5) < 14


def test_an_event_reaches_a_later_order():
    seller, fair = supplier(item(shelf_life_days=1)), DemandEvent(day(10), day(10), 3, np.arange(1))
    sizes = schedule(planned(seller, noisy(20, 140), events=[fair]))
    assert [sizes[n] for n in (9, 10, 11)] == pytest.approx([21, 62, 21], rel=0.1)


@pytest.mark.parametrize(("factor", "size"), [(3, 180), (0, 120)])
def test_an_event_needs_no_records(factor, size):
    seller = supplier(item(selling_price=None, holding_cost=1), delivery_days={1})
    plan = without_records(seller, [DemandEvent(day(17), day(17), factor, np.arange(1))], 28, 20)
    assert schedule(plan) == {1: 140, 8: 140, 15: size, 22: 140}
    assert not plan.warnings
    assert {line.reason for order in plan.orders for line in order.lines} == {Reason.NEEDED}


@pytest.mark.parametrize("seed", range(8))
def test_an_event_that_changes_nothing_keeps_the_steady_rules_at_about_their_cost(seed):
    seller = made_up(seed, 6)
    idle = DemandEvent(day(0), day(0), 1, np.arange(6))
    plan = without_records(seller, [idle], 182)
    steady = plan_calendar(plan.request)
    assert (broken_rules(plan), plan.clashes) == ([], ())
    assert plan.annual_cost - plan.floor < 1.3 * (steady.annual_cost - steady.floor)


@pytest.mark.parametrize("first", [-9, 20, 300])
def test_orders_before_an_event_are_the_steady_ones(first):
    seller = made_up(1, 5, (0, 3))
    plan = without_records(seller, [DemandEvent(day(first), day(first), 2, np.arange(5))])
    steady = plan_calendar(plan.request)
    assert plan.orders[:2] == steady.orders[:2]
    assert (plan == steady) == (first != 20)


@pytest.mark.parametrize("seed", range(8))
def test_if_sales_come_as_forecast_tomorrows_plan_is_todays(seed):
    seller = made_up(seed, 5)
    items = [
        replace(x, selling_price=1.6 * x.unit_cost, decay_rate=0, shelf_life_days=None)
        for x in seller.items
    ]
    rates = np.array([each.annual_demand / 365 for each in items])
    sold = np.random.default_rng(seed).poisson(np.outer(np.resize(WEEK, 140), rates) / 14)
    asked = problem(replace(seller, items=items), sold, 9 * rates, ask={"days": 29})
    found = replace(asked.forecast, settled=asked.forecast.level)
    plan = plan_orders(asked._replace(forecast=found))
    left = 9 * rates - found.means(np.array([TODAY.toordinal()]))[0]
    placed = [order for order in plan.orders if order.place_by == TODAY]
    request = replace(
        asked.request,
        today=day(1),
        days=28,
        counts=[Count(each.name, n, day(1)) for each, n in zip(items, left, strict=True)],
        lots=[
            Lot(x.item.name, order.delivery, x.quantity) for order in placed for x in order.lines
        ],
        placed={order.delivery for order in placed},
    )
    later = plan_orders(Problem(request, replace(found, last=TODAY)))

    for said, found in zip(plan.orders[len(placed) :], later.orders, strict=True):
        assert (found.delivery, found.offer) == (said.delivery, said.offer)
        packs = {line.item.name: line.packs for line in said.lines}
        assert {line.item.name: line.packs for line in found.lines} == pytest.approx(packs, abs=1)


def test_a_longer_plan_only_adds_orders():
    seller, sold = supplier(item("a", order_cost=9, holding_cost=2), item("b")), noisy(WEEK, 70, 2)
    short, long = (planned(seller, sold, ask={"days": days}) for days in (14, 731))
    assert long.orders[: len(short.orders)] == short.orders
    assert (long.orders[-1].delivery - TODAY).days > 700


def test_the_order_of_the_items_moves_nothing():
    items = [
        item(str(n), unit_cost=1 + n / 10, holding_cost=1, shelf_life_days=9 + 30 * n)
        for n in range(5)
    ]
    tiers, sold = [Tier(0, 0, freight=40), Tier(900, 0)], noisy(WEEK, 70, 5, spread=0.3)
    one, other = (
        planned(supplier(*items[::step], tiers=tiers, delivery_days={1}), sold[:, ::step])
        for step in (1, -1)
    )
    assert any(line.top_up for line in one.next_order.lines)
    assert all(schedule(one, x.name) == schedule(other, x.name) for x in items)


def test_an_item_with_a_longer_lead_time_gets_the_forecast():
    items = item("near", shelf_life_days=1), item("far", shelf_life_days=1, lead_time_days=9)
    plan = planned(supplier(*items), noisy(WEEK, 140, 2))
    far = schedule(plan, "far")
    assert (min(far), far[12]) == (9, pytest.approx(41, rel=0.1))
    assert far[11] < 14
    assert all(x.sell_out_chance is not None for order in plan.orders for x in order.lines)


@pytest.mark.parametrize("earned_rate", [0, 0.15])
def test_an_order_is_timed_for_the_months_end_where_that_pays(earned_rate):
    monthly = [Tier(0, 0, instalments=(Instalment(1, DueRule(45, month_end="before days")),))]
    values = {"order_cost": 60, "holding_cost": 1, "unit_cost": 10, "selling_price": 20}
    loaf = item(**values | {"capital_rate": earned_rate, "earned_rate": earned_rate})
    plan = planned(supplier(loaf, tiers=monthly), noisy(20, 140), ask={"days": 364})
    early = [order.delivery.day <= 4 for order in plan.orders[1:]]
    assert np.mean(early) > 0.8 if earned_rate else np.mean(early) < 0.4


def test_stock_that_is_expiring_is_not_topped_up():
    items = (
        item("old", shelf_life_days=30),
        item("fresh", holding_cost=1),
        item("cream", shelf_life_days=7),
    )
    seller = supplier(*items, tiers=[Tier(0, 0, freight=50), Tier(400, 0)], delivery_days={1})
    counts = [Count("old", 900, TODAY, day(9)), Count("fresh", 20, TODAY)]
    plan = planned(seller, noisy(20, 140, 3), ask={"counts": counts})
    assert [x.item.name for x in plan.warnings if isinstance(x, Expiry)] == ["old"]
    assert [x.item.name for x in plan.next_order.lines if x.top_up > 9] == ["fresh"]


@pytest.mark.parametrize("sold", [noisy(20, 140, 2), np.full((140, 2), 20)])
def test_with_no_top_up_only_what_is_needed_is_bought(sold):
    items = item("a", holding_cost=1), item("b", shelf_life_days=7)
    seller = supplier(*items, tiers=[Tier(0, 0, freight=30), Tier(380, 0)], delivery_days={1})
    topped, bare = (planned(seller, sold, 20, ask={"top_up": x}) for x in (True, False))
    assert (topped.next_order.tier, bare.next_order.tier) == (2, 1)
    assert not any(line.top_up for order in bare.orders for line in order.lines)
    assert units(bare) == pytest.approx(
        {x.item.name: x.needed for x in topped.next_order.lines}, abs=1
    )


def test_a_least_value_that_outlasts_the_goods_is_met_as_seldom_as_pays():
    loaf = item(shelf_life_days=5, selling_price=3)
    seller = supplier(loaf, min_order_value=200, delivery_days={0, 3})
    plan = planned(seller, noisy(20, 140), ask={"days": 28})
    assert ({order.order_value for order in plan.orders}, plan.clashes) == ({200}, ())
    assert len(plan.orders) == 4


def test_the_stock_curve_follows_the_forecast():
    plan = planned(supplier(item(), delivery_days={0}), noisy(WEEK, 140), on_hand=200)
    curve = stock_curve(plan, "Loaf")
    left = np.interp([0, 5, 5.999], curve.days, curve.units)
    assert left == pytest.approx([200, 150, 110], abs=6)
    assert not [each for each in plan.warnings if isinstance(each, Shortage)]


def test_a_replay_places_the_orders_of_the_plan():
    """The slow item must be ordered days before the other, and neither runs short."""
    items = item("near", holding_cost=1), item("far", lead_time_days=6, holding_cost=1)
    found = replay(supplier(*items, delivery_days={1, 4}), history(noisy(WEEK, 112, 2)), days=28)
    assert found.ours.share_served > 0.98
    assert found.ours.profit > 0.99 * found.ours.possible


@pytest.mark.parametrize("life", [1, 2, 4, None])
@pytest.mark.parametrize(("rate", "on_hand", "coming"), [(20, 25, 30), (20, 0, 0), (3, 6, 2)])
def test_a_lines_sales_and_waste_are_those_of_a_simulation(life, rate, on_hand, coming):
    loaf = item(shelf_life_days=life, lead_time_days=2, holding_cost=3)
    ask = {"lots": [Lot("Loaf", day(1), coming)], "placed": {day(1)}}
    asked = problem(supplier(loaf, delivery_days={1, 2, 5}), noisy(rate, 70), on_hand, ask=ask)
    level, none = np.array([rate * 1.0]), np.zeros(1)
    known = {"level": level, "settled": level, "dispersion": none + 1, "doubt": none, "drift": none}
    plan = plan_orders(
        Problem(asked.request, replace(asked.forecast, **known, weekdays=np.ones((7, 1))))
    )
    order, (line,) = plan.next_order, plan.next_order.lines
    comes, until = ((each - TODAY).days for each in (order.delivery, order.next_delivery))
    rng, lots = np.random.default_rng(0), np.zeros((3, 20_000))
    for today in range(comes + (life or until - comes)):
        for lot, (when, size) in enumerate([(0, on_hand), (1, coming), (comes, line.quantity)]):
            lots[lot] = (lots[lot] + size * (today == when)) * (today < when + (life or 99))
        demand = rate if today < comes - 2 else rng.poisson(rate, lots.shape[1])
        lots = np.clip(lots.cumsum(axis=0) - demand, 0, lots)
    assert line.expected_waste == pytest.approx(lots[2].mean() * bool(life), abs=0.02 * rate + 0.1)
