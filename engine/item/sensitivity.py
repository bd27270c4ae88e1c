"""How far each input can move before another quote is the best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Items, Offers, PriceBreaks, quietly
from engine.item.bargaining import at_prices
from engine.item.bisection import first_among
from engine.item.compare import Standing
from engine.item.orders import choose_orders

_REACH = 10  # times the present value, either way
_TRIALS = 500  # on each side
_BUYERS = ("annual_demand", "holding_cost", "capital_rate", "earned_rate", "decay_rate")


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
    """Of the buyer's inputs, of all the order costs in proportion, and of the winner's price."""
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
