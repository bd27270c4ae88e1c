"""What to ask the supplier for, in sentences that can be said on the phone."""

import math
from collections.abc import Sequence

from engine import Solution
from engine.credit import PREPAID
from engine.item.bargaining import Ask, Concession, CreditWorth, concessions, is_worth_asking
from tui.render import figures
from tui.render.figures import Money
from tui.render.readings import label_of, value_of

_MOST_REQUESTS = 4
_MOST_MORE_DAYS = 60  # a supplier would not add more to a tier's credit


def requests(solution: Solution, money: Money) -> list[tuple[str, float]]:
    """A few, each with its worth a year, the largest first."""
    found = concessions(solution)[:_MOST_REQUESTS]
    return [(_request(solution, each, money), each.worth) for each in found]


def _request(solution: Solution, concession: Concession, money: Money) -> str:
    field, value, _, number = concession
    if number:
        present = money.brief(solution.tiers[number - 1].min_amount)
        return f"tier {number}'s terms from {money.brief(value)}, in place of {present}"
    if field == "credit_days":
        if all(tier.instalments == PREPAID for tier in solution.tiers):
            return f"net {value:g} in place of prepaid"
        return f"{value:g} more days to pay"
    return {
        "price_discount": f"{figures.percent(value)} off the price",
        "instalments": "the advance paid on delivery instead",
        "freight": "free freight",
    }.get(field) or f"a {label_of(field)} of {value_of(field, value, money, solution.item.unit)}"


def terms_sentences(
    solution: Solution, asks: Sequence[Ask], worth: CreditWorth | None, money: Money
) -> list[str]:
    if solution.order is None or worth is None:
        return ["No order fits this item's limits, so there are no terms to weigh."]
    asked = [f"Ask for {words}: {money(n)} a year." for words, n in requests(solution, money)]
    break_evens = (_break_even(solution, ask, money) for ask in asks)
    return [*asked, *filter(None, break_evens), worth_sentence(worth, money)]


def _break_even(solution: Solution, ask: Ask, money: Money) -> str | None:
    """None where no supplier would agree, or it would gain next to nothing."""
    tier, ways = solution.tiers[ask.tier - 1], []
    if ask.min_amount is not None and solution.order and is_worth_asking(ask.gain, solution.order):
        ways.append(f"it starts at {money(ask.min_amount)} or less")
    if ask.credit_days is not None and ask.credit_days <= tier.credit_days + _MOST_MORE_DAYS:
        ways.append(f"it gives {figures.days(math.ceil(ask.credit_days))} or more")
    if not ways:
        return None
    gives = figures.days(tier.credit_days)
    if tier.instalments:
        gives = f"about {figures.days(round(tier.credit_days))}"
    if tier.freight != solution.tiers[ask.tier - 2].freight:
        gives += f" and {money.brief(tier.freight) if tier.freight else 'no'} freight"
    opening = f"Tier {ask.tier} ({gives} from {money.brief(tier.min_amount)})"
    blocked = f" As it stands it is over our {label_of(ask.blocked_by)}." if ask.blocked_by else ""
    return f"{opening} is worth taking if {', or if '.join(ways)}.{blocked}"


def worth_sentence(worth: CreditWorth, money: Money) -> str:
    if not worth.annual_worth:
        return "The credit is worth nothing to us: paying on delivery would cost the same."
    if worth.annual_worth < 0:
        return f"Paying in advance costs {money(-worth.annual_worth)} a year more than on delivery."
    words = f"The credit is worth {money(worth.annual_worth)} a year against paying on delivery"
    if worth.price_cut is None:
        return f"{words}, which is more than any price cut."
    return f"{words}: the same as {figures.percent(worth.price_cut, 3)} off the price."
