"""A lot: when it sells, and what it costs. Times and ages are in days.

Stock sells oldest first, so all there is to know of an item's stock is when it runs out.
A lot waits until then, and sells from that age until it is gone or its life is over.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Items, Offer, Offers
from engine.cost import annual_cost
from engine.joint.days import LONGEST_MONTH, NEVER, whole_numbers
from engine.model import DAYS_A_YEAR
from engine.stock import cycle_for, quantity_for

_NO_TIME = 1e-30  # years; stands in for a cycle of 0, which the annual cost divides by


class Lots(NamedTuple):
    """Lots that sell from the age `begins` to the age `ends`."""

    begins: Floats  # a
    ends: Floats  # b
    unsold: Floats  # e: units, as bought, that expire
    runs_out: Floats  # u, with the lot


class OfferColumns:
    """Offers as columns, each with a trailing axis so that it broadcasts over items.

    They have no freight, which an order pays and a lot does not.
    """

    def __init__(self, offers: Sequence[Offer], today: date) -> None:
        self.freight: Floats = np.array([offer.freight for offer in offers])
        self._listed, self._today = [offer._replace(freight=0.0) for offer in offers], today
        self.offers = Offers.of(self._listed)  # with a year's mean credit
        self.by_calendar = not all(due.is_plain for each in offers for _, due in each.instalments)
        self.on, self.next_rise = cache(self._on), cache(self._next_rise)

    def take(self, rows: Ints | int) -> Offers:
        return self.offers.take(rows)

    def dated(self, rows: Ints, days: Floats) -> Offers:
        """Each of these offers with the credit of its own delivery day."""
        if not self.by_calendar:
            return self.take(rows)
        distinct = whole_numbers(days)
        every = zip(*map(self.on, distinct.tolist()), strict=True)
        places = np.searchsorted(distinct, days) * len(self._listed) + rows
        return Offers._make(np.concatenate(part)[places] for part in every)

    def _next_rise(self, day: float) -> float:
        """The first later day on which an offer gives more credit than the day before."""
        for later in range(int(day) + 1, int(day) + LONGEST_MONTH + 1):
            if (self.on(later).credit_years > self.on(later - 1).credit_years).any():
                return later
        return NEVER

    def _on(self, day: float) -> Offers:
        """Every offer, with the credit that a delivery on this day gets."""
        if not self.by_calendar:
            return self.offers
        return Offers.of(self._listed, self._today + timedelta(day))


def stock_for(items: Items, days: Floats | float) -> Floats:
    """Q: the units that last this long."""
    return quantity_for(days / DAYS_A_YEAR, items.annual_demand, items.decay_rate)


def days_for(items: Items, units: Floats) -> Floats:
    return cycle_for(units, items.annual_demand, items.decay_rate) * DAYS_A_YEAR


def age_at_first_sale(items: Items, runs_out: Floats, day: Floats | float) -> Floats:
    age: Floats = np.minimum(np.maximum(runs_out - day, 0), items.shelf_life_days)
    return age


def receive(items: Items, runs_out: Floats, day: Floats | float, units: Floats) -> Lots:
    """What becomes of these units, delivered on a day to stock that runs out at these times."""
    begins = age_at_first_sale(items, runs_out, day)
    # Where the wait is so long that Q overflows, the lot has all decayed before its turn.
    level = stock_for(items, begins) + units
    sells = (units > 0) & (level < np.inf)
    ends = np.where(sells, np.minimum(days_for(items, level), items.shelf_life_days), begins)
    beyond_life = np.fmax(level - stock_for(items, items.shelf_life_days), 0)
    unsold = np.where(sells, np.minimum(beyond_life, units), units)
    return Lots(begins, ends, unsold, np.where(sells, np.maximum(runs_out, day + ends), runs_out))


def cycle_cost(items: Items, offers: Offers, days: Floats) -> Floats:
    """F: the cost of a cycle this long, without the cost of ordering."""
    years = np.maximum(days / DAYS_A_YEAR, _NO_TIME)
    return years * annual_cost(items._replace(order_cost=np.zeros(1)), offers, years)


def unsold_cost(items: Items, offers: Offers, days: Floats) -> Floats:
    """The cost of a unit that is bought, kept this long and never sold."""
    years, price = days / DAYS_A_YEAR, items.unit_cost * offers.price_share
    kept = _years_kept(items, years)
    financed = kept - offers.over_payments(lambda due: _years_kept(items, np.minimum(years, due)))
    interest = items.capital_rate * financed + offers.advance_interest(items)
    return price + items.holding_cost * kept + price * interest


def fresh_share(items: Items, offers: Offers) -> Floats:
    """What a unit that sells as it comes costs, over its list price. It earns all its credit."""
    interest = offers.advance_interest(items) - items.earned_rate * offers.credit_years
    return offers.price_share * (1 + interest)


def lot_cost(items: Items, offers: Offers, lots: Lots) -> Floats:
    selling = cycle_cost(items, offers, lots.ends) - cycle_cost(items, offers, lots.begins)
    expiring = lots.unsold * unsold_cost(items, offers, lots.ends)
    return np.where(lots.ends > lots.begins, selling, 0) + np.where(lots.unsold > 0, expiring, 0)


def surviving(items: Items, days: Floats) -> Floats:
    """The share of a lot that decay leaves after this long."""
    share: Floats = np.exp(-items.decay_rate * days / DAYS_A_YEAR)
    return share


def _years_kept(items: Items, years: Floats) -> Floats:
    """K: how long a unit is held on average, when decay takes some of it on the way."""
    return np.where(
        items.decay_rate > 0, -np.expm1(-items.decay_rate * years) / items.decay_rate, years
    )
