"""The purchase order as one web page."""

from collections.abc import Iterable
from typing import BinaryIO

from tui.purchase_order.document import Document, shown
from tui.render.web.markup import Html, joined, tag
from tui.render.web.page import cell, fact_table, web_page

_STYLE = """
.lines { width: 100%; margin-top: 1.6em; }
.lines thead bdi, .totals td { white-space: nowrap; }
.lines .item { width: 100%; min-width: 13em; }
.lines .code bdi, .lines .unit bdi { display: block; width: max-content; max-width: 10em; }
.lines .unit bdi { max-width: 5em; }
.totals { break-inside: avoid; break-before: avoid; }
.totals th, .totals td { text-align: right; font-weight: normal; }
.totals tr:last-child > * { font-weight: bold; border-top: 1.5pt solid; }
"""


def write_html(file: BinaryIO, document: Document) -> None:
    columns = document.columns
    kinds = ["figure" if column.is_number else column.key for column in columns]

    def row(name: str, texts: Iterable[str]) -> Html:
        cells = (cell(name, text, kind) for text, kind in zip(texts, kinds, strict=True))
        return joined(tag("tr", *cells), "\n")

    lines = (row("td", [shown(getattr(line, c.key)) for c in columns]) for line in document.lines)
    totals = (
        tag("tr", tag("th", label, scope="row", colspan=len(columns) - 1), tag("td", shown(amount)))
        for label, amount in (*document.parts, document.total)
    )
    table = tag(
        "table",
        tag("thead", row("th", [column.heading for column in columns])),
        tag("tbody", *lines),
        tag("tbody", *totals, class_="totals"),
        class_="lines",
    )
    facts = fact_table((label, shown(value)) for label, value in document.facts)
    file.write(web_page(document.title, [facts, table], _STYLE).encode())
