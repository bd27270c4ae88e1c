"""The shop's events and days shut. Each is an entry of the journal, and reaches every supplier."""

from collections.abc import Iterable, Sequence
from datetime import date

from profiles.errors import InputError
from profiles.shop.entries import Foreseen
from profiles.shop.orders import BookedOrder
from profiles.shop.shop import Goods, Shop
from profiles.supplier.events import Event

_LONGEST = 366  # days


def foresee(
    shop: Shop, first: date, last: date, change: float, items: Sequence[str] = ()
) -> list[BookedOrder]:
    """It replaces an event of the same days and items. It gives the orders due on a day shut."""
    if not 0 <= (last - first).days < _LONGEST:
        raise InputError(f"the last day must be from the first, {first}, to a year after it")
    goods = shop.all_goods()
    products = {product for name in items for product in _products_in(shop, name, goods)}
    shop.reach(first)
    fact = Foreseen(first, last, change, tuple(sorted(products)))
    if fact not in shop.ledger.events.values():
        shop.record(fact, first)
    orders = (order for account in shop.all_accounts() for order in account.book.placed)
    return [o for o in orders if fact.is_shut and first <= o.delivery <= last and not o.received]


def coming(shop: Shop) -> list[tuple[int, Event[str]]]:
    """Those that are not over, or were just entered: each with its entry's number."""
    names = {
        n: account.profile.items[row].name
        for n, (account, row) in shop.sellers(shop.all_accounts()).items()
    }
    new, whole = {entry.number for entry in shop.new}, shop.catalogue.whole
    found = [
        (
            number,
            Event(e.first, e.last, e.change, tuple(names.get(whole(n), "?") for n in e.products)),
        )
        for number, e in shop.ledger.events.items()
        if e.last >= shop.today or number in new
    ]
    return sorted(found, key=lambda pair: pair[1])


def _products_in(shop: Shop, name: str, goods: Goods) -> Iterable[int]:
    """A product, or else a dish's."""
    dish = goods.profile.matcher.find(name) is None and shop.menu.dish_named(name)
    return shop.menu.uses(dish) if dish else [goods.product_named(name)]
