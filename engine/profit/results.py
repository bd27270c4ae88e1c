"""What a plan for profit found, beside its orders. All money and units are as expected."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from engine.arrays import Offer
from engine.model import Item


class WeighedOrder(NamedTuple):
    """A row of the order's candidate table. Its money is for the days until `next_delivery`."""

    delivery: date
    next_delivery: date | None
    offer: Offer
    order_value: float
    top_up: float
    lost_margin: float
    waste: float  # at its price, less salvage
    other_costs: float  # delivery, freight, keeping, interest, and a price above the best
    profit_a_day: float  # on an average day of trade
    best: bool


class Waiting(NamedTuple):
    """What it would do to put the order off until the next delivery day."""

    until: date
    lost_margin: float
    saved: float


class FixCost(NamedTuple):
    profit: float  # that the planner's fixes give up
    lost_sales: float  # the part of it that is margin on sales


class SalesDay(NamedTuple):
    """Eight futures in ten are from `low` to `high`."""

    day: date
    expected: float
    low: float
    high: float


class LineCandidate(NamedTuple):
    packs: int
    quantity: float
    sell_out_chance: float  # before the next delivery
    sold: float  # of this line, by then
    wasted: float  # of this line, in the end
    lost_margin: float
    waste_cost: float
    other_costs: float
    profit: float | None  # over having no line; None with no selling price
    chosen: bool


@dataclass(frozen=True)
class LineForecast:
    item: Item
    days: tuple[SalesDay, ...]  # from today
    season: float  # what it adds to the sales until the next delivery, as a share
    past: tuple[tuple[date, float], ...]  # sales a day; NaN where it was not on sale
    sell_out_chance: float
    expected_waste: float
    candidates: tuple[LineCandidate, ...]  # a pack fewer, the line, and a pack more
