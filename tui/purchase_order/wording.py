"""An order in the words and figures that its supplier reads."""

import re
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

from engine import Tier
from engine.billing import tax_on
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.values.due_rules import write_schedule
from tui.purchase_order.document import Document, Fact, PrintedLine, Total, shown
from tui.render import figures
from tui.render.text import visible

_ROOMY = Context(prec=60, rounding=ROUND_HALF_UP)
_FEWEST_PLACES = 4  # of a figure that does not end, such as a case's price divided by 24


def document_of(order: BookedOrder, buyer: Sequence[str] = ()) -> Document:
    order = order.as_ordered()
    currency = _clean(order.currency)
    label = f"Total ({currency})" if currency else "Total"
    if order.invoice.early_discount:
        label += f", if paid by {shown(order.pay_by)}"
    return Document(
        kind="Cancelled purchase order" if order.cancelled else "Purchase order",
        number=_clean(order.key),
        facts=tuple(_facts(order, buyer)),
        lines=tuple(
            _line(number, line, order.decimals) for number, line in enumerate(order.lines, 1)
        ),
        parts=tuple(Total(name, _money(part, order.decimals)) for name, part in _parts(order)),
        total=Total(label, _money(order.agreed.total, order.decimals)),
    )


def _facts(order: BookedOrder, buyer: Sequence[str]) -> Iterator[Fact]:
    if order.cancelled:
        yield Fact("Status", "CANCELLED: please do not deliver this order")
    yield Fact("Supplier", _clean(order.supplier))
    for row, line in enumerate(buyer):
        yield Fact("" if row else "Buyer", _clean(line))
    yield Fact("Ordered", order.ordered)
    yield Fact("Delivery", order.delivery)
    yield Fact("Terms", _terms(order.terms))
    if len(payments := order.agreed.payments) == 1:
        yield Fact("Pay by", order.pay_by)
    else:
        for row, (day, amount) in enumerate(payments):
            yield Fact(
                "" if row else "Pay", f"{shown(_money(amount, order.decimals))} by {shown(day)}"
            )
    if currency := _clean(order.currency):
        yield Fact("Currency", currency)


def _terms(tier: Tier) -> str:
    """Whole days, as the day to pay counts them.

    >>> _terms(Tier(0, 30, early_discount=0.02, early_days=10))
    'Net 30 days from delivery, or 2% off within 10 days'
    """
    days, early_days = int(tier.credit_days), int(tier.early_days or 0)
    net = f"Net {figures.counted(days, 'day')} from delivery" if days else "Due on delivery"
    if tier.instalments:
        counted = any(due.days or not due.is_plain for _, due in tier.instalments)
        net = write_schedule(tier.instalments) + (", from delivery" if counted else "")
    if not tier.early_discount:
        return net
    early = f"within {figures.counted(early_days, 'day')}" if early_days else "on delivery"
    early = "on order" if tier.early_on_order else early
    return f"{net}, or {_percent(tier.early_discount)} off {early}"


def _line(number: int, line: BookedLine, decimals: int) -> PrintedLine:
    quantity, amount = _exactly(line.quantity), _money(line.value(decimals), decimals)
    return PrintedLine(
        number=number,
        code=_clean(line.code),
        item=_clean(line.item),
        packs=_exactly(round(line.packs, _FEWEST_PLACES)),
        pack_size=_exactly(line.pack_size),
        quantity=quantity,
        unit=_clean(line.unit),
        price=_price(_exactly(line.unit_cost), quantity, amount),
        amount=amount,
        pack_price=_price(_exactly(line.unit_cost * line.pack_size), _exactly(line.packs), amount),
    )


def _parts(order: BookedOrder) -> Iterator[tuple[str, float]]:
    yield "Subtotal", order.invoice.order_value
    discounts = (
        ("Discount", order.terms.price_discount, order.invoice.discount),
        ("Early payment discount", order.terms.early_discount, order.invoice.early_discount),
    )
    for label, share, amount in discounts:
        if share and amount:
            yield f"{label}, {_percent(share)}", -amount
    yield "Freight", order.invoice.freight
    for rate in sorted({line.tax_rate for line in order.lines} - {0}):
        taxed = [
            (line.value(order.decimals), rate) for line in order.lines if line.tax_rate == rate
        ]
        yield f"Tax, {_percent(rate)}", tax_on(taxed, order.invoice, order.decimals)
    if order.agreed.deposit:
        yield "Deposits", order.agreed.deposit


def _price(price: Decimal, quantity: Decimal, amount: Decimal) -> Decimal:
    """With the fewest decimals that let its reader get the amount by multiplying.

    >>> [str(_price(Decimal(4) / 3, Decimal(n), _money(n * 4 / 3, 2))) for n in (24, 2400)]
    ['1.3333', '1.333333']
    """
    if price == (in_coins := price.quantize(amount, context=_ROOMY)):
        return in_coins
    for places in range(_FEWEST_PLACES - min(price.adjusted() + 1, 0), 16):
        # 6 x 0.0008333... is a half cent, which no price that is rounded down can reach.
        for brief in (_rounded(price, places), _rounded(price, places, ROUND_UP)):
            if (quantity * brief).quantize(amount, context=_ROOMY) == amount:
                return brief.normalize() if brief == price else brief
    return price


def _rounded(number: Decimal, places: int, rule: str = ROUND_HALF_UP) -> Decimal:
    return number.quantize(Decimal(10) ** -places, rule, _ROOMY)


def _money(amount: float, decimals: int) -> Decimal:
    return Decimal(f"{amount:.{decimals}f}")


def _exactly(number: float) -> Decimal:
    return Decimal(f"{number:.15g}")


def _percent(share: float) -> str:
    return figures.percent(share, digits=10)


def _clean(text: str) -> str:
    return visible(re.sub(r"[\t\n\r]+", " ", text).strip())
