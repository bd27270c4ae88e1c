"""Reading and changing one supplier's order book."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from profiles.errors import InputError, file_errors
from profiles.shop import document
from profiles.shop.archive import with_payments, without_old_orders
from profiles.shop.book import ArchiveNote, Book
from profiles.shop.orders import BookedOrder
from profiles.storage.disk.atomic import write_file
from profiles.storage.hidden import locked, made
from profiles.storage.places import Companion

if TYPE_CHECKING:
    from profiles.shop.kept_sales import KeptSales


@dataclass(frozen=True)
class BookFile:
    """Each change is made to the book as it then is, under the folder's lock.

    So colleagues' changes merge, and a book that cannot be read is never replaced.
    """

    profile: Path
    path: Path

    def versions(self) -> tuple[object, object]:
        """The book's with the sales', and the profile's, which differ after each change."""
        return (version_of(self.path), version_of(self.sales_path)), version_of(self.profile)

    @property
    def sales_path(self) -> Path:
        """Of the supplier's sales records, which are kept beside the book."""
        return Companion.SALES.beside(self.path.parents[2] / self.path.stem)

    def read_sales(self) -> "KeptSales | None":
        if not os.path.lexists(self.sales_path):
            return None
        from profiles.shop.sales_file import SalesFile  # only a supplier with records waits

        return SalesFile(self.sales_path).read()

    def require_profile(self) -> None:
        if not self.profile.exists():
            raise InputError(f"{self.profile} has been renamed or deleted: open the supplier again")

    def read(self) -> Book:
        with file_errors("read the order book", self.path):
            try:
                data = self.path.read_bytes()
            except (FileNotFoundError, NotADirectoryError):
                return Book()
        try:
            return document.parse(data)
        except InputError as error:
            raise InputError(
                f"the order book {self.path} {error}. It is left as it is: mend it, restore it "
                "from a backup, or move it away to begin a new one"
            ) from None

    def change(self, change: Callable[[Book], Book], today: date | None = None) -> Book:
        """Given the day, it also puts away what is old by then."""
        folder = self.path.parents[2]
        with file_errors("save the order book", self.path):
            folder.mkdir(parents=True, exist_ok=True)
            with locked(folder):
                self.require_profile()
                before = self.read()
                if (after := change(before)) == before:
                    return after
                old: list[BookedOrder] = []
                if today:
                    name = f"{os.urandom(6).hex()}.jsonl"
                    after, old = without_old_orders(with_payments(after, today), today, name)
                data = _readable(after, before)
                made(self.path.parent)
                # A new book is as open to colleagues as the profile that it belongs to.
                is_own = self.profile.parent == folder and not self.path.exists()
                self._add_to_archive(after, old)
                write_file(self.path, data, like=self.profile if is_own else None)
        return after

    def archived_for(self, book: Book, delivery: date) -> BookedOrder | None:
        """The order that was placed for a day, if it has left the book."""
        if not book.archived or delivery > book.closed_until:
            return None
        path, wanted, found = self._archive(book.archived), f'"{delivery}"'.encode(), None
        with file_errors("read the archive", path), path.open("rb") as lines:
            for line in (line for line in lines if wanted in line):
                with suppress(ValueError):  # a line that a kill cut short is there again, whole
                    order = document.order_from(json.loads(line))
                    is_whole = order.part == 1 and not (order.cancelled or order.is_summary)
                    found = order if order.delivery == delivery and is_whole else found
        return found

    def _archive(self, archived: ArchiveNote) -> Path:
        """The book names it, so it need not follow the supplier's file through a rename."""
        return self.path.parent / "archive" / archived.file

    def _add_to_archive(self, book: Book, orders: list[BookedOrder]) -> None:
        """Before they leave the book: after a kill an order may be there twice, but never lost."""
        if not (orders and book.archived):
            return
        path = self._archive(book.archived)
        if not made(path.parent).joinpath(path.name).exists():
            write_file(path, b"", like=self.path if self.path.exists() else None)
        with path.open("ab") as file:
            file.writelines(f"\n{document.order_text(order)}".encode() for order in orders)
            file.flush()
            os.fsync(file.fileno())


def _readable(book: Book, before: Book) -> bytes:
    """What could not be read back is never written. Orders that were just read need no trial."""
    read = set(map(id, before.orders))
    new = tuple(order for order in book.orders if id(order) not in read)
    try:
        document.parse(document.dump(replace(book, orders=new, archived=None)))
    except InputError:
        raise InputError("a figure or a date is too large for the order book") from None
    return document.dump(book)


def version_of(path: Path) -> object:
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None
