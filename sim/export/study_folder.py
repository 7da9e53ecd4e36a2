"""A study's tables and figures."""

import os
from pathlib import Path
from typing import Any

from sim.charts.chart import Figure
from sim.charts.study.catalogue import study_chart, study_views
from sim.charts.study.views import SHOW_A_RESULT, StudyView
from sim.errors import InputError
from sim.export.pages.figures import write_figure
from sim.export.results_folder import write_json
from sim.export.table import Table, write_table
from sim.results.quantity import Quantity
from sim.scenario.derived import has_disease
from sim.scenario.parameters.parameter import show_value
from sim.scenario.parameters.units import SHORT_UNITS
from sim.scenario.varying import full_label
from sim.storage import prepare_folder
from sim.studies.sweeps.laws import Range, study_summary
from sim.studies.sweeps.sensitivity import InfluenceRanking, rank
from sim.studies.sweeps.study import (
    Point,
    Study,
    main_result,
    study_quantities,
    time_unit_of,
    with_real_times,
)

SWEEP_FILES = ("sweep.csv", "mean_curves.csv", "summary.json", "results.png", "curves.png")
SENSITIVITY_FILES = ("sweep.csv", "ranking.csv", "summary.json", "ranking.png")


def _values(point: Point) -> list[object]:
    return [show_value(each) if isinstance(each, tuple) else each for each in point.values.values()]


def points_table(study: Study) -> Table:
    keys = [each.key for each in study_quantities(study.scenario)]
    ranges = [f"{key}_{end}" for key in keys for end in ("low", "high")]
    rows = (
        [
            *_values(point),
            *(point.numbers[key] for key in keys),
            *(end for key in keys for end in point.intervals.get(key, (None, None))),
            *(study.scenario.run.replicates, point.unfinished_runs, point.failed_runs, point.note),
            point.time_step,
        ]
        for point in study.points
    )
    counts = "replicates", "unfinished_runs", "failed_runs", "note", "time_per_step"
    return Table([*study.design.axes, *keys, *ranges, *counts], rows)


def readable_table(study: Study) -> Table:
    """The same for people: plain headings, real times, and no ranges."""
    study, main = with_real_times(study), main_result(study.scenario)
    quantities = sorted(study_quantities(study.scenario), key=lambda each: each.key != main)
    scales = [100 if each.kind == "share" else 1 for each in quantities]
    rows = []
    for point in study.points:
        numbers = (point.numbers[each.key] for each in quantities)
        scaled = (n and n * scale for n, scale in zip(numbers, scales, strict=True))
        rows.append([*_values(point), *scaled, point.note])
    names = [full_label(study.scenario, key) for key in study.design.axes]
    return Table([*names, *(heading_of(study, each) for each in quantities), "Note"], rows)


def heading_of(study: Study, quantity: Quantity) -> str:
    if quantity.kind == "share":
        return f"{quantity.label} (%)"
    name, unit = quantity.symbol or quantity.label, time_unit_of(study)
    timed = quantity.kind == "step" and unit != "steps"
    return f"{name} ({SHORT_UNITS.get(unit, 'time')})" if timed else name


def mean_curves_table(study: Study) -> Table:
    rows = (
        [*_values(point), step, count]
        for point in study.points
        for step, count in zip(point.steps.tolist(), point.counts.tolist(), strict=True)
    )
    counted = "ever_infected" if has_disease(study.scenario) else "arrived"
    return Table([*study.design.axes, "step", counted], rows)


def ranking_table(study: Study, ranking: InfluenceRanking) -> Table:
    is_morris = study.design.method == "morris"
    names = ("mu_star", "mu") if is_morris else ("total_index", "first_order_index")
    return Table(("key", names[0], "margin", names[1]), ranking.influences)


def ranking_summary(study: Study, quantity: str) -> dict[str, Any]:
    ranking = rank(study, quantity)
    return {
        "name": study.scenario.name,
        "method": study.design.method,
        "result": quantity,
        "samples": ranking.samples,
        "warnings": list(ranking.warnings),
        "bounds": dict(study.design.axes),
        "ranking": [each._asdict() for each in ranking.influences],
    }


def study_caption(study: Study) -> str:
    run = study.scenario.run
    size = f"{len(study.points)} points of {run.replicates} runs each, seed {run.seed}"
    return "\n".join((size, *study.warnings))


def warnings_on(study: Study, quantity: str) -> tuple[str, ...]:
    """Those of a sweep, or of a ranking by a result."""
    try:
        return study.warnings if study.design.method == "grid" else rank(study, quantity).warnings
    except InputError:  # the ranking's chart says why there is none
        return study.warnings


def write_study(
    study: Study,
    folder: str | os.PathLike[str],
    *,
    result: str | None = None,
    within: Range | None = None,
) -> None:
    """Write a study's tables, summary.json and figures.

    Args:
        study: A sweep or a sensitivity study.
        folder: It is made if need be, and files of the same names are replaced.
        result: The key of the result that a sensitivity study is ranked by.
        within: The lowest and highest value to fit laws over; by default, where they seem to hold.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    prepare_folder(folder := Path(folder))
    write_table(points_table(study), folder / "sweep.csv")
    if study_views(study) == [StudyView.RANKING]:
        result = result or main_result(study.scenario)
        write_table(ranking_table(study, rank(study, result)), folder / "ranking.csv")
        write_json(ranking_summary(study, result), folder / "summary.json")
    else:
        write_table(mean_curves_table(study), folder / "mean_curves.csv")
        write_json(study_summary(study, within), folder / "summary.json")
    for name, figure in study_figures(study, result, within).items():
        write_figure(figure, folder / f"{name}.png")


def study_figures(
    study: Study, result: str | None = None, within: Range | None = None
) -> dict[str, Figure]:
    views, quantities = study_views(study), [each.key for each in study_quantities(study.scenario)]
    if views == [StudyView.RANKING]:
        charts = {"ranking": [study_chart(study, views[0], result or main_result(study.scenario))]}
    else:
        wanted = ("saturation_step", "alpha", "beta", "ever_infected", "arrived", "arrival_step")
        results = [study_chart(study, views[0], key, within) for key in wanted if key in quantities]
        curves = [study_chart(study, view, "") for view in views if view not in SHOW_A_RESULT]
        charts = {"results": results, "curves": curves}
    title, caption = study.scenario.name, study_caption(study)
    return {name: Figure(title, tuple(each), caption) for name, each in charts.items()}
