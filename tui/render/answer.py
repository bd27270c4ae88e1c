"""The one-line answer, and the warnings that go with it."""

from collections.abc import Sequence

from rich.cells import cell_len

from engine import Solution, Tier
from engine.credit import advance_share
from engine.item.explain import Approximation, check_approximation
from engine.item.limits import LimitClash, find_clash
from engine.item.solution import ItemOrder
from tui.render import figures
from tui.render.figures import Money
from tui.render.readings import doubtful_terms, label_of, pay_within, value_of
from tui.render.text import listed, sentence

OUTSIDE_THE_PAPER = (
    "The paper's steps assume that interest earned (I) is at most the cost of capital (R). "
    "Here it is more, so there is no walkthrough. The exact optimum and the order still hold."
)


def answer_line(order: ItemOrder, money: Money, unit: str, width: int = 200) -> str:
    """The fullest wording that fits the width, or else the fullest of all, to be wrapped."""
    what = f"Order {figures.units(order.quantity, unit)}"
    invoice = f" ({money(order.invoice_total)})"
    often = f" every {figures.cycle(order.cycle_years, 2)},"
    pay = f" pay {'early ' if order.pay_early else ''}{pay_within(order.pay_days)}."
    if order.instalments:
        pay = f" pay in about {figures.days(round(order.pay_days))}."
    if share := advance_share(order.instalments):
        pay = f" pay {'' if share == 1 else f'{figures.percent(share)} '}on order."
    cost = f"  {money(order.annual_cost)} a year"
    brief_often, brief_pay = (words.replace(" days", " d") for words in (often, pay))
    lines = (
        what + invoice + often + pay + cost,
        what + invoice + often + brief_pay + cost,
        what + invoice + brief_often + brief_pay + cost,
        what + often + pay + cost,
    )
    return next((line for line in lines if cell_len(line) <= width), lines[0])


def tier_words(solution: Solution, order: ItemOrder) -> str:
    """An order may reach a higher tier and still do best on a lower one's discount."""
    higher = solution.tiers[order.tier :]
    if higher and order.order_value >= higher[0].min_amount:
        return f"on tier {order.tier}'s terms"
    return f"in tier {order.tier}"


def clash_sentence(clash: LimitClash, unit: str = "", *, keys: bool = True) -> str:
    """With `keys`, it also names the fields as a file or `--set` spells them."""
    money = Money("")
    smallest = figures.units(clash.smallest_order, unit)
    most = figures.about_units(clash.most_units, unit)
    floor = "one pack is" if clash.floor == "pack_size" else f"the {label_of(clash.floor)} needs"
    mends = [
        listed(
            [
                f"{'raise' if key in ('max_order', 'shelf_life_days') else 'lower'} "
                f"the {label_of(key)} to {value_of(key, value, money, unit)}"
                for key, value in mend.items()
            ]
        )
        for mend in clash.mends
    ]
    if clash.floor == "min_order_value":
        mends = ["order it together with other items, as 8 Orders and `creditlot order` do"]
    named = f" ({clash.floor} against {clash.ceiling})" if keys else ""
    return (
        f"no order fits{named}: {floor} {smallest}, but the {label_of(clash.ceiling)} "
        f"allows {most}. To fix it, {', or '.join(mends)}"
    )


def approximation_sentence(check: Approximation, money: Money) -> str:
    if check.true_cost is None:
        return "The paper's approximation fails at this spoilage: its order is too large to state."
    # The difference of the two figures as they are shown.
    extra = money.rounded(check.true_cost) - money.rounded(check.optimum.annual_cost)
    if extra <= 0:
        return "The approximation costs nothing here: no cycle beats Step 4's."
    share = figures.percent(extra / (abs(check.optimum.annual_cost) or 1), 2)
    tier = f", and misses the best tier ({check.optimum.tier})" if check.wrong_tier else ""
    loss = f"costs {money(extra)} a year ({share}) more than the exact optimum{tier}"
    if check.matters:
        return f"Spoilage is too fast for the paper's approximation: its cycle {loss}."
    return f"The approximation is close: Step 4's cycle {loss}."


def mean_days_note(tiers: Sequence[Tier]) -> str | None:
    """Where terms go by the calendar, what one item's answers take them as."""
    numbered = [(number, tier) for number, tier in enumerate(tiers, 1) if tier.by_calendar]
    if not numbered:
        return None
    means = [f"{figures.number(tier.credit_days, 3)} days in tier {n}" for n, tier in numbered]
    return (
        f"Terms by the calendar are taken here at their mean over a year: {listed(means)}. "
        "Dated orders use each delivery's own credit."
    )


def advance_note(solution: Solution) -> str | None:
    if solution.item.lead_time_days is None and any(t.has_advance for t in solution.tiers):
        return "With no lead time, paying in advance is costed as paying on delivery: give one."
    return None


def warnings(solution: Solution, money: Money, *, keys: bool) -> list[str]:
    found = []
    if solution.order is None and (clash := find_clash(solution)):
        found.append(sentence(clash_sentence(clash, solution.item.unit, keys=keys)))
    if (check := check_approximation(solution)) is None:
        found.append(OUTSIDE_THE_PAPER)
    elif check.matters:
        found.append(f"{approximation_sentence(check, money)} The plan uses the exact costs.")
    if note := advance_note(solution):
        found.append(note)
    return found + doubtful_terms(solution.tiers)
