"""A plan's warnings, each with its date. Items that share a fate share a sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from engine import Item
from engine.joint import Clash, Expiry, Order, Rule, Shortage
from engine.joint.results import FOR_A_TIER
from engine.model import DAYS_A_YEAR
from profiles.shop.planning import SupplierPlan, longest_lead
from tui.render import figures
from tui.render.listings import left_out_notes
from tui.render.orders.book_words import book_alerts
from tui.render.orders.words import Wording, on_the_shelf, roughly
from tui.render.readings import doubtful_terms, label_of
from tui.render.text import listed, some

_LEFT_OUT = (
    "The plan leaves out what is on order but no longer among the items",
    "The plan leaves out a count that is dated after today",
    "Until it is counted again, the plan leaves out what was counted or ordered in another unit",
)
_A_WEEK = 7
_BROKEN = {
    Rule.DEMAND: "stock runs short",
    Rule.SAFETY_DAYS: "safety stock is given up",
    Rule.MIN_ORDER_VALUE: "an order is under the minimum value",
}


def alerts(planned: SupplierPlan, wording: Wording) -> list[str]:
    """What was left out of the plan, and then all that will go wrong, the soonest first."""
    warnings = planned.plan.warnings
    found = [
        *book_alerts(planned, wording),
        *_refilled(planned, wording),
        *_out_of_turn(planned, wording),
    ]
    found += [*_record_warnings(planned, wording), *_uncounted(planned, wording)]
    for names, words in zip(planned.left_out, _LEFT_OUT, strict=True):
        if names:
            found.append(f"{words}: {some(sorted(names), wording.most_names)}.")
    dated = [(clash.first, clash_words(clash, planned, wording)) for clash in planned.plan.clashes]
    dated += _shortages([each for each in warnings if isinstance(each, Shortage)], wording)
    dated += (
        (each.on, _expiry(each, wording))
        for each in warnings
        if isinstance(each, Expiry) and on_the_shelf(each.quantity, each.item) != "0"
    )
    found += (words for _, words in sorted(dated, key=lambda pair: pair[0]))
    found += shelf_life_warning(planned, planned.plan.shown, wording)
    found += _profit_warnings(planned, wording)
    found += left_out_notes(planned.profile, wording.most_names)
    return found + doubtful_terms(planned.profile.tiers)


def assumptions(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    plan, lead = planned.plan, longest_lead(planned.profile)
    if plan.delivery_cost_assumed and planned.profile.items:
        yield (
            "No delivery_cost is set, so a delivery is taken to cost "
            f"{wording.money.brief(plan.delivery_cost)}, the least of the items' order costs."
        )
    if lead >= plan.request.days:
        yield (
            f"A lead time of {figures.days(lead)} reaches past this plan's days, so an order that "
            "is not shown may be due already: look further with --days."
        )
    if planned.outlook and (items := plan.flagged("unpriced")):
        yield (
            f"No selling price is set for {wording.names(items)}, so the order aims to meet "
            f"{figures.percent(planned.outlook.service)} of the demand, and not to earn most."
        )
    items = tuple(x for x in plan.request.supplier.items if (x.salvage_value or 0) > x.unit_cost)
    if planned.outlook and items:
        yield (
            f"The salvage value of {wording.names(items)} is above the unit cost, so it is taken "
            "as only the cost back."
        )
    has_lead_time = any(item.lead_time_days is not None for item in planned.profile.items)
    if not has_lead_time and not wording.is_for_programs:  # every order would be sent too late
        yield "No lead time is set, so goods are taken to come on the day they are ordered."


def shelf_life_warning(
    planned: SupplierPlan, orders: Iterable[Order], wording: Wording
) -> Iterator[str]:
    """Of the items that an order holds for over a week, though nobody has said that they keep."""
    profile = planned.profile
    unknown = {profile.items[n].name for n in profile.ordered_rows if profile.shelf_life_unknown(n)}
    held: dict[str, int] = {}
    for order in orders if unknown else ():
        for line in order.lines:
            days = ((line.runs_out or date.max) - order.delivery).days
            if days > _A_WEEK and (name := line.item.name) in unknown:
                held[name] = max(days, held.get(name, 0))
    if held:
        longest = max(held.values())
        span = "over a year" if longest > DAYS_A_YEAR else f"up to {longest} days"
        names = some(list(held), wording.most_names)
        fact = f"shelf life is known for {names}, yet what is ordered is held for {span}."
        if wording.in_app:
            yield f"Press k: no {fact}"
        else:
            yield f'No {fact} Set shelf_life_days to a number, or to "keeps".'


def clash_words(clash: Clash, planned: SupplierPlan, wording: Wording) -> str:
    """For a program, it also names the rules as a profile spells them."""
    broken = _BROKEN.get(clash.broken, f"the {label_of(clash.broken)} is broken")
    kept = [f"the {label_of(rule)}" for rule in clash.kept]
    closes_then = any(
        abs((day - clash.first).days) < _A_WEEK for day in planned.profile.closed_dates
    )
    if Rule.DELIVERY_DAYS in clash.kept and closes_then:
        kept.append("the closed dates")
    keys = ", ".join(rule for rule in (clash.broken, *clash.kept) if rule is not Rule.DEMAND)
    named = f" ({keys})" if wording.is_for_programs else ""
    return (
        f"The rules clash for {wording.names(clash.items)}: from {wording.day(clash.first)} "
        f"{broken}, because of {listed(kept) or 'the lines that you set'}{named}."
    )


def _out_of_turn(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    """A long lead time can make a later delivery the first to be ordered."""
    orders = planned.plan.shown
    for order in orders[1:]:
        if order.place_by <= orders[0].place_by:
            yield (
                f"The later order for {wording.day(order.delivery)} must be placed by "
                f"{wording.day(order.place_by)}, for its lead time."
            )


def _profit_warnings(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    plan, order = planned.plan, planned.plan.next_order
    if order and (items := plan.flagged("going_short")):
        why = "the budget" if plan.cut else "more would not pay, or a limit"
        yield (
            f"Expect to lose over a third of the sales of {wording.names(items)} "
            f"{wording.until(order.next_delivery)}: {why} rules it out."
        )
    if plan.daily_loss:
        yield (
            f"Even the best order loses about {wording.money(plan.daily_loss)} a day, with its "
            "delivery, freight and waste. Check the delivery cost and the prices."
        )
    if items := plan.flagged("not_bought"):
        why = "sales have stopped, or the smallest line would lose money"
        yield f"The plan does not buy {wording.names(items)}: {why}."


def _refilled(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    """Lines that the planner takes off are made up with others, where the tier is worth that."""
    order, request = planned.plan.next_order, planned.plan.request
    added = [line for line in order.lines if line.reason in FOR_A_TIER] if order else []
    if order and added and request.fixes and request.top_up:
        value = wording.money(sum(line.top_up * line.unit_cost for line in added))
        yield (
            f"Around your changes, {value} of {wording.names([line.item for line in added])} "
            f"keeps the order in tier {order.tier}. "
            f"{'Press T' if wording.in_app else 'Give --no-top-up'} to buy only what is needed."
        )


def _record_warnings(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    if (outlook := planned.outlook) and outlook.stale_days:
        advice = "Press m to load newer ones" if wording.in_app else "Add newer ones with `learn`"
        yield (
            f"The sales records are stale: they ended {figures.days(outlook.stale_days)} ago, "
            f"on {wording.day(outlook.forecast.last)}. {advice}."
        )
    if outlook and outlook.overruled:
        typed = [
            f"{x.name} ({roughly(x.annual_demand / DAYS_A_YEAR)} a day; it sells {roughly(rate)})"
            for x, rate in outlook.overruled
        ]
        event = "press y" if wording.in_app else "add it to the profile's events"
        yield (
            f"Orders follow the sales on record, and not the demand that is set for "
            f"{some(typed, wording.most_names)}, which the next `learn` will replace. "
            f"For a change that you expect, {event}."
        )
    sold_as, never_sold, apart = planned.oddities
    if sold_as and never_sold:
        kept, listed = (some(names, wording.most_names) for names in (sold_as, never_sold))
        yield (
            f"Sales are on record for {kept}, no longer among the items, and none for {listed}. "
            "If a name was changed in the file, set stocked_as to the old one."
        )
    if apart:
        yield (
            f"The stock of {some(apart, wording.most_names)} is kept apart from another "
            "supplier's, as their records disagreed. To make them one, set stocked_as to the "
            "name, and count it."
        )
    if outlook and (days := outlook.shut_since_count):
        when = wording.day(days[0]) + (
            f" and {figures.days(len(days) - 1)} more" if days[1:] else ""
        )
        yield (
            f"No sales are on record for {when}, so the shop is taken as shut. "
            "If it was open, load those sales or count the stock."
        )


def _uncounted(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    items = [stock.item for stock in planned.plan.stock if not stock.counted]
    if items and len(items) == len(planned.plan.stock) and not wording.is_for_programs:
        yield "No stock is counted, so every item is taken as empty."
    elif items:
        yield f"The stock of {wording.names(items)} is not counted, so it is taken as empty."


def _shortages(shortages: list[Shortage], wording: Wording) -> Iterator[tuple[date, str]]:
    items: defaultdict[tuple[date, date | None], list[Item]] = defaultdict(list)
    for shortage in shortages:
        items[shortage.start, shortage.until].append(shortage.item)
    for (start, until), alike in items.items():
        without = "and no delivery can bring more"
        if until:
            days = figures.days((until - start).days)
            without = f"{days} before the delivery on {wording.day(until)}"
        yield start, f"You run out of {wording.names(alike)} {wording.on(start)}, {without}."


def _expiry(expiry: Expiry, wording: Wording) -> str:
    size = figures.in_unit(on_the_shelf(expiry.quantity, expiry.item), expiry.item.unit)
    day = wording.day
    source = f"from the delivery on {day(expiry.delivery)}" if expiry.delivery else "in stock"
    return f"{expiry.item.name}: {size} {source} will expire {wording.on(expiry.on)}."
