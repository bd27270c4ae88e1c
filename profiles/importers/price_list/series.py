"""Several columns that give one field: demand by month or week, and prices by quantity."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TypeAlias, get_args

import numpy as np

from engine.model import RANGES
from profiles.errors import InputError, quoted
from profiles.importers.price_list.values import FieldValues, read_cell
from profiles.tables.cells import NOT_PLAIN, is_blank, plain_numbers
from profiles.tables.fields import BY_WORDS, SheetField
from profiles.tables.scales import PERIOD_LETTERS, Scale, heading_of, month_in
from profiles.tables.schema import LAST_RESORT, Column, Match, Sample
from profiles.tables.sheet import Block, Sheet
from profiles.tables.words import word_set, words_of
from profiles.values.dates import DateOrder, read_date
from profiles.values.relative import Relative, Value

_Label: TypeAlias = tuple[str, tuple[str, ...]]  # a period, or "" for a date; and the other words

_RANK = 3 * LAST_RESORT + BY_WORDS  # after any one whole column
_DAYS_APART = {"month": (28, 31), "week": (7, 7), "quarter": (89, 92), "day": (1, 1)}
_YEAR_AND_MONTH = re.compile(r"\b(?:20\d\d (?:0?[1-9]|1[0-2])|(?:0?[1-9]|1[0-2]) 20\d\d)\b")
_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}")
_NUMBER = r"\d+(?:[.,]\d{3})*"
_LEAST = re.compile(
    rf"({_NUMBER})(?=[^\d]{{0,12}}(?:\+|or more|이상))|({_NUMBER}) ?(?:-|–|to) ?{_NUMBER}"
    rf"|(?:>=|≥|@|\b(?:from|min\.?|ab|d[èe]s|partir de|desde|da|vanaf)) ?({_NUMBER})",
    re.IGNORECASE,
)
_YEARS = re.compile(r"20[1-4]\d ?[-–] ?(?:20)?[1-4]\d\b")
_BESIDE_A_BREAK = word_set(
    "price cost purchase unit each piece per net quantity from minimum or more to for break"
)


def series_in(sample: Sample, demand: SheetField) -> Iterator[Match]:
    """Each run of periods whose other words, if any, speak of demand."""
    for (period, rest), group in period_groups(sample.header, demand).items():
        filled = [position for position in group if sample.filled(position)]
        if not filled or not all(map(sample.has_figures, filled)):
            continue
        first, *others = [n for n in group if filled[0] <= n <= filled[-1]]  # not those yet to come
        headers = [sample.header[position] for position in (first, *others)]
        # Named months follow each other, or else some are other words: Out, Set, Mark.
        months = [month for text in headers for word in words_of(text) if (month := month_in(word))]
        in_order = {(later - earlier) % 12 for earlier, later in pairwise(months)} <= {0, 1, 11}
        if (period := period or _step(headers)) and others and in_order:
            scale = Scale("", "".join(heading_of(" ".join(rest)).counted), f"per {period}")
            header = " to ".join(dict.fromkeys((headers[0], headers[-1])))
            column = Column(first, header, scale, others=tuple(others))
            yield Match(demand.key, _RANK + 2 * list(_DAYS_APART).index(period), column)


def period_groups(header: Sequence[str], demand: SheetField) -> dict[_Label, list[int]]:
    groups: defaultdict[_Label, list[int]] = defaultdict(list)
    for position, text in enumerate(header):
        if label := _label(text):
            rest = heading_of(" ".join(label[1]))
            is_demand = not rest.words or any(not others for _, others in demand.fits(rest.words))
            if is_demand and "percent" not in rest.units and not rest.counted[1:]:
                groups[label].append(position)
    return {label: positions for label, positions in groups.items() if positions[1:]}


def _label(header: str) -> _Label | None:
    """
    >>> _label("Sales Jan-27"), _label("Wk 3"), _label("Vitamin D")
    (('month', ('sale',)), ('week', ()), None)
    """
    if "money" in heading_of(header).units:
        return None
    if date := _DATE.search(header):
        return "", tuple(w for w in words_of(header.replace(date[0], " ")) if not w.isdigit())
    words = words_of(header)
    letters = [word for word in words if not word[0].isdigit() and word != "fy"]
    for word in letters:
        numbered = PERIOD_LETTERS.get(word, word) if len(letters) < len(words) else ""
        if (period := "month" if month_in(word) else numbered) in _DAYS_APART:
            return period, tuple(other for other in letters if other != word)
    has_month = _YEAR_AND_MONTH.search(" ".join(words)) and not re.search(r"\d{5}", header)
    return ("month", tuple(letters)) if has_month else None


def _step(headers: Sequence[str]) -> str:
    """The period between dates, in whichever order of day and month spaces them evenly."""
    texts, found = [date[0] for date in map(_DATE.search, headers) if date], set()
    for order in get_args(DateOrder):
        with suppress(InputError):
            days = sorted(read_date(text, order).toordinal() for text in texts)
            gaps = [later - earlier for earlier, later in pairwise(days)] or [0]
            found |= {k for k, (a, b) in _DAYS_APART.items() if a <= min(gaps) <= max(gaps) <= b}
    return found.pop() if len(found) == 1 else ""


def averaged(sheet: Sheet, block: Block, faults: dict[int, str]) -> FieldValues:
    """Demand across several periods. An empty one counts as none sold, unless all are empty."""
    key, periods = "annual_demand", []
    column = sheet.columns[key]
    for cells in (sheet.cells(block, key, n) for n in column.positions):
        periods.append(numbers := plain_numbers(cells, sheet.decimal))
        for row in np.flatnonzero(numbers == NOT_PLAIN).tolist():
            count = read_cell("min_order", cells[row], Scale(), sheet.decimal)
            numbers[row] = count if isinstance(count, float) else np.nan
            if not (isinstance(count, float) or is_blank(cells[row])):
                faults[row] = f"{quoted(cells[row])} is not a number of units"
    total = np.where(np.isnan(periods).all(axis=0), np.nan, np.nansum(periods, axis=0))
    values = FieldValues.multiples(total, read_cell(key, "1", column.scale, "."))
    values.numbers /= len(periods)
    for row in np.flatnonzero(~(RANGES[key].admits(values.numbers) | np.isnan(total))).tolist():
        faults.setdefault(row, f"these add up to {total[row]:g}, which is no demand to plan")
    values.numbers[list(faults)] = np.nan
    return values


def least_quantity(header: str) -> Value | None:
    """The quantity from which a column's price holds.

    >>> [least_quantity(text) for text in ("Price 5+ cases", "Preis ab 1.000", "Price 2024-25")]
    [Relative(number=5.0, word='case'), 1000.0, None]
    """
    if _YEARS.search(header) or not (found := _LEAST.search(header)):
        return None
    rest = heading_of(header.replace(found[0], " "))
    words = {word for word in rest.words if not word[0].isdigit()}
    if rest.units - {"money", "counted"} or words - _BESIDE_A_BREAK:
        return None
    if words.isdisjoint({"price", "cost"}) and "+" not in header:
        return None
    number = float(re.sub(r"\D", "", next(filter(None, found.groups()))))
    return Relative(number, rest.counted[-1]) if rest.counted else number


def break_columns(sample: Sample) -> Iterator[Match]:
    """A column for one unit or one case is the list price, and the others are its breaks."""
    breaks = []
    for position, header in enumerate(sample.header):
        if (least := least_quantity(header)) is None or not sample.has_figures(position):
            continue
        if number_of(least) <= 1:
            yield Match("unit_cost", _RANK - BY_WORDS, sample.column(position))
        else:
            breaks.append(position)
    if breaks:
        header = ", ".join(sample.header[position] for position in breaks)
        yield Match("price_breaks", 0, Column(breaks[0], header, others=tuple(breaks[1:])))


def number_of(value: Value) -> float:
    return value.number if isinstance(value, Relative) else value
