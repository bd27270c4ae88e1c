"""`creditlot order`."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import click

from engine.joint import MOST_DAYS
from profiles.errors import InputError
from profiles.importers.stock import Stocktake
from profiles.shop import actions, placing
from profiles.shop.orders import BookedOrder
from profiles.shop.planning import Planning
from profiles.shop.supplier_plan import SupplierPlan
from profiles.storage.disk.locations import user_path
from profiles.storage.profile_file import Stored
from profiles.values.counts import read_count
from tui.cli import options
from tui.cli.dated_options import budget_option, by_row, days_option
from tui.cli.doubts import ask_about_counts, can_ask, count_notices
from tui.cli.session import Session, complain
from tui.cli.stock_input import stock_sheet_options, take_stock
from tui.purchase_order import buyer_in, write_purchase_order
from tui.render.orders.alerts import alerts, clash_words
from tui.render.orders.as_json import plan_json
from tui.render.orders.book_words import later_prices_warning, limit_warning
from tui.render.orders.report import order_report, warning_lines
from tui.render.orders.stock import stocktake_warnings
from tui.render.orders.words import Wording, cut_words, placed_line


@click.command()
@options.profile_argument
@click.option("--stock", "source", metavar="SHEET", help="Counts, in place of the order book's.")
@days_option
@click.option(
    "--fix", "held", metavar="ITEM=UNITS", multiple=True, help="Hold a line of the next order."
)
@budget_option("the next order")
@click.option("--no-top-up", is_flag=True, help="Buy only what is needed, at the tier it reaches.")
@click.option("--steps", is_flag=True, help="Say how each order was chosen.")
@click.option(
    "-o", "--output", metavar="FILE", help="A purchase order: .xlsx, .csv, .txt or .html."
)
@options.date_option("--place", "Record the order for this delivery date as placed.")
@options.date_option("--for", "With -o: the order for this delivery date, placed or not.", "chosen")
@click.option("--replan", is_flag=True, help="With --place: today's plan, not what was exported.")
@options.json_option
@stock_sheet_options
@click.pass_obj
def order(
    session: Session,
    /,
    name: str,
    source: str | None,
    days: int,
    held: Sequence[str],
    budget: float | None,
    no_top_up: bool,
    steps: bool,
    output: str | None,
    place: date | None,
    chosen: date | None,
    replan: bool,
    after_delivery: bool | None,
    **reading: Any,
) -> None:
    """Plan all of a supplier's items together, on real dates.

    Nothing is ordered without --place, which takes the order as -o wrote it, if it did. A stock
    sheet has each item's name or code and On hand, and may have Expires, On order and Arrives.
    """
    if chosen and (place or not output):
        raise InputError("--for picks the order that -o writes: give -o FILE, and no --place")
    if replan and not place:
        raise InputError("--replan goes with --place DATE")
    stored, today = session.open(name), session.today
    profile = stored.profile
    if not profile.items:
        raise InputError(f"{profile.name} has no items yet: add one in the app, or import a sheet")
    account, units = session.account(stored), by_row(held, profile, "--fix", read_count)
    fixes = {profile.items[row].name: quantity for row, quantity in units.items()}
    taken = take_stock(session, source, account, **reading) if source else Stocktake()
    complain(*stocktake_warnings(taken, 50))
    is_doubtful = bool(taken.bad_rows or (source and not taken.counts))
    if is_doubtful and (place or output):
        raise InputError("the stock sheet was not all read, so nothing was placed or written")
    if output and source and user_path(output).resolve() == user_path(source).resolve():
        raise InputError(f"{output} is the stock sheet: give the order another name")
    account.shop.reach(place or chosen or date.max)
    if place:
        account.book.require_free(place)
    if delivery := place or chosen:
        days = min(max(days, (delivery - today).days + 1), MOST_DAYS)
    counts, after = taken.counts, after_delivery
    if not session.as_json and can_ask(counts):
        counts, after = ask_about_counts(session, account, counts, after)
        account = session.account(stored)
    tried = actions.count(account, counts, after)
    planned = Planning(account, days, fixes, top_up=not no_top_up).plan(budget)
    notices = list(count_notices(account, planned.shelves, tried, None))
    done: list[str] = []
    if output or place:
        if place:
            replan = replan or placing.is_overruled(planned, place, budget)
        else:
            replan = any(chosen in (None, each.delivery) for each in planned.plan.shown)
        going = placing.order_to_send(planned, stored.path.stem, delivery, replan=replan)
        if budget is not None and going.agreed.total > budget:
            raise InputError(
                f"the order for {going.delivery} is over the budget, which caps only the next one"
            )
        done += _changes(planned, going, is_placing=bool(place))
        if output:
            done.append(_export(session, stored, planned, going, output, is_placing=bool(place)))
        if place:
            with session.recording(stored) as account:
                actions.count(account, counts, after)
                actions.place(account, going, planned.book)
            too = " The stock sheet's counts are recorded too." if counts else ""
            done.append(f"{placed_line(going, Wording.of(planned))} It is {going.number}.{too}")
        if place and not placing.is_planned(planned, going):  # the plan shown must follow it
            planned = Planning(account, days, top_up=not no_top_up).plan()
        sent = tuple(each for each in planned.book.sent if each.delivery != going.delivery)
        planned = replace(planned, book=replace(planned.book, sent=sent))
    if session.as_json:
        warnings = [*stocktake_warnings(taken, None), *notices]
        sys.stdout.writelines(plan_json(planned, warnings, steps=steps))
    elif delivery:
        wording, cut = Wording.of(planned), planned.plan.cut
        cuts = [cut_words(cut, wording)] if cut else []
        session.show(*warning_lines([*cuts, *alerts(planned, wording)]))
    else:
        session.show(*order_report(planned, steps=steps))
    complain(*notices)
    session.tell(*done)
    for clash in planned.plan.clashes:
        complain(clash_words(clash, planned, Wording.of(planned, for_programs=True)))
    sys.exit(1 if planned.plan.clashes or is_doubtful else 0)


def _changes(planned: SupplierPlan, order: BookedOrder, *, is_placing: bool) -> Iterator[str]:
    """Where the order is not what was sent before, or not what is planned now."""
    sent, is_planned = planned.book.sent_for(order.delivery), placing.is_planned(planned, order)
    if sent and sent != order:
        yield f"{order.number} replaces {sent.number}: if that was sent, tell the supplier."
    elif sent and not is_planned:
        yield f"This is the order as it was exported on {sent.ordered}, not today's plan."
    next_order = planned.plan.next_order
    is_warned_of = is_planned and next_order and next_order.delivery == order.delivery
    if is_placing and not is_warned_of:
        yield from limit_warning(planned, order.delivery, order.agreed.total, Wording.of(planned))
    for each in planned.plan.shown[1:]:
        if each.delivery == order.delivery and order.ordered == planned.today:
            yield from later_prices_warning(planned, each, Wording.of(planned))


def _export(
    session: Session,
    stored: Stored,
    planned: SupplierPlan,
    order: BookedOrder,
    output: str,
    *,
    is_placing: bool,
) -> str:
    write = partial(write_purchase_order, user_path(output), buyer=buyer_in(session.library.folder))
    try:
        placing.export(session.recording(stored), planned, order, write)
    except placing.NotRecorded as error:
        complain(error)
    wrote = f"Wrote purchase order {order.number} to {output}."
    if is_placing or planned.book.placed_for(order.delivery):
        return wrote
    return f"{wrote} To record it, run the same command with --place {order.delivery}."
