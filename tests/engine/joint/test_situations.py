"""Stock, lots on their way, fixes and rules that clash, on items simple enough to do by hand."""

import math
import pickle
from datetime import date

import pytest

from engine import ModelError, Tier
from engine.joint import (
    Clash,
    Count,
    Expiry,
    FixRefused,
    Lot,
    Reason,
    Rule,
    Shortage,
    Uncounted,
    cost_of_fixes,
)
from tests.engine.joint.checking import broken_rules
from tests.engine.joint.suppliers import MONDAY, day, good, plan_for

MILK, RICE = good("Milk"), good("Rice")
MONDAYS = {"delivery_days": frozenset({0})}


def lines(order):
    return {line.item.name: line.quantity for line in order.lines}


def test_an_item_with_no_count_is_empty_until_its_lead_time_has_passed():
    item = good(lead_time_days=2.5)
    plan = plan_for(item)
    assert (plan.next_order.place_by, plan.next_order.delivery) == (MONDAY, day(3))
    assert plan.warnings == (Shortage(item, MONDAY, day(3), 3), Uncounted((item,)))
    assert (plan.delivery_cost, plan.delivery_cost_assumed) == (20, True)


def test_the_delivery_is_the_last_that_keeps_the_safety_stock():
    terms = {"delivery_days": frozenset({0, 3}), "closed_dates": frozenset({day(10)})}
    plan = plan_for(good(safety_days=2), stock={"Milk": 155}, terms=terms)
    assert (plan.next_order.delivery, plan.next_order.runs_out_before) == (day(7), (day(15),))
    assert plan.warnings == ()


def test_an_old_count_is_projected_with_what_came_since():
    counts = [Count("Milk", 999, day(-9)), Count("Milk", 50, day(-4))]
    lots = [Lot("Milk", day(n), units) for n, units in [(-5, 999), (-4, 20), (0, 30), (5, 40)]]
    (stock,) = plan_for(MILK, counts=counts, lots=lots).stock
    assert (stock.counted, stock.on_order, stock.runs_out) == (day(-4), 40, day(10))
    assert stock.on_hand == pytest.approx(60)


def test_batches_sell_by_their_dates_and_the_rest_expires():
    counts = [Count("Milk", 40, MONDAY, day(20)), Count("Milk", 100, MONDAY, day(3))]
    plan = plan_for(MILK, counts=counts)
    assert (plan.stock[0].on_hand, plan.stock[0].runs_out) == (140, day(7))
    assert plan.warnings == (Expiry(MILK, pytest.approx(70), day(3), None, False),)


def test_stock_past_its_date_is_not_stock():
    plan = plan_for(MILK, counts=[Count("Milk", 100, MONDAY, day(-2))])
    assert (plan.stock[0].on_hand, plan.next_order.delivery) == (0, MONDAY)
    assert plan.warnings == (Expiry(MILK, 100, MONDAY, None, False),)


def test_a_late_lot_is_bridged_and_no_more():
    plan = plan_for(MILK, stock={"Milk": 20}, lots=[Lot("Milk", day(6), 900)], placed={day(6)})
    assert [(order.delivery, lines(order)) for order in plan.orders] == [(day(2), {"Milk": 40})]


def test_a_date_with_a_placed_order_gets_no_second():
    assert plan_for(MILK, stock={"Milk": 50}, placed={day(5)}).next_order.delivery == day(4)


def test_stock_that_lasts_for_years_still_has_a_next_order():
    plan = plan_for(MILK, stock={"Milk": 20_000})
    assert (plan.orders, plan.annual_cost, plan.next_order.delivery) == ((), None, day(2000))
    assert plan.shown == (plan.next_order,)


@pytest.mark.parametrize(("items", "stock"), [((), {}), ((MILK,), {"Milk": 1e15})])
def test_with_nothing_ever_needed_there_is_no_order(items, stock):
    plan = plan_for(*items, stock=stock)
    assert (plan.shown, plan.annual_cost, plan.warnings) == ((), None, ())


def test_stock_is_built_up_before_a_closure_that_one_order_cannot_bridge():
    closed = frozenset(day(number) for number in range(10, 24))
    plan = plan_for(good(max_order=40), stock={"Milk": 30}, terms={"closed_dates": closed})
    assert (broken_rules(plan), plan.warnings) == ([], ())


def test_fractional_packs_have_no_binary_dust():
    for order in plan_for(good(pack_size=0.1, annual_demand=36.7), days=365).orders:
        assert order.lines[0].quantity == round(order.lines[0].packs / 10, 1)


def test_lines_rounded_to_the_cent_still_reach_the_minimum():
    items = [good(f"Seed {n}", unit_cost=0.0014, annual_demand=36.5) for n in range(9)]
    order = plan_for(*items, terms={"min_order_value": 50}).next_order
    assert order.order_value >= 50


@pytest.mark.parametrize(
    ("limits", "broken", "kept"),
    [
        ({"shelf_life_days": 5}, Rule.DEMAND, (Rule.SHELF_LIFE, Rule.DELIVERY_DAYS)),
        (
            {"shelf_life_days": 8, "safety_days": 2},
            Rule.SAFETY_DAYS,
            (Rule.SHELF_LIFE, Rule.DELIVERY_DAYS),
        ),
        ({"max_order": 50}, Rule.DEMAND, (Rule.MAX_ORDER, Rule.DELIVERY_DAYS)),
        ({"max_order": 50, "min_order": 60}, Rule.DEMAND, (Rule.MAX_ORDER, Rule.MIN_ORDER)),
        ({"max_order": 50, "pack_size": 60}, Rule.DEMAND, (Rule.MAX_ORDER, Rule.PACK_SIZE)),
        ({"lead_time_days": 1e15}, Rule.DEMAND, (Rule.LEAD_TIME,)),
    ],
)
def test_a_clash_is_named_and_the_rest_is_still_planned(limits, broken, kept):
    item = good(**limits)
    plan = plan_for(item, RICE, terms=MONDAYS)
    assert [(each.broken, each.kept, each.items) for each in plan.clashes] == [
        (broken, kept, (item,))
    ]
    assert broken_rules(plan) in ([], [(3, "Milk")])
    assert "Rice" in lines(plan.next_order)
    short = {each.item for each in plan.warnings if isinstance(each, Shortage)}
    assert short == ({item} if broken is Rule.DEMAND else set())


def test_a_short_shelf_life_is_filled_each_week_with_the_days_without_named():
    item = good(shelf_life_days=5)
    plan = plan_for(item, days=10, stock={"Milk": 0}, terms=MONDAYS)
    assert [lines(order) for order in plan.orders] == [{"Milk": 50}] * 2
    assert plan.warnings[1:] == (Shortage(item, day(5), day(7), pytest.approx(2)),)


def test_a_minimum_value_out_of_reach_is_a_clash_and_what_is_needed_is_still_listed():
    item = good(shelf_life_days=10)
    plan = plan_for(item, terms={"min_order_value": 5000})
    assert plan.clashes == (Clash(Rule.MIN_ORDER_VALUE, (Rule.SHELF_LIFE,), (item,), MONDAY),)
    assert lines(plan.next_order) == {"Milk": 100}


def test_an_order_waits_for_the_items_that_can_bring_it_to_the_minimum():
    items = good(shelf_life_days=10), good("Rice", lead_time_days=3)
    plan = plan_for(*items, days=7, terms={"min_order_value": 500})
    assert (plan.next_order.delivery, plan.next_order.order_value >= 500) == (day(3), True)
    assert [clash.kept[0] for clash in plan.clashes] == [Rule.MIN_ORDER_VALUE]


@pytest.mark.parametrize(
    "values",
    [
        {"annual_demand": 1e15, "unit_cost": 1e15},
        {"annual_demand": 1e-15},
        {"decay_rate": 1e15},
        {"decay_rate": 900, "safety_days": 400},
        {"safety_days": 1e15},
        {"shelf_life_days": 1e-15},
        {"pack_size": 1e15},
        {"pack_size": 1e-15},
        {"order_cost": 1e15},
        {"holding_cost": 0, "capital_rate": 1e-15, "earned_rate": 0},
        {"earned_rate": 1e15},
    ],
)
def test_absurd_values_give_finite_numbers(values):
    tiers = (Tier(0, 1e15), Tier(1e15, 1e15, price_discount=0.5))
    plan = plan_for(good(**values), RICE, tiers=tiers, days=8, terms=MONDAYS)
    assert "Rice" in lines(plan.next_order)
    money = [plan.annual_cost, *(x for o in plan.orders for x in (o.cost, o.invoice_total))]
    assert all(map(math.isfinite, money))


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ({"days": 732}, "days: must be a whole number from 1 to 731"),
        ({"days": 0}, "days: must be"),
        ({"stock": {"Kale": 1}}, "counts: the supplier has no item named Kale"),
        ({"fixes": {"Milk": -1}}, "must be from 0"),
        ({"counts": [Count("Milk", 1, date(2027, 1, 5))]}, "after today"),
    ],
)
def test_a_request_that_cannot_be_planned_says_why(arguments, problem):
    with pytest.raises(ModelError, match=problem):
        plan_for(MILK, **arguments)


@pytest.mark.parametrize("units", [10, 900])
def test_a_fixed_line_is_held_and_the_rest_is_planned_around_it(units):
    plan = plan_for(MILK, RICE, fixes={"Milk": units})
    (line, _) = plan.next_order.lines
    assert (line.quantity, line.reason) == (units, Reason.FIXED)
    assert broken_rules(plan) == []
    assert cost_of_fixes(plan).in_all > 1


def test_fixing_what_was_planned_costs_nothing():
    free = plan_for(MILK, RICE)
    assert cost_of_fixes(free) is None
    assert cost_of_fixes(plan_for(MILK, RICE, fixes=lines(free.next_order))).in_all == 0


def test_a_dropped_item_has_no_say_in_the_date_and_is_no_clash():
    plan = plan_for(MILK, RICE, stock={"Milk": 20, "Rice": 50}, fixes={"Milk": 0})
    assert (plan.next_order.delivery, list(lines(plan.next_order))) == (day(5), ["Rice"])
    assert plan.warnings == (Shortage(MILK, day(2), day(6), pytest.approx(4)),)


def test_dropping_the_only_item_passes_over_one_delivery():
    assert plan_for(MILK, fixes={"Milk": 0}, terms=MONDAYS).next_order.delivery == day(7)
    bridged = plan_for(MILK, fixes={"Milk": 0}, lots=[Lot("Milk", day(3), 200)], terms=MONDAYS)
    assert bridged.next_order.delivery == day(21)


@pytest.mark.parametrize(
    ("limits", "units", "problem"),
    [
        ({"pack_size": 24}, 50, "50 of Milk is not whole packs of 24: use 48 or 72"),
        ({"pack_size": 24, "min_order": 40}, 24, "under its least order of 40: use 48, or 0"),
        ({"pack_size": 24, "max_order": 100}, 120, "over its largest order of 100: use 96"),
        ({"lead_time_days": 4}, 10, "its lead time allows 2027-01-08 at the earliest"),
        ({"pack_size": 24, "max_order": 10}, 24, "cannot be ordered"),
    ],
)
def test_a_fix_that_cannot_be_held_says_what_can(limits, units, problem):
    with pytest.raises(FixRefused, match=problem) as refused:
        plan_for(good(**limits), RICE, fixes={"Milk": units})
    assert pickle.loads(pickle.dumps(refused.value)).item == "Milk"
