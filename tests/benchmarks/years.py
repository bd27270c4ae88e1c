"""A shop's commands as its records grow, in CPU time: over years, bills and suppliers."""

import os
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from shutil import copytree

import numpy as np

from profiles.library import Library
from tests.benchmarks.morning import supplier
from tests.benchmarks.report import scratch_folder, verdict
from tests.benchmarks.terminal import BARE
from tests.creamery import MONDAY
from tests.pseudoterminal import CREDITLOT, Terminal
from tests.shops import Records

ITEMS, BILLS, ROUNDS = 500, 3650, 3
# Each with its weeks on record, and whether its bills are paid.
SHOPS = {"new": (8, True), "2 years": (104, True), "20": (1040, True), "20, unpaid": (1040, False)}
GOODS = [f"Item {n:04}" for n in range(ITEMS)]
TILLS = {"goods": GOODS, "dishes": GOODS[40:] + [f"Dish {n}" for n in range(40)]}


def cost(folder, *arguments, day=MONDAY):
    """Seconds of CPU, and the peak of memory."""
    command = [CREDITLOT, *arguments, "--profiles", folder, "--today", str(day)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, command
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def sheet(folder, header, rows):
    (path := folder / "sheet.csv").write_text("\n".join([header, *rows, ""]))
    return path


def sales(folder, names, days):
    """So many days after Monday."""
    usual = (900 + 7 * np.arange(len(names))) / 365
    rows = (
        f"{day},{name},{units}"
        for day in (MONDAY + timedelta(n) for n in days)
        for name, units in zip(
            names, np.random.default_rng(day.toordinal()).poisson(usual).tolist(), strict=True
        )
    )
    return sheet(folder, "Date,Item,Qty", rows)


def fill(scratch):
    for name, items in TILLS.items():
        library, large = Library(scratch / name), supplier("Large", ITEMS)
        for n in range(10):
            library.add(replace(large, name=f"Supplier {n}", listed=large.listed[n::10]))
        if dishes := [each for each in items if each not in GOODS]:
            rows = (f"{x},{GOODS[n + 41 * k]},0.5" for n, x in enumerate(dishes) for k in range(4))
            cost(
                library.folder, "recipes", "import", sheet(scratch, "Dish,Ingredient,Amount", rows)
            )
        cost(library.folder, "learn", sales(scratch, items, range(-728, 0)))
        cost(library.folder, "count", *(f"{item}=90" for item in GOODS))
    for bills in (BILLS // 10, BILLS):
        Records(Library(scratch / f"{bills}"), supplier("Shop", 5)).with_years_of_orders(
            bills / 104, is_paid=False
        )
    for name, (weeks, is_paid) in SHOPS.items():
        records = Records(Library(scratch / name), supplier("Shop", ITEMS))
        records.with_years_of_orders(weeks / 52, is_paid=is_paid)
        for first in range(-7 * weeks, 0, 1820):  # under a million rows at a time
            cost(scratch / name, "learn", sales(scratch, GOODS, range(first, min(first + 1820, 0))))


def years(scratch):
    costs = defaultdict(list)
    for turn in range(ROUNDS):  # a new day each time, so that `due` has to plan again
        commands = [
            ("learn", sales(scratch, GOODS, [turn])),
            ("count", *(f"{item}={21 + turn}" for item in GOODS)),
            ("order", "shop"),
            ("due",),
            ("waste", f"{GOODS[0]}=1"),
            ("undo",),
            ("stock",),
            ("report",),
        ]
        for words in commands:
            for shop in SHOPS:
                day = MONDAY + timedelta(turn + 1)
                costs[words[0], shop].append(cost(scratch / shop, *words, day=day))
    least = {key: np.min(each, axis=0) for key, each in costs.items()}
    for (command, shop), (time, memory) in least.items():
        label, (new_time, new_memory) = f"{command}, {shop}", least[command, "new"]
        if shop != "new":
            print(f"       {label}: {memory / new_memory:.2f} times a new shop's memory")
            yield verdict(f"{label}: time, times a new shop's", time / new_time, at_most=1.5)
        if shop.startswith("20"):  # a forecast holds two years in memory, and never more
            growth = memory / least[command, "2 years"][1]
            yield verdict(f"{label}: memory, times that of two years", growth, at_most=1.5)


def paying(scratch):
    copies = (copytree(scratch / f"{n}", scratch / f"paid {n}") for n in (BILLS // 10, BILLS))
    few, many = (cost(each, "pay", "shop", "--until", "2028-01-01")[0] for each in copies)
    return verdict(f"paying {BILLS:,} bills ({many:.1f} s), times a tenth", many / few, at_most=10)


def bare_start():
    with Terminal(*BARE) as bare:
        bare.expect("ready")
        return int(Path(f"/proc/{bare.process.pid}/schedstat").read_text().split()[0]) / 1e9


def one_more_day(scratch):
    for name, items in TILLS.items():
        rounds = []
        for turn in range(7):  # a supplier is revised once it has waited a week
            day = MONDAY + timedelta(7 + turn)
            source = sales(scratch, items, [6 + turn])
            rounds.append((cost(scratch / name, "learn", source, day=day)[0], bare_start()))
        learn, bare = np.median(rounds, axis=0)
        label = f"learning a day of {name} for 10 suppliers, times the bare app's start"
        yield verdict(label, learn / bare, at_most=3)


def main():
    with scratch_folder() as scratch:
        # In a process of its own, since a child's peak of memory starts from its parent's.
        subprocess.run([sys.executable, "-m", __spec__.name, scratch], check=True)
        return [*years(scratch), paying(scratch), *one_more_day(scratch)]


if __name__ == "__main__":
    sys.exit(fill(Path(sys.argv[1])) if sys.argv[1:] else not all(main()))
