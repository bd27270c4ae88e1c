"""What the entries that stand add up to: each supplier's orders, and each count and loss."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from msgspec import Raw, Struct, field, json, structs

from profiles.errors import InputError
from profiles.shop import entries as facts
from profiles.shop.entries import Amount, AsBilled, Count, Entry
from profiles.shop.orders import BookedLine, BookedOrder, Refund, Remittance


class Dealings(Struct, omit_defaults=True):
    """With one supplier."""

    orders: dict[str, BookedOrder] = field(default_factory=dict)  # by key, as they were placed
    sent: dict[str, BookedOrder] = field(default_factory=dict)  # cancelled where it was replaced
    placements: int = 0
    periods: str = ""  # of the sales that it last learned from
    service: float | None = None
    revised: date = date.min  # when its figures were last worked out from them
    prices: dict[int, Amount] = field(default_factory=dict)  # the till's, by product


class Carried(Struct, frozen=True, array_like=True):
    """A product at the start of the ledger's first day, and what that was worked out from."""

    day: date
    unit: str
    counted: date | None
    unconverted: date | None  # as its `Past` had it, unless it was counted after
    checksum: int  # of its sales and rules
    demand: float | None  # a day, if that has stood in for sales since the count
    decay: float
    lots: Raw
    closing: bytes


class Price(NamedTuple):
    """A line of an order that came."""

    day: date
    ordered: date
    supplier: int
    currency: str
    list_price: float
    line: BookedLine  # as it was billed


class Span(NamedTuple):
    periods: str
    first: date
    last: date
    has_sales: bool
    learned: date


class Ledger(Struct, omit_defaults=True):
    """From `since` on. Of the time before, it has the lots, bills and prices that are carried."""

    since: date = date.min
    links: dict[int, list[int]] = field(default_factory=dict)  # as the catalogue then had them
    carried: dict[int, Carried | None] = field(default_factory=dict)  # None with no past
    prices: Raw = Raw(b"[]")  # each listing's last `Price` before then, which few commands need
    suppliers: dict[int, Dealings] = field(default_factory=dict)
    stocktakes: list[tuple[Count, ...]] = field(default_factory=list)  # each entry's counts
    waste: list[tuple[date, Amount, bool]] = field(default_factory=list)  # and if from a log
    events: dict[int, facts.Foreseen] = field(default_factory=dict)  # by entry
    sheets: dict[int, Span] = field(default_factory=dict)  # those learned from, by entry
    sold_out: dict[int, list[date]] = field(default_factory=dict)  # by product

    @property
    def counts(self) -> Iterator[Count]:
        return chain.from_iterable(self.stocktakes)

    def is_shut_on(self, day: date) -> bool:
        return any(each.is_shut and each.first <= day <= each.last for each in self.events.values())

    def prices_paid(self) -> list[Price]:
        """The earliest first."""
        found = json.decode(self.prices, type=list[Price])
        for supplier, dealings in self.suppliers.items():
            for order in dealings.orders.values():
                if not (order.cancelled or order.is_summary):
                    about = order.arrival, order.ordered, supplier, order.currency.strip()
                    listed = {line.listing: line.unit_cost for line in order.lines}
                    found += (Price(*about, listed[line.listing], line) for line in order.came)
        return sorted(found, key=itemgetter(0, 1))

    def dealings(self, supplier: int) -> Dealings:
        if supplier not in self.suppliers:
            self.suppliers[supplier] = Dealings()
        return self.suppliers[supplier]

    def apply(self, entry: Entry) -> None:
        """Raises InputError if the entry does not follow from those before it."""
        match fact := entry.fact:
            case facts.Counted():
                self.stocktakes.append(fact.counts)
            case facts.Wasted():
                self.waste += ((entry.day, amount, fact.from_log) for amount in fact.amounts)
            case facts.Emptied():
                for product, days in fact.days.items():
                    self.sold_out[product] = [*self.sold_out.get(product, ()), *days]
            case facts.Learned():
                about = fact.periods, fact.first, fact.last, fact.has_sales
                self.sheets[entry.number] = Span(*about, entry.day)
                for dealings in map(self.dealings, fact.suppliers):
                    dealings.service = fact.service or dealings.service
                    dealings.periods = fact.periods if fact.has_sales else dealings.periods
                for supplier in fact.revised:
                    self.dealings(supplier).revised = entry.day
                for supplier, price in fact.prices:
                    self.dealings(supplier).prices[price.product] = price
            case facts.Foreseen():
                same = (
                    n
                    for n, e in self.events.items()
                    if structs.replace(e, change=fact.change) == fact
                )
                self.events.pop(next(same, 0), None)
                self.events[entry.number] = fact
            case facts.Sent() | facts.Placed():
                _send(self.dealings(fact.supplier), fact.order, isinstance(fact, facts.Placed))
            case facts.Withdrawn():
                sent = self.dealings(fact.supplier).sent
                if fact.key in sent:
                    sent[fact.key] = replace(sent[fact.key], cancelled=True)
            case facts.OfAnOrder():
                orders = self.dealings(fact.supplier).orders
                if fact.key not in orders:
                    raise InputError(f"{fact.key} is not placed")
                for order in _changed(orders[fact.key], fact, entry):
                    _require_returned_goods_came(order)
                    orders[order.key] = order


def _send(dealings: Dealings, order: BookedOrder, is_placed: bool) -> None:
    """It replaces what was sent for its day, whose number stays taken."""
    if order.key in dealings.orders:
        raise InputError(f"{order.key} is placed already")
    for key, sent in dealings.sent.items():
        if sent.delivery == order.delivery and not sent.cancelled:
            dealings.sent[key] = replace(sent, cancelled=True)
    dealings.sent.pop(order.key, None)
    (dealings.orders if is_placed else dealings.sent)[order.key] = order
    dealings.placements += is_placed


def _changed(order: BookedOrder, fact: facts.OfAnOrder, entry: Entry) -> list[BookedOrder]:
    """The order after it, and any backorder."""
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled")
    if order.received and isinstance(fact, facts.Moved | facts.Received):
        raise InputError(f"{order.key} was received on {order.received}")
    if order.refunds and isinstance(fact, facts.Moved | facts.Cancelled):
        raise InputError(f"{order.key} has a credit note, entry {order.refunds[-1].entry}")
    match fact:
        case facts.Paid():
            paid = Remittance(entry.day, fact.amount, fact.is_part)
            return [replace(order, paid=(*order.paid, paid))]
        case facts.Refunded():
            refund = Refund(entry.number, entry.day, tuple(fact.returned.items()), fact.amount)
            return [replace(order, refunds=(*order.refunds, refund))]
        case facts.Moved():
            earlier = (*order.moved_from, order.delivery)
            return [replace(order, delivery=fact.to, moved_from=earlier)]
        case facts.Corrected():
            was = next((n for n in order.lines if n.listing == fact.line.listing), None)
            billed, expires = (was.billed, was.expires) if was else (None, None)
            came = fact.line.received if order.received else None
            line = fact.line._replace(received=came, billed=billed, expires=expires)
            return [order.with_line(line)]
        case facts.Received():
            return _received(order, fact, entry.day)
        case facts.Billed():
            if not order.received:
                raise InputError(f"{order.key} is not received")
            return [_billed(order, fact.billed)]
    if order.paid:
        raise InputError(f"order {order.key} is marked as paid: undo its payment first")
    return [replace(order, cancelled=True)]


def _received(order: BookedOrder, fact: facts.Received, day: date) -> list[BookedOrder]:
    lines, missing = [], []
    for line in order.lines:
        units = fact.got.get(line.listing, line.quantity)
        lines.append(line if units == line.quantity else line._replace(received=units))
        if units < line.quantity:
            missing.append(line._replace(quantity=float(f"{line.quantity - units:.12g}")))
    received = replace(order, lines=tuple(lines), received=day)
    received = _billed(received, fact.billed) if fact.billed else received
    if not (fact.rest and missing):
        return [received]
    rest = replace(order, delivery=fact.rest, lines=tuple(missing), moved_from=(), paid=())
    return [received, replace(rest, part=order.part + 1, refunds=())]


def _billed(order: BookedOrder, billed: AsBilled) -> BookedOrder:
    """What it does not name stays as it was, and a charge replaces the one of its label."""

    def as_billed(line: BookedLine) -> BookedLine:
        price = billed.prices.get(line.listing, line.billed)
        expires = billed.expires.get(line.listing, line.expires)
        return line._replace(billed=None if price == line.unit_cost else price, expires=expires)

    return replace(
        order,
        lines=tuple(map(as_billed, order.lines)),
        charges=tuple(each for each in (dict(order.charges) | billed.charges).items() if each[1]),
        invoice_number=billed.invoice or order.invoice_number,
        invoiced=billed.dated or order.invoiced,
    )


def _require_returned_goods_came(order: BookedOrder) -> None:
    if not (returned := {listing for refund in order.refunds for listing, _ in refund.returned}):
        return
    if returned - {line.listing for line in order.kept(order.refunds) if line.quantity >= 0}:
        raise InputError(f"more would have gone back than came with {order.key}")
