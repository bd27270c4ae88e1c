"""A supplier's dated plan, from its profile, its orders and the shelf."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from engine import Item, ModelError
from engine.billing import Payment
from engine.joint import (
    DEFAULT_DAYS,
    MOST_DAYS,
    Count,
    FixCost,
    FixRefused,
    Line,
    Lot,
    Order,
    Plan,
    Request,
    Stock,
    Uncounted,
    cost_of_fixes,
    plan_calendar,
)
from engine.joint.fixes import TooLittle
from engine.joint.request import SoldToday
from engine.model import DAYS_A_YEAR
from engine.money import decimals_of, to_coin
from profiles.errors import InputError
from profiles.shop import shelf
from profiles.shop.as_planned import as_planned
from profiles.shop.book import Book
from profiles.shop.counting import Doubt, doubts_in
from profiles.shop.dishes import Ingredient, ingredients_of, unmatched_labels
from profiles.shop.inventory import Inventory, LeftOut
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.past import expiry
from profiles.shop.products import units_now
from profiles.shop.shop import Account
from profiles.supplier.profile import Profile

if TYPE_CHECKING:
    from engine.profit import LineForecast, Outlook, Problem


class LineRefused(InputError):
    """The next order cannot take a line as the planner has set it."""

    def __init__(self, why: str, item: str) -> None:
        super().__init__(why)
        self.item = item


class BudgetRefused(InputError):
    """The budget buys no next order."""


class OverLimit(NamedTuple):
    """An order would take what is owed past the supplier's credit limit."""

    excess: float
    to_pay: list[tuple[BookedOrder, Payment]]  # the first bills that make room; none, if none can


class Oddities(NamedTuple):
    """Names of items whose records may not be as the planner thinks."""

    sold_as: Sequence[str]  # no longer among the items, but with sales on record
    never_sold: Sequence[str]  # with none on record, so perhaps those under a new name
    apart: Sequence[str]  # another supplier has the name, but they are not yet one product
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


def longest_lead(profile: Profile) -> int:
    return math.ceil(max((item.lead_time_days or 0 for item in profile.items), default=0))


def reaching_past_leads(profile: Profile, days: int = DEFAULT_DAYS) -> int:
    """How far a plan must go to hold every order that is to be placed within these days."""
    return min(days + longest_lead(profile), MOST_DAYS)


class Planning:
    """All that a supplier's plan is made from.

    `without` names the items that are to come from another supplier.
    """

    def __init__(
        self,
        account: Account,
        days: int = DEFAULT_DAYS,
        fixes: Mapping[str, float] | None = None,
        without: Collection[str] = (),
        *,
        top_up: bool = True,
    ) -> None:
        self._inventory, fixes = Inventory(account), fixes or {}
        profile = as_planned(account, self._inventory.today).with_active(without, active=False)
        profile = profile.with_active(_sold_twice(profile, account.products, fixes), active=False)
        for row, why in profile.left_out.items():
            if (name := profile.items[row].name) in fixes:
                mend = "give it a demand" if why == "waiting" else "make it active"
                raise LineRefused(f"{name} is not ordered, so its line cannot be set: {mend}", name)
        self.account, self.profile = account, profile
        self.stocks, today = self._inventory.today, account.shop.today
        self._tables = next((kept.tables for kept in self._inventory.sales_of(account)), None)
        placed = {order.delivery for order in account.book.placed if order.part == 1}
        with _as_input_errors():
            counts, lots = _for_engine(profile, self.stocks, today)
            self.request = Request(
                profile.supplier,
                today,
                days,
                counts=counts,
                lots=lots,
                placed=placed,
                fixes=fixes,
                top_up=top_up,
                owed=[each for _, each in account.book.owed(today)] if self._has_new_prices else (),
            )

    @property
    def _has_new_prices(self) -> bool:
        return any(item.price_changes for item in self.profile.supplier.items)

    @cached_property
    def on_forecast(self) -> "tuple[Problem, Outlook | None]":
        from profiles.shop.forecasting import problem_of  # slow, and a steady plan does without

        service = self.account.dealings.service
        return problem_of(self.request, self.profile, self.stocks, self._tables, service)

    def plan(self, budget: float | None = None) -> SupplierPlan:
        """With a `budget` for the next order."""
        with _as_input_errors():
            if budget is not None:
                from engine.profit.budget import plan_within

                return self.result(plan_within(self.on_forecast[0], budget))
            has_events = any(each.last >= self.request.today for each in self.profile.events)
            if self._tables or has_events or self._has_new_prices:
                from engine.profit import plan_orders

                return self.result(plan_orders(self.on_forecast[0]))
            return self.result(plan_calendar(self.request))

    def result(self, plan: Plan) -> SupplierPlan:
        account, profile = self.account, self.profile
        shelves = {item.name: stock for item, stock in zip(profile.items, self.stocks, strict=True)}
        outlook, left_out = self.on_forecast[1] if self._tables else None, self._inventory.left_out
        plan = _as_counted(plan, shelves)
        notes = _oddities(account, self.stocks), ingredients_of(account)
        return SupplierPlan(profile, account.book, plan, shelves, left_out, outlook, *notes)


def plan_from(account: Account, days: int = DEFAULT_DAYS) -> SupplierPlan:
    return Planning(account, days).plan()


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except FixRefused as error:
        raise LineRefused(error.problem, error.item) from None
    except TooLittle as error:
        raise BudgetRefused(error.problem) from None
    except ModelError as error:
        raise InputError(str(error)) from None


def _sold_twice(profile: Profile, products: Sequence[int], fixes: Collection[str]) -> list[str]:
    """Of items that are stocked as one product, all but the cheapest, or one that is fixed."""
    best: dict[int, Item] = {}
    for row in profile.ordered_rows:
        other = best.setdefault(products[row], item := profile.items[row])
        is_cheaper = item.unit_cost * (units_now(other, item) or 1) < other.unit_cost
        if item.name in fixes or (is_cheaper and other.name not in fixes):
            best[products[row]] = item
    return [
        profile.items[n].name
        for n in profile.ordered_rows
        if best[products[n]] is not profile.items[n]
    ]


def _for_engine(
    profile: Profile, stocks: Sequence[shelf.Stock], today: date
) -> tuple[list[Count], list[Lot]]:
    """Today's lots of the items that are ordered, and those to come."""
    counts, lots = [], []
    for row in profile.ordered_rows:
        item, stock = profile.items[row], stocks[row]
        fresh = expiry(item, today)  # the engine works that one out to a part of a day
        counts += [
            Count(item.name, n, today, None if day == fresh else day) for n, day in stock.lots
        ]
        if stock.is_closed:
            counts.append(
                SoldToday(item.name, item.annual_demand / DAYS_A_YEAR, today, today + timedelta(1))
            )
        lots += [Lot(item.name, each.day, each.quantity) for each in stock.coming]
    return counts, lots


def _as_counted(plan: Plan, shelves: Mapping[str, shelf.Stock]) -> Plan:
    """Stock that was brought forward to today is still only as sure as its last count."""
    stock = tuple(
        replace(each, counted=(its := shelves[each.item.name]).counted, on_hand=its.on_hand)
        for each in plan.stock
    )
    warnings = [each for each in plan.warnings if not isinstance(each, Uncounted)]
    uncounted = tuple(each.item for each in stock if each.counted is None)
    alerts = (*warnings, Uncounted(uncounted)) if uncounted else tuple(warnings)
    return replace(plan, stock=stock, warnings=alerts)


def _oddities(account: Account, stocks: Sequence[shelf.Stock]) -> Oddities:
    catalogue, profile = account.shop.catalogue, account.profile
    apart = [
        item.name
        for item, product in zip(profile.items, account.products, strict=True)
        if not account.is_example and catalogue.products[product].apart is not None
    ]
    sold, listed = account.shop.products_sold(), set(account.products)
    gone = (each for each in account.listings.items if catalogue.whole(each.product) not in listed)
    unsold = (n for n in profile.ordered_rows if account.products[n] not in sold)
    never = [profile.items[n].name for n in unsold if stocks[n].use is None]
    unmatched = unmatched_labels(account.shop) if never and not account.is_example else []
    sold_as = [each.name for each in gone if each.product in sold]
    return Oddities(sold_as, never, apart, [each.label for each in unmatched])
