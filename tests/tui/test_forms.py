"""The Item and Tiers forms, on the fields of profile format 3."""

from datetime import date

import pytest

from profiles.supplier import document
from profiles.values.terms import write_terms
from tests.cases import DATA
from tests.driving import running

BAKERY = document.parse((DATA / "format-3.toml").read_text(encoding="utf-8"))
TODAY = date(2027, 1, 4)
FIRST_TERMS = ("3", "enter", *["tab"] * 4)


@pytest.fixture
def bakery(library):
    library.add(BAKERY)
    return running(library, "corner-bakery", today=TODAY)


async def test_tiers_show_long_terms_whole_and_their_dates_for_a_delivery_today(bakery):
    async with bakery as app:
        await app.press("3")
        assert "30% at 15 days, 70% at 45 days" in app.text
        assert "tier 1: 30% Tue 19 Jan, 70% Thu 18 Feb" in app.text
        assert "tier 2: Sun 28 Feb, or 2% off by Thu 14 Jan" in app.text
        assert "For Tue 2 Mar, write 30 days after end of month" in app.text
        await app.press("n", *"Acme", "tab", *"30 days end of month")
        assert "pay by Sun 28 Feb For Tue 2 Mar, write 30 days after end of month" in app.words


async def test_net_30_eom_asks_with_the_date_of_each_meaning(bakery, library):
    async with bakery as app:
        await app.press(*FIRST_TERMS, *"net 30 EOM")
        assert "several meanings" in app.text
        await app.press("enter")
        assert "30 days after end of month Tue 2 Mar Tue 30 Mar" in app.words
        assert "end of next month Sun 28 Feb Wed 31 Mar" in app.words
        await app.press("b")
        assert "tier 1: Tue 2 Mar" in app.text
        await app.press("ctrl+s")
    saved = library.open("corner-bakery").profile
    assert write_terms(saved.tiers[0]) == "30 days after end of month"


async def test_bad_terms_get_an_example_at_their_field(bakery):
    async with bakery as app:
        await app.press(*FIRST_TERMS, *"50% advance")
        assert "! Terms: needs each share with its days, as in 50% advance, balance" in app.words
        assert "Delivered today" not in app.text


async def test_price_breaks_are_typed_in_cases_and_an_item_may_wait(bakery, library):
    async with bakery as app:
        await app.press("2", "]", "enter", "down", "backspace", *["down"] * 15)
        await app.press(*"0.70 from 2 cases")
        assert "$0.70 from 48" in app.words
        await app.press("ctrl+s", "escape", "i")
        assert "Lemonade waiting" in app.words
        assert "Stollen inactive" in app.words
    saved = library.open("corner-bakery").profile
    assert (saved.items[1].price_breaks, saved.left_out[1]) == (((48, 0.7),), "waiting")
