"""Money is in its currency's own units: on screen, in JSON and in every file."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from engine import Tier, solve
from tests.cases import ITEM, TIERS, profile_of

ODD = replace(ITEM, unit_cost=5.3337, tax_rate=0.07, deposit=0.0315, pack_size=7)
ITEMS = [ODD, replace(ODD, name="Other", unit_cost=3.14159)]
TERMS = [Tier(0, 30, freight=12), Tier(3000, 60, price_discount=0.0333)]
CURRENCIES = [("KRW", 0), ("¥", 0), ("$", 2), ("KWD", 3)]


@pytest.fixture
def suppliers(library):
    for label, _ in CURRENCIES:
        library.add(profile_of(f"In {label}", TERMS, ITEMS, currency=label))


def places(text):
    return len(text.partition(".")[2])


@pytest.mark.parametrize(("label", "decimals"), CURRENCIES)
def test_a_plan_and_its_steps_show_whole_coins(creditlot, suppliers, label, decimals):
    out = creditlot("solve", f"In {label}", "--steps").out
    costs = re.findall(rf"{re.escape(label)} ?(\d\d?,\d{{3}}(?:\.\d+)?)", out)
    assert len(costs) > 20
    assert {places(cost) for cost in costs if cost != "3,000"} == {decimals}


@pytest.mark.parametrize("rows", [CURRENCIES, *([each] for each in CURRENCIES)])
def test_a_batch_rounds_each_row_in_its_suppliers_currency(creditlot, suppliers, rows):
    lines = ["name,supplier,annual_demand,order_cost,unit_cost,holding_cost,capital_rate"]
    lines += [f"Rice,In {label},2500,100,5.3337,1,0.1" for label, _ in rows]
    Path("in.csv").write_text("\n".join(lines), encoding="utf-8")
    for name in ("out.csv", "out.xlsx"):
        done = creditlot("batch", "in.csv", "--set=I=0", "--set=decay_rate=0", "-o", name)
        assert done.code == 0, done.err
    planned = csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines())
    _, *cells = openpyxl.load_workbook("out.xlsx").active.iter_rows()
    for row, (*_, value, cost, _, _), (_, decimals) in zip(planned, cells, rows, strict=True):
        assert row["order_value"] == f"{int(row['order_quantity']) * 5.3337:.{decimals}f}"
        assert (value.value, cost.value) == (float(row["order_value"]), float(row["annual_cost"]))
        assert places(row["annual_cost"]) == places(cost.number_format) == decimals


@pytest.mark.parametrize(("label", "decimals"), CURRENCIES)
def test_the_amount_to_ask_for_is_the_highest_in_whole_coins(creditlot, library, label, decimals):
    item = replace(ITEM, unit_cost=5.0007, decay_rate=0.5)
    library.add(profile_of("Acme", TIERS, [item], currency=label))
    (result,) = json.loads(creditlot("terms", "Acme", "--json").out)["results"]
    amount = result["asks"][0]["min_amount"]
    assert amount == round(amount, decimals)
    tiers = [[*TIERS[:2], Tier(amount + more, 109.5)] for more in (0, 10**-decimals)]
    assert [solve(item, each).order.tier for each in tiers] == [3, 2]


@pytest.mark.parametrize("label", ["KRW", "KWD"])
def test_a_bill_that_a_release_paid_in_cents_stays_paid(creditlot, library, label):
    path = library.add(profile_of("Acme", TERMS, ITEMS, currency=label)).path
    order = {"number": "A-1", "supplier": "Acme", "currency": label, "tier": 1, "pay_early": False}
    order |= dict.fromkeys(("ordered", "delivery", "received"), "2027-01-04")
    order["lines"] = [[item.name, "", "", 1, 1, 100.494, 0, 0, None] for item in ITEMS]
    order |= {"tiers": [{"min_amount": 0, "credit_days": 30}], "paid": [["2027-02-03", 200.98]]}
    book = library.folder / ".creditlot" / "books" / f"{path.name}.json"
    book.parent.mkdir(parents=True)
    book.write_text(json.dumps({"format": 2, "placements": 1, "counts": [], "orders": [order]}))
    for _ in ("as it was kept", "in the journal"):
        assert "A-1" in creditlot("log", "--today=2027-02-04").out
        assert '"A-1"' not in creditlot("due", "--json", "--days=1", "--today=2027-02-04").out
        assert creditlot("count", "Other=5", "--today=2027-02-04").code == 0


def amounts_in(document):
    if isinstance(document, dict):
        money = {"value", "order_value", "discount", "freight", "invoice_total", "tax", "amount"}
        yield from (n for key, n in document.items() if key in money and isinstance(n, float))
        document = list(document.values())
    for part in document if isinstance(document, list) else ():
        yield from amounts_in(part)


@pytest.mark.parametrize(("label", "decimals"), CURRENCIES)
def test_a_plan_its_purchase_order_and_its_bill_agree_in_whole_coins(
    creditlot, suppliers, label, decimals
):
    def run(*arguments):
        done = creditlot(*arguments, "--today=2027-01-04", "--json")
        assert done.code == 0, done.err
        return json.loads(done.out)

    plan = run("order", f"In {label}", "-o", "po.csv")
    placed = run("order", f"In {label}", "--place=2027-01-04")
    due = run("due", "--days=70")
    amounts = list(amounts_in([plan, placed]))
    assert all(amount == round(amount, decimals) for amount in amounts)
    assert not decimals or any(amount != round(amount, decimals - 1) for amount in amounts)
    *_, total = Path("po.csv").read_text(encoding="utf-8-sig").strip().split(",")
    assert places(total) == decimals
    assert float(total) in amounts_in(plan)
    assert float(total) in amounts_in([bill for bill in due["bills"] if bill["placed"]])
