"""In words: how records were read, what was left out of them, and why a figure is missing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from engine.demand import Estimate, Limit, MissingReason, Period, TradingCalendar
from engine.demand.estimates import LEAST_CYCLES, LEAST_DAYS, LEAST_SALES
from engine.demand.spoilage import LEAST_WASTE_DAYS
from profiles.errors import quoted
from profiles.importers.sales.learning import Learning
from profiles.importers.sales.reading import Sales
from profiles.shop.dishes import omissions
from profiles.shop.learning import Revision
from profiles.values.dates import write_weekdays
from profiles.values.fields import ITEM_FIELDS
from tui.render import figures
from tui.render.figures import counted, full_day
from tui.render.orders.book_words import oversold_words
from tui.render.sales_sheet import how_read, left_out_notes
from tui.render.text import listed, some

_MOST_NAMES, _MOST_SOLD, _MOST_ODD = 40, 12, 10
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


def summary(learned: Learning) -> str:
    estimates, first, last = learned.estimates, *span(learned)
    whose = "The shop" if learned.is_for_all else learned.revisions[0].after.name
    count = counted(sum(bool(each.values) for each in estimates), "item")
    text = f"{whose}: {count} learned from {full_day(first)} to {full_day(last)}."
    if any(each.demand for each in estimates):
        text += (
            " Orders go by these sales: for the most profit, or where an item has no "
            f"selling price, to serve {figures.percent(learned.service)} of its demand."
        )
    return text


def span(learned: Learning) -> tuple[date, date]:
    """Of all the records that count, or else of the sheet's."""
    if learned.history:
        return learned.history.trading.first, learned.history.trading.last
    days = learned.kept.sheet.days
    return date.fromordinal(days[0]), date.fromordinal(days[-1])


def what_sold(learned: Learning) -> str:
    days = dict.fromkeys(
        full_day(date.fromordinal(day)) for day in learned.kept.sheet.days[[0, -1]]
    )
    known = (each for each in learned.matched if each not in learned.unmatched)
    sold = [f"{each.label} {figures.number(each.units, 6)}" for each in known]
    return f"Sold, {' to '.join(days)}: {some(sold, _MOST_SOLD) or 'nothing that is known'}."


def reading_notes(learned: Learning) -> Iterator[str]:
    """Which column fed what, and all that was assumed or left out."""
    sales, period = learned.reading, learned.reading.by_label.period
    yield from how_read(sales)
    yield from left_out_notes(sales, learned.today, is_for_all=learned.is_for_all)
    sheet = sales.sheet
    for n in sheet.unused if learned.goods.shop.menu.recipes.dishes else ():
        if "modifier" in sheet.header[n].lower() and sheet.sample.filled(n):
            yield f"{quoted(sheet.header[n])} is not used: each dish takes its plain recipe"
    if learned.history:
        yield from _trading_notes(learned.history.trading, learned.today, len(learned.uncovered))
    if days := sum(each.evidence.days_out_of_stock for each in learned.estimates):
        yield f"an item sold out on {counted(days, 'day')}, so its demand is taken as higher then"
    if learned.missed:
        yield f"no row for {_some(learned.missed)}: taken as none sold, which is unusual"
    if changed := learned.kept.changed:
        each = [
            f"{n.label} on {full_day(n.day)} from {n.before:g} to {n.after:g}" for n in changed[:6]
        ]
        shown = ", ".join(each[:5]) + ", ..." * bool(each[5:])
        yield f"changed {counted(len(changed), 'kept figure')}: {shown}"
    for day in learned.kept.within:
        yield f"the sheet has only some of the hours on record for {full_day(day)}, so those stay"
    if learned.is_apart:
        fate = "it takes their place" if sales.by_label.sold.day.size else "it is kept beside them"
        yield f"the sheet's {period}s do not line up with the kept records, so {fate}"


def _trading_notes(trading: TradingCalendar, today: date, uncovered: int) -> Iterator[str]:
    if trading.unfinished:
        which = "" if trading.period is Period.DAY else f"the {trading.period} from "
        yield f"left out {which}{full_day(trading.unfinished)}, as only part of a {trading.period}"
    if (shut := int(trading.shut.sum()) - round(uncovered / trading.period.days)) > 0:
        yield f"left out {counted(shut, trading.period)} when nothing sold, as the shop was shut"
    if trading.closed_weekdays:
        yield f"usually shut on {write_weekdays(trading.closed_weekdays)}: demand is for such weeks"
    if (age := (today - trading.last).days) > _STALE_DAYS + trading.period.days:
        yield f"the records end {age:,} days before today: the figures are as they stood then"


def findings(learned: Learning) -> Iterator[Finding]:
    for note in omissions(learned.goods.shop) if learned.is_for_all else ():
        yield Finding(f"{note}.", warns=True)
    yield from _limits(learned.estimates, figures.percent(learned.service))
    lacking = defaultdict(list)
    for each in learned.estimates:
        for lack in each.lacks:
            lacking[lack].append(each.item.name)
    for lack in filter(lacking.__contains__, MissingReason):
        yield Finding(f"{reason(lack, learned)}: {_some(lacking[lack])}.", warns=True)
    if (absent := learned.without_records) and not (learned.is_daily and learned.is_for_all):
        yield Finding(f"Not in the sheet, and left as they are: {_some(absent)}.")
    yield from (Finding(oversold_words(*each), warns=True) for each in learned.oversold.items())
    if days := learned.uncovered:
        when = " to ".join(map(full_day, sorted({days[0], days[-1]})))
        text = f"No sheet has the sales of {when}, so the usual demand is taken off the shelf."
        yield Finding(f"{text} Learn them or, if the shop was shut, enter -100% as an event.", True)
    if odd := sorted(learned.odd, key=lambda row: row[1], reverse=True):
        rows = [f"{name} {figures.exactly(units)} on {full_day(day)}" for name, day, units in odd]
        text = f"Far from the usual, and so taken as a usual {learned.reading.by_label.period}"
        mend = "If one is a slip, load its row again with the right figure."
        yield Finding(f"{text}: {some(rows, _MOST_ODD)}. {mend}", warns=True)
    yield from _prices(learned)
    if not learned.is_for_all:
        yield from _newcomers(learned.revisions[0], learned.reading, strangers(learned))


def strangers(learned: Learning) -> dict[str, str]:
    """Each with any fault that kept it from being added. A dish of its items is no stranger."""
    menu, mine = learned.goods.shop.menu, set(learned.goods.products)
    dishes = {name: menu.dish_named(name, loosely=True) for name in learned.reading.unmatched}
    ours = {name for name, dish in dishes.items() if dish and not mine.isdisjoint(menu.uses(dish))}
    return {name: fault for name, fault in learned.reading.unmatched.items() if name not in ours}


def reason(lack: MissingReason, learned: Learning) -> str:
    period = learned.reading.by_label.period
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


def _prices(learned: Learning) -> Iterator[Finding]:
    till = learned.reading.prices
    if taken := sum(len(each.priced) for each in learned.revisions):
        text = f"{counted(taken, 'selling price')} from column {quoted(till.column)}"
        if till.is_net:
            yield Finding(f"Took {text}, which is without tax.")
        else:
            mend = "If it includes tax, type the prices without: typed ones are never replaced."
            yield Finding(f"Took {text}. {mend}", warns=True)
    if learned.under_cost:
        text = "No selling price, as the till's is not above the cost, and may be for another unit"
        yield Finding(f"{text}: {_some(learned.under_cost)}.", warns=True)


def _newcomers(revision: Revision, sales: Sales, others: dict[str, str]) -> Iterator[Finding]:
    known = len(revision.before.items)
    if added := [item.name for item in revision.after.items[known:]]:
        yield Finding(f"Added: {_some(added)}.")
    found = [each.values for row, each in revision.estimates.items() if row >= known]
    if assumed := [key for key in sales.assumed if any(key not in each for each in found)]:
        fields = [(ITEM_FIELDS[key], sales.assumed[key]) for key in assumed]
        values = listed([f"{field.label.lower()} {field.write(value)}" for field, value in fields])
        yield Finding(f"Assumed for those added, so check them: {values}.", warns=True)
    if revision.too_few:
        yield Finding(f"Not added, with too few records: {_some(revision.too_few)}.")
    if faulty := [f"{name} ({fault})" for name, fault in others.items() if fault]:
        yield Finding(f"Not added: {_some(faulty)}.", warns=True)
    if names := [name for name, fault in others.items() if not fault]:
        has_cost = "unit_cost" in sales.layout.columns
        mend = "" if has_cost else " A column of unit costs would add them."
        yield Finding(f"Not among this supplier's items: {_some(names)}.{mend}")


def _some(names: Sequence[str]) -> str:
    return some(names, _MOST_NAMES)
