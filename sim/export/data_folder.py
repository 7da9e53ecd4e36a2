"""The tables and figures of a fit to data, its forecast, and a calibration."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sim.analysis.coverage import coverage_of
from sim.analysis.forecast import Forecast
from sim.analysis.incidence import backlog_in, spacing_of
from sim.analysis.observed_fit import DataFit
from sim.analysis.renewal import ReproductionNumbers
from sim.analysis.series import ROW_COUNT, Series
from sim.analysis.tanh_fit import TanhFit
from sim.charts.chart import Figure
from sim.charts.data import (
    calibration_chart,
    fit_caption,
    fit_chart,
    forecast_chart,
    residual_chart,
)
from sim.charts.epidemic_curve import epidemic_curve, reproduction_chart
from sim.charts.search import search_chart
from sim.export.pages.figures import write_figure
from sim.export.results_folder import write_json
from sim.export.search_folder import history_table
from sim.export.table import Table, cell_text, write_table
from sim.importers.tables.choices import ROW_NUMBER
from sim.optimisation.calibration import Calibration
from sim.results.quantities import QUANTITIES
from sim.scenario.toml_file import save_scenario
from sim.scenario.varying import full_label
from sim.storage import prepare_folder
from sim.version import __version__

FIT_FILES = ("series.csv", "summary.json", "fit.png", "waves.csv")
FIT_EXTRAS = ("forecast.csv", "reproduction_numbers.csv")
"""Those that are written only where they were asked for."""
CALIBRATION_FILES = "best.toml", "calibration.csv", "history.csv", "summary.json", "calibration.png"


def series_table(found: DataFit) -> Table:
    """The cleaned series, with its fit."""
    series, fit = found.series, found.fit
    counts = series.cumulative
    fitted = fit.counts_at(series.elapsed) if isinstance(fit, TanhFit) else counts * np.nan
    new = series.values if series.are_new else np.diff(counts, prepend=np.nan)

    reports = coverage_of(series).fitted_rows
    # The fit is to the reports, with the estimates for their gaps. Other rows have no residual.
    compared = np.full(counts.size, np.nan)
    compared[np.isin(series.times, reports.times)] = reports.cumulative
    columns = {"elapsed": series.elapsed, "cumulative": counts, "new": new}
    columns |= {"fit": fitted, "residual": compared - fitted}
    if coverage_of(series).estimated_cases:
        columns["cumulative_with_estimates"] = compared

    def rows() -> Iterator[tuple[object, ...]]:
        for time, *numbers in zip(series.times, *columns.values(), strict=True):
            yield series.when(time) if series.dated else time, *numbers

    return Table(("date" if series.dated else "time", *columns), rows())


def forecast_table(ahead: Forecast) -> Table:
    series = ahead.series
    rows = [
        (ahead.when(time) if series.dated else series.times[0] + time, time, *counts)
        for time, counts in zip(ahead.times.tolist(), ahead.counts.T.tolist(), strict=True)
    ]
    return Table(("date" if series.dated else "time", "elapsed", "cumulative", "low", "high"), rows)


def extent_of(found: DataFit) -> str:
    words = "{points} points of {counts} counts from {first} to {last}, {total} in all"
    return words.format(**found.summary())


def columns_used(series: Series) -> str:
    time = "the rows' order" if series.time_name == ROW_NUMBER else f'"{series.time_name}"'
    cases = "the number of rows" if series.value_name == ROW_COUNT else f'"{series.value_name}"'
    return f"The time is {time}, and the cases are {cases}." if series.value_name else ""


def waves_table(found: DataFit) -> Table:
    keys = "first", "last", "cases", "highest_rate", "highest_rate_at", "alpha", "beta", "r_squared"
    rows, summaries = [], found.summary()["waves"]
    for number, wave in enumerate(found.waves, 1):
        fitted = wave.when("peak_rate_step"), wave.when("knee"), " ".join(wave.warnings)
        rows.append((number, *(summaries[number - 1][key] for key in keys), *fitted))
    return Table(("wave", *keys, "fitted_peak", "knee", "warnings"), rows)


def readable_waves(found: DataFit) -> Table:
    rows = []
    for number, (wave, each) in enumerate(
        zip(found.waves, found.summary()["waves"], strict=True), 1
    ):
        alpha, beta, quality = (
            QUANTITIES[key].show(each[key]) for key in ("alpha", "beta", "r_squared")
        )
        marks = {
            "No fit": "no fit",
            "still rising": "not over",
            "is poor": "poor fit",
            "waves": "several peaks",
        }
        doubt = next(
            (mark for words, mark in marks.items() if any(words in text for text in wave.warnings)),
            "",
        )
        times = (wave.when(key) or "–" for key in ("peak_rate_step", "knee"))
        span = each["first"], each["last"], f"{each['cases']:,.0f}", each["highest_rate_at"]
        rows.append((f"Wave {number}", *span, alpha, beta, *times, quality, doubt))
    return Table(
        ("", "From", "Until", "Cases", "Peak seen", "α", "β", "Fitted peak", "Knee", "R²", ""), rows
    )


def waves_in_words(found: DataFit) -> str:
    series, (time, rate) = found.series, found.highest_rate
    waves = f"{len(found.waves)} waves" if len(found.waves) > 1 else "one wave"
    peak = f"{'on' if series.dated else 'at'} {series.when(time, exactly=False)}"
    unit = series.unit.removesuffix("s")
    if series.dated and spacing_of(series) == 7:
        peak, rate, unit = f"in the week of {peak[3:]}", 7 * rate, "week"
    amount = f"{rate:,.0f}" if rate >= 10 else f"{rate:.2g}"
    backlog = backlog_in(series, time)
    words = f"{series.cumulative[-1]:,.0f} cases in {waves}"
    if estimated := round(coverage_of(series).estimated_cases):
        words += f", and about {estimated:,} more where reports are missing"
    words += f". New cases came fastest {peak}, with about {amount} a {unit}."
    if backlog:
        words += f" One report added {backlog:,.0f} then, so that may be a backlog."
    return words


def reproduction_table(found: ReproductionNumbers) -> Table:
    columns = ("time", "mean", "low", "high", "reliable")
    return Table(columns, [[row[key] for key in columns] for row in found.rows()])


def fit_figure(
    found: DataFit, ahead: Forecast | None = None, renewal: ReproductionNumbers | None = None
) -> Figure:
    charts = [epidemic_curve(found), fit_chart(found), residual_chart(found)]
    charts += [forecast_chart(ahead)] if ahead else []
    charts += [reproduction_chart(renewal)] if renewal else []
    return Figure(
        found.series.name, tuple(charts), f"{waves_in_words(found)}\n{fit_caption(found)}"
    )


def readable_fit(found: DataFit) -> Table:
    rows = []
    for key in ("alpha", "beta", "saturation_step", "peak_rate_step", "knee", "r_squared"):
        each, value = QUANTITIES[key], getattr(found.fit, key, None)
        when = found.when(key) if each.kind == "step" and found.series.dated else ""
        name = f"{each.label} {each.symbol}"
        rows.append((name, each.show(value), each.unit(found.series.unit), when or ""))
    return Table(("", "Value", "", ""), rows)


def readable_forecast(ahead: Forecast) -> Table:
    """Each number and its interval; before the peak, only the low end."""

    def size(cases: float) -> str:
        return cell_text(cases if cases < 10 else round(cases))

    found = {}
    for name, each, text, beyond in (
        ("Final size", ahead.final_size, size, "more"),
        ("Peak rate", ahead.peak_rate_step, ahead.when, "later"),
        ("Knee point", ahead.knee, ahead.when, "later"),
    ):
        if each is None:
            found[name] = "–", ""
        elif ahead.bounded:
            found[name] = (
                ("perhaps " if not ahead.settled else "") + text(each.value),
                f"{text(each.low)} to {text(each.high)}",
            )
        else:
            found[name] = "unknown", f"{text(each.low)} or {beyond}"
    return Table(("Forecast", "", "90 % interval"), [(name, *each) for name, each in found.items()])


def overlay_table(fits: Mapping[str, TanhFit]) -> Table:
    rows = [
        (name, f.alpha, f.beta, f.saturation_step, f.peak_rate_step, f.knee, f.r_squared)
        for name, f in fits.items()
    ]
    return Table(
        ("name", "alpha", "beta", "saturation_step", "peak_rate_step", "knee", "r_squared"), rows
    )


def fit_summary(
    found: DataFit, ahead: Forecast | None, renewal: ReproductionNumbers | None = None
) -> dict[str, Any]:
    summary = {"version": __version__, **found.summary()}
    if ahead:
        summary["forecast"] = ahead.summary()
    if renewal:
        summary["serial_interval"] = renewal.serial_interval._asdict()
        summary["reproduction_numbers"] = renewal.rows()
        summary["reproduction_warnings"] = list(renewal.warnings)
    return summary


def write_fit(
    found: DataFit,
    folder: str | os.PathLike[str],
    ahead: Forecast | None = None,
    renewal: ReproductionNumbers | None = None,
) -> None:
    """Write series.csv, waves.csv, summary.json and fit.png.

    Args:
        found: What `fit_series` gave.
        folder: It is made if need be, and files of the same names are replaced.
        ahead: A forecast, which adds forecast.csv.
        renewal: R(t), which adds reproduction_numbers.csv.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(Path(folder))
    series, summary, figure, waves, future, numbers = (
        Path(folder, name) for name in (*FIT_FILES, *FIT_EXTRAS)
    )
    write_table(series_table(found), series)
    write_table(waves_table(found), waves)
    write_json(fit_summary(found, ahead, renewal), summary)
    write_figure(fit_figure(found, ahead, renewal), figure)
    if ahead:
        write_table(forecast_table(ahead), future)
    if renewal:
        write_table(reproduction_table(renewal), numbers)


def readable_calibration(calibration: Calibration) -> Table:
    optimum = calibration.optimum
    (pace, start, size) = calibration.alignment
    series = calibration.series
    rows: list[tuple[str, str]] = [
        (full_label(optimum.scenario, key), cell_text(value))
        for key, value in optimum.values.items()
    ]
    if not calibration.misfit.steps_per_time:
        rows.append((f"One step lasts ({series.unit})", cell_text(pace)))
    if calibration.misfit.first_time != 0:
        rows.append(("Time 0 is at", series.when(series.times[0] + start, exactly=False)))
    if calibration.misfit.fits_size:
        rows.append(("Cases that an agent stands for", cell_text(size)))
    costs = {
        "at the start": optimum.starting_cost,
        "now": optimum.best_cost,
        "with new seeds": optimum.fresh_cost,
    }
    known = {when: cost for when, cost in costs.items() if cost is not None}
    rows += [(f"Misfit {when} (%)", f"{100 * cost:.2g}") for when, cost in known.items()]
    return Table(("", "Value"), rows)


def calibration_table(calibration: Calibration) -> Table:
    series, misfit = calibration.series, calibration.misfit
    times = [
        series.when(each) if series.dated else each
        for each in (series.times[0] + misfit.times).tolist()
    ]
    rows = list(zip(times, misfit.counts, *calibration.counts, strict=True))
    return Table(("date" if series.dated else "time", "data", "model", "low", "high"), rows)


def calibration_figure(calibration: Calibration) -> Figure:
    title = f"{calibration.optimum.scenario.name} fitted to {calibration.series.name}"
    caption = "    ".join(
        f"{name}: {value}" for name, value in readable_calibration(calibration).rows
    )
    charts = calibration_chart(calibration), search_chart(calibration.optimum)
    return Figure(title, charts, "\n".join((caption, *calibration.warnings)))


def write_calibration(calibration: Calibration, folder: str | os.PathLike[str]) -> None:
    """Write best.toml, calibration.csv, history.csv, summary.json and calibration.png.

    Args:
        calibration: What `calibrate` gave.
        folder: It is made if need be, and files of the same names are replaced.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(Path(folder))
    best, curves, history, summary, figure = (Path(folder, name) for name in CALIBRATION_FILES)
    save_scenario(calibration.best, best)
    write_table(calibration_table(calibration), curves)
    write_table(history_table(calibration.optimum), history)
    write_json(calibration.summary(), summary)
    write_figure(calibration_figure(calibration), figure)
