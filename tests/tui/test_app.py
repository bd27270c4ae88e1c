import re
from dataclasses import replace

import pytest
from textual import events

from engine import Tier
from profiles.storage import profile_file
from tests.cases import ITEM, TIERS, profile_of, with_items
from tests.creamery import MONDAY
from tests.driving import running

ACME = profile_of("Acme", TIERS, (ITEM,), "$")
DEMAND = ("2", "enter", "down")


async def command(app, label):
    await app.press("ctrl+p", *label, "enter")


async def test_by_keys_alone_from_a_new_supplier_to_step_4(library):
    async with running(library) as app:
        assert "Press n to enter your own supplier" in app.text
        await app.press("n")
        await app.fill("Acme", "0.1y, net 109.5 from $3,000")
        await app.press("enter", "enter", "escape", "3", "ctrl+n")
        await app.fill("1500", "73")
        await app.press("escape")
        assert re.search(r"1  0 .*\n +2  1500 .*\n +3  3000", app.text)
        await app.press("2", "enter")
        await app.fill("Example item", "2500", "100", "5", "20%", "10%", "6%", "0.1")
        await app.press("ctrl+s", "escape", "q")
    saved = library.open("acme").profile
    assert (saved.tiers, saved.items) == (TIERS, (ITEM,))
    async with running(library) as app:
        assert "Acme › Example item" in app.text
        await app.press("4", *["right"] * 6)
        assert "Step 4  Which candidate is cheapest?" in app.text
        assert re.search(r"break l2 \(best\).*\$13,230.27", app.text)
        await app.press("left")
        assert "T1,2 (new)" in app.text
        await app.press("end")
        assert "[check]" in app.text
        await app.press("home")
        assert "Step 1 " in app.text


async def test_a_bad_value_is_marked_kept_and_never_saved(library):
    async with running(library) as app:
        await app.press(*DEMAND, *"25000")
        assert "$125,752.78 a year" in app.text
        await app.press("x", "escape", "1", "ctrl+s")
        assert "Out of date: fix demand on 2 Item. Was 600 units, $13,233.81 a year." in app.text
        assert re.search(r"›Demand +D +25000x +! not a number", app.text)
        assert "try 2500" in app.words
    assert not library.folder.exists()


async def test_a_long_value_stays_in_view_and_enter_goes_back_to_its_field(library):
    async with running(library) as app:
        await app.press("2", "enter", *["down"] * 7, *"half-life of 120 days")
        assert re.search(r"λ .*of 120 days +2.108 a year", app.text)
        await app.press("escape", "enter")
        assert "›Spoilage" in app.text
        await command(app, "undo")
        await app.press("u")
        assert not app.app.editor.dirty


async def test_limits_that_clash_are_marked_at_both_fields(library):
    library.add(with_items(ACME, replace(ITEM, min_order=500, shelf_life_days=14)))
    async with running(library, "acme") as app:
        assert "the shelf life allows 96.07 units" in app.words
        await app.press("2")
        assert app.text.count("! no order fits this") == 2


async def test_tiers_out_of_order_are_marked_at_their_row_and_can_be_removed(library):
    async with running(library) as app:
        await app.press("3", "enter", *["down"] * 5, "tab", *"net 10")
        assert "! Terms: 10 days must be at least tier 2's 73" in app.words
        await app.press("ctrl+r", "r")
        assert app.app.editor.solution.tiers == TIERS[:2]
        assert "Order 527 units" in app.text


async def test_leaving_with_unsaved_edits_asks_first(library):
    async with running(library) as app:
        await app.press(*DEMAND, "9", "escape", "q")
        assert "Save your changes?" in app.text
        await app.press("c", "o", *"dairy", "enter", "s")
        assert "Hillside Dairy" in app.text
    assert library.open("Paper example").profile.items[0].annual_demand == 9


async def test_items_are_listed_picked_copied_and_removed_and_the_place_is_remembered(library):
    library.add(with_items(ACME, ITEM, replace(ITEM, name="Other", max_order=450)))
    async with running(library, "acme") as app:
        await app.press("i")
        assert "Total for 2 items: $26,547.75 a year" in app.text
        await app.press(*"oth", "ctrl+d", *"Other")
        assert "another item's too" in app.words
        await app.press("s", "escape", "i", *"exam", "ctrl+r", "r", "]", "ctrl+s")
    assert [item.name for item in library.open("acme").profile.items] == ["Other", "Others"]
    async with running(library) as app:
        assert "Acme › Others (2 of 2)" in app.text


@pytest.mark.parametrize(
    ("answer", "in_file", "on_screen"), [("m", 9, 9), ("t", 777, 777), ("escape", 777, 9)]
)
async def test_a_value_that_both_changed_is_asked_about_alone(library, answer, in_file, on_screen):
    stored = library.add(ACME)
    async with running(library, "acme") as app:
        library.save(with_items(ACME, replace(ITEM, annual_demand=777, pack_size=6)), stored)
        await app.press(*DEMAND, "9", "ctrl+s")
        assert "Example item: demand 777 9" in app.words
        assert "pack size" not in app.text
        await app.press(answer)
        assert app.app.screen is app.app.main_screen
        assert app.app.editor.solution.item.annual_demand == on_screen
        assert app.app.editor.dirty == (answer == "escape")
    saved = library.open("acme").profile.items[0]
    assert (saved.annual_demand, saved.pack_size) == (in_file, 6)


async def test_a_colleagues_other_changes_are_merged_and_named(library):
    stored = library.add(ACME)
    async with running(library, "acme") as app:
        theirs = with_items(ACME, replace(ITEM, unit_cost=6), replace(ITEM, name="Kefir"))
        library.save(theirs, stored)
        await app.press(*DEMAND, "9", "ctrl+s")
        assert "colleague's save: Example item: unit cost now 6; Kefir added." in app.words
    first, _ = library.open("acme").profile.items
    assert first == replace(ITEM, annual_demand=9, unit_cost=6)


@pytest.mark.parametrize(("answer", "in_file"), [("o", 20), ("r", 90), ("c", 90), ("escape", 90)])
async def test_changes_that_do_not_fit_together_never_overwrite_silently(library, answer, in_file):
    stored = library.add(replace(ACME, tiers=(Tier(0, 10),)))
    async with running(library, "acme") as app:
        library.save(replace(ACME, tiers=(Tier(0, 10), Tier(100, 90))), stored)
        await app.press("3", "ctrl+n", *"500", "tab", *"20", "ctrl+s")
        assert "changes that do not fit with yours" in app.words
        await app.press(answer)
        assert app.app.editor.dirty == (answer == "escape")
    assert library.open("acme").profile.tiers[1].credit_days == in_file
    assert (library.folder / "acme-copy.toml").exists() == (answer == "c")


async def test_with_defaults_an_item_needs_a_name_a_demand_and_a_price(library):
    async with running(library) as app:
        await app.press("n")
        await app.fill("Acme", "net 73 + $25 freight")
        await app.press("enter")
        assert re.search(r"starter values: cost per order 25.*spoilage 1% a week", app.words)
        await app.press("f", "tab", "tab")
        await app.fill("Mon-Wed, Fri", "$", "100", "20%", "10%", "6%", "0.1")
        await app.press("enter")
        await app.press("enter")
        await app.press(*"Kefir", "tab", *"2500", "tab", "tab", "5")
        assert re.search(r"Holding cost +H +20% +default: \$1 a unit a year", app.text)
        await app.press("ctrl+s", "escape", "n", *"Birch", "tab", *"30", "enter")
        assert re.search(r"Acme's defaults: cost per order 100.*spoilage 0.1", app.words)
        assert "esc add them later" in app.text
    saved = library.open("acme").profile
    assert saved.listed == ({"name": "Kefir", "annual_demand": 2500, "unit_cost": 5},)
    assert saved.items == (replace(ITEM, name="Kefir", lead_time_days=1),)
    assert (saved.tiers, saved.delivery_days) == ((Tier(0, 73, freight=25),), {0, 1, 2, 4})


async def test_a_failed_save_says_why_and_offers_another_place(library, tmp_path):
    library.folder.write_text("a file, where the folder should be")
    async with running(library) as app:
        await app.press(*DEMAND, "9", "ctrl+s")
        assert "Your edits are kept, but cannot write in" in app.words
        await app.press(*"rescue.toml", "enter")
        assert not app.app.editor.dirty
    assert profile_file.load(tmp_path / "rescue.toml").profile.items[0].annual_demand == 9


async def test_comments_are_warned_of_once_and_the_original_can_come_back(library):
    path = library.add(ACME).path
    path.write_text(original := "# ask for Kim\n" + path.read_text())
    async with running(library, "acme") as app:
        await app.press(*DEMAND, "9", "ctrl+s")
        assert "Comments will be dropped" in app.text
        await app.press("s", "9", "ctrl+s")
        assert not app.app.editor.dirty
        await command(app, "earlier")
        await app.press("down", "enter")
        assert "demand 2500 99" in app.words
        await app.press("g")
    assert path.read_text() == original


async def test_the_library_is_managed_from_its_list(library):
    library.add(ACME)
    (library.folder / "bad.toml").write_text("name =")
    async with running(library, "acme") as app:
        await app.press("o", "ctrl+d", *"Twin", "enter")
        assert "creditlot  Twin ›" in app.text
        await app.press("o", "ctrl+e", *"Zenith", "enter")
        await app.press("o", "ctrl+r", "d")
        assert not (library.folder / "zenith.toml").exists()
        await app.press("o", "ctrl+t", "enter")
        assert "Zenith › Example item" in app.text
        await app.press("o", *"bad")
        assert "bad.toml: line 1" in app.words
        await app.press("escape")
        await command(app, "check")
        assert "Checked 3 files: 1 broken." in app.text


async def test_a_sheet_is_previewed_imported_and_exported(library, tmp_path):
    async with running(library, "hillside-dairy") as app:
        await app.press("m", *"example", "enter")
        assert "Added 5: Butter, 250 g;" in app.words
        assert "MOQ minimum order (units)" in app.words
        await app.press("i", "e", "enter")
        await command(app, "every item's")
        await app.press(*"plans.csv", "enter")
    assert "Step 1" in (tmp_path / "cheddar-2-5-kg-block.html").read_text()
    assert len((tmp_path / "plans.csv").read_text().splitlines()) == 1 + 3 + 5


async def test_what_if_and_compare_follow_the_keys(library):
    async with running(library, "hillside-dairy") as app:
        await app.press("[", "7")
        assert "1. Green Valley Produce" in app.text
        await app.press("c", *"paper", "enter")
        assert "Paper example does not list this item" in app.text
    async with running(library, "paper-example") as app:
        await app.press("6", "v", *"spoil", "enter")
        await app.press("p", "enter")
        await app.fill("0,0.1,0.5", "400")
        assert "The plan saves $104.91 a year." in app.words
        assert re.search(r"0.5 +368 +\* 2 .* 0.1451 +375.90", app.text)


async def test_a_hidden_tab_computes_nothing(library, monkeypatch):
    async with running(library) as app:
        await app.press(*"4567", *DEMAND)
        for tab in ("plan", "steps", "charts", "whatif", "compare"):
            monkeypatch.setattr(app.app.main_screen._views[tab], "redraw", lambda: 1 / 0)
        await app.press(*"25000")
        assert "$125,752.78" in app.text


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_names_stay_text_on_every_screen(library, size):
    name = "[/b] [red \x1b[2J 한라 🍎"
    stem = library.add(
        profile_of(name, TIERS, (replace(ITEM, name=name),), "[/]", "a\nb")
    ).path.stem
    async with running(library, stem, size) as app:
        for key in "1234567oi":
            await app.press("escape", key)
            assert "[/b] [red ␛[2J 한라 🍎" in app.text
            assert "\x1b" not in app.text
        await app.press("escape", *DEMAND, "9", "ctrl+s")
    saved = library.open(stem).profile
    assert (saved.name, saved.items[0].name, saved.notes) == (name, name, "a\nb")


async def test_letters_that_are_keys_elsewhere_are_text_in_a_field(library):
    async with running(library) as app:
        await app.press("2", "enter", *"quinoa 1? [met]")
        assert app.app.editor.item_name == "quinoa 1? [met]"


async def test_pasted_text_goes_into_the_field(library):
    async with running(library) as app:
        await app.press(*DEMAND)
        app.app.post_message(events.Paste("25,000\t\r\n"))
        await app.settle()
        assert "$125,752.78" in app.text


async def test_the_theme_is_remembered(library):
    async with running(library) as app:
        await app.press("t")
    async with running(library) as app:
        assert not app.app.current_theme.dark


async def test_resizing_keeps_the_edits_and_a_tiny_window_gets_a_notice(library):
    async with running(library) as app:
        await app.press(*DEMAND, *"25000")
        for size, shown in (
            ((160, 48), "+ Hillside"),
            ((40, 10), "Enlarge"),
            ((60, 14), "125,752.78"),
        ):
            await app.resize(size)
            assert shown in app.text


async def test_the_sidebar_opens_a_supplier(library):
    async with running(library, size=(160, 48)) as app:
        await app.press("s", "up", "up", "enter")
        assert "Northgate Pharmacy Supply › Insulin" in app.text


async def test_twelve_tiers_and_billions_leave_no_figure_clipped(library):
    tiers = tuple(Tier(n * 2_500_000_000, 10 * n) for n in range(12))
    item = replace(ITEM, name="Long item " * 15, unit_cost=25e6, order_cost=5e8, holding_cost=4e6)
    library.add(profile_of("Long supplier " * 12, tiers, (item,), "Rp"))
    async with running(library, library.entries()[0].name) as app:
        solution, money = app.app.editor.solution, app.app.editor.money
        assert money(solution.order.annual_cost) in app.text
        await app.press("4", "end")
        seen = ""
        for _ in range(4):
            seen += app.text
            await app.press("pagedown")
        assert all(money(found.annual_cost) in seen for found in solution.paper.candidates)
        await app.press("3", "ctrl+n")
        assert re.search(r"12  27500000000 +net 110", app.text)


async def test_a_new_theme_reaches_every_widget(library):
    def backgrounds(app):
        strips = app.app.screen._compositor.render_strips()
        return {part.style.bgcolor.name for strip in strips for part in strip if part.style}

    async with running(library) as app:
        await app.press("2", "t")
        assert "#101214" not in backgrounds(app)
        assert "#ffffff" in backgrounds(app)


async def test_a_supplier_that_is_being_ordered_from_opens_on_orders(library):
    library.add(ACME)
    async with running(library, "acme", today=MONDAY) as app:
        assert "[1 Plan]" in app.text
        await app.press("8", "u", *"40", "escape")
    async with running(library, today=MONDAY) as app:
        assert "Today, Mon 4 Jan Tabs: Acme" in app.words
        await app.press("o", "enter")
        assert "[8 Orders]" in app.text
        assert "Example item" in app.text
    async with running(library, "paper-example") as app:
        assert "[1 Plan]" in app.text
        await app.press("o", *"acme", "enter")
        assert "[8 Orders]" in app.text
