"""`creditlot receive`."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

import click

from profiles.errors import InputError, at
from profiles.shop import actions, receiving
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import Billing
from profiles.shop.shop import Account
from profiles.shop.undoing import undo_receipt
from profiles.values.dates import date_near
from tui.cli import options
from tui.cli.dated_options import by_line, tell_of_orders
from tui.cli.doubts import agrees, can_ask
from tui.cli.session import Session, complain
from tui.render.orders.book_words import new_prices_words, receipt_words, unlikely_words


@click.command()
@options.profile_argument
@click.argument("delivery", metavar="DELIVERY_DATE", type=options.read_date)
@click.option("--got", metavar="ITEM=UNITS", multiple=True, help="What came, if not as ordered.")
@click.option(
    "--price", "prices", metavar="ITEM=PRICE", multiple=True, help="As billed: 2.40 or 28.80/case."
)
@click.option(
    "--charge", "charges", metavar="LABEL=AMOUNT", multiple=True, help="A surcharge on the bill."
)
@click.option("--invoice", metavar="NUMBER", default="", help="The supplier's number for the bill.")
@options.date_option("--invoice-date", "The credit runs from this day.")
@click.option("--expires", metavar="ITEM=DATE", multiple=True, help="The date on what came.")
@click.option("--update-prices", is_flag=True, help="Keep the billed prices for later orders.")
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
    update_prices: bool,
    **papers: Any,
) -> None:
    """Record that an order came, and how it was billed; or that it is late.

    An order that nobody receives counts as having come on its day. For an invoice that comes after
    its goods, give the command again with what the invoice says.
    """
    has_goods, has_papers = bool(got or rest or on), any(papers.values()) or update_prices
    if sum(map(bool, (has_goods or has_papers, late, undo))) > 1:
        raise InputError("--late and --undo each stand alone, without --got, --price or the like")
    stored, today = session.open(name), session.today
    if on and on > today:
        raise InputError(f"--on {on} is after today: for an order that is yet to come, use --late")
    account = session.account(stored)
    found = account.deliveries_on(delivery)
    orders = [order for order in found if not order.received] or found[: None if has_papers else 1]
    units = by_line(got, account, orders, "--got", partial(receiving.read_units, account))
    billed, may_ask = _billing(account, orders, **papers), not session.as_json and can_ask(orders)
    warnings = list(_doubts(orders, units, billed))
    if may_ask and not all(agrees(f"{warning} Take it?") for warning in warnings):
        raise InputError("nothing was recorded")
    with session.recording(stored) as account:
        if undo:
            orders = undo_receipt(account, account.deliveries_on(delivery))
        elif late:
            actions.move(account, orders, late)
        elif orders[0].received and has_papers and not has_goods:
            actions.bill(account, orders, billed)
        else:
            actions.receive(account, orders, on or today, units, rest, billed)
    book = account.book
    lines = [receipt_words(account, order) for order in orders]
    changed = [each for o in orders for each in (book.current(o), book.backorder_of(o)) if each]
    lines = [f"Undone. {line}" for line in lines] if undo else lines
    warnings = [] if may_ask else [f"{each} If that is a slip, use --undo." for each in warnings]
    tell_of_orders(session, stored.profile, changed, lines, warnings)
    if (prices := list(receiving.new_prices(account, orders))) and (billed.prices or update_prices):
        changes = new_prices_words(prices, stored.profile.currency)
        if update_prices or (may_ask and agrees(f"Change {changes} for later orders?")):
            session.save(receiving.with_prices(stored.profile, prices), stored)
            session.tell(f"Changed {changes}.")
        elif not may_ask:
            again = f"creditlot receive {shlex.quote(name)} {delivery} --update-prices"
            complain(f"to change {changes} for later orders: `{again}`")


def _doubts(
    orders: Sequence[BookedOrder], got: Mapping[BookedLine, float], billed: Billing
) -> Iterator[str]:
    for line, due in receiving.lines_of(orders).items():
        ordered, price = line._replace(quantity=due), billed.prices.get(line, line.unit_cost)
        typed = line._replace(quantity=got.get(line, due), unit_cost=price)
        if receiving.is_unlikely(ordered, typed):
            yield unlikely_words(ordered, typed, orders[0].currency)


def _billing(
    account: Account,
    orders: Sequence[BookedOrder],
    prices: Sequence[str],
    charges: Sequence[str],
    invoice: str,
    invoice_date: date | None,
    expires: Sequence[str],
) -> Billing:
    def read_day(_line: BookedLine, text: str) -> date:
        return date_near(text, account.shop.today)

    amounts = dict[str, float]()
    for pair in charges:
        with at(f"--charge {pair}"):
            label, _, text = pair.rpartition("=")
            if not (label := label.strip()):
                raise InputError("write LABEL=AMOUNT, such as Fuel=4.50")
            amounts[label] = amounts.get(label, 0) + receiving.read_amount(text, is_signed=True)
    return Billing(
        by_line(prices, account, orders, "--price", partial(receiving.read_price, account)),
        amounts,
        invoice,
        invoice_date,
        by_line(expires, account, orders, "--expires", read_day),
    )
