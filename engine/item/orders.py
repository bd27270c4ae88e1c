"""The cheapest order that can really be placed, for whole arrays of items."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import (
    NO_BREAKS,
    ROUNDING,
    Bools,
    Floats,
    Ints,
    Items,
    Offers,
    OfferTable,
    PriceBreaks,
    cheapest,
    offers_of,
    quietly,
)
from engine.cost import annual_cost
from engine.item.optimum import best_cycle
from engine.model import DAYS_A_YEAR
from engine.stock import cycle_for, quantity_for
from engine.supplier import Tier

# Offers times items in one pass: small enough that every temporary stays in the cache.
_BLOCK_CELLS = 12_000
_MOST_STOCK = 1e300  # years of safety stock in goods that spoil within hours would overflow


class ItemOrders(NamedTuple):
    """Each item's order. Where `tier` is 0 there is none, and the other columns mean nothing."""

    tier: Ints
    pay_early: Bools
    quantity: Floats
    cycle_years: Floats
    annual_cost: Floats


def packs_to_reach(units: Floats, items: Items) -> Floats:
    packs: Floats = np.ceil(units / items.pack_size * (1 - ROUNDING))
    return packs


def packs_within(units: Floats, items: Items) -> Floats:
    packs: Floats = np.floor(units / items.pack_size * (1 + ROUNDING))
    return packs


def fewest_packs(
    items: Items, least_value: Floats | float = 0.0, breaks: PriceBreaks = NO_BREAKS
) -> Floats:
    """The smallest order that is allowed, and worth this much at list price."""
    if breaks.any:
        fewest = np.array(np.inf)
        for band in _price_bands(items._replace(max_order=np.array(np.inf)), breaks):
            packs = fewest_packs(band, least_value)
            fits = packs <= packs_within(band.max_order, band)
            fewest = np.minimum(fewest, np.where(fits, packs, np.inf))
        return fewest
    units = np.maximum(items.min_order, least_value / items.unit_cost)
    return np.maximum(packs_to_reach(units, items), 1.0)


def _price_bands(items: Items, breaks: PriceBreaks) -> Iterator[Items]:
    """The items at each of their list prices, with limits that keep a line at that price."""
    for price, start, end in breaks.bands(items):
        last = (packs_to_reach(np.asarray(end), items) - 1) * items.pack_size
        yield items._replace(
            unit_cost=price,
            min_order=np.maximum(items.min_order, np.where(np.isinf(start), 0, start)),
            max_order=np.where(np.isinf(start), 0, np.minimum(items.max_order, last)),
        )


def ceilings(items: Items) -> dict[str, Floats]:
    """The most units that each upper limit allows."""
    shelf_life = items.shelf_life_days / DAYS_A_YEAR
    return {
        "max_order": items.max_order,
        "shelf_life_days": quantity_for(shelf_life, items.annual_demand, items.decay_rate),
    }


def most_packs(items: Items) -> Floats:
    return packs_within(np.minimum(*ceilings(items).values()), items)


def units_in(packs: Floats, items: Items) -> Floats:
    """Packs as units, without the binary dust that makes 97 x 0.1 more than 9.7."""
    units = packs * items.pack_size
    dusty = np.flatnonzero(units != np.floor(units))
    if dusty.size:
        scale = 10.0 ** np.clip(14 - np.floor(np.log10(units.flat[dusty])), 0, 22)
        units.flat[dusty] = np.rint(units.flat[dusty] * scale) / scale
    return units


def best_packs(
    items: Items, offers: Offers, breaks: PriceBreaks = NO_BREAKS
) -> tuple[Floats, Floats]:
    """Each offer's best number of packs, and its annual cost: infinite where none fits.

    With price breaks this is the all-units discount model: the best of each price's best.
    """
    if breaks.any:
        packs, cost = fewest_packs(items, offers.min_amount, breaks), np.array(np.inf)
        for band in _price_bands(items, breaks):
            band_packs, band_cost = best_packs(band, offers)
            cheaper = band_cost + ROUNDING * np.abs(band_cost) < cost
            packs, cost = np.where(cheaper, band_packs, packs), np.where(cheaper, band_cost, cost)
        return packs, cost
    demand, decay, pack = items.annual_demand, items.decay_rate, items.pack_size
    fewest, most = fewest_packs(items, offers.min_amount), most_packs(items)
    ideal = quantity_for(best_cycle(items, offers), demand, decay) / pack
    # The cost has one minimum, so the best multiple is next to it or at a limit.
    below = np.maximum(np.minimum(np.floor(ideal), most), fewest)
    above = np.maximum(np.minimum(np.ceil(ideal), most), fewest)
    cost_below = annual_cost(items, offers, cycle_for(below * pack, demand, decay))
    cost_above = annual_cost(items, offers, cycle_for(above * pack, demand, decay))
    round_up = cost_above < cost_below - ROUNDING * np.abs(cost_below)
    cost = np.minimum(cost_below, cost_above)
    return below + round_up, np.where(fewest <= most, cost, np.inf)


@quietly
def choose_orders(items: Items, offers: Offers, breaks: PriceBreaks = NO_BREAKS) -> ItemOrders:
    packs, cost = best_packs(items, offers, breaks)
    row = cheapest(cost, packs)
    cell = row * cost.shape[1] + np.arange(cost.shape[1])
    quantity = units_in(packs.take(cell), items)
    least = cost.take(cell)
    offer = cell if offers.tier.size == cost.size else row  # each item may have its own offers
    return ItemOrders(
        tier=offers.tier.take(offer) * np.isfinite(least),
        pay_early=offers.pay_early.take(offer),
        quantity=quantity,
        cycle_years=cycle_for(quantity, items.annual_demand, items.decay_rate),
        annual_cost=least,
    )


def plan_orders(
    items: Items,
    tiers: Sequence[Tier],
    min_order_value: float = 0.0,
    breaks: PriceBreaks = NO_BREAKS,
) -> ItemOrders:
    """The orders for any number of items from one supplier."""
    offers = Offers.of(offers_of(tiers, min_order_value))
    size = max(_BLOCK_CELLS // len(offers.tier), 1)
    slices = (slice(start, start + size) for start in range(0, max(items.size, 1), size))
    blocks = [choose_orders(items.take(rows), offers, breaks.take(rows)) for rows in slices]
    return ItemOrders(*map(np.concatenate, zip(*blocks, strict=True)))


def plan_mixed_orders(
    items: Items, suppliers: Ints, table: OfferTable, breaks: PriceBreaks = NO_BREAKS
) -> ItemOrders:
    """The orders for items that each have one of the table's suppliers."""
    counts = table.counts[suppliers]
    order = np.argsort(-counts, kind="stable")  # so that few offers are padded to many
    orders = ItemOrders(
        *(np.zeros(items.size, kind) for kind in (np.intp, bool, float, float, float))
    )
    while order.size:
        size = max(_BLOCK_CELLS // counts[order[0]], 1)
        rows, order = order[:size], order[size:]
        chosen = choose_orders(items.take(rows), table.take(suppliers[rows]), breaks.take(rows))
        for column, values in zip(orders, chosen, strict=True):
            column[rows] = values
    return orders


@quietly
def reorder_points(items: Items, cycle: Floats) -> tuple[Floats, Floats]:
    """Stock on hand when the next order is placed, and the orders then on their way."""
    lead = items.lead_time_days / DAYS_A_YEAR
    in_transit = np.floor(lead / cycle * (1 + ROUNDING))
    remainder = np.clip(lead - in_transit * cycle, 0, cycle)
    remainder *= remainder > lead * ROUNDING
    cover = remainder + items.safety_days / DAYS_A_YEAR
    stock = quantity_for(cover, items.annual_demand, items.decay_rate)
    return np.minimum(stock, _MOST_STOCK), in_transit
