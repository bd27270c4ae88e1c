"""A sheet's rows become items, after a preview on which the mapping can be changed."""

from dataclasses import dataclass, replace
from functools import partial

from rich.console import Group

from profiles.importers.price_list.checks import DatedRecordsError
from profiles.importers.price_list.importing import (
    PlannedImport,
    plan_by_vendor,
    plan_import,
    save_update,
)
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.library import Library
from profiles.storage.profile_file import Stored
from profiles.supplier.matching import folded
from profiles.tables.sheet import MissingColumns, Sheet
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.import_preview import ImportPreview
from tui.app.flows import learning
from tui.app.flows.mapping import OtherKind, change_field
from tui.app.flows.saving import may_drop_comments, may_leave, mended
from tui.app.flows.sheet_form import SheetForm, remember_answers
from tui.app.flows.suppliers import show
from tui.app.host import Host
from tui.render.advice import for_app
from tui.render.figures import counted
from tui.render.importing import field_rows, import_changes, import_summary, what_is_missing

_FORM = SheetForm(
    "Import items from a spreadsheet",
    "CSV, TSV, xlsx, xls or ods; type example to try one.",
    PRICE_LIST,
)


@dataclass(frozen=True)
class _Preview:
    sheet: Sheet
    by_vendor: bool
    outcome: PlannedImport | None = None
    missing: tuple[str, ...] = ()


async def import_sheet(host: Host, file: str = "", by_vendor: bool | None = None) -> bool:
    """Whether anything was imported. With `by_vendor` None, the sheet's vendors decide."""
    if not await mended(host):
        return False
    into = replace(host.editor.stored, profile=host.editor.edits.profile())
    request = await _FORM.start(host, file)
    while found := await _FORM.read(host, request, partial(_read, host.library, into, by_vendor)):
        request, preview = found
        if isinstance(preview, DatedRecordsError):
            await learning.offer(host, request.file, request.options)
            break
        by_vendor, answer = preview.by_vendor, await _ask_about(host, preview, into)
        if answer == "i" and preview.outcome:
            return await (_save_vendors if by_vendor else _take_items)(host, preview.outcome)
        if not answer:
            break
        if answer in _FORM.other_kinds:
            raise OtherKind(request.file, _FORM.other_kinds[answer])
        if answer == "b":
            request, by_vendor = await _FORM.ask(host, request), None
        elif answer == "v":
            by_vendor = not by_vendor
        elif options := await change_field(host, preview.sheet, answer, request.options):
            request = replace(request, options=options)
    return False


def _read(
    library: Library, into: Stored, by_vendor: bool | None, sheet: Sheet, *_: object
) -> _Preview | DatedRecordsError:
    """`by_vendor` is None until the planner has seen the sheet."""
    by_vendor = _is_for_others(sheet, into) if by_vendor is None else by_vendor
    by_vendor = by_vendor and "supplier" in sheet.columns
    try:
        outcome = plan_by_vendor(sheet, library) if by_vendor else plan_import(sheet, library, into)
    except MissingColumns as error:
        return _Preview(sheet, by_vendor, missing=tuple(error.keys))
    except DatedRecordsError as error:
        return error
    return _Preview(outcome.sheet, by_vendor, outcome)


def _is_for_others(sheet: Sheet, into: Stored) -> bool:
    """A single unknown vendor is more likely the open supplier, under another spelling."""
    column = sheet.columns.get("supplier")
    vendors = set(map(folded, sheet.sample.filled(column.position))) if column else set()
    ours = {folded(into.profile.name), folded(into.path.stem)}
    return vendors.isdisjoint(ours) and len(vendors) > (0 if into.is_example else 1)


async def _ask_about(host: Host, preview: _Preview, into: Stored) -> str:
    outcome, name = preview.outcome, into.profile.name
    actions = {"i": "import", "d": "details"} if outcome else {}
    if "supplier" in preview.sheet.columns:
        actions["v"] = "one supplier" if preview.by_vendor else "by vendor"
    actions |= {key: f"as {kind.name}" for key, kind in _FORM.other_kinds.items()} | {"b": "back"}
    summary = (
        Group(*import_summary(outcome, for_app, brief=True))
        if outcome
        else what_is_missing(preview.sheet, preview.missing)
    )
    defaults = None if preview.by_vendor else into.profile.inherited
    fields = field_rows(preview.sheet, preview.missing, defaults)
    title = (
        "Import a supplier for each vendor"
        if preview.by_vendor
        else f"Import into {name}, as a price list"
    )
    marked = next(iter(preview.missing), "")
    if outcome:
        fields = {
            "i": [f"Import {_items_in(outcome)}", "or pick a row below to change it", ""],
            **fields,
        }
    while (answer := await host.ask(ImportPreview(title, summary, fields, actions, marked))) == "d":
        changes = import_changes(outcome) if outcome else []
        await host.ask(Choice("What the import would do", [summary, *changes]))
    return answer or ""


async def _take_items(host: Host, outcome: PlannedImport) -> bool:
    host.editor.reshape(host.editor.edits.updated_to(outcome.updates[0].after))
    remembered = remember_answers(host, outcome.sheet)
    host.tell(
        f"Imported {_items_in(outcome)}. Press i to see them, and Ctrl+S to save.{remembered}"
    )
    return True


async def _save_vendors(host: Host, outcome: PlannedImport) -> bool:
    library, due = host.library, [each for each in outcome.updates if each.after != each.before]
    if not due:
        host.tell("There are no changes to save.")
        return False
    if not await may_leave(host):
        return False
    for update in due:
        if update.stored and not await may_drop_comments(host, update.stored):
            return False
    saved = await host.in_thread(lambda: [save_update(each, library, library.save) for each in due])
    suppliers = counted(len(saved), "supplier")
    show(host, saved[0], f"Saved {_items_in(outcome)} under {suppliers}. Press o to see them all.")
    return True


def _items_in(outcome: PlannedImport) -> str:
    return counted(sum(len(each.added) + len(each.changed) for each in outcome.updates), "item")
