"""What is on the shelf, and what the suppliers and the till call it.

An item or a label is matched to its product once, and the match is kept. Each has its place in its
list for good, so that entries can give it by number.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Protocol

from msgspec import Struct, field

from engine import Item
from profiles.supplier.matching import Label, folded
from profiles.supplier.profile import Profile
from profiles.values.relative import conversion, is_measure, is_pack

BOOK_FORMAT = 3  # an earlier release finds this where its order book was, and so refuses to plan


class Product(Struct, omit_defaults=True):
    name: str
    unit: str
    apart: int | None = None  # the one supplier that it is for, whoever else has this name
    joined: int | None = None  # the product that it has become part of
    joined_on: date | None = None
    other_names: list[str] = field(default_factory=list)  # that it has had, which a recipe may use


class Listing(Struct, omit_defaults=True):
    """One of a supplier's items, as it was last seen."""

    name: str
    product: int
    code: str = ""
    stocked_as: str = ""
    is_listed: bool = True


class Listings(Struct):
    """Order book format 3. It lies beside its profile, and follows it as that is renamed."""

    format: int
    supplier: int
    checksum: int = 0  # of the profile that the items were last matched for
    items: list[Listing] = field(default_factory=list)


class TillLabel(Struct, omit_defaults=True):
    """A column of the shop's sales."""

    name: str
    code: str = ""
    variant: str = ""
    unit: str = ""  # of its figures
    pack_size: float | None = None  # None: they are as the till gave them
    product: int | None = None

    @property
    def label(self) -> Label:
        return Label(self.name, self.code, self.variant)


class Names(Struct):
    """Products format 1."""

    format: int = 1
    suppliers: int = 0  # how many have been numbered
    products: list[Product] = field(default_factory=list)
    labels: list[TillLabel] = field(default_factory=list)


class Catalogue:
    def __init__(self, names: Names, suppliers: dict[str, Listings], today: date) -> None:
        self.names, self.products, self.labels = names, names.products, names.labels
        self.suppliers = suppliers  # by the name of the profile's file
        self._today = today
        self.renamed: set[int] = set()  # products, whose old name holds until that is saved

    def listings_of(self, file: str) -> Listings:
        if file not in self.suppliers:
            self.names.suppliers += 1
            self.suppliers[file] = Listings(BOOK_FORMAT, self.names.suppliers)
        return self.suppliers[file]

    def whole(self, product: int) -> int:
        """The product itself, or the one that it has joined."""
        while (joined := self.products[product].joined) is not None:
            product = joined
        return product

    def links(self) -> dict[int, list[int]]:
        """The whole product of each supplier's listings and, under 0, of each product."""
        wholes = list(map(self.whole, range(len(self.products))))
        found = {s.supplier: [wholes[n.product] for n in s.items] for s in self.suppliers.values()}
        return {0: wholes, **found}

    def listed_products(self, exists: Callable[[str], object]) -> set[int]:
        """Of the suppliers whose file is still there."""
        lists = (each.items for file, each in self.suppliers.items() if exists(file))
        return {self.whole(each.product) for items in lists for each in items if each.is_listed}

    def match(
        self,
        listings: Listings,
        profile: Profile,
        old_names: Mapping[str, str],
        *,
        is_saved: bool = True,
        is_example: bool = False,
    ) -> list[int]:
        """Each item's listing. A new name is kept only once it `is_saved`.

        A shipped example has products of its own, so that trying one changes no real order.
        """
        rows, supplier = _rows(listings.items, profile.items, old_names), listings.supplier
        for number, listing in enumerate(listings.items):
            listing.is_listed = number in rows.values() if is_saved else listing.is_listed
        ours = {listings.items[number].product for number in rows.values()}
        for row, item in enumerate(profile.items):
            stocked_as = str(profile.listed[row].get("stocked_as", ""))
            if row not in rows:
                rows[row] = len(listings.items)
                product = self._find(item, stocked_as, supplier, ours, is_example)
                if product is None:
                    product = self.add(stocked_as or item.name, item.unit)
                    self.products[product].apart = supplier if is_example else None
                listings.items.append(Listing(item.name, product, item.code, stocked_as))
            elif is_saved:
                self._follow(listings.items[rows[row]], item, stocked_as, supplier, ours)
            ours.add(listings.items[rows[row]].product)
        if not is_example:
            self._take_in(supplier, (listings.items[number].product for number in rows.values()))
        return [rows[row] for row in range(len(profile.items))]

    def add(self, name: str, unit: str, apart: int | None = None) -> int:
        self._named[folded(name)].append(len(self.products))
        self.products.append(Product(name, unit, apart))
        return len(self.products) - 1

    def namesake(self, product: int) -> int | None:
        """The shop's own product of this name, beside one that is kept apart."""
        its = self.products[product]
        others = (n for n in self._called(its.name, its.unit) if self.products[n].apart is None)
        return next((n for n in others if self.whole(n) != product), None)

    def match_labels(self, profile: Profile, products: Sequence[int]) -> None:
        """Those that are nobody's yet, by name alone: a till's code may be an item's by chance."""
        free = [each for each in self.labels if each.product is None and each.name]
        rows = profile.matcher.match(Label(each.name, "", each.variant) for each in free)
        stocked = {
            folded(str(own.get("stocked_as", ""))): n for n, own in enumerate(profile.listed)
        }
        for each in free:
            label = Label(each.name, "", each.variant)
            if (row := rows.get(label, stocked.get(folded(label.full_name)))) is not None:
                each.product, item = products[row], profile.items[row]
                if not each.unit:
                    each.unit, each.pack_size = item.unit, item.pack_size or 1.0

    def _follow(
        self, listing: Listing, item: Item, stocked_as: str, supplier: int, ours: set[int]
    ) -> None:
        """Under another name it may be another product. Its past goes with it, unless shared."""
        was, is_restocked = listing.product, folded(stocked_as) != folded(listing.stocked_as)
        if is_restocked or (item.name != listing.name and not stocked_as):
            listed = [each.product for each in self._listed() if each is not listing]
            now = self._find(item, stocked_as, supplier, ours)
            if now is not None and not is_restocked and now not in listed:
                now = None  # a name that nobody uses any more
            if now is None and is_restocked and was in listed:
                now = self.add(stocked_as or item.name, item.unit)
            listing.product = was if now is None else now
            self.products[listing.product].joined = None
            if was not in (listing.product, *listed):
                self.products[was].joined, self.products[was].joined_on = (
                    listing.product,
                    self._today,
                )
            self._named[folded(stocked_as or item.name)].append(listing.product)
            self.renamed.add(listing.product)
        if item.name != listing.name and listing.name != self.products[listing.product].name:
            self.products[listing.product].other_names.append(listing.name)
        listing.name, listing.code, listing.stocked_as = item.name, item.code, stocked_as

    def _find(
        self, item: Item, stocked_as: str, supplier: int, ours: set[int], is_example: bool = False
    ) -> int | None:
        """Two items of one supplier are one product only where `stocked_as` says so."""
        found = [
            number
            for number in self._called(stocked_as or item.name, item.unit)
            if self.products[number].apart in ((supplier,) if is_example else (None, supplier))
            and (stocked_as or number not in ours)
        ]
        if not found:
            return None
        shared = min(found, key=lambda number: self.products[number].apart is not None)
        return self.whole(shared) if stocked_as else shared

    def _called(self, name: str, unit: str) -> Iterator[int]:
        named = self._named.get(folded(name), ())
        return (n for n in named if conversion(self.products[n].unit, unit) is not None)

    def _take_in(self, supplier: int, products: Iterable[int]) -> None:
        """A copy of an example shares its products, where that joins no two shelves."""
        for number in products:
            self.products[number].joined = None
            if self.products[number].apart == supplier and self.namesake(number) is None:
                self.products[number].apart = None

    def _listed(self) -> Iterator[Listing]:
        listings = self.suppliers.values()
        return (each for supplier in listings for each in supplier.items if each.is_listed)

    @cached_property
    def _named(self) -> defaultdict[str, list[int]]:
        named = defaultdict(list)
        for listing in self._listed():
            named[folded(listing.stocked_as or listing.name)].append(listing.product)
        listed = {number for numbers in named.values() for number in numbers}
        for number, product in enumerate(self.products):
            if number not in listed:  # else its first name may since have gone to other goods
                named[folded(product.name)].append(number)
        return named


def _rows(
    listings: list[Listing], items: tuple[Item, ...], old_names: Mapping[str, str]
) -> dict[int, int]:
    """Each known item's listing: by its name, and only then by its code, as codes get changed."""
    rows: dict[int, int] = {}
    ways = (
        (lambda item: old_names.get(item.name), lambda listing: listing.name),
        (lambda item: item.name, lambda listing: listing.name),
        (lambda item: folded(item.name), lambda listing: folded(listing.name)),
        (lambda item: item.code or None, lambda listing: listing.is_listed and listing.code),
    )
    for of_item, of_listing in ways:
        taken = set(rows.values())
        free = {
            of_listing(each): n for n, each in reversed(list(enumerate(listings))) if n not in taken
        }
        for row, item in enumerate(items):
            if free and row not in rows and (key := of_item(item)) in free:
                rows[row] = free.pop(key)
    return rows


class Measured(Protocol):
    @property
    def unit(self) -> str: ...

    @property
    def pack_size(self) -> float | None: ...


def units_now(then: Measured, now: Measured) -> float | None:
    """How many of an item's present units one of an earlier unit is, if that can be told.

    An item that was bought in packs of 6 bottles, and is now counted in cases, has a sixth.
    """
    if then.unit == now.unit:
        return 1.0
    size, pack_now = conversion(then.unit, now.unit), now.pack_size or 1.0
    was_pack = is_pack(then.unit)
    if size not in (None, 1) or was_pack == is_pack(now.unit) or then.pack_size == pack_now:
        return size
    if then.pack_size is None or (was_pack and pack_now == 1 and is_measure(now.unit)):
        return None
    return pack_now if was_pack else 1 / then.pack_size
