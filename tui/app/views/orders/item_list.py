"""The list of items, whose rows are written only as they come into view."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from engine import Item
from profiles.errors import InputError
from profiles.shop.order_draft import OrderDraft
from profiles.values.counts import read_count
from tui.app.widgets.rows import Row, RowList
from tui.render import figures
from tui.render.orders.item_rows import HEADERS
from tui.render.orders.page import OrderPage
from tui.render.text import shortened

_ROOM_FOR_WHY = 70  # columns; with fewer, the last column is left out


class ItemList(RowList):
    def __init__(
        self, chosen: Callable[[], object], item_named: Callable[[str], Item | None]
    ) -> None:
        super().__init__(chosen)
        self._item_named = item_named
        self.names: Sequence[str] = ()
        self._page: OrderPage | None = None
        self._draft = OrderDraft()

    @property
    def marked(self) -> str | None:
        return self.names[self.cursor] if self.names else None

    def show(self, names: Sequence[str], page: OrderPage | None, width: int) -> None:
        """The same item stays marked, where it is still listed."""
        cursor = names.index(self.marked) if self.marked in names else self.cursor
        self.names, self._page = names, page
        self.words_last = width >= _ROOM_FOR_WHY
        widest = page.rows.widest() if page else [HEADERS]
        self.measure(widest if self.words_last else [row[:-1] for row in widest])
        self.fill([(name,) for name in names], cursor)

    def show_typed(self, draft: OrderDraft) -> None:
        before, self._draft = self._draft, draft
        for name, _ in before.counts.items() ^ draft.counts.items():
            if name in self.names:
                self.refresh_line(self.names.index(name))

    def mark(self, name: str) -> None:
        if name in self.names:
            self.move(self.names.index(name) - self.cursor)

    def _typed_count(self, name: str, text: str) -> str:
        """A star marks what is typed and not yet recorded."""
        with suppress(InputError):
            if item := self._item_named(name):
                return f"{figures.number(read_count(text, item))}*"
        return f"! {shortened(text, 5)}"

    def row_at(self, index: int) -> Row:
        page, name = self._page, self.names[index]
        cells = list(page.rows.cells(name) if page else (name, *[""] * (len(HEADERS) - 1)))
        if count := self._draft.counts.get(name):
            cells[1] = self._typed_count(name, count.text)
        if page and page.index == 0 and name in page.drafted.refused:
            cells[-1] = "! refused"
        return cells
