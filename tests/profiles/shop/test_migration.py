"""What earlier releases stored opens whole, and joins the journal with the first change."""

import json
import shutil
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.entries import Arrival, Batch, Count
from profiles.shop.order_draft import load_order_draft
from profiles.shop.sales_history import kept_sales
from profiles.storage.places import Companion
from tests.cases import DATA
from tests.creamery import CREAMERY, MONDAY
from tests.shops import Records
from tests.tui.records import install

FORMAT_1, FORMAT_2 = ((DATA / f"order-book-{n}.json").read_bytes() for n in (1, 2))
SALES = (DATA / "sales-1.npz").read_bytes()


def with_book(library, data, profile=CREAMERY):
    records = Records(library, profile)
    Companion.BOOK.write(records.path, data)
    return records


def files_in(library):
    return {path: path.read_bytes() for path in library.folder.rglob("*") if path.is_file()}


def test_a_format_1_book_opens_whole_and_reading_it_writes_nothing(library):
    records = with_book(library, FORMAT_1)
    before, account = files_in(library), records.account()
    ((count,), (order,)) = account.shop.ledger.counts, account.book.placed
    assert count.batches == (Batch(400), Batch(10, date(2027, 1, 6)))
    assert count.coming == (Arrival(48, date(2027, 1, 11)),)
    assert (order.invoice, order.pay_by) == ((2006.4, 0, 40.13, 0, 1966.27), date(2027, 1, 17))
    assert (records.plan().stock[0].on_order, files_in(library)) == (1104 + 48, before)


@pytest.mark.parametrize(("day", "owed"), [(date(2027, 2, 6), [2006.4]), (date(2027, 2, 7), [])])
def test_format_1_bills_count_as_paid_if_their_term_has_passed_at_the_first_change(
    library, day, owed
):
    book = with_book(library, FORMAT_1).count(5, day=day).read()
    assert [payment.amount for _, payment in book.owed(date(2028, 1, 1))] == owed


def test_a_format_2_book_opens_whole_and_is_kept_aside_where_no_earlier_release_reads_it(library):
    records = with_book(library, FORMAT_2)
    book = records.read()
    first = book.orders[0]
    assert [(line.quantity, line.received) for line in first.lines] == [(1104, 960), (24, None)]
    assert (first.received, first.paid) == (date(2027, 1, 8), ((date(2027, 1, 9), 1011.86, False),))
    assert [(order.key, *payment) for order, payment in book.owed(date(2027, 1, 9))] == [
        ("CREAMERY-20270107/2", date(2027, 1, 27), 111.21),
        ("CREAMERY-20270107", date(2027, 2, 28), 1011.86),
        ("CREAMERY-20270107/2", date(2027, 2, 28), 111.2),
    ]
    assert book.sent[0].number == "CREAMERY-20270114"
    assert records.plan(date(2027, 1, 8)).stock[0].on_hand == 1010  # the count holds the delivery
    assert records.count(5).read() == book
    assert json.loads(Companion.BOOK.read(records.path))["format"] == 3
    assert (
        library.folder / ".creditlot/before-journal/creamery.toml.json"
    ).read_bytes() == FORMAT_2


def test_archived_orders_come_back_whole_with_the_payments_made_since(library):
    kept = json.loads(FORMAT_2)
    old = {**kept["sent"][0], "number": "OLD", "ordered": "2026-09-01", "delivery": "2026-09-03"}
    summary = {**old, "lines": [["", "", "", 1, 1, 516]], "is_summary": True}
    kept["orders"].insert(0, summary | {"paid": [["2027-01-02", 270.5]]})
    records = with_book(library, json.dumps(kept).encode())
    (archive := Companion.BOOK.beside(records.path).parent / "archive").mkdir()
    (archive / kept["archive"]["file"]).write_text(f'\n{{"number": "cut\n{json.dumps(old)}')
    (account := records.count(5).account()).shop.reach(date.min)
    order = account.book.by_key["OLD"]
    assert (order.lines[0].item, order.bill(MONDAY).owed[0].amount) == ("Cheddar", 270.5)


@pytest.mark.parametrize(("count", "on_hand"), [(b"400.0", [410, 410]), (b"70.0", [410, 80])])
def test_namesakes_become_one_product_unless_their_counts_disagree(library, count, on_hand):
    both = (
        with_book(library, FORMAT_1),
        with_book(library, FORMAT_1.replace(b"400.0", count), replace(CREAMERY, name="Zenith")),
    )
    plans = [records.plan() for records in both]
    assert [plan.stock[0].on_hand for plan in plans] == on_hand
    assert plans[1].oddities.apart == (["Yogurt, 500 g"] if on_hand[1] == 80 else [])
    stored = library.load(both[1].count(on_hand[1]).path)
    listed = (
        {**stored.profile.listed[0], "stocked_as": "Yogurt, 500 g"},
        *stored.profile.listed[1:],
    )
    library.save(replace(stored.profile, listed=listed), stored)
    assert [records.plan().stock[0].on_hand for records in (both[1].count(9), both[0])] == [9, 9]


def test_copies_of_one_till_do_not_add_up_when_their_products_are_joined(library):
    install(library)
    shutil.copy(acme := library.folder / "acme.toml", zenith := acme.with_name("zenith.toml"))
    name = library.load(acme).profile.items[0].name
    for path, count in ((acme, b"400.0"), (zenith, b"70.0")):
        Companion.SALES.write(path, SALES)
        book = FORMAT_1.replace(b"400.0", count).replace(b"Yogurt, 500 g", name.encode())
        Companion.BOOK.write(path, book)
    records = Records(library, path=zenith).count(5)
    assert records.plan().oddities.apart == [name]
    first, *others = (stored := library.load(zenith)).profile.listed
    library.save(replace(stored.profile, listed=({**first, "stocked_as": name}, *others)), stored)
    assert np.nansum(kept_sales(records.account())[0].tables.sold[:, 0]) == 56 * 20


@pytest.mark.parametrize("is_counted", [True, False])
def test_a_deleted_supplier_shares_only_the_goods_that_it_agrees_on(library, is_counted):
    ours = with_book(library, FORMAT_1) if is_counted else Records(library)
    before = ours.plan().stock[0].on_hand
    kept = library.delete(with_book(library, FORMAT_1, replace(CREAMERY, name="Zenith")).path)
    assert ours.plan().stock[0].on_hand == before
    with ours.recording() as account:
        actions.waste(account, [Count.of(CREAMERY.items[2], MONDAY, [Batch(1)])])
    restored = Records(library, path=library.restore(kept).path)
    assert ("Yogurt, 500 g" in restored.plan().oddities.apart) != is_counted


def test_equal_copies_of_one_till_become_one(library):
    install(library)
    shutil.copy(acme := library.folder / "acme.toml", zenith := acme.with_name("zenith.toml"))
    for path in (acme, zenith):
        Companion.SALES.write(path, SALES)
    for path in (acme, zenith):
        account = Records(library, path=path).count(5).account()
        assert np.nansum(kept_sales(account)[0].tables.sold, axis=0).tolist() == [56 * 20, 56 * 4]
        assert [price.figure for price in account.dealings.prices.values()] == [3, 3]
    assert (len(account.shop.catalogue.labels), Companion.SALES.read(acme)) == (2, None)


@pytest.mark.parametrize(("kept", "code"), [(SALES[:-30], 2), (None, 0)])
def test_going_back_from_an_earlier_releases_learn_never_takes_damaged_sales(
    library, creditlot, kept, code
):
    install(library)
    stored = library.open("acme")
    library.save(replace(stored.profile, notes="learned"), stored)
    Companion.SALES.write(stored.path, SALES)
    if kept:
        next(library.folder.rglob("*-save.toml")).with_suffix(".sales").write_bytes(kept)
    assert creditlot("profiles", "revert", "acme").code == code
    assert Companion.SALES.read(stored.path) == (SALES if kept else None)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\xff\x00",
        b"[]",
        FORMAT_1[:-40],
        FORMAT_1.replace(b'"format": 1', b'"format": 9'),
        FORMAT_1.replace(b"1104.0", b"NaN"),
        FORMAT_1.replace(b"1104.0", b'"many"'),
        FORMAT_1.replace(b'"tier": 2', b'"tier": 9'),
        FORMAT_1.replace(b"2027-01-06", b"soon"),
        FORMAT_1.replace(b'"coming"', b'"going"'),
    ],
    ids=range(10),
)
def test_a_damaged_book_is_named_and_never_overwritten_and_stops_no_other_supplier(library, data):
    records = with_book(library, data)
    with pytest.raises(InputError, match=r"order book .*creamery.toml.json is .*left as it is"):
        records.count(5)
    Records(library, replace(CREAMERY, name="Zenith")).count(5)
    assert (Companion.BOOK.read(records.path), len(library.damage([], MONDAY))) == (data, 1)


def test_a_kept_format_1_order_draft_opens_whole_and_its_lines_lapse():
    draft = load_order_draft(DATA / "order-draft-1.json", MONDAY)
    assert (draft.counts, draft.lines) == ({"Eggs": ("93", MONDAY)}, {"Cheddar": ("3x", MONDAY)})
    later = load_order_draft(DATA / "order-draft-1.json", MONDAY + timedelta(2))
    assert later == replace(draft, lines={})
