"""`creditlot log`."""

import click

from tui.cli import options
from tui.cli.session import Session
from tui.render.log import log_json, log_lines, log_table


@click.command()
@click.option("--item", metavar="ITEM", help="Only the entries that bear on this product.")
@options.json_option
@click.pass_obj
def log(session: Session, item: str | None) -> None:
    """List all that has been recorded. `undo` takes an entry back."""
    shop = session.shop()
    lines = log_lines(shop, None if item is None else shop.all_goods().product_named(item))
    table = log_table(lines, session.today)
    session.answer(log_json(lines, session.today), [table if lines else "Nothing is on record."])
