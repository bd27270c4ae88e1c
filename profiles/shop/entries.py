"""The journal's entries: dated facts, which are never changed. All else is worked out from them.

A supplier, a product and a supplier's listing of one are each given by a number that lasts
(products.py). A quantity keeps the unit and the pack that it was given in.
"""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, Self, TypeAlias

from msgspec import Struct

from engine import Item
from profiles.shop.orders import BookedLine, BookedOrder, Figure, check_days
from profiles.shop.recipes import Recipes


class Batch(NamedTuple):
    """Units that expire together, at the start of that day."""

    quantity: Figure
    expires: date | None = None


class Arrival(NamedTuple):
    """Units that came on a day, or are to."""

    quantity: Figure
    day: date
    order: str = ""  # its key; on a stock sheet, that of an overdue order whose goods these may be


class Count(Struct, frozen=True, omit_defaults=True):
    """A product's stock at the start of a day, before that day's delivery, or at its close."""

    item: str  # as it was then named
    unit: str
    day: date
    batches: tuple[Batch, ...]  # none where a sheet says only what is on order
    pack_size: Figure | None = None  # None where it is not known
    product: int = -1  # until it is recorded
    closing: bool = False
    coming: tuple[Arrival, ...] | None = None  # beyond our orders; None leaves what was last said
    after_delivery: bool | None = None  # as the planner said, of that day's deliveries
    holds: tuple[tuple[str, date], ...] = ()  # orders that it shows to be there: key and day due
    expected: Figure | None = None

    def __post_init__(self) -> None:
        check_days(self.day)

    @classmethod
    def of(
        cls,
        item: Item,
        day: date,
        batches: Iterable[Batch],
        coming: tuple[Arrival, ...] | None = None,
        *,
        closing: bool = False,
    ) -> Self:
        pack = item.pack_size or 1.0
        return cls(item.name, item.unit, day, tuple(batches), pack, -1, closing, coming)

    @property
    def quantity(self) -> float:
        return sum(batch.quantity for batch in self.batches)

    def has(self, key: str, due: date, came: date) -> bool:
        """Whether it holds an order that came on its day or later."""
        is_after = came == self.day and bool(self.closing or self.after_delivery)
        return is_after or (key, due) in self.holds


class Amount(NamedTuple):
    """So much of a product, or so much money for one of it."""

    product: int
    item: str
    figure: Figure
    unit: str
    pack_size: Figure | None


class _Fact(Struct, frozen=True, omit_defaults=True, tag_field="kind", tag=str.lower):
    pass


class Counted(_Fact, frozen=True):
    counts: tuple[Count, ...]


class Wasted(_Fact, frozen=True):
    amounts: tuple[Amount, ...]
    from_log: bool = False  # of a sheet, which may be given again with more in it
    dishes: tuple[str, ...] = ()  # whose ingredients are among those


class Emptied(_Fact, frozen=True):
    """The days on which each product sold out, as an earlier release worked them out."""

    days: dict[int, list[date]]


class Learned(_Fact, frozen=True):
    """A sheet of sales. Its figures are in a file of their own, under the entry's number."""

    suppliers: tuple[int, ...]
    source: str
    periods: str  # which of the shop's tables it is in
    first: date
    last: date
    has_sales: bool = True
    service: float | None = None
    prices: tuple[tuple[int, Amount], ...] = ()  # the selling prices that it set, by supplier
    revised: tuple[int, ...] = ()  # the suppliers whose demand and safety days it worked out anew


class Foreseen(_Fact, frozen=True):
    """An event: days on which demand is known to change by this share."""

    first: date
    last: date
    change: float
    products: tuple[int, ...] = ()  # with none, the whole shop

    @property
    def is_shut(self) -> bool:
        return self.change == -1 and not self.products


class Rewritten(_Fact, frozen=True):
    """The part of the recipes that was changed. It is for an undo: their file is what counts."""

    before: Recipes
    after: Recipes


class Sent(_Fact, frozen=True):
    supplier: int
    order: BookedOrder


class Placed(_Fact, frozen=True):
    supplier: int
    order: BookedOrder


class OfAnOrder(_Fact, frozen=True):
    supplier: int
    key: str


class Withdrawn(OfAnOrder, frozen=True):
    """It was sent, and is not to be placed."""


class Cancelled(OfAnOrder, frozen=True):
    pass


class Corrected(OfAnOrder, frozen=True):
    line: BookedLine


class Moved(OfAnOrder, frozen=True):
    to: date


class AsBilled(Struct, frozen=True, omit_defaults=True):
    """What the supplier's papers say. Prices and expiry dates are by listing."""

    prices: dict[int, Figure] = {}  # for one of the line's units, before any discount
    charges: dict[str, float] = {}  # by label
    invoice: str = ""
    dated: date | None = None
    expires: dict[int, date] = {}

    def __bool__(self) -> bool:
        return bool(self.prices or self.charges or self.invoice or self.dated or self.expires)


class Received(OfAnOrder, frozen=True):
    got: dict[int, Figure] = {}
    rest: date | None = None  # the day of the backorder; else what is missing is dropped
    billed: AsBilled | None = None


class Billed(OfAnOrder, frozen=True):
    """An invoice that came after its goods, or a correction of one."""

    billed: AsBilled


class Refunded(OfAnOrder, frozen=True):
    returned: dict[int, Figure] = {}  # by listing
    amount: Figure | None = None


class Paid(OfAnOrder, frozen=True):
    amount: float
    is_part: bool = False


class Undone(_Fact, frozen=True):
    entry: int


Fact: TypeAlias = (
    Counted | Wasted | Emptied | Learned | Foreseen | Rewritten
    | Sent | Placed | Withdrawn | Cancelled | Corrected
    | Moved | Received | Billed | Refunded | Paid | Undone
)  # fmt: skip


class Entry(Struct, frozen=True):
    number: int  # from 1, with none left out
    day: date  # on which it happened
    recorded: date
    who: str
    fact: Fact

    def __post_init__(self) -> None:
        check_days(self.day)

    @property
    def kind(self) -> str:
        return type(self.fact).__name__.lower()


def products_of(fact: Fact) -> Iterable[int]:
    """Those that it gives by their own number, as an order does not."""
    match fact:
        case Counted():
            return (count.product for count in fact.counts)
        case Wasted():
            return (amount.product for amount in fact.amounts)
        case Foreseen():
            return fact.products
    return ()


def undone_among(entries: list[Entry]) -> dict[int, int]:
    """The number of each entry that is taken back, and that of the undo, which itself stands."""
    undone: dict[int, int] = {}
    for entry in reversed(entries):
        if isinstance(entry.fact, Undone) and entry.number not in undone:
            undone[entry.fact.entry] = entry.number
    return undone
