"""The saved suppliers that a sheet's rows name."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from engine import ModelError
from profiles.errors import InputError, first_few, quoted
from profiles.library import Library
from profiles.storage.entries import LibraryEntry, find_entry
from profiles.supplier.matching import folded
from profiles.supplier.profile import Profile
from profiles.tables.cells import is_blank
from profiles.tables.sheet import Sheet
from profiles.values.fields import TIER_FIELDS
from profiles.values.terms import read_terms

MOST_REMEMBERED = 100_000  # names, so that memory stays flat
_MOST_NAMED = 3
_MOST_GUESSES = 5  # at a name that was meant, each of which searches the whole library


class Vendors:
    """A library's suppliers by any of their names, each found at the same small cost."""

    def __init__(self, library: Library) -> None:
        self._library, self._guesses = library, 0

    @cached_property
    def entries(self) -> list[LibraryEntry]:
        return self._library.entries()

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._by_name

    def find(self, name: str) -> LibraryEntry:
        """As PROFILE is found on the command line, and with the same errors."""
        alike = self._by_name.get(folded(name), [])
        self._guesses += not alike
        return find_entry(name, alike or (self.entries if self._guesses <= _MOST_GUESSES else []))

    def any_named_in(self, sheet: Sheet, also: Collection[str]) -> bool:
        """Whether any row names a saved supplier, or one by these other names."""
        others, position = set(map(folded, also)), sheet.columns["supplier"].position
        seen: set[str] = set()
        for block in sheet.blocks():
            names = set(block.cells[position]) - seen
            if any(name in self or folded(name) in others for name in names if not is_blank(name)):
                return True
            if len(seen) < MOST_REMEMBERED:
                seen |= names
        return False

    @cached_property
    def _by_name(self) -> dict[str, list[LibraryEntry]]:
        by_name = defaultdict(list)
        for entry in self.entries:
            for name in set(map(folded, (entry.name, entry.path.stem, entry.path.name))):
                by_name[name].append(entry)
        return dict(by_name)


def serves_all(sheet: Sheet, supplier: str) -> list[str]:
    """The notice for a sheet whose vendors are none of them saved, if it names any."""
    column = sheet.columns["supplier"]
    if not (names := list(dict.fromkeys(sheet.sample.filled(column.position)))):
        return []
    shown = first_few(names, _MOST_NAMED)
    return [
        f"no vendor in column {quoted(column.header)} ({shown}) is a saved supplier, "
        f"so {supplier} serves every row."
    ]


def with_terms(profile: Profile, text: str) -> Profile:
    """On the payment terms in a sheet's cell, which cannot say which of several tiers they are."""
    with TIER_FIELDS["credit_days"].refusing(text):
        terms = read_terms(text)
    if profile.tiers[1:]:
        raise InputError(f"{quoted(text)} could be the terms of any of its tiers")
    try:
        return replace(profile, tiers=(replace(profile.tiers[0], **terms._asdict()),))
    except ModelError as error:
        raise InputError(f"{quoted(text)} cannot be: {error.problem}") from None
