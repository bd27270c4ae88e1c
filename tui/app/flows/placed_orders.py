"""What is done with a placed order: receiving, paying, correcting, cancelling, and undoing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from profiles.errors import InputError
from profiles.shop.book import Book
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.values.counts import read_count
from profiles.values.dates import date_near
from profiles.values.numbers import plain
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.orders import announce, shown_page
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render.figures import Dates, Money, exactly, units
from tui.render.orders.book_words import payment_words, receipt_words, state_of
from tui.render.orders.to_do import bills_due
from tui.render.text import say

_UNDO = "Press z to undo."


async def receive(host: Host) -> None:
    """It came whole. It asks only about a delivery that was not due today."""
    order, today, day = await _awaited(host), host.today, Dates(host.today)
    came = today
    if order.delivery != today:
        options = {"g": "It came today, whole"}
        if order.delivery < today:
            options["d"] = f"It came whole on its day, {day(order.delivery)}"
        text = say(f"{order.key} is for {day(order.delivery)}.")
        answer = await host.ask(Choice("Has it come?", text, options | {"n": "Not yet"}))
        if answer not in options:
            return
        came = today if answer == "g" else order.delivery
    book = _change(host, order, lambda book: book.receiving(order, came))
    await announce(host, f"{receipt_words(book, order, today, day)} {_UNDO}")


async def receive_short(host: Host) -> None:
    order, today = await _awaited(host), host.today
    if (got := await _ask_what_came(host, order)) is None:
        return
    questions = [Question("Came on", "Its stock and its credit start on that day.", str(today))]
    if any(got.get(line.item, line.quantity) < line.quantity for line in order.lines):
        rest = Question("The rest comes on", "For a backorder. Blank: the rest is not coming.")
        questions.insert(0, rest)

    def record(*texts: str) -> Book:
        came = date_near(texts[-1], today)
        if came > today:
            raise InputError(f"{came} is after today: for a late delivery, press v on Orders")
        rest = date_near(texts[0], today) if texts[1:] and texts[0] else None
        return _change(host, order, lambda book: book.receiving(order, came, got, rest))

    if book := await host.ask(Prompt(f"Receive {order.key}", questions, record)):
        await announce(host, f"{receipt_words(book, order, today, Dates(today))} {_UNDO}")


async def move_delivery(host: Host) -> None:
    order, today = await _awaited(host), host.today

    def move(text: str) -> Book:
        return _change(host, order, lambda book: book.moving(order, date_near(text, today)))

    question = Question("Delivery", "The day that it is now due.", str(order.delivery))
    if book := await host.ask(Prompt(f"Move {order.key}", [question], move)):
        await announce(host, f"{receipt_words(book, order, today, Dates(today))} {_UNDO}")


async def pay(host: Host) -> None:
    """The shown order's next payment, or else the first that is due."""
    page, today, day = await shown_page(host), host.today, Dates(host.today)
    book = page.worked.book
    due = [order for order, _ in bills_due(book, today)]
    if not (orders := [page.placed] if page.placed else due or [o for o, _ in book.owed(today)]):
        raise InputError("no bill is waiting to be paid")
    order = orders[0]
    if order not in due and (owed := order.bill(today).owed):
        amount = Money(order.currency)(owed[0].amount)
        text = say(f"{amount} for {order.key} is due on {day(owed[0].pay_by)}.")
        options = {"b": "Yes, it is paid", "n": "Not yet"}
        if await host.ask(Choice("Have you paid it?", text, options)) != "b":
            return
    book = _change(host, order, lambda book: book.paying(order, today))
    await announce(host, f"{payment_words(book.current(order), today, day)} {_UNDO}")


async def cancel(host: Host) -> None:
    if (order := (await shown_page(host)).placed) is None:
        raise InputError("this order is not placed yet. Press ← for the placed ones")
    _require_standing(order)
    text = f"{order.key} no longer counts as stock or as a bill. Tell the supplier too."
    if await host.confirm("Cancel this order?", text, "Yes, cancel it"):
        _change(host, order, lambda book: book.correcting(order, replace(order, cancelled=True)))
        host.ordering.page = 0
        await announce(host, f"Cancelled {order.key}. {_UNDO}")


async def undo(host: Host) -> None:
    """The last thing done to the shown order or, on a planned one, to the one last changed."""
    page, changed = await shown_page(host), host.ordering.changed_orders
    if not page.placed and not changed:
        raise InputError("press ← to the order first: z undoes the last thing done to it")
    order = page.placed or page.worked.book.current(changed[-1])
    if order.cancelled:
        book = host.ordering.change_book(
            lambda book: book.correcting(order, replace(order, cancelled=False))
        )
    else:
        book = host.ordering.change_book(lambda book: book.undoing(order))
    places = [place for place, each in enumerate(changed) if each.key == order.key]
    if places:
        del changed[places[-1]]
    state = state_of(book.current(order), host.today, Dates(host.today))
    await announce(host, f"Undone. {order.key} is now: {state}.")


async def correct_line(host: Host, name: str, text: str | None = None) -> None:
    """What was ordered or, once it is received, what came."""
    page, item = await shown_page(host), host.ordering.item_named(name)
    if (order := page.placed) is None:
        return
    _require_standing(order)
    if page.worked.book.backorder_of(order):
        raise InputError(f"{order.key} has a backorder: press z, and receive it again with G")
    ordered = next((line for line in order.lines if line.item == name), None)
    if (line := ordered or (BookedLine.of(item, 0.0) if item else None)) is None:
        return

    def correct(typed: str) -> Book:
        quantity = read_count(typed, line)
        if ordered and order.received:
            now = line._replace(received=None if quantity == line.quantity else quantity)
        else:
            now = line._replace(quantity=quantity)
        return host.ordering.change_book(lambda book: book.correcting(order, order.with_line(now)))

    was = line.quantity if line.received is None else line.received
    hint = f"What {'came' if order.received else 'was really ordered'}; 0 for none."
    question = Question("Quantity", hint, text or plain(was))
    if await host.ask(Prompt(f"Correct {name}", [question], correct)):
        host.tell(f"Corrected {order.key}, at the prices and terms of the day that it was placed.")


async def _awaited(host: Host) -> BookedOrder:
    """The shown order, or else the first that is still to be received."""
    page = await shown_page(host)
    book, today = page.worked.book, host.today
    coming = [order for order in book.placed if not order.received and order.delivery > today]
    if not (orders := [page.placed] if page.placed else book.awaited(today) or coming):
        raise InputError("no delivery is expected. For an earlier one, press ← to its order")
    order = orders[0]
    _require_standing(order)
    if order.received:
        raise InputError(f"{order.key} is received already: Enter corrects a line, and z undoes it")
    return order


async def _ask_what_came(host: Host, order: BookedOrder) -> dict[str, float] | None:
    got: dict[str, float] = {}
    while True:
        rows: list[tuple[Row, BookedLine | None]] = [(("Done: the rest came whole", "", ""), None)]
        rows += [
            ((line.item, exactly(line.quantity), exactly(got.get(line.item, line.quantity))), line)
            for line in order.lines
        ]
        title = f"{order.key}: which line is not as ordered?"
        picked = await host.ask(Picker(title, ("Item", "Ordered", "Came"), rows.copy))
        if picked is None or (line := picked.value) is None:
            return None if picked is None else got
        hint = f"{units(line.quantity, line.unit)} ordered. Type units or cases; 0 for none."
        question = Question("Came", hint, plain(got.get(line.item, line.quantity)))
        quantity = await host.ask(Prompt(line.item, [question], partial(read_count, item=line)))
        if quantity is not None:
            got[line.item] = quantity


def _require_standing(order: BookedOrder) -> None:
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled: z brings it back")


def _change(host: Host, order: BookedOrder, change: Callable[[Book], Book]) -> Book:
    book = host.ordering.change_book(change)
    host.ordering.changed_orders.append(order)
    return book
