"""Values typed straight down the list of items."""

import pytest

from profiles.starting import STARTER
from profiles.supplier.profile import Profile
from tests.driving import running

NAMES = ["Croissant", "Whole milk", "Oat milk", "Widget", "Napkins"]


@pytest.fixture
def cafe(library):
    listed = [{"name": name, "unit_cost": 2.0} for name in NAMES]
    listed[1] |= {"pack_size": 6.0}
    library.add(Profile("Cafe", listed=tuple(listed), delivery_cost=9, defaults=STARTER.defaults))
    return running(library, "cafe")


def saved(library, key):
    return [getattr(item, key) for item in library.open("cafe").profile.items]


async def test_a_suggestion_counts_only_once_it_is_accepted(cafe, library):
    async with cafe as app:
        await app.press("k", "down", "tab", "shift+tab")
        assert "Croissant 2 days?" in app.words
        assert "Suggested for fresh milk: 7 days (a rough estimate)" in app.words
        await app.press("escape")
        assert not app.app.editor.dirty
        await app.press("k", "enter", "down", *"3 weeks", "enter", "enter", "ctrl+s")
    assert saved(library, "shelf_life_days") == [2, None, 21, None, None]


async def test_one_key_accepts_every_suggestion_and_keeps_what_was_typed(cafe, library):
    async with cafe as app:
        await app.press("k", "1", "ctrl+g")
        assert "Accepted 3 suggestions. Still with no shelf life: 1." in app.words
        await app.press("escape", "ctrl+s")
    assert saved(library, "shelf_life_days") == [1, 7, 150, None, None]
    assert not library.open("cafe").profile.shelf_life_unknown(4)


async def test_accepting_all_passes_over_a_doubtful_suggestion(library):
    listed = [{"name": name, "unit_cost": 1.0} for name in ("Easter eggs", "Eggs")]
    library.add(Profile("Cafe", listed=tuple(listed), delivery_cost=9, defaults=STARTER.defaults))
    async with running(library, "cafe") as app:
        await app.press("k")
        assert "Only if this is eggs" in app.words
        await app.press("ctrl+g")
        assert "Easter eggs 28 days??" in app.words
        assert "Passed over 1 in doubt" in app.words
        await app.press("ctrl+s")
    assert library.open("cafe").profile.shelf_life_unknown(0)
    assert not library.open("cafe").profile.shelf_life_unknown(1)


async def test_a_value_is_set_for_all_that_match_and_that_it_fits(cafe, library):
    async with cafe as app:
        await app.press("k", "ctrl+f", *"milk", "enter", "tab", *"50% markup", "ctrl+l")
        assert "Croissant" not in app.text.partition("Filter")[2]
        await app.press("tab", *"2 cases/week", "ctrl+l")
        assert "for 1 item. It does not fit 1" in app.words
        await app.press("tab", "down", "n", "ctrl+s")
    assert saved(library, "selling_price") == [None, 3, 3, None, None]
    left_out = library.open("cafe").profile.left_out
    assert left_out == {0: "waiting", 2: "inactive", 3: "waiting", 4: "waiting"}


async def test_a_bad_value_stays_in_its_field_and_an_empty_list_takes_any_key(cafe):
    async with cafe as app:
        await app.press("k", *"soon", "enter", "tab", "ctrl+s")
        assert "›Croissant" in app.text
        assert "! not a number" in app.words
        await app.press("escape", "k", "ctrl+f", *"zzz", "enter")
        assert "Nothing matches" in app.text
        await app.press("3", "enter", "ctrl+l", "ctrl+g", "pagedown", "escape")
        assert not app.app.editor.dirty
