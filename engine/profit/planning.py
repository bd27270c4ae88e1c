"""A calendar plan whose next order is sized on the forecast. Later ones keep the steady model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from engine.arrays import Bools, Floats, quietly
from engine.demand import Forecast, History
from engine.item.orders import units_in
from engine.joint import Clash, Expiry, Line, Order, Plan, Reason, Request, Rule, Shortage
from engine.joint.days import NEVER
from engine.joint.fixes import fixed_packs
from engine.joint.lots import receive
from engine.joint.needs import Needs, State
from engine.joint.planning import decisions_for, write_plan
from engine.joint.problem_data import ProblemData
from engine.joint.results import Alert
from engine.joint.search.choosing import Alternative, Decision
from engine.joint.search.parameters import SearchParameters
from engine.model import DAYS_A_YEAR, Item
from engine.profit.choosing import FURTHEST, Chooser
from engine.profit.explaining import ProfitPlan, choices_among
from engine.profit.outcomes import Outcomes
from engine.profit.outlook import Outlook, with_next_order
from engine.profit.results import FixCost
from engine.profit.sizing import Trial

_PAST_DAYS = 56
_STEADY_REASONS = {Reason.GOOD_TERMS, Reason.FEWER_LINES}  # for more than the steady model needs


@quietly
def plan_for_profit(
    request: Request, history: History, forecast: Forecast, service: float
) -> ProfitPlan:
    """Raises FixRefused for a fix that the next order cannot take."""
    data = ProblemData(request)
    needs, steady = Needs(data), _steady_items(data, forecast)
    with_steady = forecast.steady_for(steady, data.items.annual_demand / DAYS_A_YEAR)
    chooser = Chooser(needs, with_steady, steady, service)
    sizer = chooser.sizer
    searched = not steady.all() and chooser.last_day <= FURTHEST
    trials, fix_cost = _with_fixes(chooser, data) if searched else ([], None)
    order = trials[0] if trials else None

    if order:  # an item that is too slow to come with it is left to the steady model
        steady = steady | ((data.first_day > order.day) & ~sizer.not_bought)
    # The steady model goes on from there, and leaves these items alone until then.
    resumes = order.until if order else chooser.last_day * searched
    left_alone = np.where(sizer.not_bought, NEVER, resumes)
    is_fixed = np.array([not order and request.fixes.get(name, 0) > 0 for name in data.column])
    later = Needs(data.not_before(np.where(steady | is_fixed, 0, left_alone)))
    plan = write_plan(later, tuple(_decisions(later, order)))

    outcomes: Outcomes | None
    if order:
        outcomes = Outcomes.around(data, order.lines, order.cover, order.packs)
    else:
        outcomes = _outcomes_of_steady_order(plan, chooser)
    if plan.next_order and outcomes:
        first = _with_risks(plan.next_order, order, data, forecast.known, outcomes)
        plan = with_next_order(plan, first)
    on_forecast = ~steady & data.fits
    warnings = tuple(_warnings(plan, _items(data, on_forecast), order is not None))
    plan = Outlook(needs, with_steady, on_forecast).dated(replace(plan, warnings=warnings))
    return ProfitPlan(
        plan=plan,
        forecast=forecast,
        service=service,
        unpriced=_items(data, sizer.by_fill_rate & ~sizer.not_bought),
        not_bought=_items(data, sizer.not_bought & ~((order.packs > 0) if order else is_fixed)),
        going_short=_items(data, sizer.goes_short(order) & ~steady) if order else (),
        past=_past_sales(history),
        choices=tuple(choices_among(data, trials, sizer.margin_a_day)) if order else (),
        waiting=chooser.waiting(order.day, order) if order else None,
        cost_of_fixes=fix_cost,
        outcomes=outcomes,
    )


def _steady_items(data: ProblemData, forecast: Forecast) -> Bools:
    """Those with no forecast, and those whose forecast is just what the steady model takes."""
    means = forecast.means(data.request.today.toordinal() + np.arange(FURTHEST // 4))
    is_level = np.isclose(means, data.items.annual_demand / DAYS_A_YEAR, 0.01, 0).all(axis=0)
    steady: Bools = ~forecast.known | (is_level & (forecast.dispersion == 0))
    return steady


def _with_fixes(chooser: Chooser, data: ProblemData) -> tuple[list[Trial], FixCost | None]:
    """Fixes leave the order's day and cover as they are. With every line dropped, it is passed."""
    trials = chooser.next_order()
    if not (trials and data.request.fixes):
        return trials, None
    free = trials[0]
    held = chooser.trials(free.day, fixed_packs(data, free.day))
    held = [each for each in held if each.cover == free.cover] or held
    if not held[0].packs.any():
        return chooser.next_order(after=free.day), None
    lost, lost_if_free = (
        Outcomes.of(data, each.lines, each.cover, each.packs).lost_margin.sum()
        for each in (held[0], free)
    )
    return held, FixCost((held[0].loss - free.loss) * free.days, float(lost - lost_if_free))


def _decisions(needs: Needs, order: Trial | None) -> Iterator[Decision]:
    if order is None:
        yield from decisions_for(needs)
        return
    data, day = needs.data, order.day
    state = State(day, needs.carried(needs.today, 0, day))
    runs_out = receive(data.items, state.runs_out, day, units_in(order.packs, data.items)).runs_out
    next_day = float(needs.next_delivery(runs_out, day))
    then = needs.once_allowed(State(next_day, needs.carried(runs_out, day, next_day)))
    option = Alternative(
        order.lines.offer, order.packs, order.before_top_up, order.until, 0.0, False
    )
    yield Decision(state, order.fixed, order.before_top_up, (option,), then)
    if then.day < data.request.days:
        yield from decisions_for(needs, then, SearchParameters.for_sketch(data.items.size))


def _outcomes_of_steady_order(plan: Plan, chooser: Chooser) -> Outcomes | None:
    if not plan.decisions or plan.decisions[0].then.day > FURTHEST:
        return None
    day, chosen = plan.decisions[0].state.day, plan.decisions[0].chosen
    lines = chooser.lines_until(day, plan.decisions[0].then.day, chosen.offer)
    return Outcomes.around(chooser.data, lines, 0, chosen.packs)


def _with_risks(
    order: Order, trial: Trial | None, data: ProblemData, known: Bools, outcomes: Outcomes
) -> Order:
    chances, waste = outcomes.sell_out_chance[1].tolist(), outcomes.wasted[1].tolist()

    def with_risk(line: Line) -> Line:
        if not known[column := data.column[line.item.name]]:
            return line
        line = replace(line, sell_out_chance=chances[column], expected_waste=waste[column])
        if trial and not line.least:  # the steady model has had no say in it
            sized = Reason.FILL_RATE if line.item.selling_price is None else Reason.PROFIT
            reason = sized if line.reason in _STEADY_REASONS else line.reason
            return replace(line, reason=reason, least=line.needed)
        return line

    until = data.calendar.date_if_ever(trial.until) if trial else order.next_delivery
    return replace(order, lines=tuple(map(with_risk, order.lines)), next_delivery=until)


def _warnings(plan: Plan, on_forecast: Sequence[Item], is_sized: bool) -> Iterator[Alert]:
    """The steady model's, but for what it foresees of the items that are on their forecast."""
    names = {item.name for item in on_forecast}
    for alert in plan.warnings:
        match alert:
            case Clash(broken=Rule.DEMAND | Rule.SAFETY_DAYS):
                if others := tuple(item for item in alert.items if item.name not in names):
                    yield replace(alert, items=others)
            case Clash(broken=Rule.MIN_ORDER_VALUE) if (
                is_sized and Rule.SHELF_LIFE not in alert.kept
            ):
                yield replace(alert, kept=_limits_on(alert.items) or alert.kept)
            case Shortage(item=item) if item.name in names:
                continue
            case Expiry(item=item) if item.name in names and alert.on > plan.request.today:
                continue
            case _:
                yield alert


def _limits_on(items: Sequence[Item]) -> tuple[Rule, ...]:
    """The steady model takes an item that it must leave alone as held back by its lead time."""
    rules = (Rule.SHELF_LIFE, Rule.MAX_ORDER)
    return tuple(rule for rule in rules if any(getattr(item, rule) for item in items))


def _items(data: ProblemData, chosen: Bools) -> tuple[Item, ...]:
    return tuple(compress(data.request.supplier.items, chosen))


def _past_sales(history: History) -> Floats:
    lengths = history.trading.lengths[-_PAST_DAYS:]
    sold = np.where(history.days_on_sale[-_PAST_DAYS:] > 0, history.sold[-_PAST_DAYS:], np.nan)
    return np.repeat(sold / lengths[:, None], lengths, axis=0)[-_PAST_DAYS:]
