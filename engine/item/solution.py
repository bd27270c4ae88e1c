"""One item's three answers: the paper's, the exact optimum, and the order to place."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.arrays import ROUNDING, Items, Offer, Offers, PriceBreaks, cheapest, offers_of, quietly
from engine.cost import CostSplit, annual_cost, cost_split
from engine.credit import Instalment
from engine.item.optimum import best_cycle
from engine.item.orders import ceilings, choose_orders, fewest_packs, reorder_points, units_in
from engine.model import DAYS_A_YEAR, Item, check_type, checked
from engine.stock import curvature, cycle_for, quantity_for
from engine.supplier import Tier, check_tiers

if TYPE_CHECKING:
    from engine.item.paper import PaperAnswer


@dataclass(frozen=True)
class Optimum:
    """The least exact cost over all cycles and offers, with no packs or limits."""

    cycle_years: float
    quantity: float
    tier: int
    pay_early: bool
    annual_cost: float


class Cash(NamedTuple):
    """On average over a cycle."""

    stock: float  # at the price paid
    payables: float  # owed to the supplier; below 0 where it holds an advance
    tied_up: float  # the first less the second


@dataclass(frozen=True)
class ItemOrder:
    """A quantity, the offer that it is bought on, and what follows from the two."""

    quantity: float
    cycle_years: float
    tier: int
    pay_early: bool
    annual_cost: float
    reorder_point: float
    orders_in_transit: int
    pay_days: float  # from delivery, on average; below 0 where an advance outweighs the credit
    order_value: float  # at list price
    freight: float
    invoice_total: float  # after discounts, with freight
    spoiled_share: float
    costs: CostSplit[float]
    cash: Cash
    instalments: tuple[Instalment, ...] = field(default=(), compare=False)  # of its offer


@dataclass(frozen=True)
class Solution:
    """Each answer is worked out when it is first read, so a keystroke pays for the order alone."""

    item: Item
    tiers: tuple[Tier, ...]
    min_order_value: float = 0.0

    @property
    def offers(self) -> list[Offer]:
        return offers_of(self.tiers, self.min_order_value)

    @cached_property
    def paper_tiers(self) -> tuple[Tier, ...]:
        """As the paper's steps take them: credit alone, at its mean days.

        An advance can take that below 0, or below a lower tier's, which any order may use.
        """
        at_term = sorted(offer for offer in self.offers if not offer.pay_early)
        days = accumulate((max(offer.days_to_pay(self.item), 0.0) for offer in at_term), max)
        return tuple(map(Tier, (tier.min_amount for tier in self.tiers), days))

    @cached_property
    def paper(self) -> "PaperAnswer | None":
        """None where `earned_rate` is above `capital_rate`."""
        from engine.item.paper import solve_paper  # slow to import, and dated orders need none

        return solve_paper(self.item, self.paper_tiers)

    @cached_property
    def exact(self) -> Optimum:
        return exact_optimum(self.item, self.offers)

    @cached_property
    def order(self) -> ItemOrder | None:
        """None where no quantity fits the limits, and then `why_no_order` names them."""
        return best_order(self.item, self.offers)

    @property
    @quietly
    def why_no_order(self) -> str | None:
        if self.order:
            return None
        item, items, breaks = self.item, Items.of(self.item), PriceBreaks.of(self.item)
        own, fewest = (fewest_packs(items, least, breaks) for least in (0, self.min_order_value))
        floor = "min_order" if (item.min_order or 0) > items.pack_size else "pack_size"
        ceiling, most = min(ceilings(items).items(), key=lambda limit: limit[1].item())
        return (
            f"no order fits: {'min_order_value' if fewest > own else floor} needs "
            f"{units_in(fewest, items).item():,.15g} units, but {ceiling} allows {most.item():,.6g}"
        )

    def __repr__(self) -> str:
        answer = f"order={self.order}" if self.order else f"order=None, {self.why_no_order}"
        return f"Solution({self.item.name!r}, {answer})"


def solve(item: Item, tiers: Sequence[Tier], *, min_order_value: float = 0.0) -> Solution:
    """Plan one item under one supplier's tiers. Raises ModelError if they are out of order."""
    check_type("item", item, Item)
    check_tiers(tiers)
    return Solution(item, tuple(tiers), checked("min_order_value", min_order_value))


@quietly
def exact_optimum(item: Item, offers: Sequence[Offer]) -> Optimum:
    items, terms, found = Items.of(item), Offers.of(offers), []
    demand, decay = item.annual_demand, item.decay_rate
    for price, start, end in PriceBreaks.of(item).bands(items):
        band, least = items._replace(unit_cost=price), np.maximum(terms.min_amount / price, start)
        shortest, longest = cycle_for(least, demand, decay), cycle_for(end, demand, decay)
        # An order that wants to pass the next break is priced just below it, as the paper would.
        cycle = np.minimum(np.maximum(best_cycle(band, terms), shortest), longest)
        quantity = np.where(cycle > shortest, quantity_for(cycle, demand, decay), least)
        cost = np.where(least < end, annual_cost(band, terms, cycle), np.inf)
        found.append((cycle, quantity, cost))
    cycle, quantity, cost = map(np.concatenate, zip(*found, strict=True))
    row = cheapest(cost, quantity).item()
    offer = offers[row % len(offers)]
    return Optimum(
        cycle[row].item(), quantity[row].item(), offer.tier, offer.pay_early, cost[row].item()
    )


@quietly
def best_order(item: Item, offers: Sequence[Offer]) -> ItemOrder | None:
    """The cheapest quantity that can be ordered, or None where the limits leave none."""
    chosen = choose_orders(Items.of(item), Offers.of(offers), PriceBreaks.of(item))
    key = (chosen.tier.item(), chosen.pay_early.item())
    offer = next((offer for offer in offers if (offer.tier, offer.pay_early) == key), None)
    return None if offer is None else _order_on(offer, item, chosen.quantity.item())


@quietly
def price_order(item: Item, offers: Sequence[Offer], quantity: float) -> ItemOrder:
    """Any quantity, limits aside, on the cheapest offer that it reaches."""
    value = quantity * item.price_at(quantity) * (1 + ROUNDING)
    reached = [offer for offer in offers if offer.min_amount <= value]
    cycle = cycle_for(np.array([quantity]), item.annual_demand, item.decay_rate)
    cost = annual_cost(_priced(item, quantity), Offers.of(reached), cycle)
    return _order_on(reached[cheapest(cost, np.zeros(1)).item()], item, quantity)


def _priced(item: Item, quantity: float) -> Items:
    return Items.of(item)._replace(unit_cost=np.array([item.price_at(quantity)]))


def _order_on(offer: Offer, item: Item, quantity: float) -> ItemOrder:
    items, terms = _priced(item, quantity), Offers.of([offer])
    value = quantity * item.price_at(quantity)
    cycle = cycle_for(np.array([quantity]), item.annual_demand, item.decay_rate)
    costs = CostSplit(*(part.item() + 0.0 for part in cost_split(items, terms, cycle)))
    reorder_point, in_transit = reorder_points(items, cycle)
    years, days, price = cycle.item(), offer.days_to_pay(item), items.unit_cost * offer.price_share
    stock = (price * item.annual_demand * years * curvature(item.decay_rate * cycle)).item()
    invoice = value * offer.price_share + offer.freight
    payables = invoice * days / DAYS_A_YEAR / years
    return ItemOrder(
        quantity=quantity,
        cycle_years=years,
        tier=offer.tier,
        pay_early=offer.pay_early,
        annual_cost=costs.total,
        reorder_point=reorder_point.item(),
        orders_in_transit=int(in_transit.item()),
        pay_days=days,
        order_value=value,
        freight=offer.freight,
        invoice_total=invoice,
        spoiled_share=costs.spoilage / (costs.purchases + costs.spoilage),
        costs=costs,
        cash=Cash(stock, payables, stock - payables),
        instalments=offer.instalments,
    )
