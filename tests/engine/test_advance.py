"""Paying in advance, against equations 8 and 9 as printed and interest worked by hand."""

from dataclasses import replace
from datetime import timedelta

import pytest

from engine import Request, Supplier, Tier, plan_calendar, solve
from engine.credit import ON_ORDER, PREPAID, DueRule, Instalment
from engine.item.bargaining import credit_worth
from tests.cases import ITEM, random_case, textbook_cost, textbook_cycle
from tests.engine.joint.suppliers import MONDAY, priced

DEPOSIT = Tier(0, 0, instalments=[Instalment(0.4, ON_ORDER), Instalment(0.6, DueRule(45))])
SLOW = replace(ITEM, lead_time_days=20)


def by_hand(item, quantity):
    cycle, price = textbook_cycle(item, quantity), item.unit_cost
    interest = quantity * price * item.capital_rate * item.lead_time_days / 365 / cycle
    advance = textbook_cost(item, price, 0, cycle) + interest
    return 0.4 * advance + 0.6 * textbook_cost(item, price, 45 / 365, cycle)


@pytest.mark.parametrize("seed", range(25))
def test_the_order_and_the_optimum_are_the_cheapest(seed):
    item = replace(random_case(seed)[0], lead_time_days=30 * (seed + 1))
    solution = solve(item, [DEPOSIT])
    for answer, step in ((solution.order, 1), (solution.exact, solution.exact.quantity / 1000)):
        less, cost, more = (by_hand(item, answer.quantity + n * step) for n in (-1, 0, 1))
        assert answer.annual_cost == pytest.approx(cost, rel=1e-9)
        assert less >= cost <= more


def test_the_paper_takes_the_mean_days_or_none():
    assert solve(SLOW, [DEPOSIT]).paper == solve(SLOW, [Tier(0, 19)]).paper
    prepaid = solve(SLOW, [Tier(0, 0, instalments=PREPAID)])
    assert prepaid.paper == solve(SLOW, [Tier(0, 0)]).paper
    assert prepaid.order.pay_days == -20
    assert credit_worth(prepaid).annual_worth == pytest.approx(-69, abs=0.2)


def test_a_discount_for_prepaying_is_not_worth_a_long_wait():
    tier = Tier(0, 30, early_discount=0.01, early_days=0, early_on_order=True)
    items = (replace(ITEM, lead_time_days=days) for days in (1, 60))
    assert [solve(item, [tier]).order.pay_early for item in items] == [True, False]


def test_paying_the_balance_early_leaves_the_advance_where_it_is():
    order = solve(SLOW, [replace(DEPOSIT, early_discount=0.05, early_days=10)]).order
    assert (order.pay_early, order.pay_days) == (True, 0.6 * 10 - 0.4 * 20)


def test_an_order_on_the_calendar_pays_from_the_day_that_its_slowest_line_is_ordered():
    items = [SLOW, replace(ITEM, name="Quick", lead_time_days=1)]
    request = Request(Supplier(items, [DEPOSIT]), MONDAY)
    order = next(o for o in plan_calendar(request).orders if len(o.lines) == 2)
    assert [day for day, _ in order.payments] == [order.delivery + timedelta(n) for n in (-20, 45)]

    on_delivery = Tier(0, 0, instalments=[Instalment(0.4, DueRule()), DEPOSIT.instalments[1]])
    orders = [(MONDAY + timedelta(20), 1, False, {SLOW.name: 100, "Quick": 100})]
    dear, cheap = (
        priced(Request(Supplier(items, [tier]), MONDAY), orders).costs[0]
        for tier in (DEPOSIT, on_delivery)
    )
    assert dear - cheap == pytest.approx(0.4 * 1000 * 0.1 * 20 / 365)
