"""What a price is for: a case, a unit or a pound. Where the sheet does not settle it, ask."""

from collections.abc import Sequence

from profiles.errors import quoted
from profiles.importers.price_list.columns import BY_WEIGHT, case_price
from profiles.importers.price_list.packs import is_average, pack_texts, parse_pack
from profiles.importers.price_list.series import number_of
from profiles.importers.price_list.values import CellValue
from profiles.tables.cells import unit_in, yes_or_no
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.scales import heading_of
from profiles.tables.sheet import Block, Sheet
from profiles.tables.words import has_word, words_of
from profiles.values.fields import ITEM_FIELDS
from profiles.values.numbers import Mark
from profiles.values.relative import (
    PACK_WORDS,
    SINGLE_WORDS,
    Relative,
    conversion,
    is_measure,
    is_pack,
)

CASE, EACH = "case", "each"


def refuse_unsettled_price(sheet: Sheet) -> None:
    cost, pack = map(sheet.columns.get, ("unit_cost", "pack_size"))
    sample = sheet.sample
    if not (cost and pack and is_open(sheet)) or "price_unit" in sheet.columns:
        return
    texts, price = pack_texts(*map(sample.cells, pack.positions)), sample.named(cost.position)
    weight, unit = "kg" if "kg" in "".join(texts).lower() else "lb", sheet.columns.get("unit")
    units = list(map(unit_in, sample.cells(unit.position))) if unit else [""] * len(texts)
    unweighed = (text for text, each in zip(texts, units, strict=True) if not is_measure(each))
    packs = list(filter(None, (parse_pack(text, None) for text in texts)))
    # Beside a catalogue's demand, which counts units, only a pack such as 24/CS raises the doubt.
    is_doubtful = "annual_demand" not in sheet.columns or any(each.is_per_case for each in packs)
    if average := next(filter(is_average, unweighed), ""):
        question = f"{quoted(average)} is an average weight, and such goods are usually priced by "
        question += f"weight. What is {price} for in those rows?"
        answers = {f"one {weight}": f"{weight} {BY_WEIGHT[:-1]}", "a case": CASE}
    elif "unit" in sheet.settings or any(units) or set(texts) <= {"", "1"} or not is_doubtful:
        return
    elif whole_units(sheet) and not case_price(sheet.columns, sample, sheet.schema):
        question = f"Beside {sample.named(pack.position)}, is {price} a case's or a unit's?"
        answers = {"a case": CASE, "a unit": "unit"}
        answers |= {f"one {weight}": weight} if any(each.amount(weight) for each in packs) else {}
    else:
        return
    options = {what: mapping("unit_cost", cost, sample, f"per {w}") for what, w in answers.items()}
    raise SheetQuestion(question, options)


def is_open(sheet: Sheet) -> bool:
    """Whether there is a cost, and neither its header nor its cells say what it is for."""
    if not (cost := sheet.columns.get("unit_cost")) or cost.scale:
        return False
    is_said = has_word(cost.wording, "unit each item piece c") or cost.wording.endswith(BY_WEIGHT)
    cells = sheet.sample.filled(cost.position)
    return not is_said and any("/" not in cell and "per" not in cell for cell in cells)


def counted_in(sheet: Sheet, key: str) -> str:
    """The pack or measure that a field's header names."""
    return sheet.columns[key].unit if key in sheet.columns else ""


def unit_in_headers(sheet: Sheet) -> str:
    """What the headers say that items are counted in. A case is that only with no pack size."""
    demand, cost = counted_in(sheet, "annual_demand"), counted_in(sheet, "unit_cost")
    has_packs = "pack_size" in sheet.columns or "pack_size" in sheet.settings
    words = (counted_in(sheet, key) for key in ITEM_FIELDS)
    measure = next((word for word in words if word not in ("", "unit", *PACK_WORDS)), "")
    by_hand = cost if cost and sheet.columns["unit_cost"].mapped else ""
    return measure or ("" if has_packs else demand or by_hand)


def names_a_unit(price_word: str) -> bool:
    return price_word not in ("", EACH) and not price_word.isdigit()


def whole_units(sheet: Sheet) -> tuple[str, ...]:
    """The units whose contents the pack column gives; none if it says how many go together.

    In an order guide, a box is such a unit.
    """
    pack = sheet.columns.get("pack_size")
    if not pack or pack.header == "pack_size" or has_word(pack.header, "multiple increment"):
        return ()
    return (CASE,) if "annual_demand" in sheet.columns else (CASE, "box", "bx", "crate")


def price_words(sheet: Sheet, block: Block, packs: Sequence[str]) -> list[str] | None:
    """What each row's price is for, where that differs from row to row; "" is the header's."""
    if column := sheet.columns.get("price_unit"):
        words = words_of(column.header)
        weight = next(filter(is_measure, words), "lb" if "weight" in words else EACH)
        return [_price_word(unit_in(cell).lower(), weight) for cell in block.cells[column.position]]
    if (cost := sheet.columns.get("unit_cost")) and cost.wording.endswith(BY_WEIGHT):
        weight, others = heading_of(cost.wording).counted[-1], CASE * ("unit" not in sheet.columns)
        return [weight if is_average(text) else others for text in packs]
    return None


def _price_word(word: str, weight: str) -> str:
    if word in ("10", "100", "1000") or is_measure(word):
        return word
    return weight if yes_or_no(word) else EACH if word in SINGLE_WORDS else CASE * is_pack(word)


def priced_by(word: str, price: CellValue, unit: str, pack: str, decimal: Mark) -> CellValue:
    """A price by weight becomes a case's, unless the item is counted by weight."""
    if not word or price is None or isinstance(price, str):
        return price
    number = number_of(price)
    if word.isdigit() or word == EACH:  # a price for 100, or for one
        return float(f"{number / int(word):.12g}") if word.isdigit() else number
    if word == CASE or (unit and conversion(word, unit)):
        return Relative(number, word)
    if weight := (parsed := parse_pack(pack, decimal)) and parsed.amount(word):
        return Relative(float(f"{number * weight:.12g}"), CASE)
    mend = f"write it as 2 x 5 {word}"
    return f"is by the {word}, but the pack {quoted(pack)} gives no weight: {mend}"
