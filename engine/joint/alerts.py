"""What a planner must be told about a plan: shortages, waste, and rules that clash."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import INSTANT, NEVER
from engine.joint.lots import surviving
from engine.joint.needs import Needs
from engine.joint.problem_data import ProblemData
from engine.joint.projection import COUNTED, Projection, Purchase, counted_on
from engine.joint.results import Alert, Clash, Expiry, Rule, Shortage, Uncounted
from engine.model import Item

_NEGLIGIBLE = 1e-6  # of a day or of a unit


class Waits(NamedTuple):
    """Each time that an item waits for a delivery: when it runs out, and when that comes."""

    column: Ints
    runs_out: Floats
    until: Floats


class Foreseen(NamedTuple):
    """What becomes of the stock under a plan, if sales are as expected."""

    runs_out: Floats  # with no new order
    waits: Waits
    expiries: Iterable[Expiry]
    on_forecast: Bools  # these may be meant to run short, which breaks no rule
    excused: Bools  # these may run low for a cause of the planner's own, such as a fix


def at_steady_rates(needs: Needs, projection: Projection, end: float) -> Foreseen:
    data, none = needs.data, np.zeros(needs.items.size, dtype=bool)
    waits, expiries = _waits(data, projection, end), _expiries(data, projection)
    return Foreseen(needs.stock_ends(needs.today, 0), waits, expiries, none, _is_fixed(data))


def find_alerts(
    data: ProblemData, purchases: Sequence[Purchase], foreseen: Foreseen, end: float
) -> tuple[Alert, ...]:
    """All that goes wrong before the day `end`, and all that is left to expire."""
    waits = foreseen.waits
    ruled = Waits._make(part[~foreseen.on_forecast[waits.column]] for part in waits)
    clashes = [
        *_never_ordered(data, waits),
        *_cannot_last(data, purchases, ruled, foreseen.excused),
        *_under_least_value(data, purchases),
    ]
    uncounted = _items(data, np.flatnonzero(np.isinf(counted_on(data))))
    return (
        *sorted(clashes, key=lambda clash: clash.first),
        *sorted(_shortages(data, waits, end), key=lambda shortage: shortage.start),
        *sorted(foreseen.expiries, key=lambda expiry: expiry.on),
        *([Uncounted(uncounted)] if uncounted else []),
    )


def _waits(data: ProblemData, projection: Projection, end: float) -> Waits:
    comes = (projection.day > 0) & (projection.day < end)
    # At the end, each item waits for the first delivery that it can make, or a lot on its way.
    last = projection.runs_out(data, end - 1)
    until = np.maximum(data.first_day, data.calendar.first_after(end - 1))
    later = projection.day >= end
    np.minimum.at(until, projection.column[later], projection.day[later])
    soon = np.flatnonzero(last - data.items.safety_days < end)
    return Waits(
        np.concatenate([projection.column[comes], soon]),
        np.concatenate([np.maximum(projection.before[comes], 0), last[soon]]),
        np.concatenate([projection.day[comes], until[soon]]),
    )


def _shortages(data: ProblemData, waits: Waits, end: float) -> Iterator[Shortage]:
    calendar, items = data.calendar, data.request.supplier.items
    short = (waits.until - waits.runs_out > _NEGLIGIBLE) & (waits.runs_out < end)
    for column, start, until in zip(*(part[short].tolist() for part in waits), strict=True):
        days = until - start if until < NEVER else np.inf
        yield Shortage(items[column], calendar.date_of(start), calendar.date_if_ever(until), days)


def _expiries(data: ProblemData, projection: Projection) -> Iterator[Expiry]:
    date_of, items = data.calendar.date_of, data.request.supplier.items
    life = projection.lots.ends
    unsold = np.flatnonzero(projection.lots.unsold > _NEGLIGIBLE)
    units = projection.lots.unsold.copy()
    units[unsold] *= surviving(data.items.take(projection.column[unsold]), life[unsold])
    expires = projection.day + life
    for entry in np.flatnonzero((units > _NEGLIGIBLE) & (expires > -INSTANT) & (expires < NEVER)):
        source, day = projection.source[entry], projection.day[entry]
        delivery = None if source == COUNTED else data.calendar.any_date(day)
        item = items[projection.column[entry]]
        yield Expiry(
            item, float(units[entry]), date_of(expires[entry]), delivery, bool(source >= 0)
        )


def _never_ordered(data: ProblemData, waits: Waits) -> Iterator[Clash]:
    items = data.items
    by_minimum = ~data.fits & (items.pack_size <= items.max_order)
    never_open = data.calendar.first_after(-1) >= NEVER
    causes = {
        (Rule.MAX_ORDER, Rule.MIN_ORDER): by_minimum,
        (Rule.MAX_ORDER, Rule.PACK_SIZE): ~data.fits & ~by_minimum,
        (Rule.DELIVERY_DAYS if never_open else Rule.LEAD_TIME,): (
            data.fits & (data.first_day >= NEVER)
        ),
    }
    for kept, applies in causes.items():
        yield from _clash(data, Rule.DEMAND, kept, waits, applies[waits.column])


def _cannot_last(
    data: ProblemData, purchases: Sequence[Purchase], waits: Waits, excused: Bools
) -> Iterator[Clash]:
    """Waits that use up safety stock, though the delivery day before was open to the item."""
    low = waits.runs_out - waits.until < data.items.safety_days[waits.column] - _NEGLIGIBLE
    waits = Waits._make(part[low] for part in waits)
    items = data.items.take(waits.column)
    day_before = data.calendar.last_by(waits.until - 1)
    margin = waits.runs_out - waits.until
    broken = day_before >= data.first_day[waits.column]
    broken &= data.first_day[waits.column] < NEVER
    too_old = waits.runs_out > day_before + items.shelf_life_days - _NEGLIGIBLE
    full = np.zeros(len(margin), dtype=bool)
    for day, _, units, _ in purchases:
        at_most = units > (data.most_packs - 0.5) * data.items.pack_size
        full |= (day_before == day) & at_most[waits.column]
    causes = {
        Rule.SHELF_LIFE: too_old,
        Rule.MAX_ORDER: full & ~too_old,
        Rule.MIN_ORDER_VALUE: ~(full | too_old | excused[waits.column]),
    }
    for limit, binds in causes.items():
        short = broken & binds & (margin < -_NEGLIGIBLE)
        low = broken & binds & ~(np.bincount(waits.column, short)[waits.column] > 0)
        yield from _clash(data, Rule.DEMAND, (limit, Rule.DELIVERY_DAYS), waits, short)
        yield from _clash(data, Rule.SAFETY_DAYS, (limit, Rule.DELIVERY_DAYS), waits, low)


def _clash(
    data: ProblemData, broken: Rule, kept: tuple[Rule, ...], waits: Waits, where: Bools
) -> Iterator[Clash]:
    if where.any():
        columns, times = waits.column[where], waits.runs_out[where]
        if broken is Rule.SAFETY_DAYS:
            times = times - data.items.safety_days[columns]
        first = data.calendar.date_of(times.min())
        yield Clash(broken, kept, _items(data, np.flatnonzero(np.bincount(columns))), first)


def _under_least_value(data: ProblemData, purchases: Sequence[Purchase]) -> Iterator[Clash]:
    items, least = data.items, data.request.supplier.min_order_value
    under = [
        purchase
        for purchase in purchases
        if (purchase.priced or data).value_of(np.rint(purchase.units / items.pack_size)) < least
    ]
    if not under:
        return
    day = under[0].day
    free = ~_is_fixed(data) | (day > purchases[0].day)
    can_come = free & (data.first_day <= day)
    limits = {
        Rule.SHELF_LIFE: can_come & np.isfinite(items.shelf_life_days),
        Rule.MAX_ORDER: can_come & np.isfinite(items.max_order),
        Rule.LEAD_TIME: free & ~can_come & data.fits,
    }
    kept = tuple(rule for rule, applies in limits.items() if applies.any())
    ordered = np.flatnonzero(np.any([purchase.units for purchase in under], axis=0))
    yield Clash(Rule.MIN_ORDER_VALUE, kept, _items(data, ordered), data.calendar.date_of(day))


def _is_fixed(data: ProblemData) -> Bools:
    return np.array([name in data.request.fixes for name in data.column], dtype=bool)


def _items(data: ProblemData, columns: Ints) -> tuple[Item, ...]:
    return tuple(data.request.supplier.items[column] for column in columns.tolist())
