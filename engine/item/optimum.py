"""The cycle at which each offer's exact cost is least, by a safeguarded Newton's method.

With F(T) = T·TC(T), the minimum is the one root of T·F'(T) = F(T). On either side
of the day of payment, that condition takes the form

    decaying · ψ(T) + steady · T²/2 = fixed,    ψ(T) = (λT·e^(λT) - e^(λT) + 1) / λ²

and with λ = 0, where ψ(T) = T²/2, it gives the paper's equations 13 and 14.
"""

from functools import partial

import numpy as np

from engine.arrays import Floats, Items, Offers
from engine.stock import LARGEST_EXPONENT, curvature, cycle_for, quantity_for

_SETTLED = 1e-5  # after a relative step this small, the error is about its square
_MOST_ROUNDS = 60


def best_cycle(items: Items, offers: Offers) -> Floats:
    """Each offer's best cycle in years, whatever its least order."""
    if not offers.shares.size:
        return _paid_at_once(items, offers, offers.credit_years)
    # With instalments the condition is a weighted sum, whose root lies between its terms' roots.
    roots = [_paid_at_once(items, offers, years) for _, years in offers.instalments()]
    low, high = np.min(roots, axis=0), np.max(roots, axis=0)
    ordering = (items.order_cost + offers.freight) / items.annual_demand
    cycle: Floats = low
    unsettled = low < high
    for _round in range(_MOST_ROUNDS):
        if not unsettled.any():
            break
        level, slope = offers.over_payments(partial(_condition, items, offers, cycle))
        below = level < ordering
        low, high = np.where(below, cycle, low), np.where(below, high, cycle)
        step = np.log(level / ordering) * level / slope  # Newton's, on log-log axes
        newton = cycle * np.exp(-step)
        inside = (low <= newton) & (newton <= high)
        cycle = np.where(unsettled, np.where(inside, newton, low * np.sqrt(high / low)), cycle)
        unsettled &= ~(inside & (np.abs(step) < _SETTLED**2)) & (high > low * (1 + _SETTLED**2))
    return cycle


def _keeping(items: Items, offers: Offers) -> Floats:
    """H + cλ: what a unit in stock costs a year. Those that spoil bore an advance's interest."""
    price = items.unit_cost * offers.price_share * (1 + offers.advance_interest(items))
    return items.holding_cost + price * items.decay_rate


def _condition(items: Items, offers: Offers, cycle: Floats, credit: Floats) -> Floats:
    """T·F'(T) - F(T) + S, and T times its slope, for each unit of demand."""
    decay, price = items.decay_rate, items.unit_cost * offers.price_share
    on_credit, financed = np.minimum(cycle, credit), np.maximum(cycle - credit, 0)

    def psi(years: Floats) -> Floats:
        return years * years * (1 + (decay * years - 1) * curvature(decay * years))

    keeping = _keeping(items, offers)
    paying = items.capital_rate * (psi(financed) + credit * quantity_for(financed, 1.0, decay))
    level = keeping * psi(cycle) + price * (items.earned_rate * on_credit**2 / 2 + paying)
    rate = np.where(financed > 0, items.capital_rate * np.exp(decay * financed), items.earned_rate)
    return np.array([level, cycle * cycle * (keeping * np.exp(decay * cycle) + price * rate)])


def _paid_at_once(items: Items, offers: Offers, credit: Floats) -> Floats:
    decay = items.decay_rate
    price = items.unit_cost * offers.price_share
    keeping = _keeping(items, offers)
    earning = price * items.earned_rate
    ordering = (items.order_cost + offers.freight) / items.annual_demand

    exponent = -decay * credit
    surviving = np.exp(exponent)
    until_paid = credit * credit * curvature(exponent)  # ψ(t)·e^(-λt), which cannot overflow
    banked = earning * (credit * credit / 2)
    outlasts_credit = (keeping * until_paid < surviving * (ordering - banked)).astype(float)

    financing = outlasts_credit * price * items.capital_rate
    decaying = keeping + financing * surviving
    steady = (1 - outlasts_credit) * earning
    fixed = ordering + financing * until_paid - outlasts_credit * banked
    total = decaying + steady
    closed_form: Floats = np.sqrt(2 * fixed / total)
    return closed_form * _shortening(decay * closed_form, decaying / total)


def _shortening(exponent: Floats, share: Floats) -> Floats:
    """The root as a fraction of the closed form T0, given λT0 and the decaying share."""
    shape = exponent.shape
    exponent, share = exponent.ravel(), share.ravel()
    fraction = cycle_for(1.0, 1.0, exponent * share * (2 / 3))  # right to first order
    fraction, _ = _newton(fraction, exponent, share)
    fraction, step = _newton(fraction, exponent, share)
    # Only unsettled cells go on, so an item's answer never depends on its neighbours.
    unsettled = np.flatnonzero(np.abs(step) > _SETTLED)
    for _round in range(_MOST_ROUNDS):
        if not unsettled.size:
            break
        fraction[unsettled], step = _newton(
            fraction[unsettled], exponent[unsettled], share[unsettled]
        )
        unsettled = unsettled[np.abs(step) > _SETTLED]
    return fraction.reshape(shape)


def _newton(fraction: Floats, exponent: Floats, share: Floats) -> tuple[Floats, Floats]:
    """One round on log-log axes, where the condition is convex and nearly straight."""
    fraction = np.minimum(fraction, LARGEST_EXPONENT / exponent)
    x = exponent * fraction
    bend = curvature(x)
    level = 1 + share * (1 + 2 * (x - 1) * bend)
    slope = 2 + 2 * share * x * (1 + x * bend)
    step = np.log(fraction * fraction * level) * level / slope
    return fraction * np.exp(-step), step
