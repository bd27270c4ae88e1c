"""The supplier's own fields and its defaults, which stand above and below the tiers."""

from collections.abc import Iterator
from datetime import date

from textual.widget import Widget

from profiles.values.dates import with_years, write_dates, write_weekdays
from profiles.values.field import AnyField, Field
from profiles.values.fields import ALL_OF_SUPPLIER, DEFAULTS
from tui.app.editor import Editor
from tui.app.views.form import note, row_for
from tui.app.widgets.fields import TextField
from tui.render import figures
from tui.render.readings import reading_of, unit_of

_FIELDS = {**ALL_OF_SUPPLIER, **DEFAULTS}
_ABOVE = ("name", "currency", "notes")
_WEEKDAYS = ("delivery_days", "order_days")
_DELIVERIES = (
    "delivery_cost",
    "min_order_value",
    "delivery_days",
    "closed_dates",
    "order_days",
    "credit_limit",
)
_BLANKS = {"delivery_days": "any day", "order_days": "any day", "active": "yes"}
_USUAL_DEFAULTS = (
    "holding_cost",
    "capital_rate",
    "earned_rate",
    "decay_rate",
    "lead_time_days",
    "selling_price",
)


class SupplierRows:
    def __init__(self, editor: Editor, today: date) -> None:
        self._editor, self._today = editor, today
        self._rows = {key: row_for(field, self._typed) for key, field in _FIELDS.items()}

    def field(self, key: str) -> TextField:
        return self._rows[key].field

    def above(self) -> Iterator[Widget]:
        return (self._rows[key] for key in _ABOVE)

    def below(self) -> Iterator[Widget]:
        yield note("Optional: deliveries and credit", "gap")
        yield from (self._rows[key] for key in _DELIVERIES)
        yield note("Optional: defaults, for each item that leaves a value blank", "gap")
        yield from (self._rows[key] for key in dict.fromkeys((*_USUAL_DEFAULTS, *DEFAULTS)))

    def fill(self) -> None:
        for key, row in self._rows.items():
            row.field.put(self._editor.edits.supplier.texts.get(key, ""))

    def explain(self) -> None:
        typed, money = self._editor.edits.supplier, self._editor.money
        problems = {fault.key: fault.problem for fault in typed.faults}
        for key, field in _FIELDS.items():
            blank = unit_of(field, money) if isinstance(field, Field) else _BLANKS.get(key, "")
            self._rows[key].explain(self._reading(field), problems.get(key), blank)

    def _reading(self, field: AnyField) -> str | None:
        typed = self._editor.edits.supplier
        if (value := typed.defaults.get(field.key, typed.particulars.get(field.key))) is None:
            return None
        if isinstance(field, Field):
            return reading_of(field, value, self._editor.money)
        if field.key == "closed_dates":
            return f"{figures.counted(len(value), 'day')}: {write_dates(value)}"
        return write_weekdays(value) if field.key in _WEEKDAYS else None

    def _typed(self, field: TextField) -> None:
        text = with_years(field.text, self._today) if field.key == "closed_dates" else field.text
        self._editor.edit(self._editor.edits.with_supplier(field.key, text))
