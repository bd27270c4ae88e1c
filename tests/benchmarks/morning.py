"""Today and the Orders tab through a pseudo-terminal, beside a bare Textual app."""

import sys
import time
from dataclasses import replace
from statistics import median

from profiles.library import Library
from tests.benchmarks.report import scratch_folder, verdict
from tests.benchmarks.terminal import BARE, ROUNDS, key_time, start_time, time_until
from tests.creamery import CREAMERY, MONDAY
from tests.pseudoterminal import CREDITLOT, DOWN, ENTER, Terminal
from tests.shops import Records

TODAY = ("--today", str(MONDAY))
YEARS = 5


def supplier(name, count):
    listed = [
        {**own, "name": f"Item {n:04}", "code": f"{n}", "annual_demand": 900.0 + 7 * n}
        for n, own in zip(range(count), CREAMERY.listed * count, strict=False)
    ]
    return replace(CREAMERY, name=name, listed=tuple(listed))


def ratio(app, keys):
    """Median time from each key to its own sign on screen, over the bare app's echo."""
    with Terminal(*BARE) as bare:
        bare.expect("ready")
        times = [
            (key_time(bare, letter, letter.encode()), key_time(app, *key))
            for letter, key in zip("ZYXWVUTSRQ" * 4, keys, strict=False)
        ]
    echo, answer = map(median, zip(*times, strict=True))
    return answer / echo


def orders_tab():
    with Terminal(CREDITLOT, "large", *TODAY) as app:
        app.expect("a year")
        app.send("8")
        app.expect("Order by")
        moving = ratio(app, [(DOWN, f"Item {n:04}:".encode()) for n in range(1, 31)])
        app.send("u")
        # Each count starts a plan, so the keys after the first fall while one is being made.
        counts = [[("7", b"7 "), (ENTER, f"Item {n:04}:".encode())] for n in range(31, 51)]
        counting = ratio(app, [key for pair in counts for key in pair])
        app.expect("counted today")
        app.listen(1)
        return moving, counting, app.listen(3) / 3


def open_orders(name):
    with Terminal(CREDITLOT, name, *TODAY) as app:
        app.expect("8 Orders")  # a supplier with an order book opens on that tab
        since = time.perf_counter()
        app.send("8")
        return time_until(app, b"Pay $", since)


def main():
    with scratch_folder() as scratch:
        library = Library(scratch / "library")
        library.add(supplier("Large", 500))
        library.add(supplier("New", 50))
        Records(library, supplier("Old", 50)).with_years_of_orders(YEARS, is_paid=True, ending=20)
        rounds = [
            (
                start_time(BARE, b"ready"),
                start_time([CREDITLOT, "old"], b"8 Orders"),
                start_time([CREDITLOT, *TODAY], b"To do"),
                open_orders("new"),
                open_orders("old"),
            )
            for _ in range(ROUNDS)
        ]
        bare, start, today, new, old = map(median, zip(*rounds, strict=True))
        moving, counting, idle = orders_tab()
    print(f"key 8 to the plan of 50 items, times the bare start: {new / bare:.2f}")
    print(f"       with {YEARS} years of orders: {old / bare:.2f}")
    return [
        verdict(f"start with {YEARS} years of orders, times the bare app", start / bare, at_most=2),
        verdict("start on Today, times the bare app", today / bare, at_most=2),
        verdict("down the list of 500 items, times the bare echo", moving, at_most=2),
        verdict("counting 500 items, times the bare echo", counting, at_most=2),
        verdict("bytes a second, idle in a count", idle, at_most=0),
    ]


if __name__ == "__main__":
    sys.exit(not all(main()))
