"""The commands that read case counts."""

import sys
from dataclasses import fields
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from sim.analysis.coverage import notes_on
from sim.analysis.forecast import Forecast, forecast
from sim.analysis.observed_fit import DataFit, fit_series
from sim.analysis.renewal import ReproductionNumbers, reproduction_numbers, serial_interval_of
from sim.analysis.series import Series
from sim.analysis.tanh_fit import TanhFit
from sim.cli import options
from sim.cli.terminal import finish, generations_bar, plain_console, print_table, print_warnings
from sim.errors import InputError
from sim.export import data_folder
from sim.export.reports import write_report
from sim.importers.case_counts.candidates import PossibleAnswer
from sim.importers.case_counts.opening import Undecided, read_series
from sim.importers.case_counts.selection import times_meant
from sim.importers.tables.choices import Choices
from sim.optimisation.calibration import calibrate
from sim.scenario.varying import parse_gene
from sim.storage import prepare_folder

File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, text, xlsx or ods.")]
Time = Annotated[str, typer.Option(metavar="COL", help="The column of dates or steps.")]
Value = Annotated[str, typer.Option(metavar="COL", help="The column of cases.")]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="COL=VALUE", help="Keep only these rows. Can be repeated."),
]
Counts = Annotated[str, typer.Option(metavar="cumulative|new", help="What the values count.")]
Start = Annotated[str, typer.Option("--from", metavar="T", help="Leave out what is earlier.")]
Until = Annotated[str, typer.Option(metavar="T", help="Leave out what is later.")]
Sheet = Annotated[str, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Dates = Annotated[
    str,
    typer.Option(
        metavar="ORDER", help="day-first, month-first, year-first, weeks, months or numbers."
    ),
]
Year = Annotated[str, typer.Option(metavar="YYYY", help="Of the first date, if dates have none.")]
Decimal = Annotated[str, typer.Option(metavar="point|comma", help="The decimal mark.")]
Repeats = Annotated[str, typer.Option(metavar="sum|mean|last", help="For values at the same time.")]
Encoding = Annotated[
    str, typer.Option(metavar="NAME", help="Such as cp1250, if the guess is wrong.")
]
_BLOCKS, _SPARKLINE_LETTERS = "▁▂▃▄▅▆▇█", 24
_CHOICES = [each.name for each in fields(Choices) if each.name != "where"]


def _series(context: typer.Context) -> Series:
    """The data that a command's options describe."""
    given = context.params
    for text in given["where"] or ():
        if "=" not in text:
            raise InputError(f'"{text}" has no value. Write --where COLUMN=VALUE.')
    where = [tuple(text.split("=", 1)) for text in given["where"] or ()]
    try:
        return read_series(given["file"], where=where, **{name: given[name] for name in _CHOICES})
    except Undecided as question:
        curves = [_sparkline(each) for each in question.candidates if each.curve.size]
        raise InputError("\n".join((str(question), *curves))) from None


def _sparkline(candidate: PossibleAnswer) -> str:
    heights = candidate.curve.reshape(_SPARKLINE_LETTERS, -1).mean(axis=1).clip(0)
    levels = np.round(heights / (heights.max() or 1) * (len(_BLOCKS) - 1)).astype(int)
    return f"  {''.join(_BLOCKS[each] for each in levels)}  {candidate.label[:60]}"


def _borders(series: Series, text: str) -> list[float] | None:
    if not text:
        return None
    borders = []
    for part in text.split(",") if text.strip().lower() != "none" else ():
        meant = times_meant(part.strip(), dated=series.dated)
        if len(meant) != 1 or not series.times[0] < min(meant) < series.times[-1]:
            first, last = (series.when(each) for each in series.times[[0, -1]].tolist())
            raise InputError(f'"{part}" cannot be a border. Give times between {first} and {last}.')
        borders.append(meant.pop())
    return borders


def fit_command(
    context: typer.Context,
    file: File,
    time: Time = "",
    value: Value = "",
    where: Where = None,
    counts: Counts = "",
    start: Start = "",
    until: Until = "",
    sheet: Sheet = "",
    dates: Dates = "",
    year: Year = "",
    decimal: Decimal = "",
    repeats: Repeats = "",
    encoding: Encoding = "",
    wants_forecast: Annotated[
        bool, typer.Option("--forecast", help="Forecast the rest of the outbreak.")
    ] = False,
    borders: Annotated[
        str,
        typer.Option(
            metavar="T,T…|none", help="The times between waves. They are found if left out."
        ),
    ] = "",
    disease: Annotated[
        str, typer.Option(metavar="NAME", help="Estimate R(t) with this disease's serial interval.")
    ] = "",
    serial_interval: Annotated[
        str,
        typer.Option(metavar="MEAN:SD", help="Estimate R(t) with this serial interval, in days."),
    ] = "",
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Find the waves in a file of case counts, and fit α, β and the knee to each."""
    interval = serial_interval_of(named) if (named := serial_interval or disease) else None
    series = _series(context)
    found = fit_series(series, _borders(series, borders))
    ahead = forecast(series) if wants_forecast else None
    renewal = reproduction_numbers(series, interval) if interval else None
    if not as_json:
        _print_fit(found, ahead, renewal)
    if out is not None:
        _check_spares(file, out, (*data_folder.FIT_FILES, *data_folder.FIT_EXTRAS))
        data_folder.write_fit(found, out, ahead, renewal)
    if report:
        write_report(found, report, ahead=ahead, renewal=renewal)
    extras = [
        name for name, made in zip(data_folder.FIT_EXTRAS, (ahead, renewal), strict=True) if made
    ]
    summary = data_folder.fit_summary(found, ahead, renewal)
    finish(summary, as_json, out, [*data_folder.FIT_FILES, *extras])


def _check_spares(file: Path, out: Path, names: tuple[str, ...]) -> None:
    if any((out / name).resolve() == file.resolve() for name in names):
        raise InputError(f"The results would replace {file}. Choose another folder for --out.")


def _print_fit(found: DataFit, ahead: Forecast | None, renewal: ReproductionNumbers | None) -> None:
    console, summary = plain_console(), found.summary()
    heading = f"{found.series.name}: {data_folder.extent_of(found)}"
    console.print(heading, style="bold", soft_wrap=True)
    console.print(data_folder.columns_used(found.series), soft_wrap=True)
    console.print(data_folder.waves_in_words(found), soft_wrap=True)
    if len(found.waves) > 1:
        print_table(data_folder.readable_waves(found), narrowest=135)
    elif isinstance(found.fit, TanhFit):
        print_table(data_folder.readable_fit(found))
    if ahead:
        print_table(data_folder.readable_forecast(ahead))
    for note in (*([renewal.answer] if renewal else ()), *summary["notes"]):
        console.print(note, soft_wrap=True)
    # With a fit for each wave, the one for the whole is not shown, and neither are its faults.
    shown = found if len(found.waves) == 1 else None
    warnings = (text for each in (shown, ahead, renewal) if each for text in each.warnings)
    print_warnings(text for text in warnings if text not in summary["notes"])


def calibrate_command(
    context: typer.Context,
    source: options.Source,
    file: File,
    more_keys: Annotated[list[str] | None, typer.Argument(hidden=True)] = None,
    free: options.Free = None,
    fit_time: Annotated[
        bool | None,
        typer.Option(
            "--fit-time/--keep-time", help="Fit the length of a step too. Usual for dates."
        ),
    ] = None,
    fit_size: Annotated[
        bool | None,
        typer.Option(
            "--fit-size/--keep-size",
            help="Fit how many cases an agent stands for. Usual if cases outnumber agents.",
        ),
    ] = None,
    time: Time = "",
    value: Value = "",
    where: Where = None,
    counts: Counts = "",
    start: Start = "",
    until: Until = "",
    sheet: Sheet = "",
    dates: Dates = "",
    year: Year = "",
    decimal: Decimal = "",
    repeats: Repeats = "",
    encoding: Encoding = "",
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit a scenario's parameters to a file of case counts, with the genetic algorithm."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    series = _series(context)
    if keys := [*(free or ()), *(more_keys or ())]:
        scenario = scenario.with_values({"genes": [parse_gene(scenario, text) for text in keys]})
    if out is not None:
        _check_spares(file, out, data_folder.CALIBRATION_FILES)
        prepare_folder(out)
        options.keep_source(source, [out / "best.toml"])
    for note in (data_folder.columns_used(series), *notes_on(series)):
        print(f"Note: {note}", file=sys.stderr)
    with generations_bar(scenario) as progress:
        calibration = calibrate(
            scenario,
            series,
            fit_time=fit_time,
            fit_size=fit_size,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    if not as_json:
        plain_console().print(f"{scenario.name} fitted to {series.name}", style="bold")
        print_table(data_folder.readable_calibration(calibration))
        print_warnings(calibration.warnings)
    if out is not None:
        data_folder.write_calibration(calibration, out)
    if report:
        write_report(calibration, report)
    finish(calibration.summary(), as_json, out, data_folder.CALIBRATION_FILES)
