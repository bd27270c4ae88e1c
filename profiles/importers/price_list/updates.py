"""What some rows of a sheet do to one supplier's items."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from math import isclose
from typing import Any, NamedTuple

from engine import Item
from profiles.errors import InputError, Task, first_few, quoted
from profiles.importers.checks import Doubt
from profiles.importers.price_list.prices import CASE
from profiles.importers.price_list.series import number_of
from profiles.importers.price_list.stated import StatedBlock
from profiles.importers.price_list.vendors import with_terms
from profiles.storage.profile_file import Stored
from profiles.supplier.matching import Label, folded
from profiles.supplier.profile import MOST_ITEMS, Profile, unused_name
from profiles.values.breaks import StatedBreak
from profiles.values.fields import LONGEST_NAME
from profiles.values.prices import DatedPrice, brought_up_to, in_turn
from profiles.values.relative import Relative, Value, conversion, is_pack
from profiles.values.stated import Stated, resolve
from profiles.values.terms import write_terms
from profiles.values.typed import read_item, stored_values

_COUNTS = ("annual_demand", "min_order", "max_order", "pack_size")
_PRICES = ("unit_cost", "holding_cost", "selling_price", "salvage_value", "deposit")
_NOTICES = {
    "below cost": "a selling price below the cost may be for a smaller unit, and is left out",
    "breaks": "a new price drops the old price breaks of",
    "to come": "a price that begins later is kept for its day, for",
    "ends": "a price with a last day holds until then, and the one before it returns, for",
    "no other": "with no other price, the one by date also holds outside its days, for",
    "overruled": "a price by date still holds today, in place of the sheet's, for",
    "summed": "the demand in several rows is added up for",
}


class ListedRow(NamedTuple):
    number: int  # of its row
    label: Label
    values: Stated
    terms: str = ""
    others: Sequence[str] = ()  # its cells that are not read, such as a menu or a branch
    days: tuple[date, date] | None = None  # on which its price holds

    @property
    def by_date(self) -> Stated:
        """Its values, with a price that has days as one by date."""
        if not (self.days and "unit_cost" in self.values):
            return self.values
        values = dict(self.values)
        price = DatedPrice(*self.days, values.pop("unit_cost"), values.pop("price_breaks", ()))
        return {**values, "prices": (price,)}


class SupplierUpdate:
    """Rows add items or update them. An empty cell changes nothing, and no item is renamed."""

    def __init__(self, before: Profile, stored: Stored | None) -> None:
        self.before, self.stored = before, stored  # not stored, if the supplier is new
        self.after = before  # until `finish`
        self.listings: list[ListedRow] = []  # those that were taken
        self._noted: dict[str, list[str]] = {key: [] for key in _NOTICES}  # the items' names
        self._items: dict[int | str, Stated] = {}  # by row in the profile; if new, by identity
        self._seen: dict[str, ListedRow] = {}  # by identity: its code, or else its name

    def present(self, label: Label) -> Stated:
        """All that the profile says of this item so far."""
        row = self._find(label)
        return {**self.before.inherited, **({} if row is None else self.before.listed[row])}

    def take(
        self,
        listing: ListedRow,
        doubts_of: Callable[[Item, Item | None], Iterable[Doubt]] = lambda _item, _before: (),
    ) -> Doubt | None:
        """Gives the doubt, if there is one, that kept the row from being taken."""
        label, row, notes = listing.label, self._find(listing.label), []
        name = label.full_name if row is None else self.before.listed[row]["name"]
        identity = f"code {folded(label.code)}" if label.code else f"name {name}"
        whole, today = listing._replace(values=listing.by_date), self.before.today
        if earlier := self._seen.get(identity):
            whole = _added_to(earlier, whole, label.code or name)
            notes = ["summed"] * (whole.values.get("prices") == earlier.values.get("prices"))
            row = None if identity in self._items else row
        elif row in self._items:  # another row has that name, under another code
            row, name = None, label.full_name
        own: dict[str, Any] = {"name": name} if row is None else dict(self.before.listed[row])
        inherited, before = self.before.inherited, None if row is None else self.before.items[row]
        own = brought_up_to(own, today) if "unit_cost" in listing.values else own
        kept: Sequence[DatedPrice] = own.pop("prices", ())
        if row is not None and "prices" in self.before.listed[row]:
            before = resolve(own, inherited).item  # at its own price
        lent = inherited if before else {}
        values = {k: value for k, value in whole.values.items() if k in own or value != lent.get(k)}
        if label.code and folded(label.code) != folded(name) and "code" not in own:
            values["code"] = label.code
        prices = values.pop("prices", ())
        if prices and "unit_cost" not in {**inherited, **own, **values}:
            notes += ["no other"] * (prices[0].first > today or prices[0].last < date.max)
            values, prices = prices[0].put_in(values), prices if prices[1:] else ()
        breaks = own.pop("price_breaks", None)
        item = read_item(stored_values(own | values), inherited).require()
        if before and breaks and "price_breaks" not in values:
            is_same = isclose(item.unit_cost, before.unit_cost)
            own, notes = (own | {"price_breaks": breaks}, notes) if is_same else (own, ["breaks"])
        if "selling_price" in values and (item.selling_price or 0) < item.unit_cost:
            notes.append("below cost")  # so it is most likely the price of a smaller unit
            del values["selling_price"]
        if listing.days and "unit_cost" in listing.values:
            is_moved = before and "unit_cost" not in values and item.unit_cost != before.unit_cost
            if is_moved and listing.days[0] > today:
                raise InputError(f"its pack changes on {listing.days[0]}: import this row then")
            quoted_at = listing.by_date["prices"][0].put_in(own | values)
            item = read_item(stored_values(quoted_at), inherited).require()
        if doubt := next(iter(doubts_of(item, before)), None):
            return doubt
        own |= values
        if prices or kept:
            begun = {each.first for each in prices}
            own["prices"] = in_turn((*(x for x in kept if x.first not in begun), *prices))
        if "unit_cost" in listing.values:
            own = brought_up_to(own, today)
            notes += _notes_on(own.get("prices", ()), prices, today)
        if own.keys() & {"price_breaks", "prices"}:  # which must suit the item's pack and unit
            read_item(stored_values(own), inherited, today).require()
        self._items[identity if row is None else row] = own
        self._seen[identity] = whole
        self.listings.append(listing)
        for note in notes:
            self._noted[note].append(name)
        return None

    def withdraw(self, listing: ListedRow) -> bool:
        """A discontinued row often has no price. Its item, if there is one, is still inactive."""
        try:
            if self._find(listing.label) is not None:
                self.take(listing._replace(values={"active": False}))
        except InputError:
            return False
        return True

    @property
    def has_new(self) -> bool:
        return str in map(type, self._items)

    def check_size(self, sheet_name: str) -> None:
        if len(self.before.listed) + sum(type(key) is str for key in self._items) > MOST_ITEMS:
            most = f"{sheet_name}: a profile holds {MOST_ITEMS:,} items at most; "
            raise InputError(most, Task("batch"), " plans larger sheets")

    def onto(self, theirs: Stored) -> Profile:
        """The same rows, taken into a supplier that a colleague has made meanwhile."""
        lacking = {**self.before.defaults, **theirs.profile.defaults}
        cost = theirs.profile.delivery_cost or self.before.delivery_cost
        update = SupplierUpdate(
            replace(theirs.profile, defaults=lacking, delivery_cost=cost), theirs
        )
        for listing in self.listings:
            update.take(listing)
        update.finish()
        return update.after

    def finish(self) -> list[str]:
        """Makes `after`, and gives the notices of what was done."""
        listed = [self._items.get(row, own) for row, own in enumerate(self.before.listed)]
        self.after = replace(self.before, listed=(*listed, *self._told_apart()))
        noted = ((_NOTICES[key], list(dict.fromkeys(names))) for key, names in self._noted.items())
        notices = [f"{notice}: {first_few(names, 5)}." for notice, names in noted if names]
        terms = list(dict.fromkeys(each.terms for each in self.listings if each.terms))
        return [*notices, *(self._take_terms(terms) if terms else ())]

    def _take_terms(self, texts: list[str]) -> Iterator[str]:
        try:
            first, *others = (with_terms(self.after, text) for text in texts)
            if any(other.tiers != first.tiers for other in others):
                raise InputError(f"its rows have several ({first_few(texts, 3)})")
        except InputError as error:
            yield f"{self.before.name}'s payment terms stay as they are: {error}."
            return
        if first.tiers != self.after.tiers:
            yield f"{self.before.name}'s payment terms become {write_terms(first.tiers[0])}."
        self.after = first

    @property
    def added(self) -> list[str]:
        return [own["name"] for own in self.after.listed[len(self.before.listed) :]]

    @property
    def changed(self) -> list[str]:
        return [own["name"] for own, was in self._updated() if own != was]

    @property
    def unchanged(self) -> list[str]:
        return [own["name"] for own, was in self._updated() if own == was]

    def _updated(self) -> Iterator[tuple[Stated, Stated]]:
        listed = self.before.listed
        return ((own, listed[key]) for key, own in self._items.items() if isinstance(key, int))

    def _find(self, label: Label) -> int | None:
        return self.before.matcher.find(label.full_name, label.code, strict=True)

    def _told_apart(self) -> list[Stated]:
        """New items that share a name get their codes in it."""
        taken = {own["name"] for own in self.before.listed}
        new = [own for key, own in self._items.items() if isinstance(key, str)]
        counts = Counter(map(folded, (*taken, *(own["name"] for own in new))))
        named: list[Stated] = []
        for own in new:
            name = own["name"]
            if counts[folded(name)] > 1 and "code" in own:
                suffix = f" ({own['code'][:60]})"
                name = name[: LONGEST_NAME - len(suffix)] + suffix
            taken.add(name := unused_name(name, taken))
            named.append({**own, "name": name})
        return named


def _notes_on(left: Sequence[DatedPrice], new: Sequence[DatedPrice], today: date) -> list[str]:
    holding = [each for each in left if each.first <= today][-1:]
    notes = ["overruled"] * any(each not in new for each in holding)
    return notes + ["ends" if x.last < date.max else "to come" for x in new if x in left]


def _added_to(earlier: ListedRow, row: ListedRow, name: str) -> ListedRow:
    """One item in two menus or branches has the demand of both. Or each row is a price."""
    prices = (*earlier.values.get("prices", ()), *row.values.get("prices", ()))
    is_undated = "unit_cost" in earlier.values and "unit_cost" in row.values
    if len({each[:2] for each in prices}) == len(prices) > 0 and not is_undated:
        if any(
            row.values.get(key, was) != was
            for key in ("unit", "pack_size")
            if (was := earlier.values.get(key))
        ):
            raise InputError(f"{quoted(name)} has another pack or unit in row {earlier.number}")
        return row._replace(values={**earlier.values, **row.values, "prices": in_turn(prices)})
    first, second = (each.values.get("annual_demand") for each in (earlier, row))
    is_alike = {**earlier.values, "annual_demand": second} == row.values
    if not (is_alike and type(first) is type(second) is float and earlier.others != row.others):
        raise InputError(
            f"{quoted(name)} is in row {earlier.number} too: keep one, or give each its own code"
        )
    return row._replace(values={**row.values, "annual_demand": first + second})


def in_saved_unit(values: Stated, saved: Stated, stated: StatedBlock, row: int) -> Stated:
    """An item's stock and sales are in its own unit, so a row gives way to that.

    Only one that gives the whole item anew may change it.
    """
    theirs, ours = values.get("unit"), saved.get("unit", "")
    kept = (saved.keys() & {"annual_demand", "unit_cost", "pack_size"}) - values.keys()
    has_figures = not values.keys().isdisjoint((*_COUNTS, *_PRICES))
    if not (theirs and kept and has_figures and "unit" in stated.sheet.columns):
        return values
    if is_pack(theirs) and not is_pack(ours) and (ours or "pack_size" in saved):
        pack = stated.case_contents(row, ours)
        if not isinstance(pack, str) and (pack or "pack_size" in saved):
            rest = {key: value for key, value in values.items() if key != "pack_size"}
            return {**_scaled(rest, None), **({"pack_size": pack} if pack else {})}
    elif (size := conversion(theirs, ours)) and (ours != CASE or is_pack(theirs)):
        return _scaled(values, size) if ours else values
    raise InputError(
        f"this is by the {theirs}, but the item is counted by the {ours or 'piece'}. "
        "Give the row in that unit, or change the item's unit or pack size first"
    )


def _scaled(values: Stated, size: float | None) -> Stated:
    """`size` is the item's units in one of the row's, or None for a case."""

    def scaled(value: Value, *, is_price: bool = False) -> Value:
        if size == 1 or (isinstance(value, Relative) and value.word != "unit"):
            return value
        if size is None:
            return Relative(number_of(value), CASE)
        return float(f"{number_of(value) * (1 / size if is_price else size):.12g}")

    result: dict[str, Any] = {key: value for key, value in values.items() if key != "unit"}
    for key in result.keys() & {*_COUNTS, *_PRICES}:
        result[key] = scaled(result[key], is_price=key in _PRICES)
    if size != 1 and isinstance(safety := result.get("safety_days"), Relative):
        result["safety_days"] = safety._replace(word=safety.word.replace("unit", values["unit"]))
    if prices := result.get("prices"):
        each = ((x, _scaled(x.put_in({}), size)) for x in prices)
        result["prices"] = tuple(price._replace(**own) for price, own in each)
    if breaks := result.get("price_breaks"):
        pairs = ((scaled(least), scaled(price, is_price=True)) for least, price in breaks)
        result["price_breaks"] = tuple(map(StatedBreak._make, pairs))
    return result
