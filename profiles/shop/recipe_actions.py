"""Changing the recipes. Sales are kept by label, so each change applies to the past too."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy

from profiles.errors import InputError, nearest, quoted
from profiles.shop.entries import Rewritten
from profiles.shop.learning import Revision, learn_again
from profiles.shop.recipes import Menu, Recipe, Recipes, read_amount, word_in
from profiles.shop.shop import Shop
from profiles.supplier.matching import folded
from profiles.values.numbers import plain
from profiles.values.relative import SINGLE_WORDS, conversion, is_measure, is_pack

_ALIKE = 0.5
_MOST_KILOS, _MOST = 3, 15  # in one portion: kg or litres, and anything else
_PIECES = SINGLE_WORDS - {"unit", "units"}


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
    menu = _menu_with(shop, dishes)
    for name in map(str.strip, dishes):
        for unknown in menu.unknown_in(name) if all_known else ():
            known = [*(item.name for item in menu.items.values()), *menu.recipes.dishes]
            guess = nearest(unknown, known, _ALIKE)
            mend = f"did you mean {quoted(guess)}?" if guess else "add it to its supplier first"
            raise InputError(f"{quoted(unknown)} is no supplier's item, and no dish: {mend}")
        _require_sound(name, menu)
        _keep_units(menu.recipes.dishes[name], menu)
    return _save(shop, menu.recipes)


def faults_in(shop: Shop, dishes: Mapping[str, Recipe]) -> dict[str, InputError]:
    """Why each of these would be refused, but for an ingredient that is not known."""
    menu, faults = _menu_with(shop, dishes), {}
    for name in dishes:
        try:
            _require_sound(name.strip(), menu)
        except InputError as error:
            faults[name] = error
    return faults


def put_back(shop: Shop, then: Recipes, wanted: Recipes) -> None:
    """For an undo. Each has only what the entry changed."""
    now = shop.menu.recipes
    rest = now.without(then)
    for name in (*then.without(now).dishes, *(rest.dishes.keys() & wanted.dishes.keys())):
        raise InputError(f"the recipe {quoted(name)} has been changed since: undo that first")
    ignored = list(dict.fromkeys(rest.ignored + wanted.ignored))
    _apply(shop, Recipes(ignored=ignored, dishes=rest.dishes | wanted.dishes))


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
    menu, names = shop.menu, list(names)
    used = {folded(each) for recipe in recipes.dishes.values() for each in recipe.uses}
    listed = shop.catalogue.listed_products(shop.path_of)
    sold = {folded(n.label.full_name) for n in shop.catalogue.labels if n.product in listed}
    for name in names:
        if menu.dish_named(name):
            raise InputError(f"{quoted(name)} has a recipe: remove that first")
        if folded(name) in sold - used:
            raise InputError(f"{quoted(name)} is a supplier's item, so its sales lower the stock")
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


def _menu_with(shop: Shop, dishes: Mapping[str, Recipe]) -> Menu:
    recipes = deepcopy(shop.menu.recipes)
    for name, recipe in dishes.items():
        if not (name := name.strip()) or not recipe.uses:
            raise InputError("a recipe needs a name, and at least one ingredient")
        recipes.dishes.pop(shop.menu.dish_named(name) or name, None)
        recipes.dishes[name] = deepcopy(recipe)
    named = set(map(folded, dishes))
    recipes.ignored = [each for each in recipes.ignored if folded(each) not in named]
    return shop.menu_of(recipes)


def _require_sound(dish: str, menu: Menu) -> None:
    """Cooks leave out the g and the ml, and count lemons that are bought by the kg."""
    menu.uses(dish)
    for name, amount in menu.recipes.dishes[dish].uses.items():
        if menu.is_ignored(name) or (what := menu.ingredient(name)) is None:
            continue
        unit, word, units = menu.countable(what).unit, word_in(amount), menu.amount_of(what, amount)
        kilos = unit and (conversion(unit, "kg") or conversion(unit, "l"))
        each = units / menu.yield_of(dish)[0]
        is_odd = (
            each * kilos >= _MOST_KILOS or 0 < units * kilos < 0.001 if kilos else each >= _MOST
        )
        if (is_odd and not word) or (word in _PIECES and (is_measure(unit) or is_pack(unit))):
            meant = f"{plain(round(units, 6))} {unit or 'each'}"
            raise InputError(
                f"recipe {quoted(dish)}: {quoted(name)}: {quoted(amount)} would be {meant}: "
                "write the amount with the unit that you mean"
            )


def _keep_units(recipe: Recipe, menu: Menu) -> None:
    """A bare number gets its item's unit, so that it keeps its meaning if that is changed."""
    for name, amount in recipe.uses.items():
        if isinstance(product := menu.ingredient(name), int) and (item := menu.items[product]).unit:
            with suppress(InputError):
                worded = f"{amount} {item.unit.split()[-1]}"
                if read_amount(worded, item) == read_amount(amount, item):
                    recipe.uses[name] = worded


def _save(shop: Shop, recipes: Recipes) -> list[Revision]:
    before, after = shop.menu.recipes.without(recipes), recipes.without(shop.menu.recipes)
    if before != after:
        shop.record(Rewritten(before, after))
    return _apply(shop, recipes)


def _apply(shop: Shop, recipes: Recipes) -> list[Revision]:
    """Refused if it breaks a dish that uses one of these."""
    before, was_faulty = _uses_of_labels(shop), set(shop.menu.faults())
    shop.keep_recipes(recipes)
    for dish, fault in shop.menu.faults().items():
        if dish not in was_faulty:
            raise fault
    changed = before ^ _uses_of_labels(shop)
    return learn_again(shop, {product for _, product, _ in changed})


def _uses_of_labels(shop: Shop) -> set[tuple[int, int, float]]:
    found: set[tuple[int, int, float]] = set()
    for column, label in enumerate(shop.catalogue.labels):
        with suppress(InputError):  # another recipe may be mended next
            found.update((column, *use) for use in shop.uses_of(label).items())
    return found
