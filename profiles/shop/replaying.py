"""A replay of a supplier's kept sales."""

from collections.abc import Callable
from typing import NamedTuple

from engine import ModelError
from engine.profit.replay import Replay, replay
from profiles.errors import InputError, Task
from profiles.shop.as_planned import as_planned
from profiles.shop.inventory import Inventory
from profiles.shop.sales_history import events_for, history_for
from profiles.shop.shop import Account
from profiles.supplier.profile import Profile


class Replayed(NamedTuple):
    profile: Profile
    replay: Replay
    items: list[str]
    left_out: list[str]  # of the items that are ordered: no sales on record, or no selling price


def replay_supplier(account: Account, days: int, advance: Callable[[float], None]) -> Replayed:
    """`advance` is told the share that is done."""
    today, inventory = account.shop.today, Inventory(account)
    profile = as_planned(account, inventory.today)
    tables = next((kept.tables for kept in inventory.sales_of(account)), None)
    sold = [row for row in profile.ordered_rows if tables and (tables.sold[:, row] > 0).any()]
    if not (tables and sold):
        raise InputError(f"{profile.name} has no sales on record: load some with ", Task("learn"))
    rows = [row for row in sold if profile.items[row].selling_price]
    if not rows:
        raise InputError("a replay counts profit, so it needs the items' selling prices")
    history = history_for(profile, rows, tables, inventory.today, today)
    if history is None:
        raise InputError(f"{profile.name} has no sales on record before today, {today}")
    try:
        found = replay(profile.supplier_of(rows), history, events_for(profile, rows), days, advance)
    except ModelError as error:
        raise InputError(str(error)) from None
    others = sorted(set(profile.ordered_rows).difference(rows))
    return Replayed(
        profile, found, *([profile.items[n].name for n in each] for each in (rows, others))
    )
