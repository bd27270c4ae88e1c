"""The hidden folder beside a set of profiles, and the lock in it that writers take in turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from profiles.errors import InputError
from profiles.storage.disk.access import made
from profiles.storage.disk.locks import marker_of, take_lock
from profiles.storage.transaction import finish

_LOCK_SECONDS = 10


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """One writer at a time in a folder. The system frees the lock if its holder dies.

    It gives whether the last holder died after a commit, which has now been finished.
    """
    path = made(folder / ".creditlot") / "lock"
    lock = take_lock(path, wait=_LOCK_SECONDS)
    if lock is None:
        stuck = f", or if nobody is, delete {marker_of(path)}" if marker_of(path).exists() else ""
        raise InputError(f"someone else is still saving in {folder}: try again{stuck}")
    try:
        yield finish(folder)
    finally:
        lock.release()
