"""The days on which terms fall due, for one delivery."""

from collections.abc import Sequence
from datetime import date

from rich.table import Table

from engine import Tier
from engine.billing import payments_for
from engine.credit import Instalment
from profiles.values.due_rules import write_schedule
from tui.render import figures
from tui.render.text import QUIET, say


def due_dates(tier: Tier, delivery: date) -> str:
    """
    >>> due_dates(Tier(0, 30, early_discount=0.02, early_days=10), date(2027, 1, 4))
    'Wed 3 Feb, or 2% off by Thu 14 Jan'
    """

    def dated(amount: float, *, pay_early: bool) -> list[tuple[str, float]]:
        payments = payments_for(amount, tier, delivery, pay_early=pay_early, ordered=date.min)
        dates = figures.Dates(delivery)
        return [(dates(day) if day > date.min else "the day of ordering", n) for day, n in payments]

    payments = dated(100, pay_early=False)
    words = ", ".join(f"{figures.number(share, 3)}% {day}" for day, share in payments)
    words = words.removeprefix("100% ").replace("% the day of ordering", "% on order")
    if tier.early_discount:
        words += (
            f", or {figures.percent(tier.early_discount)} off by {dated(1, pay_early=True)[0][0]}"
        )
    return words


def other_meaning(tiers: Sequence[Tier], delivery: date) -> str:
    """Some trades count 30 days end of month from the month's end."""
    for tier in tiers:
        for _, due in tier.instalments if len(tier.instalments) == 1 else ():
            if due.month_end == "after days" and due.days:
                other = due._replace(month_end="before days")
                day, words = other.date_for(delivery), write_schedule([Instalment(1, other)])
                return f"For {figures.Dates(delivery)(day)}, write {words}"
    return ""


def due_dates_today(tiers: Sequence[Tier], today: date) -> Table:
    table = Table.grid(padding=(0, 1))
    table.add_column(no_wrap=True)
    for number, tier in enumerate(tiers, 1):
        opening = "Delivered today, pay by" if number == 1 else ""
        words = due_dates(tier, today)
        table.add_row(say(opening), say(f"tier {number}: {words}" if len(tiers) > 1 else words))
    if other := other_meaning(tiers, today):
        table.add_row("", say(other, style=QUIET))
    return table
