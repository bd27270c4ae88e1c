"""Long work, done off the event loop behind a progress bar. Esc gives it up."""

import asyncio
from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

from textual.widget import Widget

from profiles.errors import InputError
from tui.app.dialogs.base import Busy
from tui.app.widgets.lines import Lines
from tui.render.text import bar, say

Result = TypeVar("Result")
ReportProgress: TypeAlias = Callable[[str, float], None]  # the task in hand, and the share done

_REDRAW_SECONDS = 0.2


class ProgressDialog(Busy[Result]):
    def __init__(self, title: str, work: Callable[[ReportProgress], Result]) -> None:
        super().__init__(title, ["esc cancel"])
        self._work, self._line = work, Lines(" ")
        self._progress, self._given_up = ("", 0.0), False

    def body(self) -> Iterator[Widget]:
        yield self._line

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_SECONDS, self._draw)
        self.run_worker(self._run())

    def on_unmount(self) -> None:
        self._given_up = True

    async def _run(self) -> None:
        try:
            self.finish(await asyncio.to_thread(self._work, self._report))
        except InputError as error:
            self.refusal = error
            self.finish(None)

    def _report(self, doing: str, share: float) -> None:
        if self._given_up:
            raise asyncio.CancelledError  # ends the work, from inside its thread
        self._progress = doing, share

    def _draw(self) -> None:
        doing, share = self._progress
        self._line.show(say(f"{bar(share)}  {doing}"))
