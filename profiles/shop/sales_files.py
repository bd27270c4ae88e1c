"""Sales records format 2. docs/formats.md describes the files.

Each sheet that was learned from is kept whole, and the tables, a file a year, are what those that
stand come to.
"""

import zipfile
import zlib
from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.demand.records import WEEK, Period
from profiles.errors import InputError
from profiles.shop.sales import MEASURES, Table
from profiles.storage.transaction import Files

FORMAT = 2
_DAMAGE = (ValueError, LookupError, TypeError, EOFError, OSError, RuntimeError, zlib.error)
ALL_PERIODS = (str(Period.DAY), *(f"{Period.WEEK}-{n}" for n in range(WEEK)), str(Period.MONTH))


class SalesFiles:
    def __init__(self, files: Files, folder: Path) -> None:
        self._files, self._tables, self._sheets = files, folder / "sales", folder / "sheets"
        self._read: dict[Path, Table] = {}
        self._joined: dict[object, Table] = {}
        self._changed: dict[Path, tuple[Table, Mapping[str, bytes]]] = {}

    def years(self) -> dict[str, list[int]]:
        """That each kind of period has a table for."""
        found: dict[str, list[int]] = {}
        for path in sorted(
            {*self._files.within(self._tables, "*-[0-9][0-9][0-9][0-9].npz"), *self._read}
        ):
            found.setdefault(path.stem[:-5], []).append(int(path.stem[-4:]))
        return {periods: found[periods] for periods in ALL_PERIODS if periods in found}

    def table(self, periods: str, years: Iterable[int], width: int) -> Table:
        paths = [self._path(periods, year) for year in years]
        for path in paths:
            if path not in self._read and (data := self._files.read(path)) is not None:
                self._read[path] = _table(arrays_in(data, path), path, width)
        return Table.joining((self._read[path] for path in paths if path in self._read), width)

    def by_period(self, periods: str, years: tuple[int, ...], width: int) -> Table:
        if (key := (periods, years, width)) not in self._joined:
            self._joined[key] = self.table(*key).by_period()
        return self._joined[key]

    def put(self, periods: str, year: int, table: Table) -> None:
        self._read[path := self._path(periods, year)] = table
        self._changed[path], self._joined = (table, {}), {}

    def sheet(self, entry: int, width: int) -> tuple[Table, Mapping[str, bytes]]:
        """What an entry learned from, and the attachments that it was kept with."""
        path = self._sheets / f"{entry}.npz"
        if path in self._changed:
            return self._changed[path]
        arrays = arrays_in(self._files.read(path) or b"", path)
        attached = {key: each.tobytes() for key, each in arrays.items() if each.dtype == np.uint8}
        return _table(arrays, path, width), attached

    def put_sheet(self, entry: int, table: Table, attached: Mapping[str, bytes]) -> None:
        self._changed[self._sheets / f"{entry}.npz"] = table, attached

    def forget(self) -> None:
        """All that was read, and all that was put."""
        self._read, self._joined, self._changed = {}, {}, {}

    def stage(self) -> None:
        for path, (table, attached) in self._changed.items():
            self._files.write(path, _dump(table, attached) if table.rows.size else None)

    def _path(self, periods: str, year: int) -> Path:
        return self._tables / f"{periods}-{year:04}.npz"


def arrays_in(data: bytes, path: Path) -> dict[str, NDArray[Any]]:
    try:
        with np.lib.npyio.NpzFile(BytesIO(data)) as file:
            return dict(file)
    except (*_DAMAGE, zipfile.BadZipFile):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    return InputError(
        f"the sales records {path} are damaged. They are left as they are: "
        "restore them from a backup"
    )


def _table(arrays: Mapping[str, NDArray[Any]], path: Path, width: int) -> Table:
    if "format" in arrays and arrays["format"] > FORMAT:
        raise InputError(f"the sales records {path} are from a later creditlot: upgrade")
    figures = {measure: arrays[measure] for measure in MEASURES if measure in arrays}
    shapes: Sequence[tuple[int, ...]] = list({each.shape for each in figures.values()})
    rows = arrays.get("rows", np.zeros(0))
    if len(shapes) != 1 or rows.shape != (shapes[0][0], 3) or shapes[0][-1] > width:
        raise damaged(path)
    return Table(rows, figures).widened(width)


def _dump(table: Table, attached: Mapping[str, bytes]) -> bytes:
    arrays = {"format": np.array(FORMAT), "rows": table.rows, **table.figures}
    arrays |= {key: np.frombuffer(data, np.uint8) for key, data in attached.items()}
    with zipfile.ZipFile(file := BytesIO(), "w") as archive:
        for name, array in sorted(arrays.items()):
            np.save(content := BytesIO(), array)
            # np.savez_compressed takes several times as long as the lightest compression.
            info = zipfile.ZipInfo(f"{name}.npy")
            archive.writestr(info, content.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return file.getvalue()
