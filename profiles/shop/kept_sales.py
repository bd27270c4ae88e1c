"""The records of sales, waste and stock that are kept with a supplier."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand import Tables
from engine.demand.tables import MEASURES
from profiles.shop.position import units_now
from profiles.supplier.profile import Profile

ARRAYS = ("edges", *MEASURES, "other_goods")
_LATELY = 14  # days


class KeptItem(NamedTuple):
    """An item as it was when its records were last added to."""

    name: str
    code: str
    unit: str
    pack_size: float | None
    learned_price: float | None  # so that a selling price that differs is known to be typed


class Unmatched(NamedTuple):
    """Names. Where there are both, an item may have been renamed in its file."""

    kept: list[str]  # that sold lately, and are not among the items
    listed: list[str]  # items that the records do not know


@dataclass(frozen=True)
class KeptSales:
    items: tuple[KeptItem, ...]  # one for each column, including those no longer listed
    tables: Tables
    service: float  # the fill rate for items with no selling price

    def of_items(self, profile: Profile) -> Tables:
        """With a column for each of the profile's items, in its present unit."""
        return self.tables.take(*self._columns(profile))

    def learned_prices(self, profile: Profile) -> list[float | None]:
        columns, sizes = (each.tolist() for each in self._columns(profile))
        prices = [self.items[column].learned_price if column >= 0 else None for column in columns]
        return [price and price / size for price, size in zip(prices, sizes, strict=True)]

    def unmatched(self, profile: Profile) -> Unmatched:
        columns, _ = self._columns(profile)
        lately = self.tables.edges[1:] > self.tables.edges[-1] - _LATELY
        sold = (self.tables.sold[lately] > 0).any(axis=0)
        sold[columns[columns >= 0]] = False
        named = np.append(np.isfinite(self.tables.sold).any(axis=0), False)[columns]
        return Unmatched(
            [item.name for item in compress(self.items, sold)],
            [profile.items[row].name for row in profile.ordered_rows if not named[row]],
        )

    def _columns(self, profile: Profile) -> tuple[Ints, Floats]:
        """Each item's column or -1, and how many of its present units one of that column's is."""
        columns, sizes = np.full(len(profile.items), -1), np.ones(len(profile.items))
        for column, kept in enumerate(self.items):
            row = profile.matcher.find(kept.name, kept.code)
            if row is not None and columns[row] < 0:
                size = units_now(kept.unit, kept.pack_size, profile.items[row])
                columns[row], sizes[row] = (column, size) if size else (-1, 1)
        return columns, sizes

    @classmethod
    def of(cls, profile: Profile, tables: Tables, service: float) -> Self:
        items = (KeptItem(x.name, x.code, x.unit, x.pack_size, None) for x in profile.items)
        return cls(tuple(items), tables, service)

    def updated(self, profile: Profile, new: Self) -> Self:
        """With newer records, whose columns are the profile's items. They come first."""
        columns, sizes = self._columns(profile)
        has_entries = np.isfinite(self.tables.sold).sum(axis=0) > 0
        has_entries[columns[columns >= 0]] = False
        unlisted = np.flatnonzero(has_entries)
        old = self.tables.take(
            np.append(columns, unlisted), np.append(sizes, np.ones(len(unlisted)))
        )
        added = new.tables.take(np.append(np.arange(len(columns)), np.full(len(unlisted), -1)))
        prices = zip(new.items, self.learned_prices(profile), strict=True)
        items = [item._replace(learned_price=item.learned_price or price) for item, price in prices]
        items += [self.items[column] for column in unlisted]
        return replace(new, items=tuple(items), tables=old.updated(added))

    def with_prices(self, prices: Mapping[int, float]) -> Self:
        items = (
            x._replace(learned_price=prices.get(n, x.learned_price))
            for n, x in enumerate(self.items)
        )
        return replace(self, items=tuple(items))

    def is_same_as(self, other: Self) -> bool:
        pairs = ((getattr(self.tables, name), getattr(other.tables, name)) for name in ARRAYS)
        same_figures = all(np.array_equal(*pair, equal_nan=True) for pair in pairs)
        return same_figures and (self.items, self.service) == (other.items, other.service)

    def renaming(self, names: Mapping[str, str]) -> Self:
        items = (item._replace(name=names.get(item.name, item.name)) for item in self.items)
        return replace(self, items=tuple(items))
