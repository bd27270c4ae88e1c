"""Where a supplier's companion files and order draft are, and how they follow its profile."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path
from typing import TypeAlias
from zlib import crc32

from profiles.storage.disk.access import made
from profiles.storage.disk.atomic import write_file
from profiles.storage.disk.locations import EXAMPLES, state_folder

Rewrite: TypeAlias = Callable[[bytes | None], bytes | None]  # old to new; None is no file


class Companion(Enum):
    """A file that belongs to one profile, and is shared as that is: its folder and suffix."""

    BOOK = "books", ".json"
    SALES = "sales", ".npz"  # until the shop is migrated
    MAPPINGS = "mappings", ".json"

    def beside(self, profile: Path) -> Path:
        folder, suffix = self.value
        return profile.parent / ".creditlot" / folder / f"{profile.name}{suffix}"

    def profile_names(self, library: Path) -> list[str]:
        """Of the profiles that have one, or had."""
        pattern = self.beside(library / "*")
        return sorted(path.stem for path in pattern.parent.glob(pattern.name))

    def read(self, profile: Path) -> bytes | None:
        return contents(self.beside(profile))

    def write(self, profile: Path, data: bytes | None) -> None:
        """The caller holds the folder's lock. A new file is as open as its profile."""
        path = self.beside(profile)
        if data is None:
            path.unlink(missing_ok=True)
        else:
            made(path.parent)
            write_file(path, data, like=profile if profile.exists() and not path.exists() else None)


def profiles_in(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.exists() else []
    return [p for p in paths if p.suffix.lower() == ".toml" and not p.name.startswith((".", "~$"))]


def version_of(path: Path) -> object:
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


def changed_at(path: Path) -> float:
    """0 for a file that is not there."""
    with suppress(OSError, ValueError):
        return path.stat().st_mtime
    return 0


def contents(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def home_of(profile: Path, library: Path) -> Path:
    """The path that a profile's companions are beside. An example's are in the user's library."""
    return library / profile.name if profile.parent == EXAMPLES else Path(os.path.realpath(profile))


def book_path(profile: Path, library: Path) -> Path:
    return Companion.BOOK.beside(home_of(profile, library))


def stems_with_companions(library: Path) -> set[str]:
    """They may outlast a profile that was removed by hand. No new supplier may inherit them."""
    return {Path(name).stem for kind in Companion for name in kind.profile_names(library)}


@contextmanager
def moving_companions(library: Path, old_name: str, new_name: str) -> Iterator[None]:
    """Around the move of a profile: if the process is killed, either name still has them."""
    pairs = [
        (kind.beside(library / old_name), kind.beside(library / new_name)) for kind in Companion
    ]
    moves = [(old, new) for old, new in pairs if old.exists()]
    try:
        for old, new in moves:
            write_file(new, old.read_bytes(), like=old)
        yield
    except Exception:
        for _, new in moves:
            new.unlink(missing_ok=True)
        raise
    for old, _ in moves:
        old.unlink()


def order_draft_path(profile: Path, library: Path) -> Path:
    """This user's own draft of counts and lines for a supplier."""
    key = crc32(b"%b\0%b" % (bytes(profile), bytes(library)))
    return state_folder() / "order-drafts" / f"{profile.stem[:48]}-{key:08x}.json"


def move_order_draft(old: Path, new: Path, library: Path) -> None:
    """When their supplier's file gets another name."""
    with suppress(OSError):
        order_draft_path(old, library).replace(order_draft_path(new, library))
