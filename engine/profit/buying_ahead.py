"""The last order before a price rises, or an offer ends.

Its cover is chosen as usual. Then each line grows while one more unit, kept until it sells, costs
less than the average unit will then. With no decay that is Chopra and Meindl's forward buy.
"""

from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Bools, Floats
from engine.joint.order_lines import amount_for
from engine.profit.sizing import Cash
from engine.profit.trials import Trial, Trials


class Ahead(NamedTuple):
    trials: Trials  # for the cover of the `usual` order, and with at least its lines
    usual: Trial
    rising: Bools
    rise: Floats  # on the usual lines, where they could have waited
    haste: float  # what it costs not to wait

    @classmethod
    def of(cls, trials: Trials, usual: Trial, cash: Cash, *, could_wait: bool) -> Self | None:
        """None where no price rises before the next order, or one more order should come first."""
        sizer, lot, until = trials.sizer, trials.lot, trials.until(usual)
        data, prices = sizer.data, sizer.prices
        if not prices.changes[sizer.period :].size:
            return None
        last, rise = prices.last_delivery(sizer.period), sizer.premium(until, np.array(until))
        rising = (last < until) & (rise > 0) & (sizer.first_day <= lot.day)
        ordering = data.delivery_cost + data.terms.freight[usual.offer]
        while rising.any():
            lines = sizer.lines(lot.day, lot.placed, lot.gaps[[usual.cover]], cash, rising)
            ahead = Trials(sizer, lines, cash, usual=usual)
            more = (ahead.packs[usual.offer] - usual.before_top_up) * rising
            # Kept from now, they may cost more than an order of their own on the last day would.
            kept = more * data.items.pack_size * prices.keeping * (last - lot.day) - data.line_cost
            is_free = (more > 0) & (ahead.packs[usual.offer] < data.most_packs)
            groups = (is_free & (last == day) for day in sorted({*last[is_free].tolist()}))
            later = [
                its
                for its in groups
                if kept @ its > ordering and data.value_of(more * its) >= data.least_value[-1]
            ]
            if not later:
                break
            rising &= ~np.any(later, axis=0)
        else:
            return None
        if not could_wait:
            return cls(ahead, usual, rising, 0 * rise, 0.0)
        # An order that brings this share of its cover replaces so much of the next one.
        share = min(data.value_of(usual.packs) / (sizer.daily_value * trials.days[usual.cover]), 1)
        on_usual = rise * rising * usual.before_top_up * data.items.pack_size
        return cls(ahead, usual, rising, on_usual, float(ordering * (1 - share**2)))

    def within(self, amount: float) -> list[Trial]:
        """The orders that this amount pays for, the best first. None, unless that one saves."""
        trials, data = self.trials, self.trials.sizer.data
        ranked = trials.ranked(fully=True)
        if amount_for(data, ranked[0].offer, ranked[0].packs) > amount:
            ranked = trials.within(amount, ranked[0], 0)
        least = self.usual.before_top_up * (trials.fixed is None or np.isnan(trials.fixed))
        is_whole = ranked and ranked[0].allowed and (ranked[0].packs >= least).all()
        return ranked if is_whole and self.savings(ranked[0]).any() else []

    def savings(self, best: Trial) -> Floats:
        """By line, against ordering as usual. A top-up that only this order needs is taken off."""
        lines, usual = self.trials.lines.take([best.row]), self.usual.before_top_up
        now, was = (lines.gain(packs[None])[0] for packs in (best.packs, usual))
        gains = np.maximum(now - was + self.rise, 0) * self.rising * (best.packs >= usual)
        top_up = min(float((now - was) @ (~self.rising & (best.packs > self.usual.packs))), 0)
        net = max(gains.sum() + top_up - self.haste, 0)
        savings: Floats = lines.data.rounded(gains * net / gains.sum()) if net else 0 * gains
        return savings
