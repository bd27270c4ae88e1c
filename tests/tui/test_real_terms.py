"""Calendar terms, instalments, price breaks and joint bargaining, as a planner sees them."""

import json
from dataclasses import replace

from engine import Tier, solve
from engine.credit import DueRule, Instalment
from tests.cases import ITEM, TIERS, profile_of
from tests.driving import running
from tests.engine.joint.suppliers import good
from tui.render.charts import cost_chart
from tui.render.figures import Money

THIRDS = [Instalment(1 / 3, DueRule(days, "after days")) for days in (60, 90, 120)]
BROKEN = replace(ITEM, price_breaks=[(700, 4.9), (5000, 4.85)])


def dairy(library):
    items = [good(name, shelf_life_days=7) for name in ("Milk", "Cream")]
    tiers = [Tier(0, 30, freight=10), Tier(360, 30)]
    return library.add(profile_of("Dairy", tiers, items, delivery_days=frozenset({0}))).path.stem


def test_one_items_answer_says_what_it_took_the_terms_as(creditlot, library):
    library.add(profile_of("Mill", [*TIERS[:2], Tier(3000, 0, instalments=THIRDS)], [BROKEN]))
    words = " ".join(creditlot("solve", "mill", "--steps").out.split())
    assert "pay in about 105 days" in words
    assert "taken here at their mean over a year: 105 days in tier 3." in words
    assert "4.90 each, from 700 units; 4.85 from 5,000 units would cost" in words
    assert "Instalments, not their mean 600 units in tier 3" in words
    assert "Price breaks 700 units in tier 3" in words
    (result,) = json.loads(creditlot("solve", "mill", "--json").out)["results"]
    assert (result["order"]["order_value"], result["paper"]["quantity"]) == (700 * 4.9, 600)
    assert "105 days in tier 3" in result["mean_days_note"]


def test_the_cost_chart_steps_down_at_a_price_break():
    solution = solve(BROKEN, TIERS)
    chart = cost_chart(solution, Money("$"), solution.paper.candidates, both=True)
    (_, before, _), (sizes, after, _) = chart.lines[-2:]
    assert sizes[0] == chart.dividers[-1] == 700
    assert before[-1] - after[0] > 0.1 * ITEM.annual_demand * 0.9
    signs = [mark.sign for mark in chart.marks]
    assert "3 at $4.90" in signs
    assert signs.count("o") == len(solution.paper.candidates)


def test_terms_together(creditlot, library):
    name = dairy(library)
    words = " ".join(creditlot("terms", name, "--together").out.split())
    assert "Tier 2 from 270, not 360 521" in words
    assert "A delivery on Thursdays too no clear saving" in words
    document = json.loads(creditlot("terms", name, "--together", "--json").out)
    assert [round(ask["saving"] or 0) for ask in document["results"]] == [521, 521, 48, 0]
    assert "leave out --item" in creditlot("terms", name, "--together", "--item", "Milk").err


async def test_the_compare_tab_weighs_the_whole_invoice(library):
    async with running(library, dairy(library)) as app:
        await app.press("7")
        assert "Free freight on every order 521" in app.words
        await app.press("pagedown")
        assert "What to ask for, on this item alone" in app.words
