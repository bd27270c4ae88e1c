"""`creditlot due`."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
from pathlib import Path

import click

from profiles.errors import InputError, at
from profiles.shop.agenda import Agenda, left_to_others
from profiles.shop.agenda_cache import AgendaSource
from profiles.supplier.matching import folded
from tui.cli import options
from tui.cli.dated_options import budget_option, days_option
from tui.cli.session import Session, complain, progress_bar
from tui.render.orders.agenda import agenda_report, shared_item_warnings
from tui.render.orders.book_json import agenda_json
from tui.render.orders.report import warning_lines

_MANY_SUPPLIERS = 5
_MOST_QUEUED = 2000  # so that their numbers fit any pipe


@click.command()
@days_option
@click.option(
    "--keep",
    metavar="ITEM=PROFILE",
    multiple=True,
    help="Order an item from this supplier alone: the others make it inactive.",
)
@budget_option("all that is to be placed within the days")
@options.json_option
@click.pass_obj
def due(session: Session, days: int, keep: Sequence[str], budget: float | None) -> None:
    """List every supplier's orders to place and bills to pay."""
    library, today = session.library, session.today
    source = AgendaSource(library.folder, library.encoding, today, days)
    paths = source.paths()
    for pair in keep:
        with at(f"--keep {pair}"):
            _keep(session, pair, _agenda(source, paths))
    agenda = _agenda(source, paths) if budget is None else _within(source, budget)
    twice = warning_lines(list(shared_item_warnings(agenda.shared_items, 5)))
    way = "To choose the supplier yourself: creditlot due --keep ITEM=PROFILE"
    report = chain(agenda_report(agenda, today, days), ["", *twice, way] if twice else ())
    session.answer(agenda_json(agenda, today) if session.as_json else {}, report)
    complain(*agenda.problems)
    if not paths:
        complain("the library has no suppliers of your own")
    sys.exit(1 if agenda.problems else 0)


def _agenda(source: AgendaSource, paths: Sequence[Path]) -> Agenda:
    def planned(path: Path) -> Agenda:
        return source.planned(path, elsewhere.get(path.name, ()))

    elsewhere = left_to_others((the_shops := source.shops_part()).shared_items)
    kept = source.kept(paths, elsewhere)
    changed = [path for path in paths if path not in kept]
    with (
        _shared_out(planned, changed) as ours,
        progress_bar("Planning", len(changed), above=_MANY_SUPPLIERS) as advance,
    ):
        for number in ours:
            kept[changed[number]] = planned(changed[number])
            advance(number + 1)
    kept |= source.kept([path for path in changed if path not in kept], elsewhere)
    kept |= {path: planned(path) for path in changed if path not in kept}
    return Agenda.joining([*(kept[path] for path in paths), the_shops])


@contextmanager
def _shared_out(plan: Callable[[Path], object], paths: Sequence[Path]) -> Iterator[Iterable[int]]:
    """The places of the paths to plan here. A copy of this process plans and keeps the others.

    Nothing depends on it: whatever it fails to keep is planned here afterwards.
    """
    can_fork = hasattr(os, "fork") and threading.active_count() == 1 and (os.cpu_count() or 1) > 1
    if not (can_fork and _MANY_SUPPLIERS < len(paths) <= _MOST_QUEUED):
        yield range(len(paths))
        return
    queue, end = os.pipe()
    os.write(end, b"".join(number.to_bytes(2) for number in range(len(paths))))
    os.close(end)
    numbers, child = map(int.from_bytes, iter(partial(os.read, queue, 2), b"")), None
    with suppress(OSError):  # out of processes
        child = os.fork()
    if child == 0:
        try:
            for number in numbers:
                plan(paths[number])
        finally:
            os._exit(0)
    try:
        yield numbers
    finally:
        os.read(queue, 2 * len(paths))  # after an error, the copy is left nothing more to do
        os.close(queue)
        if child:
            os.waitpid(child, 0)


def _within(source: AgendaSource, budget: float) -> Agenda:
    with progress_bar("Planning", 100, above=0) as advance:
        return source.within(budget, lambda share: advance(int(100 * share)))


def _keep(session: Session, pair: str, agenda: Agenda) -> None:
    typed, _, supplier = pair.rpartition("=")
    if not typed:
        raise InputError("write ITEM=PROFILE, with the item's name and the supplier to keep")
    keeper = session.open(supplier)
    shared = {folded(each.name): each for each in agenda.shared_items}.get(folded(typed))
    name = shared.name if shared else keeper.profile.items[keeper.profile.row_named(typed)].name
    for each in [shared] if shared else agenda.shared_items:
        ours = [o for o in each.offers if o.vendor.path.name == keeper.path.name]
        if any(shared or offer.item.name == name for offer in ours):
            for offer in (offer for offer in each.offers if offer not in ours):
                session.library.set_active(offer.vendor.path, offer.item.name, active=False)
                complain(f"{offer.item.name} is no longer ordered from {offer.vendor.name}")
            return
    raise InputError(f"{name} is not ordered from both {keeper.profile.name} and another")
