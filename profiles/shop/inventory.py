"""Each product's stock, whoever sells it: its past is gathered here, and followed in shelf.py."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from engine import Item
from engine.demand import trading_calendar
from profiles.shop.entries import Batch, Count
from profiles.shop.lots import Delivery, Past, expiry
from profiles.shop.products import units_now
from profiles.shop.sales_history import KeptSales, kept_sales
from profiles.shop.shelf import Stock, stock_on
from profiles.shop.shop import Account, Goods, Shop


class LeftOut(NamedTuple):
    """The names of what is on record and a plan cannot use."""

    unlisted: set[str]  # on order, but no longer among the supplier's items
    counted_later: set[str]  # than the plan's today
    other_unit: set[str]  # counted or ordered in a unit that does not convert to the item's


class Inventory:
    """Some goods as the shop now stands. It does not follow later entries."""

    def __init__(self, goods: Goods) -> None:
        self._goods, self._shop = goods, goods.shop
        self.sales_of = cache(kept_sales)
        self.left_out = LeftOut(set(), set(), set())
        sellers = self._shop.sellers()
        self._sellers = {product: sellers[product] for product in goods.products}
        self._items = {n: account.profile.items[row] for n, (account, row) in self._sellers.items()}

    def stocks(
        self, day: date | None = None, counts: Iterable[Count] = (), *, at_dawn: bool = False
    ) -> list[Stock]:
        """For each item, in its own unit. `counts` are taken as if they were recorded."""
        return self._by_item(self._by_product(day or self._shop.today, counts, at_dawn=at_dawn))

    @cached_property
    def today(self) -> list[Stock]:
        return self._by_item(self._products_today)

    def part(self, goods: Goods) -> "Inventory":
        """Of some of these goods, whose stock today is then not worked out again."""
        part = Inventory(goods)
        part.sales_of, part._products_today = self.sales_of, self._products_today
        return part

    def by_name(self) -> dict[str, Stock]:
        return {x.name: each for x, each in zip(self._goods.profile.items, self.today, strict=True)}

    def deliveries(self) -> dict[str, list[Delivery]]:
        """Each item's part of anyone's orders, by the item's name and in its unit."""
        found = {}
        for product, item in zip(self._goods.products, self._goods.profile.items, strict=True):
            size, its = (
                units_now(self._items[product], item) or 1.0,
                self._pasts[product].deliveries,
            )
            found[item.name] = [each._replace(quantity=each.quantity * size) for each in its]
        return found

    @cached_property
    def _products_today(self) -> dict[int, Stock]:
        return self._by_product(self._shop.today, (), at_dawn=False)

    def _by_product(self, day: date, counts: Iterable[Count], *, at_dawn: bool) -> dict[int, Stock]:
        more, found = defaultdict[int, list[Count]](list), {}
        for count in counts:
            more[count.product] += filter(None, [_converted(count, self._items[count.product])])
        for product, past in self._pasts.items():
            if not more or product in more:
                past = dataclasses.replace(past, counts=past.counts + more.get(product, []))
                stock = stock_on(day, self._items[product], past, at_dawn=at_dawn)
                earlier = [(each.toordinal(), 0.0) for each in self._sold_out[product]]
                found[product] = stock._replace(closing=[*earlier, *stock.closing])
        return found

    def _by_item(self, found: dict[int, Stock]) -> list[Stock]:
        return [
            found.get(product, Stock()).scaled(units_now(self._items[product], item) or 1.0)
            for product, item in zip(self._goods.products, self._goods.profile.items, strict=True)
        ]

    @cached_property
    def _sold_out(self) -> defaultdict[int, list[date]]:
        found = defaultdict[int, list[date]](list)
        for product, days in self._shop.ledger.sold_out.items():
            found[self._shop.catalogue.whole(product)] += days
        return found

    @cached_property
    def _pasts(self) -> dict[int, Past]:
        shop, items = self._shop, self._items
        pasts, whole = {product: Past() for product in items}, cache(shop.catalogue.whole)
        last_entered, unconverted = {}, dict[int, date]()
        for product, carried in shop.ledger.carried.items():
            if (item := items.get(whole(product))) and (size := units_now(carried, item)):
                lots = tuple(Batch(units * size, expires) for units, expires in carried.lots)
                now = replace(carried, lots=lots, tally=(carried.tally[0] * size, carried.tally[1]))
                if product == whole(product) or not pasts[whole(product)].carried:
                    pasts[whole(product)].carried = shop.ledger.since, now
            elif item:
                unconverted[whole(product)] = shop.ledger.since
        for count in shop.ledger.counts:
            if item := items.get(product := whole(count.product)):
                last_entered[product] = count.day
                if converted := _converted(count, item):
                    pasts[product].counts.append(converted)
                else:
                    unconverted[product] = max(count.day, unconverted.get(product, date.min))
        for day, amount in shop.ledger.waste:
            if (item := items.get(whole(amount.product))) and (size := units_now(amount, item)):
                pasts[whole(amount.product)].waste.append((day.toordinal(), amount.figure * size))
        for product, day, batch in _returns(shop, items):
            pasts[product].returns.append((day.toordinal(), batch))
        for product, delivery in _deliveries(shop, items):
            if delivery.quantity:
                pasts[product].deliveries.append(delivery)
            else:
                unconverted[product] = max(delivery.day, unconverted.get(product, date.min))
        for account in {account for account, _ in self._sellers.values()}:
            rows = {row: pasts[n] for n, (its, row) in self._sellers.items() if its is account}
            _add_sales(rows, self.sales_of(account), shop)
            for event in account.with_events().events:
                days = event.first.toordinal(), event.last.toordinal() + 1, event.factor
                for row in rows.keys() & (
                    map(account.profile.row_named, event.items) if event.items else rows
                ):
                    rows[row].events.append(days)
        self._note_what_no_till_sees(pasts)
        self._note_what_is_left_out(pasts, last_entered, unconverted)
        return pasts

    def _note_what_no_till_sees(self, pasts: dict[int, Past]) -> None:
        """In a shop with no till at all, a demand that was typed stands."""
        shop = self._shop
        sold = shop.products_sold()
        for product, (account, row) in self._sellers.items():
            if product not in sold and (sold or account.profile.left_out.get(row) == "waiting"):
                pasts[product].is_unseen = True
                if carried := shop.ledger.carried.get(product):
                    size = units_now(carried, self._items[product]) or 0
                    pasts[product].earlier_use = carried.use and carried.use * size

    def _note_what_is_left_out(
        self, pasts: dict[int, Past], last_entered: dict[int, date], unconverted: dict[int, date]
    ) -> None:
        goods, today = self._goods, self._shop.today
        for product, item in zip(goods.products, goods.profile.items, strict=True):
            if last_entered.get(product, today) > today:
                self.left_out.counted_later.add(item.name)
            day = unconverted.get(product)
            if day and not any(day <= count.day <= today for count in pasts[product].counts):
                self.left_out.other_unit.add(item.name)
        if isinstance(goods, Account):
            listed, orders = set(goods.rows), goods.dealings.orders.values()
            coming = (o for o in orders if o.arrival >= today and not o.cancelled)
            lines = (line for order in coming for line in order.came)
            self.left_out.unlisted.update(n.item for n in lines if n.listing not in listed)


def _converted(count: Count, item: Item) -> Count | None:
    if (size := units_now(count, item)) in (None, 1):
        return count if size else None
    assert size
    batches = tuple(Batch(units * size, expires) for units, expires in count.batches)
    coming = count.coming and tuple(e._replace(quantity=e.quantity * size) for e in count.coming)
    return replace(count, batches=batches, coming=coming)


def _deliveries(shop: Shop, items: dict[int, Item]) -> Iterable[tuple[int, Delivery]]:
    """Of no quantity where the unit does not convert. A deleted supplier brings nothing more."""
    for file, listings in shop.catalogue.suppliers.items():
        orders = shop.ledger.dealings(listings.supplier).orders.values()
        products = [shop.catalogue.whole(each.product) for each in listings.items if orders]
        if items.keys().isdisjoint(products):
            continue
        is_deleted, since = shop.is_deleted(file), shop.ledger.since
        for order in orders:
            if order.cancelled or order.arrival < since or (is_deleted and not order.received):
                continue
            when = order.arrival, order.key, order.delivery, bool(order.received)
            for line in () if order.is_summary else order.came:
                if item := items.get(product := products[line.listing]):
                    units = line.quantity * (units_now(line, item) or 0)
                    yield product, Delivery(units, *when, line.expires)


def _returns(shop: Shop, items: dict[int, Item]) -> Iterable[tuple[int, date, Batch]]:
    """What went back to a supplier, and when."""
    for supplier in (listings.supplier for listings in shop.catalogue.suppliers.values()):
        for order in shop.ledger.dealings(supplier).orders.values():
            for day, line in order.returns():
                if item := items.get(product := shop.product_of(supplier, line)):
                    units = line.quantity * (units_now(line, item) or 0)
                    yield product, day, Batch(units, line.expires or expiry(item, order.arrival))


def _add_sales(pasts: dict[int, Past], kept: Sequence[KeptSales], shop: Shop) -> None:
    """By row. A week's total is spread evenly over its days."""
    today = shop.today.toordinal()
    for each in kept:
        tables, edges = each.everything, each.everything.edges
        lengths, ends = np.diff(edges), np.minimum(edges[1:] - 1, today)
        trading = trading_calendar(tables, shop.today) if each is kept[0] else None
        has_rows = np.isfinite(tables.sold).sum(axis=0)
        has_stock, has_waste = (
            np.isfinite(tables.stock).sum(axis=0),
            (tables.wasted > 0).sum(axis=0),
        )
        for row, past in pasts.items():
            start = _first_day(past)
            if has_stock[row]:  # only the last figure before the journal's first still tells
                known = np.flatnonzero(~np.isnan(tables.stock[:, row]))
                known = known[max(np.searchsorted(ends[known], start) - 1, 0) :]
                past.closing += zip(
                    ends[known].tolist(), tables.stock[known, row].tolist(), strict=True
                )
                start = min(start, past.closing[0][0])
            first = max(int(np.searchsorted(edges, start, "right")) - 1, 0)
            if first >= len(lengths):
                continue
            if has_waste[row]:
                daily = np.repeat(tables.wasted[first:, row] / lengths[first:], lengths[first:])
                days = np.flatnonzero(daily > 0)
                past.waste += zip((days + edges[first]).tolist(), daily[days].tolist(), strict=True)
            if trading and has_rows[row]:
                daily = np.repeat(tables.sold[first:, row] / lengths[first:], lengths[first:])
                until = max(min(each.until[row], trading.edges[-1]) - edges[first], 0)
                past.first_sale, past.sales = int(edges[first]), np.fmax(daily[:until], 0).tolist()


def _first_day(past: Past) -> int:
    if past.carried:
        return past.carried[0].toordinal()
    days = [each.day for each in past.counts] + [each.day for each in past.deliveries]
    return min(days, default=date.max).toordinal()
