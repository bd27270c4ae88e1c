"""What a unit of each item sells for, and what one costs in the long run."""

from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Floats, Items, Offers
from engine.joint.lots import days_for, fresh_share, lot_cost, receive, surviving
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR

TRACE = 1e-9


class UnitValues(NamedTuple):
    """For each item."""

    rate: Floats  # of sales, on an average day
    selling: Floats  # NaN where it is not known
    salvage: Floats
    floor: Floats  # the cost of a unit that sold as it came, or less with a price break that pays

    @classmethod
    def of(cls, data: ProblemData, rate: Floats) -> Self:
        listed = data.request.supplier.items
        selling = np.array([item.selling_price for item in listed], dtype=float)
        salvage = np.array([item.salvage_value or 0.0 for item in listed])
        floor = fresh_cost(data, data.terms.offers).min(axis=0)
        values = cls(rate, selling, np.minimum(salvage, floor), floor)
        for packs in data.break_packs:
            floor = np.fmin(floor, values.of_lines(data, data.terms.offers, packs)[1].min(axis=0))
        # With a salvage value above the cost, it would pay to buy without end.
        return cls(rate, selling, np.minimum(salvage, floor), floor)

    def of_lines(self, data: ProblemData, offers: Offers, packs: Floats) -> tuple[Floats, Floats]:
        """Of this size, in turn: the days each would take to sell, and a sold unit's cost."""
        packs = np.maximum(packs, data.fewest_packs)
        rate, units = np.maximum(self.rate, TRACE), packs * data.items.pack_size
        items = data.priced(packs)._replace(annual_demand=rate * DAYS_A_YEAR)
        lots = receive(items, np.zeros(1), 0, units)
        salvage = lots.unsold * self.salvage * surviving(items, lots.ends)
        mean = (data.line_cost + lot_cost(items, offers, lots) - salvage) / (rate * lots.ends)
        return days_for(items, units), np.where(packs <= data.most_packs, mean, np.inf)


def fresh_cost(data: ProblemData, offers: Offers) -> Floats:
    """Of a unit that sells as it comes, and so earns interest for all of its credit."""
    return data.items.unit_cost * fresh_share(data.items, offers)


def keeping_cost(items: Items) -> Floats:
    """Of a unit for a year, roughly: holding, decay and interest."""
    return items.holding_cost + items.unit_cost * (items.decay_rate + items.earned_rate)
