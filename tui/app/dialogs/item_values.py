"""A supplier's items as a list, down which their shelf lives, prices and demand are typed."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widget import Widget

from profiles.supplier.profile import why_left_out
from profiles.supplier.shelf_lives import KindOfGoods, kind_of
from profiles.values.fields import ALL_OF_ITEM
from profiles.values.stated import resolve
from profiles.values.typed import read_item
from tui.app.dialogs.base import Dialog
from tui.app.editor import Editor
from tui.app.widgets.fields import FieldRow, TextField
from tui.app.widgets.lines import Lines
from tui.app.widgets.rows import Row, RowList
from tui.render import figures
from tui.render.item_readings import BLANK_MEANS, item_reading, suggestion_reading
from tui.render.readings import help_for
from tui.render.text import QUIET, WARNING, say, shortened

_SHELF_LIFE = "shelf_life_days"
_COLUMNS = {  # each one's header and width
    _SHELF_LIFE: ("Shelf life", 12),
    "selling_price": ("Sells at", 12),
    "annual_demand": ("Demand", 12),
    "active": ("Active", 8),
}
_UNIT_OF_A_BARE_NUMBER = {_SHELF_LIFE: " days", "annual_demand": "/year"}
_HINTS = (
    *("enter next item", "tab next column", "^f filter", "^l set all listed"),
    *("^g accept all suggestions", "esc done"),
)


class _Rows(RowList):
    """Its cells are written only as they come into view."""

    def __init__(self, clicked: Callable[[], object], cells: Callable[[int], Row]) -> None:
        super().__init__(clicked)
        self._cells = cells

    def row_at(self, index: int) -> Row:
        return self._cells(index)


class ItemValues(Dialog[bool]):
    """Each value goes to the editor when its cell is left. The result is whether to save."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "column(1)", priority=True),
        Binding("shift+tab", "column(-1)", priority=True),
        Binding("ctrl+f", "filter", priority=True),
        Binding("ctrl+l", "set_all", priority=True),
        Binding("ctrl+g", "accept_all", priority=True),
        Binding("ctrl+s", "close(True)", priority=True),
    ]

    def __init__(self, editor: Editor, key: str) -> None:
        super().__init__(f"Items from {editor.edits.name}", _HINTS)
        self._editor, self._key, self._kind_of = editor, key, cache(kind_of)
        self._listed = list(range(len(editor.edits.items)))  # the rows that the filter lets through
        self._row: int | None = None  # whose value is in the field
        self._filter = TextField("filter", lambda _: self._apply_filter())
        self._entry = FieldRow(TextField("value", lambda _: self._explain()), "")
        self._list = _Rows(self._move_to_cursor, self._cells)
        self._header, self._note = Lines(), Lines(classes="note")

    def body(self) -> Iterator[Widget]:
        yield from (FieldRow(self._filter, "Filter", long=True), self._header, self._list)

    def foot(self) -> Iterator[Widget]:
        yield from (self._entry, self._note)

    def on_mount(self) -> None:
        self._list.measure([["", *(" " * width for _, width in _COLUMNS.values())]])
        self._apply_filter()
        self.set_focus(self._entry.field)

    def action_accept(self) -> None:
        if self.focused is self._filter:
            self.action_filter()
            return
        field = self._entry.field
        if self._row is not None and not field.text.strip():
            field.put(field.placeholder if self._suggestion(self._row) else "")
        self.action_move(1)

    def action_move(self, step: int) -> None:
        if self._keep_typed():
            self._list.move(step)
            self._begin()

    def action_page(self, step: int) -> None:
        self.action_move(step * self._list.size.height)

    def action_column(self, step: int) -> None:
        if self._keep_typed():
            keys = list(_COLUMNS)
            self._key = keys[(keys.index(self._key) + step) % len(keys)]
            self._begin()

    def action_filter(self) -> None:
        if self._keep_typed():
            self.set_focus(self._entry.field if self.focused is self._filter else self._filter)

    def action_set_all(self) -> None:
        if not (text := self._entry.field.text.strip()):
            self._tell("Type a value first, to give it to every item that is listed.")
            return
        fitting = [row for row in self._listed if not self._problem(row, text)]
        told = f"Set to {text} for {figures.counted(len(fitting), 'item')}."
        if others := len(self._listed) - len(fitting):
            told += f" It does not fit {others:,}, left as before."
        if fitting:
            self._put(self._key, dict.fromkeys(fitting, text))
            self._begin()
        self._tell(told)

    def action_accept_all(self) -> None:
        if self._keep_typed():
            kinds = {row: self._suggestion(row, _SHELF_LIFE) for row in self._listed}
            texts = {
                row: kind.shelf_life for row, kind in kinds.items() if kind and not kind.doubtful
            }
            self._put(_SHELF_LIFE, texts)
            self._begin()
            unknown = sum(_SHELF_LIFE not in self._stated(row) for row in self._listed)
            left = f" Still with no shelf life: {unknown:,}." if unknown else ""
            if doubtful := sum(map(bool, kinds.values())) - len(texts):
                left += f" Passed over {doubtful:,} in doubt, marked ??."
            self._tell(f"Accepted {figures.counted(len(texts), 'suggestion')}.{left}")

    def action_close(self, to_save: bool = False) -> None:
        if self._keep_typed() or not to_save:  # Esc gives up a value that cannot be read
            self.finish(to_save)

    def _apply_filter(self) -> None:
        edits, words = self._editor.edits, self._filter.text.casefold().split()

        def described(row: int) -> str:
            own = edits.listed[row]
            state = why_left_out(own, edits.inherited) or ""
            return f"{edits.names[row]} {own.get('code', '')} {state}".casefold()

        rows = range(len(edits.items))
        self._listed = [row for row in rows if all(word in described(row) for word in words)]
        self._list.fill([()] * len(self._listed))
        self._begin()

    def _move_to_cursor(self) -> None:
        self._keep_typed()
        self._begin()

    def _begin(self) -> None:
        """Put the marked cell in the field."""
        key, field = self._key, self._entry.field
        self._row = row = self._listed[self._list.cursor] if self._listed else None
        header = [
            "Item",
            *(f"[{text}]" if each == key else text for each, (text, _) in _COLUMNS.items()),
        ]
        self._header.show(self._list.heading(header))
        self._entry.relabel(ALL_OF_ITEM[key].label)
        kind = None if row is None else self._suggestion(row)
        inherited = ALL_OF_ITEM[key].write(self._editor.edits.inherited.get(key))
        field.placeholder = kind.shelf_life if kind else inherited
        field.put("" if row is None else self._text(row, key))
        field.select_all()
        self._explain()
        self._note.show(self._help(kind))

    def _help(self, kind: KindOfGoods | None) -> Text:
        if self._row is None:
            return say("Nothing matches. The filter takes names, codes, waiting and inactive.")
        if kind:
            return say(suggestion_reading(kind), " Enter accepts it; Down passes it by.")
        return say(help_for(ALL_OF_ITEM[self._key]), style=QUIET)

    def _tell(self, message: str) -> None:
        self._note.show(say(message, style=WARNING))

    def _explain(self) -> None:
        key, text, inherited = self._key, self._entry.field.text, self._editor.edits.inherited
        reading = problem = None
        if self._row is not None:
            own = read_item(self._texts_with(self._row, text), inherited).values
            numbers, problem = resolve(own, inherited).numbers, self._problem(self._row, text)
            reading = item_reading(key, {**inherited, **own}, numbers, self._editor.money)
        self._entry.explain(reading, problem, BLANK_MEANS.get(key, "none"))

    def _keep_typed(self) -> bool:
        """Whether the field's text could be read, and is now the item's."""
        row, text = self._row, self._entry.field.text.strip()
        if row is None or text == self._text(row, self._key):
            return True
        if self._problem(row, text):
            return False
        self._put(self._key, {row: text})
        return True

    def _put(self, key: str, texts: Mapping[int, str]) -> None:
        edits = self._editor.edits.with_values({row: {key: text} for row, text in texts.items()})
        self._editor.reshape(edits)
        self._list.refresh()

    def _problem(self, row: int, text: str) -> str | None:
        typed = read_item(self._texts_with(row, text), self._editor.edits.inherited)
        return typed.problems.get(self._key)

    def _texts_with(self, row: int, text: str) -> dict[str, str]:
        return {**self._editor.edits.texts_at(row), self._key: text}

    def _text(self, row: int, key: str) -> str:
        return self._editor.edits.texts_at(row).get(key, "")

    def _stated(self, row: int) -> Mapping[str, object]:
        return {**self._editor.edits.inherited, **self._editor.edits.listed[row]}

    def _suggestion(self, row: int, key: str | None = None) -> KindOfGoods | None:
        if (key or self._key) != _SHELF_LIFE or _SHELF_LIFE in self._stated(row):
            return None
        return self._kind_of(self._editor.edits.names[row])

    def _cells(self, index: int) -> Row:
        """A suggestion has a question mark, or two if doubtful. A default is in brackets."""
        row, edits = self._listed[index], self._editor.edits
        texts, cells = edits.texts_at(row), [edits.names[row]]
        for key, (_, width) in _COLUMNS.items():
            text, form = texts.get(key, ""), "{}"
            if kind := self._suggestion(row, key):
                text, form = kind.shelf_life, "{}??" if kind.doubtful else "{}?"
            elif not text and key in edits.inherited:
                text, form = ALL_OF_ITEM[key].write(edits.inherited[key]), "({})"
            if text.replace(".", "").isdigit():
                text += _UNIT_OF_A_BARE_NUMBER.get(key, "")
            cells.append(shortened(form.format(text or ("yes" if key == "active" else "-")), width))
        return cells
