"""`creditlot receive`."""

from collections.abc import Sequence
from datetime import date

import click

from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.deliveries import deliveries_on, receiving_all
from profiles.shop.orders import BookedOrder
from profiles.values.dates import typed_date
from tui.cli import options
from tui.cli.dated_options import tell_of_orders, units_by_row
from tui.cli.session import Session
from tui.render.figures import Dates
from tui.render.orders.book_words import receipt_words


@click.command()
@options.profile_argument
@click.argument("delivery", metavar="DELIVERY_DATE", type=typed_date)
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
    units = units_by_row(got, stored.profile, "--got")
    orders: list[BookedOrder] = []

    def change(book: Book) -> Book:
        found = deliveries_on(book, delivery)
        if undo:
            orders.extend(_to_undo(found))
            for order in orders:
                book = book.undoing_receipt(order)
            return book
        orders.extend([order for order in found if not order.received] or found[:1])
        if not late:
            return receiving_all(book, stored.profile, orders, on or today, units, rest)
        for order in orders:
            book = book.moving(order, late)
        return book

    book = session.library.book_of(stored.path).change(change, today)
    lines = [receipt_words(book, order, today, Dates(today)) for order in orders]
    changed = [each for o in orders for each in (book.current(o), book.backorder_of(o)) if each]
    lines = [f"Undone. {line}" for line in lines] if undo else lines
    tell_of_orders(session, stored.profile, changed, lines, as_json=as_json)


def _to_undo(orders: Sequence[BookedOrder]) -> list[BookedOrder]:
    """Those that came last, or else those that were moved. A backorder goes before its order."""
    last = max(order.received or date.min for order in orders)
    chosen = [order for order in orders if order.received == last]
    chosen = chosen or [order for order in orders if order.moved_from] or [orders[0]]
    parts = {order.number: order for order in sorted(chosen, key=lambda order: order.part)}
    return list(parts.values())
