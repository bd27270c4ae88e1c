"""The palette, the help, the theme and the way out."""

from itertools import islice

from profiles.storage import settings
from tui.app.actions import ACTIONS, TAB_ACTIONS, TABS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.flows.saving import may_leave
from tui.app.host import Host, flow_named
from tui.render.help import EVERYWHERE, help_page


async def palette(host: Host) -> None:
    rows = [((a.label, a.shown), ("", a)) for a in ACTIONS if a.does != "general.palette"]
    everywhere = {action.does for action in ACTIONS}
    rows += [
        ((action.label, f"{action.shown} on {_title(tab)}"), (tab, action))
        for tab in _tabs_from(host.tab)
        for action in TAB_ACTIONS[tab]
        if "/" not in action.keys and action.does not in everywhere
    ]
    if picked := await host.ask(Picker("Commands", ("", ""), rows)):
        tab, action = picked
        await (host.press(tab, action) if tab else flow_named(action.does)(host))


async def show_help(host: Host) -> None:
    sections = {f"On {_title(tab)}": TAB_ACTIONS[tab] for tab in _tabs_from(host.tab)}
    here = dict(islice(sections.items(), host.tab in TAB_ACTIONS))
    keys = {
        title: [(action.shown, action.label) for action in actions if action.keys]
        for title, actions in (here | {EVERYWHERE: ACTIONS} | sections).items()
    }
    page = help_page(keys, symbols_first=host.tab == "steps")
    await host.ask(Choice("Help: keys, symbols and assumptions", page))


async def switch_theme(host: Host) -> None:
    host.app.theme = "light" if host.app.theme == "dark" else "dark"
    settings.remember({"theme": host.app.theme})


async def quit_app(host: Host) -> None:
    if await may_leave(host):
        host.autosave.give_up()
        host.app.exit()


def _tabs_from(shown: str) -> list[str]:
    """Those with keys of their own, the shown one first."""
    return sorted(TAB_ACTIONS, key=lambda tab: (tab != shown, tab == "today"))


def _title(tab: str) -> str:
    return f"{list(TABS).index(tab) + 1} {TABS[tab]}" if tab in TABS else tab.capitalize()
