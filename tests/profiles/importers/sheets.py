"""A small supplier, and its sales and stock read straight from CSV text."""

import tempfile
from collections import Counter
from datetime import date
from pathlib import Path

from profiles.importers.sales.reading import read_sales
from profiles.importers.sales.schema import SALES
from profiles.importers.stock.reading import read_stock
from profiles.importers.stock.schema import STOCK
from profiles.supplier.profile import Profile
from profiles.tables.sheet import SheetOptions, open_sheet

TODAY = date(2027, 3, 22)
_NUMBERS = dict.fromkeys(("annual_demand", "unit_cost", "order_cost", "holding_cost"), 1.0)
_RATES = dict.fromkeys(("capital_rate", "earned_rate", "decay_rate"), 0.0)


def supplier(*items):
    listed = tuple({"name": each} if isinstance(each, str) else each for each in items)
    return Profile("Acme", listed=listed, defaults=_NUMBERS | _RATES)


ACME = supplier(
    {"name": "Milk", "code": "M1", "unit": "bottle", "pack_size": 6.0},
    {"name": "Rice", "unit": "kg"},
    "Jam, Small",
    "Jam, Large",
)


def _read(text, options, read):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sheet.csv"
        path.write_text("\n".join(map(str.strip, text.strip().splitlines())), encoding="utf-8")
        return read(open_sheet(path, options, path.name))


def sales_of(text, profile=ACME, **options):
    return _read(text, SheetOptions(SALES, **options), lambda s: read_sales(s, profile, TODAY))


def stock_of(text, profile=ACME, **options):
    """The sheet, and what it counts."""
    return _read(
        text, SheetOptions(STOCK, **options), lambda s: (s, read_stock(s, profile, dict, TODAY))
    )


def totals(sales, measure="sold"):
    found, entries = Counter(), getattr(sales.by_label, measure)
    for label, units in zip(entries.item, entries.units, strict=True):
        if (place := sales.labels[label].place) >= 0:
            found[sales.profile.items[place].name] += units
    return dict(found)


def prices(sales):
    return {sales.profile.items[n].name: price for n, price in sales.prices.by_item.items()}


def on_hand(taken):
    return {c.item: sum(batch.quantity for batch in c.batches) for c in taken.counts}
