"""The report on both papers."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.analysis.power_law import fit_power_law
from sim.analysis.tanh_fit import rescaled_knee
from sim.charts import colours
from sim.charts.chart import Chart, Figure, Line
from sim.charts.study.catalogue import study_chart
from sim.charts.study.views import StudyView, value_text
from sim.export.pages.html_page import HtmlPage
from sim.export.results_folder import write_json
from sim.export.study_folder import mean_curves_table, points_table
from sim.export.table import Table, write_table
from sim.results.quantities import QUANTITIES
from sim.scenario.derived import last_step
from sim.scenario.presets import load_scenario
from sim.scenario.settings import PARAMETERS
from sim.storage import prepare_folder
from sim.studies.sweeps.laws import alpha_means, law_of
from sim.worlds.agents.papers.replication import (
    AMPLITUDES,
    COMPARED,
    PublishedValue,
    Replication,
    published,
)
from sim.worlds.agents.papers.snapshots import planet_snapshot, swarm_snapshot

REPLICATION_REPORT = "report.html"
_TABLES = {"1": "the population P", "2": "the chance of infection Φ", "3": "the contagion radius h"}
_NOTES = {
    "1": "The paper's Nₛ at P = 501 lies off its own power law, which gives 2219 there.",
    "3": "At h = 0.25 the outbreak waits on rare meetings, and its end varies widely.",
}


def write_reproduction(reproduction: Replication, folder: str | os.PathLike[str]) -> None:
    """Write report.html, which has everything in it, and its tables beside it.

    Args:
        reproduction: What `reproduce` gave.
        folder: It is made if need be, and files of the same names are replaced.

    Raises:
        InputError: A file cannot be written. The earlier one is then left as it was.
    """
    folder, report = Path(folder), HtmlPage("Two papers, replicated")
    prepare_folder(folder)
    rows, run = reproduction.comparisons(), reproduction.starts.scenario.run
    agreeing = sum(row.verdict == "agrees" for row in rows)
    report.text(
        f"Everything here was simulated afresh, with seed {run.seed}. Ours is one ensemble of "
        f"{run.replicates} runs, and its range is from {reproduction.starts.design.ensembles} "
        f"such ensembles. Of {len(rows)} published values, {agreeing} lie within our range; the "
        "others are shaded. That range holds nine in ten further ensembles, so even were the "
        "models the same, 1 value in 10 would fall outside by chance."
    )
    report.heading("Thomas & Marvell, Scientific Reports (2023)")
    report.text(
        "The paper's appendix was not available. The spreads and the movement were recovered by "
        "fitting these very tables, so the agreement is partly calibration.",
        warning=True,
    )
    for number, varied in _TABLES.items():
        report.heading(f"Table {number}: varying {varied}", 3)
        report.table(
            comparison_table([row for row in rows if row.table == number]),
            lambda row: row[-1] != "agrees",
        )
        report.text(_NOTES.get(number, ""))
    _derived_figures(report, reproduction)
    _facility_figures(report, reproduction)
    report.heading("Zohdi, Computational Mechanics (2020)")
    _planet_and_swarm(report, reproduction)
    report.heading("The data")
    for name, table in _data(reproduction).items():
        table = replace(table, rows=list(table.rows))
        report.download(name, table)
        write_table(table, folder / name)
    write_json(reproduction.summary(), folder / "summary.json")
    report.write(folder / REPLICATION_REPORT)


def comparison_table(rows: list[PublishedValue]) -> Table:
    ordered = sorted(rows, key=lambda row: (row.table, COMPARED.index(row.quantity)))
    cells = []
    for row in ordered:
        where = f"{PARAMETERS[row.key].symbol} = {row.value:g}"
        cells.append((QUANTITIES[row.quantity].symbol, where, *row[4:], row.verdict))
    return Table(("Result", "At", "Paper", "Ours", "Ours from", "to", "Verdict"), cells)


def _published(table: str, column: str) -> np.ndarray:
    return np.array([float(row[column]) for row in published() if row["table"] == table])


def _derived_figures(report: HtmlPage, replication: Replication) -> None:
    study, sizes = replication.tables["1"], _published("1", "value")
    whole = sizes[0], sizes[-1]
    alphas, betas = _published("1", "alpha"), _published("1", "beta")
    law, means = law_of(study, "saturation_step", whole), alpha_means(study, whole)
    exponent = fit_power_law(sizes, _published("1", "saturation_step")).exponent
    rows: list[tuple[str, float | None, float | None]] = [
        ("Exponent of Nₛ", exponent, law.exponent if law else None),
        ("Mean α", float(alphas.mean()), means["mean_alpha"]),
        ("ᾱ, the mean of its law", fit_power_law(sizes, alphas).mean, means["alpha_bar"]),
    ]
    for size, alpha, beta, point in zip(sizes, alphas, betas, study.points, strict=True):
        ours = rescaled_knee(point.fit.alpha, point.fit.beta) if point.fit else None
        rows.append((f"Rescaled knee at P = {size:g}", rescaled_knee(alpha, beta), ours))
    report.heading("What follows from Table 1", 3)
    report.table(Table(("", "From the paper's table", "Ours"), rows))


def _facility_figures(report: HtmlPage, replication: Replication) -> None:
    def law(table: str, quantity: str, title: str) -> Chart:
        chart = study_chart(replication.tables[table], StudyView.LAW, quantity)
        x, y = _published(table, "value"), _published(table, quantity)
        theirs = Line("The paper", x, y, colours.ramp(1), "none", points=6)
        return replace(chart, lines=(*chart.lines, theirs), title=title)

    def curves(view: StudyView, title: str) -> Chart:
        return replace(study_chart(replication.tables["1"], view, ""), title=title)

    starts = replace(
        study_chart(replication.starts, StudyView.RAW, ""),
        title="Figure 3: edges and starting place, P = 201",
    )
    pages = {
        "Raw curves": (curves(StudyView.RAW, "Figure 1: seven populations"), starts),
        "Rescaled curves": (
            curves(StudyView.RESCALED, "Figure 4: with their fits"),
            curves(StudyView.COLLAPSE, "Figure 5: the fits with β = 0"),
        ),
        "Cost functions": (
            curves(StudyView.COST, "Figure 6"),
            curves(StudyView.COST_CENTRED, "Figure 7: with β = 0"),
        ),
        "Against the population": (
            law("1", "saturation_step", "Figure 8"),
            law("1", "alpha", "Figure 9"),
            law("1", "beta", "Figure 10"),
        ),
        "Against the disease": (
            law("2", "saturation_step", "Figure 11"),
            law("3", "saturation_step", "Figure 12"),
        ),
    }
    report.heading("Figures", 3)
    for title, charts in pages.items():
        report.figure(Figure(title, charts))
    report.heading("Figure 3 in numbers", 3)
    rows = []
    for point in replication.starts.points:
        where, bounds = (
            map(value_text, point.values.values()),
            point.intervals.get("saturation_step"),
        )
        rows.append((*where, point.numbers["saturation_step"], *(bounds or (None, None))))
    report.table(Table(("Edges", "First case at", "Nₛ", "from", "to"), rows))
    report.text(
        "With periodic edges the paper's Figure 3 ends at 3200 to 3400 steps, which disagrees with "
        "the 4278 of its own Table 1.",
        warning=True,
    )


def _planet_and_swarm(report: HtmlPage, replication: Replication) -> None:
    report.text(
        "This paper has pictures and no tables, so there are no published values to compare."
    )
    planet, swarm = load_scenario("planet"), load_scenario("swarm")
    fifths = np.arange(len(replication.planet)) / (len(replication.planet) - 1)
    globes = [
        planet_snapshot(frame, f"t = {share * planet.run.duration:g}")
        for frame, share in zip(replication.planet, fifths, strict=True)
    ]
    report.figure(Figure("Figure 6: the planet from above its north pole", tuple(globes)))
    steps, charts = np.arange(last_step(planet) + 1), []
    for column in ("infectious", "recovered"):
        lines, shades = [], colours.series_colours(len(AMPLITUDES))
        for amplitude, result, colour in zip(
            AMPLITUDES, replication.mobilities, shades, strict=True
        ):
            mean = np.mean([run.at(column, steps) for run in result.runs], axis=0)
            times = steps * np.float64(planet.run.time_step)
            lines.append(Line(f"A = {amplitude:g}", times, mean, colour))
        charts.append(
            Chart("Time (time units)", f"{column.capitalize()} (agents)", lines=tuple(lines))
        )
    report.figure(Figure("Figure 7: more mobility, more cases", tuple(charts)))
    maps = []
    for frame in replication.swarm:
        time, arrived = (
            frame.step * swarm.run.time_step,
            np.count_nonzero(np.asarray(frame.arrived)),
        )
        maps.append(swarm_snapshot(swarm, frame, f"t = {time:g} s: {arrived} arrived"))
    report.figure(
        Figure("Figure 10: the swarm", tuple(maps), "The paper gives no layout; this one is ours.")
    )


def _data(replication: Replication) -> dict[str, Table]:
    rows = [(*row, row.verdict) for row in replication.comparisons()]
    tables = {"comparison.csv": Table((*PublishedValue._fields, "verdict"), rows)}
    studies = {f"table-{number}": study for number, study in replication.tables.items()}
    for name, study in {**studies, "figure-3": replication.starts}.items():
        tables[f"{name}.csv"] = points_table(study)
        tables[f"{name}-curves.csv"] = mean_curves_table(study)
    planet: list[tuple[float, ...]] = []
    for amplitude, result in zip(AMPLITUDES, replication.mobilities, strict=True):
        curves = result.steps.tolist(), result.mean("infectious"), result.mean("recovered")
        planet += [(amplitude, *row) for row in zip(*curves, strict=True)]
    return {**tables, "planet.csv": Table(("amplitude", "step", "infectious", "recovered"), planet)}
