"""A supplier's profile with what only the shop knows. It is for planning, and never saved."""

from collections.abc import Sequence
from dataclasses import replace

from engine.model import DAYS_A_YEAR
from profiles.shop.dishes import ingredients_of
from profiles.shop.shelf import Stock
from profiles.shop.shop import Account
from profiles.supplier.profile import Profile


def as_planned(account: Account, stocks: Sequence[Stock]) -> Profile:
    """With the shop's events, what an ingredient earns in its dishes, and use by the counts."""
    profile, listed = account.with_events(), list(account.profile.listed)
    worth = {name: each.worth for name, each in ingredients_of(account).items()}
    for row, stock in enumerate(stocks):
        if price := worth.get(listed[row]["name"]):
            listed[row] = {**listed[row], "selling_price": price}
        if stock.use is not None:
            listed[row] = {**listed[row], "annual_demand": round(stock.use * DAYS_A_YEAR, 6)}
    return profile if tuple(listed) == profile.listed else replace(profile, listed=tuple(listed))
