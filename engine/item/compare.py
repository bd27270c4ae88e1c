"""One item under several quotes: the ranking, what would close each gap, and how firm it is."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from engine.arrays import Floats, Ints, Items, Offers, PriceBreaks, quietly
from engine.item.bargaining import at_prices, matching_days, matching_price
from engine.item.bisection import first_among
from engine.item.orders import choose_orders
from engine.item.solution import ItemOrder, Solution, solve
from engine.model import Item, ModelError, check_type
from engine.money import decimals_of
from engine.supplier import Supplier, Tier

# The rest of an item describes the buyer, and stays as it is.
QUOTED = (
    "unit_cost", "price_breaks", "order_cost", "pack_size", "min_order", "lead_time_days",
    "lead_in_working_days",
)  # fmt: skip
_REACH = 10  # times the present value, either way
_TRIALS = 500  # on each side
_BUYERS = ("annual_demand", "holding_cost", "capital_rate", "earned_rate", "decay_rate")


class Quote(NamedTuple):
    supplier: str
    currency: str
    tiers: Sequence[Tier]
    listed: Item | None  # the supplier's own item of the same name
    min_order_value: float = 0.0
    other_unit: bool = False  # it sells the item in a unit that does not convert
    other_items: int = 0  # that are ordered from it too

    def priced(self, item: Item) -> Item:
        """The buyer's item, with what is this quote's own."""
        return replace(item, **{key: getattr(self.listed or item, key) for key in QUOTED})


@runtime_checkable
class Quoting(Protocol):
    """A supplier's profile."""

    def quote_for(self, item: Item) -> Quote: ...


class GapParts(NamedTuple):
    """A year's cost above the best quote's, in parts that sum to it."""

    price: float  # purchases
    credit: float  # interest paid and earned
    ordering: float
    stock: float  # holding and spoilage


class ToMatch(NamedTuple):
    """Two changes, either of which costs no more than the best. None where nothing would do."""

    unit_cost: float | None  # the highest list price, in whole coins
    extra_days: int | None  # the fewest, added to every tier


@dataclass(frozen=True)
class Standing:
    quote: Quote
    solution: Solution
    comparable: bool  # False where its prices are in another currency or unit
    rank: int | None = None
    gap: float | None = None  # a year, above the best
    to_beat: ItemOrder | None = field(default=None, repr=False)  # only for a ranked loser

    @property
    def supplier(self) -> str:
        return self.quote.supplier

    @property
    def order(self) -> ItemOrder | None:
        return self.solution.order

    @property
    def gap_parts(self) -> GapParts | None:
        if not (self.order and self.to_beat):
            return None
        more = (a - b for a, b in zip(self.order.costs, self.to_beat.costs, strict=True))
        purchases, spoilage, ordering, holding, paid, earned = more
        return GapParts(purchases, paid + earned, ordering, holding + spoilage)

    @cached_property
    def to_match(self) -> ToMatch | None:
        if not self.to_beat:
            return None
        target, decimals = self.to_beat.annual_cost, decimals_of(self.quote.currency)
        price = matching_price(self.solution, target, decimals)
        return ToMatch(price, matching_days(self.solution, target))


Source = Quote | Supplier | Quoting


def compare(item: Item, quotes: Iterable[Source] | Mapping[str, Source]) -> list[Standing]:
    """Rank suppliers on one item: the cheapest first, then those with no rank.

    Each is a `Supplier` or a loaded profile, and a mapping names them. The price, pack, minimum,
    lead time and order cost come from its item of the same name, and the rest from `item`.
    The first currency label sets the currency.
    """
    check_type("item", item, Item)
    check_type("quotes", quotes, Iterable)
    if isinstance(quotes, Mapping):
        quoted = [_quote_of(q, item, "")._replace(supplier=name) for name, q in quotes.items()]
    else:
        quoted = [_quote_of(each, item, f"Supplier {n}") for n, each in enumerate(quotes, 1)]
    currency = next((quote.currency for quote in quoted if quote.currency), "")
    ranked, unranked = [], []
    for quote in quoted:
        solution = solve(quote.priced(item), quote.tiers, min_order_value=quote.min_order_value)
        comparable = quote.currency.casefold() in ("", currency.casefold())
        standing = Standing(quote, solution, comparable and not quote.other_unit)
        if standing.comparable and solution.order:
            ranked.append((solution.order, standing))
        else:
            unranked.append(standing)
    ranked.sort(key=lambda entry: entry[0].annual_cost)
    standings = []
    for rank, (order, standing) in enumerate(ranked, 1):
        best = ranked[0][0]
        gap = order.annual_cost - best.annual_cost
        standings.append(replace(standing, rank=rank, gap=gap, to_beat=best if rank > 1 else None))
    return standings + unranked


def _quote_of(source: object, item: Item, name: str) -> Quote:
    if isinstance(source, Quote):
        return source
    if isinstance(source, Quoting):
        return source.quote_for(item)
    if not isinstance(source, Supplier):
        kind = type(source).__name__
        raise ModelError(f"each must be a Supplier or a loaded profile, not {kind}", "quotes")
    listed = next((each for each in source.items if each.name == item.name), None)
    return Quote(name, "", source.tiers, listed, source.min_order_value)


def at_equal_order_costs(standings: Sequence[Standing]) -> dict[float, list[Standing]]:
    """Where the ranked quotes' order costs differ: their ranking, if all had each of those."""
    ranked = [each for each in standings if each.rank]
    costs = sorted({each.solution.item.order_cost for each in ranked})
    rankings = {}
    for cost in dict.fromkeys(costs[:2] + costs[-2:]) if costs[1:] else ():  # the extremes decide
        quotes = [
            each.quote._replace(listed=replace(each.solution.item, order_cost=cost))
            for each in ranked
        ]
        rankings[cost] = compare(ranked[0].solution.item, quotes)
    return rankings


class Edge(NamedTuple):
    value: float  # at which the choice changes; or else the farthest that was tried
    changes: bool = False
    winner: Standing | None = None  # from there on; None where no quote has an order


class Leeway(NamedTuple):
    field: str
    present: float
    low: Edge
    high: Edge


def leeways(standings: Sequence[Standing]) -> list[Leeway]:
    """How far each input can move before another quote is the best.

    They are the buyer's inputs, all the order costs in proportion, and the winner's price.
    """
    ranked = [each for each in standings if each.rank]
    fields = (*_BUYERS, "order_cost", "unit_cost") if ranked[1:] else ()
    return [_leeway(ranked, field) for field in fields]


@quietly
def _leeway(ranked: Sequence[Standing], field: str) -> Leeway:
    best = ranked[0].solution.item
    present: float = getattr(best, field)

    def costs(standing: Standing, values: Floats) -> Floats:
        item, copies = standing.solution.item, np.zeros(len(values), dtype=np.intp)
        items, breaks = Items.of(item).take(copies), PriceBreaks.of(item).take(copies)
        if field == "order_cost":
            items = items._replace(order_cost=values * (item.order_cost / present))
        elif field in _BUYERS:
            items = items._replace(**{field: values})
        elif standing is ranked[0]:
            items, breaks = at_prices(item, values)
        return choose_orders(items, Offers.of(standing.solution.offers), breaks).annual_cost

    def winners(values: Floats) -> Ints:
        """Each one's place, or -1 where no quote has an order."""
        table = np.array([costs(standing, values) for standing in ranked])
        return np.where(np.isfinite(table).any(axis=0), table.argmin(axis=0), -1)

    def edge(trials: Floats) -> Edge:
        if (value := first_among(lambda values: winners(values) != 0, trials)) is None:
            return Edge(float(trials[-1]))
        place = winners(np.array([value])).item()
        return Edge(value, True, ranked[place] if place >= 0 else None)

    if not present:  # so try up to 100% a year, or a holding cost of the whole price
        most = best.unit_cost if field == "holding_cost" else 1.0
        return Leeway(field, present, Edge(0.0), edge(np.linspace(0, most, _TRIALS)))
    low, high = (edge(np.geomspace(present, present * n, _TRIALS)) for n in (1 / _REACH, _REACH))
    return Leeway(field, present, low, high)
