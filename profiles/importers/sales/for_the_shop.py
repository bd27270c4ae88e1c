"""What is kept of a sales sheet: its records beside the earlier ones, and its selling prices."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.demand.tables import MEASURES
from engine.money import decimals_of
from profiles.importers.sales.reading import Sales
from profiles.shop import till
from profiles.shop.entries import Amount, Learned
from profiles.shop.products import TillLabel, units_now
from profiles.shop.sales import Table, periods_named
from profiles.shop.shop import Account, Goods


class TakenPrices(NamedTuple):
    by_name: dict[str, float]
    under_cost: list[str]  # the items whose price was not taken, as it may be for another unit


def till_prices(sales: Sales, goods: Goods) -> dict[int, Amount]:
    """By product. Where a label is a dish, its price is not that of an item with its name."""
    products, items, menu = goods.by_name, sales.profile.items, goods.shop.menu
    priced = ((items[row], price) for row, price in sales.prices.by_item.items())
    return {
        product: Amount(product, item.name, price, item.unit, item.pack_size or 1.0)
        for item, price in priced
        if (product := products.get(item.name)) is not None and not menu.dish_named(item.name)
    }


def taken_prices(prices: Mapping[int, Amount], account: Account, *, is_latest: bool) -> TakenPrices:
    """For the items that have no price but one that was learned from older records."""
    profile, taken = account.profile, TakenPrices({}, [])
    places = max(decimals_of(profile.currency), 2)  # a gram may sell for a fraction of a won
    for row, (item, product) in enumerate(zip(profile.items, account.products, strict=True)):
        price, last = (
            each and each.figure / (units_now(each, item) or math.inf)
            for each in (prices.get(product), account.dealings.prices.get(product))
        )
        own = profile.listed[row].get("selling_price")
        was_learned = isinstance(own, float | int) and math.isclose(own, last or -1)
        if not price or (item.selling_price is not None and not (was_learned and is_latest)):
            continue
        if price > item.unit_cost:
            taken.by_name[item.name] = round(price, places) if price >= 1 else float(f"{price:.3g}")
        else:
            taken.under_cost.append(item.name)
    return taken


def keep_sales(
    sales: Sales,
    goods: Goods,
    service: float,
    prices: Mapping[Account, Mapping[str, float]],
    revised: Sequence[Account],
) -> till.Kept:
    """`prices` has each supplier that learns from them, and the selling prices that it takes."""
    shop = goods.shop
    given = [getattr(sales.by_label, measure) for measure in MEASURES]
    named = (np.bincount(each.item, minlength=len(sales.labels)) for each in (*given, sales.unread))
    used = np.flatnonzero(sum(named))
    columns, sizes = np.zeros(len(sales.labels), np.intp), np.ones(len(sales.labels))
    units_before = [label.unit for label in shop.catalogue.labels]
    columns[used], sizes[used] = till.columns_for(
        shop, [_label(sales, n, goods) for n in used.tolist()]
    )
    records = sales.by_label
    till.match_free_labels(shop, columns[used])
    if isinstance(goods, Account):
        spoken_for = till.spoken_for(shop, columns[used], prices)
    else:  # every label, but a stray gift card says nothing of the goods
        is_goods = np.array([bool(shop.uses_of(label)) for label in shop.catalogue.labels])
        spoken_for = ~is_goods | is_goods[columns[used]].any()
    sheet = Table.of(records, sales.hours, spoken_for, sales.takings, columns, sizes)
    periods = periods_named(records.period, sheet.days[0])
    till.spare_unread(shop, periods, sheet, sales.unread._replace(item=columns[sales.unread.item]))
    taken = [
        (account, Amount(product, item.name, its[item.name], item.unit, item.pack_size or 1.0))
        for account, its in prices.items()
        for product, item in zip(account.products, account.profile.items, strict=True)
        if item.name in its
    ]
    fact = Learned(
        tuple(account.number for account in prices),
        Path(sales.sheet.name).name,
        periods,
        date.fromordinal(sheet.days[0]),
        date.fromordinal(sheet.days[-1]),
        has_sales=bool(records.sold.day.size),
        service=service,
        prices=tuple((a.number, n) for a, n in taken if a.dealings.prices.get(n.product) != n),
        revised=tuple(account.number for account in revised),
    )
    kept = till.keep(shop, fact, sheet)
    has_new_units = units_before != [label.unit for label in shop.catalogue.labels]
    return kept._replace(is_news=kept.is_news or has_new_units)


def _label(sales: Sales, number: int, goods: Goods) -> TillLabel:
    """Among all the suppliers' codes, a till's own number is often one by chance."""
    label, place, unit = sales.labels[number]
    if place < 0:
        return TillLabel(*label[:3], unit)
    item, matcher = sales.profile.items[place], sales.profile.matcher
    product, name = goods.by_name.get(item.name), label.name if label.full_name else item.name
    if product is None or not (isinstance(goods, Account) or matcher.agrees(label, place)):
        return TillLabel(name, *label[1:3])
    return TillLabel(name, *label[1:3], item.unit, item.pack_size or 1.0, product)
