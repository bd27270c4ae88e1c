"""Demand as a gamma variable of a given mean and variance, on whole arrays.

NumPy has no incomplete gamma function, so its integrals are tabled once: a row for each
coefficient of variation, 3% apart. The mean is kept exactly, and a variance of 0 is certainty.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints

_LOWEST, _STEP, _ROWS, _POINTS = 0.04, 0.03, 190, 256
_BELOW = 5  # standard deviations under the mean, at which a narrow distribution's row begins
_TINY = 1e-100


class _Tables(NamedTuple):
    """In spans from a row's least value to its mean. But for `reach`, the rows lie end to end."""

    reach: Floats
    above: Floats
    excess: Floats
    slope: Floats  # of that, to the next point
    variance_over: Floats  # as shares of the whole
    variance_under: Floats


@cache
def _tables() -> _Tables:
    """Points lie closer near the least value, where a wide distribution has most of its weight."""
    variation = _LOWEST * np.exp(_STEP * np.arange(_ROWS))[:, None]
    span = np.minimum(_BELOW * variation, 1)
    reach = 1 + (6 + 9 * variation) * variation / span
    points = reach * np.linspace(0, 1, _POINTS + 1) ** 2
    widths, middles = np.diff(points), (points[:, 1:] + points[:, :-1]) / 2
    values = 1 + span * (middles - 1)
    chances = np.exp((np.log(values) - values + 1) / variation**2) / values * widths
    chances /= np.vecdot(chances, middles)[:, None]

    def from_here_on(parts: Floats) -> Floats:
        return np.pad(parts[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))

    above = np.minimum(from_here_on(chances) - np.pad(chances, ((0, 0), (0, 1))) / 2, 1)
    above[:, 0] = 1
    excess = from_here_on(above[:, :-1] * widths)
    excess /= excess[:, :1]
    square = from_here_on((excess[:, 1:] + excess[:, :-1]) * widths)
    over = np.maximum(square - excess**2, 0)
    under = np.maximum(over[:, :1] - over - 2 * excess * (points - 1 + excess), 0)
    slope = np.diff(excess, append=0)
    tables = reach, above, excess, slope, over / over[:, :1], under / over[:, :1]
    return _Tables._make(table.ravel() for table in tables)


class Gamma:
    def __init__(self, mean: Floats, variance: Floats) -> None:
        self._tables, deviation = _tables(), np.sqrt(variance)
        variation = np.maximum(deviation / np.maximum(mean, _TINY), _LOWEST)
        row = np.minimum(np.log(variation / _LOWEST) / _STEP + 0.5, _ROWS - 1).astype(np.intp)
        self._span = np.maximum(np.minimum(mean, _BELOW * deviation), _TINY)
        self._least, self._width = mean - self._span, self._span * self._tables.reach.take(row)
        self._first_cell, self._scale = row * (_POINTS + 1), _POINTS**2 / self._width

    @property
    def most(self) -> Floats:
        most: Floats = self._least + self._width
        return most

    def above(self, units: Floats) -> Floats:
        """The chance of at least so many."""
        chance: Floats = self._tables.above.take(self._cells(self._place(units)))
        return chance

    def excess(self, units: Floats) -> Floats:
        """The mean of what is over so many: the loss function."""
        place = self._place(units)
        cell = self._cells(place)
        tabled = self._tables.excess.take(cell) + self._tables.slope.take(cell) * (
            place - np.floor(place)
        )
        excess: Floats = self._span * tabled + np.maximum(self._least - units, 0)
        return excess

    def cut_at(self, units: Floats, *, over: bool) -> tuple[Floats, Floats]:
        """Of what is over so many, or else up to them: its share of the variance, and how far it
        follows the whole."""
        cell = self._cells(self._place(units))
        if over:
            return self._tables.variance_over.take(cell), self._tables.above.take(cell)
        return self._tables.variance_under.take(cell), 1 - self._tables.above.take(cell)

    def quantile(self, share: float) -> Floats:
        rows = self._tables.above.reshape(_ROWS, -1)
        place = np.maximum((rows > 1 - share).sum(axis=1) - 0.5, 0)
        row = self._first_cell // (_POINTS + 1)
        units: Floats = self._least + place.take(row) ** 2 / self._scale
        return units

    def _place(self, units: Floats) -> Floats:
        place: Floats = units - self._least  # in place from here, as these are the largest arrays
        place *= self._scale
        np.minimum(np.maximum(place, 0, out=place), _POINTS**2, out=place)
        return np.sqrt(place, out=place)

    def _cells(self, place: Floats) -> Ints:
        cells = place.astype(np.intp)
        cells += self._first_cell
        return cells
