"""Which of a supplier's items a row means: of a price list, a till, a stock sheet or an order."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from engine import Item
from profiles.values.numbers import tidy

_NO_VARIANT = r"regular|default(?: title)?|standard"  # what tills call an item's only variant
_IN_FRONT = re.compile(r"\[([^\]]+)\] (.+)")  # Odoo's [J1] Plum jam, or a menu's [GF] Brownie
_BEFORE_A_VARIANT = re.compile(r", | \(| [-/] ")
_CODE_ALONE, _NAME_ALONE, _CODE_AND_A_WORD, _BOTH = range(4)  # how far a label and an item agree
_WORD = re.compile(r"\d+(?:[.,/]\d+)*|[^\W\d_]+|[%+&#<>]")


class Label(NamedTuple):
    """The cells that say which item a row is."""

    name: str = ""
    code: str = ""
    variant: str = ""
    vendor: str = ""

    @property
    def full_name(self) -> str:
        return ", ".join(filter(None, (self.name, self.variant))) if self.name else self.code


def label_of(name: str, code: str = "", *options: str, vendor: str = "") -> Label:
    """From a row's cells. The options, such as a size and a colour, make up its variant.

    >>> label_of("[J1] Jam", "", "Size: Large", "Plum"), label_of("Jam", "", "Regular").full_name
    (Label(name='Jam', code='J1', variant='Large / Plum', vendor=''), 'Jam')
    """
    values = (option.rpartition(": ")[2].strip() for option in options)
    variant = " / ".join(v for v in values if v and not re.fullmatch(_NO_VARIANT, v.casefold()))
    if (both := _IN_FRONT.fullmatch(name)) and (both[1] == code or re.search(r"\d", both[1])):
        name, code = both[2], code or both[1]
    return Label(name, code, variant, vendor)


class Matcher:
    """Gives an item's place among the supplier's items, or None."""

    def __init__(self, supplier: str, items: Sequence[Item]) -> None:
        self._supplier, self._items = folded(supplier), items
        self._names = _Index([item.name for item in items], folded, spelling)
        self._codes = _Index([item.code for item in items], folded)

    def has_name(self, text: str) -> bool:
        return any(self._names.find(each) is not None for each in {text, label_of(text).name})

    def has_code(self, text: str) -> bool:
        return self._codes.find(text) is not None

    def find(self, name: str, code: str = "", *, strict: bool = False) -> int | None:
        """By code, and failing that by name. A lone text may be either.

        Codes get corrected, and shops use their own. But the supplier's own list is `strict`:
        there, another code is another item, whatever its name.
        """
        for place in (self._names.exact.get(f"[{code}] {name}"), self._codes.find(code)):
            if place is not None:
                return place
        for text in (name, code):
            place = self._names.find(text)
            if place is not None and not (strict and code and self._items[place].code):
                return place
        return None if code else self._codes.find(name)

    def match(self, labels: Iterable[Label]) -> dict[Label, int]:
        """The items of a shop's sheet, which has other suppliers' goods and codes too."""
        distinct = list(dict.fromkeys(labels))
        ours = any(folded(label.vendor) == self._supplier for label in distinct)
        claims: defaultdict[int, list[Label]] = defaultdict(list)
        for label in distinct:
            is_anothers = ours and folded(label.vendor) not in ("", self._supplier)
            place = self._likeliest(label)
            if place is not None and not (is_anothers and self._agreement(label, place) < _BOTH):
                claims[place].append(label)
        return {
            label: place for place, rivals in claims.items() for label in self._best(rivals, place)
        }

    def has_other_code(self, label: Label, place: int) -> bool:
        """Leading zeros are no difference, since spreadsheets drop them."""
        item = self._items[place]
        known = (folded(text).lstrip("0") for text in (item.code, item.name))
        return bool(label.code and item.code) and folded(label.code).lstrip("0") not in known

    def agrees(self, label: Label, place: int) -> bool:
        """Whether they share more than a code."""
        return self._agreement(label, place) != _CODE_ALONE

    def _likeliest(self, label: Label) -> int | None:
        """A till numbers its goods in its own way, so a code may be another item's by chance."""
        named, coded = self._named(label), self._codes.find(label.code)
        if named is not None and (coded is None or not self._resembles(label, coded)):
            return named
        if (place := self.find(label.full_name, label.code)) is None and (
            both := _IN_FRONT.fullmatch(label.name)  # a code with no digit, if it is the item's
        ):
            return self._codes.find(both[1])
        return place

    def _best(self, rivals: list[Label], place: int) -> list[Label]:
        """Of the labels that lead to one item, those that agree with it most."""
        agreement = {label: self._agreement(label, place) for label in rivals}
        most = max(agreement.values())
        best = [label for label in rivals if agreement[label] == most]
        if most == _CODE_ALONE and len({folded(label.name) for label in best}) > 1:
            return []  # a code that stands for several names is no code
        # A line may be renamed, from Milk to Whole milk. Another vendor's only shares its code.
        vendors = {label.vendor for label in best}
        renamed = (label for label in rivals if agreement[label] == _CODE_AND_A_WORD)
        return [*best, *(label for label in renamed if label.vendor in vendors)]

    def _agreement(self, label: Label, place: int) -> int:
        if not label.name or self._named(label) == place:
            return _NAME_ALONE if self.has_other_code(label, place) else _BOTH
        return _CODE_AND_A_WORD if self._resembles(label, place) else _CODE_ALONE

    def _named(self, label: Label) -> int | None:
        """Variants add up to their item, unless the supplier lists that item's variants."""
        names = [label.full_name]
        if label.name and label.variant:
            names.append(f"{label.variant} {label.name}")
            if folded(label.name) not in self._with_variants:
                names.append(label.name)
        as_written = self._names.exact.get(f"[{label.code}] {label.full_name}")
        found = (as_written, *map(self.find, names), self._variant_first.find(label.full_name))
        return next((place for place in found if place is not None), None)

    def _resembles(self, label: Label, place: int) -> bool:
        shared = set(spelling(label.name).split()) & set(spelling(self._items[place].name).split())
        return not label.name or any(word[1:] and word.isalpha() for word in shared)

    @cached_property
    def _variant_first(self) -> "_Index":
        """Large jam, for the item that is called Jam, Large."""
        split = (_BEFORE_A_VARIANT.split(item.name, maxsplit=1) for item in self._items)
        return _Index([f"{parts[1]} {parts[0]}" if parts[1:] else "" for parts in split], spelling)

    @cached_property
    def _with_variants(self) -> set[str]:
        split = (_BEFORE_A_VARIANT.split(folded(item.name)) for item in self._items)
        return {parts[0] for parts in split if parts[1:]}


class _Index:
    """Finds a text exactly, or else by the first of its looser forms that fits one item alone."""

    def __init__(self, texts: Sequence[str], *forms: Callable[[str], str]) -> None:
        self.exact = {text: place for place, text in enumerate(texts) if text}
        self._forms = forms

    def find(self, text: str) -> int | None:
        if not text or text in self.exact:
            return self.exact.get(text)
        for form, places in self._loose:
            if (key := form(text)) and key in places:
                return places[key]
        return None

    @cached_property
    def _loose(self) -> list[tuple[Callable[[str], str], dict[str, int | None]]]:
        tables = []
        for form in self._forms:
            places: dict[str, int | None] = {}
            for text, place in self.exact.items():
                key = form(text)
                places[key] = None if key in places else place
            tables.append((form, places))
        return tables


def folded(name: str) -> str:
    """A name, but for letter case, spacing and how its accents are stored."""
    return tidy(name).casefold()


def spelling(name: str) -> str:
    """A name's words alone, since each till joins an item and its variant in its own way.

    >>> {spelling(name) for name in ("Jam, 1.5 kg", "jam - 1.5kg", "Jam (1.5 kg) / Regular")}
    {'jam 1.5 kg'}
    """
    return re.sub(f" (?:{_NO_VARIANT})$", "", " ".join(_WORD.findall(folded(name))))
