"""A file's table: its header, its columns' fields, its number style and its rows in blocks."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path

from profiles.errors import InputError, Message, Option, at, file_errors
from profiles.tables.blocks import Block, blocks_of, decimal_mark_of
from profiles.tables.cells import in_file_style
from profiles.tables.columns import (
    KnownExport,
    header_score,
    ignored_columns,
    known_export,
    match_columns,
)
from profiles.tables.files.grid import Cells
from profiles.tables.header import TableTop, find_top, grids_of
from profiles.tables.non_data import NonData
from profiles.tables.options import SheetAnswers, SheetOptions
from profiles.tables.schema import Column
from profiles.values.dates import DateOrder, order_ending_near, order_shown
from profiles.values.numbers import Mark

__all__ = ["Block", "MissingColumns", "Sheet", "SheetOptions", "open_sheet"]

_DAY_AND_MONTH = re.compile(r"^\D*\d\d?[-/ ]+\d\d?[-/ ]")
_KNOWN_HEADER = 100  # added to the score of a row that is a remembered header


class MissingColumns(InputError):
    """It lists the columns and guesses none, since advice gets pasted unread."""

    def __init__(
        self, sheet: "Sheet", keys: Sequence[str], what: str = "", advice: str = ""
    ) -> None:
        mappings = Message.joined(" ", (Option("column", field=key) for key in keys))
        examples = [Option("value", sheet.schema.example(key), key) for key in keys]
        values = Message.joined(" ", (each for each in examples if each.value))
        super().__init__(
            f"{sheet.name}: no column for {what or ', '.join(keys)}. ",
            "" if sheet.top.has_header else "It has no header. ",
            Message(sheet.sample.listing(), " Map a header or a number with ", mappings),
            Message(", or give every row one value, such as ", values) if values else "",
            Message(". ", advice) if advice else ".",
        )
        self.sheet, self.keys = sheet, keys


@dataclass
class Sheet:
    name: str
    top: TableTop
    options: SheetOptions  # as the planner gave them for this run
    answers: SheetAnswers  # the same, over those that were remembered
    columns: Mapping[str, Column]
    decimal: Mark = "."
    export: KnownExport | None = None
    recalled: list[Option] = field(default_factory=list)  # the remembered answers that were used
    only_items: bool = False  # as a profile's own rows are, even one that is called Total

    def __post_init__(self) -> None:
        self.schema, self.grid = self.options.schema, self.top.grid
        self.header, self.sample = self.top.header, self.top.sample
        unit = {"unit": self.answers.unit} if self.answers.unit else {}
        self.settings = unit | dict(self.options.settings)
        self.ignored = ignored_columns(self.schema, self.sample, self.answers.columns)

    @cached_property
    def unused(self) -> list[int]:
        """The columns that feed no field, and that the planner has not switched off."""
        used = self.ignored.union(*(column.positions for column in self.columns.values()))
        return [n for n, text in enumerate(self.header) if n not in used and text.strip()]

    @cached_property
    def is_own_export(self) -> bool:
        starts = list(self.schema.export_starts)
        is_plan = bool(self.top.old_results) and self.header[: len(starts)] == starts
        return self.only_items or is_plan

    def is_answered(self, key: str) -> bool:
        """Whether the planner has said which column holds a field, or that none does."""
        return key in self.answers.columns

    def require(self, keys: Iterable[str], advice: str = "") -> None:
        if missing := [key for key in keys if key not in self.columns and key not in self.settings]:
            raise MissingColumns(self, missing, advice=advice)

    def blocks(self, *, at_once: bool = False) -> Iterator[Block]:
        """`at_once` gives one block, for rows that must be seen together."""
        figures = self.schema.number_positions(self.header, self.columns)
        with file_errors("read", self.name), at(self.name):
            for block in blocks_of(self.top, at_once=at_once):
                found = {}
                if not self.only_items:
                    found = NonData(self.header, self.columns, figures, block).rows()
                if self.is_own_export:  # whatever had a plan is an item
                    found = {row: what for row, what in found.items() if not block.old_plans[row]}
                yield block._replace(non_data=found)

    def cells(self, block: Block, key: str, position: int | None = None) -> Sequence[str]:
        """A field's cells, with any numbers in the file's style. All empty if it has no column."""
        if position is None and key not in self.columns:
            return [""] * len(block.numbers)
        cells = block.cells[self.columns[key].position if position is None else position]
        if self.export and (usual := self.export.if_blank.get(key)):
            cells = [cell if cell.strip() else usual for cell in cells]
        is_number = self.schema.fields[key].units or self.schema.fields[key].is_number
        return in_file_style(cells, self.decimal) if is_number else cells

    def date_order(
        self, texts: Collection[str], today: date, past: Collection[str] | None = None
    ) -> DateOrder | None:
        """As given; as these dates show; as last time; or as has those of the `past` end now."""
        if order := self.options.dates or order_shown(texts):
            self.answers.dates = order
        elif (order := self.answers.dates) and any(map(_DAY_AND_MONTH.search, texts)):
            self.recalled.append(Option("dates", order))
        usual = self.export.dates if self.export else None
        return order or usual or order_ending_near(texts if past is None else past, today)


def open_sheet(path: Path, options: SheetOptions, name: str | None = None) -> Sheet:
    """What the planner gives comes first, then what is remembered, then a known export's layout."""
    name, schema, unit = name or str(path), options.schema, options.settings.get("unit")
    with file_errors("read", name), at(name):
        top = _top(path, options)
        given = SheetAnswers(
            top.header, options.mappings, options.worksheet, options.decimal, options.dates, unit
        )
        earlier = next((each for each in options.remembered if each.is_for(top.header)), given)
        answers, export = given.over(earlier), known_export(schema, top.header)
        settings = [*options.settings, *["unit"] * bool(answers.unit)]
        columns = match_columns(schema, top.sample, answers.columns, settings, export)
        numeric = schema.number_positions(top.header, columns)
        mark = answers.decimal or decimal_mark_of(top, numeric, schema.mark_within)
    recalled = [option for option in answers.options if option not in given.options]
    return Sheet(name, top, options, answers, columns, mark, export, recalled)


def _top(path: Path, options: SheetOptions) -> TableTop:
    def score(row: Cells) -> int:
        is_remembered = any(each.is_for(row) for each in options.remembered)
        return header_score(row, options.mappings, options.schema) + _KNOWN_HEADER * is_remembered

    def top_of(worksheet: str | None) -> TableTop:
        return find_top(grids_of(path, worksheet, options.encoding), score, options.schema)

    for each in () if options.worksheet else options.remembered:
        with suppress(InputError):  # this file has no such worksheet
            if each.worksheet and each.is_for((top := top_of(each.worksheet)).header):
                return top
    return top_of(options.worksheet)
