"""Options that several commands take."""

from collections.abc import Callable
from datetime import date
from functools import reduce
from typing import TypeVar

import click

from profiles.errors import at
from profiles.values.dates import date_near

Command = TypeVar("Command", bound=Callable[..., None])

profile_argument = click.argument("name", metavar="PROFILE")
item_option = click.option("--item", metavar="NAME", help="Only this item.")


def combined(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def _set_option(meaning: str) -> Callable[[Command], Command]:
    return click.option("--set", "settings", metavar="FIELD=VALUE", multiple=True, help=meaning)


def read_date(text: str) -> date:
    """`--today` is read before there is a session, so it goes by the calendar."""
    session = click.get_current_context().obj
    return date_near(text, session.today if session else date.today())


def date_option(flag: str, meaning: str, *name: str) -> Callable[[Command], Command]:
    def read(_context: object, _option: object, text: str | None) -> date | None:
        with at(flag):
            return None if text is None else read_date(text)

    return click.option(flag, *name, metavar="DATE", callback=read, help=meaning)


def _set_json(context: click.Context, _option: object, is_given: bool) -> None:
    if context.obj:  # there is no session while the shell completes a word
        context.obj.as_json = is_given


json_option = click.option(
    "--json",
    is_flag=True,
    expose_value=False,
    callback=_set_json,
    help="Print JSON, at full precision.",
)
dates_option = click.option(
    "--dates",
    type=click.Choice(["day-first", "month-first"]),
    help="Settles how to read 01/02/2027.",
)
planning_options = combined(
    item_option, _set_option("Use this value instead; repeatable."), json_option
)
reading_options = combined(
    click.option(
        "--column",
        "mappings",
        metavar="FIELD=HEADER",
        multiple=True,
        help="Map a header. FIELD= or HEADER= ignores one. Repeatable.",
    ),
    click.option("--sheet", "worksheet", metavar="NAME", help="The worksheet, by name or number."),
    click.option("--decimal", metavar="point|comma", help="Settles how to read 1,500."),
    click.option("--trust", is_flag=True, help="Take the rows that are hard to believe, too."),
)
sheet_options = combined(
    _set_option("Supply a field that the sheet lacks; repeatable."), reading_options
)
