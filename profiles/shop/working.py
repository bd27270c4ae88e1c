"""The plan for a supplier as it is on screen: with unsaved edits, counts and changed lines."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from engine.joint import Explanation
from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.book import Book
from profiles.shop.explaining import cost_of_changes, explanation_of
from profiles.shop.folder import ShopFolder, require_profile
from profiles.shop.order_draft import OrderDraft
from profiles.shop.planning import LineRefused, SupplierPlan, plan_from, reaching_past_leads
from profiles.supplier.edits import Edits
from profiles.values.counts import read_line

if TYPE_CHECKING:
    from engine.profit import FixCost, ProfitPlan


class Inputs(NamedTuple):
    """All that the plan depends on, so equal inputs need no new plan."""

    edits: Edits
    path: Path  # of the profile
    shop: ShopFolder
    versions: object  # of the shop's records and the profile's file
    draft: OrderDraft
    today: date


class Worked(NamedTuple):
    planned: SupplierPlan
    explanations: tuple[Explanation | ProfitPlan, ...]  # of the orders shown
    cost_of_changes: FixCost | None
    refused: dict[str, str]  # changed lines that the plan goes without, and why

    @property
    def book(self) -> Book:
        return self.planned.book


def work_out(inputs: Inputs) -> Worked:
    edits, path, shop, _, draft, today = inputs
    require_profile(path)
    profile = edits.profile()
    account = shop.read(today).account(path, profile, edits.renames)
    items = {item.name: item for item in profile.items}
    actions.count(account, draft.readable_counts(items.get, today))
    fixes, refused = {}, {}
    for name, line in draft.lines.items():
        try:
            if name in items:
                fixes[name] = read_line(line.text, items[name])
        except InputError as error:
            refused[name] = str(error)
    while True:
        try:
            planned = plan_from(account, reaching_past_leads(profile), fixes)
            break
        except LineRefused as error:
            refused[error.item] = str(error)
            del fixes[error.item]
    explanations = tuple(explanation_of(planned, n) for n in range(len(planned.plan.shown)))
    return Worked(planned, explanations, cost_of_changes(planned), refused)
