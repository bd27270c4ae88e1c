"""What each item costs a day when deliveries come at a steady pace, on each likely offer."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.joint.days import INSTANT, NEVER, WEEK, whole_numbers
from engine.joint.lot_bounds import LotBounds
from engine.joint.lots import Lots, cycle_cost, days_for, lot_cost, receive, unsold_cost
from engine.joint.problem_data import ProblemData
from engine.joint.search.parameters import SearchParameters
from engine.model import DAYS_A_YEAR

# The pieces grow with age, from a quarter of a day to years. F is then too high by under a
# hundredth of its holding cost, and by much the same for every plan.
_PIECES, _GROWTH, _SCALE = 96, 0.1, 2.5
AGES = _SCALE * np.expm1(_GROWTH * np.arange(_PIECES + 1))
_DEAREST = 1e100  # stands in for a cost that overflows
_LONGEST_CYCLE = 3650.0  # days


class CostTable:
    """F, the cost of a cycle, interpolated linearly: the search asks for it millions of times.

    It holds a few offers, which are named by their rows among the supplier's.
    """

    def __init__(self, data: ProblemData, offers: Ints) -> None:
        items = data.items
        self.offers = offers
        self._place = np.zeros(len(data.offers), dtype=np.intp)
        self._place[offers] = np.arange(len(offers))
        self._first_cell = self._place[:, None] * _PIECES * items.size + np.arange(items.size)
        self.slopes = np.empty((len(offers), _PIECES, items.size))
        self._bases = np.empty_like(self.slopes)
        for place, offer in enumerate(offers.tolist()):
            cost = np.fmin(cycle_cost(items, data.terms.take(offer), AGES[:, None]), _DEAREST)
            self.slopes[place] = np.diff(cost, axis=0) / np.diff(AGES)[:, None]
            self._bases[place] = cost[:-1] - self.slopes[place] * AGES[:-1, None]
        life = np.minimum(items.shelf_life_days, AGES[-1])
        self._unsold = unsold_cost(items, data.terms.take(offers), life)

    def cycle_cost(self, offer: Ints | int, days: Floats) -> Floats:
        piece = np.fmin(np.log1p(days * (1 / _SCALE)) * (1 / _GROWTH), _PIECES - 1).astype(np.intp)
        cell = piece * days.shape[-1] + self._first_cell[offer]
        cost: Floats = self._bases.take(cell) + self.slopes.take(cell) * days
        return cost

    def lot_cost(self, offer: Ints | int, lots: Lots) -> Floats:
        selling = self.cycle_cost(offer, lots.ends) - self.cycle_cost(offer, lots.begins)
        cost: Floats = selling + lots.unsold * self._unsold[self._place[offer]]
        return cost


class SteadyCosts:
    """Cycles are the mean days from each delivery day to the next, the second next, and so on."""

    def __init__(self, data: ProblemData, parameters: SearchParameters) -> None:
        self.data, self.parameters, items = data, parameters, data.items
        self._orderable = data.first_day < NEVER
        self.daily_value = self._orderable * items.annual_demand * items.unit_cost / DAYS_A_YEAR
        self._weekdays = np.array(data.calendar.weekdays)
        step = WEEK / len(self._weekdays)
        fresh_for = items.shelf_life_days - items.safety_days
        lasts = np.minimum(fresh_for, days_for(items, items.max_order))
        self._longest = np.where(self._orderable, np.maximum(lasts, step), np.inf)
        top = min(self._longest.min(initial=np.inf) * parameters.multiples[-1], _LONGEST_CYCLE)
        powers = np.arange(np.log(top / step) / np.log(parameters.cycle_ratio) + 1)
        self._skips: Floats = whole_numbers(parameters.cycle_ratio**powers)
        if wait := self._wait_for_a_tier(step):
            self._skips = np.sort(np.append(self._skips, wait / step))
        self.cycles: Floats = step * self._skips
        self.lasts = self.cycles[:, None] <= self._longest + INSTANT  # by cycle and item

        self.best_offers, estimates = self._best_for_each_value()
        likely = np.argsort(estimates[:-1], kind="stable")[: parameters.offers - 1]
        self.table = CostTable(data, self.best_offers[[*np.sort(likely), -1]])
        offers = self.table.offers.tolist()
        self.rates = self._at_first_price = {offer: self._rates(offer) for offer in offers}
        if data.breaks.any:
            allowed = np.isfinite(data.break_packs) & (data.break_packs <= data.most_packs)
            sizes = np.where(allowed, data.break_packs, 0)
            self.rates = {
                offer: np.min([self._rates(offer, each) for each in (0.0, *sizes)], axis=0)
                for offer in offers
            }

    def _wait_for_a_tier(self, step: float) -> float | None:
        """The longest wait that all goods allow, if it falls between two cycles and fills a tier.

        Six deliveries a week have a cycle of 3.5 days and one of 4.7, but can mostly be 4 apart.
        """
        wait, least = float(np.floor(self._longest.min(initial=WEEK))), self.data.least_value
        shorter, longer = self.daily_value.sum() * np.array([wait // step * step, wait])
        reached = (shorter < least) & (least * self.parameters.nearly_reached <= longer)
        return wait if step < 1.5 and wait < WEEK and wait % step > 0.2 and reached.any() else None

    def saved_by_breaks(self, offer: int, cycle: float) -> Floats:
        """What each item's price breaks take off its cost a day."""
        row = np.abs(self.cycles - cycle).argmin()
        saved: Floats = self._at_first_price[offer][row] - self.rates[offer][row]
        return saved

    def order_cost(self, offer: int, multiplier: Floats | float) -> Floats:
        """A delivery, its freight, and the Lagrange multiplier on the offer's least value."""
        data = self.data
        fixed = data.delivery_cost + data.terms.freight[offer]
        cost: Floats = fixed + multiplier * data.least_value[offer]
        return cost

    def _best_for_each_value(self) -> tuple[Ints, Floats]:
        """For each least value, from the highest: its likeliest offer, and a rough cost a day."""
        data, cycles = self.data, self.cycles[::3]
        best: dict[float, tuple[float, int]] = {}
        for offer, least_value in enumerate(data.least_value.tolist()):
            lots = cycle_cost(data.items, data.terms.take(offer), cycles[:, None])
            missing = np.maximum(least_value - cycles * self.daily_value.sum(), 0)
            top_up = missing * self.parameters.top_up_guess
            costs = lots.sum(axis=1, where=self._orderable) + self.order_cost(offer, 0.0)
            found = (float(np.fmin.reduce((costs + top_up) / cycles)), offer)
            best[least_value] = min(best.get(least_value, found), found)
        estimates, offers = zip(*best.values(), strict=True)
        return np.array(offers), np.array(estimates)

    def _rates(self, offer: int, least: Floats | float | None = None) -> Floats:
        """By cycle and item: the cost a day, on every delivery or on every so many.

        With `least`, lines have at least so many packs, and get the price breaks that they reach.
        """
        own_cycle, cycles = self.data.own_cycle(offer), self.cycles[:, None]
        most = np.maximum(np.floor(self._longest / cycles), 1)
        fewer = np.clip(np.floor(own_cycle / cycles), 1, most)
        more = np.minimum(fewer + 1, most)
        rates = np.fmin(*self._try_lots(offer, np.array([fewer, more]), least))
        return np.where(self._orderable & np.isfinite(rates), rates, 0)

    def _try_lots(self, offer: int, every: Floats, least: Floats | float | None) -> Floats:
        """Buy a few lots in turn, since whole packs leave stock over, or waste it."""
        data, items, skip = self.data, self.data.items, self._skips[:, None]
        number, cost, days = np.zeros_like(every), np.zeros_like(every), np.zeros_like(every)
        runs_out = number + self._weekdays[0] + items.safety_days
        for _ in range(self.parameters.lots_simulated):
            day, next_day = self._day_of(number), self._day_of(number + every * skip)
            bounds = LotBounds.of(data, runs_out - day + NEVER, NEVER)
            packs = bounds.packs_to_last(data, next_day - day + items.safety_days)
            # Rather than waste most of a pack, a plan would bring the next delivery forward.
            packs = np.minimum(packs, np.maximum(np.rint(bounds.fresh), data.fewest_packs))
            if least is None:
                lots = receive(items, runs_out, day, packs * items.pack_size)
                cost += self.table.lot_cost(offer, lots) + data.line_cost
            else:
                packs = np.maximum(packs, least)
                lots = receive(items, runs_out, day, packs * items.pack_size)
                cost += lot_cost(data.priced(packs), data.terms.take(offer), lots) + data.line_cost
            days += lots.ends - lots.begins
            runs_out = lots.runs_out
            last = self._number_by(runs_out - items.safety_days + INSTANT)
            number = np.maximum(last // skip * skip, number + skip)
        return cost / days

    def _day_of(self, number: Floats) -> Floats:
        """Delivery days are numbered from 0, in weeks with nothing closed."""
        weeks = np.floor(number / len(self._weekdays))
        within = (number - weeks * len(self._weekdays)).astype(np.intp)
        day: Floats = weeks * WEEK + self._weekdays.take(within, mode="clip")
        return day

    def _number_by(self, time: Floats) -> Floats:
        weeks = np.floor(time / WEEK)
        within = np.searchsorted(self._weekdays, time - weeks * WEEK, side="right")
        number: Floats = weeks * len(self._weekdays) + within - 1
        return number
