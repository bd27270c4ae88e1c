"""An item, a tier, a supplier, and the rules that their values obey."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from numbers import Real
from typing import Any, NamedTuple, Self, cast

from engine.credit import ON_ORDER, PREPAID, DueRule, Instalment, advance_share, mean_days

DAYS_A_YEAR = 365.0
# Nothing is dated past this many days from today: stock that lasts longer never runs out.
CENTURY = 36_525
# Within these bounds every answer is a finite number.
SMALLEST, LARGEST = 1e-15, 1e15
# Values this close, relatively, differ only by binary rounding: 100 x 4.35 reaches 435.
ROUNDING = 4e-15
NOTHING_TO_HOLD_BACK = (
    "must be more than 0 when the cost of capital and spoilage are both 0: "
    "with all 0, no order is too large"
)


class ModelError(ValueError):
    """Values that the model cannot take. `field` and `tier` (from 1) say where, if known."""

    def __init__(self, problem: str, field: str | None = None, tier: int | None = None) -> None:
        place = ", ".join(part for part in (f"tier {tier}" if tier else None, field) if part)
        super().__init__(f"{place}: {problem}" if place else problem)
        self.problem = problem
        self.field = field
        self.tier = tier


class Range(NamedTuple):
    low: float
    high: float
    rule: str

    def admits(self, values: Any) -> Any:
        """Whether a number, or each number of an array, is in range. NaN never is."""
        return (values >= self.low) & (values <= self.high)


_POSITIVE = Range(SMALLEST, LARGEST, "must be more than 0")
_NOT_NEGATIVE = Range(0.0, LARGEST, "must be 0 or more")
_SHARE = Range(0.0, 1 - 1e-12, "must be from 0 to under 100%")

RANGES: Mapping[str, Range] = {
    "annual_demand": _POSITIVE,
    "order_cost": _POSITIVE,
    "unit_cost": _POSITIVE,
    "holding_cost": _NOT_NEGATIVE,
    "capital_rate": _NOT_NEGATIVE,
    "earned_rate": _NOT_NEGATIVE,
    "decay_rate": _NOT_NEGATIVE,
    "pack_size": _POSITIVE,
    "min_order": _NOT_NEGATIVE,
    "max_order": _POSITIVE,
    "shelf_life_days": _POSITIVE,
    "lead_time_days": _NOT_NEGATIVE,
    "safety_days": _NOT_NEGATIVE,
    "selling_price": _POSITIVE,
    "salvage_value": Range(-LARGEST, LARGEST, f"must be at least {-LARGEST:.0e}"),
    "tax_rate": _SHARE,
    "deposit": _NOT_NEGATIVE,
    "min_amount": _NOT_NEGATIVE,
    "credit_days": _NOT_NEGATIVE,
    "price_discount": _SHARE,
    "early_discount": _SHARE,
    "early_days": _NOT_NEGATIVE,
    "freight": _NOT_NEGATIVE,
    "delivery_cost": _POSITIVE,
    "min_order_value": _NOT_NEGATIVE,
    "credit_limit": _POSITIVE,
}


def checked(field: str, value: object) -> float:
    """The value as a float, if the field can take it."""
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
        raise ModelError("must be a number", field)
    number: Any = value
    allowed = RANGES[field]
    if allowed.admits(number):
        return float(number) + 0.0  # adding zero turns -0.0 into 0.0
    if number != number:
        raise ModelError("must be a number", field)
    if number > LARGEST:
        raise ModelError(f"is too large: the most is {LARGEST:.0e}", field)
    if 0 < number < allowed.low:
        raise ModelError(f"is too small: the least is {allowed.low:.0e}", field)
    raise ModelError(allowed.rule, field)


def check_type(field: str, value: object, kind: type, each: type | None = None) -> None:
    """Callers of the public API get a ModelError now, and no TypeError from deep inside."""
    if not isinstance(value, kind) or (kind is not str and isinstance(value, str | bytes)):
        raise ModelError(f"must be of type {kind.__name__}, not {type(value).__name__}", field)
    for part in cast("Iterable[object]", value) if each else ():
        if each and not isinstance(part, each):
            raise ModelError(
                f"each must be of type {each.__name__}, not {type(part).__name__}", field
            )


def _check_numbers(record: object) -> None:
    for field, value in vars(record).items():
        if (allowed := RANGES.get(field)) is None or (
            value is None and hasattr(type(record), field)
        ):
            continue
        if type(value) is not float or not allowed.low < value <= allowed.high:
            object.__setattr__(record, field, checked(field, value))


class PriceBreak(NamedTuple):
    """The list price of all the units on a line of at least this many."""

    min_quantity: float
    unit_cost: float


class PriceChange(NamedTuple):
    """An item's values for the orders that are placed from a day on."""

    day: date
    unit_cost: float
    price_breaks: tuple[PriceBreak, ...]
    holding_cost: float  # which may be a share of the price


@dataclass(frozen=True, kw_only=True)
class Item:
    """One product. Rates are fractions a year; a limit left as None does not apply."""

    name: str = "Item"
    annual_demand: float  # D
    order_cost: float  # S
    unit_cost: float  # C
    holding_cost: float  # H, a unit a year, without interest
    capital_rate: float  # R
    earned_rate: float  # I
    decay_rate: float  # λ
    pack_size: float | None = None
    min_order: float | None = None
    max_order: float | None = None
    shelf_life_days: float | None = None
    lead_time_days: float | None = None
    safety_days: float | None = None
    code: str = ""
    unit: str = ""  # what it is counted in: pot, kg
    selling_price: float | None = None  # without tax
    salvage_value: float | None = None  # of a unit that expires; below 0 if throwing away costs
    tax_rate: float | None = None
    deposit: float | None = None  # a unit
    price_breaks: tuple[PriceBreak, ...] = ()  # by rising quantity
    lead_in_working_days: bool = False  # the supplier's order days, or else Monday to Friday
    price_changes: tuple[PriceChange, ...] = ()  # still to come, by date; only a shop's plan looks

    def __post_init__(self) -> None:
        _check_numbers(self)
        if not type(self.name) is type(self.code) is type(self.unit) is str:
            for field in ("name", "code", "unit"):
                check_type(field, getattr(self, field), str)
        if self.holding_cost + self.capital_rate + self.decay_rate < SMALLEST:
            raise ModelError(NOTHING_TO_HOLD_BACK, "holding_cost")
        if self.price_breaks != ():
            object.__setattr__(self, "price_breaks", _checked_breaks(self))

    @property
    def lead_days(self) -> float:
        """With no dates to count on, a working day is seven fifths of a day."""
        return (self.lead_time_days or 0.0) * (7 / 5 if self.lead_in_working_days else 1)

    def on(self, day: date) -> Self:
        """As it is priced on a later day."""
        if not (past := sum(each.day <= day for each in self.price_changes)):
            return self
        values = self.price_changes[past - 1]._asdict()
        del values["day"]
        return replace(self, **values, price_changes=self.price_changes[past:])

    def price_at(self, quantity: float) -> float:
        """The list price of each unit on a line of this many."""
        reached = (cost for least, cost in self.price_breaks if quantity * (1 + ROUNDING) >= least)
        return min(reached, default=self.unit_cost)


def _checked_breaks(item: Item) -> tuple[PriceBreak, ...]:
    try:
        breaks = sorted(
            PriceBreak(least + 0.0, cost + 0.0) for least, cost in item.price_breaks or ()
        )
    except (TypeError, ValueError):
        raise ModelError(
            "each must be two numbers: a quantity and a price", "price_breaks"
        ) from None
    price = item.unit_cost
    for number, (least, cost) in enumerate(breaks):
        if not (_POSITIVE.admits(least) and _POSITIVE.admits(cost)):
            raise ModelError("each needs a quantity and a price of more than 0", "price_breaks")
        if number and least == breaks[number - 1].min_quantity:
            raise ModelError(f"there are two prices from {least:,.15g}", "price_breaks")
        if cost >= price:
            raise ModelError(
                f"{cost:,.15g} from {least:,.15g} must be less than the {price:,.15g} "
                "of a smaller line: a price falls as the quantity grows",
                "price_breaks",
            )
        price = cost
    return tuple(PriceBreak(float(least), float(cost)) for least, cost in breaks)


@dataclass(frozen=True)
class Tier:
    """The terms for an order worth `min_amount` or more at list price."""

    min_amount: float  # v
    credit_days: float  # tc, in days
    _: KW_ONLY
    price_discount: float | None = None
    early_discount: float | None = None
    early_days: float | None = None
    freight: float | None = None  # an order, on top of S
    # Terms other than so many days. With them, `credit_days` is set to their mean.
    instalments: tuple[Instalment, ...] = ()
    early_on_order: bool = False  # the early discount is for paying in advance

    def __post_init__(self) -> None:
        if self.instalments != ():
            check_type("instalments", self.instalments or (), Iterable)
            object.__setattr__(self, "instalments", tuple(self.instalments or ()))
            check_type("instalments", self.instalments, tuple, Instalment)
        if self.instalments:
            _check_instalments(self.instalments)
            object.__setattr__(self, "credit_days", mean_days(self.instalments))
        _check_numbers(self)
        if self.early_discount and self.early_days is None:
            raise ModelError("is missing: give the days to pay in for early_discount", "early_days")
        if self.early_days and self.early_discount is None:
            raise ModelError("is missing: give the discount for early_days", "early_discount")
        if self.early_discount is None or self.early_days is None:  # a lone 0 means nothing
            object.__setattr__(self, "early_discount", None)
            object.__setattr__(self, "early_days", None)
            object.__setattr__(self, "early_on_order", False)
        if (self.early_days or 0) > self.credit_days:
            raise ModelError(
                f"must not come after the {self.credit_days:g} days of credit",
                "early_days",
            )

    @property
    def early_instalments(self) -> tuple[Instalment, ...]:
        """Paying early does not put off an advance."""
        if self.early_on_order:
            return PREPAID
        if not (share := advance_share(self.instalments)):
            return ()
        return Instalment(share, ON_ORDER), Instalment(1 - share, DueRule(self.early_days or 0))

    @property
    def has_advance(self) -> bool:
        """Whether anything must, or may, be paid on ordering."""
        return self.early_on_order or advance_share(self.instalments) > 0

    @property
    def by_calendar(self) -> bool:
        """Whether the days of credit depend on the date of the delivery."""
        return not all(due.is_plain for _, due in self.instalments)


def _check_instalments(instalments: Sequence[Instalment]) -> None:
    shares = [share for share, _ in instalments]
    if not (min(shares) > 0 and abs(sum(shares) - 1) < 1e-9):
        raise ModelError(
            f"instalments must each be over 0% and add up to 100%, not {100 * sum(shares):g}%",
            "credit_days",
        )
    for _, due in instalments:
        if not (0 <= due.days <= 3650 and due.months in range(121)):
            raise ModelError("a payment must fall due within ten years", "credit_days")
        if not {due.day_of_month, due.cut_off} <= {None, *range(1, 32)}:
            raise ModelError("a day of the month must be from 1 to 31", "credit_days")


@dataclass(frozen=True)
class Supplier:
    """The items that come on one truck, and the terms of the invoice that they share."""

    items: Sequence[Item]
    tiers: Sequence[Tier]
    _: KW_ONLY
    delivery_cost: float | None = None  # A; left out, it is the least S among the items
    min_order_value: float = 0.0  # at list price
    delivery_days: frozenset[int] = frozenset()  # Monday is 0; with none, any day
    closed_dates: frozenset[date] = frozenset()  # with no delivery, and no order placed
    order_days: frozenset[int] = frozenset()  # on which it takes orders; with none, any day
    credit_limit: float | None = None  # on unpaid bills and open orders; it caps buying ahead
    decimals: int = 2  # of its currency, to which its bills are rounded

    def __post_init__(self) -> None:
        _check_numbers(self)
        if self.decimals not in range(5):
            raise ModelError("must be a whole number from 0 to 4", "decimals")
        check_type("items", self.items, Collection, Item)
        check_tiers(self.tiers)
        check_type("closed_dates", self.closed_dates, Collection, date)
        for field in ("delivery_days", "order_days"):
            check_type(field, getattr(self, field), Collection, Real)
            if not set(getattr(self, field)) <= set(range(7)):
                raise ModelError("must be weekdays from 0, Monday, to 6", field)


def check_tiers(tiers: Sequence[Tier]) -> None:
    """Amounts rise from 0, and neither credit, price nor freight gets worse on the way."""
    check_type("tiers", tiers, Sequence, Tier)
    if not tiers:
        raise ModelError("there must be at least one tier, from an order value of 0")
    if tiers[0].min_amount:
        raise ModelError(
            f"the first tier must start at 0, not {tiers[0].min_amount:,.15g}: if smaller orders "
            "are refused, give that amount as min_order_value",
            "min_amount",
            1,
        )
    for number in range(2, len(tiers) + 1):
        below, tier = tiers[number - 2], tiers[number - 1]
        if tier.min_amount <= below.min_amount:
            raise ModelError(
                f"{tier.min_amount:,.15g} must be more than tier {number - 1}'s "
                f"{below.min_amount:,.15g}: tiers go in order of rising amount",
                "min_amount",
                number,
            )
        # Terms by the calendar give a month less on some dates, so plain days may still be better.
        if tier.credit_days < below.credit_days - 31 * below.by_calendar:
            raise ModelError(
                f"{tier.credit_days:g} days must be at least tier {number - 1}'s "
                f"{below.credit_days:g}: credit never falls as orders grow",
                "credit_days",
                number,
            )
        if (tier.price_discount or 0) < (below.price_discount or 0):
            raise ModelError(
                f"{100 * (tier.price_discount or 0):g}% must be at least tier {number - 1}'s "
                f"{100 * (below.price_discount or 0):g}%: a discount never falls as orders grow",
                "price_discount",
                number,
            )
        if (tier.freight or 0) > (below.freight or 0):
            raise ModelError(
                f"{tier.freight:,.15g} must be at most tier {number - 1}'s "
                f"{below.freight or 0:,.15g}: freight never rises as orders grow",
                "freight",
                number,
            )
