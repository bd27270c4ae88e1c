"""Orders for profit: how fast they come, and how near the optimum of two published problems."""

import csv
import shutil
import sys
from dataclasses import replace
from datetime import timedelta
from itertools import chain, product

import numpy as np

from engine import Item, Supplier, Tier
from engine.demand import history_of, trading_calendar
from engine.profit.replay import replay
from profiles.storage.disk.locations import state_folder
from profiles.supplier import document
from tests.benchmarks.orders import BARE, CALENDARS, ROUNDS, runner, start_time
from tests.benchmarks.report import best_of, scratch_folder, verdict
from tests.cases import profile_of
from tests.engine.demand.made_up import TODAY, tables_of
from tests.engine.joint.suppliers import MONDAY, made_up
from tests.pseudoterminal import CREDITLOT

ITEMS, DAYS, HISTORY = 200, 250, 500


def hendrix(rng):
    """Hendrix et al. (2019): the optimum is a profit."""
    money = {"unit_cost": 0.5, "selling_price": 1, "holding_cost": 1e-3}
    return rng.poisson(5, (HISTORY, ITEMS)), money, lambda lost: 2.5 - lost, {2: 2.215, 3: 2.399}


def de_moor(rng):
    """De Moor et al. (2022): the optimum is a cost, of which 12 is buying what is asked for."""
    money = {"unit_cost": 3, "selling_price": 5, "salvage_value": -7, "holding_cost": 365}
    demand = np.rint(rng.gamma(4, 1, (HISTORY, ITEMS)))
    return demand, money, lambda lost: 12 + lost, {2: 14.954, 3: 14.617}


def gap(problem, life):
    """From the optimum, as a share of it."""
    demand, money, figure, optima = problem(np.random.default_rng(life))
    rates = {"capital_rate": 0, "earned_rate": 0, "decay_rate": 0, "order_cost": 1e-6}
    same = {"annual_demand": 1500, "shelf_life_days": life, "lead_time_days": 1, **rates, **money}
    supplier = Supplier([Item(name=str(n), **same) for n in range(ITEMS)], [Tier(0, 0)])
    tables = tables_of(demand)
    ours = replay(supplier, history_of(tables, trading_calendar(tables, TODAY)), days=DAYS).ours
    found = figure((ours.possible - ours.profit) / ITEMS / DAYS)
    return abs(found / optima[life] - 1)


def published():
    for problem, life in product((hendrix, de_moor), (2, 3)):
        label = f"{problem.__name__}, life {life}: % from the optimum"
        yield verdict(label, 100 * gap(problem, life), at_most=2)


def shop(folder, size, weekdays, seed=1):
    """A supplier with two years on record, and the commands of its morning."""
    made, rng = made_up(seed, size, weekdays), np.random.default_rng(size)
    items = [
        replace(item, name=f"{item.name} of {seed}", selling_price=round(1.6 * item.unit_cost, 2))
        for item in made.items
    ]
    terms = {k: v for k, v in vars(made).items() if k not in ("items", "tiers", "decimals")}
    folder.mkdir(exist_ok=True)
    path = folder / f"{seed}.toml"
    path.write_text(document.dump(profile_of(f"Made up {seed}", made.tiers, items, **terms)))
    names = [item.name for item in items]
    usual = np.array([item.annual_demand for item in items]) / 365

    def command(*words):
        return runner([CREDITLOT, *words, "--today", str(MONDAY), "--profiles", folder])

    def sheet(name, header, rows):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([header, *rows])
        return folder / name

    def sales(ago):
        sold, left = rng.poisson(usual * rng.gamma(9, 1 / 9, size)), rng.poisson(2 * usual)
        return zip(
            [MONDAY - timedelta(ago)] * size, names, sold.tolist(), left.tolist(), strict=True
        )

    def learn(days):
        rows = chain.from_iterable(map(sales, days))
        return command(
            "learn",
            sheet("sales.csv", ["Date", "Item", "Qty", "Closing stock"], rows),
            "--supplier",
            path,
        )

    learn(range(728, 1, -1))()
    counts = sheet("stock.csv", ["Item", "On hand"], zip(names, (3 * usual).round(), strict=True))
    command("stock", path, counts)()
    return command("order", path), lambda: learn([1])(), command("replay", path), command("due")


def in_bare_starts(rounds, *works):
    return np.divide(
        best_of(rounds, *works), min(start_time(BARE, b"ready") for _ in range(ROUNDS))
    )


def speed(scratch, size, bound):
    """The slowest of the calendars, each timed beside a bare start."""
    shops = [shop(scratch / f"{size} {name}", size, days) for name, days in CALENDARS.items()]
    order, learn = np.max([in_bare_starts(ROUNDS, *each[:2]) for each in shops], axis=0)
    yield verdict(f"order for {size:,} items, times the bare app's start", order, at_most=bound)
    if size <= 50:
        yield verdict("learning one more day, the same", learn, at_most=2)
        yield verdict("replay, the same", *in_bare_starts(1, shops[-1][2]), at_most=22)
    else:
        print(f"       learning one more day, the same: {learn:.2f}")


def first_due(scratch):
    *_, (*_, due) = (shop(scratch / "ten", 50, CALENDARS["Mon-Sat"], seed) for seed in range(10))

    def afresh():
        shutil.rmtree(state_folder() / "due", ignore_errors=True)
        due()

    label = "the day's first due for 10 suppliers of 50 items, the same"
    return verdict(label, *in_bare_starts(ROUNDS, afresh), at_most=5)


def main():
    with scratch_folder() as scratch:
        verdicts = [*speed(scratch, 50, 2.5), first_due(scratch), *speed(scratch, 1000, 10)]
        return [*verdicts, *published()]


if __name__ == "__main__":
    sys.exit(not all(main()))
