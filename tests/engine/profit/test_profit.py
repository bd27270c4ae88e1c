from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine import Count, Lot, Tier, plan_calendar
from engine.credit import DueRule, Instalment
from engine.demand import DemandEvent, Period
from engine.joint import (
    Clash,
    Expiry,
    FixRefused,
    Reason,
    Shortage,
    Verdict,
    cost_of_fixes,
    explain_order,
)
from engine.model import PriceBreak
from engine.profit import Outlook
from engine.profit.replay import replay
from tests.engine.demand.made_up import noisy
from tests.engine.profit.shops import (
    day,
    explained,
    history,
    item,
    planned,
    problem,
    supplier,
    units,
)

POISSON = noisy(20, 364)
COSTLY = {"holding_cost": 1, "capital_rate": 0.1, "earned_rate": 0.05, "decay_rate": 4}


@pytest.mark.parametrize("order_cost", [0.01, 5, 60])
@pytest.mark.parametrize("pack_size", [1, 12])
def test_with_no_variance_it_is_the_steady_plan(order_cost, pack_size):
    values = COSTLY | {"order_cost": order_cost, "pack_size": pack_size}
    items = item("a", **values), item("b", annual_demand=1825, shelf_life_days=20, **values)
    seller = supplier(*items, tiers=[Tier(0, 0), Tier(300, 30, price_discount=0.02)])
    found = planned(seller, np.tile([20, 5], (70, 1)), on_hand=45)
    steady = plan_calendar(found.request).next_order
    assert found.next_order.delivery == steady.delivery
    assert [line.packs for line in found.next_order.lines] == [line.packs for line in steady.lines]


@pytest.mark.parametrize("order_cost", [0.01, 3, 12])
def test_with_next_to_no_variance_the_futures_come_to_the_steady_order(order_cost):
    loaf = item(
        **COSTLY, annual_demand=365_000, order_cost=order_cost, pack_size=100, unit_cost=0.05
    )
    plan = planned(supplier(loaf), 1000 + 0.01 * noisy(1, 140), on_hand=1000 * 1.006)
    order, steady = plan.next_order, plan_calendar(plan.request).next_order
    assert plan.stock[0].on_forecast
    assert (order.delivery, order.next_delivery) == (steady.delivery, steady.next_delivery)
    assert abs(order.lines[0].packs - steady.lines[0].packs) <= 1


@pytest.mark.parametrize(("price", "salvage"), [(1.25, 0), (2, 0), (5, 0), (2, 0.7), (2, -2)])
def test_a_one_day_life_gives_the_textbook_newsvendor_quantity(price, salvage):
    sold = np.random.default_rng(0).permutation(stats.poisson.ppf(np.arange(0.5, 364) / 364, 20))
    loaf = item(shelf_life_days=1, selling_price=price, salvage_value=salvage)
    (line,) = planned(supplier(loaf), sold).next_order.lines
    assert line.quantity == pytest.approx(
        stats.poisson.ppf((price - 1) / (price - salvage), 20), abs=1
    )
    assert line.reason is Reason.PROFIT
    assert line.sell_out_chance == pytest.approx(stats.poisson.sf(line.quantity - 1, 20), abs=0.1)
    left = np.maximum(line.quantity - np.arange(60), 0) @ stats.poisson.pmf(np.arange(60), 20)
    assert line.expected_waste == pytest.approx(left, abs=0.7)


def test_an_item_that_always_sells_out_is_ordered_up():
    seller = supplier(item(shelf_life_days=1))
    assert units(planned(seller, [20] * 56, stock=[5] * 56)) == {"Loaf": 20}
    assert units(planned(seller, [20] * 56, stock=[0] * 56))["Loaf"] >= 25


@pytest.mark.parametrize("selling_price", [2.5, None])
@pytest.mark.parametrize("alone", [False, True])
def test_a_dead_item_is_on_no_order(alone, selling_price):
    sold = noisy(20, 200, items=2)
    sold[-16:, 0] = 0
    items = [item("dead", selling_price=selling_price), item("live")][: 2 - alone]
    plan = planned(supplier(*items), sold[:, : len(items)])
    assert {line.item.name for order in plan.shown for line in order.lines} <= {"live"}
    assert plan.flagged("not_bought") == (items[0],)
    assert not plan.clashes


def test_a_busy_friday_is_stocked():
    sold, seller = noisy([10, 10, 10, 10, 40, 10, 10], 140), supplier(item(shelf_life_days=1))
    ordered = [units(planned(seller, sold, today=day(n)))["Loaf"] for n in (2, 3, 4)]
    assert ordered == pytest.approx([11, 42, 11], rel=0.15)


def test_an_event_moves_its_own_days_and_items_and_is_not_learned_from():
    seller, sold = supplier(*(item(n, shelf_life_days=1) for n in "ab")), noisy(20, 140, items=2)
    usual = units(planned(seller, sold))
    fair = DemandEvent(day(1), day(1), 2.0, np.array([0]))
    assert units(planned(seller, sold, events=[fair])) == pytest.approx(
        {"a": 2 * usual["a"], "b": usual["b"]}, abs=2
    )
    shut = DemandEvent(day(1), day(2), 0.0, np.arange(2))
    assert planned(seller, sold, events=[shut]).next_order.delivery == day(3)
    sold[-7:, 0] *= 3
    past = DemandEvent(day(-7), day(-1), 3.0, np.array([0]))
    assert units(planned(seller, sold, events=[past])) == pytest.approx(usual, abs=1)


def test_it_waits_while_stock_lasts_and_longer_where_a_delivery_is_dear():
    def order(cost):
        return planned(supplier(item(order_cost=cost, **COSTLY)), POISSON, on_hand=100).next_order

    assert day(2) <= order(0.001).delivery < order(200).delivery <= day(6)
    assert (order(30).next_delivery - order(30).delivery).days > 7


@pytest.mark.parametrize(("discount", "tier"), [(0.001, 1), (0.08, 2)])
def test_a_tier_is_topped_up_to_only_where_that_pays(discount, tier):
    tiers = [Tier(0, 0), Tier(420, 0, price_discount=discount)]
    items = item("keeps", holding_cost=2), item("spoils", shelf_life_days=7)
    seller = supplier(*items, tiers=tiers, delivery_days={1})
    plan = planned(seller, noisy(20, 364, items=2))
    keeps, spoils = plan.next_order.lines
    assert plan.next_order.tier == tier
    assert (keeps.top_up > 60, spoils.top_up < 10) == (tier == 2, True)
    choices = explain_order(plan).candidates
    assert {choice.offer.tier for choice in choices} == {1, 2}
    assert max(choices, key=lambda choice: choice.profit_a_day).verdict is Verdict.BEST


def test_a_top_up_never_piles_up_slow_goods():
    items = item("bread", shelf_life_days=1), item("tea")
    seller = supplier(*items, tiers=[Tier(0, 0, freight=9), Tier(80, 0)])
    sold = noisy(20, 364, items=2)
    assert planned(seller, sold, on_hand=[20, 100]).next_order.tier == 2
    assert planned(seller, sold, on_hand=[20, 600]).next_order.tier == 1


def test_a_line_is_raised_to_a_price_break_that_pays():
    def line(price):
        loaf = item(shelf_life_days=1, price_breaks=(PriceBreak(26, price),))
        return planned(supplier(loaf), POISSON).next_order.lines[0]

    assert (line(0.7).quantity, line(0.99).quantity < 24) == (26, True)


@pytest.mark.parametrize("service", [0.9, 0.99])
def test_with_no_selling_price_a_line_meets_the_fill_rate(service):
    items = [item(str(n), selling_price=None, shelf_life_days=1) for n in range(30)]
    plan = planned(supplier(*items), noisy(20, 364, items=30), service=service)
    sold = np.minimum.outer(list(units(plan).values()), np.arange(60))
    served = (sold @ stats.poisson.pmf(np.arange(60), 20)).mean() / 20
    assert service <= served < service + (1 - service) / 3  # whole units serve a little more
    assert {line.reason for line in plan.next_order.lines} == {Reason.FILL_RATE}
    assert plan.flagged("unpriced") == tuple(items)


def test_weekly_records_and_a_lead_time_of_weeks():
    loaf = item(lead_time_days=21, **COSTLY | {"decay_rate": 0})
    lots = [Lot("Loaf", day(n), 140) for n in (7, 14)]
    ask = {"lots": lots, "placed": {lot.delivery for lot in lots}}
    weekly = noisy(140, 80)
    order = planned(
        supplier(loaf, delivery_days={0}), weekly, 140, period=Period.WEEK, ask=ask
    ).next_order
    assert (order.place_by, order.delivery, order.next_delivery) == (day(0), day(21), day(28))
    assert 150 < order.lines[0].quantity < 220


def test_a_slow_item_is_bought_only_if_it_sells_before_it_spoils():
    sold = np.column_stack([noisy(0.15, 364), noisy(0.15, 364), POISSON])
    items = (
        item("keeps", annual_demand=55),
        item("spoils", annual_demand=55, shelf_life_days=1),
        item(),
    )
    ordered = units(planned(supplier(*items), sold))
    assert (1 <= ordered["keeps"] <= 4, "spoils" in ordered) == (True, False)


def test_an_item_with_no_records_keeps_the_steady_rules():
    sold = np.column_stack([np.full(364, np.nan), POISSON])
    items = item("steady", annual_demand=3650, safety_days=2), item()
    plan = planned(supplier(*items, delivery_days={1, 4}), sold, on_hand=[30, 20])
    steady, recorded = plan.next_order.lines
    assert (steady.quantity, steady.sell_out_chance, steady.reason) == (30, None, Reason.NEEDED)
    assert recorded.sell_out_chance is not None
    assert explained("steady", supplier(*items), sold) is None


def test_the_candidates_show_that_the_line_earns_most():
    found = explained("Loaf", supplier(item(shelf_life_days=1, pack_size=4)), POISSON)
    fewer, this, more = found.candidates
    assert [each.quantity for each in found.candidates] == [16, 20, 24]
    assert this.chosen
    assert fewer.profit < this.profit > more.profit
    assert fewer.lost_margin > this.lost_margin > more.lost_margin
    assert this.profit == pytest.approx(2.5 * this.sold - 20, abs=0.01)
    assert this.waste_cost == pytest.approx(this.wasted)
    assert all(each.low < each.expected < each.high for each in found.days)
    assert found.past[-1] == (day(-1), POISSON[-1, 0])


def test_a_fix_is_priced_with_its_lost_sales():
    seller, sold = (
        supplier(*(item(n, shelf_life_days=1, pack_size=2) for n in "ab")),
        noisy(20, 364, 2),
    )
    free, held = planned(seller, sold), planned(seller, sold, ask={"fixes": {"a": 10}})
    assert units(held) == {"a": 10, "b": units(free)["b"]}
    assert held.next_order.lines[0].reason is Reason.FIXED
    was, now = (
        explained("a", seller, sold, ask={"fixes": x}).candidates[1] for x in ({}, {"a": 10})
    )
    assert cost_of_fixes(held) == pytest.approx(
        (was.profit - now.profit, now.lost_margin - was.lost_margin), abs=0.01
    )
    assert planned(seller, sold, ask={"fixes": {"a": 0, "b": 0}}).next_order.delivery == day(2)
    with pytest.raises(FixRefused, match="not whole packs"):
        planned(seller, sold, ask={"fixes": {"a": 5}})


def test_stale_records_are_said_to_be_stale():
    found = problem(supplier(), POISSON).forecast
    days = [Outlook(day(n), found, 0.97, POISSON, ()).stale_days for n in (0, 6, 30)]
    assert days == [0, 0, 31]


def random_item(rng, name, rate):
    def either(*values):
        return values[rng.integers(len(values))]

    pack = either(1, 1, 0.5, 6, 24)
    return item(
        name, annual_demand=365 * rate, unit_cost=either(0.35, 4), selling_price=either(None, 5, 9),
        order_cost=either(0.01, 8, 50), decay_rate=either(0, 3, 90), pack_size=pack,
        shelf_life_days=either(None, 0.5, 3, 30), lead_time_days=either(0, 1, 9),
        min_order=either(None, 2 * pack), max_order=either(None, None, 5 * pack),
        holding_cost=either(0.01, 2), capital_rate=0.1, earned_rate=0.04,
        price_breaks=either((), (), (PriceBreak(30, 0.3),)),
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(40))
def test_any_order_keeps_the_limits_and_comes_again_from_the_same_input(seed):
    rng = np.random.default_rng(seed)
    rates = rng.choice([0.1, 3, 60], rng.integers(1, 5))
    sold = np.where(rng.random(len(rates)) < 0.8, rng.poisson(rates, (60, len(rates))), np.nan)
    sold[:, -1] = rng.poisson(rates[-1] + 1, 60)
    by_calendar = (Instalment(0.5, DueRule(0)), Instalment(0.5, DueRule(30, month_end=True)))
    tiers = [
        Tier(0, 0, freight=15, instalments=by_calendar),
        Tier(200, 30, early_discount=0.02, early_days=10),
    ]
    items = [random_item(rng, str(n), rate) for n, rate in enumerate(rates)]
    days = set(rng.choice(7, rng.integers(1, 7)).tolist())
    seller = supplier(*items, tiers=tiers, delivery_days=days, min_order_value=rng.choice([0, 40]))
    on_hand = rng.choice([0, 4, 40]) * rates
    plan = planned(seller, sold, on_hand)
    assert replace(plan, request=None) == replace(planned(seller, sold, on_hand), request=None)
    deliveries = [order.delivery for order in plan.shown]
    assert deliveries == sorted(set(deliveries))
    for order in plan.shown:
        assert (order.delivery.weekday() in days, order.place_by >= day(0)) == (True, True)
        is_warned = any(isinstance(alert, Clash) for alert in plan.warnings)
        assert order.order_value >= order.offer.min_amount or is_warned
        for line in order.lines:
            assert (line.item.min_order or 0) <= line.quantity <= (line.item.max_order or np.inf)
            assert line.quantity == line.packs * line.item.pack_size > 0
            assert 0 <= (line.expected_waste or 0) <= line.quantity + 1e-9


def test_a_large_pack_of_a_slow_item_does_not_stretch_the_cover_past_its_life():
    values = {"order_cost": 10, "holding_cost": 2, "unit_cost": 10, "selling_price": 25}
    items = (
        item("keeps", annual_demand=36, **values),
        item("spoils", annual_demand=55, shelf_life_days=60, pack_size=12, **values),
    )
    order = planned(
        supplier(*items), np.hstack([noisy(0.1, 364), noisy(0.15, 364, seed=1)])
    ).next_order
    assert (order.next_delivery - order.delivery).days <= 75
    assert order.lines[0].expected_waste == 0


def test_an_item_that_a_limit_leaves_short_is_named_and_sure_to_sell_out():
    items = item("capped", max_order=8), item("expires", shelf_life_days=2), item()
    plan = planned(supplier(*items, delivery_days={1}), noisy(20, 140, items=3))
    assert plan.flagged("going_short") == items[:2]
    assert [line.sell_out_chance for line in plan.next_order.lines[:2]] == [1, 1]


def test_an_item_too_slow_for_the_next_order_still_comes_in_time():
    items = (
        item("near", order_cost=30, **COSTLY),
        item("far", order_cost=30, lead_time_days=21, **COSTLY | {"decay_rate": 0}),
    )
    plan = planned(supplier(*items), noisy(20, 140, 2), [150, 430], ask={"days": 40})
    far = next(order for order in plan.orders if "far" in {line.item.name for line in order.lines})
    assert (far.place_by, far.delivery) == (day(0), day(21))


def test_nothing_is_bought_for_the_weeks_that_the_shop_is_shut():
    shut = DemandEvent(day(1), day(21), 0.0, np.arange(1))
    plan = planned(supplier(item(shelf_life_days=3)), POISSON, 20, events=[shut])
    assert plan.next_order.delivery == day(22)


def test_one_bulk_sale_is_not_taken_for_the_new_demand():
    seller, sold = supplier(item(shelf_life_days=4)), noisy(10, 120)
    usual, sold[-1] = units(planned(seller, sold))["Loaf"], 400
    assert units(planned(seller, sold))["Loaf"] < 2.5 * usual


def test_a_season_that_has_come_again_is_stocked_and_named():
    year = np.tile([3.0, 3, 1, 1, 1, 2, 1, 1, 0.5, 1, 1, 1, 1], 4)
    sold, seller = noisy(140 * year, 104), supplier(item(shelf_life_days=1))
    two_years, one = (planned(seller, weeks, period=Period.WEEK) for weeks in (sold, sold[52:]))
    assert units(two_years)["Loaf"] > 2 * 20 > units(one)["Loaf"]
    assert explained("Loaf", seller, sold, period=Period.WEEK).season > 0.7
    assert explained("Loaf", seller, sold[52:], period=Period.WEEK).season == 0


def warned(plan, kind):
    return [each for each in plan.warnings if isinstance(each, kind)]


def test_stock_runs_out_on_the_day_that_the_forecast_gives():
    seller = supplier(item(), delivery_days=frozenset([0]))
    busy_wednesday = noisy([5, 5, 100, 5, 5, 10, 10], 140)
    plan = planned(seller, busy_wednesday, on_hand=90)  # 4.5 days of the yearly rate
    assert plan.stock[0].runs_out == plan.next_order.runs_out_before[0] == day(2)
    (short,) = warned(plan, Shortage)
    assert (short.start, short.until) == (day(2), day(7))


def test_nothing_runs_out_while_the_shop_is_shut_but_stock_expires():
    shut = [DemandEvent(day(1), day(9), 0.0, np.array([0]))]
    counts = [Count("Loaf", 50, day(0), expires=day(5))]
    plan = planned(supplier(), POISSON, events=shut, ask={"counts": counts})
    assert (plan.next_order.delivery, warned(plan, Shortage)) == (day(10), [])
    (expiry,) = warned(plan, Expiry)
    assert (expiry.quantity, expiry.on) == (pytest.approx(30, abs=2), day(5))


@pytest.mark.parametrize("seed", range(10))
def test_with_next_to_no_variance_the_dates_are_the_steady_models(seed):
    rng = np.random.default_rng(seed)
    here, coming, expires, comes = rng.integers(2, [400, 400, 20, 30]).tolist()
    ask = {
        "counts": [Count("Loaf", here + 0.5, day(0), expires=day(expires))],
        "lots": [Lot("Loaf", day(comes), coming)],
    }
    seller = supplier(item(shelf_life_days=20, decay_rate=seed))
    plan = planned(seller, 20 + 1e-4 * noisy(1, 140), ask=ask)
    steady = plan_calendar(plan.request)
    assert plan.stock[0].on_forecast
    assert plan.stock == (replace(steady.stock[0], on_forecast=True),)
    counted = [x for x in steady.warnings if isinstance(x, Expiry) and not x.delivery]
    ours = [x for x in warned(plan, Expiry) if not x.delivery]
    assert {x.on: x.quantity for x in ours} == pytest.approx(
        {x.on: x.quantity for x in counted}, abs=0.1
    )


def test_a_wait_for_an_order_that_is_placed_is_still_warned_of():
    ask = {"lots": [Lot("Loaf", day(7), 200)], "placed": {day(7)}}
    plan = planned(supplier(item(lead_time_days=7)), POISSON, on_hand=70, ask=ask)
    assert (day(3), day(7)) in [(each.start, each.until) for each in warned(plan, Shortage)]


def test_a_line_that_the_planner_drops_is_not_said_to_be_unprofitable():
    seller = supplier(item("a"), item("b"))
    assert not planned(seller, noisy(20, 140, items=2), ask={"fixes": {"a": 0}}).flagged(
        "going_short"
    )


@pytest.mark.parametrize(("life", "lead"), [(1, 1), (1, 3), (2, 1), (3, 5), (None, 0), (None, 4)])
def test_the_par_rule_of_a_replay_serves_a_steady_shop_and_wastes_no_more_than_its_extra(
    life, lead
):
    seller = supplier(item(shelf_life_days=life, lead_time_days=lead))
    par = replay(seller, history(np.full(100, 100.0)), days=28).par
    assert par.share_served == pytest.approx(1)
    assert par.waste <= 0.2 * 100 * 28 + 1e-6


@pytest.mark.parametrize("decay_rate", [4, 20, 100, 1000])
def test_fast_decay_needs_no_shelf_life(decay_rate):
    def ordered(life):
        items = (item(str(n), decay_rate=decay_rate, shelf_life_days=life) for n in range(20))
        plan = planned(supplier(*items), noisy(20, 140, items=20), on_hand=30)
        lines = plan.next_order.lines if plan.next_order else ()
        return [sum(x.quantity for x in lines), sum(x.sell_out_chance for x in lines)]

    assert ordered(None) == pytest.approx(ordered(14), rel=0.03, abs=0.15)


def test_a_price_break_is_not_bought_again_while_the_last_one_lasts():
    loaf = item(price_breaks=[PriceBreak(200, 0.9)], holding_cost=0.3)
    seller = supplier(loaf, item("Milk", shelf_life_days=1))
    assert units(planned(seller, noisy(20, 140, items=2), on_hand=0))["Loaf"] == 200
    assert "Loaf" not in units(planned(seller, noisy(20, 140, items=2), on_hand=[150, 0]))


def test_a_least_order_that_outlasts_its_life_is_bought_while_it_pays():
    money = {"selling_price": 3, "salvage_value": -0.2, "holding_cost": 3, "order_cost": 2}
    loaf = item(shelf_life_days=2, min_order=66, **money)
    seller = supplier(loaf, delivery_cost=0.001)
    ours = replay(seller, history(noisy([16, 16, 18, 20, 24, 30, 16], 140)), days=28).ours
    assert ours.share_served > 0.95


@pytest.mark.parametrize("price", [2.5, None])
@pytest.mark.parametrize("size", [0.001, 1 / 24, 1000])
def test_the_order_is_the_same_in_any_unit(size, price):
    def packs(size):
        money = {"unit_cost": 1 / size, "selling_price": price and price / size}
        loaf = item(**money, annual_demand=max(7300 * size, 1), pack_size=size, shelf_life_days=3)
        sold = size * noisy(20, 140, spread=0.3)
        return planned(supplier(loaf), sold, on_hand=25 * size).next_order.lines[0].packs

    assert packs(size) == pytest.approx(packs(1), abs=2)
