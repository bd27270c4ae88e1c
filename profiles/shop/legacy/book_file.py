"""Order book formats 1 and 2, with the archive of the second."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from engine import ModelError
from engine.credit import DueRule
from profiles.errors import InputError
from profiles.shop.entries import Arrival, Batch
from profiles.shop.orders import BookedLine, BookedOrder, Figure, Remittance
from profiles.storage.places import contents


class OldCount(msgspec.Struct):
    """An item's latest."""

    item: str
    code: str
    unit: str
    day: date
    batches: tuple[Batch, ...]
    coming: tuple[Arrival, ...]
    pack_size: Figure | None = None
    includes: tuple[str, ...] = ()  # the keys of the orders that are in it


class OldBook(NamedTuple):
    counts: list[OldCount]
    orders: list[BookedOrder]
    sent: list[BookedOrder]
    receipts: list[tuple[date, BookedLine]]  # each item's last few, where the archive is lost
    archive: Path | None


def read_book(data: bytes, path: Path, today: date) -> OldBook:
    try:
        return _book(json.loads(data), path, today)
    except InputError as error:
        problem = str(error)
    except KeyError as error:
        problem = f"is damaged ({error} is missing)"
    except (
        msgspec.DecodeError,
        ValueError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
        ModelError,
    ) as error:
        problem = f"is damaged ({str(error)[:120]})"
    raise InputError(
        f"the order book {path} {problem}. It is left as it is: mend it, restore it from a backup, "
        "or move it away to begin a new one"
    )


def _book(kept: dict[str, Any], path: Path, today: date) -> OldBook:
    if (version := kept["format"]) not in (1, 2):
        raise InputError(f"is in format {version}, which this creditlot does not read")
    counts = msgspec.convert(kept["counts"], list[OldCount])
    rows = [row | {"paid": None} for row in kept["orders"]] if version == 1 else kept["orders"]
    orders = [_order(row, today) for row in rows]
    sent = [_order(row, today) for row in kept.get("sent", ())]
    if "archive" not in kept:
        return OldBook(counts, orders, sent, [], None)
    if not re.fullmatch(r"\w+\.jsonl", name := kept["archive"]["file"]):
        raise ValueError(f"{name!r} is not the name of an archive")
    archived, lines = [], contents(archive := path.parent / "archive" / name) or b""
    for line in lines.splitlines():
        with suppress(json.JSONDecodeError):  # a line that a kill cut short is there again, whole
            archived.append(_order(json.loads(line), today))
    by_key: dict[str, BookedOrder] = {}
    for order in (*archived, *orders):  # a summary has the later payments, and its order the lines
        whole = by_key.get(order.key) if order.is_summary else None
        by_key[order.key] = (
            replace(whole, paid=order.paid, cancelled=order.cancelled, in_cents=order.in_cents)
            if whole
            else order
        )
    pairs = [(day, cells) for day, *cells in kept["last_receipts"] if not archived]
    receipts = msgspec.convert(pairs, list[tuple[date, BookedLine]])
    return OldBook(counts, list(by_key.values()), sent, receipts, archive if archived else None)


def _order(row: dict[str, Any], today: date) -> BookedOrder:
    """Format 1 kept no payments. Its bills whose last day has passed count as paid on time."""
    for tier in row["tiers"]:
        tier["instalments"] = [(n, [*DueRule(**rule)]) for n, rule in tier.get("instalments", ())]
    order = msgspec.convert(row | {"paid": row.get("paid") or ()}, BookedOrder)
    if order.paid and order.decimals != 2:  # or rounding it anew would leave a coin owing
        order = replace(order, in_cents=True)
    if row.get("paid", ()) is None and not order.cancelled and order.due_at_term < today:
        return replace(order, paid=tuple(Remittance(*each) for each in order.agreed.payments))
    return order
