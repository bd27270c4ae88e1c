import os
from pathlib import Path

import pytest

from tests.driving import running
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question


@pytest.fixture(autouse=True)
def _files():
    Path("exports").mkdir()
    names = ["exports/Sales May.csv", "exports/Sales June.csv", "prices.csv", "notes.md"]
    for age, name in enumerate(names):
        Path(name).touch()
        os.utime(name, (1e9 - age, 1e9 - age))


def file_prompt():
    return Prompt("Load", [Question("File", is_file=True), Question("Other")], lambda *texts: texts)


async def answer(app, dialog, *keys):
    answers = []
    await app.app.push_screen(dialog, answers.append)
    await app.press(*keys)
    return answers[0]


@pytest.mark.parametrize(
    ("keys", "texts"),
    [
        ([*"pr", "tab", "tab", "x"], ("prices.csv", "x")),
        ([*"ex", "tab", "s", "tab", "j", "tab"], ("exports/Sales June.csv", "")),
        ([*"~/ex", "down", "enter", "down", "down"], ("~/exports/Sales May.csv", "")),
        ([*"new.csv", "down", "x"], ("new.csv", "x")),
        (["tab", "x"], ("", "x")),
        (["down", "down"], ("prices.csv", "")),
    ],
)
async def test_a_path_is_completed_or_picked(library, keys, texts):
    async with running(library) as app:
        assert await answer(app, file_prompt(), *keys, "enter") == texts


async def test_the_next_run_offers_the_last_file_and_a_newer_one_beside_it(library):
    async with running(library) as app:
        await answer(app, file_prompt(), *"exports/Sales June.csv", "enter")
    async with running(library) as app:
        assert await answer(app, file_prompt(), "down", "enter") == ("exports/Sales May.csv", "")
        Path("exports/Sales May.csv").unlink()
        assert await answer(app, file_prompt(), "down", "enter") == ("exports/Sales June.csv", "")


async def test_the_field_stays_in_view_under_a_long_note_in_the_smallest_window(library):
    prompt = Prompt("Load", [Question("File", is_file=True)], str, "A note.\n" * 6)
    async with running(library, size=(60, 14)) as app:
        await app.app.push_screen(prompt)
        await app.settle()
        assert "›File" in app.text
        assert "prices.csv" in app.text


@pytest.mark.parametrize(
    ("keys", "value"), [([*"5%"], "typed 5%"), ([*"co"], "cost"), ([*"co", "down"], "typed co")]
)
async def test_a_picker_can_take_what_was_typed(library, keys, value):
    rows = [(("Cost", "1.20"), "cost")]
    picker = Picker("Pick", ("Column", "Values"), lambda: rows, typed="typed {}".format)
    async with running(library) as app:
        assert await answer(app, picker, *keys, "enter") == value
