"""`creditlot refund`."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import click

from profiles.errors import at
from profiles.shop import actions
from profiles.shop.receiving import read_amount, read_units
from tui.cli import options
from tui.cli.dated_options import by_line, tell_of_orders
from tui.cli.session import Session, warn_if_repeated
from tui.render.orders.book_words import refund_words


@click.command()
@options.profile_argument
@click.argument("delivery", metavar="DELIVERY_DATE", type=options.read_date)
@click.argument("returned", metavar="[ITEM=UNITS]...", nargs=-1)
@click.option("--amount", metavar="AMOUNT", help="The whole credit note, with its tax.")
@options.json_option
@click.pass_obj
def refund(
    session: Session, /, name: str, delivery: date, returned: Sequence[str], amount: str | None
) -> None:
    """Record a supplier's credit note for a delivery.

    Units go off the shelf today. Unless --amount is given, they are credited as they were billed.
    """
    stored = session.open(name)
    with at("--amount"):
        money = None if amount is None else read_amount(amount)
    with session.recording(stored) as account:
        orders = account.deliveries_on(delivery)
        units = by_line(returned, account, orders, "", partial(read_units, account))
        order = actions.refund(account, orders, units, money)
    tell_of_orders(session, stored.profile, [order], [refund_words(order, session.today)])
    warn_if_repeated(account.shop)
