"""What the planner asks of an order: a budget, no top-up, an event, and a demand of their own."""

import json
import os
import re
from dataclasses import replace
from datetime import timedelta
from subprocess import check_output

import pytest

from profiles.supplier import document
from tests.creamery import CREAMERY, MONDAY
from tests.driving import running
from tests.pseudoterminal import CREDITLOT
from tests.shops import Records
from tests.tui.records import DAYS, TODAY
from tests.tui.test_kept_sales import ROWS, Buyer

GROCER = """
name = "Grocer"
currency = "$"
delivery_cost = 10
delivery_days = "Tue"
tiers = [{min_amount = 0, credit_days = 0, freight = 40}, {min_amount = 230, credit_days = 0}]
items = [
    {name = "Milk", annual_demand = "20/day", unit_cost = 1, shelf_life_days = 7},
    {name = "Rice", annual_demand = "5/day", unit_cost = 1, shelf_life_days = "keeps"},
    {name = "Tea", annual_demand = "5/day", unit_cost = 1, shelf_life_days = "keeps"},
]
[defaults]
holding_cost = "20%"
capital_rate = 0
earned_rate = 0
decay_rate = 0
lead_time_days = 1
"""


@pytest.fixture
def grocer(library):
    return Records(library, document.parse(GROCER)).count(20, 5, 5)


@pytest.fixture
def run(creditlot):
    return lambda *arguments: creditlot(*arguments, "--today", MONDAY)


def words(text):
    return " ".join(text.split())


def amount(order):
    return sum(payment["amount"] for payment in order["payments"])


def test_a_budget_caps_the_next_order_and_says_what_it_cut(grocer, run):
    plan = json.loads(run("order", "grocer", "--budget", "$145", "--json").out)
    assert amount(plan["orders"][0]) == plan["cut"]["spent"] == 145
    assert (plan["cut"]["wanted"], plan["cut"]["least"]) == (230, 230)
    assert {line["item"] for line in plan["cut"]["lines"]} == {"Milk", "Rice", "Tea"}
    report = words(run("order", "grocer", "--budget", "145").out)
    assert re.search(r"The budget cuts \$230.00 to \$145.00: Milk 140 to \d+, ", report)
    assert "It takes $230.00 not to run out." in report
    assert "You run out of" in report
    assert json.loads(run("order", "grocer", "--budget", "230", "--json").out)["cut"] is None


@pytest.mark.parametrize(
    ("flags", "problem"),
    [
        (["--budget", "soon"], "--budget"),
        (["--budget", "-5"], "from 0"),
        (["--budget", "30"], "the smallest order that the supplier takes is about 41.00"),
        (["--budget", "145", "--place", "2027-01-12"], "caps only the next one"),
    ],
)
def test_a_budget_that_cannot_be_kept_is_refused(grocer, run, flags, problem):
    done = run("order", "grocer", *flags)
    assert (done.code, problem in words(done.err), grocer.read().orders) == (2, True, ())


def test_a_budget_overrules_a_dearer_export(grocer, run):
    run("order", "grocer", "-o", "po.txt")
    assert "The budget cuts" in run("order", "grocer", "--budget", 145, "--place", "2027-01-05").out
    assert grocer.read().orders[0].agreed.total == 145


def test_due_caps_every_supplier_together(grocer, library, run):
    Records(library).count(410, 88, 930)

    def due(*flags):
        found = json.loads(run("due", "--days", 14, "--json", *flags).out)
        return sum(order["amount"] for order in found["orders"]), found["cuts"]

    free, none = due()
    capped, cuts = due("--budget", round(0.8 * free))
    assert (none, 0.7 * free < capped <= round(0.8 * free)) == ([], True)
    assert sum(cut["wanted"] - cut["spent"] for cut in cuts) == pytest.approx(free - capped)
    assert due() == (free, [])
    report = run("due", "--budget", 2000).out
    assert "Creamery: The budget cuts $" in report
    name, share = re.search(r"creditlot order (\w+) --budget ([\d.]+)", report).groups()
    capped = json.loads(run("order", name, "--budget", share, "--json").out)["orders"][0]
    assert 0.9 * float(share) < amount(capped) <= float(share)
    library.add(replace(CREAMERY, name="Abroad", currency="€"))
    assert "cannot cap orders in $ and €" in words(run("due", "--budget", 500).err)


def test_a_dropped_top_up_is_refilled_aloud_unless_top_ups_are_off(grocer, run):
    def order(*flags):
        plan = json.loads(run("order", "grocer", "--json", *flags).out)
        return plan["orders"][0]["order_value"], " ".join(plan["warnings"])

    value, warnings = order("--fix", "Rice=35")
    assert value >= 230
    assert "of Tea keeps the order in tier 2. Give --no-top-up" in warnings
    assert order("--fix", "Rice=35", "--no-top-up") == order("--no-top-up") == (210, "")


async def test_the_app_asks_before_it_refills_and_takes_a_budget(grocer, library):
    async with running(library, "grocer", today=MONDAY) as app:
        await app.press("8", "down", "down")
        marked = "Tea" if re.search(r"Tea .* needed \+", app.text) else "Rice"
        await app.press(*["up"] * (marked == "Rice"), "x")
        assert f"{marked} helps the order to a better tier" in app.words
        await app.press("n")
        assert "Tier 1: $175.00, plus $40.00 freight." in app.words
        await app.press("r", "$", *"1x", "enter")
        assert "!" in app.text
        await app.press("backspace", *"45", "enter")
        assert "The budget cuts $230.00 to $145.00" in app.words
    async with running(library, "grocer", today=MONDAY + timedelta(1)) as app:
        await app.press("8", "$")
        assert "145" in app.text
    async with running(library, "grocer", today=MONDAY) as app:
        await app.press("8", "p", "p")
        assert grocer.read().orders[0].agreed.total == 145
        await app.press("right")
        assert "budget" not in app.words.replace("$ budget", "")


def test_an_event_moves_the_orders_of_a_supplier_with_no_records(library, run):
    event = '[[events]]\nfrom = 2027-01-14\ndemand = "+100%"\nitems = ["Milk"]\n'
    Records(library, document.parse(GROCER + event)).count(20, 5, 5)
    orders = json.loads(run("order", "grocer", "--json").out)["orders"]
    assert [order["lines"][0]["quantity"] for order in orders] == [140, 160, 140, 140]


def test_goods_that_keep_do_not_take_the_default_spoilage():
    text = GROCER.replace("decay_rate = 0", 'decay_rate = "1% a week"')
    milk, rice, tea = document.parse(text.replace('"Tea",', '"Tea", decay_rate = 2,')).items
    assert (milk.decay_rate > 0, rice.decay_rate, tea.decay_rate) == (True, 0, 2)


def test_learn_names_an_odd_row_once_and_the_order_stays(creditlot, library):
    buyer = Buyer(creditlot, library).priced()
    buyer.learn(ROWS)
    buyer.count(20, TODAY)

    def sizes():
        return [line["quantity"] for line in buyer.json("order", "acme")["orders"][0]["lines"]]

    usual = sizes()
    said = words(buyer.learn([[DAYS[-11], "Milk", 5012345678900]]).out)
    assert "taken as a usual day: Milk 5,012,345,678,900 on 24 Dec 2026." in said
    assert sizes() == pytest.approx(usual, abs=2)
    assert "usual day" not in words(buyer.learn(ROWS[-2:]).out)


def test_a_typed_demand_is_said_to_be_overruled_by_the_records(creditlot, library):
    buyer = Buyer(creditlot, library).priced()
    buyer.learn(ROWS)
    assert "demand that is set" not in " ".join(buyer.json("order", "acme")["warnings"])
    path = buyer.stored.path
    path.write_text(
        re.sub("annual_demand = .*", "annual_demand = 14600", path.read_text(), count=1)
    )
    said = " ".join(buyer.json("order", "acme")["warnings"])
    assert re.search(
        r"not the demand that is set for Milk \(40 a day; it sells \d+\).* event", said
    )


def test_many_suppliers_are_planned_alike_by_one_process_or_two(library, run, tmp_path):
    for number in range(8):
        text = GROCER.replace("Grocer", f"Grocer {number}").replace(
            '{name = "', f'{{name = "{number}'
        )
        library.add(document.parse(text.replace("20/day", f"{20 + number}/day")))
    command = [CREDITLOT, "due", "--json", "--today", str(MONDAY), "--profiles", library.folder]
    by_two = check_output(command, env=os.environ | {"XDG_STATE_HOME": str(tmp_path / "apart")})
    assert json.loads(by_two) == json.loads(run("due", "--json", "--budget", "1e9").out)


async def test_the_form_says_so_as_such_a_demand_is_typed(creditlot, library):
    Buyer(creditlot, library).priced().learn(ROWS)
    async with running(library, "acme", today=TODAY) as app:
        await app.press("2", "enter", "tab")
        assert "for an event" not in app.text
        await app.press(*"99")
        assert "orders follow sales: 8, y for an event" in app.text
