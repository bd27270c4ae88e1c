"""`creditlot solve`."""

from collections.abc import Sequence
from dataclasses import replace

import click

from profiles.errors import InputError, at, quoted
from profiles.supplier.profile import Profile
from profiles.values.fields import REQUIRED
from profiles.values.overrides import read_settings, with_settings
from profiles.values.tiers import read_tiers
from tui.cli import options
from tui.cli.items import chosen_items, finish, on_terms_set, print_json
from tui.cli.session import Session
from tui.render.figures import Money
from tui.render.listings import OVERVIEW_HEADERS, overview
from tui.render.report import item_report
from tui.render.tables import FigureTable
from tui.render.text import say

_MOST_IN_FULL = 20


@click.command()
@click.argument("name", metavar="[PROFILE]", required=False)
@click.option(
    "--tier",
    "tiers",
    metavar="AMOUNT:TERMS",
    multiple=True,
    help="A tier, such as '2000:net 60'; repeatable. With --set, it needs no PROFILE.",
)
@click.option("--steps", is_flag=True, help="Print the walkthrough too.")
@options.planning_options
@click.pass_obj
def solve(
    session: Session,
    name: str | None,
    tiers: Sequence[str],
    steps: bool,
    item: str | None,
    settings: Sequence[str],
) -> None:
    """Print the plan for every item, or one."""
    if name is None and not tiers:
        raise click.UsageError("give a PROFILE, or --tier AMOUNT:TERMS with --set FIELD=VALUE")
    profile = (
        _typed_profile(settings).on(session.today) if name is None else session.open(name).profile
    )
    if tiers:
        with at("--tier"):
            for bad in (each for each in tiers if ":" not in each):
                raise InputError(f"{quoted(bad)} is not AMOUNT:TERMS, such as '0:net 30'")
            profile = replace(profile, tiers=read_tiers("; ".join(tiers)))
    profile = on_terms_set(profile, settings)
    items, money = chosen_items(profile, item, settings), Money(profile.currency)
    solutions = [profile.solve(each) for each in items]
    if session.as_json:
        from tui.render.as_json import result  # brings the walkthrough, as --steps does

        print_json(profile, [result(solution, money) for solution in solutions])
        finish(profile, items)

    in_full = steps or len(items) <= _MOST_IN_FULL
    for solution in solutions if in_full else ():
        session.show(item_report(profile, solution, steps=steps))
        if len(items) > 1:
            session.show("")
    if len(items) > 1:
        rows, total = overview(items, profile.tiers, profile.min_order_value, money)
        hint = "" if in_full else ". --item NAME prints one item's plan in full."
        session.show(FigureTable(*OVERVIEW_HEADERS, rows=rows), say(total, hint))
    finish(profile, items)


def _typed_profile(pairs: Sequence[str]) -> Profile:
    settings = read_settings(pairs, terms=True)
    if missing := [f"--set {key}=VALUE" for key in REQUIRED if key not in settings]:
        raise InputError(f"with no PROFILE, the item needs {' '.join(missing)}")
    return Profile("Quote", listed=(with_settings({"name": "Item"}, settings).values,))
