"""Earlier saves and deleted profiles, kept in the library's hidden folder."""

import os
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from profiles.storage.disk.access import made
from profiles.storage.disk.atomic import sweep_partials, write_file
from profiles.storage.places import contents, moving_companions

KEPT_SAVES = 20
_STAMP = "%Y%m%dT%H%M%S.%fZ"
_SAVE, _LEARNED = "save", "learned"
_PINNED = "original"  # never dropped: it has comments, or was in a code page


class Archived(NamedTuple):
    """An earlier save or a deleted profile, named by when it was archived."""

    path: Path
    when: datetime
    label: str

    @property
    def kind(self) -> str:
        return self.label.partition("-")[0]


def earlier_saves(path: Path) -> list[Archived]:
    """Newest first."""
    return _listing(_history_of(Path(os.path.realpath(path))))


def deleted_profiles(folder: Path) -> list[Archived]:
    """Newest first. Each label is the file's old stem."""
    return _listing(folder / ".creditlot" / "deleted")


def keep(
    path: Path, data: bytes, *, for_good: bool, entry: int | None = None, after: bytes = b""
) -> None:
    """Archive a file's contents before it is replaced, and drop the oldest beyond the limit.

    Where the journal's `entry` replaces it with `after`, going straight back undoes that entry.
    Of what one such entry wrote and the next replaced, only the latest is kept: the history is for
    people's edits. The caller holds the library's lock.
    """
    folder = made(_history_of(path))
    sweep_partials(folder, older_than=0)
    saves, kind = _listing(folder), _PINNED if for_good else _SAVE
    is_learned = entry is not None and any(entry_that_made(data, n) is not None for n in saves[:1])
    stale = []
    if saves and contents(saves[0].path) == data:  # the last save failed, or changed nothing
        kind = _PINNED if saves[0].kind == _PINNED else kind
        is_learned = is_learned and saves[0].kind == _LEARNED
        stale = saves[:1]
    kind = _LEARNED if is_learned and kind == _SAVE else kind
    label = kind if entry is None else f"{kind}-{entry}-{crc32(after):08x}"
    write_file(_next_in(folder, label, datetime.now(UTC)), data, like=path)
    stale += [each for each in saves if each.kind == _LEARNED]
    others = [each for each in _listing(folder) if each.kind == _SAVE and each not in stale]
    for old in stale + others[KEPT_SAVES:]:
        with suppress(OSError):
            old.path.unlink()
            old.path.with_suffix(".sales").unlink()  # which earlier releases kept with it


def entry_that_made(data: bytes, newest: Archived) -> int | None:
    """The journal's entry that replaced the newest save with these contents. 0 is a recipe."""
    _, *entry = newest.label.split("-")
    return int(entry[0]) if entry[1:] == [f"{crc32(data):08x}"] and entry[0].isdigit() else None


def move_to_deleted(path: Path, today: date) -> Archived:
    deleted = made(path.parent / ".creditlot" / "deleted")
    now = datetime.combine(today, datetime.now().time()).astimezone(UTC)
    move(path, _next_in(deleted, path.stem, now), path.parent)
    return _listing(deleted)[0]


def deleted_on(folder: Path, file: str) -> date | None:
    found = (each for each in deleted_profiles(folder) if each.path.name == file)
    return next((each.when.astimezone().date() for each in found), None)


def move(source: Path, target: Path, folder: Path) -> None:
    """Move a profile within a library, and its companions and earlier saves with it."""
    with moving_companions(folder, source.name, target.name):
        source.rename(target)
    with suppress(OSError):
        _history_of(folder / source.name).rename(_history_of(folder / target.name))


def _history_of(path: Path) -> Path:
    return path.parent / ".creditlot" / "history" / path.name


def _next_in(folder: Path, label: str, now: datetime) -> Path:
    # Colleagues' clocks differ, but a later save must still sort last.
    after = [kept.when + timedelta(microseconds=1) for kept in _listing(folder)[:1]]
    return folder / f"{max([now, *after]).strftime(_STAMP)}-{label}.toml"


def _listing(folder: Path) -> list[Archived]:
    found = []
    for path in folder.glob("*.toml"):
        stamp, _, label = path.stem.partition("-")
        with suppress(ValueError):
            when = datetime.strptime(stamp, _STAMP).replace(tzinfo=UTC)
            found.append(Archived(path, when, label))
    return sorted(found, reverse=True)
