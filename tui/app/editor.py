"""The one editing state, which every view observes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property

from engine import Item, Solution, solve
from profiles.library import Library
from profiles.storage.drafts import ProfileDraft
from profiles.storage.profile_file import Stored
from profiles.supplier.edits import Edits, Fault
from profiles.values.fields import SUPPLIER_WORDS
from profiles.values.prices import as_of
from profiles.values.stated import MISSING, Stated, WaitingItem
from profiles.values.typed import Typed, read_item
from tui.render.figures import Money


class Editor:
    """A supplier's file as it was opened, the edits to it, and the item in hand."""

    def __init__(
        self, stored: Stored, item_name: str | None = None, today: date | None = None
    ) -> None:
        self._given_today = today
        self.observers: list[Callable[[], None]] = []
        self.shape = 0  # counts the changes that did not come from typing: forms then refill
        self.solution: Solution | None = None  # the latest; out of date while there is a `fault`
        self._fallback: Solution | None = None
        self.fault: Fault | None = None
        self.open(stored, item_name)

    def open(self, stored: Stored, item_name: str | None = None) -> None:
        self.stored = stored
        edits = Edits.of(stored.profile)
        self.reshape(edits, edits.names.index(item_name) if item_name in edits.names else 0)

    def restore(self, draft: ProfileDraft, library: Library) -> None:
        self.stored = library.as_opened(draft.path, draft.version)
        self.reshape(draft.edits, draft.item_row)

    def saved(self, stored: Stored) -> None:
        self.stored = stored
        if self.edits.matches(stored.profile):
            self.edit(self.edits.as_saved())
        else:  # the library gave it another name, or a colleague's changes came in
            self.open(stored, self.item_name)

    def follow_file(self, library: Library) -> bool:
        """Whether it took in a save from elsewhere. Unsaved edits stay, and merge later."""
        now = None if self.dirty else library.entry(self.stored.path).stored
        if now is None or now.data == self.stored.data:
            return False
        self.open(now, self.item_name)
        return True

    def reshape(self, edits: Edits, item_row: int | None = None) -> None:
        """A change that did not come from the field being typed in. It may take another item."""
        self.shape += 1
        row = self.item_row if item_row is None else item_row
        self.item_row: int = max(min(row, len(edits.items) - 1), 0)
        self.solution = self._fallback = None
        self.edit(edits)
        self.settle()

    def settle(self) -> None:
        """Keep this answer on screen while a later value is half typed."""
        self._fallback = self.solution

    def edit(self, edits: Edits) -> None:
        today = self._given_today or date.today()
        self.edits = edits = edits if edits.today == today else replace(edits, today=today)
        self.dirty = not edits.matches(self.stored.profile)
        vars(self).pop("typed_item", None)
        self._solve()
        for observer in self.observers:
            observer()

    def type_in_item(self, key: str, text: str) -> None:
        texts: Mapping[str, str] = {**self.typed_item.raw, key: text}
        self.edit(self.edits.with_items(self.item_row, self.item_row + 1, texts))

    @cached_property
    def typed_item(self) -> Typed[Item]:
        """With no items yet, an empty one, which the first keystroke adds."""
        inherited = self.edits.inherited
        return (
            self.edits.typed_item(self.item_row) if self.edits.items else read_item({}, inherited)
        )

    @property
    def stated(self) -> Stated:
        """All of the item's values, with today's price."""
        return as_of({**self.edits.inherited, **self.typed_item.values}, self.edits.today)

    @property
    def item_name(self) -> str:
        return self.edits.names[self.item_row] if self.edits.items else ""

    @property
    def item_waits(self) -> bool:
        """Whether it lacks only its demand. That can be saved, but gives no answer."""
        return isinstance(self.typed_item.record, WaitingItem)

    @property
    def money(self) -> Money:
        return Money(self.edits.currency)

    @property
    def draft(self) -> ProfileDraft:
        return ProfileDraft(self.edits, self.item_row, self.stored.path, self.stored.version)

    def _solve(self) -> None:
        item, tiers = self.typed_item.record, self.edits.tier_rows.tiers
        own = [
            Fault(*problem, item_row=self.item_row) for problem in self.typed_item.problems.items()
        ]
        if self.item_waits:
            own = [Fault("annual_demand", MISSING, item_row=self.item_row)]
        # A half-typed name or date does not bear on the answer.
        suppliers = [f for f in self.edits.supplier.faults if f.key not in SUPPLIER_WORDS]
        self.fault = next(iter(self.edits.tier_rows.faults + suppliers + own), None)
        if item and tiers and not self.fault:
            solution = solve(item, tiers, min_order_value=self.edits.min_order_value)
            self.solution = self.solution if solution == self.solution else solution
        elif self._fallback:
            self.solution = self._fallback
