"""One supplier: its terms, and the items bought from it."""

from collections import Counter
from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from engine import Item, ModelError, Solution, Tier, solve
from engine.model import PriceBreak
from engine.money import decimals_of
from engine.supplier import Supplier, check_tiers
from profiles.errors import InputError, at, nearest, quoted
from profiles.supplier.events import MOST_EVENTS, Event, rekeyed
from profiles.supplier.matching import Matcher
from profiles.values.fields import ALL_OF_SUPPLIER
from profiles.values.relative import conversion
from profiles.values.stated import Stated, WaitingItem, inherited_from, resolve
from profiles.values.typed import read_supplier, refusal

if TYPE_CHECKING:
    from engine.item.compare import Quote

MOST_TIERS = 100
MOST_ITEMS = 10_000
WAITS = "has no demand yet, so it is counted but not ordered"

LeftOut: TypeAlias = Literal["waiting", "inactive"]


@dataclass(frozen=True)
class Profile:
    """What a supplier's file states. `items` is what that comes to, row for row."""

    name: str
    tiers: tuple[Tier, ...] = (Tier(0, 30),)
    listed: tuple[Stated, ...] = ()  # each item's own values
    currency: str = ""
    notes: str = ""
    delivery_cost: float | None = None
    min_order_value: float = 0.0
    delivery_days: frozenset[int] = frozenset()
    closed_dates: frozenset[date] = frozenset()
    defaults: Stated = field(default_factory=dict)
    order_days: frozenset[int] = frozenset()
    credit_limit: float | None = None
    events: tuple[Event[str], ...] = ()
    today: date = field(default_factory=date.today, compare=False, repr=False)  # sets the prices
    items: tuple[Item, ...] = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        read_supplier({"name": self.name, "currency": self.currency}).require()
        check_counts(len(self.tiers), len(self.listed), len(self.events))
        try:
            check_tiers(self.tiers)
        except ModelError as error:
            raise InputError(str(error)) from None
        object.__setattr__(self, "items", tuple(map(self._resolved, range(len(self.listed)))))
        _refuse_duplicates((item.name for item in self.items), "are named", "name")
        _refuse_duplicates((item.code for item in self.items if item.code), "have the code", "code")
        with at("events"):  # they may give an item's code, or its name in another letter case
            given = (text for event in self.events for text in event.items)
            names = {text: self.items[self.row_named(text)].name for text in given}
        object.__setattr__(self, "events", rekeyed(self.events, names))

    def on(self, today: date) -> "Profile":
        """At the prices of that day."""
        if today == self.today:
            return self
        if any("prices" in own for own in self.listed):
            return replace(self, today=today)
        object.__setattr__(same := copy(self), "today", today)  # no item need be worked out again
        return same

    @cached_property
    def inherited(self) -> Stated:
        """What an item takes where it states nothing."""
        return inherited_from(self.defaults, self.delivery_cost)

    @property
    def particulars(self) -> Stated:
        """The supplier's own fields that are not blank."""
        return {key: value for key in ALL_OF_SUPPLIER if (value := getattr(self, key))}

    @cached_property
    def left_out(self) -> dict[int, LeftOut]:
        """The rows of the items that are not ordered, and why."""
        reasons = (why_left_out(own, self.inherited) for own in self.listed)
        return {row: why for row, why in enumerate(reasons) if why}

    @cached_property
    def ordered_rows(self) -> list[int]:
        return [row for row in range(len(self.items)) if row not in self.left_out]

    @cached_property
    def supplier(self) -> Supplier:
        """With only the items that are ordered."""
        return self.supplier_of(self.ordered_rows)

    def supplier_of(self, rows: Iterable[int]) -> Supplier:
        return Supplier(
            tuple(self.items[row] for row in rows),
            self.tiers,
            delivery_cost=self.delivery_cost,
            min_order_value=self.min_order_value,
            delivery_days=self.delivery_days,
            closed_dates=self.closed_dates,
            order_days=self.order_days,
            credit_limit=self.credit_limit,
            decimals=decimals_of(self.currency),
        )

    def events_of(self, rows: Iterable[int]) -> tuple[Event[int], ...]:
        """Those that bear on `supplier_of(rows)`, with each item as its place there."""
        return rekeyed(self.events, {self.items[row].name: n for n, row in enumerate(rows)})

    def shelf_life_unknown(self, row: int) -> bool:
        """An item that is known to keep has no shelf life either."""
        return "shelf_life_days" not in self.listed[row] and "shelf_life_days" not in self.inherited

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.name, self.items)

    def in_full(self, row: int) -> Stated:
        """An item's own values, with those that it inherits."""
        return {**self.inherited, **self.listed[row]}

    def solve(self, item: Item) -> Solution:
        if isinstance(item, WaitingItem):
            raise InputError(f"item {quoted(item.name)} {WAITS}")
        return solve(item, self.tiers, min_order_value=self.min_order_value)

    def quote_for(self, item: Item) -> "Quote":
        """This supplier's terms for another's item, in that item's unit."""
        from engine.item.compare import Quote  # only a comparison needs it

        row = self.matcher.find(item.name)
        quote = Quote(self.name, self.currency, self.tiers, None, self.min_order_value)
        quote = quote._replace(other_items=sum(n != row for n in self.ordered_rows))
        if row is None:
            return quote
        listed = self.items[row]
        if (size := conversion(listed.unit, item.unit)) is None:
            return quote._replace(listed=listed, other_unit=True)
        if size != 1:
            breaks = (PriceBreak(least * size, cost / size) for least, cost in listed.price_breaks)
            listed = replace(
                listed,
                price_breaks=tuple(breaks),
                price_changes=(),
                unit_cost=listed.unit_cost / size,
                pack_size=(listed.pack_size or 1) * size,
                min_order=listed.min_order and listed.min_order * size,
            )
        return quote._replace(listed=listed)

    def with_active(self, names: Collection[str], *, active: bool) -> "Profile":
        """With these items ordered from this supplier, or no longer."""
        listed = list(self.listed)
        for row in map(self.row_named, names):
            listed[row] = {key: value for key, value in listed[row].items() if key != "active"}
            if active != self.defaults.get("active", True):
                listed[row] = {**listed[row], "active": active}
        return replace(self, listed=tuple(listed)) if names else self

    def row_named(self, text: str) -> int:
        """The item that a person means by its name or its code."""
        if (row := self.matcher.find(text)) is not None:
            return row
        guess = nearest(text, (item.name for item in self.items))
        mend = f"did you mean {quoted(guess)}?" if guess else "it has no items yet"
        raise InputError(f"{self.name} has no item {quoted(text)}: {mend}")

    def _resolved(self, row: int) -> Item:
        own = self.listed[row]
        _, problems, item = resolve(own, self.inherited, self.today)
        if item is None:
            with at(f"item {quoted(own['name']) if 'name' in own else row + 1}"):
                raise refusal(problems)
        return item


def why_left_out(own: Stated, inherited: Stated) -> LeftOut | None:
    if not own.get("active", inherited.get("active", True)):
        return "inactive"
    return None if "annual_demand" in own or "annual_demand" in inherited else "waiting"


def _refuse_duplicates(texts: Iterable[str], verb: str, what: str) -> None:
    for text, count in Counter(texts).most_common(1):
        if count > 1:
            raise InputError(f"{count} items {verb} {quoted(text)}: give each its own {what}")


def check_counts(tiers: int, items: int, events: int = 0) -> None:
    limits = {"tiers": MOST_TIERS, "items": MOST_ITEMS, "events": MOST_EVENTS}
    for count, (what, most) in zip((tiers, items, events), limits.items(), strict=True):
        if count > most:
            raise InputError(f"{count:,} {what} are too many: a profile holds {most:,} at most")


def copy_name(name: str) -> str:
    return f"{name[:180]} (copy)"  # short enough to be numbered too


def unused_name(wanted: str, taken: set[str]) -> str:
    """The wanted name, numbered if it is taken.

    >>> unused_name("Acme", {"Acme", "Acme 2"})
    'Acme 3'
    """
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted[:190]} {number}"
    return name
