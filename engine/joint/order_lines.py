"""A decision of the search, written out as an order with its money and its reasons."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import starmap
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.billing import deposit_on, invoice_for, payments_for, sum_of_lines, tax_on
from engine.cost import to_cents
from engine.item.orders import units_in
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import receive
from engine.joint.needs import Needs
from engine.joint.problem_data import ProblemData
from engine.joint.results import Line, NextTier, Order, Reason
from engine.joint.search.choosing import Alternative, Decision
from engine.model import DAYS_A_YEAR

_one_of = lru_cache(maxsize=1 << 15)(float)


def write_order(needs: Needs, decision: Decision, cost: float) -> Order:
    data, calendar = needs.data, needs.calendar
    (day, runs_out), chosen = decision.state, decision.chosen
    offer, delivery = data.offers[chosen.offer], calendar.date_of(day)
    tier = data.request.supplier.tiers[offer.tier - 1]
    invoice = invoice_for(order_value(data, chosen.packs), tier, pay_early=offer.pay_early)
    lines = _lines(needs, decision)
    tax = tax_on(((line.value, line.item.tax_rate) for line in lines), invoice)
    deposit = deposit_on((line.quantity, line.item.deposit) for line in lines)
    bill = invoice.total + tax + deposit
    place_by = calendar.date_of(data.lead_times.place_by(day)[chosen.packs > 0].min())
    payments = payments_for(bill, tier, delivery, pay_early=offer.pay_early, ordered=place_by)
    return Order(
        place_by=place_by,
        delivery=delivery,
        pay_by=payments[0].pay_by,
        offer=offer,
        lines=lines,
        order_value=invoice.order_value,
        discount=invoice.discount,
        early_discount=invoice.early_discount,
        freight=invoice.freight,
        invoice_total=invoice.total,
        cost=cost,
        next_delivery=calendar.date_if_ever(chosen.next_day),
        next_tier=_next_tier(data, chosen.packs),
        runs_out_before=tuple(calendar.dates_if_ever(needs.stock_ends(runs_out, day))),
        tax=tax,
        deposit=deposit,
        payments=payments,
        credit_gained=_credit_gained(data, chosen.offer, day),
    )


def order_value(data: ProblemData, packs: Floats) -> float:
    return sum_of_lines(data.line_values(packs))


def packs_needed(needs: Needs, decision: Decision, until: float) -> Floats:
    """The smallest lines that would last until a delivery, whatever the planner has fixed."""
    day, runs_out = np.array([decision.state.day]), decision.state.runs_out
    lasts_until = needs.to_last_until(np.array([until]), day)
    bounds = LotBounds.of(needs.data, runs_out, day)
    return bounds.needed(needs.data, runs_out - day, lasts_until - day)


def parts_of(needs: Needs, decision: Decision, option: Alternative) -> tuple[Floats, Floats]:
    """Each line's packs that are needed, and that top it up. The rest are cheaper bought now."""
    needed = np.minimum(packs_needed(needs, decision, option.next_day), option.packs)
    return needed, option.packs - np.maximum(option.before_top_up, needed)


def _credit_gained(data: ProblemData, offer: int, day: float) -> int:
    if not data.terms.by_calendar:
        return 0
    before = float(data.calendar.last_by(day - 1))
    now, then = (data.terms.on(each).credit_years[offer].item() for each in (day, before))
    return max(round((now - then) * DAYS_A_YEAR), 0)


def _next_tier(data: ProblemData, packs: Floats) -> NextTier | None:
    reached = data.value_of(packs)
    for number, tier in enumerate(data.request.supplier.tiers, 1):
        if tier.min_amount > reached:
            missing = float(to_cents(tier.min_amount - order_value(data, packs)))
            return NextTier(number, tier.min_amount, max(missing, 0.01))
    return None


def _lines(needs: Needs, decision: Decision) -> tuple[Line, ...]:
    data, items = needs.data, needs.items
    (day, runs_out), packs = decision.state, decision.chosen.packs
    units, parts = units_in(packs, items), parts_of(needs, decision, decision.chosen)
    after = receive(items, runs_out, day, units).runs_out
    on = np.flatnonzero(packs)
    columns: tuple[Iterable[Any], ...] = (
        [data.request.supplier.items[column] for column in on.tolist()],
        _shared(units[on]),
        map(int, packs[on].tolist()),
        _shared(to_cents(data.line_values(packs))[on]),
        needs.calendar.dates_if_ever(needs.stock_ends(after, day)[on]),
        _reasons(needs, decision, *parts, after),
        *(_shared(units_in(part, items)[on]) for part in parts),
    )
    return tuple(starmap(Line, zip(*columns, strict=True)))


def _shared(numbers: Floats) -> list[float]:
    """Equal numbers as one object, since a long plan has hundreds of thousands of lines."""
    return list(map(_one_of, numbers.tolist()))


def _reasons(
    needs: Needs, decision: Decision, needed: Floats, top_up: Floats, after: Floats
) -> list[Reason]:
    """For each line, the first reason that holds."""
    data, items, chosen = needs.data, needs.items, decision.chosen
    (day, runs_out), packs, next_day = decision.state, chosen.packs, chosen.next_day
    free = np.full(len(packs), np.nan) if decision.fixed is None else decision.fixed
    extra, gap = packs > needed, next_day - day
    one_fewer = receive(items, runs_out, day, (packs - 1) * items.pack_size).runs_out
    lasts_until = needs.to_last_until(np.array([next_day]), np.array([day]))
    # A longer line is down to the order's terms only if its line cost cannot account for it.
    own_length = data.own_cycle(chosen.offer) + gap + items.safety_days
    lowest_offer = data.least_value[chosen.offer] == data.least_value[-1]
    for_line_cost = (data.line_cost > 0) & (lowest_offer | (one_fewer - day < own_length))
    holds = {
        Reason.FIXED: ~np.isnan(free),
        Reason.PRICE_BREAK: (top_up > 0) & (packs == data.break_packs).any(axis=0),
        _top_up_reason(data, packs): top_up > 0,
        Reason.FEWER_LINES: extra & (needed > 0) & for_line_cost,
        Reason.GOOD_TERMS: extra,
        Reason.MIN_ORDER: (packs > 1) & (one_fewer >= lasts_until),
        Reason.WHOLE_PACK: after >= lasts_until + gap,
        Reason.NEEDED: packs > 0,
    }
    reasons, first = list(holds), np.argmax(list(holds.values()), axis=0)
    return [reasons[row] for row in first[packs > 0].tolist()]


def _top_up_reason(data: ProblemData, packs: Floats) -> Reason:
    supplier, value = data.request.supplier, data.value_of(packs)
    offer = next((each for each in data.offers if each.min_amount <= value), data.offers[-1])
    if supplier.min_order_value >= supplier.tiers[offer.tier - 1].min_amount:
        return Reason.MIN_VALUE
    freed = supplier.tiers[offer.tier - 2].freight and not offer.freight
    return Reason.FREE_FREIGHT if freed else Reason.TIER
