"""One run of a command under the shared options: its library, and its way of printing."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from rich.console import Console, RenderableType

from profiles.library import Library
from profiles.storage.attempt import Attempt
from profiles.storage.disk.decoding import check_encoding
from profiles.storage.disk.locations import library_folder
from profiles.storage.profile_file import Along, Stored
from profiles.supplier.profile import Profile
from tui.render.advice import for_command
from tui.render.ascii import locale_is_utf8, plain_signs, to_ascii
from tui.render.json_parts import Json, json_text
from tui.render.listings import COMMENTS_ARE_DROPPED, came_in
from tui.render.text import visible

if TYPE_CHECKING:
    from profiles.shop.shop import Account, Shop
_LONG_RUN_ROWS = 20_000


class Session:
    def __init__(
        self,
        folder: str | None,
        encoding: str | None,
        today: date | None,
        ascii_only: bool,
        attempt: Attempt,
    ) -> None:
        self.given_folder = folder
        self.encoding = encoding
        self.given_today = today
        self.today = today or date.today()
        self.ascii_only = ascii_only
        self._attempt = attempt
        self.as_json = False  # set by `--json`, and then standard output holds nothing else

    @cached_property
    def library(self) -> Library:
        if self.encoding:
            check_encoding(self.encoding)
        return Library(library_folder(self.given_folder), self.encoding, self.given_today)

    def open(self, name: str) -> Stored:
        stored = self.library.open(name)
        if stored.notice:
            complain(stored.notice)
        if stored.is_example and (copies := self.library.copies_of(stored)):
            complain(f"this is the shipped example; your copy of it is {copies[0].stem}")
        return stored

    def shop(self) -> "Shop":
        shop = self.library.shop().read(self.today)
        complain(*shop.problems.values())
        return shop

    def account(self, stored: Stored) -> "Account":
        """To read, or to try something on: what is recorded on it is not saved."""
        shop = self.library.shop(stored.path).read(self.today)
        return shop.account(stored.path, stored.profile, saved_as=stored.data)

    def recording(self, stored: Stored) -> AbstractContextManager["Account"]:
        folder = self.library.shop(stored.path)
        return folder.recording_for(stored.path, self.today, stored, self._attempt)

    def recording_shop(self) -> AbstractContextManager["Shop"]:
        return self.library.shop().recording(self.today, self._attempt)

    def save(self, profile: Profile, over: Stored, along: Along | None = None) -> Stored:
        """Save an opened profile, and say what a person should know of that."""
        warn_of_comments(over)
        saved = self.library.save(profile, over, along=along)
        if merged := came_in(saved):
            complain(merged)
        return saved

    def show(self, *renderables: RenderableType) -> None:
        console = Console(
            width=None if sys.stdout.isatty() else 120, highlight=False, markup=False, emoji=False
        )
        with console.capture() as captured:
            for renderable in renderables:
                console.print(renderable)
        text = "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())
        if not locale_is_utf8():
            text = plain_signs(text)
        sys.stdout.write(to_ascii(text) if self.ascii_only else text)

    def answer(self, document: Json, shown: Iterable[RenderableType]) -> None:
        """The one with `--json`, and else the other."""
        if self.as_json:
            print(json_text(document))
        else:
            self.show(*shown)

    def tell(self, *lines: str) -> None:
        """They are never wrapped, since they may hold a path."""
        for line in lines:
            if self.as_json:
                complain(line)
            else:
                print(to_ascii(visible(line)) if self.ascii_only else visible(line))


def warn_of_comments(stored: Stored | None) -> None:
    if stored and stored.has_comments:
        complain(f"{stored.path.name} {COMMENTS_ARE_DROPPED}")


def warn_if_repeated(shop: "Shop") -> None:
    if same := shop.repeated:
        complain(f"entry {same.number} was the same. If this is not more, run creditlot undo")


def complain(*messages: object) -> None:
    """A line each, on standard error."""
    for message in messages:
        print(f"creditlot: {visible(for_command(message))}", file=sys.stderr)


@contextmanager
def progress_bar(
    label: str, rows: int, *, shown: bool = True, above: int = _LONG_RUN_ROWS
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the rows done so far. A short run shows no bar."""
    if not (shown and rows > above and sys.stderr.isatty()):
        yield lambda _done: None
        return
    from rich.progress import Progress  # slow to import, and most runs are short

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(label, total=rows)
        yield lambda done: progress.update(task, completed=done)
