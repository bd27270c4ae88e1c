"""Figures that say nothing of tomorrow: a slip of the hand, one bulk sale, a sale that came back.

Each figure is set beside its item's others in a block of some weeks, by ranks, which no odd figure
can move. One that stands far above them is replaced by a usual one, unless demand stayed that high
or was as high a year apart.
"""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.demand.records import WEEK, YEAR, Period
from engine.model import LARGEST

_BLOCK = {Period.DAY: 8 * WEEK, Period.WEEK: 26, Period.MONTH: 24}
_REFUNDED_WITHIN = 4 * WEEK  # days
_ONE_IN = 19  # of a block's figures may be odd
_TIMES, _IF_FEW = 1.5, 30  # a high figure: the limit, and what is added over the number of them
_SPREADS, _SALES = 4, 5  # from a usual figure to a high one; and in any case so many sales more
_ABSURD = 30  # times a usual figure
_SLOWEST = 0.5  # pace that is allowed for: a quiet day's few sales say little
_STAYS = 3  # periods


def without_outliers(
    figures: Floats, period: Period, pace: Floats | float = 1.0, leeway: float = 1
) -> tuple[Floats, Bools]:
    """With refunds netted, and which figures were odd. Tables are by period and item.

    `pace` is a period's demand over the usual, by its weekday or an event.
    """
    pace = np.broadcast_to(np.maximum(pace, _SLOWEST), figures.shape)
    even, size = figures / pace, min(_BLOCK[period], len(figures))
    block = np.arange(len(figures))[::-1] // size
    usual, high, limit = _levels(even, size)
    is_odd = np.abs(even) > leeway * limit[block]
    rows, columns = cells_of(is_odd & (even > 0))
    cells, year = (block[rows], columns), round(YEAR / period.days)
    is_real = _goes_on(even, rows, columns, high[cells], year)
    is_odd[rows, columns] = ~is_real | (even[rows, columns] > _ABSURD * high[cells])

    figures, back = figures.copy(), max(round(_REFUNDED_WITHIN / period.days), 1)
    for row, column in zip(*cells_of(figures < 0), strict=True):
        own = figures[max(row - back, 0) : row + 1, column]
        total, typical = own.max() + own[-1], usual[block[row], column] * pace[row, column]
        if total >= 0 or not is_odd[row, column]:  # its own day's sales are hidden in it
            hidden, is_odd[row, column] = min(max(total, 0) / 2, typical), False
            own[own.argmax()], own[-1] = max(total, 0) - hidden, hidden
    rows, columns = cells_of(is_odd)
    figures[rows, columns] = usual[block[rows], columns] * pace[rows, columns]
    return figures, is_odd


def cells_of(chosen: Bools) -> tuple[Ints, Ints]:
    """As `np.nonzero`, which is many times slower on a table."""
    rows, columns = np.divmod(np.flatnonzero(chosen), chosen.shape[1])
    return rows, columns


def _levels(figures: Floats, size: int) -> tuple[Floats, Floats, Floats]:
    """By block from the latest, and item: a usual figure above 0, a high one, and the limit."""
    starts = np.maximum(np.arange(len(figures), 0, -size) - size, 0)
    (ranked := figures[starts[:, None] + np.arange(size)].swapaxes(1, 2)).sort()
    count = (ranked > 0).sum(axis=2)

    def largest(rank: Ints) -> Floats:
        found = np.take_along_axis(ranked, np.maximum(size - rank, 0)[..., None], axis=2)[..., 0]
        return np.where(count > 1, found, 0)

    usual, high = largest(count // 2 + 1), largest(1 + -(-np.maximum(count, 1) // _ONE_IN))
    high = np.minimum(high, _ABSURD * usual)
    # A lone figure is set beside its item's other blocks, or else beside the other items.
    for level in (usual, high):
        own = level.max(axis=0)
        level[:] = np.where(count > 1, level, np.where(own > 0, own, own.max() or LARGEST))
    limit = np.maximum(
        high * (_TIMES + _IF_FEW / np.maximum(count, 1)), high + _SPREADS * (high - usual)
    )
    return usual * (usual < LARGEST), high, limit + _SALES * np.minimum(high, 1)


def _goes_on(figures: Floats, rows: Ints, columns: Ints, high: Floats, year: int) -> Bools:
    """Whether the periods after or before each figure are high too, or those a year from it."""
    bar, last = np.maximum(figures[rows, columns] / 3, high)[:, None], len(figures) - 1

    def are_high(steps: Ints) -> tuple[Bools, Bools]:
        others = rows[:, None] + steps
        exists = (others >= 0) & (others <= last)
        return (figures[others.clip(0, last), columns[:, None]] > bar) & exists, exists

    steps = np.arange(1, _STAYS + 1)
    (after, are_on_record), (before, _) = are_high(steps), are_high(-steps)
    yearly, _ = are_high(np.outer([-1, 1], [year, year + 1]).ravel())
    stays = np.where(rows < last, (after == are_on_record).all(axis=1), before[:, 0])
    goes_on: Bools = stays | before.all(axis=1) | yearly.any(axis=1)
    return goes_on
