"""A stock sheet that is named on the command line."""

from dataclasses import replace
from datetime import date
from typing import Any

from profiles.importers.remembered import remember, with_remembered
from profiles.importers.sales.schema import Measure, measure_named
from profiles.importers.stock import STOCK, Stocktake, read_stock, stock_sheet_of
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Account, Goods
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.dates import DateOrder
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.sheet_input import rereadable
from tui.render.stock_sheet import stock_sheet_notes


def take_stock(
    session: Session,
    source: str,
    goods: Goods,
    day: date | None = None,
    *,
    date_order: DateOrder | None,
    is_waste: bool = False,
    **reading: Any,
) -> Stocktake:
    """`day` is that of the rows that give none."""
    owner = goods.path if isinstance(goods, Account) else session.library.till
    how = SheetOptions.typed(
        **reading, settings=(), encoding=session.encoding, schema=STOCK, dates=date_order
    )
    how = with_remembered(how, session.library, owner)
    with rereadable(stock_sheet_of(source, owner)) as path:
        name = "standard input" if source == "-" else source
        sheet = open_sheet(path, how, name)
        wasted = (each for each in sheet.header if measure_named(each) is Measure.WASTED)
        if is_waste and (header := next(wasted, None)):
            sheet = open_sheet(
                path, replace(how, mappings={"on_hand": header, **how.mappings}), name
            )
        deliveries = dict if is_waste else Inventory(goods).deliveries
        taken = read_stock(
            sheet, goods.profile, deliveries, day or session.today, is_waste=is_waste
        )
        remembered = (
            remember(sheet, session.library, owner) if taken.counts and not is_waste else []
        )
        for line in (*stock_sheet_notes(sheet, taken), *remembered):
            complain(line)
    return taken
