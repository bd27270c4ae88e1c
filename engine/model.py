"""An item, and the rules that the values of every record obey."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from numbers import Real
from typing import Any, NamedTuple, Self, cast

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


def check_numbers(record: object) -> None:
    """Of a frozen record that is being made. Each becomes a float."""
    for field, value in vars(record).items():
        is_left_out = value is None and hasattr(type(record), field)
        if is_left_out or (allowed := RANGES.get(field)) is None:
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
        check_numbers(self)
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

    def breaks_at(self, unit_cost: float) -> tuple[PriceBreak, ...]:
        """Its price breaks, moved in proportion to another list price."""
        ratio = unit_cost / self.unit_cost
        return tuple(PriceBreak(least, cost * ratio) for least, cost in self.price_breaks)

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
