"""Bills and twice-ordered items in the dialog that `d` opens."""

import re
from dataclasses import replace
from datetime import timedelta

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
        await app.press("d", "right")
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
        await app.press("d", "right")
        with file.recording() as account:
            actions.pay(account, account.book.owed(MONDAY)[:1])
        await app.press("b")
        assert "Someone has just changed or paid" in app.words
        assert [len(order.paid) for order in file.read().orders] == [0, 0, 1]


async def test_an_item_that_is_ordered_twice_is_kept_at_the_marked_supplier(library, file):
    library.add(replace(CREAMERY, name="Alder", listed=CREAMERY.listed[1:2]))
    async with running(library, today=MONDAY) as app:
        await app.press("d")
        await app.press("left")
        assert "[Several suppliers (1)] Item Supplier Price" in app.words
        assert "›Cheddar Alder $21.50 ordered here Cheddar Creamery $21.50" in app.words
        await app.press("k")
        assert "Cheddar is now ordered from Alder alone." in app.words
        assert library.open("creamery").profile.left_out == {1: "inactive"}
        await app.press("z")
        assert library.open("creamery").profile == CREAMERY
