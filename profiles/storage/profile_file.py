"""Loading and saving one profile's file, without ever losing someone else's change."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeAlias

from profiles.errors import InputError, Message, at, file_errors
from profiles.storage import history
from profiles.storage.disk.decoding import detect
from profiles.storage.disk.locations import EXAMPLES
from profiles.storage.merging import Renames, merge
from profiles.storage.places import contents
from profiles.storage.transaction import Files, as_committed, locked
from profiles.supplier import document
from profiles.supplier.changes import Change, changes
from profiles.supplier.profile import Profile
from profiles.supplier.toml_text import has_comments

MOST_BYTES = 10_000_000
_DISPUTES_NAMED = 10
_CHANGED = "{} has changed since it was opened, so it was not saved"
_TOO_LARGE = f"this is over {MOST_BYTES // 1_000_000} MB, the most for a profile"


@dataclass(frozen=True)
class Stored:
    """A profile, and the file as it was when read."""

    profile: Profile
    path: Path
    data: bytes  # empty where that version is no longer known
    has_comments: bool = False
    in_code_page: bool = False
    notice: str | None = None
    came_in: Sequence[Change] = ()  # from colleagues, in the save that gave this

    @property
    def is_example(self) -> bool:
        return self.path.parent == EXAMPLES

    @cached_property
    def version(self) -> str:
        from hashlib import sha256  # slow to import, and only a draft needs it

        return sha256(self.data).hexdigest()


# From the profile before and after a save, it stages other files, and gives its journal entry or 0.
Along: TypeAlias = Callable[[Files, Stored | None, Stored], int]


class ChangedOnDisk(InputError):
    """The file is no longer the version that a save was based on."""


class Disputed(ChangedOnDisk):
    """A colleague has changed some of the same values."""

    def __init__(self, theirs: Stored, disputes: Sequence[Change]) -> None:
        values = "; ".join(
            f"{what} ({their or 'blank'} in the file, {my or 'blank'} here)"
            for what, their, my in disputes[:_DISPUTES_NAMED]
        )
        super().__init__(
            f"nothing was saved, since someone has just changed the same values in {theirs.path}: "
            f"{values}. Run this again to replace theirs"
        )
        self.theirs, self.disputes = theirs, disputes


def load(path: Path, encoding: str | None = None) -> Stored:
    with file_errors("read", path):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a profile's file")
        if (data := as_committed(path)) is None:
            with path.open("rb") as file:
                data = file.read(min(os.fstat(file.fileno()).st_size, MOST_BYTES) + 1)
    return parse(data, path, encoding)


@lru_cache(maxsize=32)  # a change reads its profiles, and then again under the lock
def parse(data: bytes, path: Path, encoding: str | None) -> Stored:
    with at(path):
        if len(data) > MOST_BYTES:
            raise InputError(_TOO_LARGE)
        # Saves are UTF-8, so a named encoding is only for the profiles that are not.
        is_utf8 = b"\0" not in data and data.decode("utf-8", "ignore").encode() == data
        found = detect(lambda: [data], None if is_utf8 else encoding)
        text = data.decode(found.name)
        notice = found.notice and Message(path.name, " is ", found.notice)
        legacy = not found.name.lower().startswith("utf")
        return Stored(document.parse(text), path, data, has_comments(text), legacy, notice)


def save(
    profile: Profile,
    path: Path,
    over: Stored | None,
    data: bytes | None = None,
    along: Along | None = None,
) -> Stored:
    """Write a profile, if the file is still as `over` saw it (with None: still absent).

    `data` is the profile's own file, where that is to be copied with its comments.
    `along` changes other files in the same step.
    """
    with file_errors("save", path), locked(Path(os.path.realpath(path)).parent):
        return write(profile, path, over, data, along)


def save_merging(
    profile: Profile, over: Stored, encoding: str | None, renames: Renames, along: Along | None
) -> Stored:
    """Save an opened profile, together with whatever colleagues have saved since."""
    path = over.path
    with file_errors("save", path), locked(Path(os.path.realpath(path)).parent):
        if contents(path) == over.data:
            return write(profile, path, over, along=along)
        if not over.data:
            raise ChangedOnDisk(_CHANGED.format(path))
        try:
            theirs = load(path, encoding)
            merged = merge(over.profile, profile, theirs.profile, (), renames)
        except InputError as error:
            raise ChangedOnDisk(f"{path} has changed, and cannot be merged: ", error) from None
        if merged.disputes:
            raise Disputed(theirs, merged.disputes)
        saved = theirs
        if along or merged.profile != theirs.profile:
            saved = write(merged.profile, path, theirs, along=along)
        return replace(saved, came_in=changes(profile, saved.profile))


def write(
    profile: Profile,
    path: Path,
    over: Stored | None,
    data: bytes | None = None,
    along: Along | None = None,
) -> Stored:
    """`save`, for a caller that holds the folder's lock."""
    files = Files(Path(os.path.realpath(path)).parent)
    saved = Stored(profile, path, data or encode(profile))
    stage(files, saved, over, (along and along(files, over, saved)) or None)
    files.commit()
    return saved


def stage(files: Files, saved: Stored, over: Stored | None, entry: int | None = None) -> None:
    """To be saved with the other `files`, and with that `entry` of the journal."""
    target = Path(os.path.realpath(saved.path))

    def check() -> None:
        if over and contents(target) == over.data:
            for_good = over.has_comments or over.in_code_page
            history.keep(target, over.data, for_good=for_good, entry=entry, after=saved.data)
        # Text editors take no lock, so check for their changes as late as possible.
        if contents(target) != (over.data if over else None):
            raise ChangedOnDisk(_CHANGED.format(saved.path))

    if not over or saved.data != over.data or not entry:
        files.write(target, saved.data)
    files.last_checks.append(check)


def encode(profile: Profile) -> bytes:
    data = document.dump(profile).encode("utf-8", "replace")
    if len(data) > MOST_BYTES:
        raise InputError(_TOO_LARGE)
    return data
