"""Each answer in the app to a count that does not fit a delivery."""

from datetime import date

import pytest

from profiles.shop import placing
from profiles.shop.counts import Batch, Counted
from profiles.shop.planning import plan_from
from tests.creamery import CREAMERY, MONDAY
from tests.driving import running

THURSDAY, FRIDAY = date(2027, 1, 7), date(2027, 1, 8)


@pytest.mark.parametrize(
    ("today", "count", "key", "on_hand", "received"),
    [
        (THURSDAY, "1110", "y", 1110, [None]),
        (THURSDAY, "1110", "n", 2310, [None]),
        (FRIDAY, "10", "y", 10, [THURSDAY]),
        (FRIDAY, "10", "c", 10, []),
    ],
)
async def test_an_answer_is_recorded_and_ends_the_question(
    library, today, count, key, on_hand, received
):
    file = library.book_of(library.add(CREAMERY).path)
    book = file.change(lambda b: b.counting([Counted.of(CREAMERY.items[0], MONDAY, [Batch(410)])]))
    planned = plan_from(
        CREAMERY, book, MONDAY, fixes={"Yogurt, 500 g": 1200, "Cheddar": 0, "Eggs": 0}
    )
    placing.place(file, planned, placing.order_to_send(file, planned, THURSDAY))
    async with running(library, "creamery", today=today) as app:
        await app.press("home", "u", *count, "escape")
        await app.press(key)
    planned = plan_from(CREAMERY, file.read(), today)
    assert (planned.stock[0].on_hand, planned.doubts) == (pytest.approx(on_hand), [])
    assert [order.received for order in planned.book.placed] == received
