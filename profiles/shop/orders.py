"""One delivery of an order: what was asked for, what came, and what is owed for it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Annotated, NamedTuple, Self, TypeAlias

from msgspec import Meta

from engine import Item, Tier
from engine.arrays import ROUNDING
from engine.billing import (
    Invoice,
    Payment,
    deposit_on,
    invoice_for,
    payments_for,
    tax_on,
)
from engine.model import LARGEST, check_tiers
from engine.money import decimals_of, to_coin

Figure: TypeAlias = Annotated[float, Meta(ge=0, le=LARGEST)]
_LAST_YEAR = 9800


def check_days(*days: date) -> None:
    """Terms and shelf lives are added to them."""
    if max(days).year > _LAST_YEAR:
        raise ValueError(f"{max(days)} is too far away")


class BookedLine(NamedTuple):
    item: str
    code: str
    unit: str
    quantity: Figure  # as ordered, in units
    pack_size: Annotated[float, Meta(gt=0, le=LARGEST)]  # 1 for single units
    unit_cost: Figure  # at list price
    tax_rate: Figure = 0.0
    deposit: Figure = 0.0  # a unit
    received: Figure | None = None  # only where that differs from `quantity`
    listing: int = -1  # which of the supplier's items it is, whatever that is later called

    @classmethod
    def of(cls, item: Item, quantity: float, listing: int = -1) -> Self:
        prices = item.price_at(quantity), item.tax_rate or 0.0, item.deposit or 0.0
        pack = item.pack_size or 1.0
        return cls(item.name, item.code, item.unit, quantity, pack, *prices, None, listing)

    @property
    def packs(self) -> float:
        """Whole, but where part of a pack came."""
        return float(f"{self.quantity / self.pack_size:.12g}")

    def value(self, decimals: int) -> float:
        return to_coin(self.quantity * self.unit_cost, decimals)


class Remittance(NamedTuple):
    day: date
    amount: float


class Bill(NamedTuple):
    """A delivery's bill as it stands on some day."""

    invoice: Invoice  # with no early discount, once that is missed
    tax: float
    deposit: float
    payments: tuple[Payment, ...]  # as the terms have them
    owed: tuple[Payment, ...]  # those not yet paid. An amount below 0 is a credit
    total: float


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
    paid: tuple[Remittance, ...] = ()
    is_summary: bool = False  # it is carried over, and these lines only add up to the same bill

    def __post_init__(self) -> None:
        check_days(self.ordered, self.delivery, self.arrival)
        check_tiers(self.tiers)
        if not 1 <= self.tier <= len(self.tiers):
            raise ValueError(f"there is no tier {self.tier}")

    @property
    def decimals(self) -> int:
        return decimals_of(self.currency)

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
        if self.cancelled:
            return self.agreed._replace(owed=())
        first_paid = self.paid[0].day if self.paid else today
        is_missed = self.pay_early and first_paid > self.pay_by
        bill = self._bill(pay_early=False) if is_missed else self.agreed
        # The last payment takes up any change to the bill since the earlier ones were made.
        owed = bill.payments[len(self.paid) : -1]
        rest = to_coin(bill.total - sum(n for _, n in (*self.paid, *owed)), self.decimals)
        last = [Payment(bill.payments[-1].pay_by, rest)] if rest else []
        return bill._replace(owed=(*owed, *last))

    def as_ordered(self) -> Self:
        lines = tuple(line._replace(received=None) for line in self.lines)
        return replace(self, lines=lines, received=None)

    def with_line(self, line: BookedLine) -> Self:
        """With an item's line changed, added or, at 0 units, dropped.

        It keeps its offer unless its value moves into another tier.
        """
        by_item = {each.listing: each for each in self.lines} | {line.listing: line}
        lines = tuple(each for each in by_item.values() if each.quantity)
        reached = self._tier_reached(lines)
        if self.part > 1 or reached == self._tier_reached(self.lines):
            return replace(self, lines=lines)
        early = self.pay_early and bool(self.tiers[reached - 1].early_discount)
        return replace(self, lines=lines, tier=reached, pay_early=early)

    def _bill(self, *, pay_early: bool) -> Bill:
        decimals = self.decimals
        values = [line.value(decimals) for line in self.came]
        invoice = invoice_for(sum(values), self.terms, pay_early=pay_early, decimals=decimals)
        rates = (line.tax_rate for line in self.came)
        tax = tax_on(zip(values, rates, strict=True), invoice, decimals)
        deposit = deposit_on(((line.quantity, line.deposit) for line in self.came), decimals)
        total = to_coin(invoice.total + tax + deposit, decimals)
        payments = self._payments(total, pay_early=pay_early)
        return Bill(invoice, tax, deposit, payments, payments, total)

    def _payments(self, total: float, *, pay_early: bool) -> tuple[Payment, ...]:
        when = self.terms, self.arrival
        return payments_for(
            total, *when, pay_early=pay_early, decimals=self.decimals, ordered=self.ordered
        )

    def _tier_reached(self, lines: Iterable[BookedLine]) -> int:
        value = to_coin(sum(line.value(self.decimals) for line in lines), self.decimals)
        return sum(tier.min_amount <= value * (1 + ROUNDING) for tier in self.tiers)
