"""3 Tiers: the supplier, and a row for each tier. An empty last row takes a new one."""

from collections.abc import Callable, Iterator
from typing import ClassVar

from rich.text import Text
from textual.containers import Container, Horizontal
from textual.widget import Widget

from engine import Tier
from profiles.supplier.edits import Fault
from profiles.supplier.profile import MOST_TIERS
from profiles.values.fields import ALL_OF_SUPPLIER, DEFAULTS, TIER_FIELDS
from profiles.values.stated import MISSING
from profiles.values.terms import several_meanings
from profiles.values.typed import Typed, read_tier
from tui.app.flows.terms import choose_meaning
from tui.app.host import Host
from tui.app.views.form import Form
from tui.app.views.supplier_rows import SupplierRows
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.fields import TextField, beside_its_field
from tui.app.widgets.lines import Lines
from tui.app.widgets.size_aware import SizeAware
from tui.render.due_dates import due_dates_today
from tui.render.readings import doubtful_terms, label_of, tier_reading
from tui.render.text import ACCENT, BAD, QUIET, WARNING, say

_COLUMNS = ("min_amount", "credit_days", "price_discount", "freight")
_ROOM_FOR_READINGS, _ROOM_FOR_LONG_TERMS = 70, 75
_TERMS_WIDTH, _LONG_TERMS_WIDTH = 16, 38  # as in app.tcss
_EMPTY = read_tier({})


class TierRow(Container, CachedWidget):
    def __init__(self, typed: Callable[[TextField], None]) -> None:
        self.fields = {key: TextField(key, typed, key) for key in _COLUMNS}
        self.label, self.reading = Lines(classes="label"), Lines(classes="reading")
        super().__init__(Horizontal(self.label, *self.fields.values()), self.reading)


class TiersView(Form, SizeAware):
    HINTS = ("enter edit", "^n")
    FIELD_HINTS = ("^n", "^r")
    FIELDS: ClassVar = {**ALL_OF_SUPPLIER, **DEFAULTS, **TIER_FIELDS}
    OPENING = "Press Enter to edit. Each tier gives its terms to orders from its amount up."

    def rows(self) -> Iterator[Widget]:
        self._supplier = SupplierRows(self.editor, self.host.today)
        self._rows = [TierRow(self._tier_typed) for _ in self._shown_tiers()]
        self._last_row: int | None = None
        self._header, self._units, self._dates = Lines(), Lines(), Lines(classes="dates")
        self._dated: object = None  # what the dates were last worked out for
        self._table = CachedWidget(self._header, self._units, *self._rows, classes="tiers gap")
        yield from (*self._supplier.above(), self._table, self._dates, *self._supplier.below())

    def fill(self) -> None:
        self._supplier.fill()
        for tier_row, typed in zip(self._fitted_rows(), self._shown_tiers(), strict=True):
            for key, field in tier_row.fields.items():
                field.put(typed.raw.get(key, ""))

    def explain(self) -> None:
        edits = self.editor.edits
        self._supplier.explain()
        self._show_header()
        tiers = edits.tier_rows.tiers  # while one is half typed, the dates keep their lines
        if tiers and self._dated != (tiers, self.host.today):
            self._dated = tiers, self.host.today
            self._dates.show(due_dates_today(tiers, self.host.today))
        self._dates.visible = bool(tiers)
        focused = self._focused_row()
        for n, tier_row in enumerate(self._fitted_rows()):
            number = edits.tier_rows.order.index(n) + 1 if n in edits.tier_rows.order else "+"
            mark, style = ("›", ACCENT) if n == focused else (" ", "")
            tier_row.label.show(say(f"{mark}{number:>3}", style=style))
            tier_row.reading.show(self._reading(n))

    def focus_field(self, fault: Fault) -> None:
        if fault.tier_row is None:
            self.screen.set_focus(self._supplier.field(fault.key))
        else:
            self.screen.set_focus(self._rows[fault.tier_row].fields[fault.key])

    def on_descendant_focus(self) -> None:
        self._follow_focus()

    def fit(self) -> None:
        self.set_class(self.scroller.size.width < _ROOM_FOR_READINGS, "narrow")
        self._show_header()

    def on_focus(self) -> None:
        self._follow_focus()

    def action_field(self, step: int) -> None:
        if not (step > 0 and self._ask_for_meaning()):
            super().action_field(step)

    def action_vertical(self, step: int) -> None:
        row, field = self._focused_row(), self.screen.focused
        if row is None or not isinstance(field, TextField):
            self.action_field(step)
        elif row + step < 0:
            self.screen.set_focus(self._supplier.field("notes"))
        elif row + step < len(self._shown_tiers()):
            self.screen.set_focus(self._rows[row + step].fields[field.key])
        else:
            self.screen.set_focus(self._supplier.field("delivery_cost"))

    def action_add(self) -> None:
        if self._shown_tiers()[-1].is_empty:
            self.screen.set_focus(self._fitted_rows()[-1].fields["min_amount"])
        else:
            self.host.tell(f"A supplier has {MOST_TIERS} tiers at most.")

    def action_remove(self) -> None:
        row, tiers = self._focused_row(), self._shown_tiers()
        if row is None or tiers[row].is_empty:
            self.host.tell("Move to the tier that you want to remove first.")
            return
        texts = ", ".join(text for text in tiers.pop(row).raw.values() if text)
        remaining = self.editor.edits.with_tiers(tiers or [_EMPTY])

        async def remove(host: Host) -> None:
            if await host.confirm("Remove this tier?", texts, "Remove it"):
                self.editor.reshape(remaining)

        self.host.start(remove)

    def _show_header(self) -> None:
        """Long terms get a wider column, and the readings go below them."""
        longest = max(len(row.raw.get("credit_days", "")) for row in self._shown_tiers())
        is_long = longest >= _TERMS_WIDTH and self.scroller.size.width >= _ROOM_FOR_LONG_TERMS
        self._table.set_class(is_long, "long-terms")
        width = _LONG_TERMS_WIDTH if is_long else _TERMS_WIDTH
        header = f" Tier Orders from  {'Terms (tc)':{width}} Discount Freight"
        units = f"      at list (v)  {'days to pay':{width}} % off    an order"
        self._header.show(say(header, style="bold"))
        self._units.show(say(units, style=QUIET))

    def _ask_for_meaning(self) -> bool:
        """Whether the cursor is in terms that have several."""
        row, field = self._focused_row(), self.screen.focused
        if row is None or field is not self._rows[row].fields["credit_days"]:
            return False
        terms = self._rows[row].fields["credit_days"]
        if not (meanings := several_meanings(terms.text)):
            return False

        async def ask(host: Host) -> None:
            if chosen := await choose_meaning(host, terms.text, meanings):
                terms.put(chosen)
                self._tier_typed(terms)

        self.host.start(ask)
        return True

    def _shown_tiers(self) -> list[Typed[Tier]]:
        tiers = list(self.editor.edits.tier_rows.rows)
        return tiers if tiers[-1].is_empty or len(tiers) >= MOST_TIERS else [*tiers, _EMPTY]

    def _fitted_rows(self) -> list[TierRow]:
        """Widgets enough for the tiers. Spare ones are hidden, since mounting is slow."""
        count = len(self._shown_tiers())
        if more := [TierRow(self._tier_typed) for _ in range(count - len(self._rows))]:
            self._rows += more
            self._table.mount_all(more)
        for n, row in enumerate(self._rows):
            if row.display != (n < count):
                for field in row.fields.values():
                    field.put("")
                if row.has_focus_within:
                    self.screen.set_focus(self._rows[count - 1].fields["min_amount"])
                row.display = n < count
        return self._rows[:count]

    def _focused_row(self) -> int | None:
        return self._row_of(self.screen.focused)

    def _row_of(self, field: Widget | None) -> int | None:
        return next((n for n, row in enumerate(self._rows) if field in row.fields.values()), None)

    def _follow_focus(self) -> None:
        """Sort the rows by amount, but only once the cursor has left the row being typed."""
        row, field, terms = self._focused_row(), self.screen.focused, self.editor.edits.tier_rows
        left_a_row, self._last_row = row != self._last_row, row
        if left_a_row and terms.order != list(range(len(terms.rows))):
            self.editor.edit(self.editor.edits.with_tiers([terms.rows[n] for n in terms.order]))
            self.fill()
            if row is not None and isinstance(field, TextField):
                row = terms.order.index(row) if row in terms.order else len(self._shown_tiers()) - 1
                self._last_row = row
                self.screen.set_focus(self._rows[row].fields[field.key])
                self._rows[row].fields[field.key].select_all()
        self.explain()

    def _reading(self, row: int) -> Text:
        terms = self.editor.edits.tier_rows
        if fault := next((fault for fault in terms.faults if fault.tier_row == row), None):
            if fault.problem == MISSING:
                return say(f"needed: {label_of(fault.key)}", style="bold")
            if several_meanings(terms.rows[row].raw.get("credit_days", "")):
                return say("Terms: several meanings. Enter there to choose.", style=WARNING)
            problem = beside_its_field(fault.problem)
            return say(f"! {label_of(fault.key).capitalize()}: {problem}", style=BAD)
        if tier := self._shown_tiers()[row].record:
            money = self.editor.money
            reading = f"{money.brief(tier.min_amount)} up: {tier_reading(tier, money)}"
            if tier.instalments and not tier.has_advance:
                reading = (
                    f"{money.brief(tier.min_amount)} up: {tier.credit_days:.0f} days on average"
                )
            doubt = ". So much off? Check it" if doubtful_terms([tier]) else ""
            return say(reading, (doubt, WARNING))
        return say("type to add a tier", style=QUIET)

    def _tier_typed(self, field: TextField) -> None:
        tiers, row = self._shown_tiers(), self._row_of(field)
        if row is not None and row < len(tiers):
            tiers[row] = read_tier({**tiers[row].raw, field.key: field.text})
            kept = tiers[: max(row + 1, len(self.editor.edits.tier_rows.rows))]
            self.editor.edit(self.editor.edits.with_tiers(kept))


VIEW = TiersView
