"""The plan for a supplier as it is on screen: with unsaved edits, counts and changed lines."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from engine.joint import Explanation, explain_order
from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.book import Book
from profiles.shop.folder import ShopFolder, require_profile
from profiles.shop.order_draft import OrderDraft, read_budget
from profiles.shop.planning import BudgetRefused, LineRefused, Planning, reaching_past_leads
from profiles.shop.supplier_plan import SupplierPlan
from profiles.supplier.edits import Edits
from profiles.values.counts import read_line


class Inputs(NamedTuple):
    """All that the plan depends on, so equal inputs need no new plan."""

    edits: Edits
    path: Path  # of the profile
    shop: ShopFolder
    versions: object  # of the shop's records and the profile's file
    draft: OrderDraft
    today: date
    elsewhere: tuple[str, ...] = ()  # left to another supplier, unless their lines are set


class DraftPlan(NamedTuple):
    planned: SupplierPlan
    explanations: tuple[Explanation, ...]  # of the orders shown
    refused: dict[str, str]  # changed lines that the plan goes without, and why
    budget_refused: str = ""  # why it goes without the budget

    @property
    def book(self) -> Book:
        return self.planned.book


def plan_draft(inputs: Inputs) -> DraftPlan:
    edits, path, shop, _, draft, today, elsewhere = inputs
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
    days, too_little = reaching_past_leads(profile), ""
    budget = read_budget(draft.budget.text) if draft.budget else None
    while True:
        try:
            without = [name for name in elsewhere if name not in fixes]
            planning = Planning(account, days, fixes, without, top_up=not draft.no_top_up)
            planned = planning.plan(budget)
            break
        except LineRefused as error:
            refused[error.item] = str(error)
            del fixes[error.item]
        except BudgetRefused as error:
            budget, too_little = None, str(error)
    explanations = tuple(explain_order(planned.plan, n) for n in range(len(planned.plan.shown)))
    _ = planned.fix_cost  # it is slow, and this is not the app's own process
    return DraftPlan(planned, explanations, refused, too_little)
