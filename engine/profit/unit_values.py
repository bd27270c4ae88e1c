"""What a unit of each item sells for, what one costs in the long run, and what a new one earns.

A unit that sells before the next delivery earns its price. One that sells later only saves buying
it then, and one that expires earns its salvage. Each costs what the paper's F says of its age.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints, Items, Offers
from engine.joint.lots import (
    cycle_cost,
    days_for,
    fresh_share,
    lot_cost,
    receive,
    stock_for,
    surviving,
    unsold_cost,
)
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR
from engine.profit.stock import ExpectedStock

TRACE = 1e-9
_LONGEST_LIFE = 730  # days: what is unsold by then is written off
_LIVES = np.append(np.arange(1, 28), np.geomspace(28, _LONGEST_LIFE, 20).round())  # told apart
_AGES = np.array(
    [1, 2, 4, 8, 16, 32, 80, 240]
)  # by which sales are added up, besides each next delivery


class UnitValues:
    """For each item."""

    def __init__(self, data: ProblemData, rate: Floats) -> None:
        """`rate` is of sales, on an average day."""
        listed, offers = data.request.supplier.items, data.terms.offers
        self.data, self.rate = data, rate
        self.selling: Floats = np.array([x.selling_price for x in listed], dtype=float)  # or NaN
        salvage = np.array([item.salvage_value or 0.0 for item in listed])
        # The cost of a unit that sold as it came, or less with a price break that pays.
        self.floor: Floats = fresh_cost(data, offers).min(axis=0)
        self.salvage: Floats = np.minimum(salvage, self.floor)
        for packs in data.break_packs:
            self.floor = np.fmin(self.floor, self.of_lines(offers, packs)[1].min(axis=0))
        self.salvage = np.minimum(salvage, self.floor)  # or it would pay to buy without end

    def of_lines(self, offers: Offers, packs: Floats) -> tuple[Floats, Floats]:
        """Of this size, in turn: the days each would take to sell, and a sold unit's cost."""
        data, packs = self.data, np.maximum(packs, self.data.fewest_packs)
        rate, units = np.maximum(self.rate, TRACE), packs * data.items.pack_size
        items = data.priced(packs)._replace(annual_demand=rate * DAYS_A_YEAR)
        lots = receive(items, np.zeros(1), 0, units)
        salvage = lots.unsold * self.salvage * surviving(items, lots.ends)
        mean = (data.line_cost + lot_cost(items, offers, lots) - salvage) / (rate * lots.ends)
        return days_for(items, units), np.where(packs <= data.most_packs, mean, np.inf)


class Earnings(NamedTuple):
    """Of a unit as bought: by age, trial and item, or the last two. A trial is a gap on an offer.

    Those by age are weights on the units that are used by that age.
    """

    earns: Floats  # over one that is never sold
    sells: Floats  # before the next delivery
    sells_ever: Floats
    unsold: Floats
    margin: Floats  # on a sale, over the floor
    offer: Ints
    cover: Ints  # the place of its gap

    def take(self, rows: slice | list[int]) -> "Earnings":
        trials = (part[:, rows] for part in self[:3]), (part[rows] for part in self[3:])
        return Earnings._make(part for parts in trials for part in parts)


class Valuer:
    """Works out `Earnings`, which are the same for most of a plan's orders."""

    def __init__(self, stock: ExpectedStock, values: UnitValues, priced: Bools) -> None:
        self._data, self._values, listed = values.data, values, values.data.request.supplier.items
        self._items = values.data.items._replace(annual_demand=stock.unit_items.annual_demand)
        self._selling: Floats = np.where(priced, values.selling, np.nan)
        lives = _LIVES[np.searchsorted(_LIVES, stock.life, "right") - 1]
        is_dated = [bool(item.price_changes) for item in listed]  # so all of its life may be used
        self.life: Floats = np.where(is_dated, np.minimum(stock.life, _LONGEST_LIFE), lives)
        self.spoils: Bools = self.life < _LONGEST_LIFE
        self.salvage: Floats = values.salvage * surviving(self._items, self.life)
        self.taxed: Floats = np.array([1 + (item.tax_rate or 0.0) for item in listed])
        self.deposit: Floats = np.array([item.deposit or 0.0 for item in listed])
        share = self._data.terms.offers.price_share
        goods: Floats = self._items.unit_cost * share
        self.cash: Floats = goods * self.taxed + self.deposit  # for a unit, by offer
        self._own_cycle = np.array([*map(self._data.own_cycle, range(len(share)))])
        self._kept = lru_cache(maxsize=8)(self.earnings)
        self._on_terms = lru_cache(maxsize=1)(self._lines_on_terms)

    def of(self, day: float, gaps: Ints, price: float, free: float) -> tuple[Ints, Earnings]:
        """With the ages. Cash has a `price`, in orders that come before the day `free`."""
        dated = day if self._data.terms.by_calendar else 0
        return self._kept(dated, tuple(gaps.tolist()), price, free - day if price else 0)

    def earnings(
        self,
        day: float,
        days: tuple[int, ...],
        price: float,
        free: float,
        premium: Callable[[Floats, Floats], Floats] | None = None,
        more_ages: tuple[float, ...] = (),
    ) -> tuple[Ints, Earnings]:
        """Arrays are by age, gap, offer and item.

        Given the days of the next delivery and of a sale, the `premium` is a change in its price.
        """
        items, terms = self._items, self._data.terms.on(day)
        longest = max(self.life.max(), days[-1])
        ages = np.array(
            sorted({0, *days, *(x for x in (*_AGES, *more_ages) if x < longest), longest})
        )
        lived, gaps = (
            np.minimum(ages[:, None, None, None], self.life),
            np.array(days)[:, None, None],
        )
        bought = np.maximum(np.diff(stock_for(items, lived), axis=0), TRACE)
        sells = np.diff(lived, axis=0) / bought  # the share that does not decay first
        costs = np.diff(cycle_cost(items, terms, lived), axis=0) / bought
        later, cash = self._cost_if_bought_later(day, lived, gaps), price * self.cash
        selling = np.where(np.isnan(self._selling), later[0] + cash, self._selling)
        if price:
            later = np.minimum(later + cash * (ages[1:, None, None, None] <= free), selling)
        if premium:
            more = premium(day + gaps, day + (lived[1:] + lived[:-1]) / 2)
            # Over a whole cover, the interest that is due after the credit counts too.
            unpaid = np.maximum(gaps / DAYS_A_YEAR - terms.credit_years, 0) * (more > 0)
            more = more + unpaid * items.unit_cost * (items.capital_rate - items.earned_rate)
            later = np.fmin(later + more, np.maximum(self._selling, later))
            selling = selling + np.isnan(self._selling) * np.maximum(more.max(axis=0), 0)
        in_cover = ages[1:, None, None, None] <= gaps
        unsold = self.salvage - unsold_cost(items, terms, self.life)
        earns = np.where(in_cover, selling, later) * sells - costs - unsold

        def by_trial(figures: Floats) -> Floats:
            return np.broadcast_to(figures, earns.shape[1:]).reshape(-1, items.size)

        def by_age(weights: Floats) -> Floats:
            totals = -np.diff(weights, axis=0, append=0)
            return np.broadcast_to(totals, earns.shape).reshape(len(earns), -1, items.size)

        margin = selling - self._values.floor  # a stand-in price must cancel out, even below 0
        margin = np.where(np.isnan(self._selling), margin, np.maximum(margin, 0))
        cover, offer = np.indices(earns.shape[1:3]).reshape(2, -1)
        weights = map(by_age, (earns, sells * in_cover, sells))
        earnings = Earnings._make(
            [*weights, by_trial(unsold - cash), by_trial(margin), offer, cover]
        )
        return lived[1:, 0, 0].astype(np.intp), earnings

    def _cost_if_bought_later(self, day: float, ages: Floats, gaps: Ints) -> Floats:
        """What a unit that is carried over saves, by the age at which it sells.

        A line that covers several deliveries does so at its mean cost: it may have a cost of its
        own, a least size or a price break. Any other unit would come with the next delivery.
        """
        data, items, terms = self._data, self._items, self._data.terms.on(day)
        fresh, lines = self._on_terms(day)
        kept = np.clip((ages[1:] + ages[:-1]) / 2 - gaps, 0, gaps) / DAYS_A_YEAR
        cycle = np.minimum(np.rint(self._own_cycle / gaps) * gaps, self.life)
        line_cost = data.line_cost / np.maximum(self._values.rate, TRACE)
        shared = (line_cost + cycle_cost(items, terms, cycle)) / cycle
        usual = np.where(cycle > gaps, shared, fresh + kept * keeping_cost(items))
        least = np.where(np.isnan(self._selling), 2 * fresh, np.maximum(self._selling, fresh))
        for lasts, mean, saved in lines:
            cost = np.where(lasts > np.maximum(cycle, gaps), mean, usual - saved)
            least = np.where(mean < np.inf, np.minimum(least, cost), least)
        if data.terms.by_calendar:  # the next delivery has a credit of its own
            then = [fresh_cost(data, data.terms.on(day + gap)) for gap in gaps.ravel().tolist()]
            least = least + np.array(then) - fresh
        return np.broadcast_to(least, usual.shape)

    def _lines_on_terms(self, day: float) -> tuple[Floats, list[tuple[Floats, ...]]]:
        """A fresh unit's cost; and for the least line and each break, its days, cost and saving."""
        data, terms = self._data, self._data.terms.on(day)
        fresh, cost = fresh_cost(data, terms), data.items.unit_cost
        lines: list[tuple[Floats, ...]] = [
            (
                *self._values.of_lines(terms, packs),
                fresh * (1 - data.priced(packs).unit_cost / cost),
            )
            for packs in (data.fewest_packs, *data.break_packs)
        ]
        return fresh, lines


def fresh_cost(data: ProblemData, offers: Offers) -> Floats:
    """Of a unit that sells as it comes, and so earns interest for all of its credit."""
    return data.items.unit_cost * fresh_share(data.items, offers)


def keeping_cost(items: Items) -> Floats:
    """Of a unit for a year, roughly: holding, decay and interest."""
    return items.holding_cost + items.unit_cost * (items.decay_rate + items.earned_rate)
