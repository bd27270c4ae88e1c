"""Sentences about what the order book holds, for the app and the commands alike."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from engine.joint import Order
from profiles.shop.counting import Doubt
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import NewPrice
from profiles.shop.shelf import Stock
from profiles.shop.shop import Account
from profiles.shop.supplier_plan import SupplierPlan
from tui.render import figures
from tui.render.figures import Dates, Money
from tui.render.orders.words import Wording
from tui.render.text import some


def book_alerts(planned: SupplierPlan, wording: Wording) -> Iterator[str]:
    day = wording.day
    for doubt in planned.doubts:
        taken = "It is taken as come" if doubt.is_missing else "It was added to that count"
        yield f"{doubt_question(doubt, day)} {doubt_reason(doubt, day)} {taken}."
    for order in planned.book.awaiting_placing(planned.today):
        if order.ordered < planned.today or not wording.in_app:  # today's is on its to-do line
            yield f"{order.number} was exported on {day(order.ordered)}, but is not placed yet."
    for name, stock in planned.shelves.items():
        yield from stock_warnings(name, stock)
    if order_next := planned.plan.next_order:
        amount = sum(payment.amount for payment in order_next.payments)
        yield from limit_warning(planned, order_next.delivery, amount, wording)
        yield from later_prices_warning(planned, order_next, wording)


def later_prices_warning(planned: SupplierPlan, order: Order, wording: Wording) -> Iterator[str]:
    """The day of ordering sets the price, so one that is sent today has today's."""
    price = wording.money.price
    if prices := [
        f"{line.item.name} is {price(now)}, not {price(line.unit_cost)}"
        for line, now in planned.priced_later(order)
    ]:
        yield (
            f"The order for {wording.day(order.delivery)} is planned at the prices of "
            f"{wording.day(order.place_by)}. Ordered today, {some(prices, wording.most_names)}."
        )


def stock_warnings(name: str, stock: Stock) -> Iterator[str]:
    if stock.oversold:
        yield oversold_words(name, stock.oversold)
    if stock.is_joined:
        yield (
            f"{name} has been joined with another product since its last count, which is taken as "
            "of both: count it again, and check its demand."
        )


def oversold_words(name: str, units: float) -> str:
    return (
        f"{name} sold {figures.number(units, 3)} more than was in stock: is a delivery missing? "
        "Record it, or count the stock."
    )


def doubt_question(doubt: Doubt, day: Dates) -> str:
    if doubt.is_missing:
        return f"Did the order for {day(doubt.order.delivery)} come?"
    return f"Was the delivery of {day(doubt.counted)} already counted?"


def doubt_reason(doubt: Doubt, day: Dates) -> str:
    if doubt.is_missing:
        return f"The count of {day(doubt.counted)} is too low to hold {doubt.order.key}."
    return f"That day's count is high enough to hold {doubt.order.key}."


def limit_warning(
    planned: SupplierPlan, delivery: date, amount: float, wording: Wording
) -> Iterator[str]:
    if (over := planned.over_limit(amount)) is None:
        return
    money, day = wording.money, wording.day
    limit = money(planned.profile.supplier.credit_limit or 0)
    bills = [
        f"{order.key} ({money(payment.amount)}, due {day(payment.pay_by)})"
        for order, payment in over.to_pay
    ]
    way = "It is too large by itself, so paying no bill would free it."
    if bills:
        way = f"Paying {some(bills, wording.most_names)} would free it."
    yield (
        f"The order for {day(delivery)} would pass the credit limit of {limit} "
        f"by {money(over.excess)}. {way}"
    )


def state_of(order: BookedOrder, today: date) -> str:
    """Of its goods and of its bill, in a few words."""
    if order.cancelled:
        return "cancelled"
    if order.received:
        goods = f"received{' short' if order.is_short else ''} {Dates(today).near(order.received)}"
    elif order.delivery < today:
        goods = "taken as come"
    else:
        goods = "due today" if order.delivery == today else "on its way"
    if order.part > 1:
        goods = f"backorder, {goods}"
    if not (owed := order.bill(today).owed):
        return f"{goods}; {'paid' if order.paid or not order.refunds else 'credited'}"
    if owed[0].amount < 0:
        return f"{goods}; in credit"
    if owed[0].pay_by < today:
        return f"{goods}; overdue"
    return f"{goods}; part paid" if order.paid else goods


def owed_words(order: BookedOrder, today: date) -> str:
    money, day, owed = Money(order.currency), Dates(today), order.bill(today).owed
    if not owed:
        return "Nothing is left to pay."
    if owed[0].amount < 0:
        return f"The supplier owes you {money(-owed[0].amount)}."
    return f"Pay {', then '.join(f'{money(amount)} by {day(by)}' for by, amount in owed)}."


def receipt_words(account: Account, order: BookedOrder) -> str:
    """What has just been received or moved. The account holds that already."""
    book, today, day = account.book, account.shop.today, Dates(account.shop.today)
    order = book.current(order)
    if not order.received:
        return f"{order.key} is due {day.near(order.delivery)}. {owed_words(order, today)}"
    changed = [_as_billed(line, order) for line in order.lines if line.as_came != line]
    changed = [some(changed, 3)] * bool(changed) + charges_words(order.charges, order.currency)
    parts = [f"Received {order.key}" + (f": {'; '.join(changed)}." if changed else " whole.")]
    if rest := book.backorder_of(order):
        parts.append(f"The rest is due {day.near(rest.delivery)}.")
    parts += _against_the_order(order, has_rest=bool(rest))
    owed = owed_words(order, today)
    if order.is_cash_on_delivery and order.paid and order.paid[-1].day == order.received:
        owed = f"Paid {Money(order.currency)(order.paid[-1].amount)} on delivery. {owed}"
    return " ".join([*parts, owed, *_against_counts(account, order, day)])


def charges_words(charges: Iterable[tuple[str, float]], currency: str) -> list[str]:
    return [f"{label} {Money(currency)(amount)}" for label, amount in charges]


def unlikely_words(ordered: BookedLine, typed: BookedLine, currency: str) -> str:
    came, asked = (line_words(line, currency) for line in (typed, ordered))
    return f"{typed.item}: {came}, where {asked} was ordered."


def line_words(line: BookedLine, currency: str) -> str:
    money = Money(currency)
    at = f"{figures.units(line.quantity, line.unit)} at {money.price(line.unit_cost)}"
    return f"{at} ({money(line.value(money.decimals))})"


def new_prices_words(prices: Sequence[NewPrice], currency: str) -> str:
    price = Money(currency).price
    changes = [f"{item.name} from {price(item.unit_cost)} to {price(now)}" for item, now in prices]
    return some(changes, 8)


def payment_words(order: BookedOrder, today: date) -> str:
    """Of the payment that it has just had."""
    bill, last = order.bill(today), order.paid[-1]
    verb = "Paid" if last.amount >= 0 else "Took a credit of"
    is_one_of_several = bill.payments[1:] and not last.is_part
    which = f": instalment {bill.settled} of {len(bill.payments)}" if is_one_of_several else ""
    paid = f"{verb} {Money(order.currency)(abs(last.amount))} for {order.key}{which}."
    return f"{paid} {owed_words(order, today)}" if bill.owed else paid


def refund_words(order: BookedOrder, today: date) -> str:
    """Of the credit note that it has just had."""
    refund, amount, _ = order.bill(today).credits[-1]
    lines = {line.listing: line for line in order.lines}
    back = [f"{lines[n].item} {figures.exactly(units)}" for n, units in refund.returned]
    what = f", and took {some(back, 3)} off the shelf" if back else ""
    credited = f"Credited {Money(order.currency)(amount)} on {order.key}{what}."
    return f"{credited} {owed_words(order, today)}"


def _as_billed(line: BookedLine, order: BookedOrder) -> str:
    words = line.item
    if line.received is not None:
        words += f" {figures.exactly(line.received)} of {figures.exactly(line.quantity)}"
    if line.billed is not None:
        now, was = (Money(order.currency).price(each) for each in (line.billed, line.unit_cost))
        words += f" at {now} (was {was})"
    return words


def _against_the_order(order: BookedOrder, *, has_rest: bool) -> Iterator[str]:
    """With a backorder, a smaller bill is no news unless a price or a charge differs too."""
    money, total = Money(order.currency), order.agreed.total
    more = money.rounded(total - order.as_ordered().agreed.total)
    name = f"Invoice {order.invoice_number}" if order.invoice_number else "The bill"
    if more and (not has_rest or order.charges or any(n.billed is not None for n in order.lines)):
        way = "more" if more > 0 else "less"
        yield f"{name} is {money(total)}, which is {money(abs(more))} {way} than was ordered."
    elif order.invoice_number:
        yield f"{name} is {money(total)}."


def _against_counts(account: Account, order: BookedOrder, day: Dates) -> Iterator[str]:
    """A count taken since it was due may hold its goods or not, so say which is assumed."""
    products = {account.shop.product_of(account.number, line) for line in order.lines}
    since = (c for c in account.shop.ledger.counts if order.delivery <= c.day <= order.arrival)
    counts = {count.product: count for count in since if count.product in products}.values()
    if held := [
        count.day for count in counts if count.has(order.key, order.delivery, order.arrival)
    ]:
        yield f"The count of {day(max(held))} holds it already, so it is not added again."
    elif counts:
        yield f"It is added to the count of {day(max(count.day for count in counts))}."
