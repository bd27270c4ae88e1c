"""The journal in memory: its entries, the new ones, and the ledger that they add up to."""

import getpass
from collections.abc import Iterable
from datetime import date
from functools import cache
from math import inf

from profiles.errors import InputError
from profiles.shop.entries import Entry, Fact, Undone, undone_among
from profiles.shop.journal import Journal, damaged, decoded, require_readable
from profiles.shop.ledger import Ledger


class Bookkeeping:
    def __init__(self, journal: Journal, today: date) -> None:
        self.journal, self.today = journal, today
        self.new: list[Entry] = []  # since it was read
        self._last = inf  # of the saved entries that count
        self._read_journal(today, inf)

    @property
    def entries_so_far(self) -> int:
        return self.opening.entries + len(self.entries)

    @property
    def is_whole(self) -> bool:
        return not self.opening.entries

    def reach(self, day: date = date.max, entry: float = inf) -> None:
        """Read from further back, if that day or entry is before what the ledger holds."""
        since, before = self.opening.since, self.opening.entries
        if day < since or entry <= before:
            self._read_journal(min(day, since), min(entry, before + 1))

    def entry(self, number: int) -> Entry:
        self.reach(entry=number)
        return self.entries[number - self.opening.entries - 1]

    def standing(self) -> list[Entry]:
        undone = undone_among(self.entries)
        return [entry for entry in self.entries if entry.number not in undone]

    def record(self, fact: Fact, day: date | None = None) -> Entry:
        entry = Entry(self.entries_so_far + 1, day or self.today, self.today, who(), fact)
        require_readable(entry)
        self.ledger.apply(entry)
        self.entries.append(entry)
        self.new.append(entry)
        return entry

    def take_back(self, numbers: Iterable[int]) -> list[Entry]:
        undos = [self.record(Undone(number)) for number in numbers]
        self._add_up()
        return undos

    def forget(self, count: int) -> None:
        """So many of the new entries, which are not to be saved."""
        del self.entries[-count:], self.new[-count:]
        self._add_up()

    def go_back_to(self, entry: int) -> None:
        """As if that were the last, for a shop that is not to be saved."""
        self._last = entry
        del self.entries[entry - self.opening.entries :]
        self._add_up()

    @property
    def repeated(self) -> Entry | None:
        """The entry that the last new one says again, straight after it."""
        if not self.new or len(self.entries) < 2:
            return None
        before, last = self.entries[-2:]
        return before if (before.day, before.fact) == (last.day, last.fact) else None

    def _read_journal(self, day: date, entry: float) -> None:
        self.opening, self._opening_ledger, entries = self.journal.read(day, entry)
        self.entries = [each for each in entries if each.number <= self._last] + self.new
        self._add_up()

    def _add_up(self) -> None:
        self.ledger = decoded(self._opening_ledger, Ledger, self.journal.folder / "openings")
        for entry in self.standing():
            try:
                self.ledger.apply(entry)
            except InputError as error:
                if not self.new:
                    raise damaged(self.journal.place_of(entry.number), error) from None
                problem = f"entry {entry.number} ({entry.kind}, {entry.day}) could not stand"
                raise InputError(f"{problem}, as ", error, ": undo that first") from None


@cache
def who() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):  # a container may have no name for its user
        return "someone"
