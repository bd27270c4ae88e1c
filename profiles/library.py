"""A folder of suppliers, with the shipped examples behind it."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from profiles.errors import InputError, Message, file_errors, quoted
from profiles.storage import history, profile_file
from profiles.storage.disk.locations import EXAMPLES, user_path
from profiles.storage.entries import LibraryEntry, find_entry, stem_for
from profiles.storage.merging import Renames, renamed_items
from profiles.storage.places import (
    Companion,
    Rewrite,
    book_path,
    changed_at,
    home_of,
    move_order_draft,
    moving_companions,
    profiles_in,
    stems_with_companions,
    version_of,
)
from profiles.storage.profile_file import Along, Stored
from profiles.storage.transaction import Files, locked
from profiles.supplier.profile import Profile, unused_name

if TYPE_CHECKING:
    from profiles.shop.folder import ShopFolder


class Library:
    def __init__(
        self, folder: Path, encoding: str | None = None, today: date | None = None
    ) -> None:
        self.folder = folder
        self.given_today = today
        self.encoding = encoding
        self.till = folder / ".shop"  # stands for a profile, where a sheet is the whole shop's
        self._read: dict[Path, tuple[object, LibraryEntry]] = {}

    @property
    def today(self) -> date:
        """Its profiles are priced as on this day."""
        return self.given_today or date.today()

    def entries(self) -> list[LibraryEntry]:
        """Saved suppliers by name, then the examples."""
        entries = map(self.entry, self.paths())
        return sorted(entries, key=lambda entry: (entry.is_example, entry.name.casefold()))

    def latest(self) -> Iterator[LibraryEntry]:
        """Saved suppliers, the last changed first. Each is read only when it is reached."""
        own = [path for path in self.paths() if path.parent == self.folder and path.exists()]
        return map(self.entry, sorted(own, key=os.path.getmtime, reverse=True))

    def entry(self, path: Path) -> LibraryEntry:
        version = version_of(path), self.today
        if path not in self._read or self._read[path][0] != version:
            try:
                entry = LibraryEntry(path, changed_at(path), self.load(path))
            except InputError as error:
                entry = LibraryEntry(path, changed_at(path), None, Message(error))
            self._read[path] = version, entry
        return self._read[path][1]

    def load(self, path: Path) -> Stored:
        stored = profile_file.load(path, self.encoding)
        return replace(stored, profile=stored.profile.on(self.today))

    def open(self, profile: str) -> Stored:
        """What PROFILE means on the command line: a path, a name or a file stem."""
        return self.locate(profile).require()

    def locate(self, profile: str) -> LibraryEntry:
        path = user_path(profile)
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a very long name)
            return self.entry(path)
        # A file stem needs only its own file read, and those of names that differ just in case.
        paths = self.paths()
        if any(profile == each.stem for each in paths):
            alike = [self.entry(each) for each in paths if each.stem.startswith(profile)]
            return find_entry(profile, alike)
        return find_entry(profile, self.entries())

    def copies_of(self, example: Stored) -> list[Path]:
        stem = re.compile(rf"{stem_for(example.profile.name)}(?:-\d+)*")
        return [p for p in self.paths() if p.parent == self.folder and stem.fullmatch(p.stem)]

    def add(self, profile: Profile, *, renumber: bool = False, data: bytes | None = None) -> Stored:
        """Save under a new file name. A name in use is refused or, with `renumber`, numbered."""
        with self._writing():
            name = self._free_name(profile.name, renumber=renumber)
            path = self._free_path(stem_for(name))
            verbatim = data if name == profile.name else None
            profile_file.write(replace(profile, name=name), path, over=None, data=verbatim)
        return self.load(path)

    def save(
        self,
        profile: Profile,
        over: Stored,
        renames: Renames | None = None,
        along: Along | None = None,
    ) -> Stored:
        """Save an opened profile, merged with colleagues' saves. An example becomes a copy.

        `along` records something in the same step, which `revert` takes back.
        """
        along = along or self._following_renames(over, profile, renames or {})
        if not over.is_example:
            return profile_file.save_merging(profile, over, self.encoding, renames or {}, along)
        saved = self.add(over.profile if along else profile, renumber=True)
        with self._writing(), moving_companions(self.folder, over.path.name, saved.path.name):
            move_order_draft(over.path, saved.path, self.folder)
        if along:
            name = saved.profile.name if profile.name == over.profile.name else profile.name
            return profile_file.save(replace(profile, name=name), saved.path, saved, along=along)
        return saved

    def duplicate(self, stored: Stored, name: str, *, renumber: bool = False) -> Stored:
        """Its items are the same products, with the same stock and sales. It has no orders."""
        copy = self.add(replace(stored.profile, name=name), renumber=renumber)
        with self._writing():
            mappings = Companion.MAPPINGS.read(home_of(stored.path, self.folder))
            Companion.MAPPINGS.write(copy.path, mappings)
        return copy

    def set_active(self, path: Path, item: str, *, active: bool) -> None:
        """Whether that supplier's item is ordered."""
        stored = self.load(path)
        self.save(stored.profile.with_active([item], active=active), stored)

    def companion_path(self, kind: Companion, profile: Path) -> Path:
        return kind.beside(home_of(profile, self.folder))

    def change_companion(self, kind: Companion, profile: Path, change: Rewrite) -> None:
        """Made to the file as it is under the lock, so that no colleague's change is lost."""
        home = home_of(profile, self.folder)
        with self._writing(home.parent):
            kind.write(home, change(kind.read(home)))

    def has_book(self, path: Path) -> bool:
        return book_path(path, self.folder).exists()

    def with_records(self) -> list[Path]:
        """The suppliers that have any."""
        names = Companion.BOOK.profile_names(self.folder)
        paths = (folder / name for folder in (self.folder, EXAMPLES) for name in names)
        return [path for path in paths if path.exists()]

    def shop(self, profile: Path | None = None) -> "ShopFolder":
        """The library's. A profile that lies elsewhere belongs to the shop of its own folder."""
        from profiles.shop.folder import ShopFolder  # slow to import, and seldom needed

        home = home_of(profile, self.folder).parent if profile else self.folder
        return ShopFolder(home.resolve(), self.encoding)

    def damage(self, profiles: Sequence[Path], today: date) -> list[InputError]:
        """In the records of the library's shop, and of these profiles' shops."""
        shops = dict.fromkeys(map(self.shop, [None, *profiles]))
        return [problem for shop in shops for problem in shop.problems(today)]

    def as_opened(self, path: Path, version: str) -> Stored:
        """The version of a file that a draft was begun on, to merge the draft against."""
        for each in (path, *(kept.path for kept in history.earlier_saves(path))):
            if (stored := self.entry(each).stored) and stored.version == version:
                return replace(stored, path=path)
        return Stored(Profile("unknown"), path, b"")

    def add_copy(self, source: Stored) -> Stored:
        """Copy a profile in: byte for byte, comments and all, unless it is in a code page."""
        return self.add(
            source.profile, renumber=True, data=None if source.in_code_page else source.data
        )

    def rename(self, stored: Stored, name: str) -> Stored:
        self.require_own(stored.path)
        if name == stored.profile.name:
            return stored
        self._free_name(name, renumber=False)
        renamed = profile_file.save(replace(stored.profile, name=name), stored.path, over=stored)
        if stem_for(name) == stored.path.stem:
            return renamed
        with self._writing():
            path = self._free_path(stem_for(name))
            history.move(stored.path, path, self.folder)
        move_order_draft(stored.path, path, self.folder)
        return replace(renamed, path=path)

    def revert(self, entry: LibraryEntry, old: Stored, today: date | None = None) -> Stored:
        """Bring an earlier save back. A broken file gets it as a copy.

        Sales stay on record, unless this goes straight back from learning them.
        """
        from profiles.shop.folder import with_a_save  # as above
        from profiles.shop.legacy.sales_file import going_back
        from profiles.shop.undoing import undo_with_a_revert

        if (now := entry.stored) is None:
            return self.add_copy(old)
        latest = [each for each in history.earlier_saves(now.path)[:1] if each.path == old.path]
        old_sales = self.companion_path(Companion.SALES, now.path)
        along = going_back(old.path, old_sales, is_latest=bool(latest))
        if number := latest and history.entry_that_made(now.data, latest[0]):
            undoing = partial(undo_with_a_revert, number)
            along = with_a_save(today or date.today(), self.encoding, {}, undoing)
        along = along or self._following_renames(now, old.profile, {})
        profile_file.save(old.profile, entry.path, now, old.data, along)
        return self.load(entry.path)

    def unpaid_bills(self, path: Path) -> int:
        """How many of its orders are not yet paid for, as far as that can be read."""
        with suppress(InputError):
            if self.has_book(path):
                book = self.shop(path).read(self.today).account(path).book
                return len({order.key for order, _ in book.owed(self.today)})
        return 0

    def delete(self, path: Path) -> history.Archived:
        self.require_own(path)
        with self._writing():
            return history.move_to_deleted(path, self.today)

    def deleted(self) -> list[tuple[history.Archived, str]]:
        """Each deleted profile with its supplier's name, newest first."""
        found = [(kept, self.entry(kept.path)) for kept in history.deleted_profiles(self.folder)]
        return [(kept, entry.name if entry.stored else kept.label) for kept, entry in found]

    def restore(self, kept: history.Archived) -> LibraryEntry:
        with self._writing():
            path = self._free_path(kept.label)
            history.move(kept.path, path, self.folder)
        return self.entry(path)

    def _following_renames(self, over: Stored, profile: Profile, known: Renames) -> Along | None:
        """It also migrates an earlier release's sales, which the history no longer keeps."""
        is_renamed = self.has_book(over.path) and renamed_items(over.profile, profile, known)
        if not (is_renamed or self.companion_path(Companion.SALES, over.path).exists()):
            return None
        from profiles.shop.folder import with_a_save  # as above

        following = with_a_save(date.today(), self.encoding, known, lambda *_: 0)

        def along(files: Files, before: Stored | None, saved: Stored) -> int:
            try:
                return following(files, before, saved)
            except InputError:  # the profile is saved alone, and a plan names the damaged file
                files.forget()
                return 0

        return along

    @contextmanager
    def _writing(self, folder: Path | None = None) -> Iterator[None]:
        folder = folder or self.folder
        with file_errors("write in", folder):
            folder.mkdir(parents=True, exist_ok=True)
            with locked(folder):
                yield

    def paths(self) -> list[Path]:
        with file_errors("read the folder", self.folder):
            return profiles_in(self.folder) + profiles_in(EXAMPLES)

    def _free_name(self, name: str, *, renumber: bool) -> str:
        taken = {entry.name for entry in self.entries() if not entry.is_example}
        if name in taken and not renumber:
            raise InputError(f"there is already a supplier named {quoted(name)}: pick another name")
        return unused_name(name, taken)

    def _free_path(self, stem: str) -> Path:
        # The examples' stems count as taken, so that they always mean the shipped files.
        stems = {path.stem for path in self.paths()} | stems_with_companions(self.folder)
        taken = {stem.casefold() for stem in stems}
        free, number = stem, 1
        while free.casefold() in taken:
            number += 1
            free = f"{stem}-{number}"
        return self.folder / f"{free}.toml"

    def require_own(self, path: Path) -> None:
        if path.parent == EXAMPLES:
            raise InputError("a shipped example stays as it is: duplicate it to make it yours")
        if path.parent != self.folder:
            raise InputError(f"{path} is not in the library: import it first")
