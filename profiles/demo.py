"""A made-up cafe that is already trading: three suppliers, one till and a few recipes."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from profiles.errors import file_errors
from profiles.importers.sales.learning import learn_from_till, read_for
from profiles.importers.sales.schema import SALES
from profiles.library import Library
from profiles.shop import actions
from profiles.shop.entries import Batch, Count
from profiles.shop.planning import plan_from
from profiles.shop.recipes import recipes_path
from profiles.shop.to_do import missing_sales
from profiles.storage.disk.locations import EXAMPLES
from profiles.tables.sheet import SheetOptions, open_sheet

TILL_EXPORT = "till-export.csv"

_CAFE = EXAMPLES / "cafe"
_BAKERY = "millbrook-bakery.toml"
_SUPPLIERS = (_BAKERY, "fernside-dairy.toml", "harbor-wholesale.toml")
_DAY, _ON_RECORD = timedelta(1), timedelta(56)


def holds_the_cafe(folder: Path) -> bool:
    return any((folder / name).exists() for name in _SUPPLIERS)


def set_up_cafe(folder: Path, today: date) -> None:
    """As it stood last night, with the bakery's order on its way. All of it is made, or none."""
    with file_errors("write in", folder), TemporaryDirectory(dir=folder.parent) as scratch:
        library, yesterday = Library(Path(scratch, "library")), today - _DAY
        (recipes := recipes_path(library.folder)).parent.mkdir(parents=True)
        recipes.write_bytes((_CAFE / "recipes.toml").read_bytes())
        for name in _SUPPLIERS:
            library.add_copy(library.load(_CAFE / name))
        write_till_export(till := Path(scratch, TILL_EXPORT), today - _ON_RECORD, yesterday)
        with library.shop().recording(yesterday) as shop:
            sheet = open_sheet(till, SheetOptions(SALES), TILL_EXPORT)
            learn_from_till(read_for(shop.all_goods(), sheet), shop, None)
        with library.shop().recording(yesterday) as shop:
            goods = shop.all_goods()
            items = {item.name: item for item in goods.profile.items}
            counts = [
                Count.of(items[name], today - int(ago) * _DAY, [Batch(float(units))])
                for name, units, ago in _rows("counts.csv")
            ]
            actions.count(goods, counts)
            planned = plan_from(bakery := shop.account(library.folder / _BAKERY))
            for order in planned.plan.orders[:1]:
                actions.place(bakery, planned.booked(order, bakery.path.stem), planned.book)
        library.folder.replace(folder)


def export_the_till(folder: Path, library: Library, today: date) -> None:
    """As its owner would this morning: from the first day that is missing, up to yesterday."""
    missing = missing_sales(library.shop().read(today))
    write_till_export(folder / TILL_EXPORT, missing.first if missing else today - _DAY, today)


def write_till_export(path: Path, first: date, today: date) -> None:
    lines, menu = ["Date,Item,Qty,Net sales"], _rows("menu.csv")
    for day in map(date.fromordinal, range(first.toordinal(), today.toordinal())):
        chance = random.Random(day.toordinal())  # so that a day sells the same in every export
        busyness = chance.uniform(0.85, 1.15)
        for item, price, *usual_sales in menu:
            expected = int(usual_sales[day.weekday()]) * busyness
            if (sold := round(chance.gauss(expected, expected**0.5))) > 0:
                lines.append(f"{day},{item},{sold},{sold * float(price):.2f}")
    with file_errors("write", path):
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def _rows(name: str) -> list[list[str]]:
    return list(csv.reader((_CAFE / name).read_text(encoding="utf-8").splitlines()))[1:]
