"""The questions by which a planner says where a field's values come from."""

import re
from functools import partial

from profiles.errors import InputError, Option, quoted
from profiles.importers.price_list.schema import PRICE_LIST
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.scales import PERIOD_LETTERS, PERIODS, heading_of
from profiles.tables.schema import Column, Sample, Schema
from profiles.tables.sheet import Sheet, SheetOptions
from profiles.values.fields import DEFAULTS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render.advice import for_app
from tui.render.readings import help_for
from tui.render.text import sentence

_HEADERS = ("Column", "First values")
_ONE_VALUE, _NO_COLUMN = "(one value for every row)", "(no column)"
_OTHER_KIND = "(it is another kind of sheet)"
_VALUES_WIDTH = 36


class _TypedValue(str):
    """What was typed into the picker, as opposed to a column's header."""


class OtherKind(Exception):
    """The planner says that a file is another kind of sheet; with no `kind`, not yet which."""

    def __init__(self, file: str, kind: Schema | None = None) -> None:
        self.file, self.kind = file, kind


async def answer(host: Host, asked: SheetQuestion, options: SheetOptions) -> SheetOptions | None:
    """Each answer's key is a letter of its own, c for "a case", or else a number."""
    keys = [re.sub("^(?:an?|the|one) ", "", what)[0] for what in asked.answers]
    if len(set(keys)) < len(keys) or not "".join(keys).isalpha():
        keys = [str(number) for number in range(1, len(keys) + 1)]
    by_key = dict(zip(keys, asked.answers, strict=True))
    text = [sentence(line) for line in for_app(asked.question).splitlines()]
    choices = {key: what[0].upper() + what[1:] for key, what in by_key.items()}
    key = await host.ask(Choice(asked.title or "The sheet does not say", text, choices))
    return options.given(asked.answers[by_key[key]]) if key else None


async def change_field(
    host: Host, sheet: Sheet, key: str, options: SheetOptions
) -> SheetOptions | None:
    sample, column = sheet.sample, sheet.columns.get(key)
    takes_value = key in DEFAULTS and sheet.schema is PRICE_LIST
    columns = [Column(n, text) for n, text in enumerate(sample.header) if text or sample.filled(n)]
    if column and column.header not in sample.header:  # several, such as Jan to Dec
        columns.insert(0, column)
    rows = [*(_entry(each, sample) for each in columns), ((_NO_COLUMN, ""), _NO_COLUMN)]
    rows += [] if column else [((_OTHER_KIND, ""), _OTHER_KIND)]
    if takes_value:
        rows.insert(0, ((_ONE_VALUE, sheet.settings.get(key, "")), _ONE_VALUE))
    start = _entry(column, sample)[1] if column else ""
    picker = Picker(
        f"Where does the {sheet.schema.fields[key].label} come from?",
        _HEADERS,
        rows,
        start=lambda text: text == start,
        typed=_TypedValue if takes_value else None,
    )
    if not (picked := await host.ask(picker)):
        return None
    if picked == _OTHER_KIND:
        raise OtherKind(sheet.name)
    if isinstance(picked, _TypedValue):
        try:
            return _with_value(options, key, str(picked))
        except InputError as error:
            return await _ask_for_value(host, options, key, picked, f"! {error}")
    if picked == _ONE_VALUE:
        return await _ask_for_value(host, options, key, sheet.settings.get(key, ""))
    header = "" if picked == _NO_COLUMN else await _with_period(host, sheet, key, picked)
    return None if header is None else options.given(Option("column", header, key))


async def change_columns(host: Host, sheet: Sheet, options: SheetOptions) -> SheetOptions | None:
    """For a preview with no list of fields of its own. A column with no field can be ignored."""
    rows: list[tuple[Row, str]] = []
    for key, field in sheet.schema.fields.items():
        column = sheet.columns.get(key)
        source = (column.header, sheet.sample.shown(column.position, 24)) if column else ("", "")
        rows.append(((field.label, *source), key))
    for n in sheet.unused:
        rows.append(
            (("(ignore)", sheet.header[n], sheet.sample.shown(n, 24)), f" {sheet.header[n]}")
        )
    picked = await host.ask(Picker("Change which field?", ("Field", *_HEADERS), rows))
    if not picked:
        return None
    if picked not in sheet.schema.fields:
        return options.given(Option("column", "", picked.strip()))
    return await change_field(host, sheet, picked, options)


def _entry(column: Column, sample: Sample) -> tuple[Row, str]:
    header = column.header or f"Column {column.position + 1}"
    row = header, sample.shown(column.position, _VALUES_WIDTH)
    return row, str(mapping("", column, sample).value)


def _with_value(options: SheetOptions, key: str, text: str) -> SheetOptions:
    DEFAULTS[key].read(text)
    return options.given(Option("column", "", key)).given(Option("value", text, key))


async def _ask_for_value(
    host: Host, options: SheetOptions, key: str, text: str, problem: str = ""
) -> SheetOptions | None:
    question = Question(DEFAULTS[key].label, help_for(DEFAULTS[key]), text)
    return await host.ask(
        Prompt("One value for every row", [question], partial(_with_value, options, key), problem)
    )


async def _with_period(host: Host, sheet: Sheet, key: str, header: str) -> str | None:
    """A demand's header, with the period that it leaves open."""
    is_open = header in map(str.strip, sheet.sample.header) and not heading_of(header).periods
    if key != "annual_demand" or not is_open or sheet.schema.scale_in(key, header).time:
        return header
    question = f"Over what time is {quoted(header)} sold?"
    choices = {period[0]: f"One {period}" for period in reversed(PERIODS)}
    letter = await host.ask(Choice("The header does not say", question, choices))
    return letter and f"{header} (per {PERIOD_LETTERS[letter]})"
