"""Numbers as a planner reads them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, cached_property

from engine import Item
from engine.model import DAYS_A_YEAR
from engine.money import decimals_of, to_coin
from profiles.values.relative import is_measure

_TOO_LONG = 1e16
_DAYS_WITHOUT_A_YEAR = 180
_NO_PLURAL = ("each", "dozen", "doz", "ctn", "pkt", "btl", "gal", "ltr", "stk")
_PLURAL_ENDINGS = (
    ("(?<=[^s]s)", ""),
    ("(?<=[xs])|(?<=[cs]h)", "es"),
    ("(?<=[^aeiou])y", "ies"),
    ("(?<=[al])f", "ves"),
)


def number(value: float, digits: int = 4) -> str:
    """At least this many significant digits, with no trailing zeros.

    >>> number(1234567.8), number(0.012345), number(600.0), number(1e-12)
    ('1,234,568', '0.01235', '600', '1e-12')
    """
    if not math.isfinite(value):
        return "infinity"
    if value and not 1e-6 <= abs(value) < _TOO_LONG:
        return f"{value:.{digits}g}"
    places = max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def exactly(value: float) -> str:
    return number(value, 12)


def fixed(value: float, places: int) -> str:
    return f"{value:,.{places}f}" if abs(value) < _TOO_LONG else number(value)


def counted(text: str | int, noun: str) -> str:
    """A figure with a noun of our own.

    >>> counted(1, "delivery"), counted(2, "delivery"), counted("1.5", "working day")
    ('1 delivery', '2 deliveries', '1.5 working days')
    """
    shown = f"{text:,}" if isinstance(text, int) else text
    return f"{shown} {noun if shown == '1' else plural(noun)}"


@cache
def plural(unit: str) -> str:
    """Of an item's unit. Measures, abbreviations and other languages stay as they are.

    >>> [plural(unit) for unit in ("", "box", "kg", "loaf", "tins", "EA")]
    ['units', 'boxes', 'kg', 'loaves', 'tins', 'EA']
    """
    unit = unit.strip() or "unit"
    last = unit.split()[-1]
    if not re.fullmatch("[A-Za-z][a-z]{2,}", last) or last.lower() in _NO_PLURAL or " of " in unit:
        return unit
    for ending, changed in _PLURAL_ENDINGS:
        if re.search(f"(?:{ending})$", unit):
            return re.sub(f"(?:{ending})$", changed, unit, count=1)
    return f"{unit}s"


def in_unit(text: str, unit: str = "") -> str:
    """A quantity with the item's unit.

    >>> in_unit("1", "pot"), in_unit("12", "pot"), in_unit("3", "2.5 kg block")
    ('1 pot', '12 pots', '3 x 2.5 kg block')
    """
    if unit[:1].isdigit():
        return f"{text} x {unit}"
    return f"{text} {(unit.strip() or 'unit') if text == '1' else plural(unit)}"


def units(quantity: float, unit: str = "") -> str:
    return in_unit(exactly(quantity), unit)


def about_units(quantity: float, unit: str = "") -> str:
    return in_unit(number(quantity), unit)


def places_counted(item: Item) -> int:
    """The decimals that its stock is counted to: one for what is weighed, else none."""
    return 1 if is_measure(item.unit) or (item.pack_size or 1) % 1 else 0


def countable(quantity: float, item: Item) -> str:
    """Stock to look for on a shelf: rounded up to whole units, or tenths of what is weighed."""
    steps = 10 ** places_counted(item)
    return units(math.ceil(quantity * steps * (1 - 1e-12)) / steps, item.unit)


def days(count: float) -> str:
    return counted(number(count), "day")


def cycle(years: float, digits: int = 3) -> str:
    return counted(number(years * DAYS_A_YEAR, digits), "day")


def years(value: float, digits: int = 4) -> str:
    """As the paper prints them: four places, or more where a cycle is very short."""
    return fixed(value, digits) if 0.1 <= value < _TOO_LONG else number(value, digits)


def years_apart(*values: float) -> list[str]:
    """With digits enough to tell different values apart.

    >>> years_apart(0.20001, 0.20002)
    ['0.20001', '0.20002']
    """
    distinct = len({years(value, 12) for value in values})
    digits = next(d for d in range(4, 13) if len({years(v, d) for v in values}) >= distinct)
    return [years(value, digits) for value in values]


def percent(share: float, digits: int = 4) -> str:
    return f"{number(100 * share, digits)}%"


def moment(when: datetime | float) -> str:
    local = when.astimezone() if isinstance(when, datetime) else datetime.fromtimestamp(when)
    return f"{local:%Y-%m-%d %H:%M}"


def short_day(day: date) -> str:
    return f"{day.day} {day:%b}"


def full_day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


class Dates:
    """Formats days for someone reading on `today` or, with None, for a program.

    >>> Dates(date(2027, 1, 4))(date(2027, 1, 7)), Dates(date(2027, 1, 4))(date(2028, 1, 7))
    ('Thu 7 Jan', 'Fri 7 Jan 2028')
    """

    def __init__(self, today: date | None) -> None:
        self.today = today

    def __call__(self, day: date | None) -> str:
        if day is None:
            return "never"
        if self.today is None:
            return day.isoformat()
        year = f" {day.year}" if abs((day - self.today).days) > _DAYS_WITHOUT_A_YEAR else ""
        return f"{day:%a} {day.day} {day:%b}{year}"

    def near(self, day: date | None) -> str:
        return "today" if day == self.today else self(day)


@dataclass(frozen=True)
class Money:
    """Formats amounts under one currency label, to that currency's smallest coin.

    >>> Money("$")(-1234.565), Money("KRW").brief(2000), Money("$").brief(0.0125)
    ('-$1,234.57', 'KRW 2,000', '$0.0125')
    >>> Money("₩")(87092.67), Money("₩").brief(87.5), Money("KWD")(1.2345), Money("KWD").brief(1.5)
    ('₩87,093', '₩87.5', 'KWD 1.235', 'KWD 1.500')
    """

    label: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", self.label.strip())

    @cached_property
    def decimals(self) -> int:
        return decimals_of(self.label)

    def rounded(self, amount: float) -> float:
        return to_coin(amount, self.decimals)

    @property
    def _prefix(self) -> str:
        return f"{self.label} " if self.label[-1:].isalpha() else self.label

    def __call__(self, amount: float) -> str:
        rounded = self.rounded(amount)
        return f"{'-' if rounded < 0 else ''}{self._prefix}{fixed(abs(rounded), self.decimals)}"

    def brief(self, amount: float) -> str:
        """An amount as it was given: no needless cents, and no fraction of one lost."""
        text, sign = exactly(abs(amount)), "-" if amount < 0 else ""
        zeros = self.decimals - len(text.partition(".")[2]) if "." in text else 0
        return f"{sign}{self._prefix}{text}{'0' * zeros}"

    def price(self, amount: float) -> str:
        """Of one unit, which may be a case's price divided."""
        return self.brief(float(f"{amount:.6g}"))

    def parts_of(self, total: float, parts: Sequence[float]) -> list[float]:
        """Parts rounded so that they add up to the rounded total.

        >>> Money("$").parts_of(1, [1 / 3] * 3), Money("¥").parts_of(10, [10 / 3] * 3)
        ([0.34, 0.33, 0.33], [4.0, 3.0, 3.0])
        """
        scale = 10.0**self.decimals
        if max(map(abs, parts)) * scale > 1e15:  # a float holds no coins here
            return list(parts)
        coins = [round(scale * self.rounded(part)) for part in parts]
        short = round(scale * self.rounded(total)) - sum(coins)
        step = 1 if short > 0 else -1
        by_claim = sorted(range(len(parts)), key=lambda n: step * (coins[n] - scale * parts[n]))
        for n in by_claim[: abs(short)]:
            coins[n] += step
        return [count / scale for count in coins]
