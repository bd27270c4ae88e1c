"""A comparison as a page for whoever signs the decision."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from engine import Item
from engine.item.compare import QUOTED, Edge, GapParts, Leeway, Standing, leeways
from engine.item.curves import cost_pieces
from profiles.errors import InputError, file_errors
from profiles.storage.disk.atomic import write_file
from profiles.values.fields import ITEM_FIELDS
from tui.render import figures
from tui.render.charts import CHOSEN, Chart, Line, Mark, span_of
from tui.render.compare import Comparison
from tui.render.handout import CITATION
from tui.render.readings import loss_of, reading_of, value_of
from tui.render.tables import FigureTable, facts
from tui.render.text import QUIET, listed, say
from tui.render.web.page import Block, Heading, plain_text, web_page

_MOST_CURVES = 5
_METHOD = (
    "Each quote is priced at its own best order, within its packs and limits. A year's cost is the "
    "purchases, what spoils, ordering and freight, holding, and the interest on stock once it is "
    "paid for, less the interest that takings earn until the invoice is due. An advance also bears "
    "interest for the lead time. Demand is taken as steady, stock as spoiling at a constant rate, "
    "and a year as 365 days. Tax, quality and reliability are not weighed."
)


def write_brief(path: Path, comparison: Comparison, today: date) -> None:
    suffix = path.suffix.lower()
    if suffix not in (".html", ".htm", ".txt"):
        raise InputError(f"cannot write the brief to {path}: end its name with .html or .txt")
    page = plain_text if suffix == ".txt" else web_page
    text = page(f"Quotes for {comparison.item.name}", _blocks(comparison, today))
    with file_errors("write", path):
        write_file(path, text.encode())


def _blocks(comparison: Comparison, today: date) -> Iterator[Block]:
    ranked = comparison.ranked
    yield say(f"{today.day} {today:%B %Y}", style=QUIET)
    yield from comparison.opening()
    yield from (Heading("The quotes"), comparison.ranking(), "", comparison.terms(cash=False))
    yield from (say(note, style=QUIET) for note in comparison.notes())
    if ranked[1:]:
        yield Heading(f"Why {ranked[0][0].supplier} wins")
        yield from (_why(comparison, each) for each, _ in ranked[1:_MOST_CURVES])
        yield from ("", comparison.gaps())
        yield say(
            "Each is a year's cost above the best. Credit is interest paid and earned, and stock "
            "is holding and spoilage.",
            style=QUIET,
        )
    if ranked:
        yield Heading("Cash tied up")
        yield say(
            "On average over an order's life. Below 0, the supplier's credit more than pays for "
            "the stock.",
            style=QUIET,
        )
        yield _cash(comparison)
    if ranked[1:]:
        yield from (
            Heading("How far each input can move before the choice changes"),
            *_leeways(comparison),
        )
    if ranked:
        yield from (Heading("What to ask for"), *comparison.asks())
    yield from (Heading("The inputs"), _inputs(comparison))
    if ranked:
        yield _cost_chart(comparison)
    yield from (Heading("The method"), _METHOD, f"The costs are equations 8 and 9 of {CITATION}.")


def _why(comparison: Comparison, loser: Standing) -> str:
    money, gap = comparison.money, loser.gap or 0
    parts = money.parts_of(gap, loser.gap_parts or ())
    largest_first = sorted(zip(parts, GapParts._fields, strict=True), key=lambda p: -abs(p[0]))
    dearer, cheaper = (
        listed([f"{money(abs(n))} on {name}" for n, name in largest_first if n * sign > 0])
        for sign in (1, -1)
    )
    if not (money.rounded(gap) and dearer):
        return f"{loser.supplier} costs the same."
    but = f", and gains back {cheaper}" if cheaper else ""
    return f"{loser.supplier} costs {money(gap)} a year more. It loses {dearer}{but}."


def _cash(comparison: Comparison) -> FigureTable:
    table = FigureTable("<Supplier", "Orders every", "Invoice", "In stock", "Owed", "Tied up")
    for each, order in comparison.ranked:
        stock, less = comparison.money.parts_of(
            order.cash.tied_up, (order.cash.stock, -order.cash.payables)
        )
        amounts = map(comparison.money, (order.invoice_total, stock, -less, order.cash.tied_up))
        table.add(each.supplier, figures.cycle(order.cycle_years, 2), *amounts)
    return table


def _leeways(comparison: Comparison) -> Iterator[Block]:
    best = comparison.standings[0]

    def shown(leeway: Leeway, value: float) -> str:
        if leeway.field == "decay_rate" and value:
            return loss_of(value).removeprefix("loses ")
        return value_of(leeway.field, value, comparison.money)

    def side(leeway: Leeway, edge: Edge, beyond: str, way: str) -> str:
        if edge.value == leeway.present == 0 and not edge.changes:
            return ""
        value = shown(leeway, float(f"{edge.value:.4g}"))
        if not edge.changes:
            return f"the same, {way} to {value}"
        return f"{beyond} {value}: {edge.winner.supplier if edge.winner else 'no order fits'}"

    labels = {"order_cost": "Costs per order", "unit_cost": f"{best.supplier}'s price"}
    table = FigureTable("<Input", "Now", "<If it falls", "<If it rises")
    for each in leeways(comparison.standings):
        label = labels.get(each.field, ITEM_FIELDS[each.field].label)
        sides = side(each, each.low, "under", "down"), side(each, each.high, "over", "up")
        table.add(label, shown(each, each.present), *sides)
    yield table
    yield say(
        "One input moves at a time, from a tenth to ten times its value, and the name is the quote "
        f"that then wins. The costs per order move in proportion, and {best.supplier}'s is shown.",
        style=QUIET,
    )


def _inputs(comparison: Comparison) -> Block:
    item, money = comparison.item, comparison.money
    return facts(
        [
            (field.label, reading_of(field, value, money, item.unit))
            for key, field in ITEM_FIELDS.items()
            if key not in QUOTED and (value := getattr(item, key)) is not None
        ]
    )


def _cost_chart(comparison: Comparison) -> Chart:
    ranked, money = comparison.ranked[:_MOST_CURVES], comparison.money
    sizes = [order.quantity for _, order in ranked]
    span = 0.6 * min(sizes), 1.5 * max(sizes)

    def allowed(item: Item) -> tuple[float, float]:
        return max(span[0], item.min_order or 0), min(span[1], item.max_order or span[1])

    lines = [
        Line(piece.quantity, piece.exact, each.supplier)
        for each, _ in ranked
        for piece in cost_pieces(each.solution, *allowed(each.solution.item))
    ]
    marks = [
        Mark(
            order.quantity,
            order.annual_cost,
            "@",
            CHOSEN,
            figures.units(order.quantity, comparison.item.unit),
        )
        for _, order in ranked
    ]
    # A curve soars far from its best order, and would flatten the gaps that matter.
    costs = [mark.y for mark in marks]
    low = min(costs + [line.y.min() for line in lines])
    high = max(costs + [float(np.median(line.y)) for line in lines])
    label = f" ({money.label})" if money.label else ""
    title = f"Cost a year{label} by the size of an order, with each quote's best"
    x_label = f"{figures.plural(comparison.item.unit)} ordered"
    return Chart(
        title, [], span, span_of(low, high, 0.1, 0.25), lines, marks=marks, x_label=x_label
    )
