"""`creditlot undo`."""

import click

from profiles.shop import undoing
from tui.cli import options
from tui.cli.session import Session
from tui.render.log import LogLine, log_json, undone_words


@click.command()
@click.argument("number", type=int, required=False)
@options.json_option
@click.pass_obj
def undo(session: Session, number: int | None) -> None:
    """Take back an entry of `log`, or else your last that stands.

    An undo is an entry too, and is undone by its number.
    """
    with session.recording_shop() as shop:
        (entry,) = undoing.undo(shop, [undoing.my_last(shop).number if number is None else number])
    lines = [LogLine.of(entry, shop, is_undone=True), LogLine.of(shop.entries[-1], shop)]
    session.answer(log_json(lines, session.today), ())
    said = f"{undone_words(entry, shop)} To bring it back: creditlot undo {shop.entries_so_far}"
    session.tell(said)
