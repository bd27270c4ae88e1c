"""Order book format 2: JSON to a Book, and back. Format 1 is the same, with fewer keys."""

import json
import re
from collections.abc import Iterable
from dataclasses import MISSING, fields
from datetime import date
from functools import lru_cache
from typing import Any

from engine import ModelError, Tier
from engine.credit import DueRule, Instalment
from engine.model import LARGEST, check_tiers
from profiles.errors import InputError
from profiles.shop.book import ArchiveNote, Book
from profiles.shop.counts import Batch, Counted, ScheduledReceipt
from profiles.shop.orders import BookedLine, BookedOrder, Paid

FORMAT = 2
_LAST_YEAR = 9800
_USUAL = {each.name: each.default for each in fields(BookedOrder) if each.default is not MISSING}
_PLAIN_LINE = BookedLine("", "", "", 0, 0, 0)[6:]


@lru_cache(maxsize=1)  # a command reads the book, and then again under the lock
def parse(data: bytes) -> Book:
    try:
        contents = json.loads(data)
        if (version := contents["format"]) not in (1, FORMAT):
            raise InputError(f"is in format {version}, which this creditlot does not read")
        counts = tuple(map(_count, _of(list, contents["counts"])))
        if version == 1:
            orders = tuple(
                order_from(row | {"paid": None}) for row in _of(list, contents["orders"])
            )
            return Book(counts, orders, placements=len(orders))
        orders, sent = (tuple(map(order_from, _of(list, contents[k]))) for k in ("orders", "sent"))
        return Book(counts, orders, sent, _of(int, contents["placements"]), _archived(contents))
    except KeyError as error:
        raise InputError(f"is damaged ({error} is missing)") from None
    except (ValueError, TypeError, OverflowError, RecursionError, ModelError) as error:
        raise InputError(f"is damaged ({str(error)[:120]})") from None


def dump(book: Book) -> bytes:
    """A line for each count and order, so that a person can read the file, and mend it."""
    parts = {
        "format": str(FORMAT),
        "placements": str(book.placements),
        "counts": _rows(map(_count_text, book.counts)),
        "orders": _rows(map(order_text, book.orders)),
        "sent": _rows(map(order_text, book.sent)),
    }
    if book.archived:
        file, until, receipts = book.archived
        parts["archive"] = _json({"file": file, "until": until})
        parts["last_receipts"] = _rows(_json([day, *_cells(line)]) for day, line in receipts)
    body = ",\n".join(f'"{key}": {text}' for key, text in parts.items())
    return f"{{{body}}}\n".encode()


def order_text(order: BookedOrder) -> str:
    """One line of JSON, without the keys that have their usual value."""
    row = {key: getattr(order, key) for key in order.__dataclass_fields__}
    row |= {"lines": list(map(_cells, order.lines)), "tiers": _tier_rows(order.tiers)}
    return _json({key: value for key, value in row.items() if value != _USUAL.get(key, MISSING)})


def order_from(row: dict[str, Any]) -> BookedOrder:
    row = _USUAL | row
    tiers = _tiers(json.dumps(row["tiers"]))
    if not 1 <= _of(int, row["tier"]) <= len(tiers):
        raise ValueError(f"there is no tier {row['tier']}")
    paid = row["paid"]
    return BookedOrder(
        number=_of(str, row["number"]),
        supplier=_of(str, row["supplier"]),
        currency=_of(str, row["currency"]),
        ordered=_date(row["ordered"]),
        delivery=_date(row["delivery"]),
        lines=tuple(map(_line, row["lines"])),
        tiers=tiers,
        tier=row["tier"],
        pay_early=_of(bool, row["pay_early"]),
        cancelled=_of(bool, row["cancelled"]),
        part=_of(int, row["part"]),
        moved_from=tuple(map(_date, row["moved_from"])),
        received=_date_if_any(row["received"]),
        paid=None if paid is None else tuple(Paid(_date(day), _money(n)) for day, n in paid),
        is_summary=_of(bool, row["is_summary"]),
    )


_json = json.JSONEncoder(default=str).encode


def _rows(rows: Iterable[str]) -> str:
    return "[\n{}\n]".format(",\n".join(rows))


def _count_text(count: Counted) -> str:
    row = count._asdict()
    return _json({key: row[key] for key in row if row[key] or key not in ("includes", "doubts")})


def _count(row: dict[str, Any]) -> Counted:
    return Counted(
        _of(str, row["item"]),
        _of(str, row["code"]),
        _of(str, row["unit"]),
        _date(row["day"]),
        tuple(Batch(_amount(units), _date_if_any(day)) for units, day in row["batches"]),
        tuple(_scheduled(*cells) for cells in row["coming"]),
        _amount(row.get("pack_size") or 0) or None,
        tuple(_of(str, key) for key in row.get("includes", ())),
        tuple(_of(str, key) for key in row.get("doubts", ())),
    )


def _scheduled(units: float, day: str, order: str = "") -> ScheduledReceipt:
    return ScheduledReceipt(_amount(units), _date(day), _of(str, order))


def _archived(contents: dict[str, Any]) -> ArchiveNote | None:
    if (archive := contents.get("archive")) is None:
        return None
    if not re.fullmatch(r"\w+\.jsonl", archive["file"]):
        raise ValueError(f"{archive['file']!r} is not the name of an archive")
    receipts = tuple((_date(day), _line(cells)) for day, *cells in contents["last_receipts"])
    return ArchiveNote(archive["file"], _date(archive["until"]), receipts)


@lru_cache(maxsize=64)  # most orders have the same
def _tiers(text: str) -> tuple[Tier, ...]:
    tiers = tuple(_tier(**row) for row in json.loads(text))
    check_tiers(tiers)
    return tiers


def _tier(instalments: Iterable[tuple[float, dict[str, Any]]] = (), **terms: Any) -> Tier:
    parts = tuple(Instalment(share, DueRule(**rule)) for share, rule in instalments)
    return Tier(**terms, instalments=parts)


@lru_cache(maxsize=64)
def _tier_rows(tiers: tuple[Tier, ...]) -> list[dict[str, object]]:
    rows = [
        vars(tier) | {"instalments": [(share, due._asdict()) for share, due in tier.instalments]}
        for tier in tiers
    ]
    return [{key: value for key, value in row.items() if value not in (None, [])} for row in rows]


def _cells(line: BookedLine) -> tuple[object, ...]:
    return line[:6] if line[6:] == _PLAIN_LINE else line


def _line(cells: list[Any]) -> BookedLine:
    item, code, unit, units, pack, price, tax, deposit, received = line = BookedLine(*cells)
    if not type(item) is type(code) is type(unit) is str:
        raise TypeError(f"{item!r} has a name, code or unit that is not text")
    if not (0 < units <= LARGEST and 0 < pack <= LARGEST and 0 <= price <= LARGEST):
        raise ValueError(f"{item!r} has a figure that is out of range")
    if len(cells) > 6:
        for figure in (tax, deposit, 0 if received is None else received):
            _amount(figure)
    return line


def _of(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{value!r} is not of type {kind.__name__}")
    return value


def _amount(value: float) -> float:
    if not 0 <= value <= LARGEST:
        raise ValueError(f"{value} is not a quantity")
    return float(value)


def _money(value: float) -> float:
    if not abs(value) <= LARGEST**3:
        raise ValueError(f"{value} is not an amount")
    return float(value)


def _date(text: str) -> date:
    if (day := date.fromisoformat(text)).year > _LAST_YEAR:
        raise ValueError(f"{text} is too far away")
    return day


def _date_if_any(text: str | None) -> date | None:
    return None if text is None else _date(text)
