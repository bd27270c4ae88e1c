"""The days, weeks or months that a sheet's dates stand for, decided once for the file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from engine.demand import Period
from profiles.errors import InputError, quoted
from profiles.tables.words import words_of
from profiles.values.dates import (
    AmbiguousDate,
    DateOrder,
    month_number,
    read_date,
    serial_date,
    unsettled,
)
from profiles.values.numbers import tidy

_ENDING = r"w/?e\b|(?:week|wk)[ _-]*end(?:ing|ed|s)?"
_WEEK_WORD = "w|wk|week|[ck]w|(?:kalender)?woche|sem|semaine|semana|sett|settimana"
_WEEK_OF = re.compile(
    rf"^(?:({_ENDING})|w/?[cb]\b"
    rf"|(?:{_WEEK_WORD}) (?:of|commencing|beginning|starting|vom|du|del?|van))[ .:]*"
)
_UNTIL = re.compile(r"(?: (?:to|-) | ?[–—] ?).*")
_YEAR = r"((?:19|20)\d\d)"
_WEEK = re.compile(rf"(?:{_YEAR}\W*)?(?:{_WEEK_WORD})[\W_]*(\d{{1,3}})(?:\W+{_YEAR})?")
_DAY = re.compile(r"(?:d|day)[\W_]*(\d{1,4})")
_MONTH = re.compile(rf"{_YEAR}[\Wm]*(\w{{1,12}})\.?|(\w{{1,12}})\W+{_YEAR}")
# Without a year, only a whole name or a short form is a month, or "Marble 2" would be a date.
_MONTH_WORD = (
    r"[^\W\d]{3,4}|\d\d?월|mar(?:ch|[zç]o)|maart|a[pbv]rile?|aug(?:ust|ustus)|agosto|enero|maggio"
    r"|giugno|luglio|ju[nl][ih]o|juillet|[a-zé]+(?:uar[yi]?|ember|ober|vier|rier|[mou]br[eo])"
    r"|janeiro|fevereiro|febrero|gennaio|febbraio"
)
_NAMED = re.compile(rf"(?:(\d\d?)(?![\d월])\W*(?:de )?)?({_MONTH_WORD})\W*(\d\d?)?")
_DAY_AND_MONTH = re.compile(r"\D*\d\d?[-/. ]+\d\d?[-/. ]")
_MOSTLY = 0.75


class _PartialDate(NamedTuple):
    """What one text says. Without its year, it has a month, a number or both instead of a day."""

    period: Period | None  # None for a plain date, which may stand for any
    day: int = 0
    month: int = 0
    number: int = 0


@dataclass(frozen=True)
class Periods:
    period: Period
    starts: list[int]  # for each text: its period's first day, or 0
    faults: dict[int, str]  # by text
    order: DateOrder | None  # where it matters
    undated: bool  # they have no year, so they were taken to run up to today


def is_period(text: str) -> bool:
    """Whether text names a day, a week or a month.

    >>> [is_period(text) for text in ("1/2/27", "Wk 3", "Mar-26", "2026-07", "Mars bar", "2026")]
    [True, True, True, True, False, False]
    """
    try:
        return bool(_read_one(text, None))
    except InputError as error:
        return isinstance(error, AmbiguousDate)


def read_periods(
    texts: Sequence[str],
    order_of: Callable[[Sequence[str], date], DateOrder | None],
    today: date,
    header: str,
    usual: Period | None = None,
) -> Periods:
    """The texts are distinct, and in the sheet's order. `header` is that of their column.

    One or two plain dates cannot show what they stand for. The header may, or else it is `usual`.
    """
    bare = list(map(_bare, texts))
    order = order_of(bare, today)
    dates: dict[int, _PartialDate] = {}
    faults = {}
    for n, text in enumerate(texts):
        try:
            dates[n] = _read_one(text, order)
        except AmbiguousDate as error:
            raise unsettled(f"{quoted(text)} {error}") from None
        except InputError as error:
            empty = "its date is empty: give every row its date"
            faults[n] = f"{quoted(text)} {error}" if text.strip() else empty
    kinds = Counter((partial.period, bool(partial.day)) for partial in dates.values())
    period, dated = max(kinds, key=kinds.__getitem__, default=(Period.DAY, True))
    for n in [n for n, each in dates.items() if (each.period, bool(each.day)) != (period, dated)]:
        faults[n] = f"{quoted(texts[n])} is not written like the other dates"
        del dates[n]
    days = [each.day for each in dates.values()]
    if not dated:
        period, days, dated = _undated(list(dates.values()), period, today)
    found = period or _spacing(sorted(set(days)), _period_in(header) or usual)
    ending = not period and re.search(_ENDING, header, re.IGNORECASE) is not None
    starts = dict(zip(dates, _starts(days, found, ending), strict=True))
    listed = [starts.get(n, 0) for n in range(len(texts))]
    order = order if any(map(_DAY_AND_MONTH.match, bare)) else None
    return Periods(found, listed, faults, order, undated=not dated)


def _bare(text: str) -> str:
    """The first date of a span, with Korean and "marzo de 2027" in the usual forms."""
    words = _UNTIL.sub("", _WEEK_OF.sub("", tidy(text[:80]).lower()))
    words = re.sub(r"(\d+)주차?$", r"week \1", words)
    return re.sub(r"년 ?|(?<=\d)일$| del? (?=\d{4})", " ", words).strip()


def _read_one(text: str, order: DateOrder | None) -> _PartialDate:
    words = _bare(text)
    try:
        day = read_date(words, order).toordinal()
    except InputError as error:
        with suppress(ValueError):
            if not isinstance(error, AmbiguousDate) and (partial := _period_in_words(words)):
                return partial
        raise
    if week_of := _WEEK_OF.match(tidy(text[:80]).lower()):
        return _PartialDate(Period.WEEK, day - 6 if week_of[1] else day)
    return _PartialDate(None, day)


def _period_in_words(words: str) -> _PartialDate | None:
    if day := serial_date(words):
        return _PartialDate(None, day.toordinal())
    if match := _WEEK.fullmatch(words):
        if not (year := match[1] or match[3]):
            return _PartialDate(Period.WEEK, number=int(match[2]))
        first = date.fromisocalendar(int(year), 1, 1).toordinal()
        return _PartialDate(Period.WEEK, first + 7 * (int(match[2]) - 1))
    if match := _DAY.fullmatch(words):
        return _PartialDate(Period.DAY, number=int(match[1]))
    if match := _MONTH.fullmatch(words):
        year, name = match[1] or match[4], match[2] or match[3]
        month = int(name) if name.isdigit() else month_number(name) or 0
        return _PartialDate(Period.MONTH, date(int(year), month, 1).toordinal())
    if (match := _NAMED.fullmatch(words)) and (named := month_number(match[2])):
        return _PartialDate(None, month=named, number=int(match[1] or match[3] or 0))
    return None


def _undated(
    dates: list[_PartialDate], period: Period | None, today: date
) -> tuple[Period | None, list[int], bool]:
    """Their period if that is known, their days, and whether they had a year after all."""
    numbers = [each.number for each in dates]
    if period:
        if any(earlier >= 52 and later <= 1 for earlier, later in pairwise(numbers)):
            numbers = list(range(len(numbers)))  # the weeks run on into another year
        end = today.toordinal()
        return period, [end - (max(numbers) + 1 - n) * int(period.days) for n in numbers], False
    if not any(numbers):
        return Period.MONTH, _latest_before(dates, today), False
    new_months = sum(one.month != other.month for one, other in pairwise(dates))
    if min(numbers) >= 10 and new_months >= _MOSTLY * (len(dates) - 1):  # Mar-26 is a month
        years = [2000 + number if number < 70 else 1900 + number for number in numbers]
        firsts = [date(year, each.month, 1) for year, each in zip(years, dates, strict=True)]
        return Period.MONTH, [first.toordinal() for first in firsts], True
    return None, _latest_before(dates, today), False


def _latest_before(dates: list[_PartialDate], today: date) -> list[int]:
    """The last is the latest such day, and each of the others is near the one after it."""
    days: list[int] = []
    limit, year = today.toordinal(), today.year
    for partial in reversed(dates):
        near = [date(year + n, partial.month, 1).toordinal() for n in (1, 0, -1)]
        near = [first + max(partial.number - 1, 0) for first in near]
        days.append(next((day for day in near if day <= limit), near[-1]))
        limit, year = days[-1] + 180, date.fromordinal(days[-1]).year
    return days[::-1]


def _period_in(header: str) -> Period | None:
    if re.search(r"\bw/[bce]\b", header, re.IGNORECASE):
        return Period.WEEK
    return next((period for period in Period if period in words_of(header)), None)


def _spacing(days: list[int], likely: Period | None) -> Period:
    """What plain dates stand for, by the gaps between them."""
    gaps = [later - earlier for earlier, later in pairwise(days)]
    if len(gaps) < 2:
        return likely if likely and all(gap >= likely.days - 3 for gap in gaps) else Period.DAY
    if (usual := median_low(gaps)) < 7:
        return Period.DAY
    if usual == 7 and sum(gap % 7 == 0 for gap in gaps) >= _MOSTLY * len(gaps):
        return Period.WEEK
    if set(gaps) != {28} and sum(28 <= gap <= 31 for gap in gaps) >= _MOSTLY * len(gaps):
        return Period.MONTH
    if max(gaps) - min(gaps) <= usual // 30 and usual > 7:
        raise InputError(f"its dates are {usual} days apart: give sales by the day, week or month")
    return Period.DAY


def _starts(days: list[int], period: Period, ending: bool) -> list[int]:
    if period is Period.MONTH:
        return [date.fromordinal(day).replace(day=1).toordinal() for day in days]
    if period is Period.DAY or not days:
        return days
    ((weekday, _),) = Counter(day % 7 for day in days).most_common(1)
    nearest = [day + 3 - (day + 3 - weekday) % 7 for day in days]  # a holiday may shift a date
    return [day - 6 for day in nearest] if ending else nearest
