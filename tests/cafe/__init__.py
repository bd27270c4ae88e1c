"""The demo's till, with a price list and a stock sheet as from one supplier."""

import shutil
from datetime import timedelta
from pathlib import Path

from profiles.demo import TILL_EXPORT, write_till_export


def write_cafe_files(folder, today):
    write_till_export(folder / TILL_EXPORT, today - timedelta(56), today)
    for name in ("stock-sheet.csv", "price-list.csv"):
        shutil.copyfile(Path(__file__).with_name(name), folder / name)
