"""`creditlot profiles import` and `export`."""

from typing import Annotated

import typer

from profiles.errors import InputError
from tui.cli import shared


def import_file(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE", help="A profile (.toml) or a sheet.")],
    supplier: Annotated[
        str | None, typer.Option(metavar="PROFILE", help="Whose items a sheet's rows become.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Preview, and save nothing.")] = False,
    settings: shared.Settings = None,
    mappings: shared.Mappings = None,
    worksheet: shared.Worksheet = None,
    decimal: shared.DecimalMark = None,
) -> None:
    """Copy a profile into the library, or a sheet's rows into a supplier's items."""
    from profiles.locations import sheet_path
    from profiles.sheets.importing import plan_import
    from profiles.sheets.sheet import open_sheet
    from tui.render.sheets import import_preview

    session, path = shared.session_of(context), sheet_path(file)
    if path.suffix.lower() == ".toml":
        name = session.open(str(path)).profile.name
        made = "nothing was saved" if dry_run else f"saved {session.library.import_file(path).path}"
        session.tell(f"Read {name}; {made}")
        return
    if supplier is None:
        raise InputError("say whose items these rows are, with --supplier PROFILE")
    stored = session.open(supplier)
    sheet = open_sheet(path, session.sheet_options(worksheet, decimal, mappings, settings), file)
    outcome = plan_import(sheet, stored.profile, stored.path.stem)
    session.show(import_preview(outcome))
    if dry_run or outcome.after == stored.profile:
        session.tell("Nothing was saved.")
    else:
        shared.warn_of_comments(stored)
        session.tell(f"Saved {session.library.save(outcome.after, stored).path}")
    raise typer.Exit(1 if outcome.rejected else 0)


def export_file(
    context: typer.Context,
    name: shared.ProfileName,
    file: Annotated[str, typer.Argument(metavar="FILE")],
    item: shared.ItemName = None,
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Write the profile (.toml), its plans (.csv, .xlsx) or a walkthrough (.txt, .html)."""
    from profiles.locations import user_path
    from tui.exports import REPORT_SUFFIXES, export

    session, path = shared.session_of(context), user_path(file)
    profile = session.open(name).profile
    if path.exists() and not force:
        raise InputError(f"{path} exists: pick another name, or add --force")
    is_report = path.suffix.lower() in REPORT_SUFFIXES
    export(
        path, profile, shared.one_item(profile, item, None) if is_report else None, session.library
    )
    session.tell(f"Wrote {path}")
