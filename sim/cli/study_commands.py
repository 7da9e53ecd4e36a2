"""The commands that compare scenarios and run studies."""

from typing import Annotated

import typer
from rich.table import Table

from sim.charts.study.results import law_text
from sim.charts.study.views import result_label, value_text
from sim.cli import options
from sim.cli.terminal import finish, plain_console, print_table, print_warnings, progress_bar
from sim.errors import InputError
from sim.export.comparison_folder import COMPARISON_FILES, readable_differences, write_comparison
from sim.export.reports import write_report
from sim.export.study_folder import SENSITIVITY_FILES, SWEEP_FILES, ranking_summary, write_study
from sim.results.quantities import FIT_KEYS, QUANTITIES
from sim.scenario.settings import parameter_in
from sim.scenario.varying import full_label, parse_gene
from sim.storage import prepare_folder
from sim.studies.comparison import compare
from sim.studies.ensemble import usual_ensembles
from sim.studies.sweeps.design import bounds_around
from sim.studies.sweeps.laws import Range, has_repeats, law_of, predict, study_summary
from sim.studies.sweeps.runner import sweep
from sim.studies.sweeps.sensitivity import USUAL_SPREAD, sensitivity
from sim.studies.sweeps.study import (
    Study,
    main_result,
    seeks_a_law,
    study_quantities,
    time_unit_of,
    with_real_times,
)

_PRINTED = ("arrived", "saturation_step", "alpha", "beta", "knee", "ever_infected")


def compare_command(
    sources: Annotated[
        list[str], typer.Argument(metavar="SCENARIO...", help="Each is held against the first.")
    ],
    changes: Annotated[
        list[str] | None,
        typer.Option("--change", metavar="KEY=VALUE", help="Like --set, for all but the first."),
    ] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    ensembles: Annotated[
        int | None,
        typer.Option(
            help="Repeats, for the intervals of α, β and the knee: 10, or 1 in a building."
        ),
    ] = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Run scenarios with common random numbers, and give their paired differences."""
    base, *others = sources
    scenarios = [options.chosen_scenario(base, assignments, seed, replicates)]
    changed = [*(assignments or ()), *(changes or ())]
    scenarios += [options.chosen_scenario(each, changed, seed, replicates) for each in others]
    if out is not None:
        prepare_folder(out)
        for source in dict.fromkeys(sources):
            for number, scenario in enumerate(scenarios, start=1):
                options.keep_source(source, [out / f"scenario-{number}.toml"], scenario)
    ensembles = usual_ensembles(scenarios[0]) if ensembles is None else ensembles
    with progress_bar("Ensembles") as progress:
        comparison = compare(
            scenarios, ensembles=ensembles, threads=threads, scheduler=scheduler, progress=progress
        )
    if not as_json:
        names, first = comparison.names, comparison.results[0]
        heading = f"{first.size_in_words} each, all with seed {first.scenario.run.seed}"
        plain_console().print(heading, style="bold")
        for place in range(1, len(names)):
            print_table(readable_differences(comparison, place, (names[0], names[place])))
            plain_console().print(comparison.verdict(place), soft_wrap=True)
        print_warnings(comparison.warnings)
    if out is not None:
        write_comparison(comparison, out)
    if report:
        write_report(comparison, report)
    finish(comparison.summary(), as_json, out, COMPARISON_FILES)


def sweep_command(
    source: options.Source,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="V1,V2,... or FROM:TO:STEP or log:FROM:TO:COUNT. Give it twice for a heat map.",
        ),
    ],
    ensembles: options.Ensembles = 1,
    fit_range: Annotated[
        str | None, typer.Option(metavar="FROM:TO", help="Fit the power laws over these values.")
    ] = None,
    predicted: Annotated[
        float | None, typer.Option("--predict", metavar="VALUE", help="Predict the outbreak there.")
    ] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Run a scenario at many values, and fit power laws. The same --out resumes it."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    options.keep_source(source, [out and out / "scenario.toml"], scenario)
    axes = {key.strip(): values for key, _, values in (each.partition("=") for each in vary)}
    if len(axes) < len(vary):
        raise InputError("One key is varied twice. Put all its values into one --vary.")
    within = _parse_range(fit_range) if fit_range else None
    with progress_bar() as progress:
        study = sweep(
            scenario,
            axes,
            ensembles=ensembles,
            folder=out,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    summary = study_summary(study, within)
    if out is not None:
        write_study(study, out, within=within)
    if predicted is not None:
        prediction = predict(study, predicted, within)
        numbers = {key: getattr(prediction.fit, key) for key in FIT_KEYS}
        summary["prediction"] = {"value": predicted, **numbers, "warning": prediction.warning}
    if not as_json:
        _print_sweep(with_real_times(study), predicted, within)
    if report:
        write_report(study, report, within=within)
    finish(summary, as_json, out, SWEEP_FILES)


def _parse_range(text: str) -> Range:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        low = high = 0
    if not low < high:
        raise InputError(f'"{text}" is no range. Write FROM:TO, as in 0.25:8.')
    return low, high


def _print_sweep(study: Study, predicted: float | None, within: Range | None) -> None:
    console, scenario = plain_console(), study.scenario
    console.print(
        f"{scenario.name}: {scenario.run.replicates} runs a point, times in {time_unit_of(study)}",
        style="bold",
    )
    shown = [each for each in study_quantities(scenario) if each.key in _PRINTED]
    table = Table(box=None)
    for heading in (*study.design.axes, *(each.symbol or each.label for each in shown)):
        table.add_column(heading, justify="right")
    table.add_column()
    for point in study.points:
        numbers = (each.show(point.numbers[each.key]) for each in shown)
        table.add_row(*map(value_text, point.values.values()), *numbers, point.note)
    console.print(table)
    for each in shown:
        if seeks_a_law(study, each.key) and (law := law_of(study, each.key, within)):
            text = law_text(law, each.key, parameter_in(scenario, study.key).symbol)
            console.print(f"{each.label}: {text}, from {law.low:g} to {law.high:g}")
    if not has_repeats(study) and any(law_of(study, each.key, within) for each in shown):
        console.print("Each ± is rough. With --ensembles 10 it is a 90 % interval.")
    if predicted is not None:
        prediction = predict(study, predicted, within)
        parts = (
            f"{QUANTITIES[key].symbol} {QUANTITIES[key].show(getattr(prediction.fit, key))}"
            for key in FIT_KEYS
        )
        console.print(f"Predicted at {predicted:g}: {', '.join(parts)}. {prediction.warning}")
    print_warnings(study.warnings)


def sensitivity_command(
    source: options.Source,
    free: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY[=LOW:HIGH]", help="Vary this key, by default by 25 % either way."
        ),
    ] = None,
    result: Annotated[str | None, typer.Option(help="The result to rank by, such as knee.")] = None,
    method: Annotated[
        str, typer.Option(help="morris, or the slower and more exact sobol.")
    ] = "morris",
    samples: Annotated[
        int | None, typer.Option(help="10 for Morris and 64 for Sobol by default.")
    ] = None,
    assignments: options.Assignments = None,
    seed: options.Seed = None,
    replicates: options.Replicates = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Rank parameters by how much they matter for a result."""
    scenario = options.chosen_scenario(source, assignments, seed, replicates)
    options.keep_source(source, [out and out / "scenario.toml"], scenario)
    result = result or main_result(scenario)
    known = [each.key for each in study_quantities(scenario)]
    if result not in known:
        raise InputError(f'There is no result "{result}". Use one of {", ".join(known)}.')
    genes = scenario.with_values(
        {"genes": [parse_gene(scenario, each) for each in free or ()]}
    ).genes
    bounds = {
        gene.key: (gene.low, gene.high)
        if "=" in text
        else bounds_around(scenario, gene.key, USUAL_SPREAD)
        for gene, text in zip(genes, free or (), strict=True)
    }
    with progress_bar() as progress:
        study = sensitivity(
            scenario,
            bounds or None,
            method=method.lower(),
            samples=samples,
            folder=out,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    summary = ranking_summary(study, result)
    if out is not None:
        write_study(study, out, result=result)
    if not as_json:
        table = Table("", "μ*" if study.design.method == "morris" else "Total index", "±", box=None)
        for each in ranking_summary(with_real_times(study), result)["ranking"]:
            figures = f"{each['importance']:.4g}", f"{each['margin']:.2g}"
            table.add_row(full_label(scenario, each["key"]), *figures)
        plain_console().print(
            f"{scenario.name}: what matters for {result_label(with_real_times(study), result)}",
            table,
        )
        print_warnings(summary["warnings"])
    if report:
        write_report(study, report, result=result)
    finish(summary, as_json, out, SENSITIVITY_FILES)
