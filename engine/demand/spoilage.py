"""λ from a waste log. Waste counted this way includes what expired."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.demand.history import History
from engine.demand.records import WEEK, YEAR
from engine.demand.results import MissingReason, Spoilage
from engine.model import DAYS_A_YEAR, SMALLEST, Item
from engine.stock import decay_for

LEAST_WASTE_DAYS = 2 * WEEK
_LEAST_COUNTS = 3
_LEAST_SOLD = 0.01  # of what was wasted


class Waste(NamedTuple):
    """Totals over the days of the last year on which an item's waste was logged."""

    days: int
    wasted: float
    sold: float
    closing_stock: float  # its mean; NaN without enough counts

    @property
    def needs_cycle(self) -> bool:
        """Counts under a day's waste were taken after it, and are not what was held."""
        return self.wasted > 0 and not self.closing_stock * self.days >= self.wasted


def waste_of(history: History) -> Iterator[Waste | None]:
    year = history.trading.edges[:-1] >= history.trading.edges[-1] - YEAR
    wasted, sold, stock = (each[year] for each in (history.wasted, history.sold, history.stock))
    logged = ~np.isnan(wasted)
    if not logged.any():
        return iter([None] * logged.shape[1])
    counted = logged & ~np.isnan(stock)
    counts = counted.sum(axis=0)
    totals = (
        history.trading.lengths[year] @ logged,
        np.maximum(wasted.sum(axis=0, where=logged), 0),
        sold.sum(axis=0, where=logged),
        np.where(counts >= _LEAST_COUNTS, stock.sum(axis=0, where=counted) / counts, np.nan),
    )
    rows = zip(*(column.tolist() for column in totals), strict=True)
    return (Waste(*row) if row[0] else None for row in rows)


def is_free_to_keep(item: Item) -> bool:
    """But for spoilage, which then cannot be 0."""
    return item.holding_cost + item.capital_rate < SMALLEST


def spoilage_of(item: Item, waste: Waste, cycle_days: float) -> Spoilage | MissingReason:
    """Waste over the stock-years held or, failing those, the λ that wastes as much of an order."""
    if waste.days < LEAST_WASTE_DAYS:
        return MissingReason.FEW_WASTE_DAYS
    if not waste.wasted:
        return MissingReason.FREE_TO_KEEP if is_free_to_keep(item) else Spoilage(0.0, 0.0, None)
    if waste.sold < _LEAST_SOLD * waste.wasted:
        return MissingReason.ALL_WASTED
    share = waste.wasted / (waste.wasted + waste.sold)
    if not waste.needs_cycle:
        # Over a day, stock averages its close and half of what went that day.
        stock_days = waste.closing_stock * waste.days + (waste.sold + waste.wasted) / 2
        return Spoilage(waste.wasted / stock_days * DAYS_A_YEAR, share, None)
    if not cycle_days > 0:
        return MissingReason.NO_CYCLE
    return Spoilage(float(decay_for(share, cycle_days / DAYS_A_YEAR)), share, cycle_days)
