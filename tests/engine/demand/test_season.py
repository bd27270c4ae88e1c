import numpy as np
import pytest

from engine.demand import DemandEvent, Period, forecast, history_of, smooth, trading_calendar
from tests.engine.demand.made_up import TODAY, noisy, tables_of

NOISE = np.random.default_rng(0).normal(0, 0.4, (2, 52, 6))
YEAR, OTHER_YEAR = np.exp(NOISE)  # each item's own rises and falls, by the week


def ahead(weeks, period, events=()):
    """The forecast for each of the next four weeks, after two years of these weekly means."""
    days = int(period.days)
    sold = np.random.default_rng(1).poisson(np.repeat(weeks, 7 // days, axis=0) * days / 7)
    tables = tables_of(sold, period=period)
    history = history_of(tables, trading_calendar(tables, TODAY))
    found = forecast(history, smooth(history), events)
    return found, found.means(TODAY.toordinal() + np.arange(28)).reshape(4, 7, -1).sum(axis=1)


@pytest.mark.parametrize(("period", "most"), [(Period.WEEK, 0.6), (Period.DAY, 0.75)])
def test_each_items_own_season_is_foreseen_where_it_has_come_again(period, most):
    def miss(first_year):
        means = ahead(700 * np.vstack([first_year, YEAR]), period)[1]
        return np.abs(np.log(means / (700 * YEAR[:4]))).mean()

    assert miss(YEAR) < most * miss(OTHER_YEAR)


@pytest.mark.parametrize("period", [Period.WEEK, Period.DAY])
def test_last_year_is_left_alone_where_it_did_not_foretell_this_one(period):
    assert (ahead(700 * np.vstack([OTHER_YEAR, YEAR]), period)[0].season == 1).all()
    assert (ahead(noisy(70, 104, items=6), period)[0].season == 1).all()


def test_an_event_replaces_the_season_on_its_days():
    weeks, fair = 700 * np.vstack([YEAR, YEAR]), DemandEvent(TODAY, TODAY, 2.0, np.arange(6))
    found, _ = ahead(weeks, Period.WEEK, [fair])
    first, second = found.means(TODAY.toordinal() + np.arange(2))
    assert first == pytest.approx(2 * found.level)
    assert second == pytest.approx(found.level * found.season[0], rel=0.02)
