"""Which column is which, and in what unit."""

import re
import shlex
from functools import partial
from pathlib import Path

import pytest

from profiles.importers.price_list.schema import PRICE_LIST
from profiles.values.fields import ITEM_FIELDS
from tests.sheets import acme, planned

MANUAL = (Path(__file__).parents[2] / "docs" / "sheets.md").read_text()


@pytest.fixture
def batch(creditlot, library):
    library.add(acme())
    return partial(planned, creditlot)


def table_under(heading):
    lines = MANUAL[MANUAL.index(heading) :].split("\n\n")[0].splitlines()[2:]
    return [
        [re.findall("`(.+?)`", cell) or cell.strip() for cell in line.split("|")[1:-1]]
        for line in lines
    ]


# For each field: its aliases, and headers that are known by their words.
HEADERS = {
    "name": ("", "Item; Product name; Description; Title; Ingredient"),
    "code": ("", "SKU; Item code; Product ID; Item #; Barcode"),
    "variant": ("", "Variation Name; Option1 Value"),
    "supplier": ("", "Supplier; Default Vendor Name"),
    "unit": ("", "Unit; UOM"),
    "annual_demand": (
        "Demand; Usage; Annual sales; Weekly demand; D",
        "Avg daily sales; Units sold (last 90 days); Cases per week; Sales 2026",
    ),
    "order_cost": (
        "Order cost; Cost per order; Setup cost; S",
        "Ordering Cost/Order ($); Reorder cost",
    ),
    "unit_cost": (
        "Unit cost; Cost; Purchase price; Unit price; Price; C",
        "Cost per item; Default Unit Cost; supply_price; Case price; Price per kg",
    ),
    "holding_cost": (
        "Holding cost; Carrying cost; Storage cost; H",
        "Holding Cost/Unit/Yr ($); Holding rate",
    ),
    "capital_rate": ("Cost of capital; Interest rate; R", "WACC"),
    "earned_rate": ("Interest earned; Deposit rate; I", "Deposit interest"),
    "decay_rate": ("Spoilage; Deterioration rate; λ", "Waste % per week"),
    "pack_size": ("Pack; Case size; Units per case; Order multiple", "Bottles per case; Qty/box"),
    "min_order": ("MOQ; Min qty; Minimum order", "Min order (cases)"),
    "max_order": ("Max qty; Maximum order", "Storage capacity"),
    "shelf_life_days": ("Shelf life", "Product shelf life (weeks)"),
    "lead_time_days": ("Lead time", "Supplier lead time; Lead days"),
    "safety_days": ("Safety days", "Safety stock; Safety stock (days)"),
    "price_unit": ("", "Price UOM; Per Lb; Catch weight"),
    "price_breaks": ("", "Price breaks"),
    "break_quantity": ("", "From qty; Break quantity"),
    "selling_price": ("", "Selling price; Retail; RRP"),
    "salvage_value": ("", "Salvage value"),
    "tax_rate": ("", "VAT; Tax rate; BTW-%"),
    "deposit": ("", "Deposit; Deposit per case; Pfand"),
    "active": ("", "Status; Available; Discontinued"),
    "terms": ("", "Payment terms; Terms"),
    "prices": ("", "Prices by date"),
    "valid_from": ("", "Valid from; Effective date; Start date"),
    "valid_until": ("", "Valid to; End date"),
    "offer_price": ("", "Promo price; Offer price"),
    "discount": ("", "Discount %; Disc"),
}


def test_the_usual_headers_of_every_field_are_known():
    assert list(HEADERS) == list(PRICE_LIST.fields)
    for key, texts in HEADERS.items():
        aliases, by_words = (re.findall("[^; ][^;]*", text) for text in texts)
        for header in [*aliases, *by_words]:
            match = PRICE_LIST.match(header)
            assert match, header
            assert (match.key, match.is_alias) == (key, header in aliases), header


def test_the_manuals_table_of_packs_is_true(batch):
    for (pack,), (unit,), units in table_under("| Pack | Unit"):
        read = batch(f"Item,Demand,Cost,Pack,Unit\nOil,5003,4,{pack},{unit}\n")
        assert read.results == batch(f"Item,Demand,Cost,Pack\nOil,5003,4,{units}\n").results


@pytest.mark.parametrize(
    "header",
    [
        *("Annual sales value", "Annual usage ($)", "Units sold", "Avg sales (last 30 days)"),
        *("Annual demand (000s)", "Demand during lead time", "Days of demand", "Sales YTD"),
        *("Total cost", "Annual ordering cost", "Unit cost (¢)"),
        *("Lead time std", "Max lead time", "Min order value", "Minimum order ($)", "Waste %"),
        *("Inventory holding value", "Shipping cost", "Reorder quantity", "Product type"),
    ],
)
def test_a_word_that_changes_the_meaning_leaves_a_header_unknown(header):
    assert PRICE_LIST.match(header) is None


@pytest.mark.parametrize(
    ("headers", "cells", "meant"),
    [
        ("Avg Wkly Usage", "70", {"annual_demand": 3650}),
        ("avg daily demand (past 30 days)", "10", {"annual_demand": 3650}),
        ("Sold L90D", "900", {"annual_demand": 3650}),
        ("Units sold (6 months)", "600", {"annual_demand": 1200}),
        ("Sales last month", "100", {"annual_demand": 1200}),
        ("Cases per week,Case size", "7,10", {"annual_demand": 3650, "pack_size": 10}),
        ("Demand,Pack", "7 cases/week,10", {"annual_demand": 3650, "pack_size": 10}),
        ("Demand,Unit", "70 kg/week,500 g", {"annual_demand": 7300}),
        ("Annual demand (kg)", "900", {"annual_demand": 900}),
        ("Q1,Q2,Q3,Q4,Total", "100,200,300,400,1000", {"annual_demand": 1000}),
        ("Wk 1,Wk 2,Wk 3", "70,,140", {"annual_demand": 3650}),
        ("Jan-27,Feb-27,Mar-27,Apr-27,Margin", "90,100,110,,30", {"annual_demand": 1200}),
        ("Sales 2027-01,Sales 2027-02", "90,110", {"annual_demand": 1200}),
        ("2027-01-04,2027-01-11", "60,80", {"annual_demand": 3650}),
        ("Price,Cost", "9,4", {"unit_cost": 4}),
        ("Price,Case cost,Case size", "9,24,6", {"unit_cost": 4, "pack_size": 6}),
        ("Price,Shipping cost", "9,4", {"unit_cost": 9}),
        ("Cost,Pack", "24/case,6", {"unit_cost": 4, "pack_size": 6}),
        ("Price per kg,Unit", "8,250 g", {"unit_cost": 2}),
        ("Price per carton,Unit,Pack", "2,carton,12", {"unit_cost": 2, "pack_size": 12}),
        ("Case price,Pack,Size,Unit", "60,6,5 LB,LB", {"unit_cost": 2, "pack_size": 30}),
        ("Case price,Pack", "24,12 x 1L", {"unit_cost": 2, "pack_size": 12}),
        ("Case price,Unit price,Pack", "88,11,4/2LB", {"unit_cost": 11, "pack_size": 8}),
        ("Pack size,Case qty", "500g,12", {"pack_size": 12}),
        ("holding_cost_pct", "0.3", {"holding_cost": "30%"}),
        ("Holding rate", "30", {"holding_cost": "30%"}),
        ("Carrying cost % per month", "2", {"holding_cost": "24%"}),
        ("Annual holding cost,Holding/unit/yr", "400,1", {"holding_cost": 1}),
        ("Spoilage", "4% of each weekly order", {"decay_rate": "4.2286"}),
        ("Min order (cases),Units/case", "50,12", {"min_order": 600, "pack_size": 12}),
        (
            "Safety stock,Weekly demand,Spoilage",
            "30,70,0",
            {"safety_days": 3, "annual_demand": 3650, "decay_rate": 0},
        ),
        ("Safety stock (days)", "3", {"safety_days": 3}),
        ("avg_lead_time_weeks,lead_time_std", "2,0.5", {"lead_time_days": 14}),
    ],
)
def test_a_sheet_gets_the_plan_of_its_plain_numbers(batch, headers, cells, meant):
    usual = {"annual_demand": "2500", "unit_cost": "5"}
    others = {key: value for key, value in usual.items() if key not in meant}
    plain = others | meant
    expected = batch(f"{','.join(plain)}\n{','.join(map(str, plain.values()))}\n")
    found = batch(f"{','.join([*others, headers])}\n{','.join([*others.values(), cells])}\n")
    assert (found.code, expected.code) == (0, 0), found.err
    assert found.results[0][:5] == expected.results[0][:5]
    assert found.column("reorder_point") == expected.column("reorder_point")


@pytest.mark.parametrize(
    ("headers", "cells", "shown"),
    [
        (
            "Demand,Last cost,Average cost",
            "900,1.2,1.1",
            '"Last cost" (1.2) and "Average cost" (1.1)',
        ),
        ("Demand,Price,Cost of goods", "900,2,1.1", '"Price" (2) and "Cost of goods" (1.1)'),
        ("Demand,Unit price,Cost", "900,2,1800", '"Cost" (1800) and "Unit price" (2)'),
        ("Demand,Price,Case price,Pack", "900,4,24,12", '"Price" (4) and "Case price" (24)'),
        ("Cost,Annual sales,Units sold", "2,2700,900", '"Annual sales" (2700) and "Units sold"'),
        ("Cost,Sales 2025,Sales 2026", "2,800,900", '"Sales 2025" (800) and "Sales 2026" (900)'),
        ("Cost,Jan sales,Feb sales,Jan forecast,Feb forecast", "2,8,9,7,6", '"Jan sales to Feb'),
    ],
)
def test_it_asks_between_equals_and_takes_each_answer_that_it_offers(batch, headers, cells, shown):
    text = f"Item,{headers}\nHam,{cells}\n"
    asked = batch(text)
    assert (asked.code, asked.rows) == (2, [])
    assert shown in asked.err
    answers = [
        batch(text, *shlex.split(flag)) for flag in asked.err.split("choose with ")[1].split(" or ")
    ]
    assert [answer.code for answer in answers] == [0, 0]
    assert answers[0].results != answers[1].results


def test_dates_across_that_could_be_days_or_months_are_not_guessed(batch):
    assert batch("Item,Cost,1/1/2027,1/2/2027,1/3/2027\nHam,5,90,100,110\n").code == 2


def test_an_empty_cost_is_no_reason_to_plan_at_the_selling_price(batch):
    outcome = batch("Item,Demand,Price,Default Unit Cost\nHam,900,6,\n")
    assert outcome.code == 1
    assert '"Default Unit Cost": is empty' in outcome.err


def test_a_header_known_by_its_words_gives_way_to_set_and_a_usual_one_does_not(batch):
    text = "Item,Demand,Cost,{}\nHam,900,2,500\n"
    by_words = batch(text.format("Ordering Cost/Order ($)"), "--set", "order_cost=50")
    assert by_words.results == batch(text.format("Aisle")).results
    assert "--set order_cost is used in place of" in by_words.err
    usual = batch(text.format("Order cost"), "--set", "order_cost=50")
    assert (
        usual.results == batch(text.format("Ordering Cost/Order ($)")).results != by_words.results
    )


def test_a_second_row_of_units_belongs_to_the_header(batch):
    found = batch("Item,Demand,Cost\n,units/week,$\nHam,70,2\n")
    assert found.results[1] == batch("Item,Demand,Cost\nHam,3650,2\n").results[0]


@pytest.mark.parametrize(
    ("headers", "cells", "caution"),
    [
        ("Demand,Price", "900,2", '"Price" is taken as what you pay'),
        ("Annual sales,Unit price", "900,2", '"Unit price" is taken as what you pay'),
        ("Demand,Price,Pack", "900,2,6", "--column 'cost=Price (per case)'"),
        ("Cost,Jan,Feb,Mar", "2,90,80,0", '"Mar" is all 0'),
        ("Demand,Cost,Min Qty", "900,2,6", "For stock levels, add --column min_order="),
    ],
)
def test_a_common_other_reading_is_pointed_out(batch, headers, cells, caution):
    assert caution in batch(f"Item,{headers}\nHam,{cells}\n").err


@pytest.mark.parametrize("pack", ["12 x 1L", "4/2LB", "30 ct", "500 g"])
def test_pack_text_that_the_row_does_not_settle_gets_a_hint(batch, pack):
    outcome = batch(f"Item,Demand,Cost,Pack\nOil,900,4,{pack}\n")
    assert outcome.code == 1
    assert "--set unit=each" in outcome.column("problem")[0]


@pytest.mark.parametrize(
    ("pack", "unit"), [("12/12 CT", "EA"), ("1/2 GAL", "GAL"), ("4/1 GAL", "QT")]
)
def test_pack_text_with_two_readings_is_not_guessed(batch, pack, unit):
    assert "does not say how many" in batch(f"Demand,Cost,Pack,UOM\n900,4,{pack},{unit}\n").err


def test_a_bare_holding_cost_among_percentages_is_money_unless_that_is_absurd(batch):
    outcome = batch("Item,Demand,Cost,Holding\nA,900,2,20%\nB,900,2,25%\nC,900,2,20\nD,900,2,0.4\n")
    assert [bool(problem) for problem in outcome.column("problem")] == [False, False, True, False]


def test_thousands_and_cents_are_not_read_as_they_stand(batch):
    outcome = batch("Item,Annual demand (000s),Cost (cents)\nHam,9,200\n")
    assert (outcome.code, "no column for annual_demand, unit_cost" in outcome.err) == (2, True)


def test_naming_a_field_twice_gets_a_notice(batch):
    flags = [
        "--column",
        "demand=A",
        "--column",
        "annual_demand=B",
        "--set=moq=1",
        "--set=min_order=2",
    ]
    outcome = batch("Item,Cost,A,B\nHam,2,5,900\n", *flags)
    assert outcome.results == batch("Item,Cost,Demand\nHam,2,900\n").results
    assert len(re.findall("only the last counts: (annual_demand=B|min_order=2)", outcome.err)) == 2


def test_column_and_set_take_the_same_names(batch):
    for key, field in ITEM_FIELDS.items():
        for name in (field.label, *field.columns):
            assert PRICE_LIST.key_for(name) == key
    assert batch("Item,Cost,A\nHam,2,5\n", "--column", "weekly demand=A").code == 2
