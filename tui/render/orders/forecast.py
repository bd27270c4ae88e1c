"""Why a line of the next order is what it is, where it is sized on a forecast of sales."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType

from engine.joint import Line, Order
from tui.render import figures
from tui.render.orders.words import Wording, chance, roughly, step_title
from tui.render.tables import FigureTable
from tui.render.text import GOOD, QUIET, indented, say, some

if TYPE_CHECKING:
    from engine.profit import LineCandidate, LineForecast
    from profiles.shop.supplier_plan import SupplierPlan

_MOST_DISHES = 5
_FEWEST_DAYS, _MOST_DAYS = 7, 14  # of expected sales that are listed
_HOW_LINES_ARE_PRICED = (
    "These are averages over all that may sell. Lost sales is the margin on what finds no "
    "stock, and Other is mostly keeping and interest. Profit is what the line adds."
)


def use_sentences(planned: SupplierPlan, name: str, wording: Wording) -> Iterator[str]:
    """Where an item's demand comes from, if that is not its own sales."""
    if ingredient := planned.ingredients.get(name):
        shares = [f"{dish} ({share:.0%})" for dish, share in ingredient.shares]
        yield f"It is for {some(shares, _MOST_DISHES)}."
        if ingredient.worth:
            yield f"With the margin on those, one is worth {wording.money(ingredient.worth)}."
    elif name in planned.shelves and (use := planned.shelves[name].use) is not None:
        yield f"No till sees it: by its counts, you use {roughly(use)} a day."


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
            yield "Another size would earn more, but a limit or a change of yours rules it out."
