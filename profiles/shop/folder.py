"""Reading a shop from its folder, and saving what is recorded on it: all of that, or none."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from math import inf
from pathlib import Path

from profiles.errors import InputError, file_errors
from profiles.shop.bookkeeping import who
from profiles.shop.entries import (
    Corrected,
    Entry,
    Learned,
    Paid,
    Placed,
    Refunded,
    Sent,
    Undone,
    Wasted,
    products_of,
)
from profiles.shop.journal import damaged
from profiles.shop.opening import keep_openings, new_openings
from profiles.shop.recipes import recipes_path
from profiles.shop.shop import Account, Shop
from profiles.shop.till import restore_missing
from profiles.storage.attempt import Attempt
from profiles.storage.merging import renamed_items
from profiles.storage.places import Companion, contents, version_of
from profiles.storage.profile_file import Along, Stored
from profiles.storage.transaction import Files, locked

_ADDING_UP = (Wasted, Paid, Refunded, Undone)  # any other, if given twice, is as if given once


@dataclass(frozen=True)
class ShopFolder:
    path: Path
    encoding: str | None = None

    def version(self) -> object:
        """It differs after each change."""
        hidden = self.path / ".creditlot"
        folders = [hidden / name for name in ("shop", "books", "sales", "staged")]
        folders.append(recipes_path(self.path))
        return list(map(version_of, [*folders, *sorted(folders[0].glob("journal-*"))[-1:]]))

    def changed_at(self) -> float:
        return (self.path / ".creditlot" / "shop").stat().st_mtime

    def read(self, today: date) -> Shop:
        """With no lock, so that a folder that is only readable will do."""
        with file_errors("read the records in", self.path):
            while True:
                version = self.version()
                try:
                    shop = _opened(Files(self.path), today, self.encoding)
                except InputError:
                    if self.version() == version:
                        raise
                else:
                    if self.version() == version:
                        return shop

    @contextmanager
    def recording(self, today: date, attempt: Attempt | None = None) -> Iterator[Shop]:
        """The shop as it is under the folder's lock, so that colleagues' entries all count.

        If the `attempt` was saved by a run that died, it is made on the shop as it then was, to
        give the same answer, and nothing is saved.
        """
        with file_errors("save the records in", self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            with locked(self.path) as was_interrupted:
                shop = _opened(Files(self.path), today, self.encoding)
                if attempt and (saved := _taken_over(attempt, shop)):
                    yield shop
                    _require_the_same(attempt, shop.new, saved)
                    return
                migrated = len(shop.new)
                yield shop
                new = shop.new[migrated:]
                adds_up = bool(new) and all(isinstance(e.fact, _ADDING_UP) for e in new)
                if adds_up and attempt:
                    attempt.note(shop.files, range(new[0].number, new[-1].number + 1))
                elif (
                    adds_up
                    and was_interrupted
                    and _are_alike(new, shop.entries[-2 * len(new) : -len(new)])
                ):
                    shop.forget(len(new))
                    return
                if shop.has_new_recipes or (new and not shop.is_unchanged):
                    _stage(shop)
                    shop.files.commit()

    @contextmanager
    def recording_for(
        self, profile: Path, today: date, seen: Stored | None = None, attempt: Attempt | None = None
    ) -> Iterator[Account]:
        """`seen` saves reading the profile again, if it has not changed."""
        with self.recording(today, attempt) as shop:
            require_profile(profile)
            if seen and seen.data == contents(profile):
                yield shop.account(profile, seen.profile, saved_as=seen.data)
            else:
                yield shop.account(profile)

    def problems(self, today: date) -> Iterator[InputError]:
        """Of all that is stored, the old and the derived too."""
        try:
            (shop := self.read(today)).reach(date.min)
            _require_known(shop)
            restore_missing(shop)
            dishes = shop.menu.recipes.dishes
        except InputError as error:
            yield error
            return
        yield from shop.problems.values()
        yield from {str(each): each for each in shop.menu.faults().values()}.values()
        yield from map(InputError, (*shop.stray_books(), *shop.menu.unknown_notes(dishes)))
        width = len(shop.catalogue.labels)
        years = shop.sales.years().items()
        reads: list[Callable[[], object]]
        reads = [partial(shop.sales.table, kind, [n], width) for kind, each in years for n in each]
        learned = (entry.number for entry in shop.entries if isinstance(entry.fact, Learned))
        reads += (partial(shop.sales.sheet, number, width) for number in learned)
        reads += (
            partial(shop.listings_of, number)
            for number in shop.ledger.suppliers
            if not shop.problems
        )
        for read in reads:
            try:
                read()
            except InputError as error:
                yield error


def require_profile(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} has been renamed or deleted: open the supplier again")


def with_a_save(
    today: date,
    encoding: str | None,
    renames: Mapping[str, str],
    action: Callable[[Account, Stored | None, Stored], int],
) -> Along:
    """For a profile's save to make in the same step. Its items keep their records when renamed."""

    def along(files: Files, over: Stored | None, saved: Stored) -> int:
        shop = _opened(files, today, encoding)
        names = {**renames, **renamed_items(over.profile, saved.profile, renames)} if over else {}
        entry = action(
            shop.account(saved.path, saved.profile, names, saved_as=saved.data), over, saved
        )
        _stage(shop)
        return entry

    return along


def _opened(files: Files, today: date, encoding: str | None) -> Shop:
    """What an earlier release kept is migrated in memory, and so is saved with the first change."""
    _require_known(shop := Shop(files, today, encoding))
    restore_missing(shop)
    old_sales = Companion.SALES.beside(files.folder / "*")
    with_sales = [path.stem for path in files.within(old_sales.parent, old_sales.name)]
    if shop.in_old_format or with_sales:
        from profiles.shop.legacy.migration import migrate  # most shops never need it

        migrate(shop, {*shop.in_old_format, *with_sales})
    return shop


def _taken_over(attempt: Attempt, shop: Shop) -> list[Entry]:
    """The entries that a dead run of it saved, if they stand. The shop goes back to before them."""
    if not (numbers := attempt.take_over(shop.folder, who(), shop.today)):
        return []
    shop.reach(entry=numbers.start)
    if saved := [entry for entry in shop.standing() if entry.number in numbers]:
        attempt.repeats = numbers
        shop.go_back_to(numbers.start - 1)
    else:
        attempt.answered()
    return saved


def _require_the_same(attempt: Attempt, new: list[Entry], saved: list[Entry]) -> None:
    """Its sheet may have changed since."""
    if not _are_alike(new, saved):
        attempt.answered()
        raise InputError(
            f"the last run of this was cut short, but it is saved, as entry {saved[0].number}. "
            "This one differs, and was not recorded: do it again"
        )


def _are_alike(some: list[Entry], others: list[Entry]) -> bool:
    return [(e.day, e.who, e.fact) for e in some] == [(e.day, e.who, e.fact) for e in others]


def _require_known(shop: Shop) -> None:
    """Entries give suppliers, items and products by number, so a wrong one is still good JSON."""
    catalogue = shop.catalogue
    listed = {each.supplier: len(each.items) for each in catalogue.suppliers.values()}
    for entry in shop.entries:
        supplier = getattr(fact := entry.fact, "supplier", None)
        lines = fact.order.lines if isinstance(fact, Sent | Placed) else ()
        lines = (fact.line,) if isinstance(fact, Corrected) else lines
        if (
            max(products_of(fact), default=-1) >= len(catalogue.products)
            or (supplier or 0) > catalogue.names.suppliers
            or max((line.listing for line in lines), default=-1) >= listed.get(supplier or 0, inf)
        ):
            place = shop.journal.place_of(entry.number)
            raise damaged(place, "it gives a number that no product, item or supplier has")


def _stage(shop: Shop) -> None:
    if renamed := shop.catalogue.renamed:  # those who share its old name must be matched now
        shop.all_accounts()
    ledgers = new_openings(shop)
    products = renamed.union(*(products_of(entry.fact) for entry in shop.new))
    products |= shop.menu.items.keys() if shop.has_new_recipes else set()
    shop.stage(products | {n.product for n in shop.catalogue.labels if n.product is not None})
    keep_openings(shop, ledgers)
