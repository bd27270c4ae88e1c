"""A sales sheet as dated records of a supplier's items, with an account of every row."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints
from engine.demand import Entries, Period, Records
from engine.demand.records import NO_ENTRIES
from profiles.errors import InputError, Option, at, quoted
from profiles.importers.checks import Doubt, ask_about, column_warnings, refuse_dropping_most
from profiles.importers.labels import summed_variants, with_label_columns
from profiles.importers.sales.figures import Figures, Prices, as_outflow, is_negative, usual_sales
from profiles.importers.sales.layout import Layout, find_layout
from profiles.importers.sales.new_items import NewItems
from profiles.importers.sales.outcomes import Fault, Outcomes, RowOutcome
from profiles.importers.sales.periods import Periods, read_periods
from profiles.importers.sales.scan import Numbering, Scan, grouped
from profiles.importers.sales.schema import Measure
from profiles.importers.sales.subjects import Subject, read_subjects, unknown_statuses
from profiles.importers.sales.times import KeptHours, Times
from profiles.supplier.matching import Label
from profiles.supplier.profile import Profile
from profiles.tables.blocks import OVERFLOWS
from profiles.tables.non_data import is_total
from profiles.tables.sheet import Sheet
from profiles.values.stated import Stated


class MatchedLabel(NamedTuple):
    label: Label
    place: int  # of its item, in whose unit its figures are; -1 for the shop's other goods
    unit: str  # of those, as the sheet has it


@dataclass(frozen=True)
class Sales:
    sheet: Sheet
    layout: Layout
    periods: Periods
    profile: Profile  # with the items that the sheet adds, after its own
    assumed: Stated  # for those, where neither the sheet nor the planner says
    labels: list[MatchedLabel]
    by_label: Records  # each entry's item is its place among `labels`
    takings: Entries  # by label too
    hours: dict[int, tuple[int, int]]  # each day's first and last row, in seconds, where timed
    matched: frozenset[int]  # the places of the items that the sheet has
    unmatched: dict[str, str]  # its other goods, each with any fault that kept it from being added
    outcomes: dict[RowOutcome, int]  # how many rows had each
    not_sales: Counter[str]  # the rows that are VOIDED or of an OTHER_TYPE, in the sheet's words
    returns: int  # the rows that were taken off the sales
    faults: list[str]  # of the bad rows
    prices: Prices
    unread: Entries  # a label's periods with only bad rows, each with its usual figure or NaN
    notices: list[str]

    @property
    def gaps(self) -> int:
        return int(np.isfinite(self.unread.units).sum())

    @property
    def rejected(self) -> int:
        return self.outcomes[RowOutcome.BAD]


def read_sales(
    sheet: Sheet,
    profile: Profile,
    today: date,
    advance: Callable[[int], None] = lambda _rows_done: None,
    usual: Period | None = None,
    kept_hours: KeptHours = lambda _day: (),
) -> Sales:
    """`usual` is the period of earlier records, for a sheet too short to show its own."""
    if not sheet.sample.rows:
        raise InputError(f"{sheet.name}: this has no rows under its header")
    is_known = profile.matcher.has_name
    if not any(map(is_known, sheet.header)) or "name" in sheet.columns:  # or the items run across
        sheet = with_label_columns(sheet, profile.matcher)
    scan = Scan(sheet, find_layout(sheet, is_known))
    # Totals are told by their names and dates here: a price list's other signs do not hold.
    for block in replace(sheet, only_items=True).blocks():
        scan.add(block)
        advance(block.numbers[-1])
    with at(sheet.name):
        header = " ".join(sheet.header[position] for position in scan.layout.dates)
        periods = read_periods(list(scan.dates), sheet.date_order, today, header, usual)
        return _Reader(sheet, profile, scan, periods).sales(today, kept_hours)


class _Reader:
    """Arrays have an entry for each of the scan's."""

    def __init__(self, sheet: Sheet, profile: Profile, scan: Scan, periods: Periods) -> None:
        self.sheet, self.profile, self.periods = sheet, profile, periods
        self.scan, self.layout = scan, scan.layout
        self.number, self.date, self.subject = map(scan.take, ("row", "date", "subject"))
        if not self.number.size:
            raise InputError("this has no figures under its header")
        self.day = np.array(periods.starts, dtype=np.int32)[self.date]
        self.times = Times(self.day, scan.seconds(self.day.size))
        self.subjects = read_subjects(sheet, scan.subjects(), profile.matcher, self._is_item)
        self.figures = Figures(scan, self.subject, self.subjects)
        self.quantity = self.figures.column(Measure.SOLD)
        self.rows = Outcomes(self.number)
        starts = list(filter(None, periods.starts))
        self.time_order = slice(None, None, -1 if starts[:1] > starts[-1:] else 1)

    def sales(self, today: date, kept_hours: KeptHours) -> Sales:
        self._leave_out_non_data()
        self._take_reversals_as_returns()
        is_voided, is_other = self._counts(Measure.VOIDED), self._counts(Measure.OTHER)
        wanted = self._labels(self.rows.used() & ~is_voided & ~is_other)
        new_items = NewItems(self.sheet, self.profile, wanted)
        places, profile = self._match(wanted, new_items), new_items.profile()
        item = self._by_subject(lambda each: places.get(each.label, -1))
        self.rows.leave_out(self.day > today.toordinal(), RowOutcome.LATE)
        is_kept = self.times.within(kept_hours, self.rows.used())
        self.rows.leave_out(is_kept, RowOutcome.KEPT)
        is_dated = self.rows.used()
        self.rows.leave_out(is_voided, RowOutcome.VOIDED)
        self.rows.leave_out(is_other, RowOutcome.OTHER_TYPE)
        not_sales = self._reasons(is_dated & ~self.rows.used())
        key, voided = "status" if "status" in self.layout.columns else "void", is_dated & is_voided
        refuse_dropping_most(
            self.sheet, key, int(voided.sum()), int(is_dated.sum()), "are no sales"
        )
        self.rows.leave_out(item < 0, RowOutcome.UNMATCHED)
        is_sale = self.rows.used() & self._counts(Measure.SOLD)
        self._hold_back([] if self.sheet.options.trust else self.figures.doubts(is_sale))
        as_written = self.quantity.copy() if self.layout.price_key else self.quantity
        items = {label: profile.items[place] for label, place in places.items()}
        for fault in self.figures.to_item_units(items, self.rows.used()):
            self.rows.reject(fault)
        self.rows.require_readable()
        if self.layout.across and self.layout.dates:  # an unknown column may be the weather
            is_dated &= item >= 0
        labels = Numbering[MatchedLabel]()
        column = self._by_subject(lambda each: labels[_matched(each, places)])
        records = self._records(column, is_dated)
        is_unread = is_sale & ~self.rows.used() & np.isnan(self.quantity)
        unread = usual_sales(records.sold, column[is_unread], self.day[is_unread])
        if (usual := unread.take(~np.isnan(unread.units))).day.size:
            records = replace(records, sold=Entries._make(map(np.append, records.sold, usual)))
        is_ours = np.array([label.place >= 0 for label in labels])[records.sold.item]
        matched = [(label, places[label]) for label in wanted if label in places]
        return Sales(
            sheet=self.sheet,
            layout=self.layout,
            periods=self.periods,
            profile=profile,
            assumed=new_items.assumed,
            labels=list(labels),
            by_label=records,
            takings=self._takings(column, is_dated, as_written),
            hours=self.times.hours(is_dated, kept_hours, is_timed=bool(is_kept.any())),
            matched=frozenset(place for _, place in matched),
            unmatched=new_items.refused,
            outcomes={each: self.rows.count(each) for each in RowOutcome},
            not_sales=not_sales,
            returns=int(np.count_nonzero((records.sold.units < 0) & is_ours)),
            faults=self.rows.fault_lines(),
            prices=self.figures.prices(is_sale, item, self.day, as_written),
            unread=unread,
            notices=[*summed_variants(matched, profile), *self._notices()],
        )

    def _notices(self) -> list[str]:
        layout = self.layout
        used = [*layout.dates, *(each.position for each in layout.across)]
        unused = column_warnings(replace(self.sheet, columns=layout.columns), used)
        return [*unknown_statuses(self.scan.subjects()), *sorted(self.figures.notices), *unused]

    def _hold_back(self, doubts: list[Fault]) -> None:
        ask_about(self.sheet, [Doubt(self.rows.line(doubt)) for doubt in doubts])
        for doubt in doubts:
            self.quantity[doubt.entries] = np.nan
            self.rows.reject(doubt._replace(text=Doubt(doubt.text).advised))

    def _is_item(self, label: Label) -> bool:
        is_of_one = not (self.layout.across or self.layout.columns.keys() & {"name", "code"})
        if is_of_one or self.profile.matcher.find(label.name) is not None:  # even one called Total
            return True
        return bool(label.full_name) and not (is_total(label.name) or is_total(label.code))

    def _take_reversals_as_returns(self) -> None:
        """Some tills leave a voided sale as it was, and add a row that takes it back."""
        voided = np.flatnonzero(self.rows.used() & self._counts(Measure.VOIDED))
        if not voided.size:
            return
        sign = -1 if is_negative(self.quantity[self._counts(Measure.SOLD)]) else 1
        like_sales = set(self._reasons(voided[sign * self.quantity[voided] > 0]))
        reversals = set(self._reasons(voided[sign * self.quantity[voided] < 0])) - like_sales
        for n, subject in enumerate(self.subjects):
            if subject.measure is Measure.VOIDED and subject.reason in reversals:
                self.subjects[n] = subject._replace(measure=Measure.RETURNED)

    def _reasons(self, chosen: Bools | Ints) -> Counter[str]:
        reasons = Counter[str]()
        for subject, rows in Counter(self.subject[chosen].tolist()).items():
            reasons[self.subjects[subject].reason] += rows
        return reasons

    def _leave_out_non_data(self) -> None:
        overflows = np.isin(self.number, self.scan.overflowing)
        self.rows.reject(Fault(np.flatnonzero(overflows), OVERFLOWS))
        self.rows.leave_out(self.figures.is_empty, RowOutcome.EMPTY)
        date_says_total = np.array(list(map(_says_total, self.scan.dates)), bool)[self.date]
        says_total = date_says_total | self._by_subject(lambda each: _says_total(each.label))
        is_footer = (self.day == 0) & (says_total | ~self.figures.has_number)
        is_nameless = self._by_subject(lambda each: each.label is None)
        self.rows.leave_out(is_footer | is_nameless, RowOutcome.NO_ITEM)
        if not self.layout.dates:  # across the top, an odd date is only a column that is not used
            self.rows.leave_out(self.day == 0, RowOutcome.EMPTY)
        if self.layout.dates and self.layout.across:  # a column with no number at all is no item
            numbers = np.bincount(self.subject, self.figures.has_number)
            self.rows.leave_out(numbers[self.subject] == 0, RowOutcome.EMPTY)
        undated = np.flatnonzero(self.rows.used() & (self.day == 0))
        for number, entries in grouped(undated, self.date[undated]):
            self.rows.reject(Fault(entries, self.periods.faults[number]))

    def _match(self, wanted: list[Label], new_items: NewItems) -> dict[Label | None, int]:
        if wanted == [Label()] and len(self.profile.items) != 1:
            raise InputError(
                "this does not say which item it is of. Add a column of items, or head the column "
                "of sales with the item's name."
            )
        found = self.profile.matcher.match(each.label for each in self.subjects if each.label)
        places: dict[Label | None, int] = {Label(): 0} if wanted == [Label()] else {}
        places.update(found.items())
        others = [label for label in wanted if label not in places]
        costs = self._latest_costs() if others and "unit_cost" in self.layout.columns else {}
        for label in others:
            if (place := new_items.add(label, costs.get(label, ""))) is not None:
                places[label] = place
        if new_items.other_vendor and places.keys().isdisjoint(wanted):
            vendor, ignore = quoted(new_items.other_vendor), Option("column", "", field="supplier")
            raise InputError(f"its goods are from {vendor}. To add them anyway, use ", ignore, ".")
        return places

    def _latest_costs(self) -> dict[Label | None, str]:
        costs = map(list(self.scan.texts).__getitem__, self.scan.take("unit_cost")[self.time_order])
        labels = (self.subjects[n].label for n in self.subject[self.time_order].tolist())
        return {label: cost for label, cost in zip(labels, costs, strict=True) if cost}

    def _records(self, item: Ints, is_dated: Bools) -> Records:
        def entries(measure: Measure) -> Entries:
            """From a column of its own, or from the quantity of rows of that type."""
            units, is_of_type = self.figures.column(measure), self._counts(measure)
            if measure is not Measure.SOLD and is_of_type.any():
                units = np.where(is_of_type, self.quantity, units)
            has = is_dated & ~np.isnan(units)
            kept: Bools | Ints = has & is_of_type if measure is Measure.SOLD else has
            if measure is Measure.STOCK and has.any():
                kept = self._closing_counts(has)
            every = Entries(item, self.day, units)
            return every if kept.dtype == bool and kept.all() else every.take(kept)

        sold, returned = as_outflow(entries(Measure.SOLD)), entries(Measure.RETURNED)
        if returned.day.size:
            netted = returned._replace(units=-np.abs(returned.units))
            sold = Entries._make(map(np.append, sold, netted))
        wasted = as_outflow(entries(Measure.WASTED))
        return Records(self.periods.period, sold, wasted, entries(Measure.STOCK))

    def _takings(self, label: Ints, is_dated: Bools, as_written: Floats) -> Entries:
        if self.layout.columns.keys().isdisjoint({"takings", "selling_price"}):
            return NO_ENTRIES
        amounts, is_sale = self.figures.takings(label, as_written), self._counts(Measure.SOLD)
        is_paid_in = is_sale & ((as_written < 0) == is_negative(as_written[is_sale]))
        rows = is_dated & (is_sale | self._counts(Measure.RETURNED))
        rows &= np.isfinite(amounts) & np.isfinite(self.quantity)
        signed = np.where(is_paid_in[rows], amounts[rows], -amounts[rows])
        return Entries(label[rows], self.day[rows], signed)

    def _counts(self, measure: Measure) -> Bools:
        return self._by_subject(lambda each: each.measure is measure).astype(bool)

    def _by_subject(self, value: Callable[[Subject], int]) -> NDArray[Any]:
        values = np.array(list(map(value, self.subjects)))
        return (values if values.dtype == bool else values.astype(np.int32)).take(self.subject)

    def _labels(self, chosen: Bools) -> list[Label]:
        present = np.flatnonzero(np.bincount(self.subject[chosen])).tolist()
        return list(dict.fromkeys(filter(None, (self.subjects[n].label for n in present))))

    def _closing_counts(self, counts: Bools) -> Ints:
        """Counts do not add up: for each item and location, the last of a period stands."""
        shelves, backwards = Numbering[object](), np.flatnonzero(counts)[self.time_order][::-1]
        shelf = self._by_subject(lambda each: shelves[each.label, each.location])[backwards]
        day = self.day[backwards]
        order = np.lexsort((day, shelf))
        is_last = np.diff(shelf[order], prepend=-1) | np.diff(day[order], prepend=-1)
        kept: Ints = backwards[order[is_last != 0]]
        return kept


def _matched(subject: Subject, places: dict[Label | None, int]) -> MatchedLabel:
    place = places.get(subject.label, -1)
    return MatchedLabel(subject.label or Label(), place, subject.unit if place < 0 else "")


def _says_total(text: object) -> bool:
    return "total" in str(text).lower() or is_total(str(text))
