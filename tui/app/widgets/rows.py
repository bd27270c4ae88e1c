"""A list with a cursor that draws only the rows in view, however many there are."""

from collections.abc import Callable, Sequence

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.size_aware import SizeAware
from tui.render.text import padded, say, shortened, visible

Row = Sequence[str]


class RowList(ScrollView, CachedWidget, SizeAware, can_focus=False, inherit_bindings=False):
    """The first column takes what room the others leave, and they are set to the right.

    With `words_last`, the last is set to the left.
    """

    def __init__(self, chosen: Callable[[], object], *, words_last: bool = False) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.cursor = 0
        self._chosen, self.words_last = chosen, words_last
        self._widths: list[int] = []

    def measure(self, rows: Sequence[Row]) -> None:
        self._widths = [max(map(cell_len, column)) for column in list(zip(*rows, strict=True))[1:]]

    def fill(self, rows: Sequence[Row], cursor: int = 0) -> None:
        self.rows, self.cursor = rows, cursor
        self.virtual_size = Size(0, len(rows))
        self.move(0)
        self.refresh()
        self.call_after_refresh(self.move, 0)

    def move(self, rows: int) -> None:
        """It scrolls most of a page at once, so that most keys redraw only two lines."""
        self.refresh_line(self.cursor)
        self.cursor = max(min(self.cursor + rows, len(self.rows) - 1), 0)
        self.refresh_line(self.cursor)
        top, height = self.scroll_offset.y, self.size.height
        if height and not top <= self.cursor < top + height:
            above = min(1, height - 1) if self.cursor > top else max(height - 2, 0)
            self.scroll_to(y=self.cursor - above, animate=False, immediate=True)
            self.refresh()

    def fit(self) -> None:
        self.move(0)

    def laid_out(self, row: Row, width: int) -> str:
        cells = enumerate(zip(row[1:], self._widths, strict=False), 1)
        left = len(self._widths) if self.words_last else None
        rest = "".join(f"  {padded(visible(cell), size, n == left)}" for n, (cell, size) in cells)
        room = max(width - cell_len(rest), 8)
        return set_cell_size(shortened(row[0], room), room) + rest

    def heading(self, headers: Row) -> Callable[[int], Text]:
        """For a line above the list."""
        return lambda width: say(" ", self.laid_out(headers, width - 2), style="bold")

    def row_at(self, index: int) -> Row:
        return self.rows[index]

    def shows_cursor(self) -> bool:
        return True

    def render_line(self, y: int) -> Strip:
        index, width = y + self.scroll_offset.y, self.scrollable_content_region.width
        if index >= len(self.rows):
            return Strip.blank(width, self.rich_style)
        here = index == self.cursor and self.shows_cursor()
        text = ("›" if here else " ") + self.laid_out(self.row_at(index), width - 1)
        strip = Strip([Segment(text, self.rich_style + Style(reverse=here))])
        return strip.adjust_cell_length(width, self.rich_style)

    def on_click(self, event: events.Click) -> None:
        if (index := event.y + self.scroll_offset.y) < len(self.rows):
            self.move(index - self.cursor)
            self._chosen()
