"""The `creditlot` command: its entry point, and its exit codes."""

import gc
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from profiles.errors import InputError

_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGHUP", "SIGQUIT", "SIGTERM")]
_SAVED_BEFORE = "this was saved as entry {} before it was cut short, so it is not recorded twice"


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # unused threads would slow NumPy's import
    gc.set_threshold(200_000, 50, 100)  # imports and sheets make many objects, and few cycles
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as nohup leaves it
            signal.signal(number, _end_tidily)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed, as by >&-, so what it would show is not wanted
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
    code = run(sys.argv[1:], may_exit=True)
    gc.freeze()  # skips Python's last garbage collection, which only delays the exit
    sys.exit(code)


def _end_tidily(number: int, _: object) -> None:
    """Unwinding removes partial files. A second signal, as a hang-up brings, must not stop it."""
    for each in _ENDING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    if signal.Signals(number).name == "SIGHUP":  # the terminal is gone, and writing to it fails
        _silence(sys.stdout)
        _silence(sys.stderr)
    sys.exit(128 + number)


def _silence(stream: TextIO) -> None:
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def run(arguments: list[str], *, may_exit: bool = False) -> int:
    """Run one command, and return its exit code. Nothing ends in a traceback."""
    # After `main`'s settings, which make these imports quicker.
    from profiles.storage.attempt import Attempt
    from tui.cli.dispatch import dispatch
    from tui.cli.session import complain

    attempt = Attempt(arguments)
    try:
        code = dispatch(arguments, attempt)
        sys.stdout.flush()
        if attempt.is_noted and code <= 1:
            if attempt.repeats:
                complain(_SAVED_BEFORE.format(attempt.repeats.start))
            attempt.answered()
            if may_exit:  # a kill while Python winds down would look like a failure
                os._exit(code)
    except InputError as error:
        complain(error)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        _silence(sys.stdout)  # or Python would try the pipe again as it exits
        return 141
    except Exception as error:
        from tui.crash import report_crash  # most runs never need it

        expected = isinstance(error, OSError)
        complain(error if expected else report_crash(error))
        return 2 if expected else 70
    finally:
        attempt.release()
    return code
