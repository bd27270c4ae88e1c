"""`creditlot event`."""

from collections.abc import Sequence
from datetime import date

import click

from profiles.errors import InputError, at
from profiles.shop import calendar
from profiles.supplier.events import EVENT_FIELDS
from tui.cli import options
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.render.calendar import HEADERS, event_row, event_warnings, events_json
from tui.render.figures import Dates
from tui.render.json_parts import json_text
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
    as_json: bool,
) -> None:
    """Note a festival, a promotion or a day shut, for the whole shop.

    A day shut takes no delivery either. With no DATE, it lists the events; `undo` removes one.
    """
    if bool(first) != bool(demand) or ((until or items) and not first):
        raise InputError("give both a DATE and --demand, such as +50% or -100%")
    warnings = []
    if first and demand:
        with at("--demand"):
            change = EVENT_FIELDS["demand"].read(demand)
        with session.library.shop().recording(session.today) as shop:
            warnings = list(
                event_warnings(calendar.foresee(shop, first, until or first, change, items))
            )
    else:
        shop = session.shop()
    events = calendar.coming(shop)
    if as_json:
        print(json_text(events_json(events, session.today, warnings)))
    else:
        rows = [(str(number), *event_row(each, Dates(session.today))) for number, each in events]
        session.show(FigureTable("Entry", *HEADERS, rows=rows) if rows else "No event is to come.")
    for line in warnings:
        complain(line)
