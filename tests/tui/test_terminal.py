"""The real program, through a pseudo-terminal."""

import os
import re
import signal
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import pytest

from tests.pseudoterminal import CREDITLOT, CTRL_S, DOWN, ENTER, PATIENCE_SECONDS, RIGHT, Terminal

ANSWER = "$13,233.81 a year"
HALF_TYPED = f"2{ENTER}{DOWN}48/we"


def drafts():
    return list(Path(os.environ["XDG_STATE_HOME"]).glob("creditlot/drafts/*.json"))


def children_of(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return [child for task in tasks for child in (task / "children").read_text().split()]


def is_running(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    return False


def type_half_a_field(app):
    app.expect(ANSWER)
    app.send(HALF_TYPED)
    app.expect("48/we ")


def assert_restored(app):
    assert termios.tcgetattr(app.line) == app.modes_at_start
    assert app.received.rfind(b"\x1b[?1049l") > app.received.rfind(b"\x1b[?1049h")
    assert app.received.rfind(b"\x1b[?25h") > app.received.rfind(b"\x1b[?25l")


def assert_the_draft_comes_back(library):
    with Terminal(CREDITLOT) as app:
        app.expect("Unsaved edits")
        app.send("r")
        app.expect("48/we ")
        app.send(f"{RIGHT}ek{CTRL_S}")
        app.expect("Saved your own copy")
    assert library.open("Paper example").profile.items[0].annual_demand == 48 * 365 / 7
    assert drafts() == []


def test_a_hang_up_ends_the_process_and_the_draft_comes_back(library):
    with Terminal(CREDITLOT) as app:
        type_half_a_field(app)
        app.hang_up()
        assert app.process.wait(PATIENCE_SECONDS) != 0
    assert_the_draft_comes_back(library)


def test_a_half_typed_count_outlasts_a_hang_up_and_the_planning_process_does_not():
    with Terminal(CREDITLOT) as app:
        app.expect(ANSWER)
        app.send("8u41")
        app.expect("41*")
        app.expect("stock counted today")
        app.expect_idle()
        (child,) = children_of(app.process.pid)
        app.hang_up()
        app.process.wait(PATIENCE_SECONDS)
    with Terminal(CREDITLOT, "--ascii") as app:
        app.expect("on Orders: press 8")
        app.send("8")
        app.expect("41*")
        app.until(lambda: not is_running(child))
        assert app.received.isascii()


def test_sigterm_restores_the_terminal_and_the_draft_comes_back(library):
    with Terminal(CREDITLOT) as app:
        type_half_a_field(app)
        app.process.terminate()
        assert app.exit_code() == 128 + signal.SIGTERM
        assert_restored(app)
    assert_the_draft_comes_back(library)


def test_an_open_window_keeps_its_draft_until_it_is_killed(library):
    with Terminal(CREDITLOT) as first:
        type_half_a_field(first)
        first.until(lambda: any("48/we" in draft.read_text() for draft in drafts()))
        with Terminal(CREDITLOT) as second:
            second.expect(ANSWER)
            second.send(f"\x10recover{ENTER}")
            second.expect("There are no unsaved edits")
    assert_the_draft_comes_back(library)


def test_an_unexpected_error_keeps_the_draft_and_prints_one_line(library):
    faulty = (
        "import tui.app.flows.general as g, tui.cli as c; g.show_help = lambda _: 1 / 0; c.main()"
    )
    with Terminal(sys.executable, "-c", faulty) as app:
        type_half_a_field(app)
        app.send("\x1bOP")
        assert app.exit_code() == 70
        assert_restored(app)
        (line,) = re.sub(
            rb"\x1b\[.*?[a-z]", b"", app.received.rpartition(b"?1049l")[2]
        ).splitlines()
    assert b"ZeroDivisionError" in Path(re.search(rb"/\S+\.log", line)[0].decode()).read_bytes()
    assert_the_draft_comes_back(library)


def test_quitting_without_the_edits_leaves_no_draft():
    with Terminal(CREDITLOT) as app:
        type_half_a_field(app)
        app.until(drafts)
        app.send("\x03d")
        assert app.exit_code() == 0
        assert_restored(app)
    assert drafts() == []


@pytest.fixture
def wrapper():
    """A script that runs the app and outlives it, as a launcher does."""
    Path("launch").write_text(f"{CREDITLOT}\necho ended with $?\n")
    return "sh launch"


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_ctrl_z_suspends_the_whole_job_and_the_app_comes_back(wrapper, is_wrapped):
    with Terminal("bash", "--norc", "-i") as shell:
        shell.send(f"{wrapper if is_wrapped else CREDITLOT}\n")
        shell.expect(ANSWER)
        shell.send("2")  # answered only once the app has the keyboard
        shell.expect("[2 Item]")
        shell.send("\x1a")
        shell.until(lambda: b"Stopped" in shell.received)
        shell.send("bg; wait %1; echo waited $((6 * 7))\n")  # it stops again, and draws nothing
        shell.expect("waited 42")
        assert shell.received.rfind(b"\x1b[?1049l") > shell.received.rfind(b"\x1b[?1049h")
        shell.screen.reset()
        shell.send("fg\n")
        shell.expect(ANSWER)
        shell.expect("q quit")
        shell.send("4")
        shell.expect("Step 1")
        shell.send("q")


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_ctrl_z_with_no_job_control_says_so_and_the_app_goes_on(wrapper, is_wrapped):
    with Terminal(*(wrapper.split() if is_wrapped else [CREDITLOT])) as app:
        app.expect(ANSWER)
        app.send("\x1a")
        app.expect("no shell to go back to")
        app.send("4")
        app.expect("Step 1")
        app.send("q")
        assert app.exit_code() == 0


def test_the_window_and_not_an_exported_size_decides_the_layout():
    with Terminal(CREDITLOT, COLUMNS="40", LINES="10") as app:
        app.expect(ANSWER)
        app.resize(160, 48)
        app.expect("+ Hillside Dairy")
        app.until(lambda: "q quit" in app.screen.display[47])


@pytest.mark.parametrize(("flags", "locale"), [(["--ascii"], "C.UTF-8"), ([], "C")])
def test_ascii_reaches_borders_symbols_and_charts(flags, locale):
    with Terminal(CREDITLOT, *flags, LC_ALL=locale, size=(160, 48)) as app:
        app.expect(ANSWER)
        for keys, shown in (("5", "by days"), ("6", "Vary"), ("4", "Step 1"), ("?", "Symbols")):
            app.send(keys)
            app.expect(shown)
        assert app.received.isascii()


@pytest.mark.parametrize(
    ("settings", "is_utf8"),
    [
        ("LC_CTYPE=UTF-8", True),  # as a Mac's ssh sends it
        ("LC_CTYPE=xx_XX.UTF-8 LANG=C", True),
        ("LC_CTYPE=C.UTF-8 PYTHONUTF8=1", True),
        ("LANG=xx_XX.UTF-8", True),
        ("LC_CTYPE=C LANG=C.UTF-8", False),
        ("LC_CTYPE=UTF-8 LC_ALL=C", False),
        ("", False),
    ],
)
def test_the_locale_counts_as_it_was_set_even_if_it_is_not_installed(settings, is_utf8):
    unset = ("-u", "LC_ALL", "-u", "LC_CTYPE", "-u", "LANG")
    command = ["env", *unset, *settings.split(), CREDITLOT, "solve", "paper-example", "--steps"]
    assert ("λ".encode() in subprocess.check_output(command)) == is_utf8


@pytest.mark.parametrize("redirection", ["2>log", "2>&-"])
def test_the_app_draws_on_the_terminal_wherever_errors_go(redirection):
    with Terminal("sh", "-c", f'exec "$0" {redirection}', CREDITLOT) as app:
        app.expect(ANSWER)
        app.send("q")
        assert app.exit_code() == 0
        assert_restored(app)
    assert not any(log.read_bytes() for log in Path().glob("log"))


@pytest.fixture
def long_batch(tmp_path):
    """A command that takes a while, and whose temporary files can be seen."""
    (tmp_path / "scratch").mkdir()
    rows = "Ham,5000,55,40,20%,0.12,0.04,0.1\n" * 100_000
    (tmp_path / "long.csv").write_text(f"Name,D,S,C,H,R,I,Spoilage\n{rows}")
    batch = [CREDITLOT, "batch", "long.csv", "--supplier", "paper-example"]
    return ["env", f"TMPDIR={tmp_path / 'scratch'}", *batch, "-o"]


@pytest.mark.parametrize("ending", ["hang-up", "quit"])
def test_a_batch_that_is_cut_off_leaves_nothing_behind(long_batch, tmp_path, ending):
    with Terminal(*long_batch, "plan.xlsx") as run:
        run.expect("Planning")
        assert any(tmp_path.glob("scratch/*"))
        if ending == "hang-up":
            run.hang_up()
        else:
            run.send("\x1c")
        number = signal.SIGHUP if ending == "hang-up" else signal.SIGQUIT
        assert run.process.wait(PATIENCE_SECONDS) == 128 + number
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["long.csv", "scratch"]


def test_under_nohup_a_batch_outlasts_a_hang_up(long_batch, tmp_path):
    with Terminal("nohup", *long_batch, "plan.csv") as run:
        run.until(lambda: any(tmp_path.glob(".*partial")) or (tmp_path / "plan.csv").exists())
        run.hang_up()
        assert run.process.wait(PATIENCE_SECONDS) == 0
    assert (tmp_path / "plan.csv").read_text().count("\n") == 100_001


def test_sixteen_colours_and_none():
    with Terminal(CREDITLOT, TERM="xterm", COLORTERM="") as app:
        app.expect(ANSWER)
        assert not re.search(rb"[34]8;[25];", app.received)
    with Terminal(CREDITLOT, NO_COLOR="1") as app:
        app.expect(ANSWER)
        assert not re.search(rb"\x1b\[[\d;]*\b[349][0-8][\d;]*m", app.received)


def test_a_stray_byte_and_a_paste_are_just_typing():
    with Terminal(CREDITLOT) as app:
        app.expect(ANSWER)
        app.send(f"2{ENTER}".encode() + b"caf\xe9 x")
        app.send(f"{DOWN}\x1b[200~25,000\x1b[201~")
        app.expect("$125,752.78")


def test_an_idle_field_sends_nothing():
    with Terminal(CREDITLOT) as app:
        type_half_a_field(app)
        app.expect_idle()


def test_solve_imports_none_of_the_app_or_the_sheet_libraries():
    script = "import sys, tui.cli as c; c.run(['solve', 'paper-example']); print(*sys.modules)"
    with Terminal(sys.executable, "-c", script) as run:
        assert run.exit_code() == 0
        loaded = set(run.received.decode().split())
    assert "numpy" in loaded
    assert not loaded & {
        "textual",
        "xlrd",
        "xlsxwriter",
        "filelock",
        "charset_normalizer",
    }
