"""The whole shop's shelf and its journal: counting or wasting any product, and taking back."""

from profiles.shop import actions, undoing
from profiles.shop.agenda import OnTheShelf, shelf_of
from profiles.shop.dishes import sellable
from profiles.shop.entries import Batch, Count
from profiles.shop.inventory import Inventory
from profiles.shop.shelf import Stock
from profiles.shop.shop import Shop
from profiles.values.counts import read_count
from profiles.values.relative import is_measure
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.counting import record_counts
from tui.app.host import Host
from tui.render import log
from tui.render.figures import Dates, plural
from tui.render.orders.stock import SHELF_HEADERS, prices_words, shelf_row, waste_words


async def browse(host: Host, is_waste: bool = False) -> None:
    """It stays open, so that several can be done in a row."""
    folder, today, last = host.library.shop(), host.today, ""
    while True:
        picker = Picker(
            "Waste: which product?" if is_waste else "The shelf: Enter counts a product",
            SHELF_HEADERS,
            lambda: _rows(folder.read(today)),
            actions={} if is_waste else {"w": "waste"},
            detail=lambda each: prices_words(each.offers) or "Its waste takes its ingredients.",
            start=lambda each: each.item.name == last,  # noqa: B023
            news=host.said,
            needs_a_row=True,
        )
        if not (product := await host.ask(picker)):
            return
        last = product.item.name
        await take(
            host, product, is_waste=is_waste or picker.action == "waste" or not product.offers
        )
        host.redraw()


def _rows(shop: Shop) -> list[tuple[tuple[str, ...], OnTheShelf]]:
    """The dishes come last. They have no stock and no supplier, and can only be wasted."""
    rows = [(shelf_row(each, Dates(shop.today)), each) for each in shelf_of(shop)]
    if shop.menu.recipes.dishes:
        names = shop.menu.recipes.dishes.keys() - shop.all_goods().by_name
        dishes = (item for item in sellable(shop).items if item.name in names)
        rows += (((x.name, "dish", "", "", ""), OnTheShelf(x, Stock(), [])) for x in dishes)
    return rows


async def waste(host: Host) -> None:
    await browse(host, is_waste=True)


async def journal(host: Host) -> None:
    folder, today = host.library.shop(), host.today

    def rows() -> list[tuple[tuple[str, ...], log.LogLine]]:
        return [(line.cells(today)[::-1], line) for line in log.log_lines(folder.read(today))[::-1]]

    while True:
        headers = log.HEADERS[::-1]  # the first column is the one that is filtered
        picker = Picker(
            "The journal: Enter takes an entry back",
            headers,
            rows,
            detail=lambda line: line.text,
            news=host.said,
        )
        if not (line := await host.ask(picker)):
            return
        if await host.confirm(f"Take back entry {line.number}?", f"{line.text}.", "Undo it"):
            take_back(host, line.number)


def take_back(host: Host, number: int) -> None:
    with host.library.shop(host.editor.stored.path).recording(host.today) as shop:
        (entry,) = undoing.undo(shop, [number])
    host.tell(log.undone_words(entry, shop))
    host.editor.follow_file(host.library)


async def take(host: Host, product: OnTheShelf, *, is_waste: bool) -> None:
    item, today = product.item, host.today
    label = "Thrown away" if is_waste else "On hand"
    unit = plural(item.unit if product.offers or is_measure(item.unit) else "portion")
    hint = "" if is_waste else " As at the start of today: without its delivery."
    question = Question(label, f"In {unit}{', or as 5 cases' * bool(product.offers)}.{hint}")
    units = await host.ask(Prompt(item.name, [question], lambda text: read_count(text, item)))
    if units is None:
        return
    counts = [Count.of(item, today, [Batch(units)])]
    if not is_waste:
        await record_counts(host, host.library.shop(), Shop.all_goods, counts)
        return
    with host.library.shop().recording(today) as shop:
        wasted = actions.waste(goods := shop.all_goods(), counts)
    host.tell(" ".join(waste_words(wasted, Inventory(goods).by_name(), goods.profile)))
