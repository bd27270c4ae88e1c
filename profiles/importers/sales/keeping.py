"""What is kept of a sales sheet: its records beside the earlier ones, and its selling prices."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from engine.demand.survey import LEAST_DAYS
from profiles.errors import InputError
from profiles.importers.sales.reading import Sales
from profiles.shop.kept_sales import KeptSales
from profiles.shop.sales_file import SalesFile, dump
from profiles.storage.places import Rewrite
from profiles.supplier.profile import Profile


@dataclass(frozen=True)
class Keeping:
    before: KeptSales | None
    profile: Profile  # whose items are the columns of `new`
    new: KeptSales
    learned_from: KeptSales  # both together, or the new alone where their periods differ

    @classmethod
    def of(cls, before: KeptSales | None, profile: Profile, new: KeptSales) -> Self:
        if before is None:
            return cls(before, profile, new, new)
        if before.tables.lines_up_with(new.tables):
            return cls(before, profile, new, before.updated(profile, new))
        old, tables = before.tables, new.tables
        if tables.has_sales and tables.edges[-1] - tables.edges[0] < LEAST_DAYS:
            raise InputError(
                f"its {tables.period}s do not line up with the kept records, whose last "
                f"{old.period} ends on {old.last}. Export it as before, or with at least "
                f"{LEAST_DAYS} days, to take their place."
            )
        return cls(before, profile, new, new)

    @property
    def is_apart(self) -> bool:
        """Whether the sheet's periods are not those of the kept records."""
        return self.before is not None and self.learned_from is self.new

    @cached_property
    def after(self) -> KeptSales:
        """A waste log never takes the place of sales."""
        stays = self.is_apart and not self.new.tables.has_sales
        return self.before if self.before and stays else self.learned_from

    @property
    def changes_records(self) -> bool:
        return self.before is None or not self.after.is_same_as(self.before)

    def rewrite(self, file: SalesFile, renames: Mapping[str, str] | None = None) -> Rewrite:
        """Onto the records as they are at the moment of saving, with any of a colleague's."""

        def onto(content: bytes | None) -> bytes:
            kept = file.parse(content)
            if kept is self.before and not renames:
                return dump(self.after)
            return dump(
                Keeping.of(kept and kept.renaming(renames or {}), self.profile, self.new).after
            )

        return onto


class TakenPrices(NamedTuple):
    by_row: dict[int, float]
    under_cost: list[str]  # the items whose price was not taken, as it may be for another unit


def taken_prices(sales: Sales, kept: KeptSales | None) -> TakenPrices:
    """The till's, for the items that have none but one that was learned from older records."""
    profile, taken = sales.profile, TakenPrices({}, [])
    learned = kept.learned_prices(profile) if kept else [None] * len(profile.items)
    is_latest = kept is None or sales.records.sold.day.max(initial=0) >= kept.tables.edges[-2]
    for row, price in sales.prices.by_item.items():
        item, own, last = profile.items[row], profile.listed[row].get("selling_price"), learned[row]
        was_learned = isinstance(own, float | int) and math.isclose(own, last or -1)
        if item.selling_price is not None and not (was_learned and is_latest):
            continue
        if price > item.unit_cost:
            taken.by_row[row] = round(price, 2) if price >= 1 else float(f"{price:.3g}")
        else:
            taken.under_cost.append(item.name)
    return taken
