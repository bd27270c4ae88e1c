"""What lines are expected to earn, and the packs that earn most. Arrays are trials by items.

This is the newsvendor's marginal analysis, for stock that is carried over and sells oldest first
(Nahmias, 1982).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint.problem_data import ProblemData
from engine.profit.new_lot import NewLot
from engine.profit.unit_values import TRACE, Earnings, Valuer

_TOP_UP_STEPS = np.linspace(0, 1, 8)[:, None]


class Outcomes(NamedTuple):
    sell_out_chance: Floats  # before the next delivery
    sold: Floats  # of the line, by then
    wasted: Floats  # of the line, in the end: it decays or expires
    lost_margin: Floats
    waste_cost: Floats  # less salvage
    other_costs: Floats
    profit: Floats  # over having no line


class Lines:
    def __init__(self, data: ProblemData, valuer: Valuer, lot: NewLot, unit: Earnings) -> None:
        self.data, self._valuer, self.lot, self.unit = data, valuer, lot, unit
        self._pack, self._share = data.items.pack_size, data.terms.offers.price_share[unit.offer]

    def take(self, rows: slice | list[int]) -> "Lines":
        return Lines(self.data, self._valuer, self.lot, self.unit.take(rows))

    @property
    def margin(self) -> Floats:
        """On a sale that a line could make."""
        return self.unit.margin * (self.data.first_day <= self.lot.day)

    def gain(self, packs: Floats) -> Floats:
        """The expected profit of lines of so many packs, over having none."""
        return self._gain(packs, self.lot.used(packs * self._pack))

    def cash(self, packs: Floats) -> Floats:
        """That each line takes, with tax and deposits."""
        goods = self.data.line_values(packs) * self._share * self._valuer.taxed
        cash: Floats = goods + packs * self._pack * self._valuer.deposit
        return cash

    def sold(self, packs: Floats) -> Floats:
        """Expected units, before the next delivery."""
        return _over_ages(self.lot.used(packs * self._pack), self.unit.sells)

    def outcomes(self, packs: Floats, one_sale: Floats) -> Outcomes:
        lot, unit, units, margin = self.lot, self.unit, packs * self._pack, self.margin
        used, short = lot.used(units), lot.short[unit.cover]
        sold, profit = _over_ages(used, unit.sells), self._gain(packs, used)
        # Goods that keep, and are unsold after two years, are a loss but not waste.
        expired = np.maximum(units - used[-1], 0) * self._valuer.spoils
        wasted = np.clip(used[-1] - _over_ages(used, unit.sells_ever) + expired, 0, units)
        price = self.data.priced(packs).unit_cost * self._share
        waste_cost = wasted * price - expired * self._valuer.salvage
        # The last sale begins half a sale early. With no line, it is that any sale is lost.
        last = np.abs(units * (1 - 1e-6) - one_sale / 2) + TRACE
        chance = (lot.chance_of_using(last) * (unit.sells > TRACE)).max(axis=0)
        # However large the line, it has nothing for the sales that come after it expires.
        too_late = short - _over_ages(lot.used(lot.most.max(axis=0)), unit.sells)
        chance = 1 - (1 - chance) * np.exp(-np.maximum(too_late - 0.05 * short, 0))
        chance *= short - sold > 1e-6  # a line that is sure to be just enough does not count
        lost = np.maximum(short - sold, 0) * margin.clip(0)
        other = sold * margin - waste_cost - profit
        return Outcomes(chance, sold, wasted, lost, waste_cost, other, profit)

    def best(
        self, least: Floats, most: Floats, price: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Within these bounds and each item's limits, with their gains. Cash may have a `price`."""
        data, lot, unit, unsold = self.data, self.lot, self.unit, self.unit.unsold
        if price is not None:
            unsold = unsold - price * self._valuer.cash[unit.offer]

        def is_worth_its_last_unit(packs: Floats) -> Bools:
            """At the first price and with no line cost, each adds less than the one before."""
            return _over_ages(lot.chance_of_using(packs * self._pack), unit.earns) + unsold > TRACE

        def net_gain(packs: Floats) -> Floats:
            return (
                self.gain(packs) if price is None else self.gain(packs) - price * self.cash(packs)
            )

        pays = unit.earns[::-1].cumsum(axis=0)[::-1] + unsold > 0  # if it sells at that age
        ceiling = np.minimum(np.ceil((lot.most * pays).max(axis=0) / self._pack), most)
        packs = np.maximum(_last(is_worth_its_last_unit, ceiling), least)
        best, highest = least, net_gain(least) if least.any() else np.zeros_like(least)
        for larger in (packs, packs + 1, *data.break_packs):
            size = np.maximum(np.maximum(larger, packs), data.fewest_packs)
            size = np.where((size <= most) & (size < np.inf), size, least)
            is_better = (gain := net_gain(size)) > highest + TRACE * (size - best)
            best, highest = np.where(is_better, size, best), np.where(is_better, gain, highest)
        return best, highest

    def selling(self, units: Floats, most: Floats) -> Floats:
        """The fewest packs that are expected to sell so many, or nearly all that can be sold."""
        in_cover = (self.lot.most * (self.unit.sells > TRACE)).max(axis=0)
        ceiling = np.minimum(np.ceil(in_cover / self._pack), most)
        target = np.minimum(units, 0.999 * self.sold(ceiling))
        packs = _last(lambda packs: self.sold(packs - 1) < target - TRACE, ceiling)
        allowed: Floats = np.maximum(packs, self.data.fewest_packs) * (packs > 0)
        return allowed

    def topped_up(self, packs: Floats, most: Floats, value: float) -> Floats | None:
        """One trial's lines, raised to a list value by the packs that lose least for it."""
        data, missing = self.data, value + self.data.rounding_loss - self.data.value_of(packs)
        cheapest = data.line_values(np.minimum(most, 1e15)) / np.clip(most, 1, 1e15)
        room = np.minimum(most - packs, np.ceil((value + data.rounding_loss) / cheapest))
        near = np.maximum(np.minimum(np.ceil(missing / data.pack_value), room), 1)
        added = np.vstack([np.ceil(near**_TOP_UP_STEPS), room])
        steps = np.maximum(np.minimum(packs + added, most), data.fewest_packs)
        steps = np.maximum.accumulate(np.vstack([packs, np.where(steps <= most, steps, packs)]))
        values, gains = (x[1:] - x[:-1] for x in (data.line_values(steps), self.gain(steps)))
        losses = np.where(values > 0, -gains / values, -np.inf)
        order = np.lexsort((values.ravel(), np.maximum.accumulate(losses).ravel().round(12)))
        reached = values.ravel()[order].cumsum() >= missing
        if not reached.any():
            return None
        size, whole = len(packs), order[: reached.argmax()]
        item, taken = order[reached.argmax()] % size, np.bincount(whole % size, minlength=size)
        packs, step = steps[taken, np.arange(size)], min(taken[item] + 1, len(steps) - 1)
        more = np.ceil((missing - values.ravel()[whole].sum()) / data.pack_value[item] - TRACE)
        packs[item] = min(max(packs[item] + more, data.fewest_packs[item]), steps[step, item])
        if data.value_of(packs) < value:  # a price break lowered the line's value on the way
            packs[item] = steps[step, item]
        return packs if data.value_of(packs) >= value else self.topped_up(packs, most, value)

    def _gain(self, packs: Floats, used: Floats) -> Floats:
        data = self.data
        gain = _over_ages(used, self.unit.earns) + packs * self._pack * self.unit.unsold
        if data.breaks.any:
            gain += (packs * data.pack_value - data.line_values(packs)) * self._share
        gain -= data.line_cost * (packs > 0)
        return gain


def _over_ages(figures: Floats, weights: Floats) -> Floats:
    total: Floats = np.einsum("a...,a...->...", figures, weights)
    return total


def _last(worth_adding: Callable[[Floats], Bools], most: Floats) -> Floats:
    """The number of each line's last pack that is worth adding, by bisection."""
    packs = np.zeros_like(most)
    for power in reversed(range(int(most.max()).bit_length())):
        more = np.minimum(packs + 2**power, most)
        packs = np.where(worth_adding(more), more, packs)
    return packs
