"""A stock sheet's rows as counts for the order book, with all that had to be assumed."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import TypeAlias

from engine import Item
from profiles.errors import InputError, Message, at, first_few, quoted
from profiles.importers.checks import Doubt, ask_about, column_warnings
from profiles.importers.labels import summed_variants, with_label_columns
from profiles.importers.stock.rows import StockRow, rows_of
from profiles.importers.stock.schema import DATES, refuse_movements
from profiles.shop.entries import Arrival, Batch, Count
from profiles.shop.past import Delivery
from profiles.storage.disk.locations import EXAMPLES, user_path
from profiles.supplier.profile import Profile
from profiles.tables.blocks import OVERFLOWS
from profiles.tables.schema import Column
from profiles.tables.sheet import Sheet
from profiles.tables.words import has_word
from profiles.values import dates
from profiles.values.counts import read_signed_count

_MOST_LOCATIONS_NAMED = 5
_MOST_YEARS, _MANY = 5, 10_000  # a count above both, of sales and of units, is hard to believe
_HOURS_A_COUNT = 3  # rows that are closer are of one count, of two shelves perhaps
_CLOSING_HOUR = 17

Deliveries: TypeAlias = Callable[[], Mapping[str, Sequence[Delivery]]]  # of the orders, by item


@dataclass
class Stocktake:
    """What a sheet says of one supplier's items."""

    columns: Mapping[str, Column] = field(default_factory=dict)  # as their values showed them
    counts: list[Count] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)  # each row's name or code, and its number
    bad_rows: list[str] = field(default_factory=list)  # their items are left as they were
    notices: list[str] = field(default_factory=list)  # of what had to be assumed
    # The numbers of the other rows that are left out:
    non_data: list[int] = field(default_factory=list)  # totals, headings and notes
    earlier: list[int] = field(default_factory=list)  # counts that a later one replaces
    blank: list[int] = field(default_factory=list)  # with no count, and nothing on order


def stock_sheet_of(typed: str, profile: Path) -> str:
    """`example` is the sheet that comes with a shipped supplier, unless a file has that name."""
    shipped = EXAMPLES / f"{profile.stem}-stock.csv"
    is_meant = typed == "example" and shipped.exists() and not user_path(typed).is_file()
    return str(shipped) if is_meant else typed


def read_stock(
    sheet: Sheet, profile: Profile, deliveries: Deliveries, today: date, *, is_waste: bool = False
) -> Stocktake:
    """An item's lots and locations add up. What is on order and in the book too counts once.

    In a log of waste, the figures are what was thrown away, and each day's add up.
    """
    sheet = with_label_columns(sheet, profile.matcher)
    sheet.require(["on_hand"] if "code" in sheet.columns else ["name", "on_hand"])
    if not is_waste:
        refuse_movements(sheet)
    rows, taken = list(rows_of(sheet, profile.matcher)), Stocktake(sheet.columns)
    days = {row.cells[key] for row in rows for key in DATES}
    order = sheet.date_order(days, today, {row.cells["counted"] for row in rows})
    reader = _Reader(sheet, profile, cache(deliveries), today, order, taken)
    for place, its_rows in sorted(_by_item(rows, profile, taken).items()):
        item = profile.items[place]
        try:
            (reader.add_waste if is_waste else reader.add)(item, its_rows)
        except dates.AmbiguousDate as error:
            raise dates.unsettled(f"{sheet.name}: {error}") from None
        except InputError as error:
            taken.bad_rows.append(
                Message(f"{item.name} is not {'taken' if is_waste else 'counted'}: ", error)
            )
    ask_about(sheet, reader.doubts)
    taken.bad_rows += (doubt.advised for doubt in reader.doubts)
    taken.notices += column_warnings(sheet)
    if reader.locations_added:
        locations = first_few(sorted(reader.locations_added), _MOST_LOCATIONS_NAMED)
        taken.notices.append(f"the counts of these locations are added up: {locations}")
    return taken


def _by_item(rows: list[StockRow], profile: Profile, taken: Stocktake) -> dict[int, list[StockRow]]:
    places = profile.matcher.match(row.label for row in rows if row.label)
    by_place, renumbered = defaultdict(list), {}
    for row in rows:
        if row.label is None:
            taken.non_data.append(row.number)
        elif (place := places.get(row.label)) is None:
            taken.unmatched.append(str(row))
        else:
            by_place[place].append(row)
            if profile.matcher.has_other_code(row.label, place):
                renumbered[row.label] = f"{row} has another code, and is matched by its name"
    taken.notices += (*renumbered.values(), *summed_variants(places.items(), profile))
    return by_place


@dataclass
class _Reader:
    sheet: Sheet
    profile: Profile
    deliveries: Deliveries
    today: date
    order: dates.DateOrder | None
    taken: Stocktake
    locations_added: set[str] = field(default_factory=set)
    doubts: list[Doubt] = field(default_factory=list)

    def add(self, item: Item, all_rows: list[StockRow]) -> None:
        parts = [row for row in all_rows if not row.is_of_all_locations] or all_rows
        self.taken.non_data += {row.number for row in all_rows} - {row.number for row in parts}
        day, rows = self._latest(parts)
        counted = [row for row in rows if row.has_count]
        batches = [Batch(self._free(row, item), self._expiry(row)) for row in counted]
        units = sum(batch.quantity for batch in batches)
        most = max(_MOST_YEARS * item.annual_demand, _MANY if item.annual_demand >= 1 else _MANY**2)
        if units > most and not self.sheet.options.trust:
            self.doubts.append(Doubt(f"{counted[0]} counts {units:,.0f}, which is years of sales"))
            return
        lots = [
            (units, self._date(row, "arrives"))
            for row in rows
            if (units := self._count(row, "on_order", item))
        ]
        self._note_sums(item, counted)
        has_orders = "on_order" in self.sheet.columns
        coming = tuple(self._unbooked(item, lots, day)) if has_orders else None
        if batches or coming:
            closing = any(row.hour >= _CLOSING_HOUR for row in counted)
            self.taken.counts.append(Count.of(item, day, batches, coming, closing=closing))

    def add_waste(self, item: Item, rows: list[StockRow]) -> None:
        by_day = defaultdict(list)
        for row in rows:
            by_day[self._counted_on(row)].append(Batch(self._count(row, "on_hand", item)))
        self.taken.counts += (Count.of(item, day, batches) for day, batches in by_day.items())

    def _latest(self, rows: list[StockRow]) -> tuple[date, list[StockRow]]:
        """A history of counts does not add up: at each location, the latest day's stands."""
        days = {row.number: self._counted_on(row) for row in rows}
        latest: dict[str, tuple[date, float]] = {}
        for row in rows:
            if row.has_count:
                location, when = row.cells["location"], (days[row.number], row.hour)
                latest[location] = max(when, latest.get(location, when))
        last, kept = max([day for day, _ in latest.values()] or days.values()), []
        for row in rows:
            newest = latest.get(row.cells["location"], (last, 0))
            if not (row.has_count or row.cells["on_order"]):
                self.taken.blank.append(row.number)
            elif (days[row.number], row.hour + _HOURS_A_COUNT) < newest:
                self.taken.earlier.append(row.number)
            else:
                kept.append(row)
        return last, kept

    def _note_sums(self, item: Item, rows: list[StockRow]) -> None:
        if len({(row.cells["location"], row.cells["expires"]) for row in rows}) < len(rows):
            self.taken.notices.append(f"{item.name} is in {len(rows)} rows, which are added up")
        if len(locations := {row.cells["location"] for row in rows}) > 1:
            self.locations_added |= locations

    def _counted_on(self, row: StockRow) -> date:
        if row.overflows:
            raise InputError(f"row {row.number}: {OVERFLOWS}")
        if (day := self._date(row, "counted") or self.today) > self.today:
            raise InputError(f"{self._cell(row, 'counted')}: {day} is after today")
        return day

    def _free(self, row: StockRow, item: Item) -> float:
        """What is promised to customers cannot meet new demand."""
        units, loose = self._count(row, "on_hand", item), self._count(row, "loose", item)
        if units and loose == item.pack_size:  # the column says how many a case holds
            loose = 0
        # Beside 2 cases of 6, 3 units are loose, but 15 are the same stock counted again.
        is_total = 0.99 * units <= loose < units + (item.pack_size or 1)
        on_hand = loose if is_total else units + loose
        return max(0.0, on_hand - self._count(row, "committed", item))

    def _count(self, row: StockRow, key: str, item: Item) -> float:
        if not (cell := row.cells[key]):
            return 0.0
        column, decimal = self.sheet.columns[key], self.sheet.decimal
        with at(self._cell(row, key)):
            unit = column.unit or ("" if key == "loose" else row.cells["unit"])
            units = read_signed_count(cell, item, decimal, unit)
        if units < 0:
            self.taken.notices.append(f"{item.name} has {cell} {column.header}, taken as 0")
        return max(0.0, units)

    def _expiry(self, row: StockRow) -> date | None:
        """The first day on which it cannot be sold. Goods still sell on their use-by date."""
        if day := self._date(row, "expires"):
            day += timedelta(has_word(self.sheet.columns["expires"].header, "by before bbd bbe"))
        return day

    def _date(self, row: StockRow, key: str) -> date | None:
        if not (cell := row.cells[key]):
            return None
        try:
            serial = dates.serial_date(cell, self.sheet.grid.from_1904)
            return serial or dates.read_date(cell, self.order)
        except InputError as error:
            raise type(error)(f"{self._cell(row, key)}: {quoted(cell)} {error}") from None

    def _unbooked(
        self, item: Item, lots: list[tuple[float, date | None]], counted: date
    ) -> Iterator[Arrival]:
        """The sheet's goods on order, less the book's: first those of the same day, then any."""
        booked: defaultdict[date, float] = defaultdict(float)
        for each in self.deliveries().get(item.name, ()) if lots else ():
            if each.day >= counted and not each.is_received:
                booked[each.day] += each.quantity
        beyond = [(units - booked.pop(day, 0) if day else units, day) for units, day in lots]
        others = sum(booked.values())
        for units, day in beyond:
            if (netted := min(units, others)) > 0:
                others -= netted
                self.taken.notices.append(
                    f"{item.name} on order is taken to include the order book's, whose dates stand"
                )
            if units > max(netted, 0):
                yield Arrival(units - netted, self._arrival(item, day))

    def _arrival(self, item: Item, stated: date | None) -> date:
        if stated and stated >= self.today:
            return stated
        # With no date, the latest that an order placed by now would come, and not today.
        wait = 1 if stated else math.ceil(min(max(item.lead_time_days or 0, 1), 366))
        day, weekdays = self.today + timedelta(wait), self.profile.delivery_days or range(7)
        while day.weekday() not in weekdays or day in self.profile.closed_dates:
            day += timedelta(1)
        why = f"was due on {stated}" if stated else "has no date under Arrives"
        self.taken.notices.append(f"{item.name} on order {why}, so it is taken to arrive on {day}")
        return day

    def _cell(self, row: StockRow, key: str) -> str:
        return f"row {row.number}: column {quoted(self.sheet.columns[key].header)}"
