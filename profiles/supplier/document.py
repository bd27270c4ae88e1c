"""Profile formats 1 to 4: TOML text to a Profile, and back."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import tomli_w

from engine import Tier
from profiles.errors import InputError, at, quoted
from profiles.supplier import toml_text
from profiles.supplier.events import EVENT_FIELDS, Event, read_event, stored_event
from profiles.supplier.profile import Profile, check_counts
from profiles.values.dates import WEEKDAYS
from profiles.values.fields import (
    ALL_OF_ITEM,
    ALL_OF_SUPPLIER,
    DEFAULTS,
    SALE_FIELDS,
    TIER_FIELDS,
    known_key,
)
from profiles.values.relative import KEEPS, OF_UNIT_COST, WORKING_DAYS, Relative
from profiles.values.stated import Stated, stated_of
from profiles.values.typed import (
    read_defaults,
    read_own,
    read_supplier,
    read_tier,
    stored_values,
)

FORMAT = 4
_TOP_KEYS = ("format", *ALL_OF_SUPPLIER, "defaults", "tiers", "items", "events")
_NEW_IN = {
    **dict.fromkeys(("delivery_cost", "min_order_value", "delivery_days", "closed_dates"), 2),
    **dict.fromkeys(("freight", "code", "unit", "safety_days"), 2),
    **dict.fromkeys(("order_days", "credit_limit", "active", "price_breaks", *SALE_FIELDS), 3),
    **dict.fromkeys(("stocked_as", "prices"), 4),
}
_WORDS_NEW_IN_3 = (KEEPS.word, WORKING_DAYS)


def parse(text: str) -> Profile:
    table = toml_text.load(text)
    _check_format(next((table[key] for key in table if key.casefold() == "format"), FORMAT))
    top = _with_known_keys(table, _TOP_KEYS)
    tiers, items, events = (_rows(top, key) for key in ("tiers", "items", "events"))
    check_counts(len(tiers), len(items), len(events))
    return Profile(
        **read_supplier(top).require(),
        defaults=_defaults(top.get("defaults", {})),
        tiers=tuple(_tier(number, row) for number, row in enumerate(tiers, 1)),
        listed=tuple(_item(number, row) for number, row in enumerate(items, 1)),
        events=tuple(_event(number, row) for number, row in enumerate(events, 1)),
    )


def dump(profile: Profile) -> str:
    head: dict[str, object] = {"format": lowest_format(profile)}
    head |= stored_values(profile.particulars)
    for key in ("delivery_days", "order_days"):
        if days := getattr(profile, key):
            head[key] = [WEEKDAYS[day] for day in sorted(days)]
    if profile.closed_dates:
        head["closed_dates"] = sorted(profile.closed_dates)
    # tomli-w would put short rows on one line each; sections are easier to edit by hand.
    sections = [("[defaults]", profile.defaults)] if profile.defaults else []
    sections += [("[[tiers]]", _tier_values(tier)) for tier in profile.tiers]
    sections += [("[[items]]", _in_order(own)) for own in profile.listed]
    sections += [("[[events]]", stored_event(event)) for event in profile.events]
    texts = [f"{title}\n{_section(values)}" for title, values in sections]
    return "\n".join([tomli_w.dumps(head), *texts])


def lowest_format(profile: Profile) -> int:
    """So that a colleague on an earlier release can open whatever uses nothing new."""
    if any(map(_is_new_in_4, profile.tiers)):
        return 4
    least = 2 if profile.defaults else 1
    if profile.events or profile.left_out or any(tier.instalments for tier in profile.tiers):
        least = 3
    records = (
        profile.particulars,
        profile.defaults,
        *map(_tier_values, profile.tiers),
        *profile.listed,
    )
    needed = (_format_of(*pair) for record in records for pair in record.items())
    return max(least, *needed)


def _is_new_in_4(tier: Tier) -> bool:
    """Format 3 took an advance as paid on delivery, and a month as a twelfth of a year."""
    return tier.has_advance or any(
        due.this_month or (due.months and not (due.month_end or due.day_of_month))
        for _, due in tier.instalments
    )


def _format_of(key: str, value: object) -> int:
    word = value.word if isinstance(value, Relative) else None
    if word in _WORDS_NEW_IN_3:
        return 3
    is_waste = key == "decay_rate" and "order" in str(_readable(key, value))
    return _NEW_IN.get(key, 2 if is_waste or word not in (None, OF_UNIT_COST) else 1)


@lru_cache(maxsize=1024)  # most items of a long list share a few rates
def _readable(key: str, value: float | str) -> float | str:
    """1% a week for 0.5240532266468609, and 48/week for 2502.857142857143."""
    text = ALL_OF_ITEM[key].write(value)
    return text if " " in text or "/" in text else value


def _section(stated: Stated) -> str:
    values = stored_values(stated)
    for key in values.keys() & {"annual_demand", "decay_rate"}:
        values[key] = _readable(key, values[key])
    return _written(values)


def _written(values: Stated) -> str:
    """tomli-w would make a long list of tables into sections, outside their item."""
    lists = [key for key in ("price_breaks", "prices") if key in values]
    text = tomli_w.dumps({key: value for key, value in values.items() if key not in lists})
    for key in lists:
        tables = (", ".join(_written(each).splitlines()) for each in values[key])
        text += f"{key} = [{', '.join(f'{{{table}}}' for table in tables)}]\n" * bool(values[key])
    return text


def _tier_values(tier: Tier) -> Stated:
    return stated_of(tier if tier.freight else replace(tier, freight=None))


def _in_order(own: Stated) -> Stated:
    return {key: own[key] for key in ALL_OF_ITEM if key in own}


def _check_format(version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"format {version} is newer than this creditlot reads (format {FORMAT}): upgrade it"
        )
    if isinstance(version, bool) or version not in (1, 2, 3, 4, "1", "2", "3", "4"):
        raise InputError(f"format = {quoted(version)} is not a format: write format = {FORMAT}")


def _with_known_keys(table: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    renamed = {}
    for written, value in table.items():
        if written not in known and written in ALL_OF_SUPPLIER:
            raise InputError(f"{written} is the supplier's: move it above the first [section]")
        key = written if written in known else known_key(written, known)
        if key in renamed:
            raise InputError(f"{key} is given twice, in different letter case: keep one")
        renamed[key] = value
    return renamed


def _rows(top: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    rows = top.get(key, [])
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError(f"{key} must be a list: start each one with a line [[{key}]]")
    return rows


def _tier(number: int, row: Mapping[str, Any]) -> Tier:
    with at(f"tier {number}"):
        return read_tier(_with_known_keys(row, TIER_FIELDS)).require()


def _event(number: int, row: Mapping[str, Any]) -> Event[str]:
    with at(f"event {number}"):
        return read_event(_with_known_keys(row, EVENT_FIELDS)).require()


def _defaults(table: object) -> Stated:
    if not isinstance(table, dict):
        raise InputError("defaults must be a table: start it with a line [defaults]")
    with at("defaults"):
        known = _with_known_keys(table, ALL_OF_ITEM)
        for key in known.keys() - DEFAULTS.keys():
            raise InputError(f"{key} is each item's own: move it under [[items]]")
        return read_defaults(known).require()


def _item(number: int, row: Mapping[str, Any]) -> Stated:
    name = next((row[key] for key in row if key.casefold() == "name"), None)
    with at(f"item {quoted(name) if name else number}"):
        return read_own(_with_known_keys(row, ALL_OF_ITEM)).require()
