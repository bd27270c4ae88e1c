"""One order as the Orders tab shows it, among the others."""

from functools import cached_property

from rich.console import Group, RenderableType
from rich.text import Text

from engine.joint import Order
from profiles.shop.draft_plan import DraftPlan
from profiles.shop.orders import BookedOrder
from tui.render.figures import Money
from tui.render.orders import words
from tui.render.orders.alerts import alerts, assumptions, shelf_life_warning
from tui.render.orders.book_words import owed_words, state_of
from tui.render.orders.forecast import line_steps
from tui.render.orders.item_rows import ItemRows
from tui.render.orders.reasons import saving_sentence
from tui.render.orders.steps import candidate_table, order_steps
from tui.render.orders.words import Wording
from tui.render.text import ACCENT, QUIET, WARNING, breadcrumbs, say, sentence


class OrderPage:
    """Page 0 is the next order to place. Later ones follow it, and placed ones come before.

    A placed order's page can be asked for by its key, which holds while others come and go.
    """

    def __init__(self, drafted: DraftPlan, wanted: int | str) -> None:
        self.drafted, planned = drafted, drafted.planned
        self.wording = Wording.of(planned, in_app=True)
        self._placed, self._planned = _placed_orders(drafted), planned.plan.shown
        if isinstance(wanted, str):
            keys = [order.key for order in self._placed]
            wanted = keys.index(wanted) - len(keys) if wanted in keys else 0
        self.index = max(min(wanted, max(len(self._planned) - 1, 0)), -len(self._placed))
        self.placed: BookedOrder | None = self._placed[self.index] if self.index < 0 else None
        is_planned = 0 <= self.index < len(self._planned)
        self.planned: Order | None = self._planned[self.index] if is_planned else None
        self._explanation = drafted.explanations[self.index] if is_planned else None
        self.rows = ItemRows(planned, self.placed or self.planned)

    @cached_property
    def warnings(self) -> list[str]:
        refused = self.drafted.budget_refused
        unmet = [f"{sentence(refused)} This order goes without it."] if refused else []
        return [*unmet, *alerts(self.drafted.planned, self.wording)]

    def answer(self, width: int) -> str:
        if self.placed:
            return words.placed_line(self.placed, self.wording, self.drafted.planned.today)
        if self.planned:
            return words.order_line(self.planned, self.wording, width)
        return words.nothing_to_order(self.drafted.planned)

    def first_warnings(self, width: int) -> Group:
        """A line for the first, and one for an unknown shelf life, which must not go unseen."""
        if not self.warnings:
            return Group()
        shelf_life = shelf_life_warning(self.drafted.planned, self._planned, self.wording)
        shown = dict.fromkeys([self.warnings[0], *shelf_life])
        others = len(self.warnings) - len(shown)
        more = f" (w: {others:,} more)" if others else " (w)"
        lines = [say("! ", warning, style=WARNING) for warning in shown]
        lines[0].truncate(width, overflow="ellipsis")
        lines[-1].truncate(width - len(more), overflow="ellipsis")
        lines[-1].append(more)
        return Group(*lines)

    def deliveries(self, width: int) -> Text:
        """Every page's delivery date, with this one marked."""
        day = self.wording.day
        labels = [f"{day(order.arrival)} {words.stage_of(order)}" for order in self._placed]
        labels += [day(order.delivery) for order in self._planned] or ["no order"]
        most = (width - 4) // (max(map(len, labels)) + 3)
        return breadcrumbs(labels, len(self._placed) + self.index, most)

    def terms(self) -> RenderableType:
        wording, today = self.wording, self.drafted.planned.today
        if placed := self.placed:
            bill = placed.bill(today)
            charged = sum(amount for _, amount in placed.charges)
            more = ("plus {} in charges", charged), ("less {} credited", bill.refunded)
            invoice = words.invoice_words(
                bill.invoice, placed.tier, Money(placed.currency), bill.tax, bill.deposit, *more
            )
            number = f" (invoice {placed.invoice_number})" if placed.invoice_number else ""
            state = state_of(placed, today)
            owed = f" {owed_words(placed, today)}" if bill.owed[1:] else ""
            return say(f"{placed.key}{number}: {state}. {invoice}{owed}")
        terms = words.terms_words(self.planned, wording) if self.planned else ""
        own = words.changes_words(self.drafted.planned, wording) if self.index == 0 else ()
        saving = saving_sentence(self.planned, wording) if self.planned else ()
        changes = "".join(f"{each} " for each in (*own, *saving))
        return say((changes, ACCENT), terms)

    def choices(self, most: int) -> RenderableType:
        return candidate_table(self._explanation, self.wording, most) if self._explanation else ""

    def why(self) -> RenderableType:
        """The warnings in full, and the steps that led to this order."""
        notes = assumptions(self.drafted.planned, self.wording)
        parts: list[RenderableType] = [say(f"! {each}", style=WARNING) for each in self.warnings]
        parts += [say(note, style=QUIET) for note in notes]
        if self._explanation:
            steps = order_steps(self._explanation, self.wording)
            parts += ["", steps, self.terms()] if parts else [steps, self.terms()]
        return Group(*parts) if parts else say("There is nothing to explain, and no warning.")

    def why_line(self, name: str) -> RenderableType:
        """All that is known of one item: its sentences and, on the next order, its forecast."""
        said = " ".join(self.rows.sentences(name))
        forecast = self.drafted.planned.forecast_of(name) if self.index == 0 else None
        steps = [line_steps(forecast, self.planned, self.wording)] if forecast else []
        return Group(say(sentence(said)), *steps)


def _placed_orders(drafted: DraftPlan) -> list[BookedOrder]:
    """With those that are cancelled, for as long as they could be brought back."""
    book, today = drafted.book, drafted.planned.today
    cancelled = [
        order
        for order in book.orders
        if order.cancelled
        and order.delivery >= today
        and (order.part > 1 or not book.placed_for(order.delivery))
    ]
    return sorted([*cancelled, *book.still_open(today)], key=lambda order: order.arrival)
