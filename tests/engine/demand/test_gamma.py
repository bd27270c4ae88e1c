import numpy as np
import pytest
from scipy import stats

from engine.demand.gamma import Gamma


@pytest.mark.parametrize(("mean", "variance"), [(1000, 1000), (20, 20), (3, 5), (0.15, 0.15)])
def test_the_tables_are_the_gamma_distributions(mean, variance):
    shape, scale, deviation = mean**2 / variance, variance / mean, variance**0.5
    units = np.array([0, mean / 2, mean, mean + deviation, mean + 3 * deviation, 99 * mean + 99])
    above = stats.gamma.sf(units, shape, scale=scale)
    excess = mean * stats.gamma.sf(units, shape + 1, scale=scale) - units * above
    found = Gamma(np.array([mean]), np.array([variance]))
    assert found.above(units) == pytest.approx(above, abs=0.015)
    assert found.excess(units) == pytest.approx(excess, abs=0.01 * deviation)
    high = stats.gamma.ppf(0.9, shape, scale=scale)
    assert found.quantile(0.9) == pytest.approx(high, abs=0.08 * deviation)


def test_with_no_variance_it_is_certain():
    found, units = Gamma(np.array([5.0]), np.zeros(1)), np.array([0, 4.5, 5.5])
    assert (found.above(units).tolist(), found.excess(units).tolist()) == ([1, 1, 0], [5, 0.5, 0])
