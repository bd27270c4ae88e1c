"""Where a sheet keeps its dates, its items and its figures.

In the long layout, a row has a date, an item and its figures. In a wide one, either the items or
the periods run across the top.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from profiles.errors import InputError, Message, Option, quoted
from profiles.importers.sales.periods import is_period
from profiles.importers.sales.schema import (
    FIGURES,
    Measure,
    is_figure,
    is_net,
    is_no_item,
    may_count_units,
    periods_across,
    says_nothing,
    split_measure,
)
from profiles.tables.columns import SheetQuestion, mapping
from profiles.tables.scales import is_counted
from profiles.tables.schema import Column
from profiles.tables.sheet import MissingColumns, Sheet
from profiles.tables.words import has_word, words_of
from profiles.values.relative import SINGLE_WORDS

_NOT_THE_SALE = re.compile("expir|best|use by|due|birth|ship|deliver|receiv|updat", re.IGNORECASE)
_WASTE_LOG = re.compile(r"\W*(?:waste|wastage)\W*(?:log|reason|\.).*|reason", re.IGNORECASE)
_WITH_CENTS = re.compile(r"[.,]\d?[1-9]0?$")
# The columns that make a date between them, and how their cells are put together.
_DATE_PARTS = {
    ("date",): "{}",
    ("year", "month", "day"): "{}-{}-{}",
    ("day",): "{}",
    ("week",): "{}",
    ("month",): "{}",
    ("year", "week"): "{} week {}",
    ("month", "year"): "{} {}",
}
_NUMBERED = {("day",): "day {}", ("week",): "week {}"}
_NOT_OF_THE_ITEM = FIGURES.union(*_DATE_PARTS)


class WideColumn(NamedTuple):
    position: int
    heading: str  # its item or its period
    measure: Measure


@dataclass(frozen=True)
class Layout:
    dates: tuple[int, ...]  # the columns that give each row's date; none where dates run across
    date_form: str
    columns: dict[str, Column]  # the others that are read in each row, by field
    across: tuple[WideColumn, ...] = ()
    counts_rows: bool = False  # whether each row is one unit sold

    @property
    def price_key(self) -> str:
        """Of a price and the takings, one will do: best, one without tax."""
        keys = [key for key in ("selling_price", "takings") if key in self.columns]
        worth = {key: (self.columns[key].mapped, is_net(self.columns[key])) for key in keys}
        return max(keys, key=worth.__getitem__, default="")


def find_layout(sheet: Sheet, is_known: Callable[[str], bool]) -> Layout:
    """From the header, the first rows, and the names that are known."""
    return _Finder(sheet, is_known).layout()


class _Finder:
    def __init__(self, sheet: Sheet, is_known: Callable[[str], bool]) -> None:
        self.sheet, self.header, self.columns = sheet, sheet.header, sheet.columns
        self.cells, self.is_known = sheet.sample.cells, is_known
        self.positions = [n for n in range(len(self.header)) if n not in sheet.ignored]

    def layout(self) -> Layout:
        periods = [n for n in periods_across(self.header) if n in self.positions]
        is_named = self.columns.keys() & {"name", "code"}
        if periods and not (self._is_mapped("date") or ("date" in self.columns and not is_named)):
            if not (is_named or periods[0]):
                raise self._lacking("the items", "name")
            first = {} if is_named else {"name": Column(0, self.header[0])}
            across = tuple(WideColumn(n, *split_measure(self.header[n])) for n in periods)
            columns = first | self._item_columns()
            columns.pop("takings", None)  # they are of all the periods together
            return Layout((), "", columns, across)
        dates, form = self._dates()
        if not is_named:
            return self._without_names(dates, form)
        figures = self._figure_columns(self.columns)
        columns = self._item_columns() | figures
        one_a_row = "quantity" not in figures and self.sheet.is_answered("quantity")
        if not ("quantity" in figures or one_a_row):
            known = (each.position for key, each in columns.items() if key != "takings")
            self._check_has_no_quantity({*dates, *known})
        counts_rows = not figures or (one_a_row and not self._is_mapped("waste"))
        return Layout(dates, form, columns, counts_rows=counts_rows)

    def _without_names(self, dates: tuple[int, ...], form: str) -> Layout:
        """Either the items run across the top, or the whole sheet is of one item."""
        if not (self.sheet.top.has_header or self._is_mapped("quantity")):
            raise MissingColumns(self.sheet, ["name", "quantity"], "the items and the units sold")
        sure = {key: each for key, each in self.columns.items() if not each.is_guess}
        about = {each.position for key, each in sure.items() if key not in FIGURES}
        others = [n for n in self.positions if n not in dates]
        known = {n for n in others if self.is_known(self.header[n])}
        items = [n for n in others if n in known or (n not in about and self._counts(n))]
        # With a bare Sold or Waste, the sheet is of one item. Beside others, Total sold is a sum.
        bare = (sure[key].position for key in sure.keys() & {"quantity", "waste"})
        figures = self._figure_columns(sure) if any(n in items or not items for n in bare) else {}
        days = list(zip(*map(self.cells, dates), strict=True))
        may_lack_names = figures or len(set(days)) < len(days) / 2
        if not (figures or items) or (may_lack_names and any(map(self._may_name_items, others))):
            raise self._lacking("the items", "name")
        return Layout(dates, form, figures, () if figures else tuple(map(self._item_across, items)))

    def _counts(self, position: int) -> bool:
        """Whether a column holds so many of something, as "3 Ward" does not."""

        def is_count(cell: str) -> bool:
            words = (word for word in words_of(cell) if word[1:].isalpha())
            return is_figure(cell) and all(is_counted(w) or w in SINGLE_WORDS for w in words)

        is_item = not is_no_item(self.header[position])
        return is_item and _mostly(self.cells(position), is_count, if_blank=True)

    def _item_across(self, position: int) -> WideColumn:
        """Chicken stock is an item, unless chicken has a column of sales or waste too."""
        header = self.header[position]
        item, measure = split_measure(header)
        if measure is Measure.STOCK and not any(
            other != item and split_measure(other) in ((item, Measure.WASTED), (item, Measure.SOLD))
            for other in self.header
        ):
            return WideColumn(position, header, Measure.SOLD)
        return WideColumn(position, item, measure)

    def _dates(self) -> tuple[tuple[int, ...], str]:
        if self._is_mapped("date"):
            return (self.columns["date"].position,), "{}"
        for table in (_DATE_PARTS, _NUMBERED):
            for keys, form in table.items():
                if all(key in self.columns for key in keys):
                    positions = tuple(self.columns[key].position for key in keys)
                    texts = list(map(form.format, *map(self.cells, positions)))
                    # A month or a week without its year waits for the column that has it.
                    waits = keys in (("week",), ("month",)) and "year" in self.columns
                    if _mostly(texts, is_period) and (not waits or re.search(r"\d{4}", texts[0])):
                        return positions, form
            for n in (n for n in self.positions if not _NOT_THE_SALE.search(self.header[n])):
                if _mostly(self.cells(n), _is_written_date):
                    return (n,), "{}"
        raise self._lacking("the dates, down the side or across the top", "date")

    def _item_columns(self) -> dict[str, Column]:
        """All but the dates and the figures: which item a row is, what kind of row, and so on."""
        columns = {key: each for key, each in self.columns.items() if key not in _NOT_OF_THE_ITEM}
        if "stock" not in self.columns:
            columns.pop("location", None)
        if "unit_cost" in columns and not (self._is_mapped("unit_cost") or self._costs_one_unit()):
            del columns["unit_cost"]
        return columns

    def _costs_one_unit(self) -> bool:
        """A cost that goes with the row's quantity is the whole row's."""
        named = self.columns.get("name") or self.columns.get("code")
        if not named or "quantity" not in self.columns:
            return True
        names = self.cells(named.position)
        costs, quantities = (
            len(set(zip(names, self.cells(self.columns[key].position), strict=True)))
            for key in ("unit_cost", "quantity")
        )
        return costs == len(set(names)) or costs != quantities

    def _figure_columns(self, columns: Mapping[str, Column]) -> dict[str, Column]:
        if "quantity" in columns and not self._is_mapped("quantity"):
            self._check_is_units_sold(columns["quantity"])
        has_any = columns.keys() & {"quantity", "waste"}
        return {key: each for key, each in columns.items() if key in FIGURES and has_any}

    def _check_is_units_sold(self, column: Column) -> None:
        """Takings or a waste log, read as units sold, would give a wrong demand."""
        header, cells, sample = column.header, self.cells(column.position), self.sheet.sample
        has_cents = 3 * sum(_WITH_CENTS.search(cell) is not None for cell in cells) > len(cells)
        says_sold = has_word(header, "sold sale")
        says_units = column.unit or has_word(header, "quantity unit volume")
        if has_cents and has_word(header, "sale amount") and not says_units:
            money = f"Column {quoted(header)} looks like money: if it counts units, add "
            advice = Message(money, mapping("quantity", column, sample), ".")
            raise self._lacking("the units sold", "quantity", advice)
        signs = (text.replace("_", " ") for text in (PurePath(self.sheet.name).name, *self.header))
        is_settled = self.columns.keys() & {"waste", "type", "status"}
        if any(map(_WASTE_LOG.fullmatch, signs)) and not (is_settled or says_sold):
            raise SheetQuestion(
                f"{self.sheet.name} may be a waste log. What does column {quoted(header)} count?",
                {
                    "waste": mapping("waste", column, sample),
                    "sales": mapping("quantity", column, sample),
                },
            )

    def _check_has_no_quantity(self, used: set[int]) -> None:
        """A waste log has none, nor has a till that writes a row a unit. Any number could be it."""
        others = (n for n in self.positions if n not in used and may_count_units(self.header[n]))
        if not self._is_mapped("waste") and any(_mostly(self.cells(n), is_figure) for n in others):
            advice = Message("If each row is one unit, add ", Option("column", "", "quantity"), ".")
            raise self._lacking("the units sold", "quantity", advice)

    def _may_name_items(self, position: int) -> bool:
        cells = self.cells(position)
        is_words = not _mostly(cells, is_figure, if_blank=True)
        return is_words and len(set(cells)) > 1 and not is_no_item(self.header[position])

    def _is_mapped(self, key: str) -> bool:
        return key in self.columns and self.columns[key].mapped

    def _lacking(self, what: str, key: str, advice: str = "") -> InputError:
        return MissingColumns(self.sheet, [key], what, advice)


def _mostly(cells: Sequence[str], test: Callable[[str], bool], *, if_blank: bool = False) -> bool:
    filled = [cell for cell in cells if not says_nothing(cell)][:20]
    return 2 * sum(map(test, filled)) >= len(filled) if filled else if_blank


def _is_written_date(cell: str) -> bool:
    """Under an unknown header, a bare number is no date, and nor is a month's bare name."""
    return len(re.findall(r"\d+|[^\W\d]+", cell)) > 1 + is_figure(cell) and is_period(cell)
