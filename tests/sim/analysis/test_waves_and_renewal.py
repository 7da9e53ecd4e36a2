"""The epidemic curve, its waves and R(t), against counts whose truth is known."""

import json
from datetime import date

import numpy as np
import pytest
from scipy import stats

from sim import InputError, Series, fit_series, forecast, reproduction_numbers
from sim.analysis.incidence import incidence_of
from sim.analysis.renewal import SerialInterval, interval_weights
from sim.charts.epidemic_curve import epidemic_curve
from sim.resources import resource_path
from tests.helpers import outbreaklab

START = date(2021, 3, 3).toordinal()  # a Wednesday


def daily(new):
    return Series("", START + np.arange(len(new), dtype=float), np.array(new, float), True, True)


def waves(*each, days=400, seed=1):
    """Each as its peak's day, its width and its cases. Sundays report half as many."""
    day = np.arange(days)
    rate = sum(cases * stats.logistic.pdf(day, peak, width) for peak, width, cases in each)
    return daily(np.random.default_rng(seed).poisson(rate * np.where(day % 7 == 4, 0.5, 1)))


def test_each_wave_gets_its_own_peak_even_a_small_early_one():
    series = waves((60, 8, 3000), (200, 10, 90_000), (310, 12, 40_000))
    found = fit_series(series)
    peaks = [each.series.times[0] - START + each.fit.peak_rate_step for each in found.waves]
    assert peaks == pytest.approx([60, 200, 310], abs=2) and "3 waves" in found.warnings[0]
    assert sum(each["cases"] for each in found.summary()["waves"]) == series.values.sum()
    assert (
        len(fit_series(series, [START + 120]).waves) == 2 == 2 * len(fit_series(series, []).waves)
    )


@pytest.mark.parametrize("cases", [40, 400, 40_000])
def test_noise_and_a_backlog_make_no_wave(cases):
    for seed in range(20):
        series = waves((70, 14, cases), days=160, seed=seed)
        series.values[125] += cases // 10
        assert len(fit_series(series).waves) == 1


def test_the_bars_hold_every_case_by_day_and_by_week():
    listed = Series(
        "", START + np.array([0.0, 1, 4, 5, 13]), np.array([1.0, 2, 4, 8, 16]), True, True
    )
    assert incidence_of(listed).cases.tolist() == [1, 2, 0, 0, 4, 8, *[0] * 7, 16]
    weeks = incidence_of(listed, 7, from_monday=True)
    assert (
        weeks.cases.tolist() == [7, 8, 16] and date.fromordinal(int(weeks.times[0])).weekday() == 3
    )
    gappy = Series("", START + np.array([0.0, 1, 2, 5]), np.array([10.0, 12, 15, 24]), True)
    assert incidence_of(gappy).cases.tolist() == [2, 3, 3, 3, 3]


@pytest.mark.parametrize("by_week", [False, True])
def test_the_fitted_rate_lies_on_the_bars(by_week):
    chart = epidemic_curve(fit_series(waves((70, 9, 50_000), days=150)), by_week=by_week)
    (left, _, right, top), fitted = chart.boxes[0].corners.T, chart.lines[-1]
    assert np.average((left + right) / 2, weights=top) == pytest.approx(
        fitted.x[fitted.y.argmax()], abs=0.5
    )
    assert np.interp((left + right) / 2, fitted.x, fitted.y).sum() == pytest.approx(
        top.sum(), rel=0.02
    )


def test_the_serial_interval_is_a_shifted_gamma_shared_between_whole_days():
    rng = np.random.default_rng(1)
    drawn = 1 + rng.gamma((3.7 / 2.9) ** 2, 2.9**2 / 3.7, 1_000_000)
    days = np.floor(drawn + rng.random(drawn.size)).astype(int)
    weights = interval_weights(SerialInterval(4.7, 2.9), 60)
    assert weights[:20] == pytest.approx(np.bincount(days)[:20] / days.size, abs=0.001)
    assert weights @ np.arange(60) == pytest.approx(4.7)


def renewed(seed):
    """R steps from 1.8 to 0.7 on day 40. Each case draws its offspring and their times."""
    rng, cases = np.random.default_rng(seed), np.zeros(200, int)
    cases[0] = 30
    for day in range(80):
        waits = 1 + rng.gamma((4 / 2) ** 2, 2**2 / 4, rng.poisson(1.8 * cases[day]))
        born = day + np.floor(waits + rng.random(waits.size)).astype(int)
        cases += np.bincount(born[(born < 40) | (rng.random(born.size) < 0.7 / 1.8)], minlength=200)
    return daily(cases[:80])


def test_a_step_in_r_is_recovered_and_its_interval_holds():
    held = []
    for seed in range(30):
        found = reproduction_numbers(renewed(seed), "5:2")
        days = found.times - START
        assert days[0] == 7 and found.mean[days == 39] == pytest.approx(1.8, rel=0.06)
        assert found.mean[days == 46] == pytest.approx(0.7, rel=0.06)
        truth, clear = np.where(days < 40, 1.8, 0.7), (days % 7 == 4) & ((days < 40) | (days > 45))
        held += ((found.low < truth) & (truth < found.high))[clear].tolist()
    assert 0.91 < np.mean(held) < 0.99


def test_a_window_is_the_gamma_of_the_paper_and_cumulative_counts_give_the_same():
    series = daily([5, 3, 8, 6, 12, 9, 15, 20, 18, 25])
    weights = interval_weights(SerialInterval(2.6, 1.5), 10)
    pressure = [sum(series.values[t - k] * weights[k] for k in range(t + 1)) for t in range(10)]
    posterior = stats.gamma(1 + series.values[3:].sum(), scale=1 / (0.2 + sum(pressure[3:])))
    expected = [posterior.mean(), *posterior.ppf([0.025, 0.975])]
    for each in (series, Series("", series.times, series.cumulative, True)):
        last = reproduction_numbers(each, (2.6, 1.5)).rows()[-1]
        assert last["time"] == "2021-03-12"
        assert [last["mean"], last["low"], last["high"]] == pytest.approx(expected)


@pytest.mark.parametrize("interval", ["5", "1:2", "5:0", "nan:2", "plague"])
def test_a_serial_interval_that_cannot_be_is_refused(interval):
    with pytest.raises(InputError, match="serial interval"):
        reproduction_numbers(daily([1] * 20), interval)


@pytest.mark.parametrize("skipped", [1, 2])
def test_a_missing_report_early_in_the_growth_bounds_nothing(skipped):
    ahead = forecast(
        daily([1, 0, 0, 1, 0, 0, 1, 2, 0, 0, 0, 1, 0, 0, 6, 10, 21, 15, 12, *[0] * skipped])
    )
    assert not (ahead.bounded or ahead.settled) and "missing report" in ahead.warnings[1]


@pytest.mark.slow
def test_the_command_on_the_example(tmp_path):
    example = resource_path("simulated example.csv")
    done = outbreaklab("fit", example, "--serial-interval", "5.2:2.5", "--json", "--out", tmp_path)
    found = json.loads(done.stdout)
    assert (found["time_column"], found["value_column"]) == ("date", "simulated new cases")
    assert len(found["waves"]) == 2 and (tmp_path / "reproduction_numbers.csv").exists()
    assert found["reproduction_numbers"][50]["mean"] == pytest.approx(0.72, abs=0.1)
