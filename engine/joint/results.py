"""A plan and its orders. A date that would be over a century away is None."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Literal

from engine.arrays import Floats, Offer
from engine.billing import Payment
from engine.joint.choices import FixCost, Weighed
from engine.joint.request import Request
from engine.joint.search.decisions import Decision
from engine.model import LARGEST, Item, PriceBreak


class Reason(StrEnum):
    """Why a line is on an order, or is as large as it is."""

    NEEDED = "needed"  # the fewest packs that last until the next delivery
    WHOLE_PACK = "whole_pack"  # needed, and those packs last past the delivery after next
    MIN_ORDER = "min_order"  # needed, and raised to the item's least order
    FEWER_LINES = "fewer_lines"  # more than is needed, or sooner, to save a line or a delivery
    GOOD_TERMS = "good_terms"  # more than is needed, or sooner, while an order has these terms
    TIER = "tier"  # topped up, or added, to reach the order's tier
    FREE_FREIGHT = "free_freight"  # the same, where that tier ends the freight
    MIN_VALUE = "min_value"  # the same, to reach the supplier's least order value
    PRICE_BREAK = "price_break"  # raised to the quantity of one of the item's price breaks
    CHEAPER_NOW = "cheaper_now"  # more than usual, or sooner, before its price rises
    FIXED = "fixed"  # held by the planner
    BUDGET = "budget"  # smaller than it would be, to fit the planner's budget
    PROFIT = "profit"  # on the item's forecast, each pack is expected to earn more than it loses
    FILL_RATE = "fill_rate"  # it has no selling price, and meets the fill rate on its forecast


FOR_A_TIER = (Reason.TIER, Reason.FREE_FREIGHT)  # top-ups that the planner may go without


@dataclass(frozen=True, slots=True)
class Line:
    """One item on an order. Quantities are in units, and money is to the cent."""

    item: Item  # as it is priced on the day of ordering
    quantity: float
    packs: int
    value: float  # at list price
    runs_out: date | None  # the day during which the stock ends, with this line
    reason: Reason
    least: float  # the part without which it would not last until the next delivery
    top_up: float  # the part that is there to reach the offer's least value, or a price break
    saving: float = 0.0  # by buying ahead of a rise, after all that it costs to keep
    # For an item with sales on record:
    sell_out_chance: float | None = None  # before the delivery after it
    expected_waste: float | None = None  # units of this line that expire or decay

    @property
    def needed(self) -> float:
        """The units before any top-up."""
        return float(f"{self.quantity - self.top_up:.12g}") if self.top_up else self.quantity

    @property
    def unit_cost(self) -> float:
        """The list price of each unit, with any price break that the line reaches."""
        return self.item.price_at(self.quantity)

    @property
    def next_break(self) -> PriceBreak | None:
        """The next lower price that `max_order` allows, and the quantity from which it holds."""
        item, price = self.item, self.unit_cost
        lower = next((each for each in item.price_breaks if each.unit_cost < price), None)
        return lower if lower and lower.min_quantity <= (item.max_order or LARGEST) else None


@dataclass(frozen=True)
class NextTier:
    """The tier above those that an order reaches, and the list value still needed for it."""

    tier: int
    min_amount: float
    missing: float


@dataclass(frozen=True)
class Order:
    """One delivery on one offer.

    The lines' values add up to `order_value`, and to the cent
    `invoice_total = order_value - discount - early_discount + freight`.
    The payments add up to `invoice_total + tax + deposit`.
    """

    place_by: date
    delivery: date
    pay_by: date  # of the first payment
    offer: Offer
    lines: tuple[Line, ...]  # in the supplier's order of items
    order_value: float
    discount: float  # the tier's price discount, as money
    early_discount: float  # what paying early takes off the rest; 0 when paying at term
    freight: float
    invoice_total: float
    cost: float  # the model's: delivery, freight, lines, and each lot until it is sold
    next_delivery: date | None  # the day that this order has to last until
    next_tier: NextTier | None
    runs_out_before: tuple[date | None, ...]  # for each of the supplier's items, without this order
    tax: float = 0.0
    deposit: float = 0.0
    payments: tuple[Payment, ...] = ()
    credit_gained: int = 0  # days, by coming after the month's turn and not one delivery sooner

    @property
    def tier(self) -> int:
        return self.offer.tier

    @property
    def amount(self) -> float:
        """All that is paid."""
        return round(sum(payment.amount for payment in self.payments), 9)

    @property
    def pay_early(self) -> bool:
        return self.offer.pay_early


@dataclass(frozen=True, slots=True)
class Stock:
    """An item as it stands today, projected from its count, before any new order."""

    item: Item
    counted: date | None  # None: it has no count, and was taken as empty
    on_hand: float  # with what was delivered up to and including today
    on_order: float  # to be delivered after today
    runs_out: date | None  # counting lots that come in time; today, if it is out already
    on_forecast: bool = False  # it is ordered on its sales, and may be meant to run short


@dataclass(frozen=True)
class Shortage:
    """An item has no stock from some time on `start` until the delivery on `until`."""

    item: Item
    start: date
    until: date | None  # None: no delivery can bring it
    days: float  # without stock; infinite where `until` is None


@dataclass(frozen=True)
class Expiry:
    """Units that will be left unsold at the start of the day `on`, and thrown away."""

    item: Item
    quantity: float
    on: date
    delivery: date | None  # of the lot; None for counted stock
    planned: bool  # the lot is a line of this plan, not one already ordered


@dataclass(frozen=True)
class Uncounted:
    """Items that have no count, and were taken as empty but for their lots."""

    items: tuple[Item, ...]


class Rule(StrEnum):
    """What can clash. Each value is the name of the field that sets it, but for `demand`."""

    DEMAND = "demand"  # no item runs short
    SAFETY_DAYS = "safety_days"
    SHELF_LIFE = "shelf_life_days"
    DELIVERY_DAYS = "delivery_days"  # with the closed dates
    LEAD_TIME = "lead_time_days"
    PACK_SIZE = "pack_size"
    MIN_ORDER = "min_order"
    MAX_ORDER = "max_order"
    MIN_ORDER_VALUE = "min_order_value"


@dataclass(frozen=True)
class Clash:
    """No plan keeps the rule `broken` as well as the rules `kept`. The rest is still planned.

    DEMAND or SAFETY_DAYS gives way to DELIVERY_DAYS with SHELF_LIFE, MAX_ORDER or
    MIN_ORDER_VALUE. DEMAND also gives way to MAX_ORDER with MIN_ORDER or PACK_SIZE where no
    quantity fits, and to LEAD_TIME where no delivery is ever in reach. MIN_ORDER_VALUE gives
    way to any of SHELF_LIFE, MAX_ORDER and LEAD_TIME, or to none where the planner's fixes hold
    the order under it.
    """

    broken: Rule
    kept: tuple[Rule, ...]
    items: tuple[Item, ...]
    first: date  # the first day on which it is broken


@dataclass(frozen=True)
class Flagged:
    """Items on a forecast that are not ordered as usual."""

    why: Literal[
        "unpriced",  # they have no selling price, so meet the fill rate
        "not_bought",  # they have stopped selling, or their smallest line cannot pay
        "going_short",  # the next order leaves over a third of their demand unserved
    ]
    items: tuple[Item, ...]


Alert = Clash | Shortage | Expiry | Uncounted | Flagged


@dataclass(frozen=True)
class Cut:
    """What a budget took off the orders that it caps. Amounts are with tax and deposits."""

    wanted: float
    spent: float
    lines: tuple[tuple[Item, float, float], ...]  # that are smaller: the units before, and now
    cost: FixCost
    least: float | None  # with no records: the amount under which something runs out


@dataclass(frozen=True)
class Plan:
    """A supplier's orders from today on. A longer plan only adds orders to a shorter one."""

    request: Request
    orders: tuple[Order, ...]  # those delivered before day `request.days`
    next_order: Order | None  # the first, even if it is later; None if nothing is ever needed
    annual_cost: float | None  # of `orders`; None if there are none
    floor: float  # a year's cost if each unit sold on the day it came
    delivery_cost: float
    delivery_cost_assumed: bool  # the supplier gives none, so it is the least order cost
    stock: tuple[Stock, ...]  # for each of the supplier's items
    warnings: tuple[Alert, ...]  # clashes, shortages, expiries (each by date), then Uncounted
    # Internal: what is behind each of `shown` and, on a forecast, each day's first and last stock.
    decisions: tuple[Decision | Weighed, ...] = field(repr=False, compare=False)
    stock_by_day: Floats | None = field(default=None, repr=False, compare=False)
    cut: Cut | None = None

    @property
    def shown(self) -> tuple[Order, ...]:
        """The orders, or the next one alone where it comes after them all."""
        return self.orders or ((self.next_order,) if self.next_order else ())

    @property
    def clashes(self) -> tuple[Clash, ...]:
        return tuple(warning for warning in self.warnings if isinstance(warning, Clash))

    @property
    def daily_loss(self) -> float:
        """Where every item has sales and a price, and even the best next order would lose money."""
        why = self.decisions[0] if self.decisions and not self.cut else None
        is_priced = all(each.on_forecast and each.item.selling_price for each in self.stock)
        rows = why.candidates if isinstance(why, Weighed) and is_priced else ()
        loss = min((-(row.profit_a_day or 0) for row in rows), default=0)
        return max(round(loss, self.request.supplier.decimals), 0)

    def flagged(self, why: str) -> tuple[Item, ...]:
        found = (x.items for x in self.warnings if isinstance(x, Flagged) and x.why == why)
        return next(found, ())
