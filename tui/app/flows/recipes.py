"""The dishes, and saying once what each label that matches nothing is."""

from collections.abc import Callable
from functools import partial

from profiles.errors import at
from profiles.importers.recipes import RECIPES, RecipeSheet, read_recipe_sheet, take_recipes
from profiles.shop import recipe_actions
from profiles.shop.dishes import dishes_of, likely_first, unmatched_labels
from profiles.shop.recipes import Recipe
from profiles.shop.shop import Shop
from profiles.tables.sheet import Sheet
from profiles.values.numbers import plain
from profiles.values.units import money
from tui.app.dialogs.choice import Choice
from tui.app.dialogs.picker import Picker
from tui.app.dialogs.prompt import Prompt, Question
from tui.app.flows.mapping import OtherKind
from tui.app.flows.sheet_form import SheetForm
from tui.app.host import Host
from tui.app.widgets.rows import Row
from tui.render import recipes as render
from tui.render.advice import for_app
from tui.render.figures import Money, counted
from tui.render.text import sentence

_LEAST_ROWS = 5
_FORM = SheetForm("Import recipes", "A row an ingredient, or ingredients across the top.", RECIPES)


async def browse(host: Host) -> None:
    while True:
        shop = await _shop(host)
        rows = [
            (render.dish_row(dish, Money(shop.currency)), dish.name) for dish in dishes_of(shop)
        ]
        picker = Picker(
            "Recipes: Enter changes one, or type a new dish",
            render.DISH_HEADERS,
            rows,
            actions={"l": "labels", "o": "import", "r": "remove"},
            detail=lambda name, menu=shop.menu: (
                render.uses_words(menu, name) if name in menu.recipes.dishes else ""
            ),  # type: ignore[misc]
            typed=str,
            news=host.said,
        )
        picked = await host.ask(picker)
        if not picker.action:
            return
        if picker.action in ("labels", "import"):
            await (match_labels if picker.action == "labels" else import_sheet)(host)
        elif picked and picker.action == "open":
            await _edit(host, picked, shop.menu.recipes.dishes.get(picked))
        elif picked and await host.confirm("Remove this recipe?", picked, "Remove it"):
            _change(host, partial(recipe_actions.remove, name=picked), "Removed the recipe.")


async def match_labels(host: Host) -> None:
    """The largest takings first, and then the ingredients that are not known."""
    while True:
        shop = await _shop(host)
        menu, rows = shop.menu, list[tuple[Row, tuple[str, bool]]]()
        rows += (
            (render.sold_row(n, Money(shop.currency)), (n.label, False))
            for n in unmatched_labels(shop)
        )
        unknown = {name: dish for dish in menu.recipes.dishes for name in menu.unknown_in(dish)}
        rows += (((name, "", "ingredient"), (name, True)) for name in unknown)
        if not rows:
            host.tell(f"{host.said} Every label of the till is accounted for.".strip())
            return
        picker = Picker(
            "What is this? Enter picks its product",
            render.SOLD_HEADERS,
            rows,
            actions={"r": "recipe", "g": "ignore"},
            detail=lambda _: "It is asked once, and applies to the past sales too.",
            news=host.said,
        )
        if not (picked := await host.ask(picker)):
            return
        name, is_ingredient = picked
        if picker.action == "ignore":
            _change(host, partial(recipe_actions.ignore, names=[name]), f"{name} is ignored.")
        elif picker.action == "recipe":
            await _edit(host, name, None)
        else:
            await _pick_product(host, shop, name, is_ingredient=is_ingredient)


async def import_sheet(host: Host, file: str = "") -> bool:
    def read(sheet: Sheet, *_: object) -> tuple[Sheet, RecipeSheet, Shop]:
        found, shop = read_recipe_sheet(sheet), host.library.shop().read(host.today)
        take_recipes(shop, found)
        return sheet, found, shop

    if not (outcome := await _FORM.read(host, await _FORM.start(host, file), read)):
        return False
    request, (sheet, found, tried) = outcome
    dishes = [dish for dish in dishes_of(tried) if dish.name in found.dishes]
    notes = (*render.recipe_sheet_notes(sheet, found), *render.recipe_notes(tried.menu, dishes, ()))
    table = render.recipes_report(tried, dishes, (), is_whole=True)
    shown = [*(sentence(for_app(note)) for note in notes), *table]
    options = {"s": f"Save {counted(len(dishes), 'recipe')}"} if dishes else {}
    options["k"] = "No, it is another kind of sheet"
    answer = await host.ask(Choice(f"{sheet.name}, read as recipes", shown, options))
    if answer == "k":
        raise OtherKind(request.file)
    if answer != "s":
        return False
    return _change(
        host, lambda shop: take_recipes(shop, found), f"Saved {counted(len(dishes), 'recipe')}."
    )


async def _shop(host: Host) -> Shop:
    return await host.in_thread(partial(host.library.shop().read, host.today))


async def _pick_product(host: Host, shop: Shop, name: str, *, is_ingredient: bool) -> None:
    units = {item.name: item.unit for item in shop.all_goods().profile.items}
    units |= dict.fromkeys(shop.menu.recipes.dishes, "a dish")
    rows = [((each, units[each]), each) for each in likely_first(name, list(units))]
    if product := await host.ask(Picker(f"{name} is one of…", ("Product", "Unit"), rows)):
        action = partial(recipe_actions.set_recipes, dishes={name: Recipe({product: "1"})})
        if is_ingredient:
            action = partial(recipe_actions.take_as, ingredient=name, name=product)
        _change(host, action, f"{name} is {product}.")


async def _edit(host: Host, dish: str, recipe: Recipe | None) -> None:
    pairs = [f"{name} = {amount}" for name, amount in (recipe.uses if recipe else {}).items()]
    pairs += [""] * max(_LEAST_ROWS - len(pairs), 2)
    how = "A product or a dish, and its amount: Milk = 200 ml, Wine = 0.2, or Leek = 100 g at 90%"
    questions = [
        *(Question(f"Uses {number}", how, text) for number, text in enumerate(pairs, 1)),
        Question(
            "Yield",
            "What these amounts make: 12, or 2 l. Blank is one.",
            str(recipe.makes) if recipe and recipe.makes != 1 else "",
        ),
        Question(
            "Price",
            "Without tax. Blank takes the till's.",
            plain(recipe.price) if recipe and recipe.price else "",
        ),
    ]

    def keep(*texts: str) -> bool:
        with at("Price"):
            price = money(texts[-1], None) if texts[-1] else None
        typed = Recipe(recipe_actions.read_uses(filter(None, texts[:-2])), texts[-2] or 1, price)
        return _change(
            host, partial(recipe_actions.set_recipes, dishes={dish: typed}), f"Saved {dish}."
        )

    await host.ask(Prompt(f"Recipe: {dish}", questions, keep))


def _change(host: Host, action: Callable[[Shop], object], said: str) -> bool:
    with host.library.shop().recording(host.today) as shop:
        action(shop)
    host.editor.follow_file(host.library)
    host.tell(said)
    return True
