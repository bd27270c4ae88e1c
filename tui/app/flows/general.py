"""The palette, the help, the theme and the way out."""

from profiles.storage import settings
from tui.app.actions import ACTIONS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.flows.saving import may_leave
from tui.app.host import Host, flow_named
from tui.render.help import help_page


async def palette(host: Host) -> None:
    rows = [((a.label, a.shown), a) for a in ACTIONS if a.flow != "general.palette"]
    picked = await host.ask(Picker("Commands", ("", ""), lambda: rows))
    if picked and picked.value:
        await flow_named(picked.value.flow)(host)


async def show_help(host: Host) -> None:
    keys = [(action.shown, action.label) for action in ACTIONS if action.shown]
    page = help_page(keys, symbols_first=host.tab == "steps")
    await host.ask(Choice("Help: keys, symbols and assumptions", page))


async def switch_theme(host: Host) -> None:
    host.app.theme = "light" if host.app.theme == "dark" else "dark"
    settings.remember({"theme": host.app.theme})


async def quit_app(host: Host) -> None:
    if await may_leave(host):
        host.autosave.give_up()
        host.app.exit()
