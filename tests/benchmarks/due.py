"""Today and `due` on 100 suppliers of 50 items, beside the start of a bare Textual app."""

import subprocess
import sys
import time
from statistics import median

from profiles.library import Library
from tests.benchmarks.morning import TODAY, ratio, supplier
from tests.benchmarks.report import scratch_folder, seconds, verdict
from tests.benchmarks.terminal import BARE, start_time
from tests.pseudoterminal import CREDITLOT, RIGHT, Terminal

LEFT = "\x1b[D"
CHANGED, ROUNDS = 3, 5


def in_the_app(folder, *, with_keys=False):
    with Terminal(CREDITLOT, "--profiles", folder, *TODAY) as app:
        app.expect("a year")
        since = time.perf_counter()
        app.send("d")
        if with_keys:
            app.expect(" of 100")
            app.send(RIGHT)
            keys = ratio(app, [(RIGHT, b"Status"), (LEFT, b"Place by")] * 10)
            print(f"a key while they are planned: {keys:.2f} echoes")
        app.expect("100 suppliers planned")
        return time.perf_counter() - since


def as_a_command(folder):
    command = [CREDITLOT, "due", "--profiles", folder, *TODAY]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True))


def main():
    with scratch_folder() as scratch:
        library = Library(scratch / "many")
        paths = [library.add(supplier(f"Supplier {n}", 50)).path for n in range(100)]

        def after_changes(work):
            for path in paths[:CHANGED]:
                path.write_text(f"{path.read_text()}\n")
            return work(library.folder)

        first = in_the_app(library.folder, with_keys=True)
        rounds = [
            (start_time(BARE, b"ready"), after_changes(in_the_app), after_changes(as_a_command))
            for _ in range(ROUNDS)
        ]
    bare, app, command = map(median, zip(*rounds, strict=True))
    print(f"d, the first time in a day: {first / bare:.0f} bare starts")
    return [
        verdict(f"d with {CHANGED} changed, in bare starts", app / bare, at_most=4),
        verdict(f"due with {CHANGED} changed, in bare starts", command / bare, at_most=4),
    ]


if __name__ == "__main__":
    sys.exit(not all(main()))
