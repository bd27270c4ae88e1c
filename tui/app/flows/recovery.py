"""Ways back: drafts, earlier saves and deleted suppliers."""

from pathlib import Path

from profiles.storage import history
from profiles.storage.drafts import abandoned_drafts
from profiles.supplier.changes import changes
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.flows.saving import may_drop_comments, may_leave
from tui.app.host import Host
from tui.render.figures import moment
from tui.render.listings import earlier_save


async def offer_drafts(host: Host) -> bool:
    """Whether there was any to offer."""
    offered = False
    for file, draft, edited in abandoned_drafts():
        offered = True
        what = f"Changes to {draft.edits.name} were left unsaved at {moment(edited)}."
        options = {"r": "Recover them", "l": "Leave them for later", "d": "Discard them"}
        answer = await host.ask(Choice("Unsaved edits", what, options))
        if answer == "r" and await may_leave(host):
            host.autosave.adopt(file)
            host.editor.restore(draft, host.library)
            if faults := draft.edits.faults:
                await host.reveal(faults[0])
            host.tell("Your edits are back. Ctrl+S saves them.")
            break
        if answer == "d":
            file.discard()
        file.release()
    return offered


async def drafts(host: Host) -> None:
    if not await offer_drafts(host):
        host.tell("There are no unsaved edits from an earlier run.")


async def earlier_saves(host: Host, path: Path | None = None) -> None:
    now = host.library.entry(path or host.editor.stored.path)

    def row_for(kept: history.Archived) -> tuple[tuple[str, str], history.Archived]:
        then = host.library.entry(kept.path).stored
        found = changes(then.profile, now.stored.profile) if then and now.stored else []
        return ("; ".join(change.what for change in found[:9]) or "-", moment(kept.when)), kept

    picker = Picker(
        f"Earlier saves of {now.name}",
        ("Changed since", "Replaced at"),
        lambda: [row_for(kept) for kept in history.earlier_saves(now.path)],
        detail=lambda _: f"Enter shows what changed. The last {history.KEPT_SAVES} are kept.",
    )
    if not (kept := await host.ask(picker)):
        return
    then = host.library.entry(kept.path)  # read now: saving first might push it out of the history
    difference = earlier_save(then, now)
    back = "Go back to it (the present one is kept too)" if now.stored else "Open it as a copy"
    answer = await host.ask(
        Choice(moment(kept.when), difference, {"k": "Keep the present one", "g": back})
    )
    if answer != "g" or not await may_leave(host):
        return
    now = host.library.entry(now.path)
    if now.stored is None or await may_drop_comments(host, now.stored):
        host.editor.open(
            host.library.revert(now, then.require(), host.today), host.editor.item_name
        )
        host.tell(f"Back to the save that was replaced at {moment(kept.when)}.")


async def undelete(host: Host) -> None:
    picker = Picker(
        "Restore a deleted supplier",
        ("Supplier", "Deleted"),
        lambda: [((name, moment(kept.when)), kept) for kept, name in host.library.deleted()],
    )
    if deleted := await host.ask(picker):
        entry = host.library.restore(deleted)
        if entry.stored and not host.editor.dirty:
            host.editor.open(entry.stored)
        host.tell(f"Restored {entry.name}.")
