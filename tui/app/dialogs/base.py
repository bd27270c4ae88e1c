"""The frame that every dialog shares. Esc always closes it with no result.

A dialog takes Enter, the arrows or the page keys by defining the action that they are bound to.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widget import Widget

from profiles.errors import InputError
from tui.app.widgets.bars import all_key_hints
from tui.app.widgets.lines import Lines
from tui.render.text import heading

Result = TypeVar("Result")

CLOSING_KEYS = ("escape", "ctrl+c", "ctrl+q")


class Dialog(ModalScreen[Result | None], inherit_bindings=False):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(",".join(CLOSING_KEYS), "close", priority=True),
        Binding("enter", "accept", priority=True),
        Binding("up,shift+tab", "move(-1)", priority=True),
        Binding("down,tab", "move(1)", priority=True),
        Binding("pageup", "page(-1)", priority=True),
        Binding("pagedown", "page(1)", priority=True),
    ]

    def __init__(self, title: str, hints: Sequence[str]) -> None:
        super().__init__()
        self._title, self._hints = title, hints

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    def foot(self) -> Iterable[Widget]:
        """What stays in view however long the body is."""
        return ()

    def compose(self) -> ComposeResult:
        with Vertical(classes="frame"):
            yield Lines(heading(self._title), classes="title")
            yield from self.body()
            hints = Lines(lambda width: all_key_hints(self._hints, width))
            yield Vertical(*self.foot(), hints, classes="foot")

    def finish(self, result: Result | None) -> None:
        if self.is_active:
            self.dismiss(result)

    def action_close(self) -> None:
        self.finish(None)


class Busy(Dialog[Result]):
    """It asks nothing, so keys wait for the screen that follows it. Only Esc gets through."""

    refusal: InputError | None = None  # that its work raised, and `Host.ask` raises in turn
