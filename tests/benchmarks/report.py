"""Timing and reporting that the benchmarks share."""

import compileall
import os
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder():
    """A library and state of its own, and bytecode ready as pip would leave it."""
    for package in ("engine", "profiles", "tui"):
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ |= {"CREDITLOT_PROFILES": f"{scratch}/library", "XDG_STATE_HOME": scratch}
        yield Path(scratch)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(rounds, *works):
    """Each work's least time. They take turns, so that a busy moment costs all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def verdict(label, figure, *, at_least=None, at_most=None):
    met = figure >= at_least if at_most is None else figure <= at_most
    bound = f"at least {at_least:,}" if at_most is None else f"at most {at_most:,}"
    print(f"{'ok    ' if met else 'MISSED'} {label}: {figure:,.2f} ({bound})")
    return met
