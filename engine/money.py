"""How many decimals a currency has, and rounding to its smallest coin."""

import math

import numpy as np

from engine.arrays import ROUNDING, Floats, Ints

# ISO 4217's minor units where they are not 2, by code and then by sign or name.
_UNUSUAL = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF "
    "₩ ￦ 원 won ¥ ￥ JP¥ 円 yen ₫ đ ₲ CFA FCFA",
    3: "BHD IQD JOD KWD LYD OMR TND BD JD KD DT د.ب د.ا د.ك د.ت",
    4: "CLF UYW",
}
_DECIMALS = {name.casefold(): n for n, names in _UNUSUAL.items() for name in names.split()}


def decimals_of(currency: str) -> int:
    """A label that is not known has two. ¥ alone is the yen; the yuan is CNY, RMB or CN¥.

    >>> [decimals_of(label) for label in ("$", "", "krw", "₩", "CN¥", "KWD")]
    [2, 2, 0, 0, 2, 3]
    """
    return _DECIMALS.get(currency.strip().rstrip(".").casefold(), 2)


def to_coins(amounts: Floats, decimals: int | Ints) -> Floats:
    """Round as an invoice does: half a coin goes up, though binary holds it a hair low."""
    coins = np.abs(amounts) * 10**decimals
    whole = np.floor(coins + np.minimum(coins * ROUNDING, 0.01) + 0.5)
    rounded: Floats = np.copysign(whole, amounts) / 10**decimals + 0.0
    return rounded


def to_coin(amount: float, decimals: int) -> float:
    """`to_coins` for one amount, on which NumPy would be ten times slower.

    >>> to_coin(1.005, 2), to_coin(-0.001, 2), to_coin(87092.5, 0), to_coin(1.0005, 3)
    (1.01, 0.0, 87093.0, 1.001)
    """
    coins = abs(amount) * 10.0**decimals
    if not coins < 2**53:  # a float holds no fraction of a coin here
        return amount
    whole = math.floor(coins + min(coins * ROUNDING, 0.01) + 0.5)
    return math.copysign(whole, amount) / 10.0**decimals + 0.0
