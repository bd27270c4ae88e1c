"""Each supplier's part of the agenda is kept, and planned again only when something has changed.

The cache is in the user's own state folder, never in the shared library, and may be deleted.
"""

import pickle
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from profiles.shop.agenda import Agenda, agenda_of
from profiles.shop.book_file import version_of
from profiles.storage.disk.atomic import write_file
from profiles.storage.disk.locations import state_folder
from profiles.storage.places import Companion, home_of


class AgendaSource(NamedTuple):
    library: Path
    encoding: str | None
    today: date
    days: int

    def kept(self, path: Path) -> Agenda | None:
        with suppress(Exception):  # a damaged or outdated pickle can raise anything
            inputs, agenda = pickle.loads(self._file(path).read_bytes())
            if inputs == self._inputs(path) and isinstance(agenda, Agenda):
                return agenda
        return None

    def planned(self, path: Path) -> Agenda:
        inputs = self._inputs(path)  # first, so that a change meanwhile outdates what is kept
        agenda = agenda_of(self.library, self.encoding, path, self.today, self.days)
        if agenda.ordered or not agenda.problems:  # a failure to read may pass
            with suppress(OSError):
                self._file(path).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                write_file(self._file(path), pickle.dumps((inputs, agenda)), durable=False)
        return agenda

    def _inputs(self, path: Path) -> object:
        """An upgrade rewrites this module, so its file stands for the program's version."""
        home = home_of(path, self.library)
        files = (Path(__file__), path, Companion.BOOK.beside(home), Companion.SALES.beside(home))
        return tuple(self), path, [version_of(file) for file in files]

    def _file(self, path: Path) -> Path:
        return state_folder() / "due" / f"{crc32(bytes(path)):08x}.pickle"
