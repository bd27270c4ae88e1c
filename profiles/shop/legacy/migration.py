"""Each supplier's order book and sales records become entries of the shop's journal.

The old files are kept aside, in `before-journal`. A supplier with one that cannot be read is left
wholly as it is, and is migrated once that is mended.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from engine.demand import Tables
from profiles.errors import InputError
from profiles.shop import entries, till
from profiles.shop.entries import Amount, Arrival, Count, Fact
from profiles.shop.legacy.book_file import OldBook, OldCount, read_book
from profiles.shop.legacy.sales_file import OldItem, OldSales, aside, read_sales
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.products import Listing, TillLabel, units_now
from profiles.shop.sales import ALL_DAY, Table, periods_named
from profiles.shop.shop import Shop
from profiles.storage import profile_file
from profiles.storage.disk.locations import EXAMPLES
from profiles.storage.places import Companion

_NO_BOOK = OldBook([], [], [], [], None)


def migrate(shop: Shop, files: Iterable[str]) -> None:
    counted: dict[int, OldCount] = {}
    sold: dict[int, tuple[OldItem, Tables]] = {}
    shop.reach(date.min)
    for file in sorted(files, key=lambda file: (not shop.path_of(file), file)):
        paths = [kind.beside(shop.folder / file) for kind in (Companion.BOOK, Companion.SALES)]
        old_book = shop.files.read(paths[0]) if file in shop.in_old_format else None
        old_sales = shop.files.read(paths[1])
        try:
            book = _NO_BOOK if old_book is None else read_book(old_book, paths[0], shop.today)
            sales = None if old_sales is None else read_sales(old_sales, paths[1])
        except InputError as error:
            shop.problems[file] = error
        if file in shop.problems:
            continue
        supplier = _Supplier(shop, file)
        supplier.keep_apart_where_they_disagree(book, sales, counted, sold)
        supplier.record_book(book)
        if sales:
            supplier.record_sales(sales)
        for path in filter(None, (paths[0] if old_book else None, paths[1], book.archive)):
            if (data := shop.files.read(path)) is not None:
                shop.files.write(aside(shop.folder, path), data)
                shop.files.write(path, None)
        shop.keep_book(file)


class _Supplier:
    def __init__(self, shop: Shop, file: str) -> None:
        self._shop, self._listings = shop, shop.catalogue.listings_of(file)
        self._number, self._profile, self._rows = self._listings.supplier, None, list[int]()
        self._is_deleted, self._first_own = not shop.path_of(file), len(shop.catalogue.products)
        path = shop.path_of(file) or shop.folder / ".creditlot" / "deleted" / file
        with suppress(InputError):  # its items are then known from its records alone
            self._profile = profile_file.load(path, shop.encoding).profile
            self._rows = shop.catalogue.match(
                self._listings, self._profile, {}, is_example=path.parent == EXAMPLES
            )
        self.listing_of = cache(self._listing_of)

    def _listing_of(self, name: str, code: str, unit: str) -> int:
        """As the earlier releases found it."""
        if self._profile and (row := self._profile.matcher.find(name, code)) is not None:
            return self._rows[row]
        items = self._listings.items
        if name not in (names := [each.name for each in items]):
            product = self._shop.catalogue.add(name, unit, apart=self._number)
            items.append(Listing(name, product, code, is_listed=self._profile is None))
        return [*names, name].index(name)

    def _product_of(self, name: str, code: str, unit: str) -> int:
        return self._listings.items[self.listing_of(name, code, unit)].product

    def keep_apart_where_they_disagree(
        self,
        book: OldBook,
        sales: OldSales | None,
        counted: dict[int, OldCount],
        sold: dict[int, tuple[OldItem, Tables]],
    ) -> None:
        """With the counts and sales of the suppliers before, to which its own are added.

        A deleted supplier's goods join another's only where both have a record to agree on.
        """
        counts = {self.listing_of(c.item, c.code, c.unit): c for c in book.counts if c.batches}
        columns = {
            self.listing_of(item.name, item.code, item.unit): (
                item,
                sales.tables.take(np.array([n])),
            )
            for n, item in enumerate(sales.items if sales else ())
            if sales and np.isfinite(sales.tables.sold[:, n]).any()
        }
        for number, listing in enumerate(self._listings.items):
            count, column, product = counts.get(number), columns.get(number), listing.product
            is_confirmed = (count and product in counted) or (column and product in sold)
            is_doubtful = self._is_deleted and not is_confirmed and (count or column or book.orders)
            if is_doubtful and product >= self._first_own:
                self._shop.catalogue.products[product].apart = self._number
            elif is_doubtful or not (
                _counts_agree(count, counted.get(product))
                and _sales_agree(column, sold.get(product))
            ):
                shared = self._shop.catalogue.products[product]
                listing.product = self._shop.catalogue.add(shared.name, shared.unit, self._number)
            if count:
                counted[listing.product] = count
            if column:
                sold[listing.product] = column

    def record_book(self, book: OldBook) -> None:
        record, by_key = self._shop.record, {o.key: self._listed(o) for o in book.orders}
        for order in sorted(by_key.values(), key=lambda order: (order.ordered, order.part)):
            rest = by_key.get(f"{order.number}/{order.part + 1}")
            for fact, day in self._facts_of(order, rest):
                record(fact, day)
        for order in sorted(map(self._listed, book.sent), key=lambda order: not order.cancelled):
            # One that was replaced goes in as such, or it would replace the one that stands.
            record(entries.Sent(self._number, order), order.ordered)
        counts = [
            Count(
                *(each.item, each.unit, each.day, each.batches, each.pack_size),
                product=self._product_of(each.item, each.code, each.unit),
                coming=each.coming,
                holds=tuple((key, by_key[key].delivery) for key in each.includes if key in by_key),
            )
            for each in book.counts
        ]
        for day, line in book.receipts:
            product, came = self._product_of(*line[:3]), (Arrival(line.quantity, day),)
            counts.append(
                Count(line.item, line.unit, day, (), line.pack_size, product, coming=came)
            )
        for day in sorted({count.day for count in counts}):
            record(entries.Counted(tuple(count for count in counts if count.day == day)), day)

    def _listed(self, order: BookedOrder) -> BookedOrder:
        def listed(line: BookedLine) -> BookedLine:
            return line._replace(listing=self.listing_of(*line[:3]))

        return order if order.is_summary else replace(order, lines=tuple(map(listed, order.lines)))

    def _facts_of(
        self, order: BookedOrder, rest: BookedOrder | None
    ) -> Iterator[tuple[Fact, date]]:
        of, days = (self._number, order.key), (*order.moved_from, order.delivery)
        lines = tuple(line._replace(received=None) for line in order.lines)
        if made := self._shop.ledger.dealings(self._number).orders.get(order.key):  # a backorder
            dropped = [line._replace(quantity=0) for line in made.lines]
            changes = {line.listing: line for line in (*dropped, *lines)}.values()
            yield from (
                (entries.Corrected(*of, n), days[0]) for n in changes if n not in made.lines
            )
        else:
            as_placed = replace(order, lines=lines, delivery=days[0], moved_from=(), received=None)
            yield (
                entries.Placed(self._number, replace(as_placed, paid=(), cancelled=False)),
                order.ordered,
            )
        yield from ((entries.Moved(*of, day), order.ordered) for day in days[1:])
        if order.received:
            got = {line.listing: line.received for line in order.lines if line.received is not None}
            due = (*rest.moved_from, rest.delivery)[0] if rest else None
            yield entries.Received(*of, got, due), order.received
        yield from ((entries.Paid(*of, amount), day) for day, amount, _ in order.paid)
        if order.cancelled:
            yield entries.Cancelled(*of), order.ordered

    def record_sales(self, sales: OldSales) -> None:
        shop, tables = self._shop, sales.tables
        products = [self._product_of(each.name, each.code, each.unit) for each in sales.items]
        pairs = list(zip(products, sales.items, strict=True))
        # Figures of 0 alone were no stock column, but what counts and deliveries showed.
        is_mark = (tables.stock == 0) & ~(tables.stock[-90:] > 0).any(axis=0)
        if is_mark.any():
            ends = np.array(list(map(date.fromordinal, tables.edges[1:] - 1)))
            marks = {
                n: ends[each].tolist()
                for n, each in zip(products, is_mark.T, strict=True)
                if each.any()
            }
            shop.record(entries.Emptied(marks))
        labels = [TillLabel(x.name, x.code, "", x.unit, x.pack_size or 1.0, n) for n, x in pairs]
        columns, sizes = till.columns_for(shop, labels)
        figures = {
            "sold": tables.sold,
            "wasted": tables.wasted,
            "stock": np.where(is_mark, np.nan, tables.stock),
        }
        cells = {}
        for measure, each in figures.items():
            if np.isfinite(each).any():
                cells[measure] = np.full((len(each), len(shop.catalogue.labels)), np.nan)
                cells[measure][:, columns] = each * sizes
        if tables.has_sales:
            cells["trade"] = np.where(
                till.spoken_for(shop, columns, ()), tables.trade[:, None], np.nan
            )
        rows = np.array([(day, *ALL_DAY) for day in tables.edges[:-1].tolist()])
        prices = tuple(
            (self._number, Amount(n, x.name, x.learned_price, x.unit, x.pack_size or 1.0))
            for n, x in pairs
            if x.learned_price
        )
        periods, first = periods_named(tables.period, rows[0, 0]), date.fromordinal(rows[0, 0])
        what = (self._number,), "the records kept before", periods, first, tables.last
        if cells:
            fact = entries.Learned(*what, tables.has_sales, sales.service, prices)
            till.keep(shop, fact, Table(rows, cells))


def _counts_agree(mine: OldCount | None, theirs: OldCount | None) -> bool:
    if mine is None or theirs is None:
        return True
    units = [sum(batch.quantity for batch in each.batches) for each in (mine, theirs)]
    return mine.day == theirs.day and bool(
        np.isclose(units[0] * (units_now(mine, theirs) or 0), units[1])
    )


def _sales_agree(
    mine: tuple[OldItem, Tables] | None, theirs: tuple[OldItem, Tables] | None
) -> bool:
    """On the periods that both have."""
    if mine is None or theirs is None:
        return True
    (item, ours), (other, others) = mine, theirs
    if len({periods_named(each.period, each.edges[0]) for each in (ours, others)}) > 1:
        return False
    others = others.between(ours.edges)
    both = ~np.isnan(ours.trade + others.trade)
    sold = (np.nan_to_num(each.sold[both]) for each in (ours, others))
    return bool(np.allclose(next(sold) * (units_now(item, other) or 0), next(sold)))
