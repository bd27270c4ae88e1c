"""Why an order is what it is, worked out on demand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from engine.arrays import Floats, quietly
from engine.billing import sum_of_lines
from engine.item.orders import units_in
from engine.joint.choices import (
    Cause,
    Deadline,
    FixCost,
    Need,
    OrderCandidate,
    Verdict,
    Waiting,
    Weighed,
)
from engine.joint.days import INSTANT
from engine.joint.lot_bounds import LotBounds
from engine.joint.needs import Needs
from engine.joint.order_lines import order_value, packs_needed, parts_of
from engine.joint.problem_data import ProblemData
from engine.joint.results import Line, Order, Plan
from engine.joint.search.decisions import Alternative, Decision, Search
from engine.money import to_coin


@dataclass(frozen=True)
class Explanation:
    order: Order
    deadline: Deadline | Waiting
    needed: tuple[Need, ...]  # to last until `order.next_delivery`
    needed_value: float
    candidates: tuple[OrderCandidate, ...]  # only what is needed, then the offers by rising tier


@quietly
def explain_order(plan: Plan, number: int = 0) -> Explanation:
    """Explain `plan.shown[number]`. The table is the one from which the search chose."""
    order, decision = plan.shown[number], plan.decisions[number]
    if isinstance(decision, Weighed):
        needed = tuple(_without_top_up(line, plan) for line in order.lines if line.needed)
        value = to_coin(sum(each.value for each in needed), plan.request.supplier.decimals)
        return Explanation(order, decision.waiting, needed, value, decision.candidates)
    needs = Needs(ProblemData(plan.request))
    packs = packs_needed(needs, decision, decision.then.day)
    return Explanation(
        order=order,
        deadline=_deadline(needs, decision),
        needed=tuple(_needed(needs.data, packs)),
        needed_value=order_value(needs.data, packs),
        candidates=tuple(_candidates(needs, decision)),
    )


@quietly
def cost_of_fixes(plan: Plan) -> FixCost | None:
    """What the fixes add in all, priced as a candidate is. None with no fixes.

    With steady demand, days without stock have no price. It is below 0 where the planner has
    found a cheaper order than the search did, or has left an item short.
    """
    if not plan.request.fixes or not plan.decisions:
        return None
    if isinstance(decision := plan.decisions[0], Weighed):
        return decision.fix_cost
    needs = Needs(ProblemData(plan.request))
    search = Search(needs)
    return FixCost(search.extra_cost(decision, search.decide(needs.start())))


def _without_top_up(line: Line, plan: Plan) -> Need:
    item, units = line.item, line.needed
    value = to_coin(units * item.price_at(units), plan.request.supplier.decimals)
    return Need(item, units, round(units / (item.pack_size or 1)), value)


def _deadline(needs: Needs, decision: Decision) -> Deadline:
    (day, runs_out), calendar = decision.state, needs.calendar
    items, safety = needs.data.request.supplier.items, needs.items.safety_days
    ends, next_chance = needs.with_timely_lots(runs_out, day), float(calendar.first_after(day))
    urgent = np.flatnonzero(packs_needed(needs, decision, next_chance) * decision.chosen.packs)
    urgent = urgent if urgent.size else np.flatnonzero(decision.chosen.packs)
    first, *others = urgent[np.argsort((ends - safety)[urgent], kind="stable")].tolist()
    end = ends[first] + INSTANT
    if end - safety[first] < day:
        cause = Cause.ALREADY_LOW
    elif end < next_chance:
        cause = Cause.RUNS_OUT
    else:
        cause = Cause.SAFETY_STOCK if end - safety[first] < next_chance else Cause.MAX_ORDER
    return Deadline(
        items[first],
        cause,
        calendar.date_if_ever(ends[first]),
        calendar.date_if_ever(next_chance),
        tuple(items[column] for column in others),
    )


def _needed(data: ProblemData, packs: Floats) -> Iterator[Need]:
    units, values = units_in(packs, data.items), data.rounded(data.line_values(packs))
    for column in np.flatnonzero(packs).tolist():
        item = data.request.supplier.items[column]
        yield Need(item, float(units[column]), int(packs[column]), float(values[column]))


def _candidates(needs: Needs, decision: Decision) -> Iterator[OrderCandidate]:
    data, (day, runs_out) = needs.data, decision.state
    bare = next((each for each in decision.options if (each.packs == decision.needed).all()), None)
    if bare:
        yield replace(_priced(needs, bare, decision), only_needed=True)
    else:
        yield OrderCandidate(True, None, Verdict.UNDER_MINIMUM, order_value(data, decision.needed))
    best = {option.offer: option for option in reversed(decision.options)}
    most = LotBounds.of(data, runs_out, day, decision.fixed).most
    for row, offer in sorted(enumerate(data.offers), key=itemgetter(1)):
        higher = [each for each in decision.options if data.offers[each.offer].tier > offer.tier]
        if row in best:
            if best[row] is not bare:
                yield _priced(needs, best[row], decision)
        elif higher:
            smallest = min(order_value(data, each.packs) for each in higher)
            yield OrderCandidate(False, offer, Verdict.PASSED, smallest)
        else:
            yield OrderCandidate(False, offer, Verdict.OUT_OF_REACH, order_value(data, most))


def _priced(needs: Needs, option: Alternative, decision: Decision) -> OrderCandidate:
    data = needs.data
    top_up = parts_of(needs, decision, option)[1] * data.items.pack_size
    return OrderCandidate(
        only_needed=False,
        offer=data.offers[option.offer],
        verdict=Verdict.BEST if option is decision.chosen else Verdict.DEARER,
        order_value=order_value(data, option.packs),
        top_up=sum_of_lines(
            top_up * data.priced(option.packs).unit_cost, data.request.supplier.decimals
        ),
        next_delivery=data.calendar.date_if_ever(option.next_day),
        extra_cost=option.extra_cost,
        followed=option.followed,
    )
