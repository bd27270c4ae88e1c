"""Keeping a sheet of sales: its labels are matched to products, and its days join the others."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand import Entries, Period
from profiles.shop.entries import Entry, Learned
from profiles.shop.products import TillLabel
from profiles.shop.sales import ALL_DAY, Kinship, Table, by_year
from profiles.shop.sales_history import size_of
from profiles.shop.shop import Account, Goods, Shop
from profiles.supplier.matching import folded


class ChangedFigure(NamedTuple):
    """A label's sales on a day that was on record."""

    day: date
    label: str
    before: float
    after: float


class Kept(NamedTuple):
    entry: Entry
    sheet: Table
    is_news: bool  # whether anything on record is different for it
    changed: list[ChangedFigure]
    within: list[date]  # the days of which it has only some of the hours that are kept


def columns_for(shop: Shop, labels: Sequence[TillLabel]) -> tuple[Ints, Floats]:
    """Each label's column, new if need be, and that column's units in one of the label's."""
    kept, whole, alike = shop.catalogue.labels, shop.catalogue.whole, defaultdict(list)
    for column, label in enumerate(kept):
        alike[_spelling(label)].append(column)

    def place(label: TillLabel) -> tuple[int, float]:
        for column in alike[_spelling(label)]:
            old = kept[column]
            is_ours = old.product is None or label.product in (None, whole(old.product))
            if is_ours and not old.unit and label.product is not None:  # so it is in the item's
                kept[column] = label
                return column, 1.0
            if label.product is None and old.pack_size is None:
                size = 1.0 if folded(label.unit) == folded(old.unit) else None
            elif old.pack_size is None:
                size = (in_one := size_of(old, label)) and 1 / in_one
            else:
                size = size_of(label, old)
            if size and is_ours:
                old.product = label.product if old.product is None else old.product
                return column, size
        alike[_spelling(label)].append(len(kept))
        kept.append(label)
        return len(kept) - 1, 1.0

    columns, sizes = np.array(list(map(place, labels))).reshape(-1, 2).T
    return columns.astype(np.intp), sizes


def match_free_labels(shop: Shop, columns: Ints) -> None:
    """Those of these that are nobody's yet may be another supplier's."""
    if any(shop.catalogue.labels[column].product is None for column in columns.tolist()):
        for other in shop.all_accounts():
            if not other.is_example:
                shop.catalogue.match_labels(other.profile, other.products)


def spoken_for(shop: Shop, columns: Ints, accounts: Iterable[Account]) -> Bools:
    """The labels of which a sheet says that, on a day when it has no row for them, none sold.

    They are those that it names, these suppliers', and those of any other whose own goods it names.
    """
    used, others = (
        [set(shop.uses_of(each)) for each in shop.catalogue.labels],
        shop.accounts.values(),
    )
    named = set[int]().union(*(used[column] for column in columns.tolist()))
    sellers = Counter(product for other in others for product in set(other.products))
    speaking = (a for a in others if any(sellers[n] == 1 for n in named.intersection(a.products)))
    products = named.union(*(account.products for account in (*accounts, *speaking)))
    found = np.array([not products.isdisjoint(each) for each in used])
    found[columns] = True
    return found


def kinship(shop: Shop) -> Kinship:
    whole, labels = shop.catalogue.whole, shop.catalogue.labels
    goods = [
        -1 - n if each.product is None else whole(each.product) for n, each in enumerate(labels)
    ]
    return Kinship(np.array(goods), np.array([bool(each.variant) for each in labels]))


def kept_hours(goods: Goods, day: int) -> list[tuple[int, int]]:
    """The timed parts of a day that are on record for most of these goods."""
    shop, products, labels = goods.shop, set(goods.products), goods.shop.catalogue.labels
    table = shop.sales.table(Period.DAY, [date.fromordinal(day).year], len(labels))
    table = table.take(table.days == day)
    ours = [n for n, label in enumerate(labels) if not products.isdisjoint(shop.uses_of(label))]
    is_ours = 2 * np.isfinite(table.get("trade", len(labels))[:, ours]).sum(axis=1) > len(ours)
    return [
        (start, end) for _, start, end in table.rows[is_ours].tolist() if (start, end) != ALL_DAY
    ]


def spare_unread(shop: Shop, periods: str, sheet: Table, unread: Entries) -> None:
    """Where a figure could not be read, neither 0 nor a guess replaces a kept one."""
    for column, day, guess in zip(*(each.tolist() for each in unread), strict=True):
        kept = shop.sales.table(periods, [date.fromordinal(day).year], len(shop.catalogue.labels))
        figures = kept.get("sold", column + 1)[kept.days == day, column]
        if math.isnan(guess) or np.isfinite(figures).any():
            for measure in sheet.figures.keys() & {"sold", "trade"}:
                sheet.figures[measure][sheet.days == day, column] = np.nan


def keep(shop: Shop, fact: Learned, sheet: Table) -> Kept:
    kin, changed, within = kinship(shop), list[ChangedFigure](), list[date]()
    is_news = bool(fact.prices) or any(
        each.service != fact.service or (fact.has_sales and each.periods != fact.periods)
        for each in map(shop.ledger.dealings, fact.suppliers)
    )
    for year, part in by_year(sheet):
        before = shop.sales.table(fact.periods, [year], kin.goods.size)
        after = before.updated(part, kin)
        within += map(date.fromordinal, part.days_within(before))
        if day := after.first_change(before):
            is_news = True
            changed += _changed_figures(before, after, part.days, shop.catalogue.labels, kin)
            shop.sales.put(fact.periods, year, after)
            shop.reach(date.fromordinal(day))
    entry = shop.record(fact)
    shop.sales.put_sheet(entry.number, sheet, {})
    return Kept(entry, sheet, is_news, changed, within)


def rebuild(shop: Shop, periods: str, since: date, until: date) -> None:
    """These days of a table, from all the sheets that stand."""
    kin, made = (
        kinship(shop),
        dict.fromkeys(range(since.year, until.year + 1), Table.joining([], 0)),
    )
    for entry, span in shop.ledger.sheets.items():
        if span.periods == periods and span.first <= until and since <= span.last:
            for year, part in by_year(shop.sales.sheet(entry, kin.goods.size)[0]):
                if year in made:
                    made[year] = made[year].updated(part, kin)
    first, end = since.toordinal(), until.toordinal() + 1
    for year, new in made.items():
        old = shop.sales.table(periods, [year], kin.goods.size)
        within = new.take((first <= new.days) & (new.days < end))
        parts = old.take(old.days < first), within, old.take(old.days >= end)
        shop.sales.put(periods, year, Table.joining(parts, kin.goods.size))


def restore_missing(shop: Shop) -> None:
    """A year's table that is gone is made again from the sheets."""
    spans = shop.ledger.sheets.values()
    wanted = {(each.periods, day.year) for each in spans for day in (each.first, each.last)}
    found = {(periods, year) for periods, years in shop.sales.years().items() for year in years}
    for periods, year in sorted(wanted - found):
        shop.reach(first := date(year, 1, 1))
        rebuild(shop, periods, first, date(year, 12, 31))


def _changed_figures(
    before: Table, after: Table, days: Ints, labels: Sequence[TillLabel], kin: Kinship
) -> Iterator[ChangedFigure]:
    """By product, so that its sales under another label are no change."""
    if not (days := days[np.isin(days, before.days, kind="table")]).size:
        return
    old, new = (t.take(np.isin(t.days, days, kind="table")).by_period() for t in (before, after))
    was, now = (np.nan_to_num(table.net) for table in (old, new))
    if was.shape != now.shape:  # one has no sales
        return
    figures = {}
    for row, column in np.argwhere((was != now) & ~np.isnan(old.get("trade"))).tolist():
        alike = kin.goods == kin.goods[column]
        day, name = date.fromordinal(old.days[row]), labels[column].label.full_name
        figure = ChangedFigure(day, name, was[row, alike].sum(), now[row, alike].sum())
        figures[row, kin.goods[column]] = figure
    yield from (each for each in figures.values() if abs(each.before - each.after) > 1e-9)


def _spelling(label: TillLabel) -> tuple[str, ...]:
    return tuple(map(folded, (label.name, label.code, label.variant)))
