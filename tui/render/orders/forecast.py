"""Why the next order is what it is, where it is sized on a forecast of sales."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType

from engine.joint import Line, Order
from tui.render import figures
from tui.render.orders.words import (
    Wording,
    chance,
    delivery_words,
    offer_words,
    roughly,
    step_title,
)
from tui.render.tables import FigureTable
from tui.render.text import GOOD, QUIET, indented, say

if TYPE_CHECKING:
    from engine.profit import LineCandidate, LineForecast, ProfitPlan, WeighedOrder

_FEWEST_DAYS, _MOST_DAYS = 7, 14  # of expected sales that are listed
_HOW_LINES_ARE_PRICED = (
    "These are averages over many possible futures. Lost sales is the margin on what finds no "
    "stock, and Other is mostly keeping and interest. Profit is what the line adds."
)
_HOW_ORDERS_ARE_PRICED = (
    "These are averages over the same possible futures. The choices last for different times, so "
    "they are compared by the day, with deliveries, freight and interest."
)


def forecast_steps(profit: ProfitPlan, wording: Wording) -> RenderableType:
    return Group(
        step_title(1, "Order now, or wait?"),
        indented(say(waiting_words(profit, wording))),
        step_title(2, "Which choice earns most?"),
        indented(choice_table(profit, wording)),
        *(indented(say(each)) for each in _top_up_words(profit.choices, wording)),
        indented(say(_HOW_ORDERS_ARE_PRICED, style=QUIET)),
    )


def waiting_words(profit: ProfitPlan, wording: Wording) -> str:
    so = delivery_words(profit.plan.shown[0], wording)
    if profit.waiting is None:
        return so
    until, lost, saved = profit.waiting
    weighed = (
        f"Waiting until {wording.day(until)} would lose about {wording.money(lost)} of margin "
        f"on missed sales, and save about {wording.money(max(saved, 0))}."
    )
    forced = " But too much would be out of stock by then." if lost <= saved else ""
    return f"{weighed}{forced} {so}"


def choice_table(profit: ProfitPlan, wording: Wording) -> FigureTable:
    best, money = best_choice(profit), wording.money
    table = FigureTable("<Choice", "Profit a day", "Value", "Lasts to", "Lost sales", "Waste")
    for choice in profit.choices:
        table.add(
            offer_words(choice.offer).capitalize() + (", top-up" if choice.top_up else ""),
            "best" if choice.best else f"{money(best.profit_a_day - choice.profit_a_day)} less",
            money(choice.order_value),
            wording.day(choice.next_delivery),
            money(choice.lost_margin),
            money(choice.waste),
            style=GOOD if choice.best else "",
        )
    return table


def best_choice(profit: ProfitPlan) -> WeighedOrder:
    return next(choice for choice in profit.choices if choice.best)


def line_steps(forecast: LineForecast, order: Order | None, wording: Wording) -> RenderableType:
    until = order.next_delivery if order else None
    covered = [each for each in forecast.days if until is None or each.day < until]
    days = forecast.days[: min(max(len(covered), _FEWEST_DAYS), _MOST_DAYS)]
    sales = FigureTable("<Day", *(f"{each.day:%a} {each.day.day}" for each in days))
    sales.add("Expected", *(roughly(each.expected) for each in days))
    sales.add("Range", *(f"{roughly(each.low)}-{roughly(each.high)}" for each in days))
    total = figures.in_unit(roughly(sum(each.expected for each in covered)), forecast.item.unit)
    in_all = (
        f"That is about {total} from today through {wording.day(covered[-1].day)}. "
        f"{_season_words(forecast.season)}On 8 days in 10, sales are within the range."
    )
    parts: list[RenderableType] = [
        step_title(1, "What will sell?"),
        indented(Group(sales, say(in_all))),
    ]
    if order and forecast.candidates:
        line = next((line for line in order.lines if line.item.name == forecast.item.name), None)
        notes = [
            *map(say, _why_not_the_best(forecast, line)),
            say(_HOW_LINES_ARE_PRICED, style=QUIET),
        ]
        parts += [
            step_title(2, f"How much should be ordered, to last {wording.until(until)}?"),
            indented(Group(line_table(forecast, wording), *notes)),
        ]
    return Group(*parts)


def _season_words(share: float) -> str:
    if not (points := round(100 * share)):
        return ""
    change = f"adds {points}%" if points > 0 else f"takes {-points}% off"
    return f"The season {change}, going by last year. "


def line_table(forecast: LineForecast, wording: Wording) -> FigureTable:
    """A pack fewer, the line as it is, and a pack more. With no selling price, no sale has one."""
    money, is_priced = wording.money, forecast.item.selling_price is not None
    lost, profit = ("Lost sales", "Profit") if is_priced else ("", "")
    table = FigureTable("<Choice", "Order", "Sells out", lost, "Waste", "Other", profit)
    chosen = next(each for each in forecast.candidates if each.chosen)
    for each in forecast.candidates:
        table.add(
            _against(each, chosen),
            figures.exactly(each.quantity),
            chance(each.sell_out_chance),
            money(each.lost_margin) if is_priced else "",
            money(each.waste_cost),
            money(each.other_costs),
            "" if each.profit is None else money(each.profit),
            style=GOOD if each.chosen else "",
        )
    return table


def _against(candidate: LineCandidate, chosen: LineCandidate) -> str:
    if candidate.chosen:
        return "This order"
    packs = abs(candidate.packs - chosen.packs)
    size = "A pack" if packs == 1 else f"{packs:,} packs"
    return f"{size} {'more' if candidate.packs > chosen.packs else 'fewer'}"


def _why_not_the_best(forecast: LineForecast, line: Line | None) -> Iterator[str]:
    best = max(forecast.candidates, key=lambda each: (round(each.profit or 0, 2), each.chosen))
    if forecast.item.selling_price is None:
        yield "It has no selling price, so it is ordered to meet the fill rate."
    elif not best.chosen:
        if line and line.top_up:
            yield "By itself another size would earn more, but this one tops up the whole order."
        else:
            yield "Another size would earn more, but a limit or your own change rules it out."


def _top_up_words(choices: tuple[WeighedOrder, ...], wording: Wording) -> Iterator[str]:
    """Whether each top-up pays, against the best order that has none."""
    money, plain = wording.money, [each.profit_a_day for each in choices if not each.top_up]
    for choice in choices:
        if choice.top_up and plain:
            gain = choice.profit_a_day - max(plain)
            verdict = (
                "pays: it earns {} a day more"
                if gain > 0
                else "does not pay: it earns {} a day less"
            )
            yield (
                f"A top-up of {money(choice.top_up)} to {offer_words(choice.offer)} "
                f"{verdict.format(money(abs(gain)))} than the best order with none."
            )
