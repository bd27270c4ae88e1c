from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from engine import Tier, solve
from engine.arrays import offers_of
from engine.credit import PREPAID
from engine.item.solution import price_order
from tests.cases import ITEM, TIERS
from tui.render.answer import tier_words
from tui.render.charts import cost_chart, figure_3, stock_chart
from tui.render.figures import Money

DISCOUNTED = (TIERS[0], Tier(1500, 73, early_discount=0.04, early_days=10), TIERS[2])


def signs(chart, sign):
    return sorted((mark.x, mark.y) for mark in chart.marks if mark.sign == sign)


@pytest.mark.parametrize("draw", [figure_3, partial(cost_chart, both=True)])
def test_candidates_are_marked_at_their_tables_costs_whatever_the_discounts(draw):
    solution = solve(ITEM, DISCOUNTED)
    chart = draw(solution, Money("$"), solution.paper.candidates)
    assert [y for _, y in signs(chart, "o")] == pytest.approx([13298.81, 13230.27], abs=0.02)


def test_the_frame_shows_a_70_dollar_jump_on_13_000():
    solution = solve(ITEM, TIERS)
    chart = cost_chart(solution, Money("$"), ())
    assert (len(chart.lines), chart.dividers) == (3, [300, 600])
    assert signs(chart, "@") == [(600, solution.order.annual_cost)]
    rows_at_80x24 = 14
    assert 70 / (chart.y_range[1] - chart.y_range[0]) * rows_at_80x24 > 2


def test_an_order_on_a_lower_tiers_discount_says_so():
    solution = solve(ITEM, DISCOUNTED)
    assert signs(cost_chart(solution, Money("$"), ()), "3 (terms of 2)")
    large = price_order(ITEM, offers_of(DISCOUNTED), 700)
    assert tier_words(solution, large) == "on tier 2's terms"


def test_the_stock_chart_marks_payment_and_the_reorder_point():
    solution = solve(replace(ITEM, lead_time_days=14), TIERS)
    chart = stock_chart(solution, solution.order, Money("$"))
    assert signs(chart, "P") == [(109.5, 0)]
    assert signs(chart, "R") == [pytest.approx((86.565 - 14, 96.075), abs=0.001)]


@pytest.mark.parametrize(
    ("demand", "tiers"), [(300, TIERS), (2500, TIERS), (2500, [Tier(0, 0, instalments=PREPAID)])]
)
def test_the_shaded_areas_are_the_interest_on_one_order(demand, tiers):
    solution = solve(replace(ITEM, annual_demand=demand, lead_time_days=20), tiers)
    order = solution.order
    areas = stock_chart(solution, order, Money("$")).areas
    units = {area.sign: np.trapezoid(area.y, area.x) / 365 / order.cycle_years for area in areas}
    earned, paid = units.get("░", 0), units.get("▓", 0)
    assert earned * 5 * 0.06 == pytest.approx(-order.costs.interest_earned)
    assert paid * 5 * 0.1 == pytest.approx(order.costs.interest_paid, rel=1e-4)


def test_figure_3_knows_no_minimum_order_value_and_names_each_case():
    plain, limited = (solve(ITEM, TIERS, min_order_value=least) for least in (0, 5000))
    chart = figure_3(limited, Money("$"), limited.paper.candidates)
    assert chart.dividers == figure_3(plain, Money("$"), ()).dividers
    assert chart.dividers == pytest.approx([0.1193, 0.2372], abs=5e-5)
    assert [line.name[:6] for line in chart.lines] == ["Case 2", "Case 1"] * 3
