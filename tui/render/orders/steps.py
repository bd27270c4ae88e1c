"""Why an order is what it is: what sets its date, what is needed, and the choices weighed."""

from rich.console import Group, RenderableType

from engine.arrays import Offer
from engine.joint import Cause, Explanation, Order, OrderCandidate, Reason, Verdict, Waiting
from engine.joint.choices import Deadline
from tui.render import figures
from tui.render.orders.words import Wording, in_packs, step_title
from tui.render.tables import FigureTable
from tui.render.text import GOOD, QUIET, indented, say

_HOW_PRICED = (
    '"Against best" estimates how much more a choice costs in all, with the later orders that it '
    "leads to."
)
_NOT_FOLLOWED = ' One marked "about" was so much dearer that its later orders were not tried.'


def order_steps(explanation: Explanation, wording: Wording) -> RenderableType:
    how = _HOW_PRICED + _NOT_FOLLOWED * any(not row.followed for row in explanation.candidates)
    needed = FigureTable("<Item", "Needed", "Value")
    for need in explanation.needed:
        size = in_packs(need.quantity, need.item.pack_size)
        needed.add(need.item.name, size, wording.money(need.value))
    needed.add("Total", "", wording.money(explanation.needed_value), style="bold")
    until = wording.until(explanation.order.next_delivery)
    steps: dict[str, RenderableType] = {
        "What sets the date?": say(deadline_words(explanation, wording))
    }
    if all(line.reason is not Reason.BUDGET for line in explanation.order.lines):
        steps[f"What is needed, to last {until}, when the next delivery comes?"] = needed
    choices = candidate_table(explanation, wording)
    steps["Which choice is cheapest?"] = Group(choices, say(how, style=QUIET))
    numbered = enumerate(steps.items(), 1)
    return Group(*(Group(step_title(n, title), indented(body)) for n, (title, body) in numbered))


def deadline_words(explanation: Explanation, wording: Wording) -> str:
    deadline, so = explanation.deadline, _delivery_words(explanation.order, wording)
    why = _waiting(deadline, wording) if isinstance(deadline, Waiting) else _due(deadline, wording)
    return f"{why} {so}"


def _waiting(waiting: Waiting, wording: Wording) -> str:
    until, lost, saved, too_low = waiting
    if too_low:
        return f"{wording.names(too_low)} would run low before a delivery on {wording.day(until)}."
    forced = " But too much would be out of stock by then." if lost <= saved else ""
    return (
        f"Waiting until {wording.day(until)} would lose about {wording.money(lost)} of margin "
        f"on missed sales, and save about {wording.money(max(saved, 0))}.{forced}"
    )


def _due(deadline: Deadline, wording: Wording) -> str:
    day = wording.day
    name, chance = deadline.item.name, f"the next delivery day, {day(deadline.next_chance)}"
    safety = f"the safety stock of {figures.days(deadline.item.safety_days or 0)}"
    why = {
        Cause.RUNS_OUT: f"You run out of {name} {wording.on(deadline.runs_out)}, before {chance}.",
        Cause.SAFETY_STOCK: f"{name} would fall below {safety} by {chance}.",
        Cause.ALREADY_LOW: f"The stock of {name} is too low, and no delivery can come sooner.",
        Cause.MAX_ORDER: f"The maximum order of {name} is too small to catch up later.",
    }[deadline.cause]
    if deadline.others:
        why += f" {wording.names(deadline.others)} cannot wait either."
    return why


def candidate_table(
    explanation: Explanation, wording: Wording, most: int | None = None
) -> FigureTable:
    """With `most`, only so many rows: the first, the best, and those nearest to it."""
    rows = list(explanation.candidates)
    if most and len(rows) > most:
        best = next((n for n, row in enumerate(rows) if row.verdict is Verdict.BEST), 0)
        kept = sorted(range(len(rows)), key=lambda n: (n > 0, abs(n - best)))[:most]
        rows = [rows[n] for n in sorted(kept)]
    has_fixes = any(line.reason is Reason.FIXED for line in explanation.order.lines)
    risks = ("Lost sales", "Waste") if rows[0].waste is not None else ()
    table = FigureTable("<Choice", "Value", "Lasts to", *risks, "Against best")
    for row in rows:
        is_priced = row.extra_cost is not None
        table.add(
            _choice(row, has_fixes, not risks),
            wording.money(row.order_value),
            wording.day(row.next_delivery) if is_priced else "",
            *(wording.money(each) for each in (row.lost_margin, row.waste) if each is not None),
            _verdict(row, wording),
            style=GOOD if row.verdict is Verdict.BEST else "" if is_priced else QUIET,
        )
    return table


def _choice(row: OrderCandidate, has_fixes: bool, names_the_need: bool) -> str:
    if row.only_needed and names_the_need:
        what = "Needed and yours" if has_fixes else "Only what is needed"
        return f"{what}, {_offer_words(row.offer) if row.offer else 'under the minimum'}"
    assert row.offer is not None
    if row.verdict is Verdict.OUT_OF_REACH:
        return f"Most possible, for {_offer_words(row.offer)}"
    return f"{'Top up to' if row.top_up else 'Order in'} {_offer_words(row.offer)}"


def _verdict(row: OrderCandidate, wording: Wording) -> str:
    if row.verdict is Verdict.DEARER:
        extra = row.extra_cost or 0  # below 0 where the planner has ruled it out
        sign = "-" if wording.money.rounded(extra) < 0 else "+"
        return f"{'' if row.followed else 'about '}{sign}{wording.money(abs(extra))}"
    return {
        Verdict.BEST: "best",
        Verdict.OUT_OF_REACH: "out of reach",
        Verdict.UNDER_MINIMUM: "too small",
        Verdict.PASSED: "over this tier",
    }[row.verdict]


def _offer_words(offer: Offer) -> str:
    return f"tier {offer.tier}, paid early" if offer.pay_early else f"tier {offer.tier}"


def _delivery_words(order: Order, wording: Wording) -> str:
    """What the reasons for an order's date lead to."""
    so = f"So the delivery is on {wording.day(order.delivery)}."
    if not order.credit_gained:
        return so
    return (
        f"{so} That is just after the month's end, so it gets "
        f"{figures.days(order.credit_gained)} more credit than it would a delivery day sooner."
    )
