"""A supplier and its tiers, and the rules that they obey."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from itertools import pairwise
from numbers import Real

from engine.credit import ON_ORDER, PREPAID, DueRule, Instalment, advance_share, mean_days
from engine.model import Item, ModelError, check_numbers, check_type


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
        check_numbers(self)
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
        check_numbers(self)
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
    for number, (below, tier) in enumerate(pairwise(tiers), 2):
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
