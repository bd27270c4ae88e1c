"""A delivery's papers as a planner types them, what in them is hard to believe, and new prices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from math import isclose
from types import SimpleNamespace
from typing import NamedTuple

from engine import Item
from engine.money import to_coin
from profiles.errors import InputError
from profiles.shop.entries import AsBilled
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.products import Measured, units_now
from profiles.shop.shop import Account
from profiles.supplier.profile import Profile
from profiles.values.counts import read_count
from profiles.values.fields import SALE_FIELDS, SUPPLIER_FIELDS
from profiles.values.prices import brought_up_to
from profiles.values.relative import Relative
from profiles.values.stated import absolute

_FAR = 2  # times
_LATEST_INVOICE = timedelta(92)  # after today: some suppliers date an invoice forward
_PRICE = replace(SALE_FIELDS["deposit"], examples="2.40 or 28.80/case", required=True)
_AMOUNT = replace(SUPPLIER_FIELDS["min_order_value"], examples="25 or $45.50", required=True)


class Billing(NamedTuple):
    """What the papers of one truck say. An item goes by its line in `lines_of`."""

    prices: Mapping[BookedLine, float] = {}
    charges: Mapping[str, float] = {}  # by label. They go on the first order's bill
    invoice: str = ""
    dated: date | None = None
    expires: Mapping[BookedLine, date] = {}


AS_ORDERED = Billing()


class NewPrice(NamedTuple):
    item: Item
    price: float


def lines_of(orders: Iterable[BookedOrder]) -> dict[BookedLine, float]:
    """Each item's first line, and all that was ordered of it, in that line's unit."""
    first, ordered = dict[int, BookedLine](), dict[BookedLine, float]()
    for line in (line for order in orders for line in order.lines):
        its = first.setdefault(line.listing, line)
        ordered[its] = ordered.get(its, 0) + line.quantity * (units_now(line, its) or 1)
    return ordered


def read_units(account: Account, line: BookedLine, text: str) -> float:
    """In the line's unit. A bare number is in the item's present one, and a case is the line's."""
    now, size = _as_now(account, line)
    return float(f"{read_count(text, now) / size:.12g}")


def read_price(account: Account, line: BookedLine, text: str) -> float:
    """Of one of the line's units, with units and cases as in `read_units`."""
    (now, size), price = _as_now(account, line), _PRICE.read(text)
    if isinstance(price, Relative):
        price = absolute("unit_cost", price, vars(now))
    return float(f"{price * size:.12g}")


def read_what_came(
    account: Account, line: BookedLine, text: str
) -> tuple[float | None, float | None]:
    """The units and the price in `10 @ 2.40`. Either may be left out."""
    units, at, price = text.partition("@")
    return (
        read_units(account, line, units) if units.strip() or not at else None,
        read_price(account, line, price) if at else None,
    )


def read_amount(text: str, *, is_signed: bool = False) -> float:
    if is_signed and text.strip().startswith("-"):
        return -read_amount(text.strip()[1:])
    amount = _AMOUNT.read(text)
    assert not isinstance(amount, Relative)
    return amount


def share_of(billed: Billing, account: Account, order: BookedOrder, came: date) -> AsBilled:
    """What a truck's papers say of one of its orders, in that order's own units."""
    if billed.dated and billed.dated < order.ordered:
        raise InputError(f"{order.key} was ordered on {order.ordered}, after that invoice's date")
    if billed.dated and billed.dated > account.shop.today + _LATEST_INVOICE:
        raise InputError(f"an invoice's date of {billed.dated} is months after today")
    for line, day in ((line, day) for line, day in billed.expires.items() if day <= came):
        raise InputError(f"{line.item} cannot expire on {day}, as it came on {came}")
    lines = {line.listing: line for line in order.lines}
    prices = {
        first.listing: float(f"{price * (units_now(lines[first.listing], first) or 1):.12g}")
        for first, price in billed.prices.items()
        if first.listing in lines
    }
    charges = {label: to_coin(amount, order.decimals) for label, amount in billed.charges.items()}
    expires = {line.listing: day for line, day in billed.expires.items() if line.listing in lines}
    return AsBilled(prices, charges, billed.invoice.strip(), billed.dated, expires)


def is_unlikely(ordered: BookedLine, typed: BookedLine) -> bool:
    """Far more than was ordered, or at a very different price: a unit taken for a case, perhaps."""
    is_odd_price = typed.unit_cost and not 1 / _FAR <= ordered.unit_cost / typed.unit_cost <= _FAR
    most = max(_FAR * ordered.quantity, ordered.quantity + 2 * ordered.pack_size)
    return bool(is_odd_price) or typed.quantity > most


def new_prices(account: Account, orders: Sequence[BookedOrder]) -> Iterator[NewPrice]:
    """Where the billed price took the place of the listed one, and not of a break or an offer."""
    profile, book = account.profile, account.book
    items = dict(zip(account.rows, profile.items, strict=True))
    for line in lines_of(book.current(o) for o in orders if o.currency == profile.currency):
        size = units_now(line, item) if (item := items.get(line.listing)) else None
        if not (item and size and line.billed and isclose(line.unit_cost / size, item.unit_cost)):
            continue
        dated = brought_up_to(profile.listed[profile.row_named(item.name)], profile.today)
        if not any(each.first <= profile.today for each in dated.get("prices", ())):
            yield NewPrice(item, float(f"{line.billed / size:.12g}"))


def with_prices(profile: Profile, prices: Iterable[NewPrice]) -> Profile:
    listed = list(profile.listed)
    for item, price in prices:
        row = profile.row_named(item.name)
        listed[row] = {**brought_up_to(listed[row], profile.today), "unit_cost": price}
    return replace(profile, listed=tuple(listed))


def _as_now(account: Account, line: BookedLine) -> tuple[Measured, float]:
    """The item's present unit with the line's own pack, and how many of it the line's unit is."""
    item = next((item for item in account.profile.items if item.name == line.item), line)
    if (size := units_now(line, item)) is None:
        raise InputError(f"{line.item} was ordered in another unit, {line.unit}")
    return SimpleNamespace(unit=item.unit, pack_size=line.pack_size * size), size
