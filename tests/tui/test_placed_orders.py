"""Receiving, paying, cancelling and undoing on the Orders tab, by keys alone."""

import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from tests.creamery import CREAMERY, MONDAY
from tests.driving import running
from tests.shops import Records

THURSDAY, FRIDAY = date(2027, 1, 7), date(2027, 1, 8)


def counted_book(library, profile=CREAMERY):
    return Records(library, profile).count(410, 88, 930)


@pytest.fixture
def file(library):
    """With 240 Yogurt and 8 Cheddar placed for Thursday."""
    file = counted_book(library)
    return file.place(file.next_order(**{"Yogurt, 500 g": 240, "Cheddar": 8, "Eggs": 0}))


def on(day, library):
    return running(library, "creamery", today=day)


async def test_a_delivery_is_received_with_one_key_and_undone_with_another(library, file):
    before = file.read()
    async with on(THURSDAY, library) as app:
        assert re.search("Today: .*g receive delivery", app.text)
        await app.press("g")
        assert "Received CREAMERY-20270107 whole. Pay $521.00 by Fri 22 Jan." in app.words
        assert "g receive delivery" not in app.text
        assert file.read().placed[0].received == THURSDAY
        await app.press("z")
    assert file.read() == before


@pytest.mark.parametrize(("key", "day"), [("g", FRIDAY), ("d", THURSDAY), ("n", None)])
async def test_it_asks_when_an_overdue_delivery_came(library, file, key, day):
    async with on(FRIDAY, library) as app:
        await app.press("g", key)
    assert file.read().placed[0].received == day


async def test_a_short_delivery_leaves_a_backorder_which_undoing_takes_back(library, file):
    before = file.read()
    async with on(THURSDAY, library) as app:
        await app.press("G", *"yog", "enter", *"4 cases", "enter", "enter", *"11 Jan", "enter")
        first, rest = file.read().placed
        assert [line.quantity for line in first.came] == [96, 8]
        assert (rest.delivery, rest.lines[0].quantity) == (date(2027, 1, 11), 144)
        await app.press("left", "left")
        assert re.search(r"Yogurt, 500 g .*10 x 24 .* 96 came", app.text)
        await app.press("z")
    assert file.read() == before


async def test_a_late_delivery_is_moved_and_what_came_is_corrected(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("v", *"8 Jan", "enter")
    async with on(FRIDAY, library) as app:
        await app.press("g", "left", "enter", *"200", "enter")
    (order,) = file.read().placed
    assert (order.received, order.lines[0].quantity, order.lines[0].received) == (FRIDAY, 240, 200)


async def test_a_bill_that_is_due_is_paid_with_one_key_and_an_early_one_asks(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("b")
        assert "$521.00 for CREAMERY-20270107 is due on Fri 22 Jan." in app.words
        await app.press("n")
    async with on(date(2027, 1, 22), library) as app:
        assert "b pay $521.00" in app.text
        await app.press("b")
        assert file.read().owed(date(2027, 1, 22)) == []
        await app.press("z")
        assert "b pay $521.00" in app.text


async def test_a_cancelled_order_can_be_brought_back_on_a_later_day(library, file):
    before = file.read()
    async with on(MONDAY, library) as app:
        await app.press("left", "c", "y")
    assert file.read().placed == []
    async with on(MONDAY + timedelta(1), library) as app:
        await app.press("left")
        assert "[Thu 7 Jan cancelled]" in app.text
        await app.press("z")
    assert file.read() == before


async def test_a_count_with_no_sign_of_a_delivery_asks_whether_it_came(library, file):
    async with on(FRIDAY, library) as app:
        await app.press("u", *"10", "enter", *"68", "escape")
        assert "Did the order for Thu 7 Jan come?" in app.text
        await app.press("l", *"11 Jan", "enter")
    assert file.read().placed[0].delivery == date(2027, 1, 11)


@pytest.mark.parametrize(("key", "is_as_exported"), [("p", True), ("n", False)])
async def test_what_was_exported_is_placed_unless_the_planner_says_otherwise(
    library, key, is_as_exported
):
    file = counted_book(library)
    async with on(MONDAY, library) as app:
        await app.press("e", *"po.txt", "enter")
    (sent,) = file.read().sent
    async with on(MONDAY + timedelta(1), library) as app:
        await app.press("u", *"210", "escape", "p")
        assert re.search("Exported on Mon 4 Jan: .* The plan now: ", app.words)
        await app.press(key)
    (order,) = file.read().placed
    assert (order.number == sent.number, order.lines == sent.lines) == (is_as_exported,) * 2


async def test_placing_warns_of_the_credit_limit_and_of_an_unknown_shelf_life(library):
    counted_book(library, replace(CREAMERY, credit_limit=100.0))
    async with on(MONDAY, library) as app:
        await app.press("down", "enter", *"40", "enter", "p")
        assert "would pass the credit limit of $100.00" in app.words
        assert re.search(r"Press k: no shelf life is known for Cheddar, .* \d+ days", app.words)


async def test_an_export_that_was_never_sent_is_forgotten(library):
    file = counted_book(library)
    async with on(MONDAY, library) as app:
        await app.press("e", *"po.txt", "enter", "p", "f")
    assert (file.read().awaiting_placing(MONDAY), file.read().placed) == ([], [])


async def test_a_delivery_is_taken_as_billed_and_its_new_price_is_offered(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("G", *"ched", "enter", *"10 @ 22.40")
        assert "10 blocks at $22.40 ($224.00)" in app.words
        await app.press("tab", *"1 Mar", "enter")
        assert re.search(r"Cheddar +8 +10 +\$22.40 +\$224.00", app.text)
        await app.press("enter", "tab", *"A-17", "tab", *"8 Jan", "tab", *"4.50", "enter")
        assert "Change Cheddar from $21.50 to $22.40 for later orders?" in app.words
        await app.press("y")
        assert "Invoice A-17 is $577.50, which is $56.50 more than was ordered." in app.words
        await app.press("left")
        assert re.search(r"Cheddar .* \$224.00 +10 came", app.text)
        assert "(invoice A-17)" in app.words
        assert "plus $4.50 in charges" in app.words
    (order,) = file.read().placed
    assert (order.pay_by, order.came[1].expires) == (date(2027, 1, 23), date(2027, 3, 1))
    assert library.load(file.path).profile.items[1].unit_cost == 22.4


async def test_a_quantity_far_above_the_order_is_asked_about(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("G", *"ched", "enter", *"80", "enter")
        assert "80 blocks at $21.50 ($1,720.00), where 8 blocks" in app.words
        await app.press("enter", *"9", "enter", "enter", "enter")
    assert file.read().placed[0].came[1].quantity == 9


async def test_an_invoice_that_comes_later_is_typed_on_its_order(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("g", "left", "enter", *"@ 36/case", "enter", "n", "G", *"A-17", "enter")
    (order,) = file.read().placed
    assert (order.invoice_number, order.agreed.total) == ("A-17", 557)
    assert library.load(file.path).profile.items[0].unit_cost == 1.35


async def test_part_of_a_bill_is_paid(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("b", "p", *"121", "enter")
        assert "Paid $121.00 for CREAMERY-20270107. Pay $400.00 by Fri 22 Jan." in app.words
        await app.press("B", *"500", "enter")
        assert "more than the 400 owed" in app.words


async def test_goods_go_back_with_a_credit_note(library, file):
    async with on(THURSDAY, library) as app:
        await app.press("g", "C", *"yog", "enter", *"1 case", "enter", "enter", "enter")
        assert "Credited $32.40 on CREAMERY-20270107, and took Yogurt, 500 g 24" in app.words
        await app.press("z")
    assert file.read().placed[0].refunds == ()
