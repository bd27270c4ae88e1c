"""The report on a period: for a terminal or a page, as JSON, and as a spreadsheet's rows."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from rich.cells import cell_len
from rich.console import Group, RenderableType

from profiles.shop.report import ItemRow, Report, SupplierRow, WeekRow
from tui.render import figures
from tui.render.figures import Money
from tui.render.json_parts import Json
from tui.render.tables import Cell, FigureTable
from tui.render.text import QUIET, heading, say, shortened

_BAR_CELLS, _SHORTEST_NAME = 24, 16


def title_of(report: Report) -> str:
    return f"Report, {figures.full_day(report.first)} to {figures.full_day(report.last)}"


def summary(report: Report) -> Iterator[RenderableType]:
    for money, weeks in weeks_by_currency(report):
        spend, waste, missing = (sum(column) for column in list(zip(*weeks, strict=True))[2:])
        counts = "found {} more than was on record" if missing < 0 else "left {} unexplained"
        counts = f" Counts {counts.format(money(abs(missing)))}." if money.rounded(missing) else ""
        yield say(f"Spent {money(spend)}, and wasted {money(waste)}.{counts}", style="bold")
    if not (report.suppliers or report.items):
        yield say("Nothing is on record for these days.")


def whole_report(report: Report) -> Iterator[RenderableType]:
    yield from (heading(title_of(report)), *summary(report))
    for page in pages(report).values():
        yield from ("", page)
    yield from ("", *footnotes(report))


def pages(report: Report, width: int | None = None) -> dict[str, RenderableType]:
    """Those that have anything on them, for a terminal."""
    weeks = [part for each in weeks_by_currency(report) for part in ("", weeks_table(*each))][1:]
    parts: dict[str, Sequence[RenderableType]] = {
        "Products": [items_table(report, width)] if report.items else [],
        "Suppliers": list(supplier_tables(report)),
        "Weeks": weeks,
    }
    return {name: Group(*its) for name, its in parts.items() if its}


def items_table(report: Report, width: int | None = None) -> FigureTable:
    """With a width, names are shortened so that each product has one line."""
    headers = "<Product", "Bought", "Sold", "Wasted", "Unexplained", "Lost", "Price", "Change"
    table = FigureTable(*headers)
    for row in report.items:
        table.add(
            row.item,
            *map(_units, (row.bought, row.sold, row.wasted)),
            "~" * row.is_estimate + _units(row.unexplained),
            Money(row.currency)(row.lost) if row.lost else "-",
            Money(row.currency).price(row.price) if row.price else "-",
            f"{row.price_change:+.1%}" if row.price_change else "-",
        )
    if width and table.rows and (over := table.width - width) > 0:
        room = max(max(cell_len(cells[0]) for cells, _ in table.rows) - over, _SHORTEST_NAME)
        for cells, _ in table.rows:
            cells[0] = shortened(cells[0], room)
    return table


def supplier_tables(report: Report) -> Iterator[RenderableType]:
    goods = FigureTable("<Supplier", "Spend", "Credited", "Deliveries", "On time", "In full")
    terms = FigureTable("<Supplier", "Days of credit", "Gained", "Discounts taken", "Missed")
    for row in report.suppliers:
        money = Money(row.currency)
        credited, *discounts = (
            money(n) if n else "-"
            for n in (row.credited, row.discounts_taken, row.discounts_missed)
        )
        shares = ("-" if n is None else f"{n:.0%}" for n in (row.on_time, row.in_full))
        days = (_units(round(n or 0, 1)) for n in (row.credit_days, row.credit_days_gained))
        goods.add(row.supplier, money(row.spend), credited, f"{row.deliveries:,}", *shares)
        terms.add(row.supplier, *days, *discounts)
    yield from (goods, "", terms) if report.suppliers else ()


def weeks_by_currency(report: Report) -> Iterator[tuple[Money, list[WeekRow]]]:
    for currency, weeks in groupby(report.weeks, lambda week: week.currency):
        yield Money(currency), list(weeks)


def weeks_table(money: Money, weeks: Sequence[WeekRow], *, with_bars: bool = True) -> FigureTable:
    most = max(week.waste_cost + max(week.unexplained_cost, 0) for week in weeks) or 1
    legend = "<█ wasted  ▓ unexplained" if with_bars else "<"
    table = FigureTable("<Week of", "Spend", "Wasted", "Unexplained", legend)
    for week in weeks:
        parts = (("█", week.waste_cost), ("▓", week.unexplained_cost))
        bar = "".join(sign * round(_BAR_CELLS * amount / most) for sign, amount in parts)
        table.add(figures.short_day(week.week), *map(money, week[2:]), bar * with_bars)
    return table


def notes(report: Report) -> Iterator[str]:
    if report.unreceived:
        count = (
            "1 delivery was" if report.unreceived == 1 else f"{report.unreceived:,} deliveries were"
        )
        yield f"{count} never received, and so taken as on time, in full and as ordered."
    if any(row.is_estimate for row in report.items):
        yield (
            "~ is an estimate, which is not counted as lost: sales are not on record for every day "
            "between those counts, so the product's demand stands in."
        )


def footnotes(report: Report) -> Iterator[RenderableType]:
    basis = (
        "Money is as billed, less credit notes, without tax and deposits. Lost is what was wasted "
        "or missing at a count. Days gained are over the first tier's terms."
    )
    yield from (say(note, style=QUIET) for note in (*notes(report), basis) if report.weeks)


def report_json(report: Report, today: date) -> Json:
    head = {"today": today, "from": report.first, "until": report.last}
    tables = {name: [row._asdict() for row in rows] for name, _, rows in _tables(report)}
    return head | {"warnings": list(notes(report))} | tables


def report_sheets(report: Report) -> dict[str, list[Sequence[Cell]]]:
    """The columns are the keys of the JSON."""

    def cell(value: Any) -> Cell:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return str(value) if isinstance(value, date | str) else value and round(value, 6)

    return {
        name: [headers, *([*map(cell, row)] for row in rows)]
        for name, headers, rows in _tables(report)
    }


def _tables(report: Report) -> Iterable[tuple[str, Sequence[str], Sequence[Any]]]:
    return (
        ("items", ItemRow._fields, report.items),
        ("suppliers", SupplierRow._fields, report.suppliers),
        ("weeks", WeekRow._fields, report.weeks),
    )


def _units(units: float) -> str:
    return figures.number(round(units, 2) + 0.0) if units else "-"
