"""Items' values: one cell's, under its header's unit, and one field's in many rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints
from profiles.errors import InputError, quoted
from profiles.tables.cells import is_blank, rough_number
from profiles.tables.scales import FRACTION, Scale
from profiles.tables.words import says_only
from profiles.values.fields import FIELDS
from profiles.values.numbers import Mark, percent, read_figure
from profiles.values.relative import SINGLE_WORDS, Relative, Value
from profiles.values.units import AMBIGUOUS, refuse_bare_percentage, time_words

CellValue: TypeAlias = Value | str | None  # a value, what is wrong, or nothing for an empty cell

_FRACTION = re.compile(r"(?:(\d{1,6}) )?(\d)/(\d) ?([^\W\d].*)")
_BARE = re.compile(r"[\d.,\s]+")
_HIGHEST_TAX = 0.5  # a bare number above it is a percentage


@lru_cache(maxsize=50_000)
def read_cell(key: str, cell: str, scale: Scale, decimal: Mark) -> CellValue:
    """A cell's own unit comes before its header's.

    >>> quarter = Scale("", "case", "per day", 90)
    >>> [read_cell("annual_demand", cell, quarter, ".") for cell in ("90", "7 each a week")]
    [Relative(number=365.0, word='case'), 365.0]
    """
    text = cell.strip()
    if is_blank(text) or (key == "max_order" and rough_number(text) == 0):
        return None  # programs write 0 where none is set
    if key == "selling_price" and not (rough_number(text) > 0 or "%" in text):
        return None  # as POA
    if key == "tax_rate":  # the decimal mark is settled by prices, and a rate has no thousands
        text, decimal = "0" if says_only(text, "untaxed") else text.replace(",", "."), "."
        scale = Scale("%" * (rough_number(text) >= _HIGHEST_TAX))
    part = _FRACTION.fullmatch(text) if key == "annual_demand" else None  # 1 1/2 gal
    if part and int(part[2]) < int(part[3]) and not time_words(part[4].split()[0]):
        text, decimal = f"{int(part[1] or 0) + int(part[2]) / int(part[3])!r} {part[4]}", "."
    try:
        return _scaled(key, text, scale, decimal)
    except InputError as error:
        return str(error)


def _scaled(key: str, text: str, scale: Scale, decimal: Mark) -> Value:
    field, has_time = FIELDS[key], bool(time_words(text))
    if scale.share == FRACTION and "%" not in text:
        with field.refusing(text):
            fraction = float(read_figure(text, decimal).number)
            refuse_bare_percentage(fraction)
        text, decimal = percent(fraction), "."
    added = ("%" * bool(scale.share and "%" not in text), scale.time) if not has_time else ()
    value = field.read(" ".join(filter(None, (text, *added))), decimal)
    number, word = value if isinstance(value, Relative) else (value, "")
    is_singles = not SINGLE_WORDS.isdisjoint(text.lower().replace("/", " ").split())
    if not (word or (has_time if key == "safety_days" else is_singles)):
        word = scale.counted
    number /= 1 if has_time else scale.periods
    return Relative(number, word) if word else number


@dataclass
class FieldValues:
    """Where a row has a word, its number is relative to the item."""

    numbers: Floats  # NaN where a cell is empty or bad
    words: NDArray[np.object_] | None = None

    @classmethod
    def of(cls, readings: Sequence[CellValue]) -> Self:
        kinds = set(map(type, readings))
        if kinds <= {float, type(None)}:
            return cls(np.array(readings, dtype=float))
        pairs = [
            each if isinstance(each, Relative) else (each if type(each) is float else np.nan, "")
            for each in readings
        ]
        numbers, words = zip(*pairs, strict=True)
        return cls(np.array(numbers), np.array(words, dtype=object) if Relative in kinds else None)

    @classmethod
    def multiples(cls, numbers: Floats, one: CellValue) -> "FieldValues":
        values = cls.of([one]).take(np.zeros(len(numbers), dtype=np.intp))
        values.numbers *= numbers
        return values

    def take(self, rows: Ints) -> "FieldValues":
        return FieldValues(self.numbers[rows], None if self.words is None else self.words[rows])

    def put(self, rows: Ints | Bools, values: "FieldValues") -> None:
        self.numbers[rows] = values.numbers
        if values.words is not None and self.words is None:
            self.words = np.full(len(self.numbers), "", dtype=object)
        if self.words is not None:
            self.words[rows] = "" if values.words is None else values.words

    def value(self, row: int) -> Value | None:
        number, word = float(self.numbers[row]), "" if self.words is None else self.words[row]
        return None if np.isnan(number) else Relative(number, word) if word else number


def unmarked_percentages(
    key: str, cells: Sequence[str], numbers: Floats, faults: Mapping[int, str], cost: Floats
) -> dict[int, str]:
    """Bare numbers that the rest of their column makes doubtful.

    A holding cost is doubted only above its row's unit `cost`, since it may be money.
    """
    if FIELDS[key].is_share:  # beside a bare 4, a bare 0.5 is more likely half a percent
        refused = (cells[row] for row in faults if _BARE.fullmatch(cells[row]))
        doubtful = (numbers >= 0.5) & any(rough_number(cell) > 1 for cell in refused)
    else:  # a bare 5 under 5%. Those with a period, such as 3% a week, say nothing of it
        doubtful = numbers >= (1 if key == "decay_rate" else np.maximum(cost, 5))
        ends = [c.strip()[-1:] for c in cells] if "%" in "".join(cells) and doubtful.any() else []
        doubtful &= 2 * ends.count("%") >= len(ends) - ends.count("") > 0
    return {
        row: f"{quoted(cells[row])} {AMBIGUOUS} in this column: write it with %"
        for row in np.flatnonzero(doubtful).tolist()
        if _BARE.fullmatch(cells[row])
    }
