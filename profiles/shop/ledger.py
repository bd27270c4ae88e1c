"""What the entries that stand add up to: each supplier's orders, and each count and loss."""

from dataclasses import replace
from datetime import date

from msgspec import Struct, field

from profiles.errors import InputError
from profiles.shop import entries as facts
from profiles.shop.entries import Amount, Batch, Count, Entry
from profiles.shop.orders import BookedOrder, Remittance


class Dealings(Struct, omit_defaults=True):
    """With one supplier."""

    orders: dict[str, BookedOrder] = field(default_factory=dict)  # by key, as they were placed
    sent: dict[str, BookedOrder] = field(default_factory=dict)  # cancelled where it was replaced
    placements: int = 0
    periods: str = ""  # of the sales that it last learned from
    service: float | None = None
    prices: dict[int, Amount] = field(default_factory=dict)  # the till's, by product


class Carried(Struct, frozen=True):
    """A product's lots at the start of the ledger's first day."""

    lots: tuple[Batch, ...]
    unit: str
    pack_size: float | None
    counted: date | None


class Ledger(Struct, omit_defaults=True):
    """From `since` on. Of the time before, it has only the lots and bills that are carried over."""

    since: date = date.min
    carried: dict[int, Carried] = field(default_factory=dict)
    suppliers: dict[int, Dealings] = field(default_factory=dict)
    counts: list[Count] = field(default_factory=list)
    waste: list[tuple[date, Amount]] = field(default_factory=list)
    sold_out: dict[int, list[date]] = field(default_factory=dict)  # by product

    def dealings(self, supplier: int) -> Dealings:
        if supplier not in self.suppliers:
            self.suppliers[supplier] = Dealings()
        return self.suppliers[supplier]

    def apply(self, entry: Entry) -> None:
        """Raises InputError if the entry does not follow from those before it."""
        match fact := entry.fact:
            case facts.Counted():
                self.counts += fact.counts
            case facts.Wasted():
                self.waste += ((entry.day, amount) for amount in fact.amounts)
            case facts.Emptied():
                for product, days in fact.days.items():
                    self.sold_out[product] = [*self.sold_out.get(product, ()), *days]
            case facts.Learned():
                for dealings in map(self.dealings, fact.suppliers):
                    dealings.service = fact.service or dealings.service
                    dealings.periods = fact.periods if fact.has_sales else dealings.periods
                for supplier, price in fact.prices:
                    self.dealings(supplier).prices[price.product] = price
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
                orders |= {o.key: o for o in _changed(orders[fact.key], fact, entry.day)}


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


def _changed(order: BookedOrder, fact: facts.OfAnOrder, day: date) -> list[BookedOrder]:
    """The order after it, and any backorder."""
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled")
    if order.received and isinstance(fact, facts.Moved | facts.Received):
        raise InputError(f"{order.key} was received on {order.received}")
    match fact:
        case facts.Paid():
            return [replace(order, paid=(*order.paid, Remittance(day, fact.amount)))]
        case facts.Moved():
            earlier = (*order.moved_from, order.delivery)
            return [replace(order, delivery=fact.to, moved_from=earlier)]
        case facts.Corrected():
            came = fact.line.received if order.received else None
            return [order.with_line(fact.line._replace(received=came))]
        case facts.Received():
            return _received(order, fact, day)
    return [replace(order, cancelled=True)]


def _received(order: BookedOrder, fact: facts.Received, day: date) -> list[BookedOrder]:
    lines, missing = [], []
    for line in order.lines:
        units = fact.got.get(line.listing, line.quantity)
        lines.append(line if units == line.quantity else line._replace(received=units))
        if units < line.quantity:
            missing.append(line._replace(quantity=float(f"{line.quantity - units:.12g}")))
    received = replace(order, lines=tuple(lines), received=day)
    if not (fact.rest and missing):
        return [received]
    rest = replace(order, delivery=fact.rest, lines=tuple(missing), moved_from=(), paid=())
    return [received, replace(rest, part=order.part + 1)]
