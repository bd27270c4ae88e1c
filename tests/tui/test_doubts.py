"""Each answer in the app to a count that does not fit a delivery."""

from datetime import date

import pytest

from tests.driving import running
from tests.shops import Records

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
    file = Records(library).count(410)
    file.place(file.next_order(**{"Yogurt, 500 g": 1200, "Cheddar": 0, "Eggs": 0}))
    async with running(library, "creamery", today=today) as app:
        await app.press("home", "u", *count, "escape")
        await app.press(key)
    planned = file.plan(today)
    assert (planned.stock[0].on_hand, planned.doubts) == (pytest.approx(on_hand), [])
    assert [order.received for order in planned.book.placed] == received
