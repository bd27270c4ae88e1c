"""All of a supplier's tiers in one line of its own words, and changes to one tier by name."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from engine import ModelError, Tier
from engine.supplier import check_tiers
from profiles.errors import InputError, at, quoted
from profiles.values.currencies import CURRENCY_CODES
from profiles.values.fields import TIER_FIELDS, known_key
from profiles.values.numbers import percent, plain, tidy
from profiles.values.stated import MISSING, stated_of
from profiles.values.terms import write_terms
from profiles.values.typed import read_tier, stored_values

EXAMPLE = "net 30; net 60 from 2,000; 2/10 net 90 and 3% off from 5,000"
_LONGEST = 10_000
_MOST_WAYS = 8

# Most starts need none of these patterns, so they are compiled on first use.
_SIGN = rf"(?:(?:\b(?-i:[A-Z]{{1,3}}))?[$£¥€\u20a0-\u20c0]|(?<![a-z])(?:{CURRENCY_CODES})(?![a-z]))"
_DIGITS = r"(?>\d{1,3}(?: \d{3})+\b(?! ?d)|\d(?:[.,']?\d)*)(?! ?(?:[%/]|days?\b))"
_MONEY = rf"(?:{_SIGN} ?)?(?<![\d/]){_DIGITS}(?:k\b)?(?: ?{_SIGN}(?!\d))?"
_ORDERS = r"(?:\b(?:for|on) )?(?:\borders? (?:of )?)?"
_OR_MORE = r"(?: or more| and (?:up|over|above)| up)\b"
_CARRIAGE = r"\b(?:freight|delivery|shipping|carriage)\b"
_PHRASES = {
    "min_amount": rf"{_ORDERS}(?:\b(?:from|over|above|at least|more than|ab)|>=?|≥) ?({_MONEY})"
    rf"(?:{_OR_MORE})?|^({_MONEY}) ?:|{_ORDERS}(?<!net )({_MONEY})(?:\+(?!\d)|{_OR_MORE})",
    "until": rf"{_ORDERS}(?:\b(?:under|below|up to|less than)|<) ?({_MONEY})",
    "freight": rf"\b(free|no) {_CARRIAGE}"
    rf"|(?<!on ){_CARRIAGE}:? (?:of |is )?({_MONEY}|free|included)"
    rf"|(?<!net )({_MONEY}) (?:for )?{_CARRIAGE}",
    "price_discount": r"(\d+(?:[.,]\d+)? ?%) ?(?:off|discount)(?: list| the price)?"
    r"(?= *(?:$|[,;+)]|and\b|with\b|plus\b|net\b))",
}
_THE_REST = r"^(?:otherwise|else|above that)\b|\b(?:(?<!and )above(?: that)?|otherwise|thereafter)$"
_LOOSE_ENDS = r"^(?:[\s,;:+.()]|\b(?:and|with|plus|then)\b)+|(?:[\s,;:+.()]|\b(?:and|with|plus))+$"
_BETWEEN_TIERS = r"[;|]", r"[;|]|,(?!\d)|\.(?= )| (?=(?:then|and|or)\b)"  # the sure ones first
_OF_A_TIER = r"tiers?[ ._]?(\d{1,3})[ ._]([\w-]+)"
_NICKNAMES = {"amount": "min_amount", "days": "credit_days", "terms": "credit_days"}
_NICKNAMES |= {"discount": "price_discount"}


class _Clause(NamedTuple):
    """The words for one tier."""

    texts: dict[str, str]  # by field, and `until` for the amount at which it ends
    is_placed: bool  # whether it says which orders it is for


def read_tiers(text: str) -> tuple[Tier, ...]:
    """What a tier does not mention stays as it is in the tier below.

    >>> write_tiers(read_tiers("net 30 + $25 freight, free shipping over $500, net 60 from 2k"))
    'net 30, freight 25; net 30, free freight from 500; net 60 from 2000'
    """
    if len(text) > _LONGEST:
        raise InputError("is too long")
    if not (text := tidy(text.replace("\n", "; ")).strip(" ;.")):
        raise InputError(MISSING)
    for between in _BETWEEN_TIERS:
        ways = [way for way in map(_with_amounts, _ways(text, between)) if way]
        if any(way != ways[0] for way in ways):
            raise InputError("can be read in two ways: put ; between the tiers, and only there")
        if ways:
            return _tiers_of(ways[0])
    for words in text.split(";"):
        _clause(words)  # to raise its error
    raise InputError(
        "needs the terms of the smallest orders, and the amount at which each of the others "
        "begins, as in COD; net 30 from 500"
    )


def write_tiers(tiers: Sequence[Tier], money: Callable[[float], str] = plain) -> str:
    """Words that read back as the same tiers."""
    clauses = []
    for below, tier in zip((Tier(0, 0), *tiers), tiers, strict=False):
        parts = [write_terms(tier)]
        if tier.price_discount:
            parts.append(f"{percent(tier.price_discount)} off")
        if tier.freight or below.freight:
            parts.append(f"freight {money(tier.freight)}" if tier.freight else "free freight")
        start = f" from {money(tier.min_amount)}" if tier.min_amount else ""
        clauses.append(", ".join(parts) + start)
    return "; ".join(clauses)


def _ways(text: str, between: str) -> list[list[_Clause]]:
    """Each way to cut the text into clauses, since terms have commas of their own."""
    gaps = [*(gap.span() for gap in re.finditer(between, text)), (len(text), None)]

    def from_here(start: int) -> Iterator[list[_Clause]]:
        for end, after in islice((gap for gap in gaps if gap[0] > start), _MOST_WAYS):
            with suppress(InputError):
                clause = _clause(text[start:end])
                if clause.is_placed or not start:
                    yield from ([clause, *rest] for rest in (found[after] if after else [[]]))

    found: dict[int, list[list[_Clause]]] = {}
    for start in reversed([0, *(after for _, after in gaps if after)]):
        found[start] = list(islice(from_here(start), _MOST_WAYS))
    return found[0]


def _clause(words: str) -> _Clause:
    rest, is_the_rest = re.subn(_THE_REST, "", _trimmed(words), flags=re.IGNORECASE)
    texts, rest = {}, _trimmed(rest)
    for key, phrase in _PHRASES.items():
        if found := re.search(phrase, rest, re.IGNORECASE):
            texts[key] = (
                "0" if key == "freight" and found[1] else next(filter(None, found.groups()))
            )
            rest = _trimmed(f"{_trimmed(rest[: found.start()])}, {_trimmed(rest[found.end() :])}")
    if "min_amount" in texts and re.search(r"\b(?:units|cases|packs|pcs|pieces|kg)\b", rest):
        raise InputError(f"{quoted(words.strip())} counts units: give the order's value in money")
    if rest:
        texts["credit_days"] = rest
    typed = read_tier({"min_amount": "0", "credit_days": "0", **texts})
    for key, problem in typed.problems.items():
        raise InputError(f"the early payment {problem}" if key.startswith("early") else problem)
    return _Clause(texts, bool(is_the_rest or texts.keys() & {"min_amount", "until"}))


def _trimmed(words: str) -> str:
    return re.sub(_LOOSE_ENDS, "", words, flags=re.IGNORECASE)


def _with_amounts(clauses: Sequence[_Clause]) -> list[dict[str, Any]] | None:
    """By rising amount, if they start from 0 and leave no gap."""
    rows: list[dict[str, Any]] = []
    amount, until = TIER_FIELDS["min_amount"].read, "0"
    for texts, _ in clauses:
        rows.append({**texts, "min_amount": amount(texts.get("min_amount", until))})
        until = texts.get("until", "0")
    rows.sort(key=lambda row: row["min_amount"])
    starts = [row["min_amount"] for row in rows]
    is_whole = starts.count(0) == 1 and "credit_days" in rows[0] and "until" not in rows[-1]
    return rows if is_whole else None


def _tiers_of(rows: Sequence[dict[str, Any]]) -> tuple[Tier, ...]:
    tiers, stated = [], dict[str, Any]()
    for row in rows:
        stated |= row
        tier = read_tier(stated).require()
        tiers.append(replace(tier, freight=tier.freight or None))
    return _checked(tiers)


def _checked(tiers: Sequence[Tier]) -> tuple[Tier, ...]:
    try:
        check_tiers(tiers)
    except ModelError as error:
        raise InputError(f"tier {error.tier}: {error.problem}") from None
    return tuple(tiers)


def tier_field(written: str) -> tuple[int, str] | None:
    """The tier's number and the field, if this names one.

    >>> tier_field("tier3.days"), tier_field("unit_cost")
    ((3, 'credit_days'), None)
    """
    if not (found := re.fullmatch(_OF_A_TIER, written.strip(), re.IGNORECASE)):
        return None
    return int(found[1]), known_key(_NICKNAMES.get(found[2].lower(), found[2]), TIER_FIELDS)


def with_tier_values(tiers: Sequence[Tier], texts: dict[tuple[int, str], str]) -> tuple[Tier, ...]:
    """With some values typed over, by the tier's number and the field.

    A bare number of days keeps the tier's early discount, and other terms replace it.
    """
    changed = list(tiers)
    for number in dict.fromkeys(number for number, _ in texts):
        check_tier_number(number, tiers)
        tier, typed = tiers[number - 1], {k: text for (n, k), text in texts.items() if n == number}
        stated = stored_values(stated_of(tier))
        if not re.fullmatch(r"[\d.]*", typed.get("credit_days", "").strip()):
            stated = {key: stated[key] for key in stated if not key.startswith("early")}
        with at(f"tier {number}"):
            changed[number - 1] = read_tier(stated | typed).require()
    return _checked(changed)


def check_tier_number(number: int, tiers: Sequence[Tier]) -> None:
    if not 1 <= number <= len(tiers):
        raise InputError(f"there is no tier {number}: they run from 1 to {len(tiers)}")
