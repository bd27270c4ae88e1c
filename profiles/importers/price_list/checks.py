"""What is refused of a price list, what is hard to believe in it, and what was assumed."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from itertools import islice
from statistics import median

from engine import Item
from profiles.errors import InputError, Message, Option, Task, quoted
from profiles.importers.checks import Doubt, column_warnings
from profiles.importers.price_list.columns import has_tax, identities, is_price
from profiles.importers.price_list.offers import ask_about_discount, offer_notices
from profiles.importers.price_list.packs import count_range
from profiles.importers.price_list.prices import (
    counted_in,
    is_open,
    refuse_unsettled_price,
    unit_in_headers,
    whole_units,
)
from profiles.importers.price_list.stated import StatedBlock
from profiles.supplier.matching import Label
from profiles.supplier.profile import Profile
from profiles.tables.cells import has_letters, rough_number, unit_in
from profiles.tables.columns import mapping
from profiles.tables.scales import PERIODS, heading_of, month_in
from profiles.tables.sheet import Sheet
from profiles.tables.words import has_word, word_set, words_of
from profiles.values.currencies import signs_in
from profiles.values.fields import ITEM_FIELDS, REQUIRED
from profiles.values.relative import PACK_WORDS, conversion, is_pack

_DEMAND = "annual_demand"
_OF_A_TIME = word_set(
    """timestamp datetime datum data ds dt period number of sale order transaction invoice business
    trading posting receipt sold created calendar report start starting end ending beginning"""
).union(PERIODS)
_NOT_OF_A_SALE = "expiry expiration best due valid effective received updated last until"
_A_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ,]+\d{1,4}|20\d\d-?[wq]?\d\d?", re.IGNORECASE)
_OF_SELLING = word_set("sale sold revenue profit margin customer variant")
_SOLD_AT = word_set("retail selling sell rrp msrp mrp")
_BLOCKS_SEARCHED = 4
_LEAP, _NEAR = 3, 0.6  # ratios of prices: one that is hard to believe, and one that is about 1
_LARGEST_PACK = 5000


class DatedRecordsError(InputError):
    """The sheet holds sales by date, which are for learning from."""


def check_is_price_list(sheet: Sheet) -> None:
    demand = sheet.columns.get(_DEMAND)
    is_yearly = demand and (demand.others or has_word(demand.header, "yearly year"))
    for n in () if is_yearly else sheet.unused:
        if _holds_times(sheet, n) and _goes_by_date(sheet, n):
            raise DatedRecordsError(
                f"{sheet.name} holds dated records, such as sales: its rows go by "
                f"{quoted(sheet.header[n])}, where a catalogue has one for each item. ",
                Message("If they do not, add ", Option("column", "", sheet.header[n]), ". "),
                Message("To learn demand from it: ", Task("learn", sheet.name)),
            )
    refuse_unsettled_price(sheet)
    ask_about_discount(sheet)


def require_fields(sheet: Sheet, suppliers: Iterable[Profile], *, to_plan: bool) -> None:
    """All that an item needs, but for what any of these suppliers has a default for."""
    lent = {key for supplier in suppliers for key in supplier.inherited}
    keys = [key for key in REQUIRED if key not in lent and (to_plan or key != _DEMAND)]
    lacks_demand = _DEMAND in keys and _DEMAND not in (*sheet.columns, *sheet.settings)
    period = "A demand that is not a year's needs its period after the header: Sold (per week)."
    sheet.require(keys, period if lacks_demand else "")


def _holds_times(sheet: Sheet, position: int) -> bool:
    header, cells = sheet.header[position], sheet.sample.filled(position)[:5]
    is_date = has_word(header, "date") and not has_word(header, _NOT_OF_A_SALE)
    is_period = has_word(header, f"{' '.join(PERIODS)} period timestamp datetime data ds dt")
    if not (cells and (is_date or (is_period and _OF_A_TIME.issuperset(words_of(header))))):
        return False
    is_counted = not (is_date or header.endswith("s"))  # Day 1; 30 days
    others = (cell for cell in cells if not (_A_DATE.search(cell) or month_in(cell[:3])))
    return all(is_counted and cell[-1].isdigit() for cell in others)


def _goes_by_date(sheet: Sheet, position: int) -> bool:
    """Whether items come again with other dates; or, with no demand column, dates lead the rows."""
    has_demand = _DEMAND in sheet.columns or _DEMAND in sheet.settings
    if position and has_demand and sheet.columns.keys().isdisjoint({"name", "code"}):
        return False  # nothing says that these are the same item
    dates: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
    for _, cells, *_ in islice(sheet.blocks(), _BLOCKS_SEARCHED):
        for item, date in zip(identities(sheet.columns, cells), cells[position], strict=True):
            dates[item].add(date)
    dated = sum(map(len, dates.values()))
    has_quantity = any(has_word(sheet.header[n], "quantity sold") for n in sheet.unused)
    is_sparse = not has_demand and ("unit_cost" not in sheet.columns or has_quantity)
    return 3 * (dated - len(dates)) >= dated > 1 or (position == 0 and is_sparse)


def doubts_of(
    stated: StatedBlock, row: int, label: Label, item: Item, before: Item | None
) -> Iterator[Doubt]:
    """Of the item that a row would make, beside the one on record and the sheet's other cells."""
    sheet, name, pack = stated.sheet, quoted(item.name), item.pack_size or 1
    column = sheet.columns.get("name") or sheet.columns["code"]
    is_number = not (before or has_letters(item.name) or column.mapped)
    if is_number and not (label.name and sheet.sample.mostly(column.position, has_letters)):
        names = Option("column", None, "name")
        yield Doubt(Message(name, " is a number, so say where the names are with ", names))
    if not (before or label.name) and "name" in sheet.columns:
        yield Doubt(f"{name} has a code and no name")
    if pack != (before and before.pack_size):
        if count_range(text := stated.pack_texts[row]) == pack:
            yield Doubt(f"{quoted(text)} is read as about {pack:g}, but may be several packs")
        if pack >= _LARGEST_PACK and not _is_tiny(item.unit):
            yield Doubt(f"{name} would have a pack of {pack:,.10g}")
    cost, price = sheet.columns.get("unit_cost"), f"{name} would cost {_money(item.unit_cost)}"
    if not cost or (before and (before.unit_cost, before.unit) == (item.unit_cost, item.unit)):
        return
    if before and (size := _old_units_in_one(item, before)):
        ratio = item.unit_cost / size / before.unit_cost
        is_a_cases = pack > _LEAP and _NEAR < ratio / pack < 1 / _NEAR
        if is_a_cases and is_open(sheet):
            per = partial(mapping, "unit_cost", cost, sheet.sample)
            mends = {"a case": per("per case"), "a unit": per("per unit")}
            yield Doubt(f"{price}, which is about what a case has cost", mends)
        is_answered = is_a_cases and "unit_cost" in sheet.options.mappings
        if round(max(ratio, 1 / ratio), 9) >= _LEAP and not is_answered:
            yield Doubt(f"{price}, where it has cost {_money(before.unit_cost * size)}")
    elif _is_tiny(item.unit) and item.unit_cost > _dearest_gram(sheet):
        yield Doubt(f"{price} for one {item.unit}, which looks like the price of a whole pack")
    if pack > 1 and not cost.mapped and (other := stated.case_price):
        cell = stated.block.cells[other.position][row]
        if (ratio := rough_number(cell) / pack / item.unit_cost) >= _LEAP or 0 < ratio <= 1 / _LEAP:
            yield Doubt(f"{price}, but {pack:g} of them cost {cell} by {quoted(other.header)}")


def _old_units_in_one(item: Item, before: Item) -> float | None:
    if is_pack(item.unit) and not is_pack(before.unit) and before.pack_size:
        return before.pack_size
    if is_pack(before.unit) and not is_pack(item.unit) and item.pack_size:
        return 1 / item.pack_size
    return conversion(item.unit, before.unit)


def _money(amount: float) -> str:
    return f"{round(amount, 4):,.10g}"


def _is_tiny(unit: str) -> bool:
    return bool(unit) and 1 in (conversion(unit, "g"), conversion(unit, "ml"))


def _dearest_gram(sheet: Sheet) -> float:
    """A tenth of what the sheet's other goods cost, whatever its currency."""
    unit, prices = sheet.columns.get("unit"), sheet.sample.numbers(sheet.columns["unit_cost"][0])
    pairs = zip(sheet.sample.cells(unit.position), prices, strict=True) if unit else ()
    others = [price for cell, price in pairs if price > 0 and not _is_tiny(unit_in(cell))]
    return float(median(others or [3])) / 10


def cautions(sheet: Sheet, implied_units: Collection[str]) -> Iterator[str]:
    """What was assumed of the columns, where the other reading is common too."""
    columns, sample = sheet.columns, sheet.sample
    yield from (Message(warning, ".") for warning in column_warnings(sheet))
    yield from (*_of_demand(sheet), *offer_notices(sheet))
    cost, pack, unit = map(columns.get, ("unit_cost", "pack_size", "unit"))
    if cost and not (cost.mapped or cost.scale):
        header, everything = quoted(cost.header), set().union(*map(words_of, sheet.header))
        is_doubtful = heading_of(cost.header).words == ("price",) or everything & _OF_SELLING
        if is_price(cost.header) and is_doubtful and not everything & _SOLD_AT:
            mend = "If it is what you sell at, add a Cost column."
            yield f"{header} is taken as what you pay. {mend}"
        if pack and is_open(sheet) and "price_unit" not in columns and (not unit or unit.others):
            option = Option("column", f"{cost.header} (per case)", "cost")
            yield Message(f"{header} is taken as one unit's. For a pack's, add ", option)
    sold_at = columns.get("selling_price")
    if sold_at and "tax_rate" in columns and not has_tax(sold_at.wording):
        yield f"{quoted(sold_at.header)} is taken as the selling price without tax."
    limits = {
        key: quoted(column.header)
        for key in ("min_order", "max_order")["break_quantity" in columns :]
        if (column := columns.get(key)) and not column.mapped
        if has_word(column.header, "quantity") and not has_word(column.header, "order")
    }
    if limits:
        are = "are taken as order limits" if len(limits) > 1 else "is taken as an order limit"
        are += ", and a maximum of 0 as none" * ("max_order" in limits)
        options = Message.joined(" ", (Option("column", "", key) for key in limits))
        yield Message(f"{' and '.join(limits.values())} {are}. For stock levels, add ", options)
    has_unit = unit or "unit" in sheet.settings
    if (word := unit_in_headers(sheet)) and not has_unit:
        yield f"an item with no unit of its own is counted by the {word}, as the headers are."
    if words := ", ".join(sorted(implied_units)):
        yield f"an item with no unit or pack is counted and priced as its row is: by the {words}."
    if unit and any(unit_in(cell).lower() in whole_units(sheet) for cell in sample.filled(unit[0])):
        yield "where a row's unit is a case, its demand, cost and order are all in whole cases."
    is_text = pack and (pack.others or not "".join(sample.filled(pack.position)).isdigit())
    is_free = not (has_unit or _DEMAND in columns) and counted_in(sheet, "unit_cost") in PACK_WORDS
    if is_text and is_free:
        yield "with no unit, a case holds its packages or pieces: 6/5 LB is 6, 20/50 CT is 1,000."
    set_alone = (sheet.settings.keys() & ITEM_FIELDS) - columns.keys()
    for header in (sheet.header[n] for n in sheet.unused if set_alone and sample.has_figures(n)):
        if (match := sheet.schema.match(header)) and match.key in set_alone and not match.is_alias:
            yield Message(Option("value", match.key), f" is used in place of {quoted(header)}.")


def _of_demand(sheet: Sheet) -> Iterator[str]:
    demand, filled = sheet.columns.get(_DEMAND), sheet.sample.filled
    if demand and demand.others:
        if any(len(filled(n)) < len(sheet.sample.rows) for n in demand.positions):
            yield f"an empty cell in {quoted(demand.header)} counts as none sold."
        if not any(cell.strip("0.,") for cell in filled(demand.others[-1])):
            last = quoted(sheet.header[demand.others[-1]])
            yield f"{last} is all 0, and counts as none sold. If it is still to come, empty it."
    elif demand and demand.mapped and not (demand.scale or heading_of(demand.wording).periods):
        option = Option("column", f"{demand.header} (per month)", "demand")
        yield Message(quoted(demand.header), " is taken as a year's. If it is not, use ", option)


def other_currency(sheet: Sheet, profile: Profile) -> Iterator[str]:
    cost = sheet.columns.get("unit_cost")
    written = "".join([cost.header, *sheet.sample.filled(cost.position)] if cost else [])
    theirs, ours = signs_in(written), signs_in(profile.currency)
    if theirs and ours and not theirs & ours:
        own = f"{profile.name}'s currency is {profile.currency}"
        yield f"the prices are in {min(theirs)}, but {own}. Nothing is converted."
