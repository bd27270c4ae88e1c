"""A plan for profit, with the reasons for its next order."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from engine.arrays import Floats, quietly
from engine.demand import Forecast, Period
from engine.demand.futures import draw_futures
from engine.joint import Plan
from engine.joint.order_lines import order_value
from engine.joint.problem_data import ProblemData
from engine.model import Item
from engine.profit.outcomes import Outcomes
from engine.profit.results import (
    FixCost,
    LineCandidate,
    LineForecast,
    SalesDay,
    Waiting,
    WeighedOrder,
)
from engine.profit.sizing import Trial

_FRESH_DAYS = 7  # past the period that could not yet be on record
_FEWEST_DAYS, _MOST_DAYS = 14, 91  # of a line's forecast
_FUTURES = 500
_RANGE = (50, 449)  # places among those, sorted


@dataclass(frozen=True)
class ProfitPlan:
    plan: Plan
    forecast: Forecast = field(repr=False)
    service: float
    unpriced: tuple[Item, ...]  # have records and no selling price, so meet the fill rate
    not_bought: tuple[Item, ...]  # have stopped selling, or their smallest line cannot pay
    going_short: tuple[Item, ...]  # the next order leaves over a third of their demand unserved
    past: Floats = field(repr=False)  # sales by item on each of the last days on record
    choices: tuple[WeighedOrder, ...] = ()  # none where the steady model chose the order
    waiting: Waiting | None = None
    shut_since_count: tuple[date, ...] = ()  # lately, with no sales; an export may be missing
    cost_of_fixes: FixCost | None = None
    outcomes: Outcomes | None = field(default=None, repr=False)  # a row for each candidate line

    @property
    def last_record(self) -> date:
        return self.forecast.last

    @property
    def days_to_load(self) -> int:
        """Since the records end, if those days make a whole period."""
        days = (self.plan.request.today - self.last_record).days - 1
        return days if days >= self.forecast.period.days else 0

    @property
    def stale_days(self) -> int:
        spared = _FRESH_DAYS + (self.forecast.period is not Period.DAY) * self.forecast.period.days
        return self.days_to_load + 1 if self.days_to_load >= spared else 0

    @quietly
    def explain(self, name: str) -> LineForecast | None:
        """None for an item with no forecast."""
        items = self.plan.request.supplier.items
        column = next((n for n, item in enumerate(items) if item.name == name), None)
        if column is None or not self.forecast.known[column]:
            return None
        candidates = tuple(self._candidates(items[column], column))
        chosen = next((each for each in candidates if each.chosen), None)
        first = self.last_record - timedelta(len(self.past) - 1)
        return LineForecast(
            item=items[column],
            days=tuple(self._sales_days(column)),
            season=self._season(column),
            past=tuple(
                (first + timedelta(n), x) for n, x in enumerate(self.past[:, column].tolist())
            ),
            sell_out_chance=chosen.sell_out_chance if chosen else 0.0,
            expected_waste=chosen.wasted if chosen else 0.0,
            candidates=candidates,
        )

    @property
    def _covered_days(self) -> int:
        today, order = self.plan.request.today, self.plan.next_order
        days = (order.next_delivery - today).days if order and order.next_delivery else _FEWEST_DAYS
        return min(days, _MOST_DAYS)

    def _season(self, column: int) -> float:
        days = self.plan.request.today.toordinal() + np.arange(self._covered_days)
        forecast = self.forecast.take(np.array([column]))
        usual = replace(forecast, season=np.ones((1, 1))).means(days).sum()
        return float(forecast.means(days).sum() / usual - 1) if usual else 0.0

    def _sales_days(self, column: int) -> Iterator[SalesDay]:
        count = max(self._covered_days, _FEWEST_DAYS)
        days = self.plan.request.today.toordinal() + np.arange(count + 1)
        forecast = self.forecast.take(np.array([column]))
        low, high = np.sort(draw_futures(forecast, days, _FUTURES)[:, 0])[:, _RANGE].T.tolist()
        expected = forecast.means(days[:-1])[:, 0].tolist()
        return map(SalesDay, map(date.fromordinal, days[:-1].tolist()), expected, low, high)

    def _candidates(self, item: Item, column: int) -> Iterator[LineCandidate]:
        rows = np.array(self.outcomes)[..., column].T.tolist() if self.outcomes else []
        for row, (packs, chance, sold, wasted, lost, waste, other, profit) in enumerate(rows):
            if packs >= 0:
                quantity = float(f"{packs * (item.pack_size or 1):.12g}")
                profit = None if item.selling_price is None else profit
                figures = chance, sold, wasted, lost, waste, other, profit
                yield LineCandidate(int(packs), quantity, *figures, chosen=row == 1)


def choices_among(data: ProblemData, trials: list[Trial], margin: float) -> Iterator[WeighedOrder]:
    """The best on each offer, and the best of shorter and of longer covers. `margin` is a day's."""
    best = trials[0]
    kinds = {(each.lines.offer, 0): each for each in reversed(trials)}
    kinds |= {(-1, np.sign(each.cover - best.cover)): each for each in reversed(trials)}
    shown = {(each.cover, -each.lines.offer): each for each in kinds.values()}
    for _, trial in sorted(shown.items()):
        outcomes = Outcomes.of(data, trial.lines, trial.cover, trial.packs)
        lost, waste = float(outcomes.lost_margin.sum()), float(outcomes.waste_cost.sum())
        value = order_value(data, trial.packs)
        yield WeighedOrder(
            delivery=data.calendar.date_of(trial.day),
            next_delivery=data.calendar.date_if_ever(trial.until),
            offer=data.offers[trial.lines.offer],
            order_value=value,
            top_up=max(round(value - order_value(data, trial.before_top_up), 2), 0),
            lost_margin=lost,
            waste=waste,
            other_costs=trial.loss * trial.days - lost - waste,
            profit_a_day=margin - trial.loss,
            best=trial is best,
        )
