"""The check of what any sheet comes to, before it is saved: is it believable?

A doubt about one row holds that row back, and one about the sheet is a question. Each reader says
what it doubts, beside what is on record and beside the sheet's other columns.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from profiles.errors import Message, Option, quoted
from profiles.tables.cells import is_written_date, rough_number
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.sheet import Sheet
from profiles.tables.words import has_word

_FEW_ROWS, _MOST_SHOWN = 5, 50


class Doubt(NamedTuple):
    """Why a row is hard to believe."""

    text: str
    mends: Mapping[str, Option] = {}  # other ways to read its column

    @property
    def advised(self) -> Message:
        mends = (Message(". For ", what, ", use ", option) for what, option in self.mends.items())
        return Message(self.text, *mends, ". If it is right, ", Option("trust"))


def ask_about(sheet: Sheet, doubts: Sequence[Doubt]) -> None:
    """Where the planner is there to answer. Otherwise those rows are left out, and named."""
    if doubts and sheet.options.trust is None:
        lines: list[str] = [Message(doubt.text, ".") for doubt in doubts[:_MOST_SHOWN]]
        lines += [f"And {len(doubts) - _MOST_SHOWN:,} more."] * (len(doubts) > _MOST_SHOWN)
        mends = {what: option for doubt in doubts for what, option in doubt.mends.items()}
        answers = {"leave these rows out": Option("trust", "no"), "take them": Option("trust")}
        raise SheetQuestion(Message.joined("\n", lines), answers | mends, title="Hard to believe")


def refuse_dropping_most(sheet: Sheet, key: str, dropped: int, rows: int, outcome: str) -> None:
    """A column of statuses that rules out most rows may well mean something else."""
    if dropped > max(rows / 2, _FEW_ROWS) and key in sheet.columns and not sheet.is_answered(key):
        column = sheet.columns[key]
        answers = {"yes": mapping(key, column, sheet.sample), "no": Option("column", "", key)}
        by = f"By column {sheet.sample.named(column.position)}"
        raise SheetQuestion(f"{by}, {dropped:,} of {rows:,} rows {outcome}. Is that so?", answers)


def column_warnings(sheet: Sheet, also_used: Collection[int] = ()) -> Iterator[str]:
    """Of the columns that were guessed, and of unused ones that could change the result."""
    for key, column in sheet.columns.items():
        if column.is_guess:
            guess = f"{quoted(column.header)} is taken as the {sheet.schema.fields[key].label}"
            change = Option("column", None, key)
            yield Message(guess, ", which is a guess. To change it, use ", change)
    unused = (n for n in sheet.unused if n not in also_used)
    found = {sheet.header[n]: what for n in unused if (what := _looks_like(sheet, n))}
    if found:
        named = ", ".join(f"{quoted(header)} looks like {what}" for header, what in found.items())
        yield f"not used, though {named}"


def _looks_like(sheet: Sheet, position: int) -> str:
    cells = [cell for cell in sheet.sample.filled(position) if rough_number(cell) != 0]
    if cells and all(map(is_written_date, cells[:3])):
        return "a date"
    kinds = {"a discount": "discount discounted disc rebate promo"}
    if not has_word(sheet.header[position], "inc incl including ex excl excluding with without"):
        kinds["a tax"] = "tax vat gst"
    if "price_breaks" in sheet.schema.fields and "unit_cost" not in sheet.columns:
        kinds["a price"] = "price cost"
    named = (what for what, words in kinds.items() if has_word(sheet.header[position], words))
    return next(named, "") if cells and sheet.sample.has_figures(position) else ""
