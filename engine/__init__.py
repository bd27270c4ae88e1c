"""How much to order of goods that spoil, when bigger orders earn longer credit.

The model is Shinn's (2002); equation numbers in this package are that paper's.
The names exported here are the stable API. The modules behind them may change.

>>> item = Item(annual_demand=2500, order_cost=100, unit_cost=5, holding_cost=1,
...             capital_rate=0.10, earned_rate=0.06, decay_rate=0.1)
>>> order = solve(item, [Tier(0, 36.5), Tier(1500, 73), Tier(3000, 109.5)]).order
>>> order.quantity, order.tier, round(order.annual_cost, 2)
(600.0, 3, 13233.81)
"""

from engine.model import Item, ModelError, Tier
from engine.solution import Solution, solve

__all__ = ["Item", "ModelError", "Solution", "Tier", "solve"]
