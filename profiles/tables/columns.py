"""Which column holds which field: as the planner says, as a known export has it, or by headers."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from profiles.errors import InputError, Message, Option, at, quoted
from profiles.tables.schema import Column, Match, Sample, Schema
from profiles.tables.words import FOLDER, squashed, vocabulary
from profiles.values.dates import DateOrder

_BRACKETED = re.compile(r"(.+?) ?[(\[][^(\[]+[)\]]")
_NUMBER = re.compile(r" *(\d{1,3})(?: ?[(\[].*)? *")


class SheetQuestion(InputError):
    """What only the planner knows of a sheet. Each answer has the option that gives it."""

    def __init__(
        self, question: str, answers: Mapping[str, Option], title: str = "", worded: str = ""
    ) -> None:
        options = (Message(option, f" for {what}") for what, option in answers.items())
        advised = Message(question, " Add ", Message.joined(", or ", options), ".")
        super().__init__(worded or advised)
        self.question, self.answers, self.title = question, answers, title


class AmbiguousColumns(SheetQuestion):
    """Several columns could hold one field."""

    def __init__(self, key: str, rivals: Sequence[Column], sample: Sample, label: str) -> None:
        answers = {
            f"{quoted(each.header)} ({sample.shown(each.position)})": mapping(key, each, sample)
            for each in rivals
        }
        doubt = f"{' and '.join(answers)} could {'all' if rivals[2:] else 'both'} be {key}"
        choice = Message(doubt, ": choose with ", Message.joined(" or ", answers.values()))
        super().__init__("", answers, f"Which column is the {label}?", choice)


class KnownExport(NamedTuple):
    """A well-known program's or distributor's layout. exports/tills.toml explains the keys."""

    name: str
    schema: str
    headers: Sequence[str]
    columns: Mapping[str, str | Sequence[str]]
    dates: DateOrder | None = None
    once_an_order: Sequence[str] = ()
    if_blank: Mapping[str, str] = {}
    net_may_have_tax: bool = False
    source: str = ""

    def candidates(self, schema: Schema, sample: Sample) -> list[Match]:
        """Its own columns, and the usual matches for the fields and columns that it leaves."""
        own = list(self._own(schema, sample))
        taken = {each.column.position for each in own}
        settled = {each.key for each in own} | {k for k, v in self.columns.items() if not v}
        others = schema.candidates(sample)
        return own + [m for m in others if m.key not in settled and m.column.position not in taken]

    def _own(self, schema: Schema, sample: Sample) -> Iterator[Match]:
        for key, wanted in self.columns.items():
            for rank, text in enumerate([wanted] if isinstance(wanted, str) else wanted):
                pattern, _, unit = text.partition(", ")
                for n in _positions(pattern, sample.header) if pattern else ():
                    column = Column(n, sample.header[n], schema.scale_in(key, unit or pattern))
                    yield Match(key, rank if sample.filled(n) else rank + len(wanted), column)


def known_export(schema: Schema, header: Sequence[str]) -> KnownExport | None:
    """Of several that fit, the one that names the most headers."""
    ours = (export for export in _exports() if export.schema == schema.name)
    fitting = (each for each in ours if all(_positions(text, header) for text in each.headers))
    return max(fitting, key=lambda export: len(export.headers), default=None)


@cache
def _exports() -> list[KnownExport]:
    files = (f"exports/{path.stem}" for path in sorted((FOLDER / "exports").glob("*.toml")))
    return [KnownExport(**each) for file in files for each in vocabulary(file)["export"]]


def _positions(pattern: str, header: Sequence[str]) -> list[int]:
    if pattern.endswith("*"):
        start = pattern[:-1].casefold()
        return [n for n, text in enumerate(header) if text.strip().casefold().startswith(start)]
    wanted = squashed(pattern)
    return [n for n, text in enumerate(header) if squashed(text) == wanted]


def mapping(key: str, column: Column, sample: Sample, unit: str = "") -> Option:
    """By its header, or by its number where that header is blank or is another's too."""
    is_own = column.header.strip() and sample.header.count(column.header) < 2
    reference = column.header.strip() if is_own else str(column.position + 1)
    return Option("column", f"{reference} ({unit})" if unit else reference, key)


def split_mapping(pair: str, schema: Schema) -> tuple[str, str]:
    """`field=Header`. With nothing after the =, a field or any one column is ignored."""
    with at(Option("column", pair)):
        written, equals, header = pair.partition("=")
        if not equals:
            raise InputError('write field=Header, such as name="Article"')
        try:
            return schema.key_for(written), header
        except InputError:
            if header:
                raise
    return written, ""


def header_score(row: Sequence[str], mappings: Mapping[str, str], schema: Schema) -> int:
    wanted = {squashed(text) for text in mappings.values() if text and not _NUMBER.fullmatch(text)}
    by_hand = {cell for cell in row if wanted and squashed(cell) in wanted - {""}}
    return len(by_hand) + schema.score([cell for cell in row if cell not in by_hand])


def ignored_columns(schema: Schema, sample: Sample, mappings: Mapping[str, str]) -> set[int]:
    """Those that the planner has switched off, by their own header or by their field."""
    found = set()
    for key in (key for key, header in mappings.items() if not header):
        if key in schema.fields:
            matches = enumerate(map(schema.match, sample.header))
            found |= {n for n, match in matches if match and match.key == key}
        else:
            with at(Option("column", "", key)):
                found.add(_position(key, sample)[0])
    return found


def match_columns(
    schema: Schema,
    sample: Sample,
    mappings: Mapping[str, str],
    settings: Collection[str] = (),
    export: KnownExport | None = None,
) -> dict[str, Column]:
    """Those mapped by hand, and then the likeliest for each field.

    A column that loses its likeliest field may have its next. Guesses come last, if unrivalled.
    """
    by_header = dict.fromkeys(mappings.keys() - schema.fields.keys(), "")
    seen = sample.without(ignored_columns(schema, sample, by_header))
    left = export.candidates(schema, seen) if export else schema.candidates(seen)
    columns = {key: _mapped(key, to, schema, sample, left) for key, to in mappings.items() if to}
    while left := [
        each
        for each in left
        if each.key not in (*columns, *mappings)
        if all(each.column.position != column.position for column in columns.values())
    ]:
        sure = [each for each in left if not each.column.is_guess]
        by_column = groupby(sure or left, lambda each: each.column.position)
        firsts = [next(matches) for _, matches in by_column]
        left = [each for each in left if each not in firsts]
        for key in dict.fromkeys(each.key for each in firsts):
            rivals = [each for each in firsts if each.key == key]
            if column := _likeliest(rivals, schema, sample, is_set=key in settings):
                columns[key] = column
    columns = schema.settle(columns, seen)
    return {k: columns[k] for k in schema.fields if k in columns and mappings.get(k) != ""}


def _likeliest(rivals: list[Match], schema: Schema, sample: Sample, is_set: bool) -> Column | None:
    best = [each for each in rivals if each.rank == min(each.rank for each in rivals)]
    field = schema.fields[best[0].key]
    is_replaced = is_set and all(map(schema.yields_to_one_value, best))
    if is_replaced or (best[0].column.is_guess and rivals[1:]):
        return None
    filled = [each.column for each in best if any(map(sample.filled, each.column.positions))]
    contents = {(each.scale, each.others, *sample.cells(each.position)) for each in filled}
    if field.asks and filled[1:] and not (sample.is_whole and len(contents) == 1):
        raise AmbiguousColumns(field.key, filled, sample, field.label)
    return filled[0] if filled else best[0].column


def _mapped(key: str, wanted: str, schema: Schema, sample: Sample, found: list[Match]) -> Column:
    for *_, column in found:  # several columns, such as "Jan to Dec"
        if column.others and squashed(column.header) == squashed(wanted):
            return column._replace(mapped=True)
    n, described = _position(wanted, sample)
    return Column(n, sample.header[n], schema.scale_in(key, described), True, described=described)


def _position(wanted: str, sample: Sample) -> tuple[int, str]:
    """Of a header or a column's number, which may add a unit: Sales (per month). And its words."""
    header, bracketed = sample.header, _BRACKETED.fullmatch(wanted.strip())
    found = [n for n, text in enumerate(header) if text.strip() == wanted.strip()]
    for spelling in (wanted, *(bracketed.groups() if bracketed else ())):
        found += [n for n, text in enumerate(header) if squashed(text) == squashed(spelling)]
    if not found and (number := _NUMBER.fullmatch(wanted)) and 0 < int(number[1]) <= len(header):
        found = [int(number[1]) - 1]
    if not found:
        raise InputError(f"there is no column {quoted(wanted)}. {sample.listing()}")
    return found[0], wanted if bracketed else header[found[0]]
