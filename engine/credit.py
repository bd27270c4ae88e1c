"""When an invoice falls due: terms by the calendar, and instalments."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from math import fsum
from typing import Literal, NamedTuple

_A_YEAR = [date(2025, 1, 1) + timedelta(day) for day in range(365)]  # with no leap day near


class DueRule(NamedTuple):
    """The way from an invoice's date to the day that it is due, in the order of the fields.

    "30 days end of month", "EOM+45" and "20th of the following month, cut-off 12th":

    >>> DueRule(30, "after days").date_for(date(2024, 4, 22))
    datetime.date(2024, 5, 31)
    >>> DueRule(45, "before days").date_for(date(2021, 9, 13))
    datetime.date(2021, 11, 14)
    >>> DueRule(months=1, day_of_month=20, cut_off=12).date_for(date(2026, 8, 15))
    datetime.date(2026, 10, 20)
    """

    days: float = 0
    month_end: Literal["after days", "before days"] | None = None
    months: int = 0  # whole months later
    day_of_month: int | None = None  # then the next such day; the last, in a shorter month
    cut_off: int | None = None  # an invoice after this day of its month is due a month later
    on_order: bool = False  # paid in advance, on the day of ordering; the others are then unset
    this_month: bool = False  # `day_of_month` is the invoice month's; once past, it is due at once

    @property
    def is_plain(self) -> bool:
        """Whether every invoice gets the same number of days."""
        return self == DueRule(self.days, on_order=self.on_order)

    def date_for(self, invoice: date) -> date:
        days, months = timedelta(int(self.days)), self.months
        if self.cut_off and invoice.day > self.cut_off:
            months += 1
        if self.month_end == "after days":
            due = _in_month(invoice + days, months, 31)
        elif self.month_end == "before days":
            due = _in_month(invoice, months, 31) + days
        elif not self.day_of_month:
            due = _in_month(invoice, months, invoice.day) + days
        elif self.this_month or (self.months and not days):
            return max(_in_month(invoice, months, self.day_of_month), invoice)
        else:
            return _in_month(_next(invoice + days, self.day_of_month), months, self.day_of_month)
        if not self.day_of_month:
            return due
        if self.month_end == "after days" or (self.month_end and not days):
            due += timedelta(1)  # "end of month, on the 30th" is never that month's 30th
        return _next(due, self.day_of_month)

    def a_month_later(self) -> "DueRule":
        if self.on_order:
            return self
        if self.month_end or self.months or self.cut_off or self.this_month:
            return self._replace(months=self.months + 1)
        return self._replace(days=self.days + 30)

    def days_for(self, invoice: date) -> float:
        return self.days if self.is_plain else (self.date_for(invoice) - invoice).days


class Instalment(NamedTuple):
    share: float  # of the invoice
    due: DueRule


ON_ORDER = DueRule(on_order=True)
PREPAID = (Instalment(1.0, ON_ORDER),)


def advance_share(instalments: Sequence[Instalment]) -> float:
    """The share of the invoice that is paid on ordering."""
    return fsum(share for share, due in instalments if due.on_order)


def mean_days(instalments: Sequence[Instalment]) -> float:
    """The days of credit, on average over the money and over a year's invoice dates.

    An advance counts as none here, since how early it is depends on the item's lead time.
    """
    return round(fsum(share * mean_days_of(due) for share, due in instalments), 9)


@lru_cache(maxsize=256)
def mean_days_of(rule: DueRule) -> float:
    return rule.days if rule.is_plain else fsum(map(rule.days_for, _A_YEAR)) / len(_A_YEAR)


def _next(day: date, day_of_month: int) -> date:
    same_month = _in_month(day, 0, day_of_month)
    return same_month if same_month >= day else _in_month(day, 1, day_of_month)


def _in_month(day: date, months_later: int, day_of_month: int) -> date:
    year, month = divmod(day.year * 12 + day.month + months_later, 12)
    last = date(year, month + 1, 1) - timedelta(1)
    return last.replace(day=min(day_of_month, last.day))
