"""Take the manual's pictures into docs/pictures. It needs a display, or xvfb-run."""

import io
import os
import tempfile
from collections.abc import Callable

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer

from desktop_app.core.document import Document
from desktop_app.core.preferences import Preferences
from desktop_app.core.theme import theme
from desktop_app.shell.window import MainWindow
from desktop_app.startup import Application
from desktop_app.widgets.export.exports import png_of
from desktop_app.workspaces.study.workspace import StudyWorkspace
from desktop_app.worlds.agents.add_on import CountryChoices
from desktop_app.worlds.building.measures.workspace import MeasuresWorkspace
from desktop_app.worlds.building.rooms.workspace import RoomsWorkspace
from desktop_app.worlds.building.simulate.add_on import WatchChoices
from sim import load_scenario, new_building
from sim.resources import manual_folder

_SECOND_THURSDAY_AT_LUNCH = 12 * (10 * 24 + 12) + 1


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait(done: Callable[[], object]) -> None:
    while not done():
        pause(50)
    pause(1000)


def take(window: MainWindow, name: str) -> None:
    window.simulate.ensemble.stop()
    window.statusBar().clearMessage()
    pause(500)
    picture = Image.open(io.BytesIO(png_of(window.grab().toImage()))).convert("RGB")
    picture.save(manual_folder() / "pictures" / f"{name}.png", optimize=True)


def show(window: MainWindow, preset: str, step: int) -> None:
    simulate = window.simulate
    window.files.open_preset(preset)
    wait(lambda: simulate.ensemble.current and simulate.playback.snapshot)
    simulate.playback.seek(step)
    wait(lambda: simulate.playback.snapshot and simulate.playback.snapshot.frame.step == step)


def main() -> None:
    application = Application([])
    theme().choose("light")
    window = MainWindow(Document(load_scenario("facility")), Preferences())
    simulate = window.simulate
    window.resize(1366, 740)
    window.show()
    simulate.start()
    show(window, "facility", 620)
    wait(lambda: not simulate.ensemble.runner.busy)
    take(window, "facility")

    study = window.show_workspace("Study")
    assert isinstance(study, StudyWorkspace)
    study.form.first.first.setText("50")
    study.form.first.last.setText("5000")
    study.form.first.last.textEdited.emit("")
    study.run.trigger()
    wait(lambda: not study.work.running)
    take(window, "study")
    window.show_workspace("Simulate")

    show(window, "office-building", 0)
    simulate.findChildren(WatchChoices)[0].runs.actions()[1].trigger()
    pause(1000)
    simulate.playback.seek(_SECOND_THURSDAY_AT_LUNCH)
    pause(1000)
    assert simulate.playback.snapshot is not None
    frame = simulate.playback.snapshot.frame
    simulate.playback.inspect(int(frame.ids[(frame.infectors >= 0).argmax()]))
    take(window, "office")

    simulate.playback.inspect(None)
    simulate.compare.pin.trigger()
    window.document.add_item("policies", {"kind": "masks"})
    wait(lambda: simulate.comparer.comparison and simulate.ensemble.current)
    take(window, "compare")

    simulate.comparer.unpin()
    window.document.history.undo()
    window.document.replace(load_scenario("school-building"))
    measures = window.show_workspace("Measures")
    assert isinstance(measures, MeasuresWorkspace)
    measures.try_usual.trigger()
    measures.budget.money.setText("2500")
    measures.budget.search.trigger()
    wait(measures.adviser.finished)
    take(window, "measures")
    wing = {f"rooms.{number}.air_handler": "East wing" for number in (1, 2, 3)}
    wing |= {f"rooms.{number}.supply": "1000 m³/h" for number in (1, 2, 3)}
    handler = {"air_handlers": [{"name": "East wing", "outdoor_share": 0.3, "filter": 0.77}]}
    window.document.replace(new_building("school").with_values(handler | wing))
    rooms = window.show_workspace("Rooms")
    assert isinstance(rooms, RoomsWorkspace)
    window.document.select("air_handlers.1")
    wait(lambda: rooms.checker.advice)
    take(window, "rooms")
    window.show_workspace("Simulate")

    simulate.form.tabs.actions()[0].trigger()
    theme().choose("dark")
    show(window, "earth-countries", 75)
    simulate.findChildren(CountryChoices)[0].shadings.actions()[-1].trigger()
    take(window, "earth")
    window.close_without_asking()
    window.wait_for_workers()
    del application


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(XDG_DATA_HOME=home, XDG_CONFIG_HOME=home)
        main()
