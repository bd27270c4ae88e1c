"""The items that a sales sheet adds to a supplier: those that it has a unit cost for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from profiles.errors import InputError
from profiles.starting import STARTER
from profiles.supplier.matching import Label, folded
from profiles.supplier.profile import MOST_ITEMS, Profile
from profiles.tables.cells import is_blank, rough_number
from profiles.tables.sheet import Sheet
from profiles.values.fields import ITEM_FIELDS, REQUIRED
from profiles.values.stated import Stated
from profiles.values.typed import read_item, read_own, stored_values

_UNTIL_LEARNED = 1.0  # a new item's demand


class NewItems:
    def __init__(self, sheet: Sheet, profile: Profile, labels: Iterable[Label]) -> None:
        self._is_named = any(folded(label.vendor) == folded(profile.name) for label in labels)
        self._profile, self._decimal = profile, sheet.decimal
        self._settings = dict(read_own(sheet.settings).require())
        given = {*profile.inherited, *self._settings, "annual_demand", "unit_cost"}
        self.assumed: Stated = {key: self._usual(key) for key in REQUIRED if key not in given}
        self.refused: dict[str, str] = {}  # by name, with any fault that kept it out
        self._listed, self._names = list(profile.listed), {item.name for item in profile.items}
        self.other_vendor = ""  # one whose items were refused for that alone
        self._places: dict[str, int] = {}

    def add(self, label: Label, cost: str) -> int | None:
        """Its place among the supplier's items, if it can be one."""
        key, fault = folded(label.code or label.full_name), ""
        cost = "" if is_blank(cost) or rough_number(cost) == 0 else cost  # a till's 0 is none set
        has_cost = cost or "unit_cost" in self._settings
        is_ours = folded(label.vendor) in ("", folded(self._profile.name))
        if not (is_ours or self._is_named):  # the column may hold brands, or the shop's own name
            is_ours = "unit_cost" in self._settings
        if has_cost and not is_ours:
            self.other_vendor = label.vendor
        if key not in self._places and has_cost and is_ours and len(self._listed) < MOST_ITEMS:
            try:
                self._listed.append(self._item(label, cost))
                self._places[key] = len(self._listed) - 1
            except InputError as error:
                fault = str(error)
        if not (is_ours and key in self._places):
            self.refused[label.full_name] = fault
            return None
        return self._places[key]

    def profile(self) -> Profile:
        return replace(self._profile, listed=tuple(self._listed)) if self._places else self._profile

    def _item(self, label: Label, cost: str) -> Stated:
        name = label.full_name
        name = f"{name} ({label.code})" if name in self._names else name
        raw = {"name": name, "code": label.code, **self.assumed, **self._settings}
        raw["annual_demand"] = _UNTIL_LEARNED
        if cost:
            raw["unit_cost"] = ITEM_FIELDS["unit_cost"].read(cost, self._decimal)
        typed = read_item(stored_values(raw), self._profile.inherited)
        self._names.add(typed.require().name)
        return typed.values

    def _usual(self, key: str) -> object:
        """What most of the supplier's items state, or with none, the starter value."""
        stated = Counter(own[key] for own in self._profile.listed if key in own)
        starter: Mapping[str, object] = {"order_cost": STARTER.delivery_cost, **STARTER.defaults}
        value, count = max(stated.items(), key=lambda pair: pair[1], default=(None, 0))
        return value if 2 * count > len(self._profile.listed) else starter[key]
