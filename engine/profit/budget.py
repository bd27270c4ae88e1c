"""A budget is a price on cash: a pack is bought only if it earns that much for each unit of money.

Orders that fit their budget are left as they are.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, quietly
from engine.item.orders import units_in
from engine.joint import MOST_DAYS, FixCost, Plan
from engine.joint.fixes import TooLittle
from engine.joint.order_lines import SizedOrder
from engine.joint.results import Cut
from engine.profit.choosing import Planner
from engine.profit.planning import Problem, planned, written
from engine.profit.sizing import KEPT_IN_STOCK, Cash

_LOWEST, _HIGHEST, _BISECTIONS = KEPT_IN_STOCK / 32, KEPT_IN_STOCK * 32, 10  # the price of cash
_FILLINGS, _MUCH = 2, 0.2  # rounds; of one order
_CLOSE = 0.002  # of what the budget earns: the most that a closer price could add


@quietly
def plan_within(problem: Problem, amount: float) -> Plan:
    """With the next order capped, on its own day. Raises TooLittle and FixRefused."""
    free = planned(problem)
    free.plan_one()
    wanted = [step.order for step in free.steps[:1]]
    if _spend(wanted) <= amount:
        return written(free)
    (first,), request = wanted, problem.request
    if any(first.packs[free.data.column[name]] and not n for name, n in request.fixes.items()):
        request = replace(request, fixes={})  # they dropped all of an earlier order
    capped = problem._replace(request=request).planner()
    trials = capped.order_on(first.day, Cash(amount))
    if not capped.steps:
        smallest, places = trials.smallest_amount(), problem.request.supplier.decimals
        why = "with the lines that you set" if problem.request.fixes else "that the supplier takes"
        raise TooLittle(
            f"the budget buys nothing: the smallest order {why} is about {smallest:,.{places}f}"
        )
    capped.plan(max(problem.request.days, first.next_day))
    least = trials.least_amount() if free.steady.all() else None
    cut = _cut(problem, (free, capped), (wanted, [capped.steps[0].order]), first.next_day, least)
    return replace(written(capped), cut=cut)


@quietly
def share_budget(
    problems: Sequence[Problem], amount: float, days: int, advance: Callable[[float], None]
) -> list[Plan]:
    """With all that is placed within so many days capped. `advance` is told the share done.

    Cash has one price for every supplier and day: about the least at which the orders fit. What
    that leaves goes to the suppliers that would spend more at a slightly lower one.
    """
    suppliers = [_Supplier(problem, days) for problem in problems]
    over = np.array([supplier.wanted for supplier in suppliers])
    under, low, high, step = 0 * over, 0.0, _HIGHEST, _HIGHEST / _LOWEST
    for done in range(_BISECTIONS if over.sum() > amount else 0):
        advance((done + 1) / (_BISECTIONS + 2))
        step **= 0.5
        spends = np.array([supplier.spend_at(high / step) for supplier in suppliers])
        if spends.sum() <= amount:
            under, high = spends, high / step
        else:
            over, low = spends, high / step
        if (1 - low / high) * (over - under).sum() < 4 * _CLOSE * amount:
            break
    left, more = amount - under.sum(), np.maximum(over - under, 0)
    for n, supplier in enumerate(suppliers):
        share = under[n] + left * (more[n] / more[n:].sum() if more[n] else 0)
        supplier.plan = supplier.within(share, low if more[n] else high, max(over[n], share))
        left -= supplier.spent - under[n]
    # A large pack may not have fitted. What is left then goes where it saves most.
    for _ in range(_FILLINGS):
        if left <= _CLOSE * amount or not (cut := [x for x in suppliers if x.plan.cut]):
            break
        plans = [(x, x.within(x.spent + left, low / 2, 0)) for x in cut]
        supplier, plan = min(plans, key=lambda pair: _cost(pair[1]) - _cost(pair[0].plan))
        if _cost(plan) >= _cost(supplier.plan):
            break
        left, supplier.plan = left + supplier.spent, plan
        left -= supplier.spent
    return [supplier.plan for supplier in suppliers]


def _cost(plan: Plan) -> float:
    return plan.cut.cost.in_all if plan.cut else 0.0


class _Supplier:
    plan: Plan

    def __init__(self, problem: Problem, days: int) -> None:
        self._problem, self._days, self._free = problem, days, planned(problem)
        self.wanted = _spend(self._capped_orders(self._free))
        data = self._free.data
        self._end = float(data.calendar.first_after(days - 1))  # the first delivery that is free
        while self._end < MOST_DAYS and (data.lead_times.place_by(self._end) < days).any():
            self._end = float(data.calendar.first_after(self._end))

    @property
    def spent(self) -> float:
        return self.plan.cut.spent if self.plan.cut else self.wanted

    def spend_at(self, price: float) -> float:
        if not self.wanted:
            return 0.0
        planner = self._planned(Cash(self.wanted, price, self._end))
        return _spend(self._capped_orders(planner))

    def within(self, amount: float, price: float, at_that_price: float) -> Plan:
        """Where it would spend much more `at_that_price`, each order gives up a share of that."""
        free, amount = self._free, round(float(amount), 6)
        if self.wanted <= amount:
            return written(free)
        is_much = (at_that_price - amount) * len(free.steps) > _MUCH * at_that_price
        capped = self._planned(
            Cash(amount, price, self._end, amount / at_that_price if is_much else 1)
        )
        capped.plan(self._problem.request.days)
        least = self.spend_at(KEPT_IN_STOCK) if free.steady.all() else None
        orders = self._capped_orders(free), self._capped_orders(capped)
        cut = _cut(self._problem, (free, capped), orders, self._end, least)
        return replace(written(capped), cut=cut)

    def _planned(self, cash: Cash) -> Planner:
        planner = self._problem.planner()
        planner.plan(self._end, cash, self._days)
        return planner

    def _capped_orders(self, planner: Planner) -> list[SizedOrder]:
        return [order for order, _ in planner.steps if order.placed < self._days]


def _spend(orders: list[SizedOrder]) -> float:
    return round(sum(x.amount for x in orders), 6)


def _cut(
    problem: Problem,
    planners: tuple[Planner, Planner],
    orders: tuple[list[SizedOrder], list[SizedOrder]],
    until: float,
    least: float | None,
) -> Cut:
    """Between the free plan and the capped one, for some of their orders."""
    data, none = planners[0].data, np.zeros(len(problem.request.supplier.items))
    was, now = (
        units_in(sum((x.packs for x in each), none), data.items).tolist() for each in orders
    )
    lines = zip(problem.request.supplier.items, was, now, strict=True)
    free, capped = (_expected_loss(problem, planner, until) for planner in planners)
    in_all, lost_sales = np.maximum(capped - free, 0).tolist()
    saved = [sum(x.savings.sum() for x in each if x.savings is not None) for each in orders]
    return Cut(
        wanted=_spend(orders[0]),
        spent=_spend(orders[1]),
        lines=tuple(line for line in lines if line[2] < line[1]),
        cost=FixCost(max(in_all, float(saved[0] - saved[1])), lost_sales),
        least=least,
    )


def _expected_loss(problem: Problem, planner: Planner, until: float) -> Floats:
    """Of its orders until a day: in all, and on the sales that find no stock."""
    judge, steps = problem.planner(), [step for step in planner.steps if step.order.day < until]
    sizer, days = judge.sizer, [step.order.day for step in steps]
    margin = np.fmax(sizer.values.selling - sizer.values.floor, 0) * ~sizer.not_bought
    start, first = float(sizer.first_day.min()), min([*days, until])
    lost = other = 0.0
    if start < first:
        lost = judge.without_order(start, first).short[0] @ margin
    for step, following in zip(steps, [*days[1:], None], strict=False):
        order, ends = step.order, following or max(step.order.next_day, until)
        trials = judge.with_order(order, ends)
        sold = trials.lines.take([order.offer]).sold(order.packs[None])[0]
        short = np.maximum(trials.lot.short[0] - sold, 0)
        share = (min(ends, until) - order.day) / (ends - order.day)
        other += share * (trials.loss_of(order.offer) - short @ trials.lines.margin[order.offer])
        lost += share * short @ margin
        judge.add(step)
    return np.array([lost + other, lost])
