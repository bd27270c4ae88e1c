"""Each supplier's part of the agenda is kept, and planned again only when something has changed.

The cache is in the user's own state folder, never in the shared library, and may be deleted.
"""

import pickle
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import msgspec

from profiles.errors import InputError
from profiles.shop.agenda import (
    Agenda,
    Elsewhere,
    agenda_of,
    left_to_others,
    planning_for,
    shared_items,
)
from profiles.shop.dishes import ingredients_of
from profiles.shop.folder import ShopFolder
from profiles.shop.inventory import Inventory
from profiles.shop.shelf import Stock
from profiles.shop.shop import Account, Shop
from profiles.storage.disk.atomic import write_file
from profiles.storage.disk.locations import EXAMPLES, state_folder
from profiles.storage.places import Companion, home_of, profiles_in, version_of


class _Kept(NamedTuple):
    files: object  # how all the shop's files stood
    inputs: tuple[object, ...]  # what the plan was made from, with the stocks
    stocks: list[Stock]
    agenda: Agenda


class AgendaSource(NamedTuple):
    library: Path
    encoding: str | None
    today: date
    days: int

    def paths(self) -> list[Path]:
        """Every saved supplier, and any example that has records."""
        used = set(Companion.BOOK.profile_names(self.library))
        return profiles_in(self.library) + [p for p in profiles_in(EXAMPLES) if p.name in used]

    def shop(self) -> Shop:
        """It is shared by all who ask, so nothing may be recorded on it."""
        folder = self.library.resolve()
        return _read(ShopFolder(folder, self.encoding), self.today, self._files(folder))

    def shops_part(self) -> Agenda:
        with suppress(InputError):  # each supplier's part names it
            shop = self.shop()
            shared = sorted(shared_items(shop), key=lambda each: each.name)
            return Agenda(problems=tuple(shop.stray_books()), shared_items=tuple(shared))
        return Agenda()

    def kept(self, paths: Iterable[Path], elsewhere: Elsewhere) -> dict[Path, Agenda]:
        """Of those for which no file has changed, or else nothing that their plan is made from."""
        files, shop, found = self._files(self.library.resolve()), cache(self.shop), {}
        for path in paths:
            if (kept := self._kept(path)) and kept.files == files:
                found[path] = kept.agenda
            elif kept:
                with suppress(InputError, KeyError):  # planning it names the cause
                    account = shop().accounts[path.name]
                    inputs = self._inputs(account, elsewhere.get(path.name, ()))
                    if inputs == kept.inputs and Inventory(account).today == kept.stocks:
                        found[path] = self._keep(path, kept._replace(files=files))
        return found

    def planned(self, path: Path, without: Sequence[str]) -> Agenda:
        """`without` names its items that are left to other suppliers."""
        try:
            account, files = self._account(path)  # first, so that a change meanwhile outdates it
            inputs, agenda = self._inputs(account, without), Agenda()
            if planning := planning_for(account, self.days, without):
                agenda = agenda_of(account.path, planning.plan(), self.days)
            stocks = planning.stocks if planning else Inventory(account).today
        except InputError as error:
            return _failed(path, error)
        return self._keep(path, _Kept(files, inputs, stocks, agenda))

    def within(self, budget: float, advance: Callable[[float], None]) -> Agenda:
        """With all the orders that are to be placed capped together. It is never kept."""
        from engine.profit.budget import share_budget  # slow to import

        parts, found = [self.shops_part()], []
        elsewhere = left_to_others(parts[0].shared_items)
        for path in self.paths():
            try:
                account, without = self._account(path)[0], elsewhere.get(path.name, ())
                if planning := planning_for(account, self.days, without):
                    found.append(planning)
            except InputError as error:
                parts.append(_failed(path, error))
        plannings = [planning for planning in found if planning.request.supplier.items]
        if len(currencies := {x.profile.currency.strip() for x in plannings} - {""}) > 1:
            names = " and ".join(sorted(currencies))
            raise InputError(f"one budget cannot cap orders in {names}: cap each supplier's own")
        plans = share_budget([x.on_forecast[0] for x in plannings], budget, self.days, advance)
        capped = dict(zip(plannings, plans, strict=True))
        for planning in found:
            planned = planning.result(capped[planning]) if planning in capped else planning.plan()
            parts.append(agenda_of(planning.account.path, planned, self.days))
        return Agenda.joining(parts)

    def _account(self, path: Path) -> tuple[Account, object]:
        """With how the files of its shop stood."""
        home = home_of(path, self.library)
        files = self._files(folder := home.parent.resolve())
        shop = _read(ShopFolder(folder, self.encoding), self.today, files)
        return shop.account(path), files

    def _inputs(self, account: Account, without: Sequence[str]) -> tuple[object, ...]:
        shop, dealings = account.shop, msgspec.json.encode(account.dealings)
        own = account.listings.checksum, tuple(without), dealings
        sales = version_of(shop.folder / ".creditlot" / "shop" / "sales")
        return own, sales, shop.ledger.events, shop.menu.recipes, ingredients_of(account)

    def _files(self, folder: Path) -> int:
        versions = [(path.name, version_of(path)) for path in profiles_in(folder)]
        return crc32(repr((self, versions, ShopFolder(folder).version())).encode())

    def _kept(self, path: Path) -> _Kept | None:
        with suppress(Exception):  # a damaged or outdated pickle can raise anything
            source, _, data = self._file(path).read_bytes().partition(b"\n")
            if source == ascii(self).encode() and isinstance(kept := pickle.loads(data), _Kept):
                return kept
        return None

    def _keep(self, path: Path, kept: _Kept) -> Agenda:
        with suppress(OSError):
            (file := self._file(path)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_file(file, b"%a\n%b" % (self, pickle.dumps(kept)), durable=False)
        return kept.agenda

    def _file(self, path: Path) -> Path:
        return state_folder() / "due" / f"{crc32(bytes(path)):08x}.pickle"


def _failed(path: Path, error: InputError) -> Agenda:
    return Agenda(problems=(str(error).replace(str(path), path.name),))


@lru_cache(maxsize=1)  # one reading serves every supplier
def _read(folder: ShopFolder, today: date, _files: int) -> Shop:
    return folder.read(today)
