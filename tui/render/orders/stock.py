"""The shelf as it stands today, counts and waste, and the orders that are placed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from rich.console import RenderableType

from engine import Item
from profiles.errors import Message
from profiles.importers.stock import Stocktake
from profiles.shop.agenda import Offer, OnTheShelf
from profiles.shop.entries import Arrival, Count
from profiles.shop.shelf import Stock
from profiles.shop.shop import Goods
from profiles.shop.supplier_plan import SupplierPlan
from profiles.supplier.profile import Profile
from profiles.tables.sheet import Sheet
from tui.render import figures
from tui.render.figures import Dates, Money, counted
from tui.render.orders.alerts import alerts
from tui.render.orders.book_words import state_of, stock_warnings
from tui.render.orders.report import warning_lines
from tui.render.orders.words import Wording, count_age, on_the_shelf
from tui.render.sheets import column_lines, sheet_notices
from tui.render.tables import FigureTable
from tui.render.text import ACCENT, say, some

SHELF_HEADERS = ("<Product", "On hand", "<", "On order", "Counted")
_MOST_ROWS_NAMED = 10


def stock_report(planned: SupplierPlan, counts: Sequence[Count] = ()) -> Iterator[RenderableType]:
    plan, wording = planned.plan, Wording.of(planned)
    yield say((planned.profile.name, ACCENT), f"  {count_age(planned.stock, planned.today)}")
    yield from warning_lines(alerts(planned, wording))
    ordered = {stock.item.name for stock in plan.stock}
    table = FigureTable("<Item", "On hand", "<", "On order", "Counted", "Runs out")
    for stock in planned.stock:
        table.add(
            stock.item.name,
            on_the_shelf(stock.on_hand, stock.item),
            figures.plural(stock.item.unit) if stock.item.unit else "",
            figures.exactly(stock.on_order) if stock.on_order else "-",
            wording.day.near(stock.counted),
            wording.day.near(stock.runs_out) if stock.item.name in ordered else "not ordered",
        )
    yield from ("", table, "")
    if off := differences(counts, planned.profile):
        yield from (say(f"Against what was expected: {some(off, 20)}."), "")
    orders = FigureTable("<Placed order", "Delivery", "Lines", "Bill", "Pay by", "<State")
    for order in (current := planned.book.still_open(planned.today)):
        bill = order.bill(planned.today)
        pay_by = wording.day.near(bill.owed[0].pay_by) if bill.owed else "-"
        size = f"{len(order.came):,}", Money(order.currency)(bill.total)
        state = state_of(order, planned.today)
        orders.add(order.key, wording.day.near(order.delivery), *size, pay_by, state)
    yield orders if current else say("No placed order is open.")


def shelf_report(shelf: Sequence[OnTheShelf], today: date) -> Iterator[RenderableType]:
    yield from warning_lines(
        [text for each in shelf for text in stock_warnings(each.item.name, each.stock)]
    )
    rows = [(*shelf_row(each, Dates(today)), prices_words(each.offers)) for each in shelf]
    yield (
        FigureTable(*SHELF_HEADERS, "<From", rows=rows)
        if rows
        else "No supplier of yours has any items."
    )


def shelf_row(product: OnTheShelf, day: Dates) -> tuple[str, ...]:
    item, stock, _ = product
    on_hand = on_the_shelf(stock.on_hand, item) if stock.counted or stock.lots else "?"
    on_order = figures.number(stock.on_order, 6) if stock.on_order else "-"
    unit = item.unit and figures.plural(item.unit)
    return item.name, on_hand, unit, on_order, day.near(stock.counted)


def prices_words(offers: Iterable[Offer]) -> str:
    return ", ".join(
        f"{offer.vendor.name} {Money(offer.currency).price(offer.price)}" for offer in offers
    )


def count_table(counts: Sequence[Count], profile: Profile) -> Iterator[RenderableType]:
    table = FigureTable("<Item", "Counted", "<", "Expected", "Difference")
    for count, item in _with_items(counts, profile):
        unit = figures.plural(item.unit) if item.unit else ""
        expected = "-" if count.expected is None else on_the_shelf(count.expected, item)
        table.add(
            item.name, figures.number(count.quantity, 6), unit, expected, _difference(count, item)
        )
    yield table if counts else "Nothing was counted."


def differences(counts: Iterable[Count], profile: Profile) -> list[str]:
    """The dearest first."""
    pairs = sorted(
        _with_items(counts, profile),
        key=lambda pair: -abs(pair[0].quantity - (pair[0].expected or 0)) * pair[1].unit_cost,
    )
    found = ((item.name, _difference(count, item)) for count, item in pairs)
    return [f"{name} {difference}" for name, difference in found if difference not in ("", "0")]


def wild_words(count: Count, item: Item) -> str:
    size = figures.units(count.quantity, item.unit)
    expected = on_the_shelf(count.expected or 0, item)
    return f"{item.name} is counted as {size}, where {expected} were expected."


def timing_notes(
    goods: Goods, counts: Sequence[Count], stocks: Mapping[str, Stock], most: int | None
) -> Iterator[str]:
    """Where the stock is not just what was counted."""
    if older := [count.item for count in counts if is_older(count, stocks)]:
        yield f"this count is older than the last, which stays: {some(older, most)}."
    shown = {c.product: c.coming for c in goods.shop.ledger.counts if c.coming is not None}
    if names := [c.item for c in counts if _may_hold(c, shown.get(c.product) or ())]:
        yield (
            f"what a stock sheet had on order of {some(names, most)} for that day is added to the "
            "count. If it was counted already, give the count again without it."
        )
    wasted = {(day, amount.product) for day, amount, _ in goods.shop.ledger.waste}
    if names := [c.item for c in counts if not c.closing and (c.day, c.product) in wasted]:
        wasted_since = f"that day's waste of {some(names, most)}"
        yield f"a count is of the day's start, so {wasted_since} is taken off it."


def _may_hold(count: Count, on_order: Iterable[Arrival]) -> bool:
    due = sum(each.quantity for each in on_order if each.day == count.day and not each.order)
    is_open = count.coming is None and count.after_delivery is None and not count.closing
    return is_open and 0 < due / 2 < count.quantity - (count.expected or 0)


def is_older(count: Count, stocks: Mapping[str, Stock]) -> bool:
    return count.day < (stocks[count.item].counted or date.min)


def waste_words(
    wasted: Sequence[Count], left: Mapping[str, Stock], profile: Profile
) -> Iterator[str]:
    for count, item in _with_items(wasted, profile):
        stock, size = left[item.name], figures.units(count.quantity, item.unit)
        now = f"{on_the_shelf(stock.on_hand, item)} left"
        if is_older(count, left):
            now += ", as a later count stands"
        now = now if stock.counted or stock.lots else "it has no count"
        yield f"Wasted {size} of {item.name}: {now}."
        day, more = stock.overwasted
        if stock.counted and day == count.day and more > count.quantity / 10:
            yield f"That is {on_the_shelf(more, item)} more than there was: if it is a slip, undo."
    if not wasted:
        yield "Nothing new was recorded."


def _with_items(counts: Iterable[Count], profile: Profile) -> Iterator[tuple[Count, Item]]:
    return ((c, profile.items[profile.row_named(c.item)]) for c in counts if c.batches)


def _difference(count: Count, item: Item) -> str:
    if count.expected is None:
        return ""
    size = on_the_shelf(abs(count.quantity - count.expected), item)
    return size if size == "0" else f"{'+' if count.quantity > count.expected else '-'}{size}"


def stocktake_warnings(taken: Stocktake, most_names: int | None) -> list[str]:
    """What a stock sheet left out or left open."""
    found = [*taken.bad_rows, *taken.notices]
    if taken.unmatched:
        found.append(f"rows that match no item: {some(taken.unmatched, most_names)}")
    return [Message(line, ".") for line in found]


def stock_sheet_notes(sheet: Sheet, taken: Stocktake, *, is_waste: bool = False) -> Iterator[str]:
    """Which column fed what, and the rows that were left out with no need to worry."""
    meanings = {"on_hand": "waste", "counted": "its day"} if is_waste else {}
    yield from sheet_notices(sheet)
    yield from column_lines(replace(sheet, columns=taken.columns), meanings)
    for rows, why in (
        (taken.earlier, "with a count that a later one replaces"),
        (taken.blank, "with no figure" if is_waste else "with no count"),
        (taken.non_data, "of totals or notes"),
    ):
        if rows:
            numbers = some(list(map(str, sorted(rows))), _MOST_ROWS_NAMED)
            which = f"rows {numbers}" if rows[1:] else f"row {numbers}"
            yield f"left out {counted(len(rows), 'row')} {why}: {which}"
