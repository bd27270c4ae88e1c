"""`creditlot waste`."""

import sys
from collections.abc import Sequence
from datetime import date
from typing import Any

import click

from profiles.importers.stock import Stocktake
from profiles.shop import actions
from profiles.shop.dishes import sellable
from profiles.shop.entries import Batch, Count
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Goods
from tui.cli import options
from tui.cli.dated_options import sheet_among, units_by_row
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.stock_input import take_stock
from tui.render.json_parts import json_text
from tui.render.orders.book_json import waste_json
from tui.render.orders.stock import stocktake_warnings, waste_words


@click.command()
@click.argument("given", metavar="SHEET | ITEM=UNITS...", nargs=-1, required=True)
@options.date_option("--on", "The day that it was thrown away, if that is not today.")
@options.json_option
@options.reading_options
@options.dates_option
@click.pass_obj
def waste(
    session: Session, /, given: Sequence[str], on: date | None, as_json: bool, **reading: Any
) -> None:
    """Take what was thrown away off the shelf: a product, or a dish's ingredients.

    SHEET has each item's name or code and the units wasted, and may have dates.
    """
    shop, taken = session.shop(), Stocktake()
    goods = Goods(shop, sellable(shop), ())
    if source := sheet_among(given):
        taken = take_stock(session, source, goods, on, is_waste=True, **reading)
    for row, units in units_by_row(() if source else given, goods.profile).items():
        taken.counts.append(Count.of(goods.profile.items[row], on or session.today, [Batch(units)]))
    with session.library.shop().recording(session.today) as shop:
        goods = shop.all_goods()
        wasted = actions.waste(goods, taken.counts, from_log=bool(source))
    left = Inventory(goods).by_name()
    if as_json:
        print(json_text(waste_json(wasted, left, session.today, stocktake_warnings(taken, None))))
    else:
        session.show(*waste_words(wasted, left, goods.profile))
    for line in stocktake_warnings(taken, 50):
        complain(line)
    sys.exit(1 if taken.bad_rows or not taken.counts else 0)
