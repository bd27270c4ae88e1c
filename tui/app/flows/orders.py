"""What is done with a planned order: explaining, exporting and placing it."""

from functools import partial
from pathlib import Path

from rich.console import Group, RenderableType

from profiles.errors import InputError
from profiles.shop import actions, placing
from profiles.shop.order_draft import read_budget
from profiles.shop.orders import BookedOrder
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.counting import ask_about_counts, record_typed
from tui.app.flows.exchange import ask_where_to_write
from tui.app.flows.saving import save
from tui.app.host import Host
from tui.purchase_order import buyer_in, write_buyer, write_purchase_order
from tui.render import figures
from tui.render.advice import for_app
from tui.render.orders.alerts import shelf_life_warning
from tui.render.orders.book_words import limit_warning
from tui.render.orders.page import OrderPage
from tui.render.orders.to_do import lines_table
from tui.render.text import WARNING, say

_EXPORTS = (".xlsx", ".html", ".csv", ".txt")
_MOST_WARNINGS = 2
_BUYER_LINES = ("Name", "Address", "Town", "Phone or email")


async def shown_page(host: Host) -> OrderPage:
    """It waits for an up-to-date plan, so that nothing is done with a stale one."""
    ordering = host.ordering
    await host.holding_keys(ordering.plan())
    if ordering.drafted is None:
        raise InputError(ordering.problem)
    return OrderPage(ordering.drafted, ordering.page)


async def announce(host: Host, message: str) -> None:
    """Say at once what was recorded. Keys wait for the new plan, since they act on its pages."""
    host.tell(message)
    host.redraw()
    if host.tab == "orders":
        await host.holding_keys(host.ordering.plan())


async def explain(host: Host) -> None:
    page = await shown_page(host)
    await host.ask(Choice(page.answer(70), page.why()))


async def explain_line(host: Host, name: str) -> None:
    await host.ask(Choice(name, (await shown_page(host)).why_line(name)))


async def drop_top_up(host: Host, name: str) -> None:
    text = f"{name} helps the order to a better tier. Without it:"
    options = {"t": "Top up with other lines, if that pays", "n": "Buy only what is needed"}
    if choice := await host.ask(Choice(f"Drop {name}", text, options)):
        host.ordering.set_top_up(is_on=choice == "t")
        host.ordering.type_line(name, "0")


async def set_budget(host: Host) -> None:
    def accept(text: str) -> str:
        if text:
            read_budget(text)
        return text

    was = host.ordering.draft.budget
    how = "The most to pay, with tax, deposits and freight. Leave it blank for no cap."
    question = Question("Budget", how, was.text if was else "")
    if (text := await host.ask(Prompt("Cap the next order", [question], accept))) is not None:
        host.ordering.type_budget(text)
        host.ordering.page = 0


async def switch_top_up(host: Host) -> None:
    is_on = bool(host.ordering.draft.no_top_up)
    host.ordering.set_top_up(is_on=is_on)
    host.tell(
        "Orders are topped up where that pays." if is_on else "Only what is needed is bought."
    )


async def place(host: Host) -> None:
    """From Today, where the order is not on screen, it is shown first, and may be exported too."""
    ordering = host.ordering
    if not await _saved(host):
        return
    seen, page = ordering.drafted if host.tab == "orders" else None, await shown_page(host)
    if seen and seen.book.placements != page.drafted.book.placements:
        raise InputError("someone has just placed an order here: look at the new plan")
    if page.placed:
        raise InputError("this order is placed already. Press → for the next one")
    if page.drafted.planned.doubts:  # an answer may change the order
        if ordering.typed_counts:
            await record_typed(host)
        else:
            await ask_about_counts(host, ordering.shop, ordering.account())
        page = await shown_page(host)
    answer, order = await _confirmed(host, page)
    wrote = await _export(host, page, order) if answer == "e" else []
    if answer == "o":
        await host.show_tab("orders")
    elif wrote or answer in ("p", "n"):
        with ordering.recording() as account:
            counts = actions.count(account, ordering.typed_counts)
            actions.place(account, order, page.drafted.book)
        ordering.forget_counts({count.item for count in counts})
        ordering.drop_changes()
        ordering.page = order.key
        step = "→ for the next order" if order in page.drafted.book.sent else "e to export it"
        after = wrote or [f"Press {step}." if host.tab == "orders" else "Press z to undo."]
        await announce(host, " ".join([f"Placed {order.number}.", *after]))


async def export(host: Host) -> None:
    if not (await shown_page(host)).placed and not await _saved(host):
        return
    page = await shown_page(host)
    then = "" if page.placed else "Once it is sent, p records it as placed."
    if notes := await _export(host, page, page.placed or _as_planned(host, page), then):
        host.tell("  ".join(notes))


async def _export(host: Host, page: OrderPage, order: BookedOrder, then: str = "") -> list[str]:
    """What to say of it; nothing, if it is given up."""
    buyer, notes = buyer_in(host.library.folder), [then] if then else []

    def write(path: Path) -> None:
        write_file = partial(write_purchase_order, path, buyer=buyer)
        try:
            placing.export(host.ordering.recording(), page.drafted.planned, order, write_file)
        except placing.NotRecorded as error:
            notes[:] = [f"{for_app(error)}."]

    path = await ask_where_to_write(host, "this purchase order", order.key, _EXPORTS, write)
    if not buyer:
        notes.append("To put your name on it, press ^p and type: address.")
    return [f"Wrote {path}", *notes] if path else []


async def edit_buyer(host: Host) -> None:
    lines = buyer_in(host.library.folder)
    labels = [*_BUYER_LINES, *["More"] * max(len(lines) - len(_BUYER_LINES), 1)]
    texts = [*lines, *[""] * (len(labels) - len(lines))]
    questions = [
        Question(label, "A blank line is left out.", text)
        for label, text in zip(labels, texts, strict=True)
    ]

    def keep(*typed: str) -> bool:
        write_buyer(host.library.folder, typed)
        return True

    note = "These lines head every purchase order from this library."
    if await host.ask(Prompt("Your name and address", questions, keep, note)):
        host.tell("Saved your name and address.")


async def _confirmed(host: Host, page: OrderPage) -> tuple[str | None, BookedOrder]:
    """An order that was exported comes before the plan's, since the supplier may have it."""
    planned, wording = page.drafted.planned, page.wording
    sent = planned.book.sent_for(page.planned.delivery) if page.planned else None
    sent = sent or next(iter(planned.book.awaiting_placing(planned.today)), None)
    orders = {"p": sent or _as_planned(host, page)}
    options = {"p": "Place it"}
    text = [say(_summary(orders["p"], page))]
    if sent and page.planned and (fresh := _as_planned(host, page)) != sent:
        orders["n"] = fresh
        options = {
            "p": "Place the exported order",
            "n": "Place the new one instead, and tell the supplier",
        }
        text = [
            say(f"Exported {wording.on(sent.ordered)}: {_summary(sent, page)}"),
            say(f"The plan now: {_summary(fresh, page)}"),
        ]
    if sent:
        options["f"] = "Forget the exported order: it was not sent"
    elif host.tab != "orders":
        options = {"e": "Export it for you to send, and place it", "p": "Place it, with no export"}
    else:
        text.append(say("It is recorded as on its way; e exports it, for you to send."))
    first = orders["p"]
    warnings = list(limit_warning(planned, first.delivery, first.agreed.total, wording))
    if page.planned and (not sent or "n" not in orders):
        warnings += shelf_life_warning(planned, [page.planned], wording)
    if page.index:
        warnings.append("An earlier order is not placed yet.")
    title, lines = "Place this order?", list[RenderableType]()
    if host.tab != "orders":
        title, lines = f"Order from {first.supplier}", ["", lines_table(first)]
        warnings = list(dict.fromkeys([*warnings, *page.warnings[:_MOST_WARNINGS]]))
        options["o"] = "Open it, to read why or to change it"
    text += [say(f"! {warning}", style=WARNING) for warning in warnings]
    answer = await host.ask(Choice(title, Group(*text, *lines), options | {"c": "Not yet"}))
    if sent and answer in ("f", "n"):
        with host.ordering.recording() as account:
            actions.withdraw(account, sent)
        host.tell(f"{sent.number} will not be placed. If the supplier has it, tell them.")
    return answer, orders.get(answer or "p", first)


def _summary(order: BookedOrder, page: OrderPage) -> str:
    lines, total = figures.counted(len(order.lines), "line"), order.agreed.total
    day, money = page.wording.day, figures.Money(order.currency)
    return f"{order.number} for {day(order.delivery)}, {lines}, {money(total)}."


async def _saved(host: Host) -> bool:
    """An order goes out on the prices that everyone has, and a save takes in colleagues' too."""
    if host.editor.dirty:
        text = "An order is made from the supplier's saved items, prices and terms."
        options = {"s": "Save them", "c": "Not now"}
        if await host.ask(Choice("Save your changes first?", text, options)) == "s":
            await save(host)
    return not host.editor.dirty


def _as_planned(host: Host, page: OrderPage) -> BookedOrder:
    ordering = host.ordering
    if page.planned is None:
        raise InputError("there is no order to send")
    for name, why in page.drafted.refused.items():
        raise InputError(f"fix your line of {name} first, or press r to drop your changes: {why}")
    readable = {count.item for count in ordering.typed_counts}
    for name in (ordering.draft.counts.keys() & set(host.editor.edits.names)) - readable:
        raise InputError(f"the count of {name} cannot be read: press u and fix it first")
    delivery = page.planned.delivery
    return placing.order_to_send(page.drafted.planned, ordering.path.stem, delivery, replan=True)
