"""The paper as a whole: its steps in outline, and its Table 1."""

from dataclasses import replace
from functools import cache

from rich.console import Group, RenderableType

from engine import Solution
from engine.item.steps import PlaceT1, Step
from profiles.storage import profile_file
from profiles.storage.disk.locations import FIRST_EXAMPLE
from tui.render import figures
from tui.render.tables import FigureTable, facts
from tui.render.text import ACCENT, QUIET, say
from tui.render.walkthrough.formulas import steps_of

_OUTLINE = {
    "1": "Find T2, its tier n, and k, the first tier with T2 < tc. With no such tier, "
    "k = m + 1: go to 3.1.",
    "2.1": "Is k > n? If so, go to 2.3.",
    "2.2": "Price T2, and each break above it. Go to 3.1.",
    "2.3": "Price the break into each tier from k up.",
    "3.1": "Start at tier j = k - 1. At j = 0, go to 4.",
    "3.2": "Is tcj >= lj? If so, go to 3.4.",
    "3.3": "Find T1,j. If it lies",
    "(i)": "below tier j, price the break into j. Go to 3.4.",
    "(ii)": "inside it, price T1,j. Go to 4.",
    "(iii)": "above it, price the cycle just below lj. Go to 4.",
    "3.4": "Lower j by 1, and go back to 3.2. At j = 0, go to 4.",
    "4": "Take the cheapest as T*.",
}
# As the paper prints it: λ, and then the cycle, the order's size and the cost.
_TABLE_1 = {
    0: ("0.2481", "620.17", "13,081.23"),
    0.1: ("0.2372", "599.95", "13,230.27"),
    0.15: ("0.2358", "599.88", "13,303.31"),
    0.2: ("0.2344", "599.78", "13,375.54"),
    0.25: ("0.2331", "599.67", "13,446.98"),
    0.3: ("0.2318", "599.53", "13,517.63"),
    0.5: ("0.1451", "375.90", "13,728.41"),
}


def _lines_of(step: Step) -> list[str]:
    return [step.step, f"({step.case})"] if isinstance(step, PlaceT1) else [step.step]


def path_of(solution: Solution) -> str:
    return " › ".join("".join(_lines_of(step)) for step in steps_of(solution))


def outline(solution: Solution, index: int | None = None) -> RenderableType:
    """Steps 1-4, with this item's path marked, and perhaps the step in hand."""
    visits = {name: [s for s in steps_of(solution) if name in _lines_of(s)] for name in _OUTLINE}
    here = [name for n, s in enumerate(steps_of(solution)) if n == index for name in _lines_of(s)]
    rows = []
    for name, words in _OUTLINE.items():
        taken = visits[name]
        mark, style = ("›", ACCENT) if name in here else ("*", "bold") if taken else (" ", QUIET)
        values = {key: [getattr(step, key, None) for step in taken] for key in "knj"}
        found = "; ".join(
            f"{key} = {', '.join(map(str, each))}"
            for key, each in values.items()
            if each and None not in each and name in ("1", "3.2", "(i)", "(ii)", "(iii)")
        )
        rows.append((f"{mark} {name}", say((words, style), f"  [{found}]" if found else "")))
    legend = "* on this item's path" + ("  › this step" if here else "")
    return Group(facts(rows), say(legend, style=QUIET))


@cache
def _example() -> Solution:
    profile = profile_file.load(FIRST_EXAMPLE, None).profile
    return profile.solve(profile.items[0])


def is_the_example(solution: Solution) -> bool:
    """Whether Table 1 is about this item, whatever its name and spoilage."""
    keys = "annual_demand order_cost unit_cost holding_cost capital_rate earned_rate"
    return solution.tiers == _example().tiers and all(
        getattr(solution.item, key) == getattr(_example().item, key) for key in keys.split()
    )


def table_1() -> RenderableType:
    table = FigureTable("λ", "Cycle T*", "Order size", "Cost a year", "Tier", "<The paper prints")
    for decay, printed in _TABLE_1.items():
        paper = replace(_example(), item=replace(_example().item, decay_rate=decay)).paper
        assert paper is not None
        ours = [figures.fixed(value, 2) for value in (paper.taylor_quantity, paper.annual_cost)]
        ours.insert(0, figures.years(paper.cycle_years))
        others = [theirs for theirs, own in zip(printed, ours, strict=True) if theirs != own]
        table.add(figures.fixed(decay, 2), *ours, str(paper.tier), "; ".join(others) or "the same")
    notes = (
        "These are computed by Steps 1-4 on the paper's example. Where it prints another figure, "
        "the last digit is one off.",
        "Its order size is D(T + λT^2/2), from equation (10). At λ = 0.1 that falls just short "
        "of the $3,000 tier that it is priced in, so the steps use equation (6), which gives 600.",
        "The paper's worked example labels its Step 2.3 as 2.2.",
    )
    return Group(table, "", *map(say, notes))
