"""One item's plan and its inputs, as `solve` prints them."""

from rich.console import Group, RenderableType

from engine import Solution
from profiles.supplier.profile import Profile
from profiles.values.fields import ITEM_FIELDS
from tui.render import figures
from tui.render.answer import answer_line
from tui.render.figures import Money
from tui.render.plan import plan
from tui.render.readings import lead_time_of, reading_of, tier_reading
from tui.render.tables import FigureTable
from tui.render.text import heading, say


def title(profile: Profile, solution: Solution) -> RenderableType:
    return heading(f"{profile.name} › {solution.item.name}")


def item_report(profile: Profile, solution: Solution, *, steps: bool) -> RenderableType:
    money = Money(profile.currency)
    parts = [title(profile, solution)]
    if solution.order:
        parts.append(say(answer_line(solution.order, money, solution.item.unit), style="bold"))
    parts += ["", plan(solution, money)]
    if steps:
        from tui.render.walkthrough.pages import every_page  # a plain `solve` is quicker

        parts += ["", inputs(solution, money)]
        parts += [part for page in every_page(solution, money) for part in ("", page)]
    return Group(*parts)


def inputs(solution: Solution, money: Money) -> FigureTable:
    table = FigureTable("<Given", "<Symbol", "<Value")
    for key, field in ITEM_FIELDS.items():
        if (value := getattr(solution.item, key)) is not None:
            reading = reading_of(field, value, money, solution.item.unit)
            if key == "lead_time_days" and solution.item.lead_in_working_days:
                reading = lead_time_of(solution.item)
            table.add(field.label, field.symbol, reading)
    for quantity, price in solution.item.price_breaks:
        reached = figures.units(quantity, solution.item.unit)
        table.add("Price break", "", f"{money.brief(price)} from {reached}")
    if least := solution.min_order_value:
        table.add("Minimum value", "", money.brief(least))
    for number, tier in enumerate(solution.tiers, 1):
        table.add(
            f"Tier {number}",
            "",
            f"from {money.brief(tier.min_amount)}: {tier_reading(tier, money)}",
        )
    return table
