"""Changing the recipes. Sales are kept by label, so each change applies to the past too."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy

from profiles.errors import InputError, nearest, quoted
from profiles.shop.learning import Revision, learn_again
from profiles.shop.recipes import Menu, Recipe, Recipes, read_amount
from profiles.shop.shop import Shop
from profiles.supplier.matching import folded


def read_uses(pairs: Iterable[str]) -> dict[str, str | float]:
    uses: dict[str, str | float] = {}
    for pair in pairs:
        name, _, amount = map(str.strip, pair.rpartition("="))
        if not (name and amount):
            raise InputError(
                f"{quoted(pair)}: write the ingredient and its amount, as in Milk=200 ml"
            )
        if name in uses:
            raise InputError(f"{quoted(name)} is given twice")
        uses[name] = amount
    return uses


def set_recipes(
    shop: Shop, dishes: Mapping[str, Recipe], *, all_known: bool = True
) -> list[Revision]:
    """Each replaces the dish of its name. Unless `all_known`, an ingredient may be unknown."""
    recipes = deepcopy(shop.menu.recipes)
    for name, recipe in dishes.items():
        if not (name := name.strip()) or not recipe.uses:
            raise InputError("a recipe needs a name, and at least one ingredient")
        recipes.dishes.pop(shop.menu.dish_named(name) or name, None)
        recipes.dishes[name] = recipe
    named = set(map(folded, dishes))
    recipes.ignored = [each for each in recipes.ignored if folded(each) not in named]
    menu = shop.menu_of(recipes)
    for name in map(str.strip, dishes):
        for unknown in menu.unknown_in(name) if all_known else ():
            guess = nearest(
                unknown, [*(item.name for item in menu.items.values()), *recipes.dishes]
            )
            mend = f"did you mean {quoted(guess)}?" if guess else "add it to its supplier first"
            raise InputError(f"{quoted(unknown)} is no supplier's item, and no dish: {mend}")
        menu.uses(name)
        _keep_units(recipes.dishes[name], menu)
    return _save(shop, recipes)


def remove(shop: Shop, name: str) -> list[Revision]:
    """A dish's recipe, or else the word that a name is ignored."""
    recipes, dish = deepcopy(shop.menu.recipes), shop.menu.dish_named(name)
    if dish is None and not shop.menu.is_ignored(name):
        guess = nearest(name, [*recipes.dishes, *recipes.ignored])
        raise InputError(
            f"there is no recipe {quoted(name)}", f": did you mean {quoted(guess)}?" * bool(guess)
        )
    for other, recipe in recipes.dishes.items():
        if dish and other != dish and dish in map(shop.menu.ingredient, recipe.uses):
            raise InputError(f"{quoted(other)} uses {quoted(dish)}: change that recipe first")
    recipes.dishes.pop(dish or name, None)
    recipes.ignored = [each for each in recipes.ignored if folded(each) != folded(name)]
    return _save(shop, recipes)


def ignore(shop: Shop, names: Iterable[str]) -> list[Revision]:
    """Labels that take nothing off the shelf, or ingredients that are not bought."""
    recipes = deepcopy(shop.menu.recipes)
    recipes.ignored += (name for name in dict.fromkeys(names) if not shop.menu.is_ignored(name))
    return _save(shop, recipes)


def take_as(shop: Shop, ingredient: str, name: str) -> list[Revision]:
    """An ingredient that was not known is this product or dish, in every recipe."""
    changed = {}
    for dish, recipe in deepcopy(shop.menu.recipes).dishes.items():
        if ingredient in recipe.uses:
            if name in recipe.uses:
                raise InputError(f"{quoted(dish)} uses {quoted(name)} already: change that recipe")
            recipe.uses = {name if n == ingredient else n: each for n, each in recipe.uses.items()}
            changed[dish] = recipe
    return set_recipes(shop, changed, all_known=False)


def _keep_units(recipe: Recipe, menu: Menu) -> None:
    """A bare number gets its item's unit, so that it keeps its meaning if that is changed."""
    for name, amount in recipe.uses.items():
        if isinstance(product := menu.ingredient(name), int) and (item := menu.items[product]).unit:
            with suppress(InputError):
                worded = f"{amount} {item.unit.split()[-1]}"
                if read_amount(worded, item) == read_amount(amount, item):
                    recipe.uses[name] = worded


def _save(shop: Shop, recipes: Recipes) -> list[Revision]:
    before = _uses_of_labels(shop)
    shop.keep_recipes(recipes)
    changed = before ^ _uses_of_labels(shop)
    return learn_again(shop, {product for _, product, _ in changed})


def _uses_of_labels(shop: Shop) -> set[tuple[int, int, float]]:
    found: set[tuple[int, int, float]] = set()
    for column, label in enumerate(shop.catalogue.labels):
        with suppress(InputError):  # another recipe may be mended next
            found.update((column, *use) for use in shop.uses_of(label).items())
    return found
