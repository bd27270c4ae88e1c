"""What a header says of its numbers: a period, a percentage, a pack or a measure."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from profiles.tables.words import vocabulary, words_of
from profiles.values.currencies import is_currency, signs_in
from profiles.values.dates import month_number
from profiles.values.relative import PACK_WORDS, is_measure

FRACTION = "fraction"
PERIODS = vocabulary("words")["periods"]
PERIOD_ADVERBS = {word: noun for noun, words in PERIODS.items() for word in words["adverbs"]}
PERIOD_LETTERS = {word: noun for noun, words in PERIODS.items() for word in words["letters"]}

_NOUN = "|".join(("hour", *PERIODS))
_RATE = re.compile(rf"\b(?:(?:per|a|each|every) ({_NOUN})|({'|'.join(PERIOD_ADVERBS)}))\b")
_RECENT = "last|past|trailing|previous|prior|next|rolling|t|l"
_SPAN = re.compile(
    rf"\b(?:(?:in|over|for|per) )?(?:the )?(?:(?:(?:{_RECENT}) )?([1-9]\d{{0,2}}) ({_NOUN}|[dwmy])"
    rf"|(?:{_RECENT}) ({_NOUN})|ttm|ltm|(?:fy |cy |year )?20\d\d)\b"
)
_LENGTH = re.compile(rf"\b((?:working |business )?(?:{_NOUN}))\b")
_SYMBOL = re.compile(r"\(\s*(?:[DSCHIRLPA]|C[ochp]|LT|λ)\s*\)", re.IGNORECASE)
_TIME_LETTER = re.compile(r"(?<=time|life)[ _(]+([dhwy])\)?$")
_MONTH_ENDING = re.compile("(?:ar[iy]?|ier|[^a]o|ayo|rch|aart|ile?|let|st|stus|ber|bre)$")


class Scale(NamedTuple):
    """How to read a column's bare numbers."""

    share: str = ""  # "%", or FRACTION where 0.25 is 25%
    counted: str = ""  # what they count, or are the price of: case, kg
    time: str = ""  # per week, or weeks
    periods: int = 1  # how many of that time they cover

    def __bool__(self) -> bool:
        return any(self[:3])


class Heading(NamedTuple):
    """A header, taken apart."""

    words: tuple[str, ...]  # those that are none of the below
    periods: tuple[Scale, ...]  # "weekly" or "per week" first; then "last 90 days", "2026"
    is_rate: bool  # whether the first of those is a rate
    lengths: tuple[str, ...]  # a unit of time on its own: "(weeks)"
    counted: tuple[str, ...]
    units: frozenset[str]  # which it has of: period, length, counted, percent, money

    def scale(self, taken: Collection[str]) -> Scale:
        """For a field that takes these kinds of unit. Sold (litres/kg) names no one measure."""
        has = self.units.intersection(taken)
        scale = self.periods[0] if "period" in has else Scale()
        if "length" in has:
            scale = Scale(time=f"{self.lengths[-1].replace('business', 'working')}s")
        counted = self.counted[-1] if "counted" in has and not self.has_two_measures else ""
        return scale._replace(share="%" * ("percent" in has), counted=counted)

    @property
    def has_two_measures(self) -> bool:
        return sum(map(is_measure, self.counted)) > 1


@lru_cache(maxsize=8192)
def heading_of(header: str) -> Heading:
    """
    >>> heading_of("Avg cases sold, last 90 days").scale({"counted", "period"})
    Scale(share='', counted='case', time='per day', periods=90)
    """
    header = _TIME_LETTER.sub(lambda found: f" {PERIOD_LETTERS.get(found[1], 'hour')}", header)
    text = " ".join(words_of(_SYMBOL.sub(" ", header)))
    rates = [Scale(time=f"per {n or PERIOD_ADVERBS[adverb]}") for n, adverb in _RATE.findall(text)]
    text = _RATE.sub("", text)
    spans = [
        Scale(time=f"per {PERIOD_LETTERS.get(noun, noun) or one or 'year'}", periods=int(n or 1))
        for n, noun, one in _SPAN.findall(text)
    ]
    lengths = tuple(_LENGTH.findall(text := _SPAN.sub("", text)))
    words = _LENGTH.sub("", text).split()
    counted = tuple(filter(is_counted, words))
    currencies = [word for word in words if word[1:] and is_currency(word)]
    units = {"period": rates or spans, "length": lengths, "counted": counted}
    units |= {"percent": ["%"] * ("%" in words), "money": [*currencies, *signs_in(header)]}
    rest = tuple(word for word in words if word not in (*counted, *currencies, "%"))
    kinds = frozenset(filter(units.get, units))
    return Heading(rest, (*rates, *spans), bool(rates), lengths, counted, kinds)


def month_in(word: str) -> int | None:
    """
    >>> [month_in(word) for word in ("mar", "march", "marzo", "margin")]
    [3, 3, 3, None]
    """
    return month_number(word) if len(word) <= 4 or _MONTH_ENDING.search(word) else None


def is_counted(word: str) -> bool:
    return word in PACK_WORDS or word in ("dozen", "doz", "gallon", "gal") or is_measure(word)
