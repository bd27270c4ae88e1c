"""A sheet's rows as the items of one supplier, or of each that it names."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial
from typing import Any

from profiles.errors import InputError, Message, Option, Task, first_few, quoted
from profiles.importers.checks import Doubt, ask_about, refuse_dropping_most
from profiles.importers.labels import labels_in, with_label_columns, without_shared_codes
from profiles.importers.price_list.breaks import BlockBreaks
from profiles.importers.price_list.checks import (
    cautions,
    check_is_price_list,
    doubts_of,
    other_currency,
    require_fields,
)
from profiles.importers.price_list.offers import DATES, days_of, is_on_offer
from profiles.importers.price_list.stated import StatedBlock
from profiles.importers.price_list.updates import ListedRow, SupplierUpdate, in_saved_unit
from profiles.importers.price_list.vendors import Vendors, serves_all
from profiles.library import Library
from profiles.starting import Start, starting_point
from profiles.storage.profile_file import Stored
from profiles.supplier.matching import Matcher, folded
from profiles.supplier.profile import Profile
from profiles.tables.cells import rough_number, text_in
from profiles.tables.sheet import Block, Sheet
from profiles.values.prices import DatedPrice, read_prices
from profiles.values.relative import SINGLE_WORDS
from profiles.values.stated import Stated

MOST_VENDORS = 1000
_DEAD = r"[*(\[]*(?:discontinued|delisted)[*)\]!:]*"
_DISCONTINUED = re.compile(rf"^{_DEAD}[\s-]+|(?<!not)[\s-]+{_DEAD}$", re.IGNORECASE)


@dataclass
class PlannedImport:
    """What an import would do. Nothing is saved until each update's `after` is."""

    sheet: Sheet
    today: date
    updates: list[SupplierUpdate] = field(default_factory=list)
    start: Start | None = None  # of the suppliers that it makes
    rejected: list[str] = field(default_factory=list)
    non_data: list[int] = field(default_factory=list)  # the rows that are no items
    break_rows: list[int] = field(default_factory=list)  # each a price break of another row
    withdrawn: list[int] = field(default_factory=list)  # discontinued, with nothing else to read
    ended: list[int] = field(default_factory=list)  # their prices no longer hold
    for_others: Counter[str] = field(default_factory=Counter)  # rows, by the supplier they name
    notices: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)  # of rows that are among the rejected
    implied_units: set[str] = field(default_factory=set)
    inactive: int = 0  # the rows that say that their item cannot be ordered
    left_inactive: list[str] = field(default_factory=list)


def plan_import(sheet: Sheet, library: Library, into: Stored) -> PlannedImport:
    """Rows that name another supplier are skipped, unless none that they name is saved."""
    sheet = _checked(sheet, into.profile.matcher)
    outcome = PlannedImport(sheet, library.today)
    update = SupplierUpdate(into.profile.on(library.today), into)
    names = [into.profile.name, into.path.stem]
    takes_all = "supplier" not in sheet.columns or not Vendors(library).any_named_in(sheet, names)
    if takes_all and "supplier" in sheet.columns:
        outcome.notices += serves_all(sheet, into.profile.name)
    ours = {"", *map(folded, names)}
    for block in _blocks(sheet):
        _take(outcome, block, lambda name: update if takes_all or folded(name) in ours else None)
    outcome.updates = [update]
    return _finished(outcome)


def plan_by_vendor(sheet: Sheet, library: Library) -> PlannedImport:
    """Each vendor's rows go to the saved supplier of that name, or to a new one."""
    sheet = _checked(sheet, None)
    if "supplier" not in sheet.columns:
        raise InputError(
            f"{sheet.name} has no supplier column: say whose items these rows are, with ",
            Message(Option("supplier"), " (", Task("new supplier"), " makes one)"),
        )
    start, vendors = starting_point(library), Vendors(library)
    updates: dict[object, SupplierUpdate] = {}

    @cache
    def update_for(vendor: str) -> SupplierUpdate:
        if not vendor:
            header = quoted(sheet.columns["supplier"].header)
            raise InputError(f"column {header}: is empty: fill it in, or give ", Option("supplier"))
        if vendor not in vendors:
            return updates.setdefault(
                folded(vendor), SupplierUpdate(start.profile(vendor).on(library.today), None)
            )
        stored = vendors.find(vendor).require()
        if stored.is_example:  # it may have a saved copy, which its name then means
            stored = vendors.find(stored.profile.name).require()
        return updates.setdefault(stored.path, SupplierUpdate(stored.profile, stored))

    outcome = PlannedImport(sheet, library.today, start=start)
    for block in _blocks(sheet):
        _take(outcome, block, update_for)
    if len(updates) > MOST_VENDORS:
        raise InputError(
            f"{sheet.name} names {len(updates):,} vendors, and one import takes {MOST_VENDORS:,} "
            "at most: split it, or give its rows to one with ",
            Option("supplier"),
        )
    outcome.updates = list(updates.values())
    _finished(outcome)
    outcome.updates = [update for update in outcome.updates if update.listings]
    return outcome


def save_update(
    update: SupplierUpdate, library: Library, save: Callable[[Profile, Stored], Stored]
) -> Stored:
    """If someone has just made the same supplier, the rows go into theirs."""
    if update.stored and not update.stored.is_example:
        return save(update.after, update.stored)
    try:
        return library.add(update.after)
    except InputError:
        name = update.before.name
        made = [each for each in library.entries() if each.name == name and not each.is_example]
        if not made:
            raise
    theirs = made[0].require()
    return save(update.onto(theirs), theirs)


def _checked(sheet: Sheet, matcher: Matcher | None) -> Sheet:
    check_is_price_list(sheet)
    sheet = with_label_columns(sheet, matcher, is_list=True)
    if "code" not in sheet.columns:
        sheet.require(["name"])
    says_nothing = sheet.columns.keys() <= {"name", "code", "variant"} and not sheet.settings
    if says_nothing and any(map(sheet.sample.has_figures, sheet.unused)):
        sheet.require(["unit_cost"])
    return sheet


def _blocks(sheet: Sheet) -> Iterator[Block]:
    return sheet.blocks(at_once=not sheet.columns.keys().isdisjoint({"break_quantity", *DATES}))


def _finished(outcome: PlannedImport) -> PlannedImport:
    sheet, taken = outcome.sheet, sum(len(update.listings) for update in outcome.updates)
    if not (
        taken or outcome.ended
    ):  # no row updates an item, so the sheet must describe whole ones
        require_fields(sheet, (update.before for update in outcome.updates), to_plan=False)
    rows = taken + len(outcome.withdrawn) + len(outcome.rejected)
    if not sheet.is_own_export:
        refuse_dropping_most(sheet, "active", outcome.inactive, rows, "cannot be ordered")
    ask_about(sheet, outcome.doubts)
    if "name" not in sheet.columns and any(update.has_new for update in outcome.updates):
        outcome.notices.append("no column holds names, so new items are named by their codes.")
    if outcome.left_inactive:
        names = f"available, but left inactive: {first_few(outcome.left_inactive, 5)}. "
        again = Message("To order all of its items again, add ", Option("value", "yes", "active"))
        outcome.notices.append(Message(names, again, "."))
    for update in outcome.updates:
        outcome.notices += (*update.finish(), *other_currency(sheet, update.before))
    outcome.notices += cautions(sheet, outcome.implied_units - {""})
    return outcome


def _take(
    outcome: PlannedImport, block: Block, update_for: Callable[[str], SupplierUpdate | None]
) -> None:
    sheet, labels = outcome.sheet, labels_in(outcome.sheet, block)
    labels = list(map(without_shared_codes(labels).__getitem__, labels))
    updates: dict[int, SupplierUpdate] = {}
    for row, (number, label) in enumerate(zip(block.numbers, labels, strict=True)):
        try:
            if row in block.non_data:
                outcome.non_data.append(number)
            elif update := update_for(label.vendor):
                updates[row] = update
            else:
                outcome.for_others[label.vendor] += 1
        except InputError as error:
            outcome.rejected.append(Message(f"row {number}, ", error))
    marked = set()  # those whose names end in DISCONTINUED
    for row, update in updates.items():
        name = _DISCONTINUED.sub("", labels[row].name)
        if name and name != labels[row].name and not sheet.is_own_export:
            marked.add(row)
            if not update.before.matcher.has_name(labels[row].name):
                labels[row] = labels[row]._replace(name=name)
    saved = [updates[n].present(label) if n in updates else {} for n, label in enumerate(labels)]
    stated = StatedBlock(sheet, block, lambda key: [each.get(key) for each in saved], exact=True)
    breaks, activity, terms = BlockBreaks(stated), stated.activity(), sheet.cells(block, "terms")
    # That a supplier has an item is no reason to order one that the planner has switched off.
    may_revive = "active" in sheet.settings or "active" in sheet.header
    days = days_of(sheet, block, outcome.today)
    for row, update in updates.items():
        number, active = block.numbers[row], row not in marked and activity[row]
        if row in breaks.item_rows:
            outcome.break_rows.append(number)
            continue
        span = days[row]
        if isinstance(span, str):
            stated.problems[row].append(span)
        elif span and span[1] < outcome.today and not is_on_offer(sheet, block, row):
            outcome.ended.append(number)
            continue
        values = _values(stated, row, saved[row])
        if breaks.of_item.get(row):
            values["price_breaks"] = tuple(breaks.of_item[row])
        if active and not (saved[row].get("active", True) or may_revive):
            outcome.left_inactive.append(saved[row]["name"])
        elif active not in (None, saved[row].get("active", True)):
            values["active"] = active
        outcome.inactive += active is False
        others = [block.cells[n][row] for n in sheet.unused]
        listing = ListedRow(number, labels[row], values, text_in(terms[row]), others)
        try:
            listing = _dated(listing, stated, row, None if isinstance(span, str) else span)
            if doubt := _take_row(update, listing, stated, row, saved[row]):
                outcome.doubts.append(doubt._replace(text=Message(f"row {number}, ", doubt.text)))
                outcome.rejected.append(outcome.doubts[-1].advised)
            outcome.implied_units.add(stated.implied_units.get(row, ""))
        except InputError as error:
            if active is False and update.withdraw(listing):
                outcome.withdrawn.append(number)
            else:
                outcome.rejected.append(Message(f"row {number}, ", error))
    for update in set(updates.values()):
        update.check_size(sheet.name)


def _dated(
    listing: ListedRow, stated: StatedBlock, row: int, days: tuple[date, date] | None
) -> ListedRow:
    """Beside a price on offer, a row's days are the offer's alone."""
    sheet = stated.sheet
    columns = map(sheet.columns.get, ("prices", "offer_price"))
    text, cell = (stated.block.cells[each.position][row] if each else "" for each in columns)
    prices = read_prices(text_in(text) or sheet.settings.get("prices", ""))
    if days and rough_number(cell) > 0:
        if isinstance(price := stated.price_in(cell, row), str):
            raise InputError(price)
        prices += (DatedPrice(*days, price),) if price else ()
    values = {**listing.values, "prices": prices} if prices else listing.values
    return listing._replace(
        values=values, days=None if is_on_offer(sheet, stated.block, row) else days
    )


def _take_row(
    update: SupplierUpdate, listing: ListedRow, stated: StatedBlock, row: int, saved: Stated
) -> Doubt | None:
    if stated.empty["unit_cost"][row] and "unit_cost" not in saved:
        fill = Message("is empty: fill it in, or give ", Option("value", field="unit_cost"))
        stated.complain(row, "unit_cost", fill)
    if problems := stated.problems.get(row):
        raise InputError(Message.joined("; ", problems))
    listing = listing._replace(values=in_saved_unit(listing.values, saved, stated, row))
    if stated.sheet.options.trust or stated.sheet.is_own_export:
        return update.take(listing)
    return update.take(listing, partial(doubts_of, stated, row, listing.label))


def _values(stated: StatedBlock, row: int, saved: Stated) -> dict[str, Any]:
    values: dict[str, Any] = {key: column.value(row) for key, column in stated.values.items()}
    unit, column = stated.own_units[row], stated.sheet.columns.get("unit")
    # "EA" says nothing that a blank does not, unless a profile's own unit is to give way to it.
    is_plain = unit.lower() in SINGLE_WORDS and bool(column and column.header != "unit")
    values["unit"] = None if is_plain and not saved.get("unit") else unit or None
    return {key: value for key, value in values.items() if value is not None}
