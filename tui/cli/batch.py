"""`creditlot batch`."""

import sys
from pathlib import Path
from typing import Any

import click

from tui.cli import shared
from tui.cli.shared import Session


@click.command()
@click.argument("source", metavar="SHEET", default="-")
@click.option("--supplier", metavar="PROFILE", help="For rows that name no supplier.")
@click.option("-o", "--output", metavar="FILE", help=".csv, .tsv or .xlsx; else CSV is printed.")
@shared.sheet_options
@click.pass_obj
def batch(
    session: Session, /, source: str, supplier: str | None, output: str | None, **reading: Any
) -> None:
    """Plan every row of a spreadsheet.

    SHEET is CSV, TSV, xlsx, xls or ods; - is standard input, and `example` is one to try.
    """
    from tui.cli.catalogue import plan_catalogue

    options = session.reading(**reading)
    default = session.open(supplier).profile if supplier else None
    target = Path(output) if output and output != "-" else None
    all_planned = plan_catalogue(source, target, options, session.library, default)
    sys.exit(0 if all_planned else 1)
