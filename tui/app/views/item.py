"""2 Item."""

from collections.abc import Iterator

from textual.widget import Widget

from engine.item.limits import find_clash
from profiles.supplier.edits import Fault
from profiles.values.field import Field
from profiles.values.fields import ALL_OF_ITEM, ITEM_FIELDS, SALE_FIELDS
from profiles.values.prices import prices_with_years
from profiles.values.stated import Stated, resolve
from tui.app.host import Host
from tui.app.views.form import Form, note, row_for
from tui.app.widgets.fields import TextField
from tui.render.item_readings import BLANK_MEANS, item_reading
from tui.render.readings import label_of, unit_of


class ItemView(Form):
    HINTS = ("enter edit", "a", "i")
    FIELDS = ALL_OF_ITEM
    OPENING = "Press Enter to edit. The answer at the top follows as you type."

    def rows(self) -> Iterator[Widget]:
        self._rows = {key: row_for(field, self._typed) for key, field in ALL_OF_ITEM.items()}
        self._inherited: Stated = {}
        self._offered_for: object = None
        self._with_sales: tuple[object, set[str]] = None, set()  # and the save that it is of
        needed = [key for key, field in ALL_OF_ITEM.items() if field.required]
        yield from (self._rows[key] for key in needed)
        yield note("Optional: leave blank what does not apply")
        yield from (self._rows[key] for key in (*ITEM_FIELDS, "unit", "code") if key not in needed)
        yield from (self._rows[key] for key in ("price_breaks", "prices", *SALE_FIELDS, "active"))
        yield self._rows["stocked_as"]

    def fill(self) -> None:
        for key, row in self._rows.items():
            row.field.put(self.editor.typed_item.raw.get(key, ""))

    def explain(self) -> None:
        editor, money = self.editor, self.editor.money
        own, inherited = editor.typed_item.values, editor.edits.inherited
        numbers, problems = resolve(own, inherited, self.host.today).numbers, self._problems()
        unit = numbers.get("unit", "")
        if inherited != self._inherited:
            self._inherited = inherited
            for key, field in ALL_OF_ITEM.items():
                self._rows[key].field.placeholder = field.write(inherited.get(key))
        stated = {**inherited, **own}
        for key, field in ALL_OF_ITEM.items():
            reading = item_reading(key, stated, numbers, money)
            blank = unit_of(field, money, unit) if isinstance(field, Field) else ""
            blank = BLANK_MEANS.get(key, blank)
            if key in inherited and key not in own:
                reading, blank = None, f"default: {reading or blank}"
            if key == "annual_demand" and self._is_overruled(numbers.get(key)):
                reading = "orders follow sales: 8, y for an event"
            self._rows[key].explain(reading, problems.get(key), blank)

    def _is_overruled(self, demand: float | None) -> bool:
        """Whether a demand has been typed for an item that is ordered on its sales."""
        editor, name = self.editor, self.editor.item_name
        saved = next((item for item in editor.stored.profile.items if item.name == name), None)
        if demand is None or saved is None or demand == saved.annual_demand:
            return False
        if self._with_sales[0] is not editor.stored:
            self._with_sales = editor.stored, self.host.ordering.names_with_sales()
        return name in self._with_sales[1]

    def _problems(self) -> dict[str, str]:
        editor = self.editor
        twins = editor.edits.duplicates_of(editor.item_row) if editor.edits.items else {}
        problems = {**twins, **editor.typed_item.problems}
        solution = None if editor.fault else editor.solution
        clash = find_clash(solution) if solution and not solution.order else None
        if clash and clash.floor in ITEM_FIELDS:
            problems[clash.floor] = f"no order fits this and the {label_of(clash.ceiling)}"
            problems[clash.ceiling] = f"no order fits this and the {label_of(clash.floor)}"
        return problems

    def action_field(self, step: int) -> None:
        """On leaving a new item's name, offer the inputs that it has under another supplier."""
        editor, name = self.editor, self.editor.item_name
        is_new = (
            name
            and (editor.stored.path, name) != self._offered_for
            and not editor.typed_item.raw.get("annual_demand")
        )
        if is_new and step > 0 and self.screen.focused is self._rows["name"].field:
            from tui.app.flows.quotes import known_inputs, offer_inputs

            self._offered_for = editor.stored.path, name
            if known := known_inputs(self.host, name):

                async def offer(host: Host) -> None:
                    following = "unit_cost" if await offer_inputs(host, *known) else "annual_demand"
                    self.screen.set_focus(self._rows[following].field)

                self.host.start(offer)
                return
        super().action_field(step)

    def focus_field(self, fault: Fault) -> None:
        self.screen.set_focus(self._rows[fault.key].field)

    def _typed(self, field: TextField) -> None:
        text = (
            prices_with_years(field.text, self.host.today) if field.key == "prices" else field.text
        )
        self.editor.type_in_item(field.key, text)


VIEW = ItemView
