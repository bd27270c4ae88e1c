"""What learning from records would change, item by item."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from engine.demand import Estimate
from engine.model import DAYS_A_YEAR
from profiles.importers.sales.learning import Learning
from profiles.shop.learning import Revision
from tui.render import figures
from tui.render.json_parts import Json
from tui.render.learned.notes import findings, reason, span, strangers, summary, what_sold
from tui.render.recipes import unmatched_report
from tui.render.text import QUIET, WARNING, say, visible

_BARS = "▁▂▃▄▅▆▇█"
_GAP = "  "
_MOST_LABELS = 10
_HEADERS = ("Item", "Sales", "Demand a year", "Off", "Safety", "Price")
_WASTE_HEADERS = ("Item", "Spoilage a week", "Wasted", "Going by")


class Preview:
    """A day's sheet moves the figures little, so its preview says what sold instead."""

    def __init__(self, learned: Learning, most_items: int | None = None) -> None:
        self._learned = learned
        self._is_brief = learned.is_daily and learned.is_for_all
        names = Counter(each.item.name for each in learned.estimates)
        changed = [
            _Change(revision, row, each, names[each.item.name] > 1)
            for revision in ([] if self._is_brief else learned.revisions)
            for row, each in revision.estimates.items()
            if each.values
        ]
        shown = changed[:most_items]
        self._left_out = len(changed) - len(shown)
        self._sales = [each.sales_row() for each in shown]
        self._waste = [each.waste_row() for each in shown if each.found.spoilage]
        self._findings = list(findings(learned))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        learned = self._learned
        if learned.is_daily:
            yield say(what_sold(learned))
        if not self._is_brief:
            yield say(summary(learned))
        if learned.is_for_all and learned.unmatched:
            money = figures.Money(learned.goods.shop.currency)
            yield from ("", *unmatched_report(learned.unmatched, money, _MOST_LABELS))
        for headers, rows in ((_HEADERS, self._sales), (_WASTE_HEADERS, self._waste)):
            if rows:
                yield ""
                yield from _table(headers, rows, options.max_width)
        if self._left_out:
            yield say(f"and {self._left_out:,} more, which creditlot learn --dry-run lists")
        if self._sales and any(each.demand for each in learned.estimates):
            yield ""
            yield say(
                "Sales: the last year at most, from none (▁) to the item's highest (█). Off: how "
                "far past forecasts missed, over a lead time and cycle. Safety: days of stock "
                "in the reorder point of 1 Plan.",
                style=QUIET,
            )
        if self._findings:
            yield ""
        for text, warns in self._findings:
            yield say(text, style=WARNING if warns else "")


class _Change(NamedTuple):
    """One item's figures, before and after."""

    revision: Revision
    row: int
    found: Estimate
    is_shared: bool  # another supplier has an item of this name

    @property
    def _name(self) -> str:
        return self.found.item.name + f" ({self.revision.after.name})" * self.is_shared

    def sales_row(self) -> list[str]:
        found, money = self.found, figures.Money(self.revision.after.currency)
        error = found.demand and found.demand.error
        prices = (money(n) if n else None for n in self._values("selling_price"))
        return [
            self._name,
            sparkline(found.evidence.trend),
            self._change("annual_demand") if found.demand else "",
            "" if error is None else f"{error:.0%}",
            self._change("safety_days") if found.safety else "",
            _old_and_new(*prices) if self.row in self.revision.priced else "",
        ]

    def waste_row(self) -> list[str]:
        found = self.found
        assert found.spoilage
        cycle, rates = found.spoilage.cycle_days, self._values("decay_rate")
        weekly = (None if rate is None else -math.expm1(-rate * 7 / DAYS_A_YEAR) for rate in rates)
        return [
            self._name,
            _old_and_new(*(None if lost is None else figures.percent(lost, 3) for lost in weekly)),
            figures.percent(found.spoilage.wasted_share, 2),
            f"orders {figures.days(round(cycle, 1))} apart" if cycle else "its stock figures",
        ]

    def _values(self, key: str) -> Iterator[float | None]:
        for profile in (self.revision.before, self.revision.after):
            is_stated = self.row < len(profile.items) and (
                key != "annual_demand" or key in profile.in_full(self.row)
            )
            yield getattr(profile.items[self.row], key) or 0.0 if is_stated else None

    def _change(self, key: str) -> str:
        texts = (None if n is None else figures.number(n, 3) for n in self._values(key))
        return _old_and_new(*texts)


def sparkline(values: Sequence[float]) -> str:
    """From 0 to the highest, so that a steady item looks steady. A gap is a time with no record.

    >>> sparkline([math.nan, 0, 5, 10])
    ' ▁▅█'
    """
    highest = max((value for value in values if value > 0), default=1)
    return "".join(
        _BARS[round(max(value, 0) / highest * (len(_BARS) - 1))] if math.isfinite(value) else " "
        for value in values
    )


def _old_and_new(old: str | None, new: str | None) -> str:
    return f"{new}" if old in (None, new) else f"{old} → {new}"


def _table(headers: Sequence[str], rows: list[list[str]], room: int) -> Iterator[Text]:
    """Laid out here, since a Rich table takes seconds over thousands of items.

    A name that is too long for its column gets a line of its own.
    """
    names = [visible(row[0]) for row in [headers, *rows]]
    columns = [
        cells for cells in list(zip(headers, *rows, strict=True))[1:] if "".join(cells[1:]).strip()
    ]
    widths = [max(map(len, cells)) for cells in columns]
    width = max(min(max(map(cell_len, names)), room - sum(widths) - len(_GAP) * len(widths)), 0)
    lines = []
    for name, *cells in zip(names, *columns, strict=True):
        fits = cell_len(name) <= width
        start = name + " " * (width - cell_len(name)) if fits else f"{name}\n{' ' * width}"
        lines.append(_GAP.join([start, *map(str.rjust, cells, widths)]))
    yield Text(lines[0], style="bold")
    yield Text("\n".join(lines[1:]), overflow="fold")


def learned_as_json(learned: Learning) -> Json:
    revisions, (first, last) = learned.revisions, span(learned)
    return {
        "supplier": None if learned.is_for_all else revisions[0].after.name,
        "today": learned.today,
        "service": learned.service,
        "first_day": first,
        "last_day": last,
        "results": [_result(learned, each, row) for each in revisions for row in each.estimates],
        "not_listed": [*strangers(learned), *(name for each in revisions for name in each.too_few)],
        "unmatched": [each._asdict() for each in learned.unmatched],
        "warnings": [text for text, warns in findings(learned) if warns],
    }


def _result(learned: Learning, revision: Revision, row: int) -> Json:
    item, found = revision.after.items[row], revision.estimates[row]
    demand, safety = found.demand, found.safety
    fields = ("annual_demand", "safety_days", "decay_rate")
    return {
        "supplier": revision.after.name,
        "item": item.name,
        "code": item.code or None,
        "added": row >= len(revision.before.items),
        **{key: getattr(item, key) if key in found.values else None for key in fields},
        "selling_price": item.selling_price,
        "forecast_error": demand and demand.error,
        "memory_days": demand.memory_days if demand and demand.memory_days < math.inf else None,
        "cover_days": safety and safety.cover_days,
        "share_served": safety and safety.served,
        "limited_by": safety and safety.limit,
        "reasons": [reason(lack, learned) for lack in found.lacks],
    }
