"""Choosing one order: generate the day's trial orders, and search the plans that follow them.

A choice depends on nothing but the day and the stock. So a longer plan extends a shorter one,
tomorrow's plan is today's if stock sells as expected, and the table of candidates that a
planner sees is the very one from which the order was picked.
"""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.joint.needs import Needs, State
from engine.joint.search.beam import BeamSearch
from engine.joint.search.cyclic_policy import cyclic_policies
from engine.joint.search.generator import OrderGenerator, PartialPlans, Targets, TrialOrders
from engine.joint.search.parameters import SearchParameters
from engine.joint.search.scorer import Scorer
from engine.joint.search.steady_costs import SteadyCosts


class Alternative(NamedTuple):
    """An order on an offer."""

    offer: int
    packs: Floats
    before_top_up: Floats
    next_day: float  # of the delivery that it lasts until
    extra_cost: float  # against the best
    followed: bool  # by later orders, before it was pruned


@dataclass(frozen=True)
class Decision:
    state: State
    fixed: Floats | None  # packs, with NaN for the lines that are free
    needed: Floats  # the fewest packs that last about as long as the chosen order does
    options: tuple[Alternative, ...]  # that order, and the best on each offer; the cheapest first
    then: State  # at the delivery after the chosen order

    @property
    def chosen(self) -> Alternative:
        return self.options[0]


class Search:
    def __init__(self, needs: Needs, parameters: SearchParameters | None = None) -> None:
        self._needs, self._data = needs, needs.data
        parameters = parameters or SearchParameters.for_items(needs.items.size)
        self._parameters, steady = parameters.for_first_order(), SteadyCosts(needs.data, parameters)
        policy, *alternatives = cyclic_policies(steady)[: parameters.policies]
        self._offers, self._likely_offers = steady.best_offers, steady.table.offers
        self._generator = OrderGenerator(needs, steady, policy)
        self._other_generators = [OrderGenerator(needs, steady, other) for other in alternatives]
        self._scorer = Scorer(needs, steady, policy)
        self._beam = BeamSearch(steady, policy, self._generator, self._scorer)

    def decide(self, state: State, fixed: Floats | None = None) -> Decision:
        start = self._scorer.start(state)
        targets = self._generator.targets(start, self._parameters, fixed)
        orders = self._allowed(self._trial_orders(start, targets))
        roots = self._scorer.with_first(start, orders)
        result = self._beam.run(roots, state.day)

        # What is needed is judged by the latest target that the winner meets.
        met = np.searchsorted(targets.day, roots.day[result.winner], side="right")
        needed = targets.needed[max(met - 1, 0)].copy()
        found = []
        for row in _rows_to_show(orders, result.ranking, needed):
            order, after = orders.take([row]), roots.take([row])
            then = self._needs.once_allowed(State(after.day.item(), after.runs_out[0]))
            packs, before, followed = order.packs[0], order.before_top_up[0], result.followed[row]
            before = packs if np.array_equal(before, packs) else before  # a long plan keeps many
            for offer, dearer in self._ways_to_pay(start, order).items():
                extra_cost = float(result.behind[row] + dearer)
                option = Alternative(offer, packs, before, then.day, extra_cost, bool(followed))
                found.append((option, then))
        # The winner may be cheaper still when paid another way.
        found.sort(key=lambda pair: pair[0].extra_cost)
        if not self._data.request.top_up:
            found.sort(key=lambda pair: self._data.value_of(np.maximum(pair[0].packs - needed, 0)))
        best, then = found[0]
        options = (each._replace(extra_cost=each.extra_cost - best.extra_cost) for each, _ in found)
        return Decision(state, fixed, needed, tuple(options), then)

    def extra_cost(self, fixed: Decision, free: Decision) -> float:
        """How much dearer one order is than another, which may be on an earlier day."""
        day = fixed.state.day
        if day == free.state.day and np.array_equal(fixed.chosen.packs, free.chosen.packs):
            return 0.0
        start = self._scorer.start(free.state)
        later = self._scorer.waiting(start, np.array([day]))
        roots = self._root(later, fixed.chosen).joined(self._root(start, free.chosen))
        behind = self._beam.run(roots, day).behind
        return float(behind[0] - behind[1])

    def _trial_orders(self, start: PartialPlans, targets: Targets) -> TrialOrders:
        """A cyclic policy's cost is only an estimate, so the next best ones size orders too."""
        trials = [targets.only_needed()]
        trials.append(self._generator.orders(start, targets, self._offers, self._parameters))
        for other in self._other_generators:
            trials.append(other.orders(start, targets, self._likely_offers, self._parameters))
        return reduce(TrialOrders.joined, trials)

    def _root(self, start: PartialPlans, option: Alternative) -> PartialPlans:
        packs = option.packs[None]
        order = TrialOrders(np.zeros(1, dtype=np.intp), np.array([option.offer]), packs, packs)
        return self._scorer.with_first(start, order)

    def _allowed(self, orders: TrialOrders) -> TrialOrders:
        """The different orders that the supplier would take, or all if it would take none.

        Each is put on the highest least value that it reaches, whichever it was sized for.
        """
        data, offers = self._data, self._offers
        steps = (data.value_of(orders.packs)[:, None] < data.least_value[offers]).sum(axis=1)
        firsts = {packs.tobytes(): row for row, packs in reversed(list(enumerate(orders.packs)))}
        rows = np.sort(list(firsts.values()))
        if (taken := steps[rows] < len(offers)).any():
            rows = rows[taken]
        return orders._replace(offer=offers.take(steps, mode="clip")).take(rows)

    def _ways_to_pay(self, start: PartialPlans, order: TrialOrders) -> dict[int, float]:
        """The offers for one order, and what each costs more than the one it was tried on.

        They are its highest tier at term, and every early discount that it reaches. By the
        calendar, a lower tier may give longer credit on some days, so all are priced.
        """
        data = self._data
        value = max(data.value_of(order.packs).item(), data.least_value[-1])
        reached = np.flatnonzero(data.least_value <= value)
        worth_pricing = data.terms.offers.pay_early[reached] | data.terms.by_calendar
        offers = reached[(reached == reached[0]) | worth_pricing]
        if offers.tolist() == order.offer.tolist():
            return {offers.item(): 0.0}
        costs = self._scorer.exact_cost(start, order._replace(offer=np.append(order.offer, offers)))
        return dict(zip(offers.tolist(), np.nan_to_num(costs[1:] - costs[0]).tolist(), strict=True))


def _rows_to_show(orders: TrialOrders, ranking: list[int], needed: Floats) -> list[int]:
    """The best order on each offer and the one of only what is needed, the best first."""
    best = {orders.offer[row]: row for row in reversed(ranking)}.values()
    bare = np.flatnonzero((orders.packs == needed).all(axis=1)).tolist()
    return sorted({*best, *bare}, key=ranking.index)
