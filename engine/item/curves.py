"""The numbers behind the charts: the paper's Figures 1 to 3."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.arrays import Floats, Items, Offers, PriceBreaks, cheapest, quietly
from engine.cost import annual_cost
from engine.item.paper import approximate_addends
from engine.item.solution import ItemOrder, Solution
from engine.model import DAYS_A_YEAR, Item
from engine.stock import cycle_for, quantity_for

_POINTS = 60
_FARTHEST = 4.0  # a candidate this many times the order, or less, is part of the decision


@dataclass(frozen=True)
class Piece:
    """The cost over a stretch of order sizes that has one tier and one list price."""

    tier: int
    unit_cost: float
    terms_of: int  # the tier whose offer is cheapest in the middle of the stretch
    quantity: Floats
    cycle_years: Floats
    exact: Floats  # on the cheapest offer open to the tier
    approximate: Floats  # equations 11 and 12, which know only the item's first price


def decision_span(solution: Solution) -> tuple[float, float]:
    """The order sizes worth showing: the answers, and the candidates and breaks near them."""
    chosen = (solution.order or solution.exact).quantity
    breaks = [tier.min_amount / solution.item.unit_cost for tier in solution.tiers[1:]]
    breaks = sorted(breaks + [each.min_quantity for each in solution.item.price_breaks])
    nearby = [size for size in breaks if size <= chosen][-1:]
    nearby += [size for size in breaks if size > chosen][:1]
    nearby += [size for size in breaks if chosen / 2 <= size <= chosen * 2]
    if solution.paper:
        nearby += [found.quantity for found in solution.paper.candidates if found.quantity]
    sizes = [chosen, solution.exact.quantity]
    sizes += [size for size in nearby if chosen / _FARTHEST <= size <= chosen * _FARTHEST]
    return 0.7 * min(sizes), 1.3 * max(sizes)


def approximate_by_cycle(solution: Solution) -> Iterator[tuple[int, Floats, Floats]]:
    """Figure 3: each tier's cycles and costs, from below the candidates to above them."""
    item, found = solution.item, solution.paper.candidates if solution.paper else ()
    amounts = np.array([tier.min_amount for tier in solution.tiers])
    breaks = cycle_for(amounts / item.unit_cost, item.annual_demand, item.decay_rate).tolist()
    cycles = [each.cycle_years for each in found] or [solution.exact.cycle_years]
    cycles += [each for each in breaks if min(cycles) / _FARTHEST <= each < min(cycles)][-1:]
    edges = np.clip([*breaks, np.inf], 0.7 * min(cycles), 1.3 * max(cycles))
    for tier, (start, end) in enumerate(pairwise(edges), 1):
        if start < end:
            cycle = np.geomspace(start, end, _POINTS)
            yield tier, cycle, _approximate(solution, tier, cycle)


def _approximate(solution: Solution, tier: int, cycle: Floats) -> Floats:
    credit = solution.paper_tiers[tier - 1].credit_days / DAYS_A_YEAR
    return np.array([sum(approximate_addends(solution.item, credit, t)[1]) for t in cycle.tolist()])


@quietly
def cost_pieces(solution: Solution, low: float, high: float) -> list[Piece]:
    item, pieces = solution.item, []
    amounts = [max(tier.min_amount, solution.min_order_value) for tier in solution.tiers]
    for prices, first, last in PriceBreaks.of(item).bands(Items.of(item)):
        price, band = prices.item(), np.clip(np.append(first, last), low, high)
        edges = np.clip(np.append(amounts, np.inf) / price, *band).tolist()
        for number, (start, end) in enumerate(pairwise(edges), 1):
            if start < end:
                pieces.append(_piece(solution, number, price, np.geomspace(start, end, _POINTS)))
    return pieces


def _piece(solution: Solution, tier: int, price: float, quantity: Floats) -> Piece:
    item = solution.item
    cycle = cycle_for(quantity, item.annual_demand, item.decay_rate)
    reached = Offers.of([offer for offer in solution.offers if offer.tier <= tier])
    costs = annual_cost(Items.of(item)._replace(unit_cost=np.array([price])), reached, cycle)
    terms_of = reached.tier[cheapest(costs, quantity)[_POINTS // 2]].item()
    paper = _approximate(solution, tier, cycle)
    return Piece(tier, price, terms_of, quantity, cycle, costs.min(axis=0), paper)


def stock_over_cycle(item: Item, order: ItemOrder) -> tuple[Floats, Floats]:
    """Days since delivery, and the units on hand then: equation 5, with any safety stock."""
    elapsed = np.linspace(0, order.cycle_years, _POINTS)
    left = order.cycle_years - elapsed + (item.safety_days or 0.0) / DAYS_A_YEAR
    stock = quantity_for(left, item.annual_demand, item.decay_rate)
    return elapsed * DAYS_A_YEAR, stock


def banked_over_cycle(item: Item, order: ItemOrder) -> tuple[Floats, Floats]:
    """Days until the bill is due, and the units sold by then, whose cost earns interest."""
    due = max(order.pay_days, 0.0)
    sold_out = min(due, order.cycle_years * DAYS_A_YEAR)
    sold = item.annual_demand * sold_out / DAYS_A_YEAR
    return np.array([0, sold_out, due]), np.array([0, sold, sold])


def financed_over_cycle(item: Item, order: ItemOrder) -> tuple[Floats, Floats]:
    """Days after the bill is due, and the order's units that are left, which cost interest."""
    days = np.linspace(max(order.pay_days, 0.0), order.cycle_years * DAYS_A_YEAR, _POINTS)
    left = np.maximum(order.cycle_years - days / DAYS_A_YEAR, 0)
    units = quantity_for(left, item.annual_demand, item.decay_rate)
    # What is paid for in advance is financed on its way, too.
    return np.append(min(order.pay_days, days[0]), days), np.append(units[0], units)


def reorder_day(item: Item, order: ItemOrder) -> float:
    """Days after a delivery at which stock falls to the reorder point."""
    left = cycle_for(order.reorder_point, item.annual_demand, item.decay_rate)
    return float(order.cycle_years - left) * DAYS_A_YEAR + (item.safety_days or 0.0)
