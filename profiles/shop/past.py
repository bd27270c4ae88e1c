"""All that is on record of one product, in its item's present unit. Days are ordinals."""

import math
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, IntEnum, auto
from typing import NamedTuple

import numpy as np

from engine import Item
from engine.arrays import Floats
from engine.model import CENTURY
from profiles.shop.entries import Batch, Count
from profiles.shop.ledger import Carried

NEVER = date.max.toordinal()


class Moment(IntEnum):
    """Of a day, in their order."""

    EARLY_DELIVERY = auto()  # one that the morning's count holds
    COUNT = auto()
    DELIVERY = auto()
    RETURN = auto()
    WASTE = auto()
    TILL_CLOSE = auto()
    CLOSE = auto()


class Delivery(NamedTuple):
    """A product's part of an order."""

    quantity: float
    day: date
    order: str
    due: date
    is_received: bool
    expires: date | None = None  # where that was given; else its shelf life runs from its day


class Sign(Enum):
    """What one product's count suggests of a delivery."""

    AS_BOOKED = auto()
    MISSING = auto()  # it was due before the count, and is not there
    PROVEN = auto()  # it was due before the count, and nothing else can explain so much stock
    COUNTED = auto()  # it is due on the day of the count, and is there already


class Gap(NamedTuple):
    """By how much a count is below the one before it, with all that came and went in between."""

    day: int
    units: float
    is_estimate: bool  # on some of those days, its demand stood in for its sales


@dataclass
class Past:
    item: Item
    carried: Carried | None = None
    counts: list[Count] = field(default_factory=list)  # as they were entered
    deliveries: list[Delivery] = field(default_factory=list)
    waste: dict[int, float] = field(default_factory=dict)
    logged: dict[int, float] = field(default_factory=dict)  # of that, what came from waste logs
    # Each day on which the till begins or ceases to have its waste, which includes any decay.
    waste_kept: list[int] = field(default_factory=list)
    returns: list[tuple[int, Batch]] = field(default_factory=list)  # to the supplier
    closing: list[tuple[int, float]] = field(default_factory=list)  # as the till has it
    emptied: list[date] = field(default_factory=list)  # as an earlier release worked it out
    first_sale: int = 0
    # Each day's, from `first_sale`. Elsewhere, and where one is NaN, its demand stands in.
    sales: Floats = field(default_factory=lambda: np.zeros(0))
    events: list[tuple[int, int, float]] = field(default_factory=list)  # from, until, and factor
    is_unseen: bool = False  # by any till, so that its counts show its use
    joined_on: date = date.min  # when another product last became part of it
    unconverted: date | None = None  # the last day with a figure in a unit that does not convert

    @property
    def first_day(self) -> int:
        """That the journal has anything of."""
        if self.carried:
            return self.carried.day.toordinal()
        days = [each.day for each in self.counts] + [each.day for each in self.deliveries]
        return min([min(days, default=date.max).toordinal(), *self.waste])

    def is_counted_in(self, first: date, last: date) -> bool:
        return any(first <= each.day <= last and each.batches for each in self.counts) or any(
            first.toordinal() <= day < last.toordinal() for day, _ in self.closing
        )


def life_of(item: Item) -> int:
    life = item.shelf_life_days
    return math.ceil(life) if life and life < CENTURY else NEVER


def expiry(item: Item, arrived: date) -> date | None:
    return as_date(arrived.toordinal() + life_of(item))


def as_date(day: int | None) -> date | None:
    return date.fromordinal(day) if day and day < NEVER else None
