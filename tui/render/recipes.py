"""Dishes with their cost and margin, and the labels that match nothing."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from profiles.errors import quoted
from profiles.importers.recipes import RecipeSheet
from profiles.shop.dishes import Dish, Sold
from profiles.shop.learning import Revision
from profiles.shop.recipes import Menu
from profiles.shop.shop import Shop
from profiles.supplier.matching import folded
from profiles.tables.sheet import Sheet
from tui.render import figures
from tui.render.figures import Money
from tui.render.json_parts import Json, pick
from tui.render.sheets import reading_lines, sheet_notices
from tui.render.tables import FigureTable
from tui.render.text import heading, some

DISH_HEADERS = ("<Dish", "Cost", "Price", "Margin")
SOLD_HEADERS = ("<Label", "Sold", "Takings")
_MOST_LABELS = 10


def dish_row(dish: Dish, money: Money) -> tuple[str, ...]:
    price, margin = ("-" if each is None else money(each) for each in (dish.price, dish.margin))
    return dish.name, money(dish.cost), price, margin


def sold_row(sold: Sold, money: Money) -> tuple[str, ...]:
    return (
        sold.label,
        figures.number(sold.units, 6),
        "-" if sold.takings is None else money(sold.takings),
    )


def uses_words(menu: Menu, dish: str) -> str:
    """What one takes off the shelf."""
    uses = ((menu.items[product], units) for product, units in menu.uses(dish).items())
    return ", ".join(
        f"{item.name} {figures.in_unit(figures.number(n), item.unit)}" for item, n in uses
    )


def recipes_report(
    shop: Shop, dishes: Sequence[Dish], unmatched: Sequence[Sold], *, is_whole: bool
) -> Iterator[RenderableType]:
    money = Money(shop.currency)
    rows = [(*dish_row(dish, money), uses_words(shop.menu, dish.name)) for dish in dishes]
    if rows or is_whole:
        yield (
            FigureTable(*DISH_HEADERS, "<One uses", rows=rows) if rows else "There are no recipes."
        )
    if unmatched:
        yield from ("", *unmatched_report(unmatched, money, None if is_whole else _MOST_LABELS))
    elif not (rows or is_whole):
        yield "Every label of the till is accounted for."


def unmatched_report(
    unmatched: Sequence[Sold], money: Money, most: int | None
) -> Iterator[RenderableType]:
    yield heading(f"{figures.counted(len(unmatched), 'label')} with no product and no recipe")
    yield FigureTable(*SOLD_HEADERS, rows=[sold_row(each, money) for each in unmatched[:most]])
    if most and unmatched[most:]:
        yield f"and {len(unmatched) - most:,} more"


def recipe_notes(
    menu: Menu, dishes: Sequence[Dish], revisions: Sequence[Revision]
) -> Iterator[str]:
    """What was taken for what, what is not known, and whose figures have changed."""
    taken = dict[str, str]()
    for dish in dishes:
        taken |= dict.fromkeys(dish.labels, dish.name)
        for name in menu.recipes.dishes[dish.name].uses:
            if (what := menu.ingredient(name)) is not None:
                taken[name] = menu.items[what].name if isinstance(what, int) else what
    if pairs := [f"{quoted(a)} as {quoted(b)}" for a, b in taken.items() if folded(a) != folded(b)]:
        yield f"took {some(pairs, 20)}"
    yield from menu.unknown_notes(dish.name for dish in dishes)
    if losing := [dish.name for dish in dishes if (dish.margin or 0) < 0]:
        yield f"the cost is above the price, so check the amounts: {some(losing, 10)}"
    if revisions:
        yield f"learned from past sales: {some([each.after.name for each in revisions], 10)}"


def recipe_sheet_notes(sheet: Sheet, found: RecipeSheet) -> Iterator[str]:
    columns = [
        (each.header, sheet.schema.meaning(key, each)) for key, each in sheet.columns.items()
    ]
    columns = [each for each in columns if each[0] not in found.across]
    yield from (*sheet_notices(sheet), *reading_lines(columns))
    if found.across:
        yield f"the ingredients run across: {some(found.across, 12)}"
    if unused := [
        sheet.header[n] for n in sheet.unused if n and sheet.header[n] not in found.across
    ]:
        yield f"not used: {some(list(map(quoted, unused)), 12)}"
    yield from found.bad_rows


def recipes_json(
    shop: Shop, dishes: Sequence[Dish], unmatched: Sequence[Sold], notes: Sequence[str]
) -> Json:
    menu = shop.menu
    found = [
        {"dish": dish.name, **pick(dish, "cost price margin labels")}
        | {
            "uses": [
                {"item": menu.items[n].name, "units": each}
                for n, each in menu.uses(dish.name).items()
            ]
        }
        for dish in dishes
    ]
    others = {"unmatched": [each._asdict() for each in unmatched], "ignored": menu.recipes.ignored}
    return {"today": shop.today, "warnings": notes, "recipes": found, **others}
