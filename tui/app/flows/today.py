"""Doing what Today lists. A supplier's task opens that supplier, and runs its flow from Orders."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from profiles.shop import actions, undoing
from profiles.shop.agenda import Agenda, Offer, SharedItem, left_to_others
from profiles.shop.agenda_cache import AgendaSource
from profiles.shop.book import Owed
from profiles.shop.order_draft import read_budget
from profiles.shop.to_do import FirstCount, Load, Match, Pay, Place, Receive, Recount, ToDo
from profiles.values.numbers import plain
from tui.app.actions import TAB_ACTIONS
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.progress import ProgressDialog, ReportProgress
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.host import Host, flow_named
from tui.render.figures import Money, counted
from tui.render.orders.agenda import cut_lines
from tui.render.text import some

Undo: TypeAlias = Callable[[], object]


class Budget(NamedTuple):
    """For all the orders that are placed on one day."""

    text: str
    day: date
    agenda: Agenda


async def show(host: Host) -> None:
    await host.show_tab("today")


async def do(host: Host, task: ToDo, agenda: Agenda) -> Undo | None:
    match task:
        case Load():
            await flow_named("loading.load_file")(host)
        case Receive():
            await on_order(host, task, "receive")
        case Place(vendor) if await _open(host, vendor.path, agenda=agenda):
            await _place(host, task)
        case FirstCount(vendor) if await _open(host, vendor.path, agenda=agenda):
            await host.press("orders", next(a for a in TAB_ACTIONS["orders"] if a.does == "count"))
        case Pay(vendor, order, payment):
            return await pay(host, [(vendor.path, (order, payment))])
        case Match():
            await flow_named("recipes.match_labels")(host)
        case Recount(product):
            await flow_named("shelf.take")(host, product, is_waste=False)
    return None


async def on_order(host: Host, task: Receive | Pay, flow: str) -> None:
    if await _open(host, task.vendor.path, _order_key(task)):
        await flow_named(f"placed_orders.{flow}")(host)


async def open_orders(host: Host, path: Path, agenda: Agenda, key: str = "") -> None:
    if await _open(host, path, key, agenda):
        await host.show_tab("orders")
        _tell_what_is_left_out(host)


async def open_task(host: Host, task: Receive | Place | FirstCount | Pay, agenda: Agenda) -> None:
    await open_orders(host, task.vendor.path, agenda, _order_key(task))
    if isinstance(task, Place) and task.is_capped and host.tab == "orders":
        host.ordering.type_budget(plain(task.amount))


def _order_key(task: ToDo) -> str:
    """Of the placed order that it is about, if any."""
    if isinstance(task, Receive):
        return task.orders[0].key
    return task.order.key if isinstance(task, Pay) else ""


async def pay(host: Host, bills: Sequence[tuple[Path, Owed]]) -> Undo:
    """All of them, or none."""
    folder, by_path = host.library.shop(), defaultdict(list)
    for path, owed in bills:
        by_path[path].append(owed)
    with folder.recording(host.today) as shop:
        for path, its in by_path.items():
            actions.pay(shop.account(path), its)
        numbers = [entry.number for entry in shop.new]

    def undo() -> None:
        with folder.recording(host.today) as shop:
            undoing.undo(shop, numbers)

    order, payment = bills[0][1]
    one = f"{Money(order.currency)(payment.amount)} for {order.key}"
    host.tell(
        f"Marked {counted(len(bills), 'payment') if bills[1:] else one} as paid. z undoes it."
    )
    return undo


async def keep(host: Host, item: SharedItem, kept: Offer) -> Undo:
    def set_others(*, active: bool) -> None:
        for offer in item.offers:
            if offer.vendor != kept.vendor:
                host.library.set_active(offer.vendor.path, offer.item.name, active=active)
        host.editor.follow_file(host.library)

    set_others(active=False)
    host.tell(f"{item.name} is now ordered from {kept.vendor.name} alone.")
    return partial(set_others, active=True)


async def ask_for_budget(host: Host, source: AgendaSource, was: Budget | None) -> Budget | None:
    def read(text: str) -> tuple[str, float | None]:
        return text, read_budget(text) if text else None

    how = "The most to pay for them all, with tax, deposits and freight. Blank is no cap."
    question = Question("Budget", how, was.text if was else "")
    typed = await host.ask(Prompt("Cap the orders still to place today", [question], read))
    if typed is None:
        return was
    if (amount := typed[1]) is None:
        return None

    def share(report: ReportProgress) -> Agenda:
        return source._replace(days=1).within(amount, partial(report, "Planning"))

    if (agenda := await host.ask(ProgressDialog("Sharing the budget", share))) is None:
        return was
    cuts = [*cut_lines(agenda, host.today)] or ["Today's orders fit it as they are."]
    if await host.ask(Choice("Within the budget", cuts, {"k": "Keep to it"})):
        return Budget(typed[0], source.today, agenda)
    return was


async def undo_last(host: Host) -> None:
    host.ordering.page = 0
    await flow_named("placed_orders.undo")(host)


async def _place(host: Host, task: Place) -> None:
    """What Today sets for the order is kept only if the planner opens it."""
    ordering = host.ordering
    if task.is_capped:
        ordering.type_budget(plain(task.amount))
    try:
        await flow_named("orders.place")(host)
    finally:
        if host.tab == "today":
            ordering.elsewhere = ()
            if task.is_capped:
                ordering.type_budget("")
    _tell_what_is_left_out(host)


def _tell_what_is_left_out(host: Host) -> None:
    if elsewhere := host.ordering.elsewhere:
        host.tell(f"Left to a cheaper supplier, unless you set its line: {some(elsewhere, 5)}.")


async def _open(host: Host, path: Path, key: str = "", agenda: Agenda | None = None) -> bool:
    """At that placed order, or else at the next, without what the agenda buys elsewhere."""
    if path != host.editor.stored.path:
        await flow_named("suppliers.switch_to")(host, path)
    if path != host.editor.stored.path:
        return False
    host.ordering.elsewhere = left_to_others(agenda.shared_items if agenda else ()).get(
        path.name, ()
    )
    host.ordering.page = key or 0
    return True
