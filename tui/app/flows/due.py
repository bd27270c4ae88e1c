"""Orders to place and bills to pay, across the library."""

from engine.joint import DEFAULT_DAYS
from profiles.shop.agenda_cache import AgendaSource
from tui.app.dialogs.due import Due
from tui.app.flows.suppliers import switch_to
from tui.app.host import Host


async def show_due(host: Host) -> None:
    source = AgendaSource(host.library.folder, host.library.encoding, host.today, DEFAULT_DAYS)
    path = await host.ask(Due(host.library, source, host.background))
    if path and path != host.editor.stored.path:
        await switch_to(host, path)
    if path == host.editor.stored.path:
        await host.show_tab("orders")
