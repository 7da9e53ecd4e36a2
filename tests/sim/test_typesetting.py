"""Numbers, captions and reports as people read them."""

import csv
import re

import numpy as np
import pytest
from matplotlib.figure import Figure as Page

from sim import load_scenario, run, write_report, write_results
from sim.charts.chart import Chart, Figure, Line, Period
from sim.charts.colours import MEAN
from sim.charts.ensemble.catalogue import CASES, STATES, caption_of, chart_of
from sim.export.pages.figures import draw_chart
from sim.export.run_tables import plotted_table
from sim.typesetting import padded, readable, tick_texts


def test_large_and_small_numbers_are_written_out():
    assert [readable(each) for each in (27155058.2, 1218.4, 0.25, -3.2e-6)] == [
        "27,155,058",
        "1218",
        "0.25",
        "−3.2×10⁻⁶",
    ]
    assert tick_texts([0, 5e5, 2.5e7]) == ["0", "0.5 M", "25 M"]
    assert tick_texts([5000, 10_000, 0.1 + 0.2 - 0.3]) == ["5,000", "10,000", "0"]
    assert len({len(padded(each, 3).removesuffix("\u2060")) for each in ("1", "1.5", "1.25")}) == 1


def test_a_policy_stretches_no_axis_and_does_not_shade_a_whole_plot():
    line, period = (
        Line("a", np.arange(11.0), np.arange(11.0), MEAN),
        Period("b", 0, 900, MEAN, is_policy=True),
    )
    chart = Chart("x", "y", lines=(line,), periods=(period,))
    draw_chart(chart, axes := Page().add_subplot())
    assert axes.get_xlim() == (0, 10)
    assert all(high - low < 0.05 for low, high, _ in chart.strips_of(period))


@pytest.fixture(scope="module")
def result():
    return run(
        load_scenario("facility").with_values(
            {"disease.model": "SIR", "population.size": 300, "disease.radius": 10}
        )
    )


def test_the_plotted_mean_and_band_are_those_of_the_runs(result, tmp_path):
    table = plotted_table(Figure("", (chart_of(CASES, result.scenario, result).ensemble,)))
    write_results(result, tmp_path)
    saved = list(csv.DictReader((tmp_path / "means.csv").open()))[100]
    step, mean, low, high = list(table.rows)[100][:4]
    counts = [int(each.at("ever_infected", int(step))) for each in result.runs]
    assert (mean, low, high) == pytest.approx((np.mean(counts), min(counts), max(counts)))
    assert [float(saved[f"ever_infected{end}"]) for end in ("", "_low", "_high")] == pytest.approx(
        [mean, low, high]
    )


def test_a_caption_has_only_the_numbers_of_its_plot(result):
    assert "α =" in caption_of(result, CASES) and "Attack rate" not in caption_of(result, CASES)
    assert "α =" not in caption_of(result, STATES) and "Attack rate" in caption_of(result, STATES)


def test_a_report_starts_in_plain_words_and_drops_a_description_that_is_no_longer_true(
    result, tmp_path
):
    write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.search(
        r"</h1>\n<p class=lead>On average over 15 runs, [\d.]+ agents are infected", page
    )
    assert ">Contagion radius</td><td class=words>10" in page
    assert load_scenario("facility").description[:30] not in page.replace("&#x27;", "'").replace(
        "&amp;", "&"
    )
