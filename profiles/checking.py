"""Reading all that is stored beside the profiles, to name what is damaged."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from profiles.errors import InputError, file_errors
from profiles.importers.remembered import read_remembered
from profiles.library import Library
from profiles.shop.legacy.sales_file import read_sales
from profiles.shop.order_draft import read_order_draft
from profiles.storage.drafts import DraftFile, draft_paths
from profiles.storage.history import deleted_profiles, earlier_saves
from profiles.storage.places import Companion, order_draft_path


def damage(library: Library, today: date, profiles: Sequence[Path] = ()) -> list[InputError]:
    """Of these profiles and their shops or, with none, of the library and this user's drafts."""
    found = library.damage(profiles or library.paths(), today)
    for read in _reads(library, today, profiles):
        try:
            read()
        except InputError as error:
            found.append(error)
    return found


def _reads(library: Library, today: date, named: Sequence[Path]) -> Iterator[Callable[[], object]]:
    deleted = [] if named else [each.path for each in deleted_profiles(library.folder)]
    own = [*(named or library.paths()), *(library.folder / path.name for path in deleted)]
    for path in (*deleted, *(save.path for profile in own for save in earlier_saves(profile))):
        yield partial(_read_archived, library, path)
        yield partial(_read_old_sales, path.with_suffix(".sales"))
    for profile in (*own, library.till):
        yield partial(read_remembered, library.companion_path(Companion.MAPPINGS, profile))
        draft = order_draft_path(profile, library.folder)
        yield partial(_read_draft, draft, partial(read_order_draft, draft, today))
    for draft in [] if named else draft_paths():
        yield partial(_read_draft, draft, DraftFile(draft).read)


def _read_archived(library: Library, path: Path) -> None:
    try:
        library.load(path)
    except InputError as error:
        raise InputError(error, ". It is an old copy: delete it if it is not needed") from None


def _read_old_sales(path: Path) -> None:
    """Earlier releases kept them with each save."""
    with file_errors("read", path):
        if path.exists():
            read_sales(path.read_bytes(), path)


def _read_draft(path: Path, read: Callable[[], object]) -> None:
    if read() is None and path.exists():
        raise InputError(f"the draft {path} is damaged, or from a later creditlot: it is not used")
