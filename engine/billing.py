"""An invoice's money, which adds up to the smallest coin, and the days on which it is paid.

`decimals` is its currency's, from `money.decimals_of`.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from operator import itemgetter
from typing import NamedTuple

from engine.arrays import Floats
from engine.credit import DueRule, Instalment
from engine.model import CENTURY
from engine.money import to_coin, to_coins
from engine.supplier import Tier


class Invoice(NamedTuple):
    order_value: float  # the lines, at list price
    discount: float  # the tier's price discount
    early_discount: float  # what paying early takes off the rest; 0 when paying at term
    freight: float
    total: float  # without tax and deposits


class Payment(NamedTuple):
    pay_by: date
    amount: float


def invoice_for(order_value: float, tier: Tier, *, pay_early: bool, decimals: int = 2) -> Invoice:
    """Each discount comes off the amount printed above it.

    >>> invoice_for(100.05, Tier(0, 30, price_discount=0.1, freight=5), pay_early=False)
    Invoice(order_value=100.05, discount=10.0, early_discount=0.0, freight=5.0, total=95.05)
    """
    value, freight = to_coin(order_value, decimals), to_coin(tier.freight or 0.0, decimals)
    at_term = to_coin(value * (1 - (tier.price_discount or 0.0)), decimals)
    early = to_coin(at_term * (tier.early_discount or 0.0), decimals) if pay_early else 0.0
    return Invoice(
        value,
        to_coin(value - at_term, decimals),
        early,
        freight,
        to_coin(at_term - early + freight, decimals),
    )


def tax_on(
    lines: Iterable[tuple[float, float | None]], invoice: Invoice, decimals: int = 2
) -> float:
    """The tax on lines, each a list value and a rate, after the invoice's discounts.

    It is rounded once for each rate, as a tax invoice shows it. Freight is not taxed.

    >>> invoice = invoice_for(150, Tier(0, 30, price_discount=0.1), pay_early=False)
    >>> tax_on([(100, 0.07), (30, 0.19), (20, None)], invoice)
    11.43
    """
    by_rate: defaultdict[float, float] = defaultdict(float)
    for value, rate in lines:
        if value and rate:
            by_rate[rate] += value
    if not by_rate:
        return 0.0
    share = to_coin(invoice.total - invoice.freight, decimals) / invoice.order_value
    bases = {rate: to_coin(value * share, decimals) for rate, value in by_rate.items()}
    return to_coin(sum(to_coin(base * rate, decimals) for rate, base in bases.items()), decimals)


def deposit_on(lines: Iterable[tuple[float, float | None]], decimals: int = 2) -> float:
    """The deposit on lines, each its units and the deposit on one. It has no discount or tax."""
    amounts = (to_coin(units * deposit, decimals) for units, deposit in lines if deposit)
    return to_coin(sum(amounts), decimals)


def payments_for(
    amount: float,
    tier: Tier,
    delivery: date,
    *,
    pay_early: bool,
    decimals: int = 2,
    ordered: date | None = None,
) -> tuple[Payment, ...]:
    """A delivery's bill as payments, by rising date. The last takes the odd coin.

    An advance is due on the day that it was `ordered`.

    >>> thirds = [Instalment(1 / 3, DueRule(days, "after days")) for days in (30, 60, 90)]
    >>> tier = Tier(0, 0, instalments=thirds)
    >>> for day, amount in payments_for(100, tier, date(2026, 5, 12), pay_early=False):
    ...     print(day, amount)
    2026-06-30 33.33
    2026-07-31 33.33
    2026-08-31 33.34
    """
    days = (tier.early_days or 0.0) if pay_early else tier.credit_days
    instalments = tier.early_instalments if pay_early else tier.instalments
    instalments = instalments or (Instalment(1.0, DueRule(min(days, CENTURY))),)
    dated = [
        (ordered if ordered and due.on_order else due.date_for(delivery), share)
        for share, due in instalments
    ]
    dated.sort(key=itemgetter(0))
    payments, left = [], to_coin(amount, decimals)
    for day, share in dated[:-1]:
        payments.append(Payment(day, min(to_coin(amount * share, decimals), left)))
        left = to_coin(left - payments[-1].amount, decimals)
    return (*payments, Payment(dated[-1][0], left))


def sum_of_lines(values: Floats, decimals: int = 2) -> float:
    """Each line is rounded first, so that the printed lines add up."""
    return to_coin(float(to_coins(values, decimals).sum()), decimals)
