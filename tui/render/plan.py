"""The plan: what to order, when to pay, what it costs, and why nothing else is cheaper."""

from dataclasses import replace

from rich.console import Group, RenderableType

from engine import Solution
from engine.credit import advance_share
from engine.item.explain import (
    OfferResult,
    best_within_tier,
    early_payment_saving,
    offer_results,
    plain_eoq,
)
from engine.item.limits import Binding, binding_limits, limit_value
from engine.item.solution import ItemOrder, best_order
from engine.model import ROUNDING
from profiles.values.due_rules import write_schedule
from tui.render import figures
from tui.render.answer import mean_days_note, tier_words, warnings
from tui.render.figures import Money
from tui.render.readings import label_of, value_of
from tui.render.tables import FigureTable, SideBySide, facts
from tui.render.text import GOOD, QUIET, WARNING, listed, say


def plan(solution: Solution, money: Money) -> RenderableType:
    order, unit = solution.order, solution.item.unit
    notes = [say(warning, style=WARNING) for warning in warnings(solution, money, keys=False)]
    if note := mean_days_note(solution.tiers):
        notes.insert(0, say(note, style=QUIET))
    if order is None:
        exact = solution.exact
        ideal = (
            "With no packs or limits, the best order is "
            f"{figures.about_units(exact.quantity, unit)} in tier {exact.tier}, "
            f"at {money(exact.annual_cost)} a year."
        )
        return Group(*notes, "", say(ideal))
    results = offer_results(solution)
    rows = [
        ("Order", _order(solution, order)),
        *([("Price", _price(solution, order, money))] if solution.item.price_breaks else []),
        ("Invoice", _invoice(solution, order, money)),
        ("Pay", _payment(order, solution.item.lead_days, early_payment_saving(results), money)),
        ("Cash", _cash(order, money)),
        ("Reorder", _reorder(solution, order)),
        ("Spoils", _spoilage(order, unit)),
        ("Saving", _saving(solution, order, money)),
        *(("Limit", _limit(solution, binding, money)) for binding in binding_limits(solution)),
    ]
    tables = SideBySide(_costs(order, money), _offers(solution, order, results, money))
    reasons = map(say, _out_of_reach(solution, results, money))
    return Group(facts(rows), "", tables, *reasons, *notes)


def _order(solution: Solution, order: ItemOrder) -> str:
    pack = solution.item.pack_size or 1
    packs = figures.counted(figures.exactly(order.quantity / pack), "pack")
    in_packs = f" ({packs} of {figures.exactly(pack)})" if pack != 1 else ""
    return (
        f"{figures.units(order.quantity, solution.item.unit)}{in_packs} "
        f"every {figures.cycle(order.cycle_years)}: "
        f"{figures.counted(figures.number(1 / order.cycle_years, 2), 'order')} a year"
    )


def _price(solution: Solution, order: ItemOrder, money: Money) -> str:
    item, price = solution.item, solution.item.price_at(order.quantity)
    words = f"{money.brief(price)} each"
    if reached := [each.min_quantity for each in item.price_breaks if each.unit_cost == price]:
        words += f", from {figures.units(reached[0], item.unit)}"
    following = next((each for each in item.price_breaks if each.unit_cost < price), None)
    if following is None:
        return f"{words}: the lowest price"
    least, lower = following
    words += f"; {money.brief(lower)} from {figures.units(least, item.unit)}"
    if stretched := best_order(replace(item, min_order=least), solution.offers):
        return f"{words} would cost {money(stretched.annual_cost - order.annual_cost)} a year more"
    return f"{words} is more than the limits allow"


def _invoice(solution: Solution, order: ItemOrder, money: Money) -> str:
    start = solution.tiers[order.tier - 1].min_amount
    tier = tier_words(solution, order) + (f" (orders from {money.brief(start)})" if start else "")
    parts = [f"{money(order.order_value)} at list price"]
    if order.freight:
        parts.append(f"{money.brief(order.freight)} freight")
    made_of = f" ({', '.join(parts)})" if order.invoice_total != order.order_value else ""
    return f"{money(order.invoice_total)}{made_of}, {tier}"


def _payment(order: ItemOrder, lead: float, saving: float | None, money: Money) -> str:
    when = f"{figures.days(order.pay_days)} after delivery" if order.pay_days else "on delivery"
    if advance_share(order.instalments):
        when = f"{write_schedule(order.instalments)}, with a lead time of {figures.days(lead)}"
    elif order.instalments:
        mean = figures.days(round(order.pay_days, 1))
        when = f"{write_schedule(order.instalments)} ({mean} on average)"
    if saving is None:
        return when
    if order.pay_early:
        return f"early, {when}: the discount saves {money(saving)} a year"
    return f"{when}; the best early-payment offer costs {money(-saving)} a year more"


def _cash(order: ItemOrder, money: Money) -> str:
    stock, payables, tied_up = order.cash
    stock, less = money.parts_of(tied_up, (stock, -payables))
    owed = f"plus {money(less)} prepaid" if less > 0 else f"less {money(-less)} owed"
    parts = f": {money(stock)} stock {owed}" if less else ", all in stock"
    return f"{money(tied_up)} tied up on average{parts}"


def _reorder(solution: Solution, order: ItemOrder) -> str:
    lead, safety = solution.item.lead_time_days, solution.item.safety_days
    if not (lead or safety):
        return "as stock runs out (no lead time is set)"
    coming = figures.counted(figures.exactly(order.orders_in_transit), "order")
    transit = f", with {coming} in transit" if order.orders_in_transit else ""
    working = "working " if solution.item.lead_in_working_days else ""
    spans = (("lead time", lead, f"{working}day"), ("safety stock", safety, "day"))
    why = ", ".join(
        f"{what} {figures.counted(figures.number(n), day)}" for what, n, day in spans if n
    )
    point = figures.countable(order.reorder_point, solution.item)
    return f"when stock falls to {point}{transit} ({why})"


def _spoilage(order: ItemOrder, unit: str) -> str:
    if not order.spoiled_share:
        return "nothing"
    lost = figures.in_unit(figures.number(order.spoiled_share * order.quantity, 2), unit)
    return f"{figures.percent(order.spoiled_share, 2)} of each order ({lost})"


def _saving(solution: Solution, order: ItemOrder, money: Money) -> str:
    eoq = plain_eoq(solution)
    if eoq is None:
        return "no plain EOQ to compare with: it needs a holding cost or a cost of capital"
    if money.rounded(eoq.annual_cost - order.annual_cost) <= 0:
        return "none against the plain EOQ, which comes to the same cost here"
    return (
        f"{money(eoq.annual_cost - order.annual_cost)} a year against the plain EOQ "
        f"({figures.units(eoq.quantity, solution.item.unit)}, {tier_words(solution, eoq)})"
    )


def _limit(solution: Solution, binding: Binding, money: Money) -> str:
    limits = [_named(solution, key, money) for key in binding.fields]
    verb, them = ("costs", "it") if len(limits) == 1 else ("cost", "them")
    return (
        f"{listed(limits)} {verb} {money(binding.annual_cost)} a year; "
        f"without {them}, order {figures.exactly(binding.without.quantity)}"
    )


def _costs(order: ItemOrder, money: Money) -> FigureTable:
    table = FigureTable("<Cost", "A year")
    parts = money.parts_of(order.annual_cost, order.costs)
    for name, part in zip(order.costs._fields, parts, strict=True):
        table.add(name.replace("_", " ").capitalize(), money(part))
    table.add("Total", money(order.annual_cost), style="bold")
    return table


def _offers(
    solution: Solution, order: ItemOrder, results: list[OfferResult], money: Money
) -> FigureTable:
    terms = "<Pay in +freight" if any(result.offer.freight for result in results) else "<Pay in"
    table = FigureTable("Tier", terms, "Order", "Cost a year", "<")
    for result in results:
        offer = result.offer
        cut = f", {figures.percent(1 - offer.price_share, 3)} off" if offer.price_share < 1 else ""
        freight = f" +{money.brief(offer.freight)}" if offer.freight else ""
        days = figures.number(offer.days_to_pay(solution.item), 3 if offer.instalments else 4)
        cells = (str(offer.tier), f"{days} d{cut}{freight}")
        quantity, cost, note = result.quantity, result.annual_cost, ""
        value = quantity * solution.item.price_at(quantity) * (1 + ROUNDING)
        reached = sum(tier.min_amount <= value for tier in solution.tiers)
        is_best = (offer.tier, offer.pay_early) == (order.tier, order.pay_early)
        if cost is None:
            table.add(*cells, "", "out of reach")
            continue
        # A larger order may keep a lower tier's early discount, but has no use for its credit.
        if reached > offer.tier and (is_best or offer.pay_early):
            note = f"tier {reached}'s size"
        elif reached > offer.tier:
            if not (within := best_within_tier(solution, offer, quantity)):
                table.add(*cells, "", "too small")
                continue
            quantity, cost = within.quantity, within.annual_cost
        note = ", ".join(filter(None, ("best" if is_best else "", note)))
        table.add(
            *cells, figures.exactly(quantity), money(cost), note, style=GOOD if is_best else ""
        )
    return table


def _out_of_reach(solution: Solution, results: list[OfferResult], money: Money) -> list[str]:
    return [
        f"Tier {result.offer.tier} needs {figures.units(result.quantity, solution.item.unit)}, "
        f"more than {_named(solution, result.blocked_by, money)} allows."
        for result in results
        if result.blocked_by and not result.offer.pay_early
    ]


def _named(solution: Solution, limit: str, money: Money) -> str:
    value = value_of(limit, limit_value(solution, limit) or 0, money, solution.item.unit)
    return f"the {label_of(limit)} of {value}"
