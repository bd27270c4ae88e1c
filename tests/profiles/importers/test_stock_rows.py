"""Which rows of a stock sheet add up, and that none goes missing."""

import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from profiles.errors import InputError
from tests.profiles.importers.sheets import on_hand, stock_of, supplier


def counts(text, **options):
    _, taken = stock_of(text, **options)
    assert taken.bad_rows == []
    return on_hand(taken)


@pytest.mark.parametrize("header", ["Date", "snapshot_date", "Day", "Week ending", "Zork"])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_history_of_counts_is_not_added_up(header, direction):
    rows = [f"2027-03-{day},{name},{40 - day}" for day in (17, 20, 21) for name in ("Milk", "Rice")]
    _, taken = stock_of("\n".join([f"{header},Item,Stock", *rows[::direction]]))
    assert (on_hand(taken), len(taken.earlier)) == ({"Milk": 19, "Rice": 19}, 4)
    assert {count.day for count in taken.counts} == {date(2027, 3, 21)}


def test_lots_that_came_on_different_days_are_added_up():
    assert counts("Item,Received,Stock\nMilk,2027-03-17,5\nMilk,2027-03-20,7") == {"Milk": 12}


def test_each_location_s_latest_count_stands():
    text = """Date,Location,Item,On hand
        2027-03-19,Shop,Milk,9
        2027-03-20,Cellar,Milk,30
        2027-03-21,Shop,Milk,4"""
    _, taken = stock_of(text)
    assert on_hand(taken) == {"Milk": 34}
    assert taken.notices == ['the counts of these locations are added up: "Cellar", "Shop"']


def test_what_is_promised_comes_off_the_stock_once():
    assert counts("Item,On hand,Reserved\nMilk,9,4\nRice,1,3") == {"Milk": 5, "Rice": 0}
    assert counts("Item,Available,Reserved\nMilk,5,4") == {"Milk": 5}


def test_a_bracket_holds_a_shop_or_a_unit():
    assert counts("Item,Stock [Box Hill],Stock [min]\nMilk,5,2") == {"Milk": 5}
    assert counts("Item,Stock [cases]\nMilk,5") == {"Milk": 30}


def test_a_count_with_no_name_is_named():
    _, taken = stock_of("Item,On hand\nMilk,5\n,7\nRice,2")
    assert (on_hand(taken), taken.unmatched) == ({"Milk": 5, "Rice": 2}, ["no name (row 3)"])


def test_a_morning_s_count_reads_exactly_whatever_its_items_are_called():
    names = ["102900005115168", "007", "7", "1e5", "Total", "Choy Sum", "Item", "NA", "Bun.", "Bun"]
    text = "\n".join(["Item,On hand", *(f"{name},12.000" for name in names)])
    assert counts(text, profile=supplier(*names)) == dict.fromkeys(names, 12)


@pytest.mark.parametrize(
    ("header", "cases"),
    [
        ("Artikel;Bestand;MHD", "2 Kisten"),
        ("Produit;Quantité en stock;DLC", "2 cartons"),
        ("Nombre;En inventario [Tienda];Caducidad", "2 cajas"),
        ("Descricao do produto;Quantidade em estoque;Validade", "2 caixas"),
        ("Articolo;Giacenza;Scadenza", "2 colli"),
        ("Artikel;Voorraad;THT", "2 kratten"),
        ("품명;현재고;유통기한", "2박스"),
    ],
)
def test_other_languages(header, cases):
    (count,) = stock_of(f"{header}\nMilk;{cases};28.03.2027")[1].counts
    sells_that_day = header.endswith(("MHD", "DLC", "THT"))
    assert count.batches == ((12, date(2027, 3, 28 + sells_that_day)),)


ROWS = {  # each with the milk that it counts
    "Milk,3,2027-03-21,": 3,
    "M1,1 case,2027-03-21,2027-03-30": 6,
    "Milk,9,2027-03-18,": 0,
    "Milk,,2027-03-21,": 0,
    "Milk,not stocked,,": 0,
    "Tea,4,2027-03-21,": 0,
    "Total,90,,": 0,
    ",77.5,,": 0,
    "Item,On hand,Count date,Expires": 0,
}


@given(st.lists(st.sampled_from(list(ROWS)), max_size=12))
def test_every_row_is_used_or_accounted_for(odd):
    rows = ["Milk,3,2027-03-21,", *odd, "Milk,3,2027-03-21,"]
    _, taken = stock_of("\n".join(["Item,On hand,Count date,Expires", *rows]))
    unmatched = [int(re.search(r"row (\d+)", text)[1]) for text in taken.unmatched]
    left_out = sorted([*unmatched, *taken.non_data, *taken.earlier, *taken.blank])
    used = [ROWS[row] for number, row in enumerate(rows, 2) if number not in left_out]
    assert all(used)
    assert (len(used) + len(left_out), on_hand(taken)) == (len(rows), {"Milk": sum(used)})


@pytest.mark.parametrize(
    ("header", "earlier", "later", "units"),
    [
        ("Last updated", "2027-03-17", "2027-03-19", 7),
        ("Timestamp", "2027-03-20 08:00", "2027-03-20 18:00", 7),
        ("Timestamp", "2027-03-20 11:00 AM", "2027-03-20 5:00 PM", 7),
        ("Timestamp", "2027-03-20 08:00", "2027-03-20 08:20", 12),
    ],
)
def test_a_later_count_replaces_one_but_a_second_shelf_adds_to_it(header, earlier, later, units):
    text = f"Item,Stock,{header}\nMilk,7,{later}\nMilk,5,{earlier}\nRice,1,{later}"
    assert counts(text) == {"Milk": units, "Rice": 1}


def test_counts_by_weekday_are_not_added_up():
    _, taken = stock_of("Weekday,Item,Count\nMon,Milk,50\nTue,Milk,37")
    assert (taken.counts, len(taken.bad_rows)) == ([], 1)


@pytest.mark.parametrize("header", ["Cases,Units", "Cases on hand,Units on hand", "Cases,Loose"])
@pytest.mark.parametrize(
    ("cells", "units"), [("2,3", 15), ("2,12", 12), ("2,15", 15), ("2,6", 12), (",4", 4), ("1,", 6)]
)
def test_cases_beside_units(header, cells, units):
    assert counts(f"Item,{header}\nMilk,{cells}") == {"Milk": units}


def test_a_column_says_what_each_item_is_counted_by():
    assert counts("Item,Count,Count by\nMilk,2,CS\nRice,500,g") == {"Milk": 12, "Rice": 0.5}


def test_goods_in_and_out_are_no_counts():
    with pytest.raises(InputError, match="goods in and out"):
        stock_of("Date,Item,Type,Quantity\n2027-03-17,Milk,IN,50\n2027-03-19,Milk,OUT,13")


def test_a_total_of_locations_is_not_added_to_them():
    rows = "Milk,Shop,30\nMilk,Back,7\nMilk,Total,37\nRice,All locations,64"
    assert counts(f"Item,Location,Stock\n{rows}") == {"Milk": 37, "Rice": 64}


@pytest.mark.parametrize("header", ["In stock,Quantity", "En stock ?,Stock"])
def test_a_mark_for_in_stock_is_no_count(header):
    assert counts(f"Item,{header}\nMilk,1,37\nRice,0,Sold out") == {"Milk": 37, "Rice": 0}
