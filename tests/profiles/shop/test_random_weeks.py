"""Random weeks in a shop with two suppliers, beside a model that goes through every day.

The model keeps plain lists of what happened, and strikes out what is undone. It counts in whole
kilos and cents. Rice is sold by both suppliers, and keeps six days. Flour keeps.
"""

import tempfile
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from engine import Tier
from engine.credit import DueRule, Instalment
from engine.demand import Entries, Period, Records
from engine.demand.records import NO_ENTRIES
from profiles.errors import InputError
from profiles.library import Library
from profiles.shop import actions, entries, till, undoing
from profiles.shop.entries import Batch, Count
from profiles.shop.inventory import Inventory
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.products import TillLabel
from profiles.shop.sales import Table
from profiles.storage.profile_file import encode
from profiles.supplier.profile import Profile
from tests.creamery import MONDAY

GRAMS = {"kg": 1000, "500 g bag": 500, "g": 1}
CENTS_A_KG, FREIGHT_CENTS, LIVES, USUAL = (200, 350), 700, (6, 10_000), (2, 1)
HALVES = tuple(Instalment(0.5, DueRule(days)) for days in (10, 40))
TIERS = (Tier(0, 0, freight=FREIGHT_CENTS / 100, instalments=HALVES),)
SELLS = {"mill": (0, 1), "farm": (0,)}
ROWS, KILOS, ANY = st.sampled_from([0, 1]), st.integers(1, 40), st.integers(0, 50)
SUPPLIERS, AGO = st.sampled_from(list(SELLS)), st.sampled_from([0, 0, 0, 1, 2, 5, 130])
# So many other goods sell each day that no day is taken for a part day, or a day shut.
OTHER_GOODS = 10_000


@dataclass
class Delivery:
    supplier: str
    key: str
    day: object
    kilos: dict
    freight: int
    is_received: bool = False
    paid: list = field(default_factory=list)

    @property
    def owed(self):
        goods = sum(kilos * CENTS_A_KG[row] for row, kilos in self.kilos.items())
        return self.freight + goods - sum(self.paid)


class Model:
    """What the facts that stand come to."""

    def __init__(self, facts):
        self.deliveries, self.counts, self.waste, self.sales = {}, {}, [], {}
        for kind, *what in facts:
            getattr(self, f"_{kind}")(*what)

    def _count(self, row, day, closing, kilos):
        self.counts[row, day, closing] = kilos

    def _waste(self, row, day, kilos):
        self.waste.append((row, day, kilos))

    def _sell(self, day, kilos):
        self.sales[day] = kilos

    def _place(self, supplier, key, day, kilos):
        self.deliveries[key] = Delivery(supplier, key, day, dict(kilos), FREIGHT_CENTS)

    def _receive(self, key, day, short, rest):
        delivery = self.deliveries[key]
        delivery.day, delivery.is_received = day, True
        delivery.kilos[0] -= short
        if rest:
            self.deliveries[rest[0]] = Delivery(delivery.supplier, *rest, {0: short}, 0)

    def _move(self, key, day):
        self.deliveries[key].day = day

    def _cancel(self, key):
        del self.deliveries[key]

    def _pay(self, key, cents):
        self.deliveries[key].paid.append(cents)

    def was_shut(self, day):
        """Between two sheets, unless that weekday traded in both weeks before the gap."""
        if day in self.sales or not (self.sales and min(self.sales) < day < max(self.sales)):
            return False
        last = max(each for each in self.sales if each < day)
        alike = (last - timedelta(n) for n in range(14) if (n + (day - last).days) % 7 == 0)
        before = [each for each in alike if each >= min(self.sales)]
        return not before or not self.sales.keys() >= set(before)

    def shelf(self, row, today):
        """Each kilo is the day on which it expires."""
        came = [(each.day, each.kilos.get(row, 0)) for each in self.deliveries.values()]
        days = [day for day, _ in came] + [day for _, day, _ in self.counts]
        day, life, shelf, binned = min([today, *days]), timedelta(LIVES[row]), [], {}

        def counted(closing):
            if (kilos := self.counts.get((row, day, closing))) is None:
                return None
            lately = [(d, n) for d, n in came if day - 2 * life < d < day + timedelta(closing)]
            known = sorted((d + life for d, n in lately for _ in range(n)), reverse=True)[:kilos]
            known += (known[-1:] or [day + life]) * (kilos - len(known))
            binned.clear()
            return sorted(each if each > day else day + timedelta(1 + closing) for each in known)

        while True:
            if expired := sum(each <= day for each in shelf):
                shelf, binned = shelf[expired:], {day: expired}
            shelf = shelf if (count := counted(False)) is None else count
            shelf = sorted(shelf + [day + life] * sum(n for d, n in came if d == day))
            for kilos in (n for its, d, n in self.waste if (its, d) == (row, day)):
                for when in binned.keys() & {day, day - timedelta(1)}:
                    gone = min(binned[when], kilos)
                    binned[when], kilos = binned[when] - gone, kilos - gone
                shelf = shelf[kilos:]
            if day == today:
                return len(shelf if (count := counted(True)) is None else count)
            is_on_record = day in self.sales or self.was_shut(day)
            shelf = shelf[self.sales.get(day, (0, 0))[row] if is_on_record else USUAL[row] :]
            shelf = shelf if (count := counted(True)) is None else count
            day += timedelta(1)


class Shop(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch, self.today = tempfile.TemporaryDirectory(), MONDAY
        self.library = Library(Path(self.scratch.name))
        self.names, self.units = ["Rice", "Flour"], ["kg", "kg"]
        self.paths = {name: self.library.add(self.profile(name)).path for name in SELLS}
        self.facts, self.undone = {}, {}  # by entry; and the undo of each that is struck out
        self.count("mill", 1, 0, 0, False)

    def teardown(self):
        self.scratch.cleanup()

    def profile(self, supplier):
        rates = {"holding_cost": 1e-4, "capital_rate": 0.1, "earned_rate": 0.0, "decay_rate": 0.0}
        listed = []
        for row in SELLS[supplier]:
            is_mill = supplier == "mill"
            name, unit = (self.names[row], self.units[row]) if is_mill else ("Rice", "kg")
            own = {"name": name, "code": f"C{row}", "unit": unit, **rates}
            own["annual_demand"] = 365 * USUAL[row] * 1000 / GRAMS[unit]
            own["unit_cost"] = CENTS_A_KG[row] * GRAMS[unit] / 100_000
            listed.append(own | {"shelf_life_days": float(LIVES[row])})
        return Profile(supplier, TIERS, tuple(listed), delivery_cost=1.0)

    @property
    def model(self):
        return Model(fact for number, fact in self.facts.items() if number not in self.undone)

    @property
    def awaited(self):
        return [each for each in self.model.deliveries.values() if not each.is_received]

    def record(self, supplier, fact, action):
        with self.library.shop().recording_for(self.paths[supplier], self.today) as account:
            action(account)
        if account.shop.new:
            self.facts[account.shop.entries_so_far] = fact() if callable(fact) else fact

    def amount(self, supplier, row, day, kilos, **options):
        item = self.profile(supplier).items[row]
        return Count.of(item, day, [Batch(kilos * 1000 / GRAMS[item.unit])], **options)

    @rule(days=st.sampled_from([1, 1, 2, 3, 7, 70]))
    def wait(self, days):
        self.today += timedelta(days)

    @rule(supplier=SUPPLIERS, row=ROWS, kilos=KILOS, ago=AGO, closing=st.booleans())
    def count(self, supplier, row, kilos, ago, closing):
        day, row = self.today - timedelta(ago), row if supplier == "mill" else 0
        count = self.amount(supplier, row, day, kilos, closing=closing)
        fact = ("count", row, day, closing, kilos)
        self.record(supplier, fact, lambda account: actions.count(account, [count], False))

    @rule(row=ROWS, kilos=st.integers(1, 9), ago=AGO)
    def waste(self, row, kilos, ago):
        wasted = self.amount("mill", row, day := self.today - timedelta(ago), kilos)
        self.record("mill", ("waste", row, day, kilos), lambda a: actions.waste(a, [wasted]))

    @rule(kilos=st.tuples(st.integers(0, 12), st.integers(0, 12)), ago=AGO)
    def sell(self, kilos, ago):
        day = self.today - timedelta(ago + 1)

        def learn(account):
            shop, pairs = account.shop, zip(("RICE", "FLOUR"), account.products, strict=True)
            labels = [TillLabel(name, "", "", "kg", 1.0, product) for name, product in pairs]
            columns, sizes = till.columns_for(shop, [*labels, TillLabel("Tea")])
            units = np.array([*kilos, OTHER_GOODS], float)
            sold = Records(Period.DAY, Entries(np.arange(3), np.full(3, day.toordinal()), units))
            spoken_for = till.spoken_for(shop, columns, [account])
            sheet = Table.of(sold, {}, spoken_for, NO_ENTRIES, columns, sizes)
            till.keep(shop, entries.Learned((account.number,), "till", "day", day, day), sheet)

        self.record("mill", ("sell", day, kilos), learn)

    @rule(supplier=SUPPLIERS, ahead=st.integers(1, 6), kilos=st.tuples(KILOS, KILOS), exports=ANY)
    def place(self, supplier, ahead, kilos, exports):
        due, kilos, placed = (
            self.today + timedelta(ahead),
            dict(zip(SELLS[supplier], kilos, strict=False)),
            [],
        )

        def place(account):
            items = account.profile.items
            if account.book.placed_for(due):
                return
            lines = tuple(
                BookedLine.of(items[row], n * 1000 / GRAMS[items[row].unit], account.rows[row])
                for row, n in kilos.items()
            )
            for _ in range(exports % 3 + 1):
                number = account.book.number_for(due, supplier)
                order = BookedOrder(number, supplier, "", self.today, due, lines, TIERS, 1, False)
                actions.send(account, order)
            actions.place(account, order, account.book)
            placed.append(number)

        self.record(supplier, lambda: ("place", supplier, placed[0], due, kilos), place)

    def to_order(self, delivery, fact, action):
        def act(account):
            account.shop.reach(delivery.day)
            action(account, account.book.by_key[delivery.key])

        self.record(delivery.supplier, fact, act)

    @precondition(lambda self: self.awaited)
    @rule(which=ANY, short=st.integers(0, 9), wait=st.integers(0, 5), on_its_day=st.booleans())
    def receive(self, which, short, wait, on_its_day):
        delivery = self.awaited[which % len(self.awaited)]
        day = min(delivery.day, self.today) if on_its_day else self.today
        short = min(short, delivery.kilos[0] - 1)
        number, _, part = delivery.key.partition("/")
        rest = (f"{number}/{int(part or 1) + 1}", day + timedelta(wait)) if short and wait else None

        def receive(account, order):
            line = order.lines[0]
            got = {line: line.quantity - short * 1000 / GRAMS[line.unit]}
            actions.receive(account, [order], day, got, rest and rest[1])

        self.to_order(delivery, ("receive", delivery.key, day, short, rest), receive)

    @precondition(lambda self: self.awaited)
    @rule(which=ANY, ahead=st.integers(1, 6), is_cancelled=st.booleans())
    def delay_or_cancel(self, which, ahead, is_cancelled):
        delivery, day = self.awaited[which % len(self.awaited)], self.today + timedelta(ahead)
        if is_cancelled and not delivery.paid:
            self.to_order(delivery, ("cancel", delivery.key), actions.cancel)
        else:
            self.to_order(
                delivery, ("move", delivery.key, day), lambda a, o: actions.move(a, [o], day)
            )

    @rule(supplier=SUPPLIERS, which=ANY)
    def pay(self, supplier, which):
        paid = []

        def pay(account):
            if owed := account.book.owed(self.today):
                order = owed[which % len(owed)][0]
                paid.extend(actions.pay(account, [(order, order.bill(self.today).owed[0])]))

        self.record(
            supplier, lambda: ("pay", paid[0].key, round(100 * paid[0].paid[-1].amount)), pay
        )

    @rule(which=ANY)
    def undo_or_bring_back(self, which):
        number = list(self.facts)[-1 - which % len(self.facts)]
        try:
            with self.library.shop().recording(self.today) as shop:
                undoing.undo(shop, [self.undone.get(number, number)])
        except InputError as error:  # only what other entries rest on may be refused
            assert self.facts[number][0] in ("place", "receive", "cancel", "move", "pay"), error  # noqa: PT017
            return
        if self.undone.pop(number, None) is None:
            self.undone[number] = shop.entries_so_far

    @rule(row=ROWS, by_hand=st.booleans(), unit=st.sampled_from(list(GRAMS)))
    def rename_and_change_unit(self, row, by_hand, unit):
        stored, was = self.library.load(self.paths["mill"]), self.names[row]
        self.names[row], self.units[row] = f"{was}+", unit
        if by_hand:
            stored.path.write_bytes(encode(self.profile("mill")))
        else:
            self.library.save(self.profile("mill"), stored, {was: self.names[row]})

    @invariant()
    def the_shelf_and_the_bills_are_the_models(self):
        model = self.model
        for supplier, rows in SELLS.items():
            account = self.library.shop().read(self.today).account(self.paths[supplier])
            stocks = zip(rows, account.profile.items, Inventory(account).today, strict=True)
            for row, item, stock in stocks:
                coming = (
                    e.kilos.get(row, 0) for e in model.deliveries.values() if e.day > self.today
                )
                found = np.array([stock.on_hand, stock.on_order]) * GRAMS[item.unit] / 1000
                assert found == pytest.approx([model.shelf(row, self.today), sum(coming)], abs=1e-6)
            owed = {e.key: 0 for e in model.deliveries.values() if e.supplier == supplier}
            for order, payment in account.book.owed(self.today):
                owed[order.key] += round(100 * payment.amount)
            assert owed == {key: model.deliveries[key].owed for key in owed}


pytestmark = pytest.mark.usefixtures("early_openings")
TestShop = Shop.TestCase
TestShop.settings = settings(max_examples=20, stateful_step_count=40)
