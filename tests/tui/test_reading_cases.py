"""The sheets in tests/data/reading, each with what it must give; and others of the same kinds."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.cases import DATA

FILES = DATA / "reading"
TODAY = "2027-03-22"
DAYS = [date(2027, 3, 1) + timedelta(n) for n in range(21)]


class Shop:
    """A sheet is a case's name, or its own text."""

    def __init__(self, creditlot, library, supplier, today):
        self.creditlot, self.library, self.supplier, self.today = (
            creditlot,
            library,
            supplier,
            today,
        )

    def run(self, *arguments, sheet, code=0):
        path = Path("sheet.csv") if "\n" in sheet else FILES / f"{sheet}.csv"
        if "\n" in sheet:
            path.write_text(sheet, "utf-8")
        run = self.creditlot(*(path if each is ... else each for each in arguments))
        self.said = " ".join((run.out + run.err).split())
        assert run.code == code, self.said
        return run.out

    @property
    def items(self):
        return {item.name: item for item in self.library.open(self.supplier).profile.items}

    def load(self, sheet, *flags, code=0):
        self.run(
            "profiles", "import", ..., "--supplier", self.supplier, *flags, sheet=sheet, code=code
        )
        return self.items

    def learn(self, sheet, *flags, code=0):
        command = ("learn", ..., "--supplier", self.supplier, "--today", self.today, "--json")
        out = self.run(*command, *flags, sheet=sheet, code=code)
        return out and {each["item"]: each["annual_demand"] for each in json.loads(out)["results"]}

    def count(self, sheet, *flags, code=0):
        command = ("stock", self.supplier, ..., "--today", self.today, "--json")
        self.stock = json.loads(self.run(*command, *flags, sheet=sheet, code=code))["stock"]
        return {row["item"]: round(row["on_hand"], 6) for row in self.stock if row["counted"]}


@pytest.fixture
def new(creditlot, library):
    creditlot("profiles", "new", "case")
    return Shop(creditlot, library, "case", "2026-11-21")


@pytest.fixture
def acme(creditlot, library):
    creditlot("profiles", "import", FILES / "acme.toml")
    return Shop(creditlot, library, "acme", TODAY)


def daily(header, *rows):
    return "\n".join([f"Date,{header}", *(f"{day},{row}" for day in DAYS for row in rows)])


def fields(items, *keys):
    return [
        tuple(round(v, 6) if type(v) is float else v for v in map(vars(item).get, keys))
        for item in items.values()
    ]


def test_a_range_of_counts_is_not_multiplied(new):
    assert list(new.load("count-range-pack", code=1)) == ["Leek"]
    assert 'row 2, "90/100 CT" is read as about 95' in new.said
    assert fields(new.load("count-range-pack", "--trust"), "pack_size") == [
        (12,),
        (95,),
        (34,),
        (6,),
    ]
    new.load("count-range-pack")  # which is now on record


def test_contents_beside_their_unit(new):
    assert fields(new.load("content-unit-as-unit"), "name", "unit", "unit_cost", "pack_size") == [
        ("havermout grof", "500 g", 1.6, 6),
        ("sesamolie", "250 ml", 3.9, 6),
        ("dadels", "5 kg", 31, 1),
    ]


def test_average_weights(new):
    found = fields(new.load("pack-average-suffix"), "pack_size", "unit_cost")
    assert found == [(6, 9.1), (15, 6.4), (20, 7.25)]


def test_a_pack_that_is_only_a_word_is_one_case(new):
    found = fields(new.load("pack-word-only"), "unit", "unit_cost")
    assert found[:2] == [("case", 22), ("case", 9.5)]


def test_other_packs_that_are_words(new):
    found = new.load("Item,Pack,Case price\nKale,BUNCH,2\nAvocado,48'S,24")
    assert fields(found, "unit_cost", "pack_size") == [(2, None), (0.5, 48)]


def test_per_kg_is_kg(new):
    new.load("unit-per-kg")
    assert new.count("unit-per-kg") == {"Rapeseed oil": 0.5, "Oat flour": 0.5, "Honey": 2}


@pytest.mark.parametrize(
    ("sheet", "names"),
    [
        ("name-column-missed", ["Fennel", "Radish bunch", "Shallot"]),
        ("menu-item-header", ["Oat scone", "Mint tea", "Fig roll"]),
        ("EAN,Zork,Cost\n4006381333931,Rye,1\n4006381333948,Oats,2", ["Rye", "Oats"]),
        ("Item,Category,Zork,Cost\n101,Dry,Rye,1\n102,Wet,Oats,2", ["Rye", "Oats"]),
        ('Ingredients,Title,Cost\n"rye, salt, water, yeast, malt",Loaf,1', ["Loaf"]),
        (
            'Description,Zork,Cost\n"HAM, RAW, BNLS, SKLS, 4OZ",Mill,1',
            ["HAM, RAW, BNLS, SKLS, 4OZ"],
        ),
        ("WineName,brewery_price\nRioja,4\nSoave,5", ["Rioja", "Soave"]),
    ],
)
def test_the_name_is_the_column_of_words(new, sheet, names):
    assert list(new.load(sheet)) == names


def test_it_asks_between_two_columns_of_words(new):
    assert not new.load("Code,Zork,Blip,Cost\n1,Rye,Mill,1\n2,Oats,Farm,2", code=2)
    assert "--column name=Zork or --column name=Blip" in new.said


def test_numbers_are_names_only_if_the_planner_says_so(new):
    sheet = "Barcode,Cost\n4006381333931,1\n4006381333948,2"
    assert not new.load(sheet, code=1)
    assert len(new.load(sheet, "--column", "name=Barcode")) == 2


def test_groups_are_no_items_and_an_item_in_two_has_the_demand_of_both(new):
    items = new.load("subtotal-rows-with-id", "--column", "name=Menu Item")
    assert fields(items, "name", "annual_demand") == [("Leek soup", 2555), ("Barley soup", 1825)]


def test_a_tills_cost_of_0_is_a_blank(new):
    assert fields(new.load("cost-zero", "--set", "unit_cost=1"), "unit_cost") == [
        (1.8,),
        (1,),
        (1,),
    ]


def test_the_case_price_is_paid_and_dead_lines_are_inactive(new, library):
    found = fields(new.load("two-prices", "--set", "demand=900"), "name", "unit_cost")
    assert found == [("Fig jam", 2.5), ("Sloe jam", 3), ("Plum jam", 2)]
    assert library.open("case").profile.left_out == {1: "inactive", 2: "inactive"}


def test_foodsoft_with_ratios(new):
    found = fields(new.load("foodsoft-current"), "unit_cost", "pack_size", "min_order", "deposit")
    assert found == [(2, 6, 12, 0.4)]


def test_a_code_with_several_names_is_no_code(new):
    assert {"Rye loaf", "Plum tart"} >= {*new.learn("placeholder-code", "--set", "unit_cost=1")}
    assert "Delivery charge" not in new.items
    assert len(new.load("Code,Item,Cost\nTBC,Rye bun,1\nTBC,Rye flour,2")) >= 2


def test_no_quantity_is_a_unit_a_row(new):
    flags = ("--set", "unit_cost=1", "--column", "name=4")
    new.learn("no-header-row-each-sale", *flags, code=2)
    assert "add --column quantity=." in new.said
    new.learn("no-header-row-each-sale", *flags, "--column", "quantity=")
    assert "each row counts as one" in new.said


def test_a_place_beside_the_items_is_no_item(new):
    new.learn("wide-place-column", "--set", "unit_cost=1")
    assert '"rye loaf" to "plum tart" as units' in new.said


@pytest.mark.parametrize(
    ("sheet", "demand", "price"),
    [
        ("odoo-locked", 3650, 1.5),
        ("odoo-pos", 3650, 1.5),
        ("odoo-dozens", 9125, 1.5),
        ("shopify-legacy", 3650, 1.5),
        ("clover-weighed", 1095, 1.5),
        (daily("Zork,Qty", "Milk,10"), 3650, None),
        ('"' + daily("Item,Qty,Rate", "Milk,10,1.50").replace("\n", '"\n"') + '"', 3650, 1.5),
        (daily("Name,Zork,Qty", "Ann,M1,4", "Bo,M1,6"), 3650, None),
        (daily("Item,Counter qty", "Milk,10"), 3650, None),
        (daily("Item,Qty,Returns", "Milk,10,-3.00"), 3650, None),
        (daily("Item,Qty,UoM", "Milk,1,Pack of 6", "Milk,4,Units"), 3650, None),
    ],
)
def test_sales(acme, sheet, demand, price):
    assert acme.learn(sheet)["Milk"] == demand
    assert acme.items["Milk"].selling_price == price


def test_an_unknown_status_is_counted_and_named(acme):
    assert acme.learn(daily("Item,Qty,Status", "Milk,1,Sold", "Milk,9,Zork"))["Milk"] == 3650
    assert 'rows whose status is "Zork" are counted as sales' in acme.said


def test_an_unknown_type_is_asked_about(acme):
    sheet = daily("Item,Qty,Type", "Milk,1,Sale", "Milk,9,Catering")
    acme.learn(sheet, code=2)
    assert acme.learn(sheet, "--column", "type=Type (others are sales)")["Milk"] == 3650
    assert acme.learn(sheet, "--column", "type=Type")["Milk"] == 365


def test_net_sales_that_may_have_tax_are_not_said_to_be_without(acme):
    acme.run("learn", ..., "--supplier", "acme", "--today", TODAY, sheet="loyverse-vat")
    assert ("is without tax" in acme.said, '"Taxes" looks like a tax' in acme.said) == (False, True)


@pytest.mark.parametrize(("answer", "demand"), [("status=", 3650), ("status=Status", 365)])
def test_a_status_that_drops_most_rows_is_asked_about(acme, answer, demand):
    sheet = daily("Item,Qty,Status", "Milk,1,Paid", "Milk,4,Draft", "Milk,5,Draft")
    acme.learn(sheet, code=2)
    assert f"--column {answer}" in acme.said
    assert acme.learn(sheet, "--column", answer)["Milk"] == acme.learn(sheet)["Milk"] == demand


def test_quantity_times_price_far_from_the_takings(acme):
    acme.learn(daily("Item,Qty,Price,Total", "Milk,120,1.50,15.00"), code=2)
    assert "far from" in acme.said
    sheet = (
        daily("Item,Qty,Price,Revenue", "Milk,10,1.50,15.00") + "\n2027-03-09,Milk,500,1.50,7.50"
    )
    assert acme.learn(sheet, "--dry-run", code=1)["Milk"] == 3650
    assert "row 23: its quantity times its price is far from its takings" in acme.said
    acme.learn(sheet, "--trust")


def test_takings_with_no_quantity_are_not_passed_over(acme):
    sheet = daily("Item,Qty,Revenue", "Milk,9,13.50", "Milk,,1.50")
    assert acme.learn(sheet, "--dry-run", code=1)["Milk"] == 3285
    assert acme.learn(sheet, "--trust")["Milk"] == 3650


def test_any_column_can_be_ignored(acme):
    sheet = daily("Milk,Cheese", "10,2")
    assert list(acme.learn(sheet, "--column", "Cheese=")) == list(acme.learn(sheet)) == ["Milk"]


def test_the_order_of_a_tills_dates_is_remembered(acme):
    days = [date(2027, 2, 1) - timedelta(n) for n in range(70)]
    acme.today = "2027-02-05"
    acme.learn("\n".join(["Date,Item,Qty", *(f"{day:%d/%m/%Y},Milk,10" for day in days)]))
    acme.learn("Date,Item,Qty\n02/01/2027,Milk,10")
    assert "remembered for this supplier and header: --dates day-first" in acme.said


def test_an_untracked_product_has_no_count(acme):
    acme.count("Item,On hand\nMilk,40")
    assert acme.count("shopify-untracked", code=1) == {"Milk": 40}


def test_an_apostrophe_is_no_part_of_a_code(acme):
    acme.load("Code,Item,Cost\n00123,Cream,1")
    assert acme.count("shopify-apostrophe") == {"Cream": 5}


@pytest.mark.parametrize(
    "sheet", ["camel-case", 'Zork,Name,Cellar stock\nMilk,Ann,37\n"Jam, Large",Bo,64']
)
def test_counts(acme, sheet):
    assert acme.count(sheet) == {"Milk": 37, "Jam, Large": 64}


@pytest.mark.parametrize("sheet", ["counted-date", "Item,On hand,Counted\nMilk,99,46465"])
def test_counted_may_head_a_date(acme, sheet):
    acme.count(sheet)
    assert acme.stock[0]["counted"] == "2027-03-19"


def test_goods_sell_through_their_use_by_date(acme):
    assert acme.count("use-by-today") == {"Milk": 10}
    assert acme.count(f"Item,On hand,Expires\nMilk,10,{TODAY}") == {"Milk": 0}


def test_a_barcode_is_no_count(acme):
    assert acme.count("Item,On hand\nMilk,50063813\nCheese,4", code=1) == {"Cheese": 4}
    assert "Milk (row 2) counts 50,063,813" in acme.said


def test_an_exact_name_comes_first(new):
    new.load("brackets")
    assert new.count("brackets") == {"Brownie": 20, "[GF] Brownie": 5, "[V] Sausage roll": 12}


def test_a_new_price_drops_the_old_breaks(acme):
    assert acme.load("breaks-january")["Milk"].price_breaks == ((60, 1.8),)
    assert acme.load("Code,Unit cost\nM1,2.00")["Milk"].price_breaks == ((60, 1.8),)
    assert acme.load("breaks-february")["Milk"].price_breaks == ()
    assert 'drops the old price breaks of: "Milk"' in acme.said


def test_a_price_with_tax(acme):
    assert acme.load("price-with-tax")["Milk"].unit_cost == 2.2
    assert acme.load("Code,Prix TTC\nM1,3.00")["Milk"].unit_cost == 2.5  # at the rate on record
    assert acme.load("Item,Prix TTC\nCheese,12", code=1)["Cheese"].unit_cost == 10
    assert acme.load("Item,Prix TTC\nCheese,12", "--set", "tax_rate=0")["Cheese"].unit_cost == 12


@pytest.mark.parametrize(
    ("sheet", "doubt"),
    [
        ("Item,Cost\nMilk,3", "would cost 3, where it has cost 1"),
        ("Item,Cost\nCheese,0.10", "would cost 0.1, where it has cost 10"),
        ("Item,Case price,Pack\nPear,34,9000", "a pack of 9,000"),
        ("Item,Cost,Unit\nOats,1.60,g", "looks like the price of a whole pack"),
        ("Item,Unit cost,Pack,Case price\nOats,2,6,120", "6 of them cost 120"),
        ("Code,Item,Cost\nX9,,2", "has a code and no name"),
    ],
)
def test_a_row_that_is_hard_to_believe_is_named_and_waits(acme, sheet, doubt):
    before = acme.items
    assert acme.load(sheet, code=1) == before
    assert doubt in acme.said
    assert acme.load(sheet, "--trust") != before


def test_unused_columns_that_could_matter_are_named(acme):
    sheet = "Item,Cost,Rebate,Updated,VAT,Aisle\nMilk,1.10,10%,2027-04-01,$0.22,4"
    acme.load(sheet)
    assert (
        'not used, though "Rebate" looks like a discount, "Updated" looks like a date, '
        '"VAT" looks like a tax.'
    ) in acme.said
    acme.load(sheet, "--column", "Rebate=")
    assert "a discount" not in acme.said
