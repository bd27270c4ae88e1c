"""Tables that never clip a figure, however narrow the screen or large the amounts."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.segment import Segment
from rich.table import Table

from tui.render.text import padded, say, visible

Cell: TypeAlias = str | float | None  # of a spreadsheet

_GAP = 2
_BETWEEN = 3
_NARROWEST_WORDS = 16


class FigureTable:
    """Words wrap and figures do not; columns that will not fit continue in a table below.

    A header that starts with `<` marks a column of words, set to the left.
    """

    def __init__(self, *headers: str, rows: Iterable[Sequence[str]] = ()) -> None:
        self.headers = [visible(header.removeprefix("<")) for header in headers]
        self.wordy = [header.startswith("<") for header in headers]
        self.rows: list[tuple[list[str], str]] = []
        for cells in rows:
            self.add(*cells)

    def add(self, *cells: str, style: str = "") -> None:
        padding = [""] * (len(self.headers) - len(cells))
        self.rows.append(([*map(visible, cells), *padding], style))

    @property
    def width(self) -> int:
        """With nothing wrapped."""
        return sum(width + _GAP for width in self._widths() if width) - _GAP

    def __str__(self) -> str:
        return "\n".join(line.rstrip() for line, _ in self._unwrapped(self._widths()))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        widths = self._widths()
        if sum(width + _GAP for width in widths if width) - _GAP <= options.max_width:
            for line, style in self._unwrapped(widths):
                yield Segment(line, console.get_style(style) if style else None)
                yield Segment.line()
            return
        for part, columns in enumerate(self._parts(widths, options.max_width)):
            fitted = {column: widths[column] for column in columns}
            wordy = [column for column in columns if self.wordy[column]] or columns
            for _ in range(sum(fitted.values()) + _GAP * (len(columns) - 1) - options.max_width):
                fitted[max(wordy, key=fitted.__getitem__)] -= 1
            if part:
                yield ""
            yield self._table(fitted)

    def _unwrapped(self, widths: Sequence[int]) -> Iterator[tuple[str, str]]:
        """Each line and its style: what a Rich table would draw, in a hundredth of the time."""
        columns = [(n, width, self.wordy[n]) for n, width in enumerate(widths) if width]
        header = [(self.headers, "bold")] if any(self.headers) else []
        for cells, style in header + self.rows:
            line = (" " * _GAP).join(padded(cells[n], width, left) for n, width, left in columns)
            yield line, style

    def _widths(self) -> list[int]:
        columns = zip(self.headers, *(cells for cells, _ in self.rows), strict=True)
        return [max(map(cell_len, column)) for column in columns]

    def _parts(self, widths: Sequence[int], room: int) -> Iterator[list[int]]:
        """The columns of each table that this one is split into. Each repeats the first."""
        least = [
            min(width, _NARROWEST_WORDS) if wordy else width
            for width, wordy in zip(widths, self.wordy, strict=True)
        ]
        first, *others = [column for column, width in enumerate(widths) if width] or [0]
        part = [first]
        for column in others:
            if len(part) > 1 and sum(least[n] + _GAP for n in part) + least[column] > room:
                yield part
                part = [first]
            part.append(column)
        yield part

    def _table(self, widths: dict[int, int]) -> Table:
        table = Table(box=None, padding=(0, 1), pad_edge=False, show_header=any(self.headers))
        for column, width in widths.items():
            table.add_column(
                say(self.headers[column]),
                justify="left" if self.wordy[column] else "right",
                width=max(width, 1),
                overflow="fold",
            )
        for cells, style in self.rows:
            table.add_row(*(say(cells[column]) for column in widths), style=style)
        return table


class SideBySide:
    """Two tables in a row where there is room, and one above the other where there is not."""

    def __init__(self, left: FigureTable, right: FigureTable) -> None:
        self.renderables = left, right

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        left, right = self.renderables
        if left.width + _BETWEEN + right.width > options.max_width:
            yield from (left, "", right)
            return
        row = Table.grid()
        row.add_column(width=left.width + _BETWEEN)
        row.add_column(width=right.width)
        row.add_row(left, right)
        yield row


def facts(rows: Sequence[tuple[str, RenderableType]]) -> Table:
    """Labels down the left, with a sentence beside each."""
    table = Table.grid(padding=(0, _GAP))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for label, value in rows:
        table.add_row(say(label), say(value) if isinstance(value, str) else value)
    return table
