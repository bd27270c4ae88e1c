"""The whole batch command, CSV to CSV, beside a plain copy through the csv module."""

import csv
import math
import subprocess
import sys

from engine.arrays import UNSET, Items
from profiles import store
from profiles.numbers import plain
from profiles.profile import Profile
from tests.benchmarks.catalogue import TIERS, mixed_items
from tests.benchmarks.report import best_of, scratch_folder, verdict
from tests.pseudoterminal import CREDITLOT

COPY = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
    csv.writer(target).writerows(csv.reader(source))
"""
# A fresh parent, since a child's peak starts from the size of the process that forked it.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_catalogue(path, count):
    columns = [
        ["" if value == UNSET.get(key, math.nan) else plain(value) for value in column.tolist()]
        for key, column in zip(Items._fields, mixed_items(count), strict=True)
    ]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["SKU", *Items._fields])
        writer.writerows(zip((f"{n:07}" for n in range(count)), *columns, strict=True))


def measure(scratch, count):
    """Seconds for the command and for the copy, and the command's peak in MB."""
    source, target = scratch / "catalogue.csv", scratch / "plan.csv"
    write_catalogue(source, count)
    command = [CREDITLOT, "batch", source, "--supplier", scratch / "supplier.toml", "-o", target]
    ours, copy = best_of(
        3,
        lambda: subprocess.run(command, capture_output=True),
        lambda: subprocess.run([sys.executable, "-c", COPY, source, scratch / "copy"], check=True),
    )
    with target.open() as plan:
        assert sum(1 for _ in plan) == count + 1
    peak = int(subprocess.check_output([sys.executable, "-c", PEAK, *command])) / 1024
    print(f"{count:>9,} rows: {ours:.2f} s (copy {copy:.2f} s), {peak:.0f} MB")
    return ours, copy, peak


def main():
    with scratch_folder() as scratch:
        (scratch / "supplier.toml").write_bytes(store.encode(Profile("Supplier", TIERS)))
        runs = [measure(scratch, count) for count in (100_000, 500_000, 1_000_000)]
    _, (half, copy, _), (full, _, _) = runs
    return [
        verdict("times a plain copy, at 500,000 rows", half / copy, at_most=6),
        verdict("time for twice the rows", full / half, at_most=2.2),
        verdict("peak MB", max(peak for *_, peak in runs), at_most=300),
    ]


if __name__ == "__main__":
    sys.exit(not all(main()))
