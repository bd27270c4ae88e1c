"""The order book: stock as it is projected today, and the orders that are placed."""

from collections.abc import Iterator

from rich.console import RenderableType

from profiles.errors import Message
from profiles.importers.stock import Stocktake
from profiles.shop.planning import SupplierPlan
from tui.render import figures
from tui.render.figures import Money
from tui.render.orders.alerts import alerts
from tui.render.orders.book_words import state_of
from tui.render.orders.report import warning_lines
from tui.render.orders.words import Wording, count_age, on_the_shelf
from tui.render.tables import FigureTable
from tui.render.text import ACCENT, say, some


def stock_report(planned: SupplierPlan) -> Iterator[RenderableType]:
    plan, style = planned.plan, Wording.of(planned)
    yield say((planned.profile.name, ACCENT), f"  {count_age(planned.stock, planned.today)}")
    yield from warning_lines(alerts(planned, style))
    ordered = {stock.item.name for stock in plan.stock}
    table = FigureTable("<Item", "On hand", "<", "On order", "Counted", "Runs out")
    for stock in planned.stock:
        table.add(
            stock.item.name,
            on_the_shelf(stock.on_hand, stock.item),
            figures.plural(stock.item.unit) if stock.item.unit else "",
            figures.exactly(stock.on_order) if stock.on_order else "-",
            style.day.near(stock.counted),
            style.day.near(stock.runs_out) if stock.item.name in ordered else "not ordered",
        )
    yield from ("", table, "")
    orders = FigureTable("<Placed order", "Delivery", "Lines", "Bill", "Pay by", "<State")
    for order in (current := planned.book.still_open(planned.today)):
        bill = order.bill(planned.today)
        pay_by = style.day.near(bill.owed[0].pay_by) if bill.owed else "-"
        size = f"{len(order.came):,}", Money(order.currency)(bill.total)
        state = state_of(order, planned.today, style.day)
        orders.add(order.key, style.day.near(order.delivery), *size, pay_by, state)
    yield orders if current else say("No placed order is open.")


def stocktake_warnings(taken: Stocktake, most_names: int | None) -> list[str]:
    """What a stock sheet left out or left open."""
    found = [*taken.bad_rows, *taken.notices]
    if taken.unmatched:
        found.append(f"rows that match no item: {some(taken.unmatched, most_names)}")
    return [Message(line, ".") for line in found]
