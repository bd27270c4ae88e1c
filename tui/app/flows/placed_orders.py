"""What is done with a placed order: receiving, paying, correcting, cancelling, and undoing."""

from collections.abc import Sequence
from functools import partial

from profiles.errors import InputError
from profiles.shop import actions, undoing
from profiles.shop.entries import OfAnOrder
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.shop import Account
from profiles.values.counts import read_count
from profiles.values.dates import date_near
from profiles.values.numbers import plain
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.orders import announce, shown_page
from tui.app.flows.shelf import take_back
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render.figures import Dates, Money, exactly, units
from tui.render.log import LogLine
from tui.render.orders.book_words import payment_words, receipt_words
from tui.render.orders.to_do import bills_due
from tui.render.text import say

_UNDO = "Press z to undo."


async def receive(host: Host) -> None:
    """It came whole. It asks only about a delivery that was not due today."""
    orders, today, day = await _awaited(host), host.today, Dates(host.today)
    order, came = orders[0], today
    if order.delivery != today:
        options = {"g": "It came today, whole"}
        if order.delivery < today:
            options["d"] = f"It came whole on its day, {day(order.delivery)}"
        text = say(f"{order.key} is for {day(order.delivery)}.")
        answer = await host.ask(Choice("Has it come?", text, options | {"n": "Not yet"}))
        if answer not in options:
            return
        came = today if answer == "g" else order.delivery
    with host.ordering.recording() as account:
        actions.receive(account, orders, came)
    await _tell_of(host, account, orders)


async def receive_short(host: Host) -> None:
    orders, today = await _awaited(host), host.today
    ordered: dict[BookedLine, float] = {}  # all that is due of an item, under its first line
    for line in (line for order in orders for line in order.lines):
        first = next((each for each in ordered if each.listing == line.listing), line)
        ordered[first] = ordered.get(first, 0) + line.quantity
    if (got := await _ask_what_came(host, orders[0].key, ordered)) is None:
        return
    questions = [Question("Came on", "Its stock and its credit start on that day.", str(today))]
    if any(units < ordered[line] for line, units in got.items()):
        rest = Question("The rest comes on", "For a backorder. Blank: the rest is not coming.")
        questions.insert(0, rest)

    def record(*texts: str) -> Account:
        rest = date_near(texts[0], today) if texts[1:] and texts[0] else None
        with host.ordering.recording() as account:
            actions.receive(account, orders, date_near(texts[-1], today), got, rest)
        return account

    if account := await host.ask(Prompt(f"Receive {orders[0].key}", questions, record)):
        await _tell_of(host, account, orders)


async def move_delivery(host: Host) -> None:
    orders = await _awaited(host)

    def move(text: str) -> Account:
        with host.ordering.recording() as account:
            actions.move(account, orders, date_near(text, host.today))
        return account

    question = Question("Delivery", "The day that it is now due.", str(orders[0].delivery))
    if account := await host.ask(Prompt(f"Move {orders[0].key}", [question], move)):
        await _tell_of(host, account, orders)


async def pay(host: Host) -> None:
    """The shown order's next payment, or else the first that is due."""
    page, today, day = await shown_page(host), host.today, Dates(host.today)
    book = page.worked.book
    due = [order for order, _ in bills_due(book, today)]
    if not (orders := [page.placed] if page.placed else due or [o for o, _ in book.owed(today)]):
        raise InputError("no bill is waiting to be paid")
    order = orders[0]
    if not (owed := order.bill(today).owed):
        raise InputError(f"{order.key} is paid already")
    if order not in due:
        amount = Money(order.currency)(owed[0].amount)
        text = say(f"{amount} for {order.key} is due on {day(owed[0].pay_by)}.")
        options = {"b": "Yes, it is paid", "n": "Not yet"}
        if await host.ask(Choice("Have you paid it?", text, options)) != "b":
            return
    with host.ordering.recording() as account:
        (paid,) = actions.pay(account, [(order, owed[0])])
    await announce(host, f"{payment_words(paid, today, day)} {_UNDO}")


async def cancel(host: Host) -> None:
    if (order := (await shown_page(host)).placed) is None:
        raise InputError("this order is not placed yet. Press ← for the placed ones")
    _require_standing(order)
    text = f"{order.key} no longer counts as stock or as a bill. Tell the supplier too."
    if await host.confirm("Cancel this order?", text, "Yes, cancel it"):
        with host.ordering.recording() as account:
            actions.cancel(account, order)
        host.ordering.page = 0
        await announce(host, f"Cancelled {order.key}. {_UNDO}")


async def undo(host: Host) -> None:
    """The last thing done to the shown order or, on a planned one, the planner's last entry."""
    page, account = await shown_page(host), host.ordering.account()
    shop = account.shop
    entry = undoing.last_of(account, [page.placed]) if page.placed else undoing.my_last(shop)
    if entry is None:
        raise InputError("nothing was done to this backorder: c cancels it")
    is_slip = isinstance(entry.fact, OfAnOrder) and (page.placed or entry.recorded == host.today)
    text = f"{LogLine.of(entry, shop).text}."
    if is_slip or await host.confirm(f"Take back entry {entry.number}?", text, "Undo it"):
        take_back(host, entry.number)
        await announce(host, host.said)


async def correct_line(host: Host, name: str, text: str | None = None) -> None:
    """What was ordered or, once it is received, what came."""
    page, item = await shown_page(host), host.ordering.item_named(name)
    if (order := page.placed) is None:
        return
    _require_standing(order)
    ordered = next((line for line in order.lines if line.item == name), None)
    if (line := ordered or (BookedLine.of(item, 0.0) if item else None)) is None:
        return

    def correct(typed: str) -> bool:
        with host.ordering.recording() as account:
            actions.correct(account, order, line, read_count(typed, line))
        return True

    was = line.quantity if line.received is None else line.received
    hint = f"What {'came' if order.received else 'was really ordered'}; 0 for none."
    question = Question("Quantity", hint, text or plain(was))
    if await host.ask(Prompt(f"Correct {name}", [question], correct)):
        host.tell(f"Corrected {order.key}, at the prices and terms of the day that it was placed.")


async def _awaited(host: Host) -> list[BookedOrder]:
    """The shown order, or else today's or the nearest to receive, with all else on its truck."""
    page = await shown_page(host)
    book, today = page.worked.book, host.today
    coming = [order for order in book.placed if not order.received and order.delivery > today]
    if not (orders := [page.placed] if page.placed else book.awaited(today) or coming):
        raise InputError("no delivery is expected. For an earlier one, press ← to its order")
    order = orders[0]
    _require_standing(order)
    if order.received:
        raise InputError(f"{order.key} is received already: Enter corrects a line, and z undoes it")
    return book.due_with(order)


async def _ask_what_came(
    host: Host, key: str, ordered: dict[BookedLine, float]
) -> dict[BookedLine, float] | None:
    got: dict[BookedLine, float] = {}
    while True:
        rows: list[tuple[Row, BookedLine | None]] = [(("Done: the rest came whole", "", ""), None)]
        rows += [
            ((n.item, exactly(due), exactly(got.get(n, due))), n) for n, due in ordered.items()
        ]
        title = f"{key}: which line is not as ordered?"
        picked = await host.ask(Picker(title, ("Item", "Ordered", "Came"), rows.copy))
        if picked is None or (line := picked.value) is None:
            return None if picked is None else got
        hint = f"{units(ordered[line], line.unit)} ordered. Type units or cases; 0 for none."
        question = Question("Came", hint, plain(got.get(line, ordered[line])))
        quantity = await host.ask(Prompt(line.item, [question], partial(read_count, item=line)))
        if quantity is not None:
            got[line] = quantity


async def _tell_of(host: Host, account: Account, orders: Sequence[BookedOrder]) -> None:
    said = (receipt_words(account, order, Dates(host.today)) for order in orders)
    await announce(host, " ".join([*said, _UNDO]))


def _require_standing(order: BookedOrder) -> None:
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled: z brings it back")
