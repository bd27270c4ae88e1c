"""Adding an order to a partial plan, and scoring the result.

The next delivery is always the last day that every item can wait for, since a lot that comes
sooner only waits longer.
"""

from datetime import timedelta

import numpy as np

from engine.arrays import Floats
from engine.credit import mean_days_of
from engine.joint.days import LONGEST_MONTH, NEVER, whole_numbers
from engine.joint.lots import Lots, lot_cost, receive
from engine.joint.needs import Needs, State
from engine.joint.request import MOST_DAYS
from engine.joint.search.cyclic_policy import CyclicPolicy, OrderCycle
from engine.joint.search.generator import PartialPlans, TrialOrders
from engine.joint.search.steady_costs import SteadyCosts
from engine.model import DAYS_A_YEAR

_WORST = 1e300  # stands in for a score that overflows
_LONGEST = 1e6  # days; longer stock would drown the differences between plans


class Scorer:
    def __init__(self, needs: Needs, steady: SteadyCosts, policy: CyclicPolicy) -> None:
        self._needs, self._data, self._table = needs, needs.data, steady.table
        self._terminal, self._main_offer = TerminalValue(steady, policy), policy.main.offer

    def start(self, state: State) -> PartialPlans:
        """The plan with no orders yet."""
        day, runs_out, nothing = np.array([state.day]), state.runs_out[None], np.zeros(1)
        (_, main_day), row = self._terminal.of(day, runs_out), np.zeros(1, dtype=np.intp)
        return PartialPlans(row, row, day, runs_out, main_day, nothing, nothing)

    def with_first(self, start: PartialPlans, orders: TrialOrders) -> PartialPlans:
        """A plan for each of these orders, which are priced exactly."""
        lots = self._lots(start, orders)
        return self._after(start, orders, lots, self._exact_cost(start, orders, lots))

    def with_later(self, plans: PartialPlans, orders: TrialOrders) -> PartialPlans:
        """The same at the table's prices. What an order lacks of the minimum counts as wasted."""
        data, lots = self._data, self._lots(plans, orders)
        if data.terms.by_calendar or data.breaks.any:  # the table has one credit and one price
            cost = self._exact_cost(plans, orders, lots)
        else:
            cost = self._table.lot_cost(orders.offer, lots).sum(axis=1) + self._fixed_cost(orders)
        if least := data.least_value[-1]:
            cost += np.maximum(least - data.value_of(orders.packs), 0)
        return self._after(plans, orders, lots, cost)

    def exact_cost(self, start: PartialPlans, orders: TrialOrders) -> Floats:
        return self._exact_cost(start, orders, self._lots(start, orders))

    def waiting(self, plans: PartialPlans, until: Floats) -> PartialPlans:
        """The plans on later days, with nothing new ordered meanwhile."""
        needs, runs_out, spent = self._needs, plans.runs_out, plans.spent
        # Lots on their way are already bought, but a new line makes them wait, and perhaps expire.
        for placed in needs.lots_between(runs_out, plans.day[:, None], until[:, None]):
            spent = spent + self._placed_cost(placed) + self._shortage_value(runs_out, placed)
            runs_out = placed.runs_out
        value, main_day = self._terminal.of(until, runs_out)
        score = spent - value
        for placed in needs.lots_between(runs_out, until[:, None], NEVER):
            score += self._placed_cost(placed) - (placed.ends - placed.begins) @ self._terminal.rate
        score = np.where(np.isfinite(score), score, _WORST)
        return PartialPlans(plans.first, plans.offer, until, runs_out, main_day, spent, score)

    def _after(
        self, plans: PartialPlans, orders: TrialOrders, lots: Lots, cost: Floats
    ) -> PartialPlans:
        before = plans.take(orders.plan)
        spent = before.spent + cost + self._shortage_value(before.runs_out, lots)
        next_day = self._needs.next_delivery(lots.runs_out, before.day[:, None])
        return self.waiting(
            before._replace(offer=orders.offer, runs_out=lots.runs_out, spent=spent), next_day
        )

    def _lots(self, plans: PartialPlans, orders: TrialOrders) -> Lots:
        items, day = self._data.items, plans.day[orders.plan, None]
        return receive(items, plans.runs_out[orders.plan], day, orders.packs * items.pack_size)

    def _fixed_cost(self, orders: TrialOrders) -> Floats:
        data = self._data
        lines: Floats = (orders.packs > 0) @ data.line_cost
        return lines + data.delivery_cost + data.terms.freight[orders.offer]

    def _exact_cost(self, plans: PartialPlans, orders: TrialOrders, lots: Lots) -> Floats:
        terms = self._data.terms.dated(orders.offer, plans.day[orders.plan])
        costs = lot_cost(self._data.priced(orders.packs), terms, lots)
        cost: Floats = costs.sum(axis=1) + self._fixed_cost(orders)
        return cost

    def _placed_cost(self, lots: Lots) -> Floats:
        cost: Floats = self._table.lot_cost(self._main_offer, lots).sum(axis=1)
        return cost

    def _shortage_value(self, before: Floats, lots: Lots) -> Floats:
        """The value of the days without stock before these lots: running short saves nothing."""
        value: Floats = (lots.runs_out - before - (lots.ends - lots.begins)) @ self._terminal.rate
        return value


class TerminalValue:
    """What a partial plan leaves behind, in money, if the cyclic policy follows it.

    Each day that is provided for is worth the policy's cost a day, and each day of an item's spare
    stock its own share of that. Stock that ends before the next main order is worth less, since
    dearer small orders must bridge the gap. That order is put on the day that loses least.
    """

    def __init__(self, steady: SteadyCosts, policy: CyclicPolicy) -> None:
        main, small = policy.main, policy.small
        self._policy, self._safety = policy, steady.data.items.safety_days
        # Stock in hand cannot help a later order to its least value, so it earns no multiplier.
        self.rate = policy.main_rates - main.multiplier * steady.daily_value
        self._bridging = policy.small_rates - small.multiplier * steady.daily_value - self.rate

        self._credit_ahead = _CreditAhead(steady, small) if steady.data.terms.by_calendar else None

        steps = round(main.cycle / small.cycle)
        small_orders = whole_numbers(np.linspace(0, steps, steady.parameters.main_days))
        self._delays = small_orders * small.cycle
        overhead = policy.daily_cost - self.rate.sum()
        each = steady.order_cost(small.offer, small.multiplier)
        self._delaying = small_orders * each - self._delays * overhead

    def of(self, day: Floats, runs_out: Floats) -> tuple[Floats, Floats]:
        """For plans whose next delivery is on these days: the value, and the best main day."""
        spare = np.minimum(runs_out - self._safety - day[:, None], _LONGEST)
        value = day * self._policy.daily_cost + spare @ self.rate
        if self._credit_ahead:
            value += self._credit_ahead.value(day, spare)
        if self._policy.is_even:
            return value, day
        bridged = np.maximum(self._delays[:, None, None] - spare, 0)
        lost = self._delaying[:, None] + bridged @ self._bridging
        return value - lost.min(axis=0), day + self._delays[lost.argmin(axis=0)]


class _CreditAhead:
    """What the coming orders gain or lose by the calendar, against the policy's mean credit.

    Without it, a plan that has just had the month's longest credit would seem better than one
    that is about to have it.
    """

    def __init__(self, steady: SteadyCosts, orders: OrderCycle) -> None:
        data, items, self._cycle = steady.data, steady.data.items, orders.cycle
        offer = data.offers[orders.offer]
        dates = [data.request.today + timedelta(day) for day in range(2 * MOST_DAYS)]
        self._past_mean = np.zeros(len(dates))  # days of credit, by the day of delivery
        for share, rule in offer.instalments:
            self._past_mean += share * (np.array([*map(rule.days_for, dates)]) - mean_days_of(rule))
        self._so_far = np.cumsum(self._past_mean)
        financed = max(1 - offer.pay_days / orders.cycle, 0)
        rate = items.earned_rate * (1 - financed) + items.capital_rate * financed
        self._interest = steady.daily_value * rate / DAYS_A_YEAR  # a day, on a day's demand

    def value(self, day: Floats, spare: Floats) -> Floats:
        cycle = self._cycle
        bought = np.maximum(cycle - spare, 0) @ self._interest
        next_order = bought * self._past_mean.take(day.astype(np.intp), mode="clip")
        # Over all time the days past the mean sum to nothing, so what has been had is not to come.
        covered = (day[:, None] + np.maximum(spare, cycle) - cycle / 2).astype(np.intp)
        later = -self._so_far.take(covered, mode="clip") @ self._interest
        # Orders that are far apart can choose their day of the month, so it matters less to them.
        value: Floats = next_order + later * max(1 - cycle / LONGEST_MONTH, 0)
        return value
