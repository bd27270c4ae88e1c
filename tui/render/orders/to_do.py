"""What there is to do today: in the whole shop, and with one supplier."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from profiles.shop.agenda import Agenda
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.supplier_plan import SupplierPlan
from profiles.shop.to_do import (
    FirstCount,
    Load,
    Match,
    Pay,
    Place,
    Receive,
    Recount,
    ToDo,
    bills_due,
)
from tui.render import figures
from tui.render.figures import Dates, Money
from tui.render.tables import FigureTable
from tui.render.text import listed, some

_MOST_LINES, _MOST_LABELS = 12, 4
_SUMMED = {
    Load: ("load sales", ""),
    Receive: ("receive {}", "delivery"),
    Place: ("place {}", "order"),
    FirstCount: ("count for {}", "supplier"),
    Pay: ("pay {}", "bill"),
    Match: ("match names", ""),
    Recount: ("count {}", "product"),
}


class TaskWords(NamedTuple):
    what: str
    amount: str = ""
    note: str = ""
    enter: str = ""  # what Enter does
    detail: str = ""


def task_words(task: ToDo, today: date) -> TaskWords:
    day = Dates(today)
    match task:
        case Load(first, last):
            span = day(first) if first == last else f"{day(first)} to {day(last)}"
            why = "Until the till's export is loaded, stock and orders go by what usually sells."
            return TaskWords("Load sales", "", span, "load a file", why)
        case Receive(vendor, orders):
            due = orders[0].delivery
            total = Money(orders[0].currency)(sum(order.agreed.total for order in orders))
            lines = (line for order in orders for line in order.lines)
            goods = [f"{line.item} {_quantity(line)}" for line in lines]
            when = "due today" if due == today else f"was due {day(due)}"
            detail = f"{orders[0].key}: {some(goods, _MOST_LINES)}."
            return TaskWords(f"Receive from {vendor.name}", total, when, "came whole", detail)
        case Place(vendor, currency, delivery, amount):
            note = f"for {day.near(delivery)}"
            note += ", exported" * task.is_sent + ", over the credit limit" * task.is_over_limit
            note += ", capped" * task.is_capped
            detail = "You see its lines first. Space opens it, to read why or to change it."
            what = f"Order from {vendor.name}"
            cost = "changed" if task.is_changed else Money(currency)(amount)
            return TaskWords(what, cost, note, "see and send", detail)
        case FirstCount(vendor):
            why = "None of its items has a count, so its order would be for empty shelves."
            return TaskWords(f"Count what {vendor.name} sells", "", "to order", "count", why)
        case Pay(vendor, order, (pay_by, amount)):
            money, bill = Money(order.currency), order.bill(today)
            note = f"overdue since {day(pay_by)}" if pay_by < today else f"by {day.near(pay_by)}"
            invoice = f"Invoice {order.invoice_number} for" if order.invoice_number else "For"
            detail = f"{invoice} {order.key}, " + (
                f"in advance: its goods are due on {day(order.arrival)}."
                if order.arrival > today
                else f"delivered {day.near(order.arrival)}."
            )
            if bill.at_stake:
                detail += f" Any later, it costs {money(bill.at_stake)} more."
            return TaskWords(f"Pay {vendor.name}", money(amount), note, "mark as paid", detail)
        case Match(labels, ingredients):
            names = some([*(each.label for each in labels), *ingredients], _MOST_LABELS)
            kinds = {"label": len(labels), "ingredient": len(ingredients)}
            what = listed([figures.counted(count, kind) for kind, count in kinds.items() if count])
            why = f"Nothing is taken off the shelf for {names}. You say once what each is."
            return TaskWords(f"Match {what}", "", "", "say what each is", why)
    item, stock, offers = task.product
    if stock.oversold:
        why = "More of it has sold than was on record."
    elif stock.is_joined:
        why = "Another product has joined it since its last count."
    else:
        cost = Money(offers[0].currency).brief(round(task.unchecked))
        why = f"About {cost} of it has gone through unchecked."
    note = f"last counted {day(stock.counted)}" if stock.counted else "never counted"
    return TaskWords(f"Count {item.name}", "", note, "count", why)


def summary(tasks: Sequence[ToDo], width: int) -> str:
    """The last kinds of task make way for the first."""
    counts = Counter(map(type, tasks))
    kinds = ((*_SUMMED[kind], count) for kind, count in counts.items())
    parts = [words.format(noun and figures.counted(count, noun)) for words, noun, count in kinds]
    text = listed(parts) if parts else "nothing is due today"
    while len(text) >= width and parts[1:]:
        parts.pop()
        text = listed([*parts, f"do {sum([*counts.values()][len(parts) :]):,} more"])
    return f"{text.capitalize()}."


def the_end(agenda: Agenda, today: date) -> TaskWords:
    """The last row, which says what comes next."""
    order = next((each for each in agenda.orders if each.place_by > today), None)
    detail = (
        f"Next: order from {order.vendor.name} by {Dates(today)(order.place_by)}." if order else ""
    )
    return TaskWords("That is all for today.", detail=detail)


def lines_table(order: BookedOrder) -> FigureTable:
    table = FigureTable("<Item", "Order", "<", "Packs", "At list price")
    money = Money(order.currency)
    for line in order.lines:
        packs = f"{figures.exactly(line.packs)} x {figures.exactly(line.pack_size)}"
        size = figures.exactly(line.quantity), line.unit and figures.plural(line.unit)
        table.add(
            line.item, *size, packs * (line.pack_size != 1), money(line.value(order.decimals))
        )
    return table


def to_do(planned: SupplierPlan) -> Iterator[str]:
    """With one supplier. Each task is its key, a space and its words."""
    book, today, order = planned.book, planned.today, planned.plan.next_order
    if planned.outlook and planned.outlook.days_to_load:
        yield "m load sales"
    if planned.stock and not any(stock.counted for stock in planned.stock):
        yield "u count stock"
    if book.awaited(today):
        yield "g receive delivery"
    if book.awaiting_placing(today) or (order and order.place_by <= today):
        yield "p place order"
    if bills := bills_due(book, today):
        placed, payment = bills[0]
        yield f"b pay {Money(placed.currency)(payment.amount)}"


def _quantity(line: BookedLine) -> str:
    return figures.units(line.quantity, line.unit) if line.unit else figures.exactly(line.quantity)
