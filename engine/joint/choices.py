"""What was weighed in choosing an order: its date, and the orders that it might have been."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from engine.arrays import Floats, Offer
from engine.model import Item


class Cause(StrEnum):
    """Why an item cannot wait for a later delivery."""

    RUNS_OUT = "runs_out"  # it would run out before the next delivery day
    SAFETY_STOCK = "safety_stock"  # it would fall below its safety stock
    ALREADY_LOW = "already_low"  # it is too low by then, and this is the first day it can make
    MAX_ORDER = "max_order"  # its largest order is too small to catch up later


@dataclass(frozen=True)
class Deadline:
    """The item that sets an order's date: of those that cannot wait, the first to run low."""

    item: Item
    cause: Cause
    runs_out: date | None
    next_chance: date | None  # the delivery day after this order's
    others: tuple[Item, ...]  # that cannot wait either


class Waiting(NamedTuple):
    """What it would do, on a forecast, to put the order off until the next delivery day."""

    until: date
    lost_margin: float
    saved: float
    too_low: tuple[Item, ...]  # must not run low, and would


@dataclass(frozen=True)
class Need:
    """The smallest line with which an item lasts until the next delivery."""

    item: Item
    quantity: float
    packs: int
    value: float


class Verdict(StrEnum):
    BEST = "best"  # the order of the plan
    DEARER = "dearer"  # or as cheap; or cheaper, where the planner has ruled it out
    OUT_OF_REACH = "out_of_reach"  # the limits allow no order of the offer's least value
    UNDER_MINIMUM = "under_minimum"  # what is needed is less than the supplier's least value
    PASSED = "passed"  # the smallest order that was found to reach it also reaches a better tier


@dataclass(frozen=True)
class OrderCandidate:
    """A row of the table: only what is needed, or the best order found on one offer.

    An offer has no row of its own where its best order is just what is needed.
    """

    only_needed: bool
    offer: Offer | None  # None with UNDER_MINIMUM
    verdict: Verdict
    order_value: float  # with OUT_OF_REACH, the most that could be; with PASSED, that order's
    top_up: float = 0.0  # the part of the value that was added to reach the offer
    next_delivery: date | None = None  # that this order would last until
    extra_cost: float | None = None  # in all, not a year, against the best; None if not priced
    followed: bool = True  # False: it was so far behind that later orders were not tried
    # On a forecast, as expected until `next_delivery`:
    lost_margin: float | None = None
    waste: float | None = None  # at its price, less salvage
    profit_a_day: float | None = None  # on an average day of trade


class FixCost(NamedTuple):
    """What the planner's changes give up. Only a forecast puts a price on a lost sale."""

    in_all: float
    lost_sales: float | None = None  # the part that is margin


class Weighed(NamedTuple):
    """Why an order on a forecast is what it is."""

    waiting: Waiting
    candidates: tuple[OrderCandidate, ...]
    fix_cost: FixCost | None = None
    sizes: Floats | None = None  # of the next order: what would come of a pack fewer or more
