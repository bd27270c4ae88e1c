"""Packs as order guides write them: 12 x 1L, 4/2LB, 20/8/OZAV, 10-100 / CS, 90/100 CT."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from profiles.errors import InputError, Message, Option, quoted
from profiles.importers.price_list.values import CellValue, read_cell
from profiles.tables.cells import is_blank
from profiles.tables.scales import Scale, is_counted
from profiles.tables.words import says_only, words_of
from profiles.values.numbers import Mark, read_figure, tidy
from profiles.values.relative import PACK_WORDS, SINGLE_WORDS, Relative, is_pack, units_in_one

_SIZE = r"(?P<size>#?[\d.,]+)[ '-]?(?P<word>[^\W\d]*|#)\.?(?: [^\W\d]+)?"
_FORMS = (
    rf"(?P<count>\d{{1,5}}) ?[x×*/] ?{_SIZE}",
    rf"{_SIZE} ?[x×*] ?(?P<count>\d{{1,5}})",
    _SIZE,
)
_LAST_WORD = r"(?i)(.+?) ?(?:/|\bper\b) ?([^\W\d]+|#)\.?"
_AVERAGE = r"(?i)(?:(?<=lb)|(?<=oz)|(?<=kg)|(?<=#)|\b)[ /]?(?:a|avg?|average)\b\.?$"
_COUNT_WORD = "(?i)ct|cnt|count|pk|pack|s|stk?|pz|uds?|un|개입?"
_COUNT_ALONE = r"(?i)(\d{1,5})(?: ?[x×*/-]| [^\d/]+ per case$)|(?:cs|case|bx|box) ?/ ?(\d{1,5})$"
_RANGE = r"(?i)(\d{1,3}(?: ?[/–-] ?\d{1,3})+) ?(?:ct|cnt|count|'?s|sz|size)"
_OTHER_MEASURES = frozenset({"#", "gl", "qt", "pt", "gr", "lt", "cc", "in", "ft", "cm", "mm", "m"})
_WIDEST_RANGE, _ROUNDED_PRICES = 1.4, 0.03


class PackText(NamedTuple):
    """So many packages, each of a size."""

    packages: int | None  # None where only a size is given: 25 LB, 30 ct
    size: float
    word: str
    is_per_case: bool  # 4 GL / CS

    @property
    def counts_pieces(self) -> bool:
        return bool(re.fullmatch(_COUNT_WORD, self.word)) or self.word.lower() in SINGLE_WORDS

    def amount(self, unit: str) -> float | None:
        """The whole pack in a measure, such as lb, if its size is in one of the same kind."""
        with suppress(InputError):
            if self.word and self.word.lower() not in PACK_WORDS and not self.counts_pieces:
                each = float(units_in_one(self.word, unit, None))
                return float(f"{(self.packages or 1) * self.size * each:.15g}")
        return None


def pack_texts(packs: Sequence[str], *parts: Sequence[str]) -> Sequence[str]:
    """With the size, and the size's unit, where those have columns of their own."""

    def joined(pack: str, size: str = "", unit: str = "") -> str:
        size = f"{size} {unit}" if size.strip()[-1:].isdigit() else size
        return f"{pack.strip()} x {size}" if pack.strip().isdigit() and not is_blank(size) else pack

    return list(map(joined, packs, *parts)) if parts else packs


@lru_cache(maxsize=4096)
def says_no_size(text: str) -> bool:
    """A bare CASE says only what the price is for."""
    return is_blank(text) or is_pack(text) or says_only(text, "container")


def is_average(text: str) -> bool:
    """
    >>> [is_average(text) for text in ("20/8/OZAV", "2/5 LBA", "1/15LB/AVG", "12 EA")]
    [True, True, True, False]
    """
    return re.search(_AVERAGE, tidy(text)) is not None


def count_range(text: str) -> float | None:
    """The middle of the counts that produce is graded by, where the text may be those.

    >>> [count_range(text) for text in ("90/100 CT", "5/6/8 CT", "20/50 CT", "12/12 CT")]
    [95.0, 6.0, None, None]
    """
    found = re.fullmatch(_RANGE, tidy(text))
    counts = [int(each) for each in re.findall(r"\d+", found[1])] if found else [0, 0]
    is_range = all(a < b <= _WIDEST_RANGE * a for a, b in pairwise(counts))
    return float(sum(counts) // len(counts)) if is_range else None


@lru_cache(maxsize=50_000)
def parse_pack(text: str, decimal: Mark | None) -> PackText | None:
    """
    >>> [parse_pack(text, ".")[:3] for text in ("20/8/OZAV", "10-100 / CS", "500/BL")]
    [(20, 8.0, 'OZ'), (10, 100.0, 'ct'), (None, 500.0, '')]
    """
    text, is_per_case = re.sub(_AVERAGE, "", tidy(text)), False
    if last := re.fullmatch(_LAST_WORD, text):
        is_per_case = not (is_measure_word(last[2]) or last[2].lower() in ("ct", *SINGLE_WORDS))
        in_case = re.sub(r"^(\d+)-(\d+)$", r"\1 x \2 ct", last[1])
        text = in_case if is_per_case else " ".join(last.groups())
    with suppress(InputError):
        for found in filter(None, (re.fullmatch(form, text, re.IGNORECASE) for form in _FORMS)):
            count = found.groupdict().get("count")
            size = float(read_figure(found["size"].lstrip("#"), decimal).number)
            word = "can" if found["size"][0] == "#" else found["word"].replace("#", "lb")
            return PackText(int(count) if count else None, size, word, is_per_case)
    return None


@lru_cache(maxsize=4096)
def is_measure_word(unit: str) -> bool:
    words = words_of(unit)
    is_known = len(words) == 1 and is_counted(words[0]) and words[0] not in PACK_WORDS
    return is_known or unit.lower() in _OTHER_MEASURES


def units_assumed(text: str, saved: float | None, decimal: Mark) -> float | None:
    """A case's pieces, or else its packages; or the item's own pack, if that is either.

    >>> [units_assumed(text, None, ".") for text in ("20/50CT", "12 x 16 oz", "25 LB", "4 GL/CS")]
    [1000.0, 12.0, 1.0, 4.0]
    """
    pack, middle = parse_pack(text, decimal), count_range(text)
    if pack is None:
        found = re.match(_COUNT_ALONE, text.strip())
        count = float(found[1] or found[2]) if found else None
        return 1.0 if text.strip().lower() in SINGLE_WORDS else middle or count
    every = (pack.packages or 1) * pack.size
    if saved in (pack.packages or 1, every):
        return saved
    if pack.packages:
        return middle or (every if pack.counts_pieces else float(pack.packages))
    return 1.0 if is_measure_word(pack.word) and not pack.is_per_case else pack.size


@lru_cache(maxsize=50_000)
def units_in_pack(cell: str, unit: str, by_the_case: bool, decimal: Mark) -> CellValue:
    """Where the row's unit settles that, or else a hint.

    >>> units_in_pack("4/2LB", "lb", False, "."), units_in_pack("12 x 1L", "EA", False, ".")
    (8.0, 12.0)
    """
    text, found = tidy(cell), None
    pack = None if text.isdigit() else parse_pack(text, decimal)
    # An unknown abbreviation may be a measure.
    is_piece = unit.lower() in (*SINGLE_WORDS, "ct") or bool(unit[2:] and not is_measure_word(unit))
    if pack and pack.packages:
        # 12/12 ct is 12 of them, or 144. 1/2 GAL is half a gallon, or one of two gallons.
        if not (pack.counts_pieces or re.match(r"1/[248]\b(?!/)", text)):
            is_one_each = is_piece or (by_the_case and not unit and pack.size == 1)
            found = (unit and pack.amount(unit)) or (float(pack.packages) if is_one_each else None)
    elif pack and pack.counts_pieces and pack.word.lower() not in SINGLE_WORDS:
        found = pack.size if is_piece or (by_the_case and not unit) else None
    elif pack and pack.is_per_case and not is_measure_word(pack.word) and not is_measure_word(unit):
        found = pack.size
    else:
        value = read_cell("pack_size", text, Scale(), decimal)
        if unit or not isinstance(value, Relative) or is_pack(value.word):
            return value
        found = None if is_measure_word(value.word) else value.number  # 6 bottles
    if found or unit:
        unsaid = f"{quoted(text)} does not say how many {unit} a pack holds: write that number"
        return found or unsaid
    return Message(
        f"{quoted(text)} depends on what the demand and the cost count: say so in a Unit column ",
        Message("or with ", Option("value", "each", "unit"), " (or kg, lb, case), "),
        Message("or ignore packs with ", Option("column", "", "pack_size")),
    )


def units_by_prices(text: str, ratio: float, decimal: Mark) -> float | None:
    """With no unit, the reading of pack text that makes the case price this many unit prices.

    >>> units_by_prices("4/2LB", 88 / 11, "."), units_by_prices("4/2LB", 88 / 22, ".")
    (8.0, 4.0)
    """
    with suppress(InputError):
        figures = re.findall(r"\d[\d.,]*", tidy(text))
        readings = [float(read_figure(figure, decimal).number) for figure in figures]
        for units in (*readings[:1], math.prod(readings), 1.0):
            if math.isclose(units, ratio, rel_tol=_ROUNDED_PRICES):
                return units
    return None
