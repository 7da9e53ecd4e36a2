import csv
from datetime import date, timedelta

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from sim import fit_series, read_series, run, write_results
from tests.helpers import scenario

DAYS = [date(2021, 1, 1) + timedelta(day) for day in range(200)]


def waves(*middles):
    return sum(
        np.round(3000 / (1 + np.exp(-(np.arange(200) - each) / 6))) for each in middles
    ).astype(int)


@pytest.fixture
def file(tmp_path):
    rows = [
        f"{d:%d.%m.%Y};{name};{n}"
        for name, counts in (("Nord", waves(50, 150)), ("<b>Süd", waves(70)))
        for d, n in zip(DAYS, counts, strict=True)
    ]
    (tmp_path / "cases.csv").write_text("\n".join(["Datum;Ort;Fälle", *rows]), encoding="cp1252")
    return tmp_path / "cases.csv"


def settle(user):
    data = user.window.workspace.data
    user.wait(lambda: not data.busy)
    return data.reading


def test_a_file_is_opened_asked_about_narrowed_to_a_wave_and_exported(user, file, tmp_path):
    workspace = user.switch_to("Data")
    user.will_pick_file(file)
    user.press(workspace.open)
    assert not settle(user).fit and "several series" in workspace.form.question.text()
    cards = workspace.candidates.cards
    user.wait(lambda: len(cards) == 3 and cards[0].isVisible())
    user.click(next(each for each in cards if each.candidate.label == "Nord"))
    settle(user)
    user.tab(workspace.tabs, "Fit")
    assert settle(user).fit and "2 waves" in workspace.fit.warning.text()
    chart = workspace.fit.chart_view
    user.qtbot.wait(100)
    ends = [chart.pixel_of(day.toordinal(), 2000) for day in (DAYS[-1], DAYS[100])]
    user.drag_slowly(chart.canvas, *ends)
    user.wait(lambda: workspace.data.current.choices.until)
    until = settle(user).found.understood.until
    assert abs(date.fromisoformat(until) - DAYS[100]).days <= 1 and not workspace.fit.warning.text()
    expected = fit_series(read_series(file, where={"Ort": "Nord"}, until=until))
    assert workspace.fit.tiles["alpha"].value.text() == f"{expected.fit.alpha:.3f}"
    assert workspace.fit.tiles["peak_rate_step"].value.text() == "2021-02-20"
    user.export("Cleaned series", tmp_path / "clean.csv")
    assert list(csv.reader((tmp_path / "clean.csv").read_text().splitlines()))[-1][0] == until


def test_pasted_cells_and_a_simulation_overlay_and_a_picture_is_refused(user, tmp_path):
    workspace = user.switch_to("Data")
    QApplication.clipboard().setText("\n".join(f"{day}\t{n}" for day, n in enumerate(waves(70))))
    user.press(workspace.paste)
    settle(user)
    user.tab(workspace.tabs, "Overlay")
    user.press(workspace.overlay.add)
    user.wait(lambda: len(workspace.overlay.table.content.rows) == 2)
    assert workspace.overlay.table.content.rows[1][1] == run(user.scenario).fit.alpha
    (tmp_path / "photo.csv").write_bytes(b"\xff\xd8\xff" + bytes(99))
    user.window.open_any(tmp_path / "photo.csv")
    assert "picture" in user.read_message() and len(workspace.data.all) == 1


def test_the_slider_hides_data_from_the_forecast(user, file):
    user.window.open_any(file)
    workspace = user.window.workspace
    settle(user)
    user.select(workspace.form.filters["Ort"], "<b>Süd")
    settle(user)
    user.tab(workspace.tabs, "Forecast")
    page = workspace.forecast
    user.wait(lambda: page.ahead)
    assert page.tiles["Final size"].value.text() == "3000"
    user.click(page.slider, QPoint(int(0.3 * page.slider.width()), 8))
    user.wait(lambda: page.ahead.series.times.size < 70)
    assert "cannot settle the final size" in page.warning.text()
    assert "Hidden from the forecast" in page.chart_view.legend.boxes


def test_a_ticked_parameter_is_calibrated_and_applied(start, tmp_path):
    write_results(run(scenario(disease__radius=8, run__seed=4)), tmp_path)
    user = start(search__generations=4, search__polish=10)
    user.window.open_any(tmp_path / "curves.csv")
    workspace = user.window.workspace
    settle(user)
    user.tab(workspace.tabs, "Calibrate")
    page = workspace.calibration
    user.qtbot.wait(50)
    user.tick(page.form.genes.rows["disease.radius"].tick)
    user.press(page.controls.start)
    user.wait(lambda: page.calibration and page.calibration.optimum.winner)
    assert page.chart_view.chart.bands
    user.press(page.apply)
    assert user.scenario.disease.radius == pytest.approx(8, rel=0.2)


def test_the_example_has_waves_to_drag_join_and_add_and_r_to_export(user, tmp_path):
    workspace = user.switch_to("Data")
    user.press(workspace.example)
    page, first = workspace.curve, settle(user).fit.waves[1].series.times[0]
    assert "2 waves" in page.answer.text() and "simulated" in workspace.form.sets.currentText()
    user.qtbot.wait(100)
    user.drag_slowly(
        page.chart_view.canvas, *(page.chart_view.pixel_of(first + n, 50) for n in (0, -20))
    )
    user.wait(lambda: workspace.data.current.borders)
    assert settle(user).fit.waves[1].series.times[0] == pytest.approx(first - 20, abs=1)
    user.click(page.waves.viewport(), QPoint(20, 8))
    user.press(page.join)
    assert len(settle(user).fit.waves) == len(page.waves.content.rows) == 1
    user.press(page.find_again)
    assert settle(user).fit.waves[1].series.times[0] == first
    user.tab(workspace.tabs, "R(t)")
    assert workspace.reproduction.disease.currentIndex() == -1  # none seems chosen
    user.select(workspace.reproduction.disease, "Omicron")
    assert "each case led to" in workspace.reproduction.answer.text()
    user.export("R(t)", tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_text("utf-8-sig").startswith("time,mean,low,high")


def test_a_guess_is_one_click_from_the_other_choices(user):
    workspace = user.switch_to("Data")
    rows = (f"{day},{n},{n // 50}" for day, n in zip(DAYS, waves(70), strict=True))
    workspace.data.open("\n".join(["date,cases,deaths", *rows]))
    assert settle(user).fit.series.value_name == "cases"
    user.press(*workspace.form.other_choices.values())
    cards = workspace.candidates.cards
    user.wait(lambda: len(cards) == 2 and cards[1].isVisible())
    user.click(cards[1])
    assert settle(user).fit.series.cumulative[-1] == 60 and workspace.curve.isVisible()
