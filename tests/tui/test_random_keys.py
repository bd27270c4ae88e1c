import random
from datetime import date

import pytest

from profiles.demo import set_up_cafe
from tests.creamery import MONDAY
from tests.driving import running
from tui.app.actions import ACTIONS, TABS

MOVES = ["tab", "shift+tab", "enter", "up", "down", "left", "right", "home", "end", "pagedown"]
CONTROLS = [f"ctrl+{letter}" for letter in "snrdetopugfl"]
# No slash or tilde is typed, so every file that gets written stays in the test's folder.
LETTERS = list("12345678" * 3 + "0.%-,oniamet?[]scxpvdrgkuwlfGbzy한 ")
WORDS = ["example", "2% 10 n30", "1e15", "1e-15", "3% a week", "0", "[b]", "x.csv", "x.toml"]
SIZES = [(80, 24), (160, 48), (120, 30), (60, 14), (30, 8), (200, 60)]


def burst(rng):
    kind = rng.random()
    if kind < 0.07:
        return ["escape", "ctrl+p", *["down"] * rng.randrange(len(ACTIONS) - 2), "enter"]
    if kind < 0.2:
        return list(rng.choice(WORDS))
    return [
        rng.choice(rng.choice([MOVES, MOVES, LETTERS, LETTERS, CONTROLS, ["escape", "backspace"]]))
    ]


@pytest.mark.parametrize("seed", range(4))
async def test_thousands_of_random_keys_crash_nothing(library, monkeypatch, seed):
    rng, tabs, dialogs = random.Random(seed), set(), set()
    library.add(library.open("hillside-dairy").profile)
    async with running(library, "Hillside Dairy", SIZES[seed % 2], ascii_only=seed == 3) as app:
        main_screen, ask = app.app.main_screen, app.app.main_screen.ask
        monkeypatch.setattr(app.app, "exit", lambda: None)  # Quit is in the palette too
        monkeypatch.setattr(main_screen, "ask", lambda d: dialogs.add(type(d).__name__) or ask(d))
        for tab in "12345678" * 2:
            await app.press(*["escape"] * 3, tab)
            tabs.add(main_screen.tab)
            await app.press(*(key for _ in range(25) for key in burst(rng)))
            await app.pilot.resize_terminal(*rng.choice(SIZES))
            assert app.app.failure is None
    assert tabs == set(TABS)
    assert dialogs >= {"Choice", "Picker", "Prompt"}
    assert not library.damage([], date.today())
    assert all(entry.stored for entry in library.entries())


@pytest.mark.parametrize("seed", range(2))
async def test_random_keys_on_today_crash_nothing(library, seed):
    rng, keys = random.Random(seed), [*MOVES, *["enter"] * 6, "space", "escape", *"gGvbBakzp$5"]
    set_up_cafe(library.folder, MONDAY)
    async with running(library, today=MONDAY) as app:
        for _ in range(10):
            await app.press(*["escape"] * 3, "d", *rng.choices(keys, k=12))
            assert app.app.failure is None
    assert not library.damage([], MONDAY)
