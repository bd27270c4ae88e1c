"""What the commands that plan single items share: which items, the JSON, and the exit code."""

import sys
from collections.abc import Sequence
from dataclasses import replace

from engine import Item
from engine.arrays import Items, PriceBreaks
from engine.item.limits import find_clashes
from profiles.errors import InputError, Option, at, quoted
from profiles.supplier.profile import WAITS, Profile
from profiles.values.overrides import (
    is_of_terms,
    read_settings,
    set_twice,
    terms_as_set,
    with_settings,
)
from profiles.values.prices import as_of
from profiles.values.stated import Stated, WaitingItem
from tui.cli.session import complain
from tui.render.answer import clash_sentence
from tui.render.json_parts import json_text
from tui.render.listings import left_out_notes


def on_terms_set(profile: Profile, pairs: Sequence[str]) -> Profile:
    """With `--set tier3.credit_days=90` and its like. The other pairs are for `chosen_items`."""
    if not any(map(is_of_terms, pairs)):
        return profile
    with at(profile.name):
        tiers, least = terms_as_set(profile.tiers, profile.min_order_value, pairs)
    return replace(profile, tiers=tiers, min_order_value=least)


def chosen_items(profile: Profile, name: str | None, pairs: Sequence[str]) -> list[Item]:
    """The named item or all that are ordered, with `--set` applied. It names the others."""
    settings = read_settings(pairs, terms=True)
    complain(*set_twice(pairs))
    rows = range(len(profile.items)) if name is None else [profile.row_named(name)]
    with at(profile.name):
        if not rows:
            raise InputError("there are no items yet: add one in the app, or import a sheet")
        if settings:
            typed = (with_settings(profile.in_full(row), settings, profile.today) for row in rows)
            listed = tuple(each.values for each in typed)
            profile = replace(profile, listed=listed, defaults={}, events=())
        elif name is not None:
            profile = replace(profile, listed=(profile.listed[rows[0]],), events=())
        if name is not None and isinstance(profile.items[0], WaitingItem):
            advice = Option("value", field="annual_demand")
            raise InputError(f"item {quoted(profile.items[0].name)} {WAITS}: give it ", advice)
    for note in left_out_notes(profile):
        complain(f"{profile.name}: {note}")
    return list(profile.supplier.items if name is None else profile.items)


def one_item(profile: Profile, name: str | None, pairs: Sequence[str]) -> Item:
    items = chosen_items(profile, name, pairs)
    if not items:
        raise InputError(f"{profile.name} has no item that is ordered")
    if len(items) > 1:
        raise InputError(
            f"{profile.name} has {len(items):,} items: pick one, "
            f"such as --item {quoted(items[0].name)}"
        )
    return items[0]


def as_stated(profile: Profile, item: Item, pairs: Sequence[str]) -> Stated:
    """A chosen item's values before they were worked out."""
    stated, settings = (
        profile.in_full(profile.row_named(item.name)),
        read_settings(pairs, terms=True),
    )
    return as_of(with_settings(stated, settings, profile.today).values, profile.today)


def print_json(profile: Profile, results: Sequence[object], **more: object) -> None:
    document = {"supplier": profile.name, "results": results, **more}
    print(json_text(document))


def finish(profile: Profile, items: Sequence[Item]) -> None:
    """Say why any item has no order, and exit with 1 if there is one."""
    clashes = find_clashes(Items.of(*items), profile.min_order_value, PriceBreaks.of(*items))
    for item, clash in zip(items, clashes, strict=True):
        if clash:
            complain(
                f"{profile.name}: item {quoted(item.name)}: {clash_sentence(clash, item.unit)}"
            )
    sys.exit(1 if any(clashes) else 0)
