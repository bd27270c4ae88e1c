"""`creditlot learn` on each kind of sheet."""

import json
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from tests.tui.records import A_DAY, A_YEAR, DAYS, SUPPLIER, TODAY, by_day, install, write

WEEKS = DAYS[::7]
MONTHS = {"Sep 2026": 30, "Oct 2026": 31, "Nov 2026": 30, "Dec 2026": 31, "Jan 2027": 3}
EACH = A_DAY.items()
LAYOUTS = {
    "a row a day": by_day(),
    "newest first": by_day(days=DAYS[::-1]),
    "forecasters' headers": [
        ["unique_id", "ds", "y", "unit_price"],
        *([name, day, f"{units}.0", 1.5] for name, units in EACH for day in DAYS),
    ],
    "a row a sale, with times and returns": [
        ["Receipt no", "Created at", "Customer name", "Product", "Quantity", "Net sales"],
        *(
            [1, f"{day:%m/%d/%Y} {hour}:30 PM", "Ann", name, part, "$4.50"]
            for day in DAYS
            for name, units in EACH
            for hour, part in ((1, units - 1), (2, 3), (3, "(2)"))
        ),
    ],
    "a row a unit": [
        ["Date", "Time", "Transaction", "Item"],
        *([day, "09:58", 17, name] for day in DAYS for name, units in EACH for _ in range(units)),
    ],
    "a column of returns": [
        ["Day", "Item", "Units sold", "Returns"],
        *([day, name, units + 2, 2] for day in DAYS for name, units in EACH),
    ],
    "a stock ledger": [
        ["Date", "Item", "Type", "Qty"],
        *(
            [day, name, kind, moved]
            for day in DAYS
            for name, units in EACH
            for kind, moved in (("Sale", -units - 1), ("Return", 1), ("Delivery", 90))
        ),
    ],
    "a type that is a category": by_day("Dairy", header=("Date", "Item", "Qty", "Type")),
    "codes beat names": [
        ["Date", "SKU", "Description", "Sold"],
        *(row for day in DAYS for row in ([day, "007", "MILK 1L", 20], [day, "9", "rye LOAF", 4])),
    ],
    "a till's own codes": [
        ["transaction_date", "transaction_qty", "product_id", "product_type", "product_detail"],
        *([day, units, units + 50, "Food", name] for day in DAYS for name, units in EACH),
    ],
    "a status that is not the row's": [
        ["Date", "Item", "Qty", "Status"],
        *([day, *each, "Expired" if day.day % 9 else "Active"] for day in DAYS for each in EACH),
    ],
    "year, month and day": [
        ["Year", "Month", "Day", "Item", "Qty"],
        *([day.year, day.month, day.day, *each] for day in DAYS for each in EACH),
    ],
    "year and week": [
        ["Year", "Week", "Item", "Qty"],
        *([*day.isocalendar()[:2], name, 7 * units] for day in WEEKS for name, units in EACH),
    ],
    "titles, totals and footers": [
        ["Sales"], ["Shop:", "High Street"], [],
        *by_day(days=DAYS[:20]), ["", "Milk Total", 400], [DAYS[19], "Total", 480],
        *by_day(days=DAYS[20:]), ["Grand total", "", 1344], ["Printed by the till"],
    ],
    "dates down": [
        ["", "Weekday", *A_DAY, "Total units", "Notes"],
        *([day, f"{day:%a}", *A_DAY.values(), 24, "rain"] for day in DAYS),
        ["Total", "", 1120, 224, 1344],
    ],
    "days across": [["Item", *DAYS], *([name, *[units] * 56] for name, units in EACH)],
    "days across, as serial numbers": [
        ["Item", *((day - date(1899, 12, 30)).days for day in DAYS)],
        *([name, *[f"{units:E}"] * 56] for name, units in EACH),
    ],
    "weeks across": [
        ["Code", "Product", *(f"w/c {day:%d %b %Y}" for day in WEEKS), "Total"],
        *(["", name, *[7 * units] * 8, 56 * units] for name, units in EACH),
        ["Total", "", *[168] * 8, 1344],
    ],
    "months across, the last in part": [
        ["", *MONTHS],
        *([name, *(days * units for days in MONTHS.values())] for name, units in EACH),
    ],
}  # fmt: skip


@pytest.fixture
def learn(creditlot, library):
    install(library)
    return lambda sheet, *flags, **more: creditlot(
        "learn", sheet, "--supplier", "acme", "--today", TODAY, "--json", *flags, **more
    )


def figures(run, key="annual_demand", code=0):
    assert run.code == code, run.err
    return {each["item"]: each[key] for each in json.loads(run.out)["results"]}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_demand(learn, layout):
    run = learn(write(LAYOUTS[layout]))
    assert figures(run) == A_YEAR
    assert json.loads(run.out)["not_listed"] == []


@pytest.mark.parametrize("layout", ["a row a day", "days across", "dates down"])
def test_workbooks(learn, layout):
    book = openpyxl.Workbook()
    for row in LAYOUTS[layout]:
        book.active.append([datetime.combine(c, time(9)) if type(c) is date else c for c in row])
    book.save("sales.xlsx")
    assert figures(learn("sales.xlsx")) == A_YEAR


def test_a_european_export(learn):
    rows = [
        ["Datum", "Artikel", "Menge"],
        *([f"{day:%d.%m.%Y}", "Milk", "1.200,5"] for day in DAYS),
    ]
    assert figures(learn(write(rows, encoding="utf-16", delimiter=";"))) == {"Milk": 438_200}


def test_standard_input(learn, tmp_path):
    assert figures(learn("-", stdin=(tmp_path / write(by_day())).read_bytes())) == A_YEAR


# One is wasted a day, of a stock that averages its close of 50 and half of the 21 that went.
DECAY = pytest.approx(365 / 60.5, rel=0.005)


def test_every_run_says_which_column_fed_what(learn):
    run = learn(write(by_day(1, 50, header=("Date", "Item", "Qty", "Binned", "On hand"))))
    for reading in ('"Date" as the date', '"Qty" as units sold', '"Binned" as units wasted'):
        assert reading in run.err
    assert figures(run, "decay_rate")["Milk"] == DECAY


def test_waste_and_stock_beside_each_item_across_the_top(learn):
    rows = [["Date", "Milk sold", "Milk waste", "Milk stock"], *([d, 20, 1, 50] for d in DAYS)]
    assert figures(learn(write(rows)), "decay_rate") == {"Milk": DECAY}


def test_the_last_count_of_a_day_stands_and_places_add_up(learn):
    rows = [["Date", "Store", "Item", "Qty", "Waste", "Stock"]]
    rows += [
        [day, store, "Milk", 5, 0.25, left] for day in DAYS for store in "AB" for left in (30, 25)
    ]
    assert figures(learn(write(rows)), "decay_rate") == {"Milk": DECAY}


def test_a_sheet_of_one_item_is_of_the_supplier_s_only_one(learn, library):
    (library.folder / "acme.toml").write_text(SUPPLIER.rpartition("[[items]]")[0])
    for header in ("Sold", "Total sold"):
        assert figures(learn(write([["Date", header], *([d, 3] for d in DAYS)]))) == {"Milk": 1095}


def test_cases_are_turned_into_units(learn):
    rows = [["Date", "Item", "Cases sold"], *([day, "Rye loaf", 2] for day in DAYS)]
    assert figures(learn(write(rows))) == {"Rye loaf": 1460}
    run = learn(write(by_day(header=rows[0])))
    assert figures(run, code=1) == {"Milk": None, "Rye loaf": 2920}
    assert 'row 2 and 55 more: "Milk" needs the pack size' in run.err


def test_rows_after_today_are_left_out_with_a_notice(learn):
    later = [[TODAY + timedelta(days), "Milk", 900] for days in (0, 1, 400)]
    run = learn(write([*by_day(), *later]))
    assert figures(run) == A_YEAR
    assert "2 rows dated after today" in run.err
    assert "left out 4 Jan 2027, as only part of a day" in run.err


def test_bad_rows_are_named_and_the_rest_is_learned(learn):
    run = learn(write([*by_day(), [DAYS[3], "Milk", "lots"], ["31/02/2026", "Milk", 5]]))
    assert figures(run, code=1) == A_YEAR
    assert 'row 114: column "Qty": "lots" is not a number' in run.err
    assert 'row 115: "31/02/2026" is not a date' in run.err


def priced(header, cell):
    return [["Date", "Item", header], *([day, "Milk", cell] for day in DAYS)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Date", "Item", "Qty"]], "no rows under its header"),
        ([["Item", "Qty"], ["Milk", 3]], "no column for the dates"),
        (by_day(header=("Date", "Item", "Zahl")), "no column for the units sold"),
        (by_day(header=("Date", "Item", "Order size")), "no column for the units sold"),
        (by_day(1, header=("Date", "Item", "Zahl", "Waste")), "no column for the units sold"),
        ([["Date", "Thing", "Qty"], *([d, d.strftime("%a"), 3] for d in DAYS)], "for the items"),
        ([*by_day(days=DAYS[:1]), *([day, "", 3] for day in DAYS)], "56 rows name no item"),
        (priced("Qty", "some"), "56 rows cannot be read"),
        (priced("Sales", "24.35"), "looks like money"),
        (priced("Qty", "$24"), '"$24" is not a number of units'),
        (by_day("Mould", header=("Date", "Item", "Qty", "Reason")), "may be a waste log"),
        ([["Date", "Sold"], *([day, 3] for day in DAYS)], "does not say which item"),
        ([["Date", "Item", "Qty"], ["01/02/2026", "Milk", 3]], "--dates day-first"),
        (by_day(days=[TODAY + timedelta(3)]), "before today"),
        ([["Date", "Item", "Qty"], [DAYS[0], "Tea", 3]], 'has none of its items ("Tea")'),
    ],
)
def test_a_doubt_is_a_question_and_nothing_is_saved(learn, library, rows, message):
    before = library.open("acme").profile
    run = learn(write(rows))
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert library.open("acme").profile == before


def test_flags_settle_those_doubts(learn):
    rows = [["When", "Thing", "Zahl"], *([f"{day:%d/%m/%y}", "Milk", 3] for day in DAYS)]
    flags = ("--column", "item=Thing", "--column", "quantity=Zahl", "--dates", "day-first")
    assert figures(learn(write(rows), *flags)) == {"Milk": 1095}
    run = learn(write(by_day(), "waste-log.csv"), "--column", "waste=Qty")
    assert figures(run) == {"Milk": None, "Rye loaf": None}
    assert figures(run, "decay_rate")["Milk"] > 0
