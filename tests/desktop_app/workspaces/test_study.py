from PySide6.QtCore import QPoint

from sim import law_of, rank, sweep
from sim.charts.study.views import StudyView
from tests.helpers import scenario


def set_up(user, values):
    study = user.switch_to("Study")
    user.select(study.form.first.form, "A list")
    user.enter(study.form.first.listed, values)
    user.tick(study.form.repeat)
    return study


def wait_for_figure(user, study):
    user.wait(lambda: study.study and not (study.work.running or study.figures.drawer.busy))
    user.qtbot.wait(50)


def test_a_sweep_gives_its_law_a_prediction_and_its_points(user, tmp_path):
    study = set_up(user, "101, 201, 501, 1001")
    user.press(study.run)
    wait_for_figure(user, study)
    alone = sweep(scenario(), {"population.size": [101, 201, 501, 1001]})
    assert study.law.exponent.value.text() == f"−{-law_of(alone, 'saturation_step').exponent:.3f}"
    user.enter(study.law.value, 5000)
    assert "outside" in study.law.warning.text() and study.law.predicted["knee"].value.text() != "–"

    chart, height = study.figures.chart_view, alone.points[1].numbers["saturation_step"]
    edge = chart.pixel_of(101 / (1001 / 101) ** 0.025, height)
    user.drag(chart.canvas, edge, QPoint(chart.pixel_of(150, height).x(), edge.y()))
    user.wait(lambda: study.figures.within)
    narrowed = law_of(alone, "saturation_step", (150, 1001)).exponent
    assert study.law.exponent.value.text() == f"−{-narrowed:.3f}"

    for view in list(StudyView)[3:]:
        user.tab(study.figures.views, view.value)
        wait_for_figure(user, study)
        assert "P = 501" in [part.label for part in chart.chart.legend]
    user.export("Points", tmp_path / "points.csv")
    assert (tmp_path / "points.csv").read_text().splitlines()[2].startswith("201,")
    user.tab(study.figures.views, "Power law")
    wait_for_figure(user, study)
    user.click(chart.canvas, chart.pixel_of(201, height))
    user.wait(lambda: user.window.workspace is user.simulate)
    assert user.scenario == scenario(population__size=201)


def test_a_cancelled_study_reopens_and_resumes(start):
    user = start()
    study = set_up(user, "1001, 21, 22, 23, 24, 25, 26, 27, 28, 29")
    user.press(study.run)
    user.wait(lambda: study.study and study.study.points)
    user.press(study.cancel)
    later = start("planet")
    later.window.open_any(study.folder)
    reopened = later.window.workspace
    wait_for_figure(later, reopened)
    assert 1 <= len(reopened.table.content.rows) < 10
    later.press(reopened.resume)
    wait_for_figure(later, reopened)
    assert len(reopened.table.content.rows) == 10


def test_a_second_parameter_makes_a_heat_map(start):
    user = start(run__replicates=2)
    study = set_up(user, "501, 1001")
    user.select(study.form.second.parameters, "Edges")
    user.press(study.run)
    wait_for_figure(user, study)
    cells = study.figures.chart_view.chart.boxes[0].texts
    assert list(cells) == [f"{p.numbers['saturation_step']:.0f}" for p in study.study.points]
    assert len(cells) == 4


def test_sensitivity_ranks_the_ticked_parameters(start):
    user = start(run__replicates=1)
    study = user.switch_to("Study")
    user.tab(study.form.tabs, "Sensitivity")
    user.press(study.run)
    wait_for_figure(user, study)
    ranked = rank(study.study, "saturation_step").influences
    bars = study.figures.chart_view.chart.boxes[0].corners[::-1, 2]
    assert list(bars) == [each.importance for each in ranked]
    assert {each.key for each in ranked} == {
        k for k, t in study.form.ticks.items() if t.isChecked()
    }


def test_bad_values_are_explained_beside_the_field(user):
    study = set_up(user, "10, many")
    assert "not a number" in study.form.first.problem.text()
    user.press(study.run)
    assert study.study is None and "not a number" in study.status.problem.text()
