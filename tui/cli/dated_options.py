"""What the commands that work on the order book share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from engine import Item
from engine.joint import DEFAULT_DAYS, MOST_DAYS
from profiles.errors import InputError, at
from profiles.shop.order_draft import read_budget
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import lines_of
from profiles.shop.shop import Account
from profiles.supplier.profile import Profile
from tui.cli.session import Session, complain
from tui.render.json_parts import json_text
from tui.render.orders.book_json import orders_json

Value = TypeVar("Value")

days_option = click.option(
    "--days",
    metavar="N",
    type=click.IntRange(1, MOST_DAYS),
    default=DEFAULT_DAYS,
    help=f"How far to look ahead; {DEFAULT_DAYS} unless given.",
)


def budget_option(capped: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def read(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
        with at("--budget"):
            return None if text is None else read_budget(text)

    words = f"Cap {capped}, with tax, deposits and freight."
    return click.option("--budget", metavar="AMOUNT", callback=read, help=words)


def by_line(
    pairs: Sequence[str],
    account: Account,
    orders: Sequence[BookedOrder],
    flag: str,
    read: Callable[[BookedLine, str], Value],
) -> dict[BookedLine, Value]:
    """What ITEM=TEXT pairs say of the lines of one truck's orders."""
    lines = {line.item: line for line in lines_of(orders)}

    def read_line(text: str, item: Item) -> tuple[BookedLine, Value]:
        if item.name not in lines:
            raise InputError(f"{item.name} is not on {' or '.join(order.key for order in orders)}")
        return lines[item.name], read(lines[item.name], text)

    return dict(by_row(pairs, account.profile, flag, read_line).values())


def by_row(
    pairs: Sequence[str], profile: Profile, flag: str, read: Callable[[str, Item], Value]
) -> dict[int, Value]:
    units, what = {}, {"--price": "PRICE", "--expires": "DATE"}.get(flag, "UNITS")
    for pair in pairs:
        with at(f"{flag} {pair}".lstrip()):
            name, _, text = pair.rpartition("=")
            if not name:
                raise InputError(f"write ITEM={what}, with the item's name or code")
            item = profile.items[row := profile.row_named(name)]
            if row in units:
                complain(f"{flag or 'this'} names {item.name} twice, so only the last counts")
            units[row] = read(text, item)
    return units


def tell_of_orders(
    session: Session,
    profile: Profile,
    orders: Sequence[BookedOrder],
    lines: Sequence[str],
    warnings: Sequence[str] = (),
) -> None:
    if session.as_json:
        print(json_text(orders_json(profile.name, orders, session.today, warnings)))
    session.tell(*lines)
    complain(*warnings)
