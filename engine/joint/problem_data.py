"""A request as arrays, with a column for each item."""

from copy import copy
from functools import cache
from typing import Self

import numpy as np

from engine.arrays import Bools, Floats, Items, PriceBreaks, offers_of
from engine.item.optimum import best_cycle
from engine.item.orders import fewest_packs, packs_to_reach, packs_within
from engine.joint.days import NEVER, Calendar, LeadTimes
from engine.joint.lots import OfferColumns, stock_for
from engine.joint.request import Request
from engine.model import DAYS_A_YEAR, SMALLEST
from engine.money import to_coins

# A sum of many lines gathers more binary rounding than one product does.
_SUM_ROUNDING = 1e-13


class ProblemData:
    """The fixed data of one joint replenishment problem, for pricing, searching and explaining."""

    def __init__(self, request: Request) -> None:
        supplier = request.supplier
        self.request = request
        self.calendar = Calendar(supplier, request.today, request.placed)
        self.items = items = Items.of(*supplier.items)
        self.breaks = PriceBreaks.of(*supplier.items)
        self.column = {item.name: column for column, item in enumerate(supplier.items)}
        self.offers = offers_of(supplier.tiers, supplier.min_order_value)
        self.terms = OfferColumns(self.offers, request.today)

        least_order_cost = min((item.order_cost for item in supplier.items), default=0.0)
        given = supplier.delivery_cost
        self.delivery_cost = least_order_cost if given is None else given
        self.line_cost: Floats = np.maximum(items.order_cost - self.delivery_cost, 0)

        self.pack_value: Floats = items.pack_size * items.unit_cost  # before any price break
        self._break_values = items.pack_size * self.breaks.unit_cost
        self.break_packs = packs_to_reach(self.breaks.min_quantity, items)
        self.fewest_packs = fewest_packs(items)
        self.most_packs = packs_within(items.max_order, items)
        self.fits = self.fewest_packs <= self.most_packs
        self.lead_times = LeadTimes(supplier, request.today)
        after_lead_time = self.calendar.first_after(self.lead_times.earliest() - 1)
        self.first_day: Floats = np.where(self.fits, after_lead_time, NEVER)
        self.packs_in_life = stock_for(items, items.shelf_life_days) / items.pack_size
        # Lines are rounded to the coin, which can take this much off an order's value.
        values = np.vstack([self.pack_value, self._break_values])
        in_coins = np.isclose(self.rounded(values), values, _SUM_ROUNDING, 0).all(axis=0)
        self.coin = 10.0**-supplier.decimals
        self.rounding_loss = self.coin / 2 * np.count_nonzero(~in_coins)
        self.least_value = self._least_values()
        self.own_cycle = cache(self._own_cycle)

    def allowing_waste(self, priced: Bools) -> Self:
        """The same problem, where these items may be bought until their takings no longer pay."""
        items, wasting = self.request.supplier.items, copy(self)
        markups = np.array([(x.selling_price or 0) / x.unit_cost for x in items])
        wasting.least_value = self._least_values(np.maximum(markups * priced, 1))
        return wasting

    def _least_values(self, times: Floats | float = 1) -> Floats:
        """What each offer asks, from the highest. A minimum that no order can reach is given up."""
        amounts = self.terms.offers.min_amount[:, 0]
        fresh = np.maximum(np.ceil(times * self.packs_in_life), self.fewest_packs)
        most = np.where(self.first_day < NEVER, np.minimum(fresh, self.most_packs), 0)
        unreachable = self.value_of(most) < amounts[-1]
        return np.where(unreachable & (amounts == amounts[-1]), 0, amounts)

    def _own_cycle(self, offer: int) -> Floats:
        """The days that each item's line would last if deliveries were free, and packs tiny."""
        alone = self.items._replace(order_cost=np.maximum(self.line_cost, SMALLEST))
        days: Floats = np.fmax(best_cycle(alone, self.terms.take(offer)) * DAYS_A_YEAR, 0)
        return days

    def rounded(self, amounts: Floats) -> Floats:
        return to_coins(amounts, self.request.supplier.decimals)

    def priced(self, packs: Floats) -> Items:
        """The items at the list prices of these lines."""
        items = self.items
        return self.breaks.priced(items, packs * items.pack_size) if self.breaks.any else items

    def line_values(self, packs: Floats) -> Floats:
        each = self.pack_value
        for least, value in zip(self.break_packs, self._break_values, strict=True):
            each = np.where(packs >= least, value, each)
        return packs * each

    def value_of(self, packs: Floats) -> Floats:
        """The list value that these lines are sure to reach, exactly and on the invoice."""
        value: Floats
        value = self.line_values(packs).sum(axis=-1) if self.breaks.any else packs @ self.pack_value
        if self.rounding_loss:
            value = np.minimum(value, self.rounded(self.line_values(packs)).sum(axis=-1))
        return value * (1 + _SUM_ROUNDING)
