"""What to ask the supplier for, in sentences that can be said on the phone."""

import math
from collections.abc import Sequence

from engine import Solution
from engine.item.bargaining import Ask, CreditWorth
from tui.render import figures
from tui.render.figures import Money
from tui.render.readings import label_of


def terms_sentences(
    solution: Solution, asks: Sequence[Ask], worth: CreditWorth | None, money: Money
) -> list[str]:
    if solution.order is None or worth is None:
        return ["No order fits this item's limits, so there are no terms to weigh."]
    asked = [_ask(solution, ask, money) for ask in asks]
    top = f"The plan is in the top tier ({solution.order.tier}), so there is none to bargain for."
    return [*(asked or [top]), _worth(worth, money)]


def _ask(solution: Solution, ask: Ask, money: Money) -> str:
    tier = solution.tiers[ask.tier - 1]
    gives = figures.days(tier.credit_days)
    if tier.instalments:
        gives = f"about {figures.days(round(tier.credit_days))}"
    if tier.freight != solution.tiers[ask.tier - 2].freight:
        gives += f" and {money.brief(tier.freight) if tier.freight else 'no'} freight"
    opening = f"Tier {ask.tier} ({gives} from {money.brief(tier.min_amount)})"
    ways = []
    if ask.min_amount is not None:
        ways.append(f"it starts at {money(ask.min_amount)} or less")
    if ask.credit_days is not None:
        ways.append(f"it gives {figures.days(math.ceil(ask.credit_days))} or more")
    blocked = f" As it stands it is over our {label_of(ask.blocked_by)}." if ask.blocked_by else ""
    if not ways:
        return f"{opening}: no lower amount and no longer credit would make it pay.{blocked}"
    other = ""
    if len(ways) == 1:
        other = f" No {'longer credit' if ask.credit_days is None else 'lower amount'} would do."
    return f"{opening} is worth taking if {', or if '.join(ways)}.{other}{blocked}"


def _worth(worth: CreditWorth, money: Money) -> str:
    if not worth.annual_worth:
        return "The credit is worth nothing to us: paying on delivery would cost the same."
    if worth.annual_worth < 0:
        return f"Paying in advance costs {money(-worth.annual_worth)} a year more than on delivery."
    words = f"The credit is worth {money(worth.annual_worth)} a year against paying on delivery"
    if worth.price_cut is None:
        return f"{words}, which is more than any price cut."
    return f"{words}: the same as {figures.percent(worth.price_cut, 3)} off the price."
