"""A replay's result: who earned more, and where the money went."""

from collections.abc import Callable

from rich.console import Group

from engine.profit.replay import PAR_EXTRA, PAR_WEEKS
from engine.profit.shop import Takings
from profiles.shop.replaying import Replayed
from tui.render.figures import Dates, Money, counted, percent
from tui.render.json_parts import Json
from tui.render.tables import FigureTable
from tui.render.text import QUIET, WARNING, say, some

_MOST_NAMES = 10


def verdict(replayed: Replayed) -> str:
    money, ahead = Money(replayed.profile.currency), replayed.replay.ahead
    if ahead > 0:
        return f"creditlot's orders would have earned {money(ahead)} more than the par rule's."
    if ahead < 0:
        return f"The par rule wins: it would have earned {money(-ahead)} more than creditlot."
    return "creditlot's orders and the par rule's would have earned the same."


def replay_report(replayed: Replayed) -> Group:
    found, money, dates = replayed.replay, Money(replayed.profile.currency), Dates(None)
    rows: dict[str, Callable[[Takings], str]] = {
        "Profit": lambda each: money(each.profit),
        "Margin on lost sales": lambda each: money(each.lost_margin),
        "Waste, at cost": lambda each: money(each.waste),
        "Delivery, keeping and terms": lambda each: money(each.other_costs),
        "Demand served": lambda each: f"{each.share_served:.1%}",
        "Deliveries": lambda each: f"{each.deliveries:,}",
    }
    cells = [(label, cell(found.ours), cell(found.par)) for label, cell in rows.items()]
    notes = [
        f"A shop that knew its demand could have earned {money(found.ours.possible)}. The par rule "
        f"orders up to the last {PAR_WEEKS} weeks' mean for those weekdays plus "
        f"{percent(PAR_EXTRA)}, as often as turned out best. Each counts before it orders, and "
        "knows only the days before."
    ]
    if found.sold_out_periods:
        times = counted(found.sold_out_periods, "time")
        notes.append(f"An item sold out {times} in the records, so that demand is an estimate.")
    if replayed.left_out:
        names = some(replayed.left_out, _MOST_NAMES)
        notes.append(f"Left out, with no sales or no selling price: {names}.")
    return Group(
        say(
            f"{replayed.profile.name}: {counted(len(replayed.items), 'item')}, from "
            f"{dates(found.first)} to {dates(found.last)}."
        ),
        say(verdict(replayed), style=WARNING if found.ahead < 0 else "bold"),
        "",
        FigureTable("<", "creditlot", "Par rule", rows=cells),
        "",
        *(say(note, style=QUIET) for note in notes),
    )


def replay_as_json(replayed: Replayed) -> Json:
    found, money = replayed.replay, Money(replayed.profile.currency)

    def takings(each: Takings) -> Json:
        amounts = ("profit", "lost_margin", "waste", "other_costs")
        counts = {"share_served": each.share_served, "deliveries": each.deliveries}
        return {key: money.rounded(getattr(each, key)) for key in amounts} | counts

    return {
        "supplier": replayed.profile.name,
        "first_day": found.first,
        "last_day": found.last,
        "items": replayed.items,
        "left_out": replayed.left_out,
        "possible_profit": money.rounded(found.ours.possible),
        "creditlot": takings(found.ours),
        "par": takings(found.par),
        "ahead": found.ahead,
        "verdict": verdict(replayed),
    }
