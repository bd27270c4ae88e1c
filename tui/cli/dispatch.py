"""Finds the command, and reads the options that all commands share.

A command's module is imported only when it is named, so none waits for another's libraries.
"""

import io
import os
import sys
from datetime import date
from importlib import import_module
from pkgutil import iter_modules

import click

from profiles.storage.attempt import Attempt
from tui.cli import commands, options
from tui.cli.session import Session

# Each shared option, and how many values it takes.
_SHARED = {"--profiles": 1, "--encoding": 1, "--today": 1, "--ascii": 0}
_HELP = ["-h", "--help"]
_COMPLETING = "_CREDITLOT_COMPLETE"  # the variable that a shell sets to ask for completions
COMMANDS = [module.name for module in iter_modules(commands.__path__)]


class _OnDemand(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{commands.__name__}.{cmd_name}"), cmd_name)
        command.epilog = "Every command also takes --profiles, --encoding, --today and --ascii."
        return command


@click.group(
    cls=_OnDemand,
    subcommand_metavar="[PROFILE] | COMMAND [ARGS]...",
    context_settings={"help_option_names": _HELP},
)
@click.option("--profiles", metavar="DIR", help="The library's folder; else CREDITLOT_PROFILES.")
@click.option("--encoding", metavar="NAME", help="Of files that are not UTF-8: cp1252, cp949.")
@options.date_option("--today", "Plan as if it were this day.")
@click.option("--ascii", "ascii_only", is_flag=True, help="Draw with ASCII alone.")
@click.version_option(package_name="creditlot", message="%(prog)s %(version)s")
@click.pass_context
def creditlot(
    context: click.Context,
    profiles: str | None,
    encoding: str | None,
    today: date | None,
    ascii_only: bool,
) -> None:
    """How much to order of goods that spoil, when bigger orders earn longer credit.

    With no command, opens the app. PROFILE is a supplier's file, name or file stem.

    Try: creditlot demo, or creditlot solve paper-example --steps
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    context.obj = Session(profiles, encoding, today, ascii_only, context.meta["attempt"])


def dispatch(arguments: list[str], attempt: Attempt) -> int:
    """Click's own `main` would give Ctrl+C and a closed pipe the exit code of a bad row."""
    if instruction := os.environ.get(_COMPLETING):
        from tui.cli.completion import complete  # which loads every command

        return complete(creditlot, _COMPLETING, instruction)
    try:
        with creditlot.make_context("creditlot", _arranged(arguments)) as context:
            context.meta["attempt"] = attempt
            creditlot.invoke(context)
    except click.ClickException as error:
        error.show()
        return 2
    except click.exceptions.Exit as finish:
        return finish.exit_code
    except SystemExit as finish:
        return int(finish.code or 0)
    return 0


def _arranged(arguments: list[str]) -> list[str]:
    """Shared options may stand anywhere, and no command means the app."""
    front, rest, words = [], [], iter(arguments)
    for word in words:
        name, equals, _ = word.partition("=")
        if word == "--":
            rest += [word, *words]
        elif name not in _SHARED:
            rest.append(word)
        elif equals or not _SHARED[name]:
            front.append(word)
        elif (value := next(words, None)) is None:
            return [word]  # alone, so that the parser says what it lacks
        else:
            front += [word, value]
    first, *others = rest or [""]
    if first.startswith("-") or (first in COMMANDS and first != "open"):
        return [*front, *rest]
    if not others:
        return [*front, "open", *rest]
    return ["--help"] if set(others) <= set(_HELP) else [*front, *rest]
