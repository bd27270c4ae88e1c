"""The hidden folder beside a set of profiles: their lock, earlier saves and deleted files."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from profiles.atomic import PARTIAL_SUFFIX, copy_access, write_file
from profiles.errors import InputError

KEPT_SAVES = 20
_STAMP = "%Y%m%dT%H%M%S.%fZ"
_PINNED = "original"
_LOCK_SECONDS = 10


class Kept(NamedTuple):
    """An earlier save or a deleted profile, named by when it was set aside."""

    path: Path
    when: datetime
    label: str


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One writer at a time in a folder. The system frees the lock if its holder dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(_made(folder / ".creditlot") / "lock", mode=0o666)
    try:
        lock.acquire(timeout=_LOCK_SECONDS, poll_interval=0.01)
    except Timeout:
        raise InputError(f"someone else is still saving in {folder}: try again") from None
    try:
        _sweep_partials(folder)
        yield
    finally:
        lock.release()


def earlier_saves(path: Path) -> list[Kept]:
    """Newest first."""
    return _listing(_history_of(Path(os.path.realpath(path))))


def deleted_profiles(folder: Path) -> list[Kept]:
    """Newest first. Each label is the file's old stem."""
    return _listing(folder / ".creditlot" / "deleted")


def keep(path: Path, data: bytes, *, for_good: bool) -> None:
    """Set a file's contents aside before it is replaced, and drop the oldest beyond the limit."""
    history = _made(_history_of(path))
    write_file(_next_in(history, _PINNED if for_good else "save"), data, like=path)
    for old in [kept for kept in _listing(history) if kept.label != _PINNED][KEPT_SAVES:]:
        with suppress(OSError):
            old.path.unlink()


def set_aside(path: Path) -> Kept:
    deleted = _made(path.parent / ".creditlot" / "deleted")
    move(path, _next_in(deleted, path.stem), path.parent)
    return _listing(deleted)[0]


def move(source: Path, target: Path, folder: Path) -> None:
    """Move a profile within a library, and its earlier saves with it."""
    source.rename(target)
    with suppress(OSError):
        _history_of(folder / source.name).rename(_history_of(folder / target.name))


def _history_of(path: Path) -> Path:
    return path.parent / ".creditlot" / "history" / path.name


def _made(folder: Path) -> Path:
    """A folder as open to colleagues as the one that holds it, whatever this user's umask."""
    if not folder.is_dir():
        if ".creditlot" in folder.parent.parts:
            _made(folder.parent)
        folder.mkdir(exist_ok=True)
        copy_access(folder.parent, folder)
    return folder


def _next_in(folder: Path, label: str) -> Path:
    # Colleagues' clocks differ, but a later save must still sort last.
    after = [kept.when + timedelta(microseconds=1) for kept in _listing(folder)[:1]]
    return folder / f"{max([datetime.now(UTC), *after]).strftime(_STAMP)}-{label}.toml"


def _listing(folder: Path) -> list[Kept]:
    found = []
    for path in folder.glob("*.toml"):
        stamp, _, label = path.stem.partition("-")
        with suppress(ValueError):
            found.append(Kept(path, datetime.strptime(stamp, _STAMP).replace(tzinfo=UTC), label))
    return sorted(found, reverse=True)


def _sweep_partials(folder: Path) -> None:
    """Clear what killed writers left. A day's wait spares any export that is still running."""
    for partial in folder.glob(f".*{PARTIAL_SUFFIX}"):
        with suppress(OSError):
            if datetime.now(UTC).timestamp() - partial.stat().st_mtime > 86_400:
                partial.unlink()
