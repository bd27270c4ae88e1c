"""What to ask a supplier for, and what its credit is worth."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Items, Offers, PriceBreaks, quietly
from engine.item.bisection import first_where
from engine.item.limits import HALF_A_CENT, blocking_ceilings
from engine.item.orders import choose_orders, fewest_packs, units_in
from engine.item.solution import ItemOrder, Solution, best_order
from engine.model import DAYS_A_YEAR

LONGEST_CREDIT_DAYS = 3650


@dataclass(frozen=True)
class Ask:
    """Two changes, either of which makes a tier the best. None where no value would do."""

    tier: int
    min_amount: float | None  # the most, to the cent
    credit_days: float | None  # the least, to a hundredth of a day
    blocked_by: str | None  # a limit that puts the tier's present amount out of reach


@dataclass(frozen=True)
class CreditWorth:
    """Against the best plan with the same prices and discounts, but no credit."""

    annual_worth: float  # below 0 where an advance costs more than the credit gives
    price_cut: float | None  # off every price, on delivery; None where even 100% falls short


def asks(solution: Solution) -> list[Ask]:
    """The break-even terms of each tier above the plan's."""
    order = solution.order
    if order is None:
        return []
    return [_ask(solution, order, tier) for tier in range(order.tier + 1, len(solution.tiers) + 1)]


@quietly
def _ask(solution: Solution, order: ItemOrder, number: int) -> Ask:
    items, tier = Items.of(solution.item), solution.tiers[number - 1]
    breaks = PriceBreaks.of(solution.item)
    # The plan's offer is the one to beat, so no other needs pricing.
    contenders = Offers.of([o for o in solution.offers if o.tier in (number, order.tier)])
    in_tier = (contenders.tier == number)[:, None]
    at_term = in_tier & ~contenders.pay_early[:, None]

    def wins(offers: Offers) -> Bools:
        won: Bools = choose_orders(items, offers, breaks).tier == number
        return won

    def wins_from(cents: Floats) -> Bools:
        least = np.maximum(cents / 100, solution.min_order_value)
        return wins(contenders._replace(min_amount=np.where(in_tier, least, contenders.min_amount)))

    def wins_with(hundredths: Floats) -> Bools:
        years = hundredths / 100 / DAYS_A_YEAR
        return wins(
            contenders._replace(credit_years=np.where(at_term, years, contenders.credit_years))
        )

    amount = first_where(wins_from, math.ceil(tier.min_amount * 100), 0, whole=True)
    longest = max(LONGEST_CREDIT_DAYS, tier.credit_days)
    days = first_where(wins_with, math.floor(tier.credit_days * 100), longest * 100, whole=True)
    smallest = units_in(fewest_packs(items, tier.min_amount, breaks), items).item()
    return Ask(
        tier=number,
        min_amount=amount / 100 if amount is not None and _gains(solution, number) else None,
        credit_days=None if days is None else days / 100,
        blocked_by=next(iter(blocking_ceilings(solution.item, smallest)), None),
    )


def _gains(solution: Solution, number: int) -> bool:
    """Whether the tier, if open to any order, would beat the plan and not merely tie with it."""
    lowered = [
        offer._replace(min_amount=solution.min_order_value) if offer.tier == number else offer
        for offer in solution.offers
    ]
    best = best_order(solution.item, lowered)
    return bool(best and solution.order and best.annual_cost < solution.order.annual_cost)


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
