"""`creditlot [PROFILE]`: the app."""

import sys

import click

from profiles.errors import InputError
from tui.cli.shared import Session, complain


@click.command("open", hidden=True)
@click.argument("profile", required=False)
@click.pass_obj
def open_app(session: Session, profile: str | None) -> None:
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
    sys.exit(code)
