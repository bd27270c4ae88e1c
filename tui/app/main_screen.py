"""The main screen: the answer on top, one tab below it, and the keys at the foot."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import date
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

from profiles.errors import InputError
from profiles.library import Library
from profiles.storage.places import order_draft_path
from profiles.supplier.edits import Fault
from tui.app.actions import ACTIONS, TABS, Action, hints_on
from tui.app.autosave import Autosave
from tui.app.background import WorkerProcess
from tui.app.dialogs.base import Busy
from tui.app.dialogs.choice import Choice
from tui.app.editor import Editor
from tui.app.host import Flow, flow_named
from tui.app.views.base import View
from tui.app.widgets.bars import TabBar, key_hints
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.headline import Headline
from tui.app.widgets.lines import Lines
from tui.app.widgets.sidebar import Sidebar
from tui.render.advice import for_app
from tui.render.text import WARNING, say

if TYPE_CHECKING:
    from tui.app.ordering import Ordering

Result = TypeVar("Result")

_WIDE = 120
_WIDE_BESIDE_A_CHART = 150  # below this, the sidebar makes way for the chart of Steps or Orders
_LEAST_COLUMNS, _LEAST_ROWS = 60, 14


class MainScreen(Screen[None], inherit_bindings=False):
    """The `Host` of the tabs and flows. It imports each on first use, so the app starts quickly."""

    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(str(number), f"show_tab('{tab}')") for number, tab in enumerate(TABS, 1)),
        *(Binding(*pair, priority="ctrl" in a.keys) for a in ACTIONS for pair in a.bindings()),
        Binding("escape", "leave_field"),
        Binding("s", "focus_sidebar"),
    ]

    def __init__(
        self,
        editor: Editor,
        library: Library,
        keys_held: asyncio.Lock,
        today: date | None,
        tab: str,
    ) -> None:
        super().__init__()
        self.editor, self.library = editor, library
        self.autosave = Autosave(editor, self.tell)
        self.background = WorkerProcess()
        self._keys_held, self._given_today = keys_held, today
        self.tab = tab
        self.sidebar = Sidebar(editor, library, self.tell)
        self._views: dict[str, View] = {}
        self._tab_area = CachedWidget(self._new_view(self.tab), id="tab-area")
        self._headline, self._tab_bar = Headline(editor), TabBar(TABS, self.tab)
        self._message, self._hints = Lines(id="message"), Lines(id="hints")
        self.said = ""
        self._hints_shown: tuple[str, ...] = ()
        self._flow_is_running = self.is_wide = False

    def compose(self) -> ComposeResult:
        yield self._headline
        yield self._tab_bar
        yield CachedWidget(self.sidebar, self._tab_area, id="body")
        yield self._message
        yield self._hints
        needs = f"creditlot needs {_LEAST_COLUMNS} columns and {_LEAST_ROWS} rows."
        yield Lines(say(needs, " Enlarge the window, or press q."), id="too-small")

    def on_mount(self) -> None:
        self.editor.observers.append(self.redraw)
        self._fit(*self.app.size)
        self.leave_field()
        self.tell(for_app(self.editor.stored.notice or ""))
        order_draft = order_draft_path(self.editor.stored.path, self.library.folder)
        if self.tab != "orders" and order_draft.exists():
            self.tell("You left counts or changed lines on Orders: press 8.")

    def on_unmount(self) -> None:
        self.background.close()

    def on_resize(self, event: events.Resize) -> None:
        self._fit(*event.size)

    def on_descendant_focus(self) -> None:
        self.show_hints()

    async def on_tab_bar_selected(self, message: TabBar.Selected) -> None:
        await self.show_tab(message.tab)

    def on_sidebar_selected(self, message: Sidebar.Selected) -> None:
        self.leave_field()
        if isinstance(target := message.target, Path):
            self.start(lambda host: flow_named("suppliers.go_to")(host, target))
        elif target is not None:
            self.editor.reshape(self.editor.edits, target)

    @property
    def view(self) -> View:
        return self._views[self.tab]

    @property
    def ordering(self) -> "Ordering":
        self._ordering.follow_editor()
        return self._ordering

    @cached_property
    def _ordering(self) -> "Ordering":
        from tui.app.ordering import Ordering  # a start on another tab does without the order book

        return Ordering(self.editor, self.library, self.background, lambda: self.today, self.tell)

    @property
    def today(self) -> date:
        return self._given_today or date.today()

    def redraw(self) -> None:
        """Only what is on screen: a hidden tab catches up when it is shown."""
        self.view.redraw()
        self.redraw_frame()
        if self.has_class("with-sidebar"):
            self.sidebar.redraw()

    def redraw_frame(self) -> None:
        self._headline.redraw(self.view.heads)
        self.show_hints()

    def show_hints(self) -> None:
        keys = self.sidebar.HINTS if self.focused is self.sidebar else self.view.hints()
        if (hints := hints_on(self.tab, keys)) != self._hints_shown:
            self._hints_shown = hints
            self._hints.show(lambda width: key_hints(hints, width))

    def tell(self, message: str) -> None:
        self.said = message
        self._message.show(say(message, style=WARNING))
        self._message.display = bool(message)

    def clear_message(self) -> None:
        if self._message.display and not self._flow_is_running:
            self._message.display, self.said = False, ""

    async def ask(self, dialog: Screen[Result]) -> Result:
        answer: Awaitable[Result] = self.app.push_screen_wait(dialog)
        if not isinstance(dialog, Busy):
            return await answer
        outcome = await self.holding_keys(answer)
        if dialog.refusal:
            raise dialog.refusal
        return outcome

    async def confirm(self, title: str, text: str, action: str) -> bool:
        key = action[0].lower()
        return await self.ask(Choice(title, text, {"k": "Keep it", key: action})) == key

    async def holding_keys(self, work: Awaitable[Result]) -> Result:
        async with self._keys_held:
            return await work

    async def in_thread(self, work: Callable[[], Result], saying: str = "") -> Result:
        if saying:
            self.tell(saying)
        try:
            return await self.holding_keys(asyncio.to_thread(work))
        finally:
            if saying:
                self.tell("")

    async def show_tab(self, tab: str) -> None:
        if tab not in self._views:
            view = self._new_view(tab)
            view.display = False
            await self._tab_area.mount(view)
        self.tab = tab
        for name, view in self._views.items():
            view.display = name == tab
        self._tab_bar.mark(tab)
        self.leave_field()
        self._fit(*self.app.size)

    async def reveal(self, fault: Fault) -> None:
        if fault.item_row not in (None, self.editor.item_row):
            self.editor.reshape(self.editor.edits, fault.item_row or 0)
        await self.show_tab("tiers" if fault.item_row is None else "item")
        self.view.focus_field(fault)

    def leave_field(self) -> None:
        self.set_focus(self.view, scroll_visible=False)
        self.show_hints()

    action_show_tab, action_leave_field = show_tab, leave_field  # for the key bindings

    def action_focus_sidebar(self) -> None:
        if self.has_class("with-sidebar"):
            self.set_focus(self.sidebar)

    def action_flow(self, name: str) -> None:
        self.start(flow_named(name))

    async def press(self, tab: str, action: Action) -> None:
        await self.show_tab(tab)
        self.view.call_later(self.view.run_action, action.call)  # once this flow has ended

    def start(self, flow: Flow) -> None:
        async def guarded() -> None:
            try:
                await flow(self)
            except InputError as error:
                await self.ask(Choice("That did not work", for_app(error)))
            finally:
                self._flow_is_running = False
            if self.is_wide:
                self.sidebar.reload()

        if not self._flow_is_running:
            self._flow_is_running = True
            self.run_worker(guarded(), name="flow")

    def _new_view(self, tab: str) -> View:
        self._views[tab] = import_module(f"tui.app.views.{tab}").VIEW(self)
        self._views[tab].bind_keys_of(tab)
        return self._views[tab]

    def _fit(self, width: int, height: int) -> None:
        was_wide, self.is_wide = self.is_wide, width >= _WIDE
        with_sidebar = width >= (_WIDE_BESIDE_A_CHART if self.tab in ("steps", "orders") else _WIDE)
        too_small = width < _LEAST_COLUMNS or height < _LEAST_ROWS
        self.update_classes(
            {"wide": self.is_wide, "with-sidebar": with_sidebar, "too-small": too_small}
        )
        if self.is_wide and not was_wide:
            self.call_after_refresh(self.sidebar.reload)
        if too_small or (self.focused is self.sidebar and not with_sidebar):
            self.leave_field()
        self.redraw()
