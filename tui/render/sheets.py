"""How a sheet was understood."""

from collections.abc import Iterable, Mapping, Sequence

from profiles.errors import Message, Option, quoted
from profiles.supplier.profile import Profile
from profiles.tables.sheet import Sheet
from profiles.values.stated import Stated
from tui.render.readings import doubtful_terms, stated_values
from tui.render.text import some

_LINE = 145  # two of a narrow terminal's
_SUPPLIERS_NAMED = 3


def sheet_notices(sheet: Sheet) -> list[str]:
    notices: list[str] = (
        [Message(sheet.name, " is ", sheet.grid.notice)] if sheet.grid.notice else []
    )
    if sheet.export:
        notices.append(f"{sheet.name} is recognised as this export: {sheet.export.name}.")
    if not sheet.top.has_header:
        first = sheet.top.number + 1
        notices.append(f"{sheet.name} has no header: its columns go by number, from row {first}.")
    elif sheet.top.has_figures_above:
        notices.append(f"the header is row {sheet.top.number}, and the rows above it are not read.")
    if sheet.recalled:
        recalled = Message.joined(" ", sheet.recalled)
        notices.append(
            Message(
                "remembered for this supplier and header: ",
                recalled,
                ". To change one, give it anew.",
            )
        )
    notices += [
        Message(
            Option("value", key),
            f" fills only the empty cells of column {sheet.columns[key].header}.",
        )
        for key in sheet.settings
        if key in sheet.columns
    ]
    return [*notices, *sheet.options.notices]


def column_lines(sheet: Sheet, meanings: Mapping[str, str] | None = None) -> list[str]:
    """Which column fed each field, and in what unit. One mapped by hand has a line to itself."""
    readings = [
        (each, (meanings or {}).get(key) or sheet.schema.meaning(key, each))
        for key, each in sheet.columns.items()
    ]
    return [
        *reading_lines((each.header, meaning) for each, meaning in readings if not each.mapped),
        *(
            f"column {each.header} is read as {meaning}."
            for each, meaning in readings
            if each.mapped
        ),
    ]


def reading_lines(readings: Iterable[tuple[str, str]]) -> list[str]:
    """Headers and their meanings, several to a line."""
    lines: list[str] = []
    for part in (f"{quoted(header)} as {meaning}" for header, meaning in readings):
        if lines and len(lines[-1]) + len(part) < _LINE:
            lines[-1] += f"; {part}"
        else:
            lines.append(f"read {part}")
    return lines


def unused_headers(sheet: Sheet) -> list[str]:
    used = {n for column in sheet.columns.values() for n in column.positions}
    return [text for n, text in enumerate(sheet.header) if n not in used and text.strip()]


def supplier_lines(suppliers: Sequence[tuple[Profile, Stated]]) -> list[str]:
    """The defaults that these suppliers lent to a sheet's rows, and any doubts of their terms."""
    lenders = [(profile, lent) for profile, lent in suppliers if lent]
    lines = [
        f"{profile.name}'s defaults fill what the sheet lacks: {stated_values(lent)}."
        for profile, lent in lenders[:_SUPPLIERS_NAMED]
    ]
    if others := lenders[_SUPPLIERS_NAMED:]:
        names = some([profile.name for profile, _ in others], _SUPPLIERS_NAMED)
        lines.append(f"the defaults of {names} do the same for their rows.")
    doubts = [
        f"{each.name}: {doubt}" for each, _ in suppliers for doubt in doubtful_terms(each.tiers)
    ]
    return lines + doubts
