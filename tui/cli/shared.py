"""What the commands have in common: options, finding the profile, and printing."""

import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from profiles.errors import InputError, at, quoted

if TYPE_CHECKING:
    from rich.console import RenderableType

    from engine import Item, Solution
    from profiles.library import Library
    from profiles.profile import Profile
    from profiles.sheets.sheet import SheetOptions
    from profiles.store import Stored

ProfileName = Annotated[str, typer.Argument(metavar="PROFILE", help="A path, name or file stem.")]
ItemName = Annotated[str | None, typer.Option("--item", metavar="NAME", help="Only this item.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help="Use this value for a field; repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, at full precision.")]
Mappings = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="FIELD=HEADER", help="Map an unusual header; repeatable."),
]
Worksheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The worksheet.")]
DecimalMark = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="Settles how to read 1,500."),
]


class Session:
    """One run of a command, under the shared options."""

    def __init__(self, folder: Path | None, encoding: str | None, ascii_only: bool) -> None:
        self._folder = folder
        self.encoding = encoding
        self.ascii_only = ascii_only

    @cached_property
    def library(self) -> "Library":
        from profiles.decoding import check_encoding
        from profiles.library import Library
        from profiles.locations import library_folder

        if self.encoding:
            check_encoding(self.encoding)
        return Library(library_folder(self._folder), self.encoding)

    def open(self, name: str) -> "Stored":
        stored = self.library.open(name)
        if stored.notice:
            complain(stored.notice)
        return stored

    def show(self, *renderables: "RenderableType") -> None:
        from rich.console import Console

        from tui.render.ascii import locale_is_utf8, plain_signs, to_ascii

        console = Console(width=None if sys.stdout.isatty() else 120, highlight=False, markup=False)
        with console.capture() as captured:
            for renderable in renderables:
                console.print(renderable)
        text = "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())
        if not locale_is_utf8():
            text = plain_signs(text)
        sys.stdout.write(to_ascii(text) if self.ascii_only else text)

    def tell(self, line: str) -> None:
        """One line that is never wrapped, since it may hold a path."""
        from tui.render.text import visible

        print(visible(line))

    def sheet_options(
        self,
        worksheet: str | None,
        decimal: str | None,
        mappings: list[str] | None,
        settings: list[str] | None,
    ) -> "SheetOptions":
        from profiles.numbers import mark_named
        from profiles.overrides import read_settings
        from profiles.sheets.columns import read_mappings
        from profiles.sheets.sheet import SheetOptions

        return SheetOptions(
            worksheet,
            self.encoding,
            mark_named(decimal),
            read_mappings(mappings or []),
            read_settings(settings or []),
        )


def session_of(context: typer.Context) -> Session:
    session: Session = context.obj
    return session


def chosen_items(profile: "Profile", name: str | None, pairs: list[str] | None) -> list["Item"]:
    """The named item or all of them, with `--set` applied."""
    from profiles.overrides import read_settings, with_settings

    settings = read_settings(pairs or [])
    items = profile.items if name is None else [profile.item_named(name)]
    with at(profile.name):
        if not items:
            raise InputError("there are no items yet: add one in the app, or import a sheet")
        return [with_settings(item, settings) for item in items]


def one_item(profile: "Profile", name: str | None, pairs: list[str] | None) -> "Item":
    first, *others = chosen_items(profile, name, pairs)
    if others:
        raise InputError(
            f"{profile.name} has {len(others) + 1:,} items: pick one, "
            f"such as --item {quoted(first.name)}"
        )
    return first


def print_json(profile: "Profile", results: Sequence[object], **more: object) -> None:
    import json

    document = {"supplier": profile.name, "results": results, **more}
    print(json.dumps(document, indent=2, allow_nan=False))


def finish(profile: "Profile", solutions: Sequence["Solution"]) -> None:
    """Say why any item has no order, and exit with 1 if there is one."""
    from engine.limits import find_clash
    from tui.render.answer import clash_sentence

    unplanned = [solution.item for solution in solutions if solution.order is None]
    for item in unplanned:
        if clash := find_clash(item):
            complain(f"{profile.name}: item {quoted(item.name)}: {clash_sentence(clash)}")
    raise typer.Exit(1 if unplanned else 0)


def warn_of_comments(stored: "Stored | None") -> None:
    from tui.render.listings import COMMENTS_ARE_DROPPED

    if stored and stored.has_comments:
        complain(f"{stored.path.name} {COMMENTS_ARE_DROPPED}")


def complain(message: str) -> None:
    from tui.render.text import visible

    print(f"creditlot: {visible(message)}", file=sys.stderr)
