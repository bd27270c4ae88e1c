"""What a plan costs: each order, and a year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.joint.days import NEVER
from engine.joint.lots import Lots, fresh_share, lot_cost
from engine.joint.needs import Needs
from engine.joint.problem_data import ProblemData
from engine.joint.projection import Projection, Purchase
from engine.model import DAYS_A_YEAR


@dataclass(frozen=True)
class Pricing:
    costs: tuple[float, ...]  # of each order
    annual_cost: float | None  # None with no orders


def price(needs: Needs, purchases: Sequence[Purchase], projection: Projection) -> Pricing:
    if not purchases:
        return Pricing((), None)
    data, costs = needs.data, []
    spent, selling = np.zeros((2, data.items.size))
    fixed_costs = data.delivery_cost + data.terms.freight[[each.offer for each in purchases]]
    for number, (day, offer, units, priced) in enumerate(purchases):
        priced = priced or data
        entries = np.flatnonzero(projection.source == number)
        column = projection.column[entries]
        lots = Lots._make(part[entries] for part in projection.lots)
        items = priced.breaks.priced(priced.items, units).take(column)
        if data.terms.offers.advance[offer].any():  # paid when the slowest line is ordered
            ordered = data.lead_times.place_by(day)[column].min(initial=day)
            items = items._replace(lead_time_days=np.full(1, day - ordered))
        lines = lot_cost(items, data.terms.on(day).take(offer), lots) + data.line_cost[column]
        spent[column] += lines
        selling[column] += lots.ends - lots.begins
        costs.append(float(fixed_costs[number] + lines.sum()))

    first, last = purchases[0].day, purchases[-1].day
    until = needs.due(projection.runs_out(data, last), last).min(initial=NEVER)
    # Lines that never sell have no days of their own, so they are spread as deliveries are.
    daily = (spent / np.where(selling > 0, selling, until - first)).sum()
    daily += fixed_costs.sum() / (until - first)
    return Pricing(tuple(costs), float(daily * DAYS_A_YEAR))


def floor_of(data: ProblemData) -> Floats:
    """Each item's cost for a year, if each unit sold on the day it came, at its lowest price."""
    items, share = data.items, fresh_share(data.items, data.terms.offers)
    lowest = np.vstack([items.unit_cost, data.breaks.unit_cost]).min(axis=0)
    floor: Floats = items.annual_demand * lowest * share.min(axis=0)
    return floor
