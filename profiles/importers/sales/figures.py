"""A sales sheet's figures, in each item's own unit and sign; and what a unit lately sold for."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from engine import Item
from engine.arrays import Bools, Floats, Ints, quietly
from engine.demand import Entries
from profiles.errors import InputError, Message, Option, quoted
from profiles.importers.sales.outcomes import Fault
from profiles.importers.sales.scan import Scan, grouped
from profiles.importers.sales.schema import FIGURES, Measure, is_figure, is_net
from profiles.importers.sales.subjects import Subject
from profiles.supplier.matching import Label
from profiles.tables.cells import NOT_PLAIN
from profiles.tables.columns import SheetQuestion
from profiles.tables.words import has_word, words_of
from profiles.values.counts import Countable, read_signed_count, unit_size

_OTHER_GOODS = SimpleNamespace(unit="", pack_size=1.0)  # what is not among the supplier's items
_RECENT_DAYS = 7
_FAR, _VERY_FAR = np.log(2), np.log(8)  # between takings, and quantity times price
_SMALL_VARIANCE = 0.1**2  # prices that stray by a tenth may just have changed


class Prices(NamedTuple):
    by_item: dict[int, float]  # for one of its own units, by its place
    column: str  # the header that they are from
    is_net: bool  # whether that says that they are without tax


class Figures:
    def __init__(self, scan: Scan, subject: Ints, subjects: Sequence[Subject]) -> None:
        self._scan, self._subject, self._subjects = scan, subject, subjects
        self._texts, self.notices = list(scan.texts), set[str]()
        self._columns = {key: scan.take(key) for key in sorted(scan.keys() & FIGURES)}
        self._worded = {key: scan.take(f"{key} texts") for key in self._columns}
        if scan.layout.counts_rows:
            self._columns[Measure.SOLD] = np.ones(subject.size)
        self._money = {key: scan.take(key) for key in scan.keys() & {"selling_price", "takings"}}
        sold, takings = self.column(Measure.SOLD), self.column("takings")
        self._lacks_quantity = np.isnan(sold) & (takings > 0)
        if Measure.SOLD in self._columns:
            sold[self._lacks_quantity] = 1
            if scan.layout.columns.keys().isdisjoint({"type", "void"}):  # the minus is all it says
                np.negative(sold, out=sold, where=(takings < 0) & (sold > 0) & np.isfinite(sold))
        self.is_empty: Bools = np.logical_and.reduce([*map(np.isnan, self._columns.values())])
        self.has_number: Bools = np.logical_or.reduce([*map(np.isfinite, self._columns.values())])
        starts_with_number = np.array(list(map(is_figure, self._texts)), bool)
        for key, texts in self._worded.items():
            self.has_number[self._columns[key] == NOT_PLAIN] |= starts_with_number[texts]

    def column(self, key: str) -> Floats:
        """All NaN if the sheet has no such column."""
        return (self._columns | self._money).get(key, np.broadcast_to(np.nan, self._subject.shape))

    @quietly
    def doubts(self, is_sale: Bools) -> list[Fault]:
        """Takings should be about quantity times price, unless the price is the whole row's."""
        quantity, price, takings = map(self.column, (Measure.SOLD, "selling_price", "takings"))
        is_far = np.zeros_like(is_sale)
        if len(self._money) == 2:
            gap = np.abs(np.log(takings / price / quantity))
            is_known = is_sale & np.isfinite(gap) & ~self._lacks_quantity
            several = is_known & (quantity != 1)
            telling = several if several.sum() > 2 else is_known
            if telling.sum() < 3 or np.mean(gap[telling] > _FAR) <= 0.5:
                is_given_away = (quantity < np.exp(_VERY_FAR)) & (takings <= price)
                is_far = is_known & (gap > _VERY_FAR) & ~is_given_away
            elif np.mean(np.abs(np.log(takings / price))[telling] > _FAR) > 0.5:
                self._ask_which_is_right()
        found = {"its quantity times its price is far from its takings": is_far}
        if Measure.SOLD in self._columns:
            lacking = is_sale & self._lacks_quantity
            found["it has takings and no quantity, so it may be one"] = lacking
        return [
            Fault(np.flatnonzero(rows), text, True) for text, rows in found.items() if rows.any()
        ]

    def _ask_which_is_right(self) -> None:
        sheet, keys = self._scan.sheet, ("selling_price", "takings")
        price, takings = (sheet.sample.named(sheet.columns[key].position) for key in keys)
        doubt = f"In most rows, the quantity times {price} is far from {takings}. "
        mend = Message("If the quantity is wrong, use ", Option("column", None, "quantity"))
        right = {
            "the price": Option("column", "", keys[1]),
            "the takings": Option("column", "", keys[0]),
        }
        if not all(map(sheet.is_answered, keys)):
            raise SheetQuestion(Message(doubt, mend, ". If not, which is right?"), right)

    def to_item_units(self, items: Mapping[Label | None, Item], used: Bools) -> Iterator[Fault]:
        """A figure that cannot be read becomes NaN, and is a fault if its row is `used`."""
        for key, units in self._columns.items():
            worded = np.flatnonzero(units == NOT_PLAIN)
            units[worded] = np.nan
            yield from self._scale(key, items, used)
            if not worded.size:
                continue
            pairs = self._subject[worded].astype(np.intp) << 32 | self._worded[key]
            for pair, entries in grouped(worded, pairs):
                subject, text = self._subjects[pair >> 32], self._texts[pair & 0xFFFF_FFFF]
                item, unit = items.get(subject.label, _OTHER_GOODS), self._unit(key, subject)
                try:
                    units[entries] = read_signed_count(text, item, self._scan.decimal, unit)
                except InputError as error:
                    yield Fault(entries[used[entries]], f"{self._column_name(key, subject)}{error}")

    def _scale(self, key: str, items: Mapping[Label | None, Item], used: Bools) -> Iterator[Fault]:
        """For the bare numbers, whose unit is in their header or in a column of units."""
        units, sizes = self._columns[key], np.ones(len(self._subjects))
        spelt = {(each.label, words_of(each.unit)) for each in self._subjects if each.unit}
        ways = Counter(label for label, _ in spelt)
        for n, subject in enumerate(self._subjects):
            if (word := self._unit(key, subject)) and (item := items.get(subject.label)):
                try:
                    sizes[n] = self._size(word, item, is_one_of_several=ways[subject.label] > 1)
                except InputError as error:
                    sizes[n] = np.nan
                    entries = np.flatnonzero(used & (self._subject == n) & ~np.isnan(units))
                    yield Fault(entries, f"{quoted(item.name)} {error}", may_be_many=True)
        if (sizes != 1).any():
            units *= sizes[self._subject]

    def _size(self, word: str, item: Item, *, is_one_of_several: bool) -> float:
        """An item with no unit is counted as the sheet counts it, if that is in one way only."""
        if several := re.fullmatch(r"\w+ of (\d+)", word):  # Pack of 6
            return float(several[1])
        is_tills_dozen = self._scan.sheet.export and has_word(word, "dozen")
        in_pieces = is_one_of_several or (is_tills_dozen and not has_word(item.name, "dozen"))
        if has_word(word, "dozen") and not (in_pieces or item.unit):
            self.notices.add(f"{item.name} has no unit, so a dozen is taken as one of it")
        pieces: Countable = SimpleNamespace(unit="piece", pack_size=item.pack_size)
        return unit_size(word, pieces if in_pieces and not item.unit else item)

    def _unit(self, key: str, subject: Subject) -> str:
        """Waste and stock are counted as the sales are, unless their headers say otherwise."""
        in_header = {key: column.unit for key, column in self._scan.layout.columns.items()}
        return in_header.get(key) or subject.unit or in_header.get(Measure.SOLD, "")

    def _column_name(self, key: str, subject: Subject) -> str:
        if column := self._scan.layout.columns.get(key):
            return f"column {quoted(column.header)}: "
        return f"{quoted(subject.label.name)}: " if subject.label else ""

    @quietly
    def takings(self, item: Ints, as_written: Floats) -> Floats:
        """Each row's, without its sign."""
        amounts = self.column("takings" if "takings" in self._money else "selling_price")
        is_total = "takings" in self._money or _are_totals(amounts, item, as_written)
        return np.abs(amounts if is_total else amounts * as_written)

    @quietly
    def prices(self, sold: Bools, item: Ints, day: Ints, as_written: Floats) -> Prices:
        """The median over the units of each item's last days, which a few markdowns do not move.

        A price is for one of the sheet's units, so it needs the quantities `as_written`.
        """
        if not (key := self._scan.layout.price_key):
            return Prices({}, "", is_net=False)
        rows, last = np.flatnonzero(sold & (as_written > 0)), np.zeros(item.max() + 2, day.dtype)
        np.maximum.at(last, item[rows], day[rows])
        rows = rows[day[rows] > last[item[rows]] - _RECENT_DAYS]
        item, quantity, amounts = item[rows], as_written[rows], self.column(key)[rows]
        units, found = self.column(Measure.SOLD)[rows], {}
        if key == "selling_price" and not _are_totals(amounts, item, quantity):
            # A case's price can be shared out. One beside 500 g may be a gram's or a kilo's.
            amounts = np.where(units >= quantity, amounts * quantity, np.nan)
        priced = np.flatnonzero((prices := amounts / units) > 0)
        priced = priced[np.argsort(prices[priced], kind="stable")]
        for place, its in grouped(priced, item[priced]):
            so_far = np.cumsum(units[its])
            price = float(prices[its[np.searchsorted(so_far, so_far[-1] / 2, "right")]])
            found[place] = float(f"{price:.12g}")  # rounded to a currency when it is taken
        column, export = self._scan.layout.columns[key], self._scan.sheet.export
        may_have_tax = export is not None and export.net_may_have_tax
        return Prices(found, column.header, is_net(column) and not may_have_tax)


def _are_totals(amounts: Floats, item: Ints, quantity: Floats) -> bool:
    """Whether so-called prices are whole rows' takings: they vary a lot, but not for a unit."""
    known = (amounts > 0) & np.isfinite(quantity)
    item, rows = item[known], np.bincount(item[known])

    def variance(prices: Floats) -> float:
        logs = np.log(prices[known])
        means = np.bincount(item, logs) / rows
        return float(np.sum((logs - means[item]) ** 2) / (item.size or 1))

    return variance(amounts) > max(2 * variance(amounts / quantity), _SMALL_VARIANCE)


def is_negative(units: Floats) -> bool:
    """A stock ledger writes all that goes out with a minus. One or two such are only returns."""
    return int(np.sum(units < 0)) > max(int(np.sum(units > 0)), 2)


def as_outflow(entries: Entries) -> Entries:
    return entries._replace(units=-entries.units) if is_negative(entries.units) else entries


def usual_sales(sold: Entries, item: Ints, day: Ints) -> Entries:
    """For those of these periods that have no figure, the item's mean over any that have one."""
    if not item.size:
        return Entries(item, day, np.zeros(0))
    known = np.unique(sold.item.astype(np.intp) << 32 | sold.day)
    gaps = np.setdiff1d(item.astype(np.intp) << 32 | day, known)
    items, size = gaps >> 32, item.max() + 1
    totals, periods = np.bincount(sold.item, sold.units, size), np.bincount(known >> 32, None, size)
    return Entries(items, gaps & 0xFFFF_FFFF, (totals / np.where(periods, periods, np.nan))[items])
