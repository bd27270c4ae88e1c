"""A supplier's dated plan, from its profile and its order book."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from engine import ModelError
from engine.billing import Payment
from engine.joint import (
    DEFAULT_DAYS,
    MOST_DAYS,
    FixRefused,
    Order,
    Plan,
    Request,
    Stock,
    plan_calendar,
)
from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.counting import Doubt, doubts_in
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.position import InventoryPosition, LeftOut
from profiles.supplier.profile import Profile

if TYPE_CHECKING:
    from engine.profit import ProfitPlan
    from profiles.shop.kept_sales import KeptSales, Unmatched


class LineRefused(InputError):
    """The next order cannot take a line as the planner has set it."""

    def __init__(self, why: str, item: str) -> None:
        super().__init__(why)
        self.item = item


class OverLimit(NamedTuple):
    """An order would take what is owed past the supplier's credit limit."""

    excess: float
    to_pay: list[tuple[BookedOrder, Payment]]  # the first bills that make room; none, if none can


@dataclass(frozen=True)
class SupplierPlan:
    """A plan, and what it was made from."""

    profile: Profile
    book: Book
    plan: Plan
    position: InventoryPosition
    profit: "ProfitPlan | None" = None  # where sales are on record
    unmatched_sales: "Unmatched | None" = None

    @property
    def today(self) -> date:
        return self.plan.request.today

    @property
    def left_out(self) -> LeftOut:
        return self.position.left_out

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts_in(self.book, self.today)

    @cached_property
    def stock(self) -> tuple[Stock, ...]:
        """Of every item. One that is not ordered has its count and what has come since."""
        stocks = {each.item.name: each for each in self.plan.stock}
        for name, stock in self.position.items.items():
            if name not in stocks:
                coming = sum(each.units for each in stock.since if each.day > self.today)
                here = sum(lot.units for lot in stock.opening)
                here += sum(each.units for each in stock.since if each.day <= self.today)
                stocks[name] = Stock(stock.item, stock.counted, here, coming, None)
        return tuple(stocks[name] for name in self.position.items)

    def over_limit(self, amount: float) -> OverLimit | None:
        """For a new order of this amount, on top of the unpaid bills and open orders."""
        if (limit := self.profile.supplier.credit_limit) is None:
            return None
        owed = self.book.owed(self.today)
        excess = left = round(amount + sum(payment.amount for _, payment in owed) - limit, 2)
        if excess <= 0:
            return None
        for count, (_, payment) in enumerate(owed, 1):
            if (left := round(left - payment.amount, 2)) <= 0:
                return OverLimit(excess, owed[:count])
        return OverLimit(excess, [])

    def booked(self, order: Order, stem: str) -> BookedOrder:
        """A planned order as it would go to the supplier, whose file has this stem."""
        return BookedOrder(
            number=self.book.number_for(order.delivery, stem),
            supplier=self.profile.name,
            currency=self.profile.currency,
            ordered=self.today,
            delivery=order.delivery,
            lines=tuple(BookedLine.of(line.item, line.quantity) for line in order.lines),
            tiers=self.profile.tiers,
            tier=order.tier,
            pay_early=order.pay_early,
        )


def longest_lead(profile: Profile) -> int:
    return math.ceil(max((item.lead_time_days or 0 for item in profile.items), default=0))


def reaching_past_leads(profile: Profile, days: int = DEFAULT_DAYS) -> int:
    """How far a plan must go to hold every order that is to be placed within these days."""
    return min(days + longest_lead(profile), MOST_DAYS)


def plan_from(
    profile: Profile,
    book: Book,
    today: date,
    days: int = DEFAULT_DAYS,
    fixes: Mapping[str, float] | None = None,
    sales: "KeptSales | None" = None,
) -> SupplierPlan:
    placed, fixes = {order.delivery for order in book.placed if order.part == 1}, fixes or {}
    for row, why in profile.left_out.items():
        if (name := profile.items[row].name) in fixes:
            mend = "give it a demand" if why == "waiting" else "make it active"
            raise LineRefused(f"{name} is not ordered, so its line cannot be set: {mend}", name)
    try:
        position = InventoryPosition(profile, book, today)
        counts, lots = position.for_engine()
        request = Request(
            profile.supplier, today, days, counts=counts, lots=lots, placed=placed, fixes=fixes
        )
        profit = None
        if sales:
            from profiles.shop.forecasting import plan_on_sales  # seldom needed, and slow

            profit = plan_on_sales(request, profile, position, sales)
        plan = profit.plan if profit else plan_calendar(request)
    except FixRefused as error:
        raise LineRefused(error.problem, error.item) from None
    except ModelError as error:
        raise InputError(str(error)) from None
    unmatched = sales.unmatched(profile) if sales else None
    return SupplierPlan(profile, book, plan, position, profit, unmatched)
