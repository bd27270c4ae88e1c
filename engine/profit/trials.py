"""The orders that could come on one day: each cover on each offer, with its loss.

An order's loss is what it earns less than a shop that knew its demand and had it delivered free
at the best price. The cover with the least loss for each day's trade wins, as in the stochastic
Silver-Meal heuristic (Askin, 1981).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.joint.days import NEVER
from engine.joint.order_lines import amount_for
from engine.profit.knapsack import Knapsack
from engine.profit.lines import Lines
from engine.profit.sizing import Cash, Sizer

_TOP_UP_DAYS = 14  # of sales past the next delivery, or one more cover if that is longer
_LOSS_GROWTH = 0.05  # the least power of its cover with which an order's loss a day grows
_NOT_WORTH_A_LINE = 0.02  # of a unit or a smaller pack, expected short at any fill rate
_ROUNDINGS = 6  # on an invoice, besides its lines'
_POLISHED = 2  # of the best trials within a budget
_NO_LIMIT = 1e15  # packs


class Trial(NamedTuple):
    """An order on one offer, to last until one delivery."""

    loss: float  # for each average day of trade that it covers
    cover: int  # the place of its gap
    row: int
    offer: int
    packs: Floats
    before_top_up: Floats
    allowed: bool  # it reaches its offer's least value

    @property
    def is_topped_up(self) -> bool:
        return bool((self.packs > self.before_top_up).any())


class Trials:
    """Arrays are by trial and item: each cover in turn, on every offer."""

    def __init__(
        self,
        sizer: Sizer,
        lines: Lines,
        cash: Cash,
        fixed: Floats | None = None,
        usual: Trial | None = None,
    ) -> None:
        """`fixed` has the planner's packs, with NaN for the lines that are free.

        An order that buys ahead has at least the lines of the `usual` one.
        """
        self.usual = usual
        self.sizer, self._data, self.lines, self.fixed = sizer, sizer.data, lines, fixed
        data, unit = sizer.data, lines.unit
        self.lot, self.days = lines.lot, sizer.days_of_trade(lines.lot)
        self._asked = data.least_value[unit.offer]
        self._least, self._most, self._possible = self._bounds(cash.price)
        self.packs, gains = lines.best(self._least, self._most)
        self._gains = gains.sum(axis=1)

        days, line_costs = self.days[:, None], (self.packs > 0) @ data.line_cost
        loss = (self._at_stake(cash) - self._gains - line_costs).reshape(len(days), -1)
        ordering = data.delivery_cost + (1 + cash.price) * data.terms.freight[unit.offer]
        if sizer.month_end:
            loss += sizer.month_end.credit_of_the_days(self.lot, self.days)
        rates = _rising(loss / days, self.days) + (ordering + line_costs).reshape(loss.shape) / days
        if sizer.month_end:
            rates += sizer.month_end.of_next_order(self.lot, rates) / days
        if (overpaid := sizer.overpaid(self.lot)).any():  # paid once, so it is weighed in all
            least = np.where(self._possible, rates.ravel(), np.inf).argmin()
            in_all = (rates - rates.flat[least]) * days + overpaid[:, None]
            rates = rates.flat[least] + in_all / self.days[unit.cover[least]]
        self._rates = rates.ravel()

    def until(self, trial: Trial) -> float:
        return float(self.lot.day + self.lot.gaps[trial.cover])

    def placed(self, trial: Trial) -> float:
        """All lines are placed together, in time for the slowest."""
        days = self.lot.placed
        return float(days.min(initial=days.max(), where=trial.packs > 0))

    def ranked(self, *, fully: bool = False, cover: int | None = None) -> list[Trial]:
        """The best first. Unless `fully`, a top-up that cannot be the best is not tried."""
        rows = np.flatnonzero(self._possible if cover is None else self.lines.unit.cover == cover)
        top_up = self._data.request.top_up
        trials = sorted(self._on_offers(self.packs, self._rates, rows, fully=fully or not top_up))
        trials = [each for each in trials if each.allowed] or trials
        if not top_up:  # nor may a longer cover reach the tier in its place
            longest = trials[0].cover
            trials.sort(key=lambda each: (self._tops_up_to_a_tier(each), each.cover > longest))
        return trials

    def loss_of(self, row: int) -> float:
        """In all, with no top-up."""
        return float(self._rates[row] * self.days[self.lines.unit.cover[row]])

    def within(self, amount: float, free: Trial, until: float) -> list[Trial]:
        """Those that an amount pays for, the best first. They last `until` a day, if any does.

        What a shorter one leaves to later orders loses as much a day as the `free` one does.
        """
        data, lines, needed = self._data, self.lines, self._needed()
        worth = np.where(self._is_fixed, np.inf, self.sizer.worth)
        knapsack = Knapsack(lines, data.fewest_packs, self.packs, needed, worth)
        covers, freight = lines.unit.cover, data.terms.freight[lines.unit.offer]
        lasts = self._possible & (self.lot.day + self.lot.gaps[covers] >= until)
        rows = np.flatnonzero(lasts if lasts.any() else covers == covers[self._possible].max())

        def fitting(packs: Floats, rows: Ints) -> Iterator[Trial]:
            for each in self._each_alone(packs, rows):
                is_wanted = data.request.top_up or not self._tops_up_to_a_tier(each)
                if is_wanted and amount_for(data, each.offer, each.packs) <= amount:
                    share = float(self.days[each.cover] / self.days[free.cover])
                    yield each._replace(loss=free.loss + (each.loss - free.loss) * share)

        def rank(trial: Trial) -> tuple[int, float]:
            """With no records, running out comes last. Else it is weighed at its worth."""
            lacking = lines.take([trial.row]).cash(np.maximum(needed[trial.row] - trial.packs, 0))
            if self.sizer.steady.all():
                return int(lacking.any()) * (trial.cover + 1), trial.loss
            return 0, trial.loss + lacking[0] @ self.sizer.worth / self.days[free.cover]

        # The bill is rounded, so it may fit with a hair more than its sum, or need some coins less.
        roundings = data.rounding_loss + _ROUNDINGS * data.coin, -0.4 * data.coin
        cut = knapsack.roughly((amount - freight - roundings[0])[:, None])
        trials = sorted(fitting(cut, rows), key=rank)
        if self.sizer.steady.all() or not trials:  # the least lines may reach the minimum sooner
            trials = sorted((*trials, *fitting(needed, rows)), key=rank)
        for row in {each.row for each in trials[:_POLISHED]} or rows[:1].tolist():
            for rounding in roundings:
                cut[row] = knapsack.exactly(row, cut[row], amount - freight[row] - rounding)
                trials[:0] = fitting(cut.copy(), np.array([row]))
        return sorted(trials, key=rank)

    def least_amount(self) -> float | None:
        """With which no steady item runs out before the next delivery day."""
        trials = self._each_alone(self._needed(), np.flatnonzero(self.lines.unit.cover == 0))
        return min((amount_for(self._data, x.offer, x.packs) for x in trials), default=None)

    def smallest_amount(self) -> float:
        """Of the fixed lines, or else the cheapest line, raised to the supplier's minimum."""
        data, best = self._data, self.ranked()[0]
        packs = np.zeros_like(best.packs) if self.fixed is None else np.nan_to_num(self.fixed)
        if not packs.any():
            column = np.where(best.packs > 0, data.line_values(data.fewest_packs), np.inf).argmin()
            packs[column] = data.fewest_packs[column]
        trials = self._each_alone(packs + 0 * self.packs, np.arange(len(data.offers)))
        return min(amount_for(data, x.offer, x.packs) for x in (*trials, best))

    def _each_alone(self, packs: Floats, rows: Ints) -> Iterator[Trial]:
        lost = self._gains - self.lines.gain(packs).sum(axis=1)
        rates = self._rates + lost / self.days[self.lines.unit.cover]
        for row in rows:
            trials = self._on_offers(packs, rates, row[None], fully=True)
            yield from (each for each in trials if each.allowed and each.packs.any())

    def _needed(self) -> Floats:
        """The least lines, without safety stock."""
        if self.usual:
            return self._least
        sizer = self.sizer
        bare = self._allowed(sizer.needed(self.lot, safely=False))[self.lines.unit.cover]
        return np.where(sizer.steady & ~self._is_fixed, np.minimum(bare, self._least), self._least)

    @property
    def _is_fixed(self) -> Bools:
        return np.zeros(1, dtype=bool) if self.fixed is None else ~np.isnan(self.fixed)

    def _allowed(self, packs: Floats) -> Floats:
        lines: Floats = np.maximum(packs, self._data.fewest_packs) * (packs > 0)
        return lines

    def _at_stake(self, cash: Cash) -> Floats:
        """The margin on the sales that need each trial, less the price of the cash for them."""
        lot, unit, margin = self.lot, self.lines.unit, self.lines.margin * ~self.sizer.not_bought
        at_stake = lot.short[unit.cover] * margin
        if cash.price:
            last = max(int(np.searchsorted(lot.gaps, cash.free - lot.day, "right")) - 1, 0)
            charge = np.minimum(cash.price * self.sizer.valuer.cash[unit.offer], margin)
            at_stake -= lot.short[np.minimum(unit.cover, last)] * charge
        total: Floats = at_stake.sum(axis=1)
        return total

    def _bounds(self, price: float) -> tuple[Floats, Floats, Bools]:
        """The fewest and most packs of each trial, and whether it keeps every item's rules."""
        data, sizer, lines, lot = self._data, self.sizer, self.lines, self.lot
        cover, pack = lines.unit.cover, data.items.pack_size
        is_bought = (sizer.first_day <= lot.day) & (sizer.margin_at(price) > 0)
        least, possible = np.zeros(lines.unit.unsold.shape), np.ones(len(cover), dtype=bool)
        most = least + np.where(is_bought, data.most_packs, 0)
        if (by_fill_rate := sizer.by_fill_rate & is_bought).any():
            trifle = _NOT_WORTH_A_LINE * np.minimum(pack, 1)
            spared = np.maximum((1 - sizer.service) * lot.demand, trifle)[cover]
            wanted = (lot.short[cover] - spared) * by_fill_rate
            least = lines.selling(wanted, most)
            possible &= (lines.sold(least) >= wanted - spared / 2).all(axis=1)
        if (steady := sizer.steady & is_bought).any():
            needed = self._allowed(sizer.needed(lot, safely=not price))
            fresh, all_of_it = (lot.needed(x, safely=True) for x in (sizer.valuer.life, NEVER))
            lasts = (all_of_it <= np.maximum(fresh, 0) + 1e-6 * pack) & (needed <= data.most_packs)
            possible &= (lasts | ~steady)[cover].all(axis=1)
            unwasted = np.maximum(np.ceil(lot.most.max(axis=0) / pack - 1e-6), data.fewest_packs)
            most = np.where(steady, np.minimum(most, unwasted), most)
            least = np.where(steady, np.minimum(needed[cover], most), least)
        if self.usual:
            least = np.maximum(least, self.usual.before_top_up)
            most = np.maximum(most, least)
        if self.fixed is not None:
            least, most = (np.where(self._is_fixed, self.fixed, free) for free in (least, most))
        return least, most, possible | (cover == 0)

    def _on_offers(
        self, packs: Floats, rates: Floats, rows: Ints, *, fully: bool
    ) -> Iterator[Trial]:
        """These lines, topped up where they fall short of their offer."""
        data, unit = self._data, self.lines.unit
        values, lowest = data.value_of(packs), data.least_value[-1]
        lacking = (self._asked - values) * packs.any(axis=1)

        def trial(row: int, lines: Floats, rate: float, *, allowed: bool = True) -> Trial:
            cover, offer = int(unit.cover[row]), int(unit.offer[row])
            return Trial(float(rate), cover, row, offer, lines, packs[row], allowed)

        best, short = np.inf, rows[lacking[rows] > 0]
        for row in rows[lacking[rows] <= 0].tolist():
            if self._row_for(row, values[row]) == row:
                best = min(best, rates[row])
                yield trial(row, packs[row], rates[row])
        # A top-up costs more the more is lacking, so an offer is tried until its loss rises.
        on_offer, room = np.full(len(data.offers), np.inf), None
        for row in short[np.argsort(lacking[short], kind="stable")].tolist():
            offer, asked = unit.offer[row], self._asked[row]
            if rates[row] >= (on_offer[offer] if fully else min(best, on_offer[offer])):
                continue
            room = np.maximum(self._room(), packs) if room is None else room
            limits = [room[row], *([self._most[row]] if asked == lowest else [])]
            most = next((x for x in limits if data.value_of(x.clip(max=_NO_LIMIT)) >= asked), None)
            lines = self.lines.take(slice(row, row + 1))
            if most is None or (topped := lines.topped_up(packs[row], most, asked)) is None:
                if asked == lowest:
                    yield trial(row, packs[row], rates[row], allowed=False)
            elif asked == lowest or self._row_for(row, data.value_of(topped)) == row:
                lost = self._gains[row] - lines.gain(topped[None]).sum()
                if asked == lowest:  # the next order must reach it too, whatever is left over
                    days = max(self.days[unit.cover[row]], self.lot.gaps[unit.cover[row]])
                    lost = max(lost, asked - max(days * self.sizer.daily_value, values[row]))
                rate = self._rates[row] + lost / self.days[unit.cover[row]]
                best, on_offer[offer] = min(best, rate), rate if rate < on_offer[offer] else -np.inf
                reached = self._row_for(row, data.value_of(topped))
                yield trial(reached, topped, rate)._replace(before_top_up=packs[row])

    def _room(self) -> Floats:
        """The most packs that a top-up may raise each line to. Stock that is expiring gets none.

        A top-up makes later orders smaller, and so their tier harder to reach. Unchecked, a shop
        that is always a little short of a tier would pile up months of its slowest goods.
        """
        lot, sold_by = self.lot, self.sizer.stock.sold_by
        until = int(lot.day) + lot.gaps
        more = sold_by(until + np.maximum(lot.gaps, _TOP_UP_DAYS)) - sold_by(until)
        soon = np.rint((lot.beyond_stock + more) / self._data.items.pack_size) * ~lot.is_expiring
        most: Floats = np.minimum(self._most, soon[self.lines.unit.cover])
        return most

    def _row_for(self, row: int, value: Floats) -> int:
        """An order is on the highest tier that it reaches, or on an early discount of any."""
        data, offer = self._data, int(self.lines.unit.offer[row])
        reached = data.least_value <= max(value, data.least_value[-1])
        stays = reached[offer] and data.offers[offer].pay_early
        return row if stays else row - offer + int(reached.argmax())

    def _tops_up_to_a_tier(self, trial: Trial) -> bool:
        return trial.is_topped_up and self._asked[trial.row] > self._data.least_value[-1]


def _rising(losses: Floats, days: Floats) -> Floats:
    """Losses a day by cover, with each a little under those of all longer covers.

    A delivery on the way can do no harm but its cost. Yet a short cover seems to lose more
    wherever its lot also fills the safety stock, or is a pack that serves many covers.
    """
    saved = (1 - (days[:-1] / days[1:]) ** _LOSS_GROWTH).tolist()
    for n in reversed(range(len(saved))):
        losses[n] = np.minimum(losses[n], losses[n + 1] - np.abs(losses[n + 1]) * saved[n])
    return losses
