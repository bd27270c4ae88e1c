"""The trial orders that could come next in some partial plans: the search's branching rule.

An order is settled by three things: the delivery that it must last until, its offer, and the
next main order, which the items that keep should last until. Arrays have a row for each plan or
order.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import LONGEST_MONTH, whole_numbers
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import days_for, stock_for
from engine.joint.needs import Needs
from engine.joint.search.cyclic_policy import CyclicPolicy
from engine.joint.search.line_sizes import LineSizer, UnsizedOrders
from engine.joint.search.parameters import SearchParameters
from engine.joint.search.steady_costs import SteadyCosts
from engine.joint.search.top_up import TopUp, raised_to_breaks


class PartialPlans(NamedTuple):
    """Partial plans, as they stand on the day of their next delivery."""

    first: Ints  # which of the first orders the plan began with
    offer: Ints  # of its latest order
    day: Floats
    runs_out: Floats
    main_day: Floats  # when its next main order is expected
    spent: Floats
    score: Floats  # what it has spent, less its terminal value

    def take(self, rows: Ints | Bools | list[int]) -> "PartialPlans":
        return PartialPlans._make(part[rows] for part in self)

    def joined(self, other: "PartialPlans") -> "PartialPlans":
        return PartialPlans._make(map(np.concatenate, zip(self, other, strict=True)))


class TrialOrders(NamedTuple):
    plan: Ints  # the row of the partial plan that it follows
    offer: Ints
    packs: Floats
    before_top_up: Floats

    def take(self, rows: Ints | Bools | list[int]) -> "TrialOrders":
        return TrialOrders._make(part[rows] for part in self)

    def joined(self, other: "TrialOrders") -> "TrialOrders":
        return TrialOrders._make(map(np.concatenate, zip(self, other, strict=True)))


class Targets(NamedTuple):
    """A row for each partial plan and each day that its next order might last until."""

    plan: Ints
    day: Floats
    bounds: LotBounds
    to_next: Floats  # the days for which each item must then have stock
    needed: Floats  # packs

    def only_needed(self) -> TrialOrders:
        """The smallest order for each target, with its offer yet to be chosen."""
        return TrialOrders(self.plan, np.zeros_like(self.plan), self.needed, self.needed)


class OrderGenerator:
    def __init__(self, needs: Needs, steady: SteadyCosts, policy: CyclicPolicy) -> None:
        self._needs, self._data, self._policy = needs, needs.data, policy
        self._steady, self._sizer = steady, LineSizer(steady, policy)
        self._gaps = _gaps_to_try(steady, policy.small.cycle)

    def targets(
        self, plans: PartialPlans, parameters: SearchParameters, fixed: Floats | None = None
    ) -> Targets:
        """Open days around a cycle ahead, and those on which the calendar gives more credit.

        None is later than every item can last.
        """
        needs, data, items = self._needs, self._data, self._data.items
        calendar, day = data.calendar, plans.day[:, None]
        bounds = LotBounds.of(data, plans.runs_out, day, fixed)
        longest = days_for(items, (bounds.level + bounds.most) * items.pack_size)
        fullest = np.maximum(day + np.minimum(longest, items.shelf_life_days), plans.runs_out)
        near = calendar.counting_from(
            day + self._policy.small.cycle, np.array(parameters.neighbours)
        )
        days = [calendar.last_by(day + self._gaps), near]
        if data.terms.by_calendar:
            # The next rise, and those on either side of a whole cycle.
            cycle = round(self._policy.small.cycle)
            starts = (day + np.maximum([0, cycle - LONGEST_MONTH, cycle], 0)).tolist()
            rises = np.array([list(map(data.terms.next_rise, each)) for each in starts])
            days.append(np.minimum(calendar.first_after(rises - 1), days[0][:, -1:]))
        targets = np.maximum(np.sort(np.hstack(days)), calendar.first_after(day))
        targets = np.minimum(targets, needs.next_delivery(fullest, day)[:, None])

        plan, gap = np.nonzero(_rising(targets))
        bounds, day, target = bounds.take(plan), day[plan], targets[plan, gap]
        to_next = needs.to_last_until(target[:, None], day) - day
        needed = bounds.needed(data, plans.runs_out[plan] - day, to_next)
        return Targets(plan, target, bounds, to_next, needed)

    def orders(
        self, plans: PartialPlans, targets: Targets, offers: Ints, parameters: SearchParameters
    ) -> TrialOrders:
        """Orders for each target on each of these offers that is within reach.

        Where even the lowest offer is out of reach, what is needed is ordered on it regardless.
        """
        data, lowest = self._data, self._data.least_value[-1]
        reach, least = data.value_of(targets.bounds.most), data.least_value[offers]
        target, column = np.nonzero((least <= reach[:, None]) | (least == lowest))
        offer, beyond = offers[column], np.zeros((len(target), 1))
        if not self._policy.is_even:
            plan, day = targets.plan[target], targets.day[target]
            choices = self._days_to_main(plans, plan, offer, day, parameters)
            row, choice = np.nonzero(_rising(choices))
            target, offer, beyond = target[row], offer[row], choices[row, choice, None]
        bounds, to_next = targets.bounds.take(target), targets.to_next[target]
        unsized = UnsizedOrders(bounds, offer, targets.needed[target], to_next, to_next + beyond)

        before = self._sizer.economical(unsized)
        least = data.least_value[offer]
        promising = (data.value_of(before) >= parameters.least_share * least) | (least == lowest)
        goal = np.where(promising & (least <= reach[target]), least, 0)
        packs = before
        if data.breaks.any:
            tabled = self._steady.table.offers[self._sizer.row[offer]]
            packs = raised_to_breaks(self._steady, bounds, tabled, before, self._policy.main_rates)
        packs = self._topped_up(unsized, packs, goal)
        if data.breaks.any:
            promising &= (data.value_of(packs) >= least) | (least == lowest)
        return TrialOrders(targets.plan[target], offer, packs, before).take(promising)

    def _topped_up(self, unsized: UnsizedOrders, packs: Floats, value: Floats) -> Floats:
        """A top-up that passes a price break takes value off the order, and may need another."""
        data, parameters, packs = self._data, self._steady.parameters, packs.copy()
        short = np.arange(len(packs))
        for _ in range(parameters.top_ups if data.breaks.any else 1):
            short = short[data.value_of(packs[short]) < value[short]]
            if not short.size:
                break
            top_up = TopUp(self._sizer, unsized.take(short), packs[short])
            packs[short] = top_up.to(value[short] + data.rounding_loss, parameters.bisections)
        return packs

    def _days_to_main(
        self,
        plans: PartialPlans,
        plan: Ints,
        offer: Ints,
        target: Floats,
        parameters: SearchParameters,
    ) -> Floats:
        """From each target to the next main order. Only a main order may choose that day."""
        least_value, main, small = self._data.least_value, self._policy.main, self._policy.small
        gaps = small.cycle * np.rint(np.array(parameters.main_gaps) * main.cycle / small.cycle)
        is_main = least_value[offer, None] >= least_value[main.offer]
        times = np.where(is_main, plans.day[plan, None] + gaps, plans.main_day[plan, None])
        days: Floats = np.maximum(self._data.calendar.last_by(times + 0.5) - target[:, None], 0)
        return days


def _gaps_to_try(steady: SteadyCosts, cycle: float) -> Floats:
    """Days around a cycle, and among them the fewest whose needs would reach an offer."""
    data, near = steady.data, whole_numbers(np.linspace(0.75 * cycle, 1.3 * cycle, 100))
    values = stock_for(data.items, near[:, None]) @ data.items.unit_cost
    steps = np.searchsorted(values, data.least_value[steady.table.offers])
    just_enough = near[steps[(steps > 0) & (steps < len(near))]]
    return whole_numbers(np.concatenate([np.array(steady.parameters.gaps) * cycle, just_enough]))


def _rising(rows: Floats) -> Bools:
    """The first cell of each row, and those above their neighbour."""
    rising = np.ones(rows.shape, dtype=bool)
    rising[:, 1:] = rows[:, 1:] > rows[:, :-1]
    return rising
