"""What terms by the calendar add to an order's loss, so that one comes just as credit grows."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.joint.days import NEVER
from engine.joint.lots import cycle_cost
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR
from engine.profit.new_lot import NewLot
from engine.profit.unit_values import TRACE


class MonthEnd:
    def __init__(self, data: ProblemData, rate: Floats) -> None:
        self._data, self._terms = data, data.terms
        self._items = items = data.items._replace(annual_demand=rate * DAYS_A_YEAR + TRACE)
        self._interest = rate @ (items.unit_cost * items.earned_rate)  # a year, on a day's trade

    def turns(self, day: float, until: float) -> Iterator[float]:
        """The first delivery day after each rise in the credit, up to one that is past `until`."""
        while day < min(until, NEVER):
            yield (day := float(self._data.calendar.first_after(self._terms.next_rise(day) - 1)))

    def credit_of_the_days(self, lot: NewLot, days: Floats) -> Floats:
        """The shop that loses nothing has the credit of each sale's own day, and not the mean.

        By cover and offer, given the covers' days of trade.
        """
        terms, day = self._terms, int(lot.day)
        credit = np.array([terms.on(day + n).credit_years[:, 0] for n in range(lot.gaps[-1])])
        past_mean = (credit - terms.offers.credit_years[:, 0]).cumsum(axis=0)[lot.gaps - 1]
        losses: Floats = self._interest * past_mean * (days / lot.gaps)[:, None]
        return losses

    def of_next_order(self, lot: NewLot, rates: Floats) -> Floats:
        """By cover and offer, given their losses a day without it."""
        usual = float(lot.gaps[rates.min(axis=1).argmin()])
        return np.array([self._of_next_order(lot.day + gap, usual) for gap in lot.gaps.tolist()])

    def _of_next_order(self, day: float, usual: float) -> Floats:
        """Shortly before a rise, it must either be small or forgo the longer credit."""
        turn = next(self.turns(day, day + 1))
        if (past := 1 - (turn - day) / usual) <= 0:
            return np.zeros(len(self._data.offers))
        now, then = (
            cycle_cost(self._items, self._terms.on(x), np.array(usual)) for x in (day, turn)
        )
        forgone = np.maximum((now - then).sum(axis=1), 0) * past
        loss: Floats = np.minimum(
            forgone, (self._data.delivery_cost + self._terms.freight) * past**2
        )
        return loss
