"""From the shop's sales to a supplier's own figures: demand, safety days and spoilage."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from engine.demand import DEFAULT_SERVICE, Estimate, History, estimate
from engine.model import DAYS_A_YEAR, LARGEST
from profiles.shop.inventory import Inventory
from profiles.shop.sales_history import history_for
from profiles.shop.shop import Account, Goods, Shop
from profiles.storage import profile_file
from profiles.storage.profile_file import Stored
from profiles.supplier.profile import Profile
from profiles.values.fields import ITEM_FIELDS
from profiles.values.stated import Stated


class Revision(NamedTuple):
    """What a supplier learns."""

    account: Account
    before: Profile
    after: Profile  # with the items of `before` in their places, and then the new ones
    estimates: dict[int, Estimate]  # by row of `after`, for the items that the sheet bears on
    priced: list[int]  # the rows that take the till's selling price
    too_few: list[str]  # the sheet's other items that have a cost, but too few records to be added


def history_in(goods: Goods, inventory: Inventory, periods: str = "") -> History | None:
    """Of every item, by these periods or else the usual ones."""
    profile, rows = goods.with_events(), range(len(goods.products))
    for kept in inventory.sales_of(goods):
        if periods in ("", kept.periods):
            return history_for(profile, rows, kept.tables, inventory.today, goods.shop.today)
    return None


def revise(
    account: Account,
    history: History | None,
    service: float,
    sold: Collection[int],
    prices: Mapping[str, float],
    before: Profile | None = None,
    has_sales: bool = True,
) -> Revision:
    """With no history, only the selling prices change.

    `sold` has the products that the sheet bears on. The account may have more items than `before`.
    """
    everything, before = account.profile, before or account.profile
    rows, known, found = range(len(everything.items)), len(before.items), []
    if history:
        found = estimate(everything.supplier_of(rows), history, account.shop.today, service)
    if not has_sales:  # a waste log sets only spoilage
        found = [replace(each, demand=None, safety=None) for each in found]
    listed: list[Stated] = []
    estimates, priced, too_few = {}, [], []
    for row, own in enumerate(everything.listed):
        if row >= known and not found[row].demand:
            too_few.append(own["name"])
            continue
        if found and account.products[row] in sold:
            estimates[len(listed)] = found[row]
        price = {"selling_price": prices[own["name"]]} if own["name"] in prices else {}
        priced += [len(listed)] if price else []
        listed.append({**own, **(_as_stated(found[row]) if found else {}), **price})
    after = before if tuple(listed) == before.listed else replace(before, listed=tuple(listed))
    return Revision(account, before, after, estimates, priced, too_few)


def stage(revision: Revision, entry: int) -> dict[str, bytes]:
    """To be saved with the shop. It gives the file before and after, for an undo."""
    account, after = revision.account, revision.after
    if (over := account.stored) is None or account.is_example:
        return {}
    data = over.data if after == over.profile else profile_file.encode(after)
    profile_file.stage(account.shop.files, Stored(after, over.path, data), over, entry)
    return both_versions(account, over.data, data)


def both_versions(account: Account, before: bytes, after: bytes) -> dict[str, bytes]:
    versions = {f"before-{account.number}": before, f"after-{account.number}": after}
    return versions if before != after else {}


def learn_again(shop: Shop, products: Collection[int]) -> list[Revision]:
    """For the suppliers of these products, whose past sales a recipe has changed."""
    revisions = []
    for account in shop.all_accounts():
        if not (account.is_example or set(account.products).isdisjoint(products)):
            history = history_in(account, Inventory(account))
            revision = revise(
                account, history, account.dealings.service or DEFAULT_SERVICE, products, {}
            )
            if revision.after != revision.before:
                stage(revision, 0)
                revisions.append(revision)
    return revisions


def _as_stated(found: Estimate) -> Stated:
    """With spoilage as the form shows it: a share lost a week, or a day where it is fast."""
    values: dict[str, object] = dict(found.values)
    if found.spoilage and (decay := found.spoilage.decay_rate):
        period, days = ("week", 7) if decay < DAYS_A_YEAR / 7 else ("day", 1)
        lost = -100 * math.expm1(-decay * days / DAYS_A_YEAR)
        text = f"{lost:.3g}% a {period}" if lost < 90 else f"{min(decay, LARGEST):.3g}"
        values["decay_rate"] = ITEM_FIELDS["decay_rate"].read(text, ".")
    return values
