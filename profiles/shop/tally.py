"""A report's rows, added up from the entries that stand.

A delivery and its bill belong to the day that it came, and a credit note or a count to its own.
Money is as billed, without tax and deposits, and no currency is converted.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from math import fsum

import numpy as np

from engine.money import decimals_of, to_coin
from profiles.shop.folder import ShopFolder
from profiles.shop.inventory import Inventory
from profiles.shop.orders import BookedOrder
from profiles.shop.products import Measured, units_now
from profiles.shop.report import ItemRow, Report, SupplierRow, WeekRow, checked_period
from profiles.shop.shop import Shop


def report_on(folder: ShopFolder, today: date, first: date | None, last: date | None) -> Report:
    (first, last), shop = checked_period(today, first, last), folder.read(today)
    for problem in shop.problems.values():
        raise problem
    return _Tally(shop, first, last).report()


@dataclass
class _Product:
    name: str
    like: Measured
    currency: str
    list_price: float  # as it was first ordered, or else as it is listed
    prices: list[tuple[date, float]] = field(default_factory=list)  # as billed, by day
    bought: float = 0.0
    sold: float = 0.0
    wasted: list[tuple[date, float]] = field(default_factory=list)
    missing: list[tuple[date, float]] = field(default_factory=list)
    estimated: list[float] = field(default_factory=list)

    def price_on(self, day: date) -> float | None:
        known = bisect_right(self.prices, day, key=lambda each: each[0])
        return self.prices[known - 1][1] if known else None

    def valued(self, amounts: Iterable[tuple[date, float]]) -> Iterator[tuple[date, float]]:
        for day, units in amounts:
            price = self.price_on(day) or self.list_price
            yield day, to_coin(units * price, decimals_of(self.currency))


class _Tally:
    def __init__(self, shop: Shop, first: date, last: date) -> None:
        self._shop, self._first, self._last = shop, first, last
        self._goods = shop.all_goods()
        self._inventory = Inventory(self._goods, first - timedelta(first > date.min))
        self._stocks = self._inventory.on(
            last
        )  # first, as it reads the journal from far enough back
        self._products: dict[int, _Product] = {}
        sellers = shop.sellers()
        for number, item in zip(self._goods.products, self._goods.profile.items, strict=True):
            if number not in self._products:
                currency = sellers[number][0].profile.currency.strip()
                self._products[number] = _Product(item.name, item, currency, item.unit_cost)
        # By currency and week: what was spent, wasted and unexplained.
        self._weeks = defaultdict[tuple[str, date], list[float]](lambda: [0.0, 0.0, 0.0])

    def report(self) -> Report:
        names = {account.number: account.profile.name for account in self._shop.accounts.values()}
        orders = [
            (supplier, order)
            for supplier, dealings in self._shop.ledger.suppliers.items()
            for order in dealings.orders.values()
            if not order.cancelled and order.arrival <= self._last
        ]
        orders.sort(key=lambda pair: (pair[1].arrival, pair[1].ordered))
        self._add_purchases()
        by_supplier = defaultdict(list)
        for supplier, order in orders:
            self._take_off_returns(supplier, order)
            name = names.setdefault(supplier, order.supplier)
            by_supplier[supplier, name, order.currency.strip()].append(order)
        self._add_the_shelf()
        suppliers = [self._supplier(*key[1:], its) for key, its in by_supplier.items()]
        items = [row for product in self._products.values() if (row := self._item(product))]
        return Report(
            self._first,
            self._last,
            sorted(filter(None, suppliers), key=lambda row: (-row.spend, row.supplier)),
            sorted(items, key=lambda row: (-row.lost, -row.unexplained, row.item)),
            list(self._week_rows()),
            sum(self._holds(order.arrival) and not order.received for _, order in orders),
        )

    def _holds(self, day: date) -> bool:
        return self._first <= day <= self._last

    def _add_purchases(self) -> None:
        """They come by their day, so a product's currency is that of its last."""
        for day, _, supplier, currency, list_price, line in self._shop.ledger.prices_paid():
            if day > self._last:
                break
            number = self._shop.product_of(supplier, line)
            if number not in self._products:  # nobody lists it any more
                self._products[number] = _Product(line.item, line, currency, line.unit_cost)
            product = self._products[number]
            if size := units_now(line, product.like):
                if currency != product.currency:
                    product.currency, product.prices = currency, []
                if line.unit_cost:  # free goods say nothing of its price
                    if not product.prices:
                        product.list_price = list_price / size
                    product.prices.append((day, line.unit_cost / size))
                product.bought += line.quantity * size * self._holds(day)

    def _take_off_returns(self, supplier: int, order: BookedOrder) -> None:
        for day, line in order.returns():
            product = self._products[self._shop.product_of(supplier, line)]
            product.bought -= (
                line.quantity * (units_now(line, product.like) or 0) * self._holds(day)
            )

    def _add_the_shelf(self) -> None:
        shop, inventory = self._shop, self._inventory
        for day, amount, _ in shop.ledger.waste:
            if (
                self._holds(day)
                and (number := shop.catalogue.whole(amount.product)) not in inventory.pasts
            ):
                product = self._products.setdefault(number, _Product(amount.item, amount, "", 0.0))
                product.wasted.append((day, amount.figure * (units_now(amount, product.like) or 0)))
        pairs = zip(self._goods.products, self._stocks, strict=True)
        for number, stock in dict(reversed(list(pairs))).items():  # as under its first name
            for ordinal, units, is_estimate in stock.gaps:
                if self._holds(when := date.fromordinal(ordinal)) and is_estimate:
                    self._products[number].estimated.append(units)
                elif self._holds(when):
                    self._products[number].missing.append((when, units))
        days = np.arange(self._first.toordinal(), self._last.toordinal() + 1)
        sales = {each: inventory.sales_of(each, days[0]) for each in shop.accounts.values()}
        for number, (account, row) in shop.sellers().items():
            product, has_sales = self._products[number], np.zeros(len(days), bool)
            for kept in sales[account]:
                # A week's total is spread evenly over its days.
                tables = kept.everything
                periods = np.searchsorted(tables.edges, days, "right") - 1
                is_kept = (periods >= 0) & (days < tables.edges[-1])
                share = is_kept / np.diff(tables.edges)[periods := periods * is_kept]
                sold = tables.sold[periods, row] * share
                product.sold += float(np.nansum(sold[~has_sales]))
                has_sales |= is_kept & ~np.isnan(sold)
            wasted = (
                (date.fromordinal(day), n) for day, n in inventory.pasts[number].waste.items()
            )
            product.wasted += (each for each in wasted if self._holds(each[0]))

    def _supplier(self, name: str, currency: str, orders: list[BookedOrder]) -> SupplierRow | None:
        today, decimals = self._shop.today, decimals_of(currency)
        bills = {order: order.bill(today) for order in orders if self._holds(order.arrival)}
        notes = (
            credit for order in orders if order.refunds for credit in order.bill(today).credits
        )
        credited = [(each.refund.day, -each.net) for each in notes if self._holds(each.refund.day)]
        billed = [(order.arrival, bill.invoice.total) for order, bill in bills.items()]
        if not (billed or credited):
            return None
        firsts = [order for order in bills if order.part == 1]
        total, days, least, taken, missed = (
            fsum(b.total for b in bills.values()),
            0.0,
            0.0,
            0.0,
            0.0,
        )
        for order, bill in bills.items():
            plain = replace(order, tier=1).payments(bill.total)
            days += fsum(n * (day - order.arrival).days for day, n in bill.payments)
            least += fsum(n * (day - order.arrival).days for day, n in plain)
            if order.pay_early and not bill.at_stake:  # on the goods that were kept
                kept = replace(order, lines=tuple(order.kept(order.refunds))).invoice.early_discount
                taken += kept if bill.invoice.early_discount else 0.0
                missed += 0.0 if bill.invoice.early_discount else kept
        return SupplierRow(
            name,
            currency,
            self._by_week(currency, 0, billed + credited),
            to_coin(-fsum(net for _, net in credited), decimals),
            len(firsts),
            _mean([order.arrival <= (*order.moved_from, order.delivery)[0] for order in firsts]),
            _mean([not order.is_short for order in firsts]),
            days / total if total else None,
            (days - least) / total if total else None,
            to_coin(taken, decimals),
            to_coin(missed, decimals),
        )

    def _item(self, product: _Product) -> ItemRow | None:
        wasted, missing = (fsum(n for _, n in each) for each in (product.wasted, product.missing))
        units = product.bought, product.sold, wasted, missing + fsum(product.estimated)
        if not (any(units) or product.missing):
            return None
        bought, sold, wasted, unexplained = (round(each, 6) + 0.0 for each in units)
        before = product.price_on(self._first - timedelta(1)) or product.list_price
        price = product.price_on(self._last)
        return ItemRow(
            *(product.name, product.like.unit, product.currency, bought, sold, wasted),
            self._by_week(product.currency, 1, product.valued(product.wasted)),
            unexplained,
            self._by_week(product.currency, 2, product.valued(product.missing)),
            bool(product.estimated),
            price,
            round(price / before - 1, 12) if price and before else None,
        )

    def _by_week(self, currency: str, column: int, amounts: Iterable[tuple[date, float]]) -> float:
        """It adds them to their weeks, and gives their sum."""
        total = 0.0
        for day, amount in amounts:
            self._weeks[currency, self._week_of(day)][column] += amount
            total += amount
        return to_coin(total, decimals_of(currency))

    def _week_of(self, day: date) -> date:
        return max(day - timedelta(day.weekday()), self._first)

    def _week_rows(self) -> Iterator[WeekRow]:
        days = (self._first + timedelta(n) for n in range((self._last - self._first).days + 1))
        weeks = sorted(set(map(self._week_of, days)))
        for currency in sorted({currency for currency, _ in self._weeks}):
            for week in weeks:
                sums = (to_coin(n, decimals_of(currency)) for n in self._weeks[currency, week])
                yield WeekRow(week, currency, *sums)


def _mean(marks: list[bool]) -> float | None:
    return sum(marks) / len(marks) if marks else None
