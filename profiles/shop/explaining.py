"""A plan's reasons, from whichever planner chose each order."""

from __future__ import annotations

from typing import TYPE_CHECKING

from engine.joint import Explanation, cost_of_fixes, explain_order
from profiles.shop.planning import SupplierPlan

if TYPE_CHECKING:
    from engine.profit import FixCost, ProfitPlan


def explanation_of(planned: SupplierPlan, index: int) -> Explanation | ProfitPlan:
    """Only the next order can be sized on a forecast."""
    if index == 0 and planned.profit and planned.profit.choices:
        return planned.profit
    return explain_order(planned.plan, index)


def cost_of_changes(planned: SupplierPlan) -> FixCost | None:
    """The steady model puts no price on a lost sale."""
    if planned.profit and planned.profit.choices:
        return planned.profit.cost_of_fixes
    if (extra := cost_of_fixes(planned.plan)) is None:
        return None
    from engine.profit import FixCost  # slow to import, and most plans do without it

    return FixCost(extra, 0.0)
