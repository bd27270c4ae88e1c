"""A supplier's plan beside what it was made from, and its orders as they would be sent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from engine.billing import Payment
from engine.joint import (
    FixCost,
    Line,
    Order,
    Plan,
    Stock,
    cost_of_fixes,
)
from engine.money import decimals_of, to_coin
from profiles.shop import shelf
from profiles.shop.book import Book
from profiles.shop.counting import Doubt, doubts_in
from profiles.shop.dishes import Ingredient
from profiles.shop.inventory import LeftOut
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.supplier.profile import Profile

if TYPE_CHECKING:
    from engine.profit import LineForecast, Outlook


class OverLimit(NamedTuple):
    """An order would take what is owed past the supplier's credit limit."""

    excess: float
    to_pay: list[tuple[BookedOrder, Payment]]  # the first bills that make room; none, if none can


class Oddities(NamedTuple):
    """Names of items whose records may not be as the planner thinks."""

    sold_as: Sequence[str]  # no longer among the items, but with sales on record
    never_sold: Sequence[str]  # with none on record, so perhaps those under a new name
    apart: Sequence[str]  # another supplier has the name, but they are not yet one product
    replaced: Sequence[str]  # active, but their product is ordered as another item, or elsewhere
    unmatched: Sequence[str]  # the till's labels, where some item has no sales and no counted use


@dataclass(frozen=True)
class SupplierPlan:
    """A plan, and what it was made from."""

    profile: Profile
    book: Book
    plan: Plan
    shelves: Mapping[str, shelf.Stock]  # of every item, by name
    left_out: LeftOut
    outlook: "Outlook | None"  # where sales are on record
    oddities: Oddities
    ingredients: Mapping[str, Ingredient]  # by name

    @property
    def today(self) -> date:
        return self.plan.request.today

    @cached_property
    def fix_cost(self) -> FixCost | None:
        return cost_of_fixes(self.plan)

    def forecast_of(self, name: str) -> "LineForecast | None":
        return self.outlook.explain(self.plan, name) if self.outlook else None

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts_in(self.book.placed, list(self.shelves.values()))

    @cached_property
    def stock(self) -> tuple[Stock, ...]:
        """Of every item, ordered or not."""
        ends = {each.item.name: each.runs_out for each in self.plan.stock}
        return tuple(
            Stock(item, its.counted, its.on_hand, its.on_order, ends.get(item.name))
            for item, its in zip(self.profile.items, self.shelves.values(), strict=True)
        )

    def over_limit(self, amount: float) -> OverLimit | None:
        """For a new order of this amount, on top of the unpaid bills and open orders."""
        if (limit := self.profile.supplier.credit_limit) is None:
            return None
        owed, decimals = self.book.owed(self.today), decimals_of(self.profile.currency)
        excess = left = to_coin(amount + sum(each.amount for _, each in owed) - limit, decimals)
        if excess <= 0:
            return None
        for count, (_, payment) in enumerate(owed, 1):
            if (left := to_coin(left - payment.amount, decimals)) <= 0:
                return OverLimit(excess, owed[:count])
        return OverLimit(excess, [])

    def priced_later(self, order: Order) -> list[tuple[Line, float]]:
        """The lines that are planned at a price still to come, each with today's."""
        items = {item.name: item for item in self.profile.items if item.price_changes}
        dated = (n for n in order.lines if n.item.name in items)
        now = ((n, items[n.item.name].price_at(n.quantity)) for n in dated)
        return [(line, price) for line, price in now if price != line.unit_cost]

    def booked(self, order: Order, stem: str) -> BookedOrder:
        """A planned order as it would go today to the supplier, whose file has this stem."""
        items, tiers, tier = {x.name: x for x in self.profile.items}, self.profile.tiers, order.tier
        lines = tuple(
            BookedLine.of(items[n.item.name], n.quantity, self.book.listings[n.item.name])
            for n in order.lines
        )
        if self.priced_later(order):
            value = sum(line.value(decimals_of(self.profile.currency)) for line in lines)
            tier = sum(each.min_amount <= round(value, 6) for each in tiers)
        return BookedOrder(
            number=self.book.number_for(order.delivery, stem),
            supplier=self.profile.name,
            currency=self.profile.currency,
            ordered=self.today,
            delivery=order.delivery,
            lines=lines,
            tiers=tiers,
            tier=tier,
            pay_early=order.pay_early and bool(tiers[tier - 1].early_discount),
        )
