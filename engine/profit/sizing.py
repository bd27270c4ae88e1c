"""What holds for all of a supplier's orders: its items' rules, and the covers to try."""

from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import NEVER, whole_numbers
from engine.model import DAYS_A_YEAR
from engine.profit.dated_prices import DatedPrices
from engine.profit.lines import Lines
from engine.profit.month_end import MonthEnd
from engine.profit.new_lot import NewLot
from engine.profit.stock import ExpectedStock
from engine.profit.unit_values import TRACE, Valuer, keeping_cost

_COVERS, _LONGEST_COVER = 7, 200  # that are tried; days
_AGES_AHEAD = 128  # at which a unit that is bought ahead is weighed
_NEGLIGIBLE = 1e-6  # of a pack
KEPT_IN_STOCK = 0.5  # of its cost: what not running out is worth, where no margin decides that


class Cash(NamedTuple):
    """What is left of a budget, for the orders that come before the day `free`."""

    left: float = np.inf
    price: float = 0.0  # what each unit of it must earn
    free: float = 0.0
    share: float = 1.0  # of what it would cost, that an order before the last may take


NO_BUDGET = Cash()


class Sizer:
    """At the prices of one period."""

    def __init__(
        self, stock: ExpectedStock, steady: Bools, service: float, prices: DatedPrices, period: int
    ) -> None:
        """The `steady` items have a certain demand, and keep their safety stock."""
        self.prices, self.period, self._falls = prices, period, prices.falls(period)
        self.values = values = prices.values[period]
        data, items = values.data, values.data.items
        self.data, self.stock, self.steady, self.service = data, stock, steady, service
        self.valuer = Valuer(stock, values, ~steady)
        self.by_fill_rate = ~steady & np.isnan(values.selling)
        self.not_bought: Bools = ~steady & self._never_pays()
        self.first_day = np.where(self.not_bought, NEVER, data.first_day)
        self.safety = items.safety_days * steady
        # What a lost sale costs. With no selling price, half the cost stands in.
        margin = np.maximum(values.selling - values.floor, 0)
        self.margin: Floats = np.where(np.isnan(margin), KEPT_IN_STOCK * items.unit_cost, margin)
        self.worth = KEPT_IN_STOCK + self.margin / self.valuer.cash.max(axis=0)
        self.daily_value = values.rate @ items.unit_cost + TRACE
        self.month_end = MonthEnd(data, values.rate) if data.terms.by_calendar else None
        self._spread = cache(self._days_to_try)

    def _never_pays(self) -> Bools:
        """Items that have stopped selling, or whose smallest line is sure to lose."""
        items, values, forecast = self.data.items, self.values, self.stock.forecast
        units = self.data.fewest_packs * items.pack_size
        busiest = np.maximum(forecast.weekdays.max(axis=0), 1)
        for event in forecast.events:
            busiest[event.items] *= max(event.factor, 1)
        sold = np.minimum(values.rate * items.shelf_life_days * busiest, units)
        loses = sold * (values.selling - values.salvage) < units * (values.floor - values.salvage)
        never: Bools = (values.rate <= 0) | loses
        return never

    def _days_to_try(self, first: float) -> Floats:
        """To well past both the economic order interval and the days that fill the top tier."""
        data, items, rate = self.data, self.data.items, self.values.rate
        ordering = data.delivery_cost + data.terms.freight.max()
        # Keeping is reckoned within the credit, unless interest after it is most of the cost.
        keeping, financed = rate @ keeping_cost(items), rate @ self.prices.keeping * DAYS_A_YEAR
        economic = np.sqrt(2 * ordering * DAYS_A_YEAR / (max(keeping, 0.7 * financed) + TRACE))
        lives = self.stock.life[rate > 0]
        longest = 1.5 * max(economic, data.least_value.max() / self.daily_value)
        longest = min(longest, lives.max(initial=1), _LONGEST_COVER)
        shortest = min(economic, lives.min(initial=longest), longest) / 2
        return np.geomspace(max(shortest, first), max(np.ceil(longest), first), _COVERS).round()

    def gaps(self, day: float, *others: float) -> Ints:
        """The days after which the next delivery might come."""
        calendar = self.data.calendar
        first = float(calendar.first_after(day))
        days = calendar.first_after(np.append(day + self._spread(first - day) - 1, first))
        more = [
            *others,
            *self._falls,
            *(self.month_end.turns(day, days.max()) if self.month_end else ()),
        ]
        days = np.append(days, [first, *(x for x in more if day < x <= 2 * days.max() - day)])
        return whole_numbers(np.minimum(days - day, 2 * _LONGEST_COVER)).astype(np.intp)

    def days_of_trade(self, lot: NewLot) -> Floats:
        days: Floats = (lot.demand @ self.data.items.unit_cost + TRACE) / self.daily_value
        return days

    def premium(self, first: Floats | float, sold: Floats) -> Floats:
        return self.prices.premium(self.period, first, sold)

    def overpaid(self, lot: NewLot) -> Floats:
        """By cover: on the sales that a cheaper delivery could have served."""
        if not self._falls:
            return np.zeros(1)
        less = np.minimum(self.premium(lot.day + 1, lot.day + lot.gaps[:, None] - 0.5), 0)
        money: Floats = -(np.diff(lot.short, axis=0, prepend=0) * less).sum(axis=1).cumsum()
        return money

    def lines(
        self, day: float, placed: Floats, gaps: Ints, cash: Cash, rising: Bools | None = None
    ) -> Lines:
        """A fall in price is always waited for, but only the `rising` items are bought ahead."""

        def premium(first: Floats, sold: Floats) -> Floats:
            more = self.premium(first, sold)
            return np.where(False if rising is None else rising, more, np.minimum(more, 0))

        if rising is None and not self._falls:
            ages, earnings = self.valuer.of(day, gaps, cash.price, cash.free)
        else:
            more = [fall - day for fall in self._falls if fall > day]
            if rising is not None:
                last = np.sqrt(np.maximum(self.valuer.life[rising].max(), gaps[0]))
                more += (np.linspace(np.sqrt(gaps[0]), last, _AGES_AHEAD) ** 2).round().tolist()
            ages, earnings = self.valuer.earnings(
                day, tuple(gaps.tolist()), cash.price, cash.free - day, premium, tuple(more)
            )
        lot = NewLot(self.stock, day, placed, gaps, ages, self.safety)
        return Lines(self.data, self.valuer, lot, earnings)

    def needed(self, lot: NewLot, *, safely: bool) -> Floats:
        """The fewest packs with which each steady item lasts for each gap, or for all its life."""
        packs = lot.needed(self.valuer.life, safely=safely) / self.data.items.pack_size
        whole: Floats = np.ceil(packs - _NEGLIGIBLE) * self.steady * (self.first_day <= lot.day)
        return np.maximum(whole, 0)

    def margin_at(self, price: float) -> Floats:
        """What a lost sale costs, less the price of the cash that it would have taken."""
        if not price:
            return self.margin + TRACE
        cash, is_kept = self.valuer.cash.min(axis=0), self.steady | self.by_fill_rate
        margin: Floats = np.maximum(
            np.where(is_kept, self.worth * cash, self.margin) - price * cash, 0
        )
        return margin
