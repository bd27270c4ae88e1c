"""What goes wrong in a shop's ordinary use. Milk sells 10 a day, and keeps 12 days."""

import errno
import json
import os
import shlex
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from profiles.shop import actions
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.sales_history import kept_sales
from profiles.storage import history
from tests.cases import DATA
from tests.creamery import MONDAY
from tests.driving import running
from tests.tui.records import write

ACME = (DATA / "book" / "acme.toml").read_text().replace("format = 2", "format = 4")
CREAM = '[[items]]\nname = "Cream"\ncode = "C1"\nannual_demand = "5/day"\nunit_cost = 4\n'
USUAL = {"Milk": 10, "Rice": 10, "Cream": 5}


def day(number):
    return MONDAY + timedelta(number)


class Commands:
    """Runs its `creditlot` on a numbered day."""

    def __call__(self, today, command, code=0):
        run = self.creditlot(*shlex.split(command), "--today", day(today))
        assert run.code == code, run.err
        self.out = run.out
        return " ".join(f"{run.out} {run.err}".split())

    def json(self, today, command):
        self(today, f"{command} --json")
        return json.loads(self.out)


class Shop(Commands):
    """Day 0 is a Monday, with 60 days of sales before it."""

    def __init__(self, creditlot, library):
        self.creditlot, self.library = creditlot, library
        library.folder.mkdir()
        self.path = library.folder / "acme.toml"
        self.path.write_text(ACME + CREAM)
        self.learn(0, *(row for n in range(-60, 0) for row in self.usual(n)))

    def usual(self, number, **units):
        return [[day(number), name, n] for name, n in (USUAL | units).items()]

    def learn(self, today, *rows, more=(), code=0):
        write([["Date", "Item", "Qty", *more], *rows])
        return self(today, "learn sales.csv --supplier acme", code)

    def stock(self, today, name="Milk", key="on_hand", supplier="acme"):
        rows = self.json(today, f"stock {supplier}")["stock"]
        return round(next(row[key] for row in rows if row["item"] == name), 6)

    def sold(self, number):
        tables = kept_sales(self.library.shop().read(day(number + 1)).account(self.path))[0].tables
        return tables.sold[list(tables.edges).index(day(number).toordinal())].tolist()

    def edit(self, old, new):
        text = self.path.read_text()
        assert old in text
        self.path.write_text(text.replace(old, new, 1))

    def place(self, today, delivery, **units):
        """Whatever the plan says."""
        with self.library.shop().recording_for(self.path, day(today)) as account:
            items, book, profile = account.profile.items, account.book, account.profile
            lines = tuple(BookedLine.of(x, units[x.name]) for x in items if x.name in units)
            when, number = (day(today), day(delivery)), book.number_for(day(delivery), "acme")
            order = BookedOrder(number, "Acme", "$", *when, lines, profile.tiers, 1, False)
            actions.place(account, order, book)

    def add_zenith(self, old="", new=""):
        rice = ACME.replace("Acme", "Zenith").replace("Milk", "Oats").replace("= 3\n", "= 2.5\n")
        self.path.with_name("zenith.toml").write_text(rice.replace(old, new))


@pytest.fixture
def shop(creditlot, library):
    return Shop(creditlot, library)


@pytest.mark.parametrize(
    ("column", "figure", "left"), [("Wasted", 40, 10), ("Closing stock", 3, 3)]
)
def test_waste_and_closing_stock_in_the_till_reach_the_shelf(shop, column, figure, left):
    shop(0, "count Milk=60")
    shop.learn(1, [day(0), "Milk", 10, figure], *shop.usual(0)[1:], more=[column])
    assert shop.stock(1) == left


@pytest.mark.parametrize("counts_first", [True, False])
def test_an_empty_shelf_is_not_taken_for_the_end_of_sales(shop, counts_first):
    for n in range(1, 11):
        if counts_first:
            shop(n, "count Milk=0")
        shop.learn(n, *shop.usual(n - 1)[1:])
        shop(n, "count Milk=0")
    assert shop.json(10, "order acme")["orders"][0]["lines"][0]["item"] == "Milk"


@pytest.mark.parametrize(("sold", "left"), [(2000, 50), (5012345678900, 50), (45, 15), (70, 0)])
def test_a_slip_since_the_last_count_does_not_empty_the_shelf(shop, sold, left):
    shop(0, "count Milk=60")
    shop.learn(1, *shop.usual(0, Milk=sold))
    assert shop.stock(1) == pytest.approx(left, abs=0.5)


def test_a_count_in_the_evening_is_after_that_days_sales(shop):
    write([["Item", "On hand", "Counted on"], ["Milk", 20, f"{day(0)} 21:30"]], "stock.csv")
    shop(0, "count stock.csv")
    assert shop.stock(0) == 20
    shop.learn(1, *shop.usual(0, Milk=12))
    assert shop.stock(1) == 20


def test_an_inactive_item_expires_too(shop):
    shop.edit("shelf_life_days = 12", "shelf_life_days = 7\nactive = false")
    shop(0, "count Milk=300")
    assert (shop.stock(6), shop.stock(7)) == (240, 0)


@pytest.mark.usefixtures("early_openings")
def test_half_a_year_of_deliveries_adds_up(shop):
    shop(0, "count Rice=500")
    for week in range(26):
        shop.place(7 * week, 7 * week + 3, Rice=70)
    assert (shop.library.folder / ".creditlot/shop/opening.json").exists()
    assert shop.stock(7 * 26, "Rice") == 500


def test_two_suppliers_of_one_product_have_one_shelf(shop):
    shop.add_zenith()
    shop(0, "count Rice=100 Oats=500")
    shop(0, f"order acme --fix Rice=300 --place {day(3)}")
    assert shop.stock(0, "Rice", "on_order", "zenith") == 300
    orders = shop.json(0, "order zenith")["orders"]
    assert "Rice" not in {line["item"] for order in orders for line in order["lines"]}
    assert "Rice 100 kg 300 today Zenith $2.50, Acme $3" in shop(0, "stock")


def test_due_orders_a_shared_product_once_from_the_cheapest_or_the_one_kept(shop):
    def totals():
        orders = shop.json(0, "due --days 7")["orders"]
        return {order["supplier"] for order in orders}

    shop.add_zenith()
    shop(0, "count Milk=500 Cream=500 Oats=500 Rice=0")
    assert totals() == {"Zenith"}
    shop(0, "due --keep Rice=acme")
    assert totals() == {"Acme"}


def test_stocked_as_joins_two_names_and_converts_their_units(shop):
    shop.add_zenith(
        'name = "Rice"\ncode = "R1"\nunit = "kg"', 'name = "Basmati"\nunit = "500 g bag"'
    )
    shop(0, "count Rice=40")
    shop(0, "count Basmati=30 --on 2027-01-03")
    path = shop.path.with_name("zenith.toml")
    path.write_text(path.read_text().replace('"Basmati"', '"Basmati"\nstocked_as = "Rice"'))
    assert shop.stock(0, "Basmati", supplier="zenith") == 80


def test_an_example_has_a_shelf_of_its_own(shop):
    shop.edit('"Milk"', '"Eggs, dozen"')
    shop(0, "count 'Eggs, dozen=50'")
    write([["Item", "On hand"], ["Eggs, dozen", 900]], "stock.csv")
    shop(0, "stock hillside-dairy stock.csv")
    assert shop.stock(0, "Eggs, dozen") == 50


def test_renumbered_codes_move_no_count(shop):
    shop(0, "count Milk=60 Cream=7")
    shop.edit('"C1"', '"C2"')
    shop.edit('"M1"', '"C1"')
    assert (shop.stock(0), shop.stock(0, "Cream")) == (60, 7)


@pytest.mark.parametrize(("keys", "name"), [(["ctrl+s"], "Whole milk"), ([], "Milk")])
async def test_an_item_that_is_counted_under_an_unsaved_name_keeps_its_count(shop, keys, name):
    async with running(shop.library, "acme", today=MONDAY) as app:
        app.app.main_screen.editor.type_in_item("name", "Whole milk")
        await app.press("8", "home", "u", *"33", "escape", *keys)
    assert shop.stock(0, name) == 33


def test_a_count_of_what_is_shown_asks_nothing_after_a_busy_day(shop):
    shop(0, "count Milk=30")
    shop(0, f"order acme --fix Milk=60 --fix Rice=0 --fix Cream=0 --place {day(3)}")
    shop.learn(4, *(row for n in range(3) for row in shop.usual(n)), *shop.usual(3, Milk=55))
    assert shop.stock(4) == 5
    assert "come" not in shop(4, "count Milk=5")


def test_a_count_shows_and_keeps_its_difference(shop):
    assert shop.json(0, "count Milk=46")["counts"] == [
        {"item": "Milk", "units": 46, "expected": None}
    ]
    assert "Milk 6 bottles 36 -30" in shop(1, "count Milk=6")
    assert shop.json(1, "log --item milk")["entries"][-1]["text"] == "Counted Milk 6 (expected 36)"


@pytest.mark.parametrize(("answer", "left"), [("y", 4600), ("", 46)])
def test_a_wild_count_is_asked_about_at_a_terminal(shop, monkeypatch, answer, left):
    shop(0, "count Milk=46")
    monkeypatch.setattr("tui.cli.commands.count.can_ask", bool)
    monkeypatch.setattr("tui.cli.doubts._answer", lambda _: answer)
    shop(0, "count Milk=4600 Rice=9")
    assert (shop.stock(0), shop.stock(0, "Rice")) == (left, 9)


def test_selling_more_than_there_was_asks_about_a_delivery(shop):
    shop(0, "count Milk=12")
    assert "32 more than was in stock: is a delivery missing?" in shop.learn(
        1, *shop.usual(0, Milk=44)
    )
    assert (shop.stock(1), "is a delivery missing?" in shop(1, "order acme")) == (0, True)


@pytest.mark.parametrize(
    ("row", "sold"),
    [(["Gift card", 1], [10, 10, 5]), (["Milk", -1], [9, 10, 5]), (["Rice", 14], [10, 14, 5])],
)
def test_one_row_for_an_old_day_changes_only_its_own_figure_however_often_it_is_loaded(
    shop, row, sold
):
    for _ in range(2):
        shop.learn(1, *shop.usual(0), [day(-6), *row])
        assert shop.sold(-6) == sold


def test_a_day_that_is_given_whole_again_loses_what_was_voided(shop):
    shop.learn(1, *shop.usual(0, Tea=4, Cake=2))
    said = shop.learn(1, *(row for row in shop.usual(0, Tea=4, Cake=2) if row[1] != "Cream"))
    assert "changed 1 kept figure: Cream on 4 Jan 2027 from 5 to 0" in said


def test_nightly_exports_that_run_past_midnight_keep_every_sale(shop):
    def night(n):
        evening = [[f"{day(n)} {time}", name, 4] for time in ("18:05", "23:40") for name in USUAL]
        return [*evening, [f"{day(n + 1)} 00:50", "Milk", 3]]

    for n in (0, 1, 1, 2, 0):
        shop.learn(3, *night(n))
    assert [shop.sold(n)[0] for n in range(3)] == [8, 11, 11]


def test_going_back_to_an_old_price_keeps_later_sales_and_learning_crowds_out_no_edit(shop):
    write([["Item", "Unit cost"], ["Milk", 2.4]], "prices.csv")
    shop(0, "profiles import prices.csv --supplier acme")
    for n in range(21):
        shop.learn(n + 1, *shop.usual(n, Milk=10 + n))
    costs = [
        shop.library.load(kept.path).profile.items[0].unit_cost
        for kept in history.earlier_saves(shop.path)
    ]
    assert costs == [2.4, 2.4, 2, 2]
    shop(21, "profiles revert acme 3")
    assert (shop.library.open("acme").profile.items[0].unit_cost, shop.sold(20)[0]) == (2, 30)


@pytest.mark.parametrize("failing", range(6))
def test_a_learn_on_a_full_disk_changes_nothing_and_can_be_run_again(shop, monkeypatch, failing):
    def learn(n, price, code=0):
        shop.learn(n + 1, *([*row, price] for row in shop.usual(n)), more=["Unit price"], code=code)
        return shop.library.open("acme").profile.items[0].selling_price

    def fsync(_):
        if next(calls) == failing:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    assert learn(0, 5) == 5
    before, calls = shop.json(2, "log"), iter(range(99))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        assert (learn(1, 6, code=2), shop.json(2, "log")) == (5, before)
    assert (learn(1, 6), learn(2, 7)) == (6, 7)


def test_a_clock_that_jumps_ahead_cuts_no_records(shop):
    before = shop.json(0, "order acme")["orders"]
    shop.learn(1100, *shop.usual(1099))
    assert shop.sold(-60) == [10, 10, 5]
    shop(1100, "undo")
    assert shop.json(0, "order acme")["orders"] == before


@pytest.mark.parametrize(
    "file",
    [
        "shop/journal-2027.jsonl",
        "shop/products.json",
        "shop/sales/day-2026.npz",
        "shop/sheets/1.npz",
        "books/acme.toml.json",
    ],
)
def test_the_check_names_any_damaged_file(shop, file):
    assert "none broken" in shop(0, "profiles check")
    path = shop.library.folder / ".creditlot" / file
    path.write_bytes(path.read_bytes()[:-30])
    assert Path(file).name in shop(0, "profiles check", code=1)


def test_a_case_is_received_at_the_size_that_it_was_ordered_in(shop):
    shop.edit("pack_size = 6", "pack_size = 12")
    shop(0, f"order acme --fix Milk=132 --place {day(3)}")
    shop.edit("pack_size = 12", "pack_size = 6")
    assert "Milk 120 of 132" in shop(3, f"receive acme {day(3)} --got 'Milk=10 cases'")


def test_an_order_that_was_received_is_not_cancelled_and_none_is_paid_before_its_day(shop):
    shop(0, f"order acme --place {day(3)}")
    assert "cannot be paid before" in shop(-1, f"pay acme {day(3)}", code=2)
    shop(3, f"receive acme {day(3)}")
    assert "`creditlot undo`" in shop(3, f"stock acme --cancel {day(3)}", code=2)


def test_a_second_payment_says_which_instalment_it_took(shop):
    shop.edit("credit_days = 14", 'credit_days = "50% at 10 days, 50% at 20 days"')
    shop.place(0, 3, Milk=60)
    for number in (1, 2):
        assert f"instalment {number} of 2" in shop(5, f"pay acme {day(3)}")


async def test_g_receives_todays_order_with_its_backorder_and_not_last_weeks(shop):
    shop.place(0, 3, Milk=60)
    shop.place(4, 7, Milk=60)
    shop(7, f"receive acme {day(7)} --got Milk=48 --rest {day(10)}")
    shop.place(7, 10, Milk=60)
    async with running(shop.library, "acme", today=day(10)) as app:
        await app.press("g")
    orders = shop.json(10, "stock acme")["orders"]
    assert [order["received"] for order in orders] == [None, *map(str, map(day, (7, 10, 10)))]


def test_waste_leaves_the_shelf_once_however_its_log_is_given(shop):
    shop(0, "count Milk=60 Rice=50")
    assert "Wasted 12 bottles of Milk: 48 left." in shop(0, "waste 'Milk=2 cases'")
    write(
        [
            ["Date", "Item", "Wasted", "Reason"],
            [day(0), "Rice", 2, "wet"],
            [day(0), "Rice", 1, "spilt"],
        ],
        "waste.csv",
    )
    for _ in range(2):
        shop(0, "waste waste.csv")
        assert shop.stock(0, "Rice") == 47
    assert "waste of Milk is taken off it" in shop(0, "count Milk=61")
    assert "a later count stands" in shop(0, f"waste Milk=9 --on {day(-1)}")
    assert "after today" in shop(0, f"waste Milk=9 --on {day(1)}", code=2)


def test_anything_is_taken_back_however_old_and_so_is_an_undo(shop):
    shop(0, "count Rice=5000")
    shop(1, "waste Rice=100")
    shop(300, "count Milk=1")
    assert shop.stock(300, "Rice") == 1900
    assert "Took back entry 3: Wasted Rice 100 kg." in shop(300, "undo 3")
    assert (shop.stock(300, "Rice"), "undo 5" in shop(300, "undo 3", code=2)) == (2000, True)
    shop(300, "undo 5")
    assert shop.stock(300, "Rice") == 1900
    assert "Counted Milk 1" in shop(300, "undo")
    entries = shop.json(300, "log")["entries"]
    assert [entry["number"] for entry in entries if entry["undone"]] == [4, 5]
    assert "no entry 99" in shop(300, "undo 99", code=2)


def test_what_a_later_entry_rests_on_is_not_taken_back(shop):
    shop(0, f"order acme --place {day(3)}")
    shop(3, f"receive acme {day(3)}")
    assert "entry 3 (received, 2027-01-07) could not stand" in shop(3, "undo 2", code=2)


def test_undoing_a_learn_puts_back_its_values_but_not_over_an_edit(shop):
    stored = shop.library.open("acme")
    shop.learn(14, *(row for n in range(14) for row in shop.usual(n, Milk=40)))
    learned = shop.library.open("acme")
    shop.library.save(replace(learned.profile, notes="mine"), learned)
    shop(14, "undo")
    assert learned.profile != stored.profile
    assert shop.library.open("acme").profile == replace(stored.profile, notes="mine")


async def test_the_app_counts_and_wastes_any_product_and_takes_that_back(shop):
    shop.add_zenith()
    async with running(shop.library, "acme", today=MONDAY) as app:
        await app.press("h", *"oat", "enter", *"30", "enter")
        assert "Recorded 1 count." in app.words
        await app.press("ctrl+w", *"4", "enter")
        assert "Wasted 4 bottles of Oats: 26 left." in app.words
        await app.press("enter", *"2600", "enter")
        assert "counted as 2,600 bottles, where 30 were expected" in app.words
        await app.press("enter", "escape", "j", "enter", "u")
        assert "(undone) Wasted Oats 4" in app.words
    assert shop.stock(0, "Oats", supplier="zenith") == 30


def timed(*moments):
    """One of each item is sold at each day and hour."""
    return [[f"{day(n)} {hour:02}:00", name, 1] for n, hour in moments for name in USUAL]


@pytest.mark.parametrize("order", [1, -1])
def test_exports_that_overlap_by_some_hours_lose_and_double_nothing(shop, order):
    sheets = [timed(*((0, hour) for hour in hours)) for hours in (range(8, 15), range(13, 21))]
    shop.learn(1, *sheets[::order][0])
    assert "left out 6 rows from hours that are on record" in shop.learn(1, *sheets[::order][1])
    for sheet in sheets:
        shop.learn(1, *sheet)
        assert shop.sold(0) == [13, 13, 13]


def test_an_export_from_late_in_a_kept_day_leaves_that_day(shop):
    shop.learn(1, *timed((0, 10), (0, 15), (0, 22), (1, 0)))
    shop.learn(2, *timed((0, 22), (1, 0), (1, 9)))
    assert (shop.sold(0), shop.sold(1)) == ([3, 3, 3], [2, 2, 2])


@pytest.mark.parametrize("others", [[], [-1]])
def test_a_figure_that_cannot_be_read_replaces_no_kept_one(shop, others):
    shop.learn(0, *shop.usual(-2, Milk=14))
    rows = [*shop.usual(-2, Milk="oops", Rice=7), *(row for n in others for row in shop.usual(n))]
    shop.learn(0, *rows, code=1)
    assert shop.sold(-2) == [14, 7, 5]


def test_days_that_no_sheet_has_take_the_usual_demand_unless_the_shop_was_shut(shop):
    shop(0, "count Milk=100")
    assert "No sheet has the sales of 4 Jan 2027 to 7 Jan 2027" in shop.learn(5, *shop.usual(4))
    assert shop.stock(5) == 50
    shop(5, f"event {day(0)} --demand -100%")
    assert shop.stock(5) == 60
    shop.learn(5, *shop.usual(1, Milk=4), *shop.usual(3, Milk=4))
    assert shop.stock(5) == 82


def test_a_sheet_with_only_a_gift_card_puts_nothing_back_on_the_shelf(shop):
    shop(0, "count Milk=100")
    write([["Date", "Item", "Qty"], [day(4), "Gift card", 1]])
    assert "taken as none sold" not in shop(5, "learn sales.csv")
    assert shop.stock(5) == 50
    shop.learn(6, *shop.usual(5))
    assert shop.stock(6) == 40


@pytest.mark.parametrize("order", [1, -1])
def test_a_waste_log_that_is_also_learned_counts_once(shop, order):
    shop(0, "count Milk=100")
    shop(0, "waste Milk=3")
    write([["Date", "Item", "Waste"], [day(0), "Milk", 10]], "waste.csv")
    said = [shop(1, f"{command} waste.csv") for command in ("waste", "learn")[::order]]
    assert "column Waste is read as waste" in said[::order][0]
    assert shop.stock(1) == 77
    assert shop.json(1, f"report --from {day(0)}")["items"][0]["wasted"] == 13


def test_waste_of_more_than_there_was_is_remarked_on(shop):
    shop(0, "count Milk=90")
    assert "more than" not in shop(0, "waste Milk=9")
    assert "That is 819 more than there was" in shop(0, "waste Milk=900")


def test_two_names_that_were_counted_together_add_up_once_they_are_one_product(shop):
    shop.edit('name = "Cream"', 'name = "Cream"\nunit = "bottle"')
    shop(0, "count Milk=30 Cream=20")
    shop.edit('name = "Cream"', 'name = "Cream"\nstocked_as = "Milk"')
    assert shop.stock(0) == 50
    shop(0, "count Milk=45")
    assert shop.stock(0) == 45


def test_a_morning_count_that_is_entered_after_the_evenings_expects_the_mornings_stock(shop):
    shop(0, "count Milk=100")
    shop(1, "count Milk=75 --closing")
    assert shop.json(1, "count Milk=90")["counts"][0]["expected"] == 90
    assert shop.stock(2) == 75


def test_what_a_deleted_supplier_had_brought_stays_on_the_shelf(shop):
    shop.add_zenith()
    shop(0, "count Rice=0")
    shop.place(0, 1, Rice=100)
    shop.place(0, 9, Rice=500)
    assert "2 unpaid bills" in shop(3, "profiles delete acme")
    assert [shop.stock(n, "Rice", supplier="zenith") for n in (3, 10)] == [80, 10]


def test_the_check_names_an_order_book_whose_profile_was_moved_by_hand(shop):
    shop.place(0, 1, Rice=100)
    shop.path.rename(shop.path.with_name("other.toml"))
    assert "acme.toml is gone, but its order book has open orders" in shop(0, "profiles check", 1)


@pytest.mark.parametrize("command", ["pay acme {} --amount 5", "refund acme {} Rice=2"])
def test_money_that_is_entered_twice_in_a_row_says_so(shop, command):
    shop.place(0, 1, Rice=100)
    said = [shop(2, command.format(day(1))) for _ in range(2)]
    assert ["was the same" in each for each in said] == [False, True]


def test_a_name_that_a_product_has_given_up_is_free_for_other_goods(shop):
    shop(0, "count Rice=100")
    shop.edit('name = "Rice"', 'name = "Basmati"')
    shop(0, "waste Basmati=1")
    shop.add_zenith()
    shop(0, "count Rice=30")
    assert (shop.stock(0, "Basmati"), shop.stock(0, "Rice", supplier="zenith")) == (99, 30)


def test_products_that_are_joined_after_their_counts_ask_for_a_new_one(shop):
    shop.edit('name = "Cream"', 'name = "Cream"\nunit = "bottle"')
    shop(0, "count Cream=20")
    shop(1, "count Milk=30")
    shop.edit('name = "Cream"', 'name = "Cream"\nstocked_as = "Milk"')
    said = shop(2, "order acme")
    assert "Cream is not ordered, as another item fills its product" in said
    for each in (said, shop(2, "stock")):
        assert "Milk has been joined with another product since its last count" in each
    shop(2, "count Milk=35")
    assert "joined" not in shop(3, "stock")


@pytest.mark.parametrize("hours", [range(8, 13), range(12, 14)])
def test_an_export_of_some_hours_of_a_kept_day_takes_nothing_from_it(shop, hours):
    shop.learn(1, *timed(*((0, hour) for hour in range(8, 21))))
    said = shop.learn(1, *timed(*((0, hour) for hour in hours)))
    assert ("only some of the hours on record" in said, shop.sold(0)) == (True, [13, 13, 13])


def test_one_suppliers_day_is_whole_beside_the_whole_shops(shop):
    write([["Date", "Item", "Qty"], *(r for n in range(30) for r in shop.usual(n, Tea=500))])
    shop(30, "learn sales.csv")
    shop(30, "count Milk=50")
    assert "only part" not in shop.learn(31, *shop.usual(30, Milk=9))
    assert shop.stock(31) == 41


def test_an_unfinished_day_takes_at_least_what_it_has_sold(shop):
    shop(0, "count Milk=50 Rice=50")
    assert "only part of a day" in shop.learn(1, *shop.usual(0, Milk=15, Rice=1, Cream=0))
    assert (shop.stock(1), shop.stock(1, "Rice")) == (35, 40)


def test_a_table_of_sales_that_is_gone_is_made_again_from_the_sheets(shop):
    shop.learn(1, *shop.usual(0, Milk=7))
    (table := shop.library.folder / ".creditlot/shop/sales/day-2027.npz").unlink()
    assert (shop.sold(-1), shop.sold(0)) == ([10, 10, 5], [7, 10, 5])
    shop(1, "count Milk=5")
    assert table.exists()


@pytest.mark.parametrize("is_counted", [True, False])
def test_spoilage_does_not_climb_with_each_learn_or_come_off_beside_logged_waste(shop, is_counted):
    shop.edit("shelf_life_days = 12\n", "")
    if is_counted:
        shop(0, "count Milk=900")
    rows, rates = [[*row, 1] for n in range(30) for row in shop.usual(n)], set()
    for _ in range(3):
        shop.learn(30, *rows, more=["Waste"])
        rates.add(shop.library.load(shop.path).profile.items[0].decay_rate)
        assert shop.stock(30) == (900 - 30 * 11) * is_counted
    assert len(rates) == 1
    assert min(rates) > 0


def test_the_stock_of_an_unfinished_week_is_as_of_the_day_that_it_was_learned(shop):
    weeks = [[day(7 * n), "Milk", 70, 100] for n in range(6)]
    shop.learn(44, *weeks, [day(42), "Milk", 20, 80], more=["Stock"])
    assert [shop.stock(44), shop.stock(46)] == [80, pytest.approx(60, abs=0.5)]
    shop(46, "count Milk=5")
    assert shop.stock(46) == 5


@pytest.mark.parametrize("overlap", [[(0, 12), (0, 17)], []])
def test_one_late_receipt_is_added_to_its_day(shop, overlap):
    shop.learn(1, *timed((0, 8), (0, 12), (0, 17)))
    shop.learn(1, *timed(*overlap, (0, 18)))
    assert shop.sold(0) == [4, 4, 4]


def test_a_weekday_on_which_the_shop_newly_shuts_takes_demand_only_once(shop):
    shop.edit("shelf_life_days = 12\n", "")
    shop(0, "count Milk=1000")
    for week in range(4):
        shop.learn(7 * week + 7, *(row for n in range(1, 7) for row in shop.usual(7 * week + n)))
    assert shop.stock(28) == pytest.approx(1000 - 25 * 10, abs=1.5)


@pytest.mark.parametrize("order", [1, -1])
def test_two_wrong_sheets_leave_nothing_in_the_profile_whichever_is_undone_first(shop, order):
    before = shop.library.load(shop.path).profile
    shop.learn(30, *([day(n), "Milk", 100, 9] for n in range(29)), more=["Price"])
    shop.learn(30, [day(29), "Milk", 90])
    for number in (2, 3)[::order]:
        shop(30, f"undo {number}")
        price = shop.library.load(shop.path).profile.items[0].selling_price
        assert (price == 9) == ((number, order) == (3, -1))
    assert shop.library.load(shop.path).profile == before


def test_goods_that_only_an_undone_sheet_named_go_by_their_counts_again(shop):
    shop.path.write_text(shop.path.read_text() + CREAM.replace("Cream", "Soap").replace("C1", "S1"))
    shop(0, "count Soap=30")
    shop(10, "count Soap=25")
    shop.learn(10, [day(9), "Soap", 1])
    shop(10, "undo")
    assert shop.stock(20, "Soap") == 20


@pytest.mark.parametrize("is_first", [True, False])
def test_an_event_gives_the_same_demand_before_its_sales_or_after(shop, is_first):
    event = f"event {day(0)} --until {day(9)} --demand +200%"
    rows = [row for n in range(10) for row in shop.usual(n, Milk=30, Rice=30, Cream=15)]
    for step in (lambda: shop(10, event), lambda: shop.learn(10, *rows))[:: 1 if is_first else -1]:
        step()
    assert shop.library.load(shop.path).profile.items[0].annual_demand == 3650


def test_a_count_that_may_hold_what_a_sheet_had_on_order_says_so(shop):
    write([["Item", "On hand", "On order", "Arrives"], ["Milk", 50, 100, day(3)]], "stock.csv")
    shop(0, "count stock.csv")
    assert "had on order" not in shop(3, "count Milk=20")
    assert "what a stock sheet had on order of Milk" in shop(3, "count Milk=120")
