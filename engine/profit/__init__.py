"""A supplier's orders on a forecast, each sized for profit. docs/profit.md has the method."""

from engine.profit.outlook import LineCandidate, LineForecast, Outlook
from engine.profit.planning import Problem, plan_orders

__all__ = ["LineCandidate", "LineForecast", "Outlook", "Problem", "plan_orders"]
