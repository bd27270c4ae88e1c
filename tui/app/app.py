"""The app: it wires the editor, the main screen and the keyboard together."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter, NoColor

from profiles.errors import InputError
from profiles.library import Library
from profiles.storage import settings
from profiles.storage.disk.locations import FIRST_EXAMPLE
from profiles.storage.drafts import any_drafts
from profiles.storage.profile_file import Stored
from tui.app import appearance
from tui.app.dialogs.base import CLOSING_KEYS, Busy
from tui.app.editor import Editor
from tui.app.host import first_tab
from tui.app.keyboard import KeyQueue
from tui.app.main_screen import MainScreen


class CreditlotApp(App[None], inherit_bindings=False):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours has no blinking cursor or animation
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+z", "suspend_process", priority=True)]

    def __init__(
        self,
        library: Library,
        stored: Stored | None = None,
        *,
        ascii_only: bool = False,
        today: date | None = None,
    ):
        super().__init__()
        self.animation_level = "none"
        self.failure: Exception | None = None
        self._library, library.given_today = library, today
        self._last_filters: list[LineFilter] = [appearance.AsciiOnly()] if ascii_only else []
        if self.no_color:
            self._last_filters.append(NoColor())  # Textual's own filter would leave greys
        self._keys = KeyQueue(self._deliver)
        remembered = settings.recall()
        last_profile, last_item = map(remembered.get, self._setting_names())
        tab = first_tab(library, stored.path if stored else None)
        stored = stored or _reopened(library, last_profile)
        self.editor = Editor(stored, last_item if str(stored.path) == last_profile else None, today)
        self.editor.observers.append(self._remember_place)
        self._remembered: object = None
        self.main_screen = MainScreen(self.editor, library, self._keys.held, today, tab)
        self.ansi_theme_dark = appearance.DARK_PALETTE
        self.ansi_theme_light = appearance.LIGHT_PALETTE
        for theme in (appearance.DARK, appearance.LIGHT):
            self.register_theme(theme)
        self.theme = "light" if remembered.get("theme") == "light" else "dark"

    def get_default_screen(self) -> MainScreen:
        return self.main_screen

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._last_filters]

    def on_mount(self) -> None:
        self.run_worker(self._keys.run(), name="keys")
        self.call_after_refresh(self._remember_place)
        if any_drafts():
            self.call_after_refresh(self.main_screen.action_flow, "recovery.offer_drafts")
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh())  # after Ctrl+Z

    def action_suspend_process(self) -> None:
        """Textual's own stops this process alone, even where no shell could bring it back."""
        if sys.platform == "win32" or self.is_headless:
            return
        if os.getpgrp() == os.getsid(0):  # a shell with job control gives each job its own group
            self.main_screen.tell("There is no shell to go back to, so Ctrl+Z does nothing here.")
            return
        self.main_screen.autosave.flush()
        with self.suspend():
            _stop_the_job()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            if isinstance(event, events.Key) and event.key in CLOSING_KEYS and self._is_busy:
                self._keys.drop_before(event)  # they were meant for what the work would show
                await self._deliver(event)
            else:
                self._keys.waiting.put_nowait(event)
        else:
            await super().on_event(event)

    @property
    def _is_busy(self) -> bool:
        return any(isinstance(screen, Busy) for screen in self.screen_stack)

    async def _deliver(self, key: events.Event) -> None:
        self.main_screen.clear_message()
        await super().on_event(key)

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or error
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """No traceback on screen: `tui.app.terminal` logs the failure and prints one line."""

    def _setting_names(self) -> tuple[str, str]:
        return f"profile in {self._library.folder}", f"item in {self._library.folder}"

    def _remember_place(self) -> None:
        editor = self.editor
        # Compared by `shape`, not by the item's name, so that typing a name writes nothing.
        if (place := (editor.stored, editor.shape)) != self._remembered:
            self._remembered = place
            values = (str(editor.stored.path), editor.item_name)
            settings.remember(dict(zip(self._setting_names(), values, strict=True)))


def _stop_the_job() -> None:
    """Stop, with any script that started us, and return once we are in the foreground again."""
    import termios  # Windows has none

    handlers = {n: signal.signal(n, signal.SIG_DFL) for n in (signal.SIGTSTP, signal.SIGCONT)}
    os.killpg(0, signal.SIGTSTP)
    with suppress(termios.error):
        termios.tcdrain(sys.stdin)  # after `bg`, this stops us again until `fg`
    for number, handler in handlers.items():
        signal.signal(number, handler)


def _reopened(library: Library, last: str | None) -> Stored:
    for path in [*([Path(last)] if last else ()), *library.with_records()[:1]]:
        with suppress(InputError):
            return library.entry(path).require()  # cached for Orders and the sidebar
    return library.load(FIRST_EXAMPLE)
