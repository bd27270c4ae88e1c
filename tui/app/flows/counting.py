"""Stock counts are recorded: those that were typed, or a stock sheet's."""

from dataclasses import replace
from functools import partial

from rich.console import Group

from profiles.importers.stock import STOCK, Stocktake, read_stock, stock_sheet_of
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Shop
from profiles.tables.sheet import Sheet
from tui.app.flows.doubts import record_counts
from tui.app.flows.mapping import change_columns
from tui.app.flows.saving import mended
from tui.app.flows.sheet_form import SheetForm, remember_answers
from tui.app.host import Host
from tui.app.ordering import Ordering
from tui.render.advice import for_app
from tui.render.figures import counted
from tui.render.orders.stock import stocktake_warnings
from tui.render.stock_sheet import stock_sheet_notes
from tui.render.text import WARNING, say, sentence


async def record_typed(host: Host, ordering: Ordering) -> None:
    """One that cannot be read stays typed, and so does one that the planner is not sure of."""
    counts = ordering.typed_counts
    if counts:
        counts = await record_counts(host, ordering.shop, ordering.account_in, counts)
    ordering.forget_counts({count.item for count in counts})
    if unread := len(ordering.draft.counts) - len(ordering.typed_counts):
        host.tell(f"{counted(unread, 'count')} (!) could not be read. Press u to go on.")


async def load_stock_sheet(host: Host, ordering: Ordering, file: str = "") -> bool:
    """Whether any counts were recorded. On Today they are of any product in the shop."""
    if not await mended(host):
        return False
    goods_in = Shop.all_goods if host.tab == "today" else ordering.account_in
    goods = goods_in(ordering.shop.read(host.today))
    profile = goods.profile
    locate = partial(stock_sheet_of, profile=host.editor.stored.path)
    about = "With each item's name or code, and On hand."
    form = SheetForm("Load a stock sheet", about, STOCK, has_dates=True, locate=locate)

    def read(sheet: Sheet, *_: object) -> tuple[Sheet, Stocktake]:
        return sheet, read_stock(sheet, profile, Inventory(goods).deliveries, host.today)

    request = await form.start(host, file)
    while found := await form.read(host, request, read):
        request, (sheet, taken) = found
        choices = {"r": "Record these counts"} if taken.counts else {}
        preview = _preview(sheet, taken, len(profile.items))
        choice = await form.preview(host, request, preview, choices | {"c": "Change the columns"})
        if choice == "r":
            counts = await record_counts(host, ordering.shop, goods_in, taken.counts)
            ordering.forget_counts({count.item for count in counts})
            host.tell(f"{host.said}{remember_answers(host, sheet)}")
        if choice != "c":
            return choice == "r"
        options = await change_columns(host, sheet, request.options)
        request = replace(request, options=options or request.options)
    return False


def _preview(sheet: Sheet, taken: Stocktake, items: int) -> Group:
    size = f"{len(taken.counts):,} of {counted(items, 'item')}"
    return Group(
        say(f"It counts {size}, as they stand today before any delivery."),
        *(say(sentence(for_app(line))) for line in stock_sheet_notes(sheet, taken)),
        *(say(f"! {for_app(line)}", style=WARNING) for line in stocktake_warnings(taken, 50)),
    )
