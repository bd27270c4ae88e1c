"""The top two lines of the screen."""

from collections.abc import Callable
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from engine.item.limits import find_clash
from profiles.supplier.edits import Fault
from profiles.values.stated import MISSING
from tui.app.editor import Editor
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.lines import Lines
from tui.render import figures
from tui.render.answer import answer_line
from tui.render.readings import label_of
from tui.render.text import ACCENT, BAD, WARNING, say, shortened

_ROOM_FOR_A_TITLE = 46


class Heads(NamedTuple):
    status: str
    answer: Text
    title: str = ""  # in place of the supplier's name, which then goes to the right


class Headline(CachedWidget):
    """What is open, whether it is saved, and the answer."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._top, self._bottom = Lines(), Lines()
        super().__init__(self._top, self._bottom)

    def redraw(self, tabs_own: Callable[[int], Heads | None]) -> None:
        width = self.app.size.width - 2
        heads = tabs_own(width)
        self._top.show(self._title(width, heads))
        self._bottom.show(heads.answer if heads else self._answer(width))

    def _title(self, width: int, heads: Heads | None) -> Text:
        editor, count = self._editor, len(self._editor.edits.items)
        state = "unsaved" if editor.dirty else "example" if editor.stored.is_example else "saved"
        place = f" ({editor.item_row + 1:,} of {count:,})" if count > 1 else ""
        item = f" › {editor.item_name}" if editor.item_name else ""
        name = editor.edits.name
        if heads and heads.title:
            state = (
                f"Tabs: {shortened(name, width - _ROOM_FOR_A_TITLE)}{'  unsaved' * editor.dirty}"
            )
            name, place, item = heads.title, "", ""
        elif heads:
            state, place, item = f"{heads.status}  {state}", "", ""
        room = width - len("creditlot  ") - len(state) - 2
        for_names = room - len(place)
        supplier = shortened(name, max(for_names - cell_len(item), min(for_names, 20)))
        names = supplier + shortened(item, for_names - cell_len(supplier)) + place
        names = set_cell_size(names, max(room, 0))
        return say(("creditlot  ", ACCENT), names, "  ", (state, WARNING if editor.dirty else ""))

    def _answer(self, width: int) -> Text:
        editor, solution = self._editor, self._editor.solution
        order = solution.order if solution else None
        unit = solution.item.unit if solution else ""
        if editor.item_waits:
            return say("No demand yet, so it is counted but not ordered. Type one on 2 Item.")
        if editor.fault and order:
            size = figures.units(order.quantity, unit)
            was = f"Was {size}, {editor.money(order.annual_cost)} a year."
            stale = f"Out of date: {_mend(editor.fault)}."
            return say((stale, BAD), f" {was}" if len(stale) + len(was) < width else "")
        if editor.fault:
            mend = _mend(editor.fault) if editor.edits.items else "enter an item on 2 Item"
            return say(f"No answer yet: {mend}.", style=WARNING)
        clash = find_clash(solution) if solution and order is None else None
        if clash and clash.floor == "min_order_value":
            return say(
                "Alone, this item is under the minimum value. 8 Orders plans it with the rest."
            )
        if order is None:
            return say("No order fits this item's limits. 1 Plan says how to fix that.", style=BAD)
        return say(answer_line(order, editor.money, unit, width), style="bold")


def _mend(fault: Fault) -> str:
    verb = "fill in" if fault.problem == MISSING else "fix"
    return f"{verb} {label_of(fault.key)} on {'3 Tiers' if fault.item_row is None else '2 Item'}"
