"""`creditlot learn`."""

import sys
from contextlib import nullcontext
from typing import Any

import click

from engine.demand import DEFAULT_SERVICE
from profiles.errors import at
from profiles.importers.remembered import remember
from profiles.importers.sales.learning import (
    learn_from_till,
    plan_learning,
    read_service,
    till_names,
    usual_period,
)
from profiles.importers.sales.reading import read_sales
from profiles.importers.sales.schema import SALES
from profiles.tables.sheet import open_sheet
from profiles.values.numbers import percent
from tui.cli import options
from tui.cli.session import Session, complain, progress_bar, warn_of_comments
from tui.cli.sheet_input import name_of, rereadable, sheet_options
from tui.render.json_parts import json_text
from tui.render.learned.notes import reading_notes
from tui.render.learned.preview import Preview, learned_as_json


@click.command()
@click.argument("source", metavar="SHEET")
@click.option("--supplier", metavar="PROFILE", help="Only for this one, which gains any new items.")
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
    supplier: str | None,
    service: str | None,
    dry_run: bool,
    **reading: Any,
) -> None:
    """Keep a sheet's sales, and learn demand, spoilage and prices.

    SHEET has dated sales, and perhaps waste and stock; - is standard input. It need only hold
    the new days. It feeds every supplier's items, through any recipes.
    """
    with at("--service"):
        share = None if service is None else read_service(service)
    stored = session.open(supplier) if supplier else None
    account = session.account(stored) if stored else None
    shop = account.shop if account else session.shop()
    owner = stored.path if stored else session.library.till
    names = account.profile if account else till_names(shop)
    how = sheet_options(session, SALES, owner, reading)
    with rereadable(source) as path:
        sheet = open_sheet(path, how, name_of(source))
        with progress_bar("Reading", sheet.grid.height) as advance:
            sales = read_sales(sheet, names, session.today, advance, usual_period(shop, account))
            if account:
                learned = plan_learning(sales, account, share)
            else:
                folder = session.library.shop()
                with nullcontext(shop) if dry_run else folder.recording(session.today) as shop:
                    learned = learn_from_till(sales, shop, share)
            preview = None if session.as_json else Preview(learned)
        complain(*reading_notes(learned))
    if preview:
        session.show(preview)
    saved = None
    if learned.changes_anything and not dry_run:
        if stored:
            along = learned.along(session.encoding)
            owner = session.save(learned.revisions[0].after, stored, along).path
        for each in [] if stored else learned.revisions:
            warn_of_comments(each.account.stored if each.after != each.before else None)
        saved = str(owner if stored else shop.folder)
    if not dry_run:
        complain(*remember(sheet, session.library, owner))
    if session.as_json:
        print(json_text({**learned_as_json(learned), "saved": saved}))
    else:
        session.tell(f"Saved {'' if stored else 'in '}{saved}" if saved else "Nothing was saved.")
        if learned.is_for_all and learned.unmatched:
            complain("say what each label is, once, with creditlot recipes set or recipes ignore")
    sys.exit(1 if sales.rejected else 0)
