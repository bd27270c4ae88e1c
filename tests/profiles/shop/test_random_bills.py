"""Random receipts, credit notes, payments and undos, beside a statement kept in whole coins."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import pytest

from engine.money import decimals_of
from profiles.errors import InputError
from profiles.shop import actions, undoing
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import Billing
from profiles.values.typed import read_tier
from tests.creamery import CREAMERY, MONDAY
from tests.shops import Records

TERMS = ("30", "COD", "2/10 net 30", "30/60/90", "40% on order, balance net 45")
TAX_RATES, DEPOSIT, FREIGHT, DISCOUNT = (7, 19, 0), 15, 700, 3  # percentages, and coins


def rounded(coins):
    return int(coins + Fraction(1, 2))


class Statement:
    """One order's, from the facts that stand. It shares no arithmetic with the product."""

    def __init__(self, units, prices, facts):
        self.units, self.prices, self.charge = list(units), list(prices), 0
        self.notes, self.payments, self.start = [], [], None
        for kind, day, *what in facts:
            if kind == "received":
                self.units, self.start = what.pop(0), day
            if kind in ("received", "billed"):
                row, self.prices[row], self.charge, dated = what
                self.start = dated or self.start
            elif kind == "refunded":
                self.notes.append((day, *what))
            elif kind == "paid":
                self.payments.append(what[0])

    def billed(self, units, early):
        values = [rounded(n * price) for n, price in zip(units, self.prices, strict=True)]
        goods = rounded(sum(values) * Fraction(100 - DISCOUNT, 100))
        goods -= rounded(goods * Fraction(2, 100)) * early
        taxed = (rounded(Fraction(value * goods, sum(values) or 1)) for value in values)
        tax = sum(rounded(Fraction(n * r, 100)) for n, r in zip(taxed, TAX_RATES, strict=True))
        return goods + tax + DEPOSIT * sum(units) + FREIGHT + self.charge

    def balance(self, early):
        kept, refunded = list(self.units), 0
        for _, row, units, coins in self.notes:
            before = self.billed(kept, early)
            kept[row] -= units
            refunded += coins or before - self.billed(kept, early)
        return self.billed(self.units, early) - refunded - sum(self.payments)


class Run:
    def __init__(self, library, currency, seed):
        self.rng, self.today = random.Random(f"{currency}{seed}"), MONDAY
        self.scale = 10 ** decimals_of(currency)
        self.records = Records(library, replace(CREAMERY, currency=currency))
        self.ordered, self.facts, self.undone, self.done = {}, {}, {}, Counter()
        for n, terms in enumerate(self.rng.sample(TERMS, 3)):
            texts = {"min_amount": 0, "credit_days": terms, "price_discount": f"{DISCOUNT}%"}
            tier = read_tier(texts | {"freight": FREIGHT / self.scale}).record
            units, prices = zip(
                *((self.rng.randint(5, 40), self.price()) for _ in "abc"), strict=True
            )
            lines = tuple(
                BookedLine(
                    item.name,
                    "",
                    item.unit,
                    count,
                    1,
                    self.money(price),
                    rate / 100,
                    self.money(DEPOSIT),
                )
                for item, count, price, rate in zip(
                    CREAMERY.items, units, prices, TAX_RATES, strict=True
                )
            )
            when, is_early = (MONDAY, MONDAY + timedelta(n)), bool(tier.early_discount)
            self.records.place(
                BookedOrder(f"N{n}", "", currency, *when, lines, (tier,), 1, is_early)
            )
            self.ordered[f"N{n}"] = units, prices

    def price(self):
        return Fraction(self.rng.randint(100, 99_999), 10)  # in coins, to a tenth of one

    def money(self, coins):
        return float(Fraction(coins) / self.scale)

    def step(self):
        rng, key = self.rng, self.rng.choice(list(self.ordered))
        self.today += timedelta(rng.choice([0] * 8 + [1, 2, 5] * 4 + [70]))
        action = rng.choice([self.receive, self.refund, self.pay, self.pay_part, self.undo])
        with suppress(InputError):  # what is refused must change nothing
            with self.records.recording(self.today) as account:
                if key not in account.book.by_key or account.book.by_key[key].is_summary:
                    account.shop.reach(MONDAY)
                fact = action(account, account.book.by_key[key])
            self.done[action.__name__] += 1
            for entry in account.shop.new:
                if entry.kind == "paid" and fact[0] != "paid":  # on the spot
                    fact = "paid", round(entry.fact.amount * self.scale)
                if entry.kind != "undone":
                    self.facts[entry.number] = key, fact[0], entry.day, *fact[1:]
                elif self.undone.pop(fact, None) is None:
                    self.undone[fact] = entry.number

    def receive(self, account, order):
        rng, row, price = self.rng, self.rng.randrange(3), self.price()
        charge, dated = rng.randint(-50, 999), rng.choice([None, self.today + timedelta(3)])
        billed = Billing(
            {order.lines[row]: self.money(price)}, {"Fuel": self.money(charge)}, "7", dated
        )
        if order.received:
            actions.bill(account, [order], billed)
            return "billed", row, price, charge, dated
        units = [rng.randint(1, 45), rng.randint(0, 45), rng.randint(0, 45)]
        got = dict(zip(order.lines, units, strict=True))
        actions.receive(account, [order], self.today, got, None, billed)
        return "received", units, row, price, charge, dated

    def refund(self, account, order):
        row, units = self.rng.randrange(3), self.rng.choice([0, 1, 3, 7])
        coins = self.rng.choice([0, self.rng.randint(1, 9999)])
        actions.refund(account, [order], {order.lines[row]: units}, self.money(coins) or None)
        return "refunded", row, units, coins

    def pay(self, account, order):
        if not (owed := order.bill(self.today).owed):
            raise InputError("paid")
        actions.pay(account, [(order, owed[0])])
        return "paid", round(owed[0].amount * self.scale)

    def pay_part(self, account, order):
        actions.pay_part(account, [order], self.money(coins := self.rng.randint(1, 99_999)))
        return "paid", coins

    def undo(self, account, _order):
        number = self.rng.choice(list(self.facts) or [0])
        undoing.undo(account.shop, [self.undone.get(number, number)])
        return number

    def check(self):
        account, owed = self.records.account(self.today), Counter()
        for order, (pay_by, amount) in account.book.owed(self.today):
            assert amount == round(amount * self.scale) / self.scale != 0
            assert amount > 0 or pay_by >= self.today
            owed[order.key] += round(amount * self.scale)
        account.shop.reach(date.min)  # what was owed came from the opening, and this is the whole
        standing = [fact for number, fact in self.facts.items() if number not in self.undone]
        for key, order in account.book.by_key.items():
            statement = Statement(*self.ordered[key], (f[1:] for f in standing if f[0] == key))
            bill = order.bill(self.today)
            assert owed[key] == statement.balance(early=bool(bill.invoice.early_discount))
            left = bill.total - bill.refunded - sum(each.amount for each in order.paid)
            assert owed[key] == round(left * self.scale)
            if order.pay_early and self.today <= (statement.start or order.delivery) + timedelta(
                10
            ):
                assert bill.invoice.early_discount


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("currency", ["KRW", "$", "KWD"])
def test_billed_less_refunded_less_paid_is_what_is_owed(library, currency, seed):
    run = Run(library, currency, seed)
    for _ in range(70):
        run.step()
        run.check()
    assert len(run.done) == 5
