"""Sales records format 1: NumPy's .npz, with a JSON header. docs/formats.md describes it."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from functools import lru_cache
from io import BytesIO
from pathlib import Path

import numpy as np

from engine.demand import Period, Tables
from engine.demand.tables import MEASURES
from profiles.errors import InputError, file_errors
from profiles.shop.kept_sales import ARRAYS, KeptItem, KeptSales
from profiles.storage.places import Rewrite, contents

FORMAT = 1
_DAMAGE = (
    ValueError,
    KeyError,
    TypeError,
    EOFError,
    OSError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


class SalesFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._parsed = lru_cache(1)(_parse)  # a save reads it again, and seldom finds it changed

    def read(self) -> KeptSales | None:
        with file_errors("read the sales records", self.path):
            return self.parse(contents(self.path))

    def parse(self, data: bytes | None) -> KeptSales | None:
        try:
            return None if data is None else self._parsed(data)
        except _DAMAGE:
            problem = "are damaged: restore them from a backup, or move them away and learn again"
        except InputError as error:
            problem = str(error)
        raise InputError(f"the sales records {self.path} {problem}. They are left as they are")

    def renaming(self, names: Mapping[str, str]) -> Rewrite:
        return lambda content: dump(kept.renaming(names)) if (kept := self.parse(content)) else None


def dump(kept: KeptSales) -> bytes:
    items = [item._asdict() for item in kept.items]
    header = {
        "format": FORMAT,
        "period": kept.tables.period,
        "service": kept.service,
        "items": items,
    }
    arrays = {name: getattr(kept.tables, name) for name in ARRAYS}
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    with zipfile.ZipFile(file := BytesIO(), "w") as archive:
        for name, array in arrays.items():
            np.save(content := BytesIO(), np.ascontiguousarray(array))
            # np.savez_compressed takes several times as long as the lightest compression.
            archive.writestr(
                zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED, 1
            )
    return file.getvalue()


def _parse(data: bytes) -> KeptSales:
    with np.lib.npyio.NpzFile(BytesIO(data)) as file:
        header = json.loads(file["header"].tobytes())
        if header["format"] > FORMAT:
            raise InputError("are from a later creditlot: upgrade to read them")
        tables = Tables(Period(header["period"]), *(file[name] for name in ARRAYS))
    items = tuple(KeptItem(**item) for item in header["items"])
    shapes = {getattr(tables, measure).shape for measure in MEASURES}
    if shapes != {(len(tables.edges) - 1, len(items))}:
        raise ValueError("the tables do not fit the header")
    return KeptSales(items, tables, float(header["service"]))
