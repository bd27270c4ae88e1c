"""A stock sheet that is named on the command line."""

from typing import Any

from profiles.importers.remembered import remember, with_remembered
from profiles.importers.stock import STOCK, Stocktake, read_stock, stock_sheet_of
from profiles.shop.book import Book
from profiles.storage.profile_file import Stored
from profiles.tables.sheet import SheetOptions, open_sheet
from profiles.values.dates import DateOrder
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.sheet_input import rereadable
from tui.render.stock_sheet import stock_sheet_notes


def take_stock(
    session: Session,
    source: str,
    stored: Stored,
    book: Book,
    date_order: DateOrder | None,
    **reading: Any,
) -> Stocktake:
    how = SheetOptions.typed(
        **reading, settings=(), encoding=session.encoding, schema=STOCK, dates=date_order
    )
    how = with_remembered(how, session.library, stored.path)
    with rereadable(stock_sheet_of(source, stored.path)) as path:
        sheet = open_sheet(path, how, "standard input" if source == "-" else source)
        taken = read_stock(sheet, stored.profile, book, session.today)
        remembered = remember(sheet, session.library, stored.path) if taken.counts else []
        for line in (*stock_sheet_notes(sheet, taken), *remembered):
            complain(line)
    return taken
