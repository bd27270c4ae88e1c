"""Items and offers as arrays. A single item is a batch of one.

Items run along the last axis and offers along the first, so that the two broadcast.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import reduce
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.credit import Instalment, advance_share, mean_days, mean_days_of
from engine.model import DAYS_A_YEAR, Item
from engine.model import ROUNDING as ROUNDING
from engine.supplier import Tier

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]

# What an optional field means when it is left out.
UNSET: Mapping[str, float] = {
    "pack_size": 1.0,
    "min_order": 0.0,
    "max_order": np.inf,
    "shelf_life_days": np.inf,
    "lead_time_days": 0.0,
    "safety_days": 0.0,
}

# Overflow is expected far from the optimum, as in the shelf life of an item with none.
quietly = np.errstate(all="ignore")


class Items(NamedTuple):
    """A column for each number of `Item`, all of one length."""

    annual_demand: Floats
    order_cost: Floats
    unit_cost: Floats
    holding_cost: Floats
    capital_rate: Floats
    earned_rate: Floats
    decay_rate: Floats
    pack_size: Floats
    min_order: Floats
    max_order: Floats
    shelf_life_days: Floats
    lead_time_days: Floats
    safety_days: Floats

    @classmethod
    def of(cls, *items: Item) -> Self:
        rows = [
            [UNSET[key] if (value := getattr(item, key)) is None else value for key in cls._fields]
            for item in items
        ]
        columns = cls(*np.array(rows, dtype=float).reshape(-1, len(cls._fields)).T.copy())
        columns.lead_time_days[:] = [item.lead_days for item in items]
        return columns

    @property
    def size(self) -> int:
        return len(self.annual_demand)

    def take(self, rows: slice | Ints | Bools) -> "Items":
        return Items(*(column[rows] for column in self))


class PriceBreaks(NamedTuple):
    """Items' all-units price breaks: a row for each one's first, its second, and so on."""

    min_quantity: Floats  # infinite where an item has no more
    unit_cost: Floats

    @classmethod
    def of(cls, *items: Item) -> Self:
        most = max((len(item.price_breaks) for item in items), default=0)
        table = np.full((2, most, len(items)), np.inf)
        for column, item in enumerate(items):
            if item.price_breaks:
                table[:, : len(item.price_breaks), column] = np.transpose(item.price_breaks)
        return cls(*table)

    @property
    def any(self) -> bool:
        return bool(self.min_quantity.size)

    def take(self, rows: slice | Ints) -> "PriceBreaks":
        return PriceBreaks(*(part[:, rows] for part in self)) if self.any else self

    def priced(self, items: Items, units: Floats) -> Items:
        """The items at the list prices of lines of so many units."""
        for least, price in zip(*self, strict=True):
            reached = units * (1 + ROUNDING) >= least
            items = items._replace(unit_cost=np.where(reached, price, items.unit_cost))
        return items

    def bands(self, items: Items) -> Iterator[tuple[Floats, Floats | float, Floats | float]]:
        """Each list price, with the quantities from which and up to which it holds."""
        starts, ends = (0.0, *self.min_quantity), (*self.min_quantity, np.inf)
        for price, start, end in zip((items.unit_cost, *self.unit_cost), starts, ends, strict=True):
            yield np.minimum(price, items.unit_cost), start, end


NO_BREAKS = PriceBreaks.of()


class Offer(NamedTuple):
    """One way to pay: a tier at term, or a tier's early-payment discount."""

    tier: int
    pay_early: bool
    min_amount: float
    price_share: float  # of the list price
    pay_days: float  # on average, where there are instalments
    freight: float
    instalments: tuple[Instalment, ...] = ()

    def days_to_pay(self, item: Item) -> float:
        """From delivery, on average. An advance is paid before it, so this may be below 0."""
        return self.pay_days - advance_share(self.instalments) * item.lead_days


def offers_of(tiers: Sequence[Tier], min_order_value: float = 0.0) -> list[Offer]:
    """Every offer, in the order that settles ties: higher tiers first, paying at term first."""
    offers = []
    for number, tier in reversed(list(enumerate(tiers, 1))):
        least, freight = max(tier.min_amount, min_order_value), tier.freight or 0.0
        share = 1 - (tier.price_discount or 0.0)
        offers.append(
            Offer(number, False, least, share, tier.credit_days, freight, tier.instalments)
        )
        if tier.early_discount:
            share *= 1 - tier.early_discount
            parts = tier.early_instalments
            days = mean_days(parts) if parts else tier.early_days or 0.0
            offers.append(Offer(number, True, least, share, days, freight, parts))
    return offers


class Offers(NamedTuple):
    """A row for each offer. A search may give the terms a column for each trial."""

    tier: Ints
    pay_early: Bools
    min_amount: Floats
    price_share: Floats
    credit_years: Floats  # the mean, where there are instalments
    freight: Floats
    advance: Floats  # the share that is paid on ordering, which has a credit of 0 besides
    # These have a last axis for the instalments, which is empty where each offer is paid at once.
    shares: Floats
    years_past_mean: Floats

    @classmethod
    def of(cls, offers: Sequence[Offer], delivery: date | None = None) -> Self:
        """With the credit that a delivery on this date gets, or else that of a year's mean."""
        numbers = [(*offer[:-1], advance_share(offer.instalments)) for offer in offers]
        tier, early, amount, share, days, freight, advance = np.array(numbers, dtype=float).T
        most = max(len(offer.instalments) for offer in offers)
        shares, past_mean = np.zeros((2, len(offers), 1, most if most > 1 else 0))
        shares[..., :1] = 1
        for row, offer in enumerate(offers):
            if not offer.instalments:
                continue
            parts, rules = zip(*offer.instalments, strict=True)
            due = [rule.days_for(delivery) if delivery else mean_days_of(rule) for rule in rules]
            if delivery:
                days[row] = np.dot(parts, due)
            if len(parts) > 1:
                shares[row, 0, : len(parts)] = parts
                past_mean[row, 0, : len(parts)] = np.subtract(due, np.dot(parts, due))
        return cls(
            tier.astype(np.intp),
            early.astype(bool),
            amount[:, None],
            share[:, None],
            days[:, None] / DAYS_A_YEAR,
            freight[:, None],
            advance[:, None],
            shares,
            past_mean / DAYS_A_YEAR,
        )

    def take(self, rows: Ints | int) -> "Offers":
        return Offers._make(column[rows] for column in self)

    def instalments(self) -> list[tuple[Floats, Floats]]:
        """Each one's share of the invoice, and its credit in years."""
        return [
            (self.shares[..., n], np.maximum(self.credit_years + self.years_past_mean[..., n], 0))
            for n in range(self.shares.shape[-1])
        ]

    def advance_interest(self, items: Items) -> Floats | float:
        """What paying on ordering costs until the delivery, as a share of the price: R·L."""
        if not self.advance.any():
            return 0.0
        return self.advance * items.capital_rate * items.lead_time_days / DAYS_A_YEAR

    def over_payments(self, of_credit: Callable[[Floats], Floats]) -> Floats:
        """Something that depends on the years of credit, weighted by the instalments' shares."""
        if not self.shares.size:
            return of_credit(self.credit_years)
        return reduce(np.add, (share * of_credit(years) for share, years in self.instalments()))


class OfferTable(NamedTuple):
    """Many suppliers' offers: a column for each supplier, padded with repeats of its last."""

    counts: Ints
    offers: Offers

    @classmethod
    def of(cls, suppliers: Sequence[Sequence[Offer]]) -> Self:
        counts = np.array([len(offers) for offers in suppliers])
        every = Offers.of([offer for offers in suppliers for offer in offers])
        places = np.minimum(np.arange(counts.max())[:, None], counts - 1)
        tier, early, *terms = every.take(np.cumsum(counts) - counts + places)
        return cls(counts, Offers._make([tier, early, *(part[:, :, 0] for part in terms)]))

    def take(self, suppliers: Ints) -> Offers:
        """The offers of items from these suppliers, with a column for each item."""
        most = self.counts[suppliers].max()
        columns = suppliers[:1] if (suppliers == suppliers[0]).all() else suppliers
        return Offers._make(part[:most].take(columns, axis=1) for part in self.offers)


def cheapest(cost: Floats, quantity: Floats) -> Ints:
    """The row of each column's least cost. Ties go to the smaller quantity, then the first row."""
    least = np.fmin.reduce(cost, axis=0)
    tied = cost <= least + ROUNDING * np.abs(least)
    rows: Ints = np.where(tied, quantity, np.inf).argmin(axis=0)
    return rows
