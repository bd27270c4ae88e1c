"""The made-up cafe, and the tutorial's week in it."""

import re
from datetime import timedelta
from pathlib import Path

import pytest

from profiles.demo import TILL_EXPORT, export_the_till, set_up_cafe
from profiles.shop.agenda import shelf_of
from profiles.shop.recipes import recipes_path
from profiles.shop.to_do import Load, Match, Place, Receive, on_record
from profiles.storage import settings
from profiles.storage.disk.locations import EXAMPLES
from tests.creamery import MONDAY
from tests.driving import running
from tests.pseudoterminal import CREDITLOT, Terminal


def cafe(library, today=MONDAY):
    if not library.folder.exists():
        set_up_cafe(library.folder, today)
    export_the_till(Path(), library, today)
    return running(library, today=today)


def kinds_to_do(library, today=MONDAY):
    return {type(task) for task in on_record(library.shop().read(today))}


@pytest.mark.parametrize("weekday", [0, 3, 5])
async def test_a_morning_takes_at_most_twelve_keys_besides_the_path(library, weekday):
    today = MONDAY + timedelta(weekday)
    load, receive, order = ["enter", *TILL_EXPORT, "enter", "enter"], ["enter"], ["enter"] * 3
    keys = [*load, *receive, *order, *order]
    assert len(keys) - len(TILL_EXPORT) == 10
    async with cafe(library, today) as app:
        assert kinds_to_do(library, today) >= {Load, Receive}
        await app.press(*keys)  # all typed ahead
    assert not kinds_to_do(library, today) & {Load, Receive, Place}
    books = [account.book for account in library.shop().read(today).all_accounts()]
    placed = [
        order.key.lower() for book in books for order in book.placed if order.ordered == today
    ]
    assert (len(placed), sorted(placed)) == (2, sorted(p.stem for p in Path().glob("*.xlsx")))


async def test_the_week_goes_as_the_tutorial_says(library):
    async with cafe(library) as app:
        await app.press("enter", "down", *["enter"] * 9)
        assert "›Match 1 label" in app.words
        await app.press("enter", "ctrl+r", *"Espresso = 1", "tab", *"Whole milk = 150 ml", "enter")
        assert Match not in kinds_to_do(library)
        await app.press("enter", *"15", "enter")
        assert re.search("Count 2 products.*Recorded 1 count", app.words)
        await app.press("y", *"Sat", "tab", "tab", *"+50%", "enter")
    assert [event.first for event in library.shop().read(MONDAY).ledger.events.values()] == [
        MONDAY + timedelta(5)
    ]
    for today in (MONDAY + timedelta(days) for days in range(1, 5)):
        async with cafe(library, today) as app:
            await app.press("enter", "down", "enter", "enter")
            assert "Pay Fernside Dairy" in app.words or today.weekday() > 1
            while task := re.search("›(Receive|Order|Pay) ", app.words):
                await app.press(*["enter"] * (3 if task[1] == "Order" else 1))
    shelf = {each.item.name: each.stock for each in shelf_of(library.shop().read(today))}
    assert all(shelf[name].on_hand > 0 for name in ("Whole milk", "Coffee beans"))


async def test_the_till_feeds_the_shop_even_while_an_example_is_open(library):
    settings.remember({f"profile in {library.folder}": str(EXAMPLES / "paper-example.toml")})
    async with cafe(library) as app:
        assert "Tabs: Paper example" in app.words
        await app.press("enter", "down", "enter", "enter")
    assert Load not in kinds_to_do(library)


def test_an_unknown_ingredient_is_a_task_and_broken_recipes_are_named_once(library, creditlot):
    set_up_cafe(library.folder, MONDAY)
    path = recipes_path(library.folder)
    path.write_text(path.read_text().replace("Coffee beans", "Arabica"))
    (match,) = (each for each in on_record(library.shop().read(MONDAY)) if isinstance(each, Match))
    assert match.ingredients == ("Arabica",)
    path.write_text("dishes = ")
    assert creditlot("due", "--today", MONDAY).err.count("recipes.toml") == 1


def test_a_day_shut_has_no_sales_to_miss(library, creditlot):
    set_up_cafe(library.folder, MONDAY)
    assert creditlot("event", "yesterday", "--demand", "-100%", "--today", MONDAY).code == 0
    assert Load not in kinds_to_do(library)


@pytest.mark.parametrize("home", ["creditlot-demo/library", "mine"])
def test_one_word_opens_the_cafe_in_its_own_library_and_again_carries_on(library, home):
    command = CREDITLOT, "demo", "--today", str(MONDAY), *["--profiles", home] * (home == "mine")
    for shown, key, then in (("Receive from", "g", "Received"), ("Load sales", "z", "Took back")):
        with Terminal(*command) as app:
            app.expect(shown)
            app.send(key)
            app.expect(then)
    assert len(list(Path(home).glob("*.toml"))) == 3
    assert not library.folder.exists()


def test_the_cafe_is_not_put_into_a_library_that_is_in_use(library):
    library.add_copy(library.open("paper-example"))
    with Terminal(CREDITLOT, "demo", "--profiles", str(library.folder)) as app:
        app.expect("name an empty folder")
    assert len(list(library.folder.glob("*.toml"))) == 1
