"""A shelf life suggested by an item's name. It is only ever offered, for the planner to accept."""

import csv
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

from profiles.values.relative import KEEPS, is_measure, is_pack

# What may follow the goods in a name and leave them the same goods, as "sauce" or "chips" do not.
_DESCRIPTIONS = (
    "x|per|each|ea|pc|boxe|ct|dozen|doz|pint|pt|gal|gallon|bag|bottle|block|bunch|head|jar|loaf|"
    "loose|net|pot|punnet|sack|tub|wheel|slice|fillet|fresh|organic|large|medium|small|mini|"
    "whole|semi|skimmed|plain|natural|mature|mild|salted|unsalted|white|brown|red|green|free|range|"
    "yellow|ripe|baby|boneless|skinless|fat|full|low|of|class|grade|vine|local|can|tin"
)
# What says that goods are not sold fresh, without saying how long they keep.
_PRESERVED = re.compile(
    r"\b(?:cans?|tins?|jars?|jarred|cnd|fzn?|pickled|preserved|marinated|candied|powdered|"
    r"in (?:\w+ )*(?:brine|oil|syrup|juice|water|vinegar|sauce)|"
    r"(?:part?|un)[ -]?baked|bake[ -]off|to bake|freezer|a10)\b|#10\b"
)
_AS_IN_A_TIN = re.compile(
    r"chopped|peeled|diced|crushed|halves|segments|"
    r"(?<![\d.,])(?:(?:184|213|298|4[0-2]\d|8[0-2]\d) ?g|2[.,][56]\d? ?kg|(?:14\.5|15|28) ?oz)"
)
_FRESH_DAYS = 60  # goods that keep longer are the same in a tin, a jar or a can
_ENDINGS = {r"ies?\b": "y", r"(?<=[al])ves\b": "f", r"(?<=[ho])es?\b": "", r"(?<!s)s\b": ""}


class KindOfGoods(NamedTuple):
    name: str
    least_days: int | None  # None for goods that keep
    most_days: int | None
    foodkeeper_id: str  # empty for an estimate
    care: str = ""  # the table's heading explains it
    doubtful: bool = False  # the name may be of other goods, so it is only accepted by itself

    @property
    def shelf_life(self) -> str:
        """The middle of its range, as it would be typed."""
        if self.least_days is None or self.most_days is None:
            return KEEPS.word
        return str((self.least_days + self.most_days + 1) // 2)


def kind_of(name: str) -> KindOfGoods | None:
    """None for goods that are unknown, and for fresh goods that the name says are preserved.

    >>> kind_of("Butter croissants 60g").name, kind_of("Chopped tomatoes 400g")
    ('croissants and baguettes', None)
    >>> kind_of("Oranges 2 kg").doubtful, kind_of("Chocolate orange").doubtful
    (False, True)
    """
    name, words = name.casefold(), _words(name)
    for phrase in _deciding_phrases():
        if f" {phrase} " in f" {' '.join(words)} ":
            return _kinds()[f"{phrase}*"]
    if not (goods := _last_goods(name)):
        return None
    kind = _kinds()[" ".join(goods)]
    tinned = kind.care == "tinned" and "fresh" not in words and _AS_IN_A_TIN.search(name)
    if kind.most_days and kind.most_days <= _FRESH_DAYS and (tinned or _PRESERVED.search(name)):
        return None
    if kind.care and not all(word in goods or _describes(word) for word in words):
        return kind._replace(doubtful=True)
    return kind


def _last_goods(name: str) -> list[str]:
    """The words of the last goods before any comma, if only descriptions follow them."""
    words = _words(re.split(r",(?!\d)|[(/]| - | with | in ", name)[0])
    while words:
        for start in range(len(words)):
            if " ".join(words[start:]) in _kinds():
                return words[start:]
        if not _describes(words.pop()):
            break
    return []


def _describes(word: str) -> bool:
    return bool(re.fullmatch(_DESCRIPTIONS, word)) or is_measure(word) or is_pack(word)


def _words(text: str) -> list[str]:
    """In lower case, with no accents, figures or plural endings."""
    words = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    for ending, singular in _ENDINGS.items():
        words = re.sub(ending, singular, words)
    return re.findall(r"[^\W\d_]+", words)


@cache
def _kinds() -> dict[str, KindOfGoods]:
    """By each phrase that names one."""
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    kinds = {}
    for name, least, most, source, care, phrases in rows:
        least_days, most_days = (int(days) if days else None for days in (least, most))
        kind = KindOfGoods(name, least_days, most_days, source, care, doubtful=care == "varies")
        for phrase in phrases.split(";"):
            kinds[" ".join(_words(phrase)) + ("*" if phrase.endswith("*") else "")] = kind
    return kinds


@cache
def _deciding_phrases() -> list[str]:
    return [phrase.removesuffix("*") for phrase in _kinds() if phrase.endswith("*")]
