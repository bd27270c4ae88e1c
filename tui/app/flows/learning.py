"""Dated records are kept, and set the items' demand, spoilage and prices, after a preview."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rich.console import Group, RenderableType

from engine.demand import DEFAULT_SERVICE
from profiles.importers.sales.learning import (
    Learning,
    learn_from_till,
    plan_learning,
    read_for,
    read_service,
)
from profiles.importers.sales.schema import SALES
from profiles.storage.places import profiles_in
from profiles.tables.sheet import Sheet, SheetOptions
from profiles.values.numbers import percent
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ReportProgress
from tui.app.dialogs.prompt import Question
from tui.app.flows.mapping import change_columns
from tui.app.flows.recipes import match_labels
from tui.app.flows.saving import may_drop_comments, mended, save
from tui.app.flows.sheet_form import SheetForm, SheetRequest, remember_answers
from tui.app.host import Host
from tui.render.advice import for_app
from tui.render.figures import counted
from tui.render.learned.notes import reading_notes
from tui.render.learned.preview import Preview
from tui.render.text import QUIET, WARNING, say, sentence

_MOST_ITEMS_SHOWN = 200
_READING_SHARE = 0.7  # of the bar
_FORM = SheetForm(
    "Learn from records",
    "Dated sales: CSV, TSV, xlsx, xls or ods.",
    SALES,
    extra={
        "service": Question(
            "Service",
            f"The share to serve of an item with no price. At first {percent(DEFAULT_SERVICE)}.",
        ),
        "value": Question(
            "Fixed values", "For the items that are added: unit cost=2; shelf life=5"
        ),
    },
    has_dates=True,
    shows_progress=True,
)


class _Previewed(NamedTuple):
    sheet: Sheet
    learned: Learning
    shown: RenderableType


async def learn_from_records(host: Host, file: str = "") -> bool:
    """Whether anything was learned."""
    return await mended(host) and await _learn(host, await _FORM.start(host, file))


async def offer(host: Host, name: str, options: SheetOptions) -> None:
    """For a sheet that was given to the import, and turned out to be records."""
    text = (
        f"{name} holds sales by date, not a row for each item. It can set your items' demand "
        "and safety days, and their spoilage if it has waste. You see the changes first."
    )
    choices = {"l": "Learn from it", "c": "Cancel"}
    if await host.ask(Choice("These are dated records", text, choices)) != "l":
        return
    keys = {"annual_demand": "quantity"} | {key: key for key in SALES.fields}
    mappings = {keys[key]: header for key, header in options.mappings.items() if key in keys}
    if request := await _FORM.start(host, name):
        await _learn(
            host, replace(request, options=replace(options, schema=SALES, mappings=mappings))
        )


async def _learn(host: Host, request: SheetRequest | None) -> bool:
    editor, is_for_all = host.editor, _is_for_all(host)
    form = replace(_FORM, owner=host.library.till if is_for_all else None)
    while found := await form.read(host, request, partial(_previewed, host, is_for_all)):
        request, (sheet, learned, shown) = found
        choices = {"c": "Change the columns", "b": "Back, to change the service or the file"}
        if learned.unmatched and not editor.stored.is_example:
            others = counted(len(learned.unmatched), "other label")
            choices = {"r": f"Save, and give {others} a product or a recipe"} | choices
        if learned.changes_anything:
            others = ", with your other changes" if editor.dirty else ""
            choices = {"s": f"Apply and save{others}"} | choices
        if (
            learned.is_for_all
            and learned.unmatched
            and "unit_cost" in learned.reading.layout.columns
        ):
            choices["a"] = f"Add those as items of {editor.edits.name}"
        choice = await _FORM.preview(host, request, shown, choices)
        if choice in ("s", "r"):
            if (is_saved := await _save(host, sheet, learned)) and choice == "r":
                await match_labels(host)
            return is_saved
        if choice == "a":
            is_for_all = False
        elif choice == "c":
            options = await change_columns(host, sheet, request.options)
            request = replace(request, options=options or request.options)
        else:
            request = await _FORM.ask(host, request) if choice else None
    return False


def _is_for_all(host: Host) -> bool:
    """A supplier that is alone, or still being made, learns by itself, and may gain items."""
    editor, own = host.editor, profiles_in(host.library.folder)
    if host.tab == "today":  # whichever supplier is open
        return own not in ([], [editor.stored.path])
    if editor.dirty or not editor.edits.items:
        return False
    return len(own) > 1 and editor.stored.path in own


async def _save(host: Host, sheet: Sheet, learned: Learning) -> bool:
    editor = host.editor
    if not learned.is_for_all:
        editor.reshape(editor.edits.updated_to(learned.revisions[0].after))
        is_saved = await save(host, learned.along(host.library.encoding, editor.edits.renames))
        if is_saved and (remembered := remember_answers(host, sheet)):
            host.tell(f"Saved.{remembered}")
        return is_saved
    for each in learned.revisions:
        stored = each.account.stored
        if stored and each.after != each.before and not await may_drop_comments(host, stored):
            return False

    def record() -> None:
        with host.library.shop().recording(host.today) as shop:
            learn_from_till(learned.reading, shop, learned.service)

    await host.in_thread(record)
    host.editor.follow_file(host.library)
    host.tell(
        f"Saved the sales, for every supplier.{remember_answers(host, sheet, host.library.till)}"
    )
    return True


def _previewed(
    host: Host, is_for_all: bool, sheet: Sheet, request: SheetRequest, report: ReportProgress
) -> _Previewed:
    def advance(rows: int) -> None:
        report("Reading", _READING_SHARE * rows / sheet.grid.height)

    service = read_service(text) if (text := request.answers["service"]) else None
    account = None if is_for_all and not request.options.settings else host.ordering.account()
    shop = account.shop if account else host.library.shop().read(host.today)
    sales = read_for(account or shop.all_goods(), sheet, advance)
    report("Trying forecasts", _READING_SHARE)
    if account:
        learned = plan_learning(sales, account, service, host.editor.edits.renames)
    else:
        learned = learn_from_till(sales, shop, service)
    style = WARNING if sales.rejected else QUIET
    notes = Group(*(say(sentence(for_app(note)), style=style) for note in reading_notes(learned)))
    preview = Preview(learned, _MOST_ITEMS_SHOWN)
    parts = (
        (preview, "", notes) if learned.is_daily and not sales.rejected else (notes, "", preview)
    )
    return _Previewed(sales.sheet, learned, Group(*parts))
