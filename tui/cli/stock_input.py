"""Counts that are given on the command line: as a stock sheet, or as ITEM=UNITS."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import click

from profiles.importers.remembered import remember
from profiles.importers.sales.schema import Measure, measure_named
from profiles.importers.stock import STOCK, Stocktake, read_stock, stock_sheet_of
from profiles.shop.entries import Batch, Count
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Account, Goods
from profiles.storage.disk.locations import user_path
from profiles.tables.sheet import open_sheet
from profiles.values.counts import read_count
from tui.cli import options
from tui.cli.dated_options import by_row
from tui.cli.session import Session, complain
from tui.cli.sheet_input import name_of, rereadable, sheet_options
from tui.render.orders.stock import stock_sheet_notes

stock_sheet_options = options.combined(
    click.option(
        "--after-delivery/--before-delivery",
        default=None,
        help="Whether the count holds the delivery of its own day.",
    ),
    options.reading_options,
    options.dates_option,
)


def take_stock(
    session: Session,
    source: str,
    goods: Goods,
    day: date | None = None,
    *,
    is_waste: bool = False,
    **reading: Any,
) -> Stocktake:
    """`day` is that of the rows that give none."""
    owner = goods.path if isinstance(goods, Account) else session.library.till
    how = sheet_options(session, STOCK, owner, reading)
    with rereadable(stock_sheet_of(source, owner)) as path:
        sheet = open_sheet(path, how, name_of(source))
        wasted = (each for each in sheet.header if measure_named(each) is Measure.WASTED)
        if is_waste and (header := next(wasted, None)):
            how = replace(how, mappings={"on_hand": header, **how.mappings})
            sheet = open_sheet(path, how, name_of(source))
        deliveries = dict if is_waste else Inventory(goods).deliveries
        taken = read_stock(
            sheet, goods.profile, deliveries, day or session.today, is_waste=is_waste
        )
        complain(*stock_sheet_notes(sheet, taken, is_waste=is_waste))
        if taken.counts and not is_waste:
            complain(*remember(sheet, session.library, owner))
    return taken


def counts_among(
    session: Session, given: Sequence[str], goods: Goods, day: date | None, **reading: Any
) -> Stocktake:
    """Where a command takes one sheet, or else any number of ITEM=UNITS."""
    if is_sheet(given):
        return take_stock(session, given[0], goods, day, **reading)
    items, typed = goods.profile.items, by_row(given, goods.profile, "", read_count)
    counts = [Count.of(items[row], day or session.today, [Batch(n)]) for row, n in typed.items()]
    return Stocktake(counts=counts)


def is_sheet(given: Sequence[str]) -> bool:
    return len(given) == 1 and ("=" not in given[0] or user_path(given[0]).is_file())
