"""Runs the app in a real terminal, and sees that every way out keeps the draft."""

import asyncio
import codecs
import gc
import locale
import os
import signal
import sys
import threading
from datetime import date

from profiles.library import Library
from profiles.storage.profile_file import Stored
from tui.app.app import CreditlotApp
from tui.crash import report_crash
from tui.render.ascii import locale_is_utf8


def run_app(
    library: Library, stored: Stored | None, ascii_only: bool, today: date | None
) -> tuple[int, str]:
    """The exit code, and a line to print once the terminal is restored."""
    if not sys.stderr.isatty():  # which is where Textual draws
        sys.__stderr__ = sys.__stdout__  # type: ignore[misc]
    for name in ("COLUMNS", "LINES"):  # if exported, they would stand in for the window's size
        os.environ.pop(name, None)
    ascii_only = ascii_only or not locale_is_utf8()
    app = CreditlotApp(library, stored, ascii_only=ascii_only, today=today)
    gc.freeze()  # the imported modules live on, so the collector need not scan them
    try:
        asyncio.run(_run(app))
    except Exception as error:
        app.failure = app.failure or error
    finally:
        kept = app.main_screen.autosave.flush()
    notes = ["your unsaved edits will be offered at the next start"] if kept else []
    if app.failure is None:
        return app.return_code or 0, "".join(notes)
    return 70, "; ".join([report_crash(app.failure), *notes])


async def _run(app: CreditlotApp) -> None:
    if sys.platform != "win32":
        from textual.drivers import linux_driver

        def hang_up(*_: object) -> None:
            # In a thread, since this one may be halfway through a draft or stuck on a write.
            signal.signal(signal.SIGHUP, signal.SIG_IGN)
            threading.Thread(target=_keep_draft_and_end, args=(app,)).start()

        signal.signal(signal.SIGHUP, hang_up)
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
            asyncio.get_running_loop().add_signal_handler(number, app.exit, None, 128 + number)
        linux_driver.getincrementaldecoder = lambda _: _KeyDecoder  # type: ignore[attr-defined, assignment]
    await app.run_async()


def _keep_draft_and_end(app: CreditlotApp) -> None:
    try:
        app.main_screen.autosave.flush()
    finally:
        os._exit(128 + signal.SIGHUP)  # there is no terminal left to restore


class _KeyDecoder(codecs.IncrementalDecoder):
    """Textual's own stops on any byte that is not UTF-8, and spins at the end of input."""

    def __init__(self) -> None:
        super().__init__()
        self._decoder = codecs.getincrementaldecoder(locale.getpreferredencoding(False))("replace")

    def decode(self, input: bytes, final: bool = False) -> str:  # type: ignore[override]
        if not input:
            os.kill(os.getpid(), signal.SIGHUP)
        return self._decoder.decode(input, final)
