from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine import Count, Request, Tier, plan_calendar
from engine.demand import Forecast
from engine.joint import Reason, Shortage
from engine.joint.fixes import TooLittle
from engine.profit import Problem, plan_orders
from engine.profit.budget import plan_within, share_budget
from tests.engine.demand.made_up import TODAY, noisy
from tests.engine.profit.shops import day, item, problem, supplier, units
from tests.engine.profit.test_profit import random_item


def bakery(seed, size=8):
    """Goods that keep a day, with Poisson demand that is known."""
    rng = np.random.default_rng(seed)
    rates, cents = rng.choice([2.0, 5, 12, 40], size), rng.integers(3, 40, size) * 10
    markups, packs = rng.uniform(1.2, 3, size), rng.choice([1, 1, 4], size)
    items = [
        item(
            f"{seed}-{n}",
            unit_cost=c / 100,
            selling_price=c / 100 * m,
            pack_size=k,
            shelf_life_days=1,
        )
        for n, (c, m, k) in enumerate(zip(cents, markups, packs, strict=True))
    ]
    none = Forecast.unknown(size, TODAY)
    found = replace(none, known=rates > 0, level=rates, settled=rates, dispersion=np.ones(size))
    return Problem(Request(supplier(*items), TODAY, 2), found)


def earned(goods, rate, quantity):
    sold = stats.poisson.sf(np.arange(quantity), rate).sum()
    return goods.selling_price * sold - goods.unit_cost * quantity


def goods_of(problems):
    return [
        x
        for each in problems
        for x in zip(each.request.supplier.items, each.forecast.level, strict=True)
    ]


def optimum(problems, amount):
    """By dynamic programming, in steps of ten cents."""
    best = np.zeros(int(amount * 10) + 1)
    for goods, rate in goods_of(problems):
        before = best.copy()
        for quantity in np.arange(goods.pack_size, 2 * rate + 9, goods.pack_size):
            if (cost := round(quantity * goods.unit_cost * 10)) < len(best):
                with_it = before[: len(best) - cost] + earned(goods, rate, quantity)
                best[cost:] = np.maximum(best[cost:], with_it)
    return best[-1]


def profit(problems, plans):
    sizes = {x.item: x.quantity for plan in plans for o in plan.orders[:1] for x in o.lines}
    return sum(earned(goods, rate, sizes.get(goods, 0)) for goods, rate in goods_of(problems))


@pytest.mark.parametrize("share", [0.15, 0.5, 0.85])
@pytest.mark.parametrize("seed", range(6))
def test_a_capped_order_earns_nearly_all_that_the_money_can(seed, share):
    asked = bakery(seed)
    free = plan_orders(asked)
    amount = round(share * free.next_order.amount, 2)
    plan = plan_within(asked, amount)
    assert plan.cut.spent == plan.next_order.amount <= amount
    assert profit([asked], [plan]) >= 0.98 * optimum([asked], amount)
    given_up = profit([asked], [free]) - profit([asked], [plan])
    assert plan.cut.cost.in_all == pytest.approx(given_up, rel=0.1, abs=1)
    smaller = {x.name: now for x, _, now in plan.cut.lines}
    assert units(plan) == {k: n for k, n in (units(free) | smaller).items() if n}


@pytest.mark.parametrize("share", [0.15, 0.5, 0.85])
@pytest.mark.parametrize("seed", range(4))
def test_a_budget_is_shared_between_suppliers_as_earns_most(seed, share):
    problems = [bakery(3 * seed + n, 4) for n in range(3)]
    amount = round(share * sum(plan_orders(each).next_order.amount for each in problems), 2)
    plans = share_budget(problems, amount, 1, lambda _: None)
    assert sum(order.amount for plan in plans for order in plan.orders) <= amount + 1e-9
    assert profit(problems, plans) >= 0.98 * optimum(problems, amount)


def test_a_budget_for_a_week_is_spread_over_its_days():
    asked = bakery(0)
    asked = asked._replace(request=replace(asked.request, days=10))
    a_day = plan_orders(asked).next_order.amount
    (plan,) = share_budget([asked], 3.5 * a_day, 7, lambda _: None)
    amounts = [order.amount / a_day for order in plan.orders]
    assert sum(amounts[:7]) == pytest.approx(3.5, rel=0.01)
    assert amounts == pytest.approx([0.5] * 7 + [1, 1], abs=0.15)


def test_orders_that_fit_are_left_as_they_are():
    asked = bakery(1)
    free = plan_orders(asked)
    assert plan_within(asked, free.next_order.amount) == free
    assert share_budget([asked], free.next_order.amount, 1, lambda _: None) == [free]


def unrecorded(**terms):
    values = {"selling_price": None, "order_cost": 20, "holding_cost": 0.3, "tax_rate": 0.1}
    items = item("Rice", **values, deposit=0.05), item("Oil", **values, safety_days=2)
    tiers = [Tier(0, 0, freight=15), Tier(2500, 0, price_discount=0.05)]
    seller, counts = (
        supplier(*items, tiers=tiers, delivery_days={1}, **terms),
        [Count(x.name, 20, TODAY) for x in items],
    )
    return Problem(Request(seller, TODAY, counts=counts), Forecast.unknown(2, TODAY))


def runs_out(plan):
    return [each.item.name for each in plan.warnings if isinstance(each, Shortage)]


def test_with_no_records_top_ups_and_cover_go_first_and_the_least_is_named():
    asked, week = unrecorded(), 140 * (1.15 + 1.1) + 15
    assert plan_calendar(asked.request).next_order.tier == 2
    for amount in (2000, 700, week):
        plan = plan_within(asked, amount)
        assert (plan.next_order.amount <= amount, plan.cut.least, runs_out(plan)) == (
            True,
            week,
            [],
        )
        assert plan.cut.cost.in_all > 0
    plan = plan_within(asked, week / 2)
    assert sorted(runs_out(plan)) == ["Oil", "Rice"]
    assert ({x.reason for x in plan.next_order.lines}, plan.clashes) == ({Reason.BUDGET}, ())
    assert plan.orders[1].delivery == day(8)


def test_a_budget_under_the_suppliers_minimum_is_refused():
    with pytest.raises(TooLittle):
        plan_within(unrecorded(min_order_value=400), 400)
    assert plan_within(unrecorded(min_order_value=400), 480).next_order.order_value >= 400


def test_the_least_for_several_weeks_keeps_everything_in_stock():
    (plan,) = share_budget([unrecorded()], 300, 21, lambda _: None)
    assert runs_out(plan)
    assert plan.cut.least == pytest.approx(3 * 140 * 2.25 + 15, rel=0.1)
    (enough,) = share_budget([unrecorded()], plan.cut.least, 21, lambda _: None)
    assert not runs_out(enough)


def test_a_line_that_is_set_is_kept_and_the_others_are_cut():
    seller = supplier(*(item(n, shelf_life_days=1) for n in "ab"))
    asked = problem(seller, noisy(20, 70, 2), ask={"fixes": {"a": 25}})
    assert units(plan_within(asked, 30)) == {"a": 25, "b": 5}
    with pytest.raises(TooLittle):
        plan_within(asked, 24)


@pytest.mark.parametrize("seed", range(30))
def test_no_budget_is_ever_passed(seed):
    rng = np.random.default_rng(seed)
    rates = rng.choice([0.1, 3, 60], rng.integers(1, 5))
    sold = np.where(rng.random(len(rates)) < 0.7, rng.poisson(rates, (60, len(rates))), np.nan)
    sold[:, -1] = rng.poisson(rates[-1] + 1, 60)
    items = [
        replace(random_item(rng, str(n), x), tax_rate=0.07 * n, deposit=0.08 * (n % 2))
        for n, x in enumerate(rates)
    ]
    tiers = [Tier(0, 0, freight=15), Tier(200, 30, early_discount=0.02, early_days=10)]
    seller = supplier(*items, tiers=tiers, min_order_value=rng.choice([0, 40]))
    asked = problem(seller, sold, 3 * rates, ask={"days": 20})
    free = plan_orders(asked)
    wanted = sum(order.amount for order in free.orders if order.place_by < day(10))
    (plan,) = share_budget([asked], amount := round(rng.random() * wanted, 2), 10, lambda _: None)
    assert sum(o.amount for o in plan.orders if o.place_by < day(10)) <= amount + 1e-9
    if free.next_order:
        amount = round(rng.uniform(0.5, 1) * free.next_order.amount, 2)
        try:
            order = plan_within(asked, amount).next_order
        except TooLittle:
            return
        assert (order.amount <= amount, order.delivery) == (True, free.next_order.delivery)
        assert order.order_value >= order.offer.min_amount or free.clashes


def test_with_every_line_dropped_the_order_after_is_capped():
    asked = problem(supplier(item(shelf_life_days=1)), noisy(20, 70), ask={"fixes": {"Loaf": 0}})
    order = plan_within(asked, 10).next_order
    assert (order.delivery, order.amount) == (day(2), 10)


def test_a_supplier_with_nothing_to_order_needs_no_budget():
    asked = Problem(Request(replace(supplier(), items=()), TODAY), Forecast.unknown(0, TODAY))
    assert not plan_within(asked, 0).orders
    assert share_budget([], 5, 7, lambda _: None) == []


def test_an_item_with_no_records_does_not_crowd_out_goods_that_earn_more():
    items = item("napkins", selling_price=None), item(shelf_life_days=1, selling_price=9)
    sold = np.column_stack([np.full(70, np.nan), noisy(20, 70)])
    assert units(plan_within(problem(supplier(*items), sold), 21))["Loaf"] >= 20
