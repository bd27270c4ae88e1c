"""The comparisons that say why an order is the right one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Items, Offer, Offers, PriceBreaks, offers_of, quietly
from engine.cost import annual_cost
from engine.item.limits import HALF_A_CENT, LIMITS, blocking_ceilings, broken_limits, without
from engine.item.orders import best_packs, fewest_packs, most_packs, units_in
from engine.item.solution import (
    ItemOrder,
    Optimum,
    Solution,
    best_order,
    exact_optimum,
    price_order,
)
from engine.model import LARGEST, SMALLEST

_NOTABLE_LOSS = 0.005  # of the annual cost
_A_HAIR = 1e-12


@dataclass(frozen=True)
class OfferResult:
    """An offer's best order; or, with no cost, its smallest order and the limit in its way."""

    offer: Offer
    quantity: float
    annual_cost: float | None
    blocked_by: str | None


@dataclass(frozen=True)
class Approximation:
    """The paper's cycle on the exact costs, beside the true optimum of the same problem."""

    true_cost: float | None  # None where it is too large to state
    optimum: Optimum
    wrong_tier: bool

    @property
    def loss(self) -> float | None:
        return None if self.true_cost is None else max(self.true_cost - self.optimum.annual_cost, 0)

    @property
    def matters(self) -> bool:
        if self.loss is None:
            return True
        notable = HALF_A_CENT if self.wrong_tier else _NOTABLE_LOSS * abs(self.optimum.annual_cost)
        return self.loss > notable


@quietly
def offer_results(solution: Solution) -> list[OfferResult]:
    """Every offer, from the lowest tier up."""
    offers = sorted(solution.offers)
    items = Items.of(solution.item)
    packs, costs = best_packs(items, Offers.of(offers), PriceBreaks.of(solution.item))
    results = []
    for offer, quantity, cost in zip(offers, units_in(packs, items).flat, costs.flat, strict=True):
        blocked_by = next(iter(blocking_ceilings(solution.item, quantity)), None)
        priced = float(cost) if math.isfinite(cost) else None
        results.append(OfferResult(offer, float(quantity), priced, blocked_by))
    return results


def best_within_tier(solution: Solution, offer: Offer, quantity: float) -> ItemOrder | None:
    """The offer's best order that stays under the next tier, which `quantity` does not."""
    item, amount = solution.item, solution.tiers[offer.tier].min_amount
    for price in (item.price_at(quantity), item.unit_cost):  # a smaller line may lose its break
        most = max(amount / price * (1 - _A_HAIR), SMALLEST)
        order = best_order(replace(item, max_order=min(most, item.max_order or LARGEST)), [offer])
        if order and order.order_value < amount:
            return order
    return None


def early_payment_saving(results: list[OfferResult]) -> float | None:
    """The best plan that pays at term, less the best that pays early, if both exist."""
    at_term, early = (
        [r.annual_cost for r in results if r.annual_cost is not None and r.offer.pay_early is side]
        for side in (False, True)
    )
    return min(at_term) - min(early) if at_term and early else None


@quietly
def plain_eoq(solution: Solution) -> ItemOrder | None:
    """Harris's sqrt(2DS / (H + CR)) as the nearest order that can be placed, on the exact costs."""
    item = solution.item
    carrying = item.holding_cost + item.unit_cost * item.capital_rate
    if solution.order is None or carrying < SMALLEST**2:
        return None
    items = Items.of(item)
    ideal = math.sqrt(2 * item.annual_demand * item.order_cost / carrying)
    fewest = fewest_packs(items, solution.min_order_value, PriceBreaks.of(item))
    packs = np.clip(np.rint(ideal / items.pack_size), fewest, most_packs(items))
    quantity = units_in(packs, items).item()
    if "min_order_value" in broken_limits(solution, quantity):  # a price break took it under
        quantity = units_in(fewest, items).item()
    return price_order(item, solution.offers, quantity)


@quietly
def check_approximation(solution: Solution) -> Approximation | None:
    paper = solution.paper
    if paper is None:
        return None
    offers = offers_of(solution.paper_tiers)
    taken = Offers.of([offer for offer in offers if offer.tier == paper.tier])
    cost = annual_cost(Items.of(solution.item), taken, np.array([paper.cycle_years])).item()
    optimum = exact_optimum(without(solution.item, "price_breaks"), offers)
    stateable = math.isfinite(cost * 100)
    return Approximation(cost if stateable else None, optimum, optimum.tier != paper.tier)


def moves_from_paper(solution: Solution) -> list[tuple[str, ItemOrder | None]]:
    """Add what the paper leaves out, a field at a time, and keep each that changes the order."""
    item, tiers = solution.item, solution.tiers
    bare, one_price = without(item, *LIMITS), without(item, *LIMITS, "price_breaks")
    delivered = [replace(tier, freight=None) for tier in tiers]
    at_term = [replace(tier, early_discount=None, early_days=None) for tier in delivered]
    at_list = [replace(tier, price_discount=None) for tier in at_term]
    stages = [
        ("instalments", one_price, offers_of(at_list)),
        ("price_breaks", bare, offers_of(at_list)),
        ("price_discount", bare, offers_of(at_term)),
        ("early_discount", bare, offers_of(delivered)),
        ("freight", bare, offers_of(tiers)),
        ("min_order_value", bare, solution.offers),
    ]
    for count, field in enumerate(LIMITS, 1):
        if getattr(item, field) is not None:
            stages.append((field, without(item, *LIMITS[count:]), solution.offers))
    moves = []
    before = best_order(one_price, offers_of(solution.paper_tiers))
    for field, stage_item, offers in stages:
        after = best_order(stage_item, offers)
        if after != before:
            moves.append((field, after))
        before = after
    return moves
