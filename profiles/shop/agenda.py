"""Across the library: the orders to place, the bills to pay, and what several suppliers sell."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple, TypeAlias

from engine import Item
from engine.billing import Payment
from engine.joint import Cut
from profiles.errors import Message, Task
from profiles.shop.inventory import Inventory
from profiles.shop.orders import BookedOrder
from profiles.shop.planning import Planning, reaching_past_leads
from profiles.shop.products import units_now
from profiles.shop.shelf import Stock
from profiles.shop.shop import Account, Shop
from profiles.shop.supplier_plan import SupplierPlan
from profiles.supplier.matching import folded

# By the name of a supplier's file: its items that are ordered from another.
Elsewhere: TypeAlias = Mapping[str, tuple[str, ...]]


class Vendor(NamedTuple):
    """A supplier in the library."""

    name: str
    path: Path


class ToPlace(NamedTuple):
    vendor: Vendor
    currency: str
    place_by: date
    delivery: date
    invoice_total: float
    amount: float  # with tax and deposits
    uncounted: bool  # no item has a count, so the order assumes empty shelves
    is_over_limit: bool


class ToPay(NamedTuple):
    """One payment of a bill."""

    vendor: Vendor
    currency: str
    delivery: date
    pay_by: date
    amount: float
    early_discount: float  # lost after `pay_by`
    order: BookedOrder | None  # None where it is only planned
    instalment: int  # from 1
    instalments: int

    @property
    def payment(self) -> Payment:
        return Payment(self.pay_by, self.amount)


class Offer(NamedTuple):
    vendor: Vendor
    item: Item
    row: int
    currency: str
    price: float
    like: Item  # for one of whose unit the price is: the same for all of a product's offers
    is_ordered: bool


class OnTheShelf(NamedTuple):
    item: Item
    stock: Stock
    offers: list[Offer]


class SharedItem(NamedTuple):
    name: str
    offers: tuple[Offer, ...]  # the cheapest first


class SupplierCut(NamedTuple):
    vendor: Vendor
    currency: str
    cut: Cut


@dataclass(frozen=True)
class Agenda:
    orders: tuple[ToPlace, ...] = ()  # the most urgent first
    bills: tuple[ToPay, ...] = ()  # by date, with the overdue ones
    problems: tuple[str, ...] = ()
    shared_items: tuple[SharedItem, ...] = ()
    cuts: tuple[SupplierCut, ...] = ()  # that a budget has made

    @classmethod
    def joining(cls, parts: Iterable["Agenda"]) -> "Agenda":
        agendas = list(parts)
        orders = [order for agenda in agendas for order in agenda.orders]
        bills = [bill for agenda in agendas for bill in agenda.bills]
        return cls(
            tuple(sorted(orders, key=lambda order: (order.place_by, order.delivery, order.vendor))),
            tuple(sorted(bills, key=lambda bill: (bill.pay_by, not bill.order, bill.vendor))),
            tuple(dict.fromkeys(problem for agenda in agendas for problem in agenda.problems)),
            tuple(each for agenda in agendas for each in agenda.shared_items),
            tuple(cut for agenda in agendas for cut in agenda.cuts),
        )


def shelf_of(shop: Shop) -> list[OnTheShelf]:
    """Every product, by name."""
    goods, offers = shop.all_goods(), _offers(shop, only_ordered=False)
    rows = list(zip(goods.products, goods.profile.items, Inventory(goods).today, strict=True))
    first = {
        product: OnTheShelf(item, stock, offers[product]) for product, item, stock in rows[::-1]
    }
    return sorted(first.values(), key=lambda each: folded(each.item.name))


def shared_items(shop: Shop) -> list[SharedItem]:
    """Those of one name or one product that several suppliers would be asked for."""
    by_name: dict[str, SharedItem] = {}
    for offers in _offers(shop, only_ordered=True).values():
        account, row = shop.accounts[offers[0].vendor.path.name], offers[0].row
        name = str(account.profile.listed[row].get("stocked_as", offers[0].item.name))
        name, others = by_name.get(folded(name), SharedItem(name, ()))
        by_name[folded(name)] = SharedItem(name, (*others, *offers))
    return [each for each in by_name.values() if len({o.vendor for o in each.offers}) > 1]


def _offers(shop: Shop, *, only_ordered: bool) -> dict[int, list[Offer]]:
    """By product. It is ordered from its cheapest supplier alone.

    Prices in different currencies cannot be compared, so there it is the first by name.
    """
    found = defaultdict[int, list[Offer]](list)
    for account in sorted(shop.all_accounts(), key=lambda account: account.profile.name):
        profile, vendor = account.profile, Vendor(account.profile.name, account.path)
        for row, item in enumerate(profile.items):
            offers, is_ordered = found[account.products[row]], row not in profile.left_out
            if not only_ordered or (is_ordered and not account.is_example):
                first = offers[0].like if offers else item
                price = item.unit_cost * (units_now(first, item) or 1)
                offers.append(Offer(vendor, item, row, profile.currency, price, first, is_ordered))
    for offers in found.values():
        is_one_currency = len({offer.currency.strip() for offer in offers} - {""}) < 2
        offers.sort(key=lambda offer: (not offer.is_ordered, offer.price * is_one_currency))
        offers[1:] = (offer._replace(is_ordered=False) for offer in offers[1:])
    return {product: offers for product, offers in found.items() if offers}


def left_to_others(shared: Iterable[SharedItem]) -> Elsewhere:
    found = defaultdict[Path, list[str]](list)
    for offer in (offer for each in shared for offer in each.offers if not offer.is_ordered):
        found[offer.vendor.path].append(offer.item.name)
    return {path.name: tuple(sorted(names)) for path, names in found.items()}


def planning_for(account: Account, days: int, elsewhere: Sequence[str]) -> Planning | None:
    """To hold the orders that are placed within these days. None for an example not in use."""
    planning = Planning(account, reaching_past_leads(account.profile, days), without=elsewhere)
    is_in_use = account.book.orders or any(stock.counted for stock in planning.stocks)
    return planning if is_in_use or not account.is_example else None


def agenda_of(path: Path, planned: SupplierPlan, days: int) -> Agenda:
    """One supplier's orders to place within these days, and its bills.

    A placed order's bill is listed until it is paid; a planned one's only within the days.
    """
    profile, ahead = planned.profile, planned.plan.request.days
    vendor, cut = Vendor(profile.name, path), planned.plan.cut
    end = planned.today + timedelta(days)
    bills = (*_placed_bills(vendor, planned), *_planned_bills(vendor, planned, end))
    how = Task("order", path.stem, str(ahead))
    problems = (Message(profile.name, ": its rules clash. ", how, " says how"),)
    orders = tuple(_orders(vendor, planned, end))
    cuts = (SupplierCut(vendor, profile.currency, cut),) if cut else ()
    return Agenda(orders, bills, problems if planned.plan.clashes else (), cuts=cuts)


def _orders(vendor: Vendor, planned: SupplierPlan, end: date) -> Iterator[ToPlace]:
    uncounted = not any(stock.counted for stock in planned.plan.stock)
    for order in planned.plan.orders:
        if order.place_by < end:
            is_over = order is planned.plan.orders[0] and bool(planned.over_limit(order.amount))
            when, money = (order.place_by, order.delivery), (order.invoice_total, order.amount)
            yield ToPlace(vendor, planned.profile.currency, *when, *money, uncounted, is_over)


def _placed_bills(vendor: Vendor, planned: SupplierPlan) -> Iterator[ToPay]:
    for order in planned.book.placed:
        bill = order.bill(planned.today)
        for number, payment in enumerate(bill.owed, bill.settled + 1):
            discount, turn = bill.at_stake, (number, len(bill.payments))
            yield ToPay(vendor, order.currency, order.arrival, *payment, discount, order, *turn)


def _planned_bills(vendor: Vendor, planned: SupplierPlan, end: date) -> Iterator[ToPay]:
    currency = planned.profile.currency
    for order in planned.plan.orders:
        for number, payment in enumerate(order.payments, 1):
            if payment.pay_by < end:
                rest = order.early_discount, None, number, len(order.payments)
                yield ToPay(vendor, currency, order.delivery, payment.pay_by, payment.amount, *rest)
