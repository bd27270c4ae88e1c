"""`creditlot profiles`: listing, making, renaming, deleting, importing and exporting suppliers."""

import sys
from collections.abc import Sequence
from typing import Any

import click

from profiles.errors import InputError, quoted
from profiles.importers.price_list.importing import plan_by_vendor, plan_import, save_update
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.price_list.updates import SupplierUpdate
from profiles.importers.remembered import remember
from profiles.starting import starting_point
from profiles.storage.disk.locations import sheet_path, user_path
from profiles.storage.history import earlier_saves
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import copy_name
from profiles.tables.sheet import open_sheet
from tui.cli import options
from tui.cli.items import one_item
from tui.cli.session import Session, complain, warn_of_comments
from tui.cli.sheet_input import rereadable, sheet_options
from tui.exports import REPORT_SUFFIXES, export
from tui.render.advice import for_command
from tui.render.figures import moment
from tui.render.importing import import_preview
from tui.render.listings import (
    LIBRARY_HEADERS,
    check_findings,
    earlier_save,
    library_row,
    starting_values,
    unpaid_words,
)
from tui.render.tables import FigureTable
from tui.render.text import WARNING, heading, indented, say, sentence


@click.group()
def profiles() -> None:
    """Manage the library of suppliers."""


@profiles.command("list")
@click.argument("containing", metavar="[TEXT]", default="")
@click.pass_obj
def list_profiles(session: Session, containing: str) -> None:
    """List the suppliers, or those whose name has TEXT in it."""
    entries = [e for e in session.library.entries() if containing.casefold() in e.name.casefold()]
    rows = [(*library_row(entry), entry.path.stem) for entry in entries]
    errors = [say(for_command(entry.error), style=WARNING) for entry in entries if entry.error]
    session.show(FigureTable(*LIBRARY_HEADERS, "<File stem", rows=rows), *errors)


@profiles.command()
@click.argument("names", metavar="[PROFILE]...", nargs=-1)
@click.pass_obj
def check(session: Session, names: Sequence[str]) -> None:
    """Read these profiles, or all that is stored, and say what is wrong."""
    from profiles.checking import damage  # slow to import

    named = [session.library.locate(name) for name in names]
    entries = named or [entry for entry in session.library.entries() if not entry.is_example]
    damaged = damage(session.library, session.today, [entry.path for entry in named])
    *findings, summary = check_findings(entries, damaged)
    complain(*findings)
    session.tell(summary)
    sys.exit(1 if damaged or any(entry.error for entry in entries) else 0)


@profiles.command()
@click.pass_obj
def folder(session: Session) -> None:
    """Print the library's folder."""
    session.tell(str(session.library.folder))


@profiles.command()
@click.argument("name")
@click.pass_obj
def new(session: Session, name: str) -> None:
    """Make a supplier with one tier, net 30, and the last one's defaults."""
    start = starting_point(session.library)
    session.tell(f"Made {session.library.add(start.profile(name)).path}")
    complain(starting_values(start))


@profiles.command()
@click.argument("profile")
@click.argument("name")
@click.pass_obj
def rename(session: Session, profile: str, name: str) -> None:
    """Rename a supplier and its file."""
    stored = session.open(profile)
    warn_of_comments(stored)
    session.tell(f"Renamed, as {session.library.rename(stored, name).path}")


@profiles.command()
@click.argument("profile")
@click.argument("name", required=False)
@click.pass_obj
def duplicate(session: Session, profile: str, name: str | None) -> None:
    """Copy a supplier under a new name."""
    original = session.open(profile)
    copy = session.library.duplicate(
        original, name or copy_name(original.profile.name), renumber=name is None
    )
    session.tell(f"Made {copy.path}")


@profiles.command()
@click.argument("profile")
@click.pass_obj
def delete(session: Session, profile: str) -> None:
    """Delete a supplier. `restore` undoes it."""
    path = session.library.locate(profile).path
    unpaid, kept = session.library.unpaid_bills(path), session.library.delete(path)
    complain(*unpaid_words(unpaid))
    session.tell(f"Deleted. To undo it: creditlot profiles restore {kept.label}")


@profiles.command()
@click.argument("name", required=False)
@click.pass_obj
def restore(session: Session, name: str | None) -> None:
    """Bring a deleted supplier back; with no NAME, list them."""
    deleted = session.library.deleted()
    if name is None:
        rows = [(supplier, moment(kept.when), kept.label) for kept, supplier in deleted]
        table = FigureTable("<Supplier", "Deleted", "<File stem", rows=rows)
        session.show(table if rows else "Nothing has been deleted.")
        return
    found = [kept for kept, supplier in deleted if name in (supplier, kept.label)]
    found += [kept for kept, supplier in deleted if name.casefold() == supplier.casefold()]
    if not found:
        raise InputError(f"no deleted supplier is {quoted(name)}: `profiles restore` lists them")
    session.tell(f"Restored {session.library.restore(found[0]).path}")


@profiles.command()
@click.argument("profile")
@click.pass_obj
def history(session: Session, profile: str) -> None:
    """List earlier saves, and how each differs from today's."""
    entry = session.library.locate(profile)
    saves = earlier_saves(entry.path)
    for number, kept in enumerate(saves, 1):
        difference = earlier_save(session.library.entry(kept.path), entry)
        session.show(heading(f"{number}. Replaced {moment(kept.when)}"), indented(difference))
    hint = f"To go back: creditlot profiles revert {entry.path.stem} NUMBER"
    session.tell(hint if saves else "There are no earlier saves.")


@profiles.command()
@click.argument("profile")
@click.argument("number", default=1)
@click.pass_obj
def revert(session: Session, profile: str, number: int) -> None:
    """Go back to an earlier save.

    NUMBER is from `history`, and 1 is the latest. The present file joins them.
    """
    entry = session.library.locate(profile)
    saves = earlier_saves(entry.path)
    if not 1 <= number <= len(saves):
        raise InputError(f"{entry.name} has no earlier save {number}: it has {len(saves)}")
    old = session.library.load(saves[number - 1].path)
    warn_of_comments(entry.stored)
    session.tell(f"Saved {session.library.revert(entry, old, session.today).path}")


@profiles.command("export")
@options.profile_argument
@click.argument("file")
@options.item_option
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
@click.pass_obj
def export_file(session: Session, name: str, file: str, item: str | None, force: bool) -> None:
    """Write a profile, its plans or a walkthrough.

    FILE's extension says which: .toml; .csv or .xlsx; .txt or .html.
    """
    path = user_path(file)
    stored = session.open(name)
    if path.exists() and not force:
        raise InputError(f"{path} exists: pick another name, or add --force")
    is_report = path.suffix.lower() in REPORT_SUFFIXES
    if item and not is_report:
        raise InputError("--item is for a walkthrough: end the file's name with .txt or .html")
    chosen = one_item(stored.profile, item, ()) if is_report else None
    export(path, stored.profile, chosen, stored, session.library, session.today)
    session.tell(f"Wrote {path}")


@profiles.command("import")
@click.argument("file")
@click.option("--supplier", metavar="PROFILE", help="Whose items; else each row's vendor's.")
@click.option("--dry-run", is_flag=True, help="Preview, and save nothing.")
@options.sheet_options
@options.dates_option
@click.pass_obj
def import_file(
    session: Session,
    /,
    file: str,
    supplier: str | None,
    dry_run: bool,
    **reading: Any,
) -> None:
    """Add a profile (.toml), or a sheet's rows as items."""
    path = sheet_path(file)
    if path.suffix.lower() == ".toml":
        source = session.open(str(path))
        made = "nothing was saved" if dry_run else f"saved {session.library.add_copy(source).path}"
        session.tell(f"Read {source.profile.name}; {made}")
        return
    into = session.open(supplier) if supplier else None
    library = session.library
    how = sheet_options(session, PRICE_LIST, into.path if into else None, reading)
    with rereadable(file) as path:
        sheet = open_sheet(path, how, file)
        outcome = plan_import(sheet, library, into) if into else plan_by_vendor(sheet, library)
    session.show(import_preview(outcome))
    due = [] if dry_run else [each for each in outcome.updates if each.after != each.before]
    if not due:
        session.tell("Nothing was saved.")
    saved = [_saved(session, update, into) for update in due]
    is_accepted = all(saved) and any(each.listings for each in outcome.updates)
    if into and is_accepted and not dry_run:
        for notice in remember(sheet, library, next(filter(None, saved), into).path):
            session.tell(sentence(for_command(notice)))
    sys.exit(2 if not all(saved) else 1 if outcome.rejected else 0)


def _saved(session: Session, update: SupplierUpdate, into: Stored | None) -> Stored | None:
    """One supplier's refusal does not keep the others from being saved."""
    try:
        if into:
            saved = session.save(update.after, into)
        else:
            saved = save_update(update, session.library, session.save)
    except InputError as error:
        complain(error)
        return None
    session.tell(f"Saved {saved.path}")
    return saved
