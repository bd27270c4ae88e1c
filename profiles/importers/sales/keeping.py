"""What is kept of a sales sheet: its records beside the earlier ones, and its selling prices."""

import math
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.demand import Entries, Records
from engine.demand.tables import MEASURES
from engine.money import decimals_of
from profiles.importers.sales.reading import Sales
from profiles.shop import till
from profiles.shop.entries import Amount, Learned
from profiles.shop.products import TillLabel, units_now
from profiles.shop.sales import Table, periods_named
from profiles.shop.sales_history import KeptSales
from profiles.shop.shop import Account
from profiles.storage.profile_file import Stored


class TakenPrices(NamedTuple):
    by_row: dict[int, float]
    under_cost: list[str]  # the items whose price was not taken, as it may be for another unit


def taken_prices(sales: Sales, account: Account, kept: KeptSales | None) -> TakenPrices:
    """The till's, for the items that have none but one that was learned from older records."""
    profile, taken = sales.profile, TakenPrices({}, [])
    is_latest = kept is None or sales.by_label.sold.day.max(initial=0) >= kept.tables.edges[-2]
    places = max(decimals_of(profile.currency), 2)  # a gram may sell for a fraction of a won
    for row, price in sales.prices.by_item.items():
        item, own = profile.items[row], profile.listed[row].get("selling_price")
        learned = account.dealings.prices.get(account.products[row])
        last = learned and learned.figure / (units_now(learned, item) or math.inf)
        was_learned = isinstance(own, float | int) and math.isclose(own, last or -1)
        if item.selling_price is not None and not (was_learned and is_latest):
            continue
        if price > item.unit_cost:
            taken.by_row[row] = round(price, places) if price >= 1 else float(f"{price:.3g}")
        else:
            taken.under_cost.append(item.name)
    return taken


def keep_sales(
    sales: Sales,
    service: float,
    prices: TakenPrices,
    account: Account,
    over: Stored | None = None,
    saved: Stored | None = None,
) -> till.Kept:
    """The profile before and after is kept with them, so that an undo can put that back too."""
    shop, items = account.shop, sales.profile.items
    products = {
        item.name: n for item, n in zip(account.profile.items, account.products, strict=True)
    }
    given = [getattr(sales.by_label, measure) for measure in MEASURES]
    used = np.flatnonzero(sum(np.bincount(e.item, minlength=len(sales.labels)) for e in given))
    labels = []
    for (name, code, variant, _), place, unit in (sales.labels[n] for n in used):
        label = TillLabel(name, code, variant, unit)
        if place >= 0:
            item = items[place]
            name = name if name or code else item.name
            label = TillLabel(
                name, code, variant, item.unit, item.pack_size or 1.0, products.get(item.name)
            )
        labels.append(label)
    columns, sizes = np.zeros(len(sales.labels), np.intp), np.ones(len(sales.labels))
    units_before = [label.unit for label in shop.catalogue.labels]
    columns[used], sizes[used] = till.columns_for(shop, labels)
    placed = (Entries(columns[item], day, units * sizes[item]) for item, day, units in given)
    records = Records(sales.by_label.period, *placed)
    sheet = Table.of(records, sales.hours, till.spoken_for(shop, columns[used], [account]))
    first, last = map(date.fromordinal, sheet.days[[0, -1]])
    priced = (
        (items[row], price) for row, price in prices.by_row.items() if items[row].name in products
    )
    amounts = (Amount(products[x.name], x.name, n, x.unit, x.pack_size or 1.0) for x, n in priced)
    known = account.dealings.prices
    fact = Learned(
        (account.number,),
        Path(sales.sheet.name).name,
        periods_named(records.period, sheet.days[0]),
        first,
        last,
        has_sales=bool(records.sold.day.size),
        service=service,
        prices=tuple((account.number, each) for each in amounts if known.get(each.product) != each),
    )
    sides = {"before": over, "after": saved}
    texts = {f"{when}-{account.number}": each.data for when, each in sides.items() if each}
    kept = till.keep(shop, fact, sheet, texts if len(set(texts.values())) > 1 else {})
    has_new_units = units_before != [label.unit for label in shop.catalogue.labels]
    return kept._replace(is_news=kept.is_news or has_new_units)
