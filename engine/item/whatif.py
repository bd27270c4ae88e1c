"""How the plan answers to a change in one value."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from engine.arrays import Bools, Floats, Items, PriceBreaks
from engine.item.bisection import first_among
from engine.item.limits import limit_value
from engine.item.orders import plan_orders
from engine.item.solution import Solution, solve
from engine.model import DAYS_A_YEAR, RANGES, Item, ModelError
from engine.supplier import Tier

_FACTORS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4)
SAFE_RANGE_REACH = 1000.0  # times the present value, either way

# The item with one field changed, where others follow it, as a holding cost of 20% does.
Restate: TypeAlias = Callable[[str, float], Item]


class Knob(NamedTuple):
    """An item's field, the supplier's `min_order_value` or, with a tier's number, that tier's."""

    field: str
    tier: int | None = None

    def value_in(self, solution: Solution) -> float | None:
        if self.tier:
            value: float | None = getattr(solution.tiers[self.tier - 1], self.field)
            return value
        return limit_value(solution, self.field)

    def turned_to(self, value: float, solution: Solution, restate: Restate | None) -> Solution:
        item, tiers, least = solution.item, list(solution.tiers), solution.min_order_value
        change: dict[str, Any] = {self.field: value}
        if self.field == "credit_days":  # so many days, in place of any other terms
            change["instalments"] = ()
        if self.tier and value != self.value_in(solution):
            tiers[self.tier - 1] = replace(tiers[self.tier - 1], **change)
        elif self.field == "min_order_value":
            least = value
        elif self.field == "unit_cost" and item.price_breaks:
            restated = restate(self.field, value) if restate else item
            item = replace(restated, unit_cost=value, price_breaks=item.breaks_at(value))
        elif not self.tier:
            item = restate(self.field, value) if restate else replace(item, **change)
        return solve(item, tiers, min_order_value=least)


@dataclass(frozen=True)
class Outcome:
    value: float
    solution: Solution | None
    problem: str | None  # why the value cannot be solved, such as tiers out of order


@dataclass(frozen=True)
class SafeRange:
    """The values between which the plan's tier stays best. None: it does as far as was tried."""

    field: str
    low: float | None
    high: float | None


def sweep(
    solution: Solution, knob: Knob, values: Sequence[float], restate: Restate | None = None
) -> list[Outcome]:
    outcomes = []
    for value in values:
        try:
            outcomes.append(Outcome(value, knob.turned_to(value, solution, restate), None))
        except ModelError as error:
            outcomes.append(Outcome(value, None, str(error)))
    return outcomes


def default_values(solution: Solution, knob: Knob) -> list[float]:
    """Round values around the present one, which for a tier stay between its neighbours'."""
    present = knob.value_in(solution)
    if knob.tier:
        low, high = _bounds_for(solution.tiers, knob.field, knob.tier)
        values = [v for v in map(_rounded, np.linspace(low, high, 9)[1:-1]) if low < v < high]
        if knob.field != "min_amount":
            values += [low, high]
    else:
        centre = present or _typical(solution, knob.field)
        values = [_rounded(centre * factor) for factor in _FACTORS if factor != 1 or not present]
    kept = {value for value in values if RANGES[knob.field].admits(value)}
    return sorted(kept if present is None else kept | {present})


def _bounds_for(tiers: Sequence[Tier], field: str, number: int) -> tuple[float, float]:
    values: list[float] = [getattr(tier, field) or 0.0 for tier in tiers]
    if field == "freight":  # it falls from tier to tier, where the others rise
        bounds = [2 * values[0] or 80.0, *values, 0.0]
        return bounds[number + 1], bounds[number - 1]
    low = values[number - 2] if number > 1 else 0.0
    high = values[number] if number < len(tiers) else max(2 * values[-1] - low, low + 60)
    if field == "credit_days":
        low = max(low, tiers[number - 1].early_days or 0)
    return low, high


def _typical(solution: Solution, field: str) -> float:
    """A telling size for a field that is blank or 0."""
    exact = solution.exact
    return {
        "holding_cost": 0.1 * solution.item.unit_cost,
        "pack_size": max(exact.quantity / 10, 4),
        "min_order": exact.quantity,
        "max_order": exact.quantity,
        "shelf_life_days": exact.cycle_years * DAYS_A_YEAR,
        "lead_time_days": 8.0,
        "safety_days": 4.0,
        "min_order_value": exact.quantity * solution.item.unit_cost,
    }.get(field, 0.1)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def safe_ranges(solution: Solution) -> list[SafeRange]:
    """How far demand, and decay, can move before another tier is best."""
    if solution.order is None:
        return []
    tier = solution.order.tier
    return [_safe_range(solution, tier, field) for field in ("annual_demand", "decay_rate")]


def _safe_range(solution: Solution, tier: int, field: str) -> SafeRange:
    items = Items.of(solution.item)
    present: float = getattr(solution.item, field)

    def changes(values: Floats) -> Bools:
        copies = np.zeros(len(values), dtype=np.intp)
        varied = items.take(copies)._replace(**{field: values})
        breaks = PriceBreaks.of(solution.item).take(copies)
        orders = plan_orders(varied, solution.tiers, solution.min_order_value, breaks)
        changed: Bools = orders.tier != tier
        return changed

    def edge(trials: Floats) -> float | None:
        return first_among(changes, np.append(present, trials))

    factors = np.geomspace(1, SAFE_RANGE_REACH, 3000)[1:]
    if field == "decay_rate":
        rising = present + np.geomspace(1e-4, SAFE_RANGE_REACH * max(present, 1), 6000)
        return SafeRange(field, edge(present / factors) if present else None, edge(rising))
    return SafeRange(field, edge(present / factors), edge(present * factors))
