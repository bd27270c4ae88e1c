"""A chosen order, written out with its money and its reasons."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.billing import Invoice, deposit_on, invoice_for, payments_for, sum_of_lines, tax_on
from engine.item.orders import units_in
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import receive
from engine.joint.needs import Needs
from engine.joint.problem_data import ProblemData
from engine.joint.results import Line, NextTier, Order, Reason
from engine.joint.search.decisions import Alternative, Decision
from engine.model import DAYS_A_YEAR
from engine.money import to_coin

_one_of = lru_cache(maxsize=1 << 15)(float)


class SizedOrder(NamedTuple):
    """An order as it was chosen, in days and packs, with a column for each item."""

    data: ProblemData  # at the prices of the day on which it is placed
    placed: float
    day: float
    offer: int
    packs: Floats
    next_day: float  # of the delivery that it lasts until
    least: Floats
    top_up: Floats
    reasons: list[Reason]  # of its lines only
    runs_out_before: Floats
    runs_out: Floats
    risks: tuple[Floats, Floats] | None = None  # the chance of selling out, and the waste; or NaN
    savings: Floats | None = None  # by buying ahead

    @property
    def amount(self) -> float:
        return amount_for(self.data, self.offer, self.packs)


def write_order(sized: SizedOrder, cost: float) -> Order:
    data, calendar, day, packs = sized.data, sized.data.calendar, sized.day, sized.packs
    offer, delivery = data.offers[sized.offer], calendar.date_of(day)
    tier = data.request.supplier.tiers[offer.tier - 1]
    invoice, tax, deposit = bill_for(data, sized.offer, packs)
    bill = invoice.total + tax + deposit
    place_by = calendar.date_of(sized.placed)
    payments = payments_for(
        bill,
        tier,
        delivery,
        pay_early=offer.pay_early,
        decimals=data.request.supplier.decimals,
        ordered=place_by,
    )
    return Order(
        place_by=place_by,
        delivery=delivery,
        pay_by=payments[0].pay_by,
        offer=offer,
        lines=_lines(data, sized),
        order_value=invoice.order_value,
        discount=invoice.discount,
        early_discount=invoice.early_discount,
        freight=invoice.freight,
        invoice_total=invoice.total,
        cost=cost,
        next_delivery=calendar.date_if_ever(sized.next_day),
        next_tier=_next_tier(data, packs),
        runs_out_before=tuple(calendar.dates_if_ever(sized.runs_out_before)),
        tax=tax,
        deposit=deposit,
        payments=payments,
        credit_gained=_credit_gained(data, sized.offer, day),
    )


def sized_by_search(needs: Needs, decision: Decision) -> SizedOrder:
    (day, runs_out), chosen = decision.state, decision.chosen
    parts = parts_of(needs, decision, chosen)
    after = receive(needs.items, runs_out, day, units_in(chosen.packs, needs.items)).runs_out
    reasons = _reasons(needs, decision, *parts, after)
    before, ends = needs.stock_ends(runs_out, day), needs.stock_ends(after, day)
    when = float(needs.data.lead_times.place_by(day)[chosen.packs > 0].min(initial=day)), day
    return SizedOrder(
        needs.data,
        *when,
        chosen.offer,
        chosen.packs,
        chosen.next_day,
        *parts,
        reasons,
        before,
        ends,
    )


def bill_for(data: ProblemData, row: int, packs: Floats) -> tuple[Invoice, float, float]:
    """The invoice, the tax and the deposits."""
    offer, supplier = data.offers[row], data.request.supplier
    tier, decimals = supplier.tiers[offer.tier - 1], supplier.decimals
    values, units = data.rounded(data.line_values(packs)), units_in(packs, data.items)
    invoice = invoice_for(float(values.sum()), tier, pay_early=offer.pay_early, decimals=decimals)
    rates, deposits = zip(*((item.tax_rate, item.deposit) for item in supplier.items), strict=True)
    tax = tax_on(zip(values.tolist(), rates, strict=True), invoice, decimals)
    deposit = deposit_on(zip(units.tolist(), deposits, strict=True), decimals)
    return invoice, tax, deposit


def amount_for(data: ProblemData, row: int, packs: Floats) -> float:
    """All that is paid for these packs on an offer."""
    invoice, tax, deposit = bill_for(data, row, packs)
    return round(invoice.total + tax + deposit, 6)


def order_value(data: ProblemData, packs: Floats) -> float:
    return sum_of_lines(data.line_values(packs), data.request.supplier.decimals)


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
    reached, supplier = data.value_of(packs), data.request.supplier
    for number, tier in enumerate(supplier.tiers, 1):
        if tier.min_amount > reached:
            missing = to_coin(tier.min_amount - order_value(data, packs), supplier.decimals)
            return NextTier(number, tier.min_amount, max(missing, data.coin))
    return None


def _lines(data: ProblemData, sized: SizedOrder) -> tuple[Line, ...]:
    items, packs = data.items, sized.packs
    on = np.flatnonzero(packs)
    columns: tuple[Iterable[Any], ...] = (
        [data.request.supplier.items[column] for column in on.tolist()],
        _shared(units_in(packs, items)[on]),
        map(int, packs[on].tolist()),
        _shared(data.rounded(data.line_values(packs))[on]),
        data.calendar.dates_if_ever(sized.runs_out[on]),
        sized.reasons,
        *(_shared(units_in(part, items)[on]) for part in (sized.least, sized.top_up)),
        [0.0] * len(on) if sized.savings is None else sized.savings[on].tolist(),
        *([x if x == x else None for x in risk[on].tolist()] for risk in sized.risks or ()),
    )
    return tuple(starmap(Line, zip(*columns, strict=True)))


def _shared(numbers: Floats) -> list[float]:
    """Equal numbers as one object, since a long plan has hundreds of thousands of lines."""
    return list(map(_one_of, numbers.tolist()))


def _reasons(
    needs: Needs, decision: Decision, needed: Floats, top_up: Floats, after: Floats
) -> list[Reason]:
    data, items, chosen = needs.data, needs.items, decision.chosen
    (day, runs_out), packs, next_day = decision.state, chosen.packs, chosen.next_day
    extra, gap = packs > needed, next_day - day
    one_fewer = receive(items, runs_out, day, (packs - 1) * items.pack_size).runs_out
    lasts_until = needs.to_last_until(np.array([next_day]), np.array([day]))
    # A longer line is down to the order's terms only if its line cost cannot account for it.
    own_length = data.own_cycle(chosen.offer) + gap + items.safety_days
    for_line_cost = (data.line_cost > 0) & (needed > 0) & (one_fewer - day < own_length)
    holds = {
        Reason.FEWER_LINES: extra & (for_line_cost | (not has_better_terms(data, chosen.offer))),
        Reason.GOOD_TERMS: extra,
        Reason.MIN_ORDER: (packs > 1) & (one_fewer >= lasts_until),
        Reason.WHOLE_PACK: after >= lasts_until + gap,
    }
    return first_reasons(data, packs, top_up, decision.fixed, holds)


def has_better_terms(data: ProblemData, offer: int) -> bool:
    """Than the smallest order would have, in its price or its credit."""
    tiers = data.request.supplier.tiers
    own, lowest = (
        tiers[data.offers[row].tier - 1]
        for row in (offer, int(np.argmax(data.least_value == data.least_value[-1])))
    )
    return replace(own, min_amount=0, freight=0) != replace(lowest, min_amount=0, freight=0)


def first_reasons(
    data: ProblemData, packs: Floats, top_up: Floats, fixed: Floats | None, own: dict[Reason, Bools]
) -> list[Reason]:
    """For each line, the first that holds. A fix or a top-up comes before a planner's `own`."""
    holds = {
        Reason.FIXED: packs < 0 if fixed is None else ~np.isnan(fixed),
        Reason.PRICE_BREAK: (top_up > 0) & (packs == data.break_packs).any(axis=0),
        _top_up_reason(data, packs): top_up > 0,
        **own,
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
