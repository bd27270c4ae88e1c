"""The table of commands, and the options that they all share."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from tui.cli import batch, compare, library, open, shared, solve, sweep, terms

_SHARED = {"--profiles": 1, "--encoding": 1, "--ascii": 0}  # and how many values each takes
_EPILOG = "Every command also takes --profiles DIR, --encoding NAME and --ascii."

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command("open", hidden=True)(open.open_app)
for command in (solve.solve, sweep.sweep, terms.terms, compare.compare, batch.batch):
    app.command(epilog=_EPILOG)(command)
app.add_typer(library.app, name="profiles", epilog=_EPILOG)
_COMMANDS = ("solve", "sweep", "terms", "compare", "batch", "profiles")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"creditlot {version('creditlot')}")
        raise typer.Exit


@app.callback(subcommand_metavar="[PROFILE] | COMMAND [ARGS]...")
def _creditlot(
    context: typer.Context,
    profiles: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The library's folder; else CREDITLOT_PROFILES."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of files that are not UTF-8: cp1252, cp949.")
    ] = None,
    ascii_only: Annotated[bool, typer.Option("--ascii", help="Draw with ASCII alone.")] = False,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """How much to order of goods that spoil, when bigger orders earn longer credit.

    With no command, opens the app. PROFILE is a supplier's file, name or file stem.
    Try: creditlot solve paper-example --steps
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    context.obj = shared.Session(profiles, encoding, ascii_only)


def dispatch(arguments: list[str]) -> int:
    try:
        app(_arranged(arguments), prog_name="creditlot")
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
            rest.append("--help" if word == "-h" else word)
        elif equals or not _SHARED[name]:
            front.append(word)
        elif (value := next(words, None)) is None:
            return [word]  # alone, so that the parser says what it lacks
        else:
            front += [word, value]
    is_profile = len(rest) == 1 and rest[0] not in _COMMANDS and not rest[0].startswith("-")
    return [*front, *(["open"] if is_profile or not rest else []), *rest]
