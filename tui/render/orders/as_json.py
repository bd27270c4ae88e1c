"""The dated plan as JSON. Programs rely on these keys, so each is named here on purpose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from engine.joint import (
    Explanation,
    Order,
    OrderCandidate,
    Verdict,
    separate_plans,
)
from profiles.shop.explaining import cost_of_changes, explanation_of
from profiles.shop.planning import SupplierPlan
from tui.render.json_parts import Json, json_text, pick
from tui.render.orders.alerts import alerts, assumptions
from tui.render.orders.forecast import best_choice, waiting_words
from tui.render.orders.reasons import reason_sentence
from tui.render.orders.report import A_YEAR_OF_DAYS
from tui.render.orders.steps import deadline_words
from tui.render.orders.words import Wording

if TYPE_CHECKING:
    from engine.profit import ProfitPlan, WeighedOrder


def plan_json(planned: SupplierPlan, notices: Sequence[str], *, steps: bool) -> Iterator[str]:
    """The text in pieces, an order at a time, since a long plan's would not fit in memory."""
    plan, wording = planned.plan, Wording.of(planned, for_programs=True)
    is_a_year = plan.request.days >= A_YEAR_OF_DAYS
    fix_cost = cost_of_changes(planned)
    head = {
        "supplier": planned.profile.name,
        "today": planned.today,
        "warnings": [*notices, *alerts(planned, wording), *assumptions(planned, wording)],
        "annual_cost": plan.annual_cost,
        "fix_cost": fix_cost.profit if fix_cost else None,
        "fix_lost_sales": fix_cost.lost_sales if fix_cost and planned.profit else None,
        "separate_annual_cost": separate_plans(plan).annual_cost if is_a_year else None,
    }
    yield json_text(head).removesuffix("\n}") + ',\n  "orders": ['
    for index, order in enumerate(plan.orders):
        entry = _order(order, wording)
        if steps:
            entry["steps"] = _steps(explanation_of(planned, index), wording)
        yield ("," if index else "") + f"\n{json_text(entry)}".replace("\n", "\n    ")
    yield "\n  ]\n}\n"


def _order(order: Order, wording: Wording) -> Json:
    lines = [
        {
            "item": line.item.name,
            "code": line.item.code or None,
            **pick(line, "quantity packs needed value runs_out sell_out_chance expected_waste"),
            "reason": reason_sentence(line, order, wording),
        }
        for line in order.lines
    ]
    keys = "place_by delivery pay_by tier pay_early order_value freight invoice_total cost"
    payments = [pick(payment, "pay_by amount") for payment in order.payments]
    return pick(order, f"{keys} tax deposit") | {"payments": payments, "lines": lines}


def _steps(explanation: Explanation | ProfitPlan, wording: Wording) -> Json:
    if not isinstance(explanation, Explanation):
        lines, best = explanation.plan.shown[0].lines, best_choice(explanation)
        return {
            "date": waiting_words(explanation, wording),
            "needed": [{"item": x.item.name, "quantity": x.needed} for x in lines if x.needed],
            "candidates": [_choice(choice, best) for choice in explanation.choices],
        }
    return {
        "date": deadline_words(explanation, wording),
        "needed": [
            {"item": need.item.name, "quantity": need.quantity} for need in explanation.needed
        ],
        "candidates": list(map(_candidate, explanation.candidates)),
    }


def _candidate(row: OrderCandidate) -> Json:
    offer = pick(row.offer, "tier pay_early") if row.offer else {"tier": None, "pay_early": None}
    return offer | pick(row, "only_needed verdict order_value top_up extra_cost")


def _choice(choice: WeighedOrder, best: WeighedOrder) -> Json:
    """With a candidate's keys. Its extra cost is over the days that the best choice covers."""
    days = (best.next_delivery - best.delivery).days if best.next_delivery else 1
    return {
        **pick(choice.offer, "tier pay_early"),
        "only_needed": not choice.top_up,
        "verdict": Verdict.BEST if choice.best else Verdict.DEARER,
        "extra_cost": (best.profit_a_day - choice.profit_a_day) * days,
        **pick(choice, "order_value top_up next_delivery lost_margin waste profit_a_day"),
    }
