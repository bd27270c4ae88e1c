"""What the commands that work on the order book share."""

from collections.abc import Callable, Sequence

import click

from engine import Item
from engine.joint import DEFAULT_DAYS, MOST_DAYS
from profiles.errors import InputError, at
from profiles.shop.orders import BookedOrder
from profiles.storage.disk.locations import user_path
from profiles.supplier.profile import Profile
from profiles.values.counts import read_count
from tui.cli import options
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.render.json_parts import json_text
from tui.render.orders.book_json import orders_json

days_option = click.option(
    "--days",
    metavar="N",
    type=click.IntRange(1, MOST_DAYS),
    default=DEFAULT_DAYS,
    help=f"How far to look ahead; {DEFAULT_DAYS} unless given.",
)
stock_sheet_options = options.combined(
    click.option(
        "--after-delivery/--before-delivery",
        default=None,
        help="Whether the count holds the delivery of its own day.",
    ),
    options.reading_options,
    options.dates_option,
)


def sheet_among(given: Sequence[str]) -> str | None:
    """Where a command takes one sheet, or else any number of ITEM=UNITS."""
    is_sheet = len(given) == 1 and ("=" not in given[0] or user_path(given[0]).is_file())
    return given[0] if is_sheet else None


def units_by_row(
    pairs: Sequence[str],
    profile: Profile,
    flag: str = "",
    read: Callable[[str, Item], float] = read_count,
) -> dict[int, float]:
    units = {}
    for pair in pairs:
        with at(f"{flag} {pair}".lstrip()):
            name, _, text = pair.rpartition("=")
            if not name:
                raise InputError("write ITEM=UNITS, with the item's name or code")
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
    *,
    as_json: bool,
) -> None:
    """Say what was done. With JSON, that goes to standard error."""
    if as_json:
        print(json_text(orders_json(profile.name, orders, session.today)))
    for line in lines:
        (complain if as_json else session.tell)(line)
