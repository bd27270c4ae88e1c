"""Reading records in the app."""

import asyncio
import threading

import pytest

from profiles.storage.history import earlier_saves
from tests.driving import running
from tests.tui.records import DAYS, TODAY, by_day, install, write
from tui.app.flows import learning


@pytest.fixture(autouse=True)
def _supplier(library):
    install(library)


async def ask_to_learn(app, *texts):
    await app.press("ctrl+p", *"learn demand", "enter")
    await app.fill(*texts)


async def test_a_preview_and_then_one_save(library):
    write(by_day())
    async with running(library, "acme", today=TODAY) as app:
        await ask_to_learn(app, "sales.csv")
        await app.press("enter")
        assert "Milk 1,000 → 7,300" in app.words
        assert '"Qty" as units sold' in app.words
        await app.press("s")
        assert "Saved" in app.words
    stored = library.open("acme")
    assert [item.annual_demand for item in stored.profile.items] == [7300, 1460]
    assert len(earlier_saves(stored.path)) == 1


async def test_a_doubt_comes_back_to_the_form_and_names_its_field(library):
    write(by_day(days=[f"{day:02}/{month:02}/2026" for month in (11, 12) for day in range(1, 13)]))
    async with running(library, "acme", today=TODAY) as app:
        await ask_to_learn(app, "sales.csv")
        await app.press("enter")
        assert "[Dates] day-first or [Dates] month-first" in app.words
        await app.press(*["tab"] * 3, *"day", "enter")
        assert "2 items learned from 1 Nov 2026 to 12 Dec 2026" in app.words
        await app.press("escape")
    assert library.open("acme").profile.items[0].annual_demand == 1000


async def test_escape_answers_at_once_and_ends_the_work(library, monkeypatch):
    write(by_day(days=DAYS))
    begun, go_on, planned = threading.Event(), threading.Event(), []
    read_for = learning.read_for

    def held_up(*arguments):
        begun.set()
        go_on.wait(20)
        return read_for(*arguments)

    monkeypatch.setattr(learning, "read_for", held_up)
    monkeypatch.setattr(learning, "plan_learning", lambda *given: planned.append(given))
    async with running(library, "acme", today=TODAY) as app:
        await ask_to_learn(app, "sales.csv")
        app.send("enter")
        while not (begun.is_set() and "Reading sales.csv" in app.words):
            await app.pilot.pause()
        await app.press("escape")
        assert "Reading" not in app.words
        go_on.set()
        await asyncio.get_running_loop().shutdown_default_executor()
    assert not planned


async def test_the_import_offers_it_for_dated_sales(library):
    write(by_day())
    async with running(library, "acme", today=TODAY) as app:
        await app.press("ctrl+p", *"import items", "enter", *"sales.csv", "enter")
        assert "holds sales by date" in app.words
        await app.press("l")
        await app.press("s")
    assert library.open("acme").profile.items[0].annual_demand == 7300


async def test_it_asks_whether_a_waste_log_s_units_are_waste(library):
    write(by_day(), "waste-log.csv")
    async with running(library, "acme", today=TODAY) as app:
        await ask_to_learn(app, "waste-log.csv")
        await app.press("enter")
        assert 'What does column "Qty" count?' in app.words
        await app.press("w")
        assert '"Qty" as units wasted' in app.words


async def test_an_unknown_column_is_picked_from_a_list(library):
    write(by_day(header=("Date", "Item", "Zork")))
    async with running(library, "acme", today=TODAY) as app:
        await ask_to_learn(app, "sales.csv")
        await app.press("enter")
        await app.press(*"Zork", "enter")
        assert '"Zork" as units sold' in app.words
