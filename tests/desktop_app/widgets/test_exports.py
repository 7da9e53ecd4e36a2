"""What is in each kind of export."""

import base64
import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QLabel

from sim import State, __version__, compare, fit_series, optimise, sweep, write_report
from sim.analysis.series import Series
from sim.charts.colours import STATE_COLOURS
from sim.scenario.toml_file import parse_scenario
from tests.desktop_app.user import pixels, share_of
from tests.helpers import scenario

WELL, ILL = (STATE_COLOURS[state].on_light for state in (State.SUSCEPTIBLE, State.INFECTIOUS))
NAUGHTY = "=1+<script>$x^$</script>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.words = set(), [], {}
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.words.setdefault(self.lasttag, []).append(data)


@pytest.mark.parametrize("size", [(2001, 1203), (400, 700)])
def test_a_view_comes_at_the_chosen_size_with_its_legend_and_scale(user, size, tmp_path):
    user.will_pick_size(*size)
    user.export("View", tmp_path / "view.png")
    picture = pixels(QImage(str(tmp_path / "view.png")))
    strip = round(26 * max(min(size) / 540, 1))
    assert picture.shape[1::-1] == size
    assert share_of(picture[strip:-strip], WELL) > 0.01
    assert share_of(picture[:strip], ILL) > 0 and share_of(picture[-strip:], "white") < 0.995


def test_a_movie_shows_the_run_from_its_start_to_its_end(user, tmp_path):
    user.will_pick_size(641, 480, seconds=1)
    user.export("Run as a movie", tmp_path / "run.mp4")
    about, *frames = imageio_ffmpeg.read_frames(str(tmp_path / "run.mp4"))
    assert (about["size"], len(frames)) == ((642, 480), 30)
    ill = [share_of(np.frombuffer(each, np.uint8).reshape(480, 642, 3), ILL, 50) for each in frames]
    assert ill[0] < ill[15] / 5 < ill[-1] / 5


def test_a_turning_globe_keeps_the_outbreak_in_sight_in_a_gif(start, tmp_path):
    user = start("earth", run__replicates=1, run__duration=1, movement__probability=0)
    user.view.camera.longitude = -170
    user.will_pick_size(400, 400, seconds=1)
    user.export("Run as a movie", tmp_path / "earth.gif", "GIF")
    with Image.open(tmp_path / "earth.gif") as gif:
        assert gif.n_frames == 10
        for frame in (0, 9):
            gif.seek(frame)
            middle = np.array(gif.convert("RGB"))[185:235, 175:225]
            assert share_of(middle, STATE_COLOURS[State.INFECTIOUS].on_light, 40) > 0.01


def test_plots_and_tables_in_every_format_keep_a_users_text_as_text(start, tmp_path):
    user = start(name=NAUGHTY, groups=[{"name": NAUGHTY, "size": 300}], run__replicates=2)
    user.tab(user.simulate.curves.views, "Groups")
    for suffix in ("png", "svg", "pdf"):
        user.export("This plot", tmp_path / f"plot.{suffix}")
    assert QImage(str(tmp_path / "plot.png")).width() == 2100
    assert not list(
        ElementTree.parse(tmp_path / "plot.svg").iter("{http://www.w3.org/2000/svg}script")
    )
    assert re.match(rb"%PDF.*/FontFile2.*%%EOF", (tmp_path / "plot.pdf").read_bytes(), re.DOTALL)
    user.export("Agents", tmp_path / "agents.csv", "semicolons")
    rows = list(
        csv.DictReader((tmp_path / "agents.csv").read_text("utf-8-sig").splitlines(), delimiter=";")
    )
    assert rows[0]["group"] == f"'{NAUGHTY}"
    assert np.float32(rows[0]["x"].replace(",", ".")) == user.snapshot.frame.positions[0, 0]
    user.simulate.playback.inspect(0)
    user.wait(user.simulate.inspector.isVisible)
    marked_up = (
        each
        for each in user.window.findChildren(QLabel)
        if each.textFormat() != Qt.TextFormat.PlainText
    )
    assert not any("<script>" in each.text() for each in marked_up)


def test_tables_plots_and_views_go_to_the_clipboard(user):
    clipboard = QApplication.clipboard()
    user.choose("File", "Export", "Copy", "Results")
    user.wait(lambda: f"alpha\t{user.simulate.ensemble.result.fit.alpha}\t" in clipboard.text())
    user.choose("File", "Export", "Copy", "This plot")
    user.wait(lambda: clipboard.image().width() == 1400)
    user.choose("File", "Export", "Copy", "View")
    assert share_of(pixels(clipboard.image()), WELL) > 0.01


def test_the_report_holds_everything_and_needs_nothing_else(start, tmp_path):
    user = start(name=NAUGHTY, run__seed=77)
    user.export("Report", tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "script" not in page.tags and page.words["h1"][0] == NAUGHTY
    assert parse_scenario(page.words["pre"][0]) == user.scenario
    assert user.shown("alpha") in page.words["td"] and __version__ in page.words["footer"][0]
    assert all(link.startswith("data:") for link in page.links)
    pictures = [
        QImage.fromData(base64.b64decode(link.partition(",")[2]))
        for link in page.links
        if "png" in link[:20]
    ]
    assert len(pictures) == 2 and share_of(pixels(pictures[0]), WELL) > 0.01


def test_every_kind_of_result_has_a_report(tmp_path):
    small = scenario(
        name=NAUGHTY,
        run__replicates=2,
        search__generations=1,
        search__polish=0,
        genes=[{"low": 3, "high": 5}],
    )
    subjects = {
        "stays at": compare([small, small], ensembles=1),
        "Points": sweep(small, {"disease.radius": [3, 4, 5]}),
        "Best cost": optimise(small),
        "30 points": fit_series(Series(NAUGHTY, np.arange(30.0), np.tanh(np.linspace(-3, 3, 30)))),
    }
    for words, subject in subjects.items():
        write_report(subject, tmp_path / "report.html")
        page = Page(tmp_path / "report.html")
        assert words in str(page.words) and "img" in page.tags and "script" not in page.tags
