"""A library's shop as its files stand, and each supplier's account with it.

What is recorded on a `Shop` is only in memory, until `folder.py` saves it. So a preview is the
very action that it shows, on a shop that is then dropped.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import msgspec

from profiles.errors import InputError, file_errors
from profiles.shop.book import Book
from profiles.shop.ledger import Dealings
from profiles.shop.orders import BookedOrder
from profiles.shop.products import Listings, TillLabel
from profiles.shop.recipes import Menu, Recipes, read_recipes, recipes_path
from profiles.shop.records import ShopRecords
from profiles.storage import profile_file
from profiles.storage.disk.locations import EXAMPLES
from profiles.storage.places import home_of, profiles_in
from profiles.storage.transaction import Files
from profiles.supplier.events import MOST_EVENTS, Event
from profiles.supplier.matching import folded
from profiles.supplier.profile import Profile
from profiles.values.stated import Stated


@dataclass(eq=False)
class Goods:
    """Items, and the product that each is."""

    shop: "Shop"
    profile: Profile
    products: Sequence[int]

    def product_named(self, name: str) -> int:
        return self.products[self.profile.row_named(name)]

    @cached_property
    def by_name(self) -> dict[str, int]:
        return {item.name: n for item, n in zip(self.profile.items, self.products, strict=False)}

    @property
    def periods(self) -> str:
        """Of the sales that they go by, if any have been learned."""
        suppliers = self.shop.ledger.suppliers.values()
        return next((each.periods for each in suppliers if each.periods), "")

    def with_events(self) -> Profile:
        """The shop's, beside its own. A day shut takes no delivery."""
        profile, whole, events, shut = self.profile, self.shop.catalogue.whole, [], set[date]()
        for each in self.shop.ledger.events.values():
            products = set(map(whole, each.products))
            names = tuple(name for name, product in self.by_name.items() if product in products)
            event = Event(each.first, each.last, each.change, names)
            if (names or not products) and event not in profile.events:
                events.append(event)
            if each.is_shut:
                shut.update(
                    each.first + timedelta(n) for n in range((each.last - each.first).days + 1)
                )
        events = [*profile.events, *events][-MOST_EVENTS:]
        closed = profile.closed_dates | shut
        return replace(profile, events=tuple(events), closed_dates=closed) if events else profile


@dataclass(eq=False)
class Account(Goods):
    """One supplier's."""

    path: Path
    listings: Listings
    rows: list[int]  # each item's listing
    stored: profile_file.Stored | None = None  # where the shop has read its file itself

    @property
    def number(self) -> int:
        return self.listings.supplier

    @property
    def is_example(self) -> bool:
        return self.path.parent == EXAMPLES

    @property
    def dealings(self) -> Dealings:
        return self.shop.ledger.dealings(self.number)

    @property
    def periods(self) -> str:
        return self.dealings.periods

    def deliveries_on(self, day: date, *, cancelled: bool = False) -> list[BookedOrder]:
        """With all their lines, however long ago that was."""
        self.shop.reach(day)
        return self.book.deliveries_on(day, cancelled=cancelled)

    @property
    def book(self) -> Book:
        """With each line under its item's present name."""
        items = dict(zip(self.rows, self.profile.items, strict=True))
        names = {number: item.name for number, item in items.items()}

        def as_now_named(order: BookedOrder) -> BookedOrder:
            if all(names.get(line.listing, line.item) == line.item for line in order.lines):
                return order
            lines = (line._replace(item=names.get(line.listing, line.item)) for line in order.lines)
            return replace(order, lines=tuple(lines))

        dealings = self.dealings
        orders, sent = (
            tuple(map(as_now_named, each.values())) for each in (dealings.orders, dealings.sent)
        )
        return Book(orders, sent, dealings.placements, {name: n for n, name in names.items()})


class Shop(ShopRecords):
    def __init__(self, files: Files, today: date, encoding: str | None = None) -> None:
        super().__init__(files, today)
        self.encoding = encoding
        self.accounts: dict[str, Account] = {}  # those that are open, by their file's name
        self.has_new_recipes = False
        self._sellers: Mapping[int, tuple[Account, int]] | None = None
        self._unopened: dict[str, set[int]] | None = None

    def account(
        self,
        path: Path,
        profile: Profile | None = None,
        renames: Mapping[str, str] | None = None,
        *,
        saved_as: bytes | None = None,
    ) -> Account:
        """Of the profile in that file or, where one is given, of it as it is being edited."""
        path = path if path.parent == EXAMPLES else self.folder / home_of(path, self.folder).name
        if path.name in self.problems:
            raise self.problems[path.name]
        self.keep_book(path.name)
        if profile is not None:
            account = self._open(path, profile, renames or {}, saved_as)
        else:
            opened = self.accounts.get(path.name)
            account = opened if opened and opened.stored else self._open_saved(path)
        self._open_those_that_matter(account.products)
        return account

    def all_accounts(self) -> list[Account]:
        """Of the saved suppliers that can be read, and the examples that are in use."""
        for name in [*(path.name for path in profiles_in(self.folder)), *self.catalogue.suppliers]:
            self._open_file(name)
        for account in self.accounts.values():
            self._find_products(account)
        return sorted(self.accounts.values(), key=lambda account: account.number)

    def all_goods(self) -> Goods:
        """Every product, first under its name on the shelf, and then under its other names."""
        accounts, listed, products = self.all_accounts(), dict[str, tuple[Stated, int]](), []
        codes = Counter(folded(item.code) for each in accounts for item in each.profile.items)
        everyone = ((a, row) for a in accounts for row in range(len(a.products)))
        for account, row in (*self.sellers().values(), *everyone):
            own, product = account.profile.in_full(row), account.products[row]
            for name in dict.fromkeys(
                str(own.get(key, own["name"])) for key in ("stocked_as", "name")
            ):
                if name in listed and listed[name][1] != product:
                    name = f"{name} ({account.profile.name})"
                if name not in listed:
                    code = str(own.get("code", ""))
                    stated = {
                        key: own[key] for key in own if key != "code" or codes[folded(code)] == 1
                    }
                    codes[folded(code)] += 1
                    listed[name] = {**stated, "name": name}, product
                    products.append(product)
        return Goods(
            self,
            Profile("the shop", listed=tuple(s for s, _ in listed.values()), today=self.today),
            products,
        )

    def sellers(self) -> Mapping[int, tuple[Account, int]]:
        """For each product, the item whose demand and shelf life its stock goes by."""
        if self._sellers is None:
            self._sellers = _sellers_among(self.accounts.values())
        return self._sellers

    @cached_property
    def menu(self) -> Menu:
        path = recipes_path(self.folder)
        with file_errors("read", path):
            return self.menu_of(read_recipes(self.files.read(path), path))

    def menu_of(self, recipes: Recipes) -> Menu:
        accounts = [a for a in self.all_accounts() if not a.is_example] if recipes.dishes else []
        sellers = _sellers_among(accounts)
        items = {n: account.profile.items[row] for n, (account, row) in sellers.items()}
        its = ((n, self.catalogue.products[n]) for n in items)
        names = {name: n for n, each in its for name in (each.name, *each.other_names)}
        for key in ("code", "name", "stocked_as"):
            for account in accounts[::-1]:
                pairs = zip(account.profile.listed, account.products, strict=True)
                names |= {str(own[key]): product for own, product in pairs if key in own}
        return Menu(recipes, items, names)

    def keep_recipes(self, recipes: Recipes) -> None:
        self.files.write(recipes_path(self.folder), msgspec.toml.encode(recipes))
        self.has_new_recipes = True
        vars(self).pop("menu", None)

    def uses_of(self, label: TillLabel) -> Mapping[int, float]:
        """The products that one sale takes. A dish's are in the units of the menu's items."""
        if dish := self.menu.dish_of(label):
            return self.menu.uses(dish)
        return {} if label.product is None else {self.catalogue.whole(label.product): 1.0}

    def products_sold(self) -> set[int]:
        """Those that a till has seen, by themselves or in a dish."""
        tables = self.sales_tables() if self.catalogue.labels else ()
        columns = set[int]().union(*(table.with_sales for table in tables))
        return set[int]().union(*(self.uses_of(self.catalogue.labels[n]) for n in columns))

    @property
    def currency(self) -> str:
        """The one that most suppliers use."""
        labels = Counter(account.profile.currency for account in self.all_accounts())
        return max(labels, key=labels.__getitem__, default="")

    def _open(
        self, path: Path, profile: Profile, renames: Mapping[str, str], saved_as: bytes | None
    ) -> Account:
        listings, profile = self.catalogue.listings_of(path.name), profile.on(self.today)
        checksum = 0 if saved_as is None else zlib.crc32(saved_as)
        rows = self.catalogue.match(
            listings,
            profile,
            {new: old for old, new in renames.items()},
            is_saved=saved_as is not None or not renames,
            is_example=path.parent == EXAMPLES,
        )
        account = self.accounts[path.name] = Account(self, profile, (), path, listings, rows)
        self._find_products(account)
        if not (account.is_example or (checksum and checksum == listings.checksum)):
            self.catalogue.match_labels(profile, account.products)
        listings.checksum = checksum
        vars(self).pop("menu", None)
        return account

    def _find_products(self, account: Account) -> None:
        listings = account.listings.items
        products = [self.catalogue.whole(listings[n].product) for n in account.rows]
        if products != account.products:
            account.products, self._sellers = products, None

    def _open_file(self, name: str) -> None:
        if name not in self.accounts and name not in self.problems and (path := self.path_of(name)):
            with suppress(InputError):  # it is named where it is asked for
                self._open_saved(path)

    def _open_saved(self, path: Path) -> Account:
        stored = profile_file.load(path, self.encoding)
        account = self._open(path, stored.profile, {}, stored.data)
        account.stored = stored
        return account

    def _open_those_that_matter(self, products: Sequence[int]) -> None:
        """The suppliers that share one of these products, or whose file has changed, and may."""
        if self._unopened is None:
            self._unopened = {}
            for name, listings in list(self.catalogue.suppliers.items()):
                path = self.path_of(name)
                if path and name not in self.accounts:
                    with suppress(OSError):
                        if zlib.crc32(path.read_bytes()) != listings.checksum:
                            self._open_file(name)
                    self._unopened[name] = {self.catalogue.whole(n.product) for n in listings.items}
        for name, theirs in self._unopened.items():
            if not theirs.isdisjoint(products):
                self._open_file(name)


def _sellers_among(accounts: Iterable[Account]) -> dict[int, tuple[Account, int]]:
    found, ranks = {}, dict[int, tuple[bool, bool]]()
    for account in sorted(accounts, key=lambda account: account.number):
        for row, product in enumerate(account.products):
            rank = _rank(account.profile, row)
            if product not in found or rank > ranks[product]:
                found[product], ranks[product] = (account, row), rank
    return found


def _rank(profile: Profile, row: int) -> tuple[bool, bool]:
    """Among one product's items: one that is ordered, and then one that says how long it keeps."""
    return row not in profile.left_out, any(
        "shelf_life_days" in each for each in (profile.listed[row], profile.inherited)
    )
