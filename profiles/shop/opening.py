"""When the journal gets a new opening, and what that carries: lots, unpaid bills and prices."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import msgspec

from engine.demand.tables import MOST_DAYS
from profiles.errors import InputError
from profiles.shop.inventory import Inventory
from profiles.shop.journal import Opening
from profiles.shop.ledger import Carried, Ledger
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.shop import Goods, Shop

# The last is for every day, and the others for a report or a late entry.
_AGES = timedelta(400), timedelta(100), timedelta(35)
_RENEWED_AT = 1.4  # times its age
_MOST_AFTER_IT = 1000  # entries
WORTH_IT = 10_000  # products times days. A smaller shop is as quickly followed from its start


def new_openings(shop: Shop) -> list[Ledger]:
    """The oldest first, and none while the one that the shop was read from will do."""
    with suppress(InputError):  # a broken recipe must not stop a payment, and is named elsewhere
        while days := _days_due(shop):
            opening, goods = shop.opening, shop.all_goods()
            carried = Inventory(goods, days[0]).carried_to(days[0])
            if shop.opening == opening:  # else outdated lots had it read from further back
                return _in_steps(goods, days, carried)
    return []


def _in_steps(goods: Goods, days: list[date], carried: dict[int, Carried | None]) -> list[Ledger]:
    """Each is worked out from the one before."""
    shop = goods.shop
    as_read, ledgers = shop.ledger, [_opening(shop, days[0], carried)]
    try:
        for day in days[1:]:
            shop.ledger = ledgers[-1]
            ledgers.append(_opening(shop, day, Inventory(goods, day).carried_to(day)))
    finally:
        shop.ledger = as_read
    return ledgers


def _days_due(shop: Shop) -> list[date]:
    today, since = shop.today, shop.ledger.since
    is_long = len(shop.entries) > _MOST_AFTER_IT
    if shop.is_whole:
        since = min((entry.day for entry in shop.entries), default=today)
        if (today - since).days * len(shop.catalogue.products) < WORTH_IT and not is_long:
            return []
    days = [today - age for age in _AGES if age * _RENEWED_AT < today - since]
    return days or [since] * (is_long and not shop.is_whole)


def keep_openings(shop: Shop, ledgers: list[Ledger]) -> None:
    """Those after the one that the shop was read from may no longer hold."""
    journal = shop.journal
    listed = journal.openings()
    kept = listed[: listed.index(shop.opening) + 1] if shop.opening in listed else []
    kept = [each for each in kept if not ledgers or each.since < ledgers[0].since]
    kept += (journal.open_with(ledger, shop.entries_so_far) for ledger in ledgers)
    if ledgers or kept != listed:
        journal.keep(_thinned(kept, shop.today))


def _thinned(openings: list[Opening], today: date) -> list[Opening]:
    """One goes if the next older is at most twice as old as the next newer."""
    kept: list[Opening] = []
    for each in reversed(openings):
        if len(kept) > 1 and today - each.since <= 2 * (today - kept[-2].since):
            kept.pop()
        kept.append(each)
    return kept[::-1]


def _opening(shop: Shop, since: date, carried: dict[int, Carried | None]) -> Ledger:
    ledger, whole = shop.ledger, shop.catalogue.whole
    coming = {
        key for d in ledger.suppliers.values() for key, o in d.orders.items() if o.arrival >= since
    }
    # An earlier count still tells, if it holds or awaits goods that come later.
    awaiting: dict[int, date] = {}
    for count in ledger.counts:
        if any(a.day >= since for a in count.coming or ()) or coming & dict(count.holds).keys():
            product = whole(count.product)
            awaiting[product] = min(count.day, since, awaiting.get(product, since))
    stocktakes = [
        tuple(c for c in counts if c.day >= awaiting.get(whole(c.product), since))
        for counts in ledger.stocktakes
    ]
    named = {each.order for counts in stocktakes for c in counts for each in c.coming or ()}
    suppliers = {}
    for number, dealings in ledger.suppliers.items():
        orders = {
            key: kept
            for key, order in dealings.orders.items()
            if (kept := order if key in named else _carried_over(order, since, shop.today))
        }
        sent = {key: order for key, order in dealings.sent.items() if order.delivery >= since}
        suppliers[number] = msgspec.structs.replace(dealings, orders=orders, sent=sent)
    earlier = (each for each in ledger.prices_paid() if each.day < since and each.line.unit_cost)
    prices = {(each.supplier, each.line.listing): each for each in earlier}
    oldest = date.fromordinal(max(since.toordinal() - MOST_DAYS, 1))
    return Ledger(
        since,
        shop.catalogue.links(),
        carried,
        msgspec.Raw(msgspec.json.encode(list(prices.values()))),
        suppliers,
        list(filter(None, stocktakes)),
        [each for each in ledger.waste if each[0] >= since - timedelta(31)],
        ledger.events,
        {number: sheet for number, sheet in ledger.sheets.items() if sheet.last >= oldest},
        {n: days for n, days in ledger.sold_out.items() if max(days, default=date.min) >= oldest},
    )


def _carried_over(order: BookedOrder, since: date, today: date) -> BookedOrder | None:
    """An old one stays only while it is unpaid, with one line for each rate of tax."""
    days = (order.arrival, order.delivery, *(refund.day for refund in order.refunds))
    if max(days) >= since or order.due_at_term >= today:
        return order
    if not order.bill(today).owed:
        return None
    if any(refund.returned for refund in order.refunds):  # their worth comes from their lines
        return order
    by_rate = defaultdict(list)
    for line in order.came:
        by_rate[line.tax_rate].append(line)
    lines = []
    for rate, alike in by_rate.items():
        bill = replace(order, lines=tuple(alike)).agreed
        lines.append(BookedLine("", "", "", 1.0, 1.0, bill.invoice.order_value, rate, bill.deposit))
    return replace(order, lines=tuple(lines), is_summary=True)
