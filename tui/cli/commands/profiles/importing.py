"""`creditlot profiles import`."""

import sys
from typing import Any

import click

from profiles.errors import InputError
from profiles.importers.price_list.importing import plan_by_vendor, plan_import, save_update
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.price_list.updates import SupplierUpdate
from profiles.importers.remembered import remember
from profiles.storage.disk.locations import sheet_path
from profiles.storage.profile_file import Stored
from profiles.tables.sheet import open_sheet
from tui.cli import options
from tui.cli.session import Session, complain
from tui.cli.sheet_input import rereadable, sheet_options
from tui.render.advice import for_command
from tui.render.importing import import_preview
from tui.render.text import sentence


@click.command("import")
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
