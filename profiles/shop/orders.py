"""One delivery of an order: what was asked for, what came, and what is owed for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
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
from engine.model import LARGEST
from engine.money import decimals_of, to_coin
from engine.supplier import check_tiers

Figure: TypeAlias = Annotated[float, Meta(ge=0, le=LARGEST)]
_LAST_YEAR = 9800


def check_days(*days: date) -> None:
    """Terms and shelf lives are added to them."""
    if max(days).year > _LAST_YEAR:
        raise ValueError(f"{max(days)} is too far away")


@lru_cache(maxsize=256)  # years of orders have the same few
def _checked(tiers: tuple[Tier, ...]) -> tuple[Tier, ...]:
    check_tiers(tiers)
    return tiers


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
    billed: Figure | None = None  # the invoice's price, only where that differs from `unit_cost`
    expires: date | None = None  # only where it was given on receiving

    @classmethod
    def of(cls, item: Item, quantity: float, listing: int = -1) -> Self:
        prices = item.price_at(quantity), item.tax_rate or 0.0, item.deposit or 0.0
        pack = item.pack_size or 1.0
        return cls(item.name, item.code, item.unit, quantity, pack, *prices, None, listing)

    @property
    def packs(self) -> float:
        """Whole, but where part of a pack came."""
        return float(f"{self.quantity / self.pack_size:.12g}")

    @property
    def as_came(self) -> Self:
        """With the quantity that came and the price that was billed."""
        if self.received is None and self.billed is None:
            return self
        quantity = self.quantity if self.received is None else self.received
        price = self.unit_cost if self.billed is None else self.billed
        return self._replace(quantity=quantity, unit_cost=price, received=None, billed=None)

    def value(self, decimals: int) -> float:
        return to_coin(self.quantity * self.unit_cost, decimals)


class Remittance(NamedTuple):
    day: date
    amount: float
    is_part: bool = False  # it is not one whole instalment


class Refund(NamedTuple):
    """A credit note."""

    entry: int
    day: date
    returned: tuple[tuple[int, Figure], ...]  # listings, with units as on their lines
    amount: Figure | None  # with tax and deposits; None is what those units were billed at


class Credit(NamedTuple):
    """What a credit note takes off a bill."""

    refund: Refund
    amount: float
    net: float  # without tax and deposits


class Bill(NamedTuple):
    """A delivery's bill as it stands on some day."""

    invoice: Invoice  # with no early discount, once that is missed. Its total has the charges
    tax: float
    deposit: float
    payments: tuple[Payment, ...]  # as the terms have them
    owed: tuple[Payment, ...]  # those not yet paid. An amount below 0 is a credit
    total: float  # before any credit note
    credits: tuple[Credit, ...] = ()
    at_stake: float = 0.0  # the early discount, while it is neither earned nor missed

    @property
    def refunded(self) -> float:
        return sum(credit.amount for credit in self.credits)

    @property
    def settled(self) -> int:
        """How many of its payments need nothing more."""
        return len(self.payments) - len(self.owed)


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
    invoice_number: str = ""
    invoiced: date | None = None  # the credit runs from it; else from the arrival
    charges: tuple[tuple[str, float], ...] = ()  # by label. Like freight: no discount, and no tax
    refunds: tuple[Refund, ...] = ()
    in_cents: bool = False  # it was paid under a release that gave every currency two decimals

    def __post_init__(self) -> None:
        check_days(self.ordered, self.delivery, self.arrival)
        object.__setattr__(self, "tiers", _checked(self.tiers))
        if not 1 <= self.tier <= len(self.tiers):
            raise ValueError(f"there is no tier {self.tier}")

    @property
    def decimals(self) -> int:
        return 2 if self.in_cents else decimals_of(self.currency)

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
        return tuple(line.as_came for line in self.lines if line.received != 0)

    @property
    def is_short(self) -> bool:
        return any(line.as_came.quantity < line.quantity for line in self.lines)

    @property
    def is_cash_on_delivery(self) -> bool:
        return not self.terms.credit_days and self.due_at_term == self.arrival

    @property
    def terms(self) -> Tier:
        """A short delivery keeps the order's tier, and a backorder pays no second freight."""
        tier = self.tiers[self.tier - 1]
        return tier if self.part == 1 else replace(tier, freight=None)

    @cached_property
    def agreed(self) -> Bill:
        """The bill, if it is paid as planned."""
        return self._bill(self.came, pay_early=self.pay_early)

    @property
    def invoice(self) -> Invoice:
        return self.agreed.invoice

    @cached_property
    def pay_by(self) -> date:
        """The first day to pay: with `pay_early`, the last day of the discount."""
        return self.payments(0, pay_early=self.pay_early)[0].pay_by

    @cached_property
    def due_at_term(self) -> date:
        """The last day to pay."""
        return self.payments(0, pay_early=False)[-1].pay_by

    def bill(self, today: date) -> Bill:
        if self.cancelled:
            return self.agreed._replace(owed=())
        # With nothing paid, a discount whose days are past needs no working out.
        is_past = (today - (self.invoiced or self.arrival)).days > (self.terms.early_days or 0) + 1
        early = self.pay_early and (self.paid or self.refunds or not is_past)
        bill = self._credited(pay_early=bool(early))
        if early and not self._is_settled_in_time(bill):
            if max([today, *(each.day for each in self.paid)]) <= bill.payments[-1].pay_by:
                bill = bill._replace(at_stake=bill.invoice.early_discount)
            else:
                bill = self._credited(pay_early=False)
        return bill._replace(owed=self._owed(bill, today))

    def kept(self, refunds: Iterable[Refund]) -> list[BookedLine]:
        """What came, less what went back with these."""
        back = defaultdict[int, float](float)
        for listing, units in (pair for refund in refunds for pair in refund.returned):
            back[listing] += units
        return [
            line._replace(quantity=round(line.quantity - back[line.listing], 9))
            if line.listing in back
            else line
            for line in self.came
        ]

    def returns(self) -> Iterator[tuple[date, BookedLine]]:
        """What went back, and when. That is never before it came."""
        for refund in self.refunds:
            units, day = dict(refund.returned), max(refund.day, self.arrival)
            lines = (line for line in self.came if line.listing in units)
            yield from ((day, line._replace(quantity=units[line.listing])) for line in lines)

    def as_ordered(self) -> Self:
        lines = tuple(n._replace(received=None, billed=None, expires=None) for n in self.lines)
        plain = replace(self, lines=lines, received=None, refunds=())
        return replace(plain, invoice_number="", invoiced=None, charges=())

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

    def _credited(self, *, pay_early: bool) -> Bill:
        bill = (
            self.agreed if pay_early == self.pay_early else self._bill(self.came, pay_early=False)
        )
        return (
            bill._replace(credits=tuple(self._credits(pay_early=pay_early)))
            if self.refunds
            else bill
        )

    def _bill(self, lines: Sequence[BookedLine], *, pay_early: bool) -> Bill:
        decimals = self.decimals
        values = [line.value(decimals) for line in lines]
        invoice = invoice_for(sum(values), self.terms, pay_early=pay_early, decimals=decimals)
        tax = tax_on(zip(values, (line.tax_rate for line in lines), strict=True), invoice, decimals)
        deposit = deposit_on(((line.quantity, line.deposit) for line in lines), decimals)
        charged = to_coin(invoice.total + sum(amount for _, amount in self.charges), decimals)
        total = to_coin(charged + tax + deposit, decimals)
        payments = self.payments(total, pay_early=pay_early)
        return Bill(invoice._replace(total=charged), tax, deposit, payments, payments, total)

    def _credits(self, *, pay_early: bool) -> Iterator[Credit]:
        """Units are worth what they added to the bill, so that returning all leaves no odd coin."""
        for turn, refund in enumerate(self.refunds):
            before, after = (
                self._bill(self.kept(self.refunds[:n]), pay_early=pay_early)
                for n in (turn, turn + 1)
            )
            amount, net = before.total - after.total, before.invoice.total - after.invoice.total
            if refund.amount is not None:  # it holds tax as its units do, or else as the bill does
                if not amount:
                    amount, net = before.invoice.total + before.tax, before.invoice.total
                amount, net = refund.amount, refund.amount * (net / amount if amount else 1)
            yield Credit(refund, to_coin(amount, self.decimals), to_coin(net, self.decimals))

    def _is_settled_in_time(self, early: Bill) -> bool:
        """A part payment earns no discount. A bill that grows after it was paid loses none."""
        last_day = early.payments[-1].pay_by
        paid = [each for each in self.paid if each.day <= last_day]
        credited = sum(each.amount for each in early.credits if each.refund.day <= last_day)
        left = to_coin(early.total - credited - sum(each.amount for each in paid), self.decimals)
        return left <= 0 or sum(not each.is_part for each in paid) >= len(early.payments)

    def _owed(self, bill: Bill, today: date) -> tuple[Payment, ...]:
        """Money goes against the earliest instalment. The last takes up a rise in those paid."""
        paid, decimals = sum(each.amount for each in self.paid), self.decimals
        left, last = to_coin(bill.total - bill.refunded - paid, decimals), bill.payments[-1].pay_by
        if left <= 0:  # a credit waits until it is taken, and so is never overdue
            return (Payment(max(last, today), left),) if left else ()
        owed: list[Payment] = []
        for day, amount in bill.payments[sum(not each.is_part for each in self.paid) :][::-1]:
            if left:
                owed.insert(0, Payment(day, min(amount, left)))
                left = to_coin(left - owed[0].amount, decimals)
        return (*owed[:-1], Payment(last, to_coin(left + sum(n for _, n in owed[-1:]), decimals)))

    def payments(self, total: float, *, pay_early: bool = False) -> tuple[Payment, ...]:
        when = self.terms, self.invoiced or self.arrival
        return payments_for(
            total, *when, pay_early=pay_early, decimals=self.decimals, ordered=self.ordered
        )

    def _tier_reached(self, lines: Iterable[BookedLine]) -> int:
        value = to_coin(sum(line.value(self.decimals) for line in lines), self.decimals)
        return sum(tier.min_amount <= value * (1 + ROUNDING) for tier in self.tiers)
