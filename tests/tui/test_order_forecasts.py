"""How an order that is sized on sales records explains itself, in the app and the command."""

import re
from datetime import timedelta

import pytest

from tests.driving import running
from tests.tui.records import TODAY
from tests.tui.test_kept_sales import ROWS, Buyer


@pytest.fixture
def buyer(creditlot, library):
    buyer = Buyer(creditlot, library).priced()
    assert buyer.learn(ROWS).code == 0
    buyer.count(20, TODAY)
    return buyer


def test_every_orders_lines_have_a_risk(buyer):
    first, later, *_ = buyer.json("order", "acme", "--steps")["orders"]
    for line in (*first["lines"], *later["lines"]):
        assert 0 < line["sell_out_chance"] < 1
        assert 0 <= line["expected_waste"] < line["quantity"]
        assert "the sales expected until" in line["reason"]
    assert first["steps"].keys() == later["steps"].keys()
    assert first["steps"]["candidates"][0].keys() >= later["steps"]["candidates"][0].keys()
    assert [x["extra_cost"] for x in first["steps"]["candidates"] if x["verdict"] == "best"] == [0]


def test_a_fix_is_priced_with_its_lost_sales(buyer):
    plan = buyer.json("order", "acme", "--fix", "Milk=0")
    assert min(plan["fix_cost"], plan["fix_lost_sales"]) > 0
    report = buyer.run("order", "acme", "--fix", "Milk=0").out
    assert f"cost {plan['fix_cost']:.2f}, counting {plan['fix_lost_sales']:.2f} lost" in report


def test_the_report_has_the_reasons_of_the_app(buyer):
    report = " ".join(buyer.run("order", "acme", "--steps", "--days", 2).out.split())
    assert re.search(r"Sells out Waste Why Milk .* \d+% [\d.]+ most profit", report)
    assert re.search(r"Waiting until .* would lose about [\d.]+ .* and save about ", report)
    assert re.search(r"Expected .* Range .* A pack fewer .* This order .* A pack more", report)


@pytest.mark.parametrize(("days", "is_stale"), [(2, False), (20, True)])
async def test_old_records_are_a_task_and_then_a_warning(buyer, library, days, is_stale):
    async with running(library, "acme", today=TODAY + timedelta(days)) as app:
        assert "Today:  m load sales" in app.text
        await app.press("w")
        assert ("The sales records are stale" in app.words) == is_stale


async def test_the_marked_line_is_explained_and_drawn(buyer, library):
    async with running(library, "acme", size=(160, 48), today=TODAY, ascii_only=True) as app:
        assert re.search(r"Milk: ordering \d+ \w+ earns most", app.text)
        assert re.search(r"selling out is \d+%", app.text)
        assert "Milk: sales a day" in app.text
        await app.press("space")
        assert "What will sell?" in app.text
        rows = re.findall(r"(A pack fewer|This order|A pack more) .* ([\d.]+) ", app.text)
        assert len(rows) == 3
        assert max(rows, key=lambda row: float(row[1]))[0] == "This order"
