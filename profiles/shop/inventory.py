"""Each product's stock, whoever sells it: sources.py gathers its past, and shelf.py follows it."""

import dataclasses
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from profiles.shop.entries import Count
from profiles.shop.ledger import Carried
from profiles.shop.past import NEVER, Delivery, Past
from profiles.shop.products import units_now
from profiles.shop.sales_history import KeptSales, kept_sales
from profiles.shop.shelf import Stock, carried_to, outdated_from, stock_on
from profiles.shop.shop import Account, Goods
from profiles.shop.sources import add_counts, pasts_of


class LeftOut(NamedTuple):
    """The names of what is on record and a plan cannot use."""

    unlisted: set[str]  # on order, but no longer among the supplier's items
    counted_later: set[str]  # than the plan's today
    other_unit: set[str]  # counted or ordered in a unit that does not convert to the item's


class Inventory:
    """Some goods as the shop now stands, from `first` on. It does not follow later entries."""

    def __init__(self, goods: Goods, first: date | None = None) -> None:
        self._goods, self._shop, self._first = goods, goods.shop, first or goods.shop.today
        self._sales: dict[Goods, list[KeptSales]] = {}
        sellers = self._shop.sellers()
        self._sellers = {product: sellers[product] for product in goods.products}
        self._items = {n: account.profile.items[row] for n, (account, row) in self._sellers.items()}

    def sales_of(self, goods: Goods, since: int = NEVER) -> list[KeptSales]:
        """Of the last two years, or from that day if it is earlier."""
        if goods not in self._sales:
            self._sales[goods] = kept_sales(goods)
        is_enough = all(kept.is_from(since) for kept in self._sales[goods])
        return self._sales[goods] if is_enough else kept_sales(goods, since)

    def on(self, day: date, counts: Sequence[Count] = ()) -> list[Stock]:
        """For each item, in its own unit. With `counts`, only theirs, as each is taken."""
        pasts = {} if counts else self.pasts
        for count in counts:
            past = self.pasts[count.product]
            earlier = [c for c in past.counts if (c.day, c.closing) <= (count.day, count.closing)]
            closing = [
                each for each in past.closing if each[0] < count.day.toordinal() + count.closing
            ]
            pasts[count.product] = dataclasses.replace(past, counts=earlier, closing=closing)
        add_counts(pasts, ((count.product, count) for count in counts))
        return self._by_item({product: stock_on(day, past) for product, past in pasts.items()})

    @cached_property
    def today(self) -> list[Stock]:
        return self._by_item(self._products_today)

    def carried_to(self, day: date) -> dict[int, Carried | None]:
        return {product: carried_to(day, past) for product, past in self.pasts.items()}

    def part(self, goods: Goods) -> "Inventory":
        """Of some of these goods, whose stock today is then not worked out again."""
        part = Inventory(goods)
        part.pasts, part._sales = self.pasts, self._sales
        part._products_today = self._products_today
        return part

    def by_name(self) -> dict[str, Stock]:
        return {x.name: each for x, each in zip(self._goods.profile.items, self.today, strict=True)}

    def deliveries(self) -> dict[str, list[Delivery]]:
        """Each item's part of anyone's orders, by the item's name and in its unit."""
        found = {}
        for product, item in zip(self._goods.products, self._goods.profile.items, strict=True):
            size, its = units_now(self._items[product], item) or 1.0, self.pasts[product].deliveries
            found[item.name] = (
                its if size == 1 else [e._replace(quantity=e.quantity * size) for e in its]
            )
        return found

    @cached_property
    def pasts(self) -> dict[int, Past]:
        """By product. The journal is read from further back, until all that it carries holds."""
        shop, links = self._shop, self._shop.ledger.links and self._shop.catalogue.links()
        is_alike = all(links.get(n, its)[: len(its)] == its for n, its in shop.ledger.links.items())
        shop.reach(self._first if is_alike else date.min)
        while True:
            pasts = pasts_of(shop, self._sellers, self.sales_of, self._first)
            days, opening = (self._outdated_from(*each) for each in pasts.items()), shop.opening
            shop.reach(min(filter(None, days), default=date.max))
            if shop.opening == opening:
                return pasts

    @property
    def left_out(self) -> LeftOut:
        goods, today, found = self._goods, self._shop.today, LeftOut(set(), set(), set())
        for product, item in zip(goods.products, goods.profile.items, strict=True):
            past = self.pasts[product]
            if past.counts and past.counts[-1].day > today:
                found.counted_later.add(item.name)
            day = past.unconverted
            if day and not any(day <= count.day <= today for count in past.counts):
                found.other_unit.add(item.name)
        if isinstance(goods, Account):
            listed, orders = set(goods.rows), goods.dealings.orders.values()
            coming = (o for o in orders if o.arrival >= today and not o.cancelled)
            lines = (line for order in coming for line in order.came)
            found.unlisted.update(n.item for n in lines if n.listing not in listed)
        return found

    @cached_property
    def _products_today(self) -> dict[int, Stock]:
        return {product: stock_on(self._shop.today, past) for product, past in self.pasts.items()}

    def _by_item(self, found: dict[int, Stock]) -> list[Stock]:
        return [
            found.get(product, Stock()).scaled(units_now(self._items[product], item) or 1.0)
            for product, item in zip(self._goods.products, self._goods.profile.items, strict=True)
        ]

    def _outdated_from(self, product: int, past: Past) -> date | None:
        ledger = self._shop.ledger
        if product not in ledger.carried:  # it is new, or else nobody listed it then
            return date.min if product < len(ledger.links.get(0, ())) else None
        if past.carried and past.carried.unit != past.item.unit:
            return date.min
        is_counted = past.is_counted_in(ledger.since, self._first)
        return None if is_counted else outdated_from(past, self._shop.today)
