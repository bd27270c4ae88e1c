"""How a sales sheet's headers are known, beyond the words in profiles/vocabulary/sales.toml."""

import re
from collections.abc import Mapping, Sequence
from enum import StrEnum
from itertools import pairwise

from profiles.importers.sales.periods import is_period
from profiles.tables.cells import has_letters, is_bare_number, is_blank
from profiles.tables.fields import fields_of
from profiles.tables.non_data import is_total
from profiles.tables.scales import Heading
from profiles.tables.schema import LAST_RESORT, UNLIKELY, Column, Match, Sample, Schema
from profiles.tables.words import LONGEST_HEADER, has_word, says_only, word_set, words_of
from profiles.values.currencies import signs_in


class Measure(StrEnum):
    """What a figure counts, by the field of its column."""

    SOLD = "quantity"
    RETURNED = "returns"
    WASTED = "waste"
    STOCK = "stock"
    VOIDED = "voided"  # or cancelled, or failed
    OTHER = "other"  # a delivery or a transfer


FIGURES = frozenset[str](Measure) - {Measure.VOIDED, Measure.OTHER}
_CALENDAR = word_set("year month week day weekday hour time quarter name of")
_BESIDE_ITEMS = _CALENDAR | word_set(
    "total average sum all sold sales waste units qty note comment #"
)
_NEVER_UNITS = word_set("id # transaction ticket receipt invoice order price cost value total")
_MEASURE = r"(?P<word>(?:units )?sold|sales|qty|quantity|units|demand|usage|returns|wast\w+|stock)"
_WITH_MEASURE = (
    re.compile(rf"(?P<rest>.+?)[\s_(:-]+{_MEASURE}\)?", re.IGNORECASE),
    re.compile(rf"{_MEASURE}[\s_:-]+(?P<rest>.+)", re.IGNORECASE),
)
_NOT_BARE = re.compile(r"[^\d.,]|\d{6}|[.].*[.]")
_NOT_OF_THE_SALE = "product customer member subscription account print email sync"
_MOST_STATUSES = 12


class _SalesSchema(Schema):
    mark_within = 20_000

    def ranked(self, match: Match, heading: Heading) -> Match:
        """A bare Sales or Units is first of all the quantity."""
        is_bare = word_set("sales amount total daily unit quantity") >= {*heading.words}
        is_bare &= heading.words != ("total", "amount")
        return match.lowered(LAST_RESORT * (match.key in ("takings", "unit") and is_bare))

    def weighed(self, match: Match, sample: Sample) -> Match | None:
        """Some headers mean one thing over figures, and another over words."""
        key, rank, (position, header, *_) = match
        filled, is_worded = sample.filled(position), rank >= UNLIKELY
        if key == "quantity" and is_worded:
            return match if has_word(header, "quantity sold sales demand usage") else None
        if key == "returns":
            return None if is_worded or signs_in("".join(filled)) else match
        if key == "void":  # a day's summary has the number of voids, beside sales that stand
            is_count = header.strip()[-1] in "sS" or (abs(sample.numbers(position)) > 1).any()
            return None if is_count else match
        needs_words = key == "unit" or (key == "name" and match.column.is_guess)
        return None if needs_words and sample.mostly(position, is_bare_number) else match

    def candidates(self, sample: Sample) -> list[Match]:
        """Under any header, a few words of which one is Cancelled are statuses.

        The first such row may come after the sample, so with no other status, Completed will do.
        """
        found = super().candidates(sample)
        known = {each.column.position for each in found if not each.column.is_guess}
        meanings = ["voided", "refunded", *["finished"] * all(m.key != "status" for m in found)]
        return found + [
            Match("status", LAST_RESORT, sample.column(n))
            for n, header in enumerate(sample.header)
            if n not in known and not has_word(header, _NOT_OF_THE_SALE)
            if len(cells := set(sample.cells(n))) <= _MOST_STATUSES and not sample.has_figures(n)
            if any(says_only(cell, *meanings) for cell in cells)
        ]

    def settle(self, columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
        quantity, returns, status = map(columns.get, ("quantity", "returns", "status"))
        if quantity and returns and not returns.mapped:
            in_cents = [sample.mostly(each.position, _has_cents) for each in (returns, quantity)]
            is_money = in_cents == [True, False] and not has_word(returns.header, "quantity unit")
            if is_money or has_word(quantity.header, "net"):  # which has them taken off already
                del columns["returns"]
        takings = columns.get("takings")
        is_vague = takings and not takings.mapped and words_of(takings.header) == ("total",)
        if is_vague and "selling_price" not in columns:
            del columns["takings"]
        if status and not status.mapped:  # the order's and the payment's, either of which may fail
            found = {m.column.position for m in self.candidates(sample) if m.key == "status"}
            columns["status"] = status._replace(others=tuple(sorted(found - {status.position})))
        return columns

    def score(self, row: Sequence[str]) -> int:
        """Items across the top are unknown words, and dates across it are no words at all."""
        if len(filled := [cell for cell in row if cell.strip()]) < 2:
            return 0
        known, across = super().score(row), len(periods_across(row))
        if all(map(has_letters, filled)):
            return known + across + min(len(filled) - 1, 2)
        return known + across if 2 * across > len(filled) else known

    def number_positions(self, header: Sequence[str], columns: Mapping[str, Column]) -> list[int]:
        known = super().number_positions(header, columns)
        if columns.keys() & {"name", "code"} or periods_across(header):
            return [*known, *periods_across(header)]
        return [n for n in range(1, len(header)) if n != columns.get("date", (0,))[0]]


SALES = _SalesSchema("sales", fields_of("sales"))


def is_net(column: Column) -> bool:
    """Whether its header says that money is without tax."""
    words = " ".join(words_of(column.header))
    return bool(re.search(r"\b(?:net|ex|excl|excluding|untaxed|(?:w per o|without) tax)\b", words))


def says_nothing(cell: str) -> bool:
    return is_blank(cell) or cell.strip().casefold() in ("nan", "closed", "shut", "x")


def is_figure(cell: str) -> bool:
    return re.fullmatch(r"\W*\d[\d\s.,'’]*(?:[eE][-+]?\d+)?\W*[^\W\d]{0,6}", cell) is not None


def _has_cents(cell: str) -> bool:
    return re.search(r"[.,]\d\d\)?$", cell) is not None


def periods_across(header: Sequence[str]) -> list[int]:
    """The columns headed by a day, a week or a month, where there are several."""
    numbers = [int(text) for text in header if text.isascii() and text.isdigit() and not text[5:]]
    # Bare numbers head days only where they step as days, weeks or months do.
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    serial = len(numbers) > 3 and any(steps <= each for each in ({1, 2, 3}, {7}, {28, 29, 30, 31}))
    tried = (n for n, text in enumerate(header) if serial or _NOT_BARE.search(text))
    found = [n for n in tried if is_period(split_measure(header[n])[0])]
    return found if len({header[n] for n in found}) > 1 else []


def split_measure(header: str) -> tuple[str, Measure]:
    """A wide sheet's header, as the item or the period that it names and what it counts.

    >>> split_measure("Rye loaf (waste)"), split_measure("Sales Jan 2027")[0]
    (('Rye loaf', <Measure.WASTED: 'waste'>), 'Jan 2027')
    """
    for pattern in _WITH_MEASURE:
        parts = pattern.fullmatch(header.strip()[:LONGEST_HEADER])
        if parts and (measure := measure_named(parts["word"])) is not None:
            return parts["rest"], measure
    return header, Measure.SOLD


def is_no_item(header: str) -> bool:
    """Whether a column beside the items' is about the calendar or about all of them.

    >>> [is_no_item(header) for header in ("Week no", "Total sold", "Total cereal", "Sold")]
    [True, True, False, False]
    """
    words = set(words_of(header))
    is_measure_alone = "total" not in words and measure_named(header) is not None
    return is_total(header) or (words <= _BESIDE_ITEMS and not is_measure_alone)


def may_count_units(header: str) -> bool:
    """Of a column of numbers whose header is not known."""
    words = words_of(header)
    is_other = words and (words[-1] in _NEVER_UNITS or _CALENDAR.issuperset(words))
    return not is_other or "quantity" in words or words in (("number",), ("total",))


def measure_named(word: str) -> Measure | None:
    """What a figure under this header would count."""
    match = SALES.match(word) if word[1:] else None
    return Measure(match.key) if match and match.key in FIGURES else None
