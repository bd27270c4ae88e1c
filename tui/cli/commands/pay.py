"""`creditlot pay`."""

from collections.abc import Sequence
from datetime import date

import click

from profiles.errors import InputError
from profiles.shop import deliveries
from profiles.shop.book import Book
from profiles.values.dates import typed_date
from tui.cli import options
from tui.cli.dated_options import tell_of_orders
from tui.cli.session import Session
from tui.render.figures import Dates, Money
from tui.render.orders.book_words import owed_words, payment_words


@click.command()
@options.profile_argument
@click.argument("days", metavar="[DELIVERY_DATE]...", type=typed_date, nargs=-1)
@options.date_option("--until", "Every payment that is due by this day, in place of deliveries.")
@click.option("--undo", is_flag=True, help="Take back its last payment; with no date, all today's.")
@options.json_option
@click.pass_obj
def pay(
    session: Session,
    /,
    name: str,
    days: Sequence[date],
    until: date | None,
    undo: bool,
    as_json: bool,
) -> None:
    """Mark a delivery's next payment as paid today.

    A bill stays in `creditlot due` until it is paid.
    """
    if bool(days or undo) == bool(until):
        raise InputError("give each DELIVERY_DATE, or else --until DATE alone")
    stored, today = session.open(name), session.today
    orders, lines, day = {}, [], Dates(today)

    def change(book: Book) -> Book:
        for order in deliveries.to_undo(book, days, today) if undo else ():
            book = book.undoing_payment(book.current(order))
            orders[order.key] = now = book.current(order)
            lines.append(f"Took back a payment for {now.key}. {owed_words(now, today, day)}")
        for order in () if undo else deliveries.to_pay(book, days, until, today):
            book = book.paying(book.current(order), today)
            orders[order.key] = book.current(order)
            lines.append(payment_words(orders[order.key], today, day))
        return book

    book = session.library.book_of(stored.path).change(change, today)
    if until:
        left = sum(payment.amount for _, payment in book.owed(today))
        owed = f"{Money(stored.profile.currency)(left)} is still owed"
        lines.append(f"Nothing{' else' if lines else ''} is due by {day(until)}; {owed}.")
    tell_of_orders(session, stored.profile, list(orders.values()), lines, as_json=as_json)
