"""Today's screen and keys."""

import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.worker import Worker, get_current_worker

from profiles.shop import to_do
from profiles.shop.agenda import Agenda
from profiles.shop.book import Owed
from profiles.shop.to_do import FirstCount, Pay, Place, Rank, Receive, ToDo, rank_of
from tui.app.flows import today as flows
from tui.app.host import Host
from tui.app.views.base import View
from tui.app.views.today.state import ShopState
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.headline import Heads
from tui.app.widgets.lines import Lines
from tui.app.widgets.rows import RowList
from tui.render import figures
from tui.render.orders import agenda as lists
from tui.render.orders.to_do import TaskWords, summary, task_words, the_end
from tui.render.text import QUIET, breadcrumbs, say

_REDRAW_SECONDS = 0.5
_TO_DO, _ORDERS, _BILLS, _SHARED = range(4)
_KEYS = {_ORDERS: (), _BILLS: ("b", "a", "z"), _SHARED: ("k", "z")}
_KEYS_OF_TASKS = {Receive: ("G", "v"), Place: ("space", "$"), Pay: ("a", "B")}
_OF_A_SUPPLIER = (Receive, Place, FirstCount, Pay)
_PLANNING = TaskWords("Working out the orders…")


@dataclass(frozen=True)
class _Row:
    rank: Rank
    words: TaskWords
    task: ToDo | None = None


class TodayView(View):
    """The mark keeps its place in the day's order, so it moves on as each task is done."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("home", "vertical(-100000)"),
        Binding("end", "vertical(100000)"),
    ]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._state, self._agenda, self._page = ShopState(host), Agenda(), _TO_DO
        self._tasks: list[ToDo] | None = None  # until the records are read
        self._place: Rank = ()
        self._to_do: list[_Row] = []
        self._rows: list[lists.Row] = []  # of the other lists
        self._undos: list[flows.Undo] = []
        self._refreshing: Worker[None] | None = None
        self._pages, self._header, self._status = Lines(), Lines(), Lines()
        self._detail = Lines(classes="detail")
        self._list = RowList(self._clicked, words_last=True)

    def compose(self) -> ComposeResult:
        with CachedWidget(classes="main"):
            yield from (self._pages, self._header, self._list, self._detail, self._status)

    def heads(self, width: int) -> Heads:
        title = f"Today, {figures.Dates(self.host.today)(self.host.today)}"
        title += f", within {self._state.budget.text}" if self._state.budget else ""
        if self._tasks is None or (self._state.unplanned and not self._tasks):
            return Heads("", say("Reading…", style=QUIET), title)
        return Heads("", say(summary(self._tasks, width), style="bold"), title)

    def hints(self) -> tuple[str, ...]:
        if self._page != _TO_DO:
            return ("←→", "enter open the supplier", *_KEYS[self._page], "^p", "?", "q")
        row = self._marked
        enter = [f"enter {row.words.enter}"] if row and row.task else []
        own = _KEYS_OF_TASKS.get(type(row.task), ()) if row and row.task else ()
        return (*enter, *own, "←→", "z", "m", "h", "^p", "?", "q")

    def redraw(self) -> None:
        is_idle = not self._refreshing or self._refreshing.is_finished
        if self._state.is_stale or (self._state.unplanned and is_idle):
            self._refreshing = self.run_worker(self._refresh)
        else:
            self._join()

    def action_field(self, step: int) -> None:
        if self._page != _TO_DO:
            self.action_open()
        else:
            self._start(self._do_marked)

    def action_vertical(self, step: int) -> None:
        self._list.move(step)
        if self._page == _TO_DO and self._to_do:
            self._place = self._to_do[self._list.cursor].rank
        self._describe()

    def action_page(self, step: int) -> None:
        self.action_vertical(step * self._list.size.height)

    def action_turn(self, step: int) -> None:
        pages = _SHARED + bool(self._agenda.shared_items)
        self._page, self._list.cursor = (self._page + step) % pages, 0
        self._draw()

    def action_open(self) -> None:
        if self._page == _TO_DO:
            if self._marked and isinstance(task := self._marked.task, _OF_A_SUPPLIER):
                self._start(partial(flows.open_task, task=task, agenda=self._agenda))
        elif self._rows and (row := self._rows[self._list.cursor]).path:
            key = next((bill.order.key for bill in row.bills if bill.order), "")
            self._start(partial(flows.open_orders, path=row.path, agenda=self._agenda, key=key))

    def action_receive(self, flow: str) -> None:
        if isinstance(task := self._marked_or_first(Receive), Receive):
            self._start(partial(flows.on_order, task=task, flow=flow))
        else:
            self.host.tell("No delivery is due. For another day's, open its supplier's orders.")

    def action_pay_part(self) -> None:
        if isinstance(task := self._marked_or_first(Pay), Pay) and self._page == _TO_DO:
            self._start(partial(flows.on_order, task=task, flow="pay_part"))
        else:
            self.host.tell("Mark a bill on To do, or open its order and press B there.")

    def action_send(self) -> None:
        if task := self._marked_or_first(Place):
            self._start(partial(flows.do, task=task, agenda=self._agenda))
        else:
            self.host.tell("No order is due today: → lists the coming ones.")

    def action_pay(self, with_earlier: bool) -> None:
        cursor, bills = self._list.cursor, list[tuple[Path, Owed]]()
        if self._page == _TO_DO:
            above = [row.task for row in self._to_do[: cursor + 1]]
            tasks = above if with_earlier else [self._marked_or_first(Pay)]
            bills = [(t.vendor.path, (t.order, t.payment)) for t in tasks if isinstance(t, Pay)]
        elif self._page == _BILLS:
            rows = self._rows[0 if with_earlier else cursor : cursor + 1]
            listed = (bill for row in rows for bill in row.bills)
            bills = [(b.vendor.path, (b.order, b.payment)) for b in listed if b.order]
        if bills:
            self._start(partial(flows.pay, bills=bills))
        else:
            self.host.tell("Mark the bill of a placed order first: ←→ goes to Bills.")

    def action_keep(self) -> None:
        if self._page == _SHARED and self._rows and (offer := self._rows[self._list.cursor].offer):
            item = next(each for each in self._agenda.shared_items if offer in each.offers)
            self._start(partial(flows.keep, item=item, kept=offer))
        else:
            self.host.tell("That is for an item in the list of those with several suppliers.")

    def action_budget(self) -> None:
        async def budget(host: Host) -> None:
            state.budget = await flows.ask_for_budget(host, state.source, state.budget)

        state = self._state
        self.start(budget)

    def action_undo(self) -> None:
        async def undo(host: Host) -> None:
            if self._undos:
                self._undos.pop()()
                host.tell("Undone.")
            else:
                await flows.undo_last(host)
            self._place = ()

        self.start(undo)

    @property
    def _marked(self) -> _Row | None:
        return next((row for row in self._to_do if row.rank >= self._place), None)

    def _marked_or_first(self, kind: type) -> ToDo | None:
        rows = [self._marked if self._page == _TO_DO else None, *self._to_do]
        return next((row.task for row in rows if row and isinstance(row.task, kind)), None)

    def _clicked(self) -> None:
        """A click only marks, since Enter may record something."""
        self.action_vertical(0)

    def _start(self, flow: Callable[[Host], Awaitable[flows.Undo | None]]) -> None:
        async def run(host: Host) -> None:
            undo = await flow(host)
            if undo:
                self._undos.append(undo)
            elif self._state.is_stale:  # what it recorded is now the first thing to take back
                self._undos.clear()

        self.start(run)

    async def _do_marked(self, host: Host) -> flows.Undo | None:
        """Typed ahead, it waits for the orders, and then takes nothing else in their place."""
        waited = await host.holding_keys(self._catch_up())
        row = self._marked
        if not (row and row.task) or (waited and not isinstance(row.task, Place)):
            return None
        self._place = to_do.RANK_OF_ORDERS if isinstance(row.task, FirstCount) else row.rank
        return await flows.do(host, row.task, self._agenda)

    async def _catch_up(self) -> bool:
        """Whether the marked row had to wait for a plan."""
        state, waited = self._state, False
        await state.read()
        self._join()
        while (row := self._marked) and (
            row.words is _PLANNING
            or (isinstance(row.task, Place) and row.task.vendor.path in state.unplanned)
        ):
            await state.plan_one()
            self._join()
            waited = True
        return waited

    async def _refresh(self) -> None:
        state, drawn = self._state, 0.0
        await self.host.holding_keys(state.read())
        self._join()
        while state.unplanned and self.display and self._refreshing is get_current_worker():
            await state.plan_one()
            if not state.unplanned or time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn = time.monotonic()
                self._join()

    def _join(self) -> None:
        self._agenda, self._tasks = self._state.joined()
        today, first = self.host.today, to_do.RANK_OF_ORDERS
        rows = [_Row(rank_of(task), task_words(task, today), task) for task in self._tasks]
        start = self._place if self._place[:1] == first else first
        if self._state.unplanned and not any(r.rank[:1] == first and r.rank >= start for r in rows):
            rows.append(_Row(start, _PLANNING))
        rows.append(_Row(to_do.RANK_OF_THE_END, the_end(self._agenda, today)))
        self._to_do = sorted(rows, key=lambda row: row.rank)
        self._draw()

    def _draw(self) -> None:
        agenda, source, cursor = self._agenda, self._state.source, self._list.cursor
        labels = [f"To do ({len(self._tasks or ()):,})", *lists.titles(agenda, source.today)]
        self._page = min(self._page, len(labels) - 1)
        self._pages.show(breadcrumbs(labels, self._page, len(labels)))
        titles, rows = (
            (("", "", ""), (lists.Row(row.words[:3]) for row in self._to_do)),
            (lists.ORDER_HEADERS, lists.order_rows(agenda, source.today)),
            (lists.BILL_HEADERS, lists.bill_rows(agenda, source.today, source.days)),
            (lists.SHARED_HEADERS, lists.shared_rows(agenda)),
        )[self._page]
        self._rows, headers = list(rows), [title.removeprefix("<") for title in titles]
        if self._page == _TO_DO and (marked := self._marked):
            cursor = self._to_do.index(marked)
        cells = [row.cells for row in self._rows]
        self._list.measure([headers, *cells])
        self._list.fill(cells, cursor)
        self._header.show(self._list.heading(headers))
        state = self._state
        self._status.show(lists.status(agenda, len(state.paths), len(state.unplanned)))
        self._describe()

    def _describe(self) -> None:
        row = self._marked if self._page == _TO_DO else None
        self._detail.show(say(row.words.detail if row else ""))
        self.host.redraw_frame()
