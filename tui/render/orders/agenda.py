"""What is due across the library: orders to place, and bills by week."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from rich.console import Group, RenderableType

from profiles.shop.agenda import Agenda, Offer, SharedItem, ToPay
from profiles.values.numbers import plain
from tui.render import figures
from tui.render.advice import for_app
from tui.render.figures import Dates, Money
from tui.render.orders.words import Wording, cut_words
from tui.render.tables import FigureTable
from tui.render.text import QUIET, WARNING, bar, heading, listed, say, shortened

ORDER_HEADERS = ("<Supplier", "Place by", "Delivery", "Invoice", "<")
BILL_HEADERS = ("<Supplier", "Pay by", "Status", "Amount", "<")
SHARED_HEADERS = ("<Item", "<Supplier", "Price", "<")
_LONG_OVERDUE = timedelta(30)
_MOST_OLD_BILLS, _MOST_PROBLEMS = 5, 2


class Row(NamedTuple):
    cells: tuple[str, ...]
    path: Path | None = None  # of the supplier; None for a total
    bills: tuple[ToPay, ...] = ()
    offer: Offer | None = None


def agenda_report(agenda: Agenda, today: date, days: int) -> Iterator[RenderableType]:
    yield heading(f"Orders to place in the next {figures.days(days)}")
    yield _table(ORDER_HEADERS, order_rows(agenda, today)) if agenda.orders else "None."
    yield from map(say, cut_lines(agenda, today))
    first = {order.vendor: order for order in reversed(agenda.orders)}
    for order in filter(None, (first.get(each.vendor) for each in agenda.cuts)):
        flags = f"{shlex.quote(order.vendor.path.stem)} --budget {plain(order.amount)}"
        yield say(f"{order.vendor.name}'s next order: creditlot order {flags}", style=QUIET)
    yield from ("", heading("Bills"))
    yield _table(BILL_HEADERS, bill_rows(agenda, today, days)) if agenda.bills else "None."


def cut_lines(agenda: Agenda, today: date | None) -> Iterator[str]:
    """What a budget takes from each supplier. With no day, it is for a program."""
    for vendor, currency, cut in agenda.cuts:
        wording = Wording(Money(currency), Dates(today), 5 if today else None)
        yield f"{vendor.name}: {cut_words(cut, wording)}"


def titles(agenda: Agenda, today: date) -> Iterator[str]:
    """Of the lists that the app shows."""
    overdue = sum(bill.pay_by < today for bill in agenda.bills)
    yield f"Orders ({len(agenda.orders):,})"
    yield f"Bills ({len(agenda.bills):,}{f', {overdue:,} overdue' * bool(overdue)})"
    if agenda.shared_items:
        yield f"Several suppliers ({len(agenda.shared_items):,})"


def status(agenda: Agenda, suppliers: int, unplanned: int) -> RenderableType:
    if unplanned:
        done = suppliers - unplanned
        return say(f"Planning {bar(done / suppliers)} {done} of {suppliers}", style=QUIET)
    if not (problems := list(dict.fromkeys(map(for_app, agenda.problems)))):
        planned = f"{figures.counted(suppliers, 'supplier')} planned."
        return say(planned if suppliers else "You have no suppliers yet: n adds one.", style=QUIET)
    if more := len(problems[_MOST_PROBLEMS:]):
        problems[_MOST_PROBLEMS:] = [f"And {more}: `creditlot due` names all."]
    return Group(*(say(f"! {problem}", style=WARNING) for problem in problems))


def order_rows(agenda: Agenda, today: date) -> Iterator[Row]:
    day = Dates(today)
    for order in agenda.orders:
        when = day.near(order.place_by), day.near(order.delivery)
        note = "stock not counted" if order.uncounted else ""
        note = "over the credit limit" if order.is_over_limit else note
        amount = Money(order.currency)(order.amount)
        yield Row((order.vendor.name, *when, amount, note), order.vendor.path)


def bill_rows(agenda: Agenda, today: date, days: int) -> Iterator[Row]:
    """Past the days asked for, only placed orders are known, so they get one total."""
    day, end = Dates(today), today + timedelta(days)

    def period(bill: ToPay) -> str:
        if bill.pay_by < today:
            return "Overdue"
        monday = bill.pay_by - timedelta(bill.pay_by.weekday())
        return f"Week of {day(monday).removeprefix('Mon ')}" if bill.pay_by < end else "Later"

    for name, bills in groupby(agenda.bills, period):
        alike = list(bills)
        summed = list(_long_overdue(alike, today))
        yield from summed
        hidden = {id(bill) for row in summed for bill in row.bills}
        for bill in (each for each in alike if id(each) not in hidden):
            money, status = Money(bill.currency), "placed" if bill.order else "planned"
            status = "overdue" if bill.pay_by < today else status
            status = "credit" if bill.amount < 0 else status
            invoice = bill.order.invoice_number if bill.order else ""
            note = f"invoice {shortened(invoice, 16)}" if invoice else f"for {day(bill.delivery)}"
            if bill.early_discount:
                note = f"last day for {money(bill.early_discount)} off"
            elif bill.instalments > 1:
                note += f", {bill.instalment} of {bill.instalments}"
            cells = bill.vendor.name, day.near(bill.pay_by), status, money(bill.amount), note
            yield Row(cells, bill.vendor.path, (bill,))
        yield from _totals(name, alike)


def _long_overdue(bills: list[ToPay], today: date) -> Iterator[Row]:
    """One row for a supplier that has many, as when nobody marks bills as paid."""
    by_vendor = defaultdict(list)
    for bill in bills:
        if bill.pay_by < today - _LONG_OVERDUE:
            by_vendor[bill.vendor, bill.currency].append(bill)
    for (vendor, currency), old in by_vendor.items():
        if len(old) > _MOST_OLD_BILLS:
            total, last = Money(currency)(sum(bill.amount for bill in old)), old[-1].pay_by
            cells = vendor.name, Dates(today)(last), "overdue", total, f"{len(old):,} old bills"
            yield Row(cells, vendor.path, tuple(old))


def shared_rows(agenda: Agenda) -> Iterator[Row]:
    for name, offers in agenda.shared_items:
        for offer in offers:
            cells = (
                name,
                offer.vendor.name,
                Money(offer.currency).price(offer.price),
                "ordered here" * offer.is_ordered,
            )
            yield Row(cells, offer.vendor.path, offer=offer)


def shared_item_warnings(shared: Sequence[SharedItem], most: int | None) -> Iterator[str]:
    for name, offers in shared[:most]:
        chosen = [offer.vendor.name for offer in offers if offer.is_ordered]
        prices = listed(
            [
                f"{offer.vendor.name} ({Money(offer.currency).price(offer.price)})"
                for offer in offers
            ]
        )
        if chosen[1:]:
            each = "each of" if chosen[2:] else "both"
            yield f"{name} is ordered from {each} {listed(chosen)}, since its stock is kept apart."
        else:
            yield f"{name} is sold by {prices}, and is ordered from {chosen[0]} alone."
    if most and shared[most:]:
        yield f"{figures.counted(len(shared) - most, 'more item')} likewise."


def _totals(name: str, bills: list[ToPay]) -> Iterator[Row]:
    """One for each currency, since nothing is converted."""
    by_currency = defaultdict(list)
    for bill in bills:
        by_currency[bill.currency.strip()].append(bill)
    for currency, alike in by_currency.items():
        money, placed = Money(currency), [bill.amount for bill in alike if bill.order]
        part = f"{money(sum(placed))} placed" if 0 < len(placed) < len(alike) else ""
        yield Row((name, "", "total", money(sum(bill.amount for bill in alike)), part))


def _table(headers: tuple[str, ...], rows: Iterable[Row]) -> FigureTable:
    table = FigureTable(*headers)
    for row in rows:
        table.add(*row.cells, style="" if row.path else "bold")
    return table
