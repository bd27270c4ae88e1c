"""From a forecast to the steady model's figures: demand, safety days and spoilage.

Safety days depend on how often orders come, and that on demand. So demand is found first.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Items, quietly
from engine.demand.cadence import Cadence, find_cadence
from engine.demand.forecasts import Forecast, forecast, smooth, totals_ahead
from engine.demand.history import History
from engine.demand.long_run import long_run
from engine.demand.records import WEEK, YEAR, Period
from engine.demand.results import Demand, Estimate, Evidence, MissingReason, Safety, Spoilage
from engine.demand.safety import safety_for
from engine.demand.smoothing import Smoother
from engine.demand.spoilage import Waste, is_free_to_keep, spoilage_of, waste_of
from engine.model import DAYS_A_YEAR, LARGEST, Item
from engine.supplier import Supplier

DEFAULT_SERVICE = 0.97
LEAST_CYCLES = 2
_LEAST_TRIED_DAYS = 3 * WEEK
_MOST_COVERS_A_PERIOD = 7
LEAST_DAYS = 2 * WEEK
LEAST_SALES = {Period.DAY: 5, Period.WEEK: 3, Period.MONTH: 3}
TREND_POINTS = 13


class _Survey(NamedTuple):
    """A first look at an item's records: whether they are enough, and their plain totals."""

    evidence: Evidence
    lack: MissingReason | None  # of demand
    waste: Waste | None


@quietly
def estimate(supplier: Supplier, history: History, today: date, service: float) -> list[Estimate]:
    """What the records say of each of the supplier's items. `service` is the fill rate asked."""
    smoother = smooth(history)
    found = forecast(history, smoother)
    surveys = list(_surveys(history, found.level <= 0))
    found, memory = long_run(smoother, found)
    annual = list(map(_annual, found.rate))
    demands = [
        {} if each.lack else {"annual_demand": units}
        for each, units in zip(surveys, annual, strict=True)
    ]
    cycles = np.full(len(surveys), np.nan)
    if any(each.waste and each.waste.needs_cycle for each in surveys):
        unspoiled = map(_unspoiled, supplier.items, surveys, demands)
        cycles = find_cadence(_with(supplier, unspoiled), today).cycle
    has_sales = history.has_sales
    begun = [_begun(*each, has_sales) for each in zip(supplier.items, surveys, cycles, strict=True)]
    if not any(demands):
        return begun

    # With no safety stock, so that what was learned last time has no say in it.
    bare = [
        each.values | (demand and {**demand, "safety_days": 0})
        for each, demand in zip(begun, demands, strict=True)
    ]
    supplier = _with(supplier, bare)
    cadence = find_cadence(supplier, today)
    safeties = safety_for(found, Items.of(*supplier.items), cadence, service)
    errors = _errors(smoother, found, cadence).tolist()
    for n in np.flatnonzero(list(map(bool, demands))):
        demand = Demand(annual[n], float(memory[n]), errors[n] if errors[n] >= 0 else None)
        begun[n] = _completed(begun[n], demand, safeties[n], found.period)
    return begun


def _with(supplier: Supplier, changes: Iterable[Mapping[str, Any]]) -> Supplier:
    pairs = zip(supplier.items, changes, strict=True)
    return replace(supplier, items=[replace(item, **new) if new else item for item, new in pairs])


def _unspoiled(item: Item, surveyed: _Survey, demand: Mapping[str, Any]) -> Mapping[str, Any]:
    """More spoilage means a shorter cycle, and that more spoilage: it must not feed on itself."""
    is_learned = surveyed.waste and surveyed.waste.needs_cycle
    return {**demand, "decay_rate": 0.0} if is_learned and not is_free_to_keep(item) else demand


def _begun(item: Item, surveyed: _Survey, cycle: float, has_sales: bool) -> Estimate:
    """With all that does not depend on the new cadence."""
    waste = surveyed.waste
    if waste and not has_sales:
        waste = waste._replace(sold=item.annual_demand * waste.days / DAYS_A_YEAR)
    spoilage = spoilage_of(item, waste, float(cycle)) if waste else None
    lacks = (surveyed.lack if has_sales else None, spoilage)
    return Estimate(
        item,
        surveyed.evidence,
        spoilage=spoilage if isinstance(spoilage, Spoilage) else None,
        lacks=tuple(lack for lack in lacks if isinstance(lack, MissingReason)),
    )


def _completed(found: Estimate, demand: Demand, safety: Safety, period: Period) -> Estimate:
    if period.days > _MOST_COVERS_A_PERIOD * safety.cover_days:
        return replace(found, demand=demand, lacks=(MissingReason.LONG_PERIODS, *found.lacks))
    if found.evidence.days < max(LEAST_CYCLES * safety.cover_days, _LEAST_TRIED_DAYS):
        return replace(found, demand=demand, lacks=(MissingReason.FEW_CYCLES, *found.lacks))
    return replace(found, demand=demand, safety=safety)


def _errors(smoother: Smoother, found: Forecast, cadence: Cadence) -> Floats:
    """Past forecasts' mean miss over a lead time and cycle, as a share of sales; else NaN."""
    periods = np.maximum(np.rint((cadence.lead + cadence.gap) / found.period.days), 1)
    expected, came = totals_ahead(smoother.seen, periods.astype(np.intp))
    errors: Floats = np.abs(expected - came).sum(axis=0) / came.sum(axis=0)
    return np.where(np.isfinite(errors), errors * (found.dispersion > 0), np.nan)


def _annual(rate: float) -> float:
    """In whole units, and with no more digits than are worth reading."""
    return float(min(max(round(float(f"{rate * DAYS_A_YEAR:.4g}")), 1), LARGEST))


def _surveys(history: History, stopped: Bools) -> Iterator[_Survey]:
    trading, launched = history.trading, np.logical_or.accumulate(history.sold > 0)
    shelf_was_bare = history.sold_out & (history.sold <= 0)
    days = (trading.lengths * ~trading.shut) @ (launched & ~shelf_was_bare)
    sales, out = (history.sold > 0).sum(axis=0), trading.lengths @ history.sold_out
    net, trends = history.sold.sum(axis=0), _trends(history).T.tolist()
    for n, waste in enumerate(waste_of(history)):
        evidence = Evidence(int(days[n]), int(sales[n]), int(out[n]), tuple(trends[n]))
        yield _Survey(evidence, _lack(evidence, trading.period, net[n] > 0, stopped[n]), waste)


def _lack(
    evidence: Evidence, period: Period, net_sales: bool, stopped: bool
) -> MissingReason | None:
    if not (evidence.sales and net_sales):
        return MissingReason.NO_SALES
    if evidence.days < LEAST_DAYS:
        return MissingReason.FEW_DAYS
    if evidence.sales < LEAST_SALES[period]:
        return MissingReason.FEW_SALES
    return MissingReason.STOPPED if stopped else None


def _trends(history: History) -> Floats:
    """Stretches are whole weeks where there are enough, so that weekdays make no pattern."""
    periods, period = len(history.sold), history.trading.period
    stretch = min(periods, round(YEAR / period.days)) // TREND_POINTS or 1
    if period is Period.DAY and periods >= 4 * WEEK:
        stretch = max(stretch // WEEK, 1) * WEEK
    rows = [slice(end - stretch, end) for end in range(periods, stretch - 1, -stretch)]
    sold, days = history.sold, history.days_on_sale
    return np.array([sold[r].sum(axis=0) / days[r].sum(axis=0) for r in rows[:TREND_POINTS]][::-1])
