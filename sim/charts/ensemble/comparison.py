"""The curves of several scenarios together."""

from dataclasses import replace

import numpy as np

from sim.analysis.intervals import band_label, band_of
from sim.charts import colours
from sim.charts.chart import Band, Chart, Figure, Line, key_line
from sim.charts.ensemble.over_time import spaced
from sim.charts.ensemble.states import EQUATIONS
from sim.engine.states import EVER_INFECTED, ILL
from sim.registry import engine_of
from sim.results.result import mean_and_rows
from sim.scenario.clock import readable_time
from sim.scenario.derived import has_disease
from sim.scenario.parameters.stages import stages_of
from sim.studies.comparison import Comparison

PINNED = "Pinned"


def with_pinned(chart: Chart, pinned: Chart) -> Chart:
    """A chart with the mean curves of the same view of another scenario behind its own."""
    if chart.why_empty or pinned.why_empty or pinned.x_label != chart.x_label:
        return chart
    labels = {line.label for line in chart.lines}
    behind = [
        replace(line, label=PINNED, colour=colours.PINNED, dashes="dotted", family="")
        if line.colour is colours.MEAN
        else replace(line, dashes="dotted", family=PINNED)
        for line in pinned.lines
        if line.dashes == "solid"
        and line.x.size
        and (line.colour is colours.MEAN or line.label in labels)
    ]
    lines = (*chart.lines, *behind, key_line(PINNED, colours.BAND, "dotted"))
    return replace(chart, lines=lines, hidden=chart.hidden | {EQUATIONS})


def comparison_figure(comparison: Comparison) -> Figure:
    results, first = comparison.results, comparison.results[0].scenario
    wanted = {"Ever infected": [EVER_INFECTED]} if has_disease(first) else {"Arrived": ["arrived"]}
    if any(stages_of(each.scenario.disease.model).ends for each in results):
        wanted["Ill"] = [state.column for state in ILL]
    ratios = [comparison.step_ratio(place) for place in range(len(results))]
    length = max(each.steps[-1] * ratio for each, ratio in zip(results, ratios, strict=True))
    time_per_step, unit = readable_time(first, first.run.time_step, length)
    charts, palette = [], colours.series_colours(len(results))
    for title, columns in wanted.items():
        lines, bands = [], []
        for result, name, ratio, colour in zip(
            results, comparison.names, ratios, palette, strict=True
        ):
            steps = spaced(round(length / ratio))
            x = steps * np.float64(ratio * time_per_step)
            own = engine_of(result.scenario).columns(result.scenario)
            known = [each for each in columns if each in own]
            parts = [mean_and_rows(result, each, steps) for each in known]
            lines.append(Line(name, x, sum((mean for mean, _ in parts), 0 * x), colour))
            low, high = band_of(sum((rows for _, rows in parts), np.zeros((1, steps.size))))
            bands.append(Band("", x, low, high, colour))
        time = f"Time ({unit})"
        charts.append(Chart(time, f"{title} (agents)", tuple(bands), tuple(lines)))
    band = band_label(len(results[0].runs)).lower()
    caption = f"Means of {results[0].size_in_words}, all with seed {first.run.seed}. Shaded: {band}"
    return Figure("Comparison", tuple(charts), "\n".join((caption, *comparison.warnings)))
