"""A three-way merge of two planners' changes to one profile, field by field."""

from collections.abc import Callable, Container, Mapping, Sequence
from operator import methodcaller
from typing import Any, NamedTuple, TypeAlias

from profiles.supplier.changes import Change, field_change
from profiles.supplier.events import Event, rekeyed
from profiles.supplier.profile import Profile
from profiles.values.field import AnyField
from profiles.values.fields import ALL_OF_ITEM, ALL_OF_SUPPLIER, DEFAULTS, TIER_FIELDS
from profiles.values.numbers import plain
from profiles.values.stated import Stated, stated_of
from profiles.values.typed import read_tier, stored_values

Renames: TypeAlias = Mapping[str, str]  # each item's new name, by its old one
_Fields: TypeAlias = Mapping[str, AnyField]


class Merged(NamedTuple):
    profile: Profile
    disputes: list[Change]  # values that both changed: `before` is theirs, and `after` is mine


class _RowKind(NamedTuple):
    """Tiers or items."""

    fields: _Fields
    identifying_keys: tuple[str, ...]
    label: Callable[[Stated], str]


_TIERS = _RowKind(TIER_FIELDS, ("min_amount",), lambda row: f"Tier from {plain(row['min_amount'])}")
_ITEMS = _RowKind(ALL_OF_ITEM, ("name", "code"), lambda row: row["name"])


def merge(
    base: Profile,
    mine: Profile,
    theirs: Profile,
    take_theirs: Container[str] = (),
    renames: Renames | None = None,
) -> Merged:
    """Mine stands in each dispute, unless its `what` is in `take_theirs`.

    `renames` are those of my items, where they are known rather than left to be guessed.

    Raises InputError where changes that are each right are wrong together, as when each side
    adds a tier and credit would fall between the two.
    """
    sides, merger = (base, mine, theirs), _Merger(take_theirs, renames or {})
    particulars = merger.record("", ALL_OF_SUPPLIER, *(side.particulars for side in sides))
    defaults = merger.record("Default ", DEFAULTS, *(side.defaults for side in sides))
    rows = merger.rows(_TIERS, *([stated_of(tier) for tier in side.tiers] for side in sides))
    listed = merger.rows(_ITEMS, *(side.listed for side in sides))
    rows.sort(key=lambda row: row["min_amount"])
    merged = Profile(
        **particulars,
        defaults=defaults,
        tiers=tuple(read_tier(stored_values(row)).require() for row in rows),
        listed=tuple(listed),
        events=_merged_events(base, mine, theirs, {own["name"] for own in listed}, renames),
    )
    return Merged(merged, merger.disputes)


def renamed_items(old: Profile, new: Profile, known: Renames | None = None) -> Renames:
    rows = _paired(_ITEMS, old.listed, new.listed, known or {})
    names = {old.listed[was]["name"]: new.listed[now]["name"] for was, now in rows.items()}
    return {was: now for was, now in names.items() if was != now}


def _merged_events(
    base: Profile, mine: Profile, theirs: Profile, names: Container[str], renames: Renames | None
) -> tuple[Event[str], ...]:
    """Each event is a value of its own. Its items take the `names` that the merge gave them."""
    if not (mine.events or theirs.events):
        return ()
    my_names, their_names = renamed_items(base, mine, renames), renamed_items(base, theirs)

    def events_of(side: Profile, new_names: Renames) -> tuple[Event[str], ...]:
        old_names = {new: old for old, new in new_names.items()}
        merged_names: dict[str, str] = {}
        for item in side.items:
            old = old_names.get(item.name, item.name)
            for name in (my_names.get(old), their_names.get(old), item.name):
                if name is not None and name in names:
                    merged_names.setdefault(item.name, name)
        return rekeyed(side.events, merged_names)

    was, my, their = events_of(base, {}), events_of(mine, my_names), events_of(theirs, their_names)
    kept = [event for event in their if event in my or event not in was]
    return (*kept, *(event for event in my if event not in was and event not in their))


class _Merger:
    def __init__(self, take_theirs: Container[str], renames: Renames) -> None:
        self.disputes: list[Change] = []
        self._take_theirs, self._renames = take_theirs, renames

    def record(
        self, prefix: str, fields: _Fields, base: Stated, mine: Stated, theirs: Stated
    ) -> Stated:
        if base in (mine, theirs):
            return theirs if mine == base else mine
        merged: dict[str, Any] = {}
        for key, field in fields.items():
            was, my, their = (side.get(key) for side in (base, mine, theirs))
            if was in (my, their) or my == their:
                merged[key] = their if my == was else my
            elif key == "closed_dates":  # each date is a value of its own
                was, my, their = (dates or frozenset() for dates in (was, my, their))
                merged[key] = (my & their) | ((my | their) - was)
            else:
                dispute = field_change(prefix, field, their, my)
                merged[key] = their if self._takes_theirs(dispute) else my
        return {key: value for key, value in merged.items() if value is not None}

    def rows(
        self,
        kind: _RowKind,
        base: Sequence[Stated],
        mine: Sequence[Stated],
        theirs: Sequence[Stated],
    ) -> list[Stated]:
        """In their order, with my additions at the end."""
        my_row = _paired(kind, base, mine, self._renames)
        their_row = _paired(kind, base, theirs, {})
        merged: dict[int, Stated | None] = dict(enumerate(theirs))  # by their row
        last: list[Stated | None] = []
        for row, was in enumerate(base):
            my = mine[my_row[row]] if row in my_row else None
            if row in their_row:
                merged[their_row[row]] = self._row(kind, was, my, theirs[their_row[row]])
            else:
                last.append(self._row(kind, was, my, None))
        my_new, their_new = _others(mine, my_row), _others(theirs, their_row)
        both_added = _matched(kind, my_new, their_new)
        for row, my in my_new.items():
            if row in both_added:
                merged[both_added[row]] = self._row(kind, {}, my, theirs[both_added[row]])
            else:
                last.append(my)
        return [row for row in (*merged.values(), *last) if row]

    def _row(
        self, kind: _RowKind, base: Stated, mine: Stated | None, theirs: Stated | None
    ) -> Stated | None:
        if mine and theirs:
            return self.record(f"{kind.label(mine)}: ", kind.fields, base, mine, theirs)
        if (mine or theirs) in (base, None):
            return None
        states = ("changed" if side else "removed" for side in (theirs, mine))
        return theirs if self._takes_theirs(Change(kind.label(base), *states)) else mine

    def _takes_theirs(self, dispute: Change) -> bool:
        self.disputes.append(dispute)
        return dispute.what in self._take_theirs


def _paired(
    kind: _RowKind, base: Sequence[Stated], side: Sequence[Stated], renames: Renames
) -> dict[int, int]:
    """Where each of the base's rows is on one side, even if it was renamed there."""
    base = [
        {**row, "name": renames[row["name"]]} if row.get("name") in renames else row for row in base
    ]
    pairs = _matched(kind, dict(enumerate(base)), dict(enumerate(side)))
    if kind is _TIERS:  # a new tier where another stood is that one, with its amount edited
        was, now = _gaps(len(base), pairs), _gaps(len(side), set(pairs.values()))
        for old_rows, new_rows in zip(was, now, strict=True):
            if len(old_rows) == len(new_rows):
                pairs.update(zip(old_rows, new_rows, strict=True))
    gone = {row: values for row, values in enumerate(base) if row not in pairs}

    def all_but_the_name(values: Stated) -> object:
        return frozenset(pair for pair in values.items() if pair[0] != kind.identifying_keys[0])

    return pairs | _matched_on(all_but_the_name, gone, _others(side, pairs))


def _gaps(count: int, paired: Container[int]) -> list[list[int]]:
    """The rows before, between and after the paired ones."""
    gaps: list[list[int]] = [[]]
    for row in range(count):
        if row in paired:
            gaps.append([])
        else:
            gaps[-1].append(row)
    return gaps


def _matched(
    kind: _RowKind, left: Mapping[int, Stated], right: Mapping[int, Stated]
) -> dict[int, int]:
    pairs: dict[int, int] = {}
    for key in kind.identifying_keys:
        taken = set(pairs.values())
        pairs |= _matched_on(
            methodcaller("get", key),
            {row: values for row, values in left.items() if row not in pairs},
            {row: values for row, values in right.items() if row not in taken},
        )
    return pairs


def _matched_on(
    identity: Callable[[Stated], object], left: Mapping[int, Stated], right: Mapping[int, Stated]
) -> dict[int, int]:
    free = {identity(values): row for row, values in right.items() if identity(values) is not None}
    return {
        row: free.pop(identity(values)) for row, values in left.items() if identity(values) in free
    }


def _others(side: Sequence[Stated], pairs: Mapping[int, int]) -> dict[int, Stated]:
    paired = set(pairs.values())
    return {row: values for row, values in enumerate(side) if row not in paired}
