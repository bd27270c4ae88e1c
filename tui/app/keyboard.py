"""Hands keys to the app one at a time.

A slow link delivers keys in bursts. Textual sends a whole burst to whichever widget
had focus as it began, so "2500 Tab 100" would all land in one field.
"""

import asyncio
from collections.abc import Awaitable, Callable

from textual.events import Event

_MOST_LOOP_TURNS = 2000  # so that a busy event loop cannot hold a key back for ever


class KeyQueue:
    def __init__(self, deliver: Callable[[Event], Awaitable[None]]) -> None:
        self._deliver = deliver
        self.waiting: asyncio.Queue[Event] = asyncio.Queue()
        self.held = asyncio.Lock()  # keys wait while a flow holds this
        self._dropped_before = 0.0

    def drop_before(self, key: Event) -> None:
        self._dropped_before = key.time

    async def run(self) -> None:
        while True:
            key = await self.waiting.get()
            await _settled()
            while self.held.locked():
                async with self.held:
                    pass
                await _settled()
            if key.time >= self._dropped_before:
                await self._deliver(key)
            self.waiting.task_done()


async def _settled() -> None:
    """Wait until nothing else is ready to run: the last key has had all its effects."""
    ready = getattr(asyncio.get_running_loop(), "_ready", ())
    for _ in range(_MOST_LOOP_TURNS):
        await asyncio.sleep(0)
        if not ready:
            return
