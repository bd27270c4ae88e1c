"""`creditlot stock`."""

import sys
from dataclasses import replace
from datetime import date
from typing import Any

import click

from profiles.errors import InputError
from profiles.importers.stock import Stocktake
from profiles.shop.book import Book
from profiles.shop.counting import outdated, record_counts
from profiles.shop.deliveries import deliveries_on
from profiles.shop.planning import plan_from
from tui.cli import options
from tui.cli.dated_options import stock_sheet_options
from tui.cli.doubts import ask_about_counts, can_ask, count_notices
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.stock_input import take_stock
from tui.render.figures import counted
from tui.render.json_parts import json_text
from tui.render.orders.book_json import stock_json
from tui.render.orders.stock import stock_report, stocktake_warnings


@click.command()
@options.profile_argument
@click.argument("source", metavar="[SHEET]", required=False)
@options.date_option("--cancel", "Cancel the order that is placed for this delivery date.")
@click.option("--undo", is_flag=True, help="With --cancel: bring that order back.")
@options.json_option
@stock_sheet_options
@click.pass_obj
def stock(
    session: Session,
    /,
    name: str,
    source: str | None,
    cancel: date | None,
    undo: bool,
    after_delivery: bool | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Record a count, and show the stock and placed orders.

    SHEET has each item's name or code and On hand, and may have Expires, On order and Arrives.
    It is the stock before any delivery of that day, unless --after-delivery is given.
    """
    if undo and not cancel:
        raise InputError("--undo goes with --cancel DATE")
    stored, today = session.open(name), session.today
    profile, file = stored.profile, session.library.book_of(stored.path)

    def cancelled(book: Book) -> Book:
        if not cancel:
            return book
        order = deliveries_on(book, cancel, cancelled=undo)[-1]
        return book.correcting(order, replace(order, cancelled=not undo))

    book = cancelled(file.read())
    taken = take_stock(session, source, stored, book, **reading) if source else Stocktake()
    counts, after = taken.counts, after_delivery
    if not (as_json or cancel) and can_ask(counts):
        after = ask_about_counts(file, profile, counts, today, after)
    if cancel or counts:
        book = file.change(
            lambda now: record_counts(cancelled(now), profile, counts, today, after), today
        )
    planned = plan_from(profile, book, today, days=1, sales=file.read_sales())
    for line in stocktake_warnings(taken, 50):
        complain(line)
    if cancel:
        complain(
            f"{'restored' if undo else 'cancelled'} the order for {cancel}: tell the supplier too"
        )
    if (recorded := len(counts) - len(outdated(book, counts, today))) or (source and not counts):
        complain(f"recorded the count of {counted(recorded, 'item')}")
    if as_json:
        notices = [*stocktake_warnings(taken, None), *count_notices(planned, counts, name, None)]
        print(json_text(stock_json(planned, notices)))
    else:
        session.show(*stock_report(planned))
    for line in count_notices(planned, counts, name, 50):
        complain(line)
    sys.exit(1 if taken.bad_rows or (source and not counts) else 0)
