"""The best of a day's trials as an order, with the reasons for it and for each of its lines."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Bools, Floats
from engine.item.orders import units_in
from engine.joint import OrderCandidate, Reason, Verdict
from engine.joint.order_lines import SizedOrder, first_reasons, has_better_terms, order_value
from engine.profit.lines import Outcomes
from engine.profit.sizing import Sizer
from engine.profit.trials import Trial, Trials

_MUCH_LOST = 1 / 3  # of an item's demand: worth a warning


def take_order(
    trials: Trials, ranked: list[Trial], is_cut: Bools, savings: Floats
) -> tuple[SizedOrder, tuple[OrderCandidate, ...]]:
    """Adds it to the stock. `is_cut` tells which lines a budget has made smaller."""
    sizer, data, best, day = trials.sizer, trials.sizer.data, ranked[0], trials.lot.day
    shown = _worth_showing(ranked)
    outcomes = outcomes_of(sizer, trials, shown)
    row, known = [each is best for each in shown].index(True), sizer.stock.forecast.known
    chance, waste = np.where(known, [outcomes.sell_out_chance[row], outcomes.wasted[row]], np.nan)

    packs, before, steady = best.packs, best.before_top_up, sizer.steady
    least, own = before, {Reason.CHEAPER_NOW: savings > 0, Reason.BUDGET: packs * is_cut > 0}
    if steady.any():
        needed = sizer.needed(trials.lot, safely=True)[best.cover]
        least = np.where(steady, np.minimum(needed, before), before)
        at_least = (least > 0) & (least < data.fewest_packs)
        least = np.where(at_least, data.fewest_packs, least)
        before = np.where(steady & (packs == data.break_packs).any(axis=0), least, before)
        on_terms = (data.line_cost == 0) & has_better_terms(data, best.offer)
        own[Reason.GOOD_TERMS] = (packs > least) & on_terms
        own |= {Reason.FEWER_LINES: packs > least, Reason.MIN_ORDER: at_least}
    own |= {Reason.FILL_RATE: sizer.by_fill_rate, Reason.PROFIT: ~steady}
    if trials.usual:
        least = np.where(savings > 0, np.minimum(least, trials.usual.before_top_up), least)
    sized = SizedOrder(
        data=data,
        placed=trials.placed(best),
        day=day,
        offer=best.offer,
        packs=packs,
        next_day=trials.until(best),
        least=least,
        top_up=packs - before,
        reasons=first_reasons(data, packs, packs - before, trials.fixed, own),
        runs_out_before=sizer.stock.runs_out(day),
        runs_out=sizer.stock.add(day, units_in(packs, data.items)),
        risks=(chance, waste),
        savings=savings,
    )
    return sized, tuple(_candidates(sizer, trials, shown, outcomes, best))


def outcomes_of(sizer: Sizer, trials: Trials, some: list[Trial]) -> Outcomes:
    lines = trials.lines.take([each.row for each in some])
    one_sale = np.minimum(sizer.stock.forecast.dispersion, 1)
    return lines.outcomes(np.array([each.packs for each in some]), one_sale)


def sizes_around(sizer: Sizer, trials: Trials, best: Trial) -> Floats:
    """The packs and `Outcomes` of the next smaller line, this one and the next; -1 if none is."""
    data, packs = sizer.data, best.packs
    fewer = np.where(packs > data.fewest_packs, packs - 1, 0)
    sizes = fewer, packs, np.maximum(packs + 1, data.fewest_packs)
    exists = packs > 0, packs >= 0, sizes[2] <= data.most_packs
    outcomes = outcomes_of(sizer, trials, [best._replace(packs=size) for size in sizes])
    return np.array([np.where(exists, sizes, -1), *outcomes])


def going_short(sizer: Sizer, trials: Trials, best: Trial) -> Bools:
    """The items that are free to be on this order, and that it leaves much demand for."""
    lot = trials.lot
    lost = lot.short[best.cover] - outcomes_of(sizer, trials, [best]).sold[0]
    short: Bools = lost > np.maximum(_MUCH_LOST * lot.demand[best.cover], 1)
    short &= (sizer.first_day <= lot.day) & ~sizer.steady
    return short if trials.fixed is None else short & np.isnan(trials.fixed)


def _worth_showing(ranked: list[Trial]) -> list[Trial]:
    """The best on each offer, and the best of shorter and of longer covers."""
    kinds: dict[object, Trial] = {each.offer: each for each in reversed(ranked)}
    kinds |= {(np.sign(each.cover - ranked[0].cover),): each for each in reversed(ranked)}
    shown = {id(each): each for each in kinds.values()}.values()
    return sorted(shown, key=lambda each: (each.cover, -each.offer))


def _candidates(
    sizer: Sizer, trials: Trials, shown: list[Trial], outcomes: Outcomes, best: Trial
) -> Iterator[OrderCandidate]:
    data, values = sizer.data, sizer.values
    margin = float(values.rate @ (np.fmax(values.selling - values.floor, 0) * ~sizer.steady))
    lost, waste = outcomes.lost_margin.sum(axis=1), outcomes.waste_cost.sum(axis=1)
    for row, trial in enumerate(shown):
        value = order_value(data, trial.packs)
        before = order_value(data, trial.before_top_up) if trial.is_topped_up else value
        yield OrderCandidate(
            only_needed=not trial.is_topped_up,
            offer=data.offers[trial.offer],
            verdict=Verdict.BEST if trial is best else Verdict.DEARER,
            order_value=value,
            top_up=max(round(value - before, 6), 0),
            next_delivery=data.calendar.date_if_ever(trials.until(trial)),
            extra_cost=(trial.loss - best.loss) * int(trials.lot.gaps[best.cover]),
            lost_margin=float(lost[row]),
            waste=float(waste[row]),
            profit_a_day=margin - trial.loss,
        )
