"""What to ask a supplier for, and what its credit is worth."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Items, Offers, PriceBreaks, quietly
from engine.credit import PREPAID, DueRule, Instalment, mean_days_of
from engine.item.bisection import first_where
from engine.item.limits import HALF_A_CENT, blocking_ceilings
from engine.item.orders import choose_orders, fewest_packs, units_in
from engine.item.solution import ItemOrder, Solution, best_order
from engine.model import DAYS_A_YEAR, LARGEST, Item
from engine.supplier import Tier

LONGEST_CREDIT_DAYS = 3650
MOST_EXTRA_DAYS = 365
_WORTH_ASKING = 0.001  # of the annual cost
_PRICE_CUT = 0.02
_LOWER_AMOUNT = 0.75
_LONG_CREDIT_DAYS = 45  # from which a month more is as likely as a fortnight was before


@dataclass(frozen=True)
class Ask:
    """Two changes, either of which makes a tier the best. None where no value would do."""

    tier: int
    min_amount: float | None  # the most, in whole coins
    credit_days: float | None  # the least, to a hundredth of a day
    blocked_by: str | None  # a limit that puts the tier's present amount out of reach
    gain: float  # a year, if the tier were open to any order


class Concession(NamedTuple):
    """A change that a supplier might well agree to."""

    field: str  # that it changes; `instalments` is paying an advance on delivery
    value: float  # the share off, the days more, or the new amount or minimum
    worth: float  # a year
    tier: int | None = None  # where it changes only one


@dataclass(frozen=True)
class CreditWorth:
    """Against the best plan with the same prices and discounts, but no credit."""

    annual_worth: float  # below 0 where an advance costs more than the credit gives
    price_cut: float | None  # off every price, on delivery; None where even 100% falls short


def asks(solution: Solution, decimals: int = 2) -> list[Ask]:
    """The break-even terms of each tier above the plan's."""
    order = solution.order
    if order is None:
        return []
    higher = range(order.tier + 1, len(solution.tiers) + 1)
    return [_ask(solution, order, tier, 10**decimals) for tier in higher]


@quietly
def _ask(solution: Solution, order: ItemOrder, number: int, coins: int) -> Ask:
    items, tier = Items.of(solution.item), solution.tiers[number - 1]
    breaks = PriceBreaks.of(solution.item)
    # The plan's offer is the one to beat, so no other needs pricing.
    contenders = Offers.of([o for o in solution.offers if o.tier in (number, order.tier)])
    in_tier = (contenders.tier == number)[:, None]
    at_term = in_tier & ~contenders.pay_early[:, None]

    def wins(offers: Offers) -> Bools:
        won: Bools = choose_orders(items, offers, breaks).tier == number
        return won

    def wins_from(amounts: Floats) -> Bools:
        least = np.maximum(amounts / coins, solution.min_order_value)
        return wins(contenders._replace(min_amount=np.where(in_tier, least, contenders.min_amount)))

    def wins_with(hundredths: Floats) -> Bools:
        years = hundredths / 100 / DAYS_A_YEAR
        return wins(
            contenders._replace(credit_years=np.where(at_term, years, contenders.credit_years))
        )

    amount = first_where(wins_from, math.ceil(tier.min_amount * coins), 0, whole=True)
    longest = max(LONGEST_CREDIT_DAYS, tier.credit_days)
    days = first_where(wins_with, math.floor(tier.credit_days * 100), longest * 100, whole=True)
    smallest = units_in(fewest_packs(items, tier.min_amount, breaks), items).item()
    gain = _gain(solution, order, number)
    return Ask(
        tier=number,
        min_amount=amount / coins if amount is not None and gain > 0 else None,
        credit_days=None if days is None else days / 100,
        blocked_by=next(iter(blocking_ceilings(solution.item, smallest)), None),
        gain=gain,
    )


def _gain(solution: Solution, order: ItemOrder, number: int) -> float:
    lowered = [
        offer._replace(min_amount=solution.min_order_value) if offer.tier == number else offer
        for offer in solution.offers
    ]
    best = best_order(solution.item, lowered)
    return order.annual_cost - best.annual_cost if best else 0.0


def is_worth_asking(saving: float, order: ItemOrder) -> bool:
    return saving >= max(_WORTH_ASKING * abs(order.annual_cost), 1.0)


def concessions(solution: Solution) -> list[Concession]:
    """Those that are worth asking for, the largest first."""
    if (order := solution.order) is None:
        return []
    found = [
        Concession(field, value, order.annual_cost - better.annual_cost, tier)
        for field, value, tier, changed in _usual_requests(solution, order)
        if (better := changed.order)
    ]
    return sorted((c for c in found if is_worth_asking(c.worth, order)), key=lambda c: -c.worth)


def _usual_requests(
    solution: Solution, order: ItemOrder
) -> Iterator[tuple[str, float, int | None, Solution]]:
    item, tiers = solution.item, solution.tiers

    def with_each(change: Callable[[Tier], Tier]) -> Solution:
        return replace(solution, tiers=tuple(map(change, tiers)))

    def cheaper(tier: Tier) -> Tier:
        return replace(tier, price_discount=1 - (1 - (tier.price_discount or 0)) * (1 - _PRICE_CUT))

    def on_delivery(tier: Tier) -> Tier:
        parts = (Instalment(n, due._replace(on_order=False)) for n, due in tier.instalments)
        return replace(tier, instalments=tuple(parts), early_on_order=False)

    yield "price_discount", _PRICE_CUT, None, with_each(cheaper)
    days = 30 if order.pay_days >= _LONG_CREDIT_DAYS else 15
    yield "credit_days", days, None, with_each(partial(with_more_days, days=days))
    yield "instalments", 0, None, with_each(on_delivery)
    yield "freight", 0, None, with_each(partial(replace, freight=None))
    if item.min_order:
        half = math.ceil(item.min_order / 2 / (item.pack_size or 1)) * (item.pack_size or 1)
        yield "min_order", half, None, replace(solution, item=replace(item, min_order=half))
    if value := _round_down(solution.min_order_value / 2):
        yield "min_order_value", value, None, replace(solution, min_order_value=value)
    # The plan's own tier may be costing it a larger order than it would choose.
    for number in range(max(order.tier, 2), min(order.tier + 1, len(tiers)) + 1):
        below, tier = tiers[number - 2 : number]
        reached = max(order.order_value, tier.min_amount / 2)
        amount = _round_down(
            reached if reached < tier.min_amount else tier.min_amount * _LOWER_AMOUNT
        )
        if amount > below.min_amount:
            lowered = (*tiers[: number - 1], replace(tier, min_amount=amount), *tiers[number:])
            yield "min_amount", amount, number, replace(solution, tiers=lowered)


def _round_down(amount: float) -> float:
    """To two digits, as a person would ask."""
    return float(Context(prec=2, rounding=ROUND_FLOOR).create_decimal(repr(amount)))


def with_more_days(tier: Tier, days: float) -> Tier:
    """An advance stays as it is, unless it is the whole invoice. Only the mean days are kept."""
    if not days or tier.instalments in ((), PREPAID):
        later = min(tier.credit_days + days, LARGEST)
        return replace(tier, credit_days=later, instalments=()) if days else tier
    parts = (
        Instalment(share, due if due.on_order else DueRule(min(mean_days_of(due) + days, 3650)))
        for share, due in tier.instalments
    )
    return replace(tier, instalments=tuple(parts))


def matching_days(solution: Solution, target: float) -> int | None:
    """The fewest days, added to every tier, at which the order costs no more than the target."""

    def matches(days: int) -> bool:
        tiers = tuple(with_more_days(tier, days) for tier in solution.tiers)
        order = replace(solution, tiers=tiers).order
        return order is not None and order.annual_cost <= target

    days = bisect_left(range(MOST_EXTRA_DAYS + 1), True, key=matches)
    return days if days <= MOST_EXTRA_DAYS else None


@quietly
def matching_price(solution: Solution, target: float, decimals: int) -> float | None:
    """The highest list price, in whole coins, at which the order costs no more than the target.

    Cost does not always fall with the price, which moves the tiers further off. It does if they
    stay as near as at some top price, and that is a lower bound for every price below the top.
    So the top comes down to the highest price that the bound allows, until it stays.
    """
    offers, coins = Offers.of(solution.offers), 10.0**decimals

    def may_match(prices: Floats, top: float) -> Bools:
        nearer = offers._replace(min_amount=offers.min_amount * (prices / top))
        items, breaks = at_prices(solution.item, prices / coins)
        return choose_orders(items, nearer, breaks).annual_cost <= target

    top = math.ceil(solution.item.unit_cost * coins) + 0.0
    while top < LARGEST and may_match(np.array([top]), math.inf).item():
        top *= 2
    while (found := first_where(partial(may_match, top=top), top, 1, whole=True)) and found < top:
        top = found
    return found and found / coins


def at_prices(item: Item, prices: Floats) -> tuple[Items, PriceBreaks]:
    """A copy of the item for each list price, with its breaks moved in proportion."""
    copies = np.zeros(len(prices), dtype=np.intp)
    breaks = PriceBreaks.of(item).take(copies)
    if breaks.any:
        breaks = breaks._replace(unit_cost=breaks.unit_cost * (prices / item.unit_cost))
    return Items.of(item).take(copies)._replace(unit_cost=prices), breaks


@quietly
def credit_worth(solution: Solution) -> CreditWorth | None:
    order = solution.order
    cash = [offer._replace(pay_days=0.0, instalments=()) for offer in solution.offers]
    on_delivery = best_order(solution.item, cash)
    if order is None or on_delivery is None:
        return None
    worth = on_delivery.annual_cost - order.annual_cost
    if worth < HALF_A_CENT:
        return CreditWorth(worth if worth < -HALF_A_CENT else 0.0, 0.0)
    items, offers, breaks = Items.of(solution.item), Offers.of(cash), PriceBreaks.of(solution.item)

    def as_cheap(cuts: Floats) -> Bools:
        cut = offers._replace(price_share=offers.price_share * (1 - cuts))
        return choose_orders(items, cut, breaks).annual_cost <= order.annual_cost

    return CreditWorth(worth, first_where(as_cheap, 0.0, 1 - 1e-9))
