"""A text field, and a form's row around one."""

import re
from collections.abc import Callable

from textual import events
from textual.containers import Horizontal
from textual.geometry import Size
from textual.reactive import Reactive
from textual.widgets import Input

from profiles.values.stated import MISSING
from tui.app.widgets.cached import CachedWidget
from tui.app.widgets.lines import Lines
from tui.render.readings import with_labels
from tui.render.text import ACCENT, BAD, QUIET, say, visible


class TextField(Input, CachedWidget):
    """One line that reports only what a person types, and never blinks."""

    virtual_size = Reactive(Size(0, 0))  # Input's own lays the whole screen out at each key

    def __init__(self, key: str, typed: Callable[["TextField"], None], classes: str = "") -> None:
        super().__init__(compact=True, classes=classes)
        self.key, self._typed = key, typed
        self.text = ""  # with any control codes that it came with, until it is edited
        self.cursor_blink = False
        self.disable_messages(Input.Changed)

    def put(self, text: str) -> None:
        if text != self.text:
            self.text = text
            self.value = text
            self.cursor_position = len(self.value) if self.has_focus else 0

    def validate_value(self, value: str) -> str:
        return _shown(value)

    def watch_value(self, value: str) -> None:
        # A watcher runs before the key is painted, so the answer shares that frame.
        if value != _shown(self.text):
            self.text = value.replace("␊", "\n")
            self._typed(self)

    def on_blur(self, _: events.Blur) -> None:
        if self.app.app_focus:
            self.cursor_position = 0  # so that a long value shows its start


def _shown(text: str) -> str:
    return visible(text.replace("\t", " "))


def beside_its_field(problem: str) -> str:
    """A problem without the value, which is in plain view.

    >>> beside_its_field('"5x" is not a number')
    'not a number'
    """
    return with_labels(re.sub(r'^".*?" (is )?', "", problem))


class FieldRow(Horizontal, CachedWidget):
    """Label and symbol, the field, and how its text was read."""

    def __init__(
        self, field: TextField, label: str, symbol: str = "", *, long: bool = False
    ) -> None:
        self.field = field
        self._explained: object = None
        self._caption = f"{label:16} {symbol}"
        self._label = Lines(say(" ", self._caption), classes="label")
        self.reading = Lines(classes="reading")
        super().__init__(self._label, field, self.reading, classes="long" if long else "")

    def on_descendant_focus(self) -> None:
        self._label.show(say("›", self._caption, style=ACCENT))

    def on_descendant_blur(self) -> None:
        self._label.show(say(" ", self._caption))

    def relabel(self, label: str) -> None:
        self._caption = label
        self._label.show(say("›", label, style=ACCENT))

    def explain(self, reading: str | None, problem: str | None = None, unit: str = "") -> None:
        if (reading, problem, unit) == self._explained:
            return
        self._explained = reading, problem, unit
        if problem == MISSING:
            self.reading.show(say(("needed", "bold"), (f": {unit}" if unit else "", QUIET)))
        elif problem:
            self.reading.show(say(f"! {beside_its_field(problem)}", style=BAD))
        else:
            self.reading.show(say(reading) if reading else say(unit, style=QUIET))
