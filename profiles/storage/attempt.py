"""One run of a command, which may be killed after its save and before its answer.

A note of its entries is saved with them, and removed once it has answered. The run holds a lock
beside the note, so the same command can tell a dead run's note from that of one still going.
"""

import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from profiles.storage.disk.access import made
from profiles.storage.disk.locks import Lock, take_lock
from profiles.storage.transaction import Files

_KEPT_SECONDS = 7 * 86_400


class Attempt:
    def __init__(self, words: Iterable[str]) -> None:
        self._words = sorted(word.casefold() for word in words if word != "--json")
        self._name = ""
        self._note: Path | None = None
        self._lock: Lock | None = None
        self.repeats = range(0)  # the entries that a dead run of it saved

    @property
    def is_noted(self) -> bool:
        return self._note is not None

    def take_over(self, folder: Path, *circumstances: object) -> range:
        """The entries of a dead run in like circumstances. The caller holds the folder's lock."""
        self._name = f"{zlib.crc32(repr((self._words, circumstances)).encode()):08x}"
        for path in sorted(_notes_in(folder).glob("*")):
            with suppress(OSError, ValueError):
                note = path.with_suffix("")
                if not note.exists() or note.stat().st_mtime < time.time() - _KEPT_SECONDS:
                    path.unlink()
                elif path == note and path.name.startswith(self._name) and self._hold(note):
                    if note.exists():  # else it has answered in this very moment
                        return range(*map(int, note.name.split("-")[1:]))
                    self.release()
        return range(0)

    def note(self, files: Files, entries: range) -> None:
        note = made(_notes_in(files.folder)) / f"{self._name}-{entries.start}-{entries.stop}"
        if self._hold(note):
            files.write(note, b"")

    def answered(self) -> None:
        """From here on, the same command is a new one."""
        if self._note:
            with suppress(OSError):
                self._note.unlink()

    def release(self) -> None:
        if self._lock:
            self._lock.release()
        self._note = self._lock = None

    def _hold(self, note: Path) -> bool:
        self.release()
        self._lock = take_lock(note.with_suffix(".lock"))
        self._note = note if self._lock else None
        return self.is_noted


def _notes_in(folder: Path) -> Path:
    return folder / ".creditlot" / "unanswered"
