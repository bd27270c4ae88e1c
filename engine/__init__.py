"""How much to order of goods that spoil, when bigger orders earn longer credit.

The model is Shinn's (2002); equation numbers in this package are that paper's.
The names exported here are the stable API. The modules behind them may change.

`solve` takes one item on its own:

>>> item = Item(annual_demand=2500, order_cost=100, unit_cost=5, holding_cost=1,
...             capital_rate=0.10, earned_rate=0.06, decay_rate=0.1)
>>> tiers = [Tier(0, 36.5), Tier(1500, 73), Tier(3000, 109.5)]
>>> order = solve(item, tiers).order
>>> order.quantity, order.tier, round(order.annual_cost, 2)
(600.0, 3, 13233.81)

`plan_calendar` takes all of a supplier's items together, on dates, from the stock on hand:

>>> from datetime import date
>>> from engine import Count, Request, plan_calendar
>>> today = date(2027, 1, 4)
>>> request = Request(Supplier([item], tiers), today, counts=[Count(item.name, 70, today)])
>>> order = plan_calendar(request).next_order
>>> str(order.delivery), order.tier
('2027-01-14', 3)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.item.solution import Solution, solve
from engine.model import Item, ModelError, PriceBreak
from engine.supplier import Supplier, Tier

__all__ = [
    "Count", "Item", "Lot", "ModelError", "Plan", "PriceBreak", "Request", "Solution", "Supplier",
    "Tier", "compare", "plan_calendar", "solve",
]  # fmt: skip

if TYPE_CHECKING:
    from engine.item.compare import compare
    from engine.joint import Count, Lot, Plan, Request, plan_calendar
else:

    def __getattr__(name: str) -> object:
        """These are loaded when first asked for, so that `solve` starts without them."""
        if name not in __all__:
            raise AttributeError(f"module 'engine' has no attribute {name!r}")
        module = "engine.item.compare" if name == "compare" else "engine.joint"
        return getattr(import_module(module), name)
