"""`creditlot due`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from profiles.errors import InputError, at
from profiles.shop.agenda import Agenda, stray_books, suppliers_in_use, with_active
from profiles.shop.agenda_cache import AgendaSource
from profiles.supplier.matching import folded
from tui.cli import options
from tui.cli.dated_options import days_option
from tui.cli.messages import complain
from tui.cli.session import Session
from tui.cli.sheet_input import progress_bar
from tui.render.json_parts import json_text
from tui.render.orders.agenda import agenda_report, shared_item_warnings
from tui.render.orders.book_json import agenda_json
from tui.render.orders.report import warning_lines

_MANY_SUPPLIERS = 5


@click.command()
@days_option
@click.option(
    "--keep",
    metavar="ITEM=PROFILE",
    multiple=True,
    help="Order an item from this supplier alone: the others make it inactive.",
)
@options.json_option
@click.pass_obj
def due(session: Session, days: int, keep: Sequence[str], as_json: bool) -> None:
    """List every supplier's orders to place and bills to pay."""
    library, today = session.library, session.today
    paths = suppliers_in_use(library.paths(), library.folder)
    source = AgendaSource(library.folder, library.encoding, today, days)
    for pair in keep:
        with at(f"--keep {pair}"):
            _keep(session, pair, _agenda(source, paths))
    agenda = _agenda(source, paths)
    if as_json:
        print(json_text(agenda_json(agenda, today)))
    else:
        twice = warning_lines(list(shared_item_warnings(agenda.shared_items, 5)))
        way = ["To order one from a single supplier: creditlot due --keep ITEM=PROFILE"]
        session.show(*agenda_report(agenda, today, days), *(["", *twice, *way] if twice else ()))
    for problem in agenda.problems:
        complain(problem)
    if not paths:
        complain("the library has no suppliers of your own")
    sys.exit(1 if agenda.problems else 0)


def _agenda(source: AgendaSource, paths: Sequence[Path]) -> Agenda:
    kept = {path: source.kept(path) for path in paths}
    changed = [path for path in paths if not kept[path]]
    with progress_bar("Planning", len(changed), above=_MANY_SUPPLIERS) as advance:
        for done, path in enumerate(changed, 1):
            kept[path] = source.planned(path)
            advance(done)
    return Agenda.joining([*filter(None, kept.values()), stray_books(source.library, source.today)])


def _keep(session: Session, pair: str, agenda: Agenda) -> None:
    typed, _, supplier = pair.rpartition("=")
    if not typed:
        raise InputError("write ITEM=PROFILE, with the item's name and the supplier to keep")
    keeper = session.open(supplier)
    name = keeper.profile.items[keeper.profile.row_named(typed)].name
    shared = (each.vendors for each in agenda.shared_items if folded(each.name) == folded(name))
    paths = [vendor.path for vendor in next(shared, ())]
    if keeper.path not in paths:
        raise InputError(f"{name} is not ordered from both {keeper.profile.name} and another")
    for stored in (session.library.load(path) for path in paths if path != keeper.path):
        session.save(with_active(stored.profile, name, active=False), stored)
        complain(f"{name} is no longer ordered from {stored.profile.name}")
