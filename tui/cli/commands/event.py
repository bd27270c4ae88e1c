"""`creditlot event`."""

from collections.abc import Sequence
from datetime import date

import click

from profiles.errors import InputError, at
from profiles.shop import calendar
from profiles.shop.orders import BookedOrder
from profiles.supplier.events import EVENT_FIELDS
from tui.cli import options
from tui.cli.session import Session, complain
from tui.render.calendar import HEADERS, event_row, event_warnings, events_json
from tui.render.figures import Dates
from tui.render.tables import FigureTable


@click.command()
@click.argument("first", metavar="[DATE]", required=False, type=options.read_date)
@options.date_option("--until", "Its last day, if it has several.")
@click.option("--demand", metavar="CHANGE", help="With its sign: +50%, or -100% for a day shut.")
@click.option("--item", "items", metavar="ITEM", multiple=True, help="Only this; repeatable.")
@options.json_option
@click.pass_obj
def event(
    session: Session,
    first: date | None,
    until: date | None,
    demand: str | None,
    items: Sequence[str],
) -> None:
    """Note a festival, a promotion or a day shut, for the whole shop.

    A day shut takes no delivery either. With no DATE, it lists the events; `undo` removes one.
    """
    if bool(first) != bool(demand) or ((until or items) and not first):
        raise InputError("give both a DATE and --demand, such as +50% or -100%")
    clashing: Sequence[BookedOrder] = ()
    if first and demand:
        with at("--demand"):
            change = EVENT_FIELDS["demand"].read(demand)
        with session.recording_shop() as shop:
            clashing = calendar.foresee(shop, first, until or first, change, items)
    else:
        shop = session.shop()
    events, warnings = calendar.coming(shop), list(event_warnings(clashing))
    rows = [(str(number), *event_row(each, Dates(session.today))) for number, each in events]
    shown = FigureTable("Entry", *HEADERS, rows=rows) if rows else "No event is to come."
    session.answer(events_json(events, session.today, warnings), [shown])
    complain(*warnings)
