"""The fields that a sheet's columns may hold, each with the phrases that it is known by.

profiles/vocabulary/headers.toml says how a field is written down.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from profiles.tables.words import english_words, squashed, vocabulary, word_set

BY_WORDS = 10  # the best rank of a header that is no alias
_FILLERS = frozenset({"the", "of", "in", "a", "an", "for", "our", "your"})
_BESIDE_AN_ALIAS = _FILLERS | {"unit", "per", "each", "money"}


@dataclass(frozen=True)
class SheetField:
    """What one column may hold."""

    key: str
    label: str
    phrases: Sequence[str]  # the likeliest first; those between commas are equally likely
    harmless: str = ""  # words that may stand beside a phrase without changing its meaning
    is_number: bool = False  # its cells then help to settle the decimal mark
    asks: bool = True  # about two equally likely columns, or else takes the first
    units: str = ""  # those that its header may name: period, length, counted, percent, money
    plain: str = ""  # its one-word phrases that still hold beside a word that is not known
    aliases: Sequence[str] = ()  # phrases that outrank the others, with no harmless words

    def fits(self, words: Sequence[str]) -> Iterator[tuple[int, frozenset[str]]]:
        """For each phrase that is among these words: its rank, and the words left unexplained."""
        given = frozenset(words)
        if (rank := self._run_together.get("".join(words))) is not None:
            yield rank, frozenset()
        for rank, phrase in self._word_sets:
            if phrase <= given:
                others = given - phrase - (_BESIDE_AN_ALIAS if rank < BY_WORDS else self._harmless)
                if not others or (rank >= BY_WORDS and (len(phrase) > 1 or phrase <= self._plain)):
                    yield rank + (phrase != given), others

    @cached_property
    def _ranked(self) -> list[tuple[int, str]]:
        groups = (*enumerate(self.aliases), *enumerate(self.phrases, BY_WORDS // 2))
        return [(2 * n, each) for n, group in groups for each in group.split(",") if each.strip()]

    @cached_property
    def _word_sets(self) -> list[tuple[int, frozenset[str]]]:
        return [(rank, frozenset(english_words(phrase))) for rank, phrase in self._ranked]

    @cached_property
    def _run_together(self) -> dict[str, int]:
        return {
            "".join(english_words(spelling)): rank
            for rank, phrase in reversed(self._ranked)
            for spelling in (phrase, squashed(phrase))
        }

    @cached_property
    def _harmless(self) -> frozenset[str]:
        return _FILLERS | word_set(self.harmless)

    @cached_property
    def _plain(self) -> frozenset[str]:
        return word_set(self.plain)


def fields_of(kind: str) -> list[SheetField]:
    """Those of a file in profiles/vocabulary, each built on the shared one of its name."""

    def field(key: str, own: dict[str, Any]) -> SheetField:
        shared = vocabulary("headers").get(own.get("same_as", key), {})
        middle = shared.get("phrases", [])
        for phrase, others in own.get("beside", {}).items():
            middle = [f"{m}, {others}" if phrase in m.split(", ") else m for m in middle]
        values = {k: v for k, v in (shared | own).items() if k in SheetField.__annotations__}
        values["phrases"] = (*own.get("first", ()), *middle, *own.get("phrases", ()))
        values["harmless"] = " ".join(each.get("harmless", "") for each in (shared, own))
        return SheetField(key, **values)

    return [field(key, own) for key, own in vocabulary(kind).items()]
