"""Dated records are kept, and set the items' demand, spoilage and prices, after a preview."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rich.console import Group, RenderableType

from engine.demand import DEFAULT_SERVICE
from profiles.importers.sales.learning import Learned, plan_learning, read_service, usual_period
from profiles.importers.sales.reading import read_sales
from profiles.importers.sales.schema import SALES
from profiles.shop.shop import Account
from profiles.tables.sheet import Sheet, SheetOptions
from profiles.values.numbers import percent
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ReportProgress
from tui.app.dialogs.prompt import Question
from tui.app.flows.mapping import change_columns
from tui.app.flows.saving import mended, save
from tui.app.flows.sheet_form import SheetForm, SheetRequest, remember_answers
from tui.app.host import Host
from tui.render.advice import for_app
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
    learned: Learned
    shown: RenderableType


async def learn_from_records(host: Host, file: str = "") -> bool:
    """Whether anything was learned."""
    return await mended(host) and await _learn(host, await _FORM.start(host, file))


async def offer(host: Host, name: str, options: SheetOptions) -> None:
    """For a sheet that was given to the import, and turned out to be records."""
    text = say(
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
    editor = host.editor
    renames = editor.edits.renames
    read = partial(_previewed, host.ordering.account, renames)
    while found := await _FORM.read(host, request, read):
        request, outcome = found
        choices = {"c": "Change the columns", "b": "Back, to change the service or the file"}
        if outcome.learned.changes_anything:
            others = ", with your other changes" if editor.dirty else ""
            choices = {"s": f"Apply and save{others}"} | choices
        choice = await _FORM.preview(host, request, outcome.shown, choices)
        if choice == "s":
            editor.reshape(editor.edits.updated_to(outcome.learned.after), editor.item_row)
            is_saved = await save(host, outcome.learned.along(host.library.encoding, renames))
            if is_saved and (remembered := remember_answers(host, outcome.sheet)):
                host.tell(f"Saved.{remembered}")
            return is_saved
        if choice == "c":
            options = await change_columns(host, outcome.sheet, request.options)
            request = replace(request, options=options or request.options)
        else:
            request = await _FORM.ask(host, request) if choice else None
    return False


def _previewed(
    read_account: Callable[[], Account],
    renames: Mapping[str, str],
    sheet: Sheet,
    request: SheetRequest,
    report: ReportProgress,
) -> _Previewed:
    def advance(rows: int) -> None:
        report("Reading", _READING_SHARE * rows / sheet.grid.height)

    service = read_service(text) if (text := request.answers["service"]) else None
    account = read_account()
    sales = read_sales(sheet, account.profile, account.shop.today, advance, usual_period(account))
    report("Trying forecasts", _READING_SHARE)
    learned = plan_learning(sales, account, service, renames)
    style = WARNING if sales.rejected else QUIET
    notes = [say(sentence(for_app(note)), style=style) for note in reading_notes(learned)]
    return _Previewed(sales.sheet, learned, Group(*notes, "", Preview(learned, _MOST_ITEMS_SHOWN)))
