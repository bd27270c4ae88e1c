"""`creditlot pay`."""

from collections.abc import Sequence
from datetime import date

import click

from profiles.errors import InputError, at
from profiles.shop import actions
from profiles.shop.receiving import read_amount
from profiles.shop.undoing import undo_payments
from tui.cli import options
from tui.cli.dated_options import tell_of_orders
from tui.cli.session import Session, warn_if_repeated
from tui.render.figures import Dates, Money
from tui.render.orders.book_words import owed_words, payment_words


@click.command()
@options.profile_argument
@click.argument("days", metavar="[DELIVERY_DATE]...", type=options.read_date, nargs=-1)
@click.option("--amount", metavar="AMOUNT", help="Pay only so much of one delivery's bill.")
@options.date_option("--until", "Every payment that is due by this day, in place of deliveries.")
@click.option("--undo", is_flag=True, help="Take back its last payment; with no date, all today's.")
@options.json_option
@click.pass_obj
def pay(
    session: Session,
    /,
    name: str,
    days: Sequence[date],
    amount: str | None,
    until: date | None,
    undo: bool,
) -> None:
    """Mark a delivery's next payment, or a part of its bill, as paid today.

    A bill stays in `creditlot due` until it is paid.
    """
    if bool(days or undo) == bool(until):
        raise InputError("give each DELIVERY_DATE, or else --until DATE alone")
    if amount is not None and (undo or len(days) != 1):
        raise InputError("--amount goes with one DELIVERY_DATE, and nothing else")
    stored, today = session.open(name), session.today
    with session.recording(stored) as account:
        if undo:
            keys = undo_payments(account, days)
            orders = [account.dealings.orders[key] for key in keys]
            lines = [f"Took back a payment for {o.key}. {owed_words(o, today)}" for o in orders]
        elif amount is not None:
            found = account.deliveries_on(days[0])
            with at("--amount"):
                orders = actions.pay_part(account, found, read_amount(amount))
            lines = [payment_words(order, today) for order in orders]
        else:
            owed = (each for each in account.book.owed(today) if until and each[1].pay_by <= until)
            orders = actions.pay(
                account, list(owed) if until else actions.payments_for(account, days)
            )
            lines = [payment_words(order, today) for order in orders]
    book, keys = account.book, [order.key for order in orders]
    for order in (book.deliveries_on(each)[0] for each in days if not undo):
        if order.key not in keys and order.is_cash_on_delivery:
            lines.append(f"{order.key} was paid on delivery.")
            orders.append(order)
    if until:
        left = sum(payment.amount for _, payment in book.owed(today))
        rest = f"{Money(stored.profile.currency)(left)} is still owed"
        lines.append(f"Nothing{' else' if lines else ''} is due by {Dates(today)(until)}; {rest}.")
    changed = {order.key: book.current(order) for order in orders}
    tell_of_orders(session, stored.profile, list(changed.values()), lines)
    if amount is not None:
        warn_if_repeated(account.shop)
