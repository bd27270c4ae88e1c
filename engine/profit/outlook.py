"""What the sales records say, beside a plan: how fresh they are, and each item's days ahead."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Bools, Floats, quietly
from engine.demand import Forecast, History, Period
from engine.demand.gamma import Gamma
from engine.demand.long_run import long_run
from engine.demand.smoothing import Smoother
from engine.joint import Plan
from engine.joint.choices import Weighed
from engine.model import DAYS_A_YEAR, Item
from engine.profit.planning import Problem

_FRESH_DAYS = 7  # past the period that could not yet be on record
_PAST_DAYS = 56
_ANOTHER = 0.15  # by which a demand must differ from the sales, to have been typed
_FEWEST_DAYS, _MOST_DAYS = 14, 91  # of a line's forecast


class SalesDay(NamedTuple):
    """On eight days in ten, sales are from `low` to `high`."""

    day: date
    expected: float
    low: float
    high: float


class LineCandidate(NamedTuple):
    """A size of line, with its `Outcomes`."""

    packs: int
    quantity: float
    sell_out_chance: float
    sold: float
    wasted: float
    lost_margin: float
    waste_cost: float
    other_costs: float
    profit: float | None  # None with no selling price
    chosen: bool


@dataclass(frozen=True)
class LineForecast:
    item: Item
    days: tuple[SalesDay, ...]  # from today
    season: float  # what it adds to the sales until the next delivery, as a share
    past: tuple[tuple[date, float], ...]  # sales a day; NaN where it was not on sale
    candidates: tuple[LineCandidate, ...]  # a pack fewer, the next order's line, and a pack more


@dataclass(frozen=True)
class Outlook:
    today: date
    forecast: Forecast = field(repr=False)
    service: float
    past: Floats = field(repr=False)  # sales by item on each of the last days on record
    overruled: tuple[tuple[Item, float], ...]  # whose own demand is not what they sell a day
    shut_since_count: tuple[date, ...] = ()  # lately, with no sales; an export may be missing

    @classmethod
    @quietly
    def of(cls, problem: Problem, history: History, smoother: Smoother) -> Self:
        (request, forecast, service), lengths = problem, history.trading.lengths[-_PAST_DAYS:]
        sold = np.where(history.days_on_sale[-_PAST_DAYS:] > 0, history.sold[-_PAST_DAYS:], np.nan)
        past = np.repeat(sold / lengths[:, None], lengths, axis=0)[-_PAST_DAYS:]
        items, rates = request.supplier.items, forecast.rate
        stated = np.array([item.annual_demand for item in items])
        is_other = forecast.known & (rates > 0) & _differs(stated, rates)
        if is_other.any():  # `learn` sets the long-run level, which is slow to find
            is_other &= _differs(stated, long_run(smoother, forecast)[0].rate)
        overruled = tuple(compress(zip(items, rates.tolist(), strict=True), is_other))
        return cls(request.today, forecast, service, past, overruled)

    @property
    def days_to_load(self) -> int:
        """Since the records end, if those days make a whole period."""
        days = (self.today - self.forecast.last).days - 1
        return days if days >= self.forecast.period.days else 0

    @property
    def stale_days(self) -> int:
        spared = _FRESH_DAYS + (self.forecast.period is not Period.DAY) * self.forecast.period.days
        return self.days_to_load + 1 if self.days_to_load >= spared else 0

    @quietly
    def explain(self, plan: Plan, name: str) -> LineForecast | None:
        """None for an item with no forecast."""
        items, order = plan.request.supplier.items, plan.next_order
        column = next((n for n, item in enumerate(items) if item.name == name), None)
        if column is None or not self.forecast.known[column]:
            return None
        forecast, until = self.forecast.take(np.array([column])), order and order.next_delivery
        covered = min((until - self.today).days if until else _FEWEST_DAYS, _MOST_DAYS)
        days = self.today.toordinal() + np.arange(max(covered, _FEWEST_DAYS))
        means = forecast.means(days)
        usual = replace(forecast, season=np.ones((1, 1))).means(days)[:covered].sum()
        doubt = forecast.level_variance(self.today, np.arange(len(days), dtype=float)[:, None])
        sales = Gamma(means, means * (forecast.dispersion + means * doubt))
        ranges = np.hstack([sales.quantile(0.1), sales.quantile(0.9)])
        ranges = ranges.round() if forecast.dispersion > 0.5 else ranges  # whole sales
        first = forecast.last - timedelta(len(self.past) - 1)
        past = enumerate(self.past[:, column].tolist())
        return LineForecast(
            item=items[column],
            days=tuple(
                SalesDay(self.today + timedelta(n), *figures)
                for n, figures in enumerate(np.hstack([means, ranges]).tolist())
            ),
            season=float(means[:covered].sum() / usual - 1) if usual else 0.0,
            past=tuple((first + timedelta(n), units) for n, units in past),
            candidates=tuple(_candidates(plan, column)),
        )


def _differs(annual: Floats, rate: Floats) -> Bools:
    return np.abs(annual - rate * DAYS_A_YEAR) > _ANOTHER * rate * DAYS_A_YEAR + 1


def _candidates(plan: Plan, column: int) -> Iterator[LineCandidate]:
    item, why = plan.request.supplier.items[column], plan.decisions[0] if plan.decisions else None
    if isinstance(why, Weighed) and why.sizes is not None:
        for row, (packs, *figures, profit) in enumerate(why.sizes[..., column].T.tolist()):
            if packs >= 0:
                quantity = float(f"{packs * (item.pack_size or 1):.12g}")
                profit = None if item.selling_price is None else profit
                yield LineCandidate._make([int(packs), quantity, *figures, profit, row == 1])
