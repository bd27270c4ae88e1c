"""A supplier's dated plan, from its profile, its orders and the shelf."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from engine import Item, ModelError
from engine.joint import (
    DEFAULT_DAYS,
    MOST_DAYS,
    Count,
    FixRefused,
    Lot,
    Plan,
    Request,
    Uncounted,
    plan_calendar,
)
from engine.joint.fixes import TooLittle
from engine.joint.request import SoldToday
from engine.model import DAYS_A_YEAR
from profiles.errors import InputError
from profiles.shop import shelf
from profiles.shop.as_planned import as_planned
from profiles.shop.dishes import ingredients_of, unmatched_labels
from profiles.shop.inventory import Inventory
from profiles.shop.past import expiry
from profiles.shop.products import units_now
from profiles.shop.shop import Account
from profiles.shop.supplier_plan import Oddities, SupplierPlan
from profiles.supplier.profile import Profile

if TYPE_CHECKING:
    from engine.profit import Outlook, Problem


class LineRefused(InputError):
    """The next order cannot take a line as the planner has set it."""

    def __init__(self, why: str, item: str) -> None:
        super().__init__(why)
        self.item = item


class BudgetRefused(InputError):
    """The budget buys no next order."""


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
        notes = _oddities(account, profile, self.stocks), ingredients_of(account)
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


def _oddities(account: Account, as_ordered: Profile, stocks: Sequence[shelf.Stock]) -> Oddities:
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
    replaced = [profile.items[n].name for n in profile.ordered_rows if n in as_ordered.left_out]
    return Oddities(sold_as, never, apart, replaced, [each.label for each in unmatched])
