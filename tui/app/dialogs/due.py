"""What is due across the library, filling in as each supplier is planned."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

from rich.console import Group, RenderableType
from textual.binding import Binding, BindingType
from textual.widget import Widget

from profiles.errors import InputError
from profiles.library import Library
from profiles.shop import actions, undoing
from profiles.shop.agenda import Agenda, Offer, ToPay
from profiles.shop.agenda_cache import AgendaSource
from tui.app.background import WorkerProcess
from tui.app.dialogs.base import Dialog
from tui.app.widgets.bars import all_key_hints
from tui.app.widgets.lines import Lines
from tui.app.widgets.rows import RowList
from tui.render import figures
from tui.render.advice import for_app
from tui.render.orders.agenda import (
    BILL_HEADERS,
    ORDER_HEADERS,
    SHARED_HEADERS,
    Row,
    bill_rows,
    order_rows,
    shared_rows,
)
from tui.render.text import QUIET, WARNING, bar, breadcrumbs, say, sentence

_Undo: TypeAlias = Callable[[], object]

_REDRAW_SECONDS = 0.5
_MOST_PROBLEMS = 2
_ORDERS, _BILLS, _SHARED = range(3)
_KEYS = {
    _BILLS: ("b mark as paid", "a mark all down to here", "z undo"),
    _SHARED: ("k always order it from this supplier", "z undo"),
}


class Due(Dialog[Path]):
    """Enter gives the marked supplier's file."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)"),
        Binding("right", "turn(1)"),
        Binding("b", "pay(False)"),
        Binding("a", "pay(True)"),
        Binding("k", "keep"),
        Binding("z", "undo"),
    ]

    def __init__(self, library: Library, source: AgendaSource, planner: WorkerProcess) -> None:
        hints = ("←→ other lists", "enter open the supplier", "esc close")
        super().__init__(f"Due in the next {figures.days(source.days)}", hints)
        self._library, self._source, self._planner = library, source, planner
        self._paths = source.paths()
        self._parts = {library.folder: source.strays()}
        self._agenda, self._page, self._news = Agenda(), _ORDERS, ""
        self._rows: list[Row] = []
        self._undos: list[list[_Undo]] = []
        self._pages, self._header, self._status, self._keys = Lines(), Lines(), Lines(), Lines()
        self._list = RowList(self.action_accept, words_last=True)

    def body(self) -> Iterator[Widget]:
        yield from (self._pages, self._header, self._list)

    def foot(self) -> Iterator[Widget]:
        yield from (self._status, self._keys)

    def on_mount(self) -> None:
        self._bring_up_to_date()

    def action_accept(self) -> None:
        if self._rows and (path := self._rows[self._list.cursor].path):
            self.finish(path)

    def action_move(self, step: int) -> None:
        self._list.move(step)

    def action_page(self, step: int) -> None:
        self._list.move(step * self._list.size.height)

    def action_turn(self, step: int) -> None:
        pages = 3 if self._agenda.shared_items else 2
        self._page, self._list.cursor = (self._page + step) % pages, 0
        self._draw()

    def action_pay(self, with_earlier: bool) -> None:
        if self._page != _BILLS:
            return
        rows = self._rows[0 if with_earlier else self._list.cursor : self._list.cursor + 1]
        by_path = defaultdict(list)
        for bill in (bill for row in rows for bill in row.bills if bill.order):
            by_path[bill.vendor.path].append(bill)
        count = figures.counted(sum(map(len, by_path.values())), "payment")
        news = f"Marked {count} as paid." if by_path else "Only a placed order has a bill to pay."
        self._do([partial(self._pay, path, bills) for path, bills in by_path.items()], news)

    def action_keep(self) -> None:
        if self._page != _SHARED or not self._rows:
            return
        row = self._rows[self._list.cursor]
        name, vendor = row.cells[:2]
        others = [
            each.offer for each in self._rows if each.cells[0] == name and each.path != row.path
        ]
        steps = [partial(self._set_active, offer, active=False) for offer in others if offer]
        self._do(steps, f"{name} is now ordered from {vendor} alone.")

    def action_undo(self) -> None:
        news = "Undone." if self._undos else "There is nothing to undo here."
        self._do(self._undos.pop() if self._undos else [], news, can_undo=False)

    def _do(self, steps: Iterable[Callable[[], Any]], news: str, can_undo: bool = True) -> None:
        undos: list[_Undo] = []
        self._news = news
        try:
            undos.extend(step() for step in steps)
        except InputError as error:
            self._news = f"! {sentence(for_app(error))}"
        if undos and can_undo:
            self._undos.append(undos)
        self._bring_up_to_date()

    def _pay(self, path: Path, bills: list[ToPay]) -> _Undo:
        part, paid = self._parts[path], set(bills)
        with self._library.shop(path).recording_for(path, self._source.today) as account:
            before = account.shop.entries_so_far
            actions.pay(account, [(bill.order, bill.payment) for bill in bills if bill.order])
        # They leave the list at once, before the supplier is planned again.
        self._parts[path] = replace(part, bills=tuple(b for b in part.bills if b not in paid))
        return partial(self._take_back, path, range(before + 1, account.shop.entries_so_far + 1))

    def _take_back(self, path: Path, numbers: range) -> None:
        with self._library.shop(path).recording(self._source.today) as shop:
            undoing.undo(shop, numbers)

    def _set_active(self, offer: Offer, *, active: bool) -> _Undo:
        self._library.set_active(offer.vendor.path, offer.item.name, active=active)
        return partial(self._set_active, offer, active=not active)

    def _bring_up_to_date(self) -> None:
        self._parts |= (kept := self._source.kept(self._paths))
        self._join()
        self.run_worker(self._plan([p for p in self._paths if p not in kept]), exclusive=True)

    async def _plan(self, paths: list[Path]) -> None:
        drawn, count = 0.0, len(self._paths)
        for done, path in enumerate(paths, count - len(paths)):
            self._status.show(say(self._news or f"Planning {bar(done / count)} {done} of {count}"))
            try:
                self._parts[path] = await self._planner.run(partial(self._source.planned, path))
            except InputError as error:
                self._parts[path] = Agenda(problems=(f"{path.name}: {error}",))
            if path == paths[-1] or time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn = time.monotonic()
                self._join()
        self._status.show(say(self._news) if self._news else self._outcome())

    def _outcome(self) -> RenderableType:
        problems = self._agenda.problems
        if not problems:
            done = f"{figures.counted(len(self._paths), 'supplier')} planned."
            return say(done if self._paths else "You have no suppliers yet.", style=QUIET)
        shown = [for_app(problem) for problem in problems[:_MOST_PROBLEMS]]
        if problems[_MOST_PROBLEMS:]:
            shown.append(f"And {len(problems) - _MOST_PROBLEMS}: `creditlot due` names all.")
        return Group(*(say(f"! {problem}", style=WARNING) for problem in shown))

    def _join(self) -> None:
        self._agenda = Agenda.joining(self._parts.values())
        self._draw()

    def _draw(self) -> None:
        agenda, today = self._agenda, self._source.today
        overdue = sum(bill.pay_by < today for bill in agenda.bills)
        bills = (
            f"{len(agenda.bills):,}, {overdue:,} overdue" if overdue else f"{len(agenda.bills):,}"
        )
        labels = [f"Orders to place ({len(agenda.orders):,})", f"Bills ({bills})"]
        if agenda.shared_items or self._page == _SHARED:
            labels.append(f"Several suppliers ({len(agenda.shared_items):,})")
        self._pages.show(breadcrumbs(labels, self._page, len(labels)))
        titles, rows = (
            (ORDER_HEADERS, order_rows(agenda, today)),
            (BILL_HEADERS, bill_rows(agenda, today, self._source.days)),
            (SHARED_HEADERS, shared_rows(agenda)),
        )[self._page]
        self._rows, headers = list(rows), [title.removeprefix("<") for title in titles]
        cells = [row.cells for row in self._rows]
        self._list.measure([headers, *cells])
        self._list.fill(cells, self._list.cursor)
        self._header.show(
            lambda width: say(" ", self._list.laid_out(headers, width - 2), style="bold")
        )
        keys = _KEYS.get(self._page)  # the line stays, so that turning a page needs no layout
        self._keys.show(partial(all_key_hints, keys) if keys else say(" "))
