"""The dated plan as a document, for `creditlot order`."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from engine.joint import Line, Order, SeparatePlans, explain_order, separate_plans
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.orders import words
from tui.render.orders.alerts import alerts, assumptions
from tui.render.orders.forecast import line_steps, use_sentences
from tui.render.orders.reasons import (
    alone_sentence,
    break_label,
    reason_label,
    reason_sentence,
    saving_sentence,
)
from tui.render.orders.steps import order_steps
from tui.render.orders.words import Wording
from tui.render.tables import FigureTable
from tui.render.text import ACCENT, QUIET, WARNING, listed, say

A_YEAR_OF_DAYS = 364  # from here, a plan is long enough to set beside a year's cost
_MOST_WARNINGS = 30


def order_report(planned: SupplierPlan, *, steps: bool) -> Iterator[RenderableType]:
    plan, wording = planned.plan, Wording.of(planned)
    yield say((planned.profile.name, ACCENT), f"  {words.count_age(plan.stock, planned.today)}")
    yield from warning_lines(alerts(planned, wording))
    for placed in planned.book.placed:
        if placed.arrival >= planned.today:
            yield say(
                f"{words.placed_line(placed, wording, planned.today)} ({placed.key})", style=QUIET
            )
    if not plan.shown:
        yield say(words.nothing_to_order(planned))
    for number, order in enumerate(plan.shown):
        yield from ("", say(words.order_line(order, wording), style="bold"), _lines(order, wording))
        yield say(words.terms_words(order, wording))
        yield from map(say, saving_sentence(order, wording))
        if not number and len(plan.stock) == 1:  # with more, nobody expects the two to agree
            yield from map(say, alone_sentence(order.lines[0], order, planned, "`solve` says"))
        if not number:
            yield from (say(each, style="bold") for each in words.changes_words(planned, wording))
        if steps:
            yield from ("", order_steps(explain_order(plan, number), wording))
        if steps and not number:
            yield from _line_forecasts(planned, order, wording)
    yield ""
    yield from map(say, _cost_summary(planned, wording))
    yield from (say(line, style=QUIET) for line in assumptions(planned, wording))


def warning_lines(warnings: Sequence[str]) -> list[RenderableType]:
    shown = list(warnings[:_MOST_WARNINGS])
    if more := len(warnings) - len(shown):
        shown.append(f"And {more:,} more; --json has all.")
    return [say(f"! {warning}", style=WARNING) for warning in shown]


def _cost_summary(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    plan, money = planned.plan, wording.money
    span = f"in the next {figures.days(plan.request.days)}"
    if plan.annual_cost is None:
        yield (
            f"No new delivery comes {span}."
            if plan.next_order
            else f"No delivery is needed {span}."
        )
        return
    deliveries = figures.counted(len(plan.orders), "delivery")
    # The cost a year leaves out any item that is on none of these orders.
    ordered = {line.item.name for order in plan.orders for line in order.lines}
    whose = ""
    if len(ordered) < len(plan.stock):
        whose = f" for the {figures.counted(len(ordered), 'item')} on them"
    yield f"{deliveries} {span}, at a cost of {money(plan.annual_cost)} a year{whose}."
    if plan.request.days >= A_YEAR_OF_DAYS:
        yield from _beside_separate_plans(separate_plans(plan), wording)


def _lines(order: Order, wording: Wording) -> FigureTable:
    rows = [_cells(line, order, wording) for line in order.lines]
    # A column with nothing in it is left out.
    headers = [header for header in rows[0] if any(row[header] for row in rows)]
    return FigureTable(*headers, rows=([row[header] for header in headers] for row in rows))


def _cells(line: Line, order: Order, wording: Wording) -> dict[str, str]:
    pack, risk, waste = line.item.pack_size or 1, line.sell_out_chance, line.expected_waste
    return {
        "<Item": line.item.name,
        "Order": figures.units(line.quantity, line.item.unit),
        "Packs": words.in_packs(line.quantity, pack) if pack != 1 else "",
        "Value": wording.money(line.value),
        "Runs out": wording.day(line.runs_out) if risk is None else "",
        "Sells out": "" if risk is None else words.chance(risk),
        "Waste": "" if waste is None else words.roughly(waste),
        "<Why": reason_label(line, order),
        "<Next price break": break_label(line, wording),
    }


def _line_forecasts(
    planned: SupplierPlan, order: Order, wording: Wording
) -> Iterator[RenderableType]:
    for line in order.lines:
        if forecast := planned.forecast_of(line.item.name):
            uses = use_sentences(planned, line.item.name, wording)
            why = " ".join([f": {reason_sentence(line, order, wording)}.", *uses])
            yield from (
                "",
                say((line.item.name, "bold"), why),
                line_steps(forecast, order, wording),
            )


def _beside_separate_plans(alone: SeparatePlans, wording: Wording) -> Iterator[str]:
    money = wording.money
    yield (
        f"The items' separate plans cost {money(alone.annual_cost)} a year, "
        f"in {figures.number(alone.deliveries_a_year, 2)} deliveries."
    )
    if alone.saving is None:
        odd = wording.names((*alone.without_order, *alone.not_in_plan))
        why = f"only one of them orders {odd}" if odd else "only this plan follows prices by date"
        yield f"The two cannot be compared, since {why}."
    elif alone.saving > 0:
        yield (
            f"Ordering together saves {money(alone.saving)} a year: "
            f"{figures.percent(alone.share_saved or 0, 2)} of the cost that a plan can change."
        )
    else:
        yield f"That is {money(-alone.saving)} a year less than this plan."
    left_out = {
        "delivery days": alone.ignores_delivery_days,
        "closed dates": alone.ignores_closed_dates,
        "the cost of safety stock": alone.ignores_safety_stock,
        "the stock on hand": alone.ignores_stock_on_hand,
        "rounding to whole days": True,
    }
    yield f"The separate plans leave out {listed([what for what in left_out if left_out[what]])}."
