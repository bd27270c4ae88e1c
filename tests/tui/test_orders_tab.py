import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from tests.creamery import COUNTS, CREAMERY, MONDAY
from tests.driving import running
from tests.shops import Records

COUNTING = ("u", *"410", "enter", *"88", "enter", *"31 cases", "enter")


@pytest.fixture
def book(library):
    return Records(library)


@pytest.fixture
def counted(book):
    return book.count(410, 88, 930)


def creamery(library, today=MONDAY, **options):
    return running(library, "creamery", today=today, **options)


async def test_by_keys_alone_from_a_count_to_a_bill_a_week_later(library, book, tmp_path):
    async with creamery(library) as app:
        assert "This takes the item alone. 8 Orders plans" in app.text
        await app.press("8", *COUNTING)  # all typed ahead of the first plan
        assert "stock counted today" in app.text
        assert "Order by Tue 5 Jan for Thu 7 Jan" in app.text
        await app.press("home", "enter", *"46x", "enter", "down", "enter", *"24", "enter")
        await app.press("down", "x")
        assert re.search(r"Yogurt, 500 g +410 +8 Jan +46 x 24 +\$1,490.40 +set by you", app.text)
        assert re.search(r"Your changes (cost|save) \$", app.text)
        assert (
            "Tier 2: $2,006.40, less $40.13 for paying early. Tier 3 is $47,993.60 away."
            in app.words
        )
        await app.press("p", "p", "e", *"po.txt", "enter")
        assert "Placed for Thu 7 Jan. Pay $1,966.27 by Sun 17 Jan." in app.text
    assert re.search(r"(?s)CREAMERY-20270107.*00123.*1,966.27", (tmp_path / "po.txt").read_text())
    async with creamery(library, MONDAY + timedelta(7)) as app:
        await app.press("8")
        assert "stock counted 7 days ago" in app.text
        assert re.search(r"Yogurt, 500 g +814 .*\n +Cheddar +77 ", app.text)
        await app.press("d", "right", "right")
        assert re.search(
            r"Creamery +Sun 17 Jan +placed +\$1,966.27 +last day for \$40.13 off", app.text
        )


async def test_later_orders_and_their_reasons_are_an_arrow_away(library, counted):
    async with creamery(library) as app:
        await app.press("8")
        assert re.search(r"Yogurt, 500 g: [\d,]+ pots are needed to last until", app.words)
        await app.press("w")
        assert re.search(r"Only what is needed.*for tier 3 .* out of reach", app.words)
        assert "What sets the date?" in app.text
        await app.press("escape", "right", "enter")
        assert re.search(r"Thu 7 Jan › \[\w+ \d+ Jan\]", app.text)
        assert "Only the next order can be changed" in app.text


async def test_a_stale_plan_is_marked_until_the_new_one_comes(library, counted):
    async with creamery(library) as app:
        await app.press("8", "u")
        app.app.focused.value = "5"
        assert "out of date: planning…" in app.text
        await app.settle()
        assert "out of date" not in app.text
        assert "You run out of Yogurt, 500 g" in app.text


async def test_what_cannot_be_read_stays_typed_and_stops_an_order_from_going_out(library, counted):
    async with creamery(library) as app:
        await app.press("8", "enter", *"25", "enter")
        assert "! must be whole packs of 24" in app.words
        await app.press("escape", "p")
        assert "fix your line of Yogurt, 500 g first" in app.words
        await app.press("escape", "r", "u", *"4o", "escape", "e")
        assert "the count of Yogurt, 500 g cannot be read" in app.words
        await app.press("escape")
        assert re.search(r"Yogurt, 500 g +! 4o", app.text)
    assert (counted.plan().stock[0].on_hand, counted.read().orders) == (410, ())


async def test_typed_counts_and_lines_are_there_after_the_window_has_gone(library, counted):
    async with creamery(library) as app:
        await app.press("8", "down", "enter", *"3x", "enter", "down", "u", *"93")
    async with creamery(library) as app:
        assert re.search(r"Cheddar .* 3 x 4 .*set by you.*\n ›Eggs +93\*", app.text)
        await app.press("u", "end", "1", "escape")
    assert counted.plan().stock[2].on_hand == 931


async def test_a_placed_order_is_corrected_moved_and_cancelled(library, counted):
    async with creamery(library) as app:
        await app.press("8", "p", "p", "enter", *"100", "enter", "v", *"8 Jan", "enter")
        (order,) = counted.read().placed
        assert (order.lines[0].quantity, order.delivery) == (100, date(2027, 1, 8))
        assert "[Fri 8 Jan placed]" in app.text
        await app.press("c", "y")
        assert counted.read().placed == []
        assert "Order by Tue 5 Jan for Thu 7 Jan" in app.text


@pytest.mark.parametrize(("before", "words"), [("8", "someone has just"), ("8p", "placed already")])
async def test_an_order_that_a_colleague_has_just_placed_is_not_placed_again(
    library, counted, before, words
):
    theirs = counted.next_order()
    async with creamery(library) as mine:
        await mine.press(*before)
        counted.place(theirs)
        await mine.press("p")
        assert words in mine.words
    assert counted.read().orders == (theirs,)


async def test_changed_lines_never_carry_over_to_the_order_after(library, counted):
    theirs = counted.next_order()
    async with creamery(library) as app:
        await app.press("8", "down", "enter", *"100", "enter")
    counted.place(theirs)
    async with creamery(library) as app:
        assert "your changes are dropped" in app.words
        assert "set by you" not in app.text


async def test_a_half_typed_count_gives_way_to_one_recorded_since(library, counted):
    async with creamery(library) as app:
        await app.press("8", "u", "4")
    counted.count(400)
    async with creamery(library) as app:
        await app.press("8")
        assert re.search(r"Yogurt, 500 g +400 ", app.text)


async def test_an_order_goes_out_at_a_colleagues_new_price_or_not_at_all(
    library, counted, tmp_path
):
    async with creamery(library) as app:
        await app.press("8")
        dearer = ({**CREAMERY.listed[0], "unit_cost": 1.77}, *CREAMERY.listed[1:])
        saved = library.save(replace(CREAMERY, listed=dearer), library.open("creamery"))
        await app.press("e", *"po.txt", "enter")
        assert "1.77" in (tmp_path / "po.txt").read_text()
        library.rename(saved, "Dairy")
        await app.press("e")
        assert "has been renamed or deleted" in app.words
        assert "Order by" not in app.text


async def test_stock_and_lines_follow_an_edited_name_and_an_examples_copy(library):
    async with running(library, "hillside-dairy", today=MONDAY) as app:
        await app.press("8", "u", *"88", "enter", *"410", "enter", *"930", "enter")
        await app.press(
            "up", "enter", *"40x", "enter", "2", "enter", *"Brie", "tab", "9", "escape", "8"
        )
        assert re.search(r"Brie +88 ", app.text)
        await app.press("p", "s", "escape")
        assert re.search(r"(?s)saved.*Brie +88 .*Yogurt.*40 x 24 .*set by you", app.text)


async def test_an_item_under_the_minimum_value_alone_is_sent_to_orders(library):
    library.add(replace(CREAMERY, min_order_value=4000.0))
    async with creamery(library) as app:
        assert "Alone, this item is under the minimum value. 8 Orders" in app.text
        assert "raise the shelf life" not in app.words


async def test_a_stock_sheet_is_previewed_and_recorded(library, book, tmp_path):
    (tmp_path / "counts.csv").write_text(COUNTS + "Kefir,3\n")
    async with creamery(library) as app:
        await app.press("8", "l", *"counts.csv", "enter")
        assert re.search(r"It counts 3 of 3 items.*match no item: Kefir \(row 5\)", app.words)
        await app.press("r")
        assert re.search(r"Eggs +930", app.text)


async def test_a_damaged_book_or_a_bad_field_is_named_in_place_of_a_plan(library, counted):
    (journal := library.folder / ".creditlot/shop/journal-2027.jsonl").write_text("{")
    async with creamery(library) as app:
        await app.press("8")
        assert re.search("No plan yet.*is damaged", app.words)
        await app.press(*COUNTING, "escape", "3", "enter", "backspace", "escape", "8")
        assert "field on 3 Tiers needs fixing" in app.words
    assert journal.read_text() == "{"


async def test_due_names_a_broken_profile_and_opens_a_suppliers_orders(library, counted):
    library.add(replace(CREAMERY, name="Alder", listed=({**CREAMERY.listed[0], "name": "Oats"},)))
    (library.folder / "broken.toml").write_text("name = ")
    async with running(library, today=MONDAY) as app:
        await app.press("d", "right")
        assert re.search(r"Alder .*stock not counted.*Creamery.*broken.toml", app.words)
        await app.press("down", "enter")
        assert re.search(r"Creamery +stock counted today", app.text)


async def test_a_wide_terminal_draws_the_marked_items_stock(library, counted):
    async with creamery(library, size=(160, 48), ascii_only=True) as app:
        await app.press("8", "down")
        assert "Cheddar: blocks by days from today" in app.text
        assert "D planned delivery" in app.text


async def test_a_small_terminal_lists_ten_items_under_what_to_do(library):
    async with running(library, "riverside-wholesale", today=MONDAY) as app:
        await app.press("8")
        assert "Today:  u count stock" in app.text
        await app.press("u", "1", "escape")  # which leaves a message on screen too
        names = [item.name for item in library.open("riverside-wholesale").profile.items]
        assert all(name[:12] in app.text for name in names[:10])


async def test_events_are_added_listed_and_removed(library, book):
    async with creamery(library) as app:
        await app.press("8", "y")
        await app.fill("26 Mar", "28 Mar", "50%", "00123")
        await app.press("enter")
        assert 'Demand: "50%" is not a rise or a fall' in app.words
        await app.press("shift+tab", "home", "+", "enter")
        (event,) = book.account().with_events().events
        assert event == (date(2027, 3, 26), date(2027, 3, 28), 0.5, ("Yogurt, 500 g",))
        await app.press("y")
        assert re.search(r"Yogurt, 500 g +Fri 26 Mar +Sun 28 Mar +\+50%", app.text)
        await app.press("down", "enter", "r")
    assert book.account().with_events().events == ()


async def test_the_buyers_name_is_a_form_and_heads_a_purchase_order(library, counted, tmp_path):
    async with creamery(library) as app:
        await app.press("ctrl+p", *"address", "enter")
        await app.fill("Corner Cafe", "1 High Street")
        await app.press("enter", "e", *"po.txt", "enter")
    assert re.search(r"Corner Cafe\s+1 High Street", (tmp_path / "po.txt").read_text())


async def test_a_short_window_shows_the_order_without_its_choices(library):
    Records(library).count(0, 0, 0)
    async with running(library, "creamery", today=MONDAY) as app:
        for size in ((60, 14), (40, 8), (80, 20)):
            await app.pilot.resize_terminal(*size)
            await app.settle()
            assert app.app.failure is None
        assert "On hand" in app.words
        assert "Against best" not in app.words
