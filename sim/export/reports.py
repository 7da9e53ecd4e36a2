"""A self-contained HTML report on any kind of result."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Protocol

from sim.analysis.forecast import Forecast
from sim.analysis.observed_fit import DataFit
from sim.analysis.renewal import ReproductionNumbers
from sim.charts.ensemble.comparison import comparison_figure
from sim.charts.search import search_figure
from sim.export import data_folder
from sim.export.comparison_folder import differences_table, readable_differences
from sim.export.pages.html_page import HtmlPage
from sim.export.plain_words import settings_table, study_in_words, summary_of, true_description
from sim.export.search_folder import history_table, readable_optimum
from sim.export.study_folder import points_table, readable_table, study_figures, warnings_on
from sim.export.table import cell_text
from sim.optimisation.calibration import Calibration
from sim.optimisation.search import Optimum
from sim.registry import outputs_of
from sim.results.result import Result
from sim.scenario.model import Scenario
from sim.scenario.toml_file import scenario_to_toml
from sim.scenario.varying import full_label
from sim.studies.comparison import Comparison
from sim.studies.sweeps.study import Study, main_result


class OfAWorld(Protocol):
    """Something that only one world has and can report on, such as a building's advice."""

    @property
    def scenario(self) -> Scenario: ...


Reportable = Result | Comparison | Study | Optimum | DataFit | Calibration | OfAWorld


def write_report(
    subject: Reportable,
    path: str | os.PathLike[str],
    *,
    picture: bytes | None = None,
    ahead: Forecast | None = None,
    renewal: ReproductionNumbers | None = None,
    result: str | None = None,
    within: tuple[float, float] | None = None,
) -> None:
    """Write the figures, the numbers, the scenario and its seed into one HTML file.

    Args:
        subject: A result, comparison, study, search, fit, calibration or ranking of measures.
        path: The file. For measures, one that ends in .pdf is written as a PDF file.
        picture: A PNG of the world, to go with a run's result.
        renewal: R(t), to add to a fit.
        ahead: A forecast, to go with a fit.
        result: The key of the result that a sensitivity study is ranked by.
        within: The lowest and highest value to fit laws over; by default, where they seem to hold.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """

    if isinstance(subject, Result):
        page = _of_result(subject, picture)
    elif isinstance(subject, Comparison):
        page = _of_comparison(subject)
    elif isinstance(subject, Study):
        page = _of_study(subject, result or main_result(subject.scenario), within)
    elif isinstance(subject, Optimum):
        page = HtmlPage(f"Search: {subject.scenario.name}")
        page.lead(
            f"The best values that were found: {_values_in_words(subject.best, subject.values)}."
        )
        page.warnings(subject.warnings)
        page.table(readable_optimum(subject))
        page.figure(search_figure(subject))
        page.download("history.csv", history_table(subject))
        _add_scenario(page, subject.best, "The best scenario")
    elif isinstance(subject, Calibration):
        page = HtmlPage(f"Calibration: {subject.best.name}")
        keys = [each.key for each in subject.best.genes]
        page.lead(
            f"The model comes closest to the data with {_values_in_words(subject.best, keys)}."
        )
        page.warnings(subject.warnings)
        page.table(data_folder.readable_calibration(subject))
        page.figure(data_folder.calibration_figure(subject))
        page.download("calibration.csv", data_folder.calibration_table(subject))
        _add_scenario(page, subject.best, "The calibrated scenario")
    elif isinstance(subject, DataFit):
        page = _of_fit(subject, ahead, renewal)
    else:
        outputs_of(subject.scenario).write_report(subject, Path(path))
        return
    page.write(Path(path))


def _values_in_words(scenario: Scenario, keys: Iterable[str]) -> str:
    parts = [f"{full_label(scenario, key)} {cell_text(scenario[key])}" for key in keys]
    return "; ".join(parts[:5]) + (f"; and {len(parts) - 5} more" if len(parts) > 5 else "")


def _add_scenario(page: HtmlPage, scenario: Scenario, heading: str = "Scenario") -> None:
    page.heading(heading)
    page.table(settings_table(scenario), all_words=True)
    left_out = dict.fromkeys(("picture.data", "drawing.walls", "drawing.details"), "")
    shown = scenario.with_values({**left_out, "description": true_description(scenario)})
    about = f"Seed {scenario.run.seed}. Saved as a .toml file, this gives the same results."
    page.folded_code(about, scenario_to_toml(shown))


def _of_result(result: Result, picture: bytes | None) -> HtmlPage:
    page = HtmlPage(result.scenario.name)
    page.lead(summary_of(result))
    page.warnings(result.warnings)
    page.text(outputs_of(result.scenario).caveat)
    page.text(true_description(result.scenario))
    if picture:
        page.picture(picture, "One of the runs")
    page.heading(f"Results of {result.size_in_words}")
    outputs_of(result.scenario).report_on(page, result)
    _add_scenario(page, result.scenario)
    return page


def _of_comparison(comparison: Comparison) -> HtmlPage:
    page, names = HtmlPage("Comparison"), comparison.names
    for place in range(1, len(names)):
        page.lead(f"{names[place]} against {names[0]}: {comparison.verdict(place)}")
    page.warnings(comparison.warnings)
    page.figure(comparison_figure(comparison))
    for place in range(1, len(names)):
        page.heading(f"{names[place]} against {names[0]}")
        first, other = comparison.results[0], comparison.results[place]
        if first.answer and other.answer:
            outputs_of(first.scenario).report_on_change(page, first, other)
        page.table(readable_differences(comparison, place, (names[0], names[place])))
    page.download("differences.csv", differences_table(comparison))
    for name, result in zip(names, comparison.results, strict=True):
        _add_scenario(page, result.scenario, name)
    return page


def _of_study(study: Study, result: str, within: tuple[float, float] | None) -> HtmlPage:
    page = HtmlPage(f"Study: {study.scenario.name}")
    page.lead(study_in_words(study, result, within))
    page.warnings(warnings_on(study, result))
    for figure in study_figures(study, result, within).values():
        page.figure(figure)
    page.heading("Points")
    page.table(readable_table(study))
    page.download("sweep.csv", points_table(study))
    _add_scenario(page, study.scenario)
    return page


def _of_fit(
    found: DataFit, ahead: Forecast | None, renewal: ReproductionNumbers | None
) -> HtmlPage:
    page = HtmlPage(f"Fit: {found.series.name}")
    page.lead(f"{data_folder.waves_in_words(found)} {renewal.answer if renewal else ''}")
    page.warnings([text for each in (found, ahead, renewal) if each for text in each.warnings])
    page.text(f"{data_folder.extent_of(found)}. {data_folder.columns_used(found.series)}")
    for note in found.summary()["notes"]:
        page.text(note)
    several = len(found.waves) > 1
    page.table(data_folder.readable_waves(found) if several else data_folder.readable_fit(found))
    if ahead:
        page.table(data_folder.readable_forecast(ahead))
    page.figure(data_folder.fit_figure(found, ahead, renewal))
    page.download("series.csv", data_folder.series_table(found))
    return page
