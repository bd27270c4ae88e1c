"""What was bought, sold, wasted and lost in a period."""

from datetime import date, timedelta
from typing import NamedTuple

from profiles.errors import InputError

_MOST_YEARS = 30


class SupplierRow(NamedTuple):
    """Programs rely on these names. A share or a mean of no deliveries is None."""

    supplier: str
    currency: str
    spend: float  # less credit notes
    credited: float
    deliveries: int  # a backorder is part of its order's
    on_time: float | None  # by the day for which it was placed
    in_full: float | None
    credit_days: float | None  # that its terms gave, on average over the money
    credit_days_gained: float | None  # over those of the first tier
    discounts_taken: float  # for paying early
    discounts_missed: float


class ItemRow(NamedTuple):
    """Programs rely on these names."""

    item: str
    unit: str
    currency: str
    bought: float  # less what went back
    sold: float
    wasted: float
    waste_cost: float
    unexplained: float  # missing at its counts; below 0, there was more than the records give
    unexplained_cost: float  # but for estimates
    is_estimate: bool  # between some of those counts, its demand stood in for its sales
    price: float | None  # the last that was billed
    price_change: float | None

    @property
    def lost(self) -> float:
        return self.waste_cost + max(self.unexplained_cost, 0)


class WeekRow(NamedTuple):
    """Programs rely on these names."""

    week: date  # its Monday, or the period's first day
    currency: str
    spend: float
    waste_cost: float
    unexplained_cost: float


class Report(NamedTuple):
    first: date
    last: date
    suppliers: list[SupplierRow]  # the largest spend first
    items: list[ItemRow]  # the largest loss first
    weeks: list[WeekRow]  # by currency, and then by day
    unreceived: int  # deliveries that are only taken as come


def month_of(day: date, months_later: int = 0) -> tuple[date, date]:
    """Its first and last days."""
    months = day.year * 12 + day.month - 1 + months_later
    first, following = (date(n // 12, n % 12 + 1, 1) for n in (months, months + 1))
    return first, following - timedelta(1)


def checked_period(today: date, first: date | None, last: date | None) -> tuple[date, date]:
    """Last month, unless a day is given. `first` alone runs to today, and `last` from its 1st."""
    if first is None:
        first, last = (last.replace(day=1), last) if last else month_of(today, -1)
    if first > (last := min(last or today, today)):
        raise InputError(f"a report from {first} would begin after its last day, {last}")
    if (last - first).days > _MOST_YEARS * 366:
        raise InputError(f"a report covers {_MOST_YEARS} years at most")
    return first, last
