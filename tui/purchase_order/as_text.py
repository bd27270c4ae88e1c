"""The purchase order as plain text, for the body of an email or a printer."""

from typing import BinaryIO

from rich import box
from rich.cells import cell_len
from rich.console import JustifyMethod, RenderableType
from rich.table import Table

from tui.purchase_order.document import Document, PrintedColumn, PrintedLine, shown
from tui.render.tables import facts
from tui.render.text import as_plain_text, say

_PAGE_WIDTH = 80
_GAP = 2
_NARROWEST_ITEM = 16
_WIDEST = {"code": 24, "unit": 8}
_RULED = box.Box("    \n    \n -- \n    \n -- \n -- \n    \n    \n", ascii=True)


def write_text(file: BinaryIO, document: Document) -> None:
    lines, width = _lines(document)
    head = facts([(label, shown(value)) for label, value in document.facts])
    parts: list[RenderableType] = [
        document.title,
        "",
        head,
        "",
        lines,
        "-" * width,
        _totals(document),
    ]
    file.write(as_plain_text(parts, width).encode())


def _lines(document: Document) -> tuple[Table, int]:
    """The table and the page's width, which grows rather than let a figure be cut."""
    columns = [column for column in document.columns if column.key != "pack_size"]
    cells = {column: [_cell(line, column) for line in document.lines] for column in columns}
    widths = {
        column.key: min(
            max(map(cell_len, [*column.heading.split(), *texts])),
            _WIDEST.get(column.key, _PAGE_WIDTH),
        )
        for column, texts in cells.items()
    }
    others = sum(widths.values()) - widths["item"] + _GAP * (len(columns) - 1)
    widths["item"] = max(_PAGE_WIDTH - others, _NARROWEST_ITEM)
    table = Table(box=_RULED, show_edge=False, padding=(0, _GAP - 1, 0, 0), pad_edge=False)
    for column in columns:
        side: JustifyMethod = "right" if column.is_number else "left"
        table.add_column(column.heading, justify=side, width=widths[column.key], overflow="fold")
    for row in zip(*cells.values(), strict=True):
        table.add_row(*map(say, row))
    return table, others + widths["item"]


def _cell(line: PrintedLine, column: PrintedColumn) -> str:
    if column.key == "packs":
        return f"{shown(line.packs)} x {shown(line.pack_size)}"
    return shown(getattr(line, column.key))


def _totals(document: Document) -> Table:
    table = Table(box=_RULED, show_edge=False, padding=0, expand=True)
    table.show_header, table.show_footer = False, True
    table.add_column("", say(document.total.label), justify="right", ratio=1)
    table.add_column("", say(f"  {shown(document.total.amount)}"), justify="right", no_wrap=True)
    for label, amount in document.parts:
        table.add_row(say(label), say(f"  {shown(amount)}"))
    return table
