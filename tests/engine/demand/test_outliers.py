"""One bad row cannot move an order, though a real step must."""

import numpy as np
import pytest

from engine.demand import Period
from tests.engine.demand.made_up import WEEKDAY_PATTERN, days_ago, learned, noisy, records_of
from tests.engine.profit.shops import history, item, planned, problem, supplier, units

SOLD = np.random.default_rng(1).poisson([20, 10, 30], (60, 3)) * 1.0
SHOP = supplier(
    *(item(name, shelf_life_days=5) for name in ("Milk", "Eggs", "Bread")), delivery_days={1, 4}
)
BARCODE = 5_012_345_678_900


def with_milk(ago, figures):
    sold = SOLD.copy()
    sold[-np.array(ago), 0] = figures
    return sold


def is_as_usual(sold):
    return units(planned(SHOP, sold)) == pytest.approx(units(planned(SHOP, SOLD)), rel=0.04)


@pytest.mark.parametrize("figure", [90, 500, 2000, BARCODE, -2000])
@pytest.mark.parametrize("ago", [1, 2, 11, 59])
def test_one_odd_row_is_named_and_moves_nothing(ago, figure):
    sold = with_milk(ago, figure)
    assert is_as_usual(sold)
    assert np.ravel(history(sold).odd).tolist() == [0, days_ago(ago).toordinal(), figure]
    before, after = (learned(records_of(each))[0].values for each in (SOLD, sold))
    assert after == pytest.approx(before, rel=0.03, abs=0.21)


@pytest.mark.parametrize("ago", [[11, 12], [4, 11], [1, 30]])
def test_so_do_two(ago):
    assert is_as_usual(with_milk(ago, [2000, BARCODE]))


@pytest.mark.parametrize("extra", [35, 200])
def test_a_refund_is_netted_against_its_sale(extra):
    assert is_as_usual(with_milk([11, 8], SOLD[[-11, -8], 0] + [extra, -extra]))


@pytest.mark.parametrize("times", [5, 20])
@pytest.mark.parametrize("days", [2, 3, 7, 14])
def test_a_real_step_is_followed_within_days(times, days):
    sold = with_milk(range(1, days + 1), noisy(20 * times, days)[:, 0])
    assert problem(SHOP, sold).forecast.rate[0] == pytest.approx(20 * times, rel=0.3)
    assert not history(sold).odd.day.size


@pytest.mark.parametrize("days", range(40, 47))
def test_a_season_that_starts_from_nothing_is_not_put_down_to_weekdays(days):
    sold = np.vstack([noisy(0.1, 90), noisy(60, days)])
    found = problem(supplier(*SHOP.items[:2]), np.hstack([sold, noisy(30, len(sold))])).forecast
    assert found.weekdays[:, 0] == pytest.approx(1, abs=0.25)
    assert found.dispersion[0] < 30


@pytest.mark.parametrize("mean", [0.1, 1, 20, 500])
def test_ordinary_sales_have_no_odd_rows(mean):
    assert not history(noisy(mean * WEEKDAY_PATTERN, 364, items=30)).odd.day.size


def test_a_market_day_and_a_yearly_peak_are_kept():
    sold = np.hstack([noisy([2, 2, 2, 2, 2, 60, 2], 728), noisy(200, 728)])
    assert not history(sold).odd.day.size
    weekly = noisy(100, 104)
    weekly[[20, 72]] = 600
    assert not history(weekly, period=Period.WEEK).odd.day.size


def test_a_barcode_in_the_waste_column_sets_no_spoilage():
    wasted = np.ones(60)
    usual = learned(records_of(SOLD[:, 0], wasted=wasted))[0].spoilage
    wasted[-9] = BARCODE
    assert learned(records_of(SOLD[:, 0], wasted=wasted))[0].spoilage == usual


@pytest.mark.parametrize(("back", "rate"), [(1, 1), (40, 40)])
def test_a_line_that_sells_again_after_a_gap_is_taken_at_its_sales_since(back, rate):
    sold = noisy(40, 300, items=30)
    sold[-24:, 0] = [0] * 22 + [back] * 2
    shop = supplier(*(item(str(n)) for n in range(30)))
    assert 0.1 * rate < problem(shop, sold).forecast.rate[0] < 1.4 * rate
