"""Opening and managing suppliers."""

from pathlib import Path

from profiles.storage.disk.locations import FIRST_EXAMPLE
from profiles.storage.entries import LibraryEntry
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import copy_name
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows import recovery
from tui.app.flows.saving import may_drop_comments, may_leave
from tui.app.host import Host, first_tab, flow_named
from tui.render.advice import for_app
from tui.render.listings import LIBRARY_HEADERS, check_findings, library_row, unpaid_words

_ACTIONS = {
    "n": "new",
    "e": "rename",
    "d": "duplicate",
    "r": "delete",
    "t": "restore",
    "o": "history",
}


async def browse(host: Host) -> None:
    picker = Picker(
        "Suppliers",
        LIBRARY_HEADERS,
        lambda: [(library_row(entry), entry) for entry in host.library.entries()],
        actions=_ACTIONS,
        detail=_detail,
        start=lambda entry: entry.path == host.editor.stored.path,
    )
    entry = await host.ask(picker)
    if picker.action == "new":
        await flow_named("guided_start.new_supplier")(host)  # by name: it loads every importer
    elif picker.action == "restore":
        await recovery.undelete(host)
    elif entry:
        flows = {"rename": rename, "duplicate": duplicate, "delete": delete}
        flows["history"] = recovery.earlier_saves
        await flows.get(picker.action, go_to)(host, entry.path)


def _detail(entry: LibraryEntry) -> str:
    if entry.stored is None:
        return for_app(entry.error).replace(str(entry.path), entry.path.name)
    return f"{entry.name} ({entry.path.name})  {entry.stored.profile.notes[:300]}"


async def switch_to(host: Host, path: Path) -> None:
    host.library.entry(path).require()  # refuse a broken file before asking about edits
    if await may_leave(host):
        show(host, host.library.entry(path).require())
        if host.tab == "plan" and host.library.has_book(path):  # any other tab was asked for
            await host.show_tab("orders")


async def go_to(host: Host, path: Path) -> None:
    """Today is the whole shop's, so it makes way for the supplier."""
    await switch_to(host, path)
    if host.tab == "today" and host.editor.stored.path == path:
        await host.show_tab(first_tab(host.library, path))


def show(host: Host, stored: Stored, message: str = "") -> None:
    host.editor.open(stored, host.editor.item_name)
    host.tell(for_app(stored.notice or message))


async def rename(host: Host, path: Path | None = None) -> None:
    path, is_open = _target(host, path)
    host.library.require_own(path)
    if is_open and not await may_leave(host):
        return
    stored = host.library.load(path)
    if not await may_drop_comments(host, stored):
        return
    question = Question("New name", "Its file is renamed to match.", stored.profile.name)
    renamed = await host.ask(
        Prompt("Rename", [question], lambda name: host.library.rename(stored, name))
    )
    if renamed:
        if is_open:
            show(host, renamed)
        host.tell(f"Renamed, as {renamed.path}")


async def duplicate(host: Host, path: Path | None = None) -> None:
    path, _ = _target(host, path)
    if not await may_leave(host):
        return
    original = host.library.load(path)
    question = Question("Name of the copy", text=copy_name(original.profile.name))
    copy = await host.ask(
        Prompt("Duplicate", [question], lambda name: host.library.duplicate(original, name))
    )
    if copy:
        show(host, copy, f"This is the copy, saved as {copy.path}")


async def delete(host: Host, path: Path | None = None) -> None:
    path, is_open = _target(host, path)
    host.library.require_own(path)
    name = host.library.entry(path).name
    text = f"{name} leaves the library, for everyone who shares it. It can be restored."
    if is_open and host.editor.dirty:
        text += " Your unsaved changes to it are discarded."
    text = " ".join([text, *unpaid_words(host.library.unpaid_bills(path))])
    if await host.confirm("Delete this supplier?", text, "Delete it"):
        host.library.delete(path)
        if is_open:
            show(host, host.library.load(FIRST_EXAMPLE))
        host.tell(f"Deleted {name}. To undo it, press o and then Ctrl+T.")


async def check(host: Host) -> None:
    from profiles.checking import damage  # slow to import

    entries = await host.in_thread(host.library.entries)
    damaged = await host.in_thread(lambda: damage(host.library, host.today))
    *findings, summary = check_findings([e for e in entries if not e.is_example], damaged)
    await host.ask(Choice("Check every file", [summary, *findings]))


async def show_folder(host: Host) -> None:
    how = "To use another, such as a shared one, set CREDITLOT_PROFILES or pass --profiles DIR."
    await host.ask(Choice("The library's folder", [str(host.library.folder), how]))


def _target(host: Host, path: Path | None) -> tuple[Path, bool]:
    """The file to act on, and whether it is the open one."""
    return path or host.editor.stored.path, path in (None, host.editor.stored.path)
