"""The files that a prompt offers: those used lately, and those that a typed path could become."""

import os
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from profiles.storage import settings
from profiles.storage.disk.locations import user_path
from profiles.storage.places import changed_at

_SETTING = "recent files"
_MOST_REMEMBERED, _MOST_UNUSED = 12, 6
_SHEETS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path, *_remembered()])
    settings.remember({_SETTING: "\0".join(map(str, list(paths)[:_MOST_REMEMBERED]))})


def likely_files(is_wanted: Callable[[Path], bool] = bool) -> list[Path]:
    """Files used lately, and the latest sheets here and beside the last one. Newest first."""
    used = list(filter(is_wanted, _remembered()))
    folders = {Path(), *(path.parent for path in used[:1])}
    sheets = {path.absolute() for folder in folders for path in _listed(folder) if _is_sheet(path)}
    newest = sorted(sorted(sheets - set(used)), key=changed_at, reverse=True)
    unused = islice(filter(is_wanted, newest), _MOST_UNUSED)
    return sorted(filter(changed_at, [*used, *unused]), key=changed_at, reverse=True)


def completions(typed: str) -> list[str]:
    """What `typed` could go on to be, in any letter case. A folder ends with a slash."""
    start = os.path.basename(typed)  # noqa: PTH119 (Path would drop a last slash)
    folder = typed.removesuffix(start)
    return sorted(
        folder + path.name + (os.sep if os.path.isdir(path) else "")  # noqa: PTH112 (never raises)
        for path in _listed(user_path(folder))
        if path.name.casefold().startswith(start.casefold()) and (start or path.name[0] != ".")
    )


def as_typed(path: Path) -> str:
    """The short way to write a path: from the current folder, or else from home."""
    with suppress(OSError, ValueError):
        return str(path.relative_to(Path.cwd()))
    with suppress(RuntimeError, ValueError):
        return str("~" / path.relative_to(Path.home()))
    return str(path)


def _remembered() -> list[Path]:
    return [Path(text) for text in settings.recall().get(_SETTING, "").split("\0") if text]


def _is_sheet(path: Path) -> bool:
    return path.suffix.lower() in _SHEETS and not path.name.startswith((".", "~$"))


def _listed(folder: Path) -> list[Path]:
    with suppress(OSError, ValueError):
        return list(folder.iterdir())
    return []
