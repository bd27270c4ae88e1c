"""`creditlot count`."""

import sys
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

import click
from msgspec.structs import replace

from profiles.shop import actions
from profiles.shop.inventory import Inventory
from tui.cli import options
from tui.cli.doubts import ask_about_counts, can_ask, count_notices
from tui.cli.session import Session, complain
from tui.cli.stock_input import counts_among, stock_sheet_options
from tui.render.orders.book_json import counts_json
from tui.render.orders.stock import count_table, stocktake_warnings


@click.command()
@click.argument("given", metavar="SHEET | ITEM=UNITS...", nargs=-1, required=True)
@options.date_option("--on", "The day of the count, if that is not today.")
@click.option("--closing", is_flag=True, help="It was taken at the day's close, not its start.")
@options.json_option
@stock_sheet_options
@click.pass_obj
def count(
    session: Session,
    /,
    given: Sequence[str],
    on: date | None,
    closing: bool,
    after_delivery: bool | None,
    **reading: Any,
) -> None:
    """Record what is on the shelf, of any supplier's goods.

    SHEET has each item's name or code and On hand, and may have Expires.
    """
    goods = session.shop().all_goods()
    taken = counts_among(session, given, goods, on, **reading)
    counts = [replace(each, closing=closing or each.closing) for each in taken.counts]
    if not session.as_json and can_ask(counts):
        counts, after_delivery = ask_about_counts(session, goods, counts, after_delivery)
    with session.recording_shop() as shop:
        counts = actions.count(goods := shop.all_goods(), counts, after_delivery)
    notices = partial(count_notices, goods, Inventory(goods).by_name(), counts)
    warnings = [*stocktake_warnings(taken, None), *notices(None)]
    table = *count_table(counts, goods.profile), "" if shop.new else "Nothing new was recorded."
    session.answer(counts_json(counts, session.today, warnings), table)
    complain(*stocktake_warnings(taken, 50), *notices(50))
    sys.exit(1 if taken.bad_rows or not counts else 0)
