"""What there is to do today in the whole shop, in the order in which it is best done."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TypeAlias

from engine import Item
from engine.billing import Payment
from engine.demand.records import period_edges
from engine.model import DAYS_A_YEAR
from profiles.shop.agenda import Agenda, OnTheShelf, Vendor, shelf_of
from profiles.shop.book import Book, Owed
from profiles.shop.dishes import Sold, unmatched_labels
from profiles.shop.orders import BookedOrder
from profiles.shop.sales import period_of
from profiles.shop.shop import Shop

_TIME_TO_PAY = timedelta(3)  # so that a bill that is due on Monday shows on Friday
_WEEK = 7
_WEEKS_SEEN = 8  # of sales, to tell the weekdays on which the shop is shut
_COUNTS_A_DAY = 3
_FEWEST_DAYS, _MOST_DAYS = 2, 28  # between two counts of a product, as they are weighed


@dataclass(frozen=True)
class Load:
    """Sales that are missing."""

    first: date
    last: date


@dataclass(frozen=True)
class Receive:
    vendor: Vendor
    orders: tuple[BookedOrder, ...]  # on one truck


@dataclass(frozen=True)
class Place:
    vendor: Vendor
    currency: str
    delivery: date
    amount: float
    is_sent: bool = False
    is_over_limit: bool = False
    is_capped: bool = False  # `amount` is its share of a budget
    is_changed: bool = False  # by the planner, so `amount` does not hold


@dataclass(frozen=True)
class FirstCount:
    """Until one of its items is counted, a supplier's order assumes empty shelves."""

    vendor: Vendor


@dataclass(frozen=True)
class Pay:
    vendor: Vendor
    order: BookedOrder
    payment: Payment


@dataclass(frozen=True)
class Match:
    """What the till has sold under these labels takes nothing off the shelf."""

    labels: tuple[Sold, ...]
    ingredients: tuple[str, ...]  # of recipes, that are no product or dish


@dataclass(frozen=True)
class Recount:
    product: OnTheShelf
    unchecked: float  # the cost of what has gone through since its last count


ToDo: TypeAlias = Load | Receive | Place | FirstCount | Pay | Match | Recount
Rank: TypeAlias = tuple[float | str | date, ...]

RANK_OF_ORDERS: Rank = (2,)
RANK_OF_THE_END: Rank = (9,)


def rank_of(task: ToDo) -> Rank:
    """Sales and deliveries change the orders, so they come first."""
    match task:
        case Load():
            return (0,)
        case Receive():
            due = task.orders[0]
            return 1, -due.delivery.toordinal(), task.vendor.name, due.key
        case Place():
            return *RANK_OF_ORDERS, task.vendor.name
        case FirstCount():
            return 3, task.vendor.name
        case Pay():
            return 4, task.payment.pay_by, task.vendor.name, task.order.key
        case Match():
            return (5,)
        case Recount():
            return 6, not task.product.stock.oversold, -task.unchecked, task.product.item.name


def on_record(shop: Shop) -> list[ToDo]:
    """All that needs no plan."""
    tasks: list[ToDo] = [missing] if (missing := missing_sales(shop)) else []
    unknown = (name for dish in shop.menu.recipes.dishes for name in shop.menu.unknown_in(dish))
    match = Match(tuple(unmatched_labels(shop)), tuple(dict.fromkeys(unknown)))
    if match.labels or match.ingredients:
        tasks.append(match)
    for account in shop.all_accounts():
        vendor, book = Vendor(account.profile.name, account.path), account.book
        trucks = dict.fromkeys(tuple(book.due_with(order)) for order in book.awaited(shop.today))
        tasks += (Receive(vendor, orders) for orders in trucks)
        for sent in book.awaiting_placing(shop.today)[:1]:
            tasks.append(Place(vendor, sent.currency, sent.delivery, sent.agreed.total, True))
        tasks += (Pay(vendor, *owed) for owed in bills_due(book, shop.today))
    return [*tasks, *_worth_counting(shelf_of(shop), shop.today)]


def with_orders(
    tasks: Iterable[ToDo], agenda: Agenda, today: date, within_budget: Agenda | None = None
) -> list[ToDo]:
    """Each supplier's first order that cannot wait, unless one was exported and not placed.

    Under a budget an order has only its share, and one with no share is left out.
    """
    found = list(tasks)
    seen = {task.vendor for task in found if isinstance(task, Place)}
    shares = {(o.vendor, o.delivery): o.amount for o in (within_budget or agenda).orders}
    for order in agenda.orders:
        vendor, share = order.vendor, shares.get((order.vendor, order.delivery))
        if vendor in seen:
            continue
        seen.add(vendor)
        if order.uncounted:
            found.append(FirstCount(vendor))
        elif order.place_by <= today and share is not None:
            flags = {"is_over_limit": order.is_over_limit, "is_capped": bool(within_budget)}
            found.append(Place(vendor, order.currency, order.delivery, share, **flags))
    return sorted(found, key=rank_of)


def bills_due(book: Book, today: date) -> list[Owed]:
    """A few days ahead, but for one that waits for goods that are still to come."""

    def is_due(order: BookedOrder, payment: Payment) -> bool:
        waits = today < order.arrival <= payment.pay_by
        return payment.amount > 0 and not waits and payment.pay_by <= today + _TIME_TO_PAY

    return [owed for owed in book.owed(today) if is_due(*owed)]


def missing_sales(shop: Shop) -> Load | None:
    """The whole periods since the last on record, but for days shut and weekdays with no trade."""
    today, gaps = shop.today.toordinal(), []
    for periods, years in shop.sales.years().items():
        recent = [year for year in years if year <= shop.today.year][-2:]
        days = shop.sales.table(periods, recent, len(shop.catalogue.labels)).days
        if not (days := days[days <= today]).size:
            continue
        edges = period_edges(period_of(periods), int(days[-1]), today).tolist()
        seen = days[days > days[-1] - _WEEKS_SEEN * _WEEK]
        is_telling = edges[1] - edges[0] == 1 and seen[-1] - seen[0] >= 2 * _WEEK
        shut = set(range(_WEEK)) - set((seen % _WEEK).tolist()) if is_telling else set()
        missing = [day for day in range(edges[1], edges[-2]) if day % _WEEK not in shut]
        gaps.append((edges[1], missing))
    missing_days = map(date.fromordinal, max(gaps)[1] if gaps else ())
    left = [day for day in missing_days if not shop.ledger.is_shut_on(day)]
    return Load(left[0], left[-1]) if left else None


def _worth_counting(shelf: Iterable[OnTheShelf], today: date) -> list[Recount]:
    """A few a day: those that sold more than they had, then by the money that went unchecked.

    A product is due after a week, or after its shelf life if that is shorter.
    """
    due, room = [], _COUNTS_A_DAY
    products = [each for each in shelf if each.offers[0].is_ordered]
    in_use = {each.offers[0].vendor for each in products if each.stock.counted}
    for product in (each for each in products if each.offers[0].vendor in in_use):
        item, stock = product.item, product.stock
        days = min((today - stock.counted).days, _MOST_DAYS) if stock.counted else _MOST_DAYS
        room -= days == 0
        if days >= (1 if stock.oversold or stock.is_joined else _days_between_counts(item)):
            due.append(Recount(product, days * item.unit_cost * item.annual_demand / DAYS_A_YEAR))
    return sorted(due, key=rank_of)[: max(room, 0)]


def _days_between_counts(item: Item) -> float:
    return max(min(item.shelf_life_days or _WEEK, _WEEK), _FEWEST_DAYS)
