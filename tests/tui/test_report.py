"""The report on a month that is worked out by hand. Day 4 is Monday 4 January 2027."""

# ruff: noqa: F811
import csv
import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.driving import running
from tests.shops import Records
from tests.tui.test_receiving_and_paying import PLACE, placed, shop  # noqa: F401

JANUARY = "report --from 2027-01-01 --until 2027-01-31"


def sell(shop, day, days, wasted=0):
    """8 Milk and 10 Rice a day."""
    first = date(2026, 12, 31)
    rows = (
        f"{first + timedelta(n)},Milk,8,{wasted}\n{first + timedelta(n)},Rice,10,0" for n in days
    )
    Path("till.csv").write_text("\n".join(["Date,Item,Quantity sold,Wasted", *rows]))
    shop(day, "learn till.csv --supplier acme")


def rows_of(report, table, *keys):
    return [[row[key] for key in keys] for row in report[table]]


@pytest.fixture
def month(placed):
    """With 40 Milk and 40 Rice counted on day 4. The second order is late, short and dearer."""
    shop = placed
    shop(7, "receive acme 2027-01-07")
    records = Records(shop.library, path=shop.profile)
    (first,) = records.read().placed
    lines = tuple(n._replace(quantity=q) for n, q in zip(first.lines, (60, 1000), strict=True))
    second = replace(first, number="2", delivery=date(2027, 1, 11), lines=lines, received=None)
    records.place(replace(second, tier=2, pay_early=True))
    shop(12, "receive acme 2027-01-11 --got Milk=48 --price Milk=2.50 --charge Fuel=10")
    shop(9, "waste Milk=5")
    shop(13, "waste Milk=4")
    shop(13, "refund acme 2027-01-11 Rice=100")
    return shop


@pytest.mark.parametrize("counts_first", [False, True])
def test_every_figure_of_a_month(month, counts_first):
    steps = [lambda: sell(month, 15, range(4, 15)), lambda: month(15, "count Milk=80 Rice=932")]
    for step in steps[:: -1 if counts_first else 1]:
        step()
    report = month.json(40, "report")
    keys = "item bought sold wasted waste_cost unexplained unexplained_cost price price_change"
    assert rows_of(report, "items", *keys.split()) == [
        ["Milk", 150, 88, 9, 20, 13, 32.5, 2.5, 0.25],
        ["Rice", 1000, 110, 0, 0, -2, -6, 3, 0],
    ]
    (supplier,) = report["suppliers"]
    assert supplier == {
        **{"supplier": "Acme", "currency": "$", "spend": 504 + 3130 - 300, "credited": 300},
        **{"deliveries": 2, "on_time": 0.5, "in_full": 0.5},
        "credit_days": pytest.approx((504 * 14 + 3130 * 30) / 3634),
        "credit_days_gained": pytest.approx(3130 * 16 / 3634),
        **{"discounts_taken": 0, "discounts_missed": 56.4},
    }
    assert rows_of(report, "weeks", "week", "spend", "waste_cost", "unexplained_cost")[:3] == [
        ["2027-01-01", 0, 0, 0],
        ["2027-01-04", 504, 10, 0],
        ["2027-01-11", 2830, 10, 26.5],
    ]
    assert month.json(1200, JANUARY) == report | {"today": "2030-04-14"}
    month(200, "count Milk=1")  # which carries January over
    assert month.json(200, JANUARY)["items"] == report["items"]


def test_a_discount_is_claimed_only_once_it_is_earned(month):
    def discounts(day):
        report = month.json(day, "report --from 2027-01-01")
        return rows_of(report, "suppliers", "discounts_taken", "discounts_missed")

    assert discounts(22) == [[0, 0]]
    month(22, "pay acme 2027-01-11")
    assert discounts(22) == discounts(60) == [[56.4, 0]]


def test_a_price_moves_against_the_last_before_the_period_and_a_credit_has_its_own_day(month):
    report = month.json(20, "report --from 2027-01-08 --until 2027-01-12")
    assert rows_of(report, "items", "bought", "price_change") == [[48, 0.25], [1000, 0]]
    report = month.json(20, "report --from 2027-01-13")
    assert rows_of(report, "suppliers", "spend", "on_time") == [[-294, None]]
    assert rows_of(report, "items", "item", "bought") == [["Milk", 0], ["Rice", -100]]


def test_what_is_undone_or_put_right_is_no_loss(placed):
    placed(4, "count Milk=400")
    placed(4, "count Milk=40")
    placed(5, "waste Milk=5")
    placed(5, "undo")
    assert placed.json(5, JANUARY)["items"] == []


def test_what_is_assumed_is_said_and_is_not_counted_as_lost(placed):
    placed(8, "count Rice=900")
    placed(8, "count Rice=90")
    report = placed.json(40, "report")
    assert rows_of(report, "items", "unexplained", "unexplained_cost", "is_estimate")[0] == [
        10,
        0,
        True,
    ]
    said = placed(40, "report")
    assert "~10" in said
    assert "1 delivery was never received" in said


def test_waste_in_a_tills_sheet_counts_and_so_does_what_expired_unrecorded(placed):
    sell(placed, 30, range(4, 30), wasted=1)
    placed(30, "count Milk=0")
    (milk, _) = placed.json(40, "report")["items"]
    assert (milk["wasted"], milk["waste_cost"], milk["unexplained"]) == (26, 52, 142 - 26 * 9)


def test_a_dish_counts_as_its_ingredients(placed):
    placed(4, "recipes set Pudding Milk=0.5 Rice=0.25")
    rows = (f"2027-01-{day:02},Pudding,20" for day in range(4, 10))
    Path("till.csv").write_text("\n".join(["Date,Item,Quantity sold", *rows]))
    placed(10, "learn till.csv")
    placed(9, "waste Pudding=4")
    placed(10, "count Milk=80 Rice=100")
    report = placed.json(40, "report")
    assert rows_of(report, "items", "item", "sold", "wasted", "unexplained") == [
        ["Rice", 30, 1, 9],
        ["Milk", 60, 2, 0],
    ]


def test_an_item_or_a_supplier_that_is_gone_keeps_its_past(month):
    month(14, "profiles delete acme")
    report = month.json(40, "report")
    assert rows_of(report, "suppliers", "supplier", "spend") == [["Acme", 3334]]
    assert rows_of(report, "items", "item", "bought", "waste_cost")[0] == ["Milk", 150, 20]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--from 2027-03-01", "would begin after"),
        ("--from 1920-01-01", "30 years at most"),
        ("-o report.pdf", ".xlsx, .csv or .html"),
    ],
)
def test_a_mistake_is_named(shop, options, message):
    assert message in shop(40, f"report {options}", code=2)


def test_the_files_hold_the_same_figures_and_names_stay_text(month):
    month.edit('"Milk"', '"=<b>Milk"')
    for suffix in ("csv", "xlsx", "html"):
        month(40, f"report -o report.{suffix}")
    rows = list(csv.reader(Path("report.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:7] == ["'=<b>Milk", "bottle", "$", "150", "0", "9", "20"]
    assert rows[5][:3] == ["Acme", "$", "3334"]
    book = load_workbook("report.xlsx")
    assert book.sheetnames == ["Items", "Suppliers", "Weeks"]
    assert [(cell.value, cell.data_type) for cell in book["Items"][2][:4:3]] == [
        ("=<b>Milk", "s"),
        (150, "n"),
    ]
    page = Path("report.html").read_text()
    assert all(part in page for part in ("=&lt;b&gt;Milk", "$3,334.00", "<svg"))


async def test_the_screen_turns_through_tables_and_months_and_exports(month):
    async with running(month.library, "acme", today=date(2027, 2, 9)) as app:
        await app.press("R")
        assert "Spent $3,334.00, and wasted $20.00." in app.words
        assert re.search(r"Milk +150 +- +9 +- +\$20.00 +\$2.50", app.text)
        await app.press("right", "e", *"r.csv", "enter")
        assert re.search(r"Acme +\$3,334.00 +\$300.00 +2 +50% +50%", app.text)
        await app.press("]", "]")
        assert "1 Feb 2027 to 9 Feb 2027" in app.words
        await app.press("d", *"13 Jan", "enter")
        assert "Spent -$300.00" in app.words
    assert Path("r.csv").exists()
