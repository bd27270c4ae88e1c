"""What there is to do today for one supplier."""

from collections.abc import Iterator
from datetime import date, timedelta

from engine.billing import Payment
from profiles.shop.book import Book
from profiles.shop.orders import BookedOrder
from profiles.shop.planning import SupplierPlan
from tui.render.figures import Money

_TIME_TO_PAY = timedelta(3)  # so that a bill that is due on Monday shows on Friday


def to_do(planned: SupplierPlan) -> Iterator[str]:
    """Each task is its key, a space and its words, in the order in which they are best done."""
    book, today, order = planned.book, planned.today, planned.plan.next_order
    if planned.outlook and planned.outlook.days_to_load:
        yield "l load sales"
    if planned.stock and not any(stock.counted for stock in planned.stock):
        yield "u count stock"
    if book.awaited(today):
        yield "g receive delivery"
    if book.awaiting_placing(today) or (order and order.place_by <= today):
        yield "p place order"
    if bills := bills_due(book, today):
        placed, payment = bills[0]
        yield f"b pay {Money(placed.currency)(payment.amount)}"


def bills_due(book: Book, today: date) -> list[tuple[BookedOrder, Payment]]:
    return [
        (order, payment)
        for order, payment in book.owed(today)
        if payment.amount > 0 and payment.pay_by <= today + _TIME_TO_PAY * (order.arrival <= today)
    ]
