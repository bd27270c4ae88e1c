"""What was settled about a supplier's sheets, by their header, in a file that colleagues share."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, get_args

from profiles.errors import InputError, Message, at, file_errors
from profiles.library import Library
from profiles.storage.places import Companion, contents
from profiles.tables.options import SheetAnswers, SheetOptions
from profiles.tables.sheet import Sheet
from profiles.values.dates import DateOrder
from profiles.values.numbers import Mark

FORMAT = 1
_MOST_SHEETS = 50  # the latest are kept


class Entry(NamedTuple):
    kind: str  # a schema's name
    answers: SheetAnswers


def with_remembered(options: SheetOptions, library: Library, profile: Path) -> SheetOptions:
    """A file that cannot be read is named, and the sheet is read without it."""
    try:
        saved = read_remembered(library.companion_path(Companion.MAPPINGS, profile))
    except InputError as error:
        return replace(options, notices=[*options.notices, Message(error)])
    if profile == library.till:  # it was once read for each supplier in turn
        saved += reversed(list(all_remembered(library, profile)))
    ours = [
        answers
        for kind, answers in saved
        if kind == options.schema.name
        if all(key in options.schema.fields or not to for key, to in answers.columns.items())
    ]
    return replace(options, remembered=ours)


def all_remembered(library: Library, profile: Path) -> Iterator[Entry]:
    """Every supplier's, since the shop has one till. Those that count most come last."""
    others = (library.folder / name for name in Companion.MAPPINGS.profile_names(library.folder))
    for each in (*others, profile):
        with suppress(InputError):
            yield from read_remembered(library.companion_path(Companion.MAPPINGS, each))


def remember(sheet: Sheet, library: Library, profile: Path) -> list[str]:
    """Keeps an accepted sheet's kind and answers. Gives a notice, if the planner has given any."""
    kind, header, given = sheet.schema.name, sheet.header, sheet.options
    entry = Entry(kind, sheet.answers)
    is_new = sheet.answers not in given.remembered
    has_answered = given.dates or set(sheet.answers.options) - set(sheet.recalled)

    def added(data: bytes | None) -> bytes:
        others = (e for e in _parsed(data) if not (e.kind == kind and e.answers.is_for(header)))
        sheets = [{"kind": each.kind, **vars(each.answers)} for each in (*others, entry)]
        return json.dumps({"format": FORMAT, "sheets": sheets[-_MOST_SHEETS:]}, indent=1).encode()

    try:
        saved = read_remembered(library.companion_path(Companion.MAPPINGS, profile))
        if [each for each in saved if each.answers.is_for(sheet.header)][-1:] != [entry]:
            library.change_companion(Companion.MAPPINGS, profile, added)
    except InputError as error:
        notice: str = Message("your answers about this sheet were not remembered: ", error)
    else:
        whose = "the" if profile == library.till else "this supplier's"
        notice = f"your answers are remembered for {whose} next sheet with this header."
    return [notice] if is_new and has_answered else []


def read_remembered(path: Path) -> list[Entry]:
    with file_errors("read", path), at(path):
        return _parsed(contents(path))


def _parsed(data: bytes | None) -> list[Entry]:
    try:
        document: Any = {"format": FORMAT, "sheets": []} if data is None else json.loads(data)
        if document["format"] != FORMAT:
            raise InputError("the remembered answers are in a newer format: upgrade creditlot")
        return [Entry(each.pop("kind"), _answers(each)) for each in document["sheets"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("the file of remembered answers is damaged: delete it") from None


def _answers(entry: dict[str, Any]) -> SheetAnswers:
    answers = SheetAnswers(**entry)
    texts = [
        *answers.header,
        *answers.columns.values(),
        answers.worksheet or "",
        answers.unit or "",
    ]
    is_known = answers.decimal in (None, *get_args(Mark))
    is_known &= answers.dates in (None, *get_args(DateOrder))
    if not (is_known and all(isinstance(text, str) for text in texts)):
        raise ValueError
    return answers
