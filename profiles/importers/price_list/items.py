"""Stated rows as the engine's arrays: `resolve` in values/stated.py, a block at a time."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import numpy as np

from engine.arrays import NO_BREAKS, UNSET, Floats, Ints, Items, PriceBreaks
from engine.model import DAYS_A_YEAR, NOTHING_TO_HOLD_BACK, RANGES, SMALLEST
from engine.stock import cycle_for
from profiles.errors import InputError, Message, Option
from profiles.importers.price_list.stated import StatedBlock
from profiles.values.breaks import StatedBreak
from profiles.values.fields import ITEM_FIELDS
from profiles.values.relative import OF_UNIT_COST, Relative, is_pack, units_in_one
from profiles.values.stated import absolute


def resolved_items(stated: StatedBlock) -> Items:
    """Rows that cannot be worked out join the block's problems."""
    numbers: dict[str, Floats] = {}
    for key in dict.fromkeys(("pack_size", *ITEM_FIELDS)):
        values = stated.values[key]
        numbers[key] = values.numbers.copy()
        if values.words is not None:
            rows = np.flatnonzero((values.words != "") & ~np.isnan(values.numbers))
            numbers[key][rows] = amounts = _amounts(key, rows, stated, numbers)
            for row in rows[~RANGES[key].admits(amounts)].tolist():
                _explain(key, row, stated, numbers)
    keeping = numbers["holding_cost"] + numbers["capital_rate"] + numbers["decay_rate"]
    for row in np.flatnonzero(keeping < SMALLEST).tolist():
        stated.problems[row].append(f"holding_cost {NOTHING_TO_HOLD_BACK}")
    for key, unset in UNSET.items():
        numbers[key][np.isnan(numbers[key])] = unset
    return Items(**numbers)


def _amounts(key: str, rows: Ints, stated: StatedBlock, numbers: dict[str, Floats]) -> Floats:
    values = stated.values[key].take(rows)
    assert values.words is not None
    is_share = values.words == OF_UNIT_COST
    sizes = np.ones(len(rows))
    if not is_share.all():
        packs = np.zeros(len(rows)) if key == "pack_size" else numbers["pack_size"][rows]
        units = map(stated.units.__getitem__, rows.tolist())
        sizes = np.array(list(map(_size, values.words, units, np.nan_to_num(packs).tolist())))
    amounts = values.numbers / sizes if ITEM_FIELDS[key].is_money else values.numbers * sizes
    if key == "holding_cost":
        return np.where(is_share, values.numbers * numbers["unit_cost"][rows], amounts)
    if key in ("shelf_life_days", "lead_time_days"):  # it keeps; so many working days
        pairs = zip(values.numbers, values.words, strict=True)
        return np.array([absolute(key, Relative(*each), {}) for each in pairs])
    if key == "safety_days":
        demand, decay = numbers["annual_demand"][rows], numbers["decay_rate"][rows]
        return cycle_for(amounts, demand, decay) * DAYS_A_YEAR
    return amounts


@lru_cache(maxsize=10_000)
def _size(word: str, unit: str, pack_size: float) -> float:
    with suppress(InputError):
        return float(units_in_one(word, unit, pack_size or None))
    return np.nan


def _explain(key: str, row: int, stated: StatedBlock, numbers: dict[str, Floats]) -> None:
    """Nothing is said of a value that only follows one with a problem of its own."""
    value, numbers[key][row] = stated.values[key].value(row), np.nan
    if row in stated.problems or row in stated.block.non_data or not isinstance(value, Relative):
        return
    known = {name: float(column[row]) for name, column in numbers.items()}
    item = {name: number for name, number in known.items() if not np.isnan(number)}
    if key == "safety_days" and "annual_demand" not in item:
        return  # the item waits, and its safety stock with it
    try:
        absolute(key, value, {**item, "unit": stated.units[row]})
    except InputError as error:
        lacking = "pack_size" if is_pack(value.word) else "unit"
        where = Message(", in a column or with ", Option("value", field=lacking))
        is_given = "pack_size" in item if lacking == "pack_size" else stated.units[row]
        stated.complain(row, key, Message(error, "" if is_given else where))
    else:
        stated.complain(row, key, "is out of range")


def resolved_breaks(
    stated: StatedBlock, items: Items, of_item: Mapping[int, Sequence[StatedBreak]]
) -> PriceBreaks:
    """In units and in order. Breaks that cannot be worked out join the block's problems."""
    if not of_item:
        return NO_BREAKS
    table = np.full((2, max(map(len, of_item.values())), items.size), np.inf)
    for row, breaks in of_item.items():
        has_pack = stated.values["pack_size"].value(row) is not None
        pack = float(items.pack_size[row]) if has_pack else None
        item = {"unit": stated.units[row], "pack_size": pack}
        try:
            steps = sorted(
                (absolute("max_order", least, item), absolute("unit_cost", price, item))
                for least, price in breaks
            )
            prices = [items.unit_cost[row], *(price for _, price in steps)]
            if any(later >= earlier for earlier, later in pairwise(prices)):
                raise InputError("each price break must be lower than the price before it")
            table[:, : len(steps), row] = np.transpose(steps)
        except InputError as error:
            stated.complain(row, "price_breaks", Message(error))
    return PriceBreaks(*table)
