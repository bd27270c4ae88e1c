"""What a plan starts from: the supplier, the day, the stock, and what is already ordered."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from numbers import Real

from engine.billing import Payment
from engine.model import LARGEST, ModelError, check_type
from engine.supplier import Supplier

DEFAULT_DAYS = 28
MOST_DAYS = 731
_LAST_TODAY = date(9799, 12, 31)


@dataclass(frozen=True)
class Count:
    """Units of an item, by its name, on hand at the start of a day.

    Only an item's latest day of counting is used, and its counts of that day add up: give
    one for each expiry date. Stock is gone at the start of `expires`. Without that date,
    it is taken as fresh on the day of its count.
    """

    item: str
    quantity: float
    counted: date
    expires: date | None = None

    def __post_init__(self) -> None:
        check_type("counted", self.counted, date)
        check_type("expires", self.expires or self.counted, date)
        _check_quantity(self.quantity, f"the count of {self.item}")


class SoldToday(Count):
    """Stands in for the sales of a day that is over, since a plan sells all of today's demand."""


@dataclass(frozen=True)
class Lot:
    """Units that are already ordered, whether on their way or delivered.

    A lot delivered before its item's count is in that count. One on the same day is not.
    """

    item: str
    delivery: date
    quantity: float

    def __post_init__(self) -> None:
        check_type("delivery", self.delivery, date)
        _check_quantity(self.quantity, f"the quantity of {self.item} on order")


@dataclass(frozen=True)
class Request:
    """All that a plan depends on. Raises ModelError for what cannot be planned.

    `placed` holds the delivery dates of placed orders, which get no second order; their
    lines go in `lots`. `fixes` holds lines of the next order at so many units; 0 drops one.
    Without `top_up`, nothing is added to an order to reach a tier. What is `owed` leaves less
    of the credit limit for buying ahead.
    """

    supplier: Supplier
    today: date
    days: int = DEFAULT_DAYS
    _: KW_ONLY
    counts: Sequence[Count] = ()
    lots: Sequence[Lot] = ()
    placed: Collection[date] = frozenset()
    fixes: Mapping[str, float] = field(default_factory=dict)
    top_up: bool = True
    owed: Sequence[Payment] = ()

    def __post_init__(self) -> None:
        # Copies, so that a plan made in the background cannot see later edits.
        copies = {
            "counts": (tuple, Count),
            "lots": (tuple, Lot),
            "placed": (frozenset, date),
            "fixes": (dict, str),
        }
        for name, (copy, each) in copies.items():
            try:
                object.__setattr__(self, name, copy(getattr(self, name)))
            except (TypeError, ValueError):
                check_type(name, getattr(self, name), copy)
            check_type(name, getattr(self, name), copy, each)
        check_type("supplier", self.supplier, Supplier)
        check_type("today", self.today, date)
        if not isinstance(self.days, int) or not 1 <= self.days <= MOST_DAYS:
            raise ModelError(f"must be a whole number from 1 to {MOST_DAYS}", "days")
        if self.today > _LAST_TODAY:
            raise ModelError(f"must not be after {_LAST_TODAY}", "today")
        self._check_names()
        for count in self.counts:
            if count.counted > self.today:
                raise ModelError(
                    f"{count.item} was counted on {count.counted}, "
                    f"which is after today, {self.today}",
                    "counts",
                )
        for item, units in self.fixes.items():
            _check_quantity(units, f"the fixed quantity of {item}")

    def _check_names(self) -> None:
        known: set[str] = set()
        for item in self.supplier.items:
            if item.name in known:
                raise ModelError(f"two items are named {item.name}: give each its own", "name")
            known.add(item.name)
        named = {
            "counts": [count.item for count in self.counts],
            "lots": [lot.item for lot in self.lots],
            "fixes": list(self.fixes),
        }
        for place, names in named.items():
            if unknown := [name for name in names if name not in known]:
                raise ModelError(f"the supplier has no item named {unknown[0]}", place)


def _check_quantity(units: float, what: str) -> None:
    if type(units) is not float and not isinstance(units, Real):
        raise ModelError(f"{what} must be a number, not {type(units).__name__}")
    if not 0 <= units <= LARGEST:
        raise ModelError(f"{what} must be from 0 to {LARGEST:.0e}, not {units:g}")
