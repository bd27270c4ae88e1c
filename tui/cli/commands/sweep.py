"""`creditlot sweep`."""

import sys
from collections.abc import Sequence
from functools import partial

import click

from engine.arrays import offers_of
from engine.item import whatif
from engine.item.solution import price_order
from profiles.errors import at
from profiles.storage.disk.locations import user_path
from profiles.values.overrides import read_knob, read_quantity, read_values
from profiles.values.stated import restated
from tui.cli import options
from tui.cli.items import as_stated, on_terms_set, one_item, print_json
from tui.cli.session import Session, complain
from tui.render import as_json as to_json
from tui.render.figures import Money
from tui.render.report import title
from tui.render.text import say
from tui.render.whatif import (
    my_order_sentence,
    problem_of,
    safety_sentence,
    sweep_sheet,
    sweep_table,
)


@click.command()
@options.profile_argument
@click.option(
    "--over",
    metavar="FIELD",
    default="annual_demand",
    help="An item's field, min_order_value, or a tier's: tier2.min_amount, credit_days, freight.",
)
@click.option(
    "--values", metavar="A,B,C", help="Or FIRST:LAST:STEP; else around the present value."
)
@click.option("-o", "--output", metavar="FILE", help="Also write a row a value, as .csv or .xlsx.")
@click.option("--quantity", metavar="UNITS", help="Price the order that you place today.")
@options.planning_options
@click.pass_obj
def sweep(
    session: Session,
    name: str,
    over: str,
    values: str | None,
    output: str | None,
    quantity: str | None,
    item: str | None,
    settings: Sequence[str],
) -> None:
    """Vary one field, or price your own order."""
    profile = on_terms_set(session.open(name).profile, settings)
    solution = profile.solve(one_item(profile, item, settings))
    with at("--over"):
        knob = read_knob(over, profile.tiers)
    with at("--values"):
        typed = None if values is None else read_values(values, knob, solution.item)
    with at("--quantity"):
        units = None if quantity is None else read_quantity(quantity, solution.item)
    tried = typed or whatif.default_values(solution, knob)
    stated = as_stated(profile, solution.item, settings)
    outcomes = whatif.sweep(solution, knob, tried, partial(restated, stated))
    mine = price_order(solution.item, offers_of(profile.tiers), units) if units else None
    ranges, money = whatif.safe_ranges(solution), Money(profile.currency)
    if output is not None:
        from tui.exports import write_tables  # which brings the readers of sheets

        write_tables(user_path(output), {"sweep": sweep_sheet(knob, outcomes, money)})
    if session.as_json:
        print_json(
            profile,
            [to_json.swept(solution.item.name, outcome, money) for outcome in outcomes],
            safe_ranges=to_json.safe_ranges(ranges),
            my_order=mine and to_json.my_order(solution, mine),
        )
    else:
        sentences = [safety_sentence(solution, ranges)] if ranges else []
        sentences += [my_order_sentence(solution, mine, money)] if mine else []
        table = sweep_table(knob, outcomes, money, paper=True)
        session.show(title(profile, solution), *table, "", *map(say, sentences))
    if output is not None:
        session.tell(f"Wrote {user_path(output)}")
    unplanned = list(filter(problem_of, outcomes))
    for outcome in unplanned:
        complain(f"{over} = {outcome.value:g}: {problem_of(outcome)}")
    sys.exit(1 if unplanned else 0)
