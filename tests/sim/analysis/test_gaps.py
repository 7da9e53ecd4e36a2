"""Counts with gaps and rhythms, against the whole counts that they were made from."""

from datetime import date

import numpy as np
import pytest

from sim import Series, fit_series, forecast, read_series, reproduction_numbers
from sim.analysis.coverage import coverage_of
from sim.charts.epidemic_curve import epidemic_curve
from sim.export.data_folder import series_table, waves_in_words
from sim.optimisation.calibration import misfit_to
from tests.helpers import scenario

MONDAY = date(2021, 3, 1).toordinal()
DAYS = np.arange(112)
WAVE = np.round(1000 * np.exp(-(((DAYS - 52) / 14) ** 2) / 2) + 3)
WEEKEND = DAYS % 7 > 4
INTERVAL = 5, 2


@pytest.fixture
def read(tmp_path):
    def series(cells, *, counts="new", every=1):
        """A cell of None has no row."""
        rows = [
            f"{date.fromordinal(MONDAY + every * day)},{str(cell).removesuffix('.0')}"
            for day, cell in enumerate(cells)
            if cell is not None
        ]
        (tmp_path / "cases.csv").write_text("\n".join(["date,cases", *rows]))
        return read_series(tmp_path / "cases.csv", counts=counts)

    return series


def without(new, days, mark=""):
    gone = set(np.asarray(days).tolist())
    return [mark if day in gone else cases for day, cases in enumerate(new)]


def batched(new, report_days):
    """Each report holds the cases since the one before; the other days have 0."""
    counts = np.zeros(len(new))
    counts[report_days] = np.diff(np.cumsum(new)[report_days], prepend=0)
    return counts


def error_in_r(series, whole):
    """The largest share by which R is off where it is called reliable, in busy weeks."""
    found, truth = (reproduction_numbers(each, INTERVAL) for each in (series, whole))
    _, here, there = np.intersect1d(found.times, truth.times, return_indices=True)
    sure = truth.high[there] < 1.5 * truth.low[there]
    compared = found.reliable[here] & truth.reliable[there] & sure
    assert compared.sum() > 30 * (1 - coverage_of(series).missing.mean())
    return np.abs(found.mean[here] / truth.mean[there] - 1)[compared].max()


def bars(series, **options):
    """For the reported and the estimated part: the height by the day of the bar's middle."""
    found = {"New cases": {}, "Estimated": {}}
    for boxes in epidemic_curve(fit_series(series), **options).boxes:
        for left, bottom, right, top in boxes.corners:
            found[boxes.label][round((left + right) / 2 - MONDAY)] = top - bottom
    return found["New cases"], found["Estimated"]


def notes(series):
    return " ".join(fit_series(series).summary()["notes"])


def renewal_process(rng, weekdays=(1,) * 7):
    """R is 1.4 until day 50 and 0.8 from then on, with a serial interval of 5 ± 2 days."""
    cases = np.zeros(200, int)
    cases[:5] = 40
    for day in range(100):
        waits = 1 + rng.gamma(4, 1, rng.poisson(1.4 * cases[day]))
        born = day + np.floor(waits + rng.random(waits.size)).astype(int)
        cases += np.bincount(born[(born < 50) | (rng.random(born.size) < 0.8 / 1.4)], minlength=200)
    return rng.binomial(cases[:98], np.tile(weekdays, 14))


@pytest.mark.parametrize("mark", ["", "NA", "-999", None, 0])
@pytest.mark.parametrize("days", [[52], [40, 41, 42], [25, 50, 51, 70]], ids=str)
def test_a_gap_moves_neither_r_nor_the_fit(read, days, mark):
    whole, series = read(WAVE), read(without(WAVE, days, mark))
    assert error_in_r(series, whole) < 0.005
    found, truth = fit_series(series), fit_series(whole).fit
    assert (found.fit.alpha, found.fit.knee) == pytest.approx((truth.alpha, truth.knee), rel=0.005)
    summary = found.summary()
    assert summary["total"] == summary["waves"][0]["cases"] == WAVE.sum() - WAVE[days].sum()
    assert summary["estimated_cases"] == pytest.approx(WAVE[days].sum(), rel=0.01)
    assert "estimated from the reports around" in notes(series)
    assert "more where reports are missing" in waves_in_words(found)


@pytest.mark.parametrize("days", [[1], [1, 2, 3], [58], [56, 57, 58]], ids=str)
@pytest.mark.parametrize("mark", ["", None])
def test_a_gap_near_either_end_does_not_move_r(read, days, mark):
    new = WAVE[20:80]
    assert error_in_r(read(without(new, days, mark)), read(new)) < 0.02


def test_blanks_at_the_very_ends_only_shorten_the_data(read):
    found = reproduction_numbers(read(["", *WAVE[20:60], "", ""]), INTERVAL)
    assert found.mean == pytest.approx(reproduction_numbers(read(WAVE[20:60]), INTERVAL).mean)


def test_a_last_zero_among_hundreds_is_not_yet_reported(read):
    answers = (
        reproduction_numbers(read(each), INTERVAL).answer
        for each in (WAVE[:45], [*WAVE[:45], 0, 0])
    )
    assert len(set(answers)) == 1


def test_estimates_have_their_own_bars_and_leave_no_dent(read):
    whole, series = read(WAVE), read(without(WAVE, [52, 53]))
    reported, estimated = bars(series)
    assert estimated == pytest.approx({52: WAVE[52], 53: WAVE[53]}, rel=0.01)
    assert reported == {day: WAVE[day] for day in DAYS if day not in estimated}
    assert "Estimated" in [each.label for each in epidemic_curve(fit_series(series)).legend]
    means = [epidemic_curve(fit_series(each)).lines[0].y for each in (series, whole)]
    assert means[0] == pytest.approx(means[1], rel=0.005, nan_ok=True)
    reported, estimated = bars(series, by_week=True)
    assert reported[52] == pytest.approx(WAVE[49:56].sum() - WAVE[52:54].sum())
    assert estimated == pytest.approx({52: WAVE[52:54].sum()}, rel=0.01)
    table = series_table(fit_series(series))
    assert [*table.rows][-1][-1] == pytest.approx(WAVE.sum(), rel=0.001)


def test_a_long_gap_makes_no_wave_and_no_reliable_r(read):
    series = read(without(WAVE, range(45, 59)))
    assert len(fit_series(series).waves) == 1
    found = reproduction_numbers(series, INTERVAL)
    reliable = dict(zip(found.times - MONDAY, found.reliable, strict=True))
    assert reliable[44] and reliable[75] and not any(reliable[day] for day in range(48, 65))
    assert "rests mostly on estimates" in " ".join(found.warnings)


def test_estimated_cases_do_not_narrow_the_interval(read):
    whole, gappy = (
        reproduction_numbers(read(each), INTERVAL) for each in (WAVE, without(WAVE, [50, 51, 52]))
    )
    at = whole.times == MONDAY + 53
    widening = (gappy.high - gappy.low)[at] / (whole.high - whole.low)[at]
    assert widening == pytest.approx(np.sqrt(7 / 4), rel=0.02)


def test_a_gap_longer_than_the_data_is_not_filled(read):
    series = read([*WAVE[40:60], *[None] * 400, *WAVE[40:60]])
    assert fit_series(series).summary()["estimated_cases"] == 0 and "no estimate" in notes(series)


@pytest.mark.parametrize("mark", ["", None, 0])
@pytest.mark.parametrize("days", [[52], [40, 41, 42], DAYS[WEEKEND][:-2]], ids=len)
def test_a_backlog_is_not_counted_twice(read, days, mark):
    series = read(without(batched(WAVE, np.delete(DAYS, days)), days, mark))
    assert fit_series(series).summary()["estimated_cases"] == 0
    assert error_in_r(series, read(WAVE)) < 0.01
    reported, estimated = bars(series)
    assert [(reported | estimated)[day] for day in range(30, 75)] == pytest.approx(
        WAVE[30:75], rel=0.03
    )


@pytest.mark.parametrize("mark", ["", None])
def test_blank_weekends_without_a_backlog_are_estimated(read, mark):
    series = read(without(WAVE, DAYS[WEEKEND], mark))
    assert error_in_r(series, read(WAVE)) < 0.01
    assert sum(bars(series)[1].values()) == pytest.approx(WAVE[WEEKEND].sum(), rel=0.01)


@pytest.mark.parametrize("mark", ["", None, 0])
@pytest.mark.parametrize("weeks", [[7], [4, 9], [3, 5, 7, 9, 11]], ids=str)
def test_a_missing_week_in_weekly_counts(read, weeks, mark):
    weekly = WAVE.reshape(-1, 7).sum(axis=1)
    series = read(without(weekly, weeks, mark), every=7)
    assert bars(series)[1] == pytest.approx({7 * week: weekly[week] for week in weeks}, rel=0.06)
    assert error_in_r(series, read(weekly, every=7)) < 0.05
    assert len(fit_series(series).waves) == 1


SUNDAYS = DAYS[6::7]
RHYTHMS = {
    "weekly": SUNDAYS,
    "twice a week": DAYS[np.isin(DAYS % 7, (0, 3))],
    "three times a week": DAYS[np.isin(DAYS % 7, (0, 2, 4))],
    "working days": DAYS[~WEEKEND],
    "a day late once": np.where(SUNDAYS == 48, 49, SUNDAYS),
    "every fifth day": DAYS[4::5],
    "daily and then weekly": np.union1d(DAYS[:42], SUNDAYS),
}


@pytest.mark.parametrize("form", ["zeros", "blanks", "so far"])
@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_reports_in_a_rhythm_give_the_r_of_daily_ones(read, rhythm, form):
    counts = batched(WAVE, RHYTHMS[rhythm])
    series = {
        "zeros": lambda: read(counts),
        "blanks": lambda: read([each or "" for each in counts]),
        "so far": lambda: read(np.cumsum(counts), counts="cumulative"),
    }[form]()
    assert error_in_r(series, read(WAVE)) < 0.05
    found = fit_series(series)
    assert len(found.waves) == 1 and found.summary()["total"] == counts.sum()
    assert found.summary()["estimated_cases"] == 0
    assert found.highest_rate[1] == pytest.approx(WAVE.max(), rel=0.04)
    assert found.series.times[0] + found.fit.peak_rate_step - MONDAY == pytest.approx(51.5, abs=0.5)


@pytest.mark.parametrize("start", range(1, 7))
def test_a_table_may_begin_and_end_between_two_weekly_reports(start):
    times, counts = MONDAY + DAYS.astype(float), batched(WAVE, SUNDAYS)
    whole = Series("", times, WAVE, True, True)
    for values, are_new in ((counts, True), (np.cumsum(counts), False)):
        series = Series("", times[14 + start : -start], values[14 + start : -start], True, are_new)
        reported, estimated = bars(series)
        assert not estimated and reported[24] == pytest.approx(counts[27]) and max(reported) == 101
        assert error_in_r(series, whole.between(MONDAY + 14 if are_new else MONDAY)) < 0.1


@pytest.mark.parametrize("moved", [False, True])
def test_weekly_totals_in_daily_rows_are_drawn_by_week(read, moved):
    counts = batched(WAVE, SUNDAYS)
    weekly = dict(zip(SUNDAYS - 3, counts[SUNDAYS], strict=True))
    if moved:  # the same week's total, a day late
        counts[[48, 49]] = counts[[49, 48]]
    series = read(counts)
    assert bars(series) == (pytest.approx(weekly), {})
    assert "taken as weekly" in notes(series)
    assert "taken as weekly" in " ".join(reproduction_numbers(series, INTERVAL).warnings)


def test_a_few_cases_on_the_same_weekday_are_weekly_too():
    counts = np.zeros(56)
    counts[6::7] = 1, 3, 6, 9, 7, 4, 2, 1
    assert "taken as weekly" in notes(Series("", MONDAY + np.arange(56.0), counts, True, True))


@pytest.mark.parametrize(
    "cells",
    [
        without(WAVE, [50, 51, 52]),
        without(WAVE, [66, 67, 68], None),
        without(WAVE, DAYS[WEEKEND]),
        batched(WAVE, DAYS[~WEEKEND]),
        batched(WAVE, np.delete(DAYS, 68)),
    ],
    ids=["peak", "end", "weekends", "Mondays", "late"],
)
def test_gaps_do_not_pull_the_forecast(read, cells):
    found, truth = (forecast(read(each[:71])) for each in (cells, WAVE))
    assert found.final_size.value == pytest.approx(truth.final_size.value, rel=0.02)
    assert found.peak_rate_step.value == pytest.approx(truth.peak_rate_step.value, abs=1)
    assert found.bounded and "several waves" not in " ".join(found.warnings)


@pytest.mark.parametrize("days", [62, 69, 74])
def test_weekly_totals_in_daily_rows_give_the_forecast_of_weekly_rows(read, days):
    counts = batched(WAVE, SUNDAYS)[:days]
    only_reports = [0, *(each or None for each in counts[1:])]  # from the same first day
    found, truth = forecast(read(counts)), forecast(read(only_reports))
    assert found.final_size == pytest.approx(truth.final_size)
    assert found.settled == truth.settled and found.warnings == truth.warnings


def test_calibration_compares_with_the_counts_that_had_no_gap(read):
    played = scenario(genes=[{"key": "disease.radius", "low": 1, "high": 8}])
    for cells in (without(WAVE, [50, 51, 52]), batched(WAVE, SUNDAYS)):
        misfit = misfit_to(played, read(cells), None, None)
        assert misfit.counts == pytest.approx(np.cumsum(WAVE)[misfit.times.astype(int)], abs=30)


@pytest.mark.parametrize("weekdays", [(1,) * 7, (1, 1, 1, 1, 1, 0.6, 0.3)], ids=["even", "uneven"])
def test_a_known_r_is_recovered_through_random_gaps(read, weekdays):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        new = renewal_process(rng, weekdays)
        # The first cases are put there by hand, so nothing can be inferred about their days.
        gone = rng.choice(np.arange(5, 97), rng.integers(1, 15), replace=False)
        series = read(without(new, gone, ["", "NA", None][seed % 3]))
        found = reproduction_numbers(series, INTERVAL)
        days = found.times - MONDAY
        for first, last, truth in ((25, 48, 1.4), (60, 85, 0.8)):
            own = found.mean[found.reliable & (days >= first) & (days <= last)]
            assert own.mean() == pytest.approx(truth, rel=0.04)
        assert error_in_r(series, read(new)) < 0.1
        assert len(fit_series(series).waves) == 1


@pytest.mark.parametrize("peak", [0.5, 2, 5])
def test_the_zeros_of_a_small_outbreak_stay_zeros(read, peak):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        new = rng.poisson(peak * WAVE[20:90] / 1000 * rng.gamma(3, 1 / 3, 70))
        days = np.flatnonzero(new)
        listed = [each or None for each in new]
        for series in (read(new), read(listed)):
            reported, estimated = bars(series)
            assert not estimated
            assert [reported[day] for day in range(days[0], days[-1])] == [*new[days[0] : days[-1]]]
        assert "never a 0" in notes(read(listed))


def test_blanks_between_a_few_cases_are_days_without_any(read):
    series = read([1, "", "", 2, "", 1, 3, "", "", 1, "", 2, "", "", 1])
    assert not bars(series)[1] and "never a 0" in notes(series) and "Missing" not in notes(series)
    assert bars(read([1, "NA", "NA", 2, "NA", 1, 3, "NA", "NA", 1, 2]))[1].keys() == {1, 2, 4, 7, 8}


def test_a_table_that_has_zeros_does_not_leave_them_out(read):
    assert bars(read([1, 0, 2, 3, None, 2, 4, 0, 1, 1]))[1].keys() == {4}


def test_in_a_list_of_cases_a_day_without_rows_has_none(tmp_path):
    days = np.repeat(np.delete(np.arange(20), 9), 40)
    rows = (f"{case},{date.fromordinal(MONDAY + day)}" for case, day in enumerate(days))
    (tmp_path / "list.csv").write_text("\n".join(["id,onset", *rows]))
    series = read_series(tmp_path / "list.csv", value="count of rows")
    reported, estimated = bars(series)
    assert reported[9] == 0 and not estimated and "1 day without an entry" in notes(series)


def test_quiet_weekends_without_a_backlog_stay_zeros(read):
    reported, estimated = bars(read(np.where(WEEKEND, 0, WAVE)))
    assert reported[54] == reported[55] == 0 and not estimated


def test_any_pattern_of_gaps_keeps_the_reported_cases():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        size = rng.integers(1, 60)
        times = np.cumsum(rng.choice(rng.choice([1, 1, 1, 2, 7, 7, 30], 3), size)).astype(float)
        new = rng.poisson(10 ** rng.uniform(-0.5, 3), size) * (rng.random(size) < rng.random())
        are_new = bool(seed % 2)
        counts = (new if are_new else np.cumsum(new)).astype(float)
        series = Series("", MONDAY + times, counts, bool(seed % 3), are_new)
        found = fit_series(series)
        summary = found.summary()
        assert summary["total"] == sum(each["cases"] for each in summary["waves"]) == new.sum()
        heights = np.concatenate(
            [each.corners[:, 3] - each.corners[:, 1] for each in epidemic_curve(found).boxes]
        )
        drawn = (new if are_new else new[1:]).sum() + summary["estimated_cases"]
        assert heights.min() >= -1e-6 and heights.sum() == pytest.approx(drawn, rel=0.02, abs=0.1)


@pytest.mark.parametrize(
    ("counts", "every"),
    [
        ([2, 5, 14, 30, 80, 150, 110, 60, 25, *[0] * 15, 20, 70, 140, 90, 30, 10, 4, 1, 0, 0], 7),
        ([300, 500, 200, 40, *[0] * 6, 35, 200] * 2, 30),
        ([*[15, 17, 16] * 6, *[0] * 21, *[16, 15, 17] * 6], 1),
        ([10, 10, 41, 3, 6, 65, 39, 0, 44, 0, 67, 70, 99, 88, 79, 13, 5, 3, 1], 1),
    ],
)
def test_no_cases_are_made_up_for_a_pause_or_among_uneven_reports(read, counts, every):
    assert coverage_of(read(counts, every=every)).estimated_cases == 0


def test_a_wave_does_not_end_at_its_height(read):
    stopped, cut = (reproduction_numbers(read([*WAVE[:50], *[0] * n]), INTERVAL) for n in (6, 0))
    assert stopped.answer == cut.answer and "growing" in cut.answer
