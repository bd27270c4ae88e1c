"""The plan for a supplier as it is on screen: with unsaved edits, counts and changed lines."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from engine.joint import Explanation
from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.book_file import BookFile
from profiles.shop.counting import record_counts
from profiles.shop.explaining import cost_of_changes, explanation_of
from profiles.shop.order_draft import OrderDraft
from profiles.shop.planning import LineRefused, SupplierPlan, plan_from, reaching_past_leads
from profiles.supplier.edits import Edits
from profiles.values.counts import read_line

if TYPE_CHECKING:
    from engine.profit import FixCost, ProfitPlan


class Inputs(NamedTuple):
    """All that the plan depends on, so equal inputs need no new plan."""

    edits: Edits
    file: BookFile
    versions: object  # of the book's file and the profile's
    draft: OrderDraft
    today: date


class Worked(NamedTuple):
    planned: SupplierPlan
    book: Book  # as it is on disk, without the typed counts
    explanations: tuple[Explanation | ProfitPlan, ...]  # of the orders shown
    cost_of_changes: FixCost | None
    refused: dict[str, str]  # changed lines that the plan goes without, and why


def work_out(inputs: Inputs) -> Worked:
    edits, file, _, draft, today = inputs
    file.require_profile()
    profile, book = edits.profile(), file.read()
    items = {item.name: item for item in profile.items}
    counted = book.renaming(edits.renames) if edits.renames else book
    counted = record_counts(counted, profile, draft.readable_counts(items.get), today)
    sales = file.read_sales()
    sales = sales and sales.renaming(edits.renames)
    fixes, refused = {}, {}
    for name, line in draft.lines.items():
        try:
            if name in items:
                fixes[name] = read_line(line.text, items[name])
        except InputError as error:
            refused[name] = str(error)
    while True:
        try:
            planned = plan_from(profile, counted, today, reaching_past_leads(profile), fixes, sales)
            break
        except LineRefused as error:
            refused[error.item] = str(error)
            del fixes[error.item]
    explanations = tuple(explanation_of(planned, n) for n in range(len(planned.plan.shown)))
    return Worked(planned, book, explanations, cost_of_changes(planned), refused)
