"""How good the calendar's plans are, and how fast `creditlot order` makes them."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import mean

from engine.joint import Request, plan_calendar
from profiles.supplier import document
from tests.benchmarks.batch import PEAK
from tests.benchmarks.report import best_of, scratch_folder, verdict
from tests.benchmarks.terminal import BARE, start_time
from tests.cases import profile_of
from tests.engine.joint.checking import broken_rules
from tests.engine.joint.suppliers import (
    CASES,
    MONDAY,
    TEXTBOOK,
    best_textbook_cost,
    made_up,
    request_of,
    seeded_textbook,
    textbook,
)
from tests.pseudoterminal import CREDITLOT

CALENDARS = {"Wed": (2,), "Mon, Thu": (0, 3), "Mon-Sat": (0, 1, 2, 3, 4, 5), "any day": ()}
SEEDS = (1, 2)
ROUNDS = 3


def excess(request, best):
    """The percentage by which our plan's cost above the floor is over `best`."""
    plan = plan_calendar(request)
    assert (broken_rules(plan), plan.clashes) == ([], ())
    return 100 * ((plan.annual_cost - plan.floor) / best - 1)


def quality():
    verdicts = []
    # Nothing may be tuned on the held-out suppliers, or their figures would prove little.
    held_out = json.loads((Path(__file__).parents[1] / "data" / "orders-held-out.json").read_text())
    for name, cases in {"reference": CASES, "held-out": held_out}.items():
        known = [excess(request_of(case), case["best_known"] - case["floor"]) for case in cases]
        label = f"% over the best known on {len(cases)} {name} suppliers"
        verdicts.append(verdict(f"{label}, on average", mean(known), at_most=0.5))
        verdicts.append(verdict(f"{label}, at worst", max(known), at_most=3))
    even = [
        excess(Request(textbook(*problem), MONDAY, 364), best_textbook_cost(*problem))
        for problem in (*TEXTBOOK, *map(seeded_textbook, range(12)))
    ]
    return [
        *verdicts,
        verdict("% over the best even cycle of a textbook problem, at worst", max(even), at_most=1),
    ]


def command(scratch, size, weekdays=(), seed=1, days=28):
    supplier, path = made_up(seed, size, weekdays), scratch / f"{size}-{len(weekdays)}-{seed}.toml"
    terms = {k: v for k, v in vars(supplier).items() if k not in ("items", "tiers", "decimals")}
    path.write_text(document.dump(profile_of("Made up", supplier.tiers, supplier.items, **terms)))
    return [CREDITLOT, "order", path, "--today", str(MONDAY), "--days", str(days)]


def runner(arguments):
    return partial(subprocess.run, arguments, capture_output=True, check=True)


def against_the_bare_app(scratch, size, bound):
    """The slowest of several suppliers, as text and as JSON, each timed beside a bare start."""
    ratios = {}
    for name, weekdays in CALENDARS.items():
        lines = [command(scratch, size, weekdays, seed) for seed in SEEDS]
        runs = [runner([*line, *form]) for line in lines for form in ([], ["--json"])]
        bare = min(start_time(BARE, b"ready") for _ in range(ROUNDS))
        ratios[name] = max(best_of(ROUNDS, *runs)) / bare
    print(f"       {size:,} items:", "; ".join(f"{name} {x:.2f}" for name, x in ratios.items()))
    label = f"{size:,} items, times the bare app's start"
    return verdict(label, max(ratios.values()), at_most=bound)


def json_megabytes(arguments):
    return int(subprocess.check_output([sys.executable, "-c", PEAK, *arguments, "--json"])) / 1024


def growth(scratch):
    largest = command(scratch, 10_000)
    lines = [command(scratch, 1_000), largest, *(command(scratch, 50, days=n) for n in (91, 728))]
    few, many, short, long = best_of(1, *map(runner, lines))
    month, years = (json_megabytes(command(scratch, 2_000, days=days)) for days in (28, 731))
    return [
        verdict("time for 10 times the items", many / few, at_most=12),
        verdict("time for 8 times the days", long / short, at_most=10),
        verdict("MB for 10,000 items", json_megabytes(largest), at_most=500),
        verdict("memory for 731 days of 2,000 items, times 28 days'", years / month, at_most=3),
    ]


def main():
    with scratch_folder() as scratch:
        return [
            *quality(),
            against_the_bare_app(scratch, 50, 3),
            against_the_bare_app(scratch, 1_000, 20),
            *growth(scratch),
        ]


if __name__ == "__main__":
    sys.exit(not all(main()))
