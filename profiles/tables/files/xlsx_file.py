"""A new workbook, written a row at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from profiles.tables.files.grid import MADE_BY

_OPTIONS = {
    "constant_memory": True,
    "use_zip64": True,
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "nan_inf_to_errors": True,
}


@contextmanager
def new_workbook(file: BinaryIO, **options: object) -> Iterator[Any]:
    """Rows must be written from the top down. A failure to write is an OSError."""
    with TemporaryDirectory() as scratch:
        book = Workbook(file, {**_OPTIONS, **options, "tmpdir": scratch})
        book.set_custom_property(MADE_BY, True)
        yield book
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
