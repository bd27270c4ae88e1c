"""`creditlot batch`."""

from pathlib import Path
from typing import Annotated

import typer

from tui.cli import shared


def batch(
    context: typer.Context,
    source: Annotated[
        str,
        typer.Argument(metavar="SHEET", help="CSV, TSV, xlsx, xls or ods; - is standard input."),
    ] = "-",
    supplier: Annotated[
        str | None, typer.Option(metavar="PROFILE", help="For rows that name no supplier.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help=".csv, .tsv or .xlsx; else CSV, printed."
        ),
    ] = None,
    settings: shared.Settings = None,
    mappings: shared.Mappings = None,
    worksheet: shared.Worksheet = None,
    decimal: shared.DecimalMark = None,
) -> None:
    """Plan every row of a spreadsheet. --set supplies a field that it lacks."""
    from tui.cli.catalogue import plan_catalogue

    session = shared.session_of(context)
    options = session.sheet_options(worksheet, decimal, mappings, settings)
    default = session.open(supplier).profile if supplier else None
    all_planned = plan_catalogue(source, output, options, session.library, default)
    raise typer.Exit(0 if all_planned else 1)
