"""Projected stock: every count, lot and line of every item, followed through time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.joint.lots import Lots, receive, stock_for, surviving
from engine.joint.problem_data import ProblemData

# Where an entry comes from. A new line has its order's place in the plan, from 0.
COUNTED, ORDERED = -2, -1


class Purchase(NamedTuple):
    """A new order: its day, its row among the offers, and the units of every item."""

    day: float
    offer: int
    units: Floats
    priced: ProblemData | None = None  # on its day of ordering, if not as today


@dataclass(frozen=True)
class Projection:
    """An entry for each lot, by item and then in the order in which they sell."""

    column: Ints
    day: Floats
    source: Ints
    units: Floats
    life: Floats  # the days from `day` until it expires
    before: Floats  # when the item would run out without this lot and the later ones
    lots: Lots

    def runs_out(self, data: ProblemData, day: float = np.inf) -> Floats:
        """When each item runs out on what has come by this day. Never before today."""
        times, come = np.zeros(data.items.size), self.day <= day
        np.maximum.at(times, self.column[come], self.lots.runs_out[come])
        return times

    def left(self, data: ProblemData, entries: Ints, time: Floats | float) -> Floats:
        """The units in each of these lots at a time when it has come and not yet expired."""
        items, age = data.items.take(self.column[entries]), time - self.day[entries]
        begins = self.lots.begins[entries]
        sold = np.where(age > begins, stock_for(items, age) - stock_for(items, begins), 0)
        left: Floats = np.fmax((self.units[entries] - sold) * surviving(items, age), 0)
        return left


def project_stock(data: ProblemData, purchases: Sequence[Purchase] = ()) -> Projection:
    entries = np.concatenate([_known_entries(data), *_new_entries(data, purchases)], axis=1)
    column, day, source, life, units = entries[:, np.lexsort(entries[3::-1])]
    columns = column.astype(np.intp)
    runs_out = np.full(data.items.size, -np.inf)
    before, lots = np.empty(len(day)), np.empty((len(Lots._fields), len(day)))
    for turn in in_turns(columns):
        items = data.items.take(columns[turn])._replace(shelf_life_days=life[turn])
        before[turn] = runs_out[columns[turn]]
        lots[:, turn] = received = receive(items, before[turn], day[turn], units[turn])
        runs_out[columns[turn]] = received.runs_out
    return Projection(columns, day, source.astype(np.intp), units, life, before, Lots(*lots))


def in_turns(columns: Ints) -> Iterator[Ints]:
    """Of entries sorted by item: each item's first, then each item's second, and so on."""
    turn = np.flatnonzero(np.diff(columns, prepend=-1))
    has_next = np.append(columns[1:] == columns[:-1], False)
    while turn.size:
        yield turn
        turn = turn[has_next[turn]] + 1


def counted_on(data: ProblemData) -> Floats:
    """The day of each item's latest count, or minus infinity."""
    days = np.full(data.items.size, -np.inf)
    for count in data.request.counts:
        column = data.column[count.item]
        days[column] = max(days[column], data.calendar.day_of(count.counted))
    return days


def _known_entries(data: ProblemData) -> Floats:
    day_of, shelf_life = data.calendar.day_of, data.items.shelf_life_days
    rows = []
    for count in data.request.counts:
        column, day = data.column[count.item], day_of(count.counted)
        life = max(day_of(count.expires) - day, 0) if count.expires else shelf_life[column]
        rows.append((column, day, COUNTED, life, count.quantity))
    for lot in data.request.lots:
        column = data.column[lot.item]
        rows.append((column, day_of(lot.delivery), ORDERED, shelf_life[column], lot.quantity))
    entries = np.array(rows, dtype=float).reshape(-1, 5).T
    columns, days, *_, units = entries
    current: Floats = entries[:, (days >= counted_on(data)[columns.astype(int)]) & (units > 0)]
    return current


def _new_entries(data: ProblemData, purchases: Sequence[Purchase]) -> Iterator[Floats]:
    for number, (day, _, units, _) in enumerate(purchases):
        lines = np.flatnonzero(units)
        life = data.items.shelf_life_days[lines]
        yield np.array(np.broadcast_arrays(lines, day, number, life, units[lines]), dtype=float)
