"""A plan's warnings, ranked by the money at stake. Items that share a fate share a sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TypeAlias

from engine import Item
from engine.joint import Clash, Expiry, Order, Rule, Shortage
from engine.joint.results import FOR_A_TIER
from engine.model import DAYS_A_YEAR
from profiles.shop.planning import longest_lead
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.listings import left_out_notes
from tui.render.orders.book_words import book_alerts
from tui.render.orders.words import Wording, on_the_shelf, roughly
from tui.render.readings import doubtful_terms, label_of
from tui.render.text import listed, some

_Priced: TypeAlias = tuple[float, str]

_LEFT_OUT = (
    "The plan leaves out what is on order but no longer among the items",
    "The plan leaves out a count that is dated after today",
    "Until it is counted again, the plan leaves out what was counted or ordered in another unit",
)
_A_WEEK = 7
_TRIFLE = 0.05  # of a day's purchases from the supplier
_BROKEN = {
    Rule.DEMAND: "stock runs short",
    Rule.SAFETY_DAYS: "safety stock is given up",
    Rule.MIN_ORDER_VALUE: "an order is under the minimum value",
}


def alerts(planned: SupplierPlan, wording: Wording) -> list[str]:
    """First what puts the plan itself in doubt, and then what will go wrong, the dearest first."""
    found = [
        *book_alerts(planned, wording),
        *_refilled(planned, wording),
        *_out_of_turn(planned, wording),
    ]
    found += [*_record_warnings(planned, wording), *_uncounted(planned, wording)]
    for names, words in zip(planned.left_out, _LEFT_OUT, strict=True):
        if names:
            found.append(f"{words}: {some(sorted(names), wording.most_names)}.")
    found += (clash_words(clash, planned, wording) for clash in planned.plan.clashes)
    priced = [*_shortages(planned, wording), *_expiries(planned, wording)]
    priced += _profit_warnings(planned, wording)
    found += (words for _, words in sorted(priced, key=lambda pair: -pair[0]))
    found += shelf_life_warning(planned, planned.plan.shown, wording)
    found += left_out_notes(planned.profile, wording.most_names, planned.oddities.replaced)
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


def _profit_warnings(planned: SupplierPlan, wording: Wording) -> Iterator[_Priced]:
    plan, order = planned.plan, planned.plan.next_order
    days = (order.next_delivery - order.delivery).days if order and order.next_delivery else _A_WEEK
    if order and (items := plan.flagged("going_short")):
        why = "the budget" if plan.cut else "more would not pay, or a limit"
        yield (
            sum(map(_lost_a_day, items)) * days / 3,
            (
                f"Expect to lose over a third of the sales of {wording.names(items)} "
                f"{wording.until(order.next_delivery)}: {why} rules it out."
            ),
        )
    if plan.daily_loss:
        yield (
            plan.daily_loss * days,
            (
                f"Even the best order loses about {wording.money(plan.daily_loss)} a day, with its "
                "delivery, freight and waste. Check the delivery cost and the prices."
            ),
        )
    if items := plan.flagged("not_bought"):
        why = "sales have stopped, or the smallest line would lose money"
        yield 0.0, f"The plan does not buy {wording.names(items)}: {why}."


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
    sold_as, never_sold, apart, _, unmatched = planned.oddities
    if sold_as and never_sold:
        kept, listed = (some(names, wording.most_names) for names in (sold_as, never_sold))
        yield (
            f"Sales are on record for {kept}, no longer among the items, and none for {listed}. "
            "If a name was changed in the file, set stocked_as to the old one."
        )
    elif unmatched:
        labels, listed = (some(names, 3) for names in (unmatched, never_sold))
        how = "press d" if wording.in_app else "see `recipes list`"
        yield f"No sales count toward {listed}, and the till's {labels} match nothing: {how}."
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


def _shortages(planned: SupplierPlan, wording: Wording) -> Iterator[_Priced]:
    alike = defaultdict[tuple[date, date | None], list[tuple[float, Item]]](list)
    trifle = _trifle(planned)
    for each in (each for each in planned.plan.warnings if isinstance(each, Shortage)):
        item, days = each.item, min(each.days, planned.plan.request.days)
        if (lost := days * _lost_a_day(item)) >= trifle or days * item.annual_demand >= DAYS_A_YEAR:
            alike[each.start, each.until].append((lost, item))
    for (start, until), losses in alike.items():
        names = wording.names([item for _, item in sorted(losses, key=lambda pair: -pair[0])])
        without = "and no delivery can bring more"
        if until:
            without = (
                f"{figures.days((until - start).days)} before the delivery on {wording.day(until)}"
            )
        yield sum(n for n, _ in losses), f"You run out of {names} {wording.on(start)}, {without}."


def _expiries(planned: SupplierPlan, wording: Wording) -> Iterator[_Priced]:
    day, trifle = wording.day, _trifle(planned)
    for each in (each for each in planned.plan.warnings if isinstance(each, Expiry)):
        item, cost = each.item, each.quantity * each.item.unit_cost
        units = on_the_shelf(each.quantity, item)
        if units != "0" and (cost >= trifle or each.quantity >= (item.pack_size or 1)):
            source = f"from the delivery on {day(each.delivery)}" if each.delivery else "in stock"
            what = f"{item.name}: {figures.in_unit(units, item.unit)} {source}"
            yield (
                cost,
                f"{what} will expire {wording.on(each.on)}. That wastes {wording.money(cost)}.",
            )


def _trifle(planned: SupplierPlan) -> float:
    """Less than this is not worth a warning, if it is also under a unit short or a pack wasted."""
    a_year = sum(
        item.annual_demand * item.unit_cost for item in planned.plan.request.supplier.items
    )
    return _TRIFLE * a_year / DAYS_A_YEAR


def _lost_a_day(item: Item) -> float:
    """Without it: its margin or, where that is not known, its cost."""
    margin = item.selling_price - item.unit_cost if item.selling_price else item.unit_cost
    return max(margin, 0) * item.annual_demand / DAYS_A_YEAR
