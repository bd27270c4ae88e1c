"""An opening changes no answer: random years, read from it and from the journal's start."""

import random
import shutil
from dataclasses import replace
from datetime import timedelta

import pytest

from engine import Tier
from profiles.errors import InputError
from profiles.shop import actions, undoing
from profiles.shop.entries import Arrival, Batch, Count
from profiles.shop.inventory import Inventory
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.shop.tally import report_on
from profiles.supplier.profile import Profile
from tests.creamery import MONDAY
from tests.shops import Records

pytestmark = pytest.mark.usefixtures("early_openings")

RATES = {"holding_cost": 0.2, "capital_rate": 0.1, "earned_rate": 0.0, "decay_rate": 0.0}
GOODS = (
    {"name": "Milk", "unit": "l", "shelf_life_days": 9.0, "decay_rate": 3.0},
    {"name": "Beans", "unit": "can", "shelf_life_days": 100.0},
    {"name": "Rice", "unit": "kg"},
    {"name": "Napkins", "unit": "piece"},  # which no till sees
)
LISTED = tuple({**RATES, "unit_cost": 2.0, "annual_demand": 1095.0, **own} for own in GOODS)
ACME = Profile("Acme", (Tier(0, 30),), LISTED, delivery_cost=5.0)


class Shop:
    def __init__(self, library, creditlot, seed=0):
        self.records, self.creditlot, self.today = Records(library, ACME), creditlot, MONDAY
        self.library, self.rng, self.learned = library, random.Random(seed), MONDAY

    def run(self, *words):
        return self.creditlot(*words, "--today", self.today)

    def ago(self):
        return self.today - timedelta(self.rng.choice([0, 0, 0, 0, 1, 3, 60, 200]))

    def edit(self, row, **values):
        stored = self.library.load(self.records.path)
        listed = [
            {**own, **values} if n == row else own for n, own in enumerate(stored.profile.listed)
        ]
        self.library.save(replace(stored.profile, listed=tuple(listed)), stored)

    def count(self):
        rng, day = self.rng, self.ago()
        with self.records.recording(self.today) as account:
            batch = Batch(rng.randrange(300), rng.choice([None, None, day + timedelta(70)]))
            coming = rng.choice([None, None, (Arrival(40, day + timedelta(rng.randrange(50))),)])
            item, closing = rng.choice(account.profile.items), rng.random() < 0.3
            actions.count(account, [Count.of(item, day, [batch], coming, closing=closing)])

    def waste(self):
        self.run("waste", f"{self.rng.choice(GOODS)['name']}=3", "--on", self.ago())

    def place(self):
        due = self.today + timedelta(self.rng.randrange(1, 9))
        with self.records.recording(self.today) as account:
            lines = tuple(
                BookedLine.of(
                    replace(item, unit_cost=self.rng.randrange(1, 4)),
                    self.rng.randrange(1, 200),
                    row,
                )
                for item, row in zip(account.profile.items, account.rows, strict=True)
            )
            number = account.book.number_for(due, "acme")
            order = BookedOrder(number, "Acme", "", self.today, due, lines, ACME.tiers, 1, False)
            actions.place(account, order, account.book)

    def receive_or_pay(self):
        if orders := self.records.account(self.today).book.placed:
            words = self.rng.choice([["receive"], ["pay"], ["refund", "Beans=1"]])
            self.run(words[0], "acme", self.rng.choice(orders[-4:]).delivery, *words[1:])

    def learn(self, skipping=0.2):
        """Up to yesterday, with Sundays shut. The supplier's figures are put back."""
        days = [self.learned + timedelta(n) for n in range((self.today - self.learned).days)]
        waste = self.rng.choice(["", "", "1"])
        rows = [
            f"{day},{name},{self.rng.randrange(6)},{waste * (name == 'Milk')}"
            for day in days
            for name in ("Milk", "Beans", "Rice", "Curry")
            if day.weekday() < 6
        ]
        self.learned, before = self.today, self.library.load(self.records.path).data
        if rows and self.rng.random() >= skipping:
            sheet = "\n".join(["Date,Item,Qty,Waste", *rows]).encode()
            self.creditlot("learn", "-", "--today", self.today, stdin=sheet)
            self.records.path.write_bytes(before)

    def without_learning(self, *words):
        before = self.records.path.read_bytes()
        self.run(*words)
        self.records.path.write_bytes(before)

    def change_a_rule(self):
        rng = self.rng
        rng.choice(
            [
                lambda: self.edit(1, shelf_life_days=float(rng.randrange(30, 200))),
                lambda: self.edit(2, unit=rng.choice(["kg", "lb"])),
                lambda: self.edit(3, stocked_as=rng.choice(["Napkins", "Beans"])),
                lambda: self.without_learning(
                    "recipes", "set", "Curry", f"Rice={rng.randrange(1, 900)} g"
                ),
                lambda: self.without_learning("event", self.ago(), "--demand", "+50%"),
            ]
        )()

    def undo(self):
        entries = self.records.account(self.today).shop.entries_so_far
        self.without_learning("undo", self.rng.randint(1, entries or 1))

    def state(self, folder):
        shop = replace(self.library.shop(), path=folder)
        account = shop.read(self.today).account(folder / self.records.path.name)
        is_short, stocks = not account.shop.is_whole, Inventory(account).today
        report = report_on(shop, self.today, self.today - timedelta(20), None)
        shelf = [
            [*stock.lots, *stock.coming, stock.counted, stock.oversold, stock.use, *stock.signs]
            for stock in stocks
        ]
        owed = [payment for _, payment in account.book.owed(self.today)]
        return is_short, rounded([shelf, owed, report])

    def is_as_if_read_whole(self):
        whole = self.library.folder.with_name("whole")
        shutil.rmtree(whole, ignore_errors=True)
        shutil.copytree(self.library.folder, whole, ignore=shutil.ignore_patterns("opening*"))
        (is_short, state), (_, wanted) = self.state(self.library.folder), self.state(whole)
        assert state == wanted
        return is_short


def rounded(value):
    if isinstance(value, list | tuple):
        return list(map(rounded, value))
    return round(value + 1e-7, 4) if isinstance(value, float) else value


@pytest.mark.parametrize("seed", range(6))
def test_random_years_are_the_same_from_an_opening_as_from_the_start(library, creditlot, seed):
    shop, were_short = Shop(library, creditlot, seed), 0
    steps = [shop.count, shop.waste, shop.place, shop.receive_or_pay, shop.learn] * 2
    for _ in range(50):
        shop.today += timedelta(shop.rng.choice([0, 1, 2, 7, 20, 50]))
        try:
            shop.rng.choice([*steps, shop.change_a_rule, shop.undo])()
        except InputError:
            continue
        were_short += shop.is_as_if_read_whole()
    assert were_short > 25


@pytest.fixture
def shop(library, creditlot):
    """Counted in January, with sales and an opening by June."""
    shop = Shop(library, creditlot)
    shop.run("count", "Milk=50", "Beans=900", "Rice=1000", "Napkins=700")
    shop.today += timedelta(150)
    shop.learn(skipping=0)
    return shop


@pytest.mark.parametrize(
    "change",
    [
        lambda shop: shop.edit(1, shelf_life_days=400.0),
        lambda shop: shop.edit(2, decay_rate=0.5),
        lambda shop: shop.edit(3, annual_demand=1100.0),
        lambda shop: shop.run("recipes", "set", "Curry", "Rice=500 g"),
    ],
)
def test_what_is_carried_follows_a_change_to_what_it_was_worked_out_from(shop, change):
    before = shop.state(shop.library.folder)
    change(shop)
    assert before != shop.state(shop.library.folder)
    assert shop.is_as_if_read_whole()


def test_sales_of_over_two_years_ago_still_come_off_a_count_before_them(library, creditlot):
    shop = Shop(library, creditlot)
    shop.run("count", "Rice=9000")
    shop.today += timedelta(1500)
    rows = (f"{MONDAY + timedelta(n)},Rice,{1 if n < 700 else 5}" for n in range(1500))
    creditlot(
        "learn", "-", "--today", shop.today, stdin="\n".join(["Date,Item,Qty", *rows]).encode()
    )
    assert Inventory(shop.records.account(shop.today)).today[2].on_hand == 9000 - 700 - 5 * 800
    assert shop.is_as_if_read_whole()


def test_the_journal_is_read_only_from_as_far_back_as_is_needed(library, creditlot):
    shop = Shop(library, creditlot)
    for _ in range(100):
        shop.today += timedelta(14)
        shop.run("count", "Milk=5", "Beans=9", "Rice=10", "Napkins=7")
    openings = shop.records.account(shop.today).shop.journal.openings()
    assert len(openings) == len(list(library.folder.glob(".creditlot/shop/openings/*"))) < 13
    for ago in (40, 100, 500):
        (read := shop.records.account(shop.today).shop).reach(shop.today - timedelta(ago))
        assert ago <= (shop.today - read.ledger.since).days <= 2 * ago
    with library.shop().recording(shop.today) as read:
        undoing.undo(read, [97])
    assert 90 < read.opening.entries < 97


def test_a_broken_recipe_does_not_stop_a_change_that_would_renew_the_opening(shop):
    shop.place()
    (shop.library.folder / "shop").mkdir()
    (shop.library.folder / "shop" / "recipes.toml").write_text("dishes = 3")
    shop.today += timedelta(30)
    assert shop.run("pay", "acme", "--until", shop.today + timedelta(30)).code == 0
    assert shop.records.account(shop.today).book.owed(shop.today) == []
