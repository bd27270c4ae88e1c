"""The lines of the next order that the planner holds."""

from typing import Self

import numpy as np

from engine.arrays import Floats
from engine.item.orders import packs_to_reach, packs_within, units_in
from engine.joint.days import NEVER
from engine.joint.needs import Needs, State
from engine.joint.problem_data import ProblemData
from engine.model import ModelError


class FixRefused(ModelError):
    """A fix that the next order cannot take, and the name of its item."""

    def __init__(self, problem: str, item: str) -> None:
        super().__init__(problem, "fixes")
        self.item = item

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.problem, self.item)


class TooLittle(ModelError):
    """A budget that buys no order at all."""


def first_delivery(needs: Needs) -> tuple[State, Floats | None]:
    """The next order's place in time, and its fixed packs: NaN for a free line, None if all are.

    A dropped item has no say in the day. If no order could do without the dropped items, the
    delivery that they were due on is passed over, and the next one is free.
    """
    data, fixes = needs.data, needs.data.request.fixes
    if not fixes:
        return needs.start(), None
    units = np.array([fixes.get(name, np.nan) for name in data.column], dtype=float)
    day = needs.due(needs.today, -1).min(initial=NEVER, where=units != 0)
    if day == NEVER and not (units > 0).any():
        passed = needs.start()
        return needs.start(float(needs.next_delivery(passed.runs_out, passed.day))), None
    state = needs.start(day)
    return state, fixed_packs(data, state.day)


def fixed_packs(data: ProblemData, day: float) -> Floats:
    """For an order on this day, with NaN for a free line. Raises FixRefused."""
    fixes = data.request.fixes
    for name, quantity in fixes.items():
        if quantity and (problem := _problem(data, data.column[name], quantity, day)):
            raise FixRefused(f"{quantity:,.15g} of {name} {problem}", name)
    packs: Floats = np.rint(
        [fixes.get(name, np.nan) for name in data.column] / data.items.pack_size
    )
    return packs


def _problem(data: ProblemData, column: int, units: float, day: float) -> str | None:
    item, date_of = data.items.take(np.array([column])), data.calendar.date_of
    quantity, first_day = np.array([units]), data.first_day[column]
    around = np.concatenate([packs_within(quantity, item), packs_to_reach(quantity, item)])
    limits = np.array([data.fewest_packs[column], data.most_packs[column]])
    nearest = units_in(np.unique(np.clip(around, *limits)), item)
    mend = "use " + " or ".join(f"{each:,.15g}" for each in nearest)
    if not data.fits[column]:
        return "cannot be ordered: no whole number of packs is within its limits"
    if units < item.min_order.item():
        return f"is under its least order of {item.min_order.item():,.15g}: {mend}, or 0 for none"
    if units > item.max_order.item():
        return f"is over its largest order of {item.max_order.item():,.15g}: {mend}"
    if around[0] != around[1]:
        return f"is not whole packs of {item.pack_size.item():,.15g}: {mend}"
    if day >= NEVER or first_day >= NEVER:
        return "has no order to go on"
    if first_day > day:
        return (
            f"cannot come with the next order, on {date_of(day)}: "
            f"its lead time allows {date_of(first_day)} at the earliest"
        )
    return None
