"""`order`, `stock` and `due` on an order book of 20 years and 500 items, beside a new one."""

import os
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from profiles.library import Library
from profiles.shop.book import Book
from profiles.shop.counts import Batch, Counted
from profiles.shop.planning import plan_from
from tests.benchmarks.morning import supplier
from tests.benchmarks.report import scratch_folder, verdict
from tests.creamery import MONDAY
from tests.pseudoterminal import CREDITLOT

YEARS, ITEMS, ROUNDS = 20, 500, 3
# Each book's years of orders, and its orders' payments. None counts them as paid at their term.
BOOKS = {"new": (0, ()), "paid": (YEARS, None), "never paid": (YEARS, ())}


def fill(scratch):
    """Two orders of every item a week, and a count today."""
    for name, (years, paid) in BOOKS.items():
        library = Library(scratch / name)
        stored = library.add(supplier("Shop", ITEMS))
        planned = plan_from(stored.profile, Book(), MONDAY, 1)
        order = replace(planned.booked(planned.plan.next_order, "shop"), paid=paid)
        days = [MONDAY - timedelta(round(3.5 * n)) for n in range(104 * years, 0, -1)]
        orders = tuple(replace(order, number=f"{day}", ordered=day, delivery=day) for day in days)
        counts = [Counted.of(item, MONDAY, [Batch(20)]) for item in stored.profile.items]
        book = Book(orders=orders).counting(counts)
        library.book_of(stored.path).change(lambda _, book=book: book, MONDAY)


def cost(folder, arguments):
    """Seconds of CPU, and the peak of memory."""
    command = [CREDITLOT, *arguments, "--profiles", folder, "--today", str(MONDAY)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, command
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def main():
    with scratch_folder() as scratch:
        # In a process of its own, since a child's peak of memory starts from its parent's.
        subprocess.run([sys.executable, "-m", __spec__.name, scratch], check=True)
        sheet, costs = scratch / "stock.csv", {}
        commands = {"stock": ("stock", "shop", sheet), "order": ("order", "shop"), "due": ("due",)}
        for turn in range(ROUNDS):  # a new count each time, so that `due` has to plan again
            sheet.write_text("Code,On hand\n" + "".join(f"{n},{21 + turn}\n" for n in range(ITEMS)))
            for command, arguments in commands.items():
                for book in BOOKS:
                    costs.setdefault((command, book), []).append(cost(scratch / book, arguments))
    least = {key: list(map(min, zip(*each, strict=True))) for key, each in costs.items()}
    return [
        verdict(f"{command}, {book}: {what}, times a new book's", old / new, at_most=1.5)
        for command, book in least
        if book != "new"
        for what, old, new in zip(
            ("time", "memory"), least[command, book], least[command, "new"], strict=True
        )
    ]


if __name__ == "__main__":
    sys.exit(fill(Path(sys.argv[1])) if sys.argv[1:] else not all(main()))
