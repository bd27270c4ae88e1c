"""`creditlot [PROFILE]`: the app."""

import sys
from typing import Annotated

import typer

from profiles.errors import InputError
from tui.cli.shared import complain, session_of


def open_app(
    context: typer.Context, profile: Annotated[str | None, typer.Argument()] = None
) -> None:
    session = session_of(context)
    stored = None if profile is None else session.library.open(profile)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the app needs a terminal (over SSH, use ssh -t). "
            f"Without one, use `creditlot solve {profile or 'paper-example'}`."
        )
    from tui.terminal import run_app

    code, message = run_app(session.library, stored, ascii_only=session.ascii_only)
    if message:
        complain(message)
    raise typer.Exit(code)
