"""Random weeks in a shop, beside a model that is only a shelf, a list of orders and a purse.

The model counts in grams and cents. Nothing sells, so every gram can be accounted for.
"""

from dataclasses import dataclass, replace
from datetime import timedelta

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from engine import Tier
from engine.credit import DueRule, Instalment
from profiles.shop import document
from profiles.shop.archive import without_old_orders
from profiles.shop.book import Book
from profiles.shop.counting import record_counts
from profiles.shop.counts import Batch, Counted
from profiles.shop.deliveries import receiving_all
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.planning import plan_from
from profiles.supplier.profile import Profile
from tests.creamery import MONDAY

GRAMS = {"kg": 1000, "500 g bag": 500, "g": 1}
CENTS_A_KG, FREIGHT_CENTS = (200, 350), 700
HALVES = tuple(Instalment(0.5, DueRule(days)) for days in (10, 40))
TIERS = (Tier(0, 0, freight=FREIGHT_CENTS / 100, instalments=HALVES),)
ROWS, KILOS, ANY = st.sampled_from([0, 1]), st.integers(1, 40), st.integers(0, 50)


@dataclass
class Delivery:
    key: str
    due: object
    kilos: list
    freight: int
    paid: int = 0

    @property
    def cents(self):
        return self.freight + sum(
            n * price for n, price in zip(self.kilos, CENTS_A_KG, strict=True)
        )


class Shop(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.today, self.book = MONDAY, Book()
        self.names, self.units = ["Rice", "Flour"], ["kg", "kg"]
        self.shelf, self.deliveries = [0, 0], []
        self.awaited = []  # the others are on the shelf

    @property
    def profile(self):
        rates = {"holding_cost": 1e-4, "capital_rate": 0.1, "earned_rate": 0.0, "decay_rate": 0.0}
        listed = tuple(
            {"name": name, "code": f"C{row}", "unit": unit, "annual_demand": 1e-6, **rates}
            | {"unit_cost": CENTS_A_KG[row] * GRAMS[unit] / 100_000}
            for row, (name, unit) in enumerate(zip(self.names, self.units, strict=True))
        )
        return Profile("Mill", TIERS, listed, delivery_cost=1.0)

    def in_units(self, row, kilos):
        return kilos * 1000 / GRAMS[self.units[row]]

    def booked(self, delivery):
        return next(order for order in self.book.orders if order.key == delivery.key)

    def save(self, book):
        self.book = document.parse(
            document.dump(without_old_orders(book, self.today, "a.jsonl")[0])
        )

    def shelve(self, delivery):
        self.awaited.remove(delivery)
        self.shelf = [had + n for had, n in zip(self.shelf, delivery.kilos, strict=True)]

    @rule(days=st.sampled_from([1, 1, 2, 3, 7, 60]))
    def wait(self, days):
        self.today += timedelta(days)
        for delivery in [each for each in self.awaited if each.due < self.today]:
            self.shelve(delivery)  # nobody received it, so it came on its day

    @rule(row=ROWS, kilos=KILOS)
    def count(self, row, kilos):
        """With what was received today, unless another delivery is still to come that day."""
        is_waiting = any(each.due == self.today for each in self.awaited)
        today = [self.booked(each) for each in self.deliveries if each.due == self.today]
        if is_waiting and any(order.received for order in today):
            return
        count = Counted.of(self.profile.items[row], self.today, [Batch(self.in_units(row, kilos))])
        self.save(record_counts(self.book, self.profile, [count], self.today, not is_waiting))
        self.shelf[row] = kilos

    @rule(ahead=st.integers(1, 6), kilos=st.tuples(KILOS, KILOS), exports=st.integers(0, 2))
    def place(self, ahead, kilos, exports):
        if self.book.is_taken(due := self.today + timedelta(ahead)):
            return
        book, items = self.book, self.profile.items
        lines = tuple(BookedLine.of(items[row], self.in_units(row, kilos[row])) for row in (0, 1))
        for _ in range(exports + 1):
            number = book.number_for(due, "mill")
            order = BookedOrder(number, "Mill", "", self.today, due, lines, TIERS, 1, False)
            book = book.sending(order)
        assert all(each.key != number for each in self.deliveries)
        self.save(book.placing(order, book))
        self.deliveries.append(Delivery(number, due, list(kilos), FREIGHT_CENTS))
        self.awaited.append(self.deliveries[-1])

    @precondition(lambda self: self.awaited)
    @rule(which=ANY, row=ROWS, short=st.integers(0, 9), wait=st.integers(0, 5), undo=st.booleans())
    def receive(self, which, row, short, wait, undo):
        delivery = self.awaited[which % len(self.awaited)]
        short = max(min(short, delivery.kilos[row] - 1), 0)
        got = {row: self.in_units(row, delivery.kilos[row] - short)} if short else {}
        rest = self.today + timedelta(wait) if short and wait else None
        order = self.booked(delivery)
        book = receiving_all(self.book, self.profile, [order], self.today, got, rest)
        if undo:
            assert book.undoing_receipt(book.current(order)) == self.book
            return
        self.save(book)
        delivery.kilos[row] -= short
        delivery.due = self.today
        self.shelve(delivery)
        if rest:
            kilos = [short if each == row else 0 for each in (0, 1)]
            self.deliveries.append(Delivery(book.backorder_of(order).key, rest, kilos, 0))
            self.awaited.append(self.deliveries[-1])

    @precondition(lambda self: self.awaited)
    @rule(which=ANY, ahead=st.integers(1, 6))
    def delay(self, which, ahead):
        delivery = self.awaited[which % len(self.awaited)]
        delivery.due = self.today + timedelta(ahead)
        self.save(self.book.moving(self.booked(delivery), delivery.due))

    @precondition(lambda self: self.awaited)
    @rule(which=ANY)
    def cancel(self, which):
        order = self.booked(delivery := self.awaited[which % len(self.awaited)])
        if not order.paid:
            self.save(self.book.correcting(order, replace(order, cancelled=True)))
            self.awaited.remove(delivery)
            self.deliveries.remove(delivery)

    @precondition(lambda self: self.book.owed(self.today))
    @rule(which=ANY, undo=st.booleans())
    def pay(self, which, undo):
        owed = self.book.owed(self.today)
        order = owed[which % len(owed)][0]
        book = self.book.paying(order, self.today)
        if undo:
            assert book.undoing_payment(book.current(order)) == self.book
            return
        self.save(book)
        delivery = next(each for each in self.deliveries if each.key == order.key)
        delivery.paid += round(100 * book.current(order).paid[-1].amount)

    @rule(row=ROWS, by_hand=st.booleans())
    def rename(self, row, by_hand):
        if not by_hand:
            self.save(self.book.renaming({self.names[row]: f"{self.names[row]}+"}))
        self.names[row] += "+"

    @rule(row=ROWS, unit=st.sampled_from(list(GRAMS)))
    def change_unit(self, row, unit):
        self.units[row] = unit

    @invariant()
    def nothing_is_counted_twice_or_lost(self):
        for row, stock in enumerate(plan_from(self.profile, self.book, self.today, 1).stock):
            coming = sum(each.kilos[row] for each in self.awaited if each.due > self.today)
            here = self.shelf[row] + sum(each.kilos[row] for each in self.awaited) - coming
            wanted = self.in_units(row, here), self.in_units(row, coming)
            assert (stock.on_hand, stock.on_order) == pytest.approx(wanted, abs=1e-3)

    @invariant()
    def the_bills_add_up(self):
        owed = dict.fromkeys((each.key for each in self.deliveries), 0)
        for order, payment in self.book.owed(self.today):
            owed[order.key] += round(100 * payment.amount)
        assert owed == {each.key: each.cents - each.paid for each in self.deliveries}


TestShop = Shop.TestCase
TestShop.settings = settings(max_examples=25, stateful_step_count=50)
