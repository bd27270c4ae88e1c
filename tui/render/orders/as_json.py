"""The dated plan as JSON. Programs rely on these keys, so each is named here on purpose."""

from collections.abc import Iterator, Sequence

from engine.joint import Cut, Explanation, Order, OrderCandidate, explain_order, separate_plans
from profiles.shop.supplier_plan import SupplierPlan
from tui.render.json_parts import Json, json_text, pick
from tui.render.orders.alerts import alerts, assumptions
from tui.render.orders.reasons import reason_sentence
from tui.render.orders.report import A_YEAR_OF_DAYS
from tui.render.orders.steps import deadline_words
from tui.render.orders.words import Wording, cut_words


def plan_json(planned: SupplierPlan, notices: Sequence[str], *, steps: bool) -> Iterator[str]:
    """The text in pieces, an order at a time, since a long plan's would not fit in memory."""
    plan, wording = planned.plan, Wording.of(planned, for_programs=True)
    is_a_year = plan.request.days >= A_YEAR_OF_DAYS
    fix_cost = planned.fix_cost
    head = {
        "supplier": planned.profile.name,
        "today": planned.today,
        "warnings": [*notices, *alerts(planned, wording), *assumptions(planned, wording)]
        + ([cut_words(plan.cut, wording)] if plan.cut else []),
        "annual_cost": plan.annual_cost,
        "fix_cost": fix_cost.in_all if fix_cost else None,
        "fix_lost_sales": (fix_cost.lost_sales or 0.0) if fix_cost and planned.outlook else None,
        "cut": cut_json(plan.cut) if plan.cut else None,
        "separate_annual_cost": separate_plans(plan).annual_cost if is_a_year else None,
    }
    yield json_text(head).removesuffix("\n}") + ',\n  "orders": ['
    for index, order in enumerate(plan.orders):
        entry = _order(order, wording)
        if steps:
            entry["steps"] = _steps(explain_order(plan, index), wording)
        yield ("," if index else "") + f"\n{json_text(entry)}".replace("\n", "\n    ")
    yield "\n  ]\n}\n"


def _order(order: Order, wording: Wording) -> Json:
    lines = [
        {
            "item": line.item.name,
            "code": line.item.code or None,
            **pick(line, "quantity packs needed value runs_out sell_out_chance expected_waste"),
            **pick(line, "unit_cost saving"),
            "reason": reason_sentence(line, order, wording),
        }
        for line in order.lines
    ]
    keys = "place_by delivery pay_by tier pay_early order_value freight invoice_total cost"
    payments = [pick(payment, "pay_by amount") for payment in order.payments]
    return pick(order, f"{keys} tax deposit") | {"payments": payments, "lines": lines}


def _steps(explanation: Explanation, wording: Wording) -> Json:
    return {
        "date": deadline_words(explanation, wording),
        "needed": [
            {"item": need.item.name, "quantity": need.quantity} for need in explanation.needed
        ],
        "candidates": list(map(_candidate, explanation.candidates)),
    }


def _candidate(row: OrderCandidate) -> Json:
    offer = pick(row.offer, "tier pay_early") if row.offer else {"tier": None, "pay_early": None}
    keys = "only_needed verdict order_value top_up extra_cost next_delivery"
    return offer | pick(row, f"{keys} lost_margin waste profit_a_day")


def cut_json(cut: Cut) -> Json:
    return {
        **pick(cut, "wanted spent least"),
        "cost": cut.cost.in_all,
        "lost_sales": cut.cost.lost_sales,
        "lines": [{"item": x.name, "wanted": was, "quantity": now} for x, was, now in cut.lines],
    }
