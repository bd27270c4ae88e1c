"""A stored number as its format shows it: 0.2 as 20%, 123 as 00123, 45000 as a date.

Only what changes the meaning is kept. Rounding, grouping and currencies are left out.
"""

import datetime
import math
import operator
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from profiles.tables.files.grid import Native
from profiles.values.numbers import percent, plain
from profiles.values.relative import is_measure, is_pack
from profiles.values.units import time_words

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|e[-+]|am/pm|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[([<>]=?|<>|=) *(-?\d+\.?\d*)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_DIGITS = ("0", "#", "?", "general")
_SECONDS_A_DAY = 86_400
_LAST_DAY = 2_957_003  # the end of the year 9999, by either count of days
_EXACT_INTEGERS = 2**53


class CellFormat(NamedTuple):
    kind: Literal["number", "percent", "date", "elapsed"] = "number"
    zeros: int = 0  # the fewest digits shown
    suffix: str = ""  # text after the number, such as the "%" of 0"%"


def formatted(number: float, code: str, from_1904: bool = False) -> str:
    """The cell that an Excel format code makes of a number.

    >>> [formatted(2, code) for code in ("0%", '0"%"', "0_%", "000", '0 "weeks"', "d mmm yy")]
    ['200%', '2%', '2', '002', '2 weeks', '1900-01-02']
    """
    fitting = (each for condition, each in _sections(code) if _applies(condition, number))
    cell_format = next(fitting, CellFormat())
    if cell_format.kind in ("number", "percent") or not 0 <= number <= _LAST_DAY:
        return number_cell(number, cell_format)
    seconds = round(number * _SECONDS_A_DAY)
    if cell_format.kind == "elapsed" or seconds < _SECONDS_A_DAY:
        return time_cell(seconds)
    # Excel counts a 29 February 1900, which there never was.
    day_0 = (1904, 1, 1) if from_1904 else (1899, 12, 31 if number < 60 else 30)
    return date_cell(datetime.datetime(*day_0) + datetime.timedelta(seconds=seconds))


def number_cell(value: float, cell_format: CellFormat) -> str:
    if not math.isfinite(value):
        return "#NUM!"
    is_whole = value == int(value) and abs(value) < _EXACT_INTEGERS
    number = float(value if is_whole else f"{value:.15g}")  # all that a spreadsheet shows
    if cell_format.kind == "percent":
        text, code = percent(number), "0.00%"
    elif cell_format.zeros > 1 and is_whole and number >= 0:
        text, code = plain(number).zfill(cell_format.zeros), "0" * cell_format.zeros
    else:
        text, code = plain(number), ""
    if unit := cell_format.suffix and _unit(cell_format.suffix, cell_format.kind == "percent"):
        text, code = text + unit, f'{code or "General"}"{unit}"'
    return Native(text, value, code)


def date_cell(moment: datetime.datetime) -> str:
    moment = moment.replace(microsecond=0, tzinfo=None)
    if moment.time() == datetime.time():
        return Native(str(moment.date()), moment.date(), "yyyy-mm-dd")
    return Native(str(moment), moment, "yyyy-mm-dd hh:mm:ss")


def iso_date_cell(text: str) -> str:
    try:
        return date_cell(datetime.datetime.fromisoformat(text.strip()))
    except ValueError:
        return text


def time_cell(seconds: int) -> str:
    """A time of day, or a length of time."""
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if seconds < _SECONDS_A_DAY:
        return Native(text, datetime.time.fromisoformat(text), "hh:mm:ss")
    return Native(text, datetime.timedelta(seconds=seconds), "[h]:mm:ss")


def truth_cell(value: bool) -> str:
    return Native(str(value).upper(), value)


@lru_cache(maxsize=256)
def _unit(suffix: str, is_percent: bool) -> str:
    """Of the text after a number, what changes its size: a %, a pack, a measure and a time."""
    sign = "%" if "%" in suffix and not is_percent else ""
    word = re.split(r"[ /.]", suffix.strip())[0]
    counted = word if is_pack(word) or is_measure(word) else ""
    return " ".join([sign, *filter(None, (counted, time_words(suffix)))])


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[tuple[re.Match[str] | None, CellFormat]]:
    """The parts between semicolons. With no [<1] to choose among them, the first serves all."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    conditions = (next(filter(None, map(_CONDITION.fullmatch, each)), None) for each in sections)
    return list(zip(conditions, map(_cell_format, sections), strict=True))


def _applies(condition: re.Match[str] | None, number: float) -> bool:
    return not condition or bool(_COMPARISONS[condition[1]](number, float(condition[2])))


def _cell_format(tokens: list[str]) -> CellFormat:
    marks = [token.lower() for token in tokens]
    digits = [position for position, mark in enumerate(marks) if mark in _DIGITS]
    if any(map(_ELAPSED.fullmatch, marks)):
        return CellFormat("elapsed")
    # A 0 in a date is for parts of a second; elsewhere it means that the letters are only text.
    if {"y", "m", "d", "h", "s"} & set(marks) and (not digits or ":" in marks):
        return CellFormat("date")
    after = tokens[digits[-1] + 1 :] if digits else []
    suffix = "".join(token.strip('"\\') for token in after if token[0] not in "[_*")
    is_code = all(mark[0] in "0#[_" for mark in marks)
    zeros = marks.count("0") if is_code else 0
    return CellFormat("percent" if "%" in marks else "number", zeros, suffix)


def built_in_code(number: int) -> str:
    """What matters of a format that Excel knows by its number, in any language."""
    if number in (9, 10, 67, 68):
        return "0%"
    if number in (46, 79):
        return "[h]:mm:ss"
    dates = ((14, 22), (27, 36), (45, 47), (50, 58), (71, 81))
    return "yyyy-mm-dd" if any(first <= number <= last for first, last in dates) else ""
