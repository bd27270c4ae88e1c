"""`creditlot receive`."""

from collections.abc import Sequence
from datetime import date

import click

from engine import Item
from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.shop import Account
from profiles.shop.undoing import undo_receipt
from tui.cli import options
from tui.cli.dated_options import tell_of_orders, units_by_row
from tui.cli.session import Session
from tui.render.figures import Dates
from tui.render.orders.book_words import receipt_words


@click.command()
@options.profile_argument
@click.argument("delivery", metavar="DELIVERY_DATE", type=options.read_date)
@click.option("--got", metavar="ITEM=UNITS", multiple=True, help="What came, if not as ordered.")
@options.date_option("--rest", "What is missing will come on this day. Else it is dropped.")
@options.date_option("--on", "The day that it came, if that is not today.")
@options.date_option("--late", "It has not come, and is now due on this day.")
@click.option("--undo", is_flag=True, help="Take back its receipt, or else its last --late.")
@options.json_option
@click.pass_obj
def receive(
    session: Session,
    /,
    name: str,
    delivery: date,
    got: Sequence[str],
    rest: date | None,
    on: date | None,
    late: date | None,
    undo: bool,
    as_json: bool,
) -> None:
    """Record that an order came: whole, short, or not yet.

    Its bill is for what came, and its credit runs from that day. An order that nobody receives
    counts as having come on its day.
    """
    if sum(map(bool, (got or rest or on, late, undo))) > 1:
        raise InputError("--late and --undo each stand alone, without --got, --rest or --on")
    stored, today = session.open(name), session.today
    if on and on > today:
        raise InputError(f"--on {on} is after today: for an order that is yet to come, use --late")
    with session.recording(stored) as account:
        account.shop.reach(delivery)
        found = account.book.deliveries_on(delivery)
        orders = [order for order in found if not order.received] or found[:1]
        if undo:
            orders = undo_receipt(account, found)
        elif late:
            actions.move(account, orders, late)
        else:
            actions.receive(account, orders, on or today, _what_came(account, orders, got), rest)
    book = account.book
    lines = [receipt_words(account, order, Dates(today)) for order in orders]
    changed = [each for o in orders for each in (book.current(o), book.backorder_of(o)) if each]
    lines = [f"Undone. {line}" for line in lines] if undo else lines
    tell_of_orders(session, stored.profile, changed, lines, as_json=as_json)


def _what_came(
    account: Account, orders: Sequence[BookedOrder], got: Sequence[str]
) -> dict[BookedLine, float]:
    lines = {line.item: line for order in orders[::-1] for line in order.lines}

    def read(text: str, item: Item) -> float:
        if item.name not in lines:
            raise InputError(f"{item.name} is not on {' or '.join(order.key for order in orders)}")
        return actions.read_what_came(account, lines[item.name], text)

    by_row = units_by_row(got, account.profile, "--got", read)
    return {lines[account.profile.items[row].name]: units for row, units in by_row.items()}
