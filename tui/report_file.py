"""The report on a period, as a file."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from profiles.errors import InputError, file_errors
from profiles.shop.report import Report
from profiles.storage.disk.atomic import write_file
from tui.exports import write_tables
from tui.render import period
from tui.render.charts import Bars
from tui.render.figures import short_day
from tui.render.web.page import Block, Heading, web_page

SUFFIXES = (".xlsx", ".csv", ".html")


def write_report(path: Path, report: Report) -> None:
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"cannot write {path}: end its name with .xlsx, .csv or .html")
    if suffix != ".html":
        write_tables(path, period.report_sheets(report))
        return
    with file_errors("write", path):
        write_file(path, web_page(period.title_of(report), _blocks(report)).encode())


def _blocks(report: Report) -> Iterator[Block]:
    yield from period.summary(report)
    for money, weeks in period.weeks_by_currency(report):
        losses: dict[str, Sequence[float]] = {
            "wasted": [week.waste_cost for week in weeks],
            "unexplained": [week.unexplained_cost for week in weeks],
        }
        title = f"Losses by week{f' ({money.label})' if money.label else ''}"
        if any(map(any, losses.values())):
            yield Bars(title, [short_day(week.week) for week in weeks], losses)
        yield period.weeks_table(money, weeks, with_bars=False)
    if report.items:
        yield from (Heading("Products, the largest loss first"), period.items_table(report))
    if report.suppliers:
        yield from (Heading("Suppliers"), *period.supplier_tables(report))
    yield from period.footnotes(report)
