"""The shop's events and days shut. Each is an entry of the journal, and reaches every supplier."""

from collections.abc import Sequence
from datetime import date

from profiles.errors import InputError, quoted
from profiles.shop.entries import Foreseen
from profiles.shop.learning import learn_again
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
    products = {_product_named(name, goods) for name in items}
    shop.reach(first)
    fact = Foreseen(first, last, change, tuple(sorted(products)))
    if fact not in shop.ledger.events.values():
        shop.record(fact, first)
        if first < shop.today:  # what its days sold now says something else of demand
            learn_again(shop, products_under(shop, fact))
    orders = (order for account in shop.all_accounts() for order in account.book.placed)
    return [o for o in orders if fact.is_shut and first <= o.delivery <= last and not o.received]


def products_under(shop: Shop, event: Foreseen) -> set[int]:
    return set(map(shop.catalogue.whole, event.products)) or shop.products_sold()


def coming(shop: Shop) -> list[tuple[int, Event[str]]]:
    """Those that are not over, or were just entered: each with its entry's number."""
    shop.all_accounts()
    names = {n: account.profile.items[row].name for n, (account, row) in shop.sellers().items()}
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


def _product_named(name: str, goods: Goods) -> int:
    """An event on a dish would scale all of an ingredient, of which that dish may use little."""
    if goods.profile.matcher.find(name) is None and (dish := goods.shop.menu.dish_named(name)):
        raise InputError(f"{quoted(dish)} is a dish: give the change for each of its ingredients")
    return goods.product_named(name)
