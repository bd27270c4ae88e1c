"""Books of both formats, and the archive that old orders move to."""

import json
import multiprocessing
import random
import time
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

import pytest

from profiles.shop import document
from profiles.shop.book import Book
from profiles.shop.counts import Batch, Counted
from profiles.shop.orders import Paid
from profiles.shop.placing import order_to_send
from profiles.shop.planning import plan_from
from tests.cases import DATA
from tests.creamery import CREAMERY, MONDAY

processes = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

FORMAT_1, FORMAT_2 = ((DATA / f"order-book-{n}.json").read_bytes() for n in (1, 2))
ORDER = replace(document.parse(FORMAT_1).placed[0], paid=())  # 2/10 net 30, from 7 January
EGGS = Counted.of(CREAMERY.items[2], MONDAY, [Batch(5)])


@pytest.fixture
def file(library):
    return library.book_of(library.add(CREAMERY).path)


def due_on(day, **changes):
    return replace(ORDER, number=f"{day}", ordered=day, delivery=day, **changes)


def weekly(weeks, **changes):
    return tuple(due_on(MONDAY - timedelta(7 * n), **changes) for n in range(weeks, 0, -1))


def archived_numbers(file):
    numbers = set()
    for path in file.path.parent.glob("archive/*.jsonl"):
        lines = (line for line in path.read_text().splitlines() if line.endswith("}"))
        numbers |= {line.split('"')[3] for line in lines}
    return numbers


def test_a_kept_format_2_book_opens_whole():
    book = document.parse(FORMAT_2)
    first = book.orders[0]
    assert [(line.quantity, line.received) for line in first.lines] == [(1104, 960), (24, None)]
    assert (first.received, first.paid) == (date(2027, 1, 8), (Paid(date(2027, 1, 9), 1011.86),))
    assert [(order.key, *payment) for order, payment in book.owed(date(2027, 1, 9))] == [
        ("CREAMERY-20270107/2", date(2027, 1, 27), 111.21),
        ("CREAMERY-20270107", date(2027, 2, 28), 1011.86),
        ("CREAMERY-20270107/2", date(2027, 2, 28), 111.2),
    ]
    assert (book.sent[0].number, book.closed_until) == ("CREAMERY-20270114", date(2026, 9, 3))
    assert document.dump(book) == FORMAT_2


@pytest.mark.parametrize(("day", "owed"), [(date(2027, 2, 6), [2006.4]), (date(2027, 2, 7), [])])
def test_format_1_bills_count_as_paid_if_their_term_has_passed_at_the_first_change(file, day, owed):
    file.path.parent.mkdir(parents=True)
    file.path.write_bytes(FORMAT_1)
    before = file.read()
    assert [payment.amount for _, payment in before.owed(day)] == owed
    file.change(lambda book: book.renaming({"Eggs": "Hen's eggs"}))  # with no day to go by
    after = file.change(lambda book: book.counting([EGGS]), day)
    assert json.loads(file.path.read_bytes())["format"] == 2
    assert [payment.amount for _, payment in file.read().owed(date(2028, 1, 1))] == owed
    assert (replace(after.placed[0], paid=None), after.counts[0]) == (
        *before.placed,
        *before.counts,
    )


@pytest.mark.parametrize("paid", [None, ()])
def test_archiving_changes_no_stock_and_no_bill_and_loses_no_order(library, file, paid):
    taxed = tuple(line._replace(tax_rate=0.07, deposit=0.015) for line in ORDER.lines)
    counts = [Counted.of(item, MONDAY - timedelta(9), [Batch(300)]) for item in CREAMERY.items]
    whole = Book(orders=weekly(60, paid=paid, lines=taxed)).counting(counts)
    file.change(lambda _: whole, MONDAY)
    file = library.book_of(library.rename(library.open("creamery"), "Dairy").path)
    book = file.read()
    assert sum(not order.is_summary for order in book.orders) == 13
    assert [pair[1] for pair in book.owed(MONDAY)] == [pair[1] for pair in whole.owed(MONDAY)]
    planned = plan_from(CREAMERY, book, MONDAY)
    assert planned.plan.orders == plan_from(CREAMERY, whole, MONDAY).plan.orders
    assert archived_numbers(file) == {order.number for order in whole.orders[:47]}
    assert order_to_send(file, planned, whole.orders[0].delivery).lines == taxed


def test_an_old_bill_leaves_the_book_some_days_after_it_is_paid(file):
    oldest = file.change(lambda _: Book(orders=weekly(20)), MONDAY).orders[0]
    assert file.change(lambda book: book.paying(oldest, MONDAY), MONDAY).orders[0].paid
    later = file.change(lambda book: book.counting([EGGS]), MONDAY + timedelta(15))
    assert oldest.key not in {order.key for order in later.orders}


def test_a_slow_item_keeps_its_stock_when_its_order_is_archived(file):
    cheese = due_on(MONDAY - timedelta(400), lines=(ORDER.lines[1]._replace(quantity=2100),))
    whole = Book(orders=(cheese, *weekly(30, lines=ORDER.lines[:1])))
    book = file.change(lambda _: whole, MONDAY)
    assert plan_from(CREAMERY, book, MONDAY).plan.stock[1].on_hand == pytest.approx(100)


def test_a_mistyped_year_archives_no_open_order(file):
    whole = Book(orders=(*weekly(30), ORDER))
    assert ORDER in file.change(lambda _: whole, date(2037, 1, 4)).orders


def order_for_ever(file, started):
    started.send(None)
    for number in count(file.read().placements):
        day = MONDAY + timedelta(30 * number)
        file.change(lambda book, day=day: book.placing(due_on(day, paid=None), book), day)


def test_kills_while_orders_are_archived_lose_none(file):
    rng = random.Random(5)
    while file.read().placements < 60:
        ours, theirs = processes.Pipe()
        writer = processes.Process(target=order_for_ever, args=(file, theirs), daemon=True)
        writer.start()
        ours.recv()
        time.sleep(rng.uniform(0, 0.06))
        writer.kill()
        writer.join()
        book = file.read()
        kept = archived_numbers(file) | {order.number for order in book.orders}
        assert kept == {f"{MONDAY + timedelta(30 * n)}" for n in range(book.placements)}


def receive_and_pay(file, order, together):
    together.wait()
    file.change(lambda book: book.receiving(order, MONDAY, {"Cheddar": 4}, MONDAY), MONDAY)
    file.change(lambda book: book.paying(book.current(order), MONDAY), MONDAY)


def test_eight_colleagues_at_once_keep_every_receipt_and_payment(file):
    orders, together = file.change(lambda _: Book(orders=weekly(8))).orders, processes.Barrier(8)
    writers = [processes.Process(target=receive_and_pay, args=(file, o, together)) for o in orders]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    book = file.read()
    assert [writer.exitcode for writer in writers] == [0] * 8
    assert sorted(order.key for order, _ in book.owed(MONDAY)) == [f"{o.key}/2" for o in orders]
