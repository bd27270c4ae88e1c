"""The hours that a sales sheet covers, and those of them that are on record already."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.arrays import Bools, Ints
from profiles.importers.sales.scan import grouped

KeptHours: TypeAlias = Callable[[int], Iterable[tuple[int, int]]]  # the parts of a day on record

_A_RECEIPT = 10  # rows


class Times(NamedTuple):
    """Arrays have an entry for each of the scan's."""

    day: Ints
    seconds: Ints | None

    def hours(
        self, rows: Bools, kept: KeptHours, *, is_timed: bool = False
    ) -> dict[int, tuple[int, int]]:
        """Each day's first and last time.

        One time for all is only when the report was made, unless it is a late receipt's.
        """
        if (seconds := self.seconds) is None:
            return {}
        days = grouped(seconds[rows], self.day[rows])
        hours = {when: (int(each.min()), int(each.max())) for when, each in days}
        is_timed |= any(first < last for first, last in hours.values())
        if not is_timed and seconds.any() and len(hours) == 1:
            is_few = int(rows.sum()) <= _A_RECEIPT
            is_timed = seconds.size == 1 or (is_few and any(a < b for a, b in kept(min(hours))))
        return hours if is_timed else {}

    def within(self, kept: KeptHours, rows: Bools) -> Bools:
        """The entries in kept hours that these rows begin or end in, and go on beyond."""
        found = np.zeros_like(rows)
        if (seconds := self.seconds) is None or not (days := self.day[rows]).size:
            return found
        begins, ends = (
            (int(end(days)), int(end(seconds[rows & (self.day == end(days))])))
            for end in (np.min, np.max)
        )
        for day in {begins[0], ends[0]}:
            for first, last in kept(day):
                start, end = (day, first), (day, last)
                if start < begins <= end < ends or begins < start <= ends < end:
                    found |= (self.day == day) & (first <= seconds) & (seconds <= last)
        return found & bool(found.any() and self.hours(rows, kept))
