"""The Orders tab's screen and keys."""

import asyncio
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.worker import Worker

from engine.joint.results import FOR_A_TIER
from tui.app.host import Host, flow_named
from tui.app.views.base import View
from tui.app.views.orders.hints import hints_for, to_do_line
from tui.app.views.orders.item_list import ItemList
from tui.app.views.orders.quantity_field import Mode, QuantityField
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.fields import TextField
from tui.app.widgets.headline import Heads
from tui.app.widgets.lines import Lines
from tui.app.widgets.size_aware import SizeAware
from tui.render.orders.item_rows import HEADERS
from tui.render.orders.page import OrderPage
from tui.render.orders.to_do import to_do
from tui.render.orders.words import count_age
from tui.render.text import BAD, QUIET, say, sentence

if TYPE_CHECKING:
    from tui.app.views.orders.item_charts import ItemCharts

_PAUSE_SECONDS = 0.12  # between a key and planning for it, in case another follows
_TALL = 30  # rows; with fewer, the items need the room, and `w` has the choices
_ROWS_FOR_TERMS = 18


class OrdersView(View, SizeAware):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("home", "vertical(-100000)"),
        Binding("end", "vertical(100000)"),
    ]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._ordering = host.ordering
        self._path = self._ordering.path
        self._page: OrderPage | None = None
        self._only_lines = False
        # What was last planned, drawn and marked, so that none is done again for nothing.
        self._planned_for = self._drawn = self._followed = object()
        self._deliveries, self._header, self._terms = Lines(), Lines(), Lines()
        self._reason, self._choices = Lines(classes="reason"), Lines()
        self._to_do, self._warning = Lines(), Lines()
        self._list = ItemList(self._describe, self._ordering.item_named)
        self._quantity = QuantityField(self._typed)
        self._charts: ItemCharts | None = None

    def compose(self) -> ComposeResult:
        with CachedWidget(classes="main"):
            yield from (self._to_do, self._deliveries, self._header, self._list, self._quantity)
            yield from (self._reason, self._terms, self._choices, self._warning)

    def heads(self, width: int) -> Heads:
        ordering, page = self._ordering, self._page
        if page is None and ordering.problem:
            return Heads("", say("No plan yet: see below.", style=BAD))
        if page is None:
            return Heads("", say("Planning…", style=QUIET))
        planned = page.drafted.planned
        if ordering.is_stale:
            return Heads("out of date: planning…", say(page.answer(width), style=QUIET))
        age = count_age(planned.plan.stock, planned.today)
        return Heads(age, say(page.answer(width), style="bold"))

    def hints(self) -> tuple[str, ...]:
        return hints_for(self._page, self._quantity.mode, self._ordering.draft.has_changes)

    def redraw(self) -> None:
        ordering = self.host.ordering
        if ordering.path != self._path:
            self._path = ordering.path
            self._quantity.end()
        if (inputs := ordering.inputs) != self._planned_for:
            self._planned_for = inputs
            _: Worker[None] = self.run_worker(self._plan_soon, exclusive=True)
        self._draw_page()
        self._list.show_typed(ordering.draft)
        if (followed := (self.editor.stored.path, self.editor.item_row)) != self._followed:
            self._followed = followed
            self._list.mark([self.editor.item_name, *ordering.draft.counts][-1])
        self._describe()

    def fit(self) -> None:
        self.redraw()

    def on_focus(self) -> None:
        """The tab itself takes the focus when the quantity field is left."""
        was_counting = self._quantity.mode == "count"
        self._quantity.end()
        if was_counting:
            self.start(flow_named("counting.record_typed"))
        self.host.redraw()

    def action_field(self, step: int) -> None:
        if self._quantity.mode and not self._is_readable():
            return
        if self._quantity.mode == "count" and self._list.cursor + step < len(self._list.names):
            self.action_vertical(step)
        elif self._quantity.mode:
            self.host.leave_field()
        elif self._index < 0:
            self._correct_line()
        else:
            self._begin("line")

    def action_vertical(self, step: int) -> None:
        self._list.move(step)
        if self._quantity.mode:
            self._begin(self._quantity.mode)
        else:
            self._describe()

    def action_page(self, step: int) -> None:
        self.action_vertical(step * self._list.size.height)

    def action_turn(self, step: int) -> None:
        self._turn_to(self._index + step)

    def action_count(self) -> None:
        self._only_lines = False
        self._turn_to(0)
        self._begin("count")
        if self._page and self._page.drafted.book.placed_for(self.host.today):
            self.host.tell("Count without today's delivery: that is added for you.")

    def action_drop(self) -> None:
        if self._index < 0:
            self._correct_line("0")
        elif self._may_change() and (name := self._list.marked):
            # Other lines would take a top-up's place, so the first that is dropped asks.
            line = self._page.rows.lines.get(name) if self._page else None
            if getattr(line, "reason", None) in FOR_A_TIER and not self._ordering.draft.has_changes:
                self.start(partial(flow_named("orders.drop_top_up"), name=name))
            else:
                self._ordering.type_line(name, "0")
                self.host.redraw()

    def action_reset(self) -> None:
        self._ordering.drop_changes()
        self.host.redraw()

    def action_filter(self) -> None:
        self._only_lines = not self._only_lines
        self.redraw()

    def action_why_line(self) -> None:
        if name := self._list.marked:
            self.start(partial(flow_named("orders.explain_line"), name=name))

    async def _plan_soon(self) -> None:
        await asyncio.sleep(_PAUSE_SECONDS if self._quantity.mode else 0)
        await self._ordering.plan()
        self.host.redraw()

    def _turn_to(self, index: int) -> None:
        self._ordering.page = index
        self.host.redraw()

    @property
    def _index(self) -> int:
        if isinstance(wanted := self._ordering.page, int):
            return wanted
        return self._page.index if self._page else 0

    def _correct_line(self, text: str | None = None) -> None:
        if name := self._list.marked:
            self.start(partial(flow_named("placed_orders.correct_line"), name=name, text=text))

    def _may_change(self) -> bool:
        if self._index > 0:
            self.host.tell("Only the next order can be changed. The later ones follow from it.")
        return self._index == 0

    def _begin(self, mode: Mode) -> None:
        draft, name = self._ordering.draft, self._list.marked
        if name is not None and self._may_change():
            typed = (draft.counts if mode == "count" else draft.lines).get(name)
            self._quantity.begin(mode, typed.text if typed else "")
            self._describe()

    def _typed(self, field: TextField) -> None:
        if (name := self._list.marked) and (mode := self._quantity.mode):
            keep = self._ordering.type_count if mode == "count" else self._ordering.type_line
            keep(name, field.text)
            self.host.redraw()

    def _is_readable(self) -> bool:
        item = self._ordering.item_named(self._list.marked or "")
        return self._quantity.explain_for(item, self.editor.money)

    def _draw_page(self) -> None:
        ordering, names = self._ordering, self.editor.edits.names
        drafted, size = ordering.drafted, self.app.size
        state = (id(drafted), ordering.problem, names, ordering.page, self._only_lines, size)
        if state == self._drawn:
            return
        self._page = page = OrderPage(drafted, ordering.page) if drafted else None
        if page and not ordering.is_stale:
            ordering.page = page.placed.key if page.placed else page.index
        self._drawn = state
        if page and page.placed:
            names = list(dict.fromkeys([*page.rows.lines, *names]))
        elif page and self._only_lines:
            on_order = page.rows.lines.keys() | ordering.draft.lines.keys()
            names = [name for name in names if name in on_order]
        self._list.show(names, page, size.width)
        self._header.show(self._list.heading(HEADERS))
        self.set_class(size.height >= _TALL, "tall")
        self._terms.display = not page or size.height >= _ROWS_FOR_TERMS
        self._choices.display = bool(page) and size.height >= _TALL
        self._to_do.show(partial(to_do_line, list(to_do(drafted.planned))) if drafted else "")
        problem = sentence(ordering.problem) if ordering.problem else ""
        self._terms.show(page.terms() if page else say(problem, style=BAD))
        self._warning.show(page.first_warnings if page else "")
        self._deliveries.show(page.deliveries if page else "")
        is_shown = self._choices.display
        self._choices.show(page.choices(most=(size.height - 24) // 2) if page and is_shown else "")

    def _describe(self) -> None:
        """What follows the cursor: the marked item's reason, its field and its chart."""
        page, name = self._page, self._list.marked or ""
        if self._quantity.mode:
            self._is_readable()
        if page and page.index == 0 and not self._quantity.mode and name in page.drafted.refused:
            self._reason.show(say(f"! {name}: {page.drafted.refused[name]}", style=BAD))
        else:
            rows = 3 if self.has_class("tall") else 2
            width = self._reason.size.width or self.app.size.width
            self._reason.show(page.rows.reason(name, rows, width) if page else "")
        if self.host.is_wide:
            self._item_charts().follow(page.drafted.planned if page else None, name)

    def _item_charts(self) -> "ItemCharts":
        from tui.app.views.orders.item_charts import ItemCharts  # slow to import, like any plot

        if self._charts is None:
            self._charts = ItemCharts()
            self.mount(self._charts)
        return self._charts
