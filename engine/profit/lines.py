"""What a line is expected to earn on one offer, and the packs that earn most.

This is the newsvendor's marginal analysis, for stock that is carried over and sells oldest first
(Nahmias, 1982). A unit that sells before the next delivery earns its price. One that sells later
only saves buying it then, and one that expires earns its salvage. Each costs what the paper's
F says of a unit of its age. Arrays have a row for each day that the next delivery might come on.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint.lots import cycle_cost, stock_for, surviving, unsold_cost
from engine.joint.problem_data import ProblemData
from engine.model import DAYS_A_YEAR
from engine.profit.new_lot import NewLot
from engine.profit.unit_values import TRACE, UnitValues, fresh_cost, keeping_cost

_TOP_UP_STEPS = 12


class LineProfits:
    def __init__(self, data: ProblemData, prices: UnitValues, lot: NewLot, offer: int) -> None:
        self._data, self.lot, self.offer = data, lot, offer
        self._terms = terms = data.terms.on(lot.day).take(offer)
        items, life = lot.shelf.unit_items, lot.shelf.life
        bought = np.maximum(np.diff(stock_for(items, lot.ages), axis=0), TRACE)
        sells = np.diff(lot.ages, axis=0) / bought  # the share that does not decay first
        costs = np.diff(cycle_cost(items, terms, lot.ages), axis=0) / bought
        later = self._cost_if_bought_later(prices)
        self.price: Floats = np.where(np.isnan(prices.selling), later[:, 0], prices.selling)
        self.margin: Floats = np.maximum(self.price - prices.floor, 0) * (data.first_day <= lot.day)
        self._salvage = prices.salvage * surviving(items, life)
        earns = np.where(lot.in_cover, self.price[:, None], later) * sells - costs
        self.unsold: Floats = self._salvage - unsold_cost(items, terms, life)
        self._earns = _on_running_totals(earns - self.unsold)
        self._sells = _on_running_totals(sells * lot.in_cover)
        self._sells_ever = _on_running_totals(sells)

    def _cost_if_bought_later(self, prices: UnitValues) -> Floats:
        """What a unit that is carried over saves, by the age at which it sells.

        A line that covers several deliveries does so at its mean cost: it may have a cost of its
        own, a least size or a price break. Any other unit would come with the next delivery.
        """
        data, shelf, ages = self._data, self.lot.shelf, self.lot.ages
        gap = self.lot.next_days[:, None, None] - self.lot.day
        fresh, rate = fresh_cost(data, self._terms), np.maximum(prices.rate, TRACE)
        kept = np.clip((ages[1:] + ages[:-1]) / 2 - gap, 0, gap) / DAYS_A_YEAR
        cycle = np.minimum(np.rint(data.own_cycle(self.offer) / gap) * gap, shelf.life)
        shared = (data.line_cost / rate + cycle_cost(shelf.unit_items, self._terms, cycle)) / cycle
        usual = np.where(cycle > gap, shared, fresh + kept * keeping_cost(data.items))
        least = np.where(np.isnan(prices.selling), 2 * fresh, np.maximum(prices.selling, fresh))
        for packs in (data.fewest_packs, *data.break_packs):
            lasts, mean = prices.of_lines(data, self._terms, packs)
            saved = fresh * (1 - data.priced(packs).unit_cost / data.items.unit_cost)
            cost = np.where(lasts > np.maximum(cycle, gap), mean, usual - saved)
            least = np.where(mean < np.inf, np.minimum(least, cost), least)
        return least

    def gain(self, packs: Floats, cover: int | slice = slice(None)) -> Floats:
        """The expected profit of lines of so many packs, over having none."""
        data, units = self._data, packs * self._data.items.pack_size
        by_breaks = (packs * data.pack_value - data.line_values(packs)) * self._terms.price_share
        gain: Floats = np.vecdot(self.lot.used(units), self._earns[cover]) + units * self.unsold
        gain += by_breaks - data.line_cost * (packs > 0)
        return gain

    def _is_worth_its_last_unit(self, packs: Floats) -> Bools:
        """At the first price and with no line cost, each unit adds less than the one before."""
        chances = self.lot.chance_of_using(packs * self._data.items.pack_size)
        worth: Bools = np.vecdot(chances, self._earns) + self.unsold > TRACE
        return worth

    def sold(self, packs: Floats, cover: int | slice = slice(None)) -> Floats:
        """Expected units, before the next delivery."""
        used = self.lot.used(packs * self._data.items.pack_size)
        sold: Floats = np.vecdot(used, self._sells[cover])
        return sold

    def wasted(self, packs: Floats) -> Floats:
        """Expected units that decay or expire."""
        used = self.lot.used(packs * self._data.items.pack_size)
        decayed = used[..., -1] - np.vecdot(used, self._sells_ever)
        wasted: Floats = np.maximum(decayed + self._expired(packs), 0)
        return wasted

    def _expired(self, packs: Floats) -> Floats:
        """Goods that keep, and are unsold where the futures end, are a loss but not waste."""
        units = packs * self._data.items.pack_size
        expired: Floats = (units - self.lot.used(units)[..., -1]) * self.lot.shelf.spoils
        return expired

    def cost_of_waste(self, packs: Floats) -> Floats:
        price = self._data.priced(packs).unit_cost * self._terms.price_share
        cost: Floats = self.wasted(packs) * price - self._expired(packs) * self._salvage
        return cost

    def best(self, least: Floats, most: Floats) -> Floats:
        """Within these bounds and each item's limits."""
        data = self._data
        packs = np.maximum(self._last(self._is_worth_its_last_unit, most), least)
        larger = (
            data.fewest_packs,
            np.maximum(packs + 1, data.fewest_packs),
            *np.maximum(data.break_packs, data.fewest_packs),
        )
        choices = [least, *(np.maximum(packs, each) for each in larger)]
        choices = [np.where((each <= most) & (each < np.inf), each, least) for each in choices]
        best = np.argmax([self.gain(each) - TRACE * each for each in choices], axis=0)
        chosen: Floats = np.take_along_axis(np.array(choices), best[None], axis=0)[0]
        return chosen

    def selling(self, units: Floats, most: Floats) -> Floats:
        """The fewest packs that are expected to sell so many, or nearly all that can be sold."""
        target = np.minimum(units, 0.999 * self.sold(self._ceiling(most)))
        packs = self._last(lambda packs: self.sold(packs - 1) < target - TRACE, most)
        allowed: Floats = np.maximum(packs, self._data.fewest_packs) * (packs > 0)
        return allowed

    def _ceiling(self, most: Floats) -> Floats:
        return np.minimum(np.ceil(self.lot.most / self._data.items.pack_size), most)

    def _last(self, worth_adding: Callable[[Floats], Bools], most: Floats) -> Floats:
        """The number of each line's last pack that is worth adding, by bisection."""
        low, high = np.zeros_like(most), self._ceiling(most) + 1
        for _ in range(int(high.max()).bit_length()):
            middle = (low + high) // 2
            worth = worth_adding(middle) | (middle == low)
            low, high = np.where(worth, middle, low), np.where(worth, high, middle)
        return low

    def topped_up(self, cover: int, packs: Floats, most: Floats, value: float) -> Floats | None:
        """Raised to a list value, with the packs that lose least for each unit of money."""
        data, missing = self._data, value + self._data.rounding_loss - self._data.value_of(packs)
        cheapest = data.line_values(np.minimum(most, 1e15)) / np.clip(most, 1, 1e15)
        room = np.minimum(most - packs, np.ceil((value + data.rounding_loss) / cheapest))
        near = np.clip(np.ceil(missing / data.pack_value), 1, np.maximum(room, 1))
        added = np.vstack([np.ceil(near ** np.linspace(0, 1, _TOP_UP_STEPS)[:, None]), room])
        steps = np.maximum(np.minimum(packs + added, most), data.fewest_packs)
        steps = np.vstack([packs, np.where(steps <= most, steps, packs)])
        steps = np.maximum.accumulate(steps)
        values = np.diff(data.line_values(steps), axis=0)
        losses = np.where(values > 0, -np.diff(self.gain(steps, cover), axis=0) / values, -np.inf)
        order = np.argsort(np.maximum.accumulate(losses), axis=None, kind="stable")
        reached = values.ravel()[order].cumsum() >= missing
        if not reached.any():
            return None
        *whole, last = order[: reached.argmax() + 1]
        size, (step, item) = len(packs), divmod(last, len(packs))
        taken = np.bincount(np.array(whole, dtype=np.intp) % size, minlength=size)
        packs, share = steps[taken, np.arange(size)], missing - values.ravel()[whole].sum()
        share = np.ceil(share / values[step, item] * (steps[step + 1, item] - packs[item]) - TRACE)
        packs[item] = max(packs[item] + share, data.fewest_packs[item])
        if data.value_of(packs) < value:  # a price break lowered the line's value on the way
            packs[item] = steps[step + 1, item]
        return packs


def _on_running_totals(weights: Floats) -> Floats:
    """Weights on the units used at each age, as weights on those used by it, with ages last."""
    return np.ascontiguousarray(-np.diff(weights, axis=-2, append=0).swapaxes(-1, -2))
