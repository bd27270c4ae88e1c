"""The orders that could come on one day: each cover on each offer, with its loss.

An order's loss is what it earns less than a shop that knew its demand and had it delivered free
at the best price. The cover with the least loss for each day's trade wins, as in the stochastic
Silver-Meal heuristic (Askin, 1981).
"""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.demand import Forecast
from engine.joint.days import NEVER
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import receive
from engine.joint.needs import Needs
from engine.profit.lines import LineProfits
from engine.profit.new_lot import NewLot
from engine.profit.shelf import Shelf
from engine.profit.unit_values import TRACE, UnitValues

_TOP_UP_DAYS = 14  # of sales past the next delivery, or one more cover if that is longer
_LOSS_GROWTH = 0.05  # the least power of its cover with which an order's loss a day grows
_MUCH_LOST = 1 / 3  # of an item's demand: worth a warning
_NOT_WORTH_A_LINE = 0.02  # of a unit or a smaller pack, expected short at any fill rate


class Trial(NamedTuple):
    """An order on one offer, to last until `lines.lot.next_days[cover]`."""

    lines: LineProfits
    cover: int
    packs: Floats
    before_top_up: Floats
    fixed: Floats | None  # the planner's packs, with NaN for the lines that are free
    days: float  # the average days of trade that it covers
    loss: float  # for each of those
    allowed: bool  # it reaches its offer's least value

    @property
    def day(self) -> float:
        return self.lines.lot.day

    @property
    def until(self) -> float:
        return float(self.lines.lot.next_days[self.cover])


class Sizer:
    def __init__(self, needs: Needs, forecast: Forecast, steady: Bools, service: float) -> None:
        """The `steady` items have a certain demand, and keep the steady model's rules."""
        self._needs, self._forecast, self._steady = needs, forecast, steady
        self.data, self.service = needs.data, service
        prices = UnitValues.of(self.data, forecast.level * forecast.weekdays.mean(axis=0))
        self.prices = prices._replace(selling=np.where(steady, np.nan, prices.selling))
        self.by_fill_rate = ~steady & np.isnan(prices.selling)
        self.not_bought: Bools = ~steady & self._never_pays()
        self.first_day = np.where(self.not_bought, NEVER, self.data.first_day)

    @property
    def margin_a_day(self) -> float:
        return float(self.prices.rate @ np.fmax(self.prices.selling - self.prices.floor, 0))

    def _never_pays(self) -> Bools:
        """Items that have stopped selling, or whose smallest line is sure to lose."""
        items, (rate, selling, salvage, floor) = self.data.items, self.prices
        units = self.data.fewest_packs * items.pack_size
        sold = np.minimum(rate * items.shelf_life_days, units)
        busiest = np.maximum(self._forecast.weekdays.max(axis=0), 1)
        loses = np.minimum(sold * busiest, units) * (selling - salvage) < units * (floor - salvage)
        never: Bools = (rate <= 0) | (loses & (not self._forecast.events))
        return never

    def days_of_trade(self, shelf: Shelf, day: float, until: Floats | float) -> Floats:
        cost = self.data.items.unit_cost
        days: Floats = (shelf.demand(day, until) @ cost + TRACE) / (self.prices.rate @ cost + TRACE)
        return days

    def trials(self, lot: NewLot, fixed: Floats | None) -> list[Trial]:
        """Each cover on each offer, the best first."""
        on_offers = [
            LineProfits(self.data, self.prices, lot, n) for n in range(len(self.data.offers))
        ]
        least, most, possible = self._bounds(on_offers[0], fixed)
        trials = [each for lines in on_offers for each in self._on_offer(lines, least, most, fixed)]
        trials = [each for each in trials if possible[each.cover]]
        trials.sort(key=attrgetter("loss", "cover"))
        return [each for each in trials if each.allowed] or trials

    def goes_short(self, order: Trial) -> Bools:
        """The items that are free to be on this order, and that it leaves much demand for."""
        shelf = order.lines.lot.shelf
        lost = shelf.short(order.day, order.until) - order.lines.sold(order.packs, order.cover)
        much = np.maximum(_MUCH_LOST * shelf.demand(order.day, order.until), 1)
        short: Bools = (lost > much) & (self.first_day <= order.day)
        return short if order.fixed is None else short & np.isnan(order.fixed)

    def _bounds(self, lines: LineProfits, fixed: Floats | None) -> tuple[Floats, Floats, Bools]:
        """The fewest and most packs for each cover, and whether it keeps every item's rules."""
        needs, data, shelf = self._needs, self.data, lines.lot.shelf
        day, until = lines.lot.day, lines.lot.next_days
        can_come = self.first_day <= day
        most = np.tile(np.where(can_come, data.most_packs, 0), (len(until), 1))
        least = np.zeros_like(most)
        possible: Bools = np.ones(len(until), dtype=bool)
        if (by_fill_rate := self.by_fill_rate & can_come).any():
            trifle = _NOT_WORTH_A_LINE * np.minimum(data.items.pack_size, 1)
            spared = np.maximum((1 - self.service) * shelf.demand(day, until), trifle)
            wanted = (shelf.short(day, until) - spared) * by_fill_rate
            least = lines.selling(wanted, most)
            possible &= (lines.sold(least) >= wanted - spared / 2).all(axis=1)
        if self._steady.any():
            runs_out = needs.carried(needs.today, 0, day)
            bounds = LotBounds.of(data, runs_out, day)
            lasting = needs.to_last_until(until[:, None], np.array([[day]])) - day
            least = np.where(self._steady, bounds.needed(data, runs_out - day, lasting), least)
            most = np.where(self._steady, bounds.most, most)
            after = receive(data.items, runs_out, day, least * data.items.pack_size).runs_out
            possible &= needs.due(after, day)[:, self._steady].min(axis=1) >= until
        if fixed is not None:
            least, most = (np.where(np.isnan(fixed), free, fixed) for free in (least, most))
        return least, most, possible | (until == until[0])

    def _on_offer(
        self, lines: LineProfits, least: Floats, most: Floats, fixed: Floats | None
    ) -> Iterator[Trial]:
        data, (day, until) = self.data, (lines.lot.day, lines.lot.next_days)
        packs, days = lines.best(least, most), self.days_of_trade(lines.lot.shelf, day, until)
        gains, asked = lines.gain(packs).sum(axis=1), data.least_value[lines.offer]
        margins = lines.margin * ~self.not_bought
        loss = (lines.lot.shelf.short(day, until) * margins).sum(axis=1) - gains
        line_costs = (packs > 0) @ data.line_cost
        ordering = data.delivery_cost + data.terms.freight[lines.offer] + line_costs
        rates = _rising((loss - line_costs) / days, days) + ordering / days
        is_optional = asked > data.least_value[-1]
        room = np.minimum(most, self._soon_sold(lines.lot)) if is_optional else most
        for cover, sized in enumerate(packs):
            topped: Floats | None = sized
            if sized.any() and data.value_of(sized) < asked:
                topped = lines.topped_up(cover, sized, np.maximum(room[cover], sized), asked)
            final = sized if topped is None else topped
            rate = rates[cover] + (gains[cover] - lines.gain(final, cover).sum()) / days[cover]
            if self._applies(lines.offer, final):
                figures = float(days[cover]), float(rate), topped is not None
                yield Trial(lines, cover, final, sized, fixed, *figures)

    def _soon_sold(self, lot: NewLot) -> Floats:
        """The most packs that a top-up may raise a line to, for each cover.

        A top-up makes later orders smaller, and so their tier harder to reach. Unchecked, a shop
        that is always a little short of a tier would pile up months of its slowest goods.
        """
        ahead = lot.next_days + np.maximum(lot.next_days - lot.day, _TOP_UP_DAYS)
        units = lot.shelf.short(lot.day, np.minimum(ahead, lot.shelf.edges[-1]))
        return np.rint(units / self.data.items.pack_size)

    def _applies(self, offer: int, packs: Floats) -> bool:
        """An order is on the highest tier that it reaches, or on an early discount of any."""
        data = self.data
        reached = data.least_value <= max(data.value_of(packs), data.least_value[-1])
        return bool(reached[offer] and (data.offers[offer].pay_early or offer == reached.argmax()))


def _rising(losses: Floats, days: Floats) -> Floats:
    """Losses a day by cover, with each a little under those of all longer covers.

    A delivery on the way can do no harm but its cost. Yet a short cover seems to lose more
    wherever its lot also fills the safety stock, or is a pack that serves many covers.
    """
    rising = losses.copy()
    for n in reversed(range(len(losses) - 1)):
        saved = abs(rising[n + 1]) * (1 - (days[n] / days[n + 1]) ** _LOSS_GROWTH)
        rising[n] = min(rising[n], rising[n + 1] - saved)
    return rising
