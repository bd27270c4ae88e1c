"""The whole learn command on a million rows, beside a plain copy through the csv module."""

import csv
import subprocess
import sys
from datetime import timedelta
from functools import partial

import numpy as np

from profiles.storage import profile_file
from tests.benchmarks.batch import COPY, PEAK
from tests.benchmarks.report import best_of, scratch_folder, verdict
from tests.cases import profile_of
from tests.engine.joint.suppliers import MONDAY, made_up
from tests.pseudoterminal import CREDITLOT

ROWS = 1_000_000


def by_day(names, *measures):
    """A row for each item and day."""
    rng, days = np.random.default_rng(1), ROWS // len(names)
    usual = rng.uniform(1, 60, len(names))
    yield ["Date", "Item", "Quantity", *measures]
    for ago in range(days, 0, -1):
        sold = rng.poisson(usual * (1 + np.sin(ago / 58) / 3))
        others = (rng.poisson(usual / 30), rng.poisson(usual * 3))[: len(measures)]
        day = [str(MONDAY - timedelta(ago))] * len(names)
        yield from zip(day, names, *(each.tolist() for each in (sold, *others)), strict=True)


def by_sale(names):
    """A till's export: a row for each sale, with its time."""
    rng, a_day = np.random.default_rng(2), 2000
    yield ["Receipt", "Date", "Product", "Qty", "Price"]
    for ago in range(ROWS // a_day, 0, -1):
        day = f"{MONDAY - timedelta(ago):%d/%m/%Y}"
        sales = rng.integers((0, 1), (len(names), 5), (a_day, 2)).tolist()
        for n, (item, units) in enumerate(sales):
            time = f"{8 + n // 200}:{n % 200 * 3 // 10:02}:{n % 60:02}"
            yield [ago * a_day + n, f"{day} {time}", names[item], units, f"{1 + item / 20:.2f}"]


CASES = {
    "500 items by day": (500, by_day),
    "1,000 items by day, with waste and stock": (1000, lambda of: by_day(of, "Waste", "Stock")),
    "300 items by sale": (300, by_sale),
}


def measure(scratch, label, size, rows):
    (scratch := scratch / label).mkdir()  # a folder is a shop, and each case has its own
    supplier, source = made_up(seed=1, size=size, weekdays=(0, 3)), scratch / "records.csv"
    profile = profile_of(
        "Supplier", supplier.tiers, supplier.items, delivery_days=supplier.delivery_days
    )
    (path := scratch / "supplier.toml").write_bytes(saved := profile_file.encode(profile))
    with source.open("w", newline="") as file:
        csv.writer(file).writerows(rows([item.name for item in supplier.items]))
    command = [CREDITLOT, "learn", source, "--supplier", path, "--today", str(MONDAY)]
    run = partial(subprocess.run, capture_output=True, check=True)

    def learn():
        path.write_bytes(saved)
        assert b"Saved" in run(command).stdout

    peak = int(subprocess.check_output([sys.executable, "-c", PEAK, *command])) / 1024
    copy = [sys.executable, "-c", COPY, source, scratch / "copy.csv"]
    seconds, copied = best_of(3, learn, partial(run, copy))
    print(f"{label}: {seconds:.2f} s")
    return [
        verdict("times a plain copy", seconds / copied, at_most=6),
        verdict("peak MB", peak, at_most=300),
    ]


def main():
    with scratch_folder() as scratch:
        return [met for label, case in CASES.items() for met in measure(scratch, label, *case)]


if __name__ == "__main__":
    sys.exit(not all(main()))
