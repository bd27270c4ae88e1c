"""A list that filters as you type."""

import asyncio
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from textual.widget import Widget

from profiles.errors import InputError
from tui.app.dialogs.base import Dialog
from tui.app.widgets.fields import FieldRow, TextField
from tui.app.widgets.lines import Lines
from tui.app.widgets.rows import Row, RowList
from tui.render.advice import for_app
from tui.render.text import QUIET, WARNING, say

Value = TypeVar("Value")


class Picker(Dialog[Value]):
    """The result is the marked row's value. If `rows` is a function, it runs off the event loop.

    `actions` maps a letter, pressed with Ctrl, to the name that `action` then has. They
    work with no row to mark, unless each `needs_a_row`.
    With `typed`, which makes a value of any text, the last row offers to use the text as it is.
    """

    def __init__(
        self,
        title: str,
        headers: Row,
        rows: Sequence[tuple[Row, Value]] | Callable[[], Sequence[tuple[Row, Value]]],
        *,
        actions: Mapping[str, str] | None = None,
        detail: Callable[[Value], str] = lambda _: "",
        start: Callable[[Value], bool] = lambda _: False,
        typed: Callable[[str], Value] | None = None,
        news: str = "",
        needs_a_row: bool = False,
    ) -> None:
        hints = [f"^{letter} {name}" for letter, name in (actions or {}).items()]
        super().__init__(title, ["enter choose", *hints, "esc close"])
        for letter, name in (actions or {}).items():
            self._bindings.bind(f"ctrl+{letter}", f"accept({name!r})", priority=True)
        self._headers = [header.removeprefix("<") for header in headers]
        self._rows, self._describe, self._start, self._typed = rows, detail, start, typed
        self._news, self._needs_a_row = news, needs_a_row
        self.action = ""  # how it was closed: "open" for Enter, and nothing for Esc
        self._all: Sequence[tuple[Row, Value]] = ()
        self._shown: list[tuple[Row, Value]] = []
        self._loaded = asyncio.Event()
        self._filter = TextField("filter", lambda _: self._apply_filter())
        self._list = RowList(lambda: self.call_later(self.action_accept))
        self._header, self._detail = Lines(), Lines(say("Reading…"), classes="detail")

    def body(self) -> Iterator[Widget]:
        yield from (FieldRow(self._filter, "Type to filter", long=True), self._header, self._list)

    def foot(self) -> Iterator[Widget]:
        yield self._detail
        if self._news:
            yield Lines(say(self._news, style=WARNING))

    def on_mount(self) -> None:
        self.set_focus(self._filter)
        self.run_worker(self._read())

    async def action_accept(self, action: str = "open") -> None:
        await self._loaded.wait()
        if self._shown or (action != "open" and not self._needs_a_row):
            self.action = action
            self.finish(self._shown[self._list.cursor][1] if self._shown else None)

    async def action_move(self, step: int) -> None:
        await self._loaded.wait()
        self._list.move(step)
        self._show_detail()

    async def action_page(self, step: int) -> None:
        await self.action_move(step * self._list.size.height)

    async def _read(self) -> None:
        try:
            self._all = await asyncio.to_thread(self._rows) if callable(self._rows) else self._rows
        except InputError as error:
            self._detail.show(say(for_app(error)))
        else:
            self._list.measure([self._headers, *(row for row, _ in self._all)])
            self._header.show(self._list.heading(self._headers))
            self._apply_filter()
        finally:
            self._loaded.set()

    def _apply_filter(self) -> None:
        words = self._filter.text.casefold().split()
        self._shown = list(self._all)
        for word in words:
            self._shown = [entry for entry in self._shown if word in entry[0][0].casefold()]
        if words:  # "cola" means Cola before it means Chocolate
            self._shown.sort(key=lambda entry: f" {words[0]}" not in f" {entry[0][0].casefold()}")
        if self._typed and (text := self._filter.text.strip()):
            blanks = [""] * (len(self._headers) - 1)
            self._shown.append(((f'Use "{text}"', *blanks), self._typed(text)))
        starts = (n for n, (_, value) in enumerate(self._shown) if self._start(value))
        self._list.fill([row for row, _ in self._shown], 0 if words else next(starts, 0))
        self._show_detail()

    def _show_detail(self) -> None:
        if self._shown:
            self._detail.show(say(self._describe(self._shown[self._list.cursor][1])))
        else:
            self._detail.show(say("Nothing matches." if self._all else "None yet.", style=QUIET))
