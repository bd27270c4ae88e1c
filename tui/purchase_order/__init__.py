"""An order as a file that can be sent to the supplier: xlsx, CSV, text or a web page."""

from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name

from profiles.errors import InputError, at, file_errors
from profiles.shop.orders import BookedOrder
from profiles.storage.disk.atomic import replacing, write_file
from profiles.storage.disk.decoding import detect
from tui.purchase_order.wording import document_of

_FORMS = {".xlsx": "xlsx", ".csv": "csv", ".txt": "text", ".html": "html", ".htm": "html"}


def write_purchase_order(path: Path, order: BookedOrder, buyer: Sequence[str] = ()) -> None:
    """The extension says which form. The file appears whole or not at all.

    `buyer` is our own name and address, as `buyer_in` reads them.
    """
    if (form := _FORMS.get(path.suffix.lower())) is None:
        mend = "end the name with .xlsx, .csv, .txt or .html"
        raise InputError(f"cannot write a purchase order as {path.name or path}: {mend}")
    write = resolve_name(f"{__name__}.as_{form}:write_{form}")  # no form pays for another's import
    with file_errors("write", path), replacing(path) as file:
        write(file, document_of(order, buyer))


def buyer_in(library: Path) -> list[str]:
    """The lines of the library's buyer.txt, if it has one."""
    path = library / "buyer.txt"
    with file_errors("read", path), at(path):
        data = path.read_bytes() if path.is_file() else b""
        text = data.decode(detect(lambda: [data]).name)
    return [line for line in text.splitlines() if line.strip()]


def write_buyer(library: Path, lines: Sequence[str]) -> None:
    path = library / "buyer.txt"
    with file_errors("write", path):
        library.mkdir(parents=True, exist_ok=True)
        write_file(path, "".join(f"{line}\n" for line in lines if line.strip()).encode())
