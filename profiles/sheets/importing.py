"""A sheet's rows as a supplier's items."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from engine import Item
from profiles.document import stored_values
from profiles.errors import InputError, quoted
from profiles.fields import ITEM_FIELDS
from profiles.numbers import percent
from profiles.profile import MOST_ITEMS, Profile, folded
from profiles.sheets.sheet import Sheet
from profiles.sheets.values import read_values
from profiles.typed import read_item


@dataclass
class Import:
    """What an import would do. Nothing is saved until `after` is."""

    sheet: Sheet
    before: Profile
    after: Profile
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)
    for_others: int = 0  # rows whose supplier column names someone else


def plan_import(sheet: Sheet, profile: Profile, file_stem: str = "") -> Import:
    """Rows add items or, by name, update them. Fields with no column keep their values."""
    sheet.require(["name"])
    if not profile.items:
        sheet.require(key for key, item_field in ITEM_FIELDS.items() if item_field.required)
    outcome = Import(sheet, profile, profile)
    items = {item.name: item for item in profile.items}
    ours = {"", folded(profile.name), folded(file_stem)}
    seen: dict[str, int] = {}
    for block in sheet.blocks():
        numbers, problems = read_values(sheet, block)
        suppliers = sheet.columns.get("supplier")
        for row, number in enumerate(block.numbers):
            if suppliers and folded(block.cells[suppliers.position][row]) not in ours:
                outcome.for_others += 1
                continue
            name = str(block.cells[sheet.columns["name"].position][row].strip())
            try:
                if row in problems:
                    raise InputError("; ".join(problems[row]))
                if name in seen:
                    raise InputError(f"{quoted(name)} is in row {seen[name]} too: keep one")
                given = {key: float(numbers[key][row]) for key in ITEM_FIELDS}
                item = _merged(sheet, name, given, items.get(name))
            except InputError as error:
                outcome.rejected.append(f"row {number}, {error}")
                continue
            seen[name] = number
            existing = outcome.unchanged if item == items.get(name) else outcome.changed
            (existing if name in items else outcome.added).append(name)
            items[name] = item
        if len(items) > MOST_ITEMS:
            raise InputError(
                f"{sheet.name}: a profile holds {MOST_ITEMS:,} items at most; "
                "`creditlot batch` plans larger sheets"
            )
    outcome.after = replace(profile, items=tuple(items.values()))
    return outcome


def _merged(sheet: Sheet, name: str, given: dict[str, float], present: Item | None) -> Item:
    raw: dict[str, Any] = stored_values(present) if present else {"name": name}
    for key, value in given.items():
        if not math.isnan(value):
            raw[key] = percent(value) if ITEM_FIELDS[key].is_share else value
        elif key in sheet.columns or key in sheet.settings:
            raw[key] = None
    return read_item(raw).require()
