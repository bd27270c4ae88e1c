"""The one key that loads any sheet: what a file is taken for, and what the app asks about it."""

from pathlib import Path

import pytest

from profiles.importers.kinds import sheet_kind
from tests.driving import running
from tests.sheets import acme
from tests.tui.records import DAYS, TODAY, by_day, install, write
from tui.app.flows.sheet_form import files_to_load

ONE_DAY = by_day(days=DAYS[-1:])


async def test_one_days_sales_are_sales_and_one_key_changes_that_for_good(library):
    install(library)
    async with running(library, "acme", today=TODAY) as app:
        await app.press("m", *write(ONE_DAY, "day.csv"), "enter")
        assert "day.csv, read as sales" in app.words
        await app.press("k")
        assert "day.csv, read as a stock count" in app.words
        await app.press("r")
        assert "Recorded 2 counts" in app.words
        await app.press("m", *"day.csv", "enter")
        assert "day.csv, read as a stock count" in app.words
        await app.press("k")
        assert "day.csv, read as sales" in app.words


async def test_a_header_that_any_supplier_has_learned_from_is_sales(creditlot, library):
    install(library)
    library.add(acme({"name": "Milk", "unit_cost": "1", "annual_demand": "900"}, name="Other"))
    header = ("Date", "Item", "Qty", "Stock")
    creditlot("learn", write(by_day(9, header=header)), "--supplier", "acme", "--today", TODAY)
    async with running(library, "other", today=TODAY) as app:
        await app.press("m", *write(by_day(9, days=DAYS[-1:], header=header), "day.csv"), "enter")
        assert "day.csv, read as sales" in app.words


@pytest.mark.parametrize(("key", "cost"), [("l", 2), ("t", 9)])
async def test_a_price_that_is_hard_to_believe_is_a_question(library, key, cost):
    library.add(acme({"name": "Ham", "unit_cost": "2", "annual_demand": "900"}))
    Path("list.csv").write_text("Item,Cost\nHam,9\nJam,3\n")
    async with running(library, "acme") as app:
        await app.press("m", *"list.csv", "enter")
        assert 'Row 2, "Ham" would cost 9, where it has cost 2.' in app.words
        await app.press(key, "i", "ctrl+s")
    assert [item.unit_cost for item in library.open("acme").profile.items] == [cost, 3]


def test_our_own_exports_are_not_offered(creditlot, library):
    install(library)
    write(by_day(), "till.csv")
    creditlot("learn", "till.csv", "--supplier", "acme", "--today", TODAY)
    for suffix in ("csv", "xlsx"):
        assert creditlot("profiles", "export", "acme", f"plans.{suffix}").code == 0
        assert creditlot("order", "acme", "--today", TODAY, "-o", f"order.{suffix}").code == 0
    assert [path.name for path in files_to_load()] == ["till.csv"]


@pytest.mark.parametrize(
    "text",
    [
        "Dish,Ingredient,Quantity\nLatte,Milk,0.2\n",
        "Menu item,Ingredient,Qty\nLatte,Milk,0.2\n",
        "Recipe,Milk (ml),Coffee (g)\nLatte,200,18\n",
    ],
)
async def test_recipes_are_not_taken_for_a_count_and_one_key_says_otherwise(library, text):
    library.add(acme({"name": "Milk", "unit": "l", "unit_cost": "1", "annual_demand": "900"}))
    Path("r.csv").write_text(text)
    async with running(library, "acme", today=TODAY) as app:
        await app.press("m", *"r.csv", "enter")
        assert "r.csv, read as recipes" in app.words
        await app.press("k", "r", "s")
    assert list(library.shop().read(TODAY).menu.recipes.dishes) == ["Latte"]


@pytest.mark.parametrize("header", ["Item code,Ingredient,On hand", "Item,Recipe unit,On hand"])
def test_a_kitchens_stock_sheet_is_no_recipe(header):
    Path("s.csv").write_text(f"{header}\nA1,Milk,4\n")
    assert sheet_kind(Path("s.csv")).name == "stock"
