"""What counts suggest about the deliveries that are taken as come, and whether they are likely."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from engine import Item
from engine.model import DAYS_A_YEAR
from profiles.shop.book import TIME_TO_CORRECT
from profiles.shop.entries import Arrival, Count
from profiles.shop.inventory import Inventory
from profiles.shop.orders import BookedOrder
from profiles.shop.past import Delivery, Sign
from profiles.shop.shelf import Stock
from profiles.shop.shop import Account, Goods
from profiles.supplier.profile import Profile

_MOST_LINES = 2 / 3
_WILD = 5  # times


class Doubt(NamedTuple):
    """A count that does not agree with an order. It stands until it is answered."""

    order: BookedOrder
    counted: date

    @property
    def is_missing(self) -> bool:
        """Else it seems to be in the count of its own day, and so to be in the stock twice."""
        return self.order.arrival < self.counted


def doubts_in(orders: Iterable[BookedOrder], stocks: Sequence[Stock]) -> list[Doubt]:
    verdicts = _verdicts(stocks)
    days = {key: day for (key, day), sign in verdicts if sign in (Sign.MISSING, Sign.COUNTED)}
    return [
        Doubt(order, day)
        for order in orders
        if (day := days.get(order.key))
        and not order.is_summary
        and (order.arrival == day or (order.arrival < day and not order.received))
    ]


def doubts_about(goods: Goods, stocks: Sequence[Stock] = ()) -> list[tuple[Account, Doubt]]:
    """With one supplier's orders or, for the whole shop's goods, with anyone's."""
    stocks = list(dict(zip(goods.products, stocks or Inventory(goods).today, strict=True)).values())
    accounts = [goods] if isinstance(goods, Account) else goods.shop.accounts.values()
    return [(each, doubt) for each in accounts for doubt in doubts_in(each.book.placed, stocks)]


def wild_among(
    counts: Iterable[Count], profile: Profile, doubts: Iterable[Doubt]
) -> list[tuple[Count, Item]]:
    """Many times more or less than was expected, and by over a week's sales and two packs.

    Where a delivery is in doubt, that is the question to ask.
    """
    items, wild = {item.name: item for item in profile.items}, []
    explained = {line.item for doubt in doubts for line in doubt.order.lines}
    for count in counts:
        if count.expected is not None and count.item not in explained:
            item, (low, high) = items[count.item], sorted((count.quantity, count.expected))
            leeway = max(7 * item.annual_demand / DAYS_A_YEAR, 2 * (item.pack_size or 1))
            wild += [(count, item)] if high > max(_WILD * low, low + leeway) else []
    return wild


def completed(goods: Goods, counts: Sequence[Count]) -> Iterator[Count]:
    """Each with what was expected, and the orders that it shows to be on the shelf.

    They are of one day, and are weighed together: one line alone says little of its order.
    """
    inventory = Inventory(goods, day := counts[0].day)
    stocks, deliveries = inventory.on(day, counts), inventory.deliveries()
    verdicts, rows = dict(_verdicts(stocks)), {x.name: n for n, x in enumerate(goods.profile.items)}
    earlier = {c.product: c for c in goods.shop.ledger.counts if c.day == day and c.batches}
    for count in counts:
        due, holds = deliveries[count.item], []
        for each in due:
            sign = verdicts.get((each.order, day))
            if sign is Sign.PROVEN or (sign is Sign.COUNTED and each.is_received):
                holds.append((each.order, each.due))
        expected = stocks[rows[count.item]].expected if count.batches else None
        if expected is not None:
            early = (e for e in due if e.day == day and (e.order, e.due) in holds)
            expected = float(f"{expected + sum(each.quantity for each in early):.9g}")
        coming = count.coming and tuple(_tied_to_overdue_orders(count, due))
        count = replace(count, holds=tuple(holds), expected=expected, coming=coming)
        if (last := earlier.get(count.product)) and count.after_delivery is None:
            holds = list(dict.fromkeys([*holds, *last.holds]))
            count = replace(count, holds=tuple(holds), after_delivery=last.after_delivery or None)
        yield count


def _verdicts(stocks: Iterable[Stock]) -> Iterator[tuple[tuple[str, date], Sign]]:
    """By order and day of the count: the sign that most of its lines give."""
    signs = defaultdict(list)
    for stock in stocks:
        for key, sign in stock.signs:
            signs[key, stock.counted or date.min].append(sign)
    for when, each in signs.items():
        if each.count(commonest := max(Sign, key=each.count)) >= _MOST_LINES * len(each):
            yield when, commonest


def _tied_to_overdue_orders(count: Count, deliveries: Sequence[Delivery]) -> Iterator[Arrival]:
    """A sheet goes on showing a late order as on order, when the journal takes it as come."""
    lately = count.day - TIME_TO_CORRECT
    late = sorted(
        (each for each in deliveries if lately <= each.day < count.day and not each.is_received),
        key=lambda each: each.day,
    )
    for units, day, _ in sorted(count.coming or (), key=lambda each: each.day):
        while late and units:
            delivery = late.pop()
            share = min(units, delivery.quantity)
            yield Arrival(share, day, delivery.order)
            units -= share
            if share < delivery.quantity:
                late.append(delivery._replace(quantity=delivery.quantity - share))
        if units:
            yield Arrival(units, day)
