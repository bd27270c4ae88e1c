"""The shop's tasks and agenda, kept up with its files: first the records, and then each plan."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from engine.joint import DEFAULT_DAYS
from profiles.errors import InputError, file_errors
from profiles.shop.agenda import Agenda, Elsewhere, left_to_others
from profiles.shop.agenda_cache import AgendaSource
from profiles.shop.order_draft import load_order_draft
from profiles.shop.to_do import Place, ToDo, on_record, with_orders
from profiles.storage.places import order_draft_path, version_of
from tui.app.flows.today import Budget
from tui.app.host import Host


class ShopState:
    def __init__(self, host: Host) -> None:
        self._host = host
        self.paths: list[Path] = []
        self.unplanned: list[Path] = []  # whose part of the agenda is old, or is not there yet
        self.budget: Budget | None = None
        self._parts: dict[Path, Agenda] = {}
        self._tasks: list[ToDo] = []
        self._elsewhere: Elsewhere = {}
        self._read_at: object = None
        self._reading, self._planning = asyncio.Lock(), asyncio.Lock()

    @property
    def source(self) -> AgendaSource:
        library = self._host.library
        return AgendaSource(library.folder, library.encoding, self._host.today, DEFAULT_DAYS)

    @property
    def is_stale(self) -> bool:
        return self._read_at != self._version()

    def joined(self) -> tuple[Agenda, list[ToDo]]:
        agenda = Agenda.joining(self._parts.values())
        if self.budget and self.budget.day != self._host.today:
            self.budget = None
        capped = self.budget.agenda if self.budget else None
        tasks = with_orders(self._tasks, agenda, self._host.today, capped)
        return agenda, list(map(self._as_drafted, tasks))

    async def read(self) -> None:
        async with self._reading:
            while (version := self._version()) != self._read_at:
                self.paths, self._tasks, fresh = await asyncio.to_thread(self._read)
                self.unplanned = [path for path in self.paths if path not in fresh]
                old = {path: self._parts[path] for path in self.unplanned if path in self._parts}
                self._parts, self._read_at = old | fresh, version

    async def plan_one(self) -> None:
        async with self._planning:
            if self.unplanned:
                path, read_at = self.unplanned[0], self._read_at
                work = partial(self.source.planned, path, self._elsewhere.get(path.name, ()))
                try:
                    part = await self._host.background.run(work)
                except InputError as error:
                    part = Agenda(problems=(f"{path.name}: {error}",))
                if read_at == self._read_at:
                    self._parts[path] = part
                    self.unplanned.remove(path)

    def _as_drafted(self, task: ToDo) -> ToDo:
        if not isinstance(task, Place) or task.is_sent:
            return task
        path = order_draft_path(task.vendor.path, self._host.library.folder)
        return replace(task, is_changed=load_order_draft(path, self._host.today).has_changes)

    def _read(self) -> tuple[list[Path], list[ToDo], dict[Path, Agenda]]:
        source, paths = self.source, []
        try:
            with file_errors("read the folder", source.library):
                paths = source.paths()
            tasks, the_shops = on_record(source.shop()), source.shops_part()
        except InputError as error:
            tasks, the_shops = [], Agenda(problems=(str(error),))
        self._elsewhere = left_to_others(the_shops.shared_items)
        return paths, tasks, source.kept(paths, self._elsewhere) | {source.library: the_shops}

    def _version(self) -> object:
        source = self.source
        with suppress(OSError):
            return source, self._host.library.shop().version(), [*map(version_of, source.paths())]
        return source
