"""Files to send to someone: a profile, a supplier's plans, one item's walkthrough, or a table."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from engine import Item
from profiles.batch import output
from profiles.batch.planner import BatchPlanner
from profiles.batch.profile_sheet import sheet_of
from profiles.errors import InputError, file_errors
from profiles.library import Library
from profiles.storage import profile_file
from profiles.storage.disk.atomic import replacing, write_file
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import Profile
from profiles.tables.files.csv_file import BYTE_ORDER_MARK, csv_lines
from profiles.values.numbers import plain
from tui.render.advice import for_command
from tui.render.answer import clash_sentence
from tui.render.tables import Cell

REPORT_SUFFIXES = (".txt", ".html", ".htm")


def export(
    path: Path, profile: Profile, item: Item | None, origin: Stored, library: Library, today: date
) -> None:
    """The extension says what to write."""
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv", ".xlsx"):
        sheet = sheet_of(profile)
        planner = BatchPlanner(sheet, library, profile, clash_sentence, for_command)
        output.write_file(path, sheet, planner)
        return
    if suffix == ".toml":
        if path.exists() and (
            path.resolve() == origin.path.resolve() or path.parent == library.folder
        ):
            raise InputError(f"an export would replace {path} and keep no earlier save: rename it")
        is_untouched = profile == origin.profile and not origin.in_code_page
        data = origin.data if is_untouched else profile_file.encode(profile)
    elif suffix not in REPORT_SUFFIXES:
        raise InputError(
            f"cannot export to {path.name}: end the name with .toml for the profile, .csv or .xlsx "
            "for every item's plan, or .txt or .html for one item's walkthrough"
        )
    elif item is None:
        raise InputError("there is no item to write a walkthrough of")
    else:
        from tui.render.handout import handout  # which brings the walkthrough and the charts

        data = handout(profile, profile.solve(item), today, html=suffix != ".txt").encode()
    with file_errors("write", path):
        write_file(path, data)


def write_tables(path: Path, tables: Mapping[str, Sequence[Sequence[Cell]]]) -> None:
    """Each is a header and its rows: a worksheet in an xlsx, or a block of lines in a CSV."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"cannot write {path}: end its name with .csv or .xlsx")
    with file_errors("write", path), replacing(path) as file:
        if suffix == ".csv":
            file.write(BYTE_ORDER_MARK + "\r\n".join(map(_csv, tables.values())).encode())
            return
        from profiles.tables.files.xlsx_file import new_workbook  # XlsxWriter is slow to import

        with new_workbook(file) as book:
            bold = book.add_format({"bold": True, "bottom": 1})
            for name, rows in tables.items():
                _fill(book.add_worksheet(name.capitalize()), rows, bold)


def _csv(rows: Sequence[Sequence[Cell]]) -> str:
    lines = csv_lines(([*map(_text, cells)] for cells in zip(*rows, strict=True)), ",")
    return "".join(f"{line}\r\n" for line in lines)


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]], bold: object) -> None:
    sheet.freeze_panes(1, 0)
    for place, cells in enumerate(zip(*rows, strict=True)):
        sheet.set_column(place, place, min(max(len(_text(cell)) for cell in cells) + 2, 60))
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            if cell is not None:
                write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                write(number, place, cell, None if number else bold)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else plain(float(cell))
