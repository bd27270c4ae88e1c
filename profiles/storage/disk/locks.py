"""Locks that end with the process that holds them, on any file system."""

import errno
import os
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from profiles.storage.disk.atomic import PARTIAL_SUFFIX

_ANYONE = 0o666
_MARKERS_ONLY = "no-locks"  # a file that has every writer in its folder use the marker
_NO_LOCKS = (errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)


class Lock(Protocol):
    def release(self) -> None: ...


def take_lock(path: Path, *, wait: float = 0) -> Lock | None:
    """None if another process still holds it after `wait` seconds.

    Where the file system has no locks, a marker file names the holder. Its death can be seen only
    on its own machine.
    """
    from filelock import Timeout  # slow to import, and few runs need it

    try:
        if not path.with_name(_MARKERS_ONLY).exists() and (lock := _system_lock(path, wait)):
            return lock
        from filelock import SoftFileLock

        marker = SoftFileLock(marker_of(path), mode=0o644, thread_local=False)
        marker.acquire(timeout=wait, poll_interval=0.01)
    except Timeout:
        return None
    return marker


def _system_lock(path: Path, wait: float) -> Lock | None:
    """None where the file system has no locks."""
    from filelock import FileLock

    lock = FileLock(path, mode=_ANYONE, thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire(timeout=wait, poll_interval=0.01)
    except OSError as error:
        if error.errno == errno.ENOLCK:  # on NFS this may pass, while a colleague holds the lock
            switch = path.with_name(_MARKERS_ONLY)
            mend = f"try again or, if this share never has any, make {switch}"
            raise OSError(error.errno, f"no lock is available: {mend}") from None
        if error.errno in _NO_LOCKS:
            with suppress(OSError, NotImplementedError):
                # filelock overrides the umask only on a file that it locks
                path.chmod(_ANYONE, follow_symlinks=False)
        elif error.errno != errno.EACCES or not path.exists() or _has_locks(path.parent):
            raise
        return None
    return lock


def _has_locks(folder: Path) -> bool:
    """Tried on a new file, for when a colleague's umask has closed the lock file itself."""
    probe = folder / f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}"
    try:
        if lock := _system_lock(probe, 0):
            lock.release()
        return lock is not None
    finally:
        probe.unlink(missing_ok=True)


def marker_of(lock: Path) -> Path:
    return lock.with_name(f"{lock.name}-holder")
