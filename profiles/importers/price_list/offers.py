"""When each row's price holds, and what a discount takes off it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from itertools import islice
from math import prod
from typing import get_args

import numpy as np

from profiles.errors import InputError, Message, Option, quoted
from profiles.tables.cells import has_figure, is_blank, rough_number
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.scales import FRACTION, Scale, heading_of
from profiles.tables.schema import Column, Sample
from profiles.tables.sheet import Block, Sheet
from profiles.tables.words import has_word
from profiles.values import dates
from profiles.values.currencies import signs_in
from profiles.values.numbers import Mark, read_figure

DATES = ("valid_from", "valid_until")
_OPEN = re.compile(r"(?i)\D*|.*\b(?:9999|0000|0001|1899|1753)\b.*|9{4}1231|0+|2958465")
_VALIDITY = r"(?i)\b(?:valid|effective|w\.?e\.?f|gültig|valable|válid|vigen|geldig).*\d"
_MONEY = Scale(counted="money")


def is_a_day(cell: str) -> bool:
    return dates.is_date(cell) or bool(_OPEN.fullmatch(cell) and has_figure(cell))


def days_of(sheet: Sheet, block: Block, today: date) -> list[tuple[date, date] | str | None]:
    """Each row's first and last day, or what is wrong with them. None if it states neither."""
    given = (sheet.settings.get(key, "").strip() for key in DATES)
    columns = [
        [cell.strip() or text for cell in sheet.cells(block, key)]
        for key, text in zip(DATES, given, strict=True)
    ]
    texts = {cell for cells in columns for n, cell in enumerate(cells) if n not in block.non_data}
    order = sheet.date_order(texts, today, ()) if any(texts) else None

    def read(text: str, blank: date) -> date | str:
        if _OPEN.fullmatch(text) or text not in texts:  # until further notice, or 9999-12-31
            return blank
        try:
            return dates.serial_date(text) or dates.read_date(text, order)
        except dates.AmbiguousDate:
            either = {dates.read_date(text, each): each for each in get_args(dates.DateOrder)}
            if max(either) < today:  # so it makes no difference
                return max(either)
            answers = {f"{x.day} {x:%b %Y}": Option("dates", each) for x, each in either.items()}
            raise SheetQuestion(f"Which day is {quoted(text)}?", answers) from None
        except InputError as error:
            return f"{quoted(text)} {error}"

    days: dict[tuple[str, str], tuple[date, date] | str | None] = {("", ""): None}
    for first, last in set(zip(*columns, strict=True)) - days.keys():
        begins, ends = read(first, date.min), read(last, date.max)
        if isinstance(begins, str) or isinstance(ends, str):
            days[first, last] = str(begins if isinstance(begins, str) else ends)
        elif ends < begins:
            days[first, last] = f"its price ends on {ends}, before it begins on {begins}"
        else:
            days[first, last] = None if (begins, ends) == (date.min, date.max) else (begins, ends)
    return [days[pair] for pair in zip(*columns, strict=True)]


def is_on_offer(sheet: Sheet, block: Block, row: int) -> bool:
    """Whether a row's days are those of a price on offer, and not of the usual one beside it."""
    if not (offer := sheet.columns.get("offer_price")):
        return False
    headers = " ".join(sheet.columns[key].header for key in DATES if key in sheet.columns)
    has_price = rough_number(block.cells[offer.position][row]) > 0
    return has_price or has_word(headers, "promo promotion offer deal")


def with_offers(columns: dict[str, Column], sample: Sample) -> dict[str, Column]:
    """Without the dates and discounts that are not of the price that is paid."""
    offer, end = columns.get("offer_price"), columns.get("valid_until")
    if offer and "unit_cost" not in columns:
        columns["unit_cost"] = columns.pop("offer_price")
    is_of_goods = end and has_word(end.header, "expiry expiration expires") and not end.mapped
    if end and is_of_goods and "valid_from" not in columns and not has_word(end.header, "price"):
        del columns["valid_until"]
    cost, discount = columns.get("unit_cost"), columns.get("discount")
    if discount and not (cost and (discount.mapped or _is_still_to_come(columns, sample))):
        del columns["discount"]
    elif discount:
        columns["discount"] = discount._replace(scale=_scale_of(discount, sample))
    if offer and not (offer.mapped or "valid_until" in columns):
        columns.pop("offer_price", None)
    return columns


def _is_still_to_come(columns: Mapping[str, Column], sample: Sample) -> bool:
    """Whether the discount is off the chosen price: not off a selling price, nor off already."""
    cost, discount = columns["unit_cost"], columns["discount"]
    paid = sample.numbers(cost.position)
    off = np.array([rough_number(x.split("+")[0] or x) for x in sample.cells(discount.position)])
    if not (rows := (off != 0) & np.isfinite(off + paid)).any():
        return False
    for n in set(range(len(sample.header))) - {cost.position, discount.position}:
        other, less = sample.numbers(n)[rows], np.abs(off[rows])
        nets = other * (1 - less / 100), other * (1 - less), other - less
        if np.isclose(nets, paid[rows], 0.001, 0.006).any(axis=0).mean() > 0.5:
            return False
    is_sold = any(has_word(x, "price retail") for x in sample.header if x != cost.header)
    is_net = has_word(cost.header, "net discounted") and not has_word(cost.header, "list")
    return not (is_net or "offer_price" in columns or (is_sold and has_word(cost.header, "cost")))


def _scale_of(column: Column, sample: Sample) -> Scale:
    """How its bare numbers are read, where that is plain."""
    cells = [cell for cell in sample.filled(column.position) if has_figure(cell)]
    bare = [abs(rough_number(x)) for x in cells if "%" not in x and not signs_in(x)]
    bare, heading = [each for each in bare if each > 0], heading_of(column.wording)
    if "money" in heading.units or has_word(column.wording, "money amount"):
        return _MONEY
    is_share = "percent" in heading.units or has_word(column.wording, "rate")
    if has_word(column.wording, FRACTION) or (is_share and bare and max(bare) < 0.5):
        return Scale("%" if column.described.endswith("(%)") else FRACTION)
    is_round = all(1 <= each < 100 and (2 * each).is_integer() for each in bare)
    return Scale("%") if is_share or is_round else Scale()


def ask_about_discount(sheet: Sheet) -> None:
    if (column := sheet.columns.get("discount")) and not column.scale:
        units = {"percentages": "%", "shares of 1": FRACTION, "money": "money"}
        answers = {what: mapping("discount", column, sheet.sample, u) for what, u in units.items()}
        question = f"What are the figures in {sheet.sample.named(column.position)}?"
        raise SheetQuestion(question, answers | {"no discount": Option("column", "", "discount")})


def less_discount(price: float, cell: str, scale: Scale, decimal: Mark) -> float | str:
    """Or what is wrong.

    >>> [less_discount(20, cell, Scale("%"), ".") for cell in ("10", "-10%", "10+5", "$1.50", "")]
    [18.0, 18.0, 17.1, 18.5, 20]
    """
    if is_blank(cell) or not has_figure(cell):  # such as "net"
        return price
    with suppress(InputError):
        parts = [part.strip(" -%") for part in cell.split("+")]
        offs = [float(read_figure(part, decimal).number) for part in parts]
        if "%" not in cell and (scale == _MONEY or signs_in(cell)):
            left = price - sum(offs)
        else:
            whole = 1 if scale.share == FRACTION and "%" not in cell else 100
            left = price * prod(max(1 - off / whole, 0) for off in offs)
        if left > 0:
            return float(f"{left:.10g}")
    return f"{quoted(cell)} is not a discount that leaves a price: try 10%"


def offer_notices(sheet: Sheet) -> Iterator[str]:
    titles = (" ".join(row).strip() for row in islice(sheet.top.grid.rows(), sheet.top.number - 1))
    is_dated = any(key in sheet.columns or key in sheet.settings for key in DATES)
    for title in () if is_dated or not sheet.top.has_header else titles:
        if re.search(_VALIDITY, title):
            later = Message(" If they begin later, add ", Option("value", None, "valid_from"))
            yield Message(f"the prices hold at once, though the title is {quoted(title)}.", later)
    if (column := sheet.columns.get("discount")) and not column.mapped:
        kind = "money" if column.scale == _MONEY else "a percentage"
        cost, off = quoted(sheet.columns["unit_cost"].header), Option("column", "", "discount")
        taken = f"{quoted(column.header)} is taken off {cost}, as {kind}."
        yield Message(taken, " If it is off already, add ", off)
