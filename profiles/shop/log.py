"""The entries that bear on a product."""

from datetime import date

from profiles.shop.dishes import Sold, sold_in
from profiles.shop.entries import (
    Counted,
    Entry,
    Foreseen,
    OfAnOrder,
    Placed,
    Rewritten,
    Sent,
    Undone,
    Wasted,
)
from profiles.shop.shop import Shop


def entries_about(shop: Shop, product: int | None) -> list[Entry]:
    """Of the whole journal. With no product, all of them."""
    shop.reach(date.min)
    if product is None:
        return shop.entries
    whole, orders, found = shop.catalogue.whole, set(), dict[int, Entry]()
    is_sold = any(product in shop.uses_of(label) for label in shop.catalogue.labels)
    for entry in shop.entries:
        match fact := entry.fact:
            case Counted() | Wasted():
                parts = fact.counts if isinstance(fact, Counted) else fact.amounts
                is_about = any(whole(each.product) == product for each in parts)
            case Sent() | Placed():
                is_about = any(
                    shop.product_of(fact.supplier, n) == product for n in fact.order.lines
                )
                orders |= {(fact.supplier, fact.order.number)} if is_about else set()
            case OfAnOrder():
                is_about = (fact.supplier, fact.key.partition("/")[0]) in orders
            case Foreseen():
                is_about = not fact.products or product in map(whole, fact.products)
            case Rewritten(before, after):
                names = (
                    n for part in (before, after) for r in part.dishes.values() for n in r.uses
                )
                is_about = product in map(shop.menu.ingredient, names)
            case Undone():
                is_about = fact.entry in found
            case _:
                is_about = is_sold
        found |= {entry.number: entry} if is_about else {}
    return list(found.values())


def sold_under(shop: Shop, learned: Entry, product: int) -> list[Sold]:
    """What that entry's sheet has for the product's own labels, and for its dishes."""
    sheet, _ = shop.sales.sheet(learned.number, len(shop.catalogue.labels))
    return sold_in(shop, [sheet], lambda label: product in shop.uses_of(label))
