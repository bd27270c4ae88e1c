"""A header or a cell as English words, however it is spelt. The words are in profiles/vocabulary.

A text is translated only if one language has all its words, so that a word which two languages
share is read as its neighbours are. Accents may be left out, a word may have one of the language's
`endings`, and where a language has `compounds`, words may be run together.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import tomli

FOLDER = Path(__file__).parent.parent / "vocabulary"
LONGEST_HEADER = 200


@cache
def vocabulary(name: str) -> dict[str, Any]:
    return tomli.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


_LONGEST_PHRASE, _LONGEST_COMPOUND = 4, 40  # in words, and in letters
_ACCENT = re.compile("[\u0300-\u036f]")
_HUMP = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})"
)
_PLAIN = re.compile("[a-z ]*")
_WORD = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[%#/¢]")
_WORDS = vocabulary("words")
_IN_FULL: dict[str, str] = {
    each: word for word, shorts in _WORDS["short"].items() for each in shorts.split()
}
_INTERNATIONAL = frozenset(_WORDS["languages"]["international"].split())
_ENGLISH = frozenset(_WORDS["languages"]["english"].split())


@lru_cache(maxsize=8192)
def words_of(header: str) -> tuple[str, ...]:
    """In English, lower case, singular and spelt out.

    >>> words_of("AvgQty_Sold/Wks"), words_of("Prix d'achat HT")
    (('average', 'quantity', 'sold', 'per', 'week'), ('price', 'purchase', 'net'))
    """
    words = _split(header)
    if not all(_stays(word) or {word, word.removesuffix("s")} & _ENGLISH for word in words):
        plain, codes = list(map(_unaccented, words)), _WORDS["languages"]["tried"]
        words = next(filter(None, (_language(code).translated(plain) for code in codes)), words)
    return tuple(map(_in_full, words))


@cache
def english_words(phrase: str) -> tuple[str, ...]:
    """For the vocabulary's own phrases, which need no translating."""
    return tuple(map(_in_full, _split(phrase)))


def word_set(words: str) -> frozenset[str]:
    """A vocabulary's list of words, each as `words_of` would give it."""
    return frozenset(each for word in words.split() for each in english_words(word))


def has_word(text: str, words: str) -> bool:
    return not word_set(words).isdisjoint(words_of(text))


def squashed(header: str) -> str:
    """Nothing but its letters and digits, for comparing two spellings of one header."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


@lru_cache(maxsize=8192)
def says(cell: str, *meanings: str) -> bool:
    """Whether it has all the words of a phrase in cells.toml, and does not deny them.

    >>> [says(text, "voided") for text in ("wc-failed", "Cancelado pelo cliente", "Not voided")]
    [True, True, False]
    """
    words = {*words_of(cell), *(each for word in cell.split() for each in words_of(word))}
    fits = (phrase <= words for meaning in meanings for phrase in _phrases(meaning))
    return any(fits) and not denies(cell)


@lru_cache(maxsize=8192)
def says_only(cell: str, *meanings: str) -> bool:
    """Whether it is such a phrase and no more, so that it can be trusted under any header."""
    spellings = (set(words_of(cell)), set(map(_in_full, _split(cell))))
    return any(phrase in spellings for meaning in meanings for phrase in _phrases(meaning))


def denies(cell: str) -> bool:
    return says_only(cell.strip().partition(" ")[0], "denied")


@cache
def _phrases(meaning: str) -> list[frozenset[str]]:
    return list(map(word_set, vocabulary("cells")[meaning].split(",")))


def _split(header: str) -> list[str]:
    text = header[:LONGEST_HEADER]
    if _PLAIN.fullmatch(text):  # as all of the vocabulary is
        return text.split()
    text = unicodedata.normalize("NFKC", re.sub(r"(?i)\bn\.? ?[°º]", "nr ", text))
    return _WORD.findall(_HUMP.sub(" ", text).casefold())


@lru_cache(maxsize=8192)
def _in_full(word: str) -> str:
    singular = re.sub(r"(?<=..[^su])s$|(?<=wk|yr|hr|lb|kg)s$", "", re.sub("ies$", "y", word))
    return _IN_FULL.get(word) or _IN_FULL.get(singular, singular)


class _Language:
    def __init__(self, code: str) -> None:
        data = vocabulary(f"languages/{code}")
        self._has_compounds, self._endings = data["compounds"], ["", *data["endings"].split()]
        self._fillers = frozenset(_unaccented(data["fillers"]).split())
        self._english: dict[str, list[str]] = {
            spelling: english.split()
            for english, phrases in data["words"].items()
            for spelling in _spellings(phrases.casefold())
        }

    def translated(self, words: Sequence[str]) -> list[str] | None:
        english, start, is_foreign = [], 0, False
        while start < len(words):
            for end in range(min(start + _LONGEST_PHRASE, len(words)), start, -1):
                if found := self._phrase(" ".join(words[start:end])):
                    english += found
                    start, is_foreign = end, True
                    break
            else:
                if _stays(words[start]):
                    english.append(words[start])
                elif found := self._compound(words[start]):
                    english += found
                    is_foreign = True
                elif words[start] not in self._fillers:
                    return None
                start += 1
        return english if is_foreign else None

    def _phrase(self, text: str) -> list[str] | None:
        for ending in self._endings:
            stem = text.removesuffix(ending)
            if stem in self._english and (len(stem) > 2 or not ending):
                return self._english[stem]
        return None

    def _compound(self, word: str) -> list[str] | None:
        """The longest first part that leaves a known rest. Only Korean has parts of one letter."""
        if not self._has_compounds or len(word) > _LONGEST_COMPOUND:
            return None
        least = 3 if word.isascii() else 1
        for cut in range(len(word) - min(least, 2), least - 1, -1):
            if first := self._part(word[:cut]):
                rest = word[cut:]
                is_whole = len(rest) >= least or rest == "nr"
                if is_whole and (last := self._part(rest) or self._compound(rest)):
                    return [*first, *last]
        return None

    def _part(self, text: str) -> list[str] | None:
        return self._phrase(text) or ([text] if text in _INTERNATIONAL else None)


_language = cache(_Language)


def _stays(word: str) -> bool:
    return word in _INTERNATIONAL or not word[0].isalpha()


def _spellings(phrases: str) -> set[str]:
    """German also writes ü as ue."""
    spelt_out = phrases.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    return set(_unaccented(f"{phrases}, {spelt_out}").split(", "))


def _unaccented(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))
