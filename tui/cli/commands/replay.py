"""`creditlot replay`."""

import click

from engine.profit.replay import DEFAULT_REPLAY_DAYS
from profiles.shop.replaying import replay_supplier
from tui.cli import options
from tui.cli.session import Session, progress_bar
from tui.render.replay import replay_as_json, replay_report

_STEPS = 100


@click.command()
@options.profile_argument
@click.option(
    "--days",
    type=click.IntRange(1),
    metavar="N",
    default=DEFAULT_REPLAY_DAYS,
    show_default=True,
    help="How many of the last days on record.",
)
@options.json_option
@click.pass_obj
def replay(session: Session, name: str, days: int) -> None:
    """Compare our orders with a par rule's, on your own sales."""
    account = session.account(session.open(name))
    with progress_bar("Replaying", _STEPS, above=0) as advance:
        replayed = replay_supplier(account, days, lambda share: advance(int(share * _STEPS)))
    session.answer(replay_as_json(replayed), [replay_report(replayed)])
