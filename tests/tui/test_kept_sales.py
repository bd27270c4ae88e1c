"""Sales that `learn` keeps, and what `order`, `stock` and `replay` make of them."""

import json
import shutil
import sys
from dataclasses import replace
from datetime import timedelta
from subprocess import check_output

import numpy as np
import pytest

from profiles.shop.sales_history import kept_sales
from tests.engine.demand.made_up import noisy
from tests.shops import Records
from tests.tui.records import DAYS, SUPPLIER, TODAY, by_day, install, write

HEADER = ["Date", "Item", "Qty"]
SOLD = noisy(20, 56, items=2, spread=0.4)
ROWS = [
    [day, name, n]
    for day, row in zip(DAYS, SOLD, strict=True)
    for name, n in zip(("Milk", "Rye loaf"), row, strict=True)
]
PRICED = (
    SUPPLIER.replace('["Mon"]', '"Mon-Sun"')
    .replace("format = 2", "format = 3")
    .replace("lead_time_days = 1", "lead_time_days = 1\nselling_price = 5\nshelf_life_days = 2")
)


class Buyer:
    def __init__(self, creditlot, library):
        self.creditlot, self.library = creditlot, library
        install(library)

    def priced(self):
        (self.library.folder / "acme.toml").write_text(PRICED)
        return self

    def run(self, *arguments, today=TODAY):
        return self.creditlot(*arguments, "--today", today)

    def learn(self, rows, *flags, header=HEADER, today=TODAY):
        return self.run("learn", write([header, *rows]), "--supplier", "acme", *flags, today=today)

    def json(self, *arguments, today=TODAY):
        return json.loads(self.run(*arguments, "--json", today=today).out)

    def count(self, units, today):
        rows = [["Item", "On hand"], ["Milk", units], ["Rye loaf", units]]
        assert self.run("stock", "acme", write(rows, "stock.csv"), today=today).code == 0

    @property
    def stored(self):
        return self.library.open("acme")

    @property
    def kept(self):
        return kept_sales(Records(self.library, path=self.stored.path).account(TODAY))

    @property
    def sold(self):
        return np.nansum(self.kept[0].tables.sold, axis=0).tolist()


@pytest.fixture
def buyer(creditlot, library):
    return Buyer(creditlot, library)


def test_days_learned_one_at_a_time_equal_days_learned_at_once(buyer):
    buyer.priced().learn(ROWS[-44:])
    at_once = buyer.json("order", "acme"), buyer.stored.profile
    shutil.rmtree(buyer.library.folder / ".creditlot")
    buyer.priced()
    for day in DAYS[-22:]:
        assert (
            buyer.learn([row for row in ROWS if row[0] == day], today=day + timedelta(1)).code == 0
        )
    assert (buyer.json("order", "acme"), buyer.stored.profile) == at_once
    assert at_once[0]["orders"][0]["lines"][0]["quantity"] > 15


def test_overlapping_files_never_count_twice_and_a_whole_day_replaces_its_part(buyer):
    buyer.learn(ROWS[:80])
    buyer.learn([*ROWS[60:-2], [DAYS[-1], "Milk", 3]], today=DAYS[-1])
    buyer.learn(ROWS[-4:])
    assert buyer.sold == SOLD.sum(axis=0).tolist()


def test_a_file_of_one_item_keeps_the_others(buyer):
    buyer.learn(by_day()[1:])
    assert (
        "changed 1 kept figure: Milk on 3 Jan 2027 from 20 to 25"
        in buyer.learn([[DAYS[-1], "Milk", 25]]).err
    )
    assert buyer.sold == [56 * 20 + 5, 56 * 4]
    buyer.learn([[day, "Milk", 10] for day in DAYS])
    assert buyer.sold == [56 * 10, 56 * 4]


def test_undoing_a_learn_takes_its_records_back(buyer):
    steady = buyer.json("order", "acme")
    buyer.learn(ROWS[:80])
    buyer.learn(ROWS[80:])
    assert buyer.run("profiles", "revert", "acme").code == 0
    assert buyer.sold == SOLD[:40].sum(axis=0).tolist()
    assert buyer.run("profiles", "revert", "acme").code == 0
    assert buyer.sold == SOLD.sum(axis=0).tolist()
    for _ in range(2):
        assert buyer.run("undo").code == 0
    assert (buyer.kept, buyer.json("order", "acme")) == ([], steady)


def test_records_follow_an_item_s_new_name_and_unit(buyer):
    buyer.learn(by_day()[1:])

    def restate(renames=None, **values):
        profile = buyer.stored.profile
        listed = (profile.listed[0], {**profile.listed[1], **values})
        buyer.library.save(replace(profile, listed=listed), buyer.stored, renames)

    restate(unit="kg")
    buyer.learn([[DAYS[-1], "Milk", 20], [DAYS[-1], "Rye loaf", 4]])
    restate({"Rye loaf": "Rye"}, name="Rye", unit="g")
    assert buyer.sold == [56 * 20, 56 * 4000]


def test_an_item_that_is_renamed_in_its_file_is_said_to_have_lost_its_records(buyer):
    buyer.learn(ROWS)
    assert "no longer among" not in " ".join(buyer.json("order", "acme")["warnings"])
    (path := buyer.stored.path).write_text(path.read_text().replace("Rye loaf", "Rye"))
    warnings = " ".join(buyer.json("order", "acme")["warnings"])
    assert "on record for Rye loaf, no longer among the items, and none for Rye." in warnings


def test_a_few_days_of_another_period_are_refused_and_more_take_the_records_place(buyer):
    buyer.learn([[day, "Milk", 140] for day in DAYS[::7]])
    run = buyer.learn(ROWS[-6:])
    assert (run.code, "do not line up" in run.err, buyer.sold) == (2, True, [8 * 140, 0])
    assert "takes their place" in buyer.learn(ROWS).err
    assert buyer.sold == SOLD.sum(axis=0).tolist()


def test_a_colleague_s_days_are_kept_too(buyer, monkeypatch):
    buyer.learn(by_day(days=DAYS[:-2])[1:])
    save = type(buyer.library).save

    def after_a_colleague(*given, **named):
        monkeypatch.setattr(type(buyer.library), "save", save)
        buyer.learn(by_day(days=DAYS[-2:-1])[1:])
        return save(*given, **named)

    monkeypatch.setattr(type(buyer.library), "save", after_a_colleague)
    buyer.learn(by_day(days=DAYS[-1:])[1:])
    assert buyer.sold == [56 * 20, 56 * 4]


@pytest.mark.parametrize("cut", [0, 40, -30])
def test_damaged_records_are_named_and_left_as_they_are(buyer, cut):
    buyer.learn(ROWS)
    path = buyer.library.folder / ".creditlot/shop/sales/day-2027.npz"
    path.write_bytes(damaged := path.read_bytes()[:cut])
    for run in (buyer.run("order", "acme"), buyer.learn(ROWS)):
        assert (run.code, "are damaged" in " ".join(run.err.split())) == (2, True)
    assert path.read_bytes() == damaged


def test_the_till_s_price_is_taken_and_followed_but_never_replaces_a_typed_one(buyer):
    def prices_after(price, days):
        run = buyer.learn(by_day(price, days=days)[1:], header=[*HEADER, "Unit price"])
        return [item.selling_price for item in buyer.stored.profile.items], run.out

    prices, said = prices_after(1.5, DAYS[:-2])
    assert (prices, "includes tax" in " ".join(said.split())) == ([1.5, None], True)
    assert prices_after(3, DAYS[-2:-1])[0] == [3, 3]
    profile = buyer.stored.profile
    typed = ({**profile.listed[0], "selling_price": 2.75}, profile.listed[1])
    buyer.library.save(replace(profile, listed=typed), buyer.stored)
    assert prices_after(4, DAYS[-1:])[0] == [2.75, 4]
    assert prices_after(2.5, DAYS[:20])[0] == [2.75, 4]


def test_the_service_is_kept(buyer):
    buyer.learn(ROWS[:-2], "--service", "90%")
    assert json.loads(buyer.learn(ROWS[-2:], "--json").out)["service"] == 0.9


def test_between_counts_stock_follows_the_real_sales(buyer):
    buyer.count(100, DAYS[-2])
    buyer.learn([*by_day(days=DAYS[:-2])[1:], [DAYS[-2], "Milk", 45], [DAYS[-1], "Milk", 30]])
    milk, rye = buyer.json("stock", "acme")["stock"]
    assert (milk["on_hand"], rye["on_hand"]) == pytest.approx((25, 98.4), abs=0.5)
    assert milk["counted"] == str(DAYS[-2])


def test_a_part_day_does_not_hold_the_stock_up(buyer):
    buyer.count(100, DAYS[-1])
    buyer.learn([*by_day(days=DAYS[:-1])[1:], [DAYS[-1], "Milk", 3]])
    milk, rye = buyer.json("stock", "acme")["stock"]
    assert (milk["on_hand"], rye["on_hand"]) == pytest.approx((79.7, 95.2), abs=0.1)  # with decay


def test_a_regular_seller_that_a_new_day_leaves_out_is_named(buyer):
    assert "no row for" not in buyer.learn(by_day(days=DAYS[:-1])[1:]).err
    assert "no row for Rye loaf: taken as none sold" in buyer.learn([[DAYS[-1], "Milk", 22]]).err
    assert "no row for" not in buyer.learn([[DAYS[-9], "Milk", 20]]).err


def test_with_no_stock_column_counts_and_receipts_show_that_it_sold_out(buyer):
    def milk_ordered(today, *flags):
        (order,) = buyer.json("order", "acme", "--days", 2, *flags, today=today)["orders"]
        return order["lines"][0]["quantity"]

    (buyer.library.folder / "acme.toml").write_text(
        PRICED.replace("life_days = 2", "life_days = 1")
    )
    buyer.learn(by_day(days=DAYS[:-14])[1:])
    came = {}
    for day in DAYS[-14:]:
        came[day + timedelta(1)] = milk_ordered(day, "--place", day + timedelta(1))
        sold = [[day, "Milk", came.get(day, 20)], [day, "Rye loaf", 4]]
        buyer.learn(sold, today=day + timedelta(1))
    assert came[DAYS[-13]] <= 21
    assert milk_ordered(TODAY) > 30


def test_a_replay_adds_up_and_says_who_wins(buyer):
    buyer.priced().learn(ROWS)
    found = buyer.json("replay", "acme", "--days", 10)
    assert (found["first_day"], found["last_day"]) == (str(DAYS[-10]), str(DAYS[-1]))
    assert found["possible_profit"] == pytest.approx(SOLD[-10:].sum(axis=0) @ [4, 3])
    for each in (found["creditlot"], found["par"]):
        parts = sum(each[key] for key in ("profit", "lost_margin", "waste", "other_costs"))
        assert parts == pytest.approx(found["possible_profit"], abs=0.03)
        assert 0.7 * parts < each["profit"] < parts
    assert found["ahead"] == pytest.approx(found["creditlot"]["profit"] - found["par"]["profit"])
    assert ("The par rule wins" in found["verdict"]) == (found["ahead"] < 0)
    assert found["verdict"] in " ".join(buyer.run("replay", "acme", "--days", 10).out.split())


def test_a_replay_says_what_it_lacks(buyer):
    def problem():
        run = buyer.run("replay", "acme")
        assert run.code == 2
        return " ".join(run.err.split())

    assert "no sales on record" in problem()
    buyer.learn(ROWS[-40:])
    assert "selling prices" in problem()
    assert "8 weeks of sales" in buyer.priced().run("replay", "acme").err


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("delivery_cost = 0.01", "delivery_cost = 900", "Even the best order loses"),
        ('code = "007"', "salvage_value = 4", "taken as only the cost back"),
        ('code = "007"', "max_order = 4", "over a third of the sales of Milk"),
        (
            "delivery_cost = 0.01",
            "delivery_cost = 1\nmin_order_value = 900",
            "because of the shelf life",
        ),
    ],
)
def test_what_an_order_cannot_do_is_said(buyer, old, new, warning):
    (buyer.library.folder / "acme.toml").write_text(PRICED.replace(old, new))
    buyer.learn(ROWS)
    assert warning in " ".join(buyer.json("order", "acme")["warnings"])


def test_a_line_cannot_be_set_for_an_item_that_is_not_ordered(buyer):
    (buyer.library.folder / "acme.toml").write_text(
        PRICED.replace('code = "007"', "active = false")
    )
    assert "make it active" in buyer.run("order", "acme", "--fix", "Milk=5").err


def test_an_item_that_was_counted_as_out_is_not_taken_for_dead(buyer):
    buyer.count(0, DAYS[-12])
    buyer.learn([row for row in ROWS if row[0] < DAYS[-12] or row[1] != "Milk"])
    assert buyer.stored.profile.items[0].annual_demand == pytest.approx(7300, rel=0.2)
    buyer.count(0, TODAY)
    assert buyer.json("order", "acme")["orders"][0]["lines"][0]["item"] == "Milk"


def test_days_in_no_file_are_named_until_the_stock_is_counted(buyer):
    def warnings():
        return " ".join(buyer.json("order", "acme")["warnings"])

    buyer.count(100, DAYS[-5])
    buyer.learn(ROWS[:-8] + ROWS[-2:])
    assert f"No sales are on record for {DAYS[-4]} and 2 days more" in warnings()
    buyer.count(100, TODAY)
    assert "No sales are on record" not in warnings()


def test_an_item_that_is_delivered_and_does_not_sell_is_dead_though_it_was_once_out(buyer):
    buyer.count(0, DAYS[-20])
    assert buyer.run("order", "acme", "--place", DAYS[-14], today=DAYS[-15]).code == 0
    buyer.learn([row for row in ROWS if row[0] < DAYS[-20] or row[1] != "Milk"])
    assert "does not buy Milk" in " ".join(buyer.json("order", "acme")["warnings"])


@pytest.mark.parametrize("command", ["learn", "order"])
def test_a_mornings_commands_import_nothing_slow_that_they_do_not_use(buyer, command):
    sheet = write([[*HEADER, "Closing stock"], *([*row, 3] for row in ROWS)])
    assert buyer.priced().run("learn", sheet, "--supplier", "acme").code == 0
    words = ["order"] if command == "order" else ["learn", sheet, "--supplier"]
    words += ["acme", "--today", TODAY, "--profiles", buyer.library.folder]
    script = "import sys, tui.cli as c; assert c.run(sys.argv[1:]) == 0; print(*sys.modules)"
    loaded = set(check_output([sys.executable, "-c", script, *map(str, words)], text=True).split())
    assert "engine.demand" in loaded
    assert not loaded & {"numpy.ma", "engine.item.steps", "textual", "xlsxwriter"}


def test_a_line_that_is_given_up_is_not_taken_as_sold_out_for_ever(buyer):
    buyer.priced().learn([row for row in ROWS if row[1] == "Milk" or row[0] < DAYS[14]])
    for day in DAYS[14:]:
        buyer.run("count", "Rye loaf=0", "--on", day)
    assert "does not buy Rye loaf" in " ".join(buyer.json("order", "acme")["warnings"])


def test_a_first_count_of_none_is_no_sell_out(buyer):
    buyer.priced().learn(ROWS)
    uncounted = buyer.json("order", "acme")["orders"]
    buyer.count(0, TODAY)
    assert buyer.json("order", "acme")["orders"] == uncounted
