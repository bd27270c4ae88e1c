"""7 Compare: the quotes for the item in hand, and what to ask each supplier for."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from rich.console import Group, RenderableType
from textual.app import ComposeResult
from textual.worker import Worker

from engine import Solution, Supplier
from engine.item.compare import Quote, compare
from engine.joint.bargaining import weigh_terms
from profiles.errors import InputError
from profiles.storage.entries import LibraryEntry
from profiles.supplier.profile import why_left_out
from tui.app.background import WorkerProcess
from tui.app.dialogs.picker import Picker
from tui.app.flows.quotes import add_quote, counter_offer, export_brief
from tui.app.host import Host
from tui.app.views.base import NO_ANSWER, View
from tui.app.widgets.lines import Lines
from tui.render.advice import for_app
from tui.render.compare import Comparison, offer_words
from tui.render.joint_terms import joint_terms
from tui.render.text import ACCENT, QUIET, heading, say

_ALONE = say("No other supplier lists this item. Press ", ("a", ACCENT), " to add a quote.")


class CompareView(View):
    def compose(self) -> ComposeResult:
        self._chosen: dict[Path, bool] = {}  # suppliers added or dropped by hand
        self._offers: dict[Quote, Quote] = {}  # each lapses when the quote that it counters changes
        self._comparison, self._together = Lines(), Together(self.host)
        with self.scroller:
            yield from (self._comparison, self._together)

    def hints(self) -> tuple[str, ...]:
        return ("a", "w", "e", "r" if self._offers else "c", *super().hints())

    def redraw(self) -> None:
        solution = self.editor.solution
        self._comparison.show(say("Working it out…" if solution else NO_ANSWER, style=QUIET))
        self._together.redraw()
        self.workers.cancel_node(self)
        if solution:
            self.in_background(partial(self._page_for, solution), self._show)

    def action_add(self) -> None:
        self._start(add_quote)

    def action_counter(self) -> None:
        async def counter(host: Host, solution: Solution) -> None:
            quotes = [quote for quote in self._quotes(solution) if not quote.other_unit]
            chosen: Quote | None = quotes[0]
            if quotes[1:]:
                rows = [((q.supplier, "tried" if q in self._offers else ""), q) for q in quotes]
                chosen = await host.ask(Picker("Whose quote?", ("Supplier", ""), rows))
            tried = chosen and self._offers.get(chosen, chosen)
            if chosen and tried and (offer := await counter_offer(host, tried, solution.item)):
                self._offers[chosen] = offer

        self._start(counter)

    def action_reset(self) -> None:
        self._offers.clear()
        self.host.redraw()

    def action_export(self) -> None:
        async def export(host: Host, solution: Solution) -> None:
            await export_brief(host, self._compared(solution))

        self._start(export)

    def action_pick(self) -> None:
        def rows() -> list[tuple[tuple[str, str], LibraryEntry]]:
            return [((e.name, "compared" if self._is_in(e) else ""), e) for e in self._others()]

        async def pick(host: Host, _: Solution) -> None:
            if entry := await host.ask(Picker("Add or drop a supplier", ("Supplier", ""), rows)):
                self._chosen[entry.path] = not self._is_in(entry)

        self._start(pick)

    def _start(self, flow: Callable[[Host, Solution], Awaitable[None]]) -> None:
        async def run(host: Host) -> None:
            if host.editor.fault or not host.editor.solution:
                host.tell(NO_ANSWER)
                return
            await flow(host, host.editor.solution)
            host.redraw()
            self.scroller.scroll_home(animate=False)

        self.host.start(run)

    def _others(self) -> list[LibraryEntry]:
        entries = self.host.library.entries()
        return [e for e in entries if e.stored and e.path != self.editor.stored.path]

    def _is_in(self, entry: LibraryEntry) -> bool:
        """By default, those that list the item. A made-up supplier is no rival to a real one."""
        sells = entry.require().profile.matcher.find(self.editor.item_name) is not None
        may_compete = self.editor.stored.is_example or not entry.is_example
        return self._chosen.get(entry.path, sells and may_compete)

    def _quotes(self, solution: Solution) -> list[Quote]:
        item, edits = solution.item, self.editor.edits
        ordered = [not why_left_out(own, edits.inherited) for own in edits.listed]
        ours = Quote(edits.name, edits.currency, solution.tiers, item, solution.min_order_value)
        ours = ours._replace(other_items=sum(ordered) - ordered[self.editor.item_row])
        theirs = (e.require().profile.quote_for(item) for e in self._others() if self._is_in(e))
        return [ours, *theirs]

    def _compared(self, solution: Solution) -> Comparison:
        item, quotes, offers = solution.item, self._quotes(solution), dict(self._offers)
        tried = (offer_words(quote, offers[quote], item) for quote in quotes if quote in offers)
        standings = compare(item, [offers.get(quote, quote) for quote in quotes])
        return Comparison(standings, self.editor.edits.name, list(filter(None, tried)))

    def _page_for(self, solution: Solution) -> tuple[RenderableType, bool]:
        comparison = self._compared(solution)
        return comparison.__rich__(), len(comparison.standings) > 1

    def _show(self, found: tuple[RenderableType, bool]) -> None:
        """With no rival, the whole invoice matters more than the one item, and comes first."""
        page, has_rivals = found
        self._comparison.show(page if has_rivals else Group(_ALONE, page))
        order = self._comparison, self._together
        first, second = order if has_rivals else reversed(order)
        self.scroller.move_child(first, before=second)
        first.remove_class("gap")
        second.set_class(first.display, "gap")


class Together(Lines):
    """What to ask for on the whole invoice.

    It takes seconds, so it has a process of its own and never holds up the Orders tab.
    """

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host, self._process = host, WorkerProcess()
        self._shown_for: object = None

    def redraw(self) -> None:
        edits, money = self._host.editor.edits, self._host.editor.money
        supplier = None if edits.faults or len(edits.items) < 2 else edits.profile().supplier
        self.display = supplier is not None and len(supplier.items) > 1
        if (supplier, money) == self._shown_for:
            return
        self._shown_for = (supplier, money)
        self.workers.cancel_node(self)
        self._process.close()
        if supplier and self.display:
            self._process = WorkerProcess()
            self._put(
                say("Planning each ask on all the items, which takes some seconds…", style=QUIET)
            )
            _: Worker[None] = self.run_worker(partial(self._weigh, supplier))

    def on_unmount(self) -> None:
        self._process.close()

    async def _weigh(self, supplier: Supplier) -> None:
        try:
            weighed = await self._process.run(partial(weigh_terms, supplier, self._host.today))
        except InputError as error:
            self._shown_for = None
            self._put(say(for_app(error)))
        else:
            self._put(joint_terms(weighed, supplier, self._host.editor.money))

    def _put(self, body: RenderableType) -> None:
        title = f"What to ask {self._host.editor.edits.name} for, on the whole invoice"
        self.show(Group(heading(title), body))


VIEW = CompareView
