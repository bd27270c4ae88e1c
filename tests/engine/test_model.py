from dataclasses import replace

import pytest

from engine import ModelError, Tier, solve
from tests.cases import ITEM


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"annual_demand": 0}, "annual_demand: must be more than 0"),
        ({"decay_rate": -1}, "decay_rate: must be 0 or more"),
        ({"unit_cost": float("nan")}, "must be a number"),
        ({"unit_cost": float("inf")}, "too large"),
        ({"unit_cost": 10**400}, "too large"),
        ({"unit_cost": True}, "must be a number"),
        ({"unit_cost": "5"}, "must be a number"),
        ({"unit_cost": None}, "must be a number"),
        ({"holding_cost": 5e-324, "capital_rate": 0, "decay_rate": 0}, "all 0"),
        ({"pack_size": 1e-20}, "too small"),
        ({"holding_cost": 0, "capital_rate": 0, "decay_rate": 0}, "all 0"),
    ],
)
def test_an_item_refuses(change, message):
    with pytest.raises(ModelError, match=message):
        replace(ITEM, **change)


@pytest.mark.parametrize(
    ("tiers", "message"),
    [
        (lambda: [], "at least one tier"),
        (lambda: [Tier(5, 30)], "tier 1, min_amount: the first tier must start at 0"),
        (lambda: [Tier(0, 30), Tier(0, 60)], "tier 2, min_amount"),
        (lambda: [Tier(0, 30), Tier(9, 20)], "credit never falls"),
        (lambda: [Tier(0, 0, price_discount=0.1), Tier(9, 0)], "discount never falls"),
        (lambda: [Tier(0, 0, price_discount=1)], "under 100%"),
        (lambda: [Tier(0, 30, early_discount=0.02)], "early_days: is missing"),
        (lambda: [Tier(0, 30, early_days=10)], "early_discount: is missing"),
        (lambda: [Tier(0, 5, early_discount=0.02, early_days=10)], "must not come after"),
    ],
)
def test_tiers_refuse(tiers, message):
    with pytest.raises(ModelError, match=message):
        solve(ITEM, tiers())
