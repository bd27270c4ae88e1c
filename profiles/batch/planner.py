"""Plan a sheet's rows, a block at a time, so that memory stays flat."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Items, OfferTable, PriceBreaks, quietly
from engine.item.limits import LimitClash, find_clashes
from engine.item.orders import plan_mixed_orders, reorder_points
from engine.model import DAYS_A_YEAR
from engine.money import decimals_of, to_coins
from profiles.batch.terms import NOBODY, RowTerms
from profiles.errors import InputError, Option
from profiles.importers.price_list.breaks import BlockBreaks
from profiles.importers.price_list.checks import check_is_price_list, require_fields
from profiles.importers.price_list.columns import has_tax
from profiles.importers.price_list.items import resolved_breaks, resolved_items
from profiles.importers.price_list.stated import StatedBlock
from profiles.library import Library
from profiles.supplier.profile import Profile
from profiles.tables.sheet import Block, Sheet
from profiles.values.fields import SALE_FIELDS


class PlanColumns(NamedTuple):
    """The columns that a plan adds to its sheet, but for `problem`."""

    order_quantity: Floats
    cycle_days: Floats
    tier: Floats
    pay_early: Floats
    order_value: Floats
    annual_cost: Floats
    reorder_point: Floats


class PlannedBlock(NamedTuple):
    block: Block
    results: PlanColumns
    decimals: Ints  # of each row's currency
    problems: Mapping[int, str]  # by position in the block
    notes: Mapping[int, str]  # the same, for the rows that are nothing to plan

    @property
    def remarks(self) -> Mapping[int, str]:
        """For each row that has no results."""
        return {**self.notes, **self.problems}


class BatchPlanner:
    """Plans each row under the supplier that it names, or else the default one."""

    def __init__(
        self,
        sheet: Sheet,
        library: Library,
        default: Profile | None,
        describe: Callable[[LimitClash, str], str],
        phrase: Callable[[object], str] = str,
    ) -> None:
        check_is_price_list(sheet)
        cost = sheet.columns.get("unit_cost")
        unplanned = SALE_FIELDS.keys() - ({"tax_rate"} if cost and has_tax(cost.wording) else set())
        planned = {key: each for key, each in sheet.columns.items() if key not in unplanned}
        self.read_columns, sheet = sheet.columns, replace(sheet, columns=planned)
        self._today = library.today
        self.implied_units: set[str] = set()
        self.sheet, self._describe, self._phrase = sheet, describe, phrase
        self.terms = RowTerms(sheet, library, default)
        if default is None and sheet.columns.keys().isdisjoint({"supplier", "terms"}):
            raise InputError(
                f"{sheet.name} has no supplier column: say whose terms apply, with ",
                Option("supplier"),
            )
        require_fields(sheet, self.terms.of_first_rows(sheet), to_plan=True)

    def __iter__(self) -> Iterator[PlannedBlock]:
        return map(self._plan, self.sheet.blocks(at_once="break_quantity" in self.sheet.columns))

    @quietly
    def _plan(self, block: Block) -> PlannedBlock:
        suppliers, refusals = self.terms.of_rows(block)
        stated = StatedBlock(self.sheet, block, partial(self.terms.known, suppliers))
        stated_breaks = BlockBreaks(stated)
        if "prices" in self.sheet.columns:
            stated_breaks.take_prices_of(self._today)
        notes = self._notes(stated, stated_breaks)
        problems, good = stated.problems, suppliers != NOBODY
        good[list(notes)] = False
        for row, refusal in refusals.items():
            problems[row].append(refusal)
        self.terms.fill(stated, suppliers, good)
        items = resolved_items(stated)
        breaks = resolved_breaks(stated, items, stated_breaks.of_item)
        good[list(problems)] = False
        decimals = np.array([decimals_of(each.currency) for each in self.terms.profiles])[suppliers]
        results = _results(items, breaks, suppliers, np.flatnonzero(good), self.terms.offers)
        results = results._replace(
            order_value=to_coins(results.order_value, decimals),
            annual_cost=to_coins(results.annual_cost, decimals),
        )
        unfit = np.flatnonzero(good & (results.tier == 0))
        if unfit.size:
            least_values = self.terms.min_order_value[suppliers[unfit]]
            clashes = find_clashes(items.take(unfit), least_values, breaks.take(unfit))
            for row, clash in zip(unfit.tolist(), filter(None, clashes), strict=True):
                problems[row].append(self._describe(clash, stated.units[row]))
        self.implied_units.update(stated.implied_units.values())
        messages = {
            row: f"row {block.numbers[row]}, {'; '.join(map(self._phrase, problems[row]))}"
            for row in sorted(problems.keys() - notes.keys())
        }
        return PlannedBlock(block, results, decimals, messages, notes)

    def _notes(self, stated: StatedBlock, breaks: BlockBreaks) -> dict[int, str]:
        sheet, block = self.sheet, stated.block
        kinds = {row: f"{what}, not an item" for row, what in block.non_data.items()}
        kinds |= {
            row: f"a price break of row {block.numbers[item]}"
            for row, item in breaks.item_rows.items()
        }
        if sheet.only_items:
            waiting = np.flatnonzero(stated.empty["annual_demand"]).tolist()
            kinds |= dict.fromkeys(waiting, "an item with no demand yet")
        if "active" in sheet.columns:
            inactive = (row for row, active in enumerate(stated.activity()) if active is False)
            kinds = dict.fromkeys(inactive, "an inactive item, and is not ordered") | kinds
        return {row: f"note: row {block.numbers[row]} is {what}" for row, what in kinds.items()}


def _results(
    items: Items, breaks: PriceBreaks, suppliers: Ints, rows: Ints, offers: OfferTable
) -> PlanColumns:
    """Zeros but for these rows, and for those of them that no order fits."""
    chosen, breaks = items.take(rows), breaks.take(rows)
    orders = plan_mixed_orders(chosen, suppliers[rows], offers, breaks)
    planned = PlanColumns(
        order_quantity=orders.quantity,
        cycle_days=orders.cycle_years * DAYS_A_YEAR,
        tier=orders.tier.astype(float),
        pay_early=orders.pay_early.astype(float),
        order_value=orders.quantity * breaks.priced(chosen, orders.quantity).unit_cost,
        annual_cost=orders.annual_cost,
        reorder_point=reorder_points(chosen, orders.cycle_years)[0],
    )
    table = np.zeros((len(planned), items.size))
    table[:, rows] = np.where(orders.tier > 0, planned, 0)
    return PlanColumns(*table)
