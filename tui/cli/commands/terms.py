"""`creditlot terms`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

import click

from engine import Item
from engine.item.bargaining import asks, credit_worth
from profiles.supplier.profile import Profile
from tui.cli import options
from tui.cli.items import chosen_items, finish, on_terms_set, print_json
from tui.cli.session import Session
from tui.render import as_json as to_json
from tui.render.figures import Money
from tui.render.report import title
from tui.render.terms import terms_sentences
from tui.render.text import heading, say


@click.command()
@options.profile_argument
@click.option("--together", is_flag=True, help="Weigh the asks on the plan for all the items.")
@options.planning_options
@click.pass_obj
def terms(
    session: Session, name: str, together: bool, item: str | None, settings: Sequence[str]
) -> None:
    """Say what the credit is worth, and what to ask the supplier for."""
    if together and item is not None:
        raise click.UsageError("--together weighs all the items: leave out --item")
    profile = on_terms_set(session.open(name).profile, settings)
    money = Money(profile.currency)
    items = chosen_items(profile, item, settings)
    if together:
        _together(session, profile, items)
    solutions = [profile.solve(each) for each in items]
    weighed = [
        (solution, asks(solution, money.decimals), credit_worth(solution)) for solution in solutions
    ]
    if session.as_json:
        print_json(profile, [to_json.terms(*each, money) for each in weighed])
    else:
        for each in weighed:
            session.show(title(profile, each[0]), *map(say, terms_sentences(*each, money)), "")
    finish(profile, items)


def _together(session: Session, profile: Profile, items: Sequence[Item]) -> NoReturn:
    from engine.joint.bargaining import weigh_terms  # the calendar is slow to load
    from tui.render.joint_terms import joint_terms, joint_terms_json

    supplier, money = replace(profile.supplier, items=items), Money(profile.currency)
    weighed = weigh_terms(supplier, session.today)
    if session.as_json:
        print_json(profile, **joint_terms_json(weighed, supplier, money))
    else:
        session.show(heading(f"{profile.name} › all items"), joint_terms(weighed, supplier, money))
    sys.exit(0 if weighed else 1)
