"""`creditlot stock`."""

import sys
from datetime import date
from typing import Any

import click

from profiles.errors import InputError
from profiles.importers.stock import Stocktake
from profiles.shop import actions
from profiles.shop.agenda import shelf_of
from profiles.shop.dishes import omissions
from profiles.shop.entries import Cancelled
from profiles.shop.planning import plan_from
from profiles.shop.shop import Account
from profiles.shop.undoing import undo_last_of
from tui.cli import options
from tui.cli.doubts import ask_about_counts, can_ask, count_notices
from tui.cli.session import Session, complain
from tui.cli.stock_input import stock_sheet_options, take_stock
from tui.render.figures import counted
from tui.render.json_parts import json_text
from tui.render.orders.book_json import shelf_json, stock_json
from tui.render.orders.stock import is_older, shelf_report, stock_report, stocktake_warnings


@click.command()
@click.argument("name", metavar="[PROFILE]", required=False)
@click.argument("source", metavar="[SHEET]", required=False)
@options.date_option("--cancel", "Cancel the order that is placed for this delivery date.")
@click.option("--undo", is_flag=True, help="With --cancel: bring that order back.")
@options.json_option
@stock_sheet_options
@click.pass_obj
def stock(
    session: Session,
    /,
    name: str | None,
    source: str | None,
    cancel: date | None,
    undo: bool,
    after_delivery: bool | None,
    **reading: Any,
) -> None:
    """Show the whole shelf, or one supplier's stock and placed orders.

    SHEET records a count. It has each item's name or code and On hand, and may have Expires,
    On order and Arrives. It is the stock before any delivery of that day, unless
    --after-delivery is given.
    """
    if undo and not cancel:
        raise InputError("--undo goes with --cancel DATE")
    if name is None:
        if cancel:
            raise InputError("--cancel needs the supplier: give its PROFILE")
        shelf, notes = shelf_of(shop := session.shop()), list(omissions(shop))
        session.answer(shelf_json(shelf, session.today, notes), shelf_report(shelf, session.today))
        complain(*notes)
        return
    stored = session.open(name)

    def cancelling(account: Account) -> Account:
        if cancel:
            order = account.deliveries_on(cancel, cancelled=undo)[-1]
            undo_last_of(account, [order], Cancelled) if undo else actions.cancel(account, order)
        return account

    account = cancelling(session.account(stored))
    taken = take_stock(session, source, account, **reading) if source else Stocktake()
    counts, after = taken.counts, after_delivery
    if not (session.as_json or cancel) and can_ask(counts):
        counts, after = ask_about_counts(session, account, counts, after)
    if cancel or counts:
        with session.recording(stored) as account:
            counts = actions.count(cancelling(account), counts, after)
    planned = plan_from(account, days=1)
    complain(*stocktake_warnings(taken, 50))
    if cancel:
        complain(
            f"{'restored' if undo else 'cancelled'} the order for {cancel}: tell the supplier too"
        )
    recorded = sum(not is_older(count, planned.shelves) for count in counts)
    if recorded or (source and not counts):
        complain(f"recorded the count of {counted(recorded, 'item')}")
    stocks = planned.shelves
    if session.as_json:
        advice = count_notices(account, stocks, counts, None)
        print(json_text(stock_json(planned, stocktake_warnings(taken, None), advice)))
    else:
        session.show(*stock_report(planned, counts))
    complain(*count_notices(account, stocks, counts, 50))
    sys.exit(1 if taken.bad_rows or (source and not counts) else 0)
