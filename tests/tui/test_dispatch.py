"""What a shell asks of the command, apart from its work."""

import subprocess
from datetime import timedelta
from pathlib import Path

import pytest

from tests.pseudoterminal import CREDITLOT
from tests.shops import Records


@pytest.mark.parametrize("flag", ["--help", "-h"])
def test_help_after_a_profile_is_the_programs_help(creditlot, flag):
    assert creditlot("paper-example", flag) == creditlot("--help")
    assert "With no command, opens the app" in creditlot("paper-example", flag).out


def test_a_mistyped_command_is_still_refused(creditlot):
    code, _, err = creditlot("sovle", "paper-example")
    assert code == 2
    assert "No such command" in err


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sol", "plain,solve"),
        ("solve --ste", "plain,--steps"),
        ("solve paper-e", "plain,paper-example"),
        ("profiles delete hill", "plain,hillside-dairy"),
        ("batch example --supplier river", "plain,riverside-wholesale"),
        ("batch pri", "file,pri"),
    ],
)
def test_the_shell_is_offered_commands_flags_suppliers_and_files(
    creditlot, monkeypatch, typed, offered
):
    monkeypatch.setenv("_CREDITLOT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"creditlot {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert creditlot() == (0, f"{offered}\n", "")


def test_with_standard_output_closed_a_command_still_does_its_work():
    batch = '"$0" batch example --supplier hillside-dairy -o plan.csv >&-'
    subprocess.run(
        ["sh", "-c", f'"$0" solve paper-example >&- && {batch}', CREDITLOT],
        check=True,
        capture_output=True,
    )
    assert Path("plan.csv").read_text().count("\n") == 6


def test_dates_in_flags_and_arguments_go_by_the_given_today(creditlot, library):
    file = Records(library).count(0, 0, 0)
    file.place(order := file.next_order())
    after = order.delivery + timedelta(1)
    code, _, err = creditlot("receive", "creamery", "yesterday", "--on", "today", "--today", after)
    assert (code, file.read().orders[0].received) == (0, after), err
