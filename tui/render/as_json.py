"""Results as JSON. Programs rely on these keys, so each is named here on purpose."""

from engine import Solution
from engine.item.bargaining import Ask, CreditWorth
from engine.item.compare import Standing
from engine.item.limits import broken_limits
from engine.item.solution import ItemOrder
from engine.item.whatif import Outcome, SafeRange
from tui.render.answer import mean_days_note, warnings
from tui.render.compare import standing_notes
from tui.render.figures import Money
from tui.render.json_parts import Json, pick
from tui.render.terms import terms_sentences
from tui.render.walkthrough.pages import step_text


def result(solution: Solution, money: Money) -> Json:
    return {
        "item": solution.item.name,
        "warnings": warnings(solution, money, keys=True),
        **({"mean_days_note": note} if (note := mean_days_note(solution.tiers)) else {}),
        "paper": _paper(solution, money),
        "exact": pick(solution.exact, "cycle_years quantity tier pay_early annual_cost"),
        "order": solution.order and _order(solution.order),
    }


def _paper(solution: Solution, money: Money) -> Json | None:
    paper = solution.paper
    if paper is None:
        return None
    return {
        **pick(paper, "cycle_years quantity taylor_quantity tier annual_cost"),
        "steps": [{"step": s.step, "text": step_text(solution, s, money)} for s in paper.steps],
        "candidates": [pick(c, "kind tier cycle_years annual_cost") for c in paper.candidates],
    }


def _order(order: ItemOrder) -> Json:
    return {
        **pick(order, "quantity cycle_years tier pay_early annual_cost"),
        **pick(order, "reorder_point orders_in_transit"),
        **pick(order, "pay_days order_value freight invoice_total spoiled_share"),
        "costs": order.costs._asdict(),
        "cash": order.cash._asdict(),
    }


def swept(item: str, outcome: Outcome, money: Money) -> Json:
    if outcome.solution:
        return {"value": outcome.value, **result(outcome.solution, money)}
    nothing = dict.fromkeys(("paper", "exact", "order"))
    return {"value": outcome.value, "item": item, "warnings": [outcome.problem], **nothing}


def safe_ranges(ranges: list[SafeRange]) -> Json:
    return {safe.field: pick(safe, "low high") for safe in ranges}


def my_order(solution: Solution, mine: ItemOrder) -> Json:
    return {
        **_order(mine),
        "saving": solution.order and mine.annual_cost - solution.order.annual_cost,
        "broken_limits": broken_limits(solution, mine.quantity),
    }


def terms(solution: Solution, asks: list[Ask], worth: CreditWorth | None, money: Money) -> Json:
    return {
        **result(solution, money),
        "asks": [pick(ask, "tier min_amount credit_days blocked_by") for ask in asks],
        "credit": worth and pick(worth, "annual_worth price_cut"),
        "sentences": terms_sentences(solution, asks, worth, money),
    }


def standing(entry: Standing) -> Json:
    solved = result(entry.solution, Money(entry.quote.currency))
    solved["warnings"] += standing_notes(entry)
    listed = entry.quote.listed is not None
    return {
        **pick(entry.quote, "supplier currency"),
        **pick(entry, "rank gap"),
        "gap_parts": entry.gap_parts and entry.gap_parts._asdict(),
        "to_match": entry.to_match and entry.to_match._asdict(),
        "lists_item": listed,
        **solved,
    }
