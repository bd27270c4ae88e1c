"""The state behind the Orders tab: what is typed there, and the latest plan."""

import asyncio
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import compress
from pathlib import Path

from engine import Item
from profiles.errors import InputError
from profiles.library import Library
from profiles.shop.draft_plan import DraftPlan, Inputs, plan_draft
from profiles.shop.entries import Count
from profiles.shop.folder import require_profile
from profiles.shop.inventory import Inventory
from profiles.shop.order_draft import (
    OrderDraft,
    TypedFigure,
    keep_order_draft,
    load_order_draft,
)
from profiles.shop.sales_history import kept_sales
from profiles.shop.shop import Account, Shop
from profiles.storage.places import order_draft_path, version_of
from profiles.supplier.edits import Edits
from tui.app.background import WorkerProcess
from tui.app.editor import Editor
from tui.render.advice import for_app


class Ordering:
    def __init__(
        self,
        editor: Editor,
        library: Library,
        background: WorkerProcess,
        today: Callable[[], date],
        tell: Callable[[str], None],
    ) -> None:
        self._editor, self._library, self._background = editor, library, background
        self._today, self._tell = today, tell
        self.drafted: DraftPlan | None = None
        self.problem = ""  # why there is no plan
        self._answered: Inputs | None = None  # what `drafted` or `problem` was made from
        self._planning = asyncio.Lock()
        self._open(editor.stored.path)

    def follow_editor(self) -> None:
        if self._editor.stored.path != self.path:
            self._open(self._editor.stored.path)

    @property
    def inputs(self) -> Inputs:
        versions = self.shop.version(), version_of(self.path)
        return Inputs(
            self._editor.edits,
            self.path,
            self.shop,
            versions,
            self.draft,
            self._today(),
            self.elsewhere,
        )

    @property
    def is_stale(self) -> bool:
        return self._answered != self.inputs

    async def plan(self) -> None:
        """Bring `drafted`, or else `problem`, up to date. Callers share one plan."""
        async with self._planning:
            await self._plan_until_fresh()

    async def _plan_until_fresh(self) -> None:
        while self.is_stale:
            self._take_in_a_colleagues_save()
            inputs = self.inputs
            try:
                _require_no_faults(inputs.edits)
                drafted, problem = await self._background.run(partial(plan_draft, inputs)), ""
            except InputError as error:
                drafted, problem = None, for_app(error)
            if inputs.path == self.path:
                self.drafted, self.problem, self._answered = drafted, problem, inputs
                self._drop_outdated_lines(drafted)

    def item_named(self, name: str) -> Item | None:
        edits = self._editor.edits
        return edits.record(edits.names.index(name)) if name in edits.names else None

    def type_count(self, name: str, text: str) -> None:
        counts = _with(self.draft.counts, name, TypedFigure(text, self._today()))
        self._keep_draft(replace(self.draft, counts=counts))

    def type_line(self, name: str, text: str) -> None:
        lines = _with(self.draft.lines, name, TypedFigure(text, self._today()))
        self._change(replace(self.draft, lines=lines))

    def type_budget(self, text: str) -> None:
        """It must be readable, or else blank for none."""
        self._change(replace(self.draft, budget=TypedFigure(text, self._today()) if text else None))

    def set_top_up(self, *, is_on: bool) -> None:
        self._change(replace(self.draft, no_top_up=None if is_on else self._today()))

    def drop_changes(self) -> None:
        self._keep_draft(OrderDraft(self.draft.counts))

    def _change(self, draft: OrderDraft) -> None:
        then = self.drafted.book.placements if self.drafted else None
        self._keep_draft(replace(draft, orders_then=then))

    @property
    def typed_counts(self) -> list[Count]:
        """Those that can be read."""
        return self.draft.readable_counts(self.item_named, self._today())

    def forget_counts(self, names: set[str]) -> None:
        listed = set(self._editor.edits.names) - names
        counts = {name: count for name, count in self.draft.counts.items() if name in listed}
        self._keep_draft(replace(self.draft, counts=counts))

    def account_in(self, shop: Shop) -> Account:
        """With the items as they are being edited, if they can be read."""
        edits = self._editor.edits
        if edits.faults or not self._editor.dirty:
            return shop.account(self.path)
        return shop.account(self.path, edits.profile(), edits.renames)

    def names_with_sales(self) -> set[str]:
        with suppress(InputError):
            account = self.shop.read(self._today()).account(self.path)
            for kept in kept_sales(account)[:1]:
                is_sold = (kept.tables.sold > 0).sum(axis=0)
                return {item.name for item in compress(account.profile.items, is_sold)}
        return set()

    def account(self) -> Account:
        return self.account_in(self.shop.read(self._today()))

    @contextmanager
    def recording(self) -> Iterator[Account]:
        with self.shop.recording(self._today()) as shop:
            require_profile(self.path)
            yield self.account_in(shop)

    def _open(self, profile: Path) -> None:
        self.path, self.shop = profile, self._library.shop(profile)
        self._draft_path = order_draft_path(profile, self._library.folder)
        self.draft: OrderDraft = load_order_draft(self._draft_path, self._today())
        self.drafted, self.problem, self._answered = None, "", None
        self.page: int | str = 0  # the order that is shown, as `OrderPage` takes it
        self.elsewhere: tuple[str, ...] = ()  # items that Today orders from another supplier
        self._profile_version: object = None
        self._forget_counts_taken_since()
        if not self.draft:  # any lines that it held are too old, so its file goes
            with suppress(OSError):
                keep_order_draft(self._draft_path, self.draft)

    def _forget_counts_taken_since(self) -> None:
        """A count that was left half typed must not replace one that was recorded later."""
        with suppress(OSError, InputError):
            if self.draft.counts and self.shop.changed_at() > self._draft_path.stat().st_mtime:
                stocks = Inventory(self.account()).by_name()
                self.forget_counts(
                    {
                        name
                        for name, typed in self.draft.counts.items()
                        if name in stocks and typed.day <= (stocks[name].counted or date.min)
                    }
                )

    def _take_in_a_colleagues_save(self) -> None:
        editor, version = self._editor, version_of(self.path)
        if version != self._profile_version and not editor.dirty:
            self._profile_version = version
            if editor.follow_file(self._library):
                self._tell("Someone has saved changes to this supplier, and they are in this plan.")

    def _drop_outdated_lines(self, drafted: DraftPlan | None) -> None:
        if drafted and self.draft.has_changes:
            if self.draft.orders_then in (None, drafted.book.placements):
                self._keep_draft(replace(self.draft, orders_then=drafted.book.placements))
            else:
                self.drop_changes()
                self._tell(
                    "An order was placed since you changed this one, so your changes are dropped."
                )

    def _keep_draft(self, draft: OrderDraft) -> None:
        if (draft, draft.orders_then) != (self.draft, self.draft.orders_then):
            self.draft = draft
            with suppress(OSError):  # what was typed is still on screen, and can be recorded
                keep_order_draft(self._draft_path, draft)


def _require_no_faults(edits: Edits) -> None:
    if edits.faults:
        tab = "3 Tiers" if edits.faults[0].item_row is None else "2 Item"
        raise InputError(f"a field on {tab} needs fixing first, and Ctrl+S goes to it")


def _with(typed: Mapping[str, TypedFigure], name: str, new: TypedFigure) -> dict[str, TypedFigure]:
    others = {other: each for other, each in typed.items() if other != name}
    return others | {name: new} if new.text.strip() else others
