"""How a stock sheet's headers are known, beyond the words in profiles/vocabulary/stock.toml."""

import re
from collections import Counter

from profiles.errors import InputError, Message
from profiles.tables.cells import has_letters, is_written_date, yes_or_no
from profiles.tables.columns import mapping
from profiles.tables.fields import fields_of
from profiles.tables.scales import Heading, heading_of
from profiles.tables.schema import LAST_RESORT, UNLIKELY, Column, Match, Sample, Schema
from profiles.tables.sheet import Sheet
from profiles.tables.words import has_word, says_only, words_of
from profiles.values.dates import is_date
from profiles.values.relative import is_pack

COUNTS = ("on_hand", "loose", "committed", "on_order")
DATES = ("counted", "expires", "arrives")
_OF_A_SHOP = (  # In stock [Mill Lane], and Current Quantity Mill Lane
    re.compile(r"(.+) \[(?!m(?:in|ax)\b)(.+)\]", re.IGNORECASE),
    re.compile(r"(Current Quantity) (?![Oo]n |[Ii]n )(.+)"),
)
_OF_A_LOT = re.compile(r"recei|deliver|purchas|manufact|produc|made|pack|order|valid|until")
_OF_A_RECORD = re.compile(r"record|updat|modif|check|logged|taken|counted")
_LOT = re.compile(r"\blot|batch|exp|best|use by|bin\b|shelf", re.IGNORECASE)
_COUNT_OR_DAY = (("counted",), ("checked",), ("stocktake",))
_VAGUE_DAYS = [words_of(each) for each in ("day", "weekday", "day of week", "week", "period")]


class _StockSchema(Schema):
    def without_remarks(self, header: str) -> str:
        """Such as the name of a shop."""
        parts = next(filter(None, (each.fullmatch(header.strip()) for each in _OF_A_SHOP)), None)
        header = parts[1] if parts and heading_of(parts[2]).words else header
        return re.sub("(?i)^full ", "", header)

    def ranked(self, match: Match, heading: Heading) -> Match | None:
        """With no other word, Cases is a count, but Pack is a size. Units are loose at last."""
        is_size = match.rank >= LAST_RESORT and match.column.header.strip()[-1] not in "sS"
        is_size |= match.key == "loose" and is_pack(match.column.unit)
        return None if is_size else match.lowered(LAST_RESORT * (match.key == "loose"))

    def weighed(self, match: Match, sample: Sample) -> Match | None:
        """Units may head 3 as well as kg, In stock a 1 for yes, and Counted a date."""
        key, rank, (position, header, *_) = match
        filled, is_vague = sample.filled(position), words_of(header) in _COUNT_OR_DAY
        is_wrong = {
            "unit": filled and not any(map(has_letters, filled)),
            "loose": rank >= UNLIKELY and filled,
            "on_hand": sample.mostly(position, is_written_date) or header.rstrip().endswith("?"),
            "counted": is_vague and not sample.mostly(position, is_date),
        }
        is_flag = filled and all(yes_or_no(cell) is not None for cell in filled)
        is_flag = is_flag and words_of(header) in (("in", "stock"), ("available",))
        return None if is_wrong.get(key) else match.lowered(LAST_RESORT * bool(is_flag))

    def candidates(self, sample: Sample) -> list[Match]:
        """Under any header, dates on which the same items come again are the days of counts."""
        found = super().candidates(sample)
        labels = [column.position for key, _, column in found if key in ("name", "code")]
        return found + [
            Match("counted", LAST_RESORT + 2 * n, sample.column(n))
            for n, header in enumerate(sample.header)
            if not (self.match(header) or _OF_A_LOT.search(" ".join(words_of(header))))
            if _is_history(sample, n, labels)
        ]

    def settle(self, columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
        on_hand, counted = columns.get("on_hand"), columns.get("counted")
        in_cases = on_hand is not None and is_pack(on_hand.unit)
        is_needless = {
            "loose": not in_cases,
            "arrives": "on_order" not in columns,  # on a count sheet, Expected is a quantity
            "committed": on_hand and "available" in words_of(on_hand.header),
            "counted": counted and _is_no_day_of_counts(counted, columns, sample),
        }
        return {key: c for key, c in columns.items() if c.mapped or not is_needless.get(key)}


STOCK = _StockSchema("stock", fields_of("stock"))


def refuse_movements(sheet: Sheet) -> None:
    """A quantity that went in or out is no count."""
    column = sheet.columns["on_hand"]
    if column.mapped or words_of(column.header) != ("quantity",):
        return
    for n in sheet.unused:
        is_kind = has_word(sheet.header[n], "type movement transaction direction action out")
        if is_kind and any(says_only(cell, "outgoing") for cell in sheet.sample.filled(n)):
            raise InputError(
                f"{sheet.name}: by {sheet.sample.named(n)}, these are goods in and out, and no "
                "counts. Export the stock levels instead. ",
                Message("If they are counts, add ", mapping("on_hand", column, sheet.sample), "."),
            )


def _is_no_day_of_counts(column: Column, columns: dict[str, Column], sample: Sample) -> bool:
    """A Day or a Week with no dates is harmless, so long as no item comes twice."""
    labels = [sample.cells(columns[key].position) for key in ("name", "code") if key in columns]
    are_distinct = len(set(zip(*labels, strict=True))) == len(sample.rows)
    is_vague = words_of(column.header) in _VAGUE_DAYS
    return is_vague and are_distinct and not any(map(is_date, sample.filled(column.position)))


def _is_history(sample: Sample, position: int, labels: list[int]) -> bool:
    """Whether most rows are of an item that has several of these dates, as other items do."""
    days = sample.cells(position)
    if not (labels and days and all(map(is_written_date, days))):
        return False
    items = list(zip(*map(sample.cells, labels), strict=True))
    days_an_item = Counter(item for item, _ in set(zip(items, days, strict=True)))
    has_lots = any(_LOT.search(header) for header in sample.header)
    if _OF_A_RECORD.search(sample.header[position].lower()) and not has_lots:
        return max(days_an_item.values()) > 1
    are_shared = len(set(days)) == max(days_an_item.values())
    return are_shared and 2 * sum(days_an_item[item] > 1 for item in items) > len(items)
