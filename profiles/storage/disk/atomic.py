"""Files that appear whole or not at all."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from profiles.storage.disk.access import copy_access

PARTIAL_SUFFIX = ".creditlot-partial"
_A_DAY = 86_400


@contextmanager
def replacing(path: Path, *, like: Path | None = None, durable: bool = True) -> Iterator[BinaryIO]:
    """Write beside a file, and take its place only if the block ends well.

    A symlink is followed. The file keeps its mode, group and ACL, or takes those of
    `like`; a new one obeys the umask. `durable` also outlasts a power cut.
    """
    target = Path(os.path.realpath(path))
    if is_replaced(target):
        like = like or target
    sweep_partials(target.parent)
    partial = target.with_name(f".{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    try:
        with partial.open("xb") as file:
            if like:
                copy_access(like, partial)
            yield file
            file.flush()
            if durable:
                os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    if durable:
        sync_folder(target.parent)


def is_replaced(path: Path) -> bool:
    """Whether there is a file to replace. One that may not be is refused."""
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "it is not a regular file")
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    return path.exists()


def write_file(path: Path, data: bytes, *, like: Path | None = None, durable: bool = True) -> None:
    with replacing(path, like=like, durable=durable) as file:
        file.write(data)


def sweep_partials(folder: Path, older_than: float = _A_DAY) -> None:
    """Clear what killed writers left. A day's wait spares any that is still running."""
    with suppress(OSError):
        for partial in folder.glob(f".*{PARTIAL_SUFFIX}"):
            with suppress(OSError):
                if not older_than or time.time() - partial.stat().st_mtime > older_than:
                    partial.unlink()


def sync_folder(folder: Path) -> None:
    with suppress(OSError):  # not every file system can
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
