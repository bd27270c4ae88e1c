"""`creditlot [PROFILE]`: the app."""

import sys

import click

from profiles.errors import InputError
from profiles.library import Library
from profiles.storage.profile_file import Stored
from tui.cli.session import Session, complain


@click.command(hidden=True)
@click.argument("profile", required=False)
@click.pass_obj
def open(session: Session, profile: str | None) -> None:
    stored = None if profile is None else session.library.open(profile)
    require_terminal(f"solve {profile or 'paper-example'}")
    open_app(session, session.library, stored)


def require_terminal(command_instead: str) -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the app needs a terminal (over SSH, use ssh -t). "
            f"Without one, use `creditlot {command_instead}`."
        )


def open_app(session: Session, library: Library, stored: Stored | None) -> None:
    from tui.app.terminal import run_app  # not before: `--help` loads every command

    code, message = run_app(library, stored, session.ascii_only, session.given_today)
    if message:
        complain(message)
    sys.exit(code)
