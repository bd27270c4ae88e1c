"""What a shop has stored beside its profiles: the journal, the products and the sales."""

from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

import msgspec

from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.bookkeeping import Bookkeeping
from profiles.shop.journal import Journal, decoded
from profiles.shop.orders import BookedLine
from profiles.shop.past import NEVER
from profiles.shop.products import BOOK_FORMAT, Catalogue, Listings, Names
from profiles.shop.sales import Table
from profiles.shop.sales_files import SalesFiles
from profiles.storage import history
from profiles.storage.disk.locations import EXAMPLES
from profiles.storage.places import Companion
from profiles.storage.transaction import Files

_YEARS_READ, _LONGEST_PERIOD = 3, 31


class ShopRecords(Bookkeeping):
    def __init__(self, files: Files, today: date) -> None:
        self.files, self.folder = files, files.folder
        home = self.folder / ".creditlot" / "shop"
        super().__init__(Journal(files, home), today)
        self.sales = SalesFiles(files, home)
        self._names_path = home / "products.json"
        self.in_old_format: list[str] = []  # the files whose order book is
        self.problems: dict[str, InputError] = {}  # by file: why its own records cannot be read
        self.is_unchanged = False  # set where what is recorded turns out to say nothing new
        self._asked_for: set[str] = set()
        data = files.read(self._names_path)
        if data is None and self.entries_so_far:
            raise InputError(f"{self._names_path} is missing: restore it from a backup")
        names = Names() if data is None else decoded(data, Names, self._names_path)
        self.catalogue = Catalogue(names, dict(self._read_listings()), today)
        self._kept = set(self.catalogue.suppliers)

    def sales_tables(self, only: str = "", since: int = NEVER) -> Iterator[Table]:
        """The last years', or those `since` a day, by period: one for each kind of period."""
        first = date.fromordinal(max(since - _LONGEST_PERIOD, 1)).year
        for periods, years in self.sales.years().items():
            if only in ("", periods):
                years = [year for year in years if year <= self.today.year]
                years = [year for year in years if year >= first or year in years[-_YEARS_READ:]]
                table = self.sales.by_period(periods, tuple(years), len(self.catalogue.labels))
                is_past = table.days <= self.today.toordinal()
                if is_past.any():
                    yield table if is_past.all() else table.take(is_past)

    def listings_of(self, supplier: int) -> Listings:
        found = (each for each in self.catalogue.suppliers.values() if each.supplier == supplier)
        if listings := next(found, None):
            return listings
        folder = Companion.BOOK.beside(self.folder / "any").parent
        raise InputError(f"the order book of supplier {supplier} is damaged or gone from {folder}")

    def product_of(self, supplier: int, line: BookedLine) -> int:
        listings = self.listings_of(supplier).items
        return self.catalogue.whole(listings[line.listing].product) if line.listing >= 0 else -1

    def path_of(self, file: str) -> Path | None:
        paths = (self.folder / file, EXAMPLES / file)
        return next((path for path in paths if path.exists()), None)

    def deleted_on(self, file: str) -> date | None:
        return None if self.path_of(file) else history.deleted_on(self.folder, file)

    def stray_books(self) -> Iterator[str]:
        """With open orders, where the profile was moved by hand, or by release 1.0."""
        for name, listings in self.catalogue.suppliers.items():
            book = Book(tuple(self.ledger.dealings(listings.supplier).orders.values()))
            is_gone = not (self.path_of(name) or self.deleted_on(name))
            if is_gone and (book.still_open(self.today) or book.owed(self.today)):
                mend = (
                    f"rename {Companion.BOOK.beside(self.folder / name)} after the supplier's file"
                )
                yield f"{name} is gone, but its order book has open orders: {mend}"

    def keep_book(self, file: str) -> None:
        self._asked_for.add(file)

    def stage(self, with_records: Iterable[int] = ()) -> None:
        """Hand all that has changed to `files`. A supplier gets its book with its first record."""
        products = set(with_records)
        if self.new:
            self.journal.add(self.new)
        self.sales.stage()
        self._write(self._names_path, self.catalogue.names)
        for name, listings in self.catalogue.suppliers.items():
            has_records = any(each.product in products for each in listings.items)
            if has_records or name in self._kept or name in self._asked_for:
                self._write(Companion.BOOK.beside(self.folder / name), listings)
        own = (self.folder / name for name in (*self._asked_for, *self.catalogue.suppliers))
        self.files.like = next((p for p in (self._names_path, *own) if p.exists()), None)

    def _write(self, path: Path, contents: object) -> None:
        data = msgspec.json.encode(contents).replace(b'},{"name"', b'},\n{"name"') + b"\n"
        if data != self.files.read(path):
            self.files.write(path, data)

    def _read_listings(self) -> Iterator[tuple[str, Listings]]:
        pattern = Companion.BOOK.beside(self.folder / "*")
        for path in self.files.within(pattern.parent, pattern.name):
            data = self.files.read(path) or b""
            if b'"supplier"' not in data[:40]:
                self.in_old_format.append(path.stem)
                continue
            try:
                yield path.stem, decoded(data, Listings, f"the order book {path}", BOOK_FORMAT)
            except InputError as error:
                self.problems[path.stem] = error
