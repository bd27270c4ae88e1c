"""The shop's sales as one supplier's items have them, and what they say of demand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from engine import Item
from engine.arrays import Floats, Ints
from engine.demand import DemandEvent, History, Tables, history_of, trading_calendar
from engine.demand.records import period_edges
from engine.demand.tables import MOST_DAYS
from profiles.errors import InputError
from profiles.shop.past import NEVER
from profiles.shop.products import TillLabel, units_now
from profiles.shop.sales import period_of, plus
from profiles.shop.shelf import Stock
from profiles.shop.shop import Goods
from profiles.supplier.profile import Profile
from profiles.values.counts import unit_size

_GIVEN_UP = 28  # days
_LATELY = 90  # days, in which an item's stock figures show that the till has them


class KeptSales(NamedTuple):
    """With a column for each item, in its present unit."""

    periods: str
    everything: Tables
    until: Ints  # the day after the last period that speaks for each item; 0 if none does
    has_earlier: bool  # than these, on record

    def is_from(self, day: int) -> bool:
        return not self.has_earlier or self.everything.edges[0] <= day

    @property
    def tables(self) -> Tables:
        """Without the last periods that came with another supplier's sheet, for a shared item."""
        known, edges = np.sort(self.until[self.until > 0]), self.everything.edges
        if not known.size:
            return self.everything
        return self.everything.between(edges[edges <= known[(known.size - 1) // 2]])


def kept_sales(goods: Goods, since: int = NEVER) -> list[KeptSales]:
    """Of the last two years, or `since` an earlier day, for each kind of period that has any.

    The first is what their demand goes by.
    """
    found = filter(None, (_kept_by(goods, periods, since) for periods in goods.shop.sales.years()))
    return sorted(
        found, key=lambda kept: (kept.periods != goods.periods, not kept.everything.has_sales)
    )


def size_of(label: Item | TillLabel, item: Item | TillLabel) -> float | None:
    """The item's units in one of the label's."""
    if isinstance(label, Item) or label.pack_size is not None:
        return units_now(label, item)
    with suppress(InputError):
        return unit_size(label.unit, item) if label.unit else 1.0
    return None


def _kept_by(goods: Goods, periods: str, since: int) -> KeptSales | None:
    shop, items = goods.shop, goods.profile.items
    turns = [np.array(list(filter(None, turn))).T for turn in zip_longest(*_labels_of(goods))]
    if not turns or (table := next(shop.sales_tables(periods, since), None)) is None:
        return None

    is_as_kept = len(turns) == 1 and np.array_equal(turns[0][1], range(len(items)))

    def by_item(cells: Floats, scale: int | None) -> Floats:
        """Each item's first label, then each one's second, and so on."""
        if is_as_kept and (not scale or (turns[0][scale] == 1).all()):
            return cells[:, : len(items)]
        found = None
        for turn in turns if cells.strides[0] else ():
            rows, columns = turn[:2].astype(np.intp)
            more = cells.take(columns, axis=1)
            if scale:
                more *= turn[scale]
            if found is not None:
                so_far, is_copy = found.take(rows, axis=1), (turn[4] > 0) | (not scale)
                found[:, rows] = np.where(is_copy, np.fmax(so_far, more), plus(so_far, more))
            elif rows.size < len(items):
                (found := np.full((len(cells), len(items)), np.nan))[:, rows] = more
            else:
                found = more
        return np.broadcast_to(np.nan, (len(cells), len(items))) if found is None else found

    sold, wasted = by_item(table.net, 2), by_item(table.get("wasted"), 2)
    stock, trade = by_item(table.get("stock"), 3), by_item(table.get("trade"), None)
    is_known = np.logical_or.reduce([~np.isnan(e).all(axis=1) for e in (trade, wasted, stock)])
    if not (days := table.days[is_known]).size:
        return None
    period = period_of(periods)
    first = int(
        min(days[days >= days[-1] - MOST_DAYS][0], days[days <= since].max(initial=days[0]))
    )
    has_earlier = first > days[0] or shop.sales.years()[periods][0] < date.fromordinal(days[0]).year
    edges = period_edges(period, first, int(days[-1]))
    others = np.maximum(np.fmax.reduce(trade, axis=1) - sold.sum(axis=1, where=sold > 0), 0)
    tables = Tables(period, np.append(table.days, 0), sold, wasted, stock, others).between(edges)
    last = np.broadcast_to(table.days[:, None], trade.shape).max(
        0, initial=0, where=~np.isnan(trade)
    )
    return KeptSales(
        periods, tables, edges[np.searchsorted(edges, last, "right")] * (last > 0), has_earlier
    )


def _labels_of(goods: Goods) -> Iterator[list[tuple[int, int, float, float, bool]]]:
    """For each item: its row, a label's column, and its units in one sold, and in one in stock.

    The last is whether the label is a copy of another: products that were kept apart, and have
    since been joined, each have their own of one till's.
    """
    shop, labels, ours = goods.shop, defaultdict(list), set(goods.products)
    first_named: dict[tuple[int, str], TillLabel] = {}
    for column, label in enumerate(shop.catalogue.labels):
        for product, units in (uses := shop.uses_of(label)).items():
            if product in ours:
                like = shop.menu.items[product] if shop.menu.dish_of(label) else label
                first = first_named.setdefault((product, label.label.full_name), label)
                is_copy = first.product != label.product
                labels[product].append((column, like, units, len(uses) == units == 1, is_copy))
    for row, (product, item) in enumerate(zip(goods.products, goods.profile.items, strict=True)):
        yield [
            (row, column, units * size, size if is_itself else np.nan, is_copy)
            for column, like, units, is_itself, is_copy in labels[product]
            if (size := size_of(like, item))
        ]


def history_for(
    profile: Profile, rows: Sequence[int], tables: Tables, stocks: Sequence[Stock], today: date
) -> History | None:
    """Of these rows, from a column and a stock for every item. None with no whole period."""
    if (trading := trading_calendar(tables, today)) is None:
        return None
    tables = tables.take(np.array(rows)).between(trading.edges)
    if tables.has_sales:
        tables = _with_closing_stock(tables, [stocks[row] for row in rows], today)
    return history_of(tables, trading, events_for(profile, rows))


def _with_closing_stock(tables: Tables, stocks: Sequence[Stock], today: date) -> Tables:
    """Where the till has no stock figures, the shelf shows which periods sold out."""
    lately = tables.stock[tables.edges[1:] > tables.edges[-1] - _LATELY]
    unknown = [n for n in np.flatnonzero(~(lately > 0).any(axis=0)).tolist() if stocks[n].closing]
    if not unknown:
        return tables
    by_day = np.full((len(stocks), MOST_DAYS + 2), np.nan, np.float32)  # the first stays unknown
    for n in unknown:
        figures = np.frombuffer(stocks[n].closing, np.float32)
        by_day[n, -figures.size :] = figures
    ends, start = (tables.edges[1:, None] - 1).astype(np.int32), today.toordinal() - MOST_DAYS - 1
    units, first = by_day.T[(ends[:, 0] - start).clip(0)], start + np.isnan(by_day).argmin(axis=1)
    # An empty shelf is no sell-out where it is the first that is known, or the line is given up.
    since_sale = ends - np.maximum.accumulate((tables.sold > 0) * ends)
    tells = (units > 0) | ((since_sale <= _GIVEN_UP) & ((ends > first) | (since_sale > 0)))
    return replace(tables, stock=np.where(tells & np.isnan(tables.stock), units, tables.stock))


def events_for(profile: Profile, rows: Sequence[int]) -> list[DemandEvent]:
    """With each item as its place among these rows."""
    return [
        DemandEvent(
            event.first, event.last, event.factor, np.array(event.items or range(len(rows)), int)
        )
        for event in profile.events_of(rows)
    ]
