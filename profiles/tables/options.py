"""What a planner says about a sheet, and what is kept of that for the next with its header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from profiles.errors import Option
from profiles.tables.columns import split_mapping
from profiles.tables.schema import Schema
from profiles.tables.words import squashed
from profiles.values.dates import DateOrder
from profiles.values.numbers import MARK_NAMES, Mark, mark_named
from profiles.values.overrides import named_twice, read_settings, set_twice


@dataclass
class SheetAnswers:
    """Of the values given for every row, only the unit is kept: the others go out of date."""

    header: Sequence[str]
    columns: Mapping[str, str] = field(default_factory=dict)
    worksheet: str | None = None
    decimal: Mark | None = None
    dates: DateOrder | None = None  # as given, or as the latest sheet's own dates showed
    unit: str | None = None

    def is_for(self, header: Sequence[str]) -> bool:
        ours, theirs = ("|".join(map(squashed, each)).rstrip("|") for each in (self.header, header))
        return ours == theirs

    def over(self, earlier: "SheetAnswers") -> "SheetAnswers":
        """The earlier answers fill the gaps."""
        given = {key: value for key, value in vars(self).items() if value is not None}
        return replace(replace(earlier, **given), columns=_merged(earlier.columns, self.columns))

    @property
    def options(self) -> list[Option]:
        """All but the order of dates, which is named only where it is needed."""
        others = (
            Option("worksheet", self.worksheet),
            Option("decimal", MARK_NAMES.get(self.decimal or "")),
            Option("value", self.unit, "unit"),
        )
        columns = (Option("column", header, key) for key, header in self.columns.items())
        return [*columns, *(option for option in others if option.value)]


@dataclass(frozen=True)
class SheetOptions:
    schema: Schema
    worksheet: str | None = None
    encoding: str | None = None
    decimal: Mark | None = None
    mappings: Mapping[str, str] = field(default_factory=dict)  # "" ignores a field, or a header
    settings: Mapping[str, str] = field(default_factory=dict)  # for fields that the sheet lacks
    notices: Sequence[str] = ()
    dates: DateOrder | None = None
    trust: bool | None = False  # whether to take rows that are hard to believe; None asks
    remembered: Sequence[SheetAnswers] = ()

    @classmethod
    def typed(
        cls,
        mappings: Sequence[str],
        settings: Sequence[str],
        worksheet: str | None,
        decimal: str | None,
        encoding: str | None,
        schema: Schema,
        dates: DateOrder | None = None,
        trust: bool | None = False,
    ) -> Self:
        """From the options as a person typed them."""
        columns = dict(split_mapping(pair, schema) for pair in mappings)
        values, mark = read_settings(settings), mark_named(decimal)
        twice = named_twice("column", mappings, lambda key: split_mapping(f"{key}=", schema)[0])
        twice += set_twice(settings)
        return cls(schema, worksheet or None, encoding, mark, columns, values, twice, dates, trust)

    def given(self, option: Option) -> Self:
        """With one more answer: a column, a value for every row, the order of dates, or trust."""
        key, text = option.field, option.value or ""
        if option.name == "column":
            settings = {other: value for other, value in self.settings.items() if other != key}
            return replace(self, mappings=_merged(self.mappings, {key: text}), settings=settings)
        if option.name == "value":
            return replace(self, settings={**self.settings, **read_settings([f"{key}={text}"])})
        if option.name == "dates":
            return replace(self, dates="day-first" if text == "day-first" else "month-first")
        return replace(self, trust=text != "no")


def _merged(earlier: Mapping[str, str], later: Mapping[str, str]) -> dict[str, str]:
    """A column feeds only the field that got it last."""
    taken = set(filter(None, later.values()))
    return {key: text for key, text in earlier.items() if (text or key) not in taken} | dict(later)
