"""Order draft format 1: counts and changed lines as they were typed, until they are recorded.

Like a profile's draft, it is this user's alone, and is written at every key.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from engine import Item
from profiles.errors import InputError
from profiles.shop.entries import Batch, Count
from profiles.storage.disk.atomic import write_file
from profiles.values.counts import read_count

_FORMAT = 1


class TypedFigure(NamedTuple):
    text: str
    day: date  # when it was typed


@dataclass(frozen=True)
class OrderDraft:
    counts: Mapping[str, TypedFigure] = field(default_factory=dict)  # by item, the last typed last
    lines: Mapping[str, TypedFigure] = field(default_factory=dict)
    # How many orders the book had when the lines were changed. With more, they are another order's.
    orders_then: int | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return bool(self.counts or self.lines)

    def readable_counts(self, item_named: Callable[[str], Item | None], today: date) -> list[Count]:
        counts = []
        for name, (text, day) in self.counts.items():
            with suppress(InputError):
                if item := item_named(name):
                    batch = Batch(read_count(text, item))
                    counts.append(Count.of(item, min(day, today), [batch]))
        return counts


def load_order_draft(path: Path, today: date) -> OrderDraft:
    """Lines that were changed before yesterday were meant for a plan that has moved on."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        contents = json.loads(path.read_bytes())
        if contents["format"] == _FORMAT:
            lines = _typed(contents["lines"]).items()
            recent = {name: line for name, line in lines if (today - line.day).days <= 1}
            return OrderDraft(_typed(contents["counts"]), recent, contents["orders_then"])
    return OrderDraft()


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
