"""Values that mean nothing without their item: 20% of its price, 30 of its cases, 120 kg of it."""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from profiles.errors import InputError
from profiles.values.numbers import tidy

OF_UNIT_COST, MARKUP, MARGIN, WORKING_DAYS = "%", "markup", "margin", "working days"
SINGLE_WORDS = frozenset({"unit", "units", "pc", "pcs", "piece", "pieces", "ea", "each"})
PACK_WORDS = frozenset({"case", "cs", "pack", "pk", "box", "bx", "carton", "ctn", "crate", "tray"})

# Each measure's kind, and its size in that kind's smallest.
_MEASURES: Mapping[str, tuple[str, Decimal]] = {
    word: (kind, Decimal(size))
    for words, kind, size in (
        ("g gram", "weight", "1"),
        ("kg kilo kilogram", "weight", "1000"),
        ("tonne", "weight", "1000000"),
        ("oz ounce", "weight", "28.349523125"),
        ("lb pound", "weight", "453.59237"),
        ("ml", "volume", "1"),
        ("tsp teaspoon", "volume", "5"),
        ("cl", "volume", "10"),
        ("tbsp tablespoon", "volume", "15"),
        ("dl", "volume", "100"),
        ("l ltr litre liter", "volume", "1000"),
    )
    for word in words.split()
}
_SIZED_UNIT = re.compile(r"(\d+(?:[.,]\d{1,2})?) ?([^\W\d]+)(?: ([^\W\d]+))?")  # 2.5 kg block
_A_SIZE = re.compile(r"(?<![\w.,])(\d+(?:[.,]\d{1,2})?) ?([^\W\d]+)\b")
# Units in German, French, Spanish, Portuguese, Italian, Dutch and Korean, by their English.
# Plurals that end in s need no entry. Words such as Packung and paquete are left out: they name the
# unit that is sold as often as the case that it comes in.
_FOREIGN = {
    "each": """stück stueck stk stck st einheit einheiten pièce pce unité unite unidad unidades ud
        und un u unidade pieza pza peça pç pezzo pezzi pz unità stuk eenheid 개 낱개""",
    "case": """karton kiste kisten kasten kästen kolli gebinde caisse colis caja cj caixa cx
        fardo cartone cartoni cassa casse collo colli doos krat kratten 박스 상자""",
    "kg": """kilogramm kilogramme kilogramo quilo quilograma chilo chili chilogrammo chilogrammi
        킬로 킬로그램""",
    "g": "gr gramm gramme gramo grama grammo grammi 그램",
    "l": "lt litro litri 리터",
    "ml": "milliliter millilitre mililitro millilitro millilitri 밀리리터",
    "bottle": "flasche flaschen bouteille botella garrafa bottiglia bottiglie fles flessen 병",
    "can": "dose dosen canette lata lattina lattine blik blikken 캔",
    "bag": "beutel sachet sac bolsa saco sacchetto sacchetti zak zakken 봉 봉지",
}
_IN_ENGLISH = {word: english for english, words in _FOREIGN.items() for word in words.split()}


class Relative(NamedTuple):
    number: float
    word: str  # a constant above, or what the number counts or is the price of: cases, kg, pots


Value: TypeAlias = float | Relative

KEEPS = Relative(1.0, "keeps")  # a shelf life that is known to set no limit


def units_in_one(word: str, unit: str, pack_size: float | None) -> Decimal:
    """How many of an item's units one case, kg or pot is.

    >>> [float(units_in_one(word, "500 g pot", 24)) for word in ("pots", "Cases", "kg")]
    [1.0, 24.0, 2.0]
    """
    sized = _SIZED_UNIT.fullmatch(unit.strip())
    spellings = _singulars(word)
    if spellings & (SINGLE_WORDS | _singulars(unit) | _singulars((sized and sized[3]) or "")):
        return Decimal(1)
    if is_pack(word):
        if pack_size is None:
            pack = min(spellings & PACK_WORDS)
            raise InputError(f"needs the pack size: give the units in one {pack}")
        return Decimal(repr(pack_size))
    theirs, ours = _measure(word), _size(unit)
    if theirs and ours and theirs[0] == ours[0]:
        return theirs[1] / ours[1]
    if unit:
        raise InputError(f"is in {word}, but the item's unit is {unit}: use that, or cases")
    raise InputError(f"is not in a known unit: if the item is counted in {word}, give it that unit")


@lru_cache(maxsize=1024)
def conversion(old: str, new: str) -> float | None:
    """How many of an item's new unit one of its old is, or None if that cannot be told.

    Two words that are no measures are taken for two names of one thing.

    >>> conversion("2.5 kg block", "kg"), conversion("pot", "tub"), conversion("block", "kg")
    (2.5, 1.0, None)
    """
    was, now = _size(old), _size(new)
    if was and now and was[0] == now[0]:
        return float(was[1] / now[1])
    return None if old and new and (is_measure(old) or is_measure(new)) else 1.0


def sized_unit(unit: str, name: str) -> str:
    """A unit with the size that its item's name gives, where it has none itself.

    >>> sized_unit("bottle", "Milk, 2 l"), sized_unit("", "Rice 500g"), sized_unit("kg", "Oat 5kg")
    ('2 l bottle', '500 g', 'kg')
    """
    sizes = [f"{n} {word}" for n, word in _A_SIZE.findall(name) if is_measure(word)]
    is_one = len(sizes) == 1 and not re.search(r"\d ?[x×]|[x×] ?\d", name)
    return f"{sizes[0]} {unit}".strip() if is_one and not (_size(unit) or is_pack(unit)) else unit


def is_pack(word: str) -> bool:
    return not PACK_WORDS.isdisjoint(_singulars(word))


def is_measure(unit: str) -> bool:
    """Whether a part of one can be counted, as of a kg but not of a pot."""
    return _measure(unit) is not None


def _size(unit: str) -> tuple[str, Decimal] | None:
    sized = _SIZED_UNIT.fullmatch(unit.strip())
    measure = _measure(sized[2] if sized else unit)
    each = Decimal(sized[1].replace(",", ".")) if sized else Decimal(1)
    return (measure[0], measure[1] * each) if measure and each else None


@lru_cache(maxsize=1024)
def _measure(word: str) -> tuple[str, Decimal] | None:
    return next((_MEASURES[each] for each in _singulars(word) if each in _MEASURES), None)


def _singulars(word: str) -> set[str]:
    """The word, whatever it may be the plural of, and the English for those."""
    folded = tidy(word).strip(". ").casefold()
    endings = (("", ""), ("s", ""), ("(?<=[xhs])es", ""), ("ves", "f"), ("ies", "y"))
    found = {re.sub(f"{ending}$", singular, folded) for ending, singular in endings} - {""}
    return found | {_IN_ENGLISH[each] for each in found if each in _IN_ENGLISH}
