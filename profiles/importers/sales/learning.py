"""What the shop learns from a sheet of records: for one supplier, or for all of them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

import numpy as np

from engine.demand import DEFAULT_SERVICE, Estimate, History, Period
from engine.demand.estimates import LEAST_DAYS
from engine.demand.tables import MEASURES
from profiles.errors import InputError, Option, at, first_few, quoted
from profiles.importers.sales.for_the_shop import keep_sales, taken_prices, till_prices
from profiles.importers.sales.reading import Sales, read_sales
from profiles.shop.dishes import Sold, sellable, sold_in, unmatched_labels
from profiles.shop.folder import with_a_save
from profiles.shop.inventory import Inventory
from profiles.shop.learning import Revision, both_versions, history_in, revise, stage
from profiles.shop.sales import Table, period_of, periods_named
from profiles.shop.sales_history import KeptSales, kept_sales
from profiles.shop.shop import Account, Goods, Shop
from profiles.shop.sources import missing_days
from profiles.shop.till import Kept, kept_hours
from profiles.storage.profile_file import Along, Stored
from profiles.supplier.profile import Profile
from profiles.tables.sheet import Sheet
from profiles.values.numbers import read_figure

_LEAST_SERVICE, _MOST_SERVICE = 50, 99.99
_NAMES_SHOWN = 5
_REGULAR = 14  # periods in a row with a sale
_A_WEEK = timedelta(7)
_FEW_SUPPLIERS = 4


class NoneMatch(InputError):
    """The sheet has none of this supplier's items, or the shop has no items."""


@dataclass(frozen=True)
class Learning:
    reading: Sales
    goods: Goods  # one supplier's, or the whole shop's
    history: History | None  # of those, with the sheet's records
    service: float
    revisions: list[Revision]
    under_cost: list[str]  # the items whose price was not taken, as it may be for another unit
    kept: Kept
    is_apart: bool  # its periods are not those of the sales that were kept before
    without_records: list[str]  # the items that no sheet has named
    missed: list[str]  # regular sellers that its new periods leave out
    uncovered: list[date]  # the days of trade since the last on record that no sheet has
    oversold: dict[str, float]  # by item: what sold beyond all the stock on record
    odd: list[tuple[str, date, float]]  # the sheet's figures that demand is not learned from
    matched: list[Sold]  # the sheet's labels that are a product or a dish
    unmatched: list[Sold]

    @property
    def today(self) -> date:
        return self.goods.shop.today

    @property
    def is_for_all(self) -> bool:
        return not isinstance(self.goods, Account)

    @property
    def estimates(self) -> list[Estimate]:
        return [each for revision in self.revisions for each in revision.estimates.values()]

    @property
    def is_daily(self) -> bool:
        return _is_daily(self.reading)

    @property
    def changes_anything(self) -> bool:
        return self.kept.is_news or any(each.after != each.before for each in self.revisions)

    def along(self, encoding: str | None, renames: Mapping[str, str] | None = None) -> Along:
        """For the save of one supplier's revision. The sales join the records as they then are."""
        (revision,) = self.revisions
        items = (revision.after.items[row] for row in revision.priced)
        prices = {item.name: item.selling_price or 0.0 for item in items}

        def keep(account: Account, over: Stored | None, saved: Stored) -> int:
            kept = keep_sales(self.reading, account, self.service, {account: prices}, [account])
            versions = both_versions(account, over.data, saved.data) if over else {}
            account.shop.sales.put_sheet(kept.entry.number, kept.sheet, versions)
            return kept.entry.number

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


def read_for(
    goods: Goods, sheet: Sheet, advance: Callable[[int], None] = lambda _rows_done: None
) -> Sales:
    """As one supplier's, or else as the whole shop's, with its dishes."""
    shop = goods.shop
    if isinstance(goods, Account):
        names = goods.profile
    elif any(account.products and not account.is_example for account in shop.all_accounts()):
        names = sellable(shop)
    else:
        text = "no supplier of yours has any items yet: import a price list, or give "
        raise NoneMatch(text, Option("supplier"), ".")
    usual = period_of(goods.periods) if goods.periods else None
    return read_sales(sheet, names, shop.today, advance, usual, partial(kept_hours, goods))


def plan_learning(
    sales: Sales, account: Account, service: float | None, renames: Mapping[str, str] | None = None
) -> Learning:
    """For one supplier, on a shop that is not to be saved: `Learning.along` is for that."""
    before = account.profile
    if sales.profile is not before:
        account = account.shop.account(account.path, sales.profile, renames)
    learned = _learned(sales, account, [account], service, before)
    account.shop.sales.forget()  # the save makes these tables again, and they may be large
    return learned


def learn_from_till(sales: Sales, shop: Shop, service: float | None) -> Learning:
    """For every supplier. It is all recorded on the shop, unless it changes nothing."""
    accounts = [account for account in shop.all_accounts() if not account.is_example]
    learned = _learned(sales, shop.all_goods(), accounts, service, None)
    number, versions = learned.kept.entry.number, dict[str, bytes]()
    for revision in learned.revisions:
        versions |= stage(revision, number)
    for account in accounts:
        shop.keep_book(account.path.name)
    shop.sales.put_sheet(number, learned.kept.sheet, versions)
    shop.is_unchanged = not learned.changes_anything
    return learned


def _learned(
    sales: Sales,
    goods: Goods,
    accounts: list[Account],
    service: float | None,
    before: Profile | None,
) -> Learning:
    """With no `service`, the one that the records were last learned with stands."""
    shop, sold = goods.shop, sales.by_label.sold.day
    days = np.concatenate([getattr(sales.by_label, key).day[:1] for key in MEASURES])
    if not days.size:
        raise _none_match(sales, before) if before and not sales.matched else _too_soon(sales, shop)
    services = (account.dealings.service for account in accounts)
    service = service or next(filter(None, services), DEFAULT_SERVICE)
    periods = periods_named(sales.by_label.period, days[0])
    earlier = next(iter(kept_sales(goods)), None)
    is_apart = earlier is not None and earlier.periods != periods and earlier.tables.has_sales
    if earlier and is_apart and sold.size:
        with at(sales.sheet.name):
            _require_enough_to_go_by(sales, earlier)
    is_latest = earlier is None or sold.max(initial=0) >= earlier.tables.edges[-2]
    offered, revised = till_prices(sales, goods), _to_revise(accounts, sales)
    prices = {each: taken_prices(offered, each, is_latest=is_latest) for each in accounts}
    kept = keep_sales(sales, goods, service, {a: n.by_name for a, n in prices.items()}, revised)
    fed = _products_fed(sales, goods, kept.sheet)
    if before and fed.isdisjoint(goods.products):
        raise _none_match(sales, before)
    history = history_in(goods, inventory := Inventory(goods), periods)
    if before and history is None:
        raise _too_soon(sales, shop)
    histories = {
        a: history if a is goods else history_in(a, inventory.part(a), periods) for a in revised
    }
    revisions = [
        revise(a, histories.get(a), service, fed, prices[a].by_name, before, bool(sold.size))
        for a in accounts
        if histories.get(a) or not fed.isdisjoint(a.products)
    ]
    rows = {product: row for row, product in reversed(list(enumerate(goods.products)))}
    names = {row: goods.profile.items[row].name for row in sorted(rows.values())}
    unfed = [row for row in names if goods.products[row] not in fed]
    regular = set(_regular_sellers(history, earlier) if sold.size else ())
    odd = zip(*(part.tolist() for part in history.odd), strict=True) if history else ()
    return Learning(
        reading=sales,
        goods=goods,
        history=history,
        service=service,
        revisions=revisions,
        under_cost=[name for each in prices.values() for name in each.under_cost],
        kept=kept,
        is_apart=is_apart,
        without_records=[names[row] for row in unfed if history and not history.has_rows[row]],
        missed=[names[row] for row in unfed if row in regular],
        uncovered=_uncovered(inventory, goods, earlier) if sold.size else [],
        oversold={x: units for row, x in names.items() if (units := inventory.today[row].oversold)},
        odd=[
            (names[row], date.fromordinal(day), units)
            for row, day, units in odd
            if row in names and goods.products[row] in fed and day >= kept.sheet.days[0]
        ],
        matched=sold_in(shop, [kept.sheet], lambda label: bool(shop.uses_of(label))),
        unmatched=unmatched_labels(shop, kept.sheet),
    )


def _products_fed(sales: Sales, goods: Goods, sheet: Table) -> set[int]:
    """Those that the sheet names, even in rows that cannot be read, and those of its dishes."""
    figures = (each for measure, each in sheet.figures.items() if measure != "trade")
    columns = np.flatnonzero(sum(np.isfinite(each).sum(axis=0) for each in figures)).tolist()
    named = {goods.by_name.get(sales.profile.items[place].name, -1) for place in sales.matched}
    return named.union(*(goods.shop.uses_of(goods.shop.catalogue.labels[n]) for n in columns))


def _uncovered(inventory: Inventory, goods: Goods, earlier: KeptSales | None) -> list[date]:
    if not (earlier and (kept := inventory.sales_of(goods)[0]).periods == earlier.periods):
        return []
    days = kept.everything.edges[0] + np.flatnonzero(missing_days(goods.shop, kept))
    found = map(date.fromordinal, days[days >= earlier.everything.edges[-1]].tolist())
    return [day for day in found if not goods.shop.ledger.is_shut_on(day)]


def _too_soon(sales: Sales, shop: Shop) -> InputError:
    return InputError(
        f"{sales.sheet.name}: it has no sales or waste for a whole {sales.by_label.period} before "
        f"today, {shop.today}. Check its dates, or give ",
        Option("today"),
        ".",
    )


def _is_daily(sales: Sales) -> bool:
    days = sales.by_label.sold.day
    return sales.by_label.period is Period.DAY and days.size > 0 and int(np.ptp(days)) < 7


def _to_revise(accounts: list[Account], sales: Sales) -> list[Account]:
    """Orders go by the sales themselves, and revising a supplier takes a plan of its own.

    So with many suppliers, a day's sheet revises only those that have waited longest.
    """
    if len(accounts) <= _FEW_SUPPLIERS or not _is_daily(sales):
        return accounts
    a_week_ago = accounts[0].shop.today - _A_WEEK
    due = sorted(
        (a for a in accounts if a.dealings.revised <= a_week_ago), key=lambda a: a.dealings.revised
    )
    return due[: math.ceil(len(accounts) / 10)]


def _require_enough_to_go_by(sales: Sales, kept: KeptSales) -> None:
    days, old, period = sales.by_label.sold.day, kept.tables, sales.by_label.period
    if days.max() - days.min() + period.days < LEAST_DAYS:
        raise InputError(
            f"its dates do not line up with the kept records, whose last {old.period} ends on "
            f"{old.last}. Export it as before, or with at least {LEAST_DAYS} days, "
            "to take their place."
        )


def _regular_sellers(history: History | None, kept: KeptSales | None) -> list[int]:
    """Before the sheet's new periods. An export of only some of the goods would leave them out."""
    if history is None or kept is None:
        return []
    is_new = history.trading.edges[:-1] >= kept.tables.edges[-1]
    before = history.sold[~is_new & (history.trading.trade > 0)][-_REGULAR:]
    is_telling = is_new.any() and len(before) == _REGULAR
    return np.flatnonzero((before > 0).all(axis=0) & is_telling).tolist()


def _none_match(sales: Sales, profile: Profile) -> NoneMatch:
    strangers, sheet = sales.unmatched, f"{sales.sheet.name}: "
    for name, fault in strangers.items():
        if fault:
            return NoneMatch(sheet, f"{quoted(name)} cannot be added to {profile.name}: {fault}")
    names = first_few(list(strangers), _NAMES_SHOWN)
    return NoneMatch(
        sheet,
        f"{profile.name} has none of its items ({names}). Give them the same names or "
        "codes. To add them, name what you pay for one: ",
        Option("column", field="unit_cost"),
        " or ",
        Option("value", field="unit_cost"),
        ".",
    )
