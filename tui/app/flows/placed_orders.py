"""What is done with a placed order: receiving, paying, crediting, correcting and cancelling."""

from collections.abc import Sequence
from functools import partial

from profiles.errors import InputError
from profiles.shop import actions, receiving, undoing
from profiles.shop.book import Book
from profiles.shop.entries import OfAnOrder
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.receiving import Billing, read_amount, read_units
from profiles.shop.shop import Account
from profiles.shop.to_do import bills_due
from profiles.values.dates import date_near
from profiles.values.numbers import plain
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.order_lines import answer_to, ask_about, ask_what_came, go_through
from tui.app.flows.orders import announce, shown_page
from tui.app.flows.saving import save
from tui.app.flows.shelf import take_back
from tui.app.host import Host
from tui.render.figures import Dates, Money, exactly
from tui.render.log import LogLine
from tui.render.orders import book_words as words

_UNDO = "Press z to undo."


async def receive(host: Host) -> None:
    """It came whole. It asks only about a delivery that was not due today."""
    orders, today, day = await _awaited(host), host.today, Dates(host.today)
    order, came = orders[0], today
    if order.delivery != today:
        options = {"g": "It came today, whole"}
        if order.delivery < today:
            options["d"] = f"It came whole on its day, {day(order.delivery)}"
        text = f"{order.key} is for {day(order.delivery)}."
        answer = await host.ask(Choice("Has it come?", text, options | {"n": "Not yet"}))
        if answer not in options:
            return
        came = today if answer == "g" else order.delivery
    with host.ordering.recording() as account:
        actions.receive(account, orders, came)
    await _tell_of(host, account, orders)


async def receive_short(host: Host) -> None:
    """It is not as ordered. Once it is received, this takes an invoice that came later."""
    _, shown = await _shown(host)
    orders = [shown] if shown and shown.received else await _awaited(host)
    first, today, ordered = orders[0], host.today, receiving.lines_of(orders)
    came = {n: n.as_came if first.received else n._replace(quantity=q) for n, q in ordered.items()}
    if not first.received and not await ask_what_came(host, orders, came):
        return
    asked = {
        "Came on": ("Its stock starts on that day.", str(today)),
        "Invoice number": ("The supplier's, to find it by. May be blank.", first.invoice_number),
        "Invoice date": ("The credit runs from it. Blank: the day that it came.", ""),
        "Surcharge": ("For fuel or a small order, with no tax on it. May be blank.", ""),
    }
    if first.received:
        del asked["Came on"]
    elif any(came[line].quantity < units for line, units in ordered.items()):
        asked = {"The rest comes on": ("For a backorder. Blank: it is not coming.", "")} | asked

    def record(*answers: str) -> Account:
        texts = dict(zip(asked, answers, strict=True))
        rest, on, dated = (
            answer_to(label, texts.get(label), lambda text: date_near(text, today))
            for label in ("The rest comes on", "Came on", "Invoice date")
        )
        charge = answer_to("Surcharge", texts["Surcharge"], partial(read_amount, is_signed=True))
        billed = Billing(
            {n: now.unit_cost for n, now in came.items() if now.unit_cost != n.as_came.unit_cost},
            {} if charge is None else {"Surcharge": charge},
            texts["Invoice number"],
            dated,
            {line: now.expires for line, now in came.items() if now.expires},
        )
        got = {n: now.quantity for n, now in came.items() if now.quantity != ordered[n]}
        with host.ordering.recording() as account:
            if first.received:
                actions.bill(account, orders, billed._replace(expires={}))
            else:
                actions.receive(account, orders, on or today, got, rest, billed)
        return account

    questions = [Question(label, *rest) for label, rest in asked.items()]
    title = f"{'The invoice for' if first.received else 'Receive'} {first.key}"
    if account := await host.ask(Prompt(title, questions, record)):
        await _tell_of(host, account, orders, offers_prices=not first.received)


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
    order, is_due = await _unpaid(host)
    today, day = host.today, Dates(host.today)
    payment = order.bill(today).owed[0]
    if not is_due:
        amount = Money(order.currency)(abs(payment.amount))
        title, text = "Have you paid it?", f"{amount} for {order.key} is due on {day(payment[0])}."
        options = {"b": "Yes, it is paid", "p": "A part of it", "n": "Not yet"}
        if payment.amount < 0:
            title, text = "Is it settled?", f"The supplier owes you {amount} for {order.key}."
            options = {"b": "Yes: it was paid back, or taken off another bill", "n": "Not yet"}
        answer = await host.ask(Choice(title, text, options))
        if answer != "b":
            return await pay_part(host) if answer == "p" else None
    with host.ordering.recording() as account:
        (paid,) = actions.pay(account, [(order, payment)])
    return await announce(host, f"{words.payment_words(paid, today)} {_UNDO}")


async def pay_part(host: Host) -> None:
    (order, _), today = await _unpaid(host), host.today

    def record(text: str) -> BookedOrder:
        with host.ordering.recording() as account:
            return actions.pay_part(account, [order], read_amount(text))[0]

    question = Question("Paid today", words.owed_words(order, today))
    if paid := await host.ask(Prompt(f"Pay part of {order.key}", [question], record)):
        await announce(host, f"{words.payment_words(paid, today)} {_UNDO}")


async def refund(host: Host) -> None:
    """A credit note for the shown order, or else for the last that came."""
    (book, order), today, account = await _shown(host), host.today, host.ordering.account()
    come = [each for each in book.still_open(today) if each.arrival <= today]
    if (order := order or next(reversed(come), None)) is None:
        raise InputError("no delivery has come lately: for an older one, use `creditlot refund`")
    _require_standing(order)
    kept, back = order.kept(order.refunds), dict[BookedLine, float]()

    def read_back(line: BookedLine, text: str) -> float:
        if (units := read_units(account, line, text)) > line.quantity:
            raise InputError(f"only {exactly(line.quantity)} can go back")
        return units

    async def ask_for(line: BookedLine) -> None:
        hint = f"Of {words.line_words(line, order.currency)}. They go off the shelf today."
        question = Question("Sent back", hint, plain(back[line]) if line in back else "")
        units = await host.ask(Prompt(line.item, [question], partial(read_back, line)))
        back.update({} if units is None else {line: units})

    def cells(line: BookedLine) -> tuple[str, ...]:
        return line.item, exactly(line.quantity), exactly(back[line]) if line in back else ""

    def record(text: str) -> BookedOrder:
        with host.ordering.recording() as now:
            return actions.refund(now, [order], back, answer_to("Amount", text, read_amount))

    title, headers = f"Credit note on {order.key}", ("Item", "Came", "Sent back")
    if await go_through(host, title, headers, "Done: on to the amount", kept, cells, ask_for):
        hint = "The whole credit note, with its tax." + " Blank: as they were billed." * bool(back)
        if credited := await host.ask(Prompt(title, [Question("Amount", hint)], record)):
            await announce(host, f"{words.refund_words(credited, today)} {_UNDO}")


async def cancel(host: Host) -> None:
    if (order := (await _shown(host))[1]) is None:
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
    order = (await _shown(host))[1] if host.tab == "orders" else None
    shop = (account := host.ordering.account()).shop
    entry = undoing.last_of(account, [order]) if order else undoing.my_last(shop)
    if entry is None:
        raise InputError("nothing was done to this backorder: c cancels it")
    is_slip = isinstance(entry.fact, OfAnOrder) and (order or entry.recorded == host.today)
    text = f"{LogLine.of(entry, shop).text}."
    if is_slip or await host.confirm(f"Take back entry {entry.number}?", text, "Undo it"):
        take_back(host, entry.number)
        await announce(host, host.said)


async def correct_line(host: Host, name: str, text: str | None = None) -> None:
    """What was ordered or, once it is received, what came and at what price."""
    (_, order), item = await _shown(host), host.ordering.item_named(name)
    if order is None:
        return
    _require_standing(order)
    ordered = next((line for line in order.lines if line.item == name), None)
    if (line := ordered or (BookedLine.of(item, 0.0) if item else None)) is None:
        return
    if order.received and ordered:
        if (now := await ask_about(host, order, line, line.as_came, text)) is None:
            return
        with host.ordering.recording() as account:
            if now.quantity != line.as_came.quantity:
                actions.correct(account, order, line, now.quantity)
            is_new_price = now.unit_cost != line.as_came.unit_cost
            expires = {line: now.expires} if now.expires and now.expires != line.expires else {}
            billed = Billing({line: now.unit_cost} if is_new_price else {}, expires=expires)
            actions.bill(account, [account.book.current(order)], billed)
        await _tell_of(host, account, [order], offers_prices=is_new_price)
        return

    def correct(typed: str) -> bool:
        with host.ordering.recording() as account:
            actions.correct(account, order, line, read_units(account, line, typed))
        return True

    hint = f"What {'came' if order.received else 'was really ordered'}; 0 for none."
    question = Question("Quantity", hint, text or plain(line.quantity))
    if await host.ask(Prompt(f"Correct {name}", [question], correct)):
        host.tell(f"Corrected {order.key}, at the prices and terms of the day that it was placed.")


async def _shown(host: Host) -> tuple[Book, BookedOrder | None]:
    """The supplier's orders, and the placed one that is shown. Only a page's place needs a plan."""
    if isinstance(key := host.ordering.page, str):
        account = host.ordering.account()
        if (order := account.dealings.orders.get(key)) and order.is_summary:
            account.shop.reach(order.arrival)  # for its own lines
        return (book := account.book), book.by_key.get(key)
    page = await shown_page(host)
    return page.drafted.book, page.placed


async def _awaited(host: Host) -> list[BookedOrder]:
    """The shown order, or else today's or the nearest to receive, with all else on its truck."""
    (book, shown), today = await _shown(host), host.today
    coming = [order for order in book.placed if not order.received and order.delivery > today]
    if not (orders := [shown] if shown else book.awaited(today) or coming):
        raise InputError("no delivery is expected. For an earlier one, press ← to its order")
    order = orders[0]
    _require_standing(order)
    if order.received:
        raise InputError(f"{order.key} is received already: Enter corrects a line, and z undoes it")
    return book.due_with(order)


async def _unpaid(host: Host) -> tuple[BookedOrder, bool]:
    """The shown order, or else the first to pay; and whether it is time to."""
    (book, shown), today = await _shown(host), host.today
    due = [order for order, _ in bills_due(book, today)]
    if not (orders := [shown] if shown else due or [order for order, _ in book.owed(today)]):
        raise InputError("no bill is waiting to be paid")
    if not orders[0].bill(today).owed:
        raise InputError(f"{orders[0].key} is paid already")
    return orders[0], orders[0] in due


async def _tell_of(
    host: Host, account: Account, orders: Sequence[BookedOrder], *, offers_prices: bool = False
) -> None:
    said = [words.receipt_words(account, order) for order in orders] + [_UNDO]
    if offers_prices and (prices := list(receiving.new_prices(account, orders))):
        changes = words.new_prices_words(prices, account.profile.currency)
        options = {"y": "Yes, and save the supplier", "n": "No: it was for this delivery only"}
        text = f"Change {changes} for later orders?"
        if await host.ask(Choice("A new price", text, options)) == "y":
            editor = host.editor
            rows = {editor.edits.names.index(n.name): {"unit_cost": plain(p)} for n, p in prices}
            editor.reshape(editor.edits.with_values(rows))
            said += [f"Changed {changes}."] if await save(host) else []
    await announce(host, " ".join(said))


def _require_standing(order: BookedOrder) -> None:
    if order.cancelled:
        raise InputError(f"{order.key} is cancelled: z brings it back")
