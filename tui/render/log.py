"""The journal's entries, in words."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple, Self, TypeVar

from profiles.shop import entries
from profiles.shop.entries import Count, Entry, undone_among
from profiles.shop.log import entries_about, sold_under
from profiles.shop.shop import Shop
from profiles.values.relative import is_measure
from tui.render import figures
from tui.render.figures import Dates, Money
from tui.render.json_parts import Json
from tui.render.orders.book_words import charges_words
from tui.render.tables import FigureTable
from tui.render.text import QUIET, some

Part = TypeVar("Part")

HEADERS = ("No.", "Day", "<Who", "<What")
_MOST_NAMED = 4


class LogLine(NamedTuple):
    """Programs rely on these names."""

    number: int
    day: date
    who: str
    kind: str
    text: str
    undone: bool

    @classmethod
    def of(
        cls, entry: Entry, shop: Shop, product: int | None = None, *, is_undone: bool = False
    ) -> Self:
        text = _words(entry, shop, product)
        return cls(entry.number, entry.day, entry.who, entry.kind, text, is_undone)

    def cells(self, today: date) -> tuple[str, ...]:
        text = f"(undone) {self.text}" if self.undone else self.text
        return str(self.number), Dates(today)(self.day), self.who, text


def log_lines(shop: Shop, product: int | None = None) -> list[LogLine]:
    """With a product, only its own part of each entry."""
    chosen = entries_about(shop, product)
    undone = undone_among(shop.entries)
    return [LogLine.of(entry, shop, product, is_undone=entry.number in undone) for entry in chosen]


def log_table(lines: Iterable[LogLine], today: date) -> FigureTable:
    table = FigureTable(*HEADERS)
    for line in lines:
        table.add(*line.cells(today), style=QUIET if line.undone else "")
    return table


def log_json(lines: Sequence[LogLine], today: date) -> Json:
    return {"today": today, "entries": [line._asdict() for line in lines]}


def undone_words(entry: Entry, shop: Shop) -> str:
    billed = getattr(entry.fact, "billed", None)
    stays = " Any list price that was changed with it stays." * bool(billed and billed.prices)
    return f"Took back entry {entry.number}: {_words(entry, shop, None)}.{stays}"


def _words(entry: Entry, shop: Shop, product: int | None) -> str:
    day, whole = Dates(shop.today), shop.catalogue.whole

    match fact := entry.fact:
        case entries.Counted():
            counts = [each for each in fact.counts if product in (None, whole(each.product))]
            return f"Counted {_first_few(counts, _count)}"
        case entries.Wasted():
            amounts = [each for each in fact.amounts if product in (None, whole(each.product))]
            wasted = _first_few(amounts, lambda n: f"{n.item} {_in_unit(n.figure, n.unit)}")
            return f"Wasted {wasted}" + f", as {some(fact.dishes, _MOST_NAMED)}" * bool(fact.dishes)
        case entries.Emptied():
            return "Carried over the days on which goods sold out"
        case entries.Learned():
            span = " to ".join(map(day, sorted({fact.first, fact.last})))
            sold = [] if product is None else sold_under(shop, entry, product)
            labels = some([f"{n.label} {figures.number(n.units, 6)}" for n in sold], None)
            what = f"{'sales' if fact.has_sales else 'waste'} of {span} from {fact.source}"
            return f"Learned the {what}: {labels}" if sold else f"Learned the {what}"
        case entries.Foreseen():
            span = " to ".join(map(day, sorted({fact.first, fact.last})))
            names = [shop.catalogue.products[each].name for each in fact.products]
            change = f"Demand {fact.change:+.0%}" + f" for {some(names, _MOST_NAMED)}" * bool(names)
            return f"{'Shut' if fact.is_shut else change}, {span}"
        case entries.Rewritten(before, after):
            parts = {
                "set the recipe of": list(after.dishes),
                "removed the recipe of": [n for n in before.dishes if n not in after.dishes],
                "ignored": after.ignored,
                "stopped ignoring": before.ignored,
            }
            said = "; ".join(f"{verb} {some(n, _MOST_NAMED)}" for verb, n in parts.items() if n)
            return said[0].upper() + said[1:]
        case entries.Undone():
            return f"Undid entry {fact.entry}"
        case entries.Sent() | entries.Placed():
            order, verb = fact.order, "Placed" if entry.kind == "placed" else "Exported"
            lines = [
                n
                for n in order.lines
                if product is None or product == shop.product_of(fact.supplier, n)
            ]
            goods = _first_few(
                lines, lambda line: f"{line.item} {_in_unit(line.quantity, line.unit)}"
            )
            total = Money(order.currency)(order.agreed.total)
            return f"{verb} {order.key} for {day(order.delivery)}, {total}: {goods}"
        case entries.Withdrawn() | entries.Cancelled():
            return (
                f"{'Cancelled' if entry.kind == 'cancelled' else 'Forgot the export of'} {fact.key}"
            )
        case entries.Corrected():
            line = fact.line
            units = figures.exactly(line.quantity if line.received is None else line.received)
            return f"Corrected {fact.key}: {line.item} {units}"
        case entries.Moved():
            return f"Moved {fact.key} to {day(fact.to)}"
        case _:
            return _money_words(entry, fact, shop)


def _first_few(parts: Sequence[Part], words: Callable[[Part], str]) -> str:
    """Only those that are named are worded, since an entry may have thousands."""
    named = list(map(words, parts[: _MOST_NAMED + 1]))
    return some(named + [""] * (len(parts) - len(named)), _MOST_NAMED)


def _money_words(
    entry: Entry,
    fact: entries.Received | entries.Billed | entries.Refunded | entries.Paid,
    shop: Shop,
) -> str:
    """A bill and a credit note are as they now stand, which is how the report adds them up."""
    order, day = shop.ledger.dealings(fact.supplier).orders.get(fact.key), Dates(shop.today)
    listings, money = shop.listings_of(fact.supplier).items, Money(order.currency if order else "")
    if isinstance(fact, entries.Paid):
        return f"Paid {money(fact.amount)} for {fact.key}"
    bill = order.bill(shop.today) if order else None

    def named(by_listing: Mapping[int, Any], words: Callable[[Any], str]) -> list[str]:
        each = [f"{listings[n].name} {words(figure)}" for n, figure in by_listing.items()]
        return [some(each, _MOST_NAMED)] if each else []

    def amount(gross: float, net: float) -> str:
        return money(gross) + f" ({money(net)} without tax and deposits)" * (gross != net)

    if isinstance(fact, entries.Refunded):
        credits = (c for c in (bill.credits if bill else ()) if c.refund.entry == entry.number)
        worth = [amount(c.amount, c.net) for c in credits] or [money(n) for n in [fact.amount] if n]
        back = named(fact.returned, lambda units: f"{figures.exactly(units)} back")
        return f"Credit note on {fact.key}: {'; '.join([*back, *worth])}"
    is_receipt, billed = isinstance(fact, entries.Received), fact.billed or entries.AsBilled()
    parts = named(fact.got, figures.exactly) if isinstance(fact, entries.Received) else []
    opening = f"{entry.kind.capitalize()} {fact.key}{' whole' * (is_receipt and not parts)}"
    parts += named(billed.prices, lambda price: f"at {money.price(price)}")
    parts += named(billed.expires, lambda expires: f"expires {day(expires)}")
    parts += charges_words(billed.charges.items(), money.label)
    if billed.invoice or billed.dated:
        parts.append(
            f"invoice {billed.invoice}".strip() + f" of {day(billed.dated)}" * bool(billed.dated)
        )
    if isinstance(fact, entries.Received) and fact.rest:
        parts.append(f"the rest is due {day(fact.rest)}")
    if order and bill and order.received:
        parts.append(f"the bill is {amount(bill.total, bill.invoice.total)}")
    return f"{opening}: {'; '.join(parts)}" if parts else opening


def _count(count: Count) -> str:
    if not count.batches:
        return f"what is on order of {count.item}"
    notes = ["at the close"] if count.closing else []
    notes += [] if count.expected is None else [f"expected {figures.number(count.expected, 4)}"]
    size = _in_unit(count.quantity, count.unit)
    return f"{count.item} {size}" + f" ({', '.join(notes)})" * bool(notes)


def _in_unit(quantity: float, unit: str) -> str:
    """Only a weight or a volume is named, since suppliers of one product may differ in it."""
    return f"{figures.number(quantity, 6)} {unit * is_measure(unit)}".rstrip()
