"""Each product's past, gathered from the ledger and the till, whoever sells it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cache

import numpy as np
from msgspec.structs import replace

from engine.arrays import Bools, Ints
from engine.demand import Period, trading_calendar
from engine.demand.records import WEEK, YEAR
from engine.model import DAYS_A_YEAR
from profiles.shop.entries import Batch, Count
from profiles.shop.past import Delivery, Past, expiry
from profiles.shop.products import units_now
from profiles.shop.sales_history import KeptSales
from profiles.shop.shop import Account, Shop


def pasts_of(
    shop: Shop,
    sellers: Mapping[int, tuple[Account, int]],
    sales_of: Callable[[Account, int], Sequence[KeptSales]],
    first: date,
) -> dict[int, Past]:
    """With all that it takes to follow them from `first`. `sales_of` is from some day on."""
    ledger, whole = shop.ledger, cache(shop.catalogue.whole)
    pasts = {n: Past(account.profile.items[row]) for n, (account, row) in sellers.items()}
    sold = shop.products_sold()
    for product, past in pasts.items():
        past.carried = ledger.carried.get(product)
        past.unconverted = past.carried.unconverted if past.carried else None
        if product not in sold:  # in a shop with no till at all, a demand that was typed stands
            account, row = sellers[product]
            past.is_unseen = bool(sold) or account.profile.left_out.get(row) == "waiting"
    for number, each in enumerate(shop.catalogue.products):
        if each.joined is not None and each.joined_on and (its := pasts.get(whole(number))):
            its.joined_on = max(its.joined_on, each.joined_on)
    for product, emptied in ledger.sold_out.items():
        if its := pasts.get(whole(product)):
            its.emptied += emptied
    for counts in ledger.stocktakes:
        add_counts(pasts, ((whole(count.product), count) for count in counts))
    for day, amount, from_log in ledger.waste:
        if (its := pasts.get(whole(amount.product))) and (size := units_now(amount, its.item)):
            for by_day in (its.waste, its.logged)[: 1 + from_log]:
                by_day[day.toordinal()] = by_day.get(day.toordinal(), 0) + amount.figure * size
    _add_orders(shop, pasts)
    for account in {account for account, _ in sellers.values()}:
        rows = {row: pasts[n] for n, (its_own, row) in sellers.items() if its_own is account}
        # A year more, to tell if the sales behind what is carried have changed.
        days = (past.first_day - YEAR * bool(past.carried) for past in rows.values())
        for turn, kept in enumerate(sales_of(account, min(first.toordinal(), *days) - 2 * WEEK)):
            _add_stock_and_waste(rows, kept, first, shop)
            if not turn:
                _add_sales(rows, kept, shop)
        for event in account.with_events().events:
            span = event.first.toordinal(), event.last.toordinal() + 1, event.factor
            named = map(account.profile.row_named, event.items) if event.items else rows
            for row in rows.keys() & named:
                rows[row].events.append(span)
    return pasts


def add_counts(pasts: Mapping[int, Past], counts: Iterable[tuple[int, Count]]) -> None:
    """Of one stocktake, by product. Two names add up, if they have since become one product."""
    seen = set()
    for product, count in counts:
        if (past := pasts.get(product)) is None:
            continue
        if (size := units_now(count, past.item)) is None:
            past.unconverted = max(count.day, past.unconverted or date.min)
            continue
        if size != 1:
            batches = tuple(Batch(units * size, expires) for units, expires in count.batches)
            coming = count.coming and tuple(
                e._replace(quantity=e.quantity * size) for e in count.coming
            )
            count = replace(count, batches=batches, coming=coming)
        if (key := (product, count.day, count.closing)) in seen:
            count = replace(count, batches=past.counts[-1].batches + count.batches)
        seen.add(key)
        past.counts.append(count)


def _add_orders(shop: Shop, pasts: Mapping[int, Past]) -> None:
    """What came, and what went back. A supplier brings nothing more once it is deleted."""
    for file, listings in shop.catalogue.suppliers.items():
        orders = shop.ledger.dealings(listings.supplier).orders.values()
        listed = [
            pasts.get(shop.catalogue.whole(each.product)) for each in listings.items if orders
        ]
        if not any(listed):
            continue
        last_day = shop.deleted_on(file) or date.max
        for order in orders:
            day, is_received = order.arrival, bool(order.received)
            if order.cancelled or order.is_summary or (day > last_day and not is_received):
                continue
            about = day, order.key, order.delivery, is_received
            for line in order.came:
                if (past := listed[line.listing]) is None:
                    continue
                if size := units_now(line, past.item):
                    past.deliveries.append(Delivery(line.quantity * size, *about, line.expires))
                elif day >= shop.ledger.since:
                    past.unconverted = max(day, past.unconverted or date.min)
            for back, line in order.returns():
                if past := listed[line.listing]:
                    units = line.quantity * (units_now(line, past.item) or 0)
                    batch = Batch(units, line.expires or expiry(past.item, day))
                    past.returns.append((back.toordinal(), batch))


def _add_stock_and_waste(
    pasts: Mapping[int, Past], kept: KeptSales, first: date, shop: Shop
) -> None:
    """By row. A waste log may have been both learned and given as waste, and counts once."""
    tables, edges, ends = kept.everything, kept.everything.edges, _stock_days(kept, shop)
    has_stock, has_waste = (np.isfinite(e).sum(axis=0) for e in (tables.stock, tables.wasted))
    for row, past in pasts.items():
        if not (has_stock[row] or has_waste[row]):
            continue
        if has_waste[row] and not past.waste_kept:
            is_kept = np.pad(~np.isnan(tables.wasted[:, row]), 1)
            past.waste_kept = edges[np.diff(is_kept)].tolist()
        start = min(past.first_day, first.toordinal())
        if has_stock[row]:  # only the last figure before then still tells
            known = np.flatnonzero(~np.isnan(tables.stock[:, row]))
            known = known[max(np.searchsorted(ends[known], start) - 1, 0) :]
            past.closing += zip(
                ends[known].tolist(), tables.stock[known, row].tolist(), strict=True
            )
            start = min(start, past.closing[0][0])
        for period in np.flatnonzero((tables.wasted[:, row] > 0) & (edges[1:] > start)).tolist():
            days = range(edges[period], edges[period + 1])
            units = float(tables.wasted[period, row]) - sum(past.logged.get(day, 0) for day in days)
            for day in days if units > 0 else ():  # a week's total is spread evenly
                past.waste[day] = past.waste.get(day, 0) + units / len(days)


def _stock_days(kept: KeptSales, shop: Shop) -> Ints:
    """For each period, the day at whose close it has its stock.

    That of a week or a month that was not over when it was learned is of the day before.
    """
    edges, learned = kept.everything.edges, dict[int, int]()
    ends = np.minimum(edges[1:] - 1, shop.today.toordinal())
    for span in shop.ledger.sheets.values() if kept.everything.period is not Period.DAY else ():
        if span.periods == kept.periods:
            first, last = span.first.toordinal(), span.last.toordinal()
            learned = {start: day for start, day in learned.items() if not first <= start < last}
            learned[last] = max(span.learned.toordinal() - 1, last)
    for start, day in learned.items():
        ends[edges[:-1] == start] = np.minimum(ends[edges[:-1] == start], day)
    return ends


def _add_sales(pasts: Mapping[int, Past], kept: KeptSales, shop: Shop) -> None:
    """By row. A week's total is spread evenly over its days."""
    tables = kept.everything
    if not tables.has_sales or (trading := trading_calendar(tables, shop.today)) is None:
        return
    first, lengths = int(tables.edges[0]), np.diff(tables.edges)
    daily = np.fmax(tables.sold, 0)
    if tables.period is not Period.DAY:
        daily = np.repeat(daily / lengths[:, None], lengths, axis=0)
    daily[missing_days(shop, kept)] = np.nan
    has_rows = np.isfinite(tables.sold).sum(axis=0)
    for row, past in pasts.items():
        if has_rows[row]:
            until = max(min(kept.until[row], trading.edges[-1]) - first, 0)
            # An unfinished last day takes its demand, unless it has sold more already.
            rest = daily[until : max(min(kept.until[row], shop.today.toordinal()) - first, 0), row]
            until += rest.size * bool((rest * DAYS_A_YEAR > past.item.annual_demand).all())
            past.first_sale, past.sales = first, daily[:until, row]


def missing_days(shop: Shop, kept: KeptSales) -> Bools:
    """For each day of the tables: whether no sheet covers it, though that weekday is one of trade.

    Between a sheet's first and last days, one with no row is a day shut.
    """
    tables = kept.everything
    first, is_open = int(tables.edges[0]), np.repeat(~np.isnan(tables.trade), np.diff(tables.edges))
    is_covered = is_open.copy()
    for span in shop.ledger.sheets.values():
        if span.has_sales and span.periods == kept.periods:
            start, end = span.first.toordinal() + 1 - first, span.last.toordinal() - first
            is_covered[max(start, 0) : max(end, 0)] = True
    missing, gap_begins = np.zeros_like(is_open), 0
    for day in np.flatnonzero(~is_covered).tolist():
        gap_begins = day if day and is_covered[day - 1] else gap_begins
        before = is_open[day % WEEK : gap_begins : WEEK][-2:]
        missing[day] = before.size and before.all()
    return missing
