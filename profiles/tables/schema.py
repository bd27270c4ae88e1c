"""A schema: the fields of a kind of sheet, and the one way to match a header to one."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from profiles.errors import quoted
from profiles.tables.cells import has_figure, has_letters, is_blank, rough_number
from profiles.tables.fields import BY_WORDS, SheetField
from profiles.tables.scales import Heading, Scale, heading_of, is_counted, month_in
from profiles.tables.words import vocabulary, word_set, words_of
from profiles.values.fields import known_key
from profiles.values.relative import PACK_WORDS

LAST_RESORT = 100  # added to the rank of a column that any other should beat
UNLIKELY = 1000  # and of one whose values do not look right

_TELLING = word_set(vocabulary("words")["telling"])
_COLUMNS_SHOWN = 80


class Column(NamedTuple):
    position: int
    header: str
    scale: Scale = Scale()
    mapped: bool = False  # by hand, so its header may mean more than was understood
    others: tuple[int, ...] = ()  # columns that are read with it, as February is with January
    described: str = ""  # the planner's own words for it, where they add a unit
    is_guess: bool = False  # its header does not say so, or has a word that is not known

    @property
    def wording(self) -> str:
        return self.described or self.header

    @property
    def unit(self) -> str:
        return self.scale.counted

    @property
    def positions(self) -> tuple[int, ...]:
        return (self.position, *self.others)


class Match(NamedTuple):
    """That a column may hold a field."""

    key: str
    rank: int  # where two columns match one field, the lower wins. Odd with harmless words
    column: Column

    @property
    def is_alias(self) -> bool:
        return self.rank % LAST_RESORT < BY_WORDS

    @property
    def likelihood(self) -> tuple[int, ...]:
        """For sorting one header's matches. A phrase with no other word beats a likelier one."""
        return self.column.is_guess, self.rank // LAST_RESORT, self.rank % 2, self.rank

    def lowered(self, ranks: int) -> "Match":
        return self._replace(rank=self.rank + ranks)


@dataclass(frozen=True)
class Sample:
    """A header, and the first rows under it."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]] = ()
    is_whole: bool = True

    def column(self, position: int) -> Column:
        return Column(position, self.header[position])

    def without(self, positions: Collection[int]) -> "Sample":
        """With these columns left blank."""
        rows = (self.header, *self.rows) if positions else ()
        blanked = [["" if n in positions else cell for n, cell in enumerate(row)] for row in rows]
        return Sample(blanked[0], blanked[1:], self.is_whole) if blanked else self

    def cells(self, position: int) -> list[str]:
        return [row[position].strip() for row in self.rows]

    def filled(self, position: int) -> list[str]:
        return [cell for cell in self.cells(position) if not is_blank(cell)]

    def pairs(self, position: int, other: int) -> set[tuple[str, str]]:
        return set(zip(self.cells(position), self.cells(other), strict=True))

    def numbers(self, position: int) -> Floats:
        return np.array(list(map(rough_number, self.cells(position))))

    def mostly(self, position: int, test: Callable[[str], object]) -> bool:
        """Whether at least half of a column's filled cells pass."""
        filled = self.filled(position)
        return 2 * sum(map(bool, map(test, filled))) >= len(filled) > 0

    def has_figures(self, position: int) -> bool:
        return self.mostly(position, has_figure)

    def listing(self) -> str:
        """Each column that has values, by which a person can tell which is which."""
        filled = [n for n in range(len(self.header)) if self.filled(n) or not self.rows]
        shown = ", ".join(f"{n + 1} {self.named(n, 24)}" for n in filled[:_COLUMNS_SHOWN])
        return f"The columns are {shown}{', ...' if filled[_COLUMNS_SHOWN:] else ''}."

    def named(self, position: int, width: int = 30) -> str:
        return f"{quoted(self.header[position])} ({self.shown(position, width)})"

    def shown(self, position: int, width: int = 60) -> str:
        """The first values that fit, by which a person can tell what a column is."""
        values = [cell[:width] for cell in self.filled(position)[:3]]
        while len("; ".join(values)) > width:
            values.pop()
        return "; ".join(values) or "empty"


class Schema:
    """The fields of a price list, a stock sheet or dated records. Odd layouts are subclasses."""

    mark_within: int | None = None  # the most rows to search for the decimal mark
    result_headers: Sequence[str] = ()  # columns that a run adds, which the next run drops
    export_starts: Sequence[str] = ()  # the first headers of creditlot's own export

    def __init__(self, name: str, fields: Iterable[SheetField]) -> None:
        self.name, self.fields = name, {field.key: field for field in fields}
        self.matches = lru_cache(maxsize=8192)(self._matches)

    def match(self, header: str) -> Match | None:
        """The field that a header fits best, with no word that is not known."""
        return next((each for each in self.matches(header) if not each.column.is_guess), None)

    def _matches(self, header: str) -> list[Match]:
        """Every field that a header fits, the likeliest first.

        It fits by having all the words of a phrase, in any order, and no others but harmless ones
        and the field's units. With one more word, which nothing else here uses, it is a guess.
        """
        if not has_letters(header):  # the search for the header tries many rows of figures
            return []
        text = self.without_remarks(header)
        heading, found = heading_of(text), []
        for field in self.fields.values():
            fits = [
                (bool(others), rank + lowered)
                for words, lowered in _readings(field, words_of(text), heading)
                for rank, others in field.fits(words)
                if len(others) < 2 and all(map(self._is_unknown, others))
            ]
            if fits:
                is_guess, rank = min(fits)
                column = Column(0, header, self.scale_in(field.key, header), is_guess=is_guess)
                found.append(self.ranked(Match(field.key, rank, column), heading))
        return sorted(filter(None, found), key=lambda each: each.likelihood)

    def _is_unknown(self, word: str) -> bool:
        is_word = word[2:].isalpha() or word > "\u2e80"  # whose words may be one letter
        return is_word and not (word in self._known_words or is_counted(word) or month_in(word))

    @cached_property
    def _known_words(self) -> frozenset[str]:
        phrases = (phrase for field in self.fields.values() for phrase in field.phrases)
        return _TELLING | word_set(" ".join(phrases).replace(",", " "))

    def candidates(self, sample: Sample) -> list[Match]:
        """For each column, the fields that its header and its values fit, the likeliest first."""
        options = [n for n, text in enumerate(sample.header) if _is_later_option(text)]
        found: list[Match] = []
        for n, header in enumerate(sample.header):
            weighed = []
            for key, rank, column in self.matches(header):
                column = column._replace(position=n, others=tuple(options * (key == "variant")))
                is_right = sample.has_figures(n) or not self.fields[key].is_number
                if is_right or not column.is_guess:
                    match = Match(key, rank + UNLIKELY * (not is_right), column)
                    weighed.append(self.weighed(match, sample))
            likeliest = sorted(filter(None, weighed), key=lambda each: each.rank // UNLIKELY)
            found += (*likeliest[:1], *(each for each in likeliest[1:] if not each.rank % 2))
        return found

    def without_remarks(self, header: str) -> str:
        return header

    def scale_in(self, key: str, header: str) -> Scale:
        return heading_of(self.without_remarks(header)).scale(self.fields[key].units.split())

    def ranked(self, match: Match, heading: Heading) -> Match | None:
        """A header's match, in the light of its units and its other words."""
        return match

    def weighed(self, match: Match, sample: Sample) -> Match | None:
        """The same, in the light of its column's values."""
        return match

    def settle(self, columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
        """The chosen columns, in the light of each other."""
        return columns

    def example(self, key: str) -> str:
        """A value to offer for a field, if one value can serve every row."""
        return ""

    def yields_to_one_value(self, match: Match) -> bool:
        """Whether a value that is given for every row replaces the column, or only fills it."""
        return match.column.is_guess

    def key_for(self, written: str) -> str:
        """The field that a mapping names, by its key or by any header that it is known by."""
        if written.strip() in self.fields:
            return written.strip()
        match = self.match(written)
        return match.key if match else known_key(written, self.fields)

    def score(self, row: Sequence[str]) -> int:
        """How much a row looks like the header."""
        return sum(self.match(cell) is not None for cell in set(row) if cell)

    def number_positions(self, header: Sequence[str], columns: Mapping[str, Column]) -> list[int]:
        return [column.position for key, column in columns.items() if self.fields[key].is_number]

    def meaning(self, key: str, column: Column) -> str:
        """What a column is read as, in the planner's words."""
        label = self.fields[key].label
        return f"{label} ({column.unit})" if column.unit else label


def _readings(
    field: SheetField, words: Sequence[str], heading: Heading
) -> Iterator[tuple[Sequence[str], int]]:
    """A header's words as they stand, and without the field's units. Each may lower a rank."""
    taken = field.units.split()
    if ("money" in heading.units and "money" not in taken) or heading.words[-1:] == ("a",):
        return  # Stock ($) is no count, and Product A heads a column of its own
    yield words, 0
    if "counted" in heading.units:
        yield ["case" if word in PACK_WORDS else word for word in words], BY_WORDS
    if heading.units.issubset(taken):
        yield heading.words, 0
        if len(heading.counted) == 1 and not heading.words:  # Cases per week; Case $
            yield ["price" if "money" in heading.units else "quantity"], LAST_RESORT


def _is_later_option(header: str) -> bool:
    """A variant may go on in further columns: Option2 Value, Option3 Value."""
    return words_of(header) in (("option", "2", "value"), ("option", "3", "value"))
