"""`creditlot waste`."""

import sys
from collections.abc import Sequence
from datetime import date
from typing import Any

import click

from profiles.shop import actions
from profiles.shop.dishes import sellable
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Goods
from tui.cli import options
from tui.cli.session import Session, complain, warn_if_repeated
from tui.cli.stock_input import counts_among, is_sheet
from tui.render.orders.book_json import waste_json
from tui.render.orders.stock import stocktake_warnings, waste_words


@click.command()
@click.argument("given", metavar="SHEET | ITEM=UNITS...", nargs=-1, required=True)
@options.date_option("--on", "The day that it was thrown away, if that is not today.")
@options.json_option
@options.reading_options
@options.dates_option
@click.pass_obj
def waste(session: Session, /, given: Sequence[str], on: date | None, **reading: Any) -> None:
    """Take what was thrown away off the shelf: a product, or a dish's ingredients.

    SHEET has each item's name or code and the units wasted, and may have dates.
    """
    shop = session.shop()
    goods = Goods(shop, sellable(shop), ())
    taken = counts_among(session, given, goods, on, is_waste=True, **reading)
    with session.recording_shop() as shop:
        goods = shop.all_goods()
        wasted = actions.waste(goods, taken.counts, from_log=is_sheet(given))
    left = Inventory(goods).by_name()
    document = waste_json(wasted, left, session.today, stocktake_warnings(taken, None))
    session.answer(document, waste_words(wasted, left, goods.profile))
    complain(*stocktake_warnings(taken, 50))
    warn_if_repeated(shop)
    sys.exit(1 if taken.bad_rows or not taken.counts else 0)
