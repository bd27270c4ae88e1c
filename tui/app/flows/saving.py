"""Saving, and leaving edits behind, without losing anyone's work."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import RenderableType

from profiles.errors import InputError
from profiles.storage import profile_file
from profiles.storage.disk.locations import user_path
from profiles.storage.merging import merge
from profiles.storage.profile_file import Along, ChangedOnDisk, Disputed, Stored
from profiles.supplier.changes import Change, changes
from profiles.supplier.profile import Profile, copy_name
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.host import Host
from tui.render.advice import for_app
from tui.render.listings import COMMENTS_ARE_DROPPED, came_in, changes_table


async def save(host: Host, along: Along | None = None) -> bool:
    """Whether nothing is left unsaved. `along` records something in the same step."""
    editor = host.editor
    if not editor.dirty and not along:
        host.tell("There are no changes to save.")
        return True
    if not await mended(host) or not await may_drop_comments(host, editor.stored):
        return False
    profile, was_example = editor.edits.profile(), editor.stored.is_example
    try:
        saved = await _save_over(host, profile, editor.stored, along)
    except InputError as error:
        saved = await _save_elsewhere(host, profile, error, along)
    if saved:
        editor.saved(saved)
        what = "Saved your own copy" if was_example else "Saved"
        host.tell(f"{what} as {saved.path}  {came_in(saved)}")
    return not editor.dirty


async def undo(host: Host) -> None:
    text = f"{host.editor.stored.path.name} is read again, and all that is unsaved is lost."
    if await host.confirm("Undo your editing?", text, "Undo it"):
        host.editor.open(host.library.load(host.editor.stored.path), host.editor.item_name)


async def mended(host: Host) -> bool:
    """Whether every field can be read. If not, the cursor goes to one that cannot."""
    if faults := host.editor.edits.faults:
        await host.reveal(faults[0])
        host.tell("Fix this field first. Nothing that you typed is lost.")
    return not faults


async def may_leave(host: Host) -> bool:
    if not host.editor.dirty:
        return True
    question = f"{host.editor.edits.name} has changes that are not saved."
    options = {"s": "Save them", "d": "Discard them", "c": "Cancel, and keep editing"}
    answer = await host.ask(Choice("Save your changes?", question, options))
    return await save(host) if answer == "s" else answer == "d"


async def may_drop_comments(host: Host, stored: Stored) -> bool:
    if not stored.has_comments:
        return True
    warning = f"{stored.path.name} {COMMENTS_ARE_DROPPED}"
    options = {"s": "Save without the comments", "c": "Cancel"}
    return await host.ask(Choice("Comments will be dropped", warning, options)) == "s"


async def _save_over(
    host: Host, mine: Profile, opened: Stored, along: Along | None
) -> Stored | None:
    renames = host.editor.edits.renames
    try:
        return host.library.save(mine, opened, renames, along)
    except Disputed as clash:
        if (take_theirs := await _decide_disputes(host, clash.disputes)) is None:
            return None
        try:
            merged = merge(opened.profile, mine, clash.theirs.profile, take_theirs, renames).profile
        except InputError:
            return await _resolve_conflict(host, mine, along)
        saved = await _save_over(host, merged, clash.theirs, along)
        return saved and replace(saved, came_in=changes(mine, saved.profile))
    except ChangedOnDisk:
        return await _resolve_conflict(host, mine, along)


async def _decide_disputes(host: Host, disputes: Sequence[Change]) -> set[str] | None:
    """The values in which to take the colleague's side, or None to save nothing yet."""
    opening = "A colleague changed these too. Everything else is merged, and nothing is lost."
    options = {"m": "Keep mine", "t": "Take theirs"}
    if len(disputes) > 1:
        options["e"] = "Decide each in turn"
    shown = [opening, "", changes_table(disputes, "Theirs", "Mine")]
    answer = await host.ask(Choice("You both changed the same value", shown, options))
    if answer != "e":
        return {dispute.what for dispute in disputes if answer == "t"} if answer else None
    take_theirs: set[str] = set()
    for dispute in disputes:
        if (settled := await _decide_disputes(host, [dispute])) is None:
            return None
        take_theirs |= settled
    return take_theirs


async def _resolve_conflict(host: Host, mine: Profile, along: Along | None) -> Stored | None:
    """For a file that cannot be merged: it is broken or gone, or the two would not fit."""
    path = host.editor.stored.path
    theirs = host.library.entry(path)
    options = {"c": "Save mine as a copy"}
    shown: RenderableType | list[RenderableType]
    if theirs.stored:
        opening = f"{path.name} has changes that do not fit with yours. Nothing is saved yet."
        difference = changes_table(changes(theirs.stored.profile, mine), "In the file", "Yours")
        shown = [opening, "", difference]
        options |= {"r": "Reload the file, and discard my changes", "o": "Overwrite it with mine"}
    elif path.exists():
        shown = f"The file is now broken, so it stays as it is. {for_app(theirs.error)}"
    else:
        shown = f"{path.name} has been deleted or renamed since you opened it."
        options["o"] = "Save it again under its old name"
    answer = await host.ask(Choice("Someone changed this file", shown, options))
    if answer == "c":
        edited = replace(host.editor.stored, profile=mine)
        copy = host.library.duplicate(edited, copy_name(mine.name), renumber=True)
        return host.library.save(copy.profile, copy, along=along) if along else copy
    if answer == "r":
        host.editor.open(host.library.load(path), host.editor.item_name)
    if answer != "o" or (theirs.stored and not await may_drop_comments(host, theirs.stored)):
        return None
    try:
        return profile_file.save(mine, path, over=theirs.stored, along=along)
    except ChangedOnDisk:
        return await _resolve_conflict(host, mine, along)


async def _save_elsewhere(
    host: Host, profile: Profile, why: InputError, along: Along | None
) -> Stored | None:
    def accept(typed: str) -> Stored:
        path = user_path(typed)
        if path.suffix.lower() != ".toml":
            raise InputError("end the file's name with .toml")
        try:
            return profile_file.save(profile, path, over=None, along=along)
        except ChangedOnDisk:
            raise InputError(f"{path} exists: pick another name") from None

    suggestion = str(Path.home() / host.editor.stored.path.name)
    question = Question(
        "Save instead as", "A file in a folder that you can write to.", suggestion, is_file=True
    )
    return await host.ask(
        Prompt("Not saved", [question], accept, f"Your edits are kept, but {why}.", files=list)
    )
