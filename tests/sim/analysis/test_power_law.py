import numpy as np
import pytest
from scipy import integrate, stats

from sim import InputError
from sim.analysis.power_law import fit_power_law, range_of_law

SIZES = np.array([21, 51, 101, 201, 501, 1001, 10001])
PUBLISHED = [24987, 12557, 7390, 4278, 2976, 1467, 218]


def test_the_exponents_interval_is_that_of_a_linear_regression():
    line = stats.linregress(np.log(SIZES), np.log(PUBLISHED))
    reach = stats.t.ppf(0.95, 5) * line.stderr
    assert fit_power_law(SIZES, PUBLISHED).interval == pytest.approx(
        (line.slope - reach, line.slope + reach)
    )


@pytest.mark.parametrize("exponent", [-2, -1, 0, 0.03])
def test_the_mean_of_a_law_is_its_integral_over_the_range(exponent):
    law = fit_power_law(SIZES, 3.0 * SIZES ** float(exponent))
    area = integrate.quad(lambda x: 3 * x**exponent, 21, 10001, limit=200)[0]
    assert law.mean == pytest.approx(area / 9980)


def test_the_law_is_proposed_to_end_where_the_curve_levels_off():
    x = 2.0 ** np.arange(-2, 9)
    noise = np.exp(np.random.default_rng(0).normal(0, 0.04, x.size))
    low, high = range_of_law(x, np.maximum(x**-1.5, 11**-1.5) * noise)
    assert low == 0.25 and high in (8, 16)
    assert range_of_law(x, x**-1.5 * noise) == (0.25, 256)


@pytest.mark.parametrize(("x", "y"), [([1, 2], [0, 1]), ([2, 2], [1, 3]), ([1, 2], [np.nan, 1])])
def test_points_that_make_no_law_are_refused(x, y):
    with pytest.raises(InputError):
        fit_power_law(x, y)
