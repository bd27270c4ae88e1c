"""The part of the main screen that tabs and flows use. A flow is one task of the planner's."""

from collections.abc import Awaitable, Callable
from datetime import date
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar, cast

from textual.app import App
from textual.screen import Screen

from profiles.library import Library
from profiles.supplier.edits import Fault
from tui.app.actions import Action
from tui.app.autosave import Autosave
from tui.app.background import WorkerProcess
from tui.app.editor import Editor

if TYPE_CHECKING:
    from tui.app.ordering import Ordering

Result = TypeVar("Result")
Flow: TypeAlias = Callable[["Host"], Awaitable[object]]


class Host(Protocol):
    editor: Editor
    library: Library
    tab: str  # the one that is shown
    autosave: Autosave
    said: str  # the message that is shown
    is_wide: bool
    background: WorkerProcess

    @property
    def ordering(self) -> "Ordering":
        """The open supplier's plan, and what is typed on Orders."""

    @property
    def today(self) -> date: ...

    @property
    def app(self) -> App[object]: ...

    def tell(self, message: str) -> None:
        """Show a message at the foot of the screen, until the next key."""

    async def ask(self, dialog: Screen[Result]) -> Result: ...

    async def confirm(self, title: str, text: str, action: str) -> bool:
        """Ask before something is lost. Enter declines, and the action's first letter agrees."""

    async def reveal(self, fault: Fault) -> None:
        """Put the cursor in a field."""

    async def holding_keys(self, work: Awaitable[Result]) -> Result:
        """Await `work`. Keys typed meanwhile are kept for the dialog that opens next."""

    async def in_thread(self, work: Callable[[], Result], saying: str = "") -> Result:
        """Do `work` off the event loop, holding the keys. `saying` is shown for that long."""

    async def show_tab(self, tab: str) -> None: ...

    async def press(self, tab: str, action: Action) -> None:
        """Go to a tab, and do as that action's key does. A flow calls this last."""

    def redraw(self) -> None: ...

    def redraw_frame(self) -> None:
        """Only the top lines and the hints."""

    def leave_field(self) -> None: ...

    def start(self, flow: Flow) -> None:
        """Run a flow of dialogs, one at a time. Bad input ends it with its message."""


def first_tab(library: Library, supplier: Path | None) -> str:
    """With no records, a newcomer meets an item's plan first."""
    if supplier:
        return "orders" if library.has_book(supplier) else "plan"
    return "today" if library.with_records() else "plan"


def flow_named(name: str) -> Callable[..., Awaitable[object]]:
    """MODULE.FUNCTION in tui.app.flows, imported only now."""
    return cast(Flow, resolve_name(f"tui.app.flows.{name.replace('.', ':')}"))
