"""A supplier's records, set up and read through the shop's own actions."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from profiles.shop import actions, entries
from profiles.shop.entries import Batch, Count
from profiles.shop.folder import ShopFolder
from profiles.shop.planning import Planning
from tests.creamery import CREAMERY, MONDAY


def new_account(profile=CREAMERY, today=MONDAY):
    """In a shop with no records, and no files."""
    folder = Path("no-such-shop").resolve()
    return ShopFolder(folder).read(today).account(folder / "supplier.toml", profile)


class Records:
    def __init__(self, library, profile=CREAMERY, path=None):
        self.library, self.path = library, path or library.add(profile).path

    def account(self, today=MONDAY):
        return self.library.shop(self.path).read(today).account(self.path)

    def recording(self, today=MONDAY):
        return self.library.shop(self.path).recording_for(self.path, today)

    def read(self):
        return self.account().book

    def plan(self, today=MONDAY, **options):
        return Planning(self.account(today), **options).plan()

    def count(self, *units, day=MONDAY):
        """Of the first items."""
        with self.recording(day) as account:
            pairs = zip(account.profile.items, units, strict=False)
            actions.count(account, [Count.of(item, day, [Batch(n)]) for item, n in pairs])
        return self

    def next_order(self, **fixes):
        planned = self.plan(fixes=fixes)
        return planned.booked(planned.plan.next_order, self.path.stem)

    def place(self, *orders):
        with self.recording() as account:
            for order in orders:
                actions.place(account, order, account.book)
        return self

    def with_years_of_orders(self, years, *, is_paid, ending=1):
        """Two orders of every item a week, until so many orders ago, and a count today."""
        order = self.next_order()
        with self.recording() as account:
            for ago in range(ending + round(104 * years) - 1, ending - 1, -1):
                day = MONDAY - timedelta(round(3.5 * ago))
                old = replace(order, number=f"{day}", ordered=day, delivery=day)
                account.shop.record(entries.Placed(account.number, old), day)
                for pay_by, amount in old.agreed.payments if is_paid else ():
                    account.shop.record(entries.Paid(account.number, old.key, amount), pay_by)
        return self.count(*[20] * len(account.products))
