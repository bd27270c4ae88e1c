"""What the Orders tab says of each item under one order: its row, and its sentences."""

import textwrap
from collections.abc import Iterator
from datetime import date

from rich.text import Text

from engine.joint import Line, Order, Stock
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.figures import Money
from tui.render.orders.book_words import line_words
from tui.render.orders.forecast import use_sentences
from tui.render.orders.reasons import (
    alone_sentence,
    break_sentence,
    reason_label,
    reason_sentence,
    risk_sentence,
)
from tui.render.orders.words import Wording, in_packs, on_the_shelf
from tui.render.text import say

HEADERS = ("Item", "On hand", "Runs out", "Order", "Value", "Why")
_LEFT_OUT = {
    "waiting": ("no demand yet", "it is not ordered until it has sales or a demand"),
    "inactive": ("not active", "it is not active, so it is not ordered"),
    "replaced": ("bought otherwise", "it is not ordered, as another item fills its product"),
    "not bought": ("does not pay", "it has stopped selling, or its smallest line would lose money"),
}


class ItemRows:
    def __init__(self, planned: SupplierPlan, order: Order | BookedOrder | None) -> None:
        self._planned, self._wording = planned, Wording.of(planned)
        self._order = order if isinstance(order, Order) else None
        self._placed = order if isinstance(order, BookedOrder) else None
        self._money = Money(self._placed.currency) if self._placed else self._wording.money
        self._stock = {stock.item.name: stock for stock in planned.stock}
        profile = planned.profile
        self._left_out: dict[str, str] = {
            profile.items[row].name: why for row, why in profile.left_out.items()
        }
        self._left_out |= dict.fromkeys(planned.oddities.replaced, "replaced")
        self._runs_out = {stock.item.name: stock.runs_out for stock in planned.plan.stock}
        self._on_forecast = {stock.item.name for stock in planned.plan.stock if stock.on_forecast}
        self._left_out |= {item.name: "not bought" for item in planned.plan.flagged("not_bought")}
        cut = planned.plan.cut if order is planned.plan.next_order else None
        self._cut = {item.name: was for item, was, _ in cut.lines} if cut else {}
        self.lines: dict[str, Line | BookedLine] = {}
        if self._placed:
            self.lines = {line.item: line for line in self._placed.lines}
        elif self._order:
            self.lines = {line.item.name: line for line in self._order.lines}
            self._runs_out = dict(zip(self._runs_out, self._order.runs_out_before, strict=True))

    def cells(self, name: str) -> tuple[str, ...]:
        """An item that is no longer listed may still have a line on a placed order."""
        on_hand = runs_out = ""
        if stock := self._stock.get(name):
            is_known = stock.counted or stock.on_hand
            on_hand = on_the_shelf(stock.on_hand, stock.item) if is_known else "?"
        if name in self._runs_out:
            runs_out = self._short_day(self._runs_out[name])
        line = self.lines.get(name)
        if isinstance(line, Line) and self._order:
            size, why = line.item.pack_size, reason_label(line, self._order, brief=True)
            value = line.value
        elif isinstance(line, BookedLine):
            size, why = line.pack_size, self._fate(line)
            value = line.as_came.value(self._placed.decimals if self._placed else 2)
        else:
            return (name, on_hand, runs_out, "-", "", self._why_not(stock)[0] if stock else "")
        return (
            name,
            on_hand,
            runs_out,
            in_packs(line.quantity, size),
            self._money(value),
            why,
        )

    def widest(self) -> list[tuple[str, ...]]:
        """Enough rows to size the columns by, without writing out thousands."""
        by_reason = {getattr(line, "reason", None): name for name, line in self.lines.items()}
        names = [*by_reason.values(), *list(self._stock)[:30], *list(self._left_out)[:30]]
        names += sorted(self._stock, key=lambda name: self._stock[name].on_hand)[-1:]
        names += sorted(self.lines, key=lambda n: self.lines[n].quantity * self.lines[n].unit_cost)[
            -3:
        ]
        for measure in ("quantity", "packs", "top_up", "received", "billed"):
            sizes = {name: getattr(line, measure, 0) or 0 for name, line in self.lines.items()}
            names += sorted(sizes, key=sizes.__getitem__)[-3:]
        return [HEADERS, *map(self.cells, names)]

    def reason(self, name: str, rows: int, width: int) -> Text:
        """As many of the item's sentences as fit."""
        first, *others = list(self.sentences(name)) or [""]
        for other in others:
            if len(textwrap.wrap(f"{name}: {first} {other}", width)) <= rows:
                first += f" {other}"
        return say((f"{name}: ", "bold"), first) if first else say()

    def sentences(self, name: str) -> Iterator[str]:
        """The most telling first. The first one follows the item's name and a colon."""
        line, stock, wording = self.lines.get(name), self._stock.get(name), self._wording
        if isinstance(line, Line) and self._order:
            yield f"{reason_sentence(line, self._order, wording)}."
            if name in self._cut:
                yield f"With no budget it would be {figures.exactly(self._cut[name])}."
            yield from use_sentences(self._planned, name, wording)
            yield from risk_sentence(line)
            yield from break_sentence(line, wording)
            yield from alone_sentence(line, self._order, self._planned, "Tabs 1-7 say")
            if line.sell_out_chance is None:
                yield f"You then run out {wording.on(line.runs_out)}."
        elif isinstance(line, BookedLine):
            price, now = self._money.price(line.unit_cost), line.as_came
            came = "" if now == line else f", and got {line_words(now, self._money.label)}"
            yield f"you ordered {figures.units(line.quantity, line.unit)} at {price}{came}."
            if line.expires:
                yield f"It expires {wording.on(line.expires)}."
        elif stock:
            yield f"{self._why_not(stock)[1]}."
            yield from use_sentences(self._planned, name, wording)
            yield (
                f"It was counted {wording.on(stock.counted)}."
                if stock.counted
                else "It has no count."
            )
            if stock.on_order:
                yield f"You have {figures.units(stock.on_order, stock.item.unit)} on order."

    def _fate(self, line: BookedLine) -> str:
        if line.received is not None:
            return f"{figures.exactly(line.received)} came"
        if line.billed is not None:
            return f"at {self._money.price(line.billed)}"
        if self._placed and self._placed.cancelled:
            return "cancelled"
        return "came" if self._placed and self._placed.received else "placed"

    def _why_not(self, stock: Stock) -> tuple[str, str]:
        """Why an item has no line: a label, and a sentence."""
        name, order, plan = stock.item.name, self._order, self._planned.plan
        if name in self._left_out:
            return _LEFT_OUT[self._left_out[name]]
        if order is None:
            return "", "it is not on this order"
        if order is plan.shown[0] and name in plan.request.fixes:
            return "dropped", "you dropped it from this order"
        if name in self._cut:
            wanted = figures.units(self._cut[name], stock.item.unit)
            return "cut by budget", f"the budget leaves no room for its {wanted}"
        if (lead := stock.item.lead_time_days or 0) > (order.delivery - self._planned.today).days:
            return "lead time", f"its lead time of {figures.days(lead)} is too long for this order"
        ends, until = self._runs_out[name], order.next_delivery
        if ends and until and ends < until:
            if name in self._on_forecast:
                return "not worth a line", "it may sell out, but a line on this order would not pay"
            return "comes later", "it is not on this order, and may run out before the next"
        return "can wait", "it can wait for a later order"

    def _short_day(self, day: date | None) -> str:
        today = self._planned.today
        if day is None or day == today:
            return self._wording.day.near(day)
        return figures.short_day(day) if (day - today).days < 330 else f"{day:%b %Y}"
