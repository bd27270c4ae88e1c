"""In words: how records were read, what was left out of them, and why a figure is missing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from engine.demand import Estimate, Limit, MissingReason, Period
from engine.demand.estimates import LEAST_CYCLES
from engine.demand.spoilage import LEAST_WASTE_DAYS
from engine.demand.survey import LEAST_DAYS, LEAST_SALES
from profiles.errors import quoted
from profiles.importers.sales.learning import Learned
from profiles.values.dates import write_weekdays
from profiles.values.fields import ITEM_FIELDS
from tui.render import figures
from tui.render.figures import counted
from tui.render.orders.book_words import oversold_words
from tui.render.sales_sheet import how_read, left_out_notes
from tui.render.text import listed, some

_MOST_NAMES = 40
_MOST_ODD = 10
_STALE_DAYS = 14
_LIMITS = {
    Limit.SHELF_LIFE: "The shelf life cannot hold enough safety stock for {}",
    Limit.MAX_ORDER: "The maximum order is too small for {}",
    Limit.ERRATIC: "Sales are too erratic for {}",
}
_REASONS = {
    MissingReason.NO_SALES: "No demand, as there are no sales",
    MissingReason.FEW_DAYS: f"No demand, with too few records (under {LEAST_DAYS} days on sale)",
    MissingReason.FEW_SALES: "No demand, with too few records (sales in under {least} {period}s)",
    MissingReason.STOPPED: "No demand and no more orders, as sales seem to have stopped",
    MissingReason.FEW_CYCLES: (
        f"No safety days, with too few records to try {LEAST_CYCLES} whole orders on"
    ),
    MissingReason.LONG_PERIODS: (
        "No safety days, as monthly totals hide the swings between deliveries"
    ),
    MissingReason.FEW_WASTE_DAYS: (
        f"No spoilage, with under {LEAST_WASTE_DAYS} days of waste records"
    ),
    MissingReason.ALL_WASTED: "No spoilage, as there is waste but next to no sales",
    MissingReason.NO_CYCLE: "No spoilage, with no stock figures and no order that fits the limits",
    MissingReason.FREE_TO_KEEP: (
        "No waste, but spoilage cannot be 0 while holding and capital cost nothing"
    ),
}


class Finding(NamedTuple):
    text: str
    warns: bool = False


def summary(learned: Learned) -> str:
    trading, estimates = learned.trading, learned.estimates.values()
    count = counted(sum(bool(each.values) for each in estimates), "item")
    text = (
        f"{learned.after.name}: {count} learned from {_day(trading.first)} to {_day(trading.last)}."
    )
    if any(each.demand for each in estimates):
        text += (
            " Orders go by these sales: for the most profit, or where an item has no "
            f"selling price, to serve {figures.percent(learned.service)} of its demand."
        )
    return text


def reading_notes(learned: Learned) -> Iterator[str]:
    """Which column fed what, and all that was assumed or left out."""
    sales, trading = learned.reading, learned.trading
    yield from how_read(sales)
    yield from left_out_notes(sales, learned.today)
    if trading.unfinished:
        which = "" if trading.period is Period.DAY else f"the {trading.period} from "
        yield f"left out {which}{_day(trading.unfinished)}, as only part of a {trading.period}"
    if shut := int(trading.shut.sum()):
        yield f"left out {counted(shut, trading.period)} when nothing sold, as the shop was shut"
    if trading.closed_weekdays:
        yield f"usually shut on {write_weekdays(trading.closed_weekdays)}: demand is for such weeks"
    if days := sum(each.evidence.days_out_of_stock for each in learned.estimates.values()):
        yield f"an item sold out on {counted(days, 'day')}, so its demand is taken as higher then"
    if learned.missed:
        yield f"no row for {_some(learned.missed)}: taken as none sold, which is unusual"
    if changed := learned.kept.changed:
        each = [f"{n.label} on {_day(n.day)} from {n.before:g} to {n.after:g}" for n in changed[:6]]
        shown = ", ".join(each[:5]) + ", ..." * bool(each[5:])
        yield f"changed {counted(len(changed), 'kept figure')}: {shown}"
    if learned.is_apart:
        fate = "it takes their place" if sales.by_label.sold.day.size else "it is kept beside them"
        yield f"the sheet's {trading.period}s do not line up with the kept records, so {fate}"
    if (age := (learned.today - trading.last).days) > _STALE_DAYS + trading.period.days:
        yield f"the records end {age:,} days before today: the figures are as they stood then"


def findings(learned: Learned) -> Iterator[Finding]:
    estimates = learned.estimates
    yield from _limits(estimates.values(), figures.percent(learned.service))
    lacking = defaultdict(list)
    for each in estimates.values():
        for lack in each.lacks:
            lacking[lack].append(each.item.name)
    for lack in filter(lacking.__contains__, MissingReason):
        yield Finding(f"{reason(lack, learned)}: {_some(lacking[lack])}.", warns=True)
    if absent := learned.without_records:
        yield Finding(f"Not in the sheet, and left as they are: {_some(absent)}.")
    yield from (Finding(oversold_words(*each), warns=True) for each in learned.oversold.items())
    if odd := sorted(learned.odd, key=lambda row: row[1], reverse=True):
        rows = [f"{name} {figures.exactly(units)} on {_day(day)}" for name, day, units in odd]
        text = f"Far from the usual, and so taken as a usual {learned.trading.period}"
        mend = "If one is a slip, load its row again with the right figure."
        yield Finding(f"{text}: {some(rows, _MOST_ODD)}. {mend}", warns=True)
    yield from _prices(learned)
    yield from _newcomers(learned)


def reason(lack: MissingReason, learned: Learned) -> str:
    period = learned.trading.period
    return _REASONS[lack].format(least=LEAST_SALES[period], period=period)


def _limits(estimates: Iterable[Estimate], asked: str) -> Iterator[Finding]:
    limited = defaultdict(list)
    for each in estimates:
        if each.safety and each.safety.limit:
            share = int(1000 * each.safety.served) / 10  # down, so that it never reads as asked
            limited[each.safety.limit].append(f"{each.item.name} {share:g}%")
    for limit, shares in limited.items():
        text = f"{_LIMITS[limit].format(asked)}. The share that can be had: {some(shares, None)}."
        yield Finding(text, warns=True)


def _prices(learned: Learned) -> Iterator[Finding]:
    till, taken = learned.reading.prices, learned.prices
    if taken.by_row:
        text = f"{counted(len(taken.by_row), 'selling price')} from column {quoted(till.column)}"
        if till.is_net:
            yield Finding(f"Took {text}, which is without tax.")
        else:
            mend = "If it includes tax, type the prices without: typed ones are never replaced."
            yield Finding(f"Took {text}. {mend}", warns=True)
    if taken.under_cost:
        text = "No selling price, as the till's is not above the cost, and may be for another unit"
        yield Finding(f"{text}: {_some(taken.under_cost)}.", warns=True)


def _newcomers(learned: Learned) -> Iterator[Finding]:
    if added := [item.name for item in learned.after.items[len(learned.before.items) :]]:
        yield Finding(f"Added: {_some(added)}.")
    if learned.assumed:
        fields = [(ITEM_FIELDS[key], value) for key, value in learned.assumed.items()]
        values = listed([f"{field.label.lower()} {field.write(value)}" for field, value in fields])
        yield Finding(f"Assumed for those added, so check them: {values}.", warns=True)
    if learned.too_few:
        yield Finding(f"Not added, with too few records: {_some(learned.too_few)}.")
    faulty = [f"{name} ({fault})" for name, fault in learned.reading.unmatched.items() if fault]
    if faulty:
        yield Finding(f"Not added: {_some(faulty)}.", warns=True)
    if others := [name for name, fault in learned.reading.unmatched.items() if not fault]:
        has_cost = "unit_cost" in learned.reading.layout.columns
        mend = "" if has_cost else " A column of unit costs would add them."
        yield Finding(f"Not among this supplier's items: {_some(others)}.{mend}")


def _some(names: Sequence[str]) -> str:
    return some(names, _MOST_NAMES)


def _day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"
