"""Mends to a sheet's entries: their sign, and the periods whose figures could not be read."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.demand import Entries


def is_negative(units: Floats) -> bool:
    """A stock ledger writes all that goes out with a minus. One or two such are only returns."""
    return int(np.sum(units < 0)) > max(int(np.sum(units > 0)), 2)


def as_outflow(entries: Entries) -> Entries:
    return entries._replace(units=-entries.units) if is_negative(entries.units) else entries


def usual_sales(sold: Entries, item: Ints, day: Ints) -> Entries:
    """For those of these periods that have no figure, the item's mean over those that have one."""
    if not item.size:
        return Entries(item, day, np.zeros(0))
    known = np.unique(sold.item.astype(np.intp) << 32 | sold.day)
    gaps = np.setdiff1d(item.astype(np.intp) << 32 | day, known)
    gaps = gaps[np.isin(gaps >> 32, known >> 32)]
    totals, periods, items = (
        np.bincount(sold.item, sold.units),
        np.bincount(known >> 32),
        gaps >> 32,
    )
    return Entries(items, gaps & 0xFFFF_FFFF, totals[items] / periods[items])
