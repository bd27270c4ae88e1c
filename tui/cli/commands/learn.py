"""`creditlot learn`."""

import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import click

from engine.demand import DEFAULT_SERVICE
from profiles.errors import at
from profiles.importers.remembered import remember
from profiles.importers.sales.learning import (
    Learning,
    learn_from_till,
    plan_learning,
    read_for,
    read_service,
)
from profiles.importers.sales.reading import Sales
from profiles.importers.sales.schema import SALES
from profiles.shop.shop import Goods
from profiles.storage.profile_file import Disputed
from profiles.tables.sheet import open_sheet
from profiles.values.numbers import percent
from tui.cli import options
from tui.cli.session import Session, complain, progress_bar, warn_of_comments
from tui.cli.sheet_input import name_of, rereadable, sheet_options
from tui.render.json_parts import json_text
from tui.render.learned.notes import reading_notes
from tui.render.learned.preview import Preview, learned_as_json

_Read: TypeAlias = Callable[[Goods], Sales]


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
    owner = session.open(supplier).path if supplier else session.library.till
    how = sheet_options(session, SALES, owner, reading)
    with rereadable(source) as path:
        sheet = open_sheet(path, how, name_of(source))
        with progress_bar("Reading", sheet.grid.height) as advance:
            read = partial(read_for, sheet=sheet, advance=advance)
            if supplier:
                learned, saved = _for_one(session, owner, read, share, dry_run=dry_run)
            else:
                learned, saved = _for_all(session, read, share, dry_run=dry_run)
        complain(*reading_notes(learned))
    if not dry_run:
        complain(*remember(sheet, session.library, saved if saved and supplier else owner))
    if session.as_json:
        print(json_text({**learned_as_json(learned), "saved": saved and str(saved)}))
    else:
        session.show(Preview(learned))
        session.tell(f"Saved {'' if supplier else 'in '}{saved}" if saved else "Nothing was saved.")
        if learned.is_for_all and learned.unmatched:
            complain("say what each label is, once, with creditlot recipes set or recipes ignore")
    sys.exit(1 if learned.reading.rejected else 0)


def _for_one(
    session: Session, path: Path, read: _Read, share: float | None, *, dry_run: bool
) -> tuple[Learning, Path | None]:
    """It is learned again if a colleague has saved the same figures meanwhile."""
    while True:
        account = session.account(stored := session.library.load(path))
        learned = plan_learning(read(account), account, share)
        if dry_run or not learned.changes_anything:
            return learned, None
        with suppress(Disputed):
            after, along = learned.revisions[0].after, learned.along(session.encoding)
            return learned, session.save(after, stored, along).path


def _for_all(
    session: Session, read: _Read, share: float | None, *, dry_run: bool
) -> tuple[Learning, Path | None]:
    sales = read((shop := session.shop()).all_goods())
    with nullcontext(shop) if dry_run else session.recording_shop() as shop:
        learned = learn_from_till(sales, shop, share)
    if dry_run or not learned.changes_anything:
        return learned, None
    for each in learned.revisions:
        warn_of_comments(each.account.stored if each.after != each.before else None)
    return learned, shop.folder
