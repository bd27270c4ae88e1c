"""The schema of a price list or a catalogue: a row for each item."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from profiles.errors import InputError
from profiles.importers.price_list.columns import BY_WEIGHT, has_tax, is_price, settled
from profiles.importers.price_list.offers import DATES, is_a_day, with_offers
from profiles.importers.price_list.series import break_columns, period_groups, series_in
from profiles.tables.cells import has_figure, has_letters, is_bare_number, rough_number
from profiles.tables.fields import BY_WORDS, SheetField, fields_of
from profiles.tables.scales import FRACTION, PERIODS, Heading, Scale, heading_of, month_in
from profiles.tables.schema import LAST_RESORT, UNLIKELY, Column, Match, Sample, Schema
from profiles.tables.words import english_words, has_word, says_only, words_of
from profiles.values.currencies import signs_in
from profiles.values.fields import FIELDS, ITEM_FIELDS
from profiles.values.overrides import item_key
from profiles.values.relative import PACK_WORDS

NOTES = "note comment remark"  # the headers of free text

_DEMAND = "annual_demand"
_PER_CASE, _WITH_TAX, _A_LETTER = 2 * BY_WORDS, 4 * BY_WORDS, 9 * LAST_RESORT  # added to ranks
_COMMON_TAX_RATES = {0, 2.1, 2.6, 3.8, 5.5, 8.1, 13.5, 25.5, *range(3, 28)}
_EXAMPLES = {_DEMAND: "10/week", "order_cost": "25", "holding_cost": "20%", "capital_rate": "10%"}
_EXAMPLES |= {"earned_rate": "3%", "decay_rate": "1%/week"}


class _PriceList(Schema):
    result_headers = (
        "order_quantity", "cycle_days", "tier", "pay_early", "order_value", "annual_cost",
        "reorder_point", "problem",
    )  # fmt: skip
    export_starts = ("name", _DEMAND)

    def ranked(self, match: Match, heading: Heading) -> Match | None:
        key, header = match.key, match.column.header
        has_span = bool(heading.periods) and not heading.is_rate
        if key in FIELDS and _leaves_doubt(match, heading):
            return None
        is_qualified = has_span or re.search(r"/.*\(", header)  # and so no alias
        lowered = _PER_CASE * bool(match.column.unit not in ("", "unit") or is_qualified)
        if match.is_alias and words_of(header) != english_words(header):
            lowered += BY_WORDS  # only its translation is one
        if match.rank // 2 == 2:
            lowered += _A_LETTER  # a symbol yields to any header in words
        if key in ("unit_cost", "selling_price"):
            lowered += LAST_RESORT * is_price(header) + _WITH_TAX * has_tax(header)
        if key == "holding_cost" and words_of(header)[0] == "yearly":  # it may be of all the stock
            lowered += LAST_RESORT * (not has_word(header, "unit %"))
        return match.lowered(lowered)

    def weighed(self, match: Match, sample: Sample) -> Match | None:
        key, rank, column = match
        filled, is_unlikely = sample.filled(column.position), rank >= UNLIKELY
        if key == "unit_cost" and words_of(column.header) == ("price", "unit") and is_unlikely:
            key, match = "price_unit", Match("price_unit", 0, column)
        if column.header == "prices" and " ".join(filled).count("-") > 1:  # as it is exported
            return Match("prices", 0, column)
        if key in _LOOKS_RIGHT:
            is_right = _LOOKS_RIGHT[key](column.header, filled) if filled else key == "unit"
            return match if is_right else None
        if key not in ITEM_FIELDS:
            return match.lowered(UNLIKELY * bool(sample.rows and not filled and not is_unlikely))
        if not filled and key == "unit_cost" and not is_price(column.header):
            return match.lowered(-UNLIKELY)  # an empty cost is no reason to plan at the price
        is_unlikely |= key == _DEMAND and bool(signs_in("".join(filled)))
        is_left_empty = sample.is_whole and sample.rows and not ITEM_FIELDS[key].required
        if is_unlikely and not match.is_alias and (filled or is_left_empty):
            return None
        is_unlikely |= key == "pack_size" and sample.mostly(column.position, has_letters)
        return match._replace(rank=rank % UNLIKELY + UNLIKELY * is_unlikely)

    def candidates(self, sample: Sample) -> list[Match]:
        series = series_in(sample, self.fields[_DEMAND])
        return [*series, *break_columns(sample), *super().candidates(sample)]

    def settle(self, columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
        return with_offers(settled(columns, sample, self), sample)

    def scale_in(self, key: str, header: str) -> Scale:
        if key in ("tax_rate", "discount") or header.endswith(
            BY_WEIGHT
        ):  # which differ from row to row
            return Scale()
        heading, scale = heading_of(header), super().scale_in(key, header)
        if key == _DEMAND and not scale.time:  # mapped by hand: March, or Sold (month)
            hints = [*("month" for word in heading.words if month_in(word)), *heading.lengths]
            scale = scale._replace(time=f"per {hints[-1]}" if hints else "")
        if scale.time == "days" or (key, scale.time, scale.periods) == (_DEMAND, "per year", 1):
            return scale._replace(time="")
        if key == "safety_days" and not scale:
            return Scale(counted="unit")
        if key == "unit_cost" and scale.counted in PACK_WORDS and _is_of_one(heading):
            return Scale()
        if key == "holding_cost" and "rate" in heading.words and "money" not in heading.units:
            return scale._replace(share=scale.share or FRACTION)
        return scale

    def yields_to_one_value(self, match: Match) -> bool:
        return not match.is_alias

    def score(self, row: Sequence[str]) -> int:
        known = super().score(row)
        return known + 1 if known and period_groups(row, self.fields[_DEMAND]) else known

    def number_positions(self, header: Sequence[str], columns: Mapping[str, Column]) -> list[int]:
        across = columns[_DEMAND].others if _DEMAND in columns else ()
        return [*super().number_positions(header, columns), *across]

    def key_for(self, written: str) -> str:
        try:
            return item_key(written, self.fields)
        except InputError:
            if (match := self.match(written)) and not match.column.scale:
                return match.key
            raise

    def meaning(self, key: str, column: Column) -> str:
        label = self.fields[key].label
        if column.wording.endswith(BY_WEIGHT):
            return f"{label} ({column.wording.rpartition('(')[2]}"
        tax = ", less its tax" * (key in ("unit_cost", "selling_price") and has_tax(column.wording))
        return f"{label} ({_unit_in_words(key, column)}{tax})" if key in FIELDS else label

    def example(self, key: str) -> str:
        return _EXAMPLES.get(key, "")


def _with_aliases(own: SheetField) -> SheetField:
    """A number's names in forms and flags. In a sheet, though, "Safety stock" is in units."""
    if not (field := ITEM_FIELDS.get(own.key)):
        return own
    names = own.key if own.key == "safety_days" else f"{own.key}, {field.label}"
    return replace(own, aliases=(names, ", ".join(field.columns), field.symbol))


PRICE_LIST = _PriceList("price_list", map(_with_aliases, fields_of("price_list")))


def _is_of_one(heading: Heading) -> bool:
    return not {"unit", "each", "piece"}.isdisjoint(heading.words)


def _leaves_doubt(match: Match, heading: Heading) -> bool:
    """Whether a number's header has the right words, and yet does not settle what it means."""
    words, has_percent = set(heading.words), "percent" in heading.units
    if len({*heading.periods}) > 1 + (heading.is_rate and match.key == _DEMAND):
        return True
    if match.key == "pack_size":
        return False
    if heading.counted[1:] or len({*heading.lengths}) > 1:
        return True
    if match.key == _DEMAND:  # "Average of 30 days" does not say a day's or a week's
        is_settled = heading.is_rate or (heading.periods and "average" not in words)
        return not (is_settled or (match.rank < BY_WORDS and not heading.periods))
    if heading.periods and not heading.is_rate:
        return True
    if match.key == "decay_rate" and not match.is_alias:  # "Waste" may be a count, or of purchases
        is_decay = heading.is_rate or not words.isdisjoint({"spoilage", "decay", "deterioration"})
        return not (is_decay and (has_percent or "rate" in words))
    return match.key == "holding_cost" and "value" in words and not has_percent


def _are_units(_header: str, cells: list[str]) -> bool:
    are_periods = all(cell.lower() in PERIODS for cell in cells)  # as under Per
    are_figures = 2 * sum(map(is_bare_number, cells)) >= len(cells)
    return not (are_periods or are_figures)


def _are_tax_rates(header: str, cells: list[str]) -> bool:
    """Under a bare "VAT" may stand amounts of money, or codes: 1, 2, S."""
    bare = [rough_number(cell) for cell in cells if has_figure(cell) and "%" not in cell]
    if not any(map(has_figure, cells)) or signs_in("".join(cells)):
        return False
    rates = {round(number * 100 if number < 0.5 else number, 3) for number in bare}
    return has_word(header, "% rate") or rates <= _COMMON_TAX_RATES


def _are_flags(header: str, cells: list[str]) -> bool:
    """Figures under "Available" are the supplier's stock. Notes may be about anything."""
    if has_word(header, NOTES):
        return any(says_only(cell, "discontinued") for cell in cells)
    figures = set(filter(has_figure, cells))
    return not figures or (figures <= {"0", "1"} and not has_word(header, "available"))


_LOOKS_RIGHT: dict[str, Callable[[str, list[str]], object]] = {
    "unit": _are_units,
    "price_unit": lambda _, cells: {*filter(has_figure, cells)} <= {"1", "10", "100", "1000"},
    "tax_rate": _are_tax_rates,
    "active": _are_flags,
    "terms": lambda _, cells: re.search(r"(?i)\d|\bcod\b|month|delivery|receipt", " ".join(cells)),
    **dict.fromkeys(DATES, lambda _, cells: any(map(is_a_day, cells))),
    **dict.fromkeys(
        ("selling_price", "deposit", "discount"), lambda _, cells: any(map(has_figure, cells))
    ),
}


def _unit_in_words(key: str, column: Column) -> str:
    """
    >>> _unit_in_words("annual_demand", Column(0, "", Scale("", "case", "per day", 90)))
    'cases in 90 days'
    """
    field, (share, counted, when, periods) = FIELDS[key], column.scale
    if key == _DEMAND and column.others:
        when = f"the average of {len(column.positions)} {when.removeprefix('per ')}s"
    elif periods > 1:
        when = f"in {periods} {when.removeprefix('per ')}s"
    if share:
        share = "0.25 is 25%" if share == FRACTION else "%"
        return f"{share}{' of unit cost' if field.is_money else ''} {when or 'a year'}"
    if not counted:
        return field.unit if when in ("", "per year") else f"units {when}" if periods > 1 else when
    if field.is_money:
        return f"money a {counted} {when}".strip()
    plural = "boxes" if counted == "box" else re.sub(r"(?<=...)$", "s", counted)
    return f"{plural} {when or ('a year' if key == _DEMAND else '')}".strip()
