"""Recipes format 1, and what each dish takes off the shelf. docs/recipes.md describes the file."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Generic, TypeVar

import msgspec
import tomli

from engine import Item
from profiles.errors import InputError, at, quoted
from profiles.shop.products import TillLabel
from profiles.supplier.matching import Label, folded, spelling
from profiles.values.counts import Countable, read_count
from profiles.values.numbers import read_figure
from profiles.values.relative import is_measure, sized_unit

Value = TypeVar("Value")

_USABLE = re.compile(r"(.+?) ?(?:\bat\b|@) ?(\d+(?:[.,]\d+)?) ?%")
_FRACTION = re.compile(r"^(?:(\d+) )?(\d+/[1-9]\d*)")


class Recipe(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True):
    uses: dict[str, str | float]  # amounts for a batch, of products or other dishes, by name
    makes: str | float = msgspec.field(default=1, name="yield")
    price: float | None = None  # else the till's


class Recipes(msgspec.Struct, forbid_unknown_fields=True):
    format: int = 1
    ignored: list[str] = msgspec.field(default_factory=list)  # labels and ingredients
    dishes: dict[str, Recipe] = msgspec.field(default_factory=dict)

    def without(self, other: "Recipes") -> "Recipes":
        """What is here, and is not the same there."""
        dishes = {
            name: each for name, each in self.dishes.items() if other.dishes.get(name) != each
        }
        return Recipes(ignored=[n for n in self.ignored if n not in other.ignored], dishes=dishes)


def recipes_path(folder: Path) -> Path:
    return folder / "shop" / "recipes.toml"


def read_recipes(data: bytes | None, path: Path) -> Recipes:
    try:
        recipes = msgspec.convert(tomli.loads((data or b"").decode("utf-8-sig")), Recipes)
    except (msgspec.ValidationError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    if recipes.format > 1:
        raise InputError(f"{path} is from a later creditlot: upgrade to read it")
    return recipes


class NameIndex(Generic[Value]):
    """Recipe books, tills and suppliers each spell a name in their own way."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        self._exact = {folded(name): value for name, value in values.items()}
        self._by_initials = defaultdict[str, list[tuple[list[str], Value]]](list)
        for name, value in values.items():
            self._by_initials[_initials(words := _words(name))].append((words, value))

    def find(self, name: str, *, loosely: bool = False) -> Value | None:
        """In any order, number and accents; `loosely`, also with a slip in a long word."""
        if (key := folded(name)) in self._exact or not self._exact:
            return self._exact.get(key)
        words = _words(name)
        found = [
            value
            for others, value in self._by_initials.get(_initials(words), ())
            if words == others or (loosely and all(map(_is_alike, words, others)))
        ]
        return found[0] if found and all(each == found[0] for each in found) else None


def _words(name: str) -> list[str]:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return sorted(
        re.sub(r"(?<=\w{3})(?:(?<=[oxh])e)?s$", "", w) for w in spelling("".join(letters)).split()
    )


def _initials(words: Iterable[str]) -> str:
    return "".join(word[0] for word in words)


def _is_alike(one: str, other: str) -> bool:
    is_long = one[4:].isalpha()
    return one == other or (is_long and SequenceMatcher(None, one, other).ratio() >= 0.85)


class Menu:
    """The recipes, among the shop's products. Amounts are in the unit of each product's `items`."""

    def __init__(
        self, recipes: Recipes, items: Mapping[int, Item], names: Mapping[str, int]
    ) -> None:
        self.recipes, self.items, self._names = recipes, items, names
        self._dishes = NameIndex({name: name for name in recipes.dishes})
        self._ignored = set(map(folded, recipes.ignored))
        self._uses: dict[str, dict[int, float]] = {}
        self._dish_for = cache(self._find_dish)  # each supplier asks about every label

    def is_ignored(self, name: str) -> bool:
        return bool(self._ignored) and folded(name) in self._ignored

    def dish_named(self, name: str, *, loosely: bool = False) -> str | None:
        return self._dishes.find(name, loosely=loosely)

    def dish_of(self, label: TillLabel) -> str | None:
        """A recipe comes before a product of the same name: wine may be sold by the glass."""
        if not self.recipes.dishes:
            return None
        return self._dish_for(label.name, label.code, label.variant, label.product is None)

    def _find_dish(self, name: str, code: str, variant: str, is_free: bool) -> str | None:
        names = Label(name, code, variant).full_name, *([name] if is_free and variant else [])
        return next(filter(None, (self.dish_named(each, loosely=is_free) for each in names)), None)

    def ingredient(self, name: str) -> int | str | None:
        """A product or, failing that, a dish."""
        indexes = self._products, self._dishes
        found = (each.find(name, loosely=loosely) for loosely in (False, True) for each in indexes)
        return next((each for each in found if each is not None), None)

    def unknown_in(self, dish: str) -> list[str]:
        uses = self.recipes.dishes[dish].uses
        return [
            name for name in uses if not self.is_ignored(name) and self.ingredient(name) is None
        ]

    def unknown_notes(self, dishes: Iterable[str]) -> Iterator[str]:
        unknown = defaultdict(list)
        for dish in dishes:
            for name in self.unknown_in(dish):
                unknown[name].append(dish)
        for name, its in unknown.items():
            where = its[0] + f" and {len(its) - 1} more" * bool(its[1:])
            yield f"{quoted(name)}, in {where}, is no product or dish, so it is left out"

    def uses(self, dish: str, within: tuple[str, ...] = ()) -> dict[int, float]:
        """Of each product, for one that is sold. A circle or a wrong unit is refused."""
        if dish in within:
            circle = " uses ".join(map(quoted, (*within[within.index(dish) :], dish)))
            raise InputError(f"the recipes go in a circle: {circle}")
        if dish not in self._uses:
            found, portions = defaultdict[int, float](float), self.yield_of(dish)[0]
            for name, amount in self.recipes.dishes[dish].uses.items():
                if self.is_ignored(name) or (what := self.ingredient(name)) is None:
                    continue
                parts = {what: 1.0} if isinstance(what, int) else self.uses(what, (*within, dish))
                with at(f"recipe {quoted(dish)}: {quoted(name)}"):
                    units = self.amount_of(what, amount) / portions
                for product, each in parts.items():
                    found[product] += units * each
            self._uses[dish] = dict(found)
        return self._uses[dish]

    def faults(self) -> dict[str, InputError]:
        found = {}
        for dish in self.recipes.dishes:
            try:
                self.uses(dish)
            except InputError as error:
                found[dish] = error
        return found

    def cost(self, dish: str) -> float:
        """At list prices."""
        return sum(units * self.items[n].unit_cost for n, units in self.uses(dish).items())

    def amount_of(self, what: int | str, amount: str | float) -> float:
        of = self.countable(what)
        if isinstance(what, str) and of.unit == "portion" and is_measure(word_in(amount)):
            raise InputError(f"{quoted(amount)} needs that dish's yield, such as 2 kg or 5 l")
        return read_amount(amount, of)

    def countable(self, what: int | str) -> Countable:
        if isinstance(what, str):
            return SimpleNamespace(unit=self.yield_of(what)[1], pack_size=None)
        item = self.items[what]
        return SimpleNamespace(unit=sized_unit(item.unit, item.name), pack_size=item.pack_size)

    def yield_of(self, dish: str) -> tuple[float, str]:
        """How much a batch makes, and of what."""
        makes = self.recipes.dishes[dish].makes
        with suppress(InputError):
            before, number, unit = read_figure(str(makes))
            if number > 0 and not before and "%" not in unit:
                return float(number), unit or "portion"
        raise InputError(
            f"recipe {quoted(dish)}: the yield {quoted(makes)} should be like 12, or 2 l"
        )

    @cached_property
    def _products(self) -> NameIndex[int]:
        return NameIndex(self._names)


def word_in(amount: str | float) -> str:
    """Its unit, if it has one.

    >>> word_in("200ml at 80%"), word_in("1/2 at 80%")
    ('ml', '')
    """
    return next(iter(re.findall(r"[^\W\d_]+", _USABLE.sub(r"\1", str(amount)))), "").casefold()


def read_amount(amount: str | float, of: Countable) -> float:
    """What is drawn from the shelf, in its own units.

    >>> litres = SimpleNamespace(unit="l", pack_size=None)
    >>> [read_amount(text, litres) for text in ("200 ml", "1 1/2", "100 ml at 80%")]
    [0.2, 1.5, 0.125]
    """
    text, share = str(amount).strip(), 1.0
    if usable := _USABLE.fullmatch(text):
        text, share = usable[1], float(usable[2].replace(",", ".")) / 100
    if not 0 < share <= 1:
        raise InputError(f"{quoted(amount)}: the usable share must be over 0%, and 100% at most")
    text = _FRACTION.sub(
        lambda found: f"{int(found[1] or 0) + float(Fraction(found[2])):.12f}", text
    )
    return read_count(text, of, "." if isinstance(amount, float) else None) / share
