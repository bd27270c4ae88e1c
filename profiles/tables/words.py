"""A header as the words that it is made of, however it is spelt."""

import re
import unicodedata
from functools import cache, lru_cache

from profiles.tables.languages import in_english
from profiles.tables.vocabulary import vocabulary

LONGEST_HEADER = 200

_HUMP = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})"
)
_PLAIN = re.compile("[a-z ]*")
_WORD = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+|[%#/]")
_IN_FULL: dict[str, str] = {
    short: word
    for word, shorts in vocabulary("words")["abbreviations"].items()
    for short in shorts.split()
}
PERIODS = vocabulary("words")["periods"]
PERIOD_ADVERBS = {word: noun for noun, words in PERIODS.items() for word in words["adverbs"]}
PERIOD_LETTERS = {word: noun for noun, words in PERIODS.items() for word in words["letters"]}


@lru_cache(maxsize=8192)
def words_of(header: str) -> tuple[str, ...]:
    """In English, lower case, singular and spelt out.

    >>> words_of("AvgQty_Sold/Wks"), words_of("Item #")
    (('average', 'quantity', 'sold', 'per', 'week'), ('item', 'number'))
    """
    return tuple(map(_in_full, in_english(_split(header))))


@cache
def english_words(phrase: str) -> tuple[str, ...]:
    """For the vocabulary's own phrases, which need no translating."""
    return tuple(map(_in_full, _split(phrase)))


def word_set(words: str) -> frozenset[str]:
    """A vocabulary's list of words, each as `words_of` would give it."""
    return frozenset(each for word in words.split() for each in english_words(word))


def period_named(word: str) -> str | None:
    """
    >>> [period_named(word) for word in ("week", "weekly", "kw", "weekend")]
    ['week', 'week', 'week', None]
    """
    return word if word in PERIODS else PERIOD_ADVERBS.get(word) or PERIOD_LETTERS.get(word)


def squashed(header: str) -> str:
    """Nothing but its letters and digits, for comparing two spellings of one header."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def _split(header: str) -> list[str]:
    if _PLAIN.fullmatch(header):  # as all of the vocabulary is
        return header[:LONGEST_HEADER].split()
    text = unicodedata.normalize(
        "NFKC", re.sub(r"(?i)\bn\.? ?[°º]", "nr ", header[:LONGEST_HEADER])
    )
    return _WORD.findall(_HUMP.sub(" ", text).casefold())


@lru_cache(maxsize=8192)
def _in_full(word: str) -> str:
    if word in _IN_FULL:
        return _IN_FULL[word]
    singular = re.sub(r"(?<=..[^su])s$|(?<=wk|yr|lb|kg)s$", "", re.sub("ies$", "y", word))
    return _IN_FULL.get(singular, singular)
