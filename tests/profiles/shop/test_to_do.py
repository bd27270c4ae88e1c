"""The rules of what there is to do today."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from profiles.shop import actions
from profiles.shop.entries import Batch, Count
from profiles.shop.to_do import Load, Pay, Recount, on_record
from profiles.values.tiers import read_tiers
from tests.creamery import CREAMERY, MONDAY
from tests.shops import Records


def day(number):
    return MONDAY + timedelta(number)


def tasks(library, kind, today):
    return [task for task in on_record(library.shop().read(day(today))) if isinstance(task, kind)]


@pytest.mark.parametrize(
    ("terms", "first_shown"), [("40% on order, balance net 45", 0), ("COD", 3), ("net 7", 7)]
)
def test_a_bill_shows_three_days_ahead_unless_it_waits_for_the_goods(library, terms, first_shown):
    file = Records(library, replace(CREAMERY, tiers=read_tiers(terms))).count(0, 0, 0)
    file.place(order := file.next_order())
    assert order.delivery == day(3)
    assert next(today for today in range(30) if tasks(library, Pay, today)) == first_shown


@pytest.mark.parametrize(
    ("days", "today", "missing"),
    [
        (range(-28, 0), 0, None),
        (range(-28, 0), 3, (0, 2)),
        ([n for n in range(-28, 0) if n % 7 != 6], 0, None),  # it never opens on a Sunday
        ([n for n in range(-28, 0) if n % 7 != 6], 1, (0, 0)),
        (range(-70, 0, 7), 6, None),  # weekly totals
        (range(-70, 0, 7), 7, (0, 6)),
    ],
)
def test_sales_are_missing_for_whole_periods_of_trade(creditlot, library, days, today, missing):
    Records(library)
    Path("s.csv").write_text("Date,Item,Sold\n" + "".join(f"{day(n)},Eggs,60\n" for n in days))
    assert creditlot("learn", "s.csv", "--supplier", "creamery", "--today", MONDAY).code == 0
    assert tasks(library, Load, today) == ([Load(*map(day, missing))] if missing else [])


def test_three_products_a_day_are_counted_by_the_money_that_went_unchecked(library):
    milk = {
        **CREAMERY.listed[0],
        "name": "Milk",
        "code": "",
        "unit_cost": 0.5,
        "shelf_life_days": 3,
    }
    file = Records(library, replace(CREAMERY, listed=(*CREAMERY.listed, milk))).count(*[900] * 4)

    def names(today):
        return [task.product.item.name for task in tasks(library, Recount, today)]

    assert (names(2), names(3)) == ([], ["Milk"])
    assert names(7) == ["Eggs", "Yogurt, 500 g", "Cheddar"]
    with file.recording(day(7)) as account:
        actions.count(account, [Count.of(account.profile.items[2], day(7), [Batch(480)])])
    assert names(7) == ["Yogurt, 500 g", "Cheddar"]
