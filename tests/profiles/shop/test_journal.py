"""The journal's files: under kills and races, damaged, and years long."""

import errno
import multiprocessing
import os
import shutil
import signal
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import count
from pathlib import Path
from typing import get_args

import pytest

import tui.cli.commands.waste
from engine import Tier
from profiles.errors import InputError
from profiles.shop import actions
from profiles.shop.entries import Arrival, Batch, Count, Fact
from profiles.shop.inventory import Inventory
from profiles.shop.planning import plan_from
from profiles.values.typed import read_tier
from tests.cases import DATA
from tests.creamery import CREAMERY, MONDAY
from tests.shops import Records, new_account
from tests.tui.records import by_day, install, write

processes = multiprocessing.get_context("fork")
pytestmark = [
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
    pytest.mark.usefixtures("early_openings"),
]

YOGURT, CHEDDAR, EGGS = CREAMERY.items
IN_TWO = {"min_amount": "0", "credit_days": "30% net 10, 70% net 40"}
FIXES = {YOGURT.name: 1104, CHEDDAR.name: 24, EGGS.name: 0}


@pytest.fixture
def records(library):
    """With an order for Thursday 7 January, on 2/10 net 30."""
    records = Records(library).count(410, 88, 930)
    return records.place(records.next_order(**FIXES))


def journal_of(library):
    return library.folder / ".creditlot" / "shop" / "journal-2027.jsonl"


def run_and_exit(words):
    raise SystemExit(tui.cli.run(words, may_exit=True))


def in_a_child(work):
    (child := processes.Process(target=work)).start()
    return child


def killed_at(step, work):
    """Whether it got as far as that move or removal of a file."""

    def dying():
        steps = count()

        def or_die(real, *given, **named):
            if next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)
            return real(*given, **named)

        Path.replace, Path.unlink = (
            lambda *given, real=real, **named: or_die(real, *given, **named)
            for real in (Path.replace, Path.unlink)
        )
        work()

    (child := in_a_child(dying)).join()
    return child.exitcode != 0


@pytest.mark.parametrize("whose", [("--supplier", "acme"), ()])
def test_a_learn_that_is_killed_at_any_step_is_all_there_or_not_at_all(library, creditlot, whose):
    def learn():
        assert creditlot("learn", "sales.csv", *whose, "--today", MONDAY).code == 0

    def state():
        runs = (
            creditlot(*words, "--json", "--today", MONDAY) for words in (["log"], ["order", "acme"])
        )
        return [run.out for run in runs], [library.load(p).data for p in library.paths()]

    def afresh():
        shutil.rmtree(library.folder, ignore_errors=True)
        install(library)
        library.duplicate(library.open("acme"), "Zenith")

    write(by_day())
    afresh()
    before, _, after = state(), learn(), state()
    seen = []
    for step in count():
        afresh()
        if not killed_at(step, learn):
            break
        seen.append([before, after].index(state()))
        learn()
        assert state() == after
    assert seen == sorted(seen)
    assert set(seen) == {0, 1}


def test_waste_that_is_killed_and_given_again_is_taken_off_once(library, records):
    def waste():
        with records.recording() as account:
            actions.waste(account, [Count.of(CHEDDAR, MONDAY, [Batch(1)])])
        return Inventory(account).today[1].on_hand

    for step in range(6):
        records.count(410, 88 - step, day=MONDAY - timedelta(1))  # so that the last entry differs
        assert killed_at(step, waste)
        assert waste() == pytest.approx(records.plan().stock[1].on_hand)
        assert records.plan().stock[1].on_hand == 87 - step


def test_waste_that_is_given_twice_in_a_row_says_so(records, creditlot):
    runs = [creditlot("waste", f"Cheddar={n}", "--today", MONDAY) for n in (1, 2, 2)]
    assert ["was the same" in run.err for run in runs] == [False, False, True]


def test_a_full_disk_at_any_step_saves_nothing(library, creditlot, monkeypatch):
    install(library)
    words, sync = ("learn", write(by_day()), "--today", MONDAY), os.fsync
    before = library.open("acme").data
    for step in count():

        def or_fail(file, left=iter(range(step, -1, -1))):  # noqa: B008
            if not next(left, 0):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            sync(file)

        monkeypatch.setattr(os, "fsync", or_fail)
        run, entries = creditlot(*words), library.shop().read(MONDAY).entries
        if not run.code:
            break
        assert "No space left" in run.err
        assert (entries, library.open("acme").data) == ([], before)
    assert (step > 3, len(entries)) == (True, 1)


@pytest.fixture
def in_two(library):
    """With an order that has come, and is paid for in two instalments."""
    profile = replace(CREAMERY, name="Creamery", tiers=(read_tier(IN_TWO).require(),))
    records = Records(library, profile).count(410, 88, 930)
    return records.place(records.next_order(**FIXES))


@pytest.mark.parametrize(
    "command",
    [
        "waste Cheddar=2",
        "pay creamery 2027-01-07",
        "pay creamery 2027-01-07 --amount 50",
        "refund creamery 2027-01-07 Cheddar=24",
        "undo",
    ],
)
def test_a_command_that_is_killed_at_any_step_answers_as_if_run_once(
    library, in_two, creditlot, tmp_path, command
):
    def afresh():
        shutil.rmtree(library.folder)
        shutil.copytree(tmp_path / "before", library.folder)

    shutil.copytree(library.folder, tmp_path / "before")
    run = partial(creditlot, *command.split(), "--json", "--today", "2027-01-07")
    answer, journal, were_saved = run().out, journal_of(library).read_bytes(), 0
    for step in count():
        afresh()
        if not killed_at(step, partial(run_and_exit, [*command.split(), "--today", "2027-01-07"])):
            break
        again = run()
        assert (again.code, again.out, journal_of(library).read_bytes()) == (0, answer, journal)
        were_saved += "saved as entry 3 before it was cut short" in again.err
    assert 3 < were_saved < step


def test_a_killed_command_is_known_after_others_but_not_once_it_is_undone(in_two, creditlot):
    def waste_and_die():
        tui.cli.commands.waste.waste_words = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
        waste()

    def cheddar():
        return in_two.plan().stock[1].on_hand

    waste = partial(creditlot, "waste", "Cheddar=2", "--today", MONDAY)
    in_a_child(waste_and_die).join()
    creditlot("waste", "Cheddar=1", "--today", MONDAY)
    assert ("not recorded twice" in waste().err, cheddar()) == (True, 85)
    assert ("not recorded twice" in waste().err, cheddar()) == (False, 83)
    in_a_child(waste_and_die).join()
    creditlot("undo", "--today", MONDAY)
    assert (waste().code, cheddar()) == (0, 81)


def test_the_same_command_ten_times_at_once_is_no_retry(in_two):
    together = processes.Barrier(10)

    def waste():
        together.wait()
        run_and_exit(["waste", "Cheddar=1", "--today", str(MONDAY)])

    writers = [in_a_child(waste) for _ in range(10)]
    for writer in writers:
        writer.join()
    assert in_two.plan().stock[1].on_hand == 78


def test_ten_writers_at_once_lose_nothing_and_place_one_order(library, records):
    together, order = processes.Barrier(10), records.next_order()

    def work(writer):
        planned_on = records.read()
        together.wait()
        for _ in range(3):
            with records.recording() as account:
                actions.waste(account, [Count.of(EGGS, MONDAY, [Batch(writer + 1)])])
        try:
            with records.recording() as account:
                actions.place(account, order, planned_on)
        except InputError:
            raise SystemExit(2) from None

    writers = [in_a_child(lambda n=n: work(n)) for n in range(10)]
    for writer in writers:
        writer.join()
    assert sorted(writer.exitcode for writer in writers) == [0] + [2] * 9
    assert (records.plan().stock[2].on_hand, len(records.read().placed)) == (930 - 165, 2)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (b'{"format":1}', b"", 1),
        (b"[410.0,", b"[NaN,", 2),
        (b"[410.0,", b"[-1,", 2),
        (b"1104.0", b'"many"', 3),
        (b'"tier":2', b'"tier":9', 3),
        (b'"delivery":"2027-01-07"', b'"delivery":"soon"', 3),
        (b'"placed"', b'"posted"', 3),
        (b'"number":2', b'"number":3', 3),
        (b'"product":2', b'"product":3', 2),
        (b'"supplier":1', b'"supplier":2', 3),
    ],
)
def test_a_damaged_line_is_named_and_never_written_over(library, records, old, new, line):
    data = journal_of(library).read_bytes().replace(b"[410,", b"[410.0,")
    assert old in data
    journal_of(library).write_bytes(data := data.replace(old, new))
    with pytest.raises(InputError, match=rf"line {line} of .*journal-2027.jsonl .*left as it is"):
        records.count(5)
    assert journal_of(library).read_bytes() == data


def test_a_line_that_does_not_follow_from_the_others_is_named(library, records, creditlot):
    assert creditlot("pay", records.path, "2027-01-07", "--today", MONDAY).code == 0
    journal_of(library).write_bytes(
        journal_of(library).read_bytes().replace(b'"key":"', b'"key":"x')
    )
    with pytest.raises(InputError, match=r"line 4 of .*2027.jsonl is damaged .*is not placed"):
        records.read()


def test_a_later_format_is_refused(library, records):
    journal_of(library).write_bytes(b'{"format":2}\n')
    with pytest.raises(InputError, match="a later creditlot"):
        records.read()


def test_what_could_not_be_read_back_is_never_written(records):
    (order,) = (before := records.read()).placed
    with pytest.raises(InputError, match="too large"), records.recording() as account:
        actions.correct(account, order, order.lines[0], 1e54)
    assert records.read() == before


def test_the_kept_sample_of_format_1_opens_whole(library):
    shutil.copytree(DATA / "shop-1", library.folder)
    (library.folder / "hidden").rename(library.folder / ".creditlot")
    account = Records(library, path=library.folder / "acme.toml").account(today := date(2027, 6, 1))
    stocks = [(round(each.on_hand, 6), each.on_order) for each in Inventory(account).today]
    assert stocks == [(26, 0), (718, 0)]
    assert [payment.amount for _, payment in account.book.owed(today)] == [84, 50]
    assert len(account.shop.entries) == 18
    assert not library.damage([], today)


def test_the_kept_sample_with_every_kind_of_entry_opens_from_its_opening_and_whole(library):
    shutil.copytree(DATA / "shop-openings-2", library.folder)
    (library.folder / "hidden").rename(library.folder / ".creditlot")
    account = Records(library, path=library.folder / "acme.toml").account(today := date(2027, 6, 6))
    for is_whole in (False, True):
        assert [round(each.on_hand, 6) for each in Inventory(account).today] == [5, 662]
        assert [payment.amount for _, payment in account.book.owed(today)] == [84, 50, 51.4]
        assert account.shop.is_whole == is_whole
        account.shop.reach(date.min)
    assert {type(entry.fact) for entry in account.shop.entries} == set(get_args(Fact))
    assert not library.damage([], today)


@pytest.mark.parametrize("is_paid", [True, False])
def test_the_opening_changes_no_stock_and_no_bill(library, is_paid):
    taxed = replace(CREAMERY, defaults={**CREAMERY.defaults, "tax_rate": 0.07, "deposit": 0.015})
    records = Records(library, taxed).with_years_of_orders(1, is_paid=is_paid)
    later = MONDAY + timedelta(5)
    short, whole = records.account(later), records.account(later)
    whole.shop.reach(date.min)
    assert sum(not order.is_summary for order in short.book.orders) < 30 < len(whole.book.orders)
    assert plan_from(short).plan.orders == plan_from(whole).plan.orders
    assert [pair[1] for pair in short.book.owed(later)] == [
        pair[1] for pair in whole.book.owed(later)
    ]


def test_the_opening_keeps_what_was_oversold_and_which_days_sold_out(library, creditlot):
    install(library)
    days = [MONDAY - timedelta(ago) for ago in range(200, 0, -1)]
    records = Records(library, path=library.folder / "acme.toml").count(50, day=days[0])
    assert not creditlot("learn", write(by_day(days=days)), "--today", MONDAY).code
    short, whole = records.account(), records.account()
    whole.shop.reach(date.min)
    assert not short.shop.is_whole
    carried, followed = (Inventory(each).today[0] for each in (short, whole))
    assert carried.oversold == pytest.approx(followed.oversold) != 0
    assert carried.closing == followed.closing != b""


def test_years_that_come_at_once_are_not_rewritten_with_each_entry(library):
    records = Records(library).with_years_of_orders(2, is_paid=True)
    past, present = sorted(journal_of(library).parent.glob("journal-*"))
    assert (past.name, present.read_text().count("\n")) == ("journal-2025.jsonl", 2)
    assert len(records.account().shop.entries) == 1


def test_an_opening_that_is_damaged_or_does_not_fit_is_passed_over(library):
    records = Records(library).with_years_of_orders(1, is_paid=False)
    owed, listed = len(records.read().owed(MONDAY)), journal_of(library).with_name("opening.json")
    older, latest = records.account().shop.journal.openings()
    ledger = listed.with_name("openings") / f"{latest.since}.json"
    ledger.write_bytes(ledger.read_bytes().replace(b'"since":"2026', b'"since":"2025'))
    assert records.account().shop.opening == older
    listed.write_bytes((whole := listed.read_bytes()).replace(b'"entries":', b'"entries":1'))
    assert records.account().shop.is_whole
    listed.write_bytes(whole)
    journal_of(library).write_bytes(b" " + journal_of(library).read_bytes())
    assert records.account().shop.is_whole
    listed.write_bytes(b"{")
    assert len(records.read().owed(MONDAY)) == owed


def test_a_correction_keeps_that_days_prices_and_moves_to_the_tier_that_it_reaches(records):
    (order,) = records.read().placed
    more = order.with_line(order.lines[1]._replace(quantity=28))
    assert (more.tier, more.pay_early, more.invoice.order_value) == (2, True, 2092.4)
    less = order.with_line(order.lines[1]._replace(quantity=0))
    assert (less.tier, less.invoice.total, less.pay_by) == (1, 1515.4, date(2027, 1, 22))


def test_an_order_is_never_placed_twice_or_on_a_plan_that_a_colleague_has_outdated(records):
    account = records.account()
    (order,) = (book := account.book).placed
    with pytest.raises(InputError, match="placed already, as CREAMERY-20270107"):
        actions.place(account, order, book)
    with pytest.raises(InputError, match="someone has just placed"):
        actions.place(
            account, replace(order, number="2", delivery=date(2027, 1, 11)), new_account().book
        )
    actions.cancel(account, order)
    with pytest.raises(InputError, match="someone has just changed"):
        actions.cancel(account, order)
    assert account.book.number_for(order.delivery, "creamery") == "CREAMERY-20270107-2"


def test_an_order_paid_on_delivery_can_still_be_corrected_after_it(records):
    cash = replace(records.read().placed[0], tiers=(Tier(0, 0),), tier=1, pay_early=False)
    assert replace(records.read(), orders=(cash,)).still_open(date(2027, 1, 21)) == [cash]


@pytest.mark.parametrize(
    ("day", "units", "lots"),
    [
        (5, 19, [(19, 9)]),
        (5, 25, [(5, 6), (20, 9)]),
        (5, 40, [(40, 26)]),  # more than there was, so nothing is known of it
        (8, 1110, [(6, 9), (1104, 28)]),
        (9, 19, [(19, 28)]),
    ],
)
def test_a_plain_recount_keeps_the_expiry_dates_that_must_still_hold(records, day, units, lots):
    def dated(pairs):
        return [Batch(size, date(2027, 1, day)) for size, day in pairs]

    account = records.account(today := date(2027, 1, day))
    actions.count(account, [Count.of(YOGURT, MONDAY, dated([(10, 6), (20, 9)]))])
    actions.count(account, [Count.of(YOGURT, today, [Batch(units)])])
    assert Inventory(account).today[0].lots == dated(lots)


def test_a_late_order_that_a_sheet_showed_as_on_order_counts_once_when_it_is_moved(records):
    account, monday = records.account(friday := date(2027, 1, 8)), date(2027, 1, 11)
    actions.count(account, [Count.of(CHEDDAR, friday, [Batch(0)], (Arrival(30, monday),))])
    actions.move(account, account.book.placed, monday)
    assert plan_from(account).stock[1].on_order == 30


@pytest.mark.parametrize(("was", "on_hand"), [("2.5 kg block", 75), ("block", 0)])
def test_a_count_converts_to_an_items_new_unit_or_is_left_out_by_name(was, on_hand):
    account = new_account(replace(CREAMERY, listed=({**CREAMERY.listed[1], "unit": "kg"},)))
    actions.count(account, [Count.of(replace(CHEDDAR, unit=was), MONDAY, [Batch(30)])])
    assert (planned := plan_from(account)).stock[0].on_hand == pytest.approx(on_hand)
    assert planned.left_out.other_unit == (set() if on_hand else {"Cheddar"})


def test_orders_follow_their_supplier_and_no_namesake_inherits_them(library, records):
    def orders_of(stored):
        return Records(library, path=stored.path).read().orders

    orders, renamed = records.read().orders, library.rename(library.load(records.path), "Zenith")
    assert orders_of(renamed) == orders
    with pytest.raises(InputError, match="renamed or deleted"):
        records.count(1)
    kept, namesake = (
        library.delete(renamed.path),
        Records(library, replace(CREAMERY, name="Zenith")),
    )
    assert (namesake.read().orders, namesake.plan().stock[0].on_order) == ((), 0)
    restored = library.restore(kept)
    assert orders_of(restored) == orders
    restored.path.unlink()
    assert orders_of(library.add(replace(CREAMERY, name="Zenith 2"))) == ()


def test_records_follow_renamed_items_even_when_two_swap_names(library, records):
    names = {"Cheddar": "Eggs", "Eggs": "Cheddar"}
    listed = tuple({**own, "name": names.get(own["name"], own["name"])} for own in CREAMERY.listed)
    library.save(replace(CREAMERY, listed=listed), library.load(records.path), names)
    assert records.read().placed[0].lines[1].item == "Eggs"
    assert [each.on_hand for each in records.plan().stock] == [410, 88, 930]


def test_an_examples_copy_keeps_its_records(library):
    example = library.open("hillside-dairy")
    Records(library, path=example.path).count(77)
    copy = Records(library, path=library.save(example.profile, example).path)
    assert copy.plan().stock[0].on_hand == 77


def test_ten_who_learn_at_once_all_succeed(library, creditlot):
    install(library)
    days, together = [MONDAY - timedelta(ago) for ago in range(200, 0, -1)], processes.Barrier(10)

    def learn(writer):
        sheet = write(by_day(days=days[20 * writer : 20 * writer + 20]), f"{writer}.csv")
        together.wait()
        whose = ["--supplier", "acme"] * (writer % 3 > 0)
        run_and_exit(["learn", str(sheet), *whose, "--today", str(MONDAY)])

    writers = [in_a_child(partial(learn, n)) for n in range(10)]
    for writer in writers:
        writer.join()
    assert [writer.exitcode for writer in writers] == [0] * 10
    assert len(next(library.shop().read(MONDAY).sales_tables()).days) == 200
