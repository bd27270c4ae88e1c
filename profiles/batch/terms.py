"""Whose terms and defaults apply to each row of a sheet that is planned."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from engine.arrays import Bools, Ints, OfferTable, offers_of
from profiles.errors import InputError, Message, Option, quoted
from profiles.importers.price_list.stated import StatedBlock
from profiles.importers.price_list.values import FieldValues
from profiles.importers.price_list.vendors import MOST_REMEMBERED, Vendors, serves_all, with_terms
from profiles.library import Library
from profiles.supplier.matching import folded
from profiles.supplier.profile import Profile
from profiles.tables.cells import is_blank
from profiles.tables.schema import Column
from profiles.tables.sheet import Block, Sheet
from profiles.values.fields import ITEM_FIELDS
from profiles.values.stated import Stated

NOBODY = 0  # the number of the supplier of a row that has none
_DEFAULT = 1


class RowTerms:
    """Suppliers are numbered, so that a block with a thousand of them is planned in one pass."""

    def __init__(self, sheet: Sheet, library: Library, default: Profile | None) -> None:
        self.notices: list[str] = []
        self._default, self._vendors = default, Vendors(library)
        self._column = sheet.columns.get("supplier")
        if self._column and default and not self._vendors.any_named_in(sheet, [default.name]):
            self.notices += serves_all(sheet, default.name)
            self._column = None
        entries = self._vendors.entries if self._column else []
        saved = [each.stored for each in entries if each.stored]
        blank = Profile("its supplier")
        self.profiles = [blank, default or blank, *(each.profile for each in saved)]
        self._by_path = {each.path: number for number, each in enumerate(saved, _DEFAULT + 1)}
        self._numbers: dict[str, int] = {}  # by the cell that names them
        self._refusals: dict[str, str] = {}
        self._terms_column = sheet.columns.get("terms")
        self._on_terms: dict[tuple[int, str], int | str] = {}  # a supplier's number, or why not
        self._in_use = np.zeros(0, dtype=bool)
        self._lent = dict.fromkeys(ITEM_FIELDS, self._in_use)
        self._tabulate()

    def _tabulate(self) -> None:
        """Again whenever `profiles` has grown."""
        self.offers = OfferTable.of(
            [offers_of(each.tiers, each.min_order_value) for each in self.profiles]
        )
        self.min_order_value = np.array([each.min_order_value for each in self.profiles], float)
        self._inherited = cache(self._gather)
        more = (0, len(self.profiles) - len(self._in_use))
        self._in_use = np.pad(self._in_use, more)
        self._lent = {key: np.pad(lent, more) for key, lent in self._lent.items()}

    def of_first_rows(self, sheet: Sheet) -> list[Profile]:
        names = sheet.sample.cells(self._column.position) if self._column else []
        return [self.profiles[n] for n in {_DEFAULT, *self._numbered(names)}]

    def of_rows(self, block: Block) -> tuple[Ints, Mapping[int, str]]:
        """Each row's supplier, and why those that have NOBODY have none."""
        suppliers, refusals = np.full(len(block.numbers), _DEFAULT if self._default else NOBODY), {}
        if self._column:
            names = block.cells[self._column.position]
            suppliers = np.array(self._numbered(names))
            strays = np.flatnonzero(suppliers == NOBODY).tolist()
            refusals = {row: self._refusals[names[row]] for row in strays}
        if self._terms_column:
            self._put_on_terms(self._terms_column, block, suppliers, refusals)
        return suppliers, refusals

    def _put_on_terms(
        self, column: Column, block: Block, suppliers: Ints, refusals: dict[int, str]
    ) -> None:
        """A row's own payment terms replace its supplier's, or stand for a supplier not saved."""
        for row, cell in enumerate(block.cells[column.position]):
            if is_blank(cell) and (suppliers[row] != NOBODY or row in refusals):
                continue
            key = (int(suppliers[row]), cell.strip())
            if key not in self._on_terms:
                self._on_terms[key] = self._number_on_terms(*key)
            if isinstance(found := self._on_terms[key], str):
                suppliers[row], refusals[row] = NOBODY, f"column {quoted(column.header)}: {found}"
            else:
                suppliers[row] = found
                refusals.pop(row, None)
        if len(self.profiles) > len(self._in_use):
            self._tabulate()

    def _number_on_terms(self, number: int, text: str) -> int | str:
        profile = self.profiles[number or _DEFAULT]
        if is_blank(text):
            return "is empty: fill it in"
        if profile.tiers[1:]:
            notice = (
                f"{profile.name} has several tiers, so they apply and the sheet's terms do not."
            )
            self.notices += [] if notice in self.notices else [notice]
            return number or _DEFAULT
        try:
            self.profiles.append(with_terms(profile, text))
        except InputError as error:
            return str(error)
        return len(self.profiles) - 1

    def known(self, suppliers: Ints, key: str) -> Sequence[Any]:
        """Each row's default for a field."""
        defaults: list[Any] = self._inherited(key)[0][suppliers].tolist()
        return defaults

    def fill(self, stated: StatedBlock, suppliers: Ints, is_item: Bools) -> None:
        """Put the suppliers' defaults where nothing is stated."""
        self._in_use[suppliers[is_item]] = True
        for key, field in ITEM_FIELDS.items():
            if not (empty := stated.empty[key] & is_item).any():
                continue
            stated.values[key].put(empty, self._inherited(key)[1].take(suppliers[empty]))
            self._lent[key][suppliers[empty]] = True
            lacking = empty & np.isnan(stated.values[key].numbers) if field.required else ()
            for row in np.flatnonzero(lacking).tolist():
                name = self.profiles[suppliers[row]].name
                why = "is empty: fill it in" if key in stated.sheet.columns else ""
                why = why or f"has no column, and {name} has no default: add one"
                stated.complain(row, key, Message(why, ", or give ", Option("value", field=key)))

    def in_use(self) -> list[tuple[Profile, Stated]]:
        """The suppliers of the rows so far, each with the defaults that those rows took."""
        numbers = np.flatnonzero(self._in_use).tolist()
        found = {(self.profiles[n].name, *self._lent_by(n)): n for n in numbers}  # not once a term
        return [(self.profiles[number], self._lent_by(number)) for number in found.values()]

    def _lent_by(self, number: int) -> Stated:
        inherited = self.profiles[number].inherited
        return {
            key: inherited[key]
            for key in self._lent
            if key in inherited and self._lent[key][number]
        }

    def _gather(self, key: str) -> tuple[Any, FieldValues]:
        values = [profile.inherited.get(key) for profile in self.profiles]
        return np.fromiter(values, object), FieldValues.of(values if key in ITEM_FIELDS else [])

    def _numbered(self, names: Sequence[str]) -> list[int]:
        if len(self._numbers) > MOST_REMEMBERED:
            self._numbers, self._refusals = {}, {}
        for name in dict.fromkeys(names):
            if name not in self._numbers:
                try:
                    self._numbers[name] = self._look_up(name.strip())
                except InputError as error:
                    header = quoted(self._column.header if self._column else "")
                    self._numbers[name] = NOBODY
                    self._refusals[name] = Message(f"column {header}: ", error)
        return list(map(self._numbers.__getitem__, names))

    def _look_up(self, name: str) -> int:
        default = self._default
        if name not in self._vendors:
            if default and (is_blank(name) or folded(name) == folded(default.name)):
                return _DEFAULT
            if is_blank(name):
                raise InputError("is empty: fill it in, or give ", Option("supplier"))
        try:
            stored = self._vendors.find(name).require()
        except InputError as error:
            ignore = Message(
                " (", Option("column", "", "supplier"), " plans every row under one supplier)"
            )
            raise InputError(error, ignore if default else "") from None
        if stored.notice and stored.notice not in self.notices:
            self.notices.append(stored.notice)
        is_default = default and default.name == stored.profile.name
        return _DEFAULT if is_default else self._by_path[stored.path]
