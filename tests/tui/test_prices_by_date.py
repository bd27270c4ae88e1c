"""Prices by date, as they are typed, imported, planned on and ordered at."""

import csv
import json
from datetime import date
from pathlib import Path

import pytest

from profiles.errors import InputError
from profiles.values.prices import as_of, read_prices, write_prices
from tests import sheets
from tests.driving import running

TODAY = "2027-01-04"
TEA = {"name": "Tea", "annual_demand": 3650, "unit_cost": 2, "shelf_life_days": "keeps"}


@pytest.fixture
def acme(library):
    def save(prices="", **terms):
        return library.add(sheets.acme({**TEA, "prices": prices}, **terms)).path

    return save


def imported(creditlot, text, *flags):
    return sheets.imported(creditlot, text, "--supplier", "acme", "--today", TODAY, *flags)


def tea(library, row=0):
    own = library.open("acme").profile.listed[row]
    return own["unit_cost"], write_prices(own.get("prices", ()))


def price_in_solve(creditlot, today, *flags):
    out = creditlot("solve", "acme", "--json", "--today", today, *flags).out
    order = json.loads(out)["results"][0]["order"]
    return round(order["order_value"] / order["quantity"], 2)


@pytest.mark.parametrize(
    ("day", "price"),
    [("01-10", 2), ("01-11", 1.8), ("01-24", 1.8), ("01-25", 2), ("03-01", 2.4), ("04-02", 2.1)],
)
def test_the_price_that_began_last_holds(creditlot, acme, day, price):
    acme("2.40 from 2027-03-01; 1.80 from 11 Jan 2027 to 24 Jan 2027; 2.1 from 2027-04-01")
    assert price_in_solve(creditlot, f"2027-{day}") == price


def test_a_price_that_is_set_overrules_those_by_date(creditlot, acme):
    acme("2.40 from 2026-03-01")
    assert price_in_solve(creditlot, TODAY, "--set", "cost=3") == 3
    assert price_in_solve(creditlot, TODAY, "--set", "prices=1.5 until 2027-01-04") == 1.5
    assert price_in_solve(creditlot, TODAY, "--set", "prices=") == 2


def test_a_price_by_date_has_only_its_own_breaks():
    own = {"unit_cost": 2, "price_breaks": "old", "prices": read_prices("3 from 2027-03-01")}
    assert as_of(own, date(2027, 3, 1)) == {"unit_cost": 3}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("2.40", "has no date"),
        ("2.40 from 1 Mar", "not a date with its year"),
        ("0 from 2027-03-01", "more than 0"),
        ("2 from 2027-03-01 to 2027-02-01", "before it begins"),
        ("2 from 2027-03-01; 3 from 2027-03-01", "two prices"),
        ("2 from 2027-03-01 (2.5 from 40)", "a price falls as the quantity grows"),
        ([{"form": date(2027, 3, 1), "unit_cost": 2}], "a table such as"),
    ],
)
def test_a_bad_price_says_why(text, problem):
    with pytest.raises(InputError, match=problem):
        sheets.acme({**TEA, "prices": text})


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Cost,Valid from\nTea,2.4,2027-02-01", (2, "2.4 from 2027-02-01")),
        ("Cost,Effective Date\nTea,2.4,01/02/2026", (2.4, "")),
        ("Cost,Valid to\nTea,2.4,30/06/2026", (2, "")),
        ("Cost,date_start,date_end\nTea,2.4,2026-07-01,9999-12-31", (2.4, "")),
        ("Cost,Start,End\nTea,1.8,1/1/27,1/24/27", (2, "1.8 from 2027-01-01 until 2027-01-24")),
        ("Cost,Expiry date\nTea,2.4,2026-06-30", (2.4, "")),
        (
            "Cost,From,To\nTea,2.6,2027-06-01,\nTea,2.2,2026-01-01,2027-06-30\nTea,2.4,2026-09-01,",
            (2.4, "2.6 from 2027-06-01"),
        ),
        (
            "Min qty,Cost,From\nTea,1,2.2,\nTea,1,2.4,2027-03-01\nTea,50,2.3,2027-03-01",
            (2.2, "2.4 from 2027-03-01 (2.3 from 50)"),
        ),
        (
            "Cost,Promo price,Promo start,Promo end\nTea,2.2,1.9,2027-01-11,2027-01-24",
            (2.2, "1.9 from 2027-01-11 until 2027-01-24"),
        ),
        ("Cost,Promo price,Promo end\nTea,2.2,1.9,2026-06-30", (2.2, "")),
        (
            "Cost,From,To,Promo price\nTea,2.2,2027-01-20,,\nJam,3,,2027-01-12,2",
            (2, "2.2 from 2027-01-20"),
        ),
        ("List price,Discount %\nTea,2.5,10", (2.25, "")),
        ("Price,Discount\nTea,2.5,10+4", (2.16, "")),
        ("Price,Discount rate\nTea,2.5,0.1", (2.25, "")),
        ("Price,Discount ($)\nTea,2.5,0.3", (2.2, "")),
        ("Net price,Discount %\nTea,2.5,10", (2.5, "")),
        ("RRP,Discount,Cost\nTea,5,50%,2.5", (2.5, "")),
        ("Price,Discount,Cost\nTea,5,10%,2.5", (2.5, "")),
        ("Price,Disc %,Valid until\nTea,2,5,2027-01-31", (2, "1.9 until 2027-01-31")),
    ],
)
def test_a_sheets_dates_and_discount_are_read(creditlot, library, acme, sheet, expected):
    acme()
    for _ in range(2):
        assert imported(creditlot, f"Item,{sheet}\n").code == 0
        assert tea(library) == expected


def test_a_german_list_is_read(creditlot, library, acme):
    acme()
    imported(creditlot, "Artikel;EK;Rabatt %;Gültig ab;Gültig bis\nTea;2,50;4;01.03.2027;\n")
    assert tea(library) == (2, "2.4 from 2027-03-01")


def test_an_import_says_what_it_did_with_each_date(creditlot, library, acme):
    acme()
    rows = "Tea,2.4,2027-02-01,\nJam,3,2026-01-01,2026-06-30\nOil,5,2027-02-01,\nRye,1,soon 1,\n"
    code, out, _ = imported(creditlot, f"Item,Cost,Valid from,Valid to\n{rows}")
    assert code == 1
    assert 'begins later is kept for its day, for: "Tea".' in out
    assert "prices that no longer hold, in row 3" in out
    assert 'also holds outside its days, for: "Oil".' in out
    assert '"soon 1" is not a date' in out
    assert [item.name for item in library.open("acme").profile.items] == ["Tea", "Oil"]


def test_what_a_sheet_leaves_open_is_asked(creditlot, library, acme):
    acme()
    sheet = "Item,Cost,Discount,Valid from\nTea,2.5,0.1,01/03/2027\n"
    assert "What are the figures" in imported(creditlot, sheet).err
    money = "--column", "discount=Discount (money)"
    assert "--dates day-first" in imported(creditlot, sheet, *money).err
    assert imported(creditlot, sheet, *money, "--dates", "day-first").code == 0
    assert tea(library) == (2, "2.4 from 2027-03-01")


def test_one_date_can_be_given_for_a_whole_list(creditlot, library, acme):
    acme()
    imported(creditlot, "Item,Cost\nTea,2.4\n", "--set", "valid_from=1 Mar 2027")
    assert tea(library) == (2, "2.4 from 2027-03-01")


def test_a_date_in_the_title_is_pointed_out(creditlot, acme):
    acme()
    out = imported(creditlot, "Prices valid from 1 March 2027,\n,\nItem,Cost\nTea,2.4\n").out
    assert "--set valid_from=" in " ".join(out.split())


def test_a_new_list_replaces_a_rise_that_has_come_and_keeps_one_to_come(creditlot, library, acme):
    acme("2.2 from 2026-09-01; 2.6 from 2027-06-01")
    imported(creditlot, "Item,Cost\nTea,2.3\n")
    assert tea(library) == (2.3, "2.6 from 2027-06-01")


def test_an_export_is_planned_at_todays_price_and_comes_back_whole(creditlot, library, acme):
    prices = "1.8 until 2027-01-24; 2.4 from 2027-03-01 (2.3 from 50; 2.2 from 90)"
    path = acme(prices)
    creditlot("profiles", "export", "acme", "out.csv", "--today", TODAY)
    text = Path("out.csv").read_text(encoding="utf-8-sig")
    (row,) = csv.DictReader(text.splitlines())
    assert float(row["order_value"]) == pytest.approx(1.8 * float(row["order_quantity"]))
    path.unlink()
    acme()
    assert imported(creditlot, text).code == 0
    assert tea(library) == (2, prices)


def test_the_plan_says_what_buying_ahead_saves_and_orders_at_that_price(creditlot, library, acme):
    acme("2.2 from 2027-01-05")
    out = creditlot("order", "acme", "--json", "--today", TODAY, "--days", 400).out
    first, second = (order["lines"][0] for order in json.loads(out)["orders"][:2])
    assert (first["unit_cost"], second["unit_cost"], second["saving"]) == (2, 2.2, 0)
    assert f"{first['saving']:,.2f}: its price goes to 2.20 on 2027-01-05" in first["reason"]
    assert f"{first['saving']:,.2f}" in creditlot("order", "acme", "--today", TODAY).out
    creditlot("order", "acme", "--today", TODAY, "--place", TODAY)
    due = json.loads(creditlot("due", "--json", "--today", "2027-01-20", "--days", 30).out)
    assert [bill["amount"] for bill in due["bills"]] == [2 * first["quantity"]]


def test_an_order_that_is_sent_before_its_offer_has_todays_price(creditlot, acme):
    acme("1.8 from 2027-01-07 to 2027-01-07", delivery_days=frozenset({3}))
    out = creditlot("order", "acme", "--today", TODAY, "-o", "order.csv").out
    assert "Ordered today, Tea is 2, not 1.80" in " ".join(out.split())
    assert "1.8" not in Path("order.csv").read_text(encoding="utf-8")


def test_a_dish_and_a_comparison_have_todays_price(creditlot, library, acme):
    acme("3 from 2027-03-01")
    library.add(sheets.acme({**TEA, "unit_cost": 2.5}, name="Bravo"))
    creditlot("recipes", "set", "Pot", "Tea=2", "--today", TODAY)
    for today, cost, best in ((date(2027, 1, 4), 4, "Acme"), (date(2027, 3, 1), 6, "Bravo")):
        assert library.shop().read(today).menu.cost("Pot") == cost
        out = creditlot("compare", "acme", "bravo", "--json", "--today", today).out
        assert json.loads(out)["results"][0]["supplier"] == best


@pytest.mark.parametrize(
    ("prices", "after"),
    [("2.2 from 2026-09-01", (2.3, "")), ("1.8 until 2027-01-09", (2, "1.8 until 2027-01-09"))],
)
def test_a_billed_price_replaces_a_rise_but_no_offer(creditlot, library, acme, prices, after):
    acme(prices)
    creditlot("order", "acme", "--today", TODAY, "--place", TODAY)
    flags = "--price", "Tea=2.3", "--update-prices", "--today", TODAY
    assert creditlot("receive", "acme", TODAY, *flags).code == 0
    assert tea(library) == after


async def test_a_price_is_typed_without_its_year_and_the_answer_follows(library, acme):
    async with running(library, acme(), today=date(2027, 1, 4)) as app:
        editor = app.app.editor
        await app.press("2", "enter")
        while app.app.focused.key != "prices":
            await app.press("tab")
        await app.press(*"1.8 until 9 Jan; 2.4 from 1 Mar")
        assert editor.solution.item.unit_cost == 1.8
        assert "1.80 today; 2 from 10 Jan 2027; 2.40 from 1 Mar 2027" in app.words
        await app.press("ctrl+s")
    assert tea(library) == (2, "1.8 until 2027-01-09; 2.4 from 2027-03-01")
