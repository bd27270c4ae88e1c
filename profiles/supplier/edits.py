"""A profile in the middle of being edited, half-typed fields and all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

from engine import Item, ModelError, Tier
from engine.supplier import check_tiers
from profiles.supplier.events import Event, rekeyed
from profiles.supplier.profile import Profile
from profiles.values.fields import ALL_OF_SUPPLIER, DEFAULTS
from profiles.values.stated import Stated, inherited_from, resolve
from profiles.values.typed import (
    Typed,
    read_defaults,
    read_item,
    read_own,
    read_supplier,
    read_tier,
    texts_of,
    tier_texts,
)


class Fault(NamedTuple):
    """A field that must be mended before saving. With neither row set, it is the supplier's."""

    key: str
    problem: str
    tier_row: int | None = None
    item_row: int | None = None


@dataclass(frozen=True)
class TypedTiers:
    """The tier rows as typed. They count in order of amount, and an empty row not at all."""

    rows: tuple[Typed[Tier], ...]

    @cached_property
    def order(self) -> list[int]:
        """The filled rows' positions, by amount; those with no amount yet come last."""
        filled = [n for n, row in enumerate(self.rows) if not row.is_empty]
        return sorted(filled or [0], key=lambda n: self.rows[n].values.get("min_amount", 1e99))

    @cached_property
    def faults(self) -> list[Fault]:
        faults = [
            # The form has one field for all of 2/10 net 30.
            Fault("credit_days", f"the early payment {problem}", tier_row=n)
            if key.startswith("early")
            else Fault(key, problem, tier_row=n)
            for n in self.order
            for key, problem in self.rows[n].problems.items()
        ]
        if faults:
            return faults
        try:
            check_tiers([self.rows[n].require() for n in self.order])
        except ModelError as error:
            return [Fault(str(error.field), error.problem, self.order[(error.tier or 1) - 1])]
        return []

    @cached_property
    def tiers(self) -> tuple[Tier, ...] | None:
        return None if self.faults else tuple(self.rows[n].require() for n in self.order)


@dataclass(frozen=True)
class TypedSupplier:
    """The supplier's own fields and its defaults, as typed. No key is in both."""

    texts: Mapping[str, str]

    @classmethod
    def of(cls, profile: Profile) -> Self:
        own = texts_of(profile.particulars, ALL_OF_SUPPLIER)
        return cls(own | texts_of(profile.defaults, DEFAULTS))

    @cached_property
    def particulars(self) -> Stated:
        return {key: value for key, value in read_supplier(self.texts).values.items() if value}

    @cached_property
    def defaults(self) -> Stated:
        return read_defaults(self.texts).values

    @cached_property
    def faults(self) -> list[Fault]:
        problems = {**read_supplier(self.texts).problems, **read_defaults(self.texts).problems}
        return [Fault(*problem) for problem in problems.items()]


@dataclass(frozen=True)
class Edits:
    supplier: TypedSupplier
    tier_rows: TypedTiers
    items: tuple[Stated | Typed[Stated], ...]  # an item becomes Typed when it is first touched
    saved_names: Mapping[int, str] = field(default_factory=dict)  # of touched items, by row
    events: tuple[Event[int], ...] = ()
    today: date = field(default_factory=date.today, compare=False)  # sets the prices

    @classmethod
    def of(cls, profile: Profile) -> Self:
        rows = tuple(read_tier(tier_texts(tier)) for tier in profile.tiers)
        events = profile.events_of(range(len(profile.items)))
        return cls(
            TypedSupplier.of(profile), TypedTiers(rows), profile.listed, {}, events, profile.today
        )

    def with_supplier(self, key: str, text: str) -> Self:
        return replace(self, supplier=TypedSupplier({**self.supplier.texts, key: text}))

    def with_tiers(self, rows: Sequence[Typed[Tier]]) -> Self:
        return replace(self, tier_rows=TypedTiers(tuple(rows)))

    def with_items(self, start: int, stop: int, *texts: Mapping[str, str]) -> Self:
        """Replace a slice of the items. One in place of one is an edit, which may rename it."""
        shift = len(texts) - (stop - start)
        followed = (*self.saved_names, *(row for event in self.events for row in event.items))
        moved = {
            row: row + shift if row >= stop else row
            for row in followed
            if not (shift and start <= row < stop)
        }
        saved = {moved[row]: name for row, name in self.saved_names.items() if row in moved}
        if not shift and start < len(self.items) and not isinstance(self.items[start], Typed):
            saved.setdefault(start, self.names[start])
        items = (*self.items[:start], *map(read_own, texts), *self.items[stop:])
        return replace(self, items=items, saved_names=saved, events=rekeyed(self.events, moved))

    def with_values(self, texts: Mapping[int, Mapping[str, str]]) -> Self:
        """Type into some fields of many items, by row."""
        items, saved = list(self.items), dict(self.saved_names)
        for row, typed in texts.items():
            if not isinstance(items[row], Typed):
                saved.setdefault(row, self.names[row])
            items[row] = read_own({**self.texts_at(row), **typed})
        return replace(self, items=tuple(items), saved_names=saved)

    def without_event(self, place: int) -> Self:
        return replace(self, events=self.events[:place] + self.events[place + 1 :])

    @property
    def named_events(self) -> tuple[Event[str], ...]:
        return rekeyed(self.events, dict(enumerate(self.names))) if self.events else ()

    def updated_to(self, profile: Profile) -> Self:
        """After an import or learning, which keep each item in its row."""
        return replace(self.of(profile), saved_names=self.saved_names)

    def as_saved(self) -> Self:
        """With the same texts, and each item's present name as the one that its file has."""
        touched = (row for row, item in enumerate(self.items) if isinstance(item, Typed))
        return replace(self, saved_names={row: self.names[row] for row in touched})

    @property
    def renames(self) -> dict[str, str]:
        """Each renamed item's new name, by its saved one."""
        names = {saved: self.names[row] for row, saved in self.saved_names.items()}
        return {saved: name for saved, name in names.items() if name != saved}

    @property
    def name(self) -> str:
        return self.supplier.texts["name"]

    @property
    def currency(self) -> str:
        return self.supplier.texts["currency"]

    @property
    def min_order_value(self) -> float:
        return float(self.supplier.particulars.get("min_order_value", 0))

    @cached_property
    def inherited(self) -> Stated:
        """What an item takes where it states nothing."""
        return inherited_from(
            self.supplier.defaults, self.supplier.particulars.get("delivery_cost")
        )

    @cached_property
    def listed(self) -> tuple[Stated, ...]:
        return tuple([item.values if isinstance(item, Typed) else item for item in self.items])

    @cached_property
    def names(self) -> list[str]:
        return [own.get("name", "") for own in self.listed]

    @cached_property
    def resolved_items(self) -> list[Item | None]:
        """Every item, or None for one that is unfinished."""
        return list(map(self.record, range(len(self.items))))

    @cached_property
    def faults(self) -> list[Fault]:
        of_items = [
            Fault(*problem, item_row=row)
            for row in range(len(self.items))
            for problem in self._problems_of(row).items()
        ]
        return self.supplier.faults + self.tier_rows.faults + of_items

    def record(self, row: int) -> Item | None:
        item = self.items[row]
        if isinstance(item, Typed) and item.problems:
            return None
        return resolve(self.listed[row], self.inherited, self.today).item

    def texts_at(self, row: int) -> Mapping[str, str]:
        item = self.items[row]
        return item.raw if isinstance(item, Typed) else texts_of(item)

    def typed_item(self, row: int) -> Typed[Item]:
        return read_item(self.texts_at(row), self.inherited, self.today)

    def _problems_of(self, row: int) -> Mapping[str, str]:
        if not isinstance(self.items[row], Typed):
            return resolve(self.listed[row], self.inherited).problems
        return {**self.duplicates_of(row), **self.typed_item(row).problems}

    def duplicates_of(self, row: int) -> dict[str, str]:
        """Its name or code, as problems, if another item has the same."""
        name, code = self.names[row], self.listed[row].get("code")
        shared = {
            "name": name and self.names.count(name) > 1,
            "code": code and [own.get("code") for own in self.listed].count(code) > 1,
        }
        return {key: "is another item's too: give each its own" for key in shared if shared[key]}

    def profile(self) -> Profile:
        """Only for edits with no faults."""
        assert self.tier_rows.tiers is not None
        return Profile(
            **self.supplier.particulars,
            tiers=self.tier_rows.tiers,
            listed=self.listed,
            defaults=self.supplier.defaults,
            events=self.named_events,
            today=self.today,
        )

    def matches(self, profile: Profile) -> bool:
        """Whether saving would change nothing."""
        return (
            (self.supplier.particulars, self.supplier.defaults)
            == (profile.particulars, profile.defaults)
            and self.tier_rows.tiers == profile.tiers
            and self.listed == profile.listed
            and self.named_events == profile.events
            and not self.supplier.faults
            and not any(isinstance(item, Typed) and item.problems for item in self.items)
        )
