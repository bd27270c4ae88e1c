"""All of a supplier's items, ordered together on real dates from the stock on hand.

`plan_calendar(Request(...))` makes a `Plan`. The other functions take that plan, and work
out on demand what only some screens need. docs/calendar.md has the model.
"""

from engine.joint.choices import Cause, FixCost, OrderCandidate, Verdict, Waiting
from engine.joint.explanation import Explanation, cost_of_fixes, explain_order
from engine.joint.fixes import FixRefused
from engine.joint.planning import first_orders, plan_calendar
from engine.joint.request import DEFAULT_DAYS, MOST_DAYS, Count, Lot, Request
from engine.joint.results import (
    Clash,
    Cut,
    Expiry,
    Line,
    Order,
    Plan,
    Reason,
    Rule,
    Shortage,
    Stock,
    Uncounted,
)
from engine.joint.views import SeparatePlans, StockCurve, separate_plans, stock_curve

__all__ = [
    "DEFAULT_DAYS", "MOST_DAYS", "Cause", "Clash", "Count", "Cut", "Expiry", "Explanation",
    "FixCost", "FixRefused", "Line", "Lot", "Order", "OrderCandidate", "Plan", "Reason", "Request",
    "Rule", "SeparatePlans", "Shortage", "Stock", "StockCurve", "Uncounted", "Verdict", "Waiting",
    "cost_of_fixes", "explain_order", "first_orders", "plan_calendar", "separate_plans",
    "stock_curve",
]  # fmt: skip
