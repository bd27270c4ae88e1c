"""Every command's JSON is the same on two runs, and holds nothing of Python's own."""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from datetime import date
from pathlib import Path

import click
import pytest

from tests.cafe import write_cafe_files
from tui.cli import run
from tui.cli.dispatch import creditlot

TODAY = date(2027, 1, 4)
# One shop's morning, in order. A command that takes --json needs a line here.
CASES = [
    "solve paper-example --json",
    "solve northgate-pharmacy --json",
    "sweep paper-example --over decay_rate --quantity 400 --json",
    "terms paper-example --json",
    "terms hillside-dairy --together --json",
    "compare hillside-dairy green-valley-produce --item 'Eggs, dozen' --json",
    "profiles new Cafe",
    "profiles import price-list.csv --supplier Cafe",
    "learn till-export.csv --supplier Cafe --json",
    "replay Cafe --days 7 --json",
    "stock Cafe stock-sheet.csv --json",
    "order Cafe --days 7 --steps --json",
    "stock riverside-wholesale example --json",
    "order riverside-wholesale --json",
    "order riverside-wholesale --place 2027-01-07 --json",
    "due --days 7 --json",
    "receive riverside-wholesale 2027-01-07 --today 2027-01-07 --json",
    "refund riverside-wholesale 2027-01-07 --amount 5 --today 2027-01-07 --json",
    "pay riverside-wholesale 2027-01-07 --today 2027-01-07 --json",
    "count stock-sheet.csv --closing --json",
    "waste B101=2 --json",
    "recipes set Sandwich B101=0.2 --price 4 --json",
    "recipes import recipes.csv --json",
    "recipes ignore 'Gift card' --json",
    "recipes remove Sandwich --json",
    "recipes list --json",
    "learn till-export.csv --json",
    "event 2027-01-11 --demand -100% --json",
    "stock --json",
    "undo --json",
    "log --json",
    "report --from 2026-12-01 --today 2027-01-07 --json",
]
PYTHONS_OWN = re.compile(
    r"<[\w.]+ (object|at|'|\w+ at)|\b0x[0-9a-f]{6}|\b(np|numpy|datetime)\.\w+\(|\barray\("
    r"|\b[A-Z]\w+\((\w+=|')|\b(None|True|False|nan|inf)\b|[\[({]'"
)


def commands_with_json(group, path=()):
    for name in group.list_commands(context := click.Context(group)):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands_with_json(command, (*path, name))
        elif any("--json" in parameter.opts for parameter in command.params):
            yield " ".join((*path, name))


def printed_by_the_cases():
    write_cafe_files(Path(), TODAY)
    Path("recipes.csv").write_text("Dish,Ingredient,Amount\nToast,B101,0.1\n")
    for case in CASES:
        with redirect_stdout(io.StringIO()) as out:
            code = run(["--profiles", "library", "--today", str(TODAY), *shlex.split(case)])
        assert code == 0, case
        if "--json" in case:
            yield case, out.getvalue()


@pytest.mark.parametrize("command", list(commands_with_json(creditlot)))
def test_each_command_with_json_has_a_case(command):
    found = [case for case in CASES if case.startswith(f"{command} ") and "--json" in case]
    assert found, f"add a line for `{command} --json` to CASES in {__file__}"


def test_json_is_the_same_on_two_runs_and_holds_no_repr(tmp_path):
    """Each run is a process with its own hash seed, so the order of a set would show."""
    runs = []
    for seed in "12":
        done = subprocess.run(
            [sys.executable, "-m", __name__, tmp_path / "shop"],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        runs.append(json.loads(done.stdout))
        shutil.rmtree(tmp_path / "shop")
    for case, text in runs[0].items():
        assert json.loads(text, parse_constant=pytest.fail)
        assert not (found := PYTHONS_OWN.search(text)), f"{case}: {found}"
        assert text == runs[1][case], case


def test_a_steps_text_holds_its_table(creditlot):
    (result,) = json.loads(creditlot("solve", "paper-example", "--json").out)["results"]
    assert re.search(r"\n +2 +\$1,500 +l1 = 0.1193 y", result["paper"]["steps"][0]["text"])


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    with chdir(sys.argv[1]):
        print(json.dumps(dict(printed_by_the_cases())))
