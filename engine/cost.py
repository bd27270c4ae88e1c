"""The exact annual cost: equations 8 and 9 of Shinn (2002)."""

from typing import Generic, NamedTuple, TypeVar

import numpy as np

from engine.arrays import Floats, Items, Offers
from engine.stock import curvature

Money = TypeVar("Money", float, Floats)


class CostSplit(NamedTuple, Generic[Money]):
    """The parts of a year's cost, which sum to it. Interest earned is negative."""

    purchases: Money
    spoilage: Money
    ordering: Money
    holding: Money
    interest_paid: Money
    interest_earned: Money

    @property
    def total(self) -> Money:
        # Purchases dwarf the rest, so they are added last to keep small differences.
        interest = self.interest_paid + self.interest_earned
        return self.spoilage + self.ordering + self.holding + interest + self.purchases


def cost_split(items: Items, offers: Offers, cycle: Floats) -> CostSplit[Floats]:
    """Each part of the annual cost, for each offer at these cycle times.

    The paper's two cases are one formula here: a cycle is a stretch on credit,
    then a financed stretch, which is empty in case 2. Interest is linear in what is
    paid, so each instalment has its share of it. An advance is financed for the lead time too.
    """
    demand, decay, orders = items.annual_demand, items.decay_rate, 1 / cycle

    def financed(credit: Floats) -> Floats:
        years: Floats = np.maximum(cycle - credit, 0)
        return years * years * curvature(decay * years)

    def banked(credit: Floats) -> Floats:
        years = np.minimum(cycle, credit)
        return years * (credit - years / 2)

    purchases = items.unit_cost * demand * offers.price_share
    years_of_stock = cycle * curvature(decay * cycle)
    years_financed = offers.over_payments(financed) * orders
    years_banked = offers.over_payments(banked) * orders
    spoilage = purchases * decay * years_of_stock
    interest = purchases * items.capital_rate * years_financed
    if offers.advance.any():
        interest = interest + (purchases + spoilage) * offers.advance_interest(items)
    return CostSplit(
        purchases=purchases,
        spoilage=spoilage,
        ordering=(items.order_cost + offers.freight) * orders,
        holding=items.holding_cost * demand * years_of_stock,
        interest_paid=interest,
        interest_earned=purchases * -items.earned_rate * years_banked,
    )


def annual_cost(items: Items, offers: Offers, cycle: Floats) -> Floats:
    """TC(T)."""
    return cost_split(items, offers, cycle).total
