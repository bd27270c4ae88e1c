"""Phrases about one order, and the formats that they share."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple, Self

from rich.cells import cell_len
from rich.text import Text

from engine import Item
from engine.billing import Invoice, Payment
from engine.joint import Cut, FixCost, Order, Stock
from profiles.shop.orders import BookedOrder
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.figures import Dates, Money
from tui.render.text import ACCENT, listed, say, some

_NAMES_SHOWN = 5


class Wording(NamedTuple):
    """How one supplier's amounts, days and lists of names are written."""

    money: Money
    day: Dates
    most_names: int | None = _NAMES_SHOWN
    in_app: bool = False  # advice then names keys, and not flags or a profile's fields

    @classmethod
    def of(cls, planned: SupplierPlan, *, for_programs: bool = False, in_app: bool = False) -> Self:
        money = Money(planned.profile.currency)
        if for_programs:
            return cls(money, Dates(None), None)
        return cls(money, Dates(planned.today), in_app=in_app)

    @property
    def is_for_programs(self) -> bool:
        return self.day.today is None

    def until(self, day: date | None) -> str:
        return f"until {self.day(day)}" if day else "for over a century"

    def on(self, day: date | None) -> str:
        if day is None:
            return "in over a century"
        return "today" if day == self.day.today else f"on {self.day(day)}"

    def names(self, items: tuple[Item, ...] | list[Item]) -> str:
        return some([item.name for item in items], self.most_names)


def order_line(order: Order, wording: Wording, width: int = 200) -> str:
    """The answer: the fullest wording that fits the width."""
    money, day = wording.money, wording.day
    when = "today" if order.place_by == day.today else f"by {day(order.place_by)}"
    opening = f"Order {when} for {day(order.delivery)}"
    pay = pay_words(order.payments, money, day)
    full = f"{opening}: {money(order.order_value)}. {pay}"
    return full if cell_len(full) <= width else f"{opening}. {pay}"


def placed_line(order: BookedOrder, wording: Wording, today: date | None = None) -> str:
    """With `today`, it says what is still to pay, in place of what was agreed."""
    when = (
        wording.on(order.arrival) if order.received else f"for {wording.day.near(order.delivery)}"
    )
    opening = f"{stage_of(order).capitalize()} {when}."
    if order.cancelled:
        return f"The order {when} is cancelled."
    owed = order.bill(today).owed if today else order.agreed.payments
    return f"{opening} {pay_words(owed, Money(order.currency), wording.day)}"


def stage_of(order: BookedOrder) -> str:
    if order.cancelled:
        return "cancelled"
    if order.received:
        return "received"
    return "backordered" if order.part > 1 else "placed"


def pay_words(payments: Sequence[Payment], money: Money, day: Dates) -> str:
    """Short enough for the top line; `terms_words` has each instalment."""
    total = sum(payment.amount for payment in payments)
    if not payments:
        return "It is paid."
    if total < 0:
        return f"The supplier owes you {money(-total)}."
    when = f"in {len(payments)} parts from" if payments[1:] else "by"
    return f"Pay {money(total)} {when} {day(payments[0].pay_by)}."


def invoice_words(
    invoice: Invoice, tier: int, money: Money, tax: float, deposit: float, *more: tuple[str, float]
) -> str:
    """From the value at list price to what is paid."""
    adjustments = (
        ("less {} discount", invoice.discount),
        ("less {} for paying early", invoice.early_discount),
        ("plus {} freight", invoice.freight),
        ("plus {} tax", tax),
        ("plus {} deposits", deposit),
        *more,
    )
    parts = [words.format(money(amount)) for words, amount in adjustments if amount]
    return f"Tier {tier}: {', '.join([money(invoice.order_value), *parts])}."


def terms_words(order: Order, wording: Wording) -> str:
    """The tier, the invoice, when it is paid, and how far off the next tier is."""
    money = wording.money
    invoice = Invoice(
        order.order_value, order.discount, order.early_discount, order.freight, order.invoice_total
    )
    sentences = [invoice_words(invoice, order.tier, money, order.tax, order.deposit)]
    if order.payments[1:]:
        parts = [f"{money(amount)} by {wording.day(pay_by)}" for pay_by, amount in order.payments]
        sentences.append(f"Pay {listed(parts)}.")
    if order.credit_gained:
        gain = figures.days(order.credit_gained)
        sentences.append(f"It comes just after the month's end, for {gain} more credit.")
    if order.next_tier:
        sentences.append(f"Tier {order.next_tier.tier} is {money(order.next_tier.missing)} away.")
    return " ".join(sentences)


def in_packs(quantity: float, pack_size: float | None) -> str:
    """A line's size for a column.

    >>> in_packs(1104, 24), in_packs(30, None)
    ('46 x 24', '30')
    """
    if pack_size in (None, 1):
        return figures.exactly(quantity)
    return f"{figures.number(quantity / pack_size, 6)} x {figures.exactly(pack_size)}"


def on_the_shelf(quantity: float, item: Item) -> str:
    """Projected stock, to the nearest that can be counted."""
    return figures.exactly(round(quantity, figures.places_counted(item)))


def count_age(stocks: tuple[Stock, ...], today: date) -> str:
    """How old the oldest count is."""
    days = [(today - stock.counted).days for stock in stocks if stock.counted]
    if not days:
        return "stock not counted"
    age = {0: "today", 1: "yesterday"}.get(max(days), f"{max(days):,} days ago")
    if len(days) < len(stocks):
        return f"{len(days):,} of {len(stocks):,} counted {age}"
    return f"stock counted {age}" if min(days) == max(days) else f"oldest count {age}"


def nothing_to_order(planned: SupplierPlan) -> str:
    if not planned.profile.items:
        return "There are no items yet."
    if not planned.plan.stock:
        return "Nothing is ordered, since no active item has a demand yet."
    return "Nothing can be ordered." if planned.plan.clashes else "Nothing needs ordering."


def cut_words(cut: Cut, wording: Wording) -> str:
    """What a budget took off, what that costs, and what would keep everything in stock."""
    money, most = wording.money, wording.most_names
    lines = sorted(cut.lines, key=lambda line: (line[2] - line[1]) * line[0].unit_cost)
    sizes = [f"{x.name} {figures.exactly(was)} to {figures.exactly(now)}" for x, was, now in lines]
    what = f": {some(sizes, most)}" if sizes else ""
    words = f"The budget cuts {money(cut.wanted)} to {money(cut.spent)}{what}."
    if cut.least is None or cut.spent >= cut.least or money.rounded(cut.cost.in_all) > 0:
        words += f" The cuts {_cost_words(cut.cost, money)}."
    if cut.least:
        words += f" It takes {money(cut.least)} not to run out."
    return words


def _cost_words(cost: FixCost, money: Money) -> str:
    extra, lost = cost.in_all, cost.lost_sales or 0
    verdict = f"{'cost' if extra > 0 else 'save'} {money(abs(extra))}"
    sales = f", counting {money(lost)} lost on missed sales" if money.rounded(lost) > 0 else ""
    return f"{verdict if money.rounded(extra) else 'cost nothing'}{sales}"


def changes_words(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    """What the planner's own lines and budget do to the next order."""
    if (cost := planned.fix_cost) is not None:
        yield f"Your changes {_cost_words(cost, wording.money)}."
    if not planned.plan.request.top_up:
        yield f"Nothing is topped up to a tier{' (T)' if wording.in_app else ''}."
    if cut := planned.plan.cut:
        yield cut_words(cut, wording)


def roughly(units: float) -> str:
    """An expected quantity, with no more digits than it deserves.

    >>> roughly(0.04), roughly(2.46), roughly(1234.5)
    ('0', '2.5', '1,234')
    """
    return figures.exactly(round(units, 1 if units < 10 else 0))


def chance(share: float) -> str:
    return f"{share:.0%}"


def step_title(number: int, question: str) -> Text:
    return say((f"Step {number}", ACCENT), "  ", (question, "bold"))
