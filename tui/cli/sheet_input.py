"""Opening a sheet that is named on the command line."""

import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from profiles.errors import InputError, file_errors
from profiles.importers.remembered import with_remembered
from profiles.storage.disk.locations import sheet_path
from profiles.tables.schema import Schema
from profiles.tables.sheet import SheetOptions
from tui.cli.session import Session


@contextmanager
def rereadable(source: str) -> Iterator[Path]:
    """A sheet is read more than once, so a pipe goes to a file first."""
    path = sheet_path(source)
    with file_errors("read", source):
        is_stream = source == "-" or path.is_fifo()
    if not is_stream:
        yield path
        return
    if source == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("name a SHEET, or pipe one in; `example` is a small one to try")
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "sheet"
        with file_errors("read", source), copy.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer if source == "-" else path.open("rb"), file)
        yield copy


def sheet_options(
    session: Session, schema: Schema, owner: Path | None, reading: Mapping[str, Any]
) -> SheetOptions:
    """As the command gives them, over any answers that are remembered for `owner`."""
    given = {"settings": (), **reading}
    how = SheetOptions.typed(**given, encoding=session.encoding, schema=schema)
    return with_remembered(how, session.library, owner) if owner else how


def name_of(source: str) -> str:
    return "standard input" if source == "-" else source
