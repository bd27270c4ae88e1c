"""What a supplier would learn from a sheet of records. Nothing is saved until `after` is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from engine.demand import (
    DEFAULT_SERVICE,
    Estimate,
    History,
    Period,
    TradingCalendar,
    estimate,
)
from engine.demand.survey import LEAST_DAYS
from engine.demand.tables import MEASURES
from engine.model import DAYS_A_YEAR, LARGEST
from profiles.errors import InputError, Message, Option, at, quoted
from profiles.importers.sales.keeping import TakenPrices, keep_sales, taken_prices
from profiles.importers.sales.reading import Sales
from profiles.shop.folder import with_a_save
from profiles.shop.inventory import Inventory
from profiles.shop.sales import period_of, periods_named
from profiles.shop.sales_history import KeptSales, history_for, kept_sales
from profiles.shop.shop import Account
from profiles.shop.till import Kept
from profiles.storage.profile_file import Along, Stored
from profiles.supplier.profile import Profile
from profiles.values.fields import ITEM_FIELDS
from profiles.values.numbers import read_figure
from profiles.values.stated import Stated

_LEAST_SERVICE, _MOST_SERVICE = 50, 99.99
_NAMES_SHOWN = 5
_REGULAR = 14  # periods in a row with a sale


@dataclass(frozen=True)
class Learned:
    reading: Sales
    trading: TradingCalendar  # of the kept records, with the sheet's
    today: date
    service: float
    before: Profile
    after: Profile  # with the items of `before` in their places, and then the new ones
    estimates: dict[int, Estimate]  # by row of `after`, for the items that the sheet has
    without_records: list[str]  # the supplier's items that no sheet has named
    missed: list[str]  # regular sellers that its new periods leave out
    too_few: list[str]  # the sheet's other items that have a cost, but too few records to be added
    assumed: Stated  # for the new items
    prices: TakenPrices
    kept: Kept
    is_apart: bool  # its periods are not those of the sales that were kept before
    oversold: dict[str, float]  # by item: what sold beyond all the stock on record
    odd: list[tuple[str, date, float]]  # the sheet's figures that demand is not learned from

    @property
    def changes_anything(self) -> bool:
        return self.after != self.before or self.kept.is_news

    def along(self, encoding: str | None, renames: Mapping[str, str] | None = None) -> Along:
        """For the save of `after`. The sales join the records as they then are."""

        def keep(account: Account, over: Stored | None, saved: Stored) -> int:
            return keep_sales(
                self.reading, self.service, self.prices, account, over, saved
            ).entry.number

        return with_a_save(self.today, encoding, renames or {}, keep)


def read_service(text: str) -> float:
    """The share of demand to serve from stock.

    >>> read_service("97%"), read_service("0.9"), read_service("99,5")
    (0.97, 0.9, 0.995)
    """
    try:
        before, number, after = read_figure(text)
    except InputError:
        before = "?"
    else:
        percentage = number * 100 if number <= 1 and not after else number
    if before or after not in ("", "%") or not _LEAST_SERVICE <= percentage <= _MOST_SERVICE + 1e-9:
        raise InputError(f"{quoted(text)} is not a share from 50% to 99.99%: try 97%")
    return float(percentage / 100)


def usual_period(account: Account) -> Period | None:
    return period_of(periods) if (periods := account.dealings.periods) else None


def plan_learning(
    sales: Sales, account: Account, service: float | None, renames: Mapping[str, str] | None = None
) -> Learned:
    """With no `service`, the one that the records were last learned with stands.

    The sales are recorded on the account's shop, which is not to be saved.
    """
    profile, everything, today = account.profile, sales.profile, account.shop.today
    if not sales.matched:
        raise InputError(f"{sales.sheet.name}: ", _none_match(sales.unmatched, profile))
    service = service or account.dealings.service or DEFAULT_SERVICE
    if everything is not profile:
        account = account.shop.account(account.path, everything, renames)
    rows, known, history = range(len(everything.items)), len(profile.listed), None
    has_sales, before = bool(sales.by_label.sold.day.size), next(iter(kept_sales(account)), None)
    if days := [each.day for key in MEASURES if (each := getattr(sales.by_label, key)).day.size]:
        periods = periods_named(sales.by_label.period, days[0][0])
        is_apart = before is not None and before.periods != periods and before.tables.has_sales
        if before and is_apart and has_sales:
            with at(sales.sheet.name):
                _require_enough_to_go_by(sales, before)
        prices = taken_prices(sales, account, before)
        kept, inventory = keep_sales(sales, service, prices, account), Inventory(account)
        stocks = inventory.stocks()
        for each in inventory.sales_of(account):
            if each.periods == periods:
                history = history_for(everything, rows, each.tables, stocks, today)
    if history is None:
        raise InputError(
            f"{sales.sheet.name}: it has no sales or waste for a whole {sales.by_label.period} "
            f"before today, {today}. Check its dates, or give ",
            Option("today"),
            ".",
        )
    found = estimate(everything.supplier_of(rows), history, today, service)
    if not has_sales:  # a waste log sets only spoilage
        found = [replace(each, demand=None, safety=None) for each in found]
    listed: list[Stated] = []
    estimates, too_few = {}, []
    for row, (own, each) in enumerate(zip(everything.listed, found, strict=True)):
        if row >= known and not each.demand:
            too_few.append(each.item.name)
            continue
        if row in sales.matched:
            estimates[len(listed)] = each
        price = {"selling_price": prices.by_row[row]} if row in prices.by_row else {}
        listed.append({**own, **_as_stated(each), **price})
    added = [each.values for row, each in estimates.items() if row >= known]
    assumed = sales.assumed.items()
    unnamed = (row for row in range(known) if not (history.has_rows[row] or row in sales.matched))
    given = sales.by_label.sold.day, sales.by_label.wasted.day
    first = min((each.min() for each in given if each.size), default=math.inf)
    return Learned(
        reading=sales,
        trading=history.trading,
        today=today,
        service=service,
        before=profile,
        after=replace(profile, listed=tuple(listed)),
        estimates=estimates,
        without_records=[profile.items[row].name for row in unnamed],
        missed=[everything.items[row].name for row in _missed(history, sales, before)],
        too_few=too_few,
        assumed={key: value for key, value in assumed if any(key not in each for each in added)},
        prices=prices,
        kept=kept,
        is_apart=is_apart,
        oversold={
            x.name: s.oversold for x, s in zip(everything.items, stocks, strict=True) if s.oversold
        },
        odd=[
            (everything.items[row].name, date.fromordinal(day), units)
            for row, day, units in zip(*(part.tolist() for part in history.odd), strict=True)
            if row in sales.matched and day >= first
        ],
    )


def _require_enough_to_go_by(sales: Sales, kept: KeptSales) -> None:
    days, old, period = sales.by_label.sold.day, kept.tables, sales.by_label.period
    if days.max() - days.min() + period.days < LEAST_DAYS:
        raise InputError(
            f"its {period}s do not line up with the kept records, whose last {old.period} ends on "
            f"{old.last}. Export it as before, or with at least {LEAST_DAYS} days, "
            "to take their place."
        )


def _missed(history: History, sales: Sales, kept: KeptSales | None) -> list[int]:
    """A till leaves out what did not sell, but so does an export of only some of the goods."""
    if kept is None or not sales.by_label.sold.day.size:
        return []
    is_new = history.trading.edges[:-1] >= kept.tables.edges[-1]
    before = history.sold[~is_new & (history.trading.trade > 0)][-_REGULAR:]
    if not is_new.any() or len(before) < _REGULAR:
        return []
    return [
        row
        for row, sold in enumerate((before > 0).all(axis=0))
        if sold and row not in sales.matched
    ]


def _as_stated(found: Estimate) -> Stated:
    """With spoilage as the form shows it: a share lost a week, or a day where it is fast."""
    values: dict[str, object] = dict(found.values)
    if found.spoilage and (decay := found.spoilage.decay_rate):
        period, days = ("week", 7) if decay < DAYS_A_YEAR / 7 else ("day", 1)
        lost = -100 * math.expm1(-decay * days / DAYS_A_YEAR)
        text = f"{lost:.3g}% a {period}" if lost < 90 else f"{min(decay, LARGEST):.3g}"
        values["decay_rate"] = ITEM_FIELDS["decay_rate"].read(text, ".")
    return values


def _none_match(strangers: dict[str, str], profile: Profile) -> str:
    for name, fault in strangers.items():
        if fault:
            return f"{quoted(name)} cannot be added to {profile.name}: {fault}"
    names = ", ".join(map(quoted, list(strangers)[:_NAMES_SHOWN]))
    more = ", ..." if len(strangers) > _NAMES_SHOWN else ""
    return Message(
        f"{profile.name} has none of its items ({names}{more}). Give them the same names or "
        "codes. To add them, name what you pay for one: ",
        Option("column", field="unit_cost"),
        " or ",
        Option("value", field="unit_cost"),
        ".",
    )
