"""Sales records format 1: one supplier's, by item, as NumPy's .npz with a JSON header."""

from pathlib import Path
from typing import NamedTuple

import msgspec

from engine.demand import Period, Tables
from engine.demand.tables import MEASURES
from profiles.errors import InputError
from profiles.shop.sales_files import arrays_in, damaged
from profiles.storage.places import contents
from profiles.storage.profile_file import Along
from profiles.storage.transaction import Files


class OldItem(msgspec.Struct):
    name: str
    code: str
    unit: str
    pack_size: float | None
    learned_price: float | None


class _Header(msgspec.Struct):
    format: int
    period: Period = Period.DAY
    service: float = 0.0
    items: tuple[OldItem, ...] = ()


class OldSales(NamedTuple):
    items: tuple[OldItem, ...]  # one for each column, including those no longer listed
    tables: Tables
    service: float


def aside(folder: Path, path: Path) -> Path:
    return folder / ".creditlot" / "before-journal" / path.name


def going_back(earlier_save: Path, current: Path, *, is_latest: bool) -> Along | None:
    """Earlier releases kept the sales with each save, so the latest can take a learn back."""
    kept = contents(path := earlier_save.with_suffix(".sales"))
    if kept is not None:
        read_sales(kept, path)
    if not is_latest or (now := contents(current)) in (None, kept):
        return None

    def along(files: Files, *_: object) -> int:
        files.write(aside(files.folder, current.with_suffix(".reverted")), now)
        files.write(current, kept)
        return 0

    return along


def read_sales(data: bytes, path: Path) -> OldSales:
    arrays = arrays_in(data, path)
    try:
        header = msgspec.json.decode(arrays["header"].tobytes(), type=_Header)
        if header.format > 1:
            raise InputError(f"the sales records {path} are from a later creditlot: upgrade")
        tables = Tables(header.period, *(arrays[n] for n in ("edges", *MEASURES, "other_goods")))
    except (KeyError, ValueError, msgspec.DecodeError):
        raise damaged(path) from None
    if {arrays[measure].shape for measure in MEASURES} != {
        (len(tables.edges) - 1, len(header.items))
    }:
        raise damaged(path)
    return OldSales(header.items, tables, header.service)
