"""Lines cut to an amount of cash, keeping the packs that earn most for the money."""

import numpy as np

from engine.arrays import Floats
from engine.profit.lines import Lines

_CHEAPEST, _DEAREST, _BISECTIONS = 1e-3, 1e2, 12  # the price of cash: what a unit of it must earn
_CHANGES = np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 6, -6, 9, -9, 14, -14, -np.inf])[:, None]
_KEPT = 400  # partial choices


class Knapsack:
    """For each trial: at most its `packs`, and those `needed` unless cash is over their `worth`."""

    def __init__(
        self, lines: Lines, fewest: Floats, packs: Floats, needed: Floats, worth: Floats
    ) -> None:
        self._lines, self._fewest, self._packs = lines, fewest, packs
        self._needed, self._worth = needed, worth

    def roughly(self, cash: Floats) -> Floats:
        """At the least price of cash that fits each trial's."""

        def left(packs: Floats) -> Floats:
            spare: Floats = cash - self._lines.cash(packs).sum(axis=1, keepdims=True)
            return spare

        under, over = self._needed * (self._worth == np.inf), self._packs
        high, step = np.full_like(cash, _DEAREST), _DEAREST / _CHEAPEST
        for _ in range(_BISECTIONS):
            step **= 0.5
            price = high / step
            packs, _ = self._lines.best(self._needed * (self._worth > price), self._packs, price)
            fits = left(packs) >= 0
            under, over = np.where(fits, packs, under), np.where(fits, over, packs)
            high = np.where(fits, price, high)
        # Packs between the two earn alike, so each line gives up the same share of them.
        packs = under + np.floor((over - under) * left(under) / (left(under) - left(over)))
        packs = np.where(packs >= self._fewest, packs, under)
        return np.where(
            left(self._packs) >= 0, self._packs, np.where(left(packs) >= 0, packs, under)
        )

    def exactly(self, row: int, packs: Floats, cash: float) -> Floats:
        """One trial's lines, each changed by a few packs where that makes better use of the cash.

        Item by item, it keeps the choices that no cheaper one beats: a Pareto front.
        """
        lines, needed = self._lines.take([row]), self._needed[row]
        is_fixed, most = self._worth == np.inf, self._packs[row]
        sizes = np.clip(packs + _CHANGES, needed * is_fixed, most)
        sizes = np.where(sizes < self._fewest, np.where(sizes > packs, self._fewest, 0), sizes)
        sizes[0] = packs
        costs, kept = lines.cash(sizes), lines.cash(np.minimum(sizes, needed))
        gains = lines.gain(sizes) + kept * np.where(is_fixed, 0, self._worth)
        costs, gains = costs - costs[0], gains - gains[0] - 1e-9 * np.abs(sizes - packs)
        room = cash - lines.cash(packs).sum()
        # No choice is worth keeping that is further from the cash than a few of the largest packs.
        reach = max(room, 0) + 3 * np.abs(costs[:3]).max()
        spent, earned, choices = np.zeros(1), np.zeros(1), []
        for cost, gain in zip(costs.T, gains.T, strict=True):
            spent, earned = np.add.outer(spent, cost).ravel(), np.add.outer(earned, gain).ravel()
            rows = np.lexsort((-earned, spent))
            rows = rows[np.abs(spent[rows]) <= reach]
            rows = rows[np.diff(np.maximum.accumulate(earned[rows]), prepend=-np.inf) > 0]
            last = max(np.searchsorted(spent[rows], room, "right") - 1, 0)  # the best that fits
            choices.append(rows := rows[last % (step := len(rows) // _KEPT + 1) :: step])
            spent, earned = spent[rows], earned[rows]
        place, better = max(np.searchsorted(spent, room, "right") - 1, 0), packs.copy()
        for column in reversed(range(len(packs))):
            place, change = divmod(choices[column][place], len(sizes))
            better[column] = sizes[change, column]
        return better
