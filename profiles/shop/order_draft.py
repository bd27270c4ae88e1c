"""Order draft format 1: counts, and changes to the next order, as they were typed.

Like a profile's draft, it is this user's alone, and is written at every key.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from engine import Item
from engine.model import LARGEST
from profiles.errors import InputError
from profiles.shop.entries import Batch, Count
from profiles.storage.disk.atomic import write_file
from profiles.values.counts import read_count
from profiles.values.units import money

_FORMAT = 1


class TypedFigure(NamedTuple):
    text: str
    day: date  # when it was typed


@dataclass(frozen=True)
class OrderDraft:
    counts: Mapping[str, TypedFigure] = field(default_factory=dict)  # by item, the last typed last
    lines: Mapping[str, TypedFigure] = field(default_factory=dict)
    budget: TypedFigure | None = None  # for the next order
    no_top_up: date | None = None  # the day on which top-ups were turned off
    # How many orders the book had when the lines were changed. With more, they are another order's.
    orders_then: int | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return bool(self.counts or self.has_changes)

    @property
    def has_changes(self) -> bool:
        """To the next order."""
        return bool(self.lines or self.budget or self.no_top_up)

    def readable_counts(self, item_named: Callable[[str], Item | None], today: date) -> list[Count]:
        counts = []
        for name, (text, day) in self.counts.items():
            with suppress(InputError):
                if item := item_named(name):
                    batch = Batch(read_count(text, item))
                    counts.append(Count.of(item, min(day, today), [batch]))
        return counts


def read_budget(text: str) -> float:
    """
    >>> read_budget("$1,500"), read_budget("2k"), read_budget("0")
    (1500.0, 2000.0, 0.0)
    """
    if not 0 <= (amount := money(text)) <= LARGEST:
        raise InputError(f"must be an amount from 0 to {LARGEST:.0e}, such as 500")
    return amount


def load_order_draft(path: Path, today: date) -> OrderDraft:
    draft = read_order_draft(path, today)
    return OrderDraft() if draft is None else draft


def read_order_draft(path: Path, today: date) -> OrderDraft | None:
    """Changes from before yesterday were meant for a plan that has moved on."""

    def is_recent(day: str) -> bool:
        return (today - date.fromisoformat(day)).days <= 1

    with suppress(OSError, InputError, ValueError, KeyError, TypeError, AttributeError):
        contents = json.loads(path.read_bytes())
        if contents["format"] == _FORMAT:
            recent = _typed({name: x for name, x in contents["lines"].items() if is_recent(x[1])})
            draft = OrderDraft(
                _typed(contents["counts"]), recent, orders_then=contents["orders_then"]
            )
            if (budget := contents.get("budget")) and is_recent(budget[1]):
                read_budget(budget[0])  # it may have been damaged
                draft = replace(draft, budget=_typed({"": budget})[""])
            if (day := contents.get("no_top_up")) and is_recent(day):
                draft = replace(draft, no_top_up=date.fromisoformat(day))
            return draft
    return None


def keep_order_draft(path: Path, draft: OrderDraft) -> None:
    if not draft:
        path.unlink(missing_ok=True)
        return
    contents = {"format": _FORMAT, **vars(draft)}
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_file(path, json.dumps(contents, default=str).encode(), durable=False)


def _typed(stored: Mapping[str, list[str]]) -> dict[str, TypedFigure]:
    return {
        name: TypedFigure(str(text), date.fromisoformat(day))
        for name, (text, day) in stored.items()
    }
