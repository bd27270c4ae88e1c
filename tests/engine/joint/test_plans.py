"""Plans keep the rules, are good, and do not change without cause."""

import math
import pickle
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from engine import Supplier, Tier
from engine.joint import Count, Lot, Reason, Request, Rule, first_orders, plan_calendar
from profiles.storage.disk.locations import EXAMPLES
from profiles.supplier import document
from tests.engine.joint.checking import broken_rules
from tests.engine.joint.suppliers import (
    CASES,
    MONDAY,
    TEXTBOOK,
    awkward,
    best_textbook_cost,
    day,
    made_up,
    request_of,
    textbook,
)


def example(stem):
    return document.parse((EXAMPLES / f"{stem}.toml").read_text(encoding="utf-8")).supplier


def outline(orders):
    return [(o.delivery, o.offer, [(x.item.name, x.quantity) for x in o.lines]) for o in orders]


def stocked(seed, size=6):
    """A request with one to three weeks of every item in stock."""
    supplier = made_up(seed, size)
    counts = [
        Count(item.name, item.annual_demand / 365 * (14 + number * 2), MONDAY, day(30))
        for number, item in enumerate(supplier.items)
    ]
    return Request(supplier, MONDAY, 42, counts=counts)


@pytest.mark.parametrize("seed", range(12))
def test_seeded_plans_keep_all_four_rules(seed):
    plan = plan_calendar(Request(made_up(seed, [1, 3, 8, 20, 60, 300][seed % 6]), day(75), 35))
    assert plan.orders
    assert (broken_rules(plan), plan.clashes) == ([], ())


@pytest.mark.parametrize("seed", range(30))
def test_awkward_plans_break_a_rule_only_where_they_name_a_clash(seed):
    plan = plan_calendar(awkward(seed))
    excused = set()
    for clash in plan.clashes:
        if clash.broken is Rule.MIN_ORDER_VALUE:
            excused |= {
                (2, order.delivery) for order in plan.shown if order.delivery >= clash.first
            }
        else:
            excused |= {(3, item.name) for item in clash.items}
    assert set(broken_rules(plan)) <= excused


@pytest.mark.parametrize("seed", range(12))
def test_money_adds_up_to_the_cent_and_dates_follow_the_terms(seed):
    def cents(money):
        return Decimal(repr(money))

    for order in plan_calendar(awkward(seed)).shown:
        assert sum(cents(line.value) for line in order.lines) == cents(order.order_value)
        off = cents(order.discount) + cents(order.early_discount)
        assert cents(order.order_value) - off + cents(order.freight) == cents(order.invoice_total)
        net = order.order_value * order.offer.price_share + order.freight
        assert order.invoice_total == pytest.approx(net, abs=0.00501)
        lead = max(line.item.lead_time_days or 0 for line in order.lines)
        latest = order.delivery - timedelta(math.ceil(lead))
        while latest in awkward(seed).supplier.closed_dates:
            latest -= timedelta(1)
        assert order.place_by == latest >= MONDAY
        assert (order.pay_by - order.delivery).days == order.offer.pay_days


def test_the_papers_example_orders_about_600_units_every_86_or_87_days():
    plan = plan_calendar(Request(example("paper-example"), MONDAY, 731))
    assert {order.tier for order in plan.orders} == {3}
    assert all(600 <= order.lines[0].quantity <= 605 for order in plan.orders)
    assert {(b.delivery - a.delivery).days for a, b in pairwise(plan.orders)} <= {86, 87}
    year = plan_calendar(replace(plan.request, days=364))
    assert max(plan.annual_cost, year.annual_cost) <= 13_245


@pytest.mark.parametrize("number", [1, 10, 12, 13])
def test_weekly_reference_cases_beat_the_best_known(number):
    assert plan_calendar(request_of(CASES[number])).annual_cost < CASES[number]["best_known"]


def test_main_orders_do_not_crowd_the_other_plans_out_of_the_beam():
    case, plan = CASES[14], plan_calendar(request_of(CASES[14]))
    assert plan.annual_cost - plan.floor < 1.01 * (case["best_known"] - case["floor"])


@pytest.mark.parametrize("problem", TEXTBOOK[:2])
def test_textbook_problems_are_within_one_percent(problem):
    plan = plan_calendar(Request(textbook(*problem), MONDAY, 364))
    assert plan.annual_cost - plan.floor == pytest.approx(best_textbook_cost(*problem), rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_a_longer_plan_extends_a_shorter_one_and_the_same_input_gives_the_same(seed):
    request = awkward(seed)
    short, long = (plan_calendar(replace(request, days=days)) for days in (1, 50))
    assert short.next_order == long.next_order
    middle = plan_calendar(replace(request, days=20))
    assert middle.orders == long.orders[: len(middle.orders)]
    assert middle == plan_calendar(replace(request, days=20))
    assert first_orders(long.request, 2) == long.orders[:2]


@pytest.mark.parametrize("seed", range(6))
def test_tomorrows_plan_is_todays_when_stock_sells_as_expected(seed):
    today = plan_calendar(stocked(seed))
    counts = [Count(each.item.name, each.on_hand, day(1), day(30)) for each in
              plan_calendar(replace(today.request, today=day(1), days=1)).stock]  # fmt: skip
    tomorrow = plan_calendar(replace(today.request, today=day(1), days=41, counts=counts))
    assert today.next_order.place_by > MONDAY
    assert outline(tomorrow.orders) == outline(today.orders)


@pytest.mark.parametrize("seed", range(6))
def test_placing_the_first_order_leaves_the_rest_of_the_plan(seed):
    plan = plan_calendar(stocked(seed))
    first, *rest = plan.orders
    lots = [Lot(line.item.name, first.delivery, line.quantity) for line in first.lines]
    after = plan_calendar(replace(plan.request, lots=lots, placed={first.delivery}))
    assert outline(after.orders) == outline(rest)


@pytest.mark.parametrize("weekday", range(7))
def test_the_example_with_a_stock_sheet_makes_a_top_up_on_any_day(weekday):
    rows = (EXAMPLES / "riverside-wholesale-stock.csv").read_text(encoding="utf-8").splitlines()
    supplier, today = example("riverside-wholesale"), day(weekday)
    names = {item.code: item.name for item in supplier.items}
    counts = [Count(names[row[:4]], float(row.rpartition(",")[2]), today) for row in rows[1:]]
    plan = plan_calendar(Request(supplier, today, 7, counts=counts))
    assert Reason.FREE_FREIGHT in {line.reason for line in plan.next_order.lines}
    assert plan.warnings == ()


def test_a_hundred_tiers_are_no_worse_than_the_first_alone():
    supplier = made_up(1, 4)
    tiers = [Tier(100 * n, 7 + n // 4, price_discount=n / 2500) for n in range(100)]
    many, one = (
        plan_calendar(Request(Supplier(supplier.items, some), MONDAY, 60))
        for some in (tiers, tiers[:1])
    )
    assert broken_rules(many) == []
    assert many.annual_cost < one.annual_cost


def test_a_plan_can_be_sent_to_another_process():
    plan = plan_calendar(awkward(1))
    assert pickle.loads(pickle.dumps(plan)) == plan


def test_the_calendar_is_loaded_only_when_it_is_asked_for():
    code = "import sys, engine; a = 'engine.joint' in sys.modules; print(a, engine.Lot.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False Lot\n"
