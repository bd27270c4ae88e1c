"""Kept sales with what the profile and the order book add to them: events, and sell-outs."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from engine.arrays import Items
from engine.demand import DemandEvent, Entries, History, Tables, history_of, trading_calendar
from engine.demand.sell_outs import with_sell_outs
from profiles.shop.position import InventoryPosition, ItemStock
from profiles.supplier.profile import Profile


def history_for(
    profile: Profile,
    rows: Sequence[int],
    tables: Tables,
    position: InventoryPosition | None,
    today: date,
) -> History | None:
    """Of these rows, from tables with a column for every item. None with no whole period."""
    if (trading := trading_calendar(tables, today)) is None:
        return None
    tables = tables.take(np.array(rows)).between(trading.edges)
    if position and tables.has_sales:
        stocks = [position.items[profile.items[row].name] for row in rows]
        tables = _with_sell_outs(tables, stocks)
    return history_of(tables, trading, events_for(profile, rows))


def _with_sell_outs(tables: Tables, stocks: Sequence[ItemStock]) -> Tables:
    receipts = _entries([(each.day, each.units) for each in stock.receipts] for stock in stocks)
    counts = _entries(
        [(day, sum(lot.units for lot in stock.opening))] if (day := stock.counted) else []
        for stock in stocks
    )
    return with_sell_outs(tables, Items.of(*(stock.item for stock in stocks)), receipts, counts)


def events_for(profile: Profile, rows: Sequence[int]) -> list[DemandEvent]:
    """With each item as its place among these rows."""
    return [
        DemandEvent(
            event.first, event.last, event.factor, np.array(event.items or range(len(rows)), int)
        )
        for event in profile.events_of(rows)
    ]


def _entries(by_item: Iterable[list[tuple[date, float]]]) -> Entries:
    rows = [(n, day.toordinal(), units) for n, own in enumerate(by_item) for day, units in own]
    item, day, units = np.reshape(rows, (-1, 3)).T
    return Entries(item.astype(np.intp), day.astype(np.intp), units)
