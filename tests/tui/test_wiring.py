"""Commands, tabs and flows are found by name, so each name is tried here."""

import inspect
import re
import threading

import click
import pytest

from tests.creamery import MONDAY
from tests.driving import running
from tests.pseudoterminal import PATIENCE_SECONDS
from tests.shops import Records
from tui.app.actions import ACTIONS, TAB_ACTIONS, TABS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ProgressDialog
from tui.app.host import flow_named
from tui.app.views.base import View
from tui.cli.dispatch import COMMANDS, creditlot


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_is_in_the_module_of_its_name(name):
    assert creditlot.get_command(click.Context(creditlot), name).name == name


async def test_each_action_names_a_flow_or_a_method_of_its_tab(library):
    async with running(library) as app:
        main_screen = app.app.main_screen
        for tab in {*TABS, *TAB_ACTIONS}:
            await main_screen.show_tab(tab)
            assert isinstance(main_screen.view, View)
            for action in (*ACTIONS, *TAB_ACTIONS.get(tab, ())):
                if "." in action.does:
                    flow = flow_named(action.does)
                    assert inspect.iscoroutinefunction(flow), action
                    inspect.signature(flow).bind(main_screen)
                else:
                    assert hasattr(main_screen.view, f"action_{action.does.partition('(')[0]}")


@pytest.mark.parametrize("actions", [ACTIONS, *TAB_ACTIONS.values()])
def test_no_key_has_two_meanings_in_one_place(actions):
    keys = [key for each in actions for keys, _ in each.bindings() for key in keys.split(",")]
    assert len(keys) == len(set(keys))


async def test_the_palette_places_receives_and_pays_from_any_tab(library):
    file = Records(library).count(0, 0, 0)
    async with running(library, "creamery", today=MONDAY) as app:
        await app.press("1", "ctrl+p", *"place the", "enter", "enter")
        await app.press("1", "ctrl+p", *"receive whole", "enter", "enter")
        await app.press("1", "ctrl+p", *"pay a bill", "enter", "enter")
        (order,) = file.read().orders
        assert (order.received, len(order.paid)) == (MONDAY, 1)
        await app.press("1", "ctrl+p", *"count marked", "enter")
        assert "esc record the counts" in app.words
        await app.press("escape", "?")
        assert re.search("On 8 Orders .* p Place the order", app.words)


async def test_keys_typed_during_a_progress_bar_wait_for_it_and_esc_drops_them(library):
    async with running(library) as app:
        host, answers = app.app.main_screen, []

        async def flow(host):
            if await host.ask(ProgressDialog("Reading", lambda _: done.wait(PATIENCE_SECONDS))):
                answers.append(await host.ask(Choice("Keep it?", "", {"y": "Yes", "n": "No"})))

        for keys in (["n"], ["4", "escape"]):
            done = threading.Event()
            host.start(flow)
            while "esc cancel" not in app.words:
                await app.pilot.pause()
            app.send(*keys)
            await app.pilot.pause(0.1)
            done.set()
            await app.settle()
        assert (answers, host.tab, len(app.app.screen_stack)) == (["n"], "plan", 1)
