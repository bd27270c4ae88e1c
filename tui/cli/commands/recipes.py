"""`creditlot recipes`: what each of the till's labels takes off the shelf."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import click

from profiles.errors import at
from profiles.importers.recipes import RECIPES, read_recipe_sheet, take_recipes
from profiles.shop import recipe_actions
from profiles.shop.dishes import dishes_of, unmatched_labels
from profiles.shop.learning import Revision
from profiles.shop.recipes import Recipe
from profiles.shop.shop import Shop
from profiles.tables.sheet import open_sheet
from profiles.values.units import money
from tui.cli import options
from tui.cli.session import Session, complain
from tui.cli.sheet_input import name_of, rereadable, sheet_options
from tui.render.recipes import recipe_notes, recipe_sheet_notes, recipes_json, recipes_report


@click.group()
def recipes() -> None:
    """Say what each dish, or other label of the till, uses."""


@recipes.command("list")
@options.json_option
@click.pass_obj
def list_recipes(session: Session) -> None:
    """List the dishes with their cost and margin, and the labels that match nothing."""
    _show(session, session.shop(), None, ())


@recipes.command("set")
@click.argument("dish")
@click.argument("pairs", metavar="ITEM=AMOUNT...", nargs=-1, required=True)
@click.option("--yield", "makes", metavar="AMOUNT", help="What these make, such as 12 or '2 l'.")
@click.option("--price", metavar="MONEY", help="Without tax; else the till's is taken.")
@options.json_option
@click.pass_obj
def set_recipe(
    session: Session, dish: str, pairs: Sequence[str], makes: str | None, price: str | None
) -> None:
    """Give a dish its recipe, of products or other dishes.

    AMOUNT is such as 0.2, '200 ml' or, with a usable share, '100 g at 95%'.
    """
    with at("--price"):
        sells_for = money(price, None) if price else None
    recipe = Recipe(recipe_actions.read_uses(pairs), makes or 1, sells_for)
    _change(session, lambda shop: recipe_actions.set_recipes(shop, {dish: recipe}), [dish.strip()])


@recipes.command("import")
@click.argument("source", metavar="SHEET")
@options.reading_options
@options.json_option
@click.pass_obj
def import_recipes(session: Session, /, source: str, **reading: Any) -> None:
    """Take recipes from a sheet.

    It has a row an ingredient, or else dishes down and ingredients across, as in Milk (ml).
    """
    how = sheet_options(session, RECIPES, None, reading)
    with rereadable(source) as path:
        sheet = open_sheet(path, how, name_of(source))
        found = read_recipe_sheet(sheet)
    with session.recording_shop() as shop:
        revisions = take_recipes(shop, found)
    complain(*recipe_sheet_notes(sheet, found))
    _show(session, shop, list(found.dishes), revisions)
    sys.exit(1 if found.bad_rows or any(map(shop.menu.unknown_in, found.dishes)) else 0)


@recipes.command()
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@options.json_option
@click.pass_obj
def ignore(session: Session, names: Sequence[str]) -> None:
    """Stop asking about a label, or an ingredient that is not bought."""
    _change(session, lambda shop: recipe_actions.ignore(shop, names), [])


@recipes.command()
@click.argument("name")
@options.json_option
@click.pass_obj
def remove(session: Session, name: str) -> None:
    """Remove a dish's recipe, or stop ignoring a name."""
    _change(session, lambda shop: recipe_actions.remove(shop, name), [])


def _change(session: Session, action: Callable[[Shop], list[Revision]], shown: list[str]) -> None:
    with session.recording_shop() as shop:
        revisions = action(shop)
    _show(session, shop, shown, revisions)


def _show(
    session: Session, shop: Shop, names: list[str] | None, revisions: Sequence[Revision]
) -> None:
    dishes = [dish for dish in dishes_of(shop) if names is None or dish.name in names]
    unmatched, notes = unmatched_labels(shop), list(recipe_notes(shop.menu, dishes, revisions))
    report = recipes_report(shop, dishes, unmatched, is_whole=names is None)
    session.answer(recipes_json(shop, dishes, unmatched, notes), report)
    complain(*notes)
