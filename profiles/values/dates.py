"""Dates and days of the week, as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date, timedelta
from itertools import groupby
from typing import Literal, TypeAlias, get_args

from profiles.errors import InputError, Message, Option, quoted
from profiles.values.numbers import tidy

DateOrder: TypeAlias = Literal["day-first", "month-first"]

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EARLIEST, LATEST = date(1900, 1, 1), date(2999, 12, 31)
_LONGEST_CLOSURE_DAYS = 366
_RECENT_DAYS = 10

# The patterns are left as text, since most runs never need them compiled.
# How each month's name starts in English, German, French, Spanish, Portuguese, Italian or Dutch.
_MONTHS = [
    f"(?:{starts})[a-z]{{0,7}}"
    for starts in (
        *("jan|ene|gen", "fe[bv]", "mar|maa|mrz|mrt", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu"),
        *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|dic"),
    )
]
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|(?:s|nes|rs|ur)?days?)?"
_TIME = r"(?:t|,? |_)(?:(?:at|um|à|às|alle|om|오[전후]) )?\d{1,2}[:h]\d\d.{0,25}$"
# The ends of 1st, 1er and 1º, small words, and the weekday after a Korean date.
_CLOCK = re.compile(r"(?:오([전후]) )?(\d\d?):(\d\d)(?::(\d\d))?\s?(?:([AaPp])\.?[Mm])?")
_NOISE = r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:of|del?)\b|\(\w\)|\w요일|[年月日년월일]"
_LEADING_WORD = r"^[^\W\d]+(?:-feira)?\.?,? ?(?:(?:den|le) )?"
_FOREIGN_WEEKDAY = (
    r"(?:mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo|lun|mar|mer|mié|jeu|jue|gio|ven|vie|s[aá][bm]|dim|dom"
    r"|seg|ter|qua|qui|sex)\b|\w+(?:tag|dag|d[iì]|-feira)\b|mittwoch|dimanche|lunes|martes"
    r"|mi[eé]rcoles|jueves|viernes|s[aá]ba[dt]o|domingo|domenica"
)
_YEAR_FIRST = r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?|(\d{4})(\d\d)(\d\d)"
_YEAR_LAST = r"(\d\d?)([-/. ]) ?(\d\d?)[-/. ] ?(\d{4}|\d\d)\.?"
_SPAN = r" (?:to|until|through|-) | ?(?:–|—|\.\.+) ?"


class AmbiguousDate(InputError):
    """The day and the month could stand either way round."""


def unsettled(doubt: str) -> InputError:
    """For a sheet with an `AmbiguousDate`."""
    orders = (Option("dates", order) for order in get_args(DateOrder))
    either = Message.joined(" or ", orders)
    return InputError(f"{doubt}, and the other dates do not settle it. Add ", either, ".")


def read_date(text: str, order: DateOrder | None = None) -> date:
    """A date with its year. Any time of day is dropped.

    >>> {str(read_date(text)) for text in ("2027-01-14T08:30", "Thu 14 Jan 2027", "1/14/27")}
    {'2027-01-14'}
    """
    readings = _readings(text)
    if order and readings and order not in readings:
        raise InputError(f"does not fit this file, whose dates are {order}")
    found = {readings[order]} if order and readings else set(readings.values())
    if not found:
        raise InputError("is not a date with its year: try 2027-01-14 or 14 Jan 2027")
    if len(found) > 1:
        either = " or ".join(f"{day.day} {day:%b %Y}" for day in readings.values())
        raise AmbiguousDate(f"could be {either}")
    return found.pop()


def is_date(text: str) -> bool:
    return bool(_readings(text) or serial_date(text))


def order_ending_near(texts: Collection[str], today: date) -> DateOrder | None:
    """For a few days' records that fit either way: the one order that has them end just now.

    >>> order_ending_near(["01/02/2027", "02/02/2027"], date(2027, 2, 3))
    'day-first'
    """
    found = [each for each in map(_readings, texts) if len(each) == 2]
    lasts = {order: max(each[order] for each in found) for order in found[0]} if found else {}
    recent = [order for order, last in lasts.items() if 0 <= (today - last).days <= _RECENT_DAYS]
    if len(recent) == 2:  # as with a last day of 02/02: then the days lie close together
        firsts = {order: min(each[order] for each in found) for order in lasts}
        recent = [order for order in lasts if (today - firsts[order]).days <= 2 * _RECENT_DAYS]
    return recent[0] if len(recent) == 1 else None


def order_shown(texts: Iterable[str]) -> DateOrder | None:
    """Which of day and month comes first, by most of the dates that fit only one way.

    >>> order_shown(["01/02/2027", "13/02/2027"]), order_shown(["01/02/2027"])
    ('day-first', None)
    """
    shown = [order for found in map(_readings, set(texts)) if len(found) == 1 for order in found]
    lead = shown.count("day-first") - shown.count("month-first")
    return None if not lead else "day-first" if lead > 0 else "month-first"


def time_of_day(text: str) -> int | None:
    """The seconds since midnight of a time, which may follow a date.

    >>> time_of_day("2027-01-04 21:30"), time_of_day("12:00:05 a.m."), time_of_day("오후 1:00")
    (77400, 5, 46800)
    """
    if not (found := _CLOCK.search(text)):
        return None
    hours, half = int(found[2]), found[1] or found[5]
    hours = hours % 12 + 12 * (half in "Pp후") if half else hours
    return 3600 * hours + 60 * int(found[3]) + int(found[4] or 0)


def month_number(word: str) -> int | None:
    """From 1, for a month's name or its abbreviation."""
    if korean := re.fullmatch(r"(0?[1-9]|1[0-2])월", word):
        return int(korean[1])
    bare = unicodedata.normalize("NFD", word.lower()).encode("ascii", "ignore").decode()
    return next((n for n, month in enumerate(_MONTHS, 1) if re.fullmatch(month, bare)), None)


def typed_date(raw: object) -> date:
    """One date on its own, as a file keeps it: with its year."""
    if isinstance(raw, date) and EARLIEST.year <= raw.year <= LATEST.year:
        return date(raw.year, raw.month, raw.day)
    try:
        return read_date(str(raw))
    except InputError as error:
        mend = ": write the one that you mean" if isinstance(error, AmbiguousDate) else ""
        raise InputError(f"{quoted(raw)} {error}{mend}") from None


def date_near(text: str, today: date) -> date:
    """A date as it is typed, in any field or flag. With no year it is the nearest such day.

    >>> typed = ("yesterday", "Fri", "last Fri", "in 2 weeks", "3 days ago", "25 Dec", "14/1")
    >>> [f"{date_near(text, date(2027, 1, 4)):%d %b}" for text in typed]
    ['03 Jan', '08 Jan', '01 Jan', '18 Jan', '01 Jan', '25 Dec', '14 Jan']
    """
    words = tidy(text).lower()
    if (days := _days_from(today, words)) is not None:
        return typed_date(today + timedelta(days))
    if _readings(text):
        return typed_date(text)
    mark = "." if re.fullmatch(r"\d\d?\.\d\d?\.", words) else " "  # 14.1. is day first
    years = [_readings(f"{words.rstrip('.')}{mark}{today.year + n}") for n in (-1, 0, 1)]
    found = {
        min((each[order] for each in years if order in each), key=lambda day: abs(day - today))
        for readings in years
        for order in readings
    }
    if len(found) > 1:
        either = " or ".join(f"{day.day} {day:%b}" for day in sorted(found))
        raise AmbiguousDate(f"{quoted(text)} could be {either}: write the one that you mean")
    if not found:
        raise InputError(f"{quoted(text)} is not a date: try 2027-01-14, 14 Jan, Fri or yesterday")
    return found.pop()


def with_years(text: str, today: date) -> str:
    """Typed dates and spans, written out for `read_dates`. What is no date is left to it."""

    def written(part: str) -> str:
        with suppress(InputError):
            ends = re.split(_SPAN, part.strip(), maxsplit=1)
            return " to ".join(str(date_near(end, today)) for end in ends)
        return part

    return ";".join(map(written, _listed(text)))


def serial_date(text: str, from_1904: bool = False) -> date | None:
    """A spreadsheet's count of days, where a date has lost its format."""
    serial = re.fullmatch(r"([3-6]\d{4})(?:[.,]\d+)?", text)
    day_0 = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
    return day_0 + timedelta(int(serial[1])) if serial else None


def read_dates(raw: object) -> frozenset[date]:
    """Dates and spans of them: a list, or text with commas between."""
    if isinstance(raw, str):
        raw = _listed(raw)
    found: set[date] = set()
    for part in raw if isinstance(raw, list) else [raw]:
        ends = re.split(_SPAN, part.strip(), maxsplit=1) if isinstance(part, str) else [part]
        if ends != [""]:
            first, last = typed_date(ends[0]), typed_date(ends[-1])
            if not 0 <= (length := (last - first).days) <= _LONGEST_CLOSURE_DAYS:
                raise InputError(f"{quoted(part)} must run forwards, for a year at most")
            found.update(first + timedelta(days) for days in range(length + 1))
    return frozenset(found)


def write_dates(dates: Iterable[date]) -> str:
    """With each run of days as a span.

    >>> write_dates(read_dates("Dec 24, 2026 to 26/12/2026; 1 Jan 2027"))
    '2026-12-24 to 2026-12-26, 2027-01-01'
    """
    runs = groupby(enumerate(sorted(dates)), lambda pair: pair[1].toordinal() - pair[0])
    days = [[str(day) for _, day in run] for _, run in runs]
    return ", ".join(" to ".join(dict.fromkeys((run[0], run[-1]))) for run in days)


def read_weekdays(raw: object) -> frozenset[int]:
    """Days of the week, with Monday as 0. None at all stands for any day.

    >>> [sorted(read_weekdays(text)) for text in ("Mon, Thu", "Sat-Mon", "daily")]
    [[0, 3], [0, 5, 6], []]
    """
    text = tidy(", ".join(map(str, raw)) if isinstance(raw, list) else str(raw)).lower()
    text = re.sub(r"daily|(?:every|any) ?day|any|all", "mon-sun", text)
    text = text.replace("weekdays", "mon-fri").replace("weekends", "sat-sun")
    text = re.sub(r"\.? ?(?:[-–—]|\b(?:to|through|thru)\b) ?", "-", text)
    found: set[int] = set()
    for part in filter(None, re.split(r"[,;/&+. ]+|\b(?:and|every|on)\b", text)):
        first, last = (_weekday(end) for end in (part.partition("-")[0], part.split("-", 1)[-1]))
        found.update((first + days) % 7 for days in range((last - first) % 7 + 1))
    return frozenset(found if len(found) < len(WEEKDAYS) else ())


def write_weekdays(days: Iterable[int]) -> str:
    return ", ".join(WEEKDAYS[day] for day in sorted(days))


def _listed(text: str) -> list[str]:
    """The comma in "Dec 24, 2026" is not between two dates."""
    return re.split(r"[;,]|\band\b", re.sub(r",(?= ?\d{4}(?![-/.\d]))", " ", tidy(text)))


def _days_from(today: date, words: str) -> int | None:
    """A weekday alone is the coming one, which may be today."""
    if named := re.fullmatch(rf"(?:(last|next) )?({_WEEKDAY})\.?", words):
        ahead = (_weekday(named[2]) - today.weekday()) % 7
        return {"last": ahead - 7, "next": ahead or 7}.get(named[1], ahead)
    if span := re.fullmatch(r"in (\d{1,3}) (day|week)s?|(\d{1,3}) (day|week)s? ago", words):
        count = int(span[1]) if span[1] else -int(span[3])
        return count * (7 if "week" in words else 1)
    return {"yesterday": -1, "today": 0, "tomorrow": 1}.get(words)


def _weekday(word: str) -> int:
    starts = [n for n, name in enumerate(WEEKDAYS) if name.lower().startswith(word[:3])]
    if len(starts) != 1 or (word[3:] and not re.fullmatch(_WEEKDAY, word)):
        raise InputError(f"{quoted(word)} is not a day of the week: try Mon, Thu or Mon-Fri")
    return starts[0]


def _readings(text: str) -> dict[DateOrder, date]:
    """The date under each order that gives one."""
    words = _bare(text)
    if match := re.fullmatch(_YEAR_LAST, words):
        first, mark, second, year = match.groups()
        day_first = _date(year, second, first)
        month_first = None if mark == "." else _date(year, first, second)  # nobody dots it
    elif match := re.fullmatch(_YEAR_FIRST, words):
        day_first = month_first = _date(*filter(None, match.groups()))
    else:
        day_first = month_first = _with_named_month(words)
    both: dict[DateOrder, date | None] = {"day-first": day_first, "month-first": month_first}
    return {order: day for order, day in both.items() if day}


def _bare(text: str) -> str:
    """Without its time of day, its weekday, and the small words between its parts."""
    words = re.sub(_NOISE, " ", re.sub(_TIME, "", tidy(text[:80]).lower())).strip()
    if re.match(rf"{_WEEKDAY}\b|{_FOREIGN_WEEKDAY}", words):
        rest = re.sub(_LEADING_WORD, "", words)
        if not words.startswith("mar") or not re.fullmatch(r"\d*\W*\d*", rest):  # Mar 5 2027
            return rest
    return words


def _with_named_month(words: str) -> date | None:
    names, numbers = re.findall(r"[^\W\d]+", words), re.findall(r"\d+", words)
    if len(names) != 1 or len(numbers) != 2 or not (month := month_number(names[0])):
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, str(month), day) if len(year) in (2, 4) else None


def _date(year: str, month: str, day: str) -> date | None:
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        found = date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if EARLIEST <= found <= LATEST else None
