"""Reasons, the table of candidates, and the other looks at a plan."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Tier, solve
from engine.joint import (
    Cause,
    Count,
    Lot,
    Reason,
    Request,
    Verdict,
    cost_of_fixes,
    explain_order,
    plan_calendar,
    separate_plans,
    stock_curve,
)
from engine.joint.results import NextTier
from tests.engine.joint.suppliers import MONDAY, NET_30, awkward, day, good, made_up, plan_for

FRESH = good(shelf_life_days=7)
MONDAYS = {"delivery_days": frozenset({0}), "delivery_cost": 20}


@pytest.mark.parametrize(
    ("rice", "tiers", "terms", "reason"),
    [
        ({}, [NET_30], {}, Reason.NEEDED),
        ({"pack_size": 200}, [NET_30], {}, Reason.WHOLE_PACK),
        ({"min_order": 100}, [NET_30], {}, Reason.MIN_ORDER),
        ({"order_cost": 35}, [NET_30], {}, Reason.FEWER_LINES),
        ({}, [NET_30, Tier(800, 30, price_discount=0.05)], {}, Reason.GOOD_TERMS),
        ({}, [NET_30, Tier(1500, 30, price_discount=0.05)], {}, Reason.TIER),
        ({}, [Tier(0, 30, freight=40), Tier(400, 30)], {}, Reason.FREE_FREIGHT),
        ({}, [NET_30], {"min_order_value": 400}, Reason.MIN_VALUE),
    ],
)
def test_each_line_says_why_it_is_there(rice, tiers, terms, reason):
    order = plan_for(FRESH, good("Rice", **rice), tiers=tiers, terms=MONDAYS | terms).next_order
    assert [line.reason for line in order.lines] == [Reason.NEEDED, reason]
    assert (order.lines[0].needed, order.lines[0].runs_out) == (70, day(7))


@pytest.mark.parametrize(
    ("milk", "units", "cause"),
    [
        ({}, 90, Cause.RUNS_OUT),
        ({"safety_days": 3}, 150, Cause.SAFETY_STOCK),
        ({"lead_time_days": 2}, 30, Cause.ALREADY_LOW),
    ],
)
def test_the_item_that_sets_the_date_is_named_with_its_cause(milk, units, cause):
    plan = plan_for(good("Rice"), good(**milk), stock={"Rice": 900, "Milk": units}, terms=MONDAYS)
    deadline = explain_order(plan).deadline
    assert (plan.next_order.delivery, deadline.next_chance) == (day(7), day(14))
    assert (deadline.item.name, deadline.cause, deadline.runs_out) == (
        "Milk",
        cause,
        day(units / 10),
    )


def test_the_table_prices_a_top_up_and_says_what_is_out_of_reach():
    tiers = [Tier(0, 30, freight=15), Tier(300, 30), Tier(5000, 60)]
    plan = plan_for(FRESH, good("Rice", max_order=500), tiers=tiers, terms=MONDAYS)
    explanation = explain_order(plan)
    assert [(need.item.name, need.quantity) for need in explanation.needed] == [
        ("Milk", 70),
        ("Rice", 70),
    ]
    needed, free, far = explanation.candidates
    assert (needed.only_needed, needed.order_value, needed.verdict) == (True, 280, Verdict.DEARER)
    assert (free.verdict, free.offer.tier, free.extra_cost) == (Verdict.BEST, 2, 0)
    assert (far.verdict, far.order_value) == (Verdict.OUT_OF_REACH, 1140)
    assert 0 < needed.extra_cost < 15
    assert plan.next_order.next_tier == NextTier(3, 5000, 5000 - free.order_value)


def test_paying_at_term_is_the_same_order_dearer_by_the_discount():
    tiers = [Tier(0, 10, early_discount=0.02, early_days=10)]
    item = replace(FRESH, earned_rate=0)
    early, at_term = explain_order(plan_for(item, tiers=tiers, terms=MONDAYS)).candidates
    assert (early.offer.pay_early, early.verdict, at_term.order_value) == (True, Verdict.BEST, 140)
    assert at_term.extra_cost == pytest.approx(2.8)


@pytest.mark.parametrize("seed", range(12))
def test_every_order_is_the_best_of_its_table_and_every_offer_is_in_it(seed):
    plan = plan_calendar(replace(awkward(seed), days=14))
    tiers = plan.request.supplier.tiers
    for number, order in enumerate(plan.shown):
        rows = explain_order(plan, number).candidates
        (best,) = (row for row in rows if row.verdict is Verdict.BEST)
        assert (best.offer, best.order_value, best.extra_cost) == (
            order.offer,
            order.order_value,
            0,
        )
        assert all(row.extra_cost >= 0 for row in rows if row.verdict is Verdict.DEARER)
        offers = len(tiers) + sum(bool(tier.early_discount) for tier in tiers)
        assert len({row.offer for row in rows} - {None}) == offers


def test_fixing_an_order_to_only_what_is_needed_costs_about_what_the_table_says():
    tiers = [Tier(0, 30, freight=15), Tier(300, 30)]
    plan = plan_for(FRESH, good("Rice"), tiers=tiers, terms=MONDAYS)
    fixed = plan_calendar(replace(plan.request, fixes={"Milk": 70, "Rice": 70}))
    shown = explain_order(plan).candidates[0].extra_cost
    assert cost_of_fixes(fixed).in_all == pytest.approx(shown, rel=0.1)


def test_a_year_is_set_beside_the_separate_plans():
    supplier = made_up(3, 4, (0, 3))
    plan = plan_calendar(Request(supplier, MONDAY, 120))
    separate = separate_plans(plan)
    alone = [solve(item, supplier.tiers).order.annual_cost for item in supplier.items]
    assert separate.annual_cost == pytest.approx(sum(alone))
    assert separate.saving == pytest.approx(sum(alone) - plan.annual_cost)
    assert 0 < separate.share_saved < 1
    assert (separate.ignores_delivery_days, separate.ignores_stock_on_hand) == (True, False)


def test_plans_of_different_items_are_not_compared():
    plan = plan_for(FRESH, good("Rice"), stock={"Rice": 9000})
    assert (separate_plans(plan).saving, separate_plans(plan).not_in_plan) == (
        None,
        (good("Rice"),),
    )


def test_the_stock_curve_steps_at_each_expiry_and_delivery():
    counts, lots = [Count("Milk", 100, MONDAY, day(4))], [Lot("Milk", day(4), 30)]
    plan = plan_for(FRESH, days=10, counts=counts, lots=lots, terms=MONDAYS)
    curve = stock_curve(plan, "Milk")
    units = np.interp([0, 3.99, 4, 6.99, 7, 13.9], curve.days, curve.units)
    assert units == pytest.approx([100, 60.1, 30, 0.1, 70, 1])
    assert (curve.delivery_days.tolist(), curve.planned) == ([4, 7], (False, True))
