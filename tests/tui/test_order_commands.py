"""`order`, `stock` and `due`."""

import csv
import json
import re
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import pytest

from tests.creamery import COUNTS, CREAMERY, MONDAY


@pytest.fixture
def run(creditlot, library, tmp_path):
    library.add(CREAMERY)
    (tmp_path / "counts.csv").write_text(COUNTS)

    def command(*arguments, today=MONDAY, sheet=None):
        if sheet:
            (tmp_path / "counts.csv").write_text(sheet)
        return creditlot(*arguments, "--today", today)

    return command


@pytest.fixture
def order(run):
    return partial(run, "order", "creamery", "--stock", "counts.csv")


@pytest.fixture
def stock(run):
    def command(*arguments, **options):
        code, out, err = run("stock", "creamery", *arguments, "--json", **options)
        assert code == 0, err
        return json.loads(out)

    return command


def plan_of(outcome):
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_each_order_has_its_dates_its_packs_and_money_that_adds_up(order, library):
    plan = plan_of(order("--json"))
    assert (plan["supplier"], plan["today"]) == ("Creamery", "2027-01-04")
    (warning,) = plan["warnings"]
    assert re.match(r"No shelf life is known for Cheddar, .* up to \d+ days", warning)
    first = plan["orders"][0]
    assert (first["place_by"], first["delivery"]) == ("2027-01-05", "2027-01-07")
    items = {item.name: item for item in CREAMERY.items}
    for each in plan["orders"]:
        days = 10 if each["pay_early"] else CREAMERY.tiers[each["tier"] - 1].credit_days
        assert date.fromisoformat(each["pay_by"]) == date.fromisoformat(
            each["delivery"]
        ) + timedelta(days)
        value = sum(line["quantity"] * items[line["item"]].unit_cost for line in each["lines"])
        assert each["order_value"] == pytest.approx(value)
        assert each["invoice_total"] == round(
            value * (0.98 if each["pay_early"] else 1) + each["freight"], 2
        )
        for line in each["lines"]:
            assert line["quantity"] == line["packs"] * items[line["item"]].pack_size
            assert line["reason"]
            assert line["runs_out"] > each["delivery"]
    assert not library.has_book(library.open("creamery").path)


def test_the_text_always_shows_the_next_order_and_it_does_not_depend_on_the_days(order):
    assert plan_of(order("--days", "1", "--json"))["annual_cost"] is None
    first_of = [order("--days", days).out.split("\n\n")[1] for days in (1, 28, 200)]
    assert first_of[0].startswith("Order by Tue 5 Jan for Thu 7 Jan: $")
    assert len(set(first_of)) == 1
    assert "is not in the range 1<=x<=731" in order("--days", "100000").err


def test_steps_show_the_date_the_need_and_the_choices(order):
    out = " ".join(order("--steps", "--days", "5").out.split())
    assert "run out of Yogurt, 500 g on Fri 8 Jan, before the next delivery day, Mon 11 Jan." in out
    assert re.search(
        r"Only what is needed, tier \d.*Most possible, for tier 3 \$[\d,.]+ out of reach", out
    )
    steps = plan_of(order("--steps", "--json"))["orders"][0]["steps"]
    assert [row["extra_cost"] for row in steps["candidates"] if row["verdict"] == "best"] == [0]


def test_a_fix_holds_a_line_and_says_what_it_costs(order):
    plan = plan_of(order("--fix", "cheddar=50x", "--fix", "00123=21 cases", "--json"))
    lines = {line["item"]: line["quantity"] for line in plan["orders"][0]["lines"]}
    assert (lines["Cheddar"], lines["Yogurt, 500 g"]) == (200, 504)
    assert (
        f"Your changes cost ${plan['fix_cost']:.2f}."
        in order("--fix", "cheddar=200", "--fix", "00123=504").out
    )
    for fix, message in (
        ("Cheddar=5", "whole packs of 4: use 4 or 8"),
        ("Chedar=4", '"Cheddar"?'),
        ("4", "ITEM=UNITS"),
    ):
        code, _, err = order("--fix", fix)
        assert (code, message in err) == (2, True)


def test_a_year_is_set_beside_the_separate_plans(order):
    out = " ".join(order("--days", "364").out.split())
    assert re.search(
        r"separate plans cost \$.* Ordering together saves .* leave out delivery days", out
    )


def test_missing_counts_shortages_expiry_and_strange_rows_are_all_said(order):
    sheet = "SKU,Product,Qty on hand,Expires\n00123,,100,\n,Eggs,900,2027-01-09\n"
    sheet += "9,Kefir,5,\n,Total,1005,\n"
    warnings = plan_of(order("--json", sheet=sheet))["warnings"]
    assert warnings[:2] == [
        "rows that match no item: Kefir (row 4).",
        "The stock of Cheddar is not counted, so it is taken as empty.",
    ]
    assert (
        "You run out of Yogurt, 500 g on 2027-01-05, 2 days before the delivery on 2027-01-07."
        in warnings
    )
    expiry = r"Eggs: 59\d units in stock will expire on 2027-01-09. That wastes \$1,7[\d.]+"
    assert re.fullmatch(expiry, warnings[2])


def test_a_later_order_that_must_be_placed_first_is_never_out_of_sight(run, order, library):
    listed = (*CREAMERY.listed[:2], {**CREAMERY.listed[2], "lead_time_days": 14.0})
    library.save(replace(CREAMERY, listed=listed), library.open("creamery"))
    warnings = plan_of(order("--json"))["warnings"]
    assert (
        warnings[0]
        == "The later order for 2027-01-18 must be placed by 2027-01-04, for its lead time."
    )
    assert "reaches past this plan's days" in order("--days", "7").out
    run("stock", "creamery", "counts.csv")
    assert plan_of(run("due", "--days", "1", "--json"))["orders"][0]["delivery"] == "2027-01-18"


def test_rules_that_clash_are_named_and_the_rest_is_planned(order, library):
    listed = (*CREAMERY.listed[:2], {**CREAMERY.listed[2], "shelf_life_days": 2.0})
    library.save(replace(CREAMERY, listed=listed), library.open("creamery"))
    code, out, err = order("--json")
    assert re.search("clash for Eggs.*shelf_life_days, delivery_days", err)
    assert (code, json.loads(out)["orders"][0]["lines"][0]["code"]) == (1, "00123")


def test_day_or_month_first_is_decided_once_for_a_file_or_asked(run, stock):
    sheet = "Item,On hand,On order,Arrives\nEggs,0,30,02/03/2027\n"
    code, _, err = run("stock", "creamery", "counts.csv", sheet=sheet)
    assert (code, "2 Mar 2027 or 3 Feb 2027" in err, "--dates day-first" in err) == (2, True, True)
    stock("counts.csv", sheet=sheet + "Unknown,0,4,01/13/2027\n")
    assert stock(today=date(2027, 2, 3))["stock"][2]["on_hand"] == pytest.approx(30)
    stock("counts.csv", "--dates", "day-first", sheet=sheet)
    assert stock(today=date(2027, 2, 3))["stock"][2]["on_order"] == 30


def test_counts_are_read_in_cases_added_up_and_never_guessed(run, stock):
    taken = stock(
        "counts.csv", sheet="Item;Cases on hand\n00123;1,5\nCheddar;-2\neggs;1\nEGGS;10 units\n"
    )
    assert [row["on_hand"] for row in taken["stock"]] == pytest.approx([36, 0, 40])
    assert ["taken as 0" in taken["warnings"][0], "added up" in taken["warnings"][1]] == [
        True,
        True,
    ]
    code, _, err = run(
        "stock", "creamery", "counts.csv", sheet="Item,Count\nEggs,lots\nCheddar,8\n"
    )
    assert (code, 'Eggs is not counted: row 2: column "Count": "lots"' in err) == (1, True)
    assert [row["on_hand"] for row in stock()["stock"]] == pytest.approx([36, 8, 40])


def test_a_placed_order_is_on_its_way_then_stock_and_can_be_cancelled(run, order, stock, library):
    first, second, *_ = plan_of(order("--json"))["orders"]
    assert "the next are for 2027-01-07" in order("--place", "2027-01-08").err
    assert "It is CREAMERY-20270107." in order("--place", "2027-01-07").out
    code, _, err = order("--place", "7 Jan 2027")
    assert (code, "placed already" in err) == (2, True)
    assert (
        plan_of(run("order", "creamery", "--json"))["orders"][0]["delivery"] == second["delivery"]
    )
    yogurt = first["lines"][0]["quantity"]
    assert stock()["stock"][0]["on_order"] == yogurt
    dearer = [{**own, "unit_cost": 99.0} for own in CREAMERY.listed]
    library.save(replace(CREAMERY, listed=tuple(dearer)), library.open("creamery"))
    later = stock(today=date(2027, 1, 9))
    assert later["stock"][0]["on_hand"] == pytest.approx(410 + yogurt - 500)
    assert later["orders"][0]["invoice_total"] == first["invoice_total"]
    assert "stock counted 5 days ago" in run("stock", "creamery", today=date(2027, 1, 9)).out
    assert stock("--cancel", "2027-01-07")["orders"] == []
    assert run("stock", "creamery", "--cancel", "2027-01-07").code == 2


@pytest.mark.parametrize("arrives", ["2027-01-07", "2027-01-08", "46394", ""])
def test_goods_on_order_in_the_sheet_and_in_the_book_count_once(order, stock, arrives):
    yogurt = plan_of(order("--place", "2027-01-07", "--json"))["orders"][0]["lines"][0]["quantity"]
    sheet = f"Code,On hand,On order,Arrives\n00123,410,{yogurt},{arrives}\n"
    assert stock("counts.csv", sheet=sheet)["stock"][0]["on_order"] == yogurt


def test_a_sheets_total_on_order_is_netted_against_every_placed_order(run, order, stock, library):
    first, second = plan_of(order("--json"))["orders"][:2]
    for each in (first, second):
        order("--place", each["delivery"])
    total = stock()["stock"][0]["on_order"]
    sheet = "Code,On hand,On order,Arrives\n00123,410,{},2027-01-07\n"
    for shown, meant in ((total, total), (total - 24, total), (total + 48, total + 48)):
        assert stock("counts.csv", sheet=sheet.format(shown))["stock"][0]["on_order"] == meant


@pytest.mark.parametrize(
    ("sheet", "on_hand"),
    [
        ("Item,On hand,UOM\n00123,10,case\nCheddar,7,blk\nEggs,2x + 3,EA\n", [240, 7, 63]),
        ("Item,On hand (crates),Stock ($)\n00123,2,99\n", [48, 0, 0]),
        ("Date,Item,On hand\n2026-12-01,00123,900\n2027-01-02,00123,600\n", [400, 0, 0]),
        ("Item,Expected,Counted,Last Counted\n00123,80,600,2027-01-02\n", [400, 0, 0]),
        ('Code,Item,On hand\n123,"Yogurt, 500 g",5\n', [5, 0, 0]),
        ('Code,Item,On hand\n00123,"Yogurt, 500 g",5\n00123,Batteries,300\n', [5, 0, 0]),
        ("Code,Item,Vendor,Count\n00123,Batteries,Hardware,300\n,Eggs,Creamery,6\n", [0, 0, 6]),
    ],
)
def test_a_sheets_units_dates_and_other_goods_never_miscount(stock, sheet, on_hand):
    assert [row["on_hand"] for row in stock("counts.csv", sheet=sheet)["stock"]] == pytest.approx(
        on_hand
    )


def test_expected_is_the_day_of_arrival_beside_goods_on_order(order):
    sheet = "Code,On hand,On order,Expected\n00123,410,48,2027-01-20\n"
    assert '"Expected" as arrives' in order(sheet=sheet).err


def test_a_count_dated_in_the_future_gives_way_to_a_real_one(stock):
    stock("counts.csv", today=date(2028, 1, 4))
    assert "dated after today" in " ".join(stock()["warnings"])
    assert stock("counts.csv")["stock"][0]["on_hand"] == pytest.approx(410)


def test_a_sheet_that_counts_nothing_exits_1_and_places_nothing(order, library):
    assert order(sheet="Item,On hand\nFoo,400\n").code == 1
    assert order("--place", "2027-01-07").code == 2
    assert not library.has_book(library.open("creamery").path)


def test_an_order_is_written_again_once_placed_and_placed_late_with_its_own_day(order, tmp_path):
    assert "give that day as --today" in order("--place", "2027-01-07", today=date(2027, 1, 6)).err
    assert "with --place 2027-01-07" in order("-o", "before.txt").out
    assert order("--place", "2027-01-07", today=date(2027, 1, 6)).code == 0
    assert "--place" not in order("-o", "after.txt", "--for", "2027-01-07").out
    assert (tmp_path / "after.txt").read_text() == (tmp_path / "before.txt").read_text()


def test_due_names_a_book_whose_profile_was_renamed_by_hand(run, order, library):
    order("--place", "2027-01-07")
    (library.folder / "creamery.toml").rename(library.folder / "dairy.toml")
    code, _, err = run("due")
    assert (code, "creamery.toml is gone, but its order book has open orders" in err) == (1, True)


def test_a_purchase_order_is_the_next_order_and_never_replaces_the_stock_sheet(order, tmp_path):
    total = plan_of(order("-o", "po.csv", "--json"))["orders"][0]["invoice_total"]
    with (tmp_path / "po.csv").open(encoding="utf-8-sig") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"CREAMERY-20270107", "00123", f"{total:.2f}"} <= cells
    assert (order("-o", "counts.csv").code, (tmp_path / "counts.csv").read_text()) == (2, COUNTS)


def test_due_lists_orders_by_urgency_and_bills_by_week_and_names_a_broken_file(run, order, library):
    total = plan_of(order("--place", "2027-01-07", "--json"))["orders"][0]["invoice_total"]
    others = tuple({**own, "name": f"Other {own['name']}"} for own in CREAMERY.listed)
    library.add(replace(CREAMERY, name="Empty shelves", currency="€", listed=others))
    (library.folder / "broken.toml").write_text("name = ")
    code, out, err = run("due", "--json")
    due = json.loads(out)
    assert (code, "broken.toml: line 1" in err) == (1, True)
    assert due["orders"][0]["supplier"] == "Empty shelves"
    assert due["orders"] == sorted(due["orders"], key=lambda each: each["place_by"])
    assert [(b["supplier"], b["amount"]) for b in due["bills"] if b["placed"]] == [
        ("Creamery", total)
    ]
    out = run("due").out
    assert re.search(r"Empty shelves +Tue 5 Jan +Thu 7 Jan +€[\d,.]+ +stock not counted", out)
    assert re.search(
        rf"Creamery +Sun 17 Jan +placed +\${total:,.2f} +last day for \$[\d.]+ off", out
    )
    assert re.search(rf"Week of 11 Jan +total +\${total:,.2f}\nWeek of 11 Jan +total +€", out)
