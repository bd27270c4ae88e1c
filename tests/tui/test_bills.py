"""Invoices as they were billed, credit notes and part payments, by command. Day 4 is a Monday."""

# ruff: noqa: F811
import pytest

from tests.tui.test_receiving_and_paying import PLACE, format_3, placed, shop, typing  # noqa: F401

RECEIVE, REFUND, PAY = (f"{name} acme 2027-01-07" for name in ("receive", "refund", "pay"))
PAPERS = "--price Milk=2.40 --charge Fuel=4.50 --invoice A-17 --invoice-date 2027-01-08"


@pytest.fixture
def early(shop):
    """$3,000, or $2,940 by day 17."""
    shop(4, f"{PLACE} --fix Milk=0 --fix Rice=1000")
    return shop


@pytest.fixture
def thirds(format_3):
    """$168 on days 17, 27 and 37."""
    format_3.edit("credit_days = 14", 'credit_days = "10/20/30"')
    format_3(4, f"{PLACE} --fix Milk=102 --fix Rice=100")
    return format_3


@pytest.mark.parametrize("comes_later", [False, True])
def test_a_bill_is_as_it_was_billed_and_its_credit_runs_from_its_date(placed, comes_later):
    if comes_later:
        placed(7, RECEIVE)
    said = placed(9, f"{RECEIVE} {PAPERS}")
    assert "Milk at $2.40 (was $2); Fuel $4.50." in said
    assert "Invoice A-17 is $549.30, which is $45.30 more than was ordered." in said
    (bill,) = (bill for bill in placed.json(9, "due")["bills"] if bill["placed"])
    assert (bill["pay_by"], bill["amount"], bill["invoice"]) == ("2027-01-22", 549.3, "A-17")
    placed(9, f"{RECEIVE} {PAPERS}")
    assert placed.bills(9) == [("01-22", 549.3)]
    assert "Milk at $2.40; Fuel $4.50; invoice A-17 of Fri 8 Jan" in placed(9, "log")
    placed(9, f"{RECEIVE} --charge Fuel=0 --price Milk=0")
    assert placed.bills(9) == [("01-22", 300)]
    placed(9, f"{RECEIVE} --undo")
    assert placed.bills(9) == [("01-21", 504)]


def test_a_line_has_the_value_of_what_came_and_the_purchase_order_stays(placed, tmp_path):
    (order,) = placed.json(7, f"{RECEIVE} --got Milk=60 --price Milk=14.40/case")["orders"]
    assert [order["lines"][0][key] for key in ("unit_cost", "value", "ordered")] == [2.4, 144, 102]
    placed(7, f"{RECEIVE} --charge Fuel=9")
    placed(7, "order acme --for 2027-01-07 -o po.txt")
    assert (tmp_path / "po.txt").read_text().split()[-1] == "504.00"


def test_a_price_is_in_the_items_present_unit(placed):
    placed.edit('"kg"', '"500 g bag"')
    placed(7, f"{RECEIVE} --price Rice=1.60")
    assert placed.bills(7) == [("01-21", 524)]


def test_a_surcharge_is_billed_once_a_truck_and_takes_no_discount(early):
    early(7, f"{RECEIVE} --got Rice=900 --rest 2027-01-11 --charge Fuel=10")
    early(7, "order acme --fix Milk=30 --fix Rice=0 --place 2027-01-11")
    early(11, "receive acme 2027-01-11 --charge Fuel=5 --price Rice=3.50")
    assert early.bills(11) == [("01-17", 2656), ("01-21", 348), ("01-25", 60)]


def test_a_new_price_is_offered_and_kept_only_when_asked(placed):
    said = placed(7, f"{RECEIVE} --price Milk=2.40")
    assert f"Milk from $2 to $2.40 for later orders: `creditlot {RECEIVE} --update-prices`" in said
    assert placed.library.load(placed.profile).profile.items[0].unit_cost == 2
    assert "Changed Milk from $2 to $2.40." in placed(7, f"{RECEIVE} --update-prices")
    assert placed.library.load(placed.profile).profile.items[0].unit_cost == 2.4


def test_a_price_that_came_from_a_break_is_not_offered_as_the_list_price(format_3):
    breaks = "price_breaks = [{min_quantity=100, unit_cost=2.9}]"
    format_3.edit("pack_size = 10", f"pack_size = 10\n{breaks}")
    format_3(4, f"{PLACE} --fix Rice=100")
    assert "later orders" not in format_3(7, f"{RECEIVE} --price Rice=2.95")


@pytest.mark.parametrize("slip", ["--got Milk=1020", "--price Milk=12"])
def test_what_is_hard_to_believe_is_asked_about_or_else_named(placed, typing, slip):
    (warning,) = placed.json(7, f"{RECEIVE} {slip}")["warnings"]
    assert "where 102 bottles at $2 ($204.00) was ordered" in warning
    placed(7, "undo")
    typing("\ny\ny\n")
    assert "nothing was recorded" in placed(7, f"{RECEIVE} {slip}", code=2)
    assert ("Changed Milk" in placed(7, f"{RECEIVE} {slip}")) == ("price" in slip)


def test_an_expiry_date_reaches_the_shelf_and_outlasts_a_count(placed):
    placed(7, f"{RECEIVE} --expires Milk=2027-01-10 --expires 'Rice=12 Jan'")
    assert (placed.stock(9), placed.stock(10), placed.stock(12)[1]) == ([92, 90], [10, 80], 10)
    placed(9, "count Rice=90")
    assert placed.stock(12)[1] == 0


def test_returned_units_leave_the_shelf_at_their_billed_price(placed):
    placed(7, f"{RECEIVE} --price Milk=2.40")
    said = placed(8, f"{REFUND} 'Milk=2 cases'")
    assert "Credited $28.80 on ACME-20270107, and took Milk 12 off the shelf." in said
    assert (placed.stock(8), placed.bills(8)) == ([90, 100], [("01-21", 516)])
    assert "Credit note on ACME-20270107: Milk 12 back; $28.80" in placed(8, "log")
    assert "only 90 of Milk" in placed(8, f"{REFUND} Milk=91", code=2)
    placed(8, "undo")
    assert (placed.stock(8), placed.bills(8)) == ([102, 100], [("01-21", 544.8)])


def test_what_has_expired_goes_back_without_taking_fresh_stock(placed):
    placed(7, f"{RECEIVE} --expires Milk=2027-01-09")
    placed(9, f"{REFUND} Milk=50 --amount 60")
    assert (placed.stock(9)[0], placed.bills(9)) == (10, [("01-21", 444)])


def test_no_later_entry_leaves_more_returned_than_came(placed):
    placed(7, f"{REFUND} Milk=100")
    assert "more would have gone back" in placed(7, f"{RECEIVE} --got Milk=60", code=2)
    assert "has a credit note" in placed(7, "stock acme --cancel 2027-01-07", code=2)


def test_a_credit_is_never_overdue_and_is_settled_like_a_bill(placed):
    placed(21, PAY)
    assert "The supplier owes you $20.00." in placed(22, f"{REFUND} --amount 20")
    assert (placed.bills(60, "overdue"), placed.bills(60)) == ([], [("03-01", -20)])
    assert "Took a credit of $20.00" in placed(60, PAY)
    assert placed.bills(60) == []


def test_a_part_payment_goes_against_the_earliest_instalment(thirds):
    thirds(10, f"{PAY} --amount 100")
    assert thirds.bills(10) == [("01-17", 68), ("01-27", 168), ("02-06", 168)]
    thirds(11, f"{PAY} --amount 100")
    thirds(12, f"{REFUND} --amount 6")
    bills = [bill for bill in thirds.json(12, "due")["bills"] if bill["placed"]]
    turns = [(bill["amount"], bill["instalment"], bill["instalments"]) for bill in bills]
    assert turns == [(130, 2, 3), (168, 3, 3)]


def test_a_rise_in_the_bill_does_not_reopen_an_instalment_that_was_paid(thirds):
    assert "instalment 1 of 3" in thirds(17, PAY)
    thirds(18, f"{RECEIVE} --on 2027-01-07 --charge Fuel=30")
    assert (thirds.bills(18, "overdue"), thirds.bills(18)) == ([], [("01-27", 178), ("02-06", 188)])


@pytest.mark.parametrize(
    ("steps", "left"),
    [
        ({10: f"{PAY} --amount 1000"}, 2000),
        ({10: f"{PAY} --amount 1000", 17: PAY}, 0),
        ({10: f"{PAY} --amount 1000", 18: f"{PAY} --amount 1940"}, 60),
        ({10: f"{REFUND} Rice=100"}, 2700),
        ({10: f"{REFUND} Rice=100", 17: f"{PAY} --amount 2646"}, 0),
        ({17: PAY, 18: f"{REFUND} Rice=100"}, -294),
        ({10: f"{PAY} --amount 100", 18: f"{REFUND} --amount 2900"}, 0),
        ({5: PAY, 7: f"{RECEIVE} --charge Fuel=10"}, 10),
    ],
)
def test_an_early_discount_is_for_settling_the_whole_bill_in_time(early, steps, left):
    for day, command in steps.items():
        early(day, command)
    assert sum(amount for _, amount in early.bills(19) + early.bills(19, "overdue")) == left


def test_cash_on_delivery_is_paid_with_its_receipt(shop):
    shop.edit("credit_days = 14", 'credit_days = "COD"')
    shop(4, f"{PLACE} --fix Milk=102 --fix Rice=100")
    assert "Paid $510.00 on delivery." in shop(7, f"{RECEIVE} --charge Fuel=6")
    assert shop.bills(8, "overdue") == []
    assert "was paid on delivery" in shop(8, PAY)
    shop(8, f"{RECEIVE} --undo")
    assert shop.bills(8, "overdue") == [("01-07", 504)]


@pytest.mark.usefixtures("early_openings")
def test_a_bill_that_is_carried_over_keeps_its_invoice_and_its_credit_notes(placed):
    placed(9, f"{RECEIVE} {PAPERS}")
    placed(10, f"{REFUND} --amount 9")
    placed(11, f"{PAY} --amount 100")
    placed(200, "count Rice=50")
    assert (placed.library.folder / ".creditlot/shop/opening.json").exists()
    assert placed.bills(200, "overdue") == [("01-22", 440.3)]
    placed(201, f"{REFUND} Rice=10")
    assert (placed.stock(201)[1], placed.bills(201, "overdue")) == (30, [("01-22", 410.3)])
    placed(400, "count Rice=50")
    assert placed.bills(400, "overdue") == [("01-22", 410.3)]
