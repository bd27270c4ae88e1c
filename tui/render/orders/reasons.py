"""Why a line is on an order: in a few words for a column, and as a sentence."""

import math
from collections.abc import Iterator

from engine.joint import Line, Order, Reason
from engine.model import DAYS_A_YEAR, PriceBreak
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.orders.words import Wording, chance, roughly
from tui.render.text import listed

_LABELS = {
    Reason.NEEDED: "needed",
    Reason.WHOLE_PACK: "needed; big pack",
    Reason.MIN_ORDER: "needed; minimum",
    Reason.FEWER_LINES: "to order less often",
    Reason.GOOD_TERMS: "on these terms",
    Reason.TIER: "to reach tier {}",
    Reason.FREE_FREIGHT: "for free freight",
    Reason.MIN_VALUE: "to reach minimum",
    Reason.PRICE_BREAK: "for a price break",
    Reason.CHEAPER_NOW: "cheaper now",
    Reason.FIXED: "set by you",
    Reason.BUDGET: "cut by budget",
    Reason.PROFIT: "most profit",
    Reason.FILL_RATE: "for the fill rate",
}


def reason_label(line: Line, order: Order, *, brief: bool = False) -> str:
    """A line that is partly needed shows both parts, so that nobody drops it as a mere top-up."""
    label = _LABELS[line.reason].format(order.tier)
    if line.reason in (Reason.FIXED, Reason.BUDGET) or not 0 < line.least < line.quantity:
        return label
    rest = _rest(line.quantity, line.least)
    parts = f"{figures.exactly(line.least)} needed + {figures.exactly(rest)}"
    if brief:
        return parts
    return f"{parts} more" if line.top_up and _bought_ahead(line) else f"{parts} {label}"


def reason_sentence(line: Line, order: Order, wording: Wording) -> str:
    """It accounts for every unit, and has no full stop."""
    if not line.saving:
        return _units_sentence(line, order, wording)
    changes = line.item.price_changes
    rise = next((x for x in changes if x.unit_cost > line.item.unit_cost), changes[0])
    price, saving = wording.money.brief(rise.unit_cost), wording.money(line.saving)
    then = f"its price goes to {price} on {wording.day(rise.day)}"
    return f"{_units_sentence(line, order, wording)}, which saves about {saving}: {then}"


def saving_sentence(order: Order, wording: Wording) -> Iterator[str]:
    if lines := [line for line in order.lines if line.saving]:
        saving = wording.money(sum(line.saving for line in lines))
        names = wording.names([line.item for line in lines])
        yield f"Buying {names} before the price rises saves about {saving}, after keeping it."


def _units_sentence(line: Line, order: Order, wording: Wording) -> str:
    size, until = figures.units(line.quantity, line.item.unit), wording.until(order.next_delivery)
    if line.reason is Reason.FIXED:
        return f"you set this line to {size}"
    if line.reason is Reason.BUDGET:
        return f"the budget leaves room for {size}"
    if line.reason is Reason.MIN_ORDER:
        return f"some is needed to last {until}, and {size} is the least that the supplier sends"
    if line.reason is Reason.WHOLE_PACK:
        return f"some is needed to last {until}, and whole packs make that {size}"
    if line.reason is Reason.PROFIT:
        return f"ordering {size} earns most on the sales expected {until}"
    if line.reason is Reason.FILL_RATE:
        return f"ordering {size} meets the fill rate on the sales expected {until}"
    need = "to last" if line.sell_out_chance is None else "for the sales expected"
    ahead = f"bought ahead on tier {order.tier}'s terms"
    if line.reason is Reason.FEWER_LINES:
        ahead = "added so that it is ordered less often"
    if line.saving:
        ahead = "bought ahead"
    is_for_minimum = line.reason is Reason.MIN_VALUE
    goal = "to reach the minimum value" if is_for_minimum else _LABELS[line.reason]
    parts = (
        (line.least, f"needed {need} {until}"),
        (_bought_ahead(line), ahead),
        (line.top_up, f"added {goal.format(order.tier)}"),
    )
    clauses: list[str] = []
    for units, why in parts:
        if units:
            what = figures.units(units, line.item.unit)
            what = f"{figures.exactly(units)} more" if clauses else what
            clauses.append(f"{what} {'is' if units == 1 else 'are'} {why}")
    return listed(clauses) if line.least else f"none is needed yet, but {listed(clauses)}"


def risk_sentence(line: Line) -> Iterator[str]:
    if line.sell_out_chance is not None:
        risk, waste = chance(line.sell_out_chance), roughly(line.expected_waste or 0)
        yield f"The chance of selling out is {risk}; expect {waste} wasted."


def alone_sentence(line: Line, order: Order, planned: SupplierPlan, who: str) -> Iterator[str]:
    """Why a line is not the item's own order, which `who` gives: the other tabs, or `solve`."""
    item, alone = line.item, planned.profile.solve(line.item).order
    if (
        alone is None
        or line.reason is Reason.FIXED
        or line.saving
        or math.isclose(alone.quantity, line.quantity)
    ):
        return
    lasts = alone.cycle_years * DAYS_A_YEAR
    gap = (order.next_delivery - order.delivery).days if order.next_delivery else math.inf
    if len(planned.plan.stock) > 1:
        why = "for it alone; here it shares an invoice"
    elif line.sell_out_chance is not None or planned.profile.events:
        why = "for steady sales; this follows the forecast"
    elif abs(gap - lasts) < 1 and not (item.safety_days or line.top_up):
        why = f"to last {lasts:.1f} days; deliveries are whole days apart"
    else:
        why = "from an empty shelf on any day; this fits your stock and dates"
    yield f"{who} {figures.exactly(alone.quantity)}, {why}."


def break_label(line: Line, wording: Wording) -> str:
    """How far the line is from its next price break."""
    if (lower := line.next_break) is None:
        return ""
    return (
        f"{figures.exactly(_to_break(line, lower))} more for {wording.money.brief(lower.unit_cost)}"
    )


def break_sentence(line: Line, wording: Wording) -> Iterator[str]:
    if lower := line.next_break:
        price, was = wording.money.brief(lower.unit_cost), wording.money.brief(line.unit_cost)
        yield f"With {figures.exactly(_to_break(line, lower))} more, each costs {price}, not {was}."


def _to_break(line: Line, lower: PriceBreak) -> float:
    """In whole packs, since no less can be added."""
    pack = line.item.pack_size or 1
    return math.ceil(_rest(lower.min_quantity / pack, line.packs)) * pack


def _bought_ahead(line: Line) -> float:
    """The units that are neither needed nor a top-up."""
    return _rest(line.quantity, line.least + line.top_up)


def _rest(whole: float, part: float) -> float:
    return max(round(whole - part, 9), 0)
