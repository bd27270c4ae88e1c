"""`creditlot learn`."""

import sys
from pathlib import Path
from typing import Any

import click

from engine.demand import DEFAULT_SERVICE
from profiles.errors import at
from profiles.importers.remembered import remember, with_remembered
from profiles.importers.sales.learning import plan_learning, read_service, usual_period
from profiles.importers.sales.reading import read_sales
from profiles.importers.sales.schema import SALES
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.dates import DateOrder
from profiles.values.numbers import percent
from tui.cli import options
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.sheet_input import progress_bar, rereadable
from tui.render.json_parts import json_text
from tui.render.learned.notes import reading_notes
from tui.render.learned.preview import Preview, learned_as_json


@click.command()
@click.argument("source", metavar="SHEET")
@click.option("--supplier", metavar="PROFILE", required=True, help="Whose items to update.")
@click.option(
    "--service",
    metavar="SHARE",
    help="The share of demand to serve where an item has no selling price. "
    f"It is kept; at first it is {percent(DEFAULT_SERVICE)}.",
)
@click.option("--dry-run", is_flag=True, help="Preview, and save nothing.")
@options.json_option
@options.dates_option
@options.sheet_options
@click.pass_obj
def learn(
    session: Session,
    /,
    source: str,
    supplier: str,
    service: str | None,
    dry_run: bool,
    as_json: bool,
    date_order: DateOrder | None,
    **reading_options: Any,
) -> None:
    """Keep a sheet's sales, and learn demand, spoilage and prices.

    SHEET has dated sales, and perhaps waste and stock; - is standard input. It need only hold
    the new days.
    """
    with at("--service"):
        share = None if service is None else read_service(service)
    how = SheetOptions.typed(
        **reading_options, encoding=session.encoding, schema=SALES, dates=date_order
    )
    stored = session.open(supplier)
    how = with_remembered(how, session.library, stored.path)
    account = session.account(stored)
    with rereadable(source) as path:
        sheet = open_sheet(path, how, "standard input" if source == "-" else source)
        with progress_bar("Reading", sheet.grid.height) as advance:
            sales = read_sales(sheet, stored.profile, session.today, advance, usual_period(account))
            learned = plan_learning(sales, account, share)
            preview = None if as_json else Preview(learned)
        for note in reading_notes(learned):
            complain(note)
    if preview:
        session.show(preview)
    saved = None
    if not dry_run and learned.changes_anything:
        saved = str(session.save(learned.after, stored, learned.along(session.encoding)).path)
    for note in [] if dry_run else remember(sheet, session.library, Path(saved or stored.path)):
        complain(note)
    if as_json:
        print(json_text({**learned_as_json(learned), "saved": saved}))
    else:
        session.tell(f"Saved {saved}" if saved else "Nothing was saved.")
    sys.exit(1 if sales.rejected else 0)
