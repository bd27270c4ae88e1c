"""A price list's columns in the light of each other: what belongs together, and what to ask."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from engine.arrays import Floats, quietly
from profiles.tables.cells import has_letters, rough_number
from profiles.tables.columns import AmbiguousColumns
from profiles.tables.scales import FRACTION, heading_of
from profiles.tables.schema import Column, Sample, Schema
from profiles.tables.words import has_word, word_set, words_of
from profiles.values.relative import PACK_WORDS, is_measure

BY_WEIGHT = "where average)"  # ends a mapping such as Price (per lb where average)

_PAID = "cost cog purchase buy buying wholesale trade"
_NOT_OF_GOODS = (
    "total value holding carrying storage order ordering setup shipping freight transport "
    "delivery stockout shortage backorder labour labor handling capital fixed center centre "
    "date id number quantity %"
)
_OF_A_BREAK = word_set("quantity break from minimum moq volume")
_BESIDE_A_BREAK = _OF_A_BREAK | word_set("order price tier unit case purchase")
_OF_ONE = word_set("price cost per unit item each default")
_SIZES = "size weight volume content"
_SEVERAL = re.compile(r"\d ?[x×*/] ?[\d#]", re.IGNORECASE)


def is_price(header: str) -> bool:
    """Whether it leaves open that this is what the item sells for."""
    return has_word(header, "price") and not has_word(header, f"{_PAID} supplier supply")


def has_tax(header: str) -> bool:
    """
    >>> [has_tax(text) for text in ("Price incl. VAT", "Prix TTC", "Price incl. VAT (net)")]
    [True, True, False]
    """
    is_included = has_word(header, "inc incl including with") and has_word(header, "vat tax gst")
    return (is_included or has_word(header, "gross")) and not has_word(header, "net")


@quietly
def settled(columns: dict[str, Column], sample: Sample, schema: Schema) -> dict[str, Column]:
    used = {n for column in columns.values() for n in column.positions}
    unused = [n for n in range(len(sample.header)) if n not in used and sample.filled(n)]
    case = case_price(columns, sample, schema)
    if case and case.position in unused and _is_cheaper(case, columns, sample):
        if len(sample.filled(case.position)) < len(sample.filled(columns["unit_cost"].position)):
            raise AmbiguousColumns("unit_cost", [columns["unit_cost"], case], sample, "unit cost")
        columns["unit_cost"] = case  # orders are whole cases, so a split one's price is never paid
    for n in unused:
        for key in _fields_in_doubt(n, columns, sample, case):
            more = [m for m in unused if m != n and _is_a_cost(m, sample) and key == "unit_cost"]
            rivals = [columns[key], *map(sample.column, (n, *more))]
            raise AmbiguousColumns(key, rivals, sample, schema.fields[key].label)
    for key in columns.keys() & {"holding_cost", "capital_rate"}:
        columns[key] = _as_share(columns[key], sample)
    sizes = (n for n in unused if has_word(sample.header[n], "size content packaging"))
    packs = [n for n in sizes if sample.mostly(n, _SEVERAL.search)]  # such as 12 x 1 L
    if packs and columns.keys().isdisjoint({"pack_size", "annual_demand"}):
        columns["pack_size"] = sample.column(packs[0])
    _join_sizes(columns, sample)
    cost, deposit = columns.get("unit_cost"), columns.get("deposit")
    if cost and deposit and cost.unit in PACK_WORDS and words_of(deposit.wording) == ("deposit",):
        columns["deposit"] = deposit._replace(scale=deposit.scale or cost.scale)  # as the price is
    return _break_rows(columns, sample) | columns


def case_price(columns: Mapping[str, Column], sample: Sample, schema: Schema) -> Column | None:
    """A column of case prices, beside the unit cost."""
    cost = columns.get("unit_cost")
    for n, header in enumerate(sample.header if cost and not cost.scale else ()):
        match = schema.match(header)
        is_of_a_case = match and match.key == "unit_cost" and match.column.unit in PACK_WORDS
        if match and is_of_a_case and sample.filled(n) and n != columns["unit_cost"].position:
            return match.column._replace(position=n)
    return None


def _is_cheaper(case: Column, columns: Mapping[str, Column], sample: Sample) -> bool:
    cost, pack = columns["unit_cost"], columns.get("pack_size")
    if not pack or cost.mapped:
        return False
    cases, packs, units = (sample.numbers(each.position) for each in (case, pack, cost))
    return _mostly(cases / packs / units, 0.7, 0.97)


def _fields_in_doubt(
    n: int, columns: Mapping[str, Column], sample: Sample, case: Column | None
) -> Iterator[str]:
    """Those for which an unused column's values suggest that the wrong one was chosen."""
    if not (cost := columns.get("unit_cost")):
        return
    header, demand, pack = sample.header[n], columns.get("annual_demand"), columns.get("pack_size")
    costs, theirs = sample.numbers(cost.position), sample.numbers(n)
    packs = sample.numbers(pack.position) if pack else np.ones_like(costs)
    is_open = not (cost.mapped or cost.scale or words_of(cost.header) == ("unit", "cost"))
    if is_open and has_word(header, f"price {_PAID}") and not has_word(header, _NOT_OF_GOODS):
        words, is_a_packs = heading_of(cost.header).words, pack and heading_of(header).counted
        ratios = theirs / costs / (packs if is_a_packs else 1)
        if is_price(cost.header) or words == ("c",):  # what is lower by a margin is what is paid
            is_paid = has_word(header, _PAID) or (is_a_packs and not words[1:])
            is_rival = is_paid and _mostly(ratios, 0.1, 0.95)
        else:  # a bare Cost far above a unit's is a whole line's, or something else's
            is_rival = not words[1:] and {*words_of(header)} <= _OF_ONE and _mostly(ratios, 0, 0.6)
        if is_rival:
            yield "unit_cost"
    if demand and not demand.mapped and has_word(header, "unit quantity volume sold"):
        is_sales = {*heading_of(demand.header).words} - {"total", "average", "net"} == {"sale"}
        each = sample.numbers(demand.position) / theirs
        is_takings = not _mostly(each, 0.99, 1.01) and _mostly(each / costs, 0.95, 10)
        if is_sales and is_takings and has_word(header, "sold sale demand usage"):
            yield "annual_demand"
    if pack and case and not (pack.mapped or cost.scale) and words_of(header) == ("pack", "size"):
        is_made = _mostly(sample.numbers(case.position) / packs / costs, 0.7, 1.1)
        yield from [] if is_made else ["pack_size"]  # by the chosen pack, the case's price is not


def _is_a_cost(position: int, sample: Sample) -> bool:
    header = sample.header[position]
    is_of_goods = has_word(header, "cost") and not has_word(header, _NOT_OF_GOODS)
    return is_of_goods and sample.has_figures(position)


def _mostly(ratios: Floats, least: float, most: float) -> bool:
    known = ratios[np.isfinite(ratios) & (ratios > 0)]
    return bool(2 * np.count_nonzero((least < known) & (known < most)) > known.size)


def _as_share(column: Column, sample: Sample) -> Column:
    """A yearly rate's header may say % over 0.25, or rate over 25. Both mean 25%."""
    scale, cells = column.scale, sample.filled(column.position)
    bare = [number for cell in cells if "%" not in cell and (number := rough_number(cell)) > 0]
    if not (scale.share and bare and scale.time in ("", "per year")):
        return column
    is_fraction = min(bare) < 5 if scale.share == FRACTION else 0.03 <= min(bare) <= max(bare) < 0.5
    return column._replace(scale=scale._replace(share=FRACTION if is_fraction else "%"))


def _join_sizes(columns: dict[str, Column], sample: Sample) -> None:
    """In "Pack, Size" the size is part of the pack, and in "Size, Unit" the unit is the size's."""
    used = {column.position for column in columns.values()}
    named = (n for n, text in enumerate(sample.header) if has_word(text, _SIZES))
    sizes = [n for n in named if n not in used and sample.has_figures(n)]
    unit, pack = columns.get("unit"), columns.get("pack_size")
    # A bare Size may stand anywhere. A weight or a volume belongs only to its neighbour.
    bare = [n for n in sizes if words_of(sample.header[n]) == ("size",)]
    of_pack = next((n for n in (pack.position + 1, *bare) if n in sizes), None) if pack else None
    if pack and of_pack is not None and sample.mostly(of_pack, has_letters):
        columns["pack_size"] = pack._replace(others=(of_pack,))
    if not unit or unit.mapped:
        return
    size = unit.position - 1
    if size not in sizes and pack and columns["pack_size"].others:
        size = columns["pack_size"].others[0]
    if size not in sizes or not _is_the_sizes_unit(size, unit, sample, columns):
        return
    del columns["unit"]
    if pack and size == of_pack:
        columns["pack_size"] = pack._replace(others=(size, unit.position))
    elif not pack and "annual_demand" not in columns and sample.mostly(unit.position, is_measure):
        columns["unit"] = unit._replace(others=(size,))  # 6, 500, g are six of 500 g
        counts = sample.filled(size - 1) if size and size - 1 not in used else []
        if counts and words_of(sample.header[size - 1]) in (("quantity",), ("number",), ("count",)):
            columns["pack_size"] = sample.column(size - 1)._replace(is_guess=True)


def _is_the_sizes_unit(size: int, unit: Column, sample: Sample, columns: dict[str, Column]) -> bool:
    """Where the sizes are bare numbers; or in an order guide, where the units repeat them."""
    pairs = zip(sample.cells(size), sample.cells(unit.position), strict=True)
    repeats = [text.casefold().endswith(word.casefold()) for text, word in pairs if word]
    is_guide = "pack_size" in columns and "annual_demand" not in columns
    is_repeated = words_of(unit.header) == ("unit",) and 2 * sum(repeats) > len(repeats)
    return not sample.mostly(size, has_letters) or (is_guide and is_repeated)


def _break_rows(columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
    """The column of quantities that rise where one item's price falls from row to row."""
    if "unit_cost" not in columns or columns.keys().isdisjoint({"name", "code"}):
        return {}
    items = identities(columns, [sample.cells(n) for n in range(len(sample.header))])
    repeats = [(a, b) for a, b in pairwise(range(len(items))) if items[b] == items[a]]
    taken = {each.position for key, each in columns.items() if key != "min_order"}
    for n, header in enumerate(sample.header) if repeats else ():
        words = set(words_of(header))
        if n not in taken and words & _OF_A_BREAK and words <= _BESIDE_A_BREAK:
            least, prices = sample.numbers(n), sample.numbers(columns["unit_cost"].position)
            if any((least[b] - least[a]) * (prices[b] - prices[a]) < 0 for a, b in repeats):
                return {"break_quantity": sample.column(n)}
    return {}


def identities(
    columns: Mapping[str, Column], cells: Sequence[Sequence[str]]
) -> list[tuple[str, ...]]:
    """What tells each row's item from the others. A row that leaves it blank is the one above's."""
    keys = [key for key in ("name", "code", "variant", "supplier") if key in columns]
    used = [cells[n] for key in keys for n in columns[key].positions]
    found: list[tuple[str, ...]] = []
    for row in zip(*used, strict=True) if used else [()] * len(cells[0]):
        found.append(row if any(row) or not found else found[-1])
    return found
