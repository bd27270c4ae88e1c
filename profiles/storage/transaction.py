"""Changes to several of a folder's files that are made together or not at all.

The new files are staged in the hidden folder, with a list of where they go. Moving the first into
place commits them all: if the writer then dies, readers look at the staged ones, and the next
writer moves them.
"""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from profiles.errors import InputError
from profiles.storage.disk import atomic
from profiles.storage.disk.access import copy_access, made
from profiles.storage.disk.locks import marker_of, take_lock

_LOCK_SECONDS = 10
_LIST = "moves.json"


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


class Files:
    """A folder's files, with the changes that wait for `commit`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.like: Path | None = None  # a new file is as open to colleagues as this one
        self.last_checks: list[Callable[[], None]] = []  # made once all is staged
        self._changes: dict[Path, bytes | None] = {}
        self._unfinished = _committed_moves(folder)

    def read(self, path: Path) -> bytes | None:
        if path in self._changes:
            return self._changes[path]
        if (staged := self._unfinished.get(path, path)) is None:
            return None
        for each in (staged, path):
            with suppress(FileNotFoundError, NotADirectoryError):
                return each.read_bytes()
        return None

    def within(self, folder: Path, pattern: str) -> list[Path]:
        coming = self._unfinished | self._changes
        paths = {*folder.glob(pattern), *(p for p in coming if p.parent == folder)}
        return sorted(p for p in paths if p.match(pattern) and coming.get(p, p) is not None)

    def write(self, path: Path, data: bytes | None) -> None:
        """None removes the file."""
        self._changes[path] = data

    def forget(self) -> None:
        self._changes = {}

    def commit(self) -> None:
        """The caller holds the folder's lock."""
        # A profile goes first, for those who open it in an editor.
        paths = sorted(
            self._changes, key=lambda p: (self._changes[p] is None, p.parent != self.folder)
        )
        if len(paths) == 1 and paths[0].parent == self.folder:
            with atomic.replacing(paths[0]) as file:
                file.write(self._changes[paths[0]] or b"")
                file.flush()
                self._check()
        elif paths:
            self._move_together(paths)
        self.forget()

    def _move_together(self, paths: list[Path]) -> None:
        staging = made(_staging(self.folder))
        moves = [(str(p.relative_to(self.folder)), self._changes[p] is not None) for p in paths]
        try:
            for number, path in enumerate(paths):
                self._stage(path, staging / str(number))
            atomic.write_file(staging / _LIST, json.dumps(moves).encode(), like=self.like)
            self._check()
            (staging / "0").replace(paths[0])
        except BaseException:
            with suppress(OSError):
                finish(self.folder)
            raise
        with suppress(OSError):  # it is committed, and the next writer will finish it
            finish(self.folder)

    def _stage(self, path: Path, staged: Path) -> None:
        if (data := self._changes[path]) is None:
            return
        made(path.parent)
        like = path if atomic.is_replaced(path) else self.like
        with staged.open("xb") as file:
            if like:
                copy_access(like, staged)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def _check(self) -> None:
        for check in self.last_checks:
            check()


def finish(folder: Path) -> bool:
    """Move what was committed and clear what was not. Whether there was any of the first."""
    moves, staging = _committed_moves(folder), _staging(folder)
    for path, staged in moves.items():
        with suppress(FileNotFoundError):
            staged.replace(path) if staged else path.unlink()
    for parent in {path.parent for path in moves}:
        atomic.sync_folder(parent)
    for path in [staging / _LIST, *staging.glob("*")]:  # the list first, or it would seem committed
        path.unlink(missing_ok=True)
    return bool(moves)


def as_committed(path: Path) -> bytes | None:
    """A file's new contents, where their writer has committed them but not moved them there."""
    with suppress(OSError):
        if staged := _committed_moves(path.parent).get(path):
            return staged.read_bytes()
    return None


def _staging(folder: Path) -> Path:
    return folder / ".creditlot" / "staged"


def _committed_moves(folder: Path) -> dict[Path, Path | None]:
    """Each file's staged one, or None where it is to be removed."""
    staging = _staging(folder)
    try:
        moves = json.loads((staging / _LIST).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return {}
    if (staging / "0").exists():
        return {}
    return {
        folder / name: staging / str(number) if is_written else None
        for number, (name, is_written) in enumerate(moves)
        if not Path(name).is_absolute() and ".." not in Path(name).parts
    }
