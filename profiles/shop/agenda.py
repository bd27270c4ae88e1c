"""Across the library: the orders to place, the bills to pay, and items that are bought twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from profiles.errors import InputError, Message, Task
from profiles.shop.book import Book
from profiles.shop.book_file import BookFile
from profiles.shop.planning import SupplierPlan, plan_from, reaching_past_leads
from profiles.storage.places import book_path, profiles_of_stray_books
from profiles.storage.profile_file import load
from profiles.supplier.matching import folded
from profiles.supplier.profile import Profile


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
    order: str  # its key; empty where it is only planned
    instalment: int  # from 1
    instalments: int


class SharedItem(NamedTuple):
    name: str
    vendors: tuple[Vendor, ...]


@dataclass(frozen=True)
class Agenda:
    orders: tuple[ToPlace, ...] = ()  # the most urgent first
    bills: tuple[ToPay, ...] = ()  # by date, with the overdue ones
    problems: tuple[str, ...] = ()
    ordered: tuple[tuple[Vendor, tuple[str, ...]], ...] = ()  # the items that each is asked for

    @classmethod
    def joining(cls, parts: Iterable["Agenda"]) -> "Agenda":
        agendas = list(parts)
        orders = [order for agenda in agendas for order in agenda.orders]
        bills = [bill for agenda in agendas for bill in agenda.bills]
        return cls(
            tuple(sorted(orders, key=lambda order: (order.place_by, order.delivery, order.vendor))),
            tuple(sorted(bills, key=lambda bill: (bill.pay_by, not bill.order, bill.vendor))),
            tuple(problem for agenda in agendas for problem in agenda.problems),
            tuple(each for agenda in agendas for each in agenda.ordered),
        )

    @cached_property
    def shared_items(self) -> list[SharedItem]:
        """By name alone, since each supplier has codes of its own."""
        listings: defaultdict[str, dict[Vendor, str]] = defaultdict(dict)
        for vendor, names in sorted(self.ordered):
            for name in names:
                listings[folded(name)][vendor] = name
        shared = (names for names in listings.values() if len(names) > 1)
        return [SharedItem(next(iter(names.values())), tuple(names)) for names in shared]


def suppliers_in_use(paths: Iterable[Path], library: Path) -> list[Path]:
    """Every saved supplier, and any example that has a count or a placed order."""
    return [path for path in paths if path.parent == library or _has_entries(path, library)]


def stray_books(library: Path, today: date) -> Agenda:
    """Open orders whose profile was renamed or removed by hand, or by release 1.0."""
    problems = []
    for path in profiles_of_stray_books(library):
        file = _book_of(path, library)
        with suppress(InputError):
            if (book := file.read()).still_open(today) or book.owed(today):
                mend = f"rename {file.path} after the supplier's file"
                problems.append(f"{path.name} is gone, but its order book has open orders: {mend}")
    return Agenda(problems=tuple(problems))


def agenda_of(library: Path, encoding: str | None, path: Path, today: date, days: int) -> Agenda:
    """One supplier's orders to place within these days, and its bills.

    A placed order's bill is listed until it is paid; a planned one's only within the days.
    """
    try:
        profile, file = load(path, encoding).profile, _book_of(path, library)
        book = file.read()
        ahead = reaching_past_leads(profile, days)
        planned = plan_from(profile, book, today, ahead, sales=file.read_sales())
    except InputError as error:
        return Agenda(problems=(str(error).replace(str(path), path.name),))
    vendor, end = Vendor(profile.name, path), today + timedelta(days)
    bills = (*_placed_bills(vendor, planned), *_planned_bills(vendor, planned, end))
    how = Task("order", path.stem, str(ahead))
    problems = (Message(profile.name, ": its rules clash. ", how, " says how"),)
    names = tuple(item.name for item in profile.supplier.items)
    return Agenda(
        tuple(_orders(vendor, planned, end)),
        bills,
        problems if planned.plan.clashes else (),
        ((vendor, names),) if path.parent == library else (),
    )


def paying(book: Book, bills: Iterable[ToPay], today: date, undo: bool = False) -> Book:
    """Refused unless each is its order's next payment, as it was listed."""
    for bill in bills:
        order = next((order for order in book.orders if order.key == bill.order), None)
        if order and undo:
            book = book.undoing_payment(order)
        elif order and len(order.paid or ()) + 1 < bill.instalment:
            raise InputError(f"{bill.order} has an earlier instalment to pay first")
        elif order and order.bill(today).owed[:1] == ((bill.pay_by, bill.amount),):
            book = book.paying(order, today)
        else:
            raise InputError(f"someone has just changed or paid {bill.order}: look at it again")
    return book


def with_active(profile: Profile, name: str, *, active: bool) -> Profile:
    """With an item ordered from this supplier, or no longer."""
    listed, row = list(profile.listed), profile.row_named(name)
    listed[row] = {key: value for key, value in listed[row].items() if key != "active"}
    if active != profile.defaults.get("active", True):
        listed[row] = {**listed[row], "active": active}
    return replace(profile, listed=tuple(listed))


def _orders(vendor: Vendor, planned: SupplierPlan, end: date) -> Iterator[ToPlace]:
    uncounted = not any(stock.counted for stock in planned.plan.stock)
    for order in planned.plan.orders:
        if order.place_by < end:
            amount = round(sum(payment.amount for payment in order.payments), 2)
            is_over = order is planned.plan.orders[0] and bool(planned.over_limit(amount))
            when, money = (order.place_by, order.delivery), (order.invoice_total, amount)
            yield ToPlace(vendor, planned.profile.currency, *when, *money, uncounted, is_over)


def _placed_bills(vendor: Vendor, planned: SupplierPlan) -> Iterator[ToPay]:
    for order in planned.book.placed:
        bill, done = order.bill(planned.today), len(order.paid or ())
        discount = 0.0 if done else bill.invoice.early_discount
        for number, payment in enumerate(bill.owed, done + 1):
            turn = number, done + len(bill.owed)
            yield ToPay(vendor, order.currency, order.arrival, *payment, discount, order.key, *turn)


def _planned_bills(vendor: Vendor, planned: SupplierPlan, end: date) -> Iterator[ToPay]:
    currency = planned.profile.currency
    for order in planned.plan.orders:
        for number, payment in enumerate(order.payments, 1):
            if payment.pay_by < end:
                rest = order.early_discount, "", number, len(order.payments)
                yield ToPay(vendor, currency, order.delivery, payment.pay_by, payment.amount, *rest)


def _book_of(path: Path, library: Path) -> BookFile:
    return BookFile(path, book_path(path, library))


def _has_entries(path: Path, library: Path) -> bool:
    try:
        book = _book_of(path, library).read()
    except InputError:
        return True  # so that its damage is named
    return bool(book.counts or book.orders)
