"""Asking for a supplier's terms, and which of their meanings they have."""

from collections.abc import Sequence
from datetime import timedelta

from rich.console import Group, RenderableType

from engine import Tier
from profiles.errors import InputError
from profiles.values.terms import PaymentTerms, write_terms
from profiles.values.tiers import EXAMPLE, read_tiers
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.prompt import Question
from tui.app.host import Host
from tui.render.due_dates import due_dates, due_dates_today
from tui.render.readings import tier_reading
from tui.render.tables import FigureTable, facts
from tui.render.text import say

_MOST_READ_BACK = 4


def tiers_question(host: Host) -> Question:
    """One field for all the tiers, with how it is read so far."""
    money = host.editor.money
    words = f"In the supplier's words, with ; between tiers. For example: {EXAMPLE}. Or: prepaid"

    def reading(text: str) -> RenderableType:
        try:
            tiers = read_tiers(text)
        except InputError:
            return say(words)
        rows = [(f"From {money.brief(t.min_amount)}", tier_reading(t, money)) for t in tiers]
        dated = (
            [due_dates_today(tiers[:_MOST_READ_BACK], host.today)]
            if any(t.by_calendar for t in tiers)
            else []
        )
        return Group(facts(rows[-_MOST_READ_BACK:]), *dated)

    return Question("Terms", words, reading=reading)


async def choose_meaning(host: Host, typed: str, meanings: Sequence[PaymentTerms]) -> str | None:
    """The chosen one, in words that have no other."""
    first_of_month = (host.today.replace(day=1) + timedelta(31)).replace(day=1)
    options = dict(zip("abc", map(write_terms, meanings), strict=False))
    table = FigureTable("<Meaning", "<Delivered today", f"<Delivered 1 {first_of_month:%b}")
    for (key, words), terms in zip(options.items(), meanings, strict=True):
        tier = Tier(0, 0, instalments=terms.instalments)
        table.add(f"{key}  {words}", due_dates(tier, host.today), due_dates(tier, first_of_month))
    opening = (
        "Suppliers mean different things by these words. These are the days to pay by: "
        "check them against an invoice."
    )
    choice = await host.ask(Choice(f"What does {typed} mean?", [opening, "", table], options))
    return options[choice] if choice else None
