"""Recording counts, and what they suggest about the deliveries that the book takes as come."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from enum import Enum, auto
from typing import NamedTuple

from profiles.shop.book import TIME_TO_CORRECT, Book
from profiles.shop.counts import Counted, ScheduledReceipt
from profiles.shop.orders import BookedOrder
from profiles.shop.position import InventoryPosition, ItemStock, Receipt
from profiles.supplier.profile import Profile

# As shares of a line. Demand is uncertain, so a count has to be well to one side.
_MISSING_BELOW = 0.25  # of what should be left of it
_PRESENT_ABOVE = 0.6
_TELLING = 0.5  # with less than this left, a count cannot tell whether it came
_MOST_LINES = 2 / 3


class Sign(Enum):
    """What one item's count suggests of a delivery."""

    AS_BOOKED = auto()
    MISSING = auto()  # it was due before the count, and is not there
    PROVEN = auto()  # it was due before the count, and nothing else can explain so much stock
    COUNTED = auto()  # it is due on the day of the count, and is there already


class Doubt(NamedTuple):
    """A count that does not agree with an order. It stands until it is answered."""

    order: BookedOrder
    counted: date

    @property
    def is_missing(self) -> bool:
        """Else it seems to be in the count of its own day, and so to be in the stock twice."""
        return self.order.arrival < self.counted


def record_counts(
    book: Book,
    profile: Profile,
    counts: Sequence[Counted],
    today: date,
    after_delivery: bool | None = None,
) -> Book:
    """`after_delivery` is what the planner says of a delivery on the day of the count."""
    if not counts:
        return book
    book = _under_present_names(book, profile)
    stocks = InventoryPosition(profile, book, today).items
    orders = {order.key: order for order in book.placed}
    new = [
        (Counted.of(stock.item, count.day, count.batches, count.coming), stock)
        for count in counts
        if (stock := stocks.get(count.item)) and count.day >= (stock.counted or date.min)
    ]
    signs = defaultdict(list)
    for count, stock in new:
        for key, sign in _signs(count, stock, orders):
            signs[key, count.day].append(sign)
    verdicts = {key: _prevailing(each) for key, each in signs.items()}
    recorder = _Recorder(orders, verdicts, after_delivery)
    return book.counting([recorder.recorded(count, stock) for count, stock in new], today)


def outdated(book: Book, counts: Iterable[Counted], today: date) -> list[Counted]:
    """Those that were not recorded, since the book has a later count of their item."""
    latest = {count.item: count.day for count in book.counts if count.day <= today}
    return [count for count in counts if count.day < latest.get(count.item, date.min)]


def doubts_in(book: Book, today: date) -> list[Doubt]:
    days = {key: count.day for count in book.counts if count.day <= today for key in count.doubts}
    return [
        Doubt(order, day)
        for order in book.placed
        if (day := days.get(order.key))
        and (order.arrival == day or (order.arrival < day and not order.received))
    ]


def answering(book: Book, doubt: Doubt, *, is_counted: bool) -> Book:
    """Whether the delivery on the day of a count was in that count."""
    key, counts = doubt.order.key, []
    for count in book.counts:
        if key in count.doubts:
            count = count.forgetting(key)
            count = count._replace(includes=(*count.includes, key)) if is_counted else count
        counts.append(count)
    return replace(book, counts=tuple(counts))


class _Recorder(NamedTuple):
    """Completes each count of a stocktake, once all of them have been weighed together."""

    orders: dict[str, BookedOrder]
    verdicts: dict[tuple[str, date], Sign]  # by order, and day of the count
    after_delivery: bool | None

    def recorded(self, count: Counted, stock: ItemStock) -> Counted:
        """With what the last count knew and this one leaves unsaid."""
        last = stock.count
        if count.coming is None:
            first = count.day + timedelta(1 if self.after_delivery else 0)
            coming = tuple(lot for lot in (last and last.coming) or () if lot.arrives >= first)
        else:
            coming = tuple(self._tied_to_an_overdue_order(count, stock))
        if not count.batches:
            return (last or count)._replace(coming=coming)
        includes, doubts = [], []
        for receipt in stock.receipts:
            if receipt.order and receipt.day >= count.day - TIME_TO_CORRECT:
                if self._is_included(receipt, count, last):
                    includes.append(receipt.order)
                elif self._is_doubted(receipt, count, last):
                    doubts.append(receipt.order)
        count = count._replace(coming=coming, includes=tuple(includes), doubts=tuple(doubts))
        if not last:
            return count
        delivered = sum(r.units for r in stock.since if r.day < count.day or r.order in includes)
        return count.dated_by(last, delivered)

    def _is_included(self, receipt: Receipt, count: Counted, last: Counted | None) -> bool:
        sign = self.verdicts.get((receipt.order, count.day))
        is_received = bool(self.orders[receipt.order].received)
        if receipt.day == count.day and self.after_delivery is not None:
            return self.after_delivery
        if receipt.day < count.day and is_received:
            return False  # its day says so
        is_known = last is not None and receipt.order in last.includes
        return is_known or sign is Sign.PROVEN or (sign is Sign.COUNTED and is_received)

    def _is_doubted(self, receipt: Receipt, count: Counted, last: Counted | None) -> bool:
        sign = self.verdicts.get((receipt.order, count.day))
        if receipt.day == count.day:
            return sign is Sign.COUNTED and self.after_delivery is None
        if last and receipt.order in last.doubts and receipt.day < last.day:
            return count.quantity <= last.quantity
        return sign is Sign.MISSING

    def _tied_to_an_overdue_order(
        self, count: Counted, stock: ItemStock
    ) -> Iterator[ScheduledReceipt]:
        """A sheet goes on showing a late order as on order, when the book takes it as come."""
        late = [
            receipt
            for receipt in stock.receipts
            if count.day - TIME_TO_CORRECT <= receipt.day < count.day
            and receipt.order
            and not self.orders[receipt.order].received
        ]
        for lot in sorted(count.coming or (), key=lambda lot: lot.arrives):
            units = lot.quantity
            while late and units:
                receipt = late.pop()
                share = min(units, receipt.units)
                yield ScheduledReceipt(share, lot.arrives, receipt.order)
                units -= share
                if share < receipt.units:
                    late.append(receipt._replace(units=receipt.units - share))
            if units:
                yield lot._replace(quantity=units)


def _signs(
    count: Counted, stock: ItemStock, orders: dict[str, BookedOrder]
) -> Iterator[tuple[str, Sign]]:
    """Of the deliveries on the count's day, and the last one before it that nobody received."""
    due = [each for each in stock.since if each.day <= count.day] if count.batches else []
    same_day = [each for each in due if each.day == count.day]
    earlier = [each for each in due if each.day < count.day]

    def left_without(receipts: list[Receipt]) -> float:
        others = [each for each in stock.receipts if each not in receipts]
        return sum(lot.units for lot in replace(stock, receipts=others).lots_on(count.day))

    last = earlier[-1] if earlier and count.day - earlier[-1].day <= timedelta(7) else None
    if last and (not last.order or orders[last.order].received):
        last = None
    expected = left_without(same_day) if same_day or last else 0.0
    doubted = stock.count.doubts if stock.count and stock.counted == count.day else ()
    # An earlier count of the same day may have held them too.
    surplus = count.quantity - expected + sum(r.units for r in same_day if r.order in doubted)
    is_there = surplus >= _PRESENT_ABOVE * sum(each.units for each in same_day)
    for receipt in same_day:
        yield receipt.order, Sign.COUNTED if is_there else Sign.AS_BOOKED
    if not last:
        return
    without = left_without([*same_day, last])
    most_without = sum(each.units for each in due) - last.units
    most_without += stock.count.quantity if stock.count and stock.counted else float("inf")
    if count.quantity - most_without >= _MISSING_BELOW * last.units:
        yield last.order, Sign.PROVEN
    elif expected - without >= _TELLING * last.units:
        is_missing = count.quantity - without <= _MISSING_BELOW * (expected - without)
        yield last.order, Sign.MISSING if is_missing else Sign.AS_BOOKED


def _prevailing(signs: list[Sign]) -> Sign:
    commonest = max(Sign, key=signs.count)
    return commonest if signs.count(commonest) >= _MOST_LINES * len(signs) else Sign.AS_BOOKED


def _under_present_names(book: Book, profile: Profile) -> Book:
    """An item may have been renamed in its file, and be known only by its code."""
    labels = {(count.item, count.code) for count in book.counts}
    labels |= {(line.item, line.code) for order in book.orders for line in order.lines}
    listed = {item.name for item in profile.items}
    rows = {name: profile.matcher.find(name, code) for name, code in labels if name not in listed}
    names = {name: profile.items[row].name for name, row in rows.items() if row is not None}
    return book.renaming(names) if names else book
