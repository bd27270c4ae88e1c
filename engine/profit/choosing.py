"""Order after order: plan one, let the forecast's mean sell, and go on from there.

An order waits while a day without it loses less than a day with it. It is sized as it would be on
the day that it must be placed, from nothing but the stock then. So if sales come as forecast,
tomorrow's plan is what today's said, and a longer plan only adds to a shorter one.
"""

from dataclasses import replace
from datetime import date
from functools import cache, partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.demand import Forecast
from engine.item.orders import units_in
from engine.joint import MOST_DAYS, FixCost, Request, Waiting
from engine.joint.choices import Weighed
from engine.joint.days import NEVER
from engine.joint.fixes import fixed_packs
from engine.joint.needs import Needs
from engine.joint.order_lines import SizedOrder, amount_for
from engine.joint.problem_data import ProblemData
from engine.joint.search.decisions import Decision
from engine.model import DAYS_A_YEAR
from engine.profit.buying_ahead import Ahead
from engine.profit.dated_prices import DatedPrices
from engine.profit.new_lot import NewLot
from engine.profit.reasons import going_short, outcomes_of, sizes_around, take_order
from engine.profit.sizing import NO_BUDGET, Cash, Sizer
from engine.profit.stock import ExpectedStock
from engine.profit.trials import Trial, Trials
from engine.profit.unit_values import TRACE

_MOST_LOST = 0.5  # of the margin: where no order pays, one still comes before so much is lost
_PLAINLY = 0.6  # of the last trials' loss: a day that would lose less is passed over untried
_LEVEL_DAYS = 100


class Step(NamedTuple):
    order: SizedOrder
    why: Decision | Weighed


class Planner:
    """Each order that it gives is added to its stock."""

    def __init__(self, request: Request, forecast: Forecast, service: float) -> None:
        data = ProblemData(request)
        rate, today = data.items.annual_demand / DAYS_A_YEAR, data.request.today
        # The items with no forecast, and those whose forecast is just their yearly rate.
        self.steady = ~forecast.known
        if (is_certain := forecast.known & (forecast.dispersion == 0)).any():
            means = replace(forecast, events=()).means(today.toordinal() + np.arange(_LEVEL_DAYS))
            self.steady |= is_certain & np.isclose(means, rate, 0.01, 0).all(axis=0)
        self.data = data = data.allowing_waste(~self.steady)
        self.needs = needs = Needs(data)
        self.stock = ExpectedStock(needs, forecast.steady_for(self.steady, rate))
        self.prices = DatedPrices(data, self.stock.forecast.rate, ~self.steady)
        self._sizers = cache(partial(Sizer, self.stock, self.steady, service, self.prices))
        self.sizer = self._sizers(0)  # at today's prices
        self.runs_out, self.going_short = self.stock.runs_out(0), self.steady & False
        self.steps: list[Step] = []
        self._day = float(self.sizer.first_day.min(initial=NEVER))
        self._fixes_passed = False  # all of an order's lines were dropped, so the next is free
        self._usual = 0.0, 0.0  # the loss a day of the last trials' best, and its days

    @property
    def is_finished(self) -> bool:
        return self._day == np.inf

    def finish(self) -> None:
        """All of its orders were chosen some other way."""
        self._day = np.inf

    def add(self, step: Step) -> None:
        """An order that was chosen some other way."""
        self.stock.add(step.order.day, units_in(step.order.packs, self.data.items))
        self._taken(step)

    def plan(self, until: float, cash: Cash = NO_BUDGET, days: float = 0) -> None:
        """The orders before a day. Those that are placed within `days` draw on the `cash`."""
        while self._day < until:
            is_capped = self._day < cash.free
            step = self._on(self._day, cash if is_capped else NO_BUDGET)
            if step is None:
                self._day = float(self.data.calendar.first_after(self._day))
                continue
            if is_capped and step.order.placed < days:
                cash = cash._replace(left=round(cash.left - step.order.amount, 6))
            self._taken(step)

    def plan_one(self) -> None:
        """The first order, whenever it comes. Lines that the planner sets get one in any case."""
        while not self.steps and self._day < MOST_DAYS:
            self.plan(self._day + 1)
        is_fixed = [self.data.request.fixes.get(name, 0) > 0 for name in self.data.column]
        if not (self.steps or self.is_finished) and any(is_fixed):
            day = float(self.data.first_day[is_fixed].max())
            fixed_packs(self.data, day)
            self.order_on(day, NO_BUDGET)

    def order_on(self, day: float, cash: Cash) -> Trials:
        """The order for a day, though it might wait. There is none if the cash buys nothing."""
        trials = self._trials(day, np.minimum(self._placed(day), self._before_a_rise(day)), cash)
        if step := self._best_of(trials, trials.ranked(fully=True), cash):
            self._taken(step)
        return trials

    def without_order(self, day: float, until: float) -> NewLot:
        gap = np.array([int(until - day)])
        return NewLot(self.stock, day, self._placed(day), gap, None, self.sizer.safety)

    def with_order(self, order: SizedOrder, until: float) -> Trials:
        """An order that was chosen some other way, on each offer, to last until a day."""
        placed = np.minimum(self._placed(order.day), order.placed)
        sizer, gap = self._sizer_on(order.placed), np.array([int(until - order.day)])
        rising = self.prices.last_delivery(sizer.period) < until
        lines = sizer.lines(order.day, placed, gap, NO_BUDGET, rising if rising.any() else None)
        return Trials(sizer, lines, NO_BUDGET, order.packs)

    def _taken(self, step: Step) -> None:
        self.steps.append(step)
        self._day = float(self.data.calendar.first_after(step.order.day))
        self.stock.forget(max(self.data.lead_times.place_by(step.order.day).min(), 0))

    def _placed(self, day: float) -> Floats:
        """The last day for each item's line. One that cannot come is given the latest."""
        days = self.prices.in_time(day, self.data.lead_times.place_by(day))
        return np.where(self.data.first_day <= day, days, max(days.max(), 0))

    def _sizer_on(self, placed: float) -> Sizer:
        return self._sizers(self.prices.period_of(placed))

    def _trials(self, day: float, placed: Floats, cash: Cash) -> Trials:
        sizer = self._sizer_on(placed.max())
        return Trials(sizer, sizer.lines(day, placed, sizer.gaps(day, cash.free), cash), cash)

    def _on(self, day: float, cash: Cash) -> Step | None:
        """The day's order, unless it can wait."""
        loss, days = self._usual
        lot = self.without_order(day, float(self.data.calendar.first_after(day)))
        last_day = self._before_a_rise(day)
        is_plain = last_day == NEVER and self._can_wait(lot, _PLAINLY * loss, _PLAINLY * days, cash)
        if is_plain or cash.left <= 0:
            return None
        trials = self._trials(day, np.minimum(lot.placed, last_day), cash)
        ranked = trials.ranked(fully=not self.steps)
        best = ranked[0]
        self._usual = max(best.loss, 0), float(trials.days[best.cover])
        could_wait = not best.packs.any() or self._can_wait(lot, *self._usual, cash)
        if could_wait and last_day == NEVER:
            return None
        if (placed := trials.placed(best)) < trials.lot.placed.max():
            trials = self._trials(day, np.minimum(lot.placed, placed), cash)
            ranked = trials.ranked(fully=not self.steps)
        return self._best_of(trials, ranked, cash, lot, could_wait=could_wait)

    def _before_a_rise(self, day: float) -> float:
        """The day to order on, if this is the last delivery before something is dearer."""
        rising = self.prices.last_chance(day) & (self.data.first_day <= day)
        return float(self._placed(day)[rising].min()) if rising.any() else NEVER

    def _best_of(
        self,
        trials: Trials,
        ranked: list[Trial],
        cash: Cash,
        waiting: NewLot | None = None,
        *,
        could_wait: bool = False,
    ) -> Step | None:
        """One that `could_wait` comes only if buying ahead pays for it."""
        sizer, usual, fix_cost, is_first = trials.sizer, ranked[0], None, not self.steps
        ahead = Ahead.of(trials, usual, cash, could_wait=could_wait)
        most = min(cash.left, self._credit_left(ahead)) if ahead else 0
        if ahead and (within := ahead.within(most)):
            trials, ranked = ahead.trials, within
        elif could_wait:
            return None
        else:
            ahead = None
        free = ranked[0]
        if is_first and self.data.request.fixes and not self._fixes_passed:
            was = outcomes_of(sizer, trials, [free]).lost_margin.sum()
            fixed = fixed_packs(self.data, trials.lot.day)
            trials = Trials(sizer, trials.lines, cash, fixed, trials.usual)
            ranked = trials.ranked(fully=True, cover=free.cover)
            ranked = (ahead and ahead._replace(trials=trials).within(most)) or ranked
            lost = float(outcomes_of(sizer, trials, ranked[:1]).lost_margin.sum() - was)
            fix_cost = FixCost((ranked[0].loss - free.loss) * float(trials.days[free.cover]), lost)
            self._fixes_passed = not ranked[0].packs.any()
        if cash.left < np.inf:
            ranked = self._within(cash, trials, ranked)
        if not (ranked and ranked[0].packs.any()):
            return None
        best, sizes, lot = ranked[0], None, trials.lot
        if self._sizer_on(placed := trials.placed(best)) is not sizer:  # a slower line has joined
            trials = self._trials(lot.day, np.minimum(lot.placed, placed), cash)
            ranked = trials.ranked(fully=is_first)
            return self._best_of(trials, ranked, cash, waiting, could_wait=could_wait)
        if is_first:
            sizes = sizes_around(sizer, trials, best)
            self.going_short = going_short(sizer, trials, best)
        why = self._waiting(waiting or lot, usual.loss, cash)
        is_cut = (best.packs < trials.packs[best.row]) & (cash.left < np.inf)
        if ahead:  # what it saves once is no part of a day's profit
            ranked = [each._replace(loss=each.loss - free.loss + usual.loss) for each in ranked]
        savings = ahead.savings(best) if ahead else 0 * best.packs
        order, candidates = take_order(trials, ranked, is_cut, savings)
        return Step(order, Weighed(why, candidates, fix_cost, sizes))

    def _credit_left(self, ahead: Ahead) -> float:
        """After what is unpaid when it is placed, or else what the other items will need."""
        data, request = self.data, self.data.request
        if (limit := request.supplier.credit_limit) is None:
            return np.inf
        placed, days = ahead.trials.placed(ahead.usual), [x.pay_days for x in data.offers]
        paid = data.calendar.date_of(placed) if self.steps else date.min
        owed = sum(each.amount for each in request.owed if each.pay_by >= paid)
        owed += sum(x.amount for x, _ in self.steps if x.day + days[x.offer] >= placed)
        others = (self.sizer.values.rate * ~ahead.rising) @ self.sizer.valuer.cash.max(axis=0)
        return float(limit - max(owed, others * days[ahead.usual.offer]))

    def _within(self, cash: Cash, trials: Trials, ranked: list[Trial]) -> list[Trial]:
        best, data = ranked[0], trials.sizer.data
        amount = amount_for(data, best.offer, best.packs)
        is_paced = cash.share < 1 and trials.until(best) < cash.free
        if is_paced and (share := cash.share * amount) < cash.left:
            ranked = trials.within(share, best, trials.until(best)) or ranked
            amount = amount_for(data, ranked[0].offer, ranked[0].packs)
        return ranked if amount <= cash.left else trials.within(cash.left, best, cash.free)

    def _waiting(self, lot: NewLot, loss: float, cash: Cash) -> Waiting:
        sizer, data = self.sizer, self.data
        margin = sizer.margin_at(cash.price) * (sizer.first_day <= lot.day)
        too_low = sizer.steady & (margin > 0)
        if too_low.any():
            too_low &= sizer.needed(lot, safely=not cash.price)[0] > 0
        return Waiting(
            until=data.calendar.date_of(lot.day + lot.gaps[0]),
            lost_margin=float(lot.short[0] @ (margin * ~sizer.steady)),
            saved=loss * float(sizer.days_of_trade(lot)[0]),
            too_low=tuple(compress(data.request.supplier.items, too_low)),
        )

    def _can_wait(self, lot: NewLot, loss: float, days: float, cash: Cash) -> bool:
        """Given the loss a day of an order, and the days that it would cover."""
        sizer, (_, lost, saved, too_low) = self.sizer, self._waiting(lot, loss, cash)
        margin = sizer.margin_at(cash.price) * (sizer.first_day <= lot.day)
        cost = self.data.items.unit_cost * (sizer.by_fill_rate & (margin > 0))
        served = (lot.short[0] - (1 - sizer.service) * days * sizer.values.rate) @ cost <= TRACE
        at_stake = lot.demand[0] @ margin
        saved = saved if saved < at_stake else _MOST_LOST * at_stake
        return bool(served and not too_low and lost <= saved + TRACE)
