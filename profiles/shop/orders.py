"""One delivery of an order: what was asked for, what came, and what is owed for it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine import Item, Tier
from engine.arrays import ROUNDING, Floats
from engine.billing import (
    Invoice,
    Payment,
    deposit_on,
    invoice_for,
    payments_for,
    sum_of_lines,
    tax_on,
)
from engine.cost import to_cents


class BookedLine(NamedTuple):
    item: str
    code: str
    unit: str
    quantity: float  # as ordered, in units
    pack_size: float  # 1 for single units
    unit_cost: float  # at list price
    tax_rate: float = 0.0
    deposit: float = 0.0  # a unit
    received: float | None = None  # only where that differs from `quantity`

    @classmethod
    def of(cls, item: Item, quantity: float) -> Self:
        prices = item.price_at(quantity), item.tax_rate or 0.0, item.deposit or 0.0
        return cls(item.name, item.code, item.unit, quantity, item.pack_size or 1.0, *prices)

    @property
    def packs(self) -> float:
        """Whole, but where part of a pack came."""
        return float(f"{self.quantity / self.pack_size:.12g}")

    @property
    def value(self) -> float:
        return float(to_cents(self.quantity * self.unit_cost))


class Paid(NamedTuple):
    day: date
    amount: float


class Bill(NamedTuple):
    """A delivery's bill as it stands on some day."""

    invoice: Invoice  # with no early discount, once that is missed
    tax: float
    deposit: float
    payments: tuple[Payment, ...]  # as the terms have them
    owed: tuple[Payment, ...]  # those not yet paid. An amount below 0 is a credit

    @property
    def total(self) -> float:
        return round(self.invoice.total + self.tax + self.deposit, 2)


@dataclass(frozen=True)
class BookedOrder:
    """It holds its own prices and terms, so later changes to the profile leave it alone."""

    number: str
    supplier: str
    currency: str
    ordered: date
    delivery: date  # when it is due
    lines: tuple[BookedLine, ...]
    tiers: tuple[Tier, ...]  # all of that day's, since a correction may change which applies
    tier: int  # counted from 1
    pay_early: bool
    cancelled: bool = False
    part: int = 1  # from 2, the backorder of the part before
    moved_from: tuple[date, ...] = ()  # the days on which it was due before
    received: date | None = None
    # None for an order of format 1, which kept no payments: it counts as paid after its term.
    paid: tuple[Paid, ...] | None = ()
    is_summary: bool = False  # its lines are archived, and these only add up to the same bill

    @property
    def key(self) -> str:
        return self.number if self.part == 1 else f"{self.number}/{self.part}"

    @property
    def arrival(self) -> date:
        """An order that nobody has received counts as come on its day."""
        return self.received or self.delivery

    @cached_property
    def came(self) -> tuple[BookedLine, ...]:
        """The lines that the stock and the bill follow."""
        if not self.received:
            return self.lines
        lines = (
            line if line.received is None else line._replace(quantity=line.received, received=None)
            for line in self.lines
        )
        return tuple(line for line in lines if line.quantity)

    @property
    def terms(self) -> Tier:
        """A short delivery keeps the order's tier, and a backorder pays no second freight."""
        tier = self.tiers[self.tier - 1]
        return tier if self.part == 1 else replace(tier, freight=None)

    @cached_property
    def agreed(self) -> Bill:
        """The bill, if it is paid as planned."""
        return self._bill(pay_early=self.pay_early)

    @property
    def invoice(self) -> Invoice:
        return self.agreed.invoice

    @cached_property
    def pay_by(self) -> date:
        """The first day to pay: with `pay_early`, the last day of the discount."""
        return self._payments(0, pay_early=self.pay_early)[0].pay_by

    @cached_property
    def due_at_term(self) -> date:
        """The last day to pay."""
        return self._payments(0, pay_early=False)[-1].pay_by

    def bill(self, today: date) -> Bill:
        if self.cancelled or (self.paid is None and self.due_at_term < today):
            return self.agreed._replace(owed=())
        first_paid = self.paid[0].day if self.paid else today
        is_missed = self.pay_early and first_paid > self.pay_by
        bill = self._bill(pay_early=False) if is_missed else self.agreed
        paid = self.paid or ()
        # The last payment takes up any change to the bill since the earlier ones were made.
        owed = bill.payments[len(paid) : -1]
        rest = round(bill.total - sum(amount for _, amount in (*paid, *owed)), 2)
        last = [Payment(bill.payments[-1].pay_by, rest)] if rest else []
        return bill._replace(owed=(*owed, *last))

    def as_ordered(self) -> Self:
        lines = tuple(line._replace(received=None) for line in self.lines)
        return replace(self, lines=lines, received=None)

    def with_line(self, line: BookedLine) -> Self:
        """With an item's line changed, added or, at 0 units, dropped.

        It keeps its offer unless its value moves into another tier.
        """
        by_item = {each.item: each for each in self.lines} | {line.item: line}
        lines = tuple(each for each in by_item.values() if each.quantity)
        reached = self._tier_reached(lines)
        if self.part > 1 or reached == self._tier_reached(self.lines):
            return replace(self, lines=lines)
        early = self.pay_early and bool(self.tiers[reached - 1].early_discount)
        return replace(self, lines=lines, tier=reached, pay_early=early)

    def _bill(self, *, pay_early: bool) -> Bill:
        values = to_cents(_values(self.came))
        invoice = invoice_for(float(values.sum()), self.terms, pay_early=pay_early)
        rates = (line.tax_rate for line in self.came)
        tax = tax_on(zip(values.tolist(), rates, strict=True), invoice)
        deposit = deposit_on((line.quantity, line.deposit) for line in self.came)
        total = invoice.total + tax + deposit
        payments = self._payments(total, pay_early=pay_early)
        return Bill(invoice, tax, deposit, payments, payments)

    def _payments(self, total: float, *, pay_early: bool) -> tuple[Payment, ...]:
        return payments_for(
            total, self.terms, self.arrival, pay_early=pay_early, ordered=self.ordered
        )

    def _tier_reached(self, lines: Iterable[BookedLine]) -> int:
        value = sum_of_lines(_values(lines)) * (1 + ROUNDING)
        return sum(tier.min_amount <= value for tier in self.tiers)


def _values(lines: Iterable[BookedLine]) -> Floats:
    return np.array([line.quantity * line.unit_cost for line in lines])
