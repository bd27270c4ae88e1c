"""A made-up cafe's three files, for trying the whole path to an order."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

from profiles.errors import file_errors
from profiles.storage.disk.locations import EXAMPLES

SUPPLIER = {
    "name": "Millbrook Foods",
    "currency": "$",
    "terms": "net 7, freight 15; net 30, free freight from 150",
    "lead_time_days": "1",
    "delivery_days": "Mon-Sat",
    "delivery_cost": "10",
}
_CAFE = EXAMPLES / "cafe"
_DAYS_OF_SALES = 56


def write_demo_files(folder: Path, today: date) -> None:
    """The till export is made anew, up to yesterday. The other two keep any edits to them."""
    with file_errors("write in", folder):
        folder.mkdir(exist_ok=True)
        (folder / "till-export.csv").write_text(_till_export(today), encoding="utf-8")
        for name in ("stock-sheet.csv", "price-list.csv"):
            if not (folder / name).exists():
                (folder / name).write_bytes((_CAFE / name).read_bytes())


def _till_export(today: date) -> str:
    _, *menu = csv.reader((_CAFE / "menu.csv").read_text(encoding="utf-8").splitlines())
    lines = ["Date,Item,Qty,Net sales"]
    for days_ago in range(_DAYS_OF_SALES, 0, -1):
        day = today - timedelta(days_ago)
        chance = random.Random(day.toordinal())  # so that a day sells the same in every export
        busyness = chance.uniform(0.85, 1.15)
        for item, price, *usual_sales in menu:
            expected = int(usual_sales[day.weekday()]) * busyness
            if (sold := round(chance.gauss(expected, expected**0.5))) > 0:
                lines.append(f"{day},{item},{sold},{sold * float(price):.2f}")
    return "".join(f"{line}\n" for line in lines)
