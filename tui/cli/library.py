"""`creditlot profiles`."""

from dataclasses import replace
from typing import Annotated

import typer

from profiles.errors import InputError, quoted
from tui.cli import shared, transfer
from tui.cli.shared import ProfileName, session_of

app = typer.Typer(
    help="Manage the library of suppliers.", no_args_is_help=True, rich_markup_mode=None
)
NewName = Annotated[str, typer.Argument(metavar="NAME")]


@app.command("list")
def list_profiles(
    context: typer.Context,
    containing: Annotated[str, typer.Argument(metavar="[TEXT]", show_default=False)] = "",
) -> None:
    """List the suppliers, or those whose name has TEXT in it."""
    from tui.render.listings import LIBRARY_HEADERS, library_row
    from tui.render.tables import Figures
    from tui.render.text import WARNING, say

    session = session_of(context)
    entries = [e for e in session.library.entries() if containing.casefold() in e.name.casefold()]
    rows = [(*library_row(entry), entry.path.stem) for entry in entries]
    errors = [say(entry.error, style=WARNING) for entry in entries if entry.error]
    session.show(Figures(*LIBRARY_HEADERS, "<File stem", rows=rows), *errors)


@app.command()
def check(
    context: typer.Context,
    names: Annotated[list[str] | None, typer.Argument(metavar="[PROFILE]...")] = None,
) -> None:
    """Read these profiles, or every saved one, and say what is wrong."""
    from tui.render.listings import check_findings

    session = session_of(context)
    saved = [] if names else [e for e in session.library.entries() if not e.is_example]
    entries = saved + [session.library.locate(name) for name in names or ()]
    *findings, summary = check_findings(entries)
    for finding in findings:
        shared.complain(finding)
    session.tell(summary)
    raise typer.Exit(1 if any(entry.error for entry in entries) else 0)


@app.command()
def folder(context: typer.Context) -> None:
    """Print the library's folder."""
    session = session_of(context)
    session.tell(str(session.library.folder))


@app.command()
def new(context: typer.Context, name: NewName) -> None:
    """Make a supplier with one tier, net 30, and no items."""
    from profiles.profile import Profile

    session = session_of(context)
    session.tell(f"Made {session.library.add(Profile(name)).path}")


@app.command()
def rename(context: typer.Context, profile: ProfileName, name: NewName) -> None:
    """Rename a supplier and its file."""
    session = session_of(context)
    stored = session.open(profile)
    shared.warn_of_comments(stored)
    session.tell(f"Renamed, as {session.library.rename(stored, name).path}")


@app.command()
def duplicate(
    context: typer.Context,
    profile: ProfileName,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
) -> None:
    """Copy a supplier under a new name."""
    session = session_of(context)
    original = session.open(profile).profile
    copy = replace(original, name=name or original.copy_name)
    session.tell(f"Made {session.library.add(copy, renumber=name is None).path}")


@app.command()
def delete(context: typer.Context, profile: ProfileName) -> None:
    """Delete a supplier. `restore` undoes it."""
    session = session_of(context)
    kept = session.library.delete(session.library.locate(profile).path)
    session.tell(f"Deleted. To undo it: creditlot profiles restore {kept.label}")


@app.command()
def restore(
    context: typer.Context, name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None
) -> None:
    """Bring a deleted supplier back; with no NAME, list them."""
    from tui.render.figures import moment
    from tui.render.tables import Figures

    session = session_of(context)
    deleted = session.library.deleted()
    if name is None:
        rows = [(supplier, moment(kept.when), kept.label) for kept, supplier in deleted]
        table = Figures("<Supplier", "Deleted", "<File stem", rows=rows)
        session.show(table if rows else "Nothing has been deleted.")
        return
    found = [kept for kept, supplier in deleted if name in (supplier, kept.label)]
    found += [kept for kept, supplier in deleted if name.casefold() == supplier.casefold()]
    if not found:
        raise InputError(f"no deleted supplier is {quoted(name)}: `profiles restore` lists them")
    session.tell(f"Restored {session.library.restore(found[0]).path}")


@app.command()
def history(context: typer.Context, profile: ProfileName) -> None:
    """List a supplier's earlier saves, and how each differs from the file now."""
    from profiles.archive import earlier_saves
    from tui.render.figures import moment
    from tui.render.listings import earlier_save
    from tui.render.text import heading, indented

    session = session_of(context)
    entry = session.library.locate(profile)
    saves = earlier_saves(entry.path)
    for number, kept in enumerate(saves, 1):
        difference = earlier_save(session.library.entry(kept.path), entry)
        session.show(heading(f"{number}. Replaced {moment(kept.when)}"), indented(difference))
    hint = f"To go back: creditlot profiles revert {entry.path.stem} NUMBER"
    session.tell(hint if saves else "There are no earlier saves.")


@app.command()
def revert(
    context: typer.Context,
    profile: ProfileName,
    number: Annotated[int, typer.Argument(help="From `history`; 1 is the latest.")] = 1,
) -> None:
    """Go back to an earlier save. The present one is kept among them."""
    from profiles.archive import earlier_saves

    session = session_of(context)
    entry = session.library.locate(profile)
    saves = earlier_saves(entry.path)
    if not 1 <= number <= len(saves):
        raise InputError(f"{entry.name} has no earlier save {number}: it has {len(saves)}")
    shared.warn_of_comments(entry.stored)
    session.tell(f"Saved {session.library.revert(entry, saves[number - 1]).path}")


app.command("import")(transfer.import_file)
app.command("export")(transfer.export_file)
