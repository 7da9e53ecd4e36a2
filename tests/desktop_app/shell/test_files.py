"""Saving, opening and exporting through the real menus and dialogs."""

import pytest
from PySide6.QtGui import QImage

from desktop_app.core.dialogs import Button
from desktop_app.core.preferences import Preferences
from sim import State, load_scenario
from sim.charts.colours import STATE_COLOURS
from tests.desktop_app.user import pixels, share_of
from tests.helpers import outbreaklab, scenario


def test_set_up_play_and_export_gives_the_command_lines_bytes(user, tmp_path):
    user.type("population.size", 400)
    user.enter(user.simulate.world.transport.seed.box, 12)
    user.wait_for_results()
    user.click(user.simulate.world.transport.play_button)
    user.wait(lambda: user.snapshot.frame.step > 5)
    user.click(user.simulate.world.transport.play_button)
    user.export("Curves", tmp_path / "window.csv")
    user.export("Results", tmp_path / "numbers.csv")
    outbreaklab("run", "facility", "--set", "population.size=400", "--seed", 12, "--out", tmp_path)
    assert (tmp_path / "window.csv").read_bytes() == (tmp_path / "curves.csv").read_bytes()
    alpha = user.simulate.ensemble.result.fit.alpha
    assert f"alpha,{alpha}," in (tmp_path / "numbers.csv").read_text()


def test_everything_goes_into_a_folder(user, tmp_path):
    (tmp_path / "all").mkdir()
    user.export("All", tmp_path / "all")
    assert load_scenario(tmp_path / "all" / "scenario.toml") == user.scenario


def test_the_picture_of_the_window_shows_the_agents(user, tmp_path):
    user.export("Window", tmp_path / "picture.png")
    picture = pixels(QImage(str(tmp_path / "picture.png")))
    assert picture.shape[1] == user.window.width()
    assert share_of(picture, STATE_COLOURS[State.SUSCEPTIBLE].on_light) > 0.01


def test_save_new_and_open_recent(user, tmp_path):
    user.type("disease.radius", 9)
    assert user.window.isWindowModified()
    user.will_pick_file(tmp_path / "office")
    user.choose("File", "Save as")
    assert not user.window.isWindowModified()
    assert Preferences.load().recent == [tmp_path / "office.toml"]
    user.click(user.new("Facility").finish)
    assert user.scenario["disease.radius"] == 4
    user.choose("File", "Open recent", "office.toml")
    assert user.scenario == scenario(disease__radius=9)


@pytest.mark.parametrize(
    ("text", "message"),
    [("format = 7", "newer"), ("[disease]\nraduis = 1", "Did you mean"), ("[[", "not valid")],
)
def test_a_bad_file_leaves_the_open_scenario_untouched(user, text, message, tmp_path):
    user.type("disease.radius", 9)
    (tmp_path / "bad.toml").write_text(text)
    user.will_pick_file(tmp_path / "bad.toml")
    user.choose("File", "Open…")
    assert message in user.read_message()
    assert user.scenario == scenario(disease__radius=9)


def test_a_failed_export_is_explained(user, tmp_path):
    (tmp_path / "out" / "curves.csv").mkdir(parents=True)
    user.will_answer(Button.Yes)
    user.export("All", tmp_path / "out")
    assert "Use another name" in user.read_message()


def test_closing_asks_about_unsaved_changes(user):
    user.type("disease.radius", 9)
    user.will_answer(Button.Cancel)
    user.choose("File", "Quit")
    assert user.window.isVisible()
    user.will_answer(Button.Discard)
    user.choose("File", "Quit")
    assert not user.window.isVisible()


def test_choosing_a_preset_can_be_undone(user):
    user.type("disease.radius", 9)
    user.will_answer(Button.Discard)
    user.select(user.simulate.form.presets, "Crowded facility")
    assert user.field("population.size").box.text() == "10001"
    user.choose("Edit", "Undo")
    assert user.scenario == scenario(disease__radius=9)
