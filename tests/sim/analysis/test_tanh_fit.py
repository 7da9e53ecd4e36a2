"""The scaling analysis against closed forms, and Table 1 of Thomas & Marvell (2023)."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from sim import InputError, NoFit, fit_tanh
from sim.analysis.power_law import fit_power_law
from sim.analysis.tanh_fit import rescaled_knee

POPULATIONS = [21, 51, 101, 201, 501, 1001, 10001]
SATURATIONS = [24987, 12557, 7390, 4278, 2976, 1467, 218]
ALPHAS = [2.149, 2.08, 2.164, 2.395, 2.469, 2.383, 2.512]
BETAS = [0.299, 0.2105, 0.2134, 0.1171, 0.1137, 0.0803, 0.0383]


def tanh_curve(alpha, beta, steps=1000):
    return 7 + 500 * (1 + np.tanh(alpha * (np.linspace(-1, 1, steps + 1) + beta)))


def test_the_knees_of_table_1():
    knees = [round(rescaled_knee(*pair), 3) for pair in zip(ALPHAS, BETAS, strict=True)]
    assert knees == [0.134, 0.226, 0.219, 0.302, 0.301, 0.340, 0.374]


def test_the_alphas_here_have_the_published_mean():
    assert (round(np.mean(ALPHAS), 2), round(np.std(ALPHAS), 2)) == (2.31, 0.16)


def test_the_power_law_of_table_1():
    law = fit_power_law(POPULATIONS, SATURATIONS)
    assert (f"{law.coefficient:.3g}", round(law.exponent, 3)) == ("2.52e+05", -0.753)


@pytest.mark.parametrize(("x", "y"), [([1], [2]), ([1, 1], [2, 3]), ([1, 2], [0, 3])])
def test_a_power_law_needs_two_places_and_positive_values(x, y):
    with pytest.raises(InputError):
        fit_power_law(x, y)


@pytest.mark.parametrize(("alpha", "beta"), [(8, 0), (9, 0.3), (10, -0.25)])
def test_a_steep_tanh_is_recovered(alpha, beta):
    fit = fit_tanh(tanh_curve(alpha, beta))
    assert (fit.alpha, fit.beta) == pytest.approx((alpha, beta), abs=1e-3)
    assert fit.r_squared == pytest.approx(1)
    assert fit.peak_rate_step == pytest.approx(500 * (1 - beta), abs=0.1)
    assert fit.measured_knee == pytest.approx(fit.knee, abs=1)


def test_a_noisy_curve_against_curve_fit():
    rate = np.diff(tanh_curve(2.4, 0.2))
    counts = np.cumsum([3, *np.random.default_rng(4).poisson(rate), 1])
    x = np.linspace(-1, 1, counts.size)
    y = 2 * (counts - 3) / (counts[-1] - 3) - 1
    expected, _ = curve_fit(lambda x, alpha, beta: np.tanh(alpha * (x + beta)), x, y)
    fit = fit_tanh(np.append(counts, [counts[-1]] * 300))
    assert fit.saturation_step == counts.size - 1
    assert (fit.alpha, fit.beta) == pytest.approx(expected, abs=1e-5)
    misfit = y - np.tanh(expected[0] * (x + expected[1]))
    assert fit.r_squared == pytest.approx(1 - (misfit**2).sum() / ((y - y.mean()) ** 2).sum())


def test_the_rate_is_the_slope_and_the_knee_the_top_of_the_cost():
    fit = fit_tanh(tanh_curve(2.4, 0.1))
    times = np.linspace(0, 1000, 100_001)
    slope = np.gradient(fit.counts_at(times), times, edge_order=2)
    np.testing.assert_allclose(fit.rate_at(times), slope, rtol=1e-5)
    cost = fit.rescale_counts(fit.counts_at(times)) - fit.rescale_times(times)
    assert fit.knee == pytest.approx(times[50_000 + cost[50_000:].argmax()], abs=0.02)


def test_there_is_no_knee_below_alpha_1():
    assert rescaled_knee(0.99, 0) is None


def test_times_count_from_the_first_point_in_their_own_unit():
    counts = tanh_curve(3, 0.1)
    plain, weekly = fit_tanh(counts), fit_tanh(counts, 40 + 7 * np.arange(counts.size))
    assert (weekly.alpha, weekly.knee) == pytest.approx((plain.alpha, 7 * plain.knee))


@pytest.mark.parametrize(
    ("counts", "reason"),
    [([], "flat"), ([5] * 50, "flat"), ([1, 5, 9, 9], "3 points"), ([0] * 20 + [9], "jump")],
)
def test_no_fit_comes_with_the_reason(counts, reason):
    fit = fit_tanh(counts)
    assert isinstance(fit, NoFit) and reason in fit.reason


def test_nan_is_refused():
    with pytest.raises(InputError, match="NaN"):
        fit_tanh([1, 2, np.nan, 8])
