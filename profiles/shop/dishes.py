"""What the till's labels come to: the dishes, their margins, and the labels that are nobody's."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import compress
from typing import NamedTuple

import numpy as np

from engine.arrays import quietly
from engine.money import decimals_of
from profiles.shop.products import TillLabel, units_now
from profiles.shop.sales import Table
from profiles.shop.shop import Account, Shop
from profiles.storage.places import profiles_in
from profiles.supplier.matching import folded, spelling
from profiles.supplier.profile import Profile
from profiles.values.fields import REQUIRED
from profiles.values.relative import is_measure

_A_WEEK, _LATELY = 7, 28  # days
_A_DISH = dict.fromkeys(REQUIRED, 1.0)  # as an item, so that a sheet can be matched to it


class Sold(NamedTuple):
    label: str
    units: float
    takings: float | None  # None where no sheet has given any


class Dish(NamedTuple):
    name: str
    cost: float
    price: float | None
    sold: float  # lately
    labels: list[str]

    @property
    def margin(self) -> float | None:
        return None if self.price is None else self.price - self.cost


class Ingredient(NamedTuple):
    """An item that dishes use."""

    shares: list[tuple[str, float]]  # of its use lately, by dish, the largest first
    worth: float | None  # of a unit: its cost, and the margin that is lost without it


def sellable(shop: Shop) -> Profile:
    """All that a till or a waste log may name: the products, their labels and the dishes."""
    goods, menu = shop.all_goods(), shop.menu
    listed = {folded(own["name"]): own for own in goods.profile.listed}
    for name in (*menu.recipes.dishes, *(each.name for each in shop.catalogue.labels)):
        if name and folded(name) not in listed and (dish := menu.dish_named(name, loosely=True)):
            unit = menu.yield_of(dish)[1]
            its = {"unit": unit} if is_measure(unit) else {}
            listed[folded(name)] = {**_A_DISH, "name": name[:200], **its}
    is_same = len(listed) == len(goods.products)
    return goods.profile if is_same else replace(goods.profile, listed=tuple(listed.values()))


def unmatched_labels(shop: Shop, sheet: Table | None = None) -> list[Sold]:
    """Of a sheet, or else of all that is on record.

    One whose product has left every supplier's list is among them for as long as it sells.
    """
    menu, labels, listed = (
        shop.menu,
        shop.catalogue.labels,
        shop.catalogue.listed_products(shop.path_of),
    )
    whole = shop.catalogue.whole
    gone = [
        n for n, e in enumerate(labels) if e.product is not None and whole(e.product) not in listed
    ]
    selling = [
        labels[column]
        for table in ([sheet] if sheet else shop.sales_tables() if gone else ())
        for column in compress(
            gone, (table.net[table.days > table.days[-1] - _A_WEEK][:, gone] > 0).any(axis=0)
        )
    ]

    def is_unmatched(label: TillLabel) -> bool:
        return (label.product is None or label in selling) and not (
            menu.dish_of(label) or menu.is_ignored(label.label.full_name)
        )

    return sold_in(shop, [sheet] if sheet else shop.sales_tables(), is_unmatched)


def omissions(shop: Shop) -> Iterator[str]:
    """What the whole shelf leaves out, though the planner would not think so."""
    known = {account.path.name for account in shop.all_accounts()}
    for path in profiles_in(shop.folder):
        if path.name not in known:
            yield f"{path.name} cannot be read, so its items are left out: see `profiles check`"
    yield from shop.menu.unknown_notes(shop.menu.recipes.dishes)


def sold_in(shop: Shop, tables: Iterable[Table], wanted: Callable[[TillLabel], bool]) -> list[Sold]:
    """The largest takings come first."""
    labels = {
        n: each.label.full_name for n, each in enumerate(shop.catalogue.labels) if wanted(each)
    }
    units, takings = defaultdict[str, float](float), defaultdict[str, float](float)
    for table in tables if labels else ():
        for sums, cells in ((units, table.net), (takings, table.get("takings"))):
            totals, is_given = np.nansum(cells, axis=0), np.isfinite(cells).sum(axis=0)
            for column, name in labels.items():
                if column < len(totals) and is_given[column]:
                    sums[name] += totals[column].item()
    found = (
        Sold(name, each, round(takings[name], 4) if name in takings else None)
        for name, each in units.items()
        if each
    )
    return sorted(found, key=lambda each: (-(each.takings or 0), -each.units, each.label))


def likely_first(name: str, choices: list[str]) -> list[str]:
    """By the words that they share with a name, and then by its letters."""
    text = spelling(name)

    def likeness(choice: str) -> tuple[int, float]:
        other = spelling(choice)
        shared = (word for word in text.split() if word[2:] and word[:4] in other)
        return len(list(shared)), SequenceMatcher(None, text, other).ratio()

    return sorted(choices, key=likeness, reverse=True)


def dishes_of(shop: Shop) -> list[Dish]:
    menu, labels = shop.menu, defaultdict(list)
    sums = {name: np.zeros(3) for name in menu.recipes.dishes}
    for label, *figures in _lately(shop):
        if dish := menu.dish_of(label):
            sums[dish] += figures
            labels[dish].append(label.label.full_name)
    found = []
    for name, recipe in menu.recipes.dishes.items():
        sold, units, takings = sums[name].tolist()
        price = recipe.price or (takings / units if takings > 0 < units else None)
        found.append(Dish(name, menu.cost(name), price, sold, labels[name]))
    return found


def ingredients_of(account: Account) -> dict[str, Ingredient]:
    """By name. A unit is worth its cost, and the mean margin of its dishes for each unit of it."""
    shop = account.shop
    if not (menu := shop.menu).recipes.dishes:
        return {}
    dishes, found = [dish for dish in dishes_of(shop) if dish.sold > 0], {}
    alone = defaultdict[int, float](float)  # what sold as it is
    for label, units, *_ in _lately(shop):
        if label.product is not None and not menu.dish_of(label):
            product = shop.catalogue.whole(label.product)
            alone[product] += units * (
                (product in menu.items and units_now(label, menu.items[product])) or 1
            )
    for product, item in zip(account.products, account.profile.items, strict=True):
        if not (its := [dish for dish in dishes if menu.uses(dish.name).get(product)]):
            continue
        size = units_now(menu.items[product], item) or 1.0
        uses = [
            (d.name, d.sold * menu.uses(d.name)[product] * size, d.margin and d.sold * d.margin)
            for d in its
        ]
        if (units := alone[product] * size) > 0:
            uses.append(
                ("", units, item.selling_price and units * (item.selling_price - item.unit_cost))
            )
        known = [(units, margin) for _, units, margin in uses if margin is not None]
        margin = sum(n for _, n in known) / sum(n for n, _ in known) if known else 0
        total = sum(units for _, units, _ in uses)
        shares = sorted(((name, n / total) for name, n, _ in uses if name), key=lambda e: -e[1])
        places = decimals_of(account.profile.currency) + 4
        found[item.name] = Ingredient(
            shares, round(item.unit_cost + margin, places) if margin > 0 else None
        )
    return found


@quietly
def _lately(shop: Shop) -> Iterator[tuple[TillLabel, float, float, float]]:
    """Each label's units in its last weeks on record, those that have takings, and the takings."""
    labels, sums = shop.catalogue.labels, np.zeros((3, len(shop.catalogue.labels)))
    for table in shop.sales_tables():
        last = (table.days[:, None] * (table.get("sold") > 0)).max(axis=0)
        is_late = table.days[:, None] > np.maximum(last, table.days[-1] - 2 * _LATELY) - _LATELY
        sold, takings = (np.where(is_late, table.get(each), np.nan) for each in ("sold", "takings"))
        its = np.nansum([sold, np.where(takings > 0, sold, np.nan), takings], axis=1)
        sums = np.where(sums[0] > 0, sums, its)
    return zip(labels, *sums.tolist(), strict=True)
