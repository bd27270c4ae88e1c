"""What a cell holds, in any kind of sheet: nothing, a text, a unit, a yes or a number."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from math import isnan

import numpy as np

from engine.arrays import Floats
from profiles.errors import InputError
from profiles.tables.files.grid import Native
from profiles.tables.words import says_only, words_of
from profiles.values.currencies import is_currency
from profiles.values.dates import is_date
from profiles.values.numbers import Mark, read_figure
from profiles.values.units import introduces_a_pack

NOT_PLAIN = np.inf  # stands for a cell such as "2 cases" or "lots", which needs a closer look

_NOTHING = frozenset({"", "-", "–", "—", "n/a", "na", "none", "null"})
_BEFORE_A_DIGIT = re.compile(r"[\s(~<>+-]*(\D{0,12}?)[\s.,-]*\d")
_LEADS = re.compile(r"x|net|loses|half.?life( of)?", re.IGNORECASE)
_AROUND = re.compile(r"([^\d.,+\n-]{0,5})[\d.,]+([^\d\n]{0,5})")
_AS_ONES = str.maketrans("23456789", "11111111")
_KEPT_AS_TEXT = re.compile(r"""'(\d\S*)|="(.+)["]""")


def is_blank(cell: str) -> bool:
    return cell.strip().casefold() in _NOTHING


def text_in(cell: str) -> str:
    """Without what keeps a spreadsheet from taking it for a number.

    >>> [text_in(cell) for cell in ("'00123", '="007"', "'Nduja", " n/a ")]
    ['00123', '007', "'Nduja", '']
    """
    kept = _KEPT_AS_TEXT.fullmatch(text := cell.strip())
    return kept[1] or kept[2] if kept else "" if is_blank(text) else text


@lru_cache(maxsize=4096)
def unit_in(cell: str) -> str:
    """
    >>> [unit_in(cell) for cell in ("per kg", "/ l", "CS")]
    ['kg', 'l', 'case']
    """
    unit = re.sub(r"(?i)^(?:per |pro |je |by the |\W? ?/) *", "", text_in(cell))
    return "case" if words_of(unit) == ("case",) else unit


def yes_or_no(cell: str) -> bool | None:
    return True if says_only(cell, "yes") else False if says_only(cell, "no") else None


def has_letters(cell: str) -> bool:
    return re.search(r"[^\W\d_]", cell) is not None


def is_bare_number(cell: str) -> bool:
    return has_figure(cell) and not has_letters(cell)


def is_written_date(cell: str) -> bool:
    """A bare number may be a count of days, but more likely is not."""
    return is_date(cell) and isnan(rough_number(cell))


def has_figure(cell: str) -> bool:
    """Whether a cell is a number, with whatever unit.

    >>> [has_figure(cell) for cell in ("EUR 5", "6 weeks", "case of 6", "Cat 6 cable", "SKU-1")]
    [True, True, True, False, False]
    """
    if cell[:1].isdigit():
        return True
    if not (match := _BEFORE_A_DIGIT.match(cell)):
        return False
    return bool(is_currency(match[1]) or _LEADS.fullmatch(match[1]) or introduces_a_pack(match[1]))


@lru_cache(maxsize=50_000)
def rough_number(cell: str) -> float:
    """For judging a sheet before its decimal mark is settled. NaN if the cell has none."""
    for decimal in (None, "."):
        with suppress(InputError):
            return float(read_figure(cell, decimal).number)
    return np.nan


def in_file_style(cells: Sequence[str], decimal: Mark) -> Sequence[str]:
    """A workbook's own numbers have a point, whatever mark its text cells have."""
    if decimal == "," and Native in set(map(type, cells)):
        return [cell.with_comma() if type(cell) is Native else cell for cell in cells]
    return cells


def plain_numbers(cells: Sequence[str], decimal: Mark, *, money: bool = False) -> Floats:
    """A whole column at once: NaN for an empty cell, and NOT_PLAIN for any but a number.

    With `money`, cells may have the currency that the column's first number has.

    >>> plain_numbers(["$1,234.50", "", "POA", "$2"], ".", money=True).tolist()
    [1234.5, nan, inf, 2.0]
    """
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", "?") for cell in cells)
    elif not text.encode("ascii", "replace").translate(None, b"0123456789\n" + decimal.encode()):
        with suppress(ValueError):
            return _floats(cells if decimal == "." else text.replace(",", ".").split("\n"))
    first = next(filter(None, map(_AROUND.fullmatch, cells[:30])), None) if money else None
    is_money = first and all(is_currency(each.strip()) for each in first.groups())
    before, after = first.groups() if first and is_money else ("", "")
    odd, shapes = _odd_lines(before, after, decimal), set(text.translate(_AS_ONES).split("\n"))
    if odd.search("\n".join(["", *shapes])):  # which are few, however many the cells
        text = odd.sub("\n?", f"\n{text}")[1:]
    for mark in filter(None, (before, after, "," if decimal == "." else ".")):
        text = text.replace(mark, "")
    return _floats(text.replace(",", ".").replace("?", "inf").split("\n"))


def _floats(texts: Sequence[str]) -> Floats:
    texts = texts if all(texts) else [text or "nan" for text in texts]
    return np.fromiter(map(float, texts), float, len(texts))


@cache
def _odd_lines(before: str, after: str, decimal: Mark) -> re.Pattern[str]:
    mark, thousands = (r"\.", ",") if decimal == "." else (",", r"\.")
    number = rf"(?:[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}})+|[0-9]+)(?:{mark}[0-9]+)?"
    return re.compile(rf"\n(?!-?{re.escape(before)}{number}{re.escape(after)}$).+", re.MULTILINE)
