import multiprocessing
import random
import time
from dataclasses import replace
from datetime import date, timedelta
from itertools import count
from pathlib import Path

import pytest

from engine import Tier
from profiles.errors import InputError
from profiles.shop import document
from profiles.shop.book import Book
from profiles.shop.counting import record_counts
from profiles.shop.counts import Batch, Counted, ScheduledReceipt
from profiles.shop.order_draft import load_order_draft
from profiles.shop.planning import plan_from
from tests.cases import DATA
from tests.creamery import CREAMERY, MONDAY

processes = multiprocessing.get_context("fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

SAMPLE = (DATA / "order-book-1.json").read_bytes()
BOOK = document.parse(SAMPLE)
(ORDER,) = BOOK.placed


def counted(name, units, day=MONDAY):
    return Counted(name, "", "pot" if "Yogurt" in name else "", day, (Batch(units),))


def recorded(book, count):
    return record_counts(book, CREAMERY, [count], max(count.day, MONDAY))


@pytest.fixture
def stored(library):
    stored = library.add(CREAMERY)
    library.book_of(stored.path).change(lambda _: BOOK)
    return stored


def test_a_kept_format_1_book_opens_whole():
    batches, coming = (
        (Batch(400), Batch(10, date(2027, 1, 6))),
        (ScheduledReceipt(48, date(2027, 1, 11)),),
    )
    assert BOOK.counts == (Counted("Yogurt, 500 g", "00123", "pot", MONDAY, batches, coming),)
    assert [line.value for line in ORDER.lines] == [1490.4, 516]
    assert (ORDER.invoice, ORDER.pay_by) == ((2006.4, 0, 40.13, 0, 1966.27), date(2027, 1, 17))
    assert document.parse(document.dump(BOOK)) == BOOK


def test_a_kept_format_1_order_draft_opens_whole_and_its_lines_lapse():
    draft = load_order_draft(DATA / "order-draft-1.json", MONDAY)
    assert (draft.counts, draft.lines) == (
        {"Eggs": ("93", MONDAY)},
        {"Cheddar": ("3x", MONDAY)},
    )
    assert load_order_draft(DATA / "order-draft-1.json", MONDAY + timedelta(2)) == replace(
        draft, lines={}
    )


def test_a_correction_keeps_that_days_prices_and_moves_to_the_tier_that_it_reaches():
    more = ORDER.with_line(ORDER.lines[1]._replace(quantity=28))
    assert (more.tier, more.pay_early, more.invoice.order_value) == (2, True, 2092.4)
    less = ORDER.with_line(ORDER.lines[1]._replace(quantity=0))
    assert (less.tier, less.invoice.total, less.pay_by) == (1, 1515.4, date(2027, 1, 22))


def test_an_order_is_never_placed_twice_or_on_a_plan_that_a_colleague_has_outdated():
    with pytest.raises(InputError, match="placed already, as CREAMERY-20270107-2"):
        BOOK.placing(ORDER, BOOK)
    with pytest.raises(InputError, match="someone has just placed"):
        BOOK.placing(replace(ORDER, delivery=date(2027, 1, 11)), planned_on=Book())
    with pytest.raises(InputError, match="someone has just changed"):
        BOOK.correcting(ORDER, replace(ORDER, cancelled=True)).correcting(ORDER, ORDER)
    assert BOOK.number_for(ORDER.delivery, "creamery") == "CREAMERY-20270107-3"


def test_a_count_keeps_what_is_still_on_order_and_never_replaces_a_later_one():
    (later,) = recorded(BOOK, counted("Yogurt, 500 g", 7, date(2027, 1, 8))).counts
    assert (later.batches, later.coming) == ((Batch(7),), BOOK.counts[0].coming)
    assert recorded(BOOK, counted("Yogurt, 500 g", 7, date(2027, 1, 1))) == BOOK


@pytest.mark.parametrize(
    ("day", "units", "batches"),
    [
        (5, 19, [(19, 9)]),
        (5, 25, [(20, 9), (5, 6)]),
        (5, 40, [(40, None)]),  # more than there was, so nothing is known of it
        (8, 1110, [(6, 9), (1104, None)]),
        (9, 19, [(19, None)]),
    ],
)
def test_a_plain_recount_keeps_the_expiry_dates_that_must_still_hold(day, units, batches):
    def dated(pairs):
        return tuple(Batch(size, day and date(2027, 1, day)) for size, day in pairs)

    first = counted("Yogurt, 500 g", 0)._replace(batches=dated([(10, 6), (20, 9)]))
    book = recorded(Book((first,), (ORDER,)), counted(first.item, units, date(2027, 1, day)))
    assert book.counts[0].batches == dated(batches)


def test_a_late_order_that_a_sheet_showed_as_on_order_counts_once_when_it_is_moved():
    late = counted("Cheddar", 0, date(2027, 1, 8))._replace(
        coming=(ScheduledReceipt(30, date(2027, 1, 11)),)
    )
    book = recorded(Book(orders=(ORDER,)), late).moving(ORDER, date(2027, 1, 11))
    assert plan_from(CREAMERY, book, late.day).plan.stock[1].on_order == 30


@pytest.mark.parametrize(("was", "on_hand"), [("2.5 kg block", 75), ("block", 0)])
def test_a_count_converts_to_an_items_new_unit_or_is_left_out_by_name(was, on_hand):
    by_weight = replace(CREAMERY, listed=({**CREAMERY.listed[1], "unit": "kg"},))
    planned = plan_from(by_weight, Book((counted("Cheddar", 30)._replace(unit=was),)), MONDAY)
    assert planned.plan.stock[0].on_hand == pytest.approx(on_hand)
    assert planned.left_out.other_unit == (set() if on_hand else {"Cheddar"})


def test_an_order_paid_on_delivery_can_still_be_corrected_after_it():
    cash = replace(ORDER, tiers=(Tier(0, 0),), tier=1, pay_early=False)
    assert Book(orders=(cash,)).still_open(date(2027, 1, 21)) == [cash]


def test_what_could_not_be_read_back_is_never_written(library, stored):
    huge = ORDER.with_line(ORDER.lines[0]._replace(quantity=1e54))
    with pytest.raises(InputError, match="too large"):
        library.book_of(stored.path).change(lambda book: book.correcting(ORDER, huge))
    assert library.book_of(stored.path).read() == BOOK


def test_stock_is_projected_from_the_count_and_the_orders_since():
    book = Book(orders=(ORDER,)).counting([counted("Cheddar", 88)])
    assert [
        plan_from(CREAMERY, book, MONDAY + timedelta(days)).plan.stock[1].on_hand
        for days in (0, 2, 7)
    ] == pytest.approx([88, 78, 77])


def test_the_book_follows_its_supplier_and_no_namesake_inherits_it(library, stored):
    renamed = library.rename(stored, "Zenith")
    assert library.book_of(renamed.path).read() == BOOK
    with pytest.raises(InputError, match="renamed or deleted"):
        library.book_of(stored.path).change(lambda book: book.counting([counted("Eggs", 1)]))
    kept = library.delete(renamed.path)
    assert library.book_of(library.add(replace(CREAMERY, name="Zenith")).path).read() == Book()
    restored = library.restore(kept)
    assert library.book_of(restored.path).read() == BOOK
    restored.path.unlink()
    assert library.book_of(library.add(replace(CREAMERY, name="Zenith 2")).path).read() == Book()


def test_a_rename_that_fails_leaves_the_book_where_it_was(library, stored, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(InputError):
        library.rename(stored, "Zenith")
    assert list(library.book_of(stored.path).path.parent.iterdir()) == [
        library.book_of(stored.path).path
    ]


def test_the_book_follows_a_renamed_item_and_an_examples_copy(library, stored):
    listed = [
        {**own, "name": own["name"].replace("Cheddar", "Hard cheese")} for own in CREAMERY.listed
    ]
    library.save(replace(CREAMERY, listed=tuple(listed)), stored)
    assert library.book_of(stored.path).read().placed[0].lines[1].item == "Hard cheese"
    library.revert(library.entry(stored.path), stored)
    assert library.book_of(stored.path).read() == BOOK
    example = library.open("hillside-dairy")
    library.book_of(example.path).change(lambda _: BOOK)
    assert library.book_of(library.save(example.profile, example).path).read() == BOOK


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\xff\x00",
        b"[]",
        SAMPLE[:-40],
        SAMPLE.replace(b'"format": 1', b'"format": 3'),
        SAMPLE.replace(b"1104.0", b"NaN"),
        SAMPLE.replace(b"1104.0", b'"many"'),
        SAMPLE.replace(b'"tier": 2', b'"tier": 9'),
        SAMPLE.replace(b"2027-01-06", b"soon"),
        SAMPLE.replace(b'"coming"', b'"going"'),
    ],
    ids=range(10),
)
def test_a_damaged_book_is_named_and_never_overwritten(library, stored, data):
    file = library.book_of(stored.path)
    file.path.write_bytes(data)
    with pytest.raises(InputError, match=r"order book .*creamery.toml.json is .*left as it is"):
        file.change(lambda _: Book())
    assert file.path.read_bytes() == data


def count_for_ever(file, started):
    started.send(None)
    for number in count(int(file.read().counts[0].batches[0].quantity) + 1):
        file.change(lambda _, n=number: Book().counting(counted(f"{row}", n) for row in range(300)))


def test_kills_during_changes_leave_a_whole_book_every_time(library, stored):
    file, rng, seen = library.book_of(stored.path), random.Random(3), set()
    file.change(lambda _: Book().counting(counted(f"{row}", 0) for row in range(300)))
    for _ in range(60):
        ours, theirs = processes.Pipe()
        writer = processes.Process(target=count_for_ever, args=(file, theirs), daemon=True)
        writer.start()
        ours.recv()
        time.sleep(rng.uniform(0, 0.08))
        writer.kill()
        writer.join()
        (batches,) = {each.batches for each in file.read().counts}
        seen.add(batches)
    assert len(seen) > 1


def count_and_place(file, writer, together):
    planned_on = file.read()
    together.wait()
    file.change(lambda book: book.counting([counted(f"Item {writer}", writer)]))
    try:
        file.change(
            lambda book: book.placing(
                replace(ORDER, number="NEW", delivery=date(2027, 2, 1)), planned_on
            )
        )
    except InputError:
        raise SystemExit(2) from None


def test_colleagues_at_once_keep_every_count_and_place_one_order(library, stored):
    file, together = library.book_of(stored.path), processes.Barrier(8)
    writers = [
        processes.Process(target=count_and_place, args=(file, n, together)) for n in range(8)
    ]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    assert sorted(writer.exitcode for writer in writers) == [0] + [2] * 7
    assert (len(file.read().counts), len(file.read().placed)) == (9, 2)
