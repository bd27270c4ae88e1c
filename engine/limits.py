"""What packs and limits cost, and how to mend them when they leave no order."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.arrays import ROUNDING, Items, offers_of, quietly
from engine.model import DAYS_A_YEAR, Item
from engine.orders import ceilings, fewest_packs, most_packs, packs_within, units_in
from engine.solution import Order, Solution, best_order
from engine.stock import cycle_for

LIMITS = ("pack_size", "min_order", "max_order", "shelf_life_days")
_CEILINGS = ("max_order", "shelf_life_days")
HALF_A_CENT = 0.005


@dataclass(frozen=True)
class Binding:
    """Limits that hold the order away from a cheaper one."""

    fields: tuple[str, ...]
    without: Order
    annual_cost: float


@dataclass(frozen=True)
class Clash:
    """A lower limit and an upper one with no order between them."""

    floor: str
    ceiling: str
    smallest_order: float
    most_units: float  # that the ceiling allows
    mends: tuple[dict[str, float], ...]  # each alone is the least change that lets an order fit


def without(item: Item, *fields: str) -> Item:
    unset: dict[str, Any] = dict.fromkeys(fields)
    return replace(item, **unset)


def binding_limits(solution: Solution) -> list[Binding]:
    item, order = solution.item, solution.order
    if order is None:
        return []

    def lifting(*fields: str) -> list[Binding]:
        if any(getattr(item, field) is None for field in fields):
            return []
        freed = best_order(without(item, *fields), offers_of(solution.tiers))
        if freed is None or order.annual_cost - freed.annual_cost < HALF_A_CENT:
            return []
        return [Binding(fields, freed, order.annual_cost - freed.annual_cost)]

    floors = lifting("pack_size") + lifting("min_order")
    # Two ceilings may each block the cheaper order, so that lifting one gains nothing.
    return floors + (lifting("max_order") + lifting("shelf_life_days") or lifting(*_CEILINGS))


@quietly
def blocking_ceilings(item: Item, quantity: float) -> list[str]:
    """The upper limits that this quantity passes, the tightest first."""
    allowed = {field: units.item() for field, units in ceilings(Items.of(item)).items()}
    return _passed(allowed, quantity)


@quietly
def broken_limits(item: Item, quantity: float) -> list[str]:
    """Every limit that this quantity would break."""
    items = Items.of(item)
    whole = units_in(packs_within(np.array([quantity]), items), items).item()
    broken = {
        "pack_size": item.pack_size is not None and whole < quantity * (1 - ROUNDING),
        "min_order": quantity < (item.min_order or 0),
    }
    return [field for field in broken if broken[field]] + blocking_ceilings(item, quantity)


def find_clash(item: Item) -> Clash | None:
    return find_clashes(Items.of(item))[0]


@quietly
def find_clashes(items: Items) -> list[Clash | None]:
    fewest, most = fewest_packs(items), most_packs(items)
    smallest, largest = units_in(fewest, items), units_in(most, items)
    days = cycle_for(smallest, items.annual_demand, items.decay_rate) * DAYS_A_YEAR
    days_in_tenths = np.ceil(days * 10 * (1 - ROUNDING / 2)) / 10
    columns = (items.pack_size, items.min_order, smallest, largest, days_in_tenths)
    rows = np.transpose([*columns, *ceilings(items).values()]).tolist()
    return [
        _clash(*row) if clashes else None for row, clashes in zip(rows, fewest > most, strict=True)
    ]


def _clash(
    pack: float, minimum: float, smallest: float, largest: float, days: float, *most_units: float
) -> Clash:
    allowed = dict(zip(_CEILINGS, most_units, strict=True))
    passed = _passed(allowed, smallest) or [min(allowed, key=allowed.__getitem__)]
    room = allowed[passed[0]]
    enough = {"max_order": smallest, "shelf_life_days": days}
    mends = [{field: enough[field] for field in passed}]
    if largest:
        mends.append({"min_order": largest})
    elif max(minimum, 1) <= (whole_units := room * (1 + ROUNDING) // 1):
        mends.append({"pack_size": whole_units})
    floor = "min_order" if smallest > pack or minimum > room else "pack_size"
    return Clash(floor, passed[0], smallest, room, tuple(mends))


def _passed(allowed: dict[str, float], quantity: float) -> list[str]:
    passed = [field for field in allowed if quantity > allowed[field] * (1 + ROUNDING)]
    return sorted(passed, key=allowed.__getitem__)
