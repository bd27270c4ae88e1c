"""Journal format 1: an entry a line, as JSON, and a file a year. docs/formats.md describes it.

So that years of entries do not slow the day, an opening holds the ledger as it stood after one of
them, from some day on. It says nothing that the entries do not, and is passed over if it does not
fit them. Older ones are kept too, ever further apart, for what has to reach further back.
"""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import islice
from pathlib import Path
from typing import TypeVar

import msgspec

from engine import ModelError
from profiles.errors import InputError
from profiles.shop.entries import Entry
from profiles.shop.ledger import Ledger
from profiles.storage.transaction import Files

Stored = TypeVar("Stored")

FORMAT = 1
_OPENINGS_FORMAT = 2  # any change to `Ledger` or `Lots` needs a new one. Others are passed over
_HEADER = b'{"format":%d}\n' % FORMAT
_DAMAGE = (msgspec.DecodeError, ValueError, ModelError, OverflowError, RecursionError)


class _Versioned(msgspec.Struct):
    format: int


class Opening(msgspec.Struct, frozen=True):
    since: date
    entries: int  # how many it adds up
    file: str  # that has the last of them
    size: int  # of that file then, in bytes
    checksum: int  # of `entries`, those bytes, and the ledger's


class _Openings(_Versioned):
    openings: list[Opening]  # the oldest first


_AT_THE_START = Opening(date.min, 0, "", 0, 0)


def damaged(place: object, how: object) -> InputError:
    mend = "It is left as it is: mend it, or restore it from a backup"
    return InputError(f"{place} is damaged (", how, f"). {mend}")


def decoded(data: bytes, kind: type[Stored], place: object, latest: int = FORMAT) -> Stored:
    """Any of the shop's JSON. What cannot be read is never written over."""
    try:
        found = msgspec.json.decode(data, type=kind)
    except _DAMAGE as error:
        raise damaged(place, str(error)[:120]) from None
    if getattr(found, "format", latest) > latest:
        raise InputError(f"{place} is from a later creditlot: upgrade to read it")
    return found


class Journal:
    def __init__(self, files: Files, folder: Path) -> None:
        self._files, self.folder = files, folder
        self._list = folder / "opening.json"

    def read(self, day: date, entry: float) -> tuple[Opening, bytes, list[Entry]]:
        """The latest opening before that day and entry, its ledger, and the entries after it."""
        paths = self._paths()
        for opening in reversed(self.openings()):
            if opening.since <= day and opening.entries < entry:
                with suppress(InputError, ValueError):
                    first, *later = paths[paths.index(self.folder / opening.file) :]
                    content = self._files.read(first) or b""
                    ledger = self._files.read(self._path_of(opening.since)) or b""
                    before = zlib.crc32(memoryview(content)[: opening.size], opening.entries)
                    if zlib.crc32(ledger, before) == opening.checksum:
                        tail = [(first, _HEADER + content[opening.size :]), *self._contents(later)]
                        return opening, ledger, _entries(tail, opening.entries)
        return _AT_THE_START, b"{}", _entries(self._contents(paths), 0)

    def openings(self) -> list[Opening]:
        with suppress(InputError):
            data = self._files.read(self._list) or b""
            listed = decoded(data, _Openings, self._list, _OPENINGS_FORMAT)
            return listed.openings if listed.format == _OPENINGS_FORMAT else []
        return []

    def place_of(self, entry: int) -> str:
        return next(islice(_lines(self._contents(self._paths())), entry - 1, None))[1]

    def add(self, entries: list[Entry]) -> None:
        """A first batch from years ago, as a migration's is, stays out of this year's file."""
        lines, today = msgspec.json.Encoder().encode_lines(entries), entries[0].recorded
        this_years, first = (
            self.folder / f"journal-{day.year:04}.jsonl"
            for day in (today, min(today, *(entry.day for entry in entries)))
        )
        path = max([*paths, this_years]) if (paths := self._paths()) else first
        before = self._files.read(path) or _HEADER
        self._files.write(path, b"".join([before, b"" if before.endswith(b"\n") else b"\n", lines]))
        if path < this_years:
            self._files.write(this_years, _HEADER)

    def open_with(self, ledger: Ledger, entries: int) -> Opening:
        """`ledger` must add up all the entries so far. It counts once it is among those kept."""
        ((path, content),), data = self._contents(self._paths()[-1:]), msgspec.json.encode(ledger)
        self._files.write(self._path_of(ledger.since), data)
        checksum = zlib.crc32(data, zlib.crc32(content, entries))
        return Opening(ledger.since, entries, path.name, len(content), checksum)

    def keep(self, openings: list[Opening]) -> None:
        kept = [self._path_of(each.since) for each in openings]
        for path in set(self._files.within(self.folder / "openings", "*.json")) - set(kept):
            self._files.write(path, None)
        if kept or self._files.read(self._list) is not None:
            listed = msgspec.json.encode(_Openings(_OPENINGS_FORMAT, openings))
            self._files.write(self._list, listed)

    def _path_of(self, since: date) -> Path:
        return self.folder / "openings" / f"{since}.json"

    def _paths(self) -> list[Path]:
        return self._files.within(self.folder, "journal-????.jsonl")

    def _contents(self, paths: list[Path]) -> list[tuple[Path, bytes]]:
        return [(path, self._files.read(path) or b"") for path in paths]


def require_readable(entry: Entry) -> None:
    try:
        msgspec.json.decode(msgspec.json.encode(entry), type=Entry)
    except _DAMAGE:
        raise InputError("a figure or a date is too large for the journal") from None


def _entries(contents: list[tuple[Path, bytes]], before: int) -> list[Entry]:
    entries: list[Entry] = []
    for line, place in _lines(contents):
        entries.append(decoded(line, Entry, place))
        if (found := entries[-1].number) != (wanted := before + len(entries)):
            raise InputError(
                f"{place} is entry {found}, where {wanted} should be. It is left as it is: "
                "put back what is missing, or restore it from a backup"
            )
    return entries


def _lines(contents: list[tuple[Path, bytes]]) -> Iterator[tuple[bytes, str]]:
    """Each entry's, and where it is."""
    for path, content in contents:
        header, *lines = content.split(b"\n")
        decoded(header, _Versioned, f"line 1 of {path}")
        yield from ((x, f"line {n} of {path}") for n, x in enumerate(lines, 2) if x.strip())
