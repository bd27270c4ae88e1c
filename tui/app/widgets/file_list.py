"""The files on offer under a field that takes a path."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from profiles.storage.disk.locations import user_path
from profiles.storage.places import changed_at
from profiles.storage.recent_files import as_typed, completions
from tui.app.widgets.fields import TextField
from tui.app.widgets.rows import RowList
from tui.render.figures import moment

_MOST_LISTED = 200


class FileList(RowList):
    """Lists the likely files while the field is empty, and then what its text could become."""

    def __init__(self, field: TextField, likely: Callable[[], Sequence[Path]]) -> None:
        super().__init__(self._take_marked)
        self.field, self._likely = field, likely
        self._offers: list[str] = []
        self._is_marked = False

    def follow_field(self) -> None:
        typed = self.field.text.lstrip()
        offers = completions(typed) if typed else [as_typed(path) for path in self._likely()]
        self._offers, self._is_marked = [] if offers == [typed] else offers, False
        rows = [(path, _changed(path)) for path in self._offers[:_MOST_LISTED]]
        self.measure(rows)
        self.fill(rows)

    def step(self, rows: int) -> bool:
        """Put the next offer in the field. Whether there is any."""
        if self._offers:
            self.move(rows if self._is_marked else 0)
            self._take_marked()
        return bool(self._offers)

    def complete(self) -> bool:
        """Type as much as all the offers share, or enter a marked folder. Whether it did."""
        typed = self.field.text
        shared = typed if self._is_marked else os.path.commonprefix(self._offers)  # noqa: RUF071
        if not typed or (len(shared) <= len(typed) and not self.holds_a_folder):
            return False
        self.field.put(max(typed, shared, key=len))
        self.follow_field()
        return True

    @property
    def holds_a_folder(self) -> bool:
        return self.field.text.endswith(os.sep)

    def shows_cursor(self) -> bool:
        return self._is_marked

    def _take_marked(self) -> None:
        self._is_marked = True
        self.field.put(self._offers[self.cursor])


def _changed(path: str) -> str:
    when = changed_at(user_path(path))
    return moment(when) if when and not path.endswith(os.sep) else ""
