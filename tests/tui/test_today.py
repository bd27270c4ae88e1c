"""Today: the home screen, its tasks, and its lists of bills and prices."""

import re
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from profiles.shop import actions
from tests.creamery import CREAMERY, MONDAY
from tests.driving import running
from tests.shops import Records


@pytest.fixture
def file(library):
    """With the unpaid bills of three deliveries, the latest first."""
    file, days = Records(library), [MONDAY - timedelta(back) for back in (2, 40, 50)]
    order = file.next_order()
    return file.place(*(replace(order, number=f"{day}", ordered=day, delivery=day) for day in days))


def paid(file):
    return [bool(order.paid) for order in file.read().orders]


async def test_bills_are_marked_paid_one_at_a_time_or_many_at_once_and_undone(library, file):
    async with running(library, today=MONDAY) as app:
        await app.press("right", "right")
        assert re.search(r"2 overdue\).*Creamery Tue 15 Dec overdue \$", app.words)
        await app.press("b")
        assert (paid(file), "1 overdue" in app.words) == ([False, False, True], True)
        await app.press("z")
        await app.press("pagedown", "pagedown", "a")
        assert (paid(file), "Marked 3 payments as paid." in app.words) == ([True] * 3, True)
        await app.press("z")
        assert (paid(file), "2 overdue" in app.words) == ([False] * 3, True)


async def test_a_bill_that_a_colleague_has_just_paid_is_not_paid_twice(library, file):
    async with running(library, today=MONDAY) as app:
        await app.press("right", "right")
        with file.recording() as account:
            actions.pay(account, account.book.owed(MONDAY)[:1])
        await app.press("b")
        assert "someone has just changed or paid" in app.words
        assert [len(order.paid) for order in file.read().orders] == [0, 0, 1]


async def test_an_item_that_is_ordered_twice_is_kept_at_the_marked_supplier(library, file):
    library.add(replace(CREAMERY, name="Alder", listed=CREAMERY.listed[1:2]))
    async with running(library, today=MONDAY) as app:
        await app.press("left")
        assert "[Several suppliers (1)] Item Supplier Price" in app.words
        assert "›Cheddar Alder $21.50 ordered here Cheddar Creamery $21.50" in app.words
        await app.press("k")
        assert "Cheddar is now ordered from Alder alone." in app.words
        assert library.open("creamery").profile.left_out == {1: "inactive"}
        await app.press("z")
        assert library.open("creamery").profile == CREAMERY


def daily(name, *rows):
    """A supplier of some of the creamery's items, which comes the day after it is asked."""
    listed = tuple(CREAMERY.listed[row] for row in rows)
    supplier = {
        "delivery_days": frozenset(),
        "defaults": {**CREAMERY.defaults, "lead_time_days": 1},
    }
    return replace(CREAMERY, name=name, listed=listed, **supplier)


async def test_a_newcomer_meets_the_paper_and_a_library_with_records_opens_on_today(library):
    file = Records(library)
    async with running(library, today=MONDAY) as app:
        assert "$13,233.81 a year" in app.words
        await app.press("d")
        assert "›Count what Creamery sells" in app.words
        await app.press("enter", *"900", "enter", *"90", "enter", *"900", "enter")
    assert len([*file.account().shop.ledger.counts]) == 3
    async with running(library, today=MONDAY) as app:
        assert re.search("Today, Mon 4 Jan .* Nothing is due today", app.words)
        assert "Next: order from Creamery by" in app.words
    async with running(library, "creamery", today=MONDAY) as app:
        assert "[8 Orders]" in app.words


async def test_a_task_that_is_passed_by_is_never_done_by_more_enters(library):
    file = Records(library).count(900, 90, 900)
    file.place(replace(file.next_order(), delivery=MONDAY))
    async with running(library, today=MONDAY) as app:
        await app.press("down", *["enter"] * 4)
        assert "Receive from Creamery" in app.words
        assert not file.read().orders[0].received
        await app.press("v", "ctrl+u", *"tomorrow", "enter")
        assert (file.read().orders[0].delivery - MONDAY).days == 1
        await app.press("z", "enter")
        assert file.read().orders[0].received == MONDAY


async def test_a_shared_product_is_ordered_once_from_the_cheaper_supplier(library):
    cheap = daily("Alder", 1)
    alder = Records(library, replace(cheap, listed=({**cheap.listed[0], "unit_cost": 20.0},)))
    creamery = Records(library, daily("Creamery", 0, 1)).count(0, 0)
    async with running(library, today=MONDAY) as app:
        listed = re.search(r"Order from Creamery (\S+)", app.words)[1]
        await app.press("down", "enter")
        assert (f"1 line, {listed}." in app.words, "blocks" in app.words) == (True, False)
        await app.press("p", "home", "enter", "p")
    lines = [[n.item for o in each.read().orders for n in o.lines] for each in (alder, creamery)]
    assert lines == [["Cheddar"], ["Yogurt, 500 g"]]


async def test_an_order_is_not_placed_if_its_export_is_given_up_and_can_be_opened(library):
    file = Records(library, daily("Creamery", 0, 1)).count(0, 0)
    async with running(library, today=MONDAY) as app:
        await app.press("enter", "enter", "escape")
        assert file.read().orders == file.read().sent == ()
        await app.press("enter", "o", "e", "enter", "d")
        assert re.search(r"›Order from Creamery \S+ for Tue 5 Jan, exported", app.words)
        await app.press("enter", "enter")
        assert len(file.read().orders) == len(list(Path().glob("*.xlsx"))) == 1


async def test_a_stock_sheet_counts_every_suppliers_products(library):
    file = Records(library, daily("Alder", 1)).count(5, day=MONDAY - timedelta(1))
    Records(library, daily("Creamery", 2))
    Path("counts.csv").write_text("Item,On hand\nCheddar,3\nEggs,60\n")
    async with running(library, today=MONDAY) as app:
        await app.press("m", *"counts.csv", "enter", "enter")
    assert [each.quantity for each in file.account().shop.ledger.counts] == [5, 3, 60]


async def test_one_budget_caps_all_of_todays_orders(library):
    files = [Records(library, daily(name, row)).count(0) for row, name in enumerate("AB")]
    async with running(library, today=MONDAY) as app:
        await app.press("$", *"3000", "enter")
        assert "The budget cuts" in app.words
        await app.press("enter")
        assert re.search("within 3000 .*›Order from A .* capped Order from B .* capped", app.words)
        shares = re.findall(r"Order from . (\S+)", app.words)
        await app.press("space")
        assert f"Pay {shares[0]} by" in app.words
        await app.press("d")
        assert "›Order from A changed" in app.words
        await app.press("enter", "p", "enter", "p")
    totals = [file.read().orders[0].agreed.total for file in files]
    assert ([f"${total:,.2f}" for total in totals], sum(totals) <= 3000) == (shares, True)
