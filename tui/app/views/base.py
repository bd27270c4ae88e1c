"""What all tabs share: focus, scrolling, moving between fields, and slow work."""

import asyncio
from collections.abc import Callable
from typing import ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.worker import Worker

from profiles.errors import InputError
from profiles.supplier.edits import Fault
from tui.app.actions import TAB_ACTIONS
from tui.app.host import Flow, Host, flow_named
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.headline import Heads
from tui.app.widgets.lines import Scroller
from tui.render.advice import for_app

Result = TypeVar("Result")

NO_ANSWER = "This needs the item's demand and costs (2 Item), and the supplier's terms (3 Tiers)."
_ALWAYS = ("^s", "o", "^p", "?", "q")
_IN_A_FIELD = ("tab next", "^s", "^p", "f1 help", "esc leave the field")


class View(CachedWidget, can_focus=True):
    """Its own keys are in `TAB_ACTIONS`."""

    HINTS: ClassVar[tuple[str, ...]] = ()  # as `hints_on` takes them, the likeliest first
    FIELD_HINTS: ClassVar[tuple[str, ...]] = ()
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "vertical(-1)"),
        Binding("down", "vertical(1)"),
        Binding("pageup", "page(-1)"),
        Binding("pagedown", "page(1)"),
        Binding("tab,enter", "field(1)", priority=True),
        Binding("shift+tab", "field(-1)", priority=True),
    ]

    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host, self.editor = host, host.editor
        self.last_field: Widget | None = None  # where Enter goes back to
        self.scroller = Scroller(classes="main")

    def bind_keys_of(self, tab: str) -> None:
        for action in TAB_ACTIONS.get(tab, ()):
            for keys, call in action.bindings():
                self._bindings.bind(keys, call)

    def redraw(self) -> None:
        """Bring the tab up to date with the editor. Called only while it is shown."""
        raise NotImplementedError

    def heads(self, width: int) -> Heads | None:
        """What this tab puts at the top, in place of the item's answer."""
        return None

    def focus_field(self, fault: Fault) -> None:
        """Put the cursor in a field; only forms have any."""

    def hints(self) -> tuple[str, ...]:
        if self.screen.focused in (self, None):
            return (*self.HINTS, *_ALWAYS)
        return (*self.FIELD_HINTS, *_IN_A_FIELD)

    def start(self, flow: Flow) -> None:
        """However it ends, the tab then shows what it changed."""

        async def run(host: Host) -> None:
            try:
                await flow(host)
            finally:
                host.redraw()

        self.host.start(run)

    def action_flow(self, name: str) -> None:
        self.start(flow_named(name))

    def action_field(self, step: int) -> None:
        fields = [widget for widget in self.screen.focus_chain if self in widget.ancestors]
        if fields:
            focused = self.screen.focused
            if focused in fields:
                place = fields.index(focused) + step
            else:
                place = fields.index(self.last_field) if self.last_field in fields else min(step, 0)
            self.screen.set_focus(fields[place % len(fields)])

    def action_vertical(self, step: int) -> None:
        if self.has_focus:
            self.scroller.by_lines(step)
        else:
            self.action_field(step)

    def action_page(self, step: int) -> None:
        for scroller in self.query(Scroller):
            scroller.by_pages(step)

    def in_background(self, work: Callable[[], Result], show: Callable[[Result], None]) -> None:
        """Do `work` in a thread, so that typing never waits. Only the latest result is shown."""

        async def run() -> None:
            try:
                result = await asyncio.to_thread(work)
            except InputError as error:
                self.host.tell(for_app(error))
            else:
                show(result)

        _: Worker[None] = self.run_worker(run, exclusive=True)
