"""An order book through a week of counts, exports, receipts and payments. Day 4 is a Monday."""

import io
import json
import shlex
import shutil
import sys
from datetime import date, timedelta

import pytest

from engine import Tier
from profiles.shop import agenda_cache
from profiles.shop.agenda import agenda_of
from profiles.shop.orders import BookedLine, BookedOrder
from profiles.storage.disk.locations import state_folder
from tests.cases import DATA

PLACE = "order acme --stock mon.csv --place 2027-01-07"  # 102 Milk and 100 Rice, for $504


class Shop:
    def __init__(self, creditlot, library):
        self._creditlot, self.library = creditlot, library
        self.profile = library.folder / "acme.toml"

    def __call__(self, day, command, code=0):
        today = date(2026, 12, 31) + timedelta(day)
        outcome = self._creditlot(*shlex.split(command), "--today", today)
        assert outcome.code == code, outcome.err
        return " ".join(f"{outcome.out} {outcome.err}".split())

    def json(self, day, command):
        today = date(2026, 12, 31) + timedelta(day)
        outcome = self._creditlot(*shlex.split(command), "--today", today, "--json")
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    def stock(self, day, key="on_hand", sheet=""):
        return [round(row[key], 6) for row in self.json(day, f"stock acme {sheet}")["stock"]]

    def bills(self, day, key="bills"):
        bills = self.json(day, "due")[key]
        return [(bill["pay_by"][5:], bill["amount"]) for bill in bills if bill["placed"]]

    def edit(self, old, new):
        text = self.profile.read_text()
        assert old in text
        self.profile.write_text(text.replace(old, new, 1))


@pytest.fixture
def shop(creditlot, library, tmp_path):
    shutil.copytree(DATA / "book", tmp_path, dirs_exist_ok=True)
    library.folder.mkdir()
    shutil.move(tmp_path / "acme.toml", library.folder)
    return Shop(creditlot, library)


@pytest.fixture
def placed(shop):
    assert "Pay $504.00" in shop(4, PLACE)
    return shop


@pytest.fixture
def typing(monkeypatch):
    """Answers, as if at a terminal."""

    def answer(text):
        keys = io.StringIO(text)
        monkeypatch.setattr("tui.cli.commands.stock.can_ask", bool)
        monkeypatch.setattr("tui.cli.commands.order.can_ask", bool)
        monkeypatch.setattr("tui.cli.commands.receive.can_ask", bool)
        monkeypatch.setattr(
            "tui.cli.doubts.sys", type("", (), {"stdin": keys, "stderr": sys.stderr})
        )

    return answer


def test_a_newer_count_outlasts_an_order_that_is_placed_with_an_earlier_day(shop):
    shop(5, "stock acme tue.csv")
    assert "Pay $504.00" in shop(4, PLACE)
    assert shop.stock(5) == [5, 5]


@pytest.mark.parametrize("day", [4, 5, 8])
def test_what_was_exported_is_what_gets_placed(shop, day):
    shop(4, "stock acme mon.csv")
    shop(4, "order acme -o po.txt")
    assert "is not placed yet" in shop(5, "stock acme tue.csv")
    shop(5, "stock acme tue-milk.csv")
    shop(day, "order acme --place 2027-01-07")
    (order,) = shop.json(day, "stock acme")["orders"]
    assert (order["number"], order["invoice_total"]) == ("ACME-20270107", 504)
    assert order["ordered"] == "2027-01-04"


@pytest.mark.parametrize("otherwise", ["--replan", "--fix Milk=60"])
def test_another_order_for_the_day_takes_another_number(shop, otherwise):
    shop(4, "stock acme mon.csv")
    for _ in range(2):
        assert "ACME-20270107 to po.txt" in shop(4, "order acme -o po.txt")
    shop(5, "stock acme tue.csv")
    assert "ACME-20270107-2 replaces ACME-20270107:" in shop(
        5, "order acme --fix Rice=50 -o po.txt"
    )
    assert "It is ACME-20270107-3." in shop(5, f"order acme --place 2027-01-07 {otherwise}")


def test_a_file_that_cannot_be_written_is_not_kept_as_sent(shop):
    shop(4, "order acme -o missing/po.txt", code=2)
    assert not shop.library.has_book(shop.profile)


def test_a_cancelled_order_is_no_longer_expected_and_can_be_brought_back(placed):
    placed(8, "stock acme fri2.csv")
    assert placed.stock(8, "on_order", "--cancel 2027-01-07") == [0, 0]
    assert placed.json(8, "order acme")["orders"][0]["delivery"] == "2027-01-11"
    placed(8, "stock acme --cancel 2027-01-07 --undo")
    assert (placed.stock(8, "on_order"), placed.bills(8)) == ([102, 100], [("01-21", 504)])


def test_goods_that_a_sheet_showed_as_on_order_are_received_once(placed):
    placed(8, "stock acme fri2.csv")
    placed(9, "receive acme 2027-01-07")
    assert (placed.stock(9), placed.stock(9, "on_order")) == ([102, 100], [0, 0])
    assert placed.stock(10, "on_order", "re.csv") == [0, 0]


def test_an_item_that_is_renamed_in_its_file_is_on_order_once(placed):
    placed.edit('"Milk"', '"Whole milk"')
    assert placed.stock(5, "on_order", "onorder.csv") == [102, 100]
    assert "Whole milk 96 of 102" in placed(7, "receive acme 2027-01-07 --got M1=96")


def test_a_renamed_item_keeps_its_expiry_date(shop):
    shop(4, "stock acme exp.csv")
    shop.edit('"Milk"', '"Whole milk"')
    assert shop.json(5, "stock acme re.csv")["stock"][0]["runs_out"] == "2027-01-08"


def test_an_order_follows_its_items_new_unit(placed):
    placed.edit('"kg"', '"500 g bag"')
    assert placed.stock(5, "on_order", "u.csv")[1] == 200
    placed(7, "receive acme 2027-01-07 --got Rice=180")
    assert placed.bills(7) == [("01-21", 474)]


def test_bottles_become_cases_by_the_pack_that_they_came_in(placed):
    placed(5, "profiles import to-cases.csv --supplier acme")
    assert placed.stock(5, "on_order")[0] == 17
    assert placed.stock(4)[0] == pytest.approx(40 / 6)


def test_a_count_too_low_for_a_delivery_asks_until_it_is_answered(placed):
    said = placed(8, "stock acme fri.csv")
    assert "Did the order for Thu 7 Jan come?" in said
    assert "creditlot receive acme 2027-01-07 --late DATE" in said
    assert "Did the order for 2027-01-07 come?" in placed.json(9, "order acme")["warnings"][1]
    assert "Did the order" in placed(9, "stock acme fri.csv")
    assert "is due Mon 11 Jan" in placed(9, "receive acme 2027-01-07 --late 2027-01-11")
    assert "Did the order" not in placed(9, "stock acme")
    assert (placed.stock(9, "on_order"), placed.bills(9)) == ([102, 100], [("01-25", 504)])
    placed(9, "receive acme 2027-01-11 --undo")
    assert placed.bills(9) == [("01-21", 504)]


@pytest.mark.parametrize(
    ("keys", "on_order", "bills"),
    [
        ("n\nsoon\n11 Jan\n", [102, 100], [("01-25", 504)]),
        ("c\n", [0, 0], []),
        ("y\n", [0, 0], [("01-21", 504)]),
    ],
)
def test_at_a_terminal_the_answer_is_recorded(placed, typing, keys, on_order, bills):
    typing(keys)
    assert "taken as come" not in placed(8, "order acme --stock fri.csv")
    assert (placed.stock(8, "on_order", "fri.csv"), placed.bills(8)) == (on_order, bills)


def test_a_count_that_agrees_with_the_deliveries_asks_nothing(placed):
    assert "?" not in placed(7, "stock acme tue.csv") + placed(8, "stock acme thu.csv")


def test_a_count_that_may_hold_todays_delivery_says_how_to_say_so(placed, typing):
    said = placed(7, "stock acme thu.csv")
    assert "was added to that day's count" in said
    assert "--after-delivery" in said
    assert placed.stock(7) == [214, 210]
    typing("y\n")
    placed(7, "stock acme thu.csv")
    assert placed.stock(7) == [112, 110]
    assert placed.stock(7, sheet="thu.csv --before-delivery") == [214, 210]
    assert placed.stock(7, sheet="thu.csv --after-delivery") == [112, 110]


@pytest.mark.parametrize(("sheet", "on_hand"), [("thu.csv", [112, 110]), ("tue.csv", [107, 105])])
def test_a_count_after_todays_receipt_holds_it_if_it_is_high_enough(placed, sheet, on_hand):
    placed(7, "receive acme 2027-01-07")
    assert placed.stock(7, sheet=sheet) == on_hand


def test_receiving_what_a_count_has_shown_does_not_add_it_again(placed):
    placed(8, "stock acme thu.csv")
    assert "holds it already" in placed(9, "receive acme 2027-01-07")
    assert placed.stock(9) == [102, 100]


def test_an_older_count_is_called_older(shop):
    shop(5, "stock acme tue.csv")
    said = shop(5, "stock acme past.csv")
    assert ("is older" in said, "recorded" in said, shop.stock(5)) == (True, False, [5, 5])


def test_a_count_with_no_dates_is_the_latest_deliveries(placed):
    assert placed.json(17, "stock acme re.csv")["stock"][0]["runs_out"] == "2027-01-19"


def test_a_short_delivery_is_billed_as_it_came_and_the_rest_has_its_own_bill(placed):
    placed.edit("credit_days = 14", "credit_days = 20")  # too late for this order
    said = placed(8, "receive acme 2027-01-07 --got 'Milk=10 cases' --rest 2027-01-11")
    assert "Milk 60 of 102. The rest is due Mon 11 Jan. Pay $420.00 by Fri 22 Jan." in said
    assert (placed.stock(8), placed.stock(8, "on_order")) == ([60, 100], [42, 0])
    assert "was received on 2027-01-08" in placed(8, "receive acme 2027-01-07", code=2)
    (rest,) = placed.json(12, "receive acme 2027-01-11")["orders"]
    assert (rest["part"], rest["received"]) == (2, "2027-01-12")
    assert placed.bills(12) == [("01-22", 420), ("01-26", 84)]
    assert "undo that first" in placed(12, "receive acme 2027-01-07 --undo", code=2)
    placed(12, "receive acme 2027-01-11 --undo")
    placed(12, "receive acme 2027-01-07 --undo")
    assert placed.bills(12) == [("01-21", 504)]


def test_a_backorder_comes_with_the_next_order_and_pays_no_second_freight(shop):
    shop.edit("credit_days = 14", "credit_days = 14\nfreight = 10")
    shop(4, f"{PLACE} --fix Milk=60 --fix Rice=100")
    shop(7, "receive acme 2027-01-07 --got Milk=36 --rest 2027-01-11")
    shop(7, "order acme --fix Milk=30 --fix Rice=0 --place 2027-01-14")
    shop(7, "receive acme 2027-01-14 --late 2027-01-11")
    shop(11, "receive acme 2027-01-11 --got Milk=48")
    assert shop.bills(11) == [("01-21", 382), ("01-25", 48), ("01-25", 58)]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("receive acme 2027-01-08", "the latest are for 2027-01-07"),
        ("receive acme soon", "soon"),
        ("receive acme 2027-01-07 --got Tea=1", "no item"),
        ("receive acme 2027-01-07 --got Milk=-1", "--got Milk=-1"),
        ("receive acme 2027-01-07 --got Milk=0 --got Rice=0", "move it, or cancel it"),
        ("receive acme 2027-01-07 --rest 2027-01-11", "nothing of ACME-20270107 is missing"),
        ("receive acme 2027-01-07 --got Milk=6 --rest 2027-01-05", "cannot come on 2027-01-05"),
        ("receive acme 2027-01-07 --late 2026-01-11", "was ordered on 2027-01-04"),
        ("receive acme 2027-01-07 --late 2027-01-11 --got Milk=6", "stand alone"),
        ("receive acme 2027-01-07 --on 2027-01-08", "after today"),
        ("receive acme 2027-01-07 --undo", "nothing to undo"),
        ("receive acme 2027-01-07 --late 2027-01-11 --invoice 7", "stand alone"),
        ("receive acme 2027-01-07 --price 2.40", "write ITEM=PRICE"),
        ("receive acme 2027-01-07 --price Milk=-2", "--price Milk=-2"),
        ("receive acme 2027-01-07 --charge 5", "LABEL=AMOUNT"),
        ("receive acme 2027-01-07 --charge Rebate=-505", "below 0"),
        ("receive acme 2027-01-07 --invoice-date 2027-01-03", "was ordered on 2027-01-04"),
        ("receive acme 2027-01-07 --invoice-date 2028-01-07", "months after today"),
        ("receive acme 2027-01-07 --expires Milk=2027-01-07", "cannot expire on 2027-01-07"),
        ("refund acme 2027-01-07", "give the units"),
        ("refund acme 2027-01-07 Milk=103", "only 102 of Milk"),
        ("refund acme 2027-01-07 --amount 504.01", "0.01 more than was billed"),
        ("refund acme 2027-01-07 --amount -5", "--amount"),
        ("pay acme 2027-01-07 --amount 504.01", "more than the 504 owed"),
        ("pay acme 2027-01-07 --amount 0.001", "more than 0"),
        ("pay acme --until 2027-01-07 --amount 5", "one DELIVERY_DATE"),
        ("pay acme", "DELIVERY_DATE"),
        ("pay acme 2027-01-07 2027-01-07", "paid already"),
        ("pay acme 2027-01-07 --undo", "no payment to undo"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(placed, command, message):
    before = placed.json(7, "log")
    assert message in placed(7, command, code=2)
    assert placed.json(7, "log") == before


def test_a_bill_is_overdue_until_it_is_paid(placed):
    assert (placed.bills(22), placed.bills(400, "overdue")) == ([], [("01-21", 504)])
    assert "Overdue total $504.00" in placed(22, "due")
    assert "Paid $504.00 for ACME-20270107." in placed(22, "pay acme 2027-01-07")
    assert placed.bills(22, "overdue") == []
    assert "undo its payment first" in placed(22, "stock acme --cancel 2027-01-07", code=2)
    placed(23, "pay acme 2027-01-07 --undo")
    assert placed.bills(23, "overdue") == [("01-21", 504)]


def test_many_bills_are_paid_and_taken_back_at_once(placed):
    placed(4, "order acme --place " + placed.json(4, "order acme")["orders"][0]["delivery"])
    owed = placed.bills(60, "overdue")
    placed(60, "pay acme --until 2027-03-01")
    assert (len(owed), placed.bills(60, "overdue")) == (2, [])
    placed(60, "pay acme --undo")
    assert placed.bills(60, "overdue") == owed


def test_a_missed_early_discount_leaves_the_full_amount_due_at_term(shop):
    shop(4, f"{PLACE} --fix Milk=0 --fix Rice=1000")
    assert (shop.bills(17), shop.bills(18)) == ([("01-17", 2940)], [("02-06", 3000)])
    assert "Paid $2,940.00" in shop(17, "pay acme 2027-01-07")
    assert shop.bills(18) == []


def test_a_bill_that_was_paid_before_a_short_delivery_shows_its_credit(placed):
    placed(5, "pay acme 2027-01-07")
    assert "owes you $12.00" in placed(7, "receive acme 2027-01-07 --got Milk=96")
    assert placed.bills(7) == [("01-21", -12)]


def test_an_early_discount_is_of_the_printed_amount():
    line = BookedLine("Tea", "", "", 1, 1, 11_596.16)
    tier = Tier(0, 30, price_discount=0.03, early_discount=0.02, early_days=10)
    invoice = BookedOrder("", "", "", date.min, date.min, (line,), (tier,), 1, True).invoice
    assert (invoice.order_value - invoice.discount, invoice.early_discount) == (11_248.28, 224.97)


@pytest.fixture
def format_3(shop):
    shop.edit("format = 2", "format = 3")
    return shop


def test_tax_deposits_and_instalments_are_on_the_purchase_order_and_the_bill(format_3, tmp_path):
    shop = format_3
    shop.edit("credit_days = 14", 'credit_days = "10/20/30"\nprice_discount = "1%"')
    shop.edit('"2/10 net 30"', '40\nprice_discount = "1%"')
    shop.edit("unit_cost = 2", 'unit_cost = 2\ntax_rate = "7%"\ndeposit = 0.15')
    shop.edit("unit_cost = 3", 'unit_cost = 3\ntax_rate = "19%"')
    shop.edit(
        "pack_size = 10", "pack_size = 10\nprice_breaks = [{min_quantity=100, unit_cost=2.9}]"
    )
    shop(4, f"{PLACE} --fix Milk=102 --fix Rice=100 -o po.txt")
    text = " ".join((tmp_path / "po.txt").read_text().split())
    assert "10 x 10 100 kg 2.90 29.00 290.00" in text
    assert "-4.94 Freight 0.00 Tax, 7% 14.14 Tax, 19% 54.55 Deposits 15.30" in text
    assert "Pay 191.02 by Sun 17 Jan 2027 191.02 by Wed 27 Jan 2027 191.01 by Sat 6 Feb" in text
    assert text.endswith("Total ($) 573.05")
    assert shop.bills(4) == [("01-17", 191.02), ("01-27", 191.02), ("02-06", 191.01)]
    assert "Pay $191.02 by Wed 27 Jan, then $191.01" in shop(17, "pay acme 2027-01-07")
    assert (shop.bills(28, "overdue"), shop.bills(28)) == ([("01-27", 191.02)], [("02-06", 191.01)])


def test_an_order_past_the_credit_limit_names_the_bill_that_would_free_it(format_3):
    format_3.edit("delivery_cost", "credit_limit = 600\ndelivery_cost")
    assert "credit limit" not in format_3(4, PLACE)
    said = format_3(5, "order acme")
    assert "would pass the credit limit of $600.00 by" in said
    assert "Paying ACME-20270107 ($504.00, due Thu 21 Jan) would free it." in said
    assert "over the credit limit" in format_3(5, "due")
    format_3(5, "pay acme 2027-01-07")
    assert "credit limit" not in format_3(5, "order acme")


def test_an_item_that_two_suppliers_are_asked_for_can_be_kept_at_one(shop):
    other = shop.profile.read_text().replace("Acme", "Zenith").replace("Rice", "Oats")
    shop.profile.with_name("zenith.toml").write_text(other)
    assert "sold by Acme ($2) and Zenith ($2), and is ordered from Acme alone" in shop(4, "due")
    assert "not ordered from both" in shop(4, "due --keep Rice=acme", code=2)
    assert shop.json(4, "due --keep milk=zenith")["shared_items"] == []
    orders = shop.json(4, "order acme --stock mon.csv")["orders"]
    assert {line["item"] for order in orders for line in order["lines"]} == {"Rice"}
    assert "Milk 40 bottles - today not ordered" in shop(4, "stock acme mon.csv")


def test_due_plans_a_supplier_again_only_when_something_has_changed(placed, monkeypatch):
    plans = []
    monkeypatch.setattr(
        agenda_cache, "agenda_of", lambda *given: plans.append(given) or agenda_of(*given)
    )
    assert placed(4, "due") == placed(4, "due")
    assert len(plans) == 1
    placed.edit("unit_cost = 3", "unit_cost = 4")
    placed(4, "due")
    placed(4, "pay acme 2027-01-07")
    placed(4, "due")
    said = placed(5, "due")
    assert len(plans) == 4
    for file in (state_folder() / "due").iterdir():
        file.write_bytes(b"\x80\x04broken")
    assert placed(5, "due") == said
