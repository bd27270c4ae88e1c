"""How few and how many packs a line may have. Arrays are trials by items, or one row of items."""

from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import INSTANT
from engine.joint.lots import age_at_first_sale, stock_for
from engine.joint.problem_data import ProblemData

PACK_ROUNDING = 1e-10  # of a pack: less than this is binary rounding
_NO_LIMIT = 1e60  # stands in for no limit, so that sums of lines stay numbers


class LotBounds(NamedTuple):
    """The stock that a delivery finds, and the lines that it may have, in packs."""

    level: Floats  # Q(a): the stock that a new lot waits behind
    fresh: Floats  # that would sell before they expire; not whole
    least: Floats
    most: Floats

    @classmethod
    def of(
        cls, data: ProblemData, runs_out: Floats, day: Floats | float, fixed: Floats | None = None
    ) -> Self:
        items = data.items
        level = stock_for(items, age_at_first_sale(items, runs_out, day)) / items.pack_size
        level = np.minimum(level, _NO_LIMIT)
        fresh = np.minimum(np.maximum(data.packs_in_life - level, 0), _NO_LIMIT)
        # Under a pack may expire.
        most = np.maximum(np.ceil(fresh - PACK_ROUNDING), data.fewest_packs)
        most = np.minimum(most, data.most_packs) * (day >= data.first_day)
        least = np.zeros_like(most)
        if fixed is not None:
            least, most = (np.where(np.isnan(fixed), free, fixed) for free in (least, most))
        return cls(level, fresh, least, most)

    def take(self, rows: Ints | Bools) -> "LotBounds":
        return LotBounds._make(part[rows] for part in self)

    def packs_to_last(self, data: ProblemData, days: Floats) -> Floats:
        """The smallest allowed line that lasts this long, or the largest if none does."""
        items = data.items
        packs = np.ceil(stock_for(items, days - INSTANT / 2) / items.pack_size - self.level)
        allowed: Floats = np.minimum(np.maximum(packs, data.fewest_packs), self.most)
        return allowed

    def needed(self, data: ProblemData, has: Floats, days: Floats) -> Floats:
        """The lines without which stock that `has` so many days would not last for `days`."""
        packs = self.packs_to_last(data, days) * (has < days - INSTANT)
        needed: Floats = np.maximum(packs, self.least)
        return needed
