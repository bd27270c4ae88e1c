"""The inventory position: each item's stock and receipts, under its present name and unit."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from engine import Item
from engine.joint import Count, Lot
from engine.model import CENTURY, DAYS_A_YEAR
from profiles.shop.book import Book
from profiles.shop.counts import Batch, Counted
from profiles.shop.orders import BookedLine
from profiles.supplier.profile import Profile
from profiles.values.relative import conversion, is_measure, is_pack


class LeftOut(NamedTuple):
    """The names of what the book has and a plan cannot use."""

    unlisted: set[str]  # on order, but no longer among the supplier's items
    counted_later: set[str]  # than the plan's today
    other_unit: set[str]  # counted or ordered in a unit that does not convert to the item's


class Receipt(NamedTuple):
    """Units that came on a day, or are to."""

    day: date
    units: float
    order: str = ""  # its key, if the book still has it


class StockLot(NamedTuple):
    units: float
    arrived: date  # or the day of its count, where nothing tells its age
    expires: date | None


@dataclass
class ItemStock:
    """An item's last count, and its receipts by day: past, recent and to come."""

    item: Item
    count: Counted | None = None
    receipts: list[Receipt] = field(default_factory=list)

    @property
    def counted(self) -> date | None:
        return self.count.day if self.count and self.count.batches else None

    @property
    def since(self) -> list[Receipt]:
        """The receipts that are not in the count."""
        if not (self.count and self.count.batches):
            return self.receipts
        day, includes = self.count.day, self.count.includes
        return [each for each in self.receipts if each.day >= day and each.order not in includes]

    @property
    def opening(self) -> list[StockLot]:
        """The count as lots, oldest first. Stock with no date is what came last."""
        if not self.count:
            return []
        day, batches = self.count.day, self.count.batches
        lots = [StockLot(units, day, expires) for units, expires in batches if expires]
        undated = [batch.quantity for batch in batches if not batch.expires]
        lots += self._aged(sum(undated), self.count) if undated else ()
        return sorted(lots, key=lambda lot: (lot.expires or date.max, lot.arrived))

    def lots_on(
        self, day: date, sold: Callable[[date, date], float] | None = None
    ) -> list[StockLot]:
        """What is left at the start of a day, with that day's deliveries, oldest first.

        `sold` gives the units asked for from one day until another: else, the steady demand.
        """
        arriving = defaultdict(list, {self.counted: self.opening} if self.counted else {})
        for receipt in self.since:
            lot = StockLot(receipt.units, receipt.day, self.expiry(receipt.day))
            arriving[receipt.day].append(lot)
        expiries = {lot.expires for lots in arriving.values() for lot in lots if lot.expires}
        stops = sorted(stop for stop in {*arriving, *expiries, day} if stop <= day)
        lots: list[StockLot] = []
        for before, stop in zip([stops[0], *stops], stops, strict=False):
            years = (stop - before).days / DAYS_A_YEAR
            demand = sold(before, stop) if sold and lots else self.item.annual_demand * years
            lots = [*_after_selling(lots, demand, self.item.decay_rate * years), *arriving[stop]]
            lots = [lot for lot in lots if lot.units and (lot.expires or date.max) > stop]
        return lots

    def _aged(self, units: float, count: Counted) -> list[StockLot]:
        """What is counted can still be sold, so a lot past its life gets one more day."""
        life, lots = self.item.shelf_life_days or math.inf, []
        for receipt in reversed(self.receipts):
            if units <= 0 or (count.day - receipt.day).days >= 2 * life:
                break  # older goods are surely gone
            if receipt.day < count.day or receipt.order in count.includes:
                arrived = min(receipt.day, count.day)
                expires = self.expiry(arrived)
                expires = expires and max(expires, count.day + timedelta(1))
                lots.append(StockLot(min(units, receipt.units), arrived, expires))
                units -= receipt.units
        if not lots:
            return [StockLot(units, count.day, self.expiry(count.day))]
        return [*lots[:-1], lots[-1]._replace(units=lots[-1].units + max(units, 0))]

    def expiry(self, arrived: date) -> date | None:
        life = self.item.shelf_life_days
        return arrived + timedelta(math.ceil(life)) if life and life < CENTURY else None


def _after_selling(lots: list[StockLot], demand: float, decay: float) -> Iterator[StockLot]:
    """Half of the period's decay falls before its sales, and half after."""
    surviving = math.exp(-decay / 2)
    for lot in lots:
        taken = min(lot.units * surviving, demand)
        demand -= taken
        yield lot._replace(units=(lot.units * surviving - taken) * surviving)


class InventoryPosition:
    def __init__(self, profile: Profile, book: Book, today: date) -> None:
        self.items = {item.name: ItemStock(item) for item in profile.items}
        self.left_out = LeftOut(set(), set(), set())
        self._profile, self._book, self._today = profile, book, today
        self._found: dict[object, tuple[ItemStock | None, float | None]] = {}
        self._take_counts()
        for day, line in book.archived.receipts if book.archived else ():
            self._take_line(line, day, "")
        for order in book.placed:
            day, key = order.arrival, order.key
            for line in () if order.is_summary else order.came:
                self._take_line(line, day, key)
        for stock in self.items.values():
            stock.receipts.sort()

    def for_engine(self) -> tuple[list[Count], list[Lot]]:
        """The items that can be ordered, as the counts and lots that a plan starts from."""
        counts, lots = [], []
        for item in self._profile.supplier.items:
            stock = self.items[item.name]
            lots += [Lot(item.name, receipt.day, receipt.units) for receipt in stock.since]
            if day := stock.counted:
                fresh = stock.expiry(day)  # the engine works that one out to a part of a day
                by_expiry: defaultdict[date | None, float] = defaultdict(float)
                for units, _, expires in stock.opening:
                    by_expiry[None if expires == fresh else expires] += units
                counts += [Count(item.name, n, day, expires) for expires, n in by_expiry.items()]
        return counts, lots

    def _take_counts(self) -> None:
        latest = {}
        for count in sorted(self._book.counts, key=lambda count: count.day):
            stock, size = self._stock_of(count)
            if stock and count.day > self._today:
                self.left_out.counted_later.add(stock.item.name)
            elif stock:
                latest[stock.item.name] = stock, count, size
        orders = {order.key: order for order in self._book.orders}
        for stock, count, size in latest.values():
            if size is None:
                self.left_out.other_unit.add(stock.item.name)
                continue
            # Goods on a sheet give way to their order, once the book says what became of that.
            coming = tuple(
                lot._replace(quantity=lot.quantity * size)
                for lot in count.coming or ()
                if not (order := orders.get(lot.order))
                or not (order.cancelled or order.arrival >= count.day)
            )
            batches = (Batch(units * size, expires) for units, expires in count.batches)
            restated = Counted.of(stock.item, count.day, batches, coming)
            stock.count = restated._replace(includes=count.includes, doubts=count.doubts)
            stock.receipts += [Receipt(lot.arrives, lot.quantity) for lot in coming]

    def _take_line(self, line: BookedLine, day: date, key: str) -> None:
        stock, size = self._stock_of(line)
        if stock and size:
            stock.receipts.append(Receipt(day, line.quantity * size, key))
        elif stock and day >= (stock.counted or date.min):
            self.left_out.other_unit.add(stock.item.name)
        elif not stock and day >= self._today:
            self.left_out.unlisted.add(line.item)

    def _stock_of(self, entry: BookedLine | Counted) -> tuple[ItemStock | None, float | None]:
        """Its item, and that item's units in one of its own."""
        label = entry.item, entry.code, entry.unit, entry.pack_size
        if label not in self._found:
            self._found[label] = None, None
            if (row := self._profile.matcher.find(entry.item, entry.code)) is not None:
                item = self._profile.items[row]
                size = units_now(entry.unit, entry.pack_size, item)
                self._found[label] = self.items[item.name], size
        return self._found[label]


def units_now(unit: str, pack_size: float | None, item: Item) -> float | None:
    """How many of an item's present units one of an earlier unit is, if that can be told.

    An item that was bought in packs of 6 bottles, and is now counted in cases, has a sixth.
    """
    if unit == item.unit:
        return 1.0
    size, pack_now = conversion(unit, item.unit), item.pack_size or 1.0
    if size not in (None, 1) or is_pack(unit) == is_pack(item.unit) or pack_size == pack_now:
        return size
    if pack_size is None or (is_pack(unit) and pack_now == 1 and is_measure(item.unit)):
        return None
    return pack_now if is_pack(unit) else 1 / pack_size


def not_received(profile: Profile, book: Book, today: date) -> dict[str, list[Receipt]]:
    """Each item's part of the book's orders that nobody has received, whatever their day."""
    keys = {order.key for order in book.placed if not order.received}
    stocks = InventoryPosition(profile, book, today).items
    return {name: [r for r in stock.receipts if r.order in keys] for name, stock in stocks.items()}
