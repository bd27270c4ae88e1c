"""`order`, `stock` and `due` on a shop of 20 years and 500 items, beside a new one."""

import os
import subprocess
import sys
from pathlib import Path

from profiles.library import Library
from tests.benchmarks.morning import supplier
from tests.benchmarks.report import scratch_folder, verdict
from tests.creamery import MONDAY
from tests.pseudoterminal import CREDITLOT
from tests.shops import Records

YEARS, ITEMS, ROUNDS = 20, 500, 3
BOOKS = {"new": (0, False), "paid": (YEARS, True), "never paid": (YEARS, False)}


def fill(scratch):
    for name, (years, is_paid) in BOOKS.items():
        records = Records(Library(scratch / name), supplier("Shop", ITEMS))
        records.with_years_of_orders(years, is_paid=is_paid)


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
