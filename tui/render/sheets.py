"""How a sheet was understood, and what importing it would do."""

from dataclasses import replace

from rich.console import Group, RenderableType

from profiles.changes import changes
from profiles.sheets.importing import Import
from profiles.sheets.sheet import Sheet
from tui.render import figures
from tui.render.listings import changes_table
from tui.render.readings import label_of
from tui.render.tables import facts
from tui.render.text import WARNING, say

_MOST_NAMES = 12
_MOST_REJECTS = 100


def sheet_notices(sheet: Sheet) -> list[str]:
    notices = [f"{sheet.name} is {sheet.grid.notice}"] if sheet.grid.notice else []
    notices += [column.notice for column in sheet.columns.values() if column.notice]
    return notices + [
        f"--set {key} fills only the empty cells of column {sheet.columns[key].header}."
        for key in sheet.settings
        if key in sheet.columns
    ]


def unused_headers(sheet: Sheet) -> list[str]:
    used = {column.position for column in sheet.columns.values()}
    return [text for n, text in enumerate(sheet.header) if n not in used and text.strip()]


def import_preview(outcome: Import) -> RenderableType:
    sheet = outcome.sheet
    mapping = [f"{column.header} → {label_of(key)}" for key, column in sheet.columns.items()]
    mapping += [f"{text} → every {label_of(key)}" for key, text in sheet.settings.items()]
    rows = [
        ("Added", _some(outcome.added)),
        ("Changed", _some(outcome.changed)),
        ("Unchanged", _some(outcome.unchanged)),
        ("Rejected", figures.counted(len(outcome.rejected), "row")),
    ]
    if outcome.for_others:
        rows.append(
            ("Skipped", f"{figures.counted(outcome.for_others, 'row')} for other suppliers")
        )
    rows += [("Columns", "; ".join(mapping)), ("Not used", ", ".join(unused_headers(sheet)) or "-")]
    notes = [*sheet_notices(sheet), *outcome.rejected[:_MOST_REJECTS]]
    if len(outcome.rejected) > _MOST_REJECTS:
        notes.append(f"and {len(outcome.rejected) - _MOST_REJECTS:,} more rows")
    present = replace(outcome.after, items=outcome.after.items[: len(outcome.before.items)])
    edited = changes(outcome.before, present)
    table: list[RenderableType] = (
        ["", changes_table(edited, "Now", "From the sheet")] if edited else []
    )
    return Group(facts(rows), *(say(note, style=WARNING) for note in notes), *table)


def _some(names: list[str]) -> str:
    more = "; …" if len(names) > _MOST_NAMES else ""
    return f"{len(names):,}: {'; '.join(names[:_MOST_NAMES])}{more}" if names else "0"
