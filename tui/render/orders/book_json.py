"""The order book and what is due, as JSON. Programs rely on these keys."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from profiles.shop.agenda import Agenda, Offer, OnTheShelf, ToPay
from profiles.shop.entries import Count
from profiles.shop.orders import BookedOrder
from profiles.shop.shelf import Stock
from profiles.shop.supplier_plan import SupplierPlan
from tui.render.advice import for_command
from tui.render.json_parts import Json, pick
from tui.render.orders.agenda import cut_lines, shared_item_warnings
from tui.render.orders.alerts import alerts
from tui.render.orders.as_json import cut_json
from tui.render.orders.book_words import stock_warnings
from tui.render.orders.words import Wording


def orders_json(
    supplier: str, orders: Iterable[BookedOrder], today: date, warnings: Sequence[str] = ()
) -> Json:
    entries = [_order(order, today) for order in orders]
    return {"supplier": supplier, "today": today, "warnings": warnings, "orders": entries}


def stock_json(planned: SupplierPlan, notices: Sequence[str], advice: Iterable[str]) -> Json:
    stock = [
        {"item": each.item.name, "code": each.item.code or None}
        | pick(each, "on_hand on_order counted runs_out")
        for each in planned.stock
    ]
    warnings = [*notices, *alerts(planned, Wording.of(planned, for_programs=True)), *advice]
    orders = planned.book.still_open(planned.today)
    return orders_json(planned.profile.name, orders, planned.today, warnings) | {"stock": stock}


def shelf_json(shelf: Sequence[OnTheShelf], today: date, notes: Sequence[str]) -> Json:
    stock = [
        {"item": item.name, "code": item.code or None, "unit": item.unit or None}
        | pick(stock, "on_hand on_order counted")
        | {"prices": _prices(offers)}
        for item, stock, offers in shelf
    ]
    warnings = [text for each in shelf for text in stock_warnings(each.item.name, each.stock)]
    return {"today": today, "warnings": [*warnings, *notes], "stock": stock}


def counts_json(counts: Iterable[Count], today: date, warnings: Sequence[str]) -> Json:
    found = [
        {"item": c.item, "units": c.quantity, "expected": c.expected} for c in counts if c.batches
    ]
    return {"today": today, "warnings": warnings, "counts": found}


def waste_json(
    wasted: Iterable[Count], left: Mapping[str, Stock], today: date, warnings: Sequence[str]
) -> Json:
    found = [
        {"item": c.item, "units": c.quantity, "day": c.day, "on_hand": left[c.item].on_hand}
        for c in wasted
    ]
    return {"today": today, "warnings": warnings, "wasted": found}


def _prices(offers: Iterable[Offer]) -> list[Json]:
    return [
        {"supplier": offer.vendor.name, "unit_cost": offer.price, "ordered": offer.is_ordered}
        | pick(offer, "currency")
        for offer in offers
    ]


def agenda_json(agenda: Agenda, today: date) -> Json:
    keys, shared = "currency place_by delivery invoice_total amount", agenda.shared_items
    return {
        "today": today,
        "orders": [{"supplier": each.vendor.name} | pick(each, keys) for each in agenda.orders],
        "bills": [_bill(bill) for bill in agenda.bills if bill.pay_by >= today],
        "overdue": [_bill(bill) for bill in agenda.bills if bill.pay_by < today],
        "shared_items": [
            {
                "item": name,
                "suppliers": sorted(o.vendor.name for o in offers),
                "prices": _prices(offers),
            }
            for name, offers in shared
        ],
        "cuts": [{"supplier": each.vendor.name} | cut_json(each.cut) for each in agenda.cuts],
        "warnings": [
            *map(for_command, agenda.problems),
            *shared_item_warnings(shared, None),
            *cut_lines(agenda, None),
        ],
    }


def _bill(bill: ToPay) -> Json:
    return {
        "supplier": bill.vendor.name,
        **pick(bill, "currency pay_by amount delivery early_discount instalment instalments"),
        "placed": bool(bill.order),
        "number": bill.order and bill.order.key,
        "invoice": (bill.order and bill.order.invoice_number) or None,
    }


def _order(order: BookedOrder, today: date) -> Json:
    bill = order.bill(today)
    lines = []
    for line in order.lines:
        came = line.as_came
        lines.append(
            pick(came, "item quantity packs unit_cost expires")
            | {
                "value": came.value(order.decimals),
                "code": line.code or None,
                "ordered": line.quantity,
                "ordered_cost": line.unit_cost,
            }
        )
    return {
        **pick(order, "number part ordered delivery received tier"),
        "pay_by": bill.payments[0].pay_by,
        "pay_early": order.pay_early and bill.payments == order.agreed.payments,
        **pick(bill.invoice, "order_value freight"),
        "invoice_total": bill.invoice.total,
        **pick(bill, "tax deposit"),
        "payments": [each._asdict() for each in bill.payments],
        "invoice": order.invoice_number or None,
        "invoice_date": order.invoiced,
        "charges": [{"label": label, "amount": amount} for label, amount in order.charges],
        "refunded": [{"day": each.refund.day, "amount": each.amount} for each in bill.credits],
        "paid": [pick(each, "day amount") for each in order.paid],
        "owed": [each._asdict() for each in bill.owed],
        "lines": lines,
    }
