"""Unsaved edits, kept where only this user can see them, until they are saved or given up.

A window holds a lock on its draft for as long as it lives. A draft that can be
locked has lost its window, and may be offered to the next.
"""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from engine import Item
from profiles.errors import InputError
from profiles.storage.disk.atomic import write_file
from profiles.storage.disk.locations import state_folder
from profiles.storage.disk.locks import Lock, take_lock
from profiles.supplier.edits import Edits, TypedSupplier, TypedTiers
from profiles.supplier.events import Event
from profiles.values.stated import Stated, stated_of
from profiles.values.typed import Typed, read_own, read_tier, stored_values

_FORMAT = 4


class ProfileDraft(NamedTuple):
    edits: Edits
    item_row: int
    path: Path  # of the profile that was being edited
    version: str  # of that file when it was opened


class DraftFile:
    """One window's place for its draft."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{os.urandom(8).hex()}.json"
        self._lock: Lock | None = None

    def claim(self) -> bool:
        if self._lock is None:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = take_lock(self.path.with_suffix(".lock"))
        return self._lock is not None

    def write(self, draft: ProfileDraft) -> None:
        edits = draft.edits
        contents = {
            "format": _FORMAT,
            "path": str(draft.path),
            "version": draft.version,
            "item_row": draft.item_row,
            "saved_names": list(edits.saved_names.items()),
            "supplier": edits.supplier.texts,
            "tiers": [row.raw for row in edits.tier_rows.rows],
            "items": [
                {"typed": item.raw} if isinstance(item, Typed) else stored_values(item)
                for item in edits.items
            ],
            "events": [(str(first), str(last), *rest) for first, last, *rest in edits.events],
        }
        self.claim()
        write_file(self.path, json.dumps(contents, default=str).encode(), durable=False)

    def read(self) -> ProfileDraft | None:
        """None for a damaged draft or a later release's, which stays where it is."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError, InputError):
            contents = json.loads(self.path.read_bytes())
            if (version := contents["format"]) in (1, 2, 3, _FORMAT):
                items = [_item(stored, version) for stored in contents["items"]]
                tiers = TypedTiers(tuple(map(read_tier, contents["tiers"])))
                saved_names = dict(contents.get("saved_names", ()))
                events = tuple(_event(*stored) for stored in contents.get("events", ()))
                supplier = TypedSupplier(contents["supplier"])
                edits = Edits(supplier, tiers, tuple(items), saved_names, events)
                path = Path(contents["path"])
                return ProfileDraft(edits, contents["item_row"], path, contents["version"])
        return None

    def discard(self) -> None:
        if self._lock is not None:
            self.path.unlink(missing_ok=True)
            self.release()
            self.path.with_suffix(".lock").unlink(missing_ok=True)

    def release(self) -> None:
        if self._lock is not None:
            self._lock.release()
            self._lock = None


def _item(stored: dict[str, Any], version: int) -> Stated | Typed[Stated]:
    if "typed" in stored:
        return read_own(stored["typed"])
    return stated_of(Item(**stored)) if version == 1 else read_own(stored).require()


def _event(first: str, last: str, change: float, rows: list[int]) -> Event[int]:
    return Event(date.fromisoformat(first), date.fromisoformat(last), change, tuple(rows))


def abandoned_drafts() -> Iterator[tuple[DraftFile, ProfileDraft, float]]:
    """Drafts with no window, newest first, each claimed, with the time of its last edit."""
    dated = []
    for path in draft_paths():
        with suppress(OSError):
            dated.append((path.stat().st_mtime, path))
    for edited, path in sorted(dated, reverse=True):
        file = DraftFile(path)
        with suppress(OSError):
            if file.claim() and (draft := file.read()):
                yield file, draft, edited
            else:
                file.release()


def any_drafts() -> bool:
    """A quick look, without the cost of locks."""
    return bool(draft_paths())


def draft_paths() -> list[Path]:
    return sorted(_folder().glob("*.json"))


def _folder() -> Path:
    return state_folder() / "drafts"
