"""From an empty library to an order, with the made-up cafe's files."""

from datetime import date
from pathlib import Path

import pytest

from engine import Tier
from tests.cafe import write_cafe_files
from tests.creamery import MONDAY
from tests.driving import running

PRICES, SALES, STOCK = "price-list.csv", "till-export.csv", "stock-sheet.csv"
TERMS = ["n", *"Millbrook", "tab", *"net 7", "enter", "f", "enter"]


@pytest.fixture(autouse=True)
def _cafe(tmp_path):
    write_cafe_files(tmp_path, MONDAY)


async def press_each(app, keys):
    for key in keys:
        await app.press(key)


def assert_all_three_are_in(library):
    (entry,) = library.latest()
    profile = entry.require().profile
    croissant = profile.items[0]
    assert (croissant.unit_cost, croissant.selling_price) == pytest.approx((1.10, 3.25))
    assert croissant.annual_demand / 365 == pytest.approx(201 / 7, rel=0.1)
    assert len([*library.shop().read(date.max).ledger.counts]) == 13
    return profile


async def test_by_keys_alone_from_an_empty_library_to_an_exported_order(library):
    keys = [
        *TERMS,
        *["down", "enter", "enter"] * 3,  # pick a file, open it, accept its preview
        *["ctrl+g", "escape"],  # take the suggested shelf lives
        *["e", "enter"],
    ]
    async with running(library, today=MONDAY) as app:
        await press_each(app, keys)
        assert "Wrote" in app.text
    assert len(keys) == 32
    profile = assert_all_three_are_in(library)
    assert not any(map(profile.shelf_life_unknown, profile.ordered_rows))
    assert profile.left_out == {12: "waiting"}  # the till never sells milk
    assert list(Path().glob("millbrook-*.xlsx"))


@pytest.mark.parametrize("files", [(SALES, STOCK, PRICES), (STOCK, PRICES, SALES)])
async def test_the_files_come_in_any_order(library, files):
    async with running(library, today=MONDAY) as app:
        await app.press(*TERMS)
        for place, file in enumerate(files):
            await app.press(*file, "enter")
            if place < files.index(PRICES):
                assert f"{file}, to be read after the price list" in app.words
            else:
                previews = place + 1 if file == PRICES else 1
                await press_each(app, ["enter"] * previews)
    assert_all_three_are_in(library)


async def test_a_price_list_alone_asks_for_demand_and_then_for_shelf_life(library):
    async with running(library, today=MONDAY) as app:
        await press_each(app, [*TERMS, *"pri", "tab", "enter", "enter", "enter"])
        await press_each(app, [*"30/day", "escape", "2", "escape"])
        assert "All set" in app.text
    croissant = library.open("millbrook").profile.items[0]
    assert (croissant.annual_demand, croissant.shelf_life_days) == (30 * 365, 2)


async def test_a_sheet_of_prices_and_counts_is_asked_about_and_read_as_both(library):
    Path("both.csv").write_text("Item,Unit cost,On hand\nKefir,2,14\n")
    async with running(library, today=MONDAY) as app:
        await press_each(app, [*TERMS, *"nowhere.csv", "enter"])
        assert "cannot read nowhere.csv" in app.words
        await press_each(app, ["ctrl+u", *"both.csv", "enter", "b", "enter", "enter"])
        assert "[x] Price list both.csv [ ] Sales" in app.words
        assert "[x] Stock both.csv" in app.words


async def test_a_price_list_that_names_vendors_fills_this_supplier_and_can_count_too(library):
    Path("list.csv").write_text("Item,Vendor,Cost,Quantity\nKefir,7,2,14\nRye,9,3,5\n")
    async with running(library, today=MONDAY) as app:
        await press_each(app, [*TERMS, *"list.csv", "enter", "enter"])
        await press_each(app, [*"list.csv", "enter", "c", "enter"])
    (entry,) = library.latest()
    assert [item.name for item in entry.require().profile.items] == ["Kefir", "Rye"]
    assert len([*library.shop().read(date.max).ledger.counts]) == 2


async def test_a_stock_sheet_alone_is_said_to_be_unread_and_the_first_item_is_typed(library):
    async with running(library, today=MONDAY) as app:
        await press_each(app, [*TERMS, *"sto", "tab", "enter", "enter"])
        assert f"Once there are, m loads {STOCK}" in app.words
        await app.press("enter")
        assert "›Item name" in app.text
        assert "default: $ a unit a year" in app.words


async def test_bad_terms_are_mended_at_their_field_and_nothing_is_saved_before(library):
    async with running(library) as app:
        await app.press("n", *"Acme", "enter")
        assert "! Terms: is missing" in app.words
        await app.press(*"net 30, freight 20; free freight from 500: net 10", "enter")
        assert "! Terms: tier 2: 10 days must be at least" in app.words
        assert not library.folder.exists()
        await app.press("backspace", "backspace", *"45", "enter")
    assert library.open("acme").profile.tiers == (Tier(0, 30, freight=20), Tier(500, 45))
