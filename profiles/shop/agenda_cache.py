"""Each supplier's part of the agenda is kept, and planned again only when something has changed.

The cache is in the user's own state folder, never in the shared library, and may be deleted.
"""

import pickle
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from profiles.errors import InputError
from profiles.shop.agenda import (
    Agenda,
    SharedItem,
    agenda_of,
    left_to_others,
    planning_for,
    shared_items,
    shops_part,
)
from profiles.shop.dishes import ingredients_of
from profiles.shop.folder import ShopFolder
from profiles.shop.shop import Account, Shop
from profiles.storage.disk.atomic import write_file
from profiles.storage.disk.locations import EXAMPLES, state_folder
from profiles.storage.places import Companion, home_of, profiles_in, version_of


class _Kept(NamedTuple):
    files: object  # how all the shop's files stood
    inputs: object  # what the plan was made from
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

    def shops_part(self) -> Agenda:
        with suppress(InputError):  # each supplier's part names it
            return shops_part(*self._shop(self.library / "any.toml")[:2])
        return Agenda()

    def kept(self, paths: Iterable[Path]) -> dict[Path, Agenda]:
        """Of those for which no file has changed."""
        files = self._files(self.library.resolve())
        found = {path: self._kept(path) for path in paths}
        return {path: kept.agenda for path, kept in found.items() if kept and kept.files == files}

    def planned(self, path: Path) -> Agenda:
        try:
            account, elsewhere, files = self._account(
                path
            )  # so that a change meanwhile outdates it
            sales = version_of(account.shop.folder / ".creditlot" / "shop" / "sales")
            planning = planning_for(account, self.days, elsewhere)
            on_record = account.dealings, planning and planning.stocks, sales
            the_shops = (
                account.shop.ledger.events,
                account.shop.menu.recipes,
                ingredients_of(account),
            )
            inputs = tuple(self), account.listings.checksum, elsewhere, on_record, the_shops
            kept = self._kept(path)
            if kept and kept.inputs == inputs:
                agenda = kept.agenda
            elif planning:
                agenda = agenda_of(account.path, planning.plan(), self.days)
            else:
                agenda = Agenda()
        except InputError as error:
            return _failed(path, error)
        with suppress(OSError):
            self._file(path).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_file(self._file(path), pickle.dumps(_Kept(files, inputs, agenda)), durable=False)
        return agenda

    def within(self, budget: float, advance: Callable[[float], None]) -> Agenda:
        """With all the orders that are to be placed capped together. It is never kept."""
        from engine.profit.budget import share_budget  # slow to import

        parts, found = [self.shops_part()], []
        for path in self.paths():
            try:
                account, elsewhere, _ = self._account(path)
                if planning := planning_for(account, self.days, elsewhere):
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

    def _account(self, path: Path) -> tuple[Account, tuple[str, ...], object]:
        """With its items that are left to others, and how the shop's files stood."""
        shop, shared, files = self._shop(path)
        account = shop.accounts.get(home_of(path, self.library).name) or shop.account(path)
        return account, left_to_others(account.path, shared), files

    def _shop(self, path: Path) -> tuple[Shop, list[SharedItem], object]:
        folder = home_of(path, self.library).parent.resolve()
        files = self._files(folder)
        return *_read(ShopFolder(folder, self.encoding), self.today, files), files

    def _files(self, folder: Path) -> int:
        versions = [(path.name, version_of(path)) for path in profiles_in(folder)]
        return crc32(repr((self, versions, ShopFolder(folder).version())).encode())

    def _kept(self, path: Path) -> _Kept | None:
        with suppress(Exception):  # a damaged or outdated pickle can raise anything
            if isinstance(kept := pickle.loads(self._file(path).read_bytes()), _Kept):
                return kept
        return None

    def _file(self, path: Path) -> Path:
        return state_folder() / "due" / f"{crc32(bytes(path)):08x}.pickle"


def _failed(path: Path, error: InputError) -> Agenda:
    return Agenda(problems=(str(error).replace(str(path), path.name),))


@lru_cache(maxsize=1)  # one reading serves every supplier
def _read(folder: ShopFolder, today: date, _files: int) -> tuple[Shop, list[SharedItem]]:
    shop = folder.read(today)
    return shop, shared_items(shop)
