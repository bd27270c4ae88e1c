"""Fields that are named in text: one value for every item, or a field to sweep and its values."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal, cast

from engine import Item, Tier
from engine.item.whatif import Knob
from profiles.errors import InputError, Message, Option, at, quoted
from profiles.values.dates import typed_date
from profiles.values.field import Field, WordField
from profiles.values.fields import DEFAULTS, FIELDS, ITEM_FIELDS, ITEM_WORDS, TIER_FIELDS, known_key
from profiles.values.prices import as_of
from profiles.values.stated import Stated, absolute, stated_of
from profiles.values.tiers import check_tier_number, read_tiers, tier_field, with_tier_values
from profiles.values.typed import Typed, read_item, stored_values

MOST_VALUES = 1000
_SETTABLE = {**DEFAULTS, **{key: ITEM_WORDS[key] for key in ("price_breaks", "prices")}}
_OF_A_SHEET = _SETTABLE | {
    key: WordField(key, key, "", reader=typed_date) for key in ("valid_from", "valid_until")
}
_NOT_A_LETTER = re.compile(r"[\W_]+")
_NICKNAMES = {"capital": "capital_rate", "earned": "earned_rate", "safety": "safety_days"}
_NICKNAMES |= {"min": "min_order", "max": "max_order"}
_SHORT_NAMES = _NICKNAMES | {
    _NOT_A_LETTER.sub("", name.casefold()): key
    for key, field in ITEM_FIELDS.items()
    for name in (key, field.label, field.symbol or key, *field.columns)
}
_DOUBTFUL_COMMAS = {  # by separator: 1,000 and 1,500,2,500; 100,200, 300
    ",": r"\d,0\d\d(?![\d.])|\d,\d{3},\D*\d{1,2},\d{3}(?!\d)",
    ", ": r"\d{3},[1-9]\d\d",
}
_TIER_KNOBS = ("min_amount", "credit_days", "freight")
_OF_ALL_TIERS = {"terms": "terms", "tiers": "terms", "minordervalue": "min_order_value"}
_OF_ALL_TIERS |= {"minimumvalue": "min_order_value"}


def item_key(written: str, known: Iterable[str]) -> str:
    """An item's field, by its key, label, symbol or short name.

    >>> [item_key(name, ITEM_FIELDS) for name in ("Demand", "cost", "lead-time", "λ", "MOQ")]
    ['annual_demand', 'unit_cost', 'lead_time_days', 'decay_rate', 'min_order']
    """
    return _SHORT_NAMES.get(_NOT_A_LETTER.sub("", written.casefold())) or known_key(written, known)


def named_twice(
    option: Literal["column", "value"], pairs: Sequence[str], key_for: Callable[[str], str]
) -> list[str]:
    """A notice for each field that several of these checked pairs name."""
    keys = [key_for(pair.partition("=")[0]) for pair in pairs]
    return [
        Message(
            Option(option, ""), f" names {key} more than once, and only the last counts: {pair}"
        )
        for key, pair in dict(zip(keys, pairs, strict=True)).items()
        if keys.count(key) > 1
    ]


def set_twice(pairs: Sequence[str]) -> list[str]:
    return named_twice("value", pairs, _settable_key)


def _settable_key(written: str) -> str:
    return _key_of_terms(written) or item_key(written, _OF_A_SHEET)


def _key_of_terms(written: str) -> str | None:
    if found := tier_field(written):
        return "tier{}.{}".format(*found)
    return _OF_ALL_TIERS.get(_NOT_A_LETTER.sub("", written.casefold()))


def is_of_terms(pair: str) -> bool:
    """Whether it sets the supplier's terms, and no item's field."""
    with _at_setting(pair):
        return _key_of_terms(pair.partition("=")[0]) is not None


def _at_setting(pair: str) -> AbstractContextManager[None]:
    return at(Message(Option("value", ""), " ", pair))


def terms_as_set(
    tiers: Sequence[Tier], least: float, pairs: Sequence[str]
) -> tuple[tuple[Tier, ...], float]:
    """The tiers and the minimum order value, with the pairs that bear on them."""
    texts, of_terms = {}, list(filter(is_of_terms, pairs))
    for pair in of_terms:
        with _at_setting(pair):
            written, text = split_pair(pair, "field=value, such as tier2.credit_days=60")
            if found := tier_field(written):
                texts[found] = text
            elif _key_of_terms(written) == "terms":
                tiers = read_tiers(text)
            else:
                least = cast("float", FIELDS["min_order_value"].read(text.strip() or 0))
    with _at_setting(", ".join(of_terms)):  # together, since one may need the other
        return with_tier_values(tiers, texts), least


def split_pair(pair: str, form: str) -> tuple[str, str]:
    written, equals, text = pair.partition("=")
    if not equals:
        raise InputError(f"write {form}")
    return written, text


def read_settings(pairs: Sequence[str], *, terms: bool = False) -> dict[str, str]:
    """`field=value` pairs, checked but still text: 20% of unit cost needs its item.

    With `terms`, the caller passes the pairs to `terms_as_set` too, so those are skipped.
    """
    settings = {}
    for pair in pairs:
        if terms and is_of_terms(pair):
            continue
        with _at_setting(pair):
            written, text = split_pair(pair, "field=value, such as annual_demand=3000")
            if _key_of_terms(written):
                raise InputError("terms can be tried only where nothing is saved: edit the profile")
            if written.strip() in TIER_FIELDS:
                raise InputError(f"say which tier, such as tier1.{written.strip()}")
            field = _OF_A_SHEET[item_key(written, _SETTABLE if terms else _OF_A_SHEET)]
            if field.required or text.strip():
                field.read(text)
            settings[field.key] = text
    return settings


def with_settings(
    stated: Stated, settings: Mapping[str, str], today: date | None = None
) -> Typed[Item]:
    """An item with some values replaced. Those that were stated relative to them follow."""
    if today and "prices" not in settings:  # so that a price that is set is the one that holds
        stated = as_of(stated, today) if settings.keys() & {"unit_cost", "price_breaks"} else stated
    with at(f"item {quoted(stated['name'])}"):
        typed = read_item({**stored_values(stated), **settings}, today=today)
        typed.require()
        return typed


def read_knob(written: str, tiers: Sequence[Tier]) -> Knob:
    """An item's field, min_order_value, or a tier's field: tier2.min_amount, tier3.credit_days."""
    if found := tier_field(written):
        number, key = found[0], known_key(found[1], _TIER_KNOBS)
        check_tier_number(number, tiers)
        if (key, number) == ("min_amount", 1):
            raise InputError("the first tier always starts at 0: pick a later one")
        return Knob(key, number)
    if written in _TIER_KNOBS:
        raise InputError(f"say which tier, such as tier{len(tiers)}.{written}")
    return Knob(item_key(written, [*ITEM_FIELDS, "min_order_value"]))


def read_values(text: str, knob: Knob, item: Item) -> list[float]:
    """A range, or values between commas. Those with commas need `;` or a comma and a space."""
    if ":" in text:
        return _range(text, FIELDS[knob.field], item)
    separator = ";" if ";" in text else ", " if ", " in text else ","
    parts = [part for part in text.strip(",; ").split(separator) if part.strip()]
    if separator in _DOUBTFUL_COMMAS and re.search(_DOUBTFUL_COMMAS[separator], text):
        raise InputError("the commas could be thousands: put ; between the values")
    if not 0 < len(parts) <= MOST_VALUES:
        raise InputError(f"give from 1 to {MOST_VALUES:,} values, such as 0,0.1,0.5")
    return [_number(FIELDS[knob.field], part, item) for part in parts]


def _range(text: str, field: Field, item: Item) -> list[float]:
    """FIRST:LAST:STEP, with both ends. It counts in decimals, so that 0.1 + 0.2 is 0.3."""
    parts = text.split(":")
    if len(parts) != 3 or not all(map(str.strip, parts)):
        raise InputError("write a range as FIRST:LAST:STEP, such as 0:0.5:0.05")
    parts[2] = parts[2].strip().removeprefix("-")  # the two ends say which way it goes
    first, last, step = (Decimal(repr(float(_number(field, part, item)))) for part in parts)
    if not step:
        raise InputError("a range's step must be more than 0")
    if (count := math.ceil(abs(last - first) / step - Decimal("1e-9"))) >= MOST_VALUES:
        raise InputError(f"a range may hold {MOST_VALUES:,} values: take a larger step")
    return [*(float(first + n * step.copy_sign(last - first)) for n in range(count)), float(last)]


def read_quantity(text: str, item: Item) -> float:
    """The size of an order, which is read and bounded as any other is."""
    return _number(replace(ITEM_FIELDS["max_order"], required=True), text, item)


def _number(field: Field, text: str, item: Item) -> float:
    return absolute(field.key, field.read(text), stated_of(item))
