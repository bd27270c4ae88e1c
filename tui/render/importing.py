"""What importing a sheet would do."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rich.console import Group, RenderableType

from profiles.importers.price_list.importing import PlannedImport
from profiles.importers.price_list.offers import DATES
from profiles.importers.price_list.updates import SupplierUpdate
from profiles.supplier.changes import changes
from profiles.tables.sheet import Sheet
from profiles.values.fields import ALL_OF_ITEM, ITEM_FIELDS, REQUIRED
from profiles.values.stated import Stated
from tui.render.advice import Phrasing, for_app, for_command
from tui.render.figures import counted
from tui.render.listings import changes_table, left_out_notes, starting_values
from tui.render.readings import label_of, stated_values
from tui.render.sheets import sheet_notices, unused_headers
from tui.render.tables import FigureTable, facts
from tui.render.text import WARNING, say, some

VALUES_WIDTH = 16
_MOST_NAMES = 12
_MOST_REJECTS = 100


def import_preview(outcome: PlannedImport) -> RenderableType:
    return Group(
        *import_summary(outcome, for_command), "", _mapping(outcome.sheet), *import_changes(outcome)
    )


def import_summary(
    outcome: PlannedImport, phrase: Phrasing, *, brief: bool = False
) -> list[RenderableType]:
    """The counts, what was assumed, and the rows that are rejected.

    A `brief` one has no counts of 0, and leaves a saved supplier's defaults to the list of fields.
    """
    rows = _counts(outcome.updates[0]) if outcome.start is None else []
    rows.append(("Rejected", counted(len(outcome.rejected), "row")))
    if others := outcome.for_others:
        count = counted(others.total(), "row")
        rows.append(("Skipped", f"{count} for other suppliers: {some(list(others), _MOST_NAMES)}"))
    unlisted = (
        ("Not items", "totals, headings or footers", outcome.non_data),
        ("Breaks", "prices for larger orders", outcome.break_rows),
        ("No price", "discontinued", outcome.withdrawn),
        ("Ended", "prices that no longer hold", outcome.ended),
    )
    for label, what, numbers in unlisted:
        if numbers:
            listed = some([str(number) for number in numbers], _MOST_NAMES)
            rows.append((label, f"{what}, in {'rows' if numbers[1:] else 'row'} {listed}"))
    notes = [*sheet_notices(outcome.sheet), *outcome.notices]
    if outcome.start is None:
        notes += left_out_notes(outcome.updates[0].after)
    notes += outcome.rejected[:_MOST_REJECTS]
    if len(outcome.rejected) > _MOST_REJECTS:
        notes.append(f"and {len(outcome.rejected) - _MOST_REJECTS:,} more rows")
    vendors = [_vendors(outcome)] if outcome.start and outcome.updates else []
    return [
        *vendors,
        facts([row for row in rows if not brief or row[1] not in ("0", "0 rows")]),
        *map(say, [] if brief and outcome.start is None else _defaults(outcome)),
        *(say(phrase(note), style=WARNING) for note in notes),
    ]


def import_changes(outcome: PlannedImport) -> list[RenderableType]:
    """Each value that would be replaced."""
    shown: list[RenderableType] = []
    for update in outcome.updates:
        if update.changed:
            present = replace(update.after, listed=update.after.listed[: len(update.before.items)])
            now = f"Now, at {update.before.name}" if outcome.start else "Now"
            shown += ["", changes_table(changes(update.before, present), now, "From the sheet")]
    return shown


def _counts(update: SupplierUpdate) -> list[tuple[str, str]]:
    groups = {"Added": update.added, "Changed": update.changed, "Unchanged": update.unchanged}
    rows = [(label, _names(names)) for label, names in groups.items()]
    pairs = zip(update.before.listed, update.after.listed, strict=False)
    keys = Counter(key for was, now in pairs for key in ALL_OF_ITEM if was.get(key) != now.get(key))
    replaced = ", ".join(f"{label_of(key)} ({count:,})" for key, count in keys.items())
    return [("Replaces", replaced), *rows] if replaced else rows


def _names(names: list[str]) -> str:
    more = "; …" if len(names) > _MOST_NAMES else ""
    return f"{len(names):,}: {'; '.join(names[:_MOST_NAMES])}{more}" if names else "0"


def _vendors(outcome: PlannedImport) -> RenderableType:
    table = FigureTable("<Supplier", "<Is", "Added", "Changed", "Unchanged")
    for update in outcome.updates:
        stored = update.stored
        status = "new" if stored is None else "copied" if stored.is_example else "saved"
        counts = (len(update.added), len(update.changed), len(update.unchanged))
        table.add(update.before.name, status, *(f"{count:,}" for count in counts))
    return table


def _defaults(outcome: PlannedImport) -> list[str]:
    lines = []
    if outcome.start and any(update.stored is None for update in outcome.updates):
        lines.append(starting_values(outcome.start))
    for update in outcome.updates:
        added, inherited = update.after.listed[len(update.before.listed) :], update.before.inherited
        lent = [
            key for key in ITEM_FIELDS if key in inherited and any(key not in own for own in added)
        ]
        if lent and update.stored:
            values = stated_values({key: inherited[key] for key in lent})
            lines.append(f"{update.before.name}'s defaults fill what the sheet lacks: {values}.")
    return lines


def _mapping(sheet: Sheet) -> RenderableType:
    mapping = FigureTable("<Column", "<Read as")
    for key, column in sheet.columns.items():
        mapping.add(column.header, sheet.schema.meaning(key, column))
    for key, text in sheet.settings.items():
        mapping.add(
            "(none)",
            f"{sheet.schema.fields[key].label if key in DATES else label_of(key)} = {text}",
        )
    if unused := unused_headers(sheet):
        mapping.add(", ".join(unused), "not used")
    return mapping


def what_is_missing(sheet: Sheet, keys: Sequence[str]) -> RenderableType:
    fields = some([sheet.schema.fields[key].label for key in keys], None)
    lines = [f"No column gives the {fields}. Press Enter to pick one, or to type one value."]
    return Group(*(say(for_app(line), style=WARNING) for line in (*lines, *sheet_notices(sheet))))


def field_rows(
    sheet: Sheet, missing: Sequence[str], defaults: Stated | None
) -> dict[str, list[str]]:
    """For each field: where it comes from, how it is read, and its first values.

    There are no `defaults` to show where each vendor has its own.
    """
    used, others = {}, {}
    for key, field in sheet.schema.fields.items():
        if key in missing:
            used[key] = ["! missing", field.label, ""]
        elif column := sheet.columns.get(key):
            meaning = sheet.schema.meaning(key, column)
            used[key] = [column.header, meaning, sheet.sample.shown(column.position, VALUES_WIDTH)]
        elif key in sheet.settings:
            used[key] = ["(one value)", field.label, sheet.settings[key]]
        elif key in (REQUIRED if defaults is None else defaults):
            value = ALL_OF_ITEM[key].write(defaults[key]) if defaults else ""
            used[key] = ["(default)", field.label, value]
        else:
            others[key] = ["(none)", field.label, ""]
    return used | others
