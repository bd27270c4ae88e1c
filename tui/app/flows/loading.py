"""Any sheet, sent to the flow for its kind: a price list, sales, stock or recipes."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from rich.console import Group

from profiles.errors import InputError, file_errors
from profiles.importers.kinds import sheet_kind
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.importers.recipes import RECIPES
from profiles.importers.remembered import all_remembered
from profiles.importers.sales.schema import SALES
from profiles.importers.stock import STOCK, Stocktake, read_stock, stock_sheet_of
from profiles.shop.inventory import Inventory
from profiles.shop.shop import Shop
from profiles.storage.disk.locations import sheet_path, user_path
from profiles.tables.schema import Schema
from profiles.tables.sheet import Sheet
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows import recipes
from tui.app.flows.counting import record_counts
from tui.app.flows.exchange import required
from tui.app.flows.importing import import_sheet
from tui.app.flows.learning import learn_from_records
from tui.app.flows.mapping import OtherKind, change_columns
from tui.app.flows.saving import mended, save
from tui.app.flows.sheet_form import SheetForm, files_to_load, remember_answers
from tui.app.host import Host
from tui.render.advice import for_app
from tui.render.figures import counted
from tui.render.orders.stock import stock_sheet_notes, stocktake_warnings
from tui.render.text import WARNING, say, sentence

# In the order in which they are read, since sales and stock are matched to the items.
_KINDS: dict[Schema, str] = {
    PRICE_LIST: "the items, and what they cost you",
    SALES: "a till export, to learn what sells",
    STOCK: "how much of each item you have now",
}
_ANSWERS: dict[str, tuple[str, list[Schema]]] = {
    "p": ("A price list", [PRICE_LIST]),
    "s": ("Sales", [SALES]),
    "c": ("Counts of stock", [STOCK]),
    "r": ("Recipes", [RECIPES]),
    "b": ("Both prices and counts", [PRICE_LIST, STOCK]),
}


async def load_file(host: Host) -> None:
    question = Question("File", "CSV, TSV, xlsx, xls or ods.", is_file=True)
    title = "Load sales, a stock sheet, a price list or recipes"
    prompt = Prompt(title, [question], lambda text: _readable(required(text)), files=files_to_load)
    if file := await host.ask(prompt):
        for kind in await _kinds_of(host, file):
            await _load(host, kind, file)
        host.redraw()


async def load_price_list(host: Host) -> None:
    await _load(host, PRICE_LIST)


async def load_sales(host: Host) -> None:
    await _load(host, SALES)


async def load_stock(host: Host) -> None:
    await _load(host, STOCK)


async def load_recipes(host: Host) -> None:
    await _load(host, RECIPES)


async def load_first_files(host: Host, title: str) -> None:
    """Ask until there is one of each kind, or no more. Sales and stock wait for the items."""
    loaded: dict[Schema, str] = {}
    waiting: dict[Schema, str] = {}

    async def load_waiting(*kinds: Schema) -> None:
        for kind in kinds:
            if file := waiting.pop(kind, None):
                loaded.update(dict.fromkeys(await _load(host, kind, file, by_vendor=False), file))
            if host.editor.dirty:
                await save(host)

    while _KINDS.keys() - loaded.keys() and (
        file := await _ask_for_more(host, title, loaded, waiting)
    ):
        is_again = file in (*loaded.values(), *waiting.values())  # so it holds another kind too
        waiting |= dict.fromkeys(await (_ask_kinds if is_again else _kinds_of)(host, file), file)
        await load_waiting(PRICE_LIST)
        if host.editor.edits.items:
            await load_waiting(RECIPES, SALES, STOCK)
    await load_waiting(SALES)  # with no price list, sales that have costs add the items
    if STOCK in waiting and not host.editor.edits.items:
        text = f"There are no items to count yet. Once there are, m loads {waiting[STOCK]}."
        await host.ask(Choice("The stock sheet is not read", text))
    else:
        await load_waiting(STOCK)


async def _load(
    host: Host, kind: Schema, file: str = "", by_vendor: bool | None = None
) -> list[Schema]:
    """The kinds that it was taken in as, which the planner may change on the way."""
    try:
        if kind is PRICE_LIST:
            is_taken = await import_sheet(host, file, by_vendor)
        elif kind is RECIPES:
            is_taken = await recipes.import_sheet(host, file)
        elif kind is SALES:
            is_taken = await learn_from_records(host, file)
        else:
            is_taken = await _load_stock_sheet(host, file)
    except OtherKind as other:
        kinds = [other.kind] if other.kind else await _ask_kinds(host, other.file)
        return [each for kind in kinds for each in await _load(host, kind, other.file, by_vendor)]
    return [kind] * is_taken


async def _ask_for_more(
    host: Host, title: str, loaded: dict[Schema, str], waiting: dict[Schema, str]
) -> str | None:
    note = ["Give whichever of these you have, one at a time and in any order."]
    given = loaded | waiting
    for kind, holds in _KINDS.items():
        state = Path(given[kind]).name if kind in given else holds
        if kind in waiting:
            state += ", to be read after the price list"
        name = kind.name.replace("_", " ").capitalize()
        note.append(f"  [{'x' if kind in given else ' '}] {name:12}{state}")

    def files() -> list[Path]:
        return [path for path in files_to_load() if path not in map(user_path, given.values())]

    question = Question("File", "With no more files, leave it empty and press Enter.", is_file=True)
    return await host.ask(
        Prompt(
            title,
            [question],
            lambda text: text and _readable(text),
            "\n".join(note),
            files,
            "no more files",
        )
    )


def _readable(file: str) -> str:
    with file_errors("read", file):
        sheet_path(file).open("rb").close()
    return file


async def _kinds_of(host: Host, file: str) -> list[Schema]:
    """As the sheet shows, or else as the planner says."""
    path, encoding = sheet_path(file), host.library.encoding
    if path != user_path(file):  # the word for a shipped sheet
        return [STOCK if host.tab in ("today", "orders") else PRICE_LIST]
    with suppress(InputError):  # the kind's own form says what is wrong, and can mend it
        remembered = list(all_remembered(host.library, host.editor.stored.path))
        if kind := await host.in_thread(lambda: sheet_kind(path, encoding, remembered)):
            return [kind]
    return await _ask_kinds(host, file)


async def _ask_kinds(host: Host, file: str) -> list[Schema]:
    text = f"Say how to read {Path(file).name}. You see a preview before anything changes."
    options = {key: label for key, (label, _) in _ANSWERS.items()}
    answer = await host.ask(Choice("What does this file hold?", text, options))
    return _ANSWERS[answer][1] if answer else []


async def _load_stock_sheet(host: Host, file: str) -> bool:
    """Whether any counts were recorded. On Today they are of any product in the shop."""
    if not await mended(host):
        return False
    ordering = host.ordering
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
        preview = _stock_preview(sheet, taken, len(profile.items))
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


def _stock_preview(sheet: Sheet, taken: Stocktake, items: int) -> Group:
    size = f"{len(taken.counts):,} of {counted(items, 'item')}"
    return Group(
        say(f"It counts {size}, as they stand today before any delivery."),
        *(say(sentence(for_app(line))) for line in stock_sheet_notes(sheet, taken)),
        *(say(f"! {for_app(line)}", style=WARNING) for line in stocktake_warnings(taken, 50)),
    )
